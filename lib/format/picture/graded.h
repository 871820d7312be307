/* A graded material in colour, on a body's skin and in cuts through it. */
#ifndef BP_FORMAT_PICTURE_GRADED_H
#define BP_FORMAT_PICTURE_GRADED_H

#include "format/picture/camera.h"
#include "format/picture/viewport.h"
#include "model/graded_body.h"

typedef struct {
  const bp_subject *subject;
  const bp_camera *camera;
  int quantity;
  double range[2];
  bp_locator locator;
  bool *is_graded; /* by face */
  const bp_viewport *viewport;
  bp_vec *places; /* in the volume, of the viewport's nodes */
} bp_graded_view;

/* For the quantity that the subject's request names. */
BP_MUST_CHECK bp_status bp_graded_view_init(bp_context *context, const bp_subject *subject, const bp_camera *camera,
                                            bp_graded_view *view);
void bp_paint_graded_skin(bp_context *context, bp_graded_view *view, const bp_viewport *viewport, bp_drawing *drawing);
/* Paints COUNT layers from root to tip. */
void bp_paint_graded_sections(bp_context *context, const bp_graded_view *view, int count, bp_drawing *drawing);
void bp_draw_graded_scale(const bp_graded_view *view, bp_drawing *drawing);

#endif
