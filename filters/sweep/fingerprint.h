/* What a case's result depends on, as one digest. */
#ifndef BP_FILTERS_SWEEP_FINGERPRINT_H
#define BP_FILTERS_SWEEP_FINGERPRINT_H

#include "db/runs.h"
#include "filters/command.h"

/* Each case's covers its name and values, COMMAND, and what is in the files and stages that those or DEPENDS name. */
BP_MUST_CHECK bp_status bp_fingerprint_cases(bp_context *context, bp_pool *pool, const bp_words *command,
                                             const bp_words *depends, bp_cases *cases);

#endif
