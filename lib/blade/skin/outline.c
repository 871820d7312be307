#include "blade/skin/outline.h"

#include "spline/interpolate.h"
#include "spline/project.h"

enum { SIDE_SAMPLES = 96 };
/* A corner turns by at least this much, and so many times more than the points beside it. */
static const double LEAST_CORNER = 22 * BP_DEGREE, CONTRAST = 4.5;
/* Three or more such points in a row are a coarse round edge, unless each turns like a polygon's. */
static const double POLYGON_CORNER = 75 * BP_DEGREE;
/* Of the chord: sides nearer than this touch, and do not show which is which. */
static const double TOUCHING = 2e-5;
static const double FAR_WRAP = 90 * BP_DEGREE;

/* Whether the LENGTH points from FIRST on, which all turn much, are corners. */
static bool are_corners(const double *turns, int count, int first, int length) {
  double least = INFINITY;
  for (int i = 0; i < length; i++) least = bp_min(least, turns[(first + i) % count]);
  if (length > 2) return least > POLYGON_CORNER;
  double before = turns[(first + count - 1) % count], after = turns[(first + length) % count];
  return turns[first] > CONTRAST * before && turns[(first + length - 1) % count] > CONTRAST * after;
}

static bool *find_corners(bp_pool *pool, const bp_section *section, const double *turns) {
  int count = section->points.count, start = 0;
  bool *corner = BP_NEW(pool, bool, count);
  while (start < count && turns[start] >= LEAST_CORNER) start++;
  for (int i = 0; i < count;) {
    int first = (start + i) % count, length = 0;
    while (i + length < count && turns[(first + length) % count] >= LEAST_CORNER) length++;
    if (length > 0 && are_corners(turns, count, first, length))
      for (int k = 0; k < length; k++) corner[(first + k) % count] = true;
    i += length + 1;
  }
  for (int i = 0; i < count; i++) corner[i] = corner[i] || bp_mark_is_corner(section->points.at[i].mark);
  return corner;
}

/* POINTS go once round and repeat the first, which is a corner. */
static const bp_curve *through_corners(bp_pool *pool, const bp_vec *points, int count, const bool *corner, int start) {
  BP_LIST(const bp_curve *) pieces = {0};
  for (int from = 0, to = 1; to <= count; to++) {
    if (!corner[(start + to) % count]) continue;
    BP_PUSH(pool, pieces, bp_curve_through(pool, points + from, to - from + 1, false));
    if (!BP_LAST(pieces)) return NULL;
    from = to;
  }
  return pieces.count > 0 ? bp_curve_join(pool, pieces.at, pieces.count) : NULL;
}

static bp_vec polygon_centre(const bp_vec *points, int count) {
  bp_vec moment = {0, 0, 0};
  double perimeter = 0;
  for (int i = 0; i < count; i++) {
    bp_vec a = bp_sub(points[i], points[0]), b = bp_sub(points[i + 1], points[0]);
    moment = bp_along(moment, bp_distance(a, b) / 2, bp_add(a, b));
    perimeter += bp_distance(a, b);
  }
  return bp_along(points[0], 1 / perimeter, moment);
}

/* As radius, angle and height, with no jump in the angle. POINTS and the result repeat their first. */
static bp_vec *cylindrical(bp_pool *pool, const bp_row *row, const bp_vec *points, int count) {
  bp_vec *turned = BP_NEW(pool, bp_vec, count + 1);
  for (int i = 0; i <= count; i++) {
    bp_vec flat = bp_row_meridional(row, points[i]);
    turned[i] = bp_xyz(flat.x, i > 0 ? turned[i - 1].y + bp_row_angle(row, points[i - 1], points[i]) : 0, flat.y);
  }
  return turned;
}

static bp_vec *closed_points(bp_pool *pool, const bp_section *section, int start) {
  int count = section->points.count;
  bp_vec *points = BP_NEW(pool, bp_vec, count + 1);
  for (int i = 0; i <= count && count > 0; i++) points[i] = section->points.at[(start + i) % count].point;
  return points;
}

bp_unwinding bp_stack_unwinding(bp_pool *pool, const bp_stack *stack, const bp_row *row) {
  bp_unwinding unwinding = {0};
  for (int k = 0; k < stack->sections.count && row->has_axis; k++) {
    int count = stack->sections.at[k].points.count;
    const bp_vec *points = closed_points(pool, &stack->sections.at[k], 0);
    const bp_vec *turned = cylindrical(pool, row, points, count);
    bp_box box = bp_box_of(turned, count);
    bool encircles_axis = fabs(turned[count].y) > BP_PI;
    if (encircles_axis) return (bp_unwinding){0};
    if (unwinding.row || !(box.high.y - box.low.y > FAR_WRAP)) continue;
    bp_affine turn = bp_affine_rotation(row->origin, row->axis, bp_box_centre(box).y);
    unwinding = (bp_unwinding){row, bp_affine_point(&turn, points[0])};
  }
  return unwinding;
}

