#include "db/merge.h"

#include "db/stage.h"

#include <string.h>
#include <sys/stat.h>

/* A table whose rows belong to a version or a run: how to read those of one owner, and how to give them to another. */
typedef struct {
  const char *select, *insert;
} detail;

static const detail PARAMETERS = {"SELECT name, value, text FROM parameters WHERE run = ?",
                                  "INSERT INTO parameters VALUES (?, ?, ?, ?)"};
static const detail VERSION_DETAILS[] = {
    {"SELECT step, program, program_version FROM steps WHERE id = ?", "INSERT INTO steps VALUES (?, ?, ?, ?)"},
    {"SELECT step, position, program, name, value, text FROM options WHERE id = ?",
     "INSERT INTO options VALUES (?, ?, ?, ?, ?, ?, ?)"},
    {"SELECT number, body, kind, faces, area, volume, free_edges, tolerance FROM bodies WHERE id = ?",
     "INSERT INTO bodies VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)"}};
/* These can be set after a version was first merged. */
static const detail MEASUREMENTS = {"SELECT name, value, source FROM measurements WHERE id = ?",
                                    "INSERT INTO measurements VALUES (?, ?, ?, ?) ON CONFLICT (id, name) DO UPDATE "
                                    "SET value = excluded.value, source = excluded.source "
                                    "WHERE excluded.source = 'user' AND value IS NOT excluded.value"};

typedef struct {
  bp_project *source, *target;
} merging;

static bp_status status_of(const merging *job) {
  return job->source->status != BP_OK ? job->source->status : job->target->status;
}

static bool next_row(const merging *job, sqlite3_stmt *row) {
  return job->target->status == BP_OK && bp_sql_next(job->source, row);
}

static void copy_details(const merging *job, const detail *table, int64_t from, int64_t to) {
  for (sqlite3_stmt *row = BP_SQL(job->source, table->select, bp_integer(from)); next_row(job, row);)
    BP_SQL_RUN(job->target, table->insert, bp_integer(to), bp_columns(row, 0));
}

static bp_status damaged(const merging *job, const char *fault) {
  BP_TRY(status_of(job));
  return BP_FAIL(job->source->context, BP_BAD_INPUT, "%s is damaged: %s", job->source->name, fault);
}

/* A check of one table leaves out the user's own, whose constraints could be anything. Once the pages are known to be
   trees, no scan runs in circles. */
static bp_status check_source(const merging *job) {
  static const char *const CHECKS[] = {"PRAGMA quick_check(contents)",   "PRAGMA quick_check(runs)",
                                       "PRAGMA quick_check(parameters)", "PRAGMA quick_check(versions)",
                                       "PRAGMA quick_check(steps)",      "PRAGMA quick_check(options)",
                                       "PRAGMA quick_check(bodies)",     "PRAGMA quick_check(measurements)"};
  for (int i = 0; i < BP_LENGTH(CHECKS); i++)
    for (sqlite3_stmt *row = bp_sql_rows(job->source, CHECKS[i]); next_row(job, row);)
      if (strcmp(bp_column_text(row, 0), "ok") != 0) return damaged(job, "its pages fail SQLite's check");
  if (bp_sql_integer(job->source,
                     "SELECT EXISTS (SELECT 1 FROM versions WHERE typeof(uid) <> 'text' OR typeof(stage) "
                     "<> 'text' OR instr(CAST(stage AS BLOB), x'00') OR typeof(version) <> 'integer' OR "
                     "version NOT BETWEEN 1 AND 1e9) OR EXISTS (SELECT 1 FROM runs WHERE typeof(uid) <> 'text')"))
    return damaged(job, "a version or a run has no proper name or number");
  return status_of(job);
}

static void copy_runs(const merging *job) {
  sqlite3_stmt *row = bp_sql_rows(job->source, "SELECT run, uid, case_name, status, exit_status, message, seconds, "
                                               "fingerprint FROM runs ORDER BY run");
  while (next_row(job, row)) {
    if (BP_SQL_RUN(job->target, "SELECT 1 FROM runs WHERE uid = ?", bp_text(bp_column_text(row, 1)))) continue;
    BP_SQL_RUN(job->target, "INSERT INTO runs VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", bp_columns(row, 1));
    copy_details(job, &PARAMETERS, bp_column_integer(row, 0),
                 bp_sql_integer(job->target, "SELECT last_insert_rowid()"));
  }
}

