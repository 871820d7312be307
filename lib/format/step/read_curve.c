/* Curves of every kind. Lines and conics stay as they are until something says where they end. */
#include "format/step/read_geometry.h"

#include "spline/fit.h"
#include "spline/project.h"

/* Radians: an arc whose ends are so near each other is closed. */
static const double closed_within = 1e-9;
/* Shares of a curve's size. */
static const double fit_tolerance = 1e-8, widest_joint = 1e-2;
/* What it counts as, in control points, to look at a curve. */
static const double reading_cost = 8;

double bp_stp_length(const bp_stp_reader *reader, const bp_stp_entity *entity, bp_stp_attribute attribute) {
  double length = bp_stp_real(entity, attribute) * reader->units.length;
  bool any_sign = attribute == STP_CURVE_DISTANCE || attribute == STP_DISTANCE || attribute == STP_MAJOR_RADIUS ||
                  attribute == STP_CONE_RADIUS;
  double size = any_sign || attribute == STP_FOCAL_DISTANCE ? fabs(length) : length;
  if (size <= BP_FARTHEST_POINT && (any_sign || size >= 1 / BP_FARTHEST_POINT)) return length;
  bp_stp_fail_field(bp_stp_get(entity, attribute), "%g mm is out of range", length);
  return 1;
}

static bp_stp_curve bounded(const bp_curve *spline) { return (bp_stp_curve){.spline = spline, .unit = 1}; }

static bp_stp_curve read_conic(const bp_stp_reader *reader, const bp_stp_entity *entity) {
  bp_affine frame = bp_stp_frame(reader, bp_stp_get(entity, STP_CONIC_POSITION));
  bp_stp_curve conic = {.form = STP_ELLIPTIC, .origin = frame.origin, .unit = reader->units.angle};
  bp_stp_attribute first = STP_CIRCLE_RADIUS, second = STP_CIRCLE_RADIUS;
  if (bp_stp_is(entity, STP_ELLIPSE)) {
    first = STP_SEMI_AXIS_1;
    second = STP_SEMI_AXIS_2;
  } else if (bp_stp_is(entity, STP_HYPERBOLA)) {
    first = STP_SEMI_AXIS;
    second = STP_SEMI_IMAG_AXIS;
    conic.form = STP_HYPERBOLIC;
  } else if (bp_stp_is(entity, STP_PARABOLA)) {
    first = second = STP_FOCAL_DISTANCE;
    conic.form = STP_PARABOLIC;
  }
  if (conic.form != STP_ELLIPTIC) conic.unit = 1;
  conic.x = bp_scale(frame.x, bp_stp_length(reader, entity, first));
  conic.y = bp_scale(frame.y, bp_stp_length(reader, entity, second));
  return conic;
}

double bp_stp_parameter_of(const bp_stp_curve *curve, bp_vec point) {
  if (curve->form == STP_BOUNDED) return bp_curve_project(curve->spline, point);
  bp_vec offset = bp_sub(point, curve->origin);
  double x = bp_dot(offset, curve->x) / bp_dot(curve->x, curve->x);
  if (curve->form == STP_STRAIGHT) return x;
  double y = bp_dot(offset, curve->y) / bp_dot(curve->y, curve->y);
  if (curve->form == STP_ELLIPTIC) return atan2(y, x);
  return curve->form == STP_PARABOLIC ? y / 2 : asinh(y);
}

static bp_vec combined(const bp_stp_curve *curve, double x, double y) {
  return bp_along(bp_along(curve->origin, x, curve->x), y, curve->y);
}

/* Of a parabola or a hyperbola, in one piece. */
static const bp_curve *open_arc(bp_pool *pool, const bp_stp_curve *curve, double from, double to) {
  bp_curve *arc = bp_curve_new(pool, 2, 3);
  for (int i = 0; i < 3; i++) {
    double a = i < 2 ? from : to, b = i < 1 ? from : to, middle = (a + b) / 2, weight = cosh((b - a) / 2);
    arc->points[i] = curve->form == STP_PARABOLIC
                         ? bp_weighted(combined(curve, a * b, a + b), 1)
                         : bp_weighted(combined(curve, cosh(middle) / weight, sinh(middle) / weight), weight);
  }
  return arc;
}

