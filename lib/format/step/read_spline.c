/* Points, directions, frames, polylines and B-splines. */
#include "format/step/read_geometry.h"

static bp_vec read_triple(bp_stp_field list) {
  int count = bp_stp_count(list);
  if (count < 2 || count > 3) bp_stp_fail_field(list, "2 or 3 numbers are wanted, not %d", count);
  double x = bp_stp_number(bp_stp_item(list, 0)), y = bp_stp_number(bp_stp_item(list, 1));
  return bp_xyz(x, y, count == 3 ? bp_stp_number(bp_stp_item(list, 2)) : 0);
}

bp_vec bp_stp_point(const bp_stp_reader *reader, bp_stp_field field) {
  const bp_stp_entity *entity = bp_stp_follow(field, STP_CARTESIAN_POINT);
  bp_vec point = bp_scale(read_triple(bp_stp_get(entity, STP_COORDINATES)), reader->units.length);
  if (bp_dot(point, point) <= BP_FARTHEST_POINT * BP_FARTHEST_POINT) return point;
  bp_stp_fail(entity, "it lies beyond the limit of %g mm from the origin", BP_FARTHEST_POINT);
  return bp_xyz(0, 0, 0);
}

bp_vec bp_stp_direction(bp_stp_field field) {
  const bp_stp_entity *entity = bp_stp_follow(field, STP_DIRECTION);
  bp_vec ratios = read_triple(bp_stp_get(entity, STP_DIRECTION_RATIOS));
  if (isnormal(bp_dot(ratios, ratios))) return bp_unit(ratios);
  bp_stp_fail(entity, "the direction has no length");
  return bp_xyz(0, 0, 1);
}

/* Where it only scales a parameter some writers leave the magnitude 0, which is taken for 1. */
bp_vec bp_stp_vector(const bp_stp_reader *reader, bp_stp_field field) {
  const double least = 1e-30;
  const bp_stp_entity *entity = bp_stp_follow(field, STP_VECTOR);
  double magnitude = bp_stp_real(entity, STP_MAGNITUDE);
  return bp_scale(bp_stp_direction(bp_stp_get(entity, STP_VECTOR_DIRECTION)),
                  (fabs(magnitude) > least ? magnitude : 1) * reader->units.length);
}

static bp_vec direction_or(bp_stp_field field, bp_vec usual) {
  return bp_stp_given(field) ? bp_stp_direction(field) : usual;
}

static bp_affine frame_of(bp_vec origin, bp_stp_field axis, bp_stp_field reference) {
  const double parallel = 1e-9;
  bp_vec z = direction_or(axis, bp_xyz(0, 0, 1)), x = bp_across(direction_or(reference, bp_xyz(1, 0, 0)), z);
  x = bp_norm(x) > parallel ? bp_unit(bp_across(bp_unit(x), z)) : bp_any_perpendicular(z);
  return (bp_affine){x, bp_cross(z, x), z, origin};
}

/* It may scale, and mirror. */
static bp_affine read_operator(const bp_stp_reader *reader, const bp_stp_entity *entity) {
  const double widest = 1e9;
  bp_affine map = frame_of(bp_stp_point(reader, bp_stp_get(entity, STP_LOCAL_ORIGIN)), bp_stp_get(entity, STP_AXIS3),
                           bp_stp_get(entity, STP_AXIS1));
  if (bp_dot(direction_or(bp_stp_get(entity, STP_AXIS2), map.y), map.y) < 0) map.y = bp_scale(map.y, -1);
  bp_stp_field given = bp_stp_get(entity, STP_SCALE);
  double scale = bp_stp_given(given) ? bp_stp_number(given) : 1;
  if (!(scale >= 1 / widest && scale <= widest))
    bp_stp_fail_field(given, "%g is no positive scale of a usual size", scale);
  bp_affine scaling = bp_affine_scaling(reader->file->failed ? 1 : scale);
  return bp_affine_then(&scaling, &map);
}

