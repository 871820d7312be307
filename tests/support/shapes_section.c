/* A blade section: the envelope of circles along a parabola. */
#include "shapes_parts.h"

enum { SIDE_SPANS = 24, SPANS_A_WAVE = 8, EDGE_SPANS = 4, PRESSURE = -1, SUCTION = 1 };
static const double STEP = 1e-5; /* for derivatives */

typedef struct {
  double first, last; /* x of the edges' centres */
  double radii[2], thickness, camber, waviness;
  int waves;
} profile;

/* The centre, with the radius as z. */
static bp_vec circle_at(const profile *shape, double s) {
  double taper = bp_mix(shape->radii[0], shape->radii[1], s), hump = 4 * s * (1 - s);
  double swell = (shape->thickness - shape->radii[0] - shape->radii[1]) / 2;
  return bp_xyz(bp_mix(shape->first, shape->last, s), shape->camber * hump, taper + swell * hump * (1.2 - 0.4 * s));
}

static bp_vec side_point(const profile *shape, int side, double s) {
  const double reach = 1e-3;
  bp_vec circle = circle_at(shape, s), rate = bp_sub(circle_at(shape, s + reach), circle_at(shape, s - reach));
  double speed = hypot(rate.x, rate.y), growth = rate.z / speed;
  bp_vec ahead = bp_uv(rate.x / speed, rate.y / speed), outward = bp_uv(-ahead.y * side, ahead.x * side);
  double ripple = shape->waviness * sin(2 * BP_PI * shape->waves * s) * pow(sin(BP_PI * s), 2);
  bp_vec point = bp_along(bp_uv(circle.x, circle.y), -circle.z * growth, ahead);
  return bp_along(point, circle.z * sqrt(1 - growth * growth) + ripple, outward);
}

/* The parameter grows by the length of the cubic that best follows an arc with these ends. */
static void extend(bp_pool *pool, bp_specimen_outline *outline, bp_vec point, bp_vec tangent) {
  if (outline->count == 0) {
    BP_PUSH(pool, *outline, (bp_knot_point){0, point, tangent});
    return;
  }
  bp_knot_point last = BP_LAST(*outline);
  double turn = bp_angle(last.slope, tangent), chord = bp_distance(last.point, point);
  const double same = 1e-9, smooth = 1e-4;
  if (chord > same)
    BP_PUSH(pool, *outline, (bp_knot_point){last.t + chord / pow(cos(turn / 4), 2), point, tangent});
  else if (turn > smooth)
    BP_PUSH(pool, *outline, (bp_knot_point){last.t, last.point, tangent});
}

static void add_side(bp_pool *pool, bp_test_section *section, const profile *shape, int side) {
  int spans = SIDE_SPANS + (shape->waviness > 0 ? SPANS_A_WAVE * shape->waves : 0), which = side == SUCTION;
  for (int i = 0; i <= spans; i++) {
    double s = (double)(which ? spans - i : i) / spans;
    bp_vec rate = bp_sub(side_point(shape, side, s - side * STEP), side_point(shape, side, s + side * STEP));
    extend(pool, &section->outline, side_point(shape, side, s), bp_unit(rate));
    if (i == 0) section->side_starts[which] = BP_LAST(section->outline).t;
  }
  section->side_ends[which] = BP_LAST(section->outline).t;
}

/* The first or second HALF of the leading (END 0) or trailing edge. */
static void add_half_edge(bp_pool *pool, bp_specimen_outline *outline, const profile *shape, int end, int style,
                          int half) {
  if (style == BP_EDGE_SHARP) return;
  bp_vec circle = circle_at(shape, end), centre = bp_uv(circle.x, circle.y), up = bp_xyz(0, 0, 1);
  bp_vec from = side_point(shape, end ? PRESSURE : SUCTION, end), to = side_point(shape, end ? SUCTION : PRESSURE, end);
  bp_vec spoke = bp_sub(from, centre), last_spoke = bp_sub(to, centre);
  double sweep = BP_PI + atan2(-bp_cross(spoke, last_spoke).z, -bp_dot(spoke, last_spoke));
  for (int i = 0; i <= EDGE_SPANS; i++) {
    double fraction = (half + (double)i / EDGE_SPANS) / 2;
    bp_vec turned = bp_rotate(spoke, up, sweep * fraction);
    if (style == BP_EDGE_ROUND)
      extend(pool, outline, bp_add(centre, turned), bp_unit(bp_cross(up, turned)));
    else if (i % EDGE_SPANS == 0)
      extend(pool, outline, bp_lerp(from, to, fraction), bp_unit(bp_sub(to, from)));
  }
}

bp_test_section bp_test_section_new(bp_pool *pool, const bp_specimen *specimen, double fraction) {
  double leading = specimen->leading == BP_EDGE_SHARP ? 0 : specimen->leading_radius * fraction;
  double trailing = specimen->trailing == BP_EDGE_SHARP ? 0 : specimen->trailing_radius * fraction;
  profile shape = {.first = specimen->chord * (0.5 - fraction) + (specimen->leading == BP_EDGE_ROUND ? leading : 0),
                   .last = specimen->chord / 2 - (specimen->trailing == BP_EDGE_ROUND ? trailing : 0),
                   .radii = {leading, trailing},
                   .thickness = specimen->thickness * fraction,
                   .camber = specimen->camber * fraction,
                   .waviness = specimen->waviness,
                   .waves = specimen->waves};
  bp_test_section section = {0};
  add_half_edge(pool, &section.outline, &shape, 0, specimen->leading, 1);
  add_side(pool, &section, &shape, PRESSURE);
  add_half_edge(pool, &section.outline, &shape, 1, specimen->trailing, 0);
  add_half_edge(pool, &section.outline, &shape, 1, specimen->trailing, 1);
  add_side(pool, &section, &shape, SUCTION);
  add_half_edge(pool, &section.outline, &shape, 0, specimen->leading, 0);
  BP_LAST(section.outline).point = section.outline.at[0].point;
  section.curve = bp_curve_hermite(pool, section.outline.at, section.outline.count);
  return section;
}
