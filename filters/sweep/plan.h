/* The folder PROJECT.sweep, through which a sweep and its jobs talk, on one machine or many:
     lock      held while the sweep runs
     plan      what all jobs share
     todo/N    one case, so that no job reads the whole table
     work/     a folder for each running case
     done/     the projects of finished cases, moved here whole
     runner/   what make, parallel or Slurm needs */
#ifndef BP_FILTERS_SWEEP_PLAN_H
#define BP_FILTERS_SWEEP_PLAN_H

#include "db/runs.h"
#include "filters/command.h"

typedef struct {
  bp_context *context;
  bp_pool *pool;
  const char *path; /* absolute */
} bp_sweep_folder;

typedef struct {
  const char *start; /* the folder that the command runs in */
  int cases, batch;  /* job J has cases from J * BATCH on */
  int timeout;       /* in seconds, or 0 */
  bp_words command;  /* a null follows the last */
} bp_plan;

const char *bp_in_folder(const bp_sweep_folder *folder, const char *name);
BP_MUST_CHECK bp_status bp_make_folder(bp_context *context, const char *path);
/* As far as it can. Links are not followed. */
void bp_remove_tree(const char *path);

/* Creates the folder of PROJECT if need be, and locks it for as long as this process or its runner lives. */
BP_MUST_CHECK bp_status bp_claim_folder(bp_sweep_folder *folder, const char *project);
/* Removes it, unless finished cases are left in it. */
void bp_release_folder(const bp_sweep_folder *folder);

/* CASES has as many as the plan says. */
BP_MUST_CHECK bp_status bp_write_plan(const bp_sweep_folder *folder, const bp_plan *plan, const bp_case *cases);
BP_MUST_CHECK bp_status bp_read_plan(const bp_sweep_folder *folder, bp_plan *plan);
BP_MUST_CHECK bp_status bp_read_planned_case(const bp_sweep_folder *folder, int number, bp_case *planned);

/* Moves the finished PROJECT of that case into done/. */
BP_MUST_CHECK bp_status bp_hand_in_case(const bp_sweep_folder *folder, int number, const bp_case *finished,
                                        const char *project);
int bp_count_finished(const bp_sweep_folder *folder);
/* Merges those into PROJECT, in the table's order, and removes them. */
BP_MUST_CHECK bp_status bp_collect_cases(const bp_sweep_folder *folder, const char *project);

#endif
