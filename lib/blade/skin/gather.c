#include "blade/skin/gather.h"

#include "base/box_tree.h"
#include "blade/skin/tube.h"
#include "brep/face_build.h"
#include "spline/project.h"

#include <stdlib.h>

enum { LEAST_SECTIONS = 17, MOST_SECTIONS = 257, LEAST_STEPS = 4 };
/* Of a curve's or a surface's size: how near ends must be to meet, and how close the polygon of the samples lies. */
static const double MEETING = 1e-3, SAG = 5e-5;
static const double TURN = 6 * BP_DEGREE;
/* A chain of curves whose ends are this near, as a part of its length, is a section with an open edge. */
static const double OPEN_EDGE = 0.05;

/* A polyline is taken for points that a smooth curve is to go through. */
static bp_doubles sample(bp_pool *pool, const bp_curve *curve, double size) {
  if (curve->basis.degree > 1) return bp_curve_flatten(pool, curve, SAG * size, TURN);
  return bp_basis_breaks(pool, &curve->basis, bp_curve_start(curve), bp_curve_end(curve),
                         curve->basis.count == 2 ? LEAST_STEPS : 1);
}

static void add_section(bp_pool *pool, bp_pool *scratch, const bp_curve_list *chain, bp_stack *stack) {
  bp_box box = bp_box_empty();
  BP_EACH(curve, *chain) box = bp_box_join(box, bp_curve_box(*curve));
  double size = bp_box_size(box);
  bp_section section = {0};
  for (int k = 0; k < chain->count; k++) {
    const bp_curve *curve = chain->at[k], *next = chain->at[(k + 1) % chain->count];
    bp_doubles at = sample(scratch, curve, size);
    bool meets = bp_distance(bp_curve_last(curve), bp_curve_first(next)) < MEETING * size;
    for (int i = 0; i < at.count - meets; i++) {
      bp_vec point = bp_curve_point(curve, at.at[i]);
      if (section.points.count == 0 || bp_distance(point, BP_LAST(section.points).point) > 0)
        BP_PUSH(pool, section.points, (bp_section_point){point, BP_MARK_NONE});
    }
  }
  BP_PUSH(pool, stack->sections, section);
}

typedef struct {
  bp_pool *pool;
  const bp_brep *brep;
  const bp_ints *edges;
  int *chain_of;           /* by place in EDGES: the place of the chain's first edge, counted from 1 */
  const bp_box_tree *ends; /* each curve's first point, then its last */
} wire_job;

/* Goes on from the end of CHAIN with the nearest free curve, for as long as one is nearer than the chain's start. */
static void extend_chain(const wire_job *job, int name, bp_curve_list *chain) {
  bp_ints near = {0};
  for (double size = 0; chain->count > 0;) {
    size = bp_max(size, bp_box_size(bp_curve_box(BP_LAST(*chain))));
    bp_vec end = bp_curve_last(BP_LAST(*chain));
    double nearest = bp_min(MEETING * size, bp_distance(end, bp_curve_first(chain->at[0])));
    int best = BP_NONE;
    bp_box_tree_find(job->pool, job->ends, bp_box_grow(bp_box_at(end), nearest), &near);
    BP_EACH(item, near) {
      int i = *item;
      if (job->chain_of[i / 2]) continue;
      const bp_curve *curve = job->brep->edges.at[job->edges->at[i / 2]].curve;
      double distance = bp_distance(end, i % 2 ? bp_curve_last(curve) : bp_curve_first(curve));
      if (distance >= nearest) continue;
      nearest = distance;
      best = i;
    }
    if (best == BP_NONE) return;
    const bp_curve *curve = job->brep->edges.at[job->edges->at[best / 2]].curve;
    job->chain_of[best / 2] = name;
    BP_PUSH(job->pool, *chain, best % 2 ? bp_curve_reverse(job->pool, curve) : curve);
  }
}

static bp_curve_list chain_from(const wire_job *job, int place) {
  bp_curve_list backward = {0}, chain = {0};
  job->chain_of[place] = place + 1;
  BP_PUSH(job->pool, backward, bp_curve_reverse(job->pool, job->brep->edges.at[job->edges->at[place]].curve));
  extend_chain(job, place + 1, &backward);
  for (int i = backward.count - 1; i >= 0; i--) BP_PUSH(job->pool, chain, bp_curve_reverse(job->pool, backward.at[i]));
  extend_chain(job, place + 1, &chain);
  return chain;
}

