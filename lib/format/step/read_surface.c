/* Surfaces of every kind. */
#include "format/step/read_geometry.h"

/* A torus whose tube passes through the axis has two sheets, like an apple with a lemon in it. */
static bool is_on_lemon(const bp_analytic *job, double radius, double minor_radius) {
  double lead = 0;
  BP_EACH(curve, job->reach->space) {
    bp_vec point = bp_affine_point(&job->to_frame, bp_curve_point(*curve, bp_curve_at(*curve, 0.5)));
    double out = hypot(point.x, point.y);
    lead += fabs(hypot(out - radius, point.z) - minor_radius) - fabs(hypot(out + radius, point.z) - minor_radius);
  }
  return lead > 0;
}

/* Writers differ on which way a lemon's normal points. Without its tips only one side of a border is a face. */
static void shorten_lemon(const bp_analytic *job, double minor_radius, double range[2]) {
  if (job->reach->space.count == 0 || bp_analytic_holds_apex(job)) return;
  bp_box box = bp_analytic_extent(job);
  double spare = job->reach->offset + BP_SPARE_SURFACE * (box.high.z - box.low.z);
  double low = bp_max(range[0], asin(bp_clamp((box.low.z - spare) / minor_radius, -1, 1)));
  double high = bp_min(range[1], asin(bp_clamp((box.high.z + spare) / minor_radius, -1, 1)));
  if (!(low < high)) return;
  range[0] = low;
  range[1] = high;
}

static bp_given_surface torus(bp_analytic *job, const bp_stp_entity *entity, double radius, double minor_radius) {
  const double touching = 1e-9;
  double start = bp_analytic_start(job), range[2];
  bp_shape shape = {.kind = BP_TORUS, .radius = fabs(radius), .minor_radius = minor_radius};
  if (fabs(radius) > minor_radius * (1 + touching)) {
    double tube = bp_turn_start(0, job->reach->uv.low.y * job->angle_unit, job->reach->uv.high.y * job->angle_unit);
    return bp_analytic_turned(job, bp_analytic_meridian(job, fabs(radius), minor_radius, tube, tube + 2 * BP_PI), start,
                              shape);
  }
  bp_stp_field outer = bp_stp_get(entity, STP_SELECT_OUTER);
  bool lemon = bp_stp_given(outer) ? !bp_stp_flag(outer) : radius < 0;
  if (job->reach->space.count > 0) lemon = is_on_lemon(job, fabs(radius), minor_radius);
  radius = lemon ? -fabs(radius) : fabs(radius);
  range[1] = acos(bp_clamp(-radius / minor_radius, -1, 1));
  range[0] = -range[1];
  if (!(range[0] < range[1])) {
    job->fault = "the inner sheet of this torus is a point";
    return (bp_given_surface){0};
  }
  if (lemon) shorten_lemon(job, minor_radius, range);
  bp_given_surface made = bp_analytic_turned(job, bp_analytic_meridian(job, radius, minor_radius, range[0], range[1]),
                                             start, (bp_shape){.kind = BP_REVOLVED});
  made.to_uv.y.y = job->angle_unit;
  BP_PUSH(job->pool, made.arcs[1], (bp_angle_range){range[0], range[1]});
  return made;
}

/* A cone goes on beyond its apex. */
static bp_given_surface cone(bp_analytic *job, double radius, double half_angle) {
  if (!(fabs(half_angle) < BP_PI / 2)) {
    job->fault = "its semi-angle is not below 90 degrees; the file's unit of angle may be wrong";
    return (bp_given_surface){0};
  }
  bp_box box = bp_analytic_extent(job);
  double side = job->reach->space.count > 0 && radius + tan(half_angle) * bp_box_centre(box).z < 0 ? -1 : 1;
  bp_given_surface made = bp_analytic_cone(job, side * radius, side * half_angle);
  if (!made.surface || made.surface->shape.radius >= 0) return made;
  /* Its radius is told at a place that the face has. */
  bp_surface *surface = BP_CLONE(job->pool, made.surface, 1);
  double height = bp_basis_end(&surface->v);
  if (surface->shape.half_angle < 0) height = bp_basis_start(&surface->v);
  surface->shape.origin = bp_along(surface->shape.origin, height, surface->shape.axis);
  surface->shape.radius += height * tan(surface->shape.half_angle);
  made.surface = surface;
  return made;
}

