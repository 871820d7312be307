/* A model as the arrays that a graphics card draws. */
#ifndef BP_FORMAT_PICTURE_DISPLAY_H
#define BP_FORMAT_PICTURE_DISPLAY_H

#include "format/picture/drawing.h"
#include "model/model.h"

typedef BP_LIST(float) bp_floats;
void bp_push_floats(bp_pool *pool, bp_floats *list, bp_vec point);

/* The faces of a body that have one role and one colour. */
typedef struct {
  bp_role role;
  bp_rgb colour;
  bp_floats positions, normals; /* three to a vertex */
  bp_floats values;             /* one to a vertex, if a quantity is shown; NAN where it has none */
  bp_ints triangles;            /* three vertices each, anticlockwise from outside */
} bp_display_part;

typedef struct {
  const bp_body *body;
  int faces, free_edge_count;
  BP_LIST(bp_display_part) parts;
  bp_floats edges, free_edges; /* the two ends of each segment */
  bp_floats points;            /* that stand alone */
} bp_display_body;

typedef struct {
  BP_LIST(bp_display_body) bodies;
  const char *unit; /* of the quantity; null if none is shown */
  double range[2];
  bool is_signed; /* it is coloured by bp_signed_colour, and not by bp_series_colour */
} bp_display;

/* SHOW is "shaded", "zebra", "gauss", "mean", or a quantity of the graded material. A ROUGH display comes sooner. */
BP_MUST_CHECK bp_status bp_display_model(bp_context *context, bp_pool *pool, const bp_model *model, const char *show,
                                         bool rough, bp_display *display);

/* What the COUNT PLACES, as (z, r), sweep out about the Z axis between two ANGLES. */
bp_display_part bp_display_revolved(bp_pool *pool, const bp_vec *places, int count, const double angles[2]);

#endif
