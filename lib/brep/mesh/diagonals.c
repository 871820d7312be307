#include "brep/mesh/diagonals.h"

#include <stdlib.h>

/* A piece of an edge, whose face is BP_NONE, or a side of a triangle. Each pair ascends by node. */
typedef struct {
  int nodes[2], face, vertices[2];
} line;
typedef BP_LIST(line) lines;

static int compare_pairs(const int *a, const int *b) { return a[0] != b[0] ? a[0] - b[0] : a[1] - b[1]; }

static int compare_lines(const void *first, const void *second) {
  const line *a = first, *b = second;
  int order = compare_pairs(a->nodes, b->nodes);
  if (!order) order = a->face - b->face;
  return order ? order : compare_pairs(a->vertices, b->vertices);
}

static void add_line(bp_pool *pool, lines *all, line it) {
  if (it.nodes[0] > it.nodes[1]) it = (line){{it.nodes[1], it.nodes[0]}, it.face, {it.vertices[1], it.vertices[0]}};
  BP_PUSH(pool, *all, it);
}

/* A triangle that has one node twice is at a pole, and will be dropped. */
static void add_sides(bp_pool *pool, lines *all, const bp_mesh *mesh, int face, const bp_triangle *triangle) {
  int nodes[4];
  for (int k = 0; k < 4; k++) nodes[k] = bp_corner(&mesh->faces[face], triangle, k)->node;
  for (int k = 0; k < 3; k++)
    if (nodes[k] != BP_NONE && nodes[k] == nodes[k + 1]) return;
  for (int k = 0; k < 3; k++)
    if (nodes[k] != BP_NONE && nodes[k + 1] != BP_NONE)
      add_line(pool, all,
               (line){{nodes[k], nodes[k + 1]}, face, {triangle->corners[k], triangle->corners[(k + 1) % 3]}});
}

/* Few lines start at any one node, so dealing them out by node leaves little to sort. */
static lines sorted(bp_pool *pool, lines all, int nodes) {
  int *ends = BP_NEW(pool, int, nodes + 1);
  BP_EACH(it, all) ends[it->nodes[0] + 1]++;
  for (int i = 0; i < nodes; i++) ends[i + 1] += ends[i];
  lines dealt = {BP_RAW(pool, line, all.count), all.count, all.count};
  BP_EACH(it, all) dealt.at[ends[it->nodes[0]]++] = *it;
  for (int i = 0, first = 0; i < nodes; first = ends[i++])
    qsort(dealt.at + first, (size_t)(ends[i] - first), sizeof *dealt.at, compare_lines);
  return dealt;
}

static lines sorted_lines(bp_pool *pool, const bp_brep *brep, const bp_mesh *mesh) {
  lines all = {0};
  for (int i = 0; i < brep->edges.count; i++)
    for (int k = 1; k < mesh->edges[i].count; k++)
      add_line(pool, &all, (line){{mesh->edges[i].at[k - 1], mesh->edges[i].at[k]}, BP_NONE, {i, i}});
  for (int i = 0; i < brep->faces.count; i++)
    BP_EACH(triangle, mesh->faces[i].triangles) add_sides(pool, &all, mesh, i, triangle);
  return sorted(pool, all, mesh->nodes.count);
}

void bp_halve_diagonal(bp_pool *pool, const bp_brep *brep, bp_mesh *mesh, const bp_diagonal *diagonal) {
  bp_face_mesh *face = &mesh->faces[diagonal->face];
  int a = diagonal->vertices[0], b = diagonal->vertices[1], middle = face->vertices.count;
  bp_vec uv = bp_lerp(bp_vertex_uv(&face->vertices.at[a]), bp_vertex_uv(&face->vertices.at[b]), 0.5);
  face->doubtful = true;
  BP_PUSH(pool, face->vertices, (bp_mesh_vertex){uv.x, uv.y, mesh->nodes.count});
  BP_PUSH(pool, mesh->nodes, bp_surface_point(brep->faces.at[diagonal->face].surface, uv));
  for (int i = 0, count = face->triangles.count; i < count; i++)
    for (int k = 0; k < 3; k++) {
      bp_triangle other = face->triangles.at[i];
      int from = other.corners[k], to = other.corners[(k + 1) % 3];
      if (!(from == a && to == b) && !(from == b && to == a)) continue;
      face->triangles.at[i].corners[k] = other.corners[(k + 1) % 3] = middle;
      BP_PUSH(pool, face->triangles, other);
    }
}

bp_diagonals bp_spare_diagonals(bp_pool *pool, const bp_brep *brep, const bp_mesh *mesh) {
  bp_diagonals spare = {0};
  bp_pool *scratch = bp_pool_new(pool);
  lines all = sorted_lines(scratch, brep, mesh);
  /* A diagonal is listed by both its triangles, and is one too many if another line comes before it. */
  for (int i = 1; i + 1 < all.count; i++)
    if (compare_lines(&all.at[i], &all.at[i + 1]) == 0 && compare_pairs(all.at[i - 1].nodes, all.at[i].nodes) == 0)
      BP_PUSH(pool, spare, {all.at[i].face, {all.at[i].vertices[0], all.at[i].vertices[1]}});
  bp_pool_free(&scratch);
  return spare;
}
