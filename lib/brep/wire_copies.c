#include "brep/wire_copies.h"

#include "base/box_tree.h"
#include "spline/project.h"

enum { PROBES = 5 };

typedef struct {
  bp_pool *pool;
  const bp_brep *brep;
  const bp_box_tree *tree;
  double tolerance;
  bp_ints near;
  int last; /* the edge that held the point before, and most likely holds the next */
} search;

static double reach_of(const search *work, int edge) { return work->tolerance + 2 * work->brep->edges.at[edge].gap; }

static const bp_box_tree *solid_edges(const search *work) {
  const bp_brep *brep = work->brep;
  bp_box *boxes = BP_NEW(work->pool, bp_box, brep->edges.count);
  for (int edge = 0; edge < brep->edges.count; edge++) boxes[edge] = bp_box_empty();
  BP_EACH(body, brep->bodies) {
    if (body->kind != BP_SOLID) continue;
    bp_shell faces = bp_body_faces(work->pool, body);
    BP_EACH(use, faces)
      BP_EACH(loop, brep->faces.at[use->face].loops)
        BP_EACH(trim, *loop)
          if (trim->edge != BP_NONE)
            boxes[trim->edge] = bp_box_grow(bp_curve_box(brep->edges.at[trim->edge].curve), reach_of(work, trim->edge));
  }
  return bp_box_tree_new(work->pool, boxes, brep->edges.count);
}

static bool edge_holds(const search *work, int edge, bp_vec point) {
  const bp_curve *curve = work->brep->edges.at[edge].curve;
  return bp_distance(bp_curve_point(curve, bp_curve_project(curve, point)), point) <= reach_of(work, edge);
}

static bool is_on_edge(search *work, bp_vec point) {
  bp_box_tree_find(work->pool, work->tree, bp_box_at(point), &work->near);
  if (bp_ints_find(&work->near, work->last) >= 0 && edge_holds(work, work->last, point)) return true;
  BP_EACH(edge, work->near) {
    if (*edge == work->last || !edge_holds(work, *edge, point)) continue;
    work->last = *edge;
    return true;
  }
  return false;
}

static bool runs_on_edges(search *work, const bp_curve *curve) {
  for (int i = 0; i < PROBES; i++)
    if (!is_on_edge(work, bp_curve_point_at(curve, (double)i / (PROBES - 1)))) return false;
  return true;
}

static int thin_wire(search *work, bp_body *wire) {
  bp_ints edges = wire->edges, vertices = wire->vertices;
  wire->edges.count = wire->vertices.count = 0;
  BP_EACH(edge, edges)
    if (!runs_on_edges(work, work->brep->edges.at[*edge].curve)) wire->edges.at[wire->edges.count++] = *edge;
  BP_EACH(vertex, vertices)
    if (!is_on_edge(work, work->brep->vertices.at[*vertex].point)) wire->vertices.at[wire->vertices.count++] = *vertex;
  return edges.count + vertices.count - wire->edges.count - wire->vertices.count;
}

int bp_drop_wire_copies(bp_pool *scratch, bp_brep *brep, double tolerance) {
  search work = {.pool = scratch, .brep = brep, .tolerance = tolerance, .last = BP_NONE};
  int dropped = 0, kept = 0;
  BP_EACH(body, brep->bodies) {
    if (body->kind != BP_WIRE) continue;
    if (!work.tree) work.tree = solid_edges(&work);
    dropped += thin_wire(&work, body);
  }
  if (dropped == 0) return 0;
  BP_EACH(body, brep->bodies)
    if (body->kind != BP_WIRE || body->edges.count + body->vertices.count > 0) brep->bodies.at[kept++] = *body;
  brep->bodies.count = kept;
  bp_brep_compact(brep);
  return dropped;
}
