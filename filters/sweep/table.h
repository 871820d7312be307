/* The table of a sweep's cases; see blade-sweep(1). */
#ifndef BP_FILTERS_SWEEP_TABLE_H
#define BP_FILTERS_SWEEP_TABLE_H

#include "db/runs.h"

/* Gives each of CASES its name, which no other has, and its parameters. */
BP_MUST_CHECK bp_status bp_read_cases(bp_context *context, bp_pool *pool, const char *name, const bp_buffer *content,
                                      bp_cases *cases);
/* The environment variable for a column: CASE_EDGE_RADIUS for "edge-radius". */
const char *bp_case_variable(bp_pool *pool, const char *column);

#endif
