#include "brep/sampled_box.h"

#include "brep/outline.h"

enum { STEPS = 32 }; /* the fewest along a curve, and across a face */

static bp_doubles samples(bp_pool *pool, const bp_basis *basis, double from, double to) {
  int spans = bp_basis_span(basis, to) - bp_basis_span(basis, from) + 1;
  int distinct = spans > basis->degree ? spans / basis->degree : 1; /* at least, however the knots repeat */
  return bp_basis_breaks(pool, basis, from, to, (STEPS + distinct - 1) / distinct);
}

static bp_box add_curve(bp_pool *pool, bp_box box, const bp_curve *curve) {
  bp_doubles parameters = samples(pool, &curve->basis, bp_curve_start(curve), bp_curve_end(curve));
  BP_EACH(t, parameters) box = bp_box_add(box, bp_curve_point(curve, *t));
  return box;
}

static bp_box add_interior(bp_pool *pool, bp_box box, const bp_face *face) {
  const bp_outline *outline = bp_outline_new(pool, face->loops.at, face->loops.count);
  bp_box domain = bp_face_domain(face);
  for (int j = 1; j < STEPS; j++)
    for (int i = 1; i < STEPS; i++) {
      bp_vec uv = bp_uv(bp_mix(domain.low.x, domain.high.x, (double)i / STEPS),
                        bp_mix(domain.low.y, domain.high.y, (double)j / STEPS));
      bp_vec point = bp_surface_point(face->surface, uv);
      if (!bp_box_holds(box, point) && bp_outline_contains(outline, uv)) box = bp_box_add(box, point);
    }
  return box;
}

static bp_box add_face(bp_pool *scratch, bp_box box, const bp_brep *brep, const bp_face *face) {
  bp_box hull = bp_face_box(face);
  if (bp_box_holds(box, hull.low) && bp_box_holds(box, hull.high)) return box;
  bp_pool *pool = bp_pool_new(scratch);
  BP_EACH(loop, face->loops)
    BP_EACH(trim, *loop)
      box = trim->kind == BP_TRIM_POLE ? bp_box_add(box, brep->vertices.at[trim->vertex].point)
                                       : add_curve(pool, box, brep->edges.at[trim->edge].curve);
  if (face->surface->shape.kind != BP_PLANE) box = add_interior(pool, box, face);
  bp_pool_free(&pool);
  return box;
}

bp_box bp_body_sampled_box(bp_pool *scratch, const bp_brep *brep, const bp_body *body) {
  bp_box box = bp_box_empty();
  BP_EACH(vertex, body->vertices) box = bp_box_add(box, brep->vertices.at[*vertex].point);
  BP_EACH(edge, body->edges) box = add_curve(scratch, box, brep->edges.at[*edge].curve);
  BP_EACH(shell, body->shells)
    BP_EACH(use, *shell) box = add_face(scratch, box, brep, &brep->faces.at[use->face]);
  return box;
}
