/* Surfaces of every kind, placed in the model. */
#include "format/iges/read_geometry.h"

/* Radians: a sweep so near a whole turn is one. */
static const double turn_rounding = 1e-4;

static bool is_analytic(int type) {
  return type == IGES_PLANE || (type >= IGES_PLANE_SURFACE && type <= IGES_TORUS && type % 2 == 0);
}

bool bp_iges_is_surface(const bp_iges_entity *entity) {
  int type = entity->type;
  return is_analytic(type) || type == IGES_POWER_SURFACE || type == IGES_RULED || type == IGES_REVOLVED ||
         type == IGES_EXTRUDED || type == IGES_SPLINE_SURFACE || type == IGES_OFFSET_SURFACE;
}

/* IGES runs first along the profile and then round the axis. Turning backwards from the end keeps its normal. */
static bp_given_surface revolved(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_affine *map,
                                 const bp_reach *reach) {
  bp_iges_file *file = reader->file;
  bp_affine same = bp_affine_scaling(1);
  bp_given_surface made = {0};
  const bp_curve *axis = bp_iges_read_curve(reader, entity, 1, &same, &(bp_angle_ranges){0});
  const bp_curve *profile = bp_iges_read_curve(reader, entity, 2, &same, &made.arcs[1]);
  double start = bp_iges_number(file, entity, 3), sweep = bp_iges_number(file, entity, 4) - start;
  if (file->failed) return made;
  bp_vec origin = bp_curve_first(axis), backward = bp_unit(bp_sub(origin, bp_curve_last(axis)));
  if (sweep <= 0) sweep += 2 * BP_PI;
  if (bp_norm(backward) == 0) bp_iges_fail(file, entity, 1, "its axis has no length");
  if (!(start + sweep > start && sweep <= 2 * BP_PI + turn_rounding))
    bp_iges_fail(file, entity, 3, "it turns by %g radians, which is not part of one turn", sweep);
  if (file->failed) return made;
  if (sweep >= 2 * BP_PI - turn_rounding) {
    sweep = 2 * BP_PI;
    start = bp_turn_start(start, reach->uv.low.y, reach->uv.high.y);
  }
  bp_affine turn = bp_affine_rotation(origin, backward, -(start + sweep));
  profile = bp_curve_transform(reader->scratch, profile, &turn);
  made.surface =
      bp_surface_transform(reader->pool, bp_surface_revolve(reader->scratch, profile, origin, backward, 0, sweep), map);
  made.to_uv = (bp_affine){.x = {0, 1, 0}, .y = {-1, 0, 0}, .origin = {start + sweep, 0, 0}};
  BP_PUSH(reader->scratch, made.arcs[0], (bp_angle_range){0, sweep});
  made.angle[0] = true;
  made.angle[1] = bp_iges_follow(file, entity, 2, 0)->type == IGES_ARC;
  return made;
}

static bp_given_surface extruded(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_affine *map) {
  bp_given_surface made = {0};
  const bp_curve *base = bp_iges_read_curve(reader, entity, 1, map, &made.arcs[0]);
  bp_vec end = bp_affine_point(map, bp_iges_vector(reader->file, entity, 2));
  if (reader->file->failed) return made;
  bp_affine shift = bp_affine_scaling(1);
  shift.origin = bp_sub(end, bp_curve_first(base));
  made.surface = bp_surface_ruled(reader->pool, base, bp_curve_transform(reader->scratch, base, &shift));
  made.to_uv = (bp_affine){
      .x = {bp_curve_end(base) - bp_curve_start(base), 0, 0}, .y = {0, 1, 0}, .origin = {bp_curve_start(base), 0, 0}};
  return made;
}

