#include "brep/blend/attempt.h"

#include "brep/blend/skin.h"
#include "brep/blend/twins.h"
#include "brep/check.h"
#include "brep/measure.h"

#include <assert.h>

/* What is promised of every fillet. */
#define TANGENCY_LIMIT (0.1 * BP_DEGREE)
/* No fillet has a gap wider than this part of its chord, beyond ten times those that its body had. */
#define WIDEST_GAP 5e-4

enum { SKIN_ROUNDS = 8 };

typedef struct {
  bp_context *context;
  bp_pool *pool; /* for the skins */
  bp_ring *ring;
  const bp_surface **skins;
  bp_folds *folds; /* for each piece */
} ring_task;

static void make_skin(void *data, int piece) {
  const ring_task *task = data;
  task->skins[piece] = bp_piece_skin(task->pool, task->ring, &task->ring->pieces.at[piece], &task->folds[piece]);
}

/* Skinning looks closer than unfolding does, and hands back any fold that it finds. */
static void shape_ring(void *data, int index) {
  ring_task *task = (ring_task *)data + index;
  bp_ring *ring = task->ring;
  if (!bp_ring_trace(ring)) return;
  bp_ring_join(ring);
  task->skins = BP_NEW(ring->pool, const bp_surface *, ring->pieces.count);
  bp_folds found = {0};
  for (int round = 0; round < SKIN_ROUNDS; round++) {
    if (!bp_ring_unfold(ring, &found)) return;
    task->folds = BP_NEW(ring->pool, bp_folds, ring->pieces.count);
    bp_parallel(task->context, ring->pieces.count, make_skin, task);
    found.count = 0;
    for (int piece = 0; piece < ring->pieces.count; piece++)
      BP_EACH(fold, task->folds[piece]) BP_PUSH(ring->pool, found, *fold);
    if (found.count == 0) return;
  }
  (void)bp_ring_fail(ring, "the blade is too rough for the ball to follow", found.at[0].place);
}

/* An earlier ring that this one is a turned copy of, among those that are no copies themselves. */
typedef struct {
  int model;
  bp_likeness likeness;
} kinship;

static kinship find_model(const bp_ring *rings, const kinship *earlier, int index) {
  kinship found;
  for (found.model = 0; found.model < index; found.model++)
    if (earlier[found.model].model == BP_NONE &&
        bp_sites_are_twins(rings[found.model].site, rings[index].site, &found.likeness))
      return found;
  return (kinship){.model = BP_NONE};
}

/* The angle of a crease in the wall that the fillet would have to cross, and its place; or 0. */
static double crease_by_root(const bp_site *site, bp_vec *place) {
  const bp_brep *brep = site->terrain->brep;
  BP_EACH(rim, site->rim) {
    bp_trim_ref mate = bp_terrain_mate(site->terrain, *rim);
    if (bp_ints_find(&site->wall, mate.face) < 0) continue;
    const bp_edge *crease = &brep->edges.at[bp_trim_at(brep, *rim)->edge];
    BP_EACH(link, site->root->edges) {
      int vertex = brep->edges.at[link->edge].start, other = brep->edges.at[link->edge].end;
      if (other == crease->start || other == crease->end) vertex = other;
      if (vertex != crease->start && vertex != crease->end) continue;
      *place = brep->vertices.at[vertex].point;
      double end = vertex == crease->end;
      return bp_angle(bp_terrain_edge_normal(site->terrain, *rim, end),
                      bp_terrain_edge_normal(site->terrain, mate, end));
    }
  }
  return 0;
}

static bp_status refuse_ring(bp_context *context, const bp_ring *ring) {
  bp_vec place = {0};
  double crease = crease_by_root(ring->site, &place);
  if (!(crease > TANGENCY_LIMIT)) return BP_FAIL(context, BP_IMPOSSIBLE, "%s", ring->fault);
  return BP_FAIL(context, BP_IMPOSSIBLE,
                 "the root crosses a crease of %.2g degrees in the wall near " BP_POINT_FORMAT
                 ", which must be rounded first",
                 crease / BP_DEGREE, BP_XYZ(place));
}

static bp_status make_fillets(bp_splice *job, bp_ring *rings, int count) {
  kinship *kin = BP_NEW(job->pool, kinship, count);
  BP_LIST(ring_task) tasks = {0};
  for (int i = 0; i < count; i++) {
    kin[i] = find_model(rings, kin, i);
    if (kin[i].model == BP_NONE)
      BP_PUSH(job->pool, tasks, {.context = job->context, .pool = job->brep->pool, .ring = &rings[i]});
  }

  bp_parallel(job->context, tasks.count, shape_ring, tasks.at);
  for (int i = 0, shaped = 0; i < count; i++) {
    bp_fillet fillet;
    if (kin[i].model != BP_NONE && bp_ring_follow_twin(&rings[i], &rings[kin[i].model], &kin[i].likeness)) {
      fillet = (bp_fillet){.ring = &rings[i],
                           .skins = bp_fillet_image(job, &job->fillets.at[kin[i].model], &kin[i].likeness.turn).skins,
                           .is_twin = true};
    } else {
      ring_task own = {.context = job->context, .pool = job->brep->pool, .ring = &rings[i]};
      if (kin[i].model != BP_NONE) shape_ring(&own, 0);
      fillet = (bp_fillet){.ring = &rings[i], .skins = kin[i].model == BP_NONE ? tasks.at[shaped++].skins : own.skins};
    }
    if (rings[i].fault) return refuse_ring(job->context, &rings[i]);
    BP_PUSH(job->pool, job->fillets, fillet);
    job->accuracy = bp_min(job->accuracy, bp_skin_accuracy(rings[i].site));
    job->tolerance = bp_max(job->tolerance, bp_max(8 * bp_skin_accuracy(rings[i].site), 1e-7 * rings[i].site->chord));
  }
  return BP_OK;
}

