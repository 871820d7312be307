#include "brep/face_map.h"

#include "base/box_tree.h"
#include "brep/outline.h"
#include "spline/project.h"

#include <stdatomic.h>
#include <stdlib.h>

enum { BORDER_DEPTH = 10, INNER_GRID = 12, MOST_STEPS = 40, MOST_HALVINGS = 40, MOST_TRIMS_TRIED = 16 };
static const double BORDER_BOW = 0.05; /* of a border segment, beside its chord */

/* A nearly straight stretch of the border. */
typedef struct {
  int loop, trim;
  double from, to;
} segment;

typedef struct {
  double t;
  bp_vec uv, point;
} border_stop;

typedef struct {
  BP_LIST(segment) segments;
  BP_LIST(bp_box) boxes;
  const bp_box_tree *tree;
  BP_LIST(bp_face_foot) inner; /* scattered over the face */
} border;

struct bp_face_map {
  bp_pool *pool;
  bp_face face;
  bp_box domain;
  const bp_outline *outline;
  struct {
    _Atomic(const bp_surface_grid *) grid;
    _Atomic(const border *) border;
  } * late; /* threads that race to build these build equal ones */
};

const bp_face_map *bp_face_map_new(bp_pool *pool, const bp_face *face) {
  bp_face_map *map = BP_NEW(pool, bp_face_map, 1);
  map->pool = pool;
  map->face.surface = face->surface;
  BP_EACH(loop, face->loops) BP_PUSH(pool, map->face.loops, (bp_loop)BP_LIST_COPY(pool, *loop));
  map->domain = bp_face_domain(face);
  map->outline = bp_outline_new(pool, face->loops.at, face->loops.count);
  map->late = bp_alloc(pool, 1, sizeof *map->late);
  atomic_init(&map->late->grid, NULL);
  atomic_init(&map->late->border, NULL);
  return map;
}

bool bp_face_contains(const bp_face_map *map, bp_vec uv) { return bp_outline_contains(map->outline, uv); }

bp_vec bp_face_project(const bp_face_map *map, bp_vec target) {
  const bp_surface_grid *grid = atomic_load(&map->late->grid);
  if (!grid) {
    grid = bp_surface_grid_new(map->pool, map->face.surface, map->domain);
    atomic_store(&map->late->grid, grid);
  }
  return bp_surface_project(grid, target);
}

static const bp_curve *segment_trim(const bp_face_map *map, const segment *piece) {
  return map->face.loops.at[piece->loop].at[piece->trim].uv;
}

static int spans_between(const bp_basis *basis, double a, double b) {
  return abs(bp_basis_span(basis, a) - bp_basis_span(basis, b));
}

static border_stop stop_at(const bp_face_map *map, const bp_curve *trim, double t) {
  bp_vec uv = bp_curve_point(trim, t);
  return (border_stop){t, uv, bp_surface_point(map->face.surface, uv)};
}

static void add_segments(const bp_face_map *map, border *rim, bp_trim_ref ref, border_stop a, border_stop b,
                         int depth) {
  const bp_surface *surface = map->face.surface;
  const bp_trim *trim = &map->face.loops.at[ref.loop].at[ref.trim];
  border_stop middle = stop_at(map, trim->uv, (a.t + b.t) / 2);
  double chord = bp_distance(a.point, b.point), bow = bp_segment_distance(a.point, b.point, middle.point);
  if (trim->kind != BP_TRIM_POLE && depth < BORDER_DEPTH &&
      (depth == 0 || bow > BORDER_BOW * chord || spans_between(&surface->u, a.uv.x, b.uv.x) > 1 ||
       spans_between(&surface->v, a.uv.y, b.uv.y) > 1)) {
    add_segments(map, rim, ref, a, middle, depth + 1);
    add_segments(map, rim, ref, middle, b, depth + 1);
    return;
  }
  bp_box box = bp_box_add(bp_box_at(a.point), b.point);
  BP_PUSH(map->pool, rim->segments, {ref.loop, ref.trim, a.t, b.t});
  BP_PUSH(map->pool, rim->boxes, bp_box_grow(box, bow + BORDER_BOW * chord));
}

