/* Pictures of a model. */
#ifndef BP_FORMAT_PICTURE_PLOT_H
#define BP_FORMAT_PICTURE_PLOT_H

#include "format/picture/drawing.h"
#include "model/model.h"

typedef enum {
  BP_SHOW_SHADED,
  BP_SHOW_ZEBRA,
  BP_SHOW_GAUSS,
  BP_SHOW_MEAN,
  BP_SHOW_NORMALS,
  BP_SHOW_FIELD,
  BP_SHOW_COMB,
  BP_SHOW_SECTIONS,
  BP_SHOW_MERIDIONAL
} bp_show;

typedef enum { BP_FROM_DEFAULT, BP_FROM_DIRECTION, BP_FROM_ROLE } bp_viewpoint;

/* What is zero or null is chosen to suit the model. */
typedef struct {
  bp_show show;
  const char *bodies, *hidden; /* names of bodies, and roles or names of faces, with commas between */
  const char *title;
  const char *quantity; /* the material or property that BP_SHOW_FIELD is of */
  bool opaque;          /* the fluid keeps its near walls */
  bp_viewpoint viewpoint;
  bp_vec from, up;   /* FROM points at the eye */
  bp_role from_role; /* the blade's side, edge or end to look at */
  double zoom;
  bool has_centre;
  bp_vec centre;       /* in space, or on a flat plot's axes */
  bp_role centre_role; /* in its place, the middle of these faces */
  double range;        /* of the colour scale */
  int sections;
  double cut; /* the part of the blade's height to keep: 1 is all of it */
} bp_plot_request;

/* What is over a plane is cut away. Nothing is if NORMAL is zero. */
typedef struct {
  bp_vec normal;
  double height;
} bp_cutting_plane;

static inline double bp_over_cut(bp_cutting_plane cut, bp_vec point) { return bp_dot(point, cut.normal) - cut.height; }

BP_MUST_CHECK bp_status bp_plot(bp_context *context, const bp_model *model, const bp_plot_request *request,
                                bp_drawing *drawing);

#endif
