/* The cases of sweeps, as a project records them. Call these under bp_guard. */
#ifndef BP_DB_RUNS_H
#define BP_DB_RUNS_H

#include "db/digest.h"
#include "db/project.h"
#include "model/model.h"

typedef struct {
  const char *name;
  BP_LIST(bp_setting) parameters;
  bp_digest fingerprint; /* of all that its result depends on */
  enum { BP_CASE_MISSING, BP_CASE_DONE, BP_CASE_FAILED } state;
  int exit_status;
  const char *message; /* or null */
  double seconds;
} bp_case;
typedef BP_LIST(bp_case) bp_cases;

/* Makes the project PATH, which need not exist, that of a finished case: its stages become NAME/STAGE. */
BP_MUST_CHECK bp_status bp_record_case(bp_context *context, const char *path, const bp_case *finished);
/* Sets each case's state and message from its newest run. With another fingerprint, that counts as missing. */
BP_MUST_CHECK bp_status bp_look_up_cases(bp_context *context, bp_pool *pool, const char *path, bp_cases *cases);

#endif