static void add_trim(const bp_face_map *map, border *rim, int loop, int index) {
  const bp_curve *trim = map->face.loops.at[loop].at[index].uv;
  bp_doubles breaks = bp_basis_breaks(map->pool, &trim->basis, bp_curve_start(trim), bp_curve_end(trim), 1);
  border_stop start = stop_at(map, trim, breaks.at[0]);
  for (int i = 1; i < breaks.count; i++) {
    border_stop end = stop_at(map, trim, breaks.at[i]);
    add_segments(map, rim, (bp_trim_ref){BP_NONE, loop, index}, start, end, 0);
    start = end;
  }
}

static bp_vec domain_point(const bp_face_map *map, double u, double v) {
  return bp_uv(bp_mix(map->domain.low.x, map->domain.high.x, u), bp_mix(map->domain.low.y, map->domain.high.y, v));
}

static bp_face_foot inner_foot(const bp_face_map *map, bp_vec uv, bp_vec target) {
  bp_vec point = bp_surface_point(map->face.surface, uv);
  return (bp_face_foot){uv, point, bp_distance(point, target), BP_NONE, BP_NONE};
}

static const border *face_border(const bp_face_map *map) {
  const border *known = atomic_load(&map->late->border);
  if (known) return known;
  border *rim = BP_NEW(map->pool, border, 1);
  for (int loop = 0; loop < map->face.loops.count; loop++)
    for (int trim = 0; trim < map->face.loops.at[loop].count; trim++) add_trim(map, rim, loop, trim);
  rim->tree = bp_box_tree_new(map->pool, rim->boxes.at, rim->boxes.count);
  for (int i = 0; i < INNER_GRID; i++)
    for (int j = 0; j < INNER_GRID; j++) {
      bp_vec uv = domain_point(map, (i + 0.5) / INNER_GRID, (j + 0.5) / INNER_GRID);
      if (bp_face_contains(map, uv)) BP_PUSH(map->pool, rim->inner, inner_foot(map, uv, uv));
    }
  atomic_store(&map->late->border, rim);
  return rim;
}

typedef struct {
  const bp_face_map *map;
  const border *rim;
  bp_vec target;
  bp_face_foot best;
} search;

/* Notes the border's point at T, and returns how fast half its squared distance changes. */
static double try_border(search *state, const segment *piece, double t) {
  bp_vec uv[2];
  bp_surface_jet jet;
  bp_curve_derive(segment_trim(state->map, piece), t, 1, uv);
  bp_surface_derive(state->map->face.surface, uv[0], 1, &jet);
  double distance = bp_distance(jet.point, state->target);
  if (distance < state->best.distance)
    state->best = (bp_face_foot){uv[0], jet.point, distance, piece->loop, piece->trim};
  return bp_dot(bp_sub(jet.point, state->target), bp_along(bp_scale(jet.du, uv[1].x), uv[1].y, jet.dv));
}

/* False position on the rate, with the Illinois halving. The rate is taken just inside the ends, where there may be
   a corner or no speed. */
static double visit_segment(void *data, int item) {
  search *state = data;
  const segment *piece = &state->rim->segments.at[item];
  const double inset = 1e-9, converged = 1e-13;
  double t[2] = {bp_mix(piece->from, piece->to, inset), bp_mix(piece->to, piece->from, inset)};
  double rate[2] = {try_border(state, piece, t[0]), try_border(state, piece, t[1])};
  if (rate[0] >= 0) try_border(state, piece, piece->from);
  if (rate[1] <= 0) try_border(state, piece, piece->to);
  double negligible = converged * (rate[1] - rate[0]);
  for (int step = 0, last = BP_NONE; step < MOST_STEPS && rate[0] < 0 && rate[1] > 0; step++) {
    double next = bp_mix(t[0], t[1], rate[0] / (rate[0] - rate[1])), found = try_border(state, piece, next);
    if (fabs(found) <= negligible || next <= t[0] || next >= t[1]) break;
    int side = found > 0;
    if (side == last) rate[!side] /= 2;
    t[side] = next;
    rate[side] = found;
    last = side;
  }
  return state->best.distance;
}

