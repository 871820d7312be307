#include "support/breps.h"

enum { SIDES = 4 };

static bool same_curve(const bp_curve *a, const bp_curve *b, double tolerance) {
  /* Opposite borders share their knots. Samples, unlike control points, also see through differing weights. */
  int steps = 3 * a->basis.count;
  for (int i = 0; i <= steps; i++) {
    double t = bp_curve_at(a, (double)i / steps);
    if (bp_distance(bp_curve_point(a, t), bp_curve_point(b, t)) > tolerance) return false;
  }
  return true;
}

static int find_vertex(const bp_brep *brep, const int *vertices, int count, bp_vec point, double tolerance) {
  for (int i = 0; i < count; i++)
    if (bp_distance(point, brep->vertices.at[vertices[i]].point) <= tolerance) return vertices[i];
  return BP_NONE;
}

int bp_add_whole_face(bp_brep *brep, const bp_surface *surface, double tolerance) {
  /* Side i leads from corner i to the next. The curves of sides 2 and 3 run against the loop. */
  bp_box domain = bp_surface_domain(surface);
  bp_vec corners[SIDES] = {domain.low, bp_uv(domain.high.x, domain.low.y), domain.high,
                           bp_uv(domain.low.x, domain.high.y)};
  const bp_curve *borders[SIDES];
  bool collapsed[SIDES];
  int vertices[SIDES], edges[SIDES];
  for (int i = 0; i < SIDES; i++) {
    borders[i] =
        bp_surface_iso(brep->pool, surface, i % 2 ? BP_ALONG_V : BP_ALONG_U, i % 2 ? corners[i].x : corners[i].y);
    collapsed[i] = bp_box_size(bp_curve_box(borders[i])) <= tolerance;
    bp_vec point = i < 2 ? bp_curve_first(borders[i]) : bp_curve_last(borders[i]);
    vertices[i] = find_vertex(brep, vertices, i, point, tolerance);
    if (i > 0 && collapsed[i - 1]) vertices[i] = vertices[i - 1];
    if (i == SIDES - 1 && collapsed[i]) vertices[i] = vertices[0];
    if (vertices[i] == BP_NONE) vertices[i] = bp_add_vertex(brep, point);
  }
  bp_loop loop = {0};
  for (int i = 0; i < SIDES; i++) {
    int next = (i + 1) % SIDES, from = vertices[i < 2 ? i : next], to = vertices[i < 2 ? next : i];
    const bp_curve *uv = bp_curve_with_domain(brep->pool, bp_curve_line(brep->pool, corners[i], corners[next]),
                                              bp_curve_start(borders[i]), bp_curve_end(borders[i]));
    if (collapsed[i] && from == to) {
      edges[i] = BP_NONE;
      BP_PUSH(brep->pool, loop, bp_pole_trim(uv, from));
      continue;
    }
    bool seam = i >= 2 && edges[i - 2] != BP_NONE && brep->edges.at[edges[i - 2]].start == from &&
                brep->edges.at[edges[i - 2]].end == to && same_curve(borders[i - 2], borders[i], tolerance);
    edges[i] = seam ? edges[i - 2] : bp_add_edge(brep, borders[i], from, to);
    BP_PUSH(brep->pool, loop, bp_edge_trim(uv, edges[i], i >= 2));
  }
  bp_face face = {.surface = surface};
  BP_PUSH(brep->pool, face.loops, loop);
  bp_face_mark_seams(&face);
  return bp_add_face(brep, face);
}

void bp_brep_transform(bp_brep *brep, const bp_affine *map) {
  double stretch = bp_max(bp_norm(map->x), bp_max(bp_norm(map->y), bp_norm(map->z)));
  BP_EACH(vertex, brep->vertices) *vertex = (bp_vertex){bp_affine_point(map, vertex->point), vertex->gap * stretch};
  BP_EACH(edge, brep->edges) {
    edge->curve = bp_curve_transform(brep->pool, edge->curve, map);
    edge->gap *= stretch;
  }
  BP_EACH(face, brep->faces) face->surface = bp_surface_transform(brep->pool, face->surface, map);
  /* A mirror turns every natural normal over. */
  if (bp_affine_determinant(map) > 0) return;
  BP_EACH(body, brep->bodies)
    BP_EACH(shell, body->shells)
      BP_EACH(use, *shell) use->reversed = !use->reversed;
}