static bp_status copy_content(const merging *job, const char *stage, const char *digest) {
  if (BP_SQL_RUN(job->target, "SELECT 1 FROM contents WHERE digest = ?", bp_text(digest))) return BP_OK;
  sqlite3_stmt *row = BP_SQL(job->source, "SELECT bytes FROM contents WHERE digest = ?", bp_text(digest));
  bool found = next_row(job, row);
  bp_buffer bytes = found ? bp_column_bytes(row, 0) : (bp_buffer){0};
  bp_digest actual;
  BP_TRY(bp_digest_of(job->source->context, bytes.bytes, bytes.size, &actual));
  if (!found || strcmp(actual.text, digest) != 0)
    return damaged(job, bp_format(job->source->pool, "stage '%s' does not hold what was written", stage));
  BP_SQL_RUN(job->target, "INSERT INTO contents VALUES (?, ?)", bp_text(digest), bp_blob(&bytes));
  return status_of(job);
}

enum { ID, UID, STAGE, DIGEST };
static const char VERSIONS[] = "SELECT id, v.uid, stage, digest, version, kind, program, input, r.uid, written, report "
                               "FROM versions AS v LEFT JOIN runs AS r USING (run) ORDER BY id";

/* A version keeps its number unless the stage has got that far already. */
static bp_status copy_version(const merging *job, sqlite3_stmt *row, int64_t *id) {
  const char *stage = bp_column_text(row, STAGE);
  if (bp_check_stage_name(job->source->context, &(bp_place){job->source->name, stage}) != BP_OK)
    return damaged(job, "a stage's name is empty or is not plain text");
  BP_TRY(copy_content(job, stage, bp_column_text(row, DIGEST)));
  BP_SQL_RUN(job->target,
             "INSERT INTO versions (uid, stage, digest, version, kind, program, input, run, written, report, size) "
             "VALUES (?1, ?2, ?3, max(?4, 1 + coalesce((SELECT max(version) FROM versions WHERE stage = ?2), 0)), "
             "?5, ?6, ?7, (SELECT run FROM runs WHERE uid = ?8), ?9, ?10, "
             "(SELECT length(bytes) FROM contents WHERE digest = ?3))",
             bp_columns(row, UID));
  *id = bp_sql_integer(job->target, "SELECT last_insert_rowid()");
  for (int i = 0; i < BP_LENGTH(VERSION_DETAILS); i++)
    copy_details(job, &VERSION_DETAILS[i], bp_column_integer(row, ID), *id);
  return status_of(job);
}

static bp_status merge_source(bp_project *source, void *target) {
  const merging *job = &(merging){source, target};
  BP_TRY(check_source(job));
  copy_runs(job);
  for (sqlite3_stmt *row = bp_sql_rows(source, VERSIONS); next_row(job, row);) {
    int64_t id = BP_SQL_RUN(target, "SELECT id FROM versions WHERE uid = ?", bp_text(bp_column_text(row, UID)));
    if (!id) BP_TRY(copy_version(job, row, &id));
    copy_details(job, &MEASUREMENTS, bp_column_integer(row, ID), id);
  }
  sqlite3_stmt *link =
      bp_sql_rows(source, "SELECT p.uid, v.uid FROM versions AS v JOIN versions AS p ON p.id = v.parent");
  while (next_row(job, link))
    BP_SQL_RUN(target,
               "UPDATE versions SET parent = (SELECT id FROM versions WHERE uid = ?) WHERE uid = ? AND parent IS NULL",
               bp_columns(link, 0));
  return status_of(job);
}

bp_status bp_merge_into(bp_project *target, const bp_opening *sources, int count) {
  for (int i = 0; i < count; i++) BP_TRY(bp_with_opening(target->context, &sources[i], merge_source, target));
  /* A job reads its input from one project and writes to another, so parent and child may only now have met. */
  bp_sql_script(target, "UPDATE versions SET parent = " BP_PARENT_BY_CONTENT
                        " WHERE parent IS NULL AND input IS NOT NULL AND " BP_PARENT_BY_CONTENT " IS NOT NULL");
  return target->status;
}

typedef BP_LIST(bp_opening) openings;

static bp_status merge_all(bp_project *target, void *data) {
  const openings *sources = data;
  return bp_merge_into(target, sources->at, sources->count);
}

bp_status bp_merge_projects(bp_context *context, bp_pool *scratch, const char *path, const char *const *sources,
                            int count) {
  struct stat target, source;
  bool exists = stat(path, &target) == 0;
  openings others = {0};
  for (int i = 0; i < count; i++) {
    /* So that a mistyped name leaves no empty project behind. */
    BP_TRY(bp_check_project(context, sources[i], BP_TO_READ));
    if (!exists || stat(sources[i], &source) != 0 || source.st_dev != target.st_dev || source.st_ino != target.st_ino)
      BP_PUSH(scratch, others, (bp_opening){.name = sources[i], .purpose = BP_TO_COPY});
  }
  return bp_with_project(context, path, BP_TO_CREATE, merge_all, &others);
}
