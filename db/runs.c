#include "db/runs.h"

#include <string.h>

static bp_status record(bp_project *project, void *data) {
  const bp_case *finished = data;
  BP_SQL_RUN(project, "INSERT INTO runs VALUES (NULL, lower(hex(randomblob(16))), ?, ?, ?, ?, ?, ?)",
             bp_text(finished->name), bp_text(finished->state == BP_CASE_DONE ? "done" : "failed"),
             bp_integer(finished->exit_status), bp_text(finished->message), bp_real(finished->seconds),
             bp_text(finished->fingerprint.text));
  bp_sql_value run = bp_integer(bp_sql_integer(project, "SELECT last_insert_rowid()"));
  BP_EACH(parameter, finished->parameters)
    BP_SQL_RUN(project, "INSERT INTO parameters VALUES (?1, ?2, nullif(?3, ''), ?3)", run, bp_text(parameter->name),
               bp_text(parameter->value));
  /* By way of names that no stage has, since a new name may be another stage's old one. */
  BP_SQL_RUN(project, "UPDATE versions SET stage = char(1) || stage, run = coalesce(run, ?)", run);
  BP_SQL_RUN(project, "UPDATE versions SET stage = ? || '/' || substr(stage, 2)", bp_text(finished->name));
  return BP_OK;
}

bp_status bp_record_case(bp_context *context, const char *path, const bp_case *finished) {
  return bp_with_project(context, path, BP_TO_CREATE, record, (void *)finished);
}

typedef struct {
  bp_pool *pool;
  bp_cases *cases;
} search;

static bp_status look_up(bp_project *project, void *data) {
  static const char NEWEST[] =
      "SELECT fingerprint, status = 'done', message FROM runs WHERE case_name = ? ORDER BY run DESC LIMIT 1";
  const search *job = data;
  BP_EACH(each, *job->cases) {
    sqlite3_stmt *row = BP_SQL(project, NEWEST, bp_text(each->name));
    each->state = BP_CASE_MISSING;
    if (!bp_sql_next(project, row) || strcmp(bp_column_text(row, 0), each->fingerprint.text) != 0) continue;
    each->state = bp_column_integer(row, 1) ? BP_CASE_DONE : BP_CASE_FAILED;
    each->message = bp_format(job->pool, "%s", bp_column_text(row, 2));
  }
  return BP_OK;
}

bp_status bp_look_up_cases(bp_context *context, bp_pool *pool, const char *path, bp_cases *cases) {
  return bp_with_project(context, path, BP_TO_READ, look_up, &(search){pool, cases});
}
