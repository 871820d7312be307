/* A section in the plane that keeps angles: (m', theta), measured from its leading edge. */
#ifndef BP_BLADE_DESIGN_PLANE_H
#define BP_BLADE_DESIGN_PLANE_H

#include "blade/design/layer.h"

/* AT is (m, theta). */
bp_vec bp_to_plane(const bp_layer *layer, bp_vec at);
/* The chord that the section would have with its trailing edge at END. */
double bp_chord_to(const bp_layer *layer, bp_vec end);

typedef struct {
  double position, angle;
  bp_vec point;
} bp_plane_step;

/* The camber line. As in a metal-angle curve, positions along camber are fractions of its length in the plane. */
typedef struct {
  bp_plane_step steps[BP_CAMBER_STEPS + 1];
} bp_plane_line;

bp_plane_line *bp_plane_line_of(bp_pool *pool, const bp_layer *layer, bp_design_measure along);
bp_plane_step bp_plane_line_at(const bp_plane_line *line, double position);
/* The position at which it reaches that m'. */
double bp_plane_line_reaches(const bp_plane_line *line, double conformal);

/* The outline of OTHER, which lies on or near the stream surface of LAYER, as (m, theta) on that. */
bp_section bp_outline_on(bp_pool *pool, const bp_layer *layer, const bp_design_result *other);

typedef struct {
  double width;   /* in a straight line; 0 if the outlines cross */
  bp_vec ends[2]; /* (m, theta) */
} bp_throat;
/* Between two outlines on STREAM, of which the second is turned by TURN. */
bp_throat bp_find_throat(bp_pool *pool, const bp_streamline *stream, const bp_section *first, const bp_section *second,
                         double turn);

#endif
