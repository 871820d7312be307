/* Opening a project. All work on one is a single transaction. Call these under bp_guard. */
#ifndef BP_DB_PROJECT_H
#define BP_DB_PROJECT_H

#include "db/schema.h"
#include "db/sql.h"

typedef enum {
  BP_TO_READ,   /* the file stays as it is; an older version is migrated in a temporary copy */
  BP_TO_COPY,   /* likewise, and it must prove sound, with no tables but as the schema has them */
  BP_TO_CHANGE, /* an older version is migrated in place */
  BP_TO_CREATE  /* likewise, and it need not exist */
} bp_purpose;

typedef struct {
  const char *name; /* the file, unless this is in memory */
  bp_purpose purpose;
  bool in_memory;
  const bp_buffer *image;  /* the bytes of one in memory, to read; without them it starts empty */
  const bp_schema *schema; /* null for the current one */
} bp_opening;

/* What WORK changed is kept if it and all its statements succeed. */
typedef bp_status bp_project_work(bp_project *project, void *data);
BP_MUST_CHECK bp_status bp_with_opening(bp_context *context, const bp_opening *opening, bp_project_work *work,
                                        void *data);
BP_MUST_CHECK bp_status bp_with_project(bp_context *context, const char *path, bp_purpose purpose,
                                        bp_project_work *work, void *data);

/* A quick look at PATH that changes nothing, to refuse it before long work rather than after. */
BP_MUST_CHECK bp_status bp_check_project(bp_context *context, const char *path, bp_purpose purpose);
/* Whether a file that starts so is an SQLite database. */
bool bp_is_database(const char *head, size_t size);
/* Adds to OUT the bytes of a project in memory. No more can be written to it. */
BP_MUST_CHECK bp_status bp_project_image(bp_project *project, bp_buffer *out);

#endif
