/* What hom-diffuse is asked for, read from its options. */
#ifndef BP_STEP_DIFFUSE_REQUEST_H
#define BP_STEP_DIFFUSE_REQUEST_H

#include "field/diffuse.h"
#include "step/options.h"

typedef struct {
  bp_materials materials;
  int counts[3], degree;
  bp_diffusion diffusion;       /* with no volume yet */
  BP_LIST(bp_conditions) cases; /* at least one */
  BP_LIST(bp_vec) probes;
} bp_diffuse_request;

/* Adds the options, with their defaults, to EFFECTIVE. The materials go in its pool. */
BP_MUST_CHECK bp_status bp_read_diffuse_request(bp_context *context, bp_pool *pool, const bp_options *options,
                                                bp_options *effective, bp_diffuse_request *request);

#endif