/* Moved by OFFSET along its normal, it is of the same kind. The job's lengths are millimetres, in parameters too. */
static bp_given_surface elementary(const bp_stp_reader *reader, const bp_stp_entity *entity, bp_analytic *job,
                                   double offset) {
  double half_angle =
      bp_stp_is(entity, STP_CONICAL_SURFACE) ? bp_stp_real(entity, STP_SEMI_ANGLE) * job->angle_unit : 0;
  double rise = bp_stp_is(entity, STP_PLANE) ? offset : -offset * sin(half_angle);
  job->frame.origin = bp_along(job->frame.origin, rise, job->frame.z);
  job->to_frame = bp_affine_undo(&job->frame);
  if (bp_stp_is(entity, STP_PLANE)) return bp_analytic_plane(job);
  if (bp_stp_is(entity, STP_CONICAL_SURFACE))
    return cone(job, bp_stp_length(reader, entity, STP_CONE_RADIUS) + offset * cos(half_angle), half_angle);
  bp_stp_attribute size = bp_stp_is(entity, STP_SPHERICAL_SURFACE) ? STP_SPHERE_RADIUS : STP_MINOR_RADIUS;
  if (bp_stp_is(entity, STP_CYLINDRICAL_SURFACE)) size = STP_CYLINDER_RADIUS;
  double radius = bp_stp_length(reader, entity, size) + offset;
  if (!(radius > 0)) {
    job->fault = "its offset leaves it no radius";
    return (bp_given_surface){0};
  }
  if (size == STP_CYLINDER_RADIUS) return bp_analytic_cone(job, radius, 0);
  if (size == STP_SPHERE_RADIUS) return bp_analytic_sphere(job, radius);
  return torus(job, entity, bp_stp_length(reader, entity, STP_MAJOR_RADIUS), radius);
}

static bp_given_surface read_elementary(bp_stp_reader *reader, const bp_stp_entity *entity, const bp_reach *reach,
                                        double offset) {
  bool round = bp_stp_is(entity, STP_SPHERICAL_SURFACE) || bp_stp_is(entity, STP_TOROIDAL_SURFACE);
  bp_affine lengths = {.x = {bp_stp_is(entity, STP_PLANE) ? reader->units.length : 1, 0, 0},
                       .y = {0, round ? 1 : reader->units.length, 0}};
  bp_reach scaled = *reach;
  if (reach->uv.low.x <= reach->uv.high.x)
    scaled.uv = (bp_box){bp_affine_point(&lengths, reach->uv.low), bp_affine_point(&lengths, reach->uv.high)};
  /* A lone curve along a circle has no height, and needs some. */
  if (!round && scaled.uv.low.y == scaled.uv.high.y) scaled.uv.high.y += reader->units.length;
  bp_analytic job = {.pool = reader->pool,
                     .reach = &scaled,
                     .frame = bp_stp_frame(reader, bp_stp_get(entity, STP_POSITION)),
                     .angle_unit = reader->units.angle};
  bp_given_surface made = elementary(reader, entity, &job, offset);
  if (job.fault) bp_stp_fail(entity, "%s", job.fault);
  made.to_uv = bp_affine_then(&lengths, &made.to_uv);
  return made;
}

static bp_stp_surface read_offset(bp_stp_reader *reader, const bp_stp_entity *entity, const bp_reach *reach) {
  bp_stp_entity *base = bp_stp_child(entity, STP_OFFSET_BASIS_SURFACE, STP_SURFACE);
  double distance = bp_stp_length(reader, entity, STP_DISTANCE), miss;
  if (bp_stp_is(base, STP_ELEMENTARY_SURFACE))
    return (bp_stp_surface){read_elementary(reader, base, reach, distance), false};
  bp_reach wider = *reach;
  wider.offset += fabs(distance);
  bp_stp_surface made = bp_stp_read_surface(reader, base, &wider);
  if (reader->file->failed) return made;
  made.given.surface = bp_given_offset(reader->pool, made.given.surface, made.flipped ? -distance : distance, &miss);
  if (miss > 0)
    bp_note(reader->file->context, "%s, %s: the offset is off by up to %.3g mm, since its base is not smooth",
            reader->file->name, bp_stp_locate(entity), miss);
  return made;
}