bp_affine bp_stp_frame(const bp_stp_reader *reader, bp_stp_field field) {
  const bp_stp_entity *entity = bp_stp_follow(field, STP_ENTITY);
  if (bp_stp_is(entity, STP_CARTESIAN_TRANSFORMATION_OPERATOR)) return read_operator(reader, entity);
  entity = bp_stp_follow(field, STP_PLACEMENT);
  return frame_of(
      bp_stp_point(reader, bp_stp_get(entity, STP_LOCATION)),
      bp_stp_get(entity, bp_stp_is(entity, STP_AXIS1_PLACEMENT) ? STP_SINGLE_AXIS : STP_AXIS),
      bp_stp_get(entity, bp_stp_is(entity, STP_AXIS2_PLACEMENT_2D) ? STP_PLANE_REF_DIRECTION : STP_REF_DIRECTION));
}

static void read_listed_knots(bp_stp_field multiplicities, bp_stp_field knots, bp_basis *basis) {
  int filled = 0, wanted = bp_knot_count(basis);
  double sum = 0;
  bp_stp_field item;
  if (bp_stp_count(multiplicities) != bp_stp_count(knots))
    bp_stp_fail_field(knots, "there are not as many as multiplicities");
  for (int i = 0; bp_stp_next(multiplicities, i, &item); i++) {
    double times = bp_stp_number(item), knot = bp_stp_number(bp_stp_item(knots, i));
    if (!(times >= 1 && times == floor(times))) bp_stp_fail_field(item, "%g is no count", times);
    for (sum += times; filled < sum && filled < wanted;) basis->knots[filled++] = knot;
  }
  if (sum != wanted)
    bp_stp_fail_field(multiplicities, "they add up to %.0f, where %d points of degree %d need %d", sum, basis->count,
                      basis->degree, wanted);
  int down = bp_settle_knots(basis);
  if (down > 0)
    bp_stp_fail_field(knots, "they go down, from %.12g to %.12g", basis->knots[down - 1], basis->knots[down]);
  if (!bp_basis_has_width(basis)) bp_stp_fail_field(knots, "they span no range");
}

/* The kinds that list no knots have them 1 apart. */
static void imply_knots(const bp_stp_entity *entity, bp_basis *basis) {
  int degree = basis->degree, spans = basis->count - degree;
  bool uniform = bp_stp_is(entity, STP_UNIFORM_CURVE) || bp_stp_is(entity, STP_UNIFORM_SURFACE);
  bool bezier = bp_stp_is(entity, STP_BEZIER_CURVE) || bp_stp_is(entity, STP_BEZIER_SURFACE);
  if (bezier && (basis->count - 1) % degree != 0)
    bp_stp_fail(entity, "%d points make no Bezier pieces of degree %d", basis->count, degree);
  for (int i = 0; i < bp_knot_count(basis); i++) {
    double clamped = bp_clamp(i - degree, 0, spans);
    basis->knots[i] = uniform ? i - degree : clamped;
    if (bezier) basis->knots[i] = ceil(clamped / degree);
  }
}

/* The knots may be unclamped. */
static bp_basis read_basis(const bp_stp_reader *reader, bp_stp_field given_degree, int count,
                           bp_stp_attribute multiplicities, bp_stp_attribute knots) {
  const bp_stp_entity *entity = given_degree.owner;
  double degree = bp_stp_number(given_degree);
  if (!(degree >= 1 && degree <= BP_MAX_DEGREE && degree == floor(degree)))
    bp_stp_fail_field(given_degree, "%g is not between 1 and the limit of %d", degree, BP_MAX_DEGREE);
  if (count <= degree) bp_stp_fail(entity, "%d control points are too few for degree %g", count, degree);
  if (reader->file->failed) return (bp_basis){0};
  bp_basis basis = bp_basis_new(reader->pool, (int)degree, count);
  if (bp_stp_is(entity, STP_B_SPLINE_CURVE_WITH_KNOTS) || bp_stp_is(entity, STP_B_SPLINE_SURFACE_WITH_KNOTS))
    read_listed_knots(bp_stp_get(entity, multiplicities), bp_stp_get(entity, knots), &basis);
  else
    imply_knots(entity, &basis);
  return basis;
}

