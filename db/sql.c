#include "db/sql.h"

#include <errno.h>
#include <string.h>

#define SYMBOL(name) BP_SYMBOL(bp_sqlite, name)

bp_sqlite_functions bp_sqlite;
static const bp_symbol SYMBOLS[] = {BP_SQLITE_FUNCTIONS(SYMBOL){0}};
static bp_library library = {.title = "SQLite", .soname = BP_SQLITE_SONAME, .symbols = SYMBOLS};

bp_status bp_need_sqlite(bp_context *context) { return bp_need_library(context, &library); }

static bp_status explain(const bp_project *project, int code) {
  enum { PRIMARY_CODE = 0xff };
  bp_context *context = project->context;
  const char *name = project->name, *verb = project->writing ? "write" : "read";
  const char *words = bp_sqlite.sqlite3_errmsg(project->connection);
  int error = bp_sqlite.sqlite3_system_errno(project->connection);
  if (bp_sqlite.sqlite3_extended_errcode(project->connection) == SQLITE_READONLY_ROLLBACK)
    return BP_FAIL(context, BP_IO_ERROR,
                   "%s: a write to it was cut short; run proj-db ls on it as a user who may write there", name);
  switch (code & PRIMARY_CODE) {
  case SQLITE_NOMEM:
    return BP_FAIL(context, BP_NO_MEMORY, "%s: out of memory", name);
  case SQLITE_BUSY:
    return BP_FAIL(context, BP_IO_ERROR, "cannot %s %s: another program keeps it locked", verb, name);
  case SQLITE_FULL:
    return BP_FAIL(context, BP_IO_ERROR, "cannot %s %s: %s", verb, name, strerror(ENOSPC));
  case SQLITE_READONLY:
    return BP_FAIL(context, BP_IO_ERROR, "cannot %s %s: it or its folder is read-only", verb, name);
  case SQLITE_IOERR:
  case SQLITE_CANTOPEN:
    return BP_FAIL(context, BP_IO_ERROR, "cannot %s %s: %s", verb, name, error ? strerror(error) : words);
  case SQLITE_TOOBIG:
    return BP_FAIL(context, BP_IMPOSSIBLE, "%s: a value is over SQLite's limit of 1 GB; keep it in a file", name);
  case SQLITE_CORRUPT:
  case SQLITE_NOTADB:
    return BP_FAIL(context, BP_BAD_INPUT, "%s is damaged: %s", name, words);
  default:
    return BP_FAIL(context, BP_BAD_INPUT, "%s: %s", name, words);
  }
}

bp_status bp_sql_check(bp_project *project, int code) {
  if (code != SQLITE_OK && project->status == BP_OK) project->status = explain(project, code);
  return project->status;
}

static sqlite3_stmt *prepare(bp_project *project, const char *sql) {
  BP_EACH(known, project->prepared)
    if (known->sql == sql) {
      bp_sqlite.sqlite3_reset(known->statement);
      return known->statement;
    }
  BP_PUSH(project->pool, project->prepared, (bp_prepared){sql, NULL});
  sqlite3_stmt **statement = &BP_LAST(project->prepared).statement;
  bp_sql_check(project, bp_sqlite.sqlite3_prepare_v2(project->connection, sql, -1, statement, NULL));
  return *statement;
}

/* Binds from the parameter *NEXT on, and moves that past what was bound. */
static int bind(sqlite3_stmt *statement, int *next, const bp_sql_value *value) {
  int code = SQLITE_OK;
  switch (value->kind) {
  case BP_SQL_INTEGER:
    return bp_sqlite.sqlite3_bind_int64(statement, (*next)++, value->integer);
  case BP_SQL_REAL:
    return bp_sqlite.sqlite3_bind_double(statement, (*next)++, value->real);
  case BP_SQL_TEXT:
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): SQLite's own constant */
    return bp_sqlite.sqlite3_bind_text(statement, (*next)++, value->bytes, -1, SQLITE_TRANSIENT);
  case BP_SQL_BLOB:
    return bp_sqlite.sqlite3_bind_blob64(statement, (*next)++, value->bytes, value->integer, SQLITE_STATIC);
  case BP_SQL_ROW:
    for (int i = (int)value->integer; i < bp_sqlite.sqlite3_column_count(value->row) && code == SQLITE_OK; i++)
      code = bp_sqlite.sqlite3_bind_value(statement, (*next)++, bp_sqlite.sqlite3_column_value(value->row, i));
    return code;
  default:
    return bp_sqlite.sqlite3_bind_null(statement, (*next)++);
  }
}

sqlite3_stmt *bp_sql_start(bp_project *project, const char *sql, const bp_sql_value *values, int count) {
  sqlite3_stmt *statement = project->status == BP_OK ? prepare(project, sql) : NULL;
  for (int i = 0, next = 1; i < count && project->status == BP_OK; i++)
    bp_sql_check(project, bind(statement, &next, &values[i]));
  return project->status == BP_OK ? statement : NULL;
}

bool bp_sql_next(bp_project *project, sqlite3_stmt *statement) {
  if (project->status != BP_OK) return false;
  int code = bp_sqlite.sqlite3_step(statement);
  if (code != SQLITE_ROW && code != SQLITE_DONE) bp_sql_check(project, code);
  return code == SQLITE_ROW;
}

int64_t bp_sql_finish(bp_project *project, sqlite3_stmt *statement) {
  int64_t result = 0;
  while (bp_sql_next(project, statement)) result = bp_column_integer(statement, 0);
  return result;
}

void bp_sql_script(bp_project *project, const char *sql) {
  if (project->status == BP_OK)
    bp_sql_check(project, bp_sqlite.sqlite3_exec(project->connection, sql, NULL, NULL, NULL));
}

const char *bp_column_text(sqlite3_stmt *row, int column) {
  bool is_null = bp_sqlite.sqlite3_column_type(row, column) == SQLITE_NULL;
  const char *text = (const char *)bp_sqlite.sqlite3_column_text(row, column);
  if (!text && !is_null) bp_memory_exhausted();
  return text ? text : "";
}

bp_buffer bp_column_bytes(sqlite3_stmt *row, int column) {
  const void *bytes = bp_sqlite.sqlite3_column_blob(row, column);
  size_t size = (size_t)bp_sqlite.sqlite3_column_bytes(row, column);
  if (!bytes && size) bp_memory_exhausted();
  return (bp_buffer){.bytes = (char *)(bytes ? bytes : ""), .size = size};
}

void bp_sql_forget(bp_project *project) {
  BP_EACH(known, project->prepared) bp_sqlite.sqlite3_finalize(known->statement);
  project->prepared.count = 0;
}
