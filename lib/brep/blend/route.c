/* The ball's route from face to face round the blade. */
#include "base/context.h"
#include "base/zero.h"
#include "brep/blend/ring.h"

#include <assert.h>

/* A sharper edge than this gets a pivot; round a milder one the pivot would be a sliver. */
#define PIVOT_TURN (0.5 * BP_DEGREE)
#define RUN_OUT 6 /* radii */
#define PIVOT_STEP (15 * BP_DEGREE)
/* No contact is more radii than this from the root: it would take a blade within ten degrees of the wall. */
#define FARTHEST_CONTACT 12
/* The sine of the least slope, against the wall, of a crease that the ball can go round. */
#define LEAST_RISE 0.15
enum { MOST_PIECES = 10000 };

typedef BP_LIST(bp_ball_station) station_list;

typedef struct {
  bp_ring *ring;
  station_list *stations; /* of each face, once it is surveyed */
  bool *surveyed;
} router;

bool bp_ring_fail(bp_ring *ring, const char *cause, bp_vec place) {
  ring->fault = bp_format(ring->pool, "%s near " BP_POINT_FORMAT, cause, BP_XYZ(place));
  return false;
}

typedef struct {
  double t, clearance;
  bp_ball ball;
} probe;

static probe probe_trim(const bp_site *site, bp_trim_ref ref, double t, const probe *near) {
  const bp_brep *brep = site->terrain->brep;
  bp_vec uv = bp_curve_point(bp_trim_at(brep, ref)->uv, t);
  bp_vec point = bp_surface_point(brep->faces.at[ref.face].surface, uv);
  double distance = bp_box_distance(site->box, point);
  if (distance > FARTHEST_CONTACT * bp_site_most_radius(site)) return (probe){.t = t, .clearance = distance};
  bp_ball ball = bp_site_ball(site, ref.face, uv, bp_site_foot, near->ball.radius > 0 ? &near->ball.foot : NULL, NULL);
  /* The bias puts an edge at exactly the height of the contact wholly below it. */
  return (probe){t, ball.clearance - 1e-9 * ball.radius, ball};
}

typedef struct {
  const bp_site *site;
  bp_trim_ref trim;
  probe last;
} prober;

static double probe_clearance(void *data, double t) {
  prober *job = data;
  job->last = probe_trim(job->site, job->trim, t, &job->last);
  return job->last.clearance;
}

static void add_station(router *job, bp_trim_ref ref, probe before, probe after) {
  const bp_site *site = job->ring->site;
  const bp_brep *brep = site->terrain->brep;
  prober search = {site, ref, after};
  (void)bp_find_zero(probe_clearance, &search, (bp_function_point){before.t, before.clearance},
                     (bp_function_point){after.t, after.clearance}, 1e-11 * bp_site_least_radius(site));
  probe crossing = search.last;
  /* A jump, as from one part of a wall to another, is no crossing. */
  if (!(fabs(crossing.clearance) < 0.05 * crossing.ball.radius)) return;
  bp_surface_jet jet;
  bp_surface_derive(brep->faces.at[ref.face].surface, crossing.ball.uv, 1, &jet);
  bp_vec along = bp_curve_tangent(bp_trim_at(brep, ref)->uv, crossing.t);
  bp_vec rise = bp_unit(bp_along(bp_scale(jet.du, along.x), along.y, jet.dv));
  if (bp_dot(rise, crossing.ball.foot.normal) < 0) rise = bp_scale(rise, -1);
  /* Seen from the ball with the wall below, the ball goes to the right, and there the loop goes up. */
  bool leaves = (after.clearance > 0) != site->terrain->flipped[ref.face];
  BP_PUSH(job->ring->pool, job->stations[ref.face], {ref, leaves, crossing.ball, rise});
}

/* LAST comes in as the end of the trim before, so that a crossing at a vertex is found once whatever the gap there. */
static void survey_trim(router *job, bp_trim_ref ref, probe *last) {
  const bp_site *site = job->ring->site;
  const bp_brep *brep = site->terrain->brep;
  const bp_trim *trim = bp_trim_at(brep, ref);
  if (trim->kind == BP_TRIM_POLE) return;
  if (bp_site_is_root_edge(site, trim->edge)) {
    last->clearance = -bp_site_least_radius(site);
    return;
  }
  int steps = (int)bp_clamp(brep->edges.at[trim->edge].curve->basis.count, 12, 64);
  last->t = bp_curve_start(trim->uv);
  for (int i = 1; i <= steps; i++) {
    probe next = probe_trim(site, ref, bp_curve_at(trim->uv, (double)i / steps), last);
    if ((next.clearance > 0) != (last->clearance > 0)) add_station(job, ref, *last, next);
    *last = next;
  }
}