/* The entity gives the normal that it means at the middle of the surface. */
static bp_given_surface offset(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_iges_place *place,
                               const bp_reach *reach) {
  bp_iges_file *file = reader->file;
  const bp_iges_entity *base = bp_iges_follow(file, entity, 5, 0);
  bp_vec side = bp_affine_vector(&place->map, bp_iges_vector(file, entity, 1));
  double distance = bp_iges_number(file, entity, 4) * bp_norm(place->map.x);
  bp_given_surface made = base ? bp_iges_read_surface(reader, base, place, reach) : (bp_given_surface){0};
  if (!made.surface) return made;
  /* A surface without end has its middle where both parameters are 0. */
  bp_box domain = bp_surface_domain(made.surface);
  bp_vec middle = bp_box_centre(domain);
  if (base->type == IGES_CYLINDER || base->type == IGES_CONE)
    middle.x = made.to_uv.origin.x - 2 * BP_PI * floor(made.to_uv.origin.x / (2 * BP_PI));
  if (bp_dot(bp_surface_normal(made.surface, middle), side) < 0) distance = -distance;
  double error;
  made.surface = bp_given_offset(reader->pool, made.surface, distance, &error);
  if (error > 0)
    bp_note(file->context, "%s, line %d: %s: the offset is off by up to %.3g mm, since its base is not smooth",
            file->name, entity->line, bp_iges_describe(file, entity), error);
  return made;
}

static bp_given_surface spline(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_affine *map, bool whole) {
  const bp_surface *own = entity->type == IGES_POWER_SURFACE ? bp_iges_power_surface(reader, entity)
                                                             : bp_iges_spline_surface(reader, entity, whole);
  return (bp_given_surface){.surface = own ? bp_surface_transform(reader->pool, own, map) : NULL,
                            .to_uv = {.x = {1, 0, 0}, .y = {0, 1, 0}}};
}

static double longest_axis(const bp_affine *map) {
  return bp_max(bp_norm(map->x), bp_max(bp_norm(map->y), bp_norm(map->z)));
}

/* By the standard a matrix only turns and mirrors. Writers use it to scale too. */
static bool keeps_proportions(const bp_affine *map) {
  if (!isnormal(bp_affine_determinant(map))) return false;
  bp_affine back = bp_affine_undo(map);
  return longest_axis(map) * longest_axis(&back) <= BP_MOST_STRETCH;
}

static bp_given_surface make_surface(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_iges_place *place,
                                     const bp_reach *reach) {
  if (!keeps_proportions(&place->map)) {
    bp_iges_fail(reader->file, entity, 0,
                 "its transformation flattens it, or stretches one way more than the limit of %d times another",
                 BP_MOST_STRETCH);
    return (bp_given_surface){0};
  }
  if (is_analytic(entity->type)) return bp_iges_analytic(reader, entity, &place->map, reach);
  switch (entity->type) {
  case IGES_RULED:
    return bp_iges_ruled(reader, entity, &place->map);
  case IGES_REVOLVED:
    return revolved(reader, entity, &place->map, reach);
  case IGES_EXTRUDED:
    return extruded(reader, entity, &place->map);
  case IGES_OFFSET_SURFACE:
    return offset(reader, entity, place, reach);
  default:
    return spline(reader, entity, &place->map, reach->whole);
  }
}

bp_given_surface bp_iges_read_surface(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_iges_place *place,
                                      const bp_reach *reach) {
  bp_iges_made *earlier = &reader->made[entity->pointer / 2];
  if (!bp_iges_is_surface(entity))
    bp_iges_fail(reader->file, entity, 0, "it is used as a surface, but is of no kind of surface that can be read");
  if (reader->file->failed) return (bp_given_surface){0};
  bool shared = !reach->whole && (entity->type == IGES_SPLINE_SURFACE || entity->type == IGES_POWER_SURFACE ||
                                  entity->type == IGES_RULED || entity->type == IGES_EXTRUDED);
  if (shared && earlier->place == place->id) return earlier->surface;
  bp_iges_place own = bp_iges_enter(reader, entity, place);
  bp_given_surface made = make_surface(reader, entity, &own, reach);
  if (!made.surface) return made;
  if (bp_basis_fault(&made.surface->u) || bp_basis_fault(&made.surface->v))
    bp_iges_fail(reader->file, entity, 0, "its parameter range is lost in rounding");
  if (bp_iges_admit(reader, entity, made.surface->points, made.surface->u.count * made.surface->v.count) &&
      !bp_surface_is_in_range(made.surface))
    bp_iges_fail(reader->file, entity, 0, "its weights or parameters overflow");
  if (reader->file->failed) return (bp_given_surface){0};
  if (shared) {
    earlier->place = place->id;
    earlier->surface = made;
  }
  return made;
}
