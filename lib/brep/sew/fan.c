/* The order of faces round an edge. Their directions at the edge tell, unless some are tangent: then they are cut with
   ever larger circles round the edge until they have parted by more than the gap. */
#include "base/disjoint.h"
#include "brep/face_map.h"
#include "brep/sew/cells.h"

enum { NEWTON_STEPS = 8, MOST_CIRCLES = 40 };
static const double CLEAR_ANGLE = 5 * BP_DEGREE, NUDGE = 1e-7;
/* Faces have parted when they are this many gaps apart. */
static const double PARTED = 3;

typedef struct {
  bp_trim_ref ref;
  bp_brink brink;
  const bp_face_map *map;
  double angle;
} vane;

typedef struct {
  const bp_sewing *job;
  bp_pool *pool;
  bp_vec axis;
  double noise;
  int *patches;
} fan;

static double turn_between(const fan *round, bp_vec from, bp_vec to) { return bp_turn_about(round->axis, from, to); }

/* Moves UV to where the face meets the circle of RADIUS, and gives the way there. False if the face ends before. */
static bool reach_circle(const fan *round, vane *blade, double radius, bp_vec *uv, bp_vec *way) {
  const bp_face *face = &round->job->brep->faces.at[blade->ref.face];
  if (!blade->map) blade->map = bp_face_map_new(round->pool, face);
  for (int step = 0; step < NEWTON_STEPS; step++) {
    bp_surface_jet jet;
    bp_surface_derive(face->surface, *uv, 1, &jet);
    bp_vec offset = bp_sub(jet.point, blade->brink.point);
    if (step > 0) *way = bp_unit(bp_across(offset, round->axis));
    bp_vec miss = bp_sub(bp_scale(*way, radius), offset);
    if (step > 0 && bp_norm(miss) <= 0.1 * round->noise) return bp_face_contains(blade->map, *uv);
    *uv = bp_add(*uv, bp_jet_pull(&jet, miss));
    if (!isfinite(uv->x + uv->y)) return false;
  }
  return false;
}

/* Positive if B lies anticlockwise from A, to which it is nearly tangent. */
static double tangent_order(const fan *round, vane *a, vane *b) {
  bp_vec uvs[] = {a->brink.uv, b->brink.uv}, ways[] = {a->brink.inward, b->brink.inward};
  double apart = 0;
  for (int i = 1; i < MOST_CIRCLES && fabs(apart) <= PARTED * round->noise; i++) {
    double radius = ldexp(round->noise, i);
    if (!reach_circle(round, a, radius, &uvs[0], &ways[0]) || !reach_circle(round, b, radius, &uvs[1], &ways[1])) break;
    apart = radius * turn_between(round, ways[0], ways[1]);
  }
  if (fabs(apart) > round->noise) return apart;
  int sides[] = {bp_leading_side(round->job->brep, a->ref), bp_leading_side(round->job->brep, b->ref)};
  /* They coincide. The least set among A's and B's sides is taken to look at the other face. */
  int facing = bp_disjoint_find(round->patches, sides[0]), away = bp_disjoint_find(round->patches, sides[0] ^ 1);
  return bp_min(facing, bp_disjoint_find(round->patches, sides[1] ^ 1)) <
                 bp_min(away, bp_disjoint_find(round->patches, sides[1]))
             ? 1
             : -1;
}

static bool comes_before(const fan *round, vane *a, vane *b) {
  return fabs(a->angle - b->angle) > CLEAR_ANGLE ? a->angle < b->angle : tangent_order(round, a, b) > 0;
}

/* Measures the angles from the middle of the widest opening, so that no close pair lies across the cut. */
static void set_angles(const fan *round, vane *vanes, int count) {
  bp_vec zero = vanes[0].brink.inward;
  double widest = 0;
  for (int i = 0; i < count; i++) {
    double opening = 2 * BP_PI;
    for (int k = 0; k < count; k++) {
      double turn = turn_between(round, vanes[i].brink.inward, vanes[k].brink.inward);
      if (fabs(turn) > NUDGE) opening = bp_min(opening, turn < 0 ? turn + 2 * BP_PI : turn);
    }
    if (opening > widest) widest = opening, zero = bp_rotate(vanes[i].brink.inward, round->axis, opening / 2 + BP_PI);
  }
  for (int i = 0; i < count; i++) vanes[i].angle = turn_between(round, zero, vanes[i].brink.inward);
}

void bp_sort_round_edge(const bp_sewing *job, int edge, int *patches) {
  const bp_edge *hinge = &job->brep->edges.at[edge];
  bp_trim_refs *users = &job->users[edge];
  /* Off the very middle, where a symmetrical curve has its corner. */
  double t = bp_curve_at(hinge->curve, 0.47);
  fan round = {job, bp_pool_new(job->pool), bp_curve_tangent(hinge->curve, t), .noise = hinge->gap + job->exact};
  round.patches = patches;
  vane *vanes = BP_NEW(round.pool, vane, users->count);
  for (int i = 0; i < users->count; i++)
    vanes[i] = (vane){users->at[i], bp_brink_at(job->brep, users->at[i], t), NULL, 0};
  set_angles(&round, vanes, users->count);
  for (int i = 1; i < users->count; i++)
    for (int k = i; k > 0 && !comes_before(&round, &vanes[k - 1], &vanes[k]); k--) {
      vane later = vanes[k - 1];
      vanes[k - 1] = vanes[k];
      vanes[k] = later;
    }
  for (int i = 0; i < users->count; i++) users->at[i] = vanes[i].ref;
  bp_pool_free(&round.pool);
}
