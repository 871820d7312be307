/* Whether a face's loops bound a region of (u, v): closed, not crossing, holes inside, and once round each point. */
#include "brep/check_flaw.h"

#include "brep/measure.h"
#include "brep/outline.h"
#include "spline/stretch.h"

enum { NEWTON_STEPS = 12, PROBES = 3 };

typedef struct {
  bp_pool *pool;
  const bp_face *face;
  int place;
  double tolerance;
  bp_stretches stretches;
  BP_LIST(bp_box) boxes;
} face_loops;

static bp_flaw flaw_at(const face_loops *job, const char *cause, bp_vec uv) {
  return (bp_flaw){cause, job->place, BP_NONE, bp_surface_point(job->face->surface, uv)};
}

/* Adds the trim's stretches; returns about the area that it sweeps round CENTRE. */
static double add_trim(face_loops *job, const bp_trim *trim, bp_vec centre) {
  bp_stretches stretches = bp_curve_stretches(job->pool, trim->uv);
  double area = 0;
  BP_EACH(stretch, stretches) {
    area += bp_cross(bp_sub(stretch->start, centre), bp_sub(stretch->end, centre)).z / 2;
    if (trim->kind == BP_TRIM_POLE) continue;
    BP_PUSH(job->pool, job->stretches, *stretch);
    BP_PUSH(job->pool, job->boxes, stretch->box);
  }
  return area;
}

static bp_box loop_box(const bp_loop *loop) {
  bp_box box = bp_box_empty();
  BP_EACH(trim, *loop) box = bp_box_join(box, bp_curve_box(trim->uv));
  return box;
}

/* Whether the loop runs against SENSE, round a strip that is on average wider than the tolerance. */
static bool runs_against(const face_loops *job, const bp_loop *loop, double sense) {
  bp_box box = loop_box(loop);
  if (!(box.low.x < box.high.x && box.low.y < box.high.y)) return false;
  bp_face flat = {.surface = bp_surface_plane(job->pool, bp_uv(0, 0), bp_uv(1, 0), bp_uv(0, 1), box)};
  BP_PUSH(job->pool, flat.loops, *loop);
  double area = sense * bp_face_extent(&flat, box.low).area;
  bp_surface_jet jet;
  bp_surface_derive(job->face->surface, bp_box_centre(box), 1, &jet);
  double length = bp_norm(jet.du) * (box.high.x - box.low.x) + bp_norm(jet.dv) * (box.high.y - box.low.y);
  return -area * bp_norm(bp_cross(jet.du, jet.dv)) > job->tolerance * length;
}

static bp_flaw add_loop(face_loops *job, const bp_loop *loop, bool outer) {
  bp_vec centre = bp_curve_first(loop->at[0].uv);
  double area = 0;
  for (int i = 0; i < loop->count; i++) {
    bp_vec end = bp_curve_last(loop->at[i].uv), next = bp_curve_first(loop->at[(i + 1) % loop->count].uv);
    area += add_trim(job, &loop->at[i], centre) + bp_cross(bp_sub(end, centre), bp_sub(next, centre)).z / 2;
    /* Ends that are one point in space may still be a whole turn apart. */
    bp_vec between = bp_surface_point(job->face->surface, bp_lerp(end, next, 0.5));
    if (bp_distance(between, bp_surface_point(job->face->surface, end)) > 2 * job->tolerance)
      return flaw_at(job, "has a loop that is open in its parameters", end);
  }
  if ((area > 0) != outer && runs_against(job, loop, outer ? 1 : -1))
    return flaw_at(job, "has a loop that runs the wrong way", centre);
  return (bp_flaw){0};
}

typedef struct {
  bp_vec point, slope, normal;
} lifted;

static lifted lift(const bp_surface *surface, const bp_curve *curve, double t) {
  bp_vec uv[2];
  bp_surface_jet jet;
  bp_curve_derive(curve, t, 1, uv);
  bp_surface_derive(surface, uv[0], 1, &jet);
  return (lifted){jet.point, bp_along(bp_scale(jet.du, uv[1].x), uv[1].y, jet.dv), bp_cross(jet.du, jet.dv)};
}

/* The first trim is followed past the second. */
typedef struct {
  const bp_surface *surface;
  const bp_curve *curves[2];
  double t[2], speed, tolerance;
} trim_path;

static bool is_within(const bp_curve *curve, double t) {
  return t >= bp_curve_start(curve) && t <= bp_curve_end(curve);
}