/* Writes COUNT control points, STRIDE apart. WEIGHTS may be unset. */
static void read_row(const bp_stp_reader *reader, bp_stp_field points, bp_stp_field weights, int count, bp_control *row,
                     ptrdiff_t stride) {
  if (bp_stp_count(points) != count) bp_stp_fail_field(points, "its rows differ in length");
  if (bp_stp_given(weights) && bp_stp_count(weights) != count)
    bp_stp_fail_field(weights, "there are not as many as control points");
  for (int i = 0; i < count && !reader->file->failed; i++) {
    double weight = bp_stp_given(weights) ? bp_stp_number(bp_stp_item(weights, i)) : 1;
    if (!(weight >= 1 / BP_HEAVIEST_WEIGHT && weight <= BP_HEAVIEST_WEIGHT))
      bp_stp_fail_field(weights, "%g is no positive weight of a usual size", weight);
    row[i * stride] = bp_weighted(bp_stp_point(reader, bp_stp_item(points, i)), weight);
  }
}

const bp_curve *bp_stp_spline_curve(bp_stp_reader *reader, bp_stp_entity *entity) {
  bp_stp_made *made = bp_stp_made_of(reader, entity);
  if (made->curve) return made->curve;
  bool polyline = bp_stp_is(entity, STP_POLYLINE);
  bp_stp_field points = bp_stp_get(entity, polyline ? STP_POINTS : STP_CONTROL_POINTS);
  bp_stp_field degree = bp_stp_get(entity, STP_DEGREE);
  if (polyline) degree.value = (bp_stp_value){.kind = STP_IS_NUMBER, .number = 1};
  int count = bp_stp_count(points);
  bp_curve curve = {read_basis(reader, degree, count, STP_MULTIPLICITIES, STP_KNOTS),
                    BP_NEW(reader->pool, bp_control, count)};
  read_row(reader, points, bp_stp_get(entity, STP_WEIGHTS), count, curve.points, 1);
  if (reader->file->failed) return NULL;
  made->curve = bp_basis_fault(&curve.basis)
                    ? bp_curve_part(reader->pool, &curve, bp_curve_start(&curve), bp_curve_end(&curve))
                    : BP_CLONE(reader->pool, &curve, 1);
  return made->curve;
}

const bp_surface *bp_stp_spline_surface(bp_stp_reader *reader, bp_stp_entity *entity) {
  bp_stp_made *made = bp_stp_made_of(reader, entity);
  if (made->surface) return made->surface;
  bp_stp_field net = bp_stp_get(entity, STP_CONTROL_NET), weights = bp_stp_get(entity, STP_NET_WEIGHTS);
  int rows = bp_stp_count(net), columns = bp_stp_count(bp_stp_item(net, 0));
  bp_surface surface = {
      .u = read_basis(reader, bp_stp_get(entity, STP_U_DEGREE), rows, STP_U_MULTIPLICITIES, STP_U_KNOTS)};
  surface.v = read_basis(reader, bp_stp_get(entity, STP_V_DEGREE), columns, STP_V_MULTIPLICITIES, STP_V_KNOTS);
  if (bp_stp_given(weights) && bp_stp_count(weights) != rows)
    bp_stp_fail_field(weights, "there are not as many as control points");
  if (!bp_stp_spend(entity, (double)rows * columns)) return NULL;
  surface.points = BP_NEW(reader->pool, bp_control, (size_t)rows * columns);
  for (int i = 0; i < rows; i++)
    read_row(reader, bp_stp_item(net, i), bp_stp_given(weights) ? bp_stp_item(weights, i) : weights, columns,
             surface.points + i, rows);
  if (reader->file->failed) return NULL;
  made->surface = bp_basis_fault(&surface.u) || bp_basis_fault(&surface.v)
                      ? bp_surface_part(reader->pool, &surface, bp_surface_domain(&surface))
                      : BP_CLONE(reader->pool, &surface, 1);
  return made->surface;
}