static bool is_loop(const bp_curve_list *chain) {
  double length = 0;
  BP_EACH(curve, *chain) length += bp_curve_length(*curve);
  return chain->count > 0 &&
         bp_distance(bp_curve_first(chain->at[0]), bp_curve_last(BP_LAST(*chain))) < OPEN_EDGE * length;
}

static const bp_box_tree *index_ends(bp_pool *pool, const bp_brep *brep, const bp_ints *edges) {
  bp_box *boxes = BP_NEW(pool, bp_box, 2 * edges->count);
  for (int i = 0; i < 2 * edges->count; i++) {
    const bp_curve *curve = brep->edges.at[edges->at[i / 2]].curve;
    boxes[i] = bp_box_at(i % 2 ? bp_curve_last(curve) : bp_curve_first(curve));
  }
  return bp_box_tree_new(pool, boxes, 2 * edges->count);
}

void bp_gather_curves(bp_pool *scratch, bp_brep *brep, bp_body *wire, bp_stack *stack) {
  wire_job job = {scratch, brep, &wire->edges, BP_NEW(scratch, int, wire->edges.count),
                  index_ends(scratch, brep, &wire->edges)};
  bool *used = BP_NEW(scratch, bool, wire->edges.count + 1);
  for (int i = 0; i < wire->edges.count; i++) {
    if (job.chain_of[i]) continue;
    bp_curve_list chain = chain_from(&job, i);
    used[i + 1] = is_loop(&chain);
    if (used[i + 1]) add_section(brep->pool, scratch, &chain, stack);
  }
  int kept = 0;
  for (int i = 0; i < wire->edges.count; i++)
    if (!used[job.chain_of[i]]) wire->edges.at[kept++] = wire->edges.at[i];
  wire->edges.count = kept;
}

/* At the knots, and between them if they are few. */
static bp_doubles heights_on(bp_pool *pool, const bp_basis *v) {
  int spans = bp_basis_breaks(pool, v, bp_basis_start(v), bp_basis_end(v), 1).count - 1;
  bp_doubles heights = bp_basis_breaks(pool, v, bp_basis_start(v), bp_basis_end(v), 1 + (LEAST_SECTIONS - 2) / spans);
  if (heights.count <= MOST_SECTIONS) return heights;
  for (int j = 0; j < MOST_SECTIONS; j++)
    heights.at[j] = heights.at[(ptrdiff_t)j * (heights.count - 1) / (MOST_SECTIONS - 1)];
  heights.count = MOST_SECTIONS;
  return heights;
}

static void along_parameter_lines(bp_pool *pool, bp_pool *scratch, const bp_tube *tube, bp_stack *stack) {
  bp_doubles heights = heights_on(scratch, &tube->at[0]->v);
  BP_EACH(height, heights) {
    bp_curve_list chain = {0};
    BP_EACH(side, *tube) {
      const bp_curve *border = bp_surface_iso(scratch, *side, BP_ALONG_V, bp_basis_start(&(*side)->u));
      double at = chain.count > 0 ? bp_curve_project(border, bp_curve_last(BP_LAST(chain))) : *height;
      BP_PUSH(scratch, chain, bp_surface_iso(scratch, *side, BP_ALONG_U, at));
    }
    add_section(pool, scratch, &chain, stack);
  }
}

/* Places on a tube, as fractions: x counts the surfaces round, and y runs from 0 to 1 along them. */
typedef BP_LIST(bp_vec) places;

static bp_vec tube_point(const bp_tube *tube, bp_vec place) {
  int k = (int)bp_min(place.x, tube->count - 1);
  bp_box domain = bp_surface_domain(tube->at[k]);
  return bp_surface_point(tube->at[k], bp_uv(bp_mix(domain.low.x, domain.high.x, place.x - k),
                                             bp_mix(domain.low.y, domain.high.y, place.y)));
}

