#include "format/mesh/settle.h"

#include <float.h>
#include <stdint.h>
#include <string.h>

enum { FARTHEST_MOVE = 4, MOST_PASSES = 32 };

/* Single precision finds no normal for a triangle that is lower than this part of its length. */
static const double FLATTEST = 2 * FLT_EPSILON;

typedef struct {
  bp_vec *points;
  bool single;
  double step;
  int pass;   /* moves grow with it, so that two triangles cannot push a node to and fro */
  int *slots; /* a hash table of nodes, counted from 1; a node that has moved is also left where it was */
  size_t mask, used;
} settling;

double bp_float_step(bp_box box) {
  double reach =
      bp_max(bp_max(bp_max(-box.low.x, box.high.x), bp_max(-box.low.y, box.high.y)), bp_max(-box.low.z, box.high.z));
  return ldexp(FLT_EPSILON, ilogb(bp_clamp(reach, FLT_MIN, DBL_MAX)));
}

/* What is far below a step becomes zero: it is noise, and would tell apart points that no reader can. */
static double rounded(const settling *job, double value) {
  static const double NOISE = 1e-6;
  if (fabs(value) < NOISE * job->step) return 0;
  return job->single ? (float)value : value;
}

static size_t hash(bp_vec point) {
  static const uint64_t ODD = 0x9e3779b97f4a7c15;
  uint64_t words[3], mixed = 0;
  memcpy(words, &point, sizeof words);
  for (int k = 0; k < 3; k++) mixed = (mixed ^ words[k] ^ ((mixed ^ words[k]) >> 32)) * ODD;
  return (size_t)(mixed >> 32);
}

static bool coincide(bp_vec a, bp_vec b) { return a.x == b.x && a.y == b.y && a.z == b.z; }

static bool take_place(settling *job, int node, bp_vec point) {
  point = bp_xyz(rounded(job, point.x), rounded(job, point.y), rounded(job, point.z));
  size_t slot = hash(point) & job->mask;
  for (; job->slots[slot]; slot = (slot + 1) & job->mask)
    if (coincide(job->points[job->slots[slot] - 1], point)) return false;
  if (job->used == job->mask) return false;
  job->used++;
  job->slots[slot] = node + 1;
  job->points[node] = point;
  return true;
}

/* Puts NODE at POINT or, if that is taken, nearby. */
static bool place(settling *job, int node, bp_vec point) {
  if (take_place(job, node, point)) return true;
  for (int reach = 1; reach <= FARTHEST_MOVE; reach++)
    for (int i = 0, side = 2 * reach + 1; i < side * side * side; i++) {
      int x = i % side - reach, y = i / side % side - reach, z = i / side / side - reach;
      if (x * x + y * y + z * z <= reach * reach && take_place(job, node, bp_along(point, job->step, bp_xyz(x, y, z))))
        return true;
    }
  return false;
}

/* The corner that faces the longest side, whose square is given too; BP_NONE if the triangle has an area. */
static inline int flat_apex(const bp_facets *facets, const bp_panel *panel, const bp_triangle *triangle,
                            bp_vec corners[3], double *longest) {
  bp_vec area = bp_panel_corners(facets, panel, triangle, corners);
  double a = bp_distance2(corners[1], corners[2]), b = bp_distance2(corners[2], corners[0]);
  *longest = bp_max(bp_max(a, b), bp_distance2(corners[0], corners[1]));
  if (bp_dot(area, area) > FLATTEST * FLATTEST * *longest * *longest) return BP_NONE;
  return a == *longest ? 0 : 1 + (b != *longest);
}

/* Moves a flat triangle's apex away from its longest side, along the surface. Returns its node, or else BP_NONE. */
static int widen(settling *job, const bp_facets *facets, const bp_panel *panel, const bp_triangle *triangle) {
  bp_vec corners[3];
  double longest = 0;
  int apex = flat_apex(facets, panel, triangle, corners, &longest);
  if (apex == BP_NONE) return BP_NONE;
  const bp_mesh_vertex *vertex = &panel->mesh->vertices.at[bp_panel_vertex(panel, triangle, apex)];
  bp_vec base = bp_unit(bp_sub(corners[(apex + 2) % 3], corners[(apex + 1) % 3]));
  bp_vec away = bp_unit(bp_cross(bp_surface_normal(panel->face->surface, bp_vertex_uv(vertex)), base));
  if (!(bp_norm(away) > 0.5)) away = bp_any_perpendicular(base);
  double distance = (1 + job->pass / 2.0) * (job->step + 2 * FLATTEST * sqrt(longest));
  place(job, vertex->node, bp_along(corners[apex], panel->reversed ? -distance : distance, away));
  return vertex->node;
}

typedef struct {
  const bp_facets *facets;
  const bp_panel *panel;
  bool has_flat;
} panel_search;
typedef BP_LIST(panel_search) panel_searches;

static void search_panel(void *searches, int index) {
  panel_search *search = (panel_search *)searches + index;
  bp_vec corners[3];
  double longest = 0;
  bool found = false;
  BP_EACH(triangle, search->panel->mesh->triangles)
    found |= flat_apex(search->facets, search->panel, triangle, corners, &longest) != BP_NONE;
  search->has_flat = found;
}

static int widen_all(bp_context *context, settling *job, const panel_searches *searches) {
  int moved = BP_NONE;
  bp_parallel(context, searches->count, search_panel, searches->at);
  BP_EACH(search, *searches) {
    if (!search->has_flat) continue;
    BP_EACH(triangle, search->panel->mesh->triangles) {
      int node = widen(job, search->facets, search->panel, triangle);
      if (node != BP_NONE) moved = node;
    }
  }
  return moved;
}

int bp_settle_points(bp_context *context, bp_facets *facets) {
  bp_box box = bp_box_empty();
  for (int i = 0; i < facets->mesh.nodes.count; i++) box = bp_box_add(box, facets->mesh.nodes.at[i]);
  if (!facets->single) box = (bp_box){.high = bp_sub(box.high, box.low)}; /* doubles are fine enough anywhere */
  size_t slots = 1 << 10;
  while (slots < 3 * (size_t)facets->mesh.nodes.count) slots *= 2;
  bp_pool *scratch = bp_pool_new(facets->pool);
  settling job = {
      facets->mesh.nodes.at, facets->single, bp_float_step(box), 0, BP_NEW(scratch, int, slots), slots - 1, 0};
  panel_searches searches = {0};
  BP_EACH(meshed, facets->bodies) BP_EACH_PANEL(panel, meshed) BP_PUSH(scratch, searches, {facets, panel, false});
  int stuck = BP_NONE;
  for (int i = 0; i < facets->mesh.nodes.count && stuck == BP_NONE; i++)
    if (!place(&job, i, facets->mesh.nodes.at[i])) stuck = i;
  if (stuck == BP_NONE)
    while (job.pass < MOST_PASSES && (stuck = widen_all(context, &job, &searches)) != BP_NONE) job.pass++;
  bp_pool_free(&scratch);
  return stuck;
}