const bp_curve *bp_stp_stretch(bp_pool *pool, const bp_stp_curve *curve, double from, double to) {
  const double turn = 2 * BP_PI, resolution = 1e-13;
  if (curve->form == STP_BOUNDED) return bp_curve_between(pool, curve->spline, from, to);
  if (curve->form == STP_ELLIPTIC) {
    double sweep = to - from - turn * floor((to - from) / turn);
    from = fmod(from, turn);
    to = from + (sweep <= closed_within || sweep >= turn - closed_within ? turn : sweep);
    return to - from <= turn + closed_within ? bp_curve_arc(pool, curve->origin, curve->x, curve->y, from, to) : NULL;
  }
  if (!(to - from > resolution * (fabs(from) + fabs(to)))) return NULL;
  const bp_curve *part = curve->form == STP_STRAIGHT
                             ? bp_curve_line(pool, combined(curve, from, 0), combined(curve, to, 0))
                             : open_arc(pool, curve, from, to);
  if (!(bp_norm(bp_curve_first(part)) + bp_norm(bp_curve_last(part)) <= BP_FARTHEST_POINT)) return NULL;
  return bp_curve_with_domain(pool, part, from, to);
}

static bp_stp_curve in_space(bp_stp_reader *reader, bp_stp_curve curve) {
  if (!curve.surface || !curve.spline) return curve;
  bp_reach reach = {.uv = bp_curve_box(curve.spline)};
  bp_stp_surface surface = bp_stp_read_surface(reader, curve.surface, &reach);
  if (reader->file->failed) return bounded(NULL);
  curve.spline = bp_given_lift(reader->pool, &surface.given, curve.spline);
  if (!curve.spline) {
    bp_stp_fail(curve.surface, "a curve that is given only in its parameters leaves their range");
    return bounded(NULL);
  }
  bp_stp_spend(curve.surface, curve.spline->basis.count);
  curve.surface = NULL;
  return curve;
}

/* A trim is a point, a parameter or both. */
static double read_trim(const bp_stp_reader *reader, const bp_stp_curve *basis, bp_stp_field trim) {
  bp_stp_field item, point = {0}, parameter = {0};
  for (int i = 0; bp_stp_next(trim, i, &item); i++) *(bp_stp_refers(item) ? &point : &parameter) = item;
  if (basis->surface) point = (bp_stp_field){0};
  if (!point.owner && !parameter.owner) bp_stp_fail_field(trim, "a parameter is wanted");
  if (reader->file->failed) return 0;
  double slope,
      t = parameter.owner ? bp_warp_parameter(&basis->arcs, bp_stp_number(parameter) * basis->unit, &slope) : 0;
  if (!point.owner) return t;
  /* Writers get the parameters of lines and conics wrong; on a closed spline only they tell the start from the end. */
  bp_vec place = bp_stp_point(reader, point);
  double found = bp_stp_parameter_of(basis, place);
  if (!parameter.owner || !basis->spline) return found;
  double allowed = bp_distance(bp_curve_point(basis->spline, found), place) +
                   fit_tolerance * bp_box_size(bp_curve_box(basis->spline));
  return bp_distance(bp_curve_point(basis->spline, t), place) <= 2 * allowed ? t : found;
}

/* Its parameter starts at 0. */
static bp_stp_curve read_trimmed(bp_stp_reader *reader, const bp_stp_entity *entity) {
  bp_stp_curve basis = bp_stp_read_curve(reader, bp_stp_child(entity, STP_BASIS_CURVE, STP_CURVE));
  double first = read_trim(reader, &basis, bp_stp_get(entity, STP_TRIM_1));
  double second = read_trim(reader, &basis, bp_stp_get(entity, STP_TRIM_2));
  bool forward = bp_stp_holds(entity, STP_SENSE_AGREEMENT);
  if (reader->file->failed) return bounded(NULL);
  if (basis.form != STP_ELLIPTIC && !(basis.spline && bp_curve_is_closed(basis.spline))) forward = first < second;
  const bp_curve *part = bp_stp_stretch(reader->pool, &basis, forward ? first : second, forward ? second : first);
  if (!part) part = bp_curve_line(reader->pool, basis.origin, basis.origin);
  if (!forward) part = bp_curve_reverse(reader->pool, part);
  double width = bp_curve_end(part) - bp_curve_start(part);
  bp_stp_curve trimmed = {
      .spline = bp_curve_with_domain(reader->pool, part, 0, width), .unit = basis.unit, .surface = basis.surface};
  if (basis.form == STP_ELLIPTIC) BP_PUSH(reader->scratch, trimmed.arcs, (bp_angle_range){0, width});
  return in_space(reader, trimmed);
}

static bool is_point(const bp_curve *curve) { return bp_box_size(bp_curve_box(curve)) == 0; }

