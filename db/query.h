/* Asking a project a question in SQL. Call this under bp_guard. */
#ifndef BP_DB_QUERY_H
#define BP_DB_QUERY_H

#include "db/project.h"

typedef enum {
  BP_AS_CSV,  /* text that a spreadsheet would take for a formula gets an apostrophe before it */
  BP_AS_JSON, /* an array of objects */
  BP_AS_LINES /* the values as they are, between tabs, but for control characters */
} bp_table_form;

typedef struct {
  const char *sql;           /* one statement, which may only read */
  const char *const *values; /* for its parameters, or null; a null ends them */
  bp_table_form form;
  bool no_header;
} bp_query;

/* Adds the answer to OUT. */
BP_MUST_CHECK bp_status bp_query_project(bp_context *context, const char *path, const bp_query *query, bp_buffer *out);
/* Likewise the rows of a statement that has been started. */
void bp_put_rows(bp_project *project, sqlite3_stmt *statement, bp_table_form form, bool header, bp_buffer *out);

#endif
