/* A graded material beside the body that it fills: where points of space lie in it, and where there is no metal. */
#ifndef BP_MODEL_GRADED_BODY_H
#define BP_MODEL_GRADED_BODY_H

#include "base/box_tree.h"
#include "model/model.h"

/* It has a cavity, slots or a void: by its faces, or because it fills only the share FILLED of the spline. */
bool bp_is_hollow(const bp_brep *brep, const bp_body *body, double filled);
/* BP_IMPOSSIBLE, with advice, if the model has no graded material. */
BP_MUST_CHECK bp_status bp_need_grading(bp_context *context, const bp_model *model);
const bp_body *bp_graded_body(const bp_model *model);

/* Threads may share it. */
typedef struct {
  const bp_grading *grading;
  double reach; /* a point that is no farther from the volume is covered by it */
  bp_vec *places, *points;
  const bp_box_tree *tree;
  bp_row wheel; /* has an axis only if the body has every blade */
  const bp_box_tree *meridional;
} bp_locator;

bp_locator bp_locator_new(bp_pool *pool, const bp_model *model);
/* Sets PLACE to where the volume is nearest to POINT, on a wheel after turning by whole pitches, and returns whether it
   covers POINT. If GUESSED, PLACE is first tried as a start. */
bool bp_locate(const bp_locator *locator, bp_vec point, bool guessed, bp_vec *place);

typedef struct {
  bp_vec corners[3]; /* anticlockwise from outside */
  bool is_inner;     /* it bounds a cavity, a slot or a void */
} bp_skin_triangle;

/* The graded body as triangles. Threads may share it. */
typedef struct {
  BP_LIST(bp_skin_triangle) triangles;
  bp_box box;
  const bp_box_tree *tree;
} bp_body_skin;

bp_body_skin bp_graded_skin(bp_context *context, bp_pool *pool, const bp_model *model);
/* Whether POINT is in a cavity, slot or void, rather than in metal or just outside the aerofoil. */
bool bp_is_in_hollow(const bp_body_skin *skin, bp_vec point);

#endif
