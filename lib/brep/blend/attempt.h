/* One try at filleting a set of roots with given radii. */
#ifndef BP_BLEND_ATTEMPT_H
#define BP_BLEND_ATTEMPT_H

#include "brep/blend/splice.h"

typedef struct {
  bp_brep brep;   /* filleted and checked, not compacted. */
  bp_ring *rings; /* one for each site */
  bp_splice_result outcome;
  double accuracy; /* of the fillets' borders */
  bool shaped;     /* each fillet by itself could be made, so a failure came of putting them in */
} bp_blend_attempt;

/* The sites are on BREP, which is left as it is. On failure the message gives the cause and the place. */
BP_MUST_CHECK bp_status bp_attempt_blend(bp_context *context, bp_pool *scratch, bp_pool *pool, const bp_brep *brep,
                                         const bp_site *sites, int count, bp_blend_attempt *attempt);

#endif