static void descend_from(search *state, bp_vec guess) {
  bp_vec uv = bp_surface_project_from(state->map->face.surface, state->target, guess);
  bp_face_foot foot = inner_foot(state->map, uv, state->target);
  const double clearly = 1 - 1e-9;
  if (foot.distance < clearly * state->best.distance && bp_face_contains(state->map, uv)) state->best = foot;
}

static bool on_domain_border(const bp_face_map *map, bp_vec uv) {
  return uv.x <= map->domain.low.x || uv.x >= map->domain.high.x || uv.y <= map->domain.low.y ||
         uv.y >= map->domain.high.y;
}

bp_face_foot bp_face_nearest(const bp_face_map *map, bp_vec target) {
  bp_vec uv = bp_face_project(map, target);
  if (!on_domain_border(map, uv) && bp_face_contains(map, uv)) return inner_foot(map, uv, target);

  search state = {map, face_border(map), target, {.distance = INFINITY, .loop = BP_NONE, .trim = BP_NONE}};
  bp_box_tree_near(state.rim->tree, target, INFINITY, visit_segment, &state);
  /* A surface that curls round may have a second hollow of distance, inside the trims. */
  descend_from(&state, state.best.uv);
  const bp_face_foot *seed = NULL;
  BP_EACH(sample, state.rim->inner)
    if (!seed || bp_distance2(sample->point, target) < bp_distance2(seed->point, target)) seed = sample;
  if (seed) descend_from(&state, seed->uv);
  return state.best;
}

static bool is_clear_round(const bp_face_map *map, bp_vec uv, double share) {
  bp_vec reach = bp_scale(bp_sub(map->domain.high, map->domain.low), share);
  for (int i = -1; i <= 1; i++)
    for (int j = -1; j <= 1; j++)
      if (!bp_face_contains(map, bp_add(uv, bp_uv(i * reach.x, j * reach.y)))) return false;
  return true;
}

/* Steps in from a point of the trim by the largest share of the domain, above *SHARE, that stays clear. */
static void step_inward(const bp_face_map *map, const bp_curve *trim, double t, double *share, bp_vec *inner) {
  bp_vec size = bp_sub(map->domain.high, map->domain.low), on = bp_curve_point(trim, t);
  bp_vec tangent = bp_curve_tangent(trim, t), left = bp_unit(bp_uv(-tangent.y * size.x, tangent.x * size.y));
  for (int halvings = 1; halvings <= MOST_HALVINGS; halvings++) {
    double depth = ldexp(1, -halvings);
    if (depth <= *share) return;
    bp_vec uv = bp_along(on, depth, bp_uv(left.x * size.x, left.y * size.y));
    if (!is_clear_round(map, uv, depth / 2)) continue;
    *share = depth;
    *inner = uv;
    return;
  }
}

bp_vec bp_face_inner_point(const bp_face_map *map) {
  /* Off the centre, where symmetric neighbours have their edges. */
  const double off_centre = 0.4871, roomy = 0.125;
  bp_vec inner = domain_point(map, off_centre, off_centre);
  if (is_clear_round(map, inner, roomy)) return inner;
  double share = 0;
  BP_EACH(loop, map->face.loops) {
    int stride = loop->count / MOST_TRIMS_TRIED + 1;
    for (int i = 0; i < loop->count && share < roomy; i += stride)
      step_inward(map, loop->at[i].uv, bp_curve_at(loop->at[i].uv, off_centre), &share, &inner);
  }
  return inner;
}