static const bp_vec *unwound(bp_pool *pool, const bp_unwinding *how, const bp_vec *points, int count) {
  if (!how->row) return points;
  bp_vec *flat = cylindrical(pool, how->row, points, count);
  double middle = bp_box_centre(bp_box_of(flat, count)).y, radius = bp_row_meridional(how->row, how->zero).x;
  double shift = remainder(bp_row_angle(how->row, how->zero, points[0]) + middle, 2 * BP_PI) - middle;
  for (int i = 0; i <= count; i++) flat[i].y = radius * (flat[i].y + shift);
  return flat;
}

bool bp_outline_trace(bp_pool *pool, const bp_section *section, const bp_unwinding *unwinding,
                      bp_skin_outline *outline) {
  int count = section->points.count, start = 0;
  const bp_section_point *given = section->points.at;
  if (count < 1) return false;
  double *turns = BP_NEW(pool, double, count);
  for (int i = 0; i < count; i++)
    turns[i] = bp_angle(bp_sub(given[i].point, given[(i + count - 1) % count].point),
                        bp_sub(given[(i + 1) % count].point, given[i].point));
  const bool *corner = find_corners(pool, section, turns);
  while (start < count && !corner[start]) start++;
  bool smooth = start == count;

  *outline = (bp_skin_outline){.section = section, .at = BP_NEW(pool, double, count), .sense = 1};
  const bp_vec *points = closed_points(pool, section, start), *flat = unwound(pool, unwinding, points, count);
  for (int i = 0; i < count; i++) {
    outline->at[(start + i) % count] = outline->perimeter;
    outline->perimeter += bp_distance(points[i], points[i + 1]);
  }
  outline->centre = polygon_centre(points, count);
  outline->level = polygon_centre(flat, count);
  outline->normal = bp_polygon_normal(flat, count + 1);
  for (int i = 0; i < count; i++) {
    int k = (start + i) % count;
    bp_vec bend = bp_cross(bp_sub(flat[i], flat[(i + count - 1) % count]), bp_sub(flat[i + 1], flat[i]));
    bool hollow = turns[k] < BP_PI / 2 && bp_dot(bend, outline->normal) < 0;
    if (corner[k] && (!hollow || bp_mark_is_corner(given[k].mark)))
      BP_PUSH(pool, outline->corners, (bp_skin_corner){outline->at[k], turns[k], given[k].mark});
  }
  outline->curve =
      smooth ? bp_curve_through(pool, points, count, true) : through_corners(pool, points, count, corner, start);
  return outline->curve != NULL;
}

/* The side that leads on from END, with the curve. */
static const bp_curve *side_curve(bp_pool *pool, const bp_skin_outline *outline, const bp_curve *twice, int end) {
  double from = bp_outline_wrap(outline, outline->ends[end].at + outline->ends[end].half);
  return bp_curve_part(pool, twice, from, from + bp_outline_side(outline, end));
}

static double side_sample(const bp_curve *side, int i) {
  return bp_curve_at(side, (1 - cos(BP_PI * i / SIDE_SAMPLES)) / 2);
}

/* Along one side, the other stays on the same hand unless they cross. This holds on any curved surface. */
static bool changes_hand(const bp_curve *side, const bp_curve *other, double touching, bp_vec *where) {
  bp_vec hand = {0, 0, 0}, opposite[SIDE_SAMPLES + 1];
  for (int k = 0; k <= SIDE_SAMPLES; k++) opposite[k] = bp_curve_point(other, side_sample(other, k));
  for (int i = 1; i < SIDE_SAMPLES; i++) {
    bp_vec jet[2];
    bp_curve_derive(side, side_sample(side, i), 1, jet);
    int nearest = 0;
    double least = INFINITY;
    for (int k = 0; k <= SIDE_SAMPLES; k++)
      if (bp_distance2(opposite[k], jet[0]) < least) least = bp_distance2(opposite[k], jet[0]), nearest = k;
    double foot = bp_curve_project_from(other, jet[0], side_sample(other, nearest));
    if (foot <= bp_curve_start(other) || foot >= bp_curve_end(other)) continue;
    bp_vec across = bp_cross(bp_unit(jet[1]), bp_sub(bp_curve_point(other, foot), jet[0]));
    if (bp_norm(across) < touching) continue;
    *where = jet[0];
    if (bp_dot(across, hand) < 0) return true;
    hand = across;
  }
  return false;
}

bool bp_outline_crosses(bp_pool *pool, const bp_skin_outline *outline, bp_vec *where) {
  const bp_curve *twice = bp_curve_join(pool, (const bp_curve *[]){outline->curve, outline->curve}, 2);
  const bp_curve *sides[2] = {side_curve(pool, outline, twice, 0), side_curve(pool, outline, twice, 1)};
  bp_vec elsewhere;
  /* Seen from one side only, a bump can hide the other. */
  return changes_hand(sides[0], sides[1], TOUCHING * outline->chord, where) &&
         changes_hand(sides[1], sides[0], TOUCHING * outline->chord, &elsewhere);
}
