#include "format/exchange/chart.h"

enum { PROFILE_SAMPLES = 7 };
static const double AGREEMENT = 1e-9; /* of the surface's size */

static double allowance(const bp_surface *surface) {
  bp_box box = bp_surface_box(surface);
  return AGREEMENT * bp_box_size(box) + 1e-14 * bp_norm(box.high);
}

static bp_vec in_frame(bp_vec vector, bp_vec x, bp_vec y) { return bp_uv(bp_dot(vector, x), bp_dot(vector, y)); }

bool bp_is_true_plane(const bp_surface *surface) {
  if (surface->shape.kind != BP_PLANE || surface->u.count != 2 || surface->v.count != 2 ||
      bp_surface_is_rational(surface))
    return false;
  bp_vec corners[4];
  for (int i = 0; i < 4; i++) corners[i] = bp_control_point(surface->points[i]);
  return bp_distance(bp_sub(corners[1], corners[0]), bp_sub(corners[3], corners[2])) <= allowance(surface);
}

bp_file_chart bp_plane_chart(const bp_surface *surface, bool flipped, double unit, bp_shape *written) {
  bp_vec centre = bp_box_centre(bp_surface_domain(surface));
  bp_surface_jet jet;
  bp_surface_derive(surface, centre, 1, &jet);
  bp_vec normal = bp_scale(bp_unit(bp_cross(jet.du, jet.dv)), flipped ? -1 : 1);
  *written = (bp_shape){.kind = BP_PLANE, .origin = jet.point, .axis = normal, .reference = bp_unit(jet.du)};
  bp_vec x = bp_scale(written->reference, 1 / unit), y = bp_cross(normal, x);
  bp_affine linear = {in_frame(jet.du, x, y), in_frame(jet.dv, x, y), {0, 0, 1}, {0, 0, 0}};
  linear.origin = bp_scale(bp_affine_vector(&linear, centre), -1);
  return (bp_file_chart){.mirrored = flipped, .linear = linear};
}

/* (Distance from the axis, height along it, distance from the half plane of the profile). */
static bp_vec in_meridian(const bp_shape *shape, bp_vec point) {
  bp_vec arm = bp_sub(point, shape->origin);
  return bp_xyz(bp_dot(arm, shape->reference), bp_dot(arm, shape->axis),
                bp_dot(arm, bp_cross(shape->axis, shape->reference)));
}

static double departure(const bp_shape *shape, bp_vec at) {
  switch (shape->kind) {
  case BP_CYLINDER:
    return at.x - shape->radius;
  case BP_CONE:
    return (at.x - shape->radius) * cos(shape->half_angle) - at.y * sin(shape->half_angle);
  case BP_SPHERE:
    return hypot(at.x, at.y) - shape->radius;
  default:
    return hypot(at.x - shape->radius, at.y) - shape->minor_radius;
  }
}

bp_revolution bp_describe_revolution(bp_pool *pool, const bp_surface *surface) {
  if (surface->shape.kind == BP_FREEFORM || surface->shape.kind == BP_PLANE) return (bp_revolution){0};
  double first_u = bp_basis_start(&surface->u), slack = allowance(surface);
  bp_revolution turned = {surface->shape, bp_surface_iso(pool, surface, BP_ALONG_V, first_u), first_u,
                          bp_basis_end(&surface->u) - first_u};
  bp_shape *shape = &turned.shape;
  bp_vec points[PROFILE_SAMPLES], widest = {0};
  for (int i = 0; i < PROFILE_SAMPLES; i++) {
    double share = (double)i / (PROFILE_SAMPLES - 1), v = bp_curve_at(turned.profile, share),
           u = first_u + turned.angle * (1 - share * share);
    points[i] = bp_curve_point(turned.profile, v);
    bp_vec radial = bp_across(bp_sub(points[i], shape->origin), shape->axis);
    if (bp_norm(radial) > bp_norm(widest)) widest = radial;
    bp_affine turn =
        bp_affine_rotation(shape->origin, shape->axis, bp_arc_angle(first_u, first_u + turned.angle, u) - first_u);
    if (!(bp_distance(bp_affine_point(&turn, points[i]), bp_surface_point(surface, bp_uv(u, v))) <= slack))
      shape->kind = BP_FREEFORM;
  }
  shape->reference = bp_unit(widest);
  for (int i = 0; i < PROFILE_SAMPLES && shape->kind != BP_FREEFORM && shape->kind != BP_REVOLVED; i++) {
    bp_vec at = in_meridian(shape, points[i]);
    if (!(hypot(departure(shape, at), at.z) <= slack) || at.x < -slack) shape->kind = BP_REVOLVED;
  }
  bool ruled = shape->kind == BP_CYLINDER || shape->kind == BP_CONE;
  if (ruled && (turned.profile->basis.count != 2 || bp_curve_is_rational(turned.profile))) shape->kind = BP_REVOLVED;
  return turned;
}