static bp_vec place_of(const bp_tube *tube, const bp_surface_grid *const *grids, bp_vec point) {
  bp_vec best = {0, 0, INFINITY};
  for (int k = 0; k < tube->count; k++) {
    bp_box domain = bp_surface_domain(tube->at[k]);
    bp_vec uv = bp_surface_project(grids[k], point), from = bp_sub(uv, domain.low),
           size = bp_sub(domain.high, domain.low);
    double distance = bp_distance(point, bp_surface_point(tube->at[k], uv));
    if (distance < best.z) best = bp_xyz(k + from.x / size.x, from.y / size.y, distance);
  }
  return best;
}

static int by_way_round(const void *a, const void *b) {
  double first = ((const bp_vec *)a)->x, second = ((const bp_vec *)b)->x;
  return (first > second) - (first < second);
}

/* The two rims of the SIDES, each in order round the tube. False if they leave it. */
static bool find_rims(bp_pool *pool, const bp_brep *brep, const bp_shell *sides, const bp_tube *tube, places *rims) {
  const bp_surface_grid **grids = BP_NEW(pool, const bp_surface_grid *, tube->count);
  for (int k = 0; k < tube->count; k++)
    grids[k] = bp_surface_grid_new(pool, tube->at[k], bp_surface_domain(tube->at[k]));
  const bp_trim_refs *users = bp_edge_users(pool, brep, sides);
  places all = {0};
  bp_box range = bp_box_empty();
  for (int edge = 0; edge < brep->edges.count; edge++) {
    if (users[edge].count != 1) continue;
    const bp_curve *curve = brep->edges.at[edge].curve;
    bp_doubles at = sample(pool, curve, bp_box_size(bp_curve_box(curve)));
    BP_EACH(t, at) {
      BP_PUSH(pool, all, place_of(tube, grids, bp_curve_point(curve, *t)));
      range = bp_box_add(range, BP_LAST(all));
    }
  }
  double size = bp_box_size(bp_surface_box(tube->at[0]));
  if (all.count == 0 || range.high.z > MEETING * size) return false;
  qsort(all.at, all.count, sizeof *all.at, by_way_round);
  BP_EACH(place, all) {
    places *rim = &rims[place->y > bp_box_centre(range).y];
    bp_vec point = tube_point(tube, *place);
    if (rim->count == 0 || (bp_distance(point, tube_point(tube, BP_LAST(*rim))) > SAG * size &&
                            bp_distance(point, tube_point(tube, rim->at[0])) > SAG * size))
      BP_PUSH(pool, *rim, *place);
  }
  return rims[0].count > 2 && rims[1].count > 2;
}

/* Each section takes its places round the tube from the nearer rim, and goes a part of the way to the other. */
static void between_rims(bp_pool *pool, const bp_tube *tube, const places *rims, bp_stack *stack) {
  for (int j = 0; j < LEAST_SECTIONS; j++) {
    double height = (double)j / (LEAST_SECTIONS - 1);
    const places *near = &rims[height > 0.5], *far = &rims[height <= 0.5];
    bp_section section = {0};
    for (int i = 0, k = 1; i < near->count; i++) {
      bp_vec place = near->at[i];
      while (k + 1 < far->count && far->at[k].x < place.x) k++;
      bp_vec a = far->at[k - 1], b = far->at[k];
      double other = bp_mix(a.y, b.y, b.x > a.x ? bp_clamp((place.x - a.x) / (b.x - a.x), 0, 1) : 0);
      place.y = bp_mix(place.y, other, bp_min(height, 1 - height));
      BP_PUSH(pool, section.points, (bp_section_point){tube_point(tube, place), BP_MARK_NONE});
    }
    BP_PUSH(pool, stack->sections, section);
  }
}

bool bp_gather_surface(bp_pool *scratch, const bp_brep *brep, const bp_body *body, bp_stack *stack) {
  bp_tube tube = bp_whole_tube(scratch, brep, body);
  if (tube.count > 0) {
    along_parameter_lines(brep->pool, scratch, &tube, stack);
    return true;
  }
  bp_shell sides = {0};
  places rims[2] = {{0}, {0}};
  tube = bp_trimmed_tube(scratch, brep, body, &sides);
  if (tube.count == 0 || !find_rims(scratch, brep, &sides, &tube, rims)) return false;
  between_rims(brep->pool, &tube, rims, stack);
  return true;
}
