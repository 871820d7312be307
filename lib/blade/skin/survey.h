/* How far a skin is from its sections, and how fair it is. */
#ifndef BP_BLADE_SKIN_SURVEY_H
#define BP_BLADE_SKIN_SURVEY_H

#include "blade/skin/rows.h"

/* The sections that a skin was made from. */
typedef struct {
  bp_skin_outlines outlines;
  bp_skin_rows rows;
  double *heights;
} bp_skin_source;

typedef struct {
  const bp_surface *at[BP_MOST_PIECES];
} bp_skin_faces;

typedef struct {
  double most, mean; /* distances from the sections' points */
  int section;       /* the number of the one with the most */
} bp_skin_misses;

bp_skin_misses bp_skin_deviation(bp_context *context, bp_pool *pool, const bp_skin_source *source,
                                 const bp_skin_faces *faces);

/* From the 1st to the 99th percentile, over the two sides short of the edges. */
typedef struct {
  double gaussian, mean;
} bp_curvature_spread;

bp_curvature_spread bp_skin_spread(bp_context *context, bp_pool *pool, const bp_skin_source *source,
                                   const bp_skin_faces *faces);

#endif
