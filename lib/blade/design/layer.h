/* A blade's sections while they are worked out. */
#ifndef BP_BLADE_DESIGN_LAYER_H
#define BP_BLADE_DESIGN_LAYER_H

#include "blade/design/profile.h"

typedef struct bp_layer {
  const bp_design_section *given;
  double span;
  bp_streamline stream;
  bool blended;   /* its stream curve lies between the walls, and was not drawn */
  bp_vec stretch; /* of m, between the edge curves */
  bp_vec stacked; /* (m, theta) */
  double height;  /* above the first section, which is what lean and sweep act by */
  double lever;   /* the radius at which lean and bow become an angle */
  bp_camber_line camber;
  bp_thickness_law law;
  bp_profile profile;
} bp_layer;

typedef struct {
  bp_context *context;
  bp_pool *pool;
  const bp_design *design;
  const bp_design_blade *blade;
  const bp_streamline *walls; /* hub and shroud */
  bp_layer *layers;
  int count;
} bp_layers;

static inline bool bp_has_edges(const bp_design_blade *blade) { return bp_is_drawn(&blade->edges[0]); }

/* Gives each layer its stream curve, its stretch and the point at which it is stacked. */
BP_MUST_CHECK bp_status bp_find_streams(const bp_layers *job);
/* Then its thickness, and its camber line in its place. */
BP_MUST_CHECK bp_status bp_place_layers(const bp_layers *job);

/* The M at which the edge curve GIVEN, drawn as CURVE, meets STREAM, which is called LABEL. */
BP_MUST_CHECK bp_status bp_meet_edge(bp_context *context, const bp_design_curve *given, const bp_curve *curve,
                                     const bp_streamline *stream, const char *label, double *m);
BP_MUST_CHECK bp_status bp_check_apart(bp_context *context, const bp_streamline *a, const bp_streamline *b);

#endif