static bool trim_depth(const void *data, double length, double *depth) {
  const trim_path *path = data;
  double t = path->t[0] + length / path->speed, s = path->t[1];
  if (!is_within(path->curves[0], t)) return false;
  bp_vec point = lift(path->surface, path->curves[0], t).point;
  for (int step = 0; step < NEWTON_STEPS && is_within(path->curves[1], s); step++) {
    lifted foot = lift(path->surface, path->curves[1], s);
    bp_vec offset = bp_sub(point, foot.point);
    double ahead = bp_dot(offset, bp_unit(foot.slope));
    *depth = bp_dot(offset, bp_unit(bp_cross(foot.normal, foot.slope)));
    if (fabs(ahead) <= 0.01 * path->tolerance) return true;
    s += ahead / bp_norm(foot.slope);
  }
  return false;
}

static double slide_towards(const bp_stretch *piece, double t, bp_vec target) {
  bp_vec jet[2];
  bp_curve_derive(piece->curve, t, 1, jet);
  double step = bp_dot(bp_sub(target, jet[0]), jet[1]) / bp_dot(jet[1], jet[1]);
  return isfinite(step) ? bp_clamp(t + step, piece->from, piece->to) : t;
}

static bool find_meeting(const bp_stretch *a, const bp_stretch *b, double t[2]) {
  const double converged = 1e-9;
  /* Stretches that nearly touch must be started side by side, in the middle of what they have in common. */
  double middle = (a->from + a->to) / 2;
  t[0] = (slide_towards(a, middle, b->start) + slide_towards(a, middle, b->end)) / 2;
  t[1] = slide_towards(b, (b->from + b->to) / 2, bp_curve_point(a->curve, t[0]));
  for (int step = 0; step < NEWTON_STEPS; step++) {
    bp_vec p[2], q[2];
    bp_curve_derive(a->curve, t[0], 1, p);
    bp_curve_derive(b->curve, t[1], 1, q);
    double turn = bp_cross(p[1], q[1]).z;
    double steps[2] = {bp_cross(bp_sub(q[0], p[0]), q[1]).z / turn, bp_cross(bp_sub(q[0], p[0]), p[1]).z / turn};
    if (!isfinite(steps[0] + steps[1])) return false;
    if (fabs(steps[0]) <= converged * (a->to - a->from) && fabs(steps[1]) <= converged * (b->to - b->from)) return true;
    double next[2] = {bp_clamp(t[0] + steps[0], a->from, a->to), bp_clamp(t[1] + steps[1], b->from, b->to)};
    if (next[0] == t[0] && next[1] == t[1]) return false;
    t[0] = next[0], t[1] = next[1];
  }
  return false;
}

static bp_flaw try_stretches(const face_loops *job, const bp_stretch *a, const bp_stretch *b) {
  trim_path path = {.surface = job->face->surface, .curves = {a->curve, b->curve}, .tolerance = job->tolerance};
  if ((a->curve == b->curve && a->to == b->from) || !find_meeting(a, b, path.t)) return (bp_flaw){0};
  lifted first = lift(path.surface, a->curve, path.t[0]), second = lift(path.surface, b->curve, path.t[1]);
  path.speed = bp_norm(first.slope);
  bp_passage passage = {trim_depth, &path, sin(bp_angle(first.slope, second.slope)), path.speed * (a->to - a->from)};
  if (!(passage.sine > 0) || !bp_passes_through(&passage, job->tolerance)) return (bp_flaw){0};
  return (bp_flaw){"has trims that cross", job->place, BP_NONE, first.point};
}

static bp_flaw find_crossed_trims(const face_loops *job) {
  const bp_box_tree *tree = bp_box_tree_new(job->pool, job->boxes.at, job->boxes.count);
  bp_ints near = {0};
  for (int i = 0; i < job->stretches.count; i++) {
    bp_box_tree_find(job->pool, tree, job->boxes.at[i], &near);
    BP_EACH(other, near) {
      bp_flaw flaw = *other > i ? try_stretches(job, &job->stretches.at[i], &job->stretches.at[*other]) : (bp_flaw){0};
      if (flaw.cause) return flaw;
    }
  }
  return (bp_flaw){0};
}

/* Each loop by itself, so that a point is tried only against those near it. */
typedef struct {
  const bp_outline **outlines;
  const bp_box_tree *tree;
  bp_ints near;
} loop_index;

