#include "db/query.h"

#include "base/json.h"
#include "base/number.h"
#include "model/summary.h"

#include <string.h>

static bool starts_formula(const char *text) {
  text += strspn(text, " \"");
  return *text && strchr("=+-@", *text);
}

/* Some spreadsheets part cells at semicolons or tabs, and heed quotes only round a whole cell. What would start a cell
   for them is disarmed too, if it could call anything. */
static bool starts_call(const char *text) {
  return starts_formula(text) && (text[strspn(text, " \"")] == '=' || strpbrk(text, "(|!"));
}

static void put_csv_text(bp_buffer *out, const char *text) {
  bool quoted = !*text || strpbrk(text, "\",; \t\r\n") != NULL;
  if (quoted) bp_buffer_text(out, "\"");
  if (starts_formula(text) || *text == '\t' || *text == '\r') bp_buffer_text(out, "'");
  for (const char *at = text; *at; at++) {
    if (*at == '"') bp_buffer_text(out, "\"");
    bp_buffer_add(out, at, 1);
    if (strchr(";\t\r\n", *at) && starts_call(at + 1)) bp_buffer_text(out, "'");
  }
  if (quoted) bp_buffer_text(out, "\"");
}

static void put_text(bp_buffer *out, bp_table_form form, const char *text) {
  if (form == BP_AS_JSON)
    bp_json_quote(out, text);
  else if (form == BP_AS_CSV)
    put_csv_text(out, text);
  else
    bp_put_printable(out, "", text);
}

static void put_hexadecimal(bp_buffer *out, bp_table_form form, bp_buffer bytes) {
  static const char DIGITS[] = "0123456789abcdef";
  const char *quote = form == BP_AS_LINES ? "" : "\"";
  bp_buffer_text(out, quote);
  char *next = bp_buffer_extend(out, 2 * bytes.size);
  for (size_t i = 0; i < bytes.size; i++) {
    *next++ = DIGITS[(unsigned char)bytes.bytes[i] >> 4];
    *next++ = DIGITS[bytes.bytes[i] & 0xf];
  }
  bp_buffer_text(out, quote);
}

static void put_value(bp_buffer *out, bp_table_form form, sqlite3_stmt *row, int column) {
  int type = bp_sqlite.sqlite3_column_type(row, column);
  if (type == SQLITE_TEXT)
    put_text(out, form, bp_column_text(row, column));
  else if (type == SQLITE_BLOB)
    put_hexadecimal(out, form, bp_column_bytes(row, column));
  else if (type == SQLITE_INTEGER)
    bp_buffer_format(out, "%lld", (long long)bp_column_integer(row, column));
  else if (type == SQLITE_FLOAT && isfinite(bp_sqlite.sqlite3_column_double(row, column)))
    bp_buffer_number(out, bp_sqlite.sqlite3_column_double(row, column));
  else if (form == BP_AS_JSON)
    bp_buffer_text(out, "null");
}

/* Joins give several columns one name, and a JSON object must not repeat a key. */
static const char **column_names(bp_pool *pool, sqlite3_stmt *statement, int count, bool distinct) {
  const char **names = BP_NEW(pool, const char *, count);
  for (int i = 0; i < count; i++) {
    const char *name = bp_sqlite.sqlite3_column_name(statement, i);
    if (!name) bp_memory_exhausted();
    names[i] = bp_format(pool, "%s", name);
    for (int k = 0, copy = 1; distinct && k < i; k++)
      if (strcmp(names[k], names[i]) == 0) {
        names[i] = bp_format(pool, "%s:%d", name, ++copy);
        k = -1;
      }
  }
  return names;
}

static void put_objects(bp_project *project, sqlite3_stmt *row, const char **names, int count, bp_buffer *out) {
  bool any = false;
  for (; bp_sql_next(project, row); any = true) {
    bp_buffer_text(out, any ? ",\n  {" : "[\n  {");
    for (int i = 0; i < count; i++) {
      if (i) bp_buffer_text(out, ", ");
      bp_json_quote(out, names[i]);
      bp_buffer_text(out, ": ");
      put_value(out, BP_AS_JSON, row, i);
    }
    bp_buffer_text(out, "}");
  }
  bp_buffer_text(out, any ? "\n]\n" : "[]\n");
}