static const station_list *stations_of(router *job, int face) {
  const bp_face *it = &job->ring->site->terrain->brep->faces.at[face];
  for (int loop = 0; loop < it->loops.count && !job->surveyed[face]; loop++) {
    const bp_loop *trims = &it->loops.at[loop];
    int last_edge = trims->count - 1;
    while (last_edge > 0 && trims->at[last_edge].kind == BP_TRIM_POLE) last_edge--;
    probe last = probe_trim(job->ring->site, (bp_trim_ref){face, loop, last_edge},
                            bp_curve_end(trims->at[last_edge].uv), &(probe){0});
    for (int trim = 0; trim < trims->count; trim++) survey_trim(job, (bp_trim_ref){face, loop, trim}, &last);
  }
  job->surveyed[face] = true;
  return &job->stations[face];
}

static bool is_blade_face(const bp_site *site, int face) {
  if (face == BP_NONE || bp_ints_find(&site->wall, face) >= 0) return false;
  bp_role role = site->terrain->brep->faces.at[face].role;
  return role != BP_ROLE_HUB && role != BP_ROLE_SHROUD;
}

/* Looks on the faces at the root, then on their neighbours: the lowest faces may lie wholly under the fillet. */
static const bp_ball_station *first_station(router *job) {
  const bp_site *site = job->ring->site;
  bp_ints faces = {0};
  BP_EACH(edge, site->root->edges) BP_PUSH(job->ring->pool, faces, edge->blade.trim.face);
  for (int i = 0; i < faces.count; i++) {
    int face = faces.at[i];
    const bp_ball_station *best = NULL;
    BP_EACH(station, *stations_of(job, face))
      if (!station->leaves &&
          (!best || bp_dot(station->rise, station->ball.foot.normal) > bp_dot(best->rise, best->ball.foot.normal)))
        best = station;
    if (best) return best;
    const bp_face *it = &site->terrain->brep->faces.at[face];
    for (int trim = 0; trim < it->loops.at[0].count; trim++) {
      int neighbour = bp_terrain_mate(site->terrain, (bp_trim_ref){face, 0, trim}).face;
      if (is_blade_face(site, neighbour) && bp_ints_find(&faces, neighbour) < 0)
        BP_PUSH(job->ring->pool, faces, neighbour);
    }
  }
  return NULL;
}

static bool edges_meet(const bp_brep *brep, bp_trim_ref a, bp_trim_ref b) {
  const bp_edge *one = &brep->edges.at[bp_trim_at(brep, a)->edge], *other = &brep->edges.at[bp_trim_at(brep, b)->edge];
  return one->start == other->start || one->start == other->end || one->end == other->start || one->end == other->end;
}

/* Keeps in *BEST the entry into FACE that is nearest to EXIT, on its edge or one that goes on from it. */
static void offer_entries(router *job, int face, const bp_ball_station *exit, const bp_ball_station **best) {
  if (!is_blade_face(job->ring->site, face)) return;
  BP_EACH(station, *stations_of(job, face)) {
    if (station->leaves || !edges_meet(job->ring->site->terrain->brep, station->trim, exit->trim)) continue;
    bp_vec offset = bp_sub(station->ball.contact, exit->ball.contact);
    /* Round a sharp edge the contact slides along it, so being off its line counts for more. */
    double distance = bp_norm(offset) + 100 * bp_norm(bp_across(offset, exit->rise));
    if (*best) {
      bp_vec rival = bp_sub((*best)->ball.contact, exit->ball.contact);
      if (distance >= bp_norm(rival) + 100 * bp_norm(bp_across(rival, exit->rise))) continue;
    }
    *best = station;
  }
}

static const bp_ball_station *entry_after(router *job, const bp_ball_station *exit) {
  const bp_terrain *terrain = job->ring->site->terrain;
  bp_trim_ref mate = bp_terrain_mate(terrain, exit->trim);
  if (!is_blade_face(job->ring->site, mate.face)) return NULL;
  const bp_ball_station *best = NULL;
  BP_EACH(station, *stations_of(job, mate.face))
    if (!station->leaves && station->trim.loop == mate.loop && station->trim.trim == mate.trim &&
        (!best || bp_distance2(station->ball.contact, exit->ball.contact) <
                      bp_distance2(best->ball.contact, exit->ball.contact)))
      best = station;
  if (best) return best;
  /* The entry is past a vertex: on the same face, or on one of its neighbours. */
  offer_entries(job, mate.face, exit, &best);
  int count = terrain->brep->faces.at[mate.face].loops.at[mate.loop].count;
  for (int side = -1; side <= 1 && !best; side += 2)
    offer_entries(
        job, bp_terrain_mate(terrain, (bp_trim_ref){mate.face, mate.loop, (mate.trim + side + count) % count}).face,
        exit, &best);
  return best;
}

double bp_turn_between(const bp_ball_station *from, const bp_ball_station *to) {
  bp_vec axis = bp_unit(bp_add(from->rise, to->rise)), a = from->ball.normal, b = to->ball.normal;
  if (bp_dot(a, b) > 0) return copysign(bp_angle(a, b), bp_dot(bp_cross(a, b), axis));
  double turn = bp_turn_about(axis, a, b);
  /* A knife edge is half a turn, give or take; a slit that narrow has no room for a ball. */
  return turn < -170 * BP_DEGREE ? turn + 2 * BP_PI : turn;
}