/* Segments that are flagged the wrong way round are turned. */
static const bp_curve *join_segments(bp_stp_reader *reader, const bp_stp_entity *entity, bp_curve_list parts) {
  bp_box box = bp_box_empty();
  BP_EACH(part, parts) box = bp_box_join(box, bp_curve_box(*part));
  double widest = widest_joint * bp_box_size(box);
  for (int i = 1; i < parts.count; i++) {
    int turns = 0, choices = i == 1 ? 4 : 2;
    for (; turns < choices; turns++)
      if (bp_distance((turns & 2 ? bp_curve_first : bp_curve_last)(parts.at[i - 1]),
                      (turns & 1 ? bp_curve_last : bp_curve_first)(parts.at[i])) <= widest)
        break;
    if (turns == choices) bp_stp_fail(entity, "its segments %d and %d do not meet", i, i + 1);
    if (turns & 1) parts.at[i] = bp_curve_reverse(reader->pool, parts.at[i]);
    if (turns & 2) parts.at[i - 1] = bp_curve_reverse(reader->pool, parts.at[i - 1]);
  }
  if (parts.count == 0) bp_stp_fail(entity, "it has no segments of any length");
  if (reader->file->failed) return NULL;
  const bp_curve *joined = bp_given_join(reader->pool, parts.at, parts.count);
  if (!joined)
    bp_stp_fail(entity, BP_TOO_LONG_A_CURVE);
  else if (!bp_curve_is_in_range(joined))
    bp_stp_fail(entity, "the parameters or weights of its segments overflow, or are lost in rounding");
  if (!joined || reader->file->failed) return NULL;
  return bp_curve_with_domain(reader->pool, joined, 0, bp_curve_end(joined) - bp_curve_start(joined));
}

static bp_stp_curve read_composite(bp_stp_reader *reader, bp_stp_entity *entity) {
  const bp_curve *curve = bp_stp_made_of(reader, entity)->curve;
  if (!curve) curve = join_segments(reader, entity, bp_stp_segments(reader, entity));
  return bounded(bp_stp_made_of(reader, entity)->curve = curve);
}

bp_curve_list bp_stp_segments(bp_stp_reader *reader, const bp_stp_entity *entity) {
  bp_curve_list parts = {0};
  bp_stp_field item, segments = bp_stp_get(entity, STP_SEGMENTS);
  for (int i = 0; bp_stp_next(segments, i, &item); i++) {
    const bp_stp_entity *segment = bp_stp_follow(item, STP_COMPOSITE_CURVE_SEGMENT);
    const bp_curve *part = bp_stp_whole_curve(reader, bp_stp_child(segment, STP_PARENT_CURVE, STP_CURVE));
    if (!part) bp_stp_fail(segment, "its curve has no ends");
    if (!part || is_point(part)) continue;
    BP_PUSH(reader->scratch, parts,
            bp_stp_holds(segment, STP_SEGMENT_SENSE) ? part : bp_curve_reverse(reader->pool, part));
  }
  return parts;
}

static bp_stp_curve read_on_surface(bp_stp_reader *reader, const bp_stp_entity *entity) {
  bp_stp_curve curve = bp_stp_read_flat(reader, entity);
  curve.surface = bp_stp_child(entity, STP_PCURVE_SURFACE, STP_SURFACE);
  if (reader->file->failed) return bounded(NULL);
  return in_space(reader, curve);
}

bp_stp_curve bp_stp_read_flat(bp_stp_reader *reader, const bp_stp_entity *pcurve) {
  bp_stp_field items = bp_stp_get(bp_stp_child(pcurve, STP_REFERENCE_TO_CURVE, STP_REPRESENTATION), STP_ITEMS);
  bp_stp_units units = reader->units;
  reader->units.length = 1;
  bp_stp_curve curve = bp_stp_read_curve(reader, bp_stp_follow(bp_stp_item(items, 0), STP_CURVE));
  reader->units = units;
  return curve;
}

static bp_stp_curve moved(bp_stp_reader *reader, bp_stp_curve curve, const bp_affine *map) {
  if (curve.spline) curve.spline = bp_curve_transform(reader->pool, curve.spline, map);
  curve.origin = bp_affine_point(map, curve.origin);
  curve.x = bp_affine_vector(map, curve.x);
  curve.y = bp_affine_vector(map, curve.y);
  return curve;
}

typedef struct {
  const bp_curve *basis;
  bp_vec reference;
  double distance;
} offsetting;