static bp_stp_surface read_replica(bp_stp_reader *reader, const bp_stp_entity *entity, const bp_reach *reach) {
  bp_affine map = bp_stp_frame(reader, bp_stp_get(entity, STP_SURFACE_TRANSFORMATION)), back = bp_affine_undo(&map);
  bp_reach moved = *reach;
  moved.space = (bp_curve_list){0};
  BP_EACH(curve, reach->space)
    BP_PUSH(reader->scratch, moved.space, bp_curve_transform(reader->scratch, *curve, &back));
  bp_stp_surface made = bp_stp_read_surface(reader, bp_stp_child(entity, STP_COPIED_SURFACE, STP_SURFACE), &moved);
  if (!reader->file->failed) made.given.surface = bp_surface_transform(reader->pool, made.given.surface, &map);
  return made;
}

/* A face's borders are within those of a bounded surface, so that its basis serves. */
static bp_stp_surface make_surface(bp_stp_reader *reader, bp_stp_entity *entity, const bp_reach *reach) {
  if (bp_stp_is(entity, STP_ELEMENTARY_SURFACE))
    return (bp_stp_surface){read_elementary(reader, entity, reach, 0), false};
  if (bp_stp_is(entity, STP_SURFACE_OF_REVOLUTION))
    return (bp_stp_surface){bp_stp_revolved(reader, entity, reach), false};
  if (bp_stp_is(entity, STP_SWEPT_SURFACE)) return (bp_stp_surface){bp_stp_extruded(reader, entity, reach), false};
  if (bp_stp_is(entity, STP_OFFSET_SURFACE)) return read_offset(reader, entity, reach);
  if (bp_stp_is(entity, STP_SURFACE_REPLICA)) return read_replica(reader, entity, reach);
  if (bp_stp_is(entity, STP_CURVE_BOUNDED_SURFACE))
    return bp_stp_read_surface(reader, bp_stp_child(entity, STP_BASIS_SURFACE, STP_SURFACE), reach);
  bp_stp_surface made = bp_stp_read_surface(reader, bp_stp_child(entity, STP_TRIMMED_SURFACE, STP_SURFACE), reach);
  if (bp_stp_holds(entity, STP_U_SENSE) != bp_stp_holds(entity, STP_V_SENSE)) made.flipped = !made.flipped;
  return made;
}

bp_stp_surface bp_stp_read_surface(bp_stp_reader *reader, bp_stp_entity *entity, const bp_reach *reach) {
  if (!entity || reader->file->failed) return (bp_stp_surface){0};
  if (bp_stp_is(entity, STP_B_SPLINE_SURFACE))
    return (bp_stp_surface){{bp_stp_spline_surface(reader, entity), .to_uv = bp_affine_scaling(1)}, false};
  bp_stp_surface made = make_surface(reader, entity, reach);
  const bp_surface *surface = made.given.surface;
  if (!surface || reader->file->failed) return (bp_stp_surface){0};
  int count = surface->u.count * surface->v.count;
  if (bp_basis_fault(&surface->u) || bp_basis_fault(&surface->v))
    bp_stp_fail(entity, "its parameter range is lost in rounding");
  for (int i = 0; i < count; i++)
    if (!(bp_norm(bp_control_point(surface->points[i])) <= BP_FARTHEST_POINT))
      bp_stp_fail(entity, "it reaches beyond the limit of %g mm from the origin", BP_FARTHEST_POINT);
  if (!bp_surface_is_in_range(surface)) bp_stp_fail(entity, "its weights or parameters overflow");
  return bp_stp_spend(entity, count) ? made : (bp_stp_surface){0};
}

/* What an offset or a replica is made from; else null. */
static const bp_stp_entity *original_of(const bp_stp_entity *entity) {
  if (bp_stp_is(entity, STP_OFFSET_SURFACE))
    return bp_stp_peek(bp_stp_get(entity, STP_OFFSET_BASIS_SURFACE), STP_SURFACE);
  return bp_stp_is(entity, STP_SURFACE_REPLICA) ? bp_stp_peek(bp_stp_get(entity, STP_COPIED_SURFACE), STP_SURFACE)
                                                : NULL;
}