static loop_index index_loops(const face_loops *job) {
  int count = job->face->loops.count;
  const bp_outline **outlines = BP_NEW(job->pool, const bp_outline *, count);
  bp_box *boxes = BP_NEW(job->pool, bp_box, count);
  for (int i = 0; i < count; i++) {
    outlines[i] = bp_outline_new(job->pool, &job->face->loops.at[i], 1);
    boxes[i] = loop_box(&job->face->loops.at[i]);
  }
  return (loop_index){outlines, bp_box_tree_new(job->pool, boxes, count), {0}};
}

/* How often the loops, but for the one at SKIPPED, go round UV. */
static int winding_at(const face_loops *job, loop_index *index, bp_vec uv, int skipped) {
  int turns = 0;
  bp_box_tree_find(job->pool, index->tree, bp_box_at(uv), &index->near);
  BP_EACH(loop, index->near) turns += *loop == skipped ? 0 : bp_outline_winding(index->outlines[*loop], uv);
  return turns;
}

static double probe_parameter(const bp_curve *curve, int probe) { return bp_curve_at(curve, (probe + 0.4) / PROBES); }

/* A hole may touch another loop, so it is astray only if several of its points are. */
static bp_flaw find_stray_hole(const face_loops *job, loop_index *index) {
  for (int hole = 1; hole < job->face->loops.count; hole++) {
    const bp_loop *loop = &job->face->loops.at[hole];
    bool astray = true;
    for (int probe = 0; probe < PROBES && astray; probe++) {
      const bp_curve *curve = loop->at[probe * loop->count / PROBES].uv;
      astray = winding_at(job, index, bp_curve_point(curve, probe_parameter(curve, probe)), hole) <= 0;
    }
    if (astray) return flaw_at(job, "has a hole that lies outside it", bp_curve_first(loop->at[0].uv));
  }
  return (bp_flaw){0};
}

/* Trims may overlap by the tolerance, so the count must be wrong both at one and at two tolerances from the trim. */
static bp_flaw try_beside(const face_loops *job, loop_index *index, const bp_curve *curve, double t) {
  bp_vec uv[2];
  bp_surface_jet jet;
  bp_curve_derive(curve, t, 1, uv);
  bp_surface_derive(job->face->surface, uv[0], 1, &jet);
  bp_vec left = bp_cross(bp_cross(jet.du, jet.dv), bp_along(bp_scale(jet.du, uv[1].x), uv[1].y, jet.dv));
  bp_vec step = bp_jet_pull(&jet, bp_scale(bp_unit(left), job->tolerance));
  for (int side = -1; side <= 1 && bp_norm(step) > 0; side += 2) {
    int turns = winding_at(job, index, bp_along(uv[0], side, step), BP_NONE);
    if (turns == 0 || turns == 1 || winding_at(job, index, bp_along(uv[0], 2 * side, step), BP_NONE) != turns) continue;
    return flaw_at(job,
                   turns > 0 ? "has a border that goes twice round a part of it"
                             : "has a border that goes the wrong way round a part of it",
                   uv[0]);
  }
  return (bp_flaw){0};
}

/* Trims that only touch or lie on each other, as they do along a seam, can still enclose a part twice or backwards. */
static bp_flaw find_miscounted_part(const face_loops *job, loop_index *index) {
  BP_EACH(loop, job->face->loops)
    BP_EACH(trim, *loop)
      for (int probe = 0; probe < PROBES && trim->kind != BP_TRIM_POLE; probe++) {
        bp_flaw flaw = try_beside(job, index, trim->uv, probe_parameter(trim->uv, probe));
        if (flaw.cause) return flaw;
      }
  return (bp_flaw){0};
}

bp_flaw bp_find_loop_flaw(bp_pool *pool, const bp_survey *survey, int place) {
  face_loops job = {
      .pool = pool, .face = bp_survey_face(survey, place), .place = place, .tolerance = 2 * survey->slack[place]};
  bp_flaw flaw = {0};
  for (int i = 0; i < job.face->loops.count && !flaw.cause; i++) flaw = add_loop(&job, &job.face->loops.at[i], i == 0);
  if (!flaw.cause) flaw = find_crossed_trims(&job);
  if (flaw.cause) return flaw;
  loop_index index = index_loops(&job);
  flaw = find_stray_hole(&job, &index);
  return flaw.cause ? flaw : find_miscounted_part(&job, &index);
}