static void sample_offset(void *data, bp_knot_point *at) {
  const offsetting *job = data;
  bp_vec jet[3];
  bp_curve_derive(job->basis, at->t, 2, jet);
  bp_vec side = bp_cross(job->reference, jet[1]), turning = bp_across(bp_cross(job->reference, jet[2]), bp_unit(side));
  at->point = bp_along(jet[0], job->distance, bp_unit(side));
  at->slope = bp_along(jet[1], bp_norm(side) > 0 ? job->distance / bp_norm(side) : 0, turning);
}

static bp_stp_curve read_offset(bp_stp_reader *reader, const bp_stp_entity *entity) {
  bp_stp_entity *basis = bp_stp_child(entity, STP_OFFSET_BASIS_CURVE, STP_CURVE);
  bp_stp_curve curve = bp_stp_read_curve(reader, basis);
  offsetting job = {curve.spline, bp_stp_direction(bp_stp_get(entity, STP_OFFSET_REF_DIRECTION)),
                    bp_stp_length(reader, entity, STP_CURVE_DISTANCE)};
  if (curve.form == STP_ELLIPTIC) {
    job.basis = bp_stp_stretch(reader->pool, &curve, 0, 0);
    BP_PUSH(reader->scratch, curve.arcs, (bp_angle_range){0, 2 * BP_PI});
  }
  if (curve.surface || (!job.basis && curve.form != STP_STRAIGHT))
    bp_stp_fail(entity, "an offset of this curve cannot be made");
  if (reader->file->failed) return bounded(NULL);
  if (!job.basis) {
    curve.origin = bp_along(curve.origin, job.distance, bp_unit(bp_cross(job.reference, curve.x)));
    return curve;
  }
  bp_doubles breaks =
      bp_basis_breaks(reader->scratch, &job.basis->basis, bp_curve_start(job.basis), bp_curve_end(job.basis), 2);
  curve.form = STP_BOUNDED;
  curve.spline = bp_curve_fit(reader->pool, &(bp_curve_function){sample_offset, NULL, &job}, &breaks,
                              fit_tolerance * (bp_box_size(bp_curve_box(job.basis)) + fabs(job.distance)));
  return curve;
}

static bp_stp_curve make_curve(bp_stp_reader *reader, bp_stp_entity *entity) {
  if (bp_stp_is(entity, STP_LINE)) {
    bp_vec origin = bp_stp_point(reader, bp_stp_get(entity, STP_LINE_POINT));
    return (bp_stp_curve){STP_STRAIGHT, origin, bp_stp_vector(reader, bp_stp_get(entity, STP_LINE_VECTOR)), .unit = 1};
  }
  if (bp_stp_is(entity, STP_CONIC)) return read_conic(reader, entity);
  if (bp_stp_is(entity, STP_B_SPLINE_CURVE) || bp_stp_is(entity, STP_POLYLINE))
    return bounded(bp_stp_spline_curve(reader, entity));
  if (bp_stp_is(entity, STP_SURFACE_CURVE))
    return bp_stp_read_curve(reader, bp_stp_child(entity, STP_CURVE_3D, STP_CURVE));
  if (bp_stp_is(entity, STP_TRIMMED_CURVE)) return read_trimmed(reader, entity);
  if (bp_stp_is(entity, STP_COMPOSITE_CURVE)) return read_composite(reader, entity);
  if (bp_stp_is(entity, STP_PCURVE)) return read_on_surface(reader, entity);
  if (bp_stp_is(entity, STP_OFFSET_CURVE_3D)) return read_offset(reader, entity);
  bp_affine map = bp_stp_frame(reader, bp_stp_get(entity, STP_CURVE_TRANSFORMATION));
  return moved(reader, bp_stp_read_curve(reader, bp_stp_child(entity, STP_COPIED_CURVE, STP_CURVE)), &map);
}

bp_stp_curve bp_stp_read_curve(bp_stp_reader *reader, bp_stp_entity *entity) {
  if (!bp_stp_spend(entity, reading_cost)) return bounded(NULL);
  bp_stp_curve curve = make_curve(reader, entity);
  /* A spline is made once, but each use has work of its size. */
  if (curve.spline && bp_stp_spend(entity, curve.spline->basis.count) && !bp_curve_is_in_range(curve.spline))
    bp_stp_fail(entity, "it overflows, or is lost in rounding");
  return reader->file->failed ? bounded(NULL) : curve;
}

const bp_curve *bp_stp_whole_curve(bp_stp_reader *reader, bp_stp_entity *entity) {
  bp_stp_curve curve = bp_stp_read_curve(reader, entity);
  if (reader->file->failed) return NULL;
  if (curve.form == STP_ELLIPTIC) curve.spline = bp_stp_stretch(reader->pool, &curve, 0, 0);
  return in_space(reader, curve).spline;
}
