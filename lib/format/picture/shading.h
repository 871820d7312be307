/* The colour of a surface at a pixel, from its true normal and curvature. */
#ifndef BP_FORMAT_PICTURE_SHADING_H
#define BP_FORMAT_PICTURE_SHADING_H

#include "format/picture/camera.h"
#include "format/picture/viewport.h"

#define BP_OUTSIDE_COLOUR bp_hex(0xb9cde3)
#define BP_CUT_COLOUR bp_hex(0xd9dde3)
#define BP_INSIDE_COLOUR bp_hex(0xe0705e)

/* A radius of this many times the subject's size is no curvature. */
#define BP_FLAT_RADIUS 1e4

typedef struct {
  const bp_subject *subject;
  const bp_camera *camera;
  double range; /* of the curvatures' scale */
} bp_shading;

/* For bp_viewport_paint, with a bp_shading as its data. */
bp_rgb bp_shade(const void *data, const bp_fragment *fragment);
/* A round figure that holds most of the curved area in the frame, whatever its edges and fillets do. */
double bp_curvature_range(const bp_shading *shading, const bp_viewport *viewport, const bp_drawing *drawing);
bp_vec bp_outward_normal(const bp_subject *subject, bp_face_use use, bp_vec uv);

/* GAUSSIAN or mean; the mean is positive where the body is convex. Sets the outward NORMAL. */
double bp_face_curvature(const bp_brep *brep, bp_face_use use, bool gaussian, bp_vec uv, bp_vec *normal);
/* By role, or else as the file had it. */
bp_rgb bp_face_colour(const bp_body *body, const bp_face *face);
/* A round figure above most of SIZES, which it sorts; or above OTHERWISE if there are none. */
double bp_range_holding(bp_doubles *sizes, double otherwise);

#endif