void bp_put_rows(bp_project *project, sqlite3_stmt *statement, bp_table_form form, bool header, bp_buffer *out) {
  if (project->status != BP_OK) return;
  int count = bp_sqlite.sqlite3_column_count(statement);
  const char **names = column_names(project->pool, statement, count, form == BP_AS_JSON);
  const char *separator = form == BP_AS_CSV ? "," : "\t";
  if (form == BP_AS_JSON) {
    put_objects(project, statement, names, count, out);
    return;
  }
  for (int i = 0; header && i < count; i++) {
    put_text(out, form, names[i]);
    bp_buffer_text(out, i + 1 < count ? separator : "\n");
  }
  while (bp_sql_next(project, statement))
    for (int i = 0; i < count; i++) {
      put_value(out, form, statement, i);
      bp_buffer_text(out, i + 1 < count ? separator : "\n");
    }
}

typedef struct {
  const bp_query *query;
  bp_buffer *out;
  bool refused;
} asking;

/* A read-only connection could still write other files, by ATTACH or VACUUM INTO. */
static int authorise(void *data, int action, const char *first, const char *second, const char *database,
                     const char *view) {
  static const char *const PRAGMAS[] = {"integrity_check", "quick_check", "foreign_key_check", "table_info", NULL};
  static const char *const MARKS[] = {"user_version", "application_id", NULL};
  (void)database, (void)view;
  bool allowed = action == SQLITE_SELECT || action == SQLITE_READ || action == SQLITE_RECURSIVE;
  if (action == SQLITE_FUNCTION)
    allowed = strcmp(second, "load_extension") != 0 && strcmp(second, "fts3_tokenizer") != 0;
  if (action == SQLITE_PRAGMA)
    allowed = bp_find_word(PRAGMAS, first) >= 0 || (!second && bp_find_word(MARKS, first) >= 0);
  /* SQLite asks this as it sets up json_each and the like, and writes nothing. */
  if (action == SQLITE_UPDATE) allowed = strcmp(first, "sqlite_master") == 0;
  ((asking *)data)->refused |= !allowed;
  return allowed ? SQLITE_OK : SQLITE_DENY;
}

/* The project finalises it. *SQL moves on to what follows. */
static sqlite3_stmt *prepare_next(bp_project *project, const char **sql) {
  BP_PUSH(project->pool, project->prepared, (bp_prepared){0});
  sqlite3_stmt **statement = &BP_LAST(project->prepared).statement;
  while (!*statement && **sql && project->status == BP_OK)
    bp_sql_check(project, bp_sqlite.sqlite3_prepare_v2(project->connection, *sql, -1, statement, sql));
  return *statement;
}

static bp_status ask(bp_project *project, void *data) {
  asking *job = data;
  const bp_query *query = job->query;
  const char *rest = query->sql;
  bp_sqlite.sqlite3_set_authorizer(project->connection, authorise, job);
  sqlite3_stmt *statement = prepare_next(project, &rest), *second = prepare_next(project, &rest);
  if (job->refused || (statement && !bp_sqlite.sqlite3_stmt_readonly(statement)))
    return project->status =
               BP_FAIL(project->context, BP_IMPOSSIBLE,
                       "%s: a query may only read; change a project with proj-db or sqlite3", project->name);
  BP_TRY(project->status);
  if (!statement || second) return BP_FAIL(project->context, BP_BAD_ARGUMENT, "give one SQL statement");
  int given = 0, wanted = bp_sqlite.sqlite3_bind_parameter_count(statement);
  while (query->values && query->values[given]) given++;
  if (given != wanted)
    return BP_FAIL(project->context, BP_BAD_ARGUMENT, "the query has %d parameters, and %d values follow it", wanted,
                   given);
  for (int i = 0; i < given; i++)
    bp_sql_check(project, bp_sqlite.sqlite3_bind_text(statement, i + 1, query->values[i], -1, SQLITE_STATIC));
  bp_put_rows(project, statement, query->form, !query->no_header, job->out);
  return BP_OK;
}

bp_status bp_query_project(bp_context *context, const char *path, const bp_query *query, bp_buffer *out) {
  return bp_with_project(context, path, BP_TO_READ, ask, &(asking){query, out, false});
}
