/* One job of a sweep: what make, GNU parallel or Slurm starts. */
#ifndef BP_FILTERS_SWEEP_JOB_H
#define BP_FILTERS_SWEEP_JOB_H

#include "filters/sweep/plan.h"

/* Runs the job's cases in turn. One that fails is recorded like any other; one that is interrupted is not. */
BP_MUST_CHECK bp_status bp_run_job(const bp_sweep_folder *folder, int number);

/* The end of the text in the file PATH, in whole lines of UTF-8 where it can; null if there is none. */
const char *bp_last_words(bp_pool *pool, const char *path);

#endif
