#include "brep/mesh/uncross.h"

#include "base/box_tree.h"

/* Refining often makes more crossings before it makes fewer. */
enum { PASSING_GROWTH = 500, FEW_CROSSINGS = 100 };
/* As a part of the chord: a side that sags less than this is not the cause. */
static const double LEAST_SAG = 1e-4;
/* A side is halved if it strays by this part of what the worst of the two triangles' sides does. */
static const double SHARE_OF_WORST = 0.5;

bp_face_pairings bp_pair_faces(bp_pool *pool, const bp_brep *brep, const bp_ints *bodies, const bp_filling *faces) {
  bp_face_pairings pairs = {0};
  bp_ints near = {0};
  BP_EACH(body, *bodies) {
    if (brep->bodies.at[*body].kind != BP_SOLID) continue;
    bp_shell uses = bp_body_faces(pool, &brep->bodies.at[*body]);
    bp_box *boxes = BP_NEW(pool, bp_box, uses.count);
    for (int i = 0; i < uses.count; i++)
      boxes[i] = bp_box_grow(bp_triangle_tree_box(faces[uses.at[i].face].tree), faces[uses.at[i].face].chord);
    const bp_box_tree *tree = bp_box_tree_new(pool, boxes, uses.count);
    for (int i = 0; i < uses.count; i++) {
      bp_box_tree_find(pool, tree, boxes[i], &near);
      BP_EACH(other, near)
        if (*other >= i) BP_PUSH(pool, pairs, (bp_face_pairing){{uses.at[i], uses.at[*other]}, .body = *body});
    }
  }
  return pairs;
}

typedef struct {
  bp_pool *pool;
  bp_face_pairing *pairs;
  const bp_filling *faces;
} searching;

static void search_pair(void *data, int index) {
  const searching *job = data;
  bp_face_pairing *pair = &job->pairs[index];
  const bp_filling *a = &job->faces[pair->uses[0].face], *b = &job->faces[pair->uses[1].face];
  if (a->fresh || b->fresh)
    pair->found = bp_cross_triangles(job->pool, a->tree, b->tree, pair->uses[0].reversed != pair->uses[1].reversed);
}

void bp_search_pairings(bp_context *context, bp_pool *pool, bp_face_pairings *pairs, bp_filling *faces,
                        int face_count) {
  bp_parallel(context, pairs->count, search_pair, &(searching){pool, pairs->at, faces});
  for (int i = 0; i < face_count; i++) faces[i].fresh = false;
}

typedef struct {
  bp_pool *pool;
  const bp_mesh *mesh;
  bp_filling *faces;
} planting;

/* The face's domain, made square, stands in for its chart. */
static void plant_tree(void *data, int index) {
  const planting *job = data;
  const bp_face_mesh *face = &job->mesh->faces[index];
  if (!job->faces[index].fresh) return;
  bp_vec *points = BP_RAW(job->pool, bp_vec, face->vertices.count);
  bp_pool *scratch = bp_pool_new(job->pool);
  bp_vec *places = BP_NEW(scratch, bp_vec, face->vertices.count);
  bp_box domain = bp_box_empty();
  BP_EACH(vertex, face->vertices) domain = bp_box_add(domain, bp_vertex_uv(vertex));
  bp_vec size = bp_sub(domain.high, domain.low);
  for (int i = 0; i < face->vertices.count; i++) {
    const bp_mesh_vertex *vertex = &face->vertices.at[i];
    points[i] = job->mesh->nodes.at[vertex->node];
    if (size.x > 0 && size.y > 0)
      places[i] = bp_uv((vertex->u - domain.low.x) / size.x, (vertex->v - domain.low.y) / size.y);
  }
  job->faces[index].tree = bp_triangle_tree_new(job->pool, face, points, places,
                                                job->mesh->nodes.count ? job->mesh->nodes.at[0] : bp_xyz(0, 0, 0));
  bp_pool_free(&scratch);
}

bp_face_pairings bp_find_crossings(bp_context *context, bp_pool *pool, const bp_brep *brep, const bp_ints *bodies,
                                   const bp_mesh *mesh) {
  bp_filling *faces = BP_NEW(pool, bp_filling, brep->faces.count);
  BP_EACH(body, *bodies)
    BP_EACH(shell, brep->bodies.at[*body].shells)
      BP_EACH(use, *shell) faces[use->face].fresh |= brep->bodies.at[*body].kind == BP_SOLID;
  bp_parallel(context, brep->faces.count, plant_tree, &(planting){pool, mesh, faces});
  bp_face_pairings pairs = bp_pair_faces(pool, brep, bodies, faces);
  bp_search_pairings(context, pool, &pairs, faces, brep->faces.count);
  return pairs;
}

typedef struct {
  bp_filling *face;
  int from, to; /* vertices */
  double sag;
} side;

