/* Geometry made from absurd numbers can overflow, or lose its knots in rounding. No later step is to see it. */
#include "format/import/import.h"

/* A share of the domain. */
static const double KNOT_ROUNDING = 1e-13;

static bool is_in_range(bp_vec point) { return bp_norm(point) <= BP_LARGEST_NUMBER; }

static bool is_sound_basis(const bp_basis *basis) {
  return !bp_basis_fault(basis) && is_in_range(bp_uv(bp_basis_start(basis), bp_basis_end(basis)));
}

static bool are_sound_controls(const bp_control *points, int count) {
  bool sound = true;
  for (const bp_control *c = points; c < points + count; c++) {
    double reach = fabs(c->x) + fabs(c->y) + fabs(c->z) + 1;
    sound &= reach + c->w <= BP_LARGEST_NUMBER && reach <= BP_LARGEST_NUMBER * c->w;
  }
  return sound;
}

bool bp_curve_is_in_range(const bp_curve *curve) {
  return is_sound_basis(&curve->basis) && are_sound_controls(curve->points, curve->basis.count);
}

static bool is_sound_shape(const bp_shape *shape) {
  const double slack = 1e-7;
  bp_vec errors = {bp_norm(shape->axis) - 1, bp_norm(shape->reference) - 1, bp_dot(shape->axis, shape->reference)};
  return shape->kind == BP_FREEFORM || (bp_norm(errors) <= slack && is_in_range(shape->origin) &&
                                        is_in_range(bp_uv(shape->radius, shape->minor_radius)));
}

bool bp_surface_is_in_range(const bp_surface *surface) {
  return is_sound_basis(&surface->u) && is_sound_basis(&surface->v) && is_sound_shape(&surface->shape) &&
         are_sound_controls(surface->points, surface->u.count * surface->v.count);
}

static bool is_sound_face(const bp_face *face) {
  BP_EACH(loop, face->loops)
    BP_EACH(trim, *loop)
      if (!bp_curve_is_in_range(trim->uv)) return false;
  return bp_surface_is_in_range(face->surface);
}

static bp_status refuse(const bp_import *job, const char *what, bp_vec near) {
  return BP_FAIL(job->context, BP_BAD_INPUT,
                 "%s: the %s near " BP_POINT_FORMAT
                 " overflows or is lost in rounding; check the sizes, weights and parameter ranges there",
                 job->file_name, what, BP_XYZ(near));
}

bp_status bp_import_check_range(const bp_import *job, const bp_brep *brep) {
  BP_EACH(face, brep->faces)
    if (!is_sound_face(face)) return refuse(job, "face", bp_control_point(face->surface->points[0]));
  BP_EACH(edge, brep->edges)
    if (!bp_curve_is_in_range(edge->curve)) return refuse(job, "edge", bp_control_point(edge->curve->points[0]));
  return bp_import_check_gaps(job, brep);
}

bp_status bp_import_check_gaps(const bp_import *job, const bp_brep *brep) {
  BP_EACH(vertex, brep->vertices)
    if (!is_in_range(vertex->point) || !(vertex->gap <= BP_LARGEST_NUMBER)) return refuse(job, "vertex", vertex->point);
  BP_EACH(edge, brep->edges)
    if (!(edge->gap <= BP_LARGEST_NUMBER)) return refuse(job, "edge", brep->vertices.at[edge->start].point);
  return BP_OK;
}

const bp_curve *bp_given_join(bp_pool *pool, const bp_curve *const *parts, int count) {
  double degree = 1, points = 0;
  for (int i = 0; i < count; i++) degree = bp_max(degree, parts[i]->basis.degree);
  /* Each degree that a part is raised by adds up to a point for each that it has. */
  for (int i = 0; i < count; i++) points += parts[i]->basis.count * (1 + degree - parts[i]->basis.degree);
  return count > 1 && points > BP_MOST_CURVE_POINTS ? NULL : bp_curve_join(pool, parts, count);
}

int bp_settle_knots(bp_basis *basis) {
  double *knots = basis->knots, width = bp_basis_end(basis) - bp_basis_start(basis);
  for (int i = 1; i < bp_knot_count(basis); i++) {
    if (fabs(knots[i] - knots[i - 1]) <= KNOT_ROUNDING * width) knots[i] = knots[i - 1];
    if (knots[i] < knots[i - 1]) return i;
  }
  return 0;
}

bool bp_basis_has_width(const bp_basis *basis) {
  return bp_basis_end(basis) - bp_basis_start(basis) > KNOT_ROUNDING * (1 + fabs(bp_basis_start(basis)));
}
