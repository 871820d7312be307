/* Statements on an open project. The first failure sticks in the project, and every later call does nothing. */
#ifndef BP_DB_SQL_H
#define BP_DB_SQL_H

#include "base/buffer.h"
#include "base/loader.h"

#include <sqlite3.h>
#include <stdint.h>

/* clang-format off */
#define BP_SQLITE_FUNCTIONS(X)                                                                                         \
  X(sqlite3_open_v2) X(sqlite3_close) X(sqlite3_db_config) X(sqlite3_file_control) X(sqlite3_busy_handler)             \
  X(sqlite3_progress_handler) X(sqlite3_set_authorizer) X(sqlite3_errmsg) X(sqlite3_extended_errcode) X(sqlite3_exec)  \
  X(sqlite3_system_errno) X(sqlite3_prepare_v2) X(sqlite3_step) X(sqlite3_reset) X(sqlite3_finalize)                   \
  X(sqlite3_bind_null) X(sqlite3_bind_int64) X(sqlite3_bind_double) X(sqlite3_bind_text) X(sqlite3_bind_blob64)        \
  X(sqlite3_bind_value) X(sqlite3_bind_parameter_count) X(sqlite3_column_count) X(sqlite3_column_name)                 \
  X(sqlite3_column_type) X(sqlite3_column_int64) X(sqlite3_column_double) X(sqlite3_column_text)                       \
  X(sqlite3_column_blob) X(sqlite3_column_bytes) X(sqlite3_column_value) X(sqlite3_stmt_readonly)                      \
  X(sqlite3_serialize) X(sqlite3_deserialize) X(sqlite3_free) X(sqlite3_backup_init) X(sqlite3_backup_step)            \
  X(sqlite3_backup_finish)
/* clang-format on */
typedef struct {
  BP_SQLITE_FUNCTIONS(BP_DECLARE_SYMBOL)
} bp_sqlite_functions;
extern bp_sqlite_functions bp_sqlite;
BP_MUST_CHECK bp_status bp_need_sqlite(bp_context *context);

typedef struct {
  const char *sql;
  sqlite3_stmt *statement;
} bp_prepared;

typedef struct {
  bp_context *context;
  bp_pool *pool; /* goes when the project is closed */
  const char *name;
  sqlite3 *connection;
  bool writing;
  bp_status status;
  BP_LIST(bp_prepared) prepared;
} bp_project;

typedef struct {
  enum { BP_SQL_NULL, BP_SQL_INTEGER, BP_SQL_REAL, BP_SQL_TEXT, BP_SQL_BLOB, BP_SQL_ROW } kind;
  int64_t integer;
  double real;
  const void *bytes;
  sqlite3_stmt *row;
} bp_sql_value;

static inline bp_sql_value bp_integer(int64_t value) { return (bp_sql_value){BP_SQL_INTEGER, .integer = value}; }
/* 0 stands for no row. */
static inline bp_sql_value bp_row_id(int64_t id) { return id ? bp_integer(id) : (bp_sql_value){BP_SQL_NULL}; }
static inline bp_sql_value bp_real(double value) { return (bp_sql_value){BP_SQL_REAL, .real = value}; }
/* VALUE may be null. */
static inline bp_sql_value bp_text(const char *value) { return (bp_sql_value){BP_SQL_TEXT, .bytes = value}; }
/* It is not copied, so use it with BP_SQL_RUN. */
static inline bp_sql_value bp_blob(const bp_buffer *value) {
  return (bp_sql_value){BP_SQL_BLOB, (int64_t)value->size, .bytes = value->size ? value->bytes : ""};
}
/* The columns of a statement's current row from FIRST on, each as one parameter. */
static inline bp_sql_value bp_columns(sqlite3_stmt *row, int first) {
  return (bp_sql_value){BP_SQL_ROW, first, .row = row};
}

/* Binds VALUES to SQL, which is prepared once for each address. The statement is good until the same SQL is used
   again; it is null after a failure. */
sqlite3_stmt *bp_sql_start(bp_project *project, const char *sql, const bp_sql_value *values, int count);
/* Whether there is another row. */
bool bp_sql_next(bp_project *project, sqlite3_stmt *statement);
/* Runs it to its end, and gives the first column of its last row as an integer, or 0. */
int64_t bp_sql_finish(bp_project *project, sqlite3_stmt *statement);

#define BP_SQL(project, sql, ...)                                                                                      \
  bp_sql_start(project, sql, (bp_sql_value[]){__VA_ARGS__}, BP_LENGTH(((bp_sql_value[]){__VA_ARGS__})))
#define BP_SQL_RUN(project, ...) bp_sql_finish(project, BP_SQL(project, __VA_ARGS__))
static inline sqlite3_stmt *bp_sql_rows(bp_project *project, const char *sql) {
  return bp_sql_start(project, sql, NULL, 0);
}
static inline int64_t bp_sql_integer(bp_project *project, const char *sql) {
  return bp_sql_finish(project, bp_sql_rows(project, sql));
}
/* Several statements, without values. */
void bp_sql_script(bp_project *project, const char *sql);

/* Of the current row. Text and bytes are good until the next; a NULL gives an empty text. */
const char *bp_column_text(sqlite3_stmt *row, int column);
bp_buffer bp_column_bytes(sqlite3_stmt *row, int column);
static inline int64_t bp_column_integer(sqlite3_stmt *row, int column) {
  return bp_sqlite.sqlite3_column_int64(row, column);
}

/* Unless CODE is SQLITE_OK, fails the project with what SQLite says. Returns the project's status. */
bp_status bp_sql_check(bp_project *project, int code);
/* Finalises every statement. */
void bp_sql_forget(bp_project *project);

#endif
