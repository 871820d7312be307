/* Thickness laid off along a camber line, on the stream surface itself. */
#ifndef BP_BLADE_DESIGN_PROFILE_H
#define BP_BLADE_DESIGN_PROFILE_H

#include "blade/design/camber.h"
#include "blade/design/thickness.h"

enum { BP_MOST_BLENDED = 4 };

typedef struct {
  const char *label; /* "section 'hub'" */
  const bp_streamline *stream;
  const bp_camber_line *camber;
  double start; /* along the camber line: above 0 for a splitter */
  /* The thickness is a weighted sum. */
  int law_count;
  const bp_thickness_law *laws[BP_MOST_BLENDED];
  double weights[BP_MOST_BLENDED];
  bp_closure closures[2];
  double ratios[2];
} bp_profile;

/* At that LENGTH along the camber line, before any ellipse closes an end. */
double bp_profile_thickness(const bp_profile *profile, double length);
/* Once round from the leading edge, as (m, theta). Also the greatest THICKNESS. Refuses sides that cross. */
BP_MUST_CHECK bp_status bp_profile_outline(bp_context *context, bp_pool *pool, const bp_profile *profile,
                                           bp_section *outline, double *thickness);
/* Of its area, as (m, theta). */
BP_MUST_CHECK bp_status bp_profile_centroid(bp_context *context, const bp_profile *profile, bp_vec *centroid);

#endif