bool bp_stp_is_bounded_surface(const bp_stp_entity *entity) {
  const bp_stp_entity *original = original_of(entity);
  if (original) return !bp_stp_is(original, STP_CURVE_BOUNDED_SURFACE) && bp_stp_is_bounded_surface(original);
  if (bp_stp_is(entity, STP_SURFACE_OF_REVOLUTION)) {
    const bp_stp_entity *curve = bp_stp_peek(bp_stp_get(entity, STP_SWEPT_CURVE), STP_CURVE);
    return !bp_stp_is(curve, STP_LINE) && !bp_stp_is(curve, STP_PARABOLA) && !bp_stp_is(curve, STP_HYPERBOLA);
  }
  return !bp_stp_is(entity, STP_PLANE) && !bp_stp_is(entity, STP_CYLINDRICAL_SURFACE) &&
         !bp_stp_is(entity, STP_CONICAL_SURFACE) && !bp_stp_is(entity, STP_SWEPT_SURFACE);
}

/* Whether parameter D of the surface is an angle that goes round. */
static bool goes_round(const bp_stp_entity *entity, int d) {
  if (original_of(entity)) return goes_round(original_of(entity), d);
  if (bp_stp_is(entity, STP_ELEMENTARY_SURFACE))
    return d == 0 ? !bp_stp_is(entity, STP_PLANE) : bp_stp_is(entity, STP_TOROIDAL_SURFACE);
  if (!bp_stp_is(entity, STP_SWEPT_SURFACE)) return false;
  bool revolved = bp_stp_is(entity, STP_SURFACE_OF_REVOLUTION);
  if (d != revolved) return revolved;
  const bp_stp_entity *curve = bp_stp_peek(bp_stp_get(entity, STP_SWEPT_CURVE), STP_CURVE);
  return bp_stp_is(curve, STP_CIRCLE) || bp_stp_is(curve, STP_ELLIPSE);
}

static bp_border rectangle(const bp_stp_reader *reader, const bp_stp_entity *entity) {
  const bp_stp_entity *basis = bp_stp_child(entity, STP_TRIMMED_SURFACE, STP_SURFACE);
  double ends[2][2];
  for (int d = 0; d < 2; d++) {
    bool forward = bp_stp_holds(entity, d == 0 ? STP_U_SENSE : STP_V_SENSE);
    ends[d][!forward] = bp_stp_real(entity, d == 0 ? STP_U1 : STP_V1);
    ends[d][forward] = bp_stp_real(entity, d == 0 ? STP_U2 : STP_V2);
    if (ends[d][1] <= ends[d][0] && goes_round(basis, d)) ends[d][1] += 2 * BP_PI / reader->units.angle;
  }
  bp_vec corners[] = {bp_uv(ends[0][0], ends[1][0]), bp_uv(ends[0][1], ends[1][0]), bp_uv(ends[0][1], ends[1][1]),
                      bp_uv(ends[0][0], ends[1][1])};
  bp_border border = {0};
  for (int i = 0; i < BP_LENGTH(corners); i++)
    BP_PUSH(reader->scratch, border.uv, bp_curve_line(reader->pool, corners[i], corners[(i + 1) % BP_LENGTH(corners)]));
  return border;
}

void bp_stp_add_own_borders(bp_stp_reader *reader, const bp_stp_entity *entity, bp_face_plan *plan) {
  while (original_of(entity)) entity = original_of(entity);
  if (bp_stp_is(entity, STP_RECTANGULAR_TRIMMED_SURFACE))
    BP_PUSH(reader->scratch, plan->borders, rectangle(reader, entity));
  if (!bp_stp_is(entity, STP_CURVE_BOUNDED_SURFACE)) return;
  bp_stp_field item, boundaries = bp_stp_get(entity, STP_BOUNDARIES);
  for (int i = 0; bp_stp_next(boundaries, i, &item); i++) {
    bp_border border = {.space = bp_stp_segments(reader, bp_stp_follow(item, STP_COMPOSITE_CURVE))};
    if (border.space.count > 0) BP_PUSH(reader->scratch, plan->borders, border);
  }
  if (!bp_stp_holds(entity, STP_IMPLICIT_OUTER)) return;
  int holes = plan->borders.count;
  bp_stp_add_own_borders(reader, bp_stp_child(entity, STP_BASIS_SURFACE, STP_SURFACE), plan);
  plan->holes_only = plan->borders.count == holes;
}