/* Measured on the surface alone, for halving does nothing about a gap between it and an edge. */
static side side_of(bp_filling *face, int triangle, int corner) {
  const int *corners = face->mesh->triangles.at[triangle].corners;
  side it = {face, corners[corner], corners[(corner + 1) % 3], 0};
  bp_vec from = bp_vertex_uv(&face->mesh->vertices.at[it.from]), to = bp_vertex_uv(&face->mesh->vertices.at[it.to]);
  bp_vec a = bp_surface_point(face->surface, from), b = bp_surface_point(face->surface, to);
  bp_vec middle = bp_surface_point(face->surface, bp_lerp(from, to, 0.5));
  it.sag = bp_distance(middle, bp_lerp(a, b, bp_segment_nearest(a, b, middle)));
  return it;
}

static bool is_on_border(const bp_filling *face, int vertex) { return vertex < face->border.count; }

static void halve(bp_pool *pool, const side *it) {
  bp_filling *face = it->face;
  if (is_on_border(face, it->from) && face->border.at[it->from].next == it->to)
    BP_PUSH(pool, face->to_halve, it->from);
  else
    BP_PUSH(pool, face->seeds, bp_lerp(face->places.at[it->from], face->places.at[it->to], 0.5));
  face->done = false;
}

/* The end on the border, if the side has just one and runs more along the border than away from it. */
static int grazing_end(const side *it) {
  const bp_filling *face = it->face;
  if (is_on_border(face, it->from) == is_on_border(face, it->to)) return BP_NONE;
  int end = is_on_border(face, it->from) ? it->from : it->to;
  const bp_vec *points = face->points.at;
  bp_vec along = bp_unit(bp_sub(points[face->border.at[end].next], points[face->border.at[end].previous]));
  return fabs(bp_dot(along, bp_unit(bp_sub(points[it->to], points[it->from])))) > sqrt(0.5) ? end : BP_NONE;
}

/* Where two faces meet in a cusp, as a fillet and the root do, a node nearer to their edge is nearer to the other face
   by as much as the sag shrinks. So there the triangle is shortened along the edge, and keeps its width. */
static void plan_halving(bp_pool *pool, const side triangle[3], int index) {
  bp_filling *face = triangle->face;
  int end = grazing_end(&triangle[index]);
  if (end == BP_NONE) {
    halve(pool, &triangle[index]);
    return;
  }
  bp_vec spoke = bp_sub(face->points.at[triangle[index].from + triangle[index].to - end], face->points.at[end]);
  bool onward = bp_dot(spoke, bp_sub(face->points.at[face->border.at[end].next], face->points.at[end])) > 0;
  BP_PUSH(pool, face->to_halve, onward ? end : face->border.at[end].previous);
  for (int k = 0; k < 3; k++)
    if (is_on_border(face, triangle[k].from) == is_on_border(face, triangle[k].to)) halve(pool, &triangle[k]);
}

void bp_plan_uncrossing(bp_pool *pool, bp_face_pairing *pair, bp_filling *faces) {
  if (!pair->found.count || pair->hopeless) return;
  if (!pair->rounds++) pair->first_count = pair->found.count;
  if (pair->found.count > 2 * pair->first_count + PASSING_GROWTH) return;
  double least = LEAST_SAG * bp_min(faces[pair->uses[0].face].chord, faces[pair->uses[1].face].chord);
  BP_EACH(crossing, pair->found) {
    side sides[6];
    double worst = 0;
    for (int i = 0; i < 6; i++) {
      sides[i] = side_of(&faces[pair->uses[i / 3].face], crossing->triangles[i / 3], i % 3);
      worst = bp_max(worst, sides[i].sag);
    }
    for (int i = 0; i < 6 && worst > least; i++)
      if (sides[i].sag >= SHARE_OF_WORST * worst) plan_halving(pool, &sides[i - i % 3], i % 3);
  }
}

static void swell_face(bp_pool *pool, const bp_face_pairing *pair, int which, bp_filling *face, double share) {
  bp_ints nodes = {0};
  BP_EACH(crossing, pair->found)
    for (int k = 0; k < 3; k++) {
      int vertex = face->mesh->triangles.at[crossing->triangles[which]].corners[k];
      if (!is_on_border(face, vertex)) bp_ints_add_once(pool, &nodes, vertex);
    }
  BP_EACH(vertex, nodes) {
    bp_vec normal = bp_surface_normal(face->surface, bp_vertex_uv(&face->mesh->vertices.at[*vertex]));
    bp_vec *point = &face->points.at[*vertex];
    *point = bp_along(*point, (pair->uses[which].reversed ? -share : share) * face->chord, normal);
  }
  if (!nodes.count) return;
  face->tree = bp_triangle_tree_new(face->pool, face->mesh, face->points.at, face->places.at, face->origin);
  face->fresh = true;
}

bool bp_swell_crossings(bp_pool *pool, const bp_face_pairings *pairs, bp_filling *faces, double share) {
  bool moved = false;
  BP_EACH(pair, *pairs)
    for (int which = 0; which < 2 && pair->found.count <= FEW_CROSSINGS; which++) {
      bp_filling *face = &faces[pair->uses[which].face];
      swell_face(pool, pair, which, face, share);
      moved |= face->fresh;
    }
  return moved;
}
