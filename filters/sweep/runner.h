/* Having the jobs of a sweep run by make, GNU parallel or Slurm. Each is told only numbers and fixed words. */
#ifndef BP_FILTERS_SWEEP_RUNNER_H
#define BP_FILTERS_SWEEP_RUNNER_H

#include "filters/sweep/plan.h"

typedef struct {
  const char *name; /* "make", "parallel" or "slurm" */
  int at_once;      /* 0 for the default */
  bp_words extra;   /* the user's own options for it */
} bp_runner;

BP_MUST_CHECK bp_status bp_need_runner(bp_context *context, bp_pool *pool, const bp_runner *runner);
/* Raises the plan's batch if the runner would not take that many jobs. */
BP_MUST_CHECK bp_status bp_fit_batch(const bp_sweep_folder *folder, const bp_runner *runner, bp_plan *plan);
/* Returns when no job is left, or they have been stopped after an interrupt. */
BP_MUST_CHECK bp_status bp_run_jobs(const bp_sweep_folder *folder, const bp_runner *runner, const bp_plan *plan);
/* Waits for any jobs that were left to Slurm. After a failure they may still be running. */
BP_MUST_CHECK bp_status bp_await_cluster(const bp_sweep_folder *folder, int cases);
bool bp_cluster_has_jobs(const bp_sweep_folder *folder);

/* A make that runs this program, or that it runs, must not steer a make further down. */
void bp_forget_outer_make(void);

#endif
