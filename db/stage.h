/* Reading and writing the stages of a project. Call these under bp_guard. */
#ifndef BP_DB_STAGE_H
#define BP_DB_STAGE_H

#include "db/digest.h"
#include "db/project.h"
#include "model/summary.h"

typedef struct {
  const char *project, *stage;
} bp_place;

/* Whether PATH is PROJECT.bpdb:STAGE, or a bare PROJECT.bpdb, whose stage is empty. */
bool bp_split_place(bp_pool *pool, const char *path, bp_place *place);
/* Whether a stage may be written under that name. */
BP_MUST_CHECK bp_status bp_check_stage_name(bp_context *context, const bp_place *place);

/* The id of the newest version of STAGE, or of version N if it is NAME@N and no stage has that very name. */
BP_MUST_CHECK bp_status bp_find_version(bp_project *project, const char *stage, int64_t *id);

typedef struct {
  const char *uid; /* names the version in every project that it is merged into */
  bp_digest digest;
  bp_buffer content; /* its bytes are never null */
} bp_stage;

/* The content is checked against its digest. */
BP_MUST_CHECK bp_status bp_fetch_stage(bp_context *context, bp_pool *pool, const bp_place *place, bp_stage *stage);
/* Likewise, without the content. */
BP_MUST_CHECK bp_status bp_identify_stage(bp_context *context, bp_pool *pool, const bp_place *place, bp_stage *stage);

/* How some bytes were made. All but PROGRAM may be null. */
typedef struct {
  const char *program, *report;
  const bp_stage *input;         /* the first that the program read; its uid is null unless it was a stage */
  const bp_model *model;         /* the one in hand, for its history and bodies */
  const bp_history_step *writer; /* a last step that the history does not have */
} bp_making;

typedef struct {
  bp_place place;
  bp_buffer content;
  bool is_model;
  bool is_main; /* the report and the bodies go with this one */
} bp_new_stage;

/* Adds a version to each of STAGES. Those of one project are written all or none. */
BP_MUST_CHECK bp_status bp_store_stages(bp_context *context, bp_pool *scratch, const bp_making *making,
                                        const bp_new_stage *stages, int count);

/* Gives a version results from outside, in place of any of the same names. */
BP_MUST_CHECK bp_status bp_set_measurements(bp_context *context, const bp_place *place, const bp_setting *results,
                                            int count);
/* Removes every version of each of NAMES, or just one of NAME@N. A null ends them. */
BP_MUST_CHECK bp_status bp_remove_stages(bp_context *context, const char *path, const char *const *names);

/* SQL for the parent of a row of `versions` that knows only what its input held. */
#define BP_PARENT_BY_CONTENT                                                                                           \
  "(SELECT max(p.id) FROM versions AS p WHERE p.digest = versions.input AND p.digest <> versions.digest)"

#endif