/* A place where the ball on the hub touches the blade beyond where the ball on the shroud does. */
static const bp_vec *find_overlap(bp_pool *pool, const bp_ring *hub, const bp_ring *shroud) {
  BP_EACH(low, hub->pieces)
    BP_EACH(high, shroud->pieces) {
      if (low->pivots || high->pivots || low->from.trim.face != high->from.trim.face) continue;
      BP_LIST(bp_ball) balls = {0};
      BP_EACH(waypoint, high->way) BP_PUSH(pool, balls, bp_piece_ball(shroud, high, waypoint->uv.t, NULL));
      BP_EACH(waypoint, low->way) {
        bp_ball ball = bp_piece_ball(hub, low, waypoint->uv.t, NULL);
        const bp_ball *nearest = balls.at;
        BP_EACH(other, balls)
          if (bp_distance2(other->centre, ball.centre) < bp_distance2(nearest->centre, ball.centre)) nearest = other;
        assert(nearest);
        bp_vec offset = bp_sub(ball.contact, nearest->contact);
        if (bp_dot(offset, ball.foot.normal) > 0 && bp_dot(offset, nearest->foot.normal) < 0)
          return BP_CLONE(pool, &ball.contact, 1);
      }
    }
  return NULL;
}

static bp_status check_apart(const bp_splice *job) {
  BP_EACH(hub, job->fillets)
    BP_EACH(shroud, job->fillets) {
      if (hub->is_twin || shroud->is_twin || hub->ring->site->root->wall != BP_ROLE_HUB ||
          shroud->ring->site->root->wall != BP_ROLE_SHROUD)
        continue;
      const bp_vec *place = find_overlap(job->pool, hub->ring, shroud->ring);
      if (place)
        return BP_FAIL(job->context, BP_IMPOSSIBLE, "the fillets at hub and shroud overlap near " BP_POINT_FORMAT,
                       BP_XYZ(*place));
    }
  return BP_OK;
}

static bool has_any(const bp_body *body, const bp_ints *faces) {
  BP_EACH(shell, body->shells)
    BP_EACH(use, *shell)
      if (bp_ints_find(faces, use->face) >= 0) return true;
  return false;
}

/* The check of a body allows for the gaps of CAD files, which are wider than a fillet has any need of. */
static bp_status check_tight(const bp_splice *job, const bp_splice_result *outcome, const bp_site *sites, int count) {
  const bp_brep *before = sites->terrain->brep;
  double allowed = 0, given = 0;
  for (int i = 0; i < count; i++) allowed = bp_max(allowed, WIDEST_GAP * sites[i].chord);
  BP_EACH(edge, before->edges) given = bp_max(given, edge->gap);
  BP_EACH(vertex, before->vertices) given = bp_max(given, vertex->gap);
  BP_EACH(index, outcome->new_faces) {
    const bp_face *face = &job->brep->faces.at[*index];
    double gap = bp_face_tolerance(job->brep, face);
    if (gap > allowed + 10 * given)
      return BP_FAIL(job->context, BP_UNSOUND, "the fillet would have a gap of %.2g mm near " BP_POINT_FORMAT, gap,
                     BP_XYZ(bp_box_centre(bp_face_box(face))));
  }
  return BP_OK;
}

static bp_status check_outcome(const bp_splice *job, const bp_splice_result *outcome) {
  if (!(outcome->tangency <= TANGENCY_LIMIT))
    return BP_FAIL(job->context, BP_UNSOUND, "the fillet is %.3g degrees from tangent near " BP_POINT_FORMAT,
                   outcome->tangency / BP_DEGREE, BP_XYZ(outcome->tangency_place));
  BP_TRY(bp_check_structure(job->context, job->brep));
  BP_EACH(body, job->brep->bodies)
    if (has_any(body, &outcome->new_faces))
      BP_TRY(bp_check_body(job->context, job->pool, job->brep, body, &outcome->new_faces));
  return BP_OK;
}

bp_status bp_attempt_blend(bp_context *context, bp_pool *scratch, bp_pool *pool, const bp_brep *brep,
                           const bp_site *sites, int count, bp_blend_attempt *attempt) {
  *attempt = (bp_blend_attempt){.brep = bp_brep_copy(pool, brep), .rings = BP_NEW(scratch, bp_ring, count)};
  for (int i = 0; i < count; i++) attempt->rings[i] = (bp_ring){.pool = bp_pool_new(scratch), .site = &sites[i]};
  bp_splice job = {.context = context, .pool = scratch, .brep = &attempt->brep, .accuracy = INFINITY};
  BP_TRY(make_fillets(&job, attempt->rings, count));
  attempt->accuracy = job.accuracy;
  BP_TRY(check_apart(&job));
  attempt->shaped = true;
  /* Bodies may lie on each other without sharing faces, so each is cut by itself. */
  bp_fillets all = job.fillets;
  for (int body = 0; body < brep->bodies.count; body++) {
    job.fillets = (bp_fillets){0};
    BP_EACH(fillet, all)
      if (fillet->ring->site->root->body == body) BP_PUSH(scratch, job.fillets, *fillet);
    if (job.fillets.count > 0) BP_TRY(bp_splice_fillets(&job, &attempt->outcome));
  }
  BP_TRY(check_tight(&job, &attempt->outcome, sites, count));
  return check_outcome(&job, &attempt->outcome);
}
