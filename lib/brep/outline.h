/* Loops of trims as a region of the (u, v) plane. */
#ifndef BP_BREP_OUTLINE_H
#define BP_BREP_OUTLINE_H

#include "brep/brep.h"

/* It keeps the curves, not the loops. Threads may share it. */
typedef struct bp_outline bp_outline;

const bp_outline *bp_outline_new(bp_pool *pool, const bp_loop *loops, int count);
/* How often the loops go anticlockwise round UV, less how often clockwise. Gaps between trims are bridged by lines. */
int bp_outline_winding(const bp_outline *outline, bp_vec uv);
/* Whether an odd number of the loops go round UV, whichever way they run. */
static inline bool bp_outline_contains(const bp_outline *outline, bp_vec uv) {
  return bp_outline_winding(outline, uv) % 2 != 0;
}

#endif