static void add_piece(bp_ring *ring, bp_piece piece) {
  piece.start = ring->length;
  ring->length += piece.length;
  BP_PUSH(ring->pool, ring->pieces, piece);
}

static void add_pivot(bp_ring *ring, const bp_ball_station *from, const bp_ball_station *to, double turn) {
  bp_piece pivot = {.pivots = true, .from = *from, .to = *to, .length = turn * from->ball.radius};
  int steps = (int)ceil(turn / PIVOT_STEP);
  bp_foot foot = from->ball.foot;
  for (int i = 0; i <= steps; i++) {
    double t = i < steps ? pivot.length * i / steps : pivot.length;
    BP_PUSH(ring->pool, pivot.way, {{.t = t}, foot});
    foot = BP_LAST(pivot.way).foot = bp_piece_ball(ring, &pivot, t, NULL).foot;
  }
  add_piece(ring, pivot);
}

static bool cross_edge(bp_ring *ring, const bp_ball_station *exit, const bp_ball_station *entry) {
  double turn = entry ? bp_turn_between(exit, entry) : 0;
  bool level = bp_dot(exit->rise, exit->ball.foot.normal) < LEAST_RISE;
  if (!entry || (level && fabs(turn) > PIVOT_TURN))
    return bp_ring_fail(ring, "the fillet runs off the blade's side", exit->ball.contact);
  if (turn > PIVOT_TURN) add_pivot(ring, exit, entry, turn);
  return true;
}

/* Where the ball starts (END 0) or stops on an open root. */
static const bp_ball_station *end_station(router *job, int end) {
  const bp_site *site = job->ring->site;
  const bp_root_edge *edge = end ? &BP_LAST(site->root->edges) : site->root->edges.at;
  bp_vec corner =
      (edge->reversed == end ? bp_curve_first : bp_curve_last)(site->terrain->brep->edges.at[edge->edge].curve);
  const bp_ball_station *best = NULL;
  BP_EACH(station, *stations_of(job, edge->blade.trim.face))
    if (station->leaves == end &&
        (!best || bp_distance2(station->ball.contact, corner) < bp_distance2(best->ball.contact, corner)))
      best = station;
  return best;
}

/* Lets an open ring go on far enough for the face at the wall's end to cut it off. */
static void add_run_outs(bp_ring *ring) {
  double length = RUN_OUT * bp_site_most_radius(ring->site);
  assert(ring->pieces.at);
  bp_piece *first = ring->pieces.at, *last = &BP_LAST(ring->pieces);
  BP_EACH(piece, ring->pieces) piece->start += piece == first ? 0 : length;
  BP_EACH(waypoint, first->way) waypoint->uv.t += length;
  first->run_out[0] = last->run_out[1] = length;
  first->length += length;
  last->length += length;
  ring->length += 2 * length;
}

static bool is_same_station(const bp_ball_station *a, const bp_ball_station *b) {
  return a->trim.face == b->trim.face && bp_distance2(a->ball.uv, b->ball.uv) == 0;
}

int bp_piece_after(const bp_ring *ring, int piece) {
  if (piece + 1 < ring->pieces.count) return piece + 1;
  return ring->site->root->open ? BP_NONE : 0;
}

const bp_piece *bp_ring_piece_at(const bp_ring *ring, double *t) {
  if (!ring->site->root->open) *t -= ring->length * floor(*t / ring->length);
  const bp_piece *piece = ring->pieces.at;
  while (piece < &BP_LAST(ring->pieces) && *t > piece[1].start) piece++;
  *t = bp_clamp(*t - piece->start, 0, piece->length);
  return piece;
}

bool bp_ring_trace(bp_ring *ring) {
  int faces = ring->site->terrain->brep->faces.count;
  router job = {ring, BP_NEW(ring->pool, station_list, faces), BP_NEW(ring->pool, bool, faces)};
  bool open = ring->site->root->open;
  const bp_ball_station *first = open ? end_station(&job, 0) : first_station(&job), *entry = first;
  const bp_ball_station *last = open ? end_station(&job, 1) : NULL;
  if (!first)
    return bp_ring_fail(ring, "the ball would touch the blade beyond its end", bp_box_centre(ring->site->box));
  while (ring->pieces.count < MOST_PIECES) {
    bp_piece piece = {.from = *entry};
    const station_list *stations = stations_of(&job, entry->trim.face);
    if (!bp_piece_trace(ring, &piece, stations->at, stations->count)) return false;
    add_piece(ring, piece);
    if (last && is_same_station(&piece.to, last)) {
      add_run_outs(ring);
      return true;
    }
    entry = entry_after(&job, &piece.to);
    if (!cross_edge(ring, &piece.to, entry)) return false;
    if (entry == first && !open) return true;
    BP_EACH(earlier, ring->pieces)
      if (!earlier->pivots && is_same_station(&earlier->from, entry))
        return bp_ring_fail(ring, "the ball does not come back to where it started", entry->ball.contact);
  }
  return bp_ring_fail(ring, "the blade has too many faces", entry->ball.contact);
}