bp_revolution bp_revolution_turned_back(bp_pool *pool, bp_revolution turned) {
  bp_affine turn = bp_affine_rotation(turned.shape.origin, turned.shape.axis, turned.angle);
  turned.profile = bp_curve_transform(pool, turned.profile, &turn);
  turned.shape.reference = bp_affine_vector(&turn, turned.shape.reference);
  turned.shape.axis = bp_scale(turned.shape.axis, -1);
  turned.shape.half_angle = -turned.shape.half_angle;
  return turned;
}

bp_vec bp_profile_centre(const bp_shape *shape) {
  return bp_along(shape->origin, shape->kind == BP_TORUS ? shape->radius : 0, shape->reference);
}

static double angle_near(bp_vec arm, double guess) { return guess + remainder(atan2(arm.y, arm.x) - guess, 2 * BP_PI); }

bp_file_chart bp_turned_chart(bp_pool *pool, const bp_revolution *turned) {
  const bp_shape *shape = &turned->shape;
  bp_file_chart chart = {.linear = bp_affine_scaling(1),
                         .turn = bp_curve_arc(pool, bp_uv(0, 0), bp_uv(1, 0), bp_uv(0, 1), turned->first_u,
                                              turned->first_u + turned->angle)};
  if (shape->kind != BP_SPHERE && shape->kind != BP_TORUS) return chart;
  bp_curve *meridian = bp_curve_copy(pool, turned->profile);
  for (int i = 0; i < meridian->basis.count; i++) {
    bp_vec arm = bp_sub(bp_control_point(meridian->points[i]), bp_profile_centre(shape));
    meridian->points[i] = bp_weighted(in_frame(arm, shape->reference, shape->axis), meridian->points[i].w);
  }
  chart.meridian = meridian;
  double angle = chart.first_angle = angle_near(bp_curve_first(meridian), 0);
  for (int i = 1; i <= PROFILE_SAMPLES; i++)
    angle = angle_near(bp_curve_point_at(meridian, (double)i / PROFILE_SAMPLES), angle);
  chart.sweep = angle - chart.first_angle;
  chart.mirrored = chart.sweep < 0;
  return chart;
}

void bp_chart_bend(const bp_file_chart *chart, bp_vec *uv, bp_vec *slope) {
  if (!chart->turn) return;
  bp_vec jet[2];
  double first_u = bp_curve_start(chart->turn);
  bp_curve_derive(chart->turn, uv->x, 1, jet);
  uv->x = angle_near(jet[0], uv->x) - first_u;
  slope->x *= bp_norm(jet[1]);
  if (!chart->meridian) return;
  double first_v = bp_curve_start(chart->meridian),
         share = (uv->y - first_v) / (bp_curve_end(chart->meridian) - first_v);
  bp_curve_derive(chart->meridian, uv->y, 1, jet);
  uv->y = angle_near(jet[0], chart->first_angle + share * chart->sweep);
  slope->y *= bp_cross(jet[0], jet[1]).z / bp_dot(jet[0], jet[0]);
}

void bp_chart_stretch(bp_file_chart *chart, double a_rate, double a_shift, double b_rate, double b_shift) {
  bp_affine stretch = {{a_rate, 0, 0}, {0, b_rate, 0}, {0, 0, 1}, {a_shift, b_shift, 0}};
  chart->linear = bp_affine_then(&chart->linear, &stretch);
}

bp_file_chart bp_ruled_chart(bp_pool *pool, const bp_revolution *turned, double unit, bp_shape *written) {
  bp_file_chart chart = bp_turned_chart(pool, turned);
  bool narrows = turned->shape.kind == BP_CONE && turned->shape.half_angle < 0;
  *written = narrows ? bp_revolution_turned_back(pool, *turned).shape : turned->shape;
  const bp_curve *profile = turned->profile;
  double first = in_meridian(written, bp_curve_first(profile)).y, last = in_meridian(written, bp_curve_last(profile)).y;
  double rate = (last - first) / (bp_curve_end(profile) - bp_curve_start(profile)) / unit;
  bp_chart_stretch(&chart, narrows ? -1 : 1, narrows ? turned->angle : 0, rate,
                   first / unit - rate * bp_curve_start(profile));
  chart.mirrored = (rate < 0) != narrows;
  return chart;
}

bool bp_is_ruled_shape(const bp_shape *shape) {
  double slope = fabs(shape->half_angle);
  return shape->kind == BP_CYLINDER || (shape->kind == BP_CONE && shape->radius >= 0 && slope > 0 && slope < BP_PI / 2);
}
