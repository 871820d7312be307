/* Making and evaluating surfaces. */
#include "spline/surface.h"

#include "spline/kernel.h"

bp_surface *bp_surface_new(bp_pool *pool, int u_degree, int u_count, int v_degree, int v_count) {
  bp_surface *surface = BP_NEW(pool, bp_surface, 1);
  surface->u = bp_basis_new(pool, u_degree, u_count);
  surface->v = bp_basis_new(pool, v_degree, v_count);
  surface->points = BP_NEW(pool, bp_control, (size_t)u_count * v_count);
  return surface;
}

bp_surface *bp_surface_plane(bp_pool *pool, bp_vec origin, bp_vec x, bp_vec y, bp_box domain) {
  bp_surface *plane = bp_surface_new(pool, 1, 2, 1, 2);
  for (int i = 0; i < 4; i++) {
    plane->u.knots[i] = i < 2 ? domain.low.x : domain.high.x;
    plane->v.knots[i] = i < 2 ? domain.low.y : domain.high.y;
  }
  for (int i = 0; i < 4; i++)
    plane->points[i] =
        bp_weighted(bp_along(bp_along(origin, plane->u.knots[1 + i % 2], x), plane->v.knots[1 + i / 2], y), 1);
  plane->shape =
      (bp_shape){.kind = BP_PLANE, .origin = origin, .axis = bp_unit(bp_cross(x, y)), .reference = bp_unit(x)};
  return plane;
}

static bp_surface *surface_on(bp_pool *pool, const bp_basis *u, const bp_basis *v) {
  bp_surface surface = {.u = bp_basis_copy(pool, u),
                        .v = bp_basis_copy(pool, v),
                        .points = BP_NEW(pool, bp_control, (size_t)u->count * v->count)};
  return BP_CLONE(pool, &surface, 1);
}

bp_surface *bp_surface_revolve(bp_pool *pool, const bp_curve *profile, bp_vec origin, bp_vec unit_axis, double start,
                               double end) {
  const bp_curve *turn = bp_curve_arc(pool, bp_xyz(0, 0, 0), bp_xyz(1, 0, 0), bp_xyz(0, 1, 0), start, end);
  bp_surface *surface = surface_on(pool, &turn->basis, &profile->basis);
  bp_vec widest = {0};
  for (int j = 0; j < surface->v.count; j++) {
    bp_vec point = bp_control_point(profile->points[j]), radial = bp_across(bp_sub(point, origin), unit_axis);
    if (bp_norm(radial) > bp_norm(widest)) widest = radial;
    bp_affine circle = {radial, bp_cross(unit_axis, radial), unit_axis, bp_sub(point, radial)};
    for (int i = 0; i < surface->u.count; i++)
      surface->points[j * surface->u.count + i] = bp_weighted(
          bp_affine_point(&circle, bp_control_point(turn->points[i])), turn->points[i].w * profile->points[j].w);
  }
  bp_vec reference = bp_norm(widest) > 0 ? bp_unit(widest) : bp_any_perpendicular(unit_axis);
  surface->shape = (bp_shape){.kind = BP_REVOLVED, .origin = origin, .axis = unit_axis, .reference = reference};
  return surface;
}

bp_surface *bp_surface_from_rows(bp_pool *pool, const bp_curve *const *rows, bp_basis v) {
  const bp_curve **matched = bp_clone(pool, rows, v.count, sizeof(const bp_curve *));
  bp_curves_match(pool, matched, v.count);
  bp_surface *surface = surface_on(pool, &matched[0]->basis, &v);
  for (int j = 0; j < v.count; j++)
    for (int i = 0; i < surface->u.count; i++) surface->points[j * surface->u.count + i] = matched[j]->points[i];
  return surface;
}

bp_surface *bp_surface_ruled(bp_pool *pool, const bp_curve *a, const bp_curve *b) {
  return bp_surface_from_rows(pool, (const bp_curve *[]){a, b}, bp_basis_new(pool, 1, 2));
}

bp_vec bp_surface_point(const bp_surface *surface, bp_vec uv) {
  bp_control sums[3][3];
  bp_best_kernel->surface(surface, uv, 0, sums);
  return bp_scale(bp_control_part(sums[0][0]), 1 / sums[0][0].w);
}

/* The quotient rule: a homogeneous derivative less the terms of lower order, over the weight. */
static inline bp_vec unweighted(bp_control derivative, bp_vec point, bp_vec cross_terms, double inverse) {
  return bp_scale(bp_sub(bp_along(bp_control_part(derivative), -derivative.w, point), cross_terms), inverse);
}

void bp_surface_derive(const bp_surface *surface, bp_vec uv, int order, bp_surface_jet *jet) {
  if (order < 1) {
    jet->point = bp_surface_point(surface, uv);
    return;
  }
  bp_control sums[3][3];
  bp_best_kernel->surface(surface, uv, order, sums);
  double inverse = 1 / sums[0][0].w, wu = sums[1][0].w, wv = sums[0][1].w;
  jet->point = bp_scale(bp_control_part(sums[0][0]), inverse);
  jet->du = unweighted(sums[1][0], jet->point, (bp_vec){0}, inverse);
  jet->dv = unweighted(sums[0][1], jet->point, (bp_vec){0}, inverse);
  if (order == 1) return;
  jet->duu = unweighted(sums[2][0], jet->point, bp_scale(jet->du, 2 * wu), inverse);
  jet->duv = unweighted(sums[1][1], jet->point, bp_along(bp_scale(jet->du, wv), wu, jet->dv), inverse);
  jet->dvv = unweighted(sums[0][2], jet->point, bp_scale(jet->dv, 2 * wv), inverse);
}

bool bp_jet_is_singular(const bp_surface *surface, const bp_surface_jet *jet) {
  bp_box domain = bp_surface_domain(surface);
  bp_vec du = bp_scale(jet->du, domain.high.x - domain.low.x), dv = bp_scale(jet->dv, domain.high.y - domain.low.y);
  return !(bp_norm(bp_cross(du, dv)) > 1e-8 * (bp_dot(du, du) + bp_dot(dv, dv)));
}

bp_vec bp_surface_normal(const bp_surface *surface, bp_vec uv) {
  bp_surface_jet jet;
  bp_surface_derive(surface, uv, 1, &jet);
  double inward = 1e-6;
  for (int attempt = 0; attempt < 4 && bp_jet_is_singular(surface, &jet); attempt++) {
    bp_surface_derive(surface, bp_lerp(uv, bp_box_centre(bp_surface_domain(surface)), inward), 1, &jet);
    inward *= 10;
  }
  return bp_unit(bp_cross(jet.du, jet.dv));
}

bp_vec bp_jet_pull(const bp_surface_jet *jet, bp_vec step) {
  bp_vec normal = bp_cross(jet->du, jet->dv);
  double uu = bp_dot(jet->du, jet->du), vv = bp_dot(jet->dv, jet->dv), area2 = bp_dot(normal, normal);
  if (area2 > 1e-20 * uu * vv)
    return bp_uv(bp_dot(bp_cross(step, jet->dv), normal) / area2, bp_dot(bp_cross(jet->du, step), normal) / area2);
  if (uu > vv) return bp_uv(bp_dot(step, jet->du) / uu, 0);
  return bp_uv(0, vv > 0 ? bp_dot(step, jet->dv) / vv : 0);
}

bp_box bp_surface_box(const bp_surface *surface) {
  return bp_controls_box(surface->points, surface->u.count * surface->v.count);
}

bool bp_surface_is_rational(const bp_surface *surface) {
  return bp_controls_are_rational(surface->points, surface->u.count * surface->v.count);
}
