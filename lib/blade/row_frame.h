/* Cylindrical coordinates. A point of the meridional plane is (position along the axis, radius, 0). */
#ifndef BP_BLADE_ROW_FRAME_H
#define BP_BLADE_ROW_FRAME_H

#include "base/vec.h"

typedef struct {
  bp_vec origin, axis;
  bp_vec zero; /* the radial unit vector from which angles count */
} bp_frame;

static inline bp_vec bp_frame_radial(const bp_frame *frame, double angle) {
  return bp_rotate(frame->zero, frame->axis, angle);
}
static inline bp_vec bp_frame_point(const bp_frame *frame, bp_vec flat, double angle) {
  return bp_along(bp_along(frame->origin, flat.x, frame->axis), flat.y, bp_frame_radial(frame, angle));
}
static inline bp_vec bp_frame_offset(const bp_frame *frame, bp_vec point) {
  return bp_across(bp_sub(point, frame->origin), frame->axis);
}
static inline bp_vec bp_frame_flatten(const bp_frame *frame, bp_vec point) {
  return bp_uv(bp_dot(bp_sub(point, frame->origin), frame->axis), bp_norm(bp_frame_offset(frame, point)));
}
/* A small STEP from POINT, as the meridional plane sees it. */
static inline bp_vec bp_frame_flatten_step(const bp_frame *frame, bp_vec point, bp_vec step) {
  return bp_uv(bp_dot(step, frame->axis), bp_dot(step, bp_unit(bp_frame_offset(frame, point))));
}
/* The angle of a radial vector, within half a turn of NEAR. */
static inline double bp_frame_angle(const bp_frame *frame, bp_vec radial, double near) {
  double angle = bp_turn_about(frame->axis, frame->zero, radial);
  return near + remainder(angle - near, 2 * BP_PI);
}
static inline bp_affine bp_frame_turn(const bp_frame *frame, double angle) {
  return bp_affine_rotation(frame->origin, frame->axis, angle);
}
/* A quarter turn anticlockwise in the meridional plane. */
static inline bp_vec bp_leftward(bp_vec flat) { return bp_uv(-flat.y, flat.x); }

#endif
