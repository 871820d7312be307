/* Points, vectors, boxes and affine maps. A surface's (u, v) travels as x and y of a vector whose z is 0. */
#ifndef BP_BASE_VEC_H
#define BP_BASE_VEC_H

#include <math.h>
#include <stdbool.h>

#define BP_PI 3.14159265358979323846
#define BP_DEGREE (BP_PI / 180)

typedef struct {
  double x, y, z;
} bp_vec;

typedef struct {
  bp_vec low, high;
} bp_box;

/* Takes p to origin + p.x * x + p.y * y + p.z * z. */
typedef struct {
  bp_vec x, y, z, origin;
} bp_affine;

static inline double bp_min(double a, double b) { return b < a ? b : a; }
static inline double bp_max(double a, double b) { return b > a ? b : a; }
static inline double bp_clamp(double value, double low, double high) { return bp_min(bp_max(value, low), high); }
static inline double bp_mix(double a, double b, double t) { return a * (1 - t) + b * t; }

static inline bp_vec bp_xyz(double x, double y, double z) { return (bp_vec){x, y, z}; }
static inline bp_vec bp_uv(double u, double v) { return (bp_vec){u, v, 0}; }
static inline bp_vec bp_add(bp_vec a, bp_vec b) { return (bp_vec){a.x + b.x, a.y + b.y, a.z + b.z}; }
static inline bp_vec bp_sub(bp_vec a, bp_vec b) { return (bp_vec){a.x - b.x, a.y - b.y, a.z - b.z}; }
static inline bp_vec bp_scale(bp_vec a, double s) { return (bp_vec){a.x * s, a.y * s, a.z * s}; }
/* a + s * b */
static inline bp_vec bp_along(bp_vec a, double s, bp_vec b) { return bp_add(a, bp_scale(b, s)); }
static inline bp_vec bp_lerp(bp_vec a, bp_vec b, double t) { return bp_along(a, t, bp_sub(b, a)); }
static inline double bp_dot(bp_vec a, bp_vec b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static inline bp_vec bp_cross(bp_vec a, bp_vec b) {
  return (bp_vec){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
static inline double bp_norm(bp_vec a) { return sqrt(bp_dot(a, a)); }
static inline double bp_distance(bp_vec a, bp_vec b) { return bp_norm(bp_sub(a, b)); }
static inline double bp_distance2(bp_vec a, bp_vec b) { return bp_dot(bp_sub(a, b), bp_sub(a, b)); }
/* Zero stays zero. */
static inline bp_vec bp_unit(bp_vec a) {
  double length = bp_norm(a);
  return length > 0 ? bp_scale(a, 1 / length) : a;
}
static inline double bp_angle(bp_vec a, bp_vec b) { return atan2(bp_norm(bp_cross(a, b)), bp_dot(a, b)); }
/* The angle from A to B, which lie across UNIT_AXIS: up to half a turn, positive if right-handed. */
static inline double bp_turn_about(bp_vec unit_axis, bp_vec a, bp_vec b) {
  return atan2(bp_dot(bp_cross(a, b), unit_axis), bp_dot(a, b));
}
/* What is left of A across the unit vector NORMAL. */
static inline bp_vec bp_across(bp_vec a, bp_vec normal) { return bp_along(a, -bp_dot(a, normal), normal); }
static inline bp_vec bp_any_perpendicular(bp_vec unit) {
  return bp_unit(bp_across(fabs(unit.x) < 0.7 ? bp_xyz(1, 0, 0) : bp_xyz(0, 1, 0), unit));
}
/* A or its opposite, whichever has its largest component positive. */
static inline bp_vec bp_canonical_direction(bp_vec a) {
  return bp_max(bp_max(a.x, a.y), a.z) >= -bp_min(bp_min(a.x, a.y), a.z) ? a : bp_scale(a, -1);
}
static inline bp_vec bp_rotate(bp_vec a, bp_vec unit_axis, double angle) {
  bp_vec radial = bp_across(a, unit_axis);
  return bp_along(bp_along(a, cos(angle) - 1, radial), sin(angle), bp_cross(unit_axis, radial));
}
/* Where on the segment AB, from 0 to 1, P is nearest. */
static inline double bp_segment_nearest(bp_vec a, bp_vec b, bp_vec p) {
  double length2 = bp_distance2(a, b);
  return length2 > 0 ? bp_clamp(bp_dot(bp_sub(p, a), bp_sub(b, a)) / length2, 0, 1) : 0;
}
static inline double bp_segment_distance(bp_vec a, bp_vec b, bp_vec p) {
  return bp_distance(p, bp_lerp(a, b, bp_segment_nearest(a, b, p)));
}
/* The first of the one or more POINTS that is farthest from FROM. */
static inline int bp_farthest(const bp_vec *points, int count, bp_vec from) {
  int best = 0;
  for (int i = 1; i < count; i++)
    if (bp_distance2(points[i], from) > bp_distance2(points[best], from)) best = i;
  return best;
}
/* The unit normal about which a closed polygon runs anticlockwise. */
static inline bp_vec bp_polygon_normal(const bp_vec *points, int count) {
  bp_vec area = {0, 0, 0};
  for (int i = 1; i + 1 < count; i++)
    area = bp_add(area, bp_cross(bp_sub(points[i], points[0]), bp_sub(points[i + 1], points[0])));
  return bp_unit(area);
}

static inline bp_box bp_box_empty(void) {
  return (bp_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}
static inline bp_box bp_box_join(bp_box a, bp_box b) {
  return (bp_box){{bp_min(a.low.x, b.low.x), bp_min(a.low.y, b.low.y), bp_min(a.low.z, b.low.z)},
                  {bp_max(a.high.x, b.high.x), bp_max(a.high.y, b.high.y), bp_max(a.high.z, b.high.z)}};
}
static inline bp_box bp_box_at(bp_vec p) { return (bp_box){p, p}; }
static inline bp_box bp_box_add(bp_box box, bp_vec p) { return bp_box_join(box, bp_box_at(p)); }
static inline bp_box bp_box_of(const bp_vec *points, int count) {
  bp_box box = bp_box_empty();
  for (int i = 0; i < count; i++) box = bp_box_add(box, points[i]);
  return box;
}
static inline bp_box bp_box_grow(bp_box box, double margin) {
  bp_vec all = {margin, margin, margin};
  return (bp_box){bp_sub(box.low, all), bp_add(box.high, all)};
}
static inline bool bp_box_meets(bp_box a, bp_box b) {
  return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y &&
         a.low.z <= b.high.z && b.low.z <= a.high.z;
}
static inline bool bp_box_holds(bp_box box, bp_vec p) { return bp_box_meets(box, bp_box_at(p)); }
/* The diagonal; 0 when empty. */
static inline double bp_box_size(bp_box box) { return box.low.x <= box.high.x ? bp_distance(box.low, box.high) : 0; }
static inline bp_vec bp_box_centre(bp_box box) { return bp_lerp(box.low, box.high, 0.5); }
static inline bp_vec bp_box_nearest(bp_box box, bp_vec p) {
  return (bp_vec){bp_clamp(p.x, box.low.x, box.high.x), bp_clamp(p.y, box.low.y, box.high.y),
                  bp_clamp(p.z, box.low.z, box.high.z)};
}
static inline double bp_box_distance(bp_box box, bp_vec p) { return bp_distance(bp_box_nearest(box, p), p); }

static inline bp_affine bp_affine_scaling(double s) { return (bp_affine){{s, 0, 0}, {0, s, 0}, {0, 0, s}, {0, 0, 0}}; }
static inline bp_vec bp_affine_vector(const bp_affine *map, bp_vec v) {
  return bp_along(bp_along(bp_scale(map->x, v.x), v.y, map->y), v.z, map->z);
}
static inline bp_vec bp_affine_point(const bp_affine *map, bp_vec p) {
  return bp_add(bp_affine_vector(map, p), map->origin);
}
static inline bp_affine bp_affine_then(const bp_affine *first, const bp_affine *second) {
  return (bp_affine){bp_affine_vector(second, first->x), bp_affine_vector(second, first->y),
                     bp_affine_vector(second, first->z), bp_affine_point(second, first->origin)};
}
static inline double bp_affine_determinant(const bp_affine *map) { return bp_dot(bp_cross(map->x, map->y), map->z); }
static inline bp_affine bp_affine_rotation(bp_vec centre, bp_vec unit_axis, double angle) {
  return (bp_affine){bp_rotate(bp_xyz(1, 0, 0), unit_axis, angle), bp_rotate(bp_xyz(0, 1, 0), unit_axis, angle),
                     bp_rotate(bp_xyz(0, 0, 1), unit_axis, angle), bp_sub(centre, bp_rotate(centre, unit_axis, angle))};
}

#endif
