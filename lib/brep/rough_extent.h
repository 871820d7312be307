/* A quick estimate of bp_face_extent, for telling inside from outside. */
#ifndef BP_BREP_ROUGH_EXTENT_H
#define BP_BREP_ROUGH_EXTENT_H

#include "brep/measure.h"
#include "spline/gauss.h"

enum { BP_ROUGH_NODES = 8 };

/* RULE has BP_ROUGH_NODES. DOUBT is how much the volume changes with half the points each way. */
bp_extent bp_face_rough_extent(const bp_face *face, bp_vec origin, const bp_gauss_rule *rule, double *doubt);

#endif
