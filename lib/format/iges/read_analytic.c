/* Planes (108, 190), cylinders, cones, spheres and tori (192 to 198). */
#include "format/iges/read_geometry.h"

/* The point (116) or direction (123) that parameter INDEX points to. */
static bp_vec pointed_vector(bp_iges_reader *reader, const bp_iges_entity *entity, int index, int type) {
  const bp_iges_entity *target = bp_iges_follow(reader->file, entity, index, type);
  if (!target) return bp_xyz(0, 0, 1);
  bp_affine same = bp_affine_scaling(1), map = bp_iges_map(reader, target, &same);
  bp_vec given = bp_iges_vector(reader->file, target, 1);
  if (type == IGES_POINT) return bp_affine_point(&map, given);
  if (bp_norm(given) == 0) bp_iges_fail(reader->file, target, 1, "the direction has no length");
  return bp_unit(bp_affine_vector(&map, given));
}

static bp_affine read_frame(bp_iges_reader *reader, const bp_iges_entity *entity) {
  const double parallel = 1e-6;
  int type = entity->type;
  bp_vec origin, axis = bp_xyz(0, 0, 1), reference = {0};
  if (type == IGES_PLANE) {
    axis = bp_iges_vector(reader->file, entity, 1);
    if (bp_norm(axis) == 0) bp_iges_fail(reader->file, entity, 1, "the plane has no normal");
    origin = bp_scale(axis, bp_iges_number(reader->file, entity, 4) / bp_dot(axis, axis));
    axis = bp_unit(axis);
  } else {
    origin = pointed_vector(reader, entity, 1, IGES_POINT);
    int reference_index = type == IGES_CONE || type == IGES_TORUS ? 5 : 3 + (type != IGES_PLANE_SURFACE);
    if (type != IGES_SPHERE || entity->form == 1)
      axis = pointed_vector(reader, entity, type == IGES_SPHERE ? 3 : 2, IGES_DIRECTION);
    if (entity->form == 1) reference = bp_across(pointed_vector(reader, entity, reference_index, IGES_DIRECTION), axis);
  }
  reference = bp_norm(reference) > parallel ? bp_unit(reference) : bp_any_perpendicular(axis);
  return (bp_affine){reference, bp_cross(axis, reference), axis, origin};
}

/* In IGES u goes round the tube, and v round the axis, clockwise. */
static bp_given_surface torus(const bp_analytic *job, double radius, double minor_radius) {
  bp_box uv = job->reach->uv;
  double tube = bp_analytic_start(job), start = bp_turn_start(0, -uv.high.y * BP_DEGREE, -uv.low.y * BP_DEGREE);
  bp_given_surface made =
      bp_analytic_turned(job, bp_analytic_meridian(job, radius, minor_radius, tube, tube + 2 * BP_PI), start,
                         (bp_shape){.kind = BP_TORUS, .radius = radius, .minor_radius = minor_radius});
  made.to_uv = (bp_affine){.x = {0, BP_DEGREE, 0}, .y = {-BP_DEGREE, 0, 0}, .origin = {-start, 0, 0}};
  return made;
}

static double read_radius(bp_iges_file *file, const bp_iges_entity *entity, int index) {
  double radius = bp_iges_number(file, entity, index);
  if (radius < 0 || (radius == 0 && entity->type != IGES_CONE))
    bp_iges_fail(file, entity, index, "its radius is %g", radius);
  return radius;
}

static bp_given_surface own_surface(bp_iges_file *file, const bp_iges_entity *entity, bp_analytic *job) {
  int type = entity->type;
  if (type == IGES_PLANE || type == IGES_PLANE_SURFACE) return bp_analytic_plane(job);
  double radius = read_radius(file, entity, type == IGES_SPHERE ? 2 : 3);
  if (type == IGES_SPHERE) return bp_analytic_sphere(job, radius);
  if (type == IGES_TORUS) return torus(job, radius, read_radius(file, entity, 4));
  double degrees = type == IGES_CONE ? bp_iges_number(file, entity, 4) : 0;
  if (fabs(degrees) >= 90) bp_iges_fail(file, entity, 4, "its half angle is %g degrees, not below 90", degrees);
  return bp_analytic_cone(job, radius, degrees * BP_DEGREE);
}

bp_given_surface bp_iges_analytic(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_affine *map,
                                  const bp_reach *reach) {
  bp_analytic job = {
      .pool = reader->scratch, .reach = reach, .frame = read_frame(reader, entity), .angle_unit = BP_DEGREE};
  bp_affine placed = bp_affine_then(&job.frame, map);
  if (!isnormal(bp_affine_determinant(&placed))) bp_iges_fail(reader->file, entity, 0, "its axes have no direction");
  if (reader->file->failed) return (bp_given_surface){0};
  job.to_frame = bp_affine_undo(&placed);
  bp_given_surface made = own_surface(reader->file, entity, &job);
  if (job.fault) bp_iges_fail(reader->file, entity, 0, "%s", job.fault);
  if (reader->file->failed) return (bp_given_surface){0};
  made.surface = bp_surface_transform(reader->pool, made.surface, map);
  return made;
}
