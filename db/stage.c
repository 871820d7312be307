#include "db/stage.h"

#include "base/file.h"
#include "base/number.h"
#include "base/utf8.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { DELETE_CHARACTER = 0x7f };

bool bp_split_place(bp_pool *pool, const char *path, bp_place *place) {
  const char *stage = bp_stage_name(path);
  if (!stage) return false;
  *place = (bp_place){bp_format(pool, "%.*s", (int)(stage - path) - (stage[-1] == ':'), path), stage};
  return true;
}

static bp_status need_name(bp_context *context, const bp_place *place) {
  if (*place->stage) return BP_OK;
  return BP_FAIL(context, BP_BAD_ARGUMENT, "%s is a project: name a stage in it, as in %s:NAME", place->project,
                 place->project);
}

bp_status bp_check_stage_name(bp_context *context, const bp_place *place) {
  BP_TRY(need_name(context, place));
  uint32_t character = 0;
  for (int at = 0, size = 0; place->stage[at]; at += size)
    if (!(size = bp_utf8_decode(place->stage + at, &character)) || character < ' ' || character == DELETE_CHARACTER)
      return BP_FAIL(context, BP_BAD_ARGUMENT,
                     "%s: a stage's name is UTF-8 without control characters, but byte %d of this one is 0x%02x",
                     place->project, at + 1, (unsigned char)place->stage[at]);
  return BP_OK;
}

static int64_t newest_version(bp_project *project, const char *stage) {
  return BP_SQL_RUN(project, "SELECT id FROM versions WHERE stage = ? ORDER BY version DESC LIMIT 1", bp_text(stage));
}

bp_status bp_find_version(bp_project *project, const char *stage, int64_t *id) {
  *id = newest_version(project, stage);
  const char *sign = strrchr(stage, '@'), *end = stage + strlen(stage);
  int version = 0;
  if (!*id && sign && isdigit((unsigned char)sign[1]) && bp_parse_int(sign + 1, end, &version) == end)
    *id = BP_SQL_RUN(project, "SELECT id FROM versions WHERE stage = ? AND version = ?",
                     bp_text(bp_format(project->pool, "%.*s", (int)(sign - stage), stage)), bp_integer(version));
  BP_TRY(project->status);
  if (*id) return BP_OK;
  return BP_FAIL(project->context, BP_BAD_INPUT, "%s has no stage '%s'; proj-db %s lists what it has", project->name,
                 stage, version ? "log" : "ls");
}

typedef struct {
  bp_pool *pool;
  const char *name;
  bp_stage *stage;
  bool with_content;
} fetching;

static bp_status fetch(bp_project *project, void *data) {
  const fetching *job = data;
  bp_stage *stage = job->stage;
  int64_t id = 0;
  BP_TRY(bp_find_version(project, job->name, &id));
  sqlite3_stmt *row = BP_SQL(project, "SELECT uid, digest FROM versions WHERE id = ?", bp_integer(id));
  if (bp_sql_next(project, row)) {
    stage->uid = bp_format(job->pool, "%s", bp_column_text(row, 0));
    strncat(stage->digest.text, bp_column_text(row, 1), sizeof stage->digest.text - 1);
  }
  if (!job->with_content) return BP_OK;
  row = BP_SQL(project, "SELECT bytes FROM contents WHERE digest = ?", bp_text(stage->digest.text));
  if (!bp_sql_next(project, row)) return BP_OK;
  bp_buffer bytes = bp_column_bytes(row, 0);
  bp_buffer_add(&stage->content, bytes.bytes, bytes.size);
  return BP_OK;
}

static bp_status look_up(bp_context *context, const bp_place *place, fetching *job) {
  *job->stage = (bp_stage){.content = {.pool = job->pool}};
  bp_buffer_extend(&job->stage->content, 0);
  BP_TRY(need_name(context, place));
  return bp_with_project(context, place->project, BP_TO_READ, fetch, job);
}

bp_status bp_identify_stage(bp_context *context, bp_pool *pool, const bp_place *place, bp_stage *stage) {
  return look_up(context, place, &(fetching){pool, place->stage, stage, false});
}

bp_status bp_fetch_stage(bp_context *context, bp_pool *pool, const bp_place *place, bp_stage *stage) {
  BP_TRY(look_up(context, place, &(fetching){pool, place->stage, stage, true}));
  bp_digest found;
  BP_TRY(bp_digest_of(context, stage->content.bytes, stage->content.size, &found));
  if (strcmp(found.text, stage->digest.text) == 0) return BP_OK;
  return BP_FAIL(context, BP_BAD_INPUT, "%s is damaged: stage '%s' does not hold what was written; write it again",
                 place->project, place->stage);
}

/* All that takes time is worked out before the project is locked. */
typedef struct {
  const bp_making *making;
  const bp_new_stage *stages;
  int count;
  bp_digest *digests;
  bp_body_summary *bodies;
  int64_t now;
} storing;

static void store_step(bp_project *project, int64_t id, int number, const bp_history_step *step) {
  BP_SQL_RUN(project, "INSERT INTO steps VALUES (?, ?, ?, ?)", bp_integer(id), bp_integer(number),
             bp_text(step->program), bp_text(step->version));
  for (int i = 0; i < step->options.count; i++)
    BP_SQL_RUN(project, "INSERT INTO options VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?6)", bp_integer(id), bp_integer(number),
               bp_integer(i + 1), bp_text(step->program), bp_text(step->options.at[i].name),
               bp_text(step->options.at[i].value));
}

static void store_history(bp_project *project, int64_t id, const bp_making *making) {
  int steps = making->model ? making->model->history.count : 0;
  for (int i = 0; i < steps; i++) store_step(project, id, i + 1, &making->model->history.at[i]);
  if (making->writer) store_step(project, id, steps + 1, making->writer);
}

static void store_measurements(bp_project *project, int64_t id, const storing *job) {
  const bp_model *model = job->making->model;
  for (int i = 0; model && i < model->brep.bodies.count; i++) {
    const bp_body *body = &model->brep.bodies.at[i];
    const bp_body_summary *summary = &job->bodies[i];
    BP_SQL_RUN(project, "INSERT INTO bodies VALUES (?, ?, coalesce(?, ''), ?, ?, ?, ?, ?, ?)", bp_integer(id),
               bp_integer(i + 1), bp_text(body->name), bp_text(bp_body_kind_names[body->kind]),
               bp_integer(summary->faces.count), bp_real(summary->area), bp_real(summary->volume),
               bp_integer(summary->free_edges), bp_real(summary->tolerance));
  }
  /* Releases of SQLite differ in which keys they quote. */
  BP_SQL_RUN(project,
             "INSERT OR IGNORE INTO measurements SELECT ?, replace(substr(fullkey, 3), '\"', ''), atom, 'report' "
             "FROM json_tree(?) WHERE type IN ('integer', 'real', 'true', 'false')",
             bp_integer(id), bp_text(job->making->report));
}

static void store_stage(bp_project *project, const storing *job, int index) {
  const bp_new_stage *stage = &job->stages[index];
  const bp_making *making = job->making;
  bp_sql_value digest = bp_text(job->digests[index].text);
  int64_t before = newest_version(project, stage->place.stage);
  /* Writing the same bytes again mends them if they were damaged. */
  BP_SQL_RUN(project,
             "INSERT INTO contents VALUES (?, ?) ON CONFLICT (digest) DO UPDATE SET bytes = excluded.bytes "
             "WHERE bytes IS NOT excluded.bytes",
             digest, bp_blob(&stage->content));
  BP_SQL_RUN(project,
             "INSERT INTO versions (uid, stage, version, kind, digest, size, program, parent, input, written, report) "
             "VALUES (lower(hex(randomblob(16))), ?, 1 + coalesce((SELECT version FROM versions WHERE id = ?), 0), "
             "?, ?, ?, ?, (SELECT id FROM versions WHERE uid = ?), ?, "
             "strftime('%Y-%m-%dT%H:%M:%SZ', ?, 'unixepoch'), ?)",
             bp_text(stage->place.stage), bp_integer(before), bp_text(stage->is_model ? "model" : "file"), digest,
             bp_integer((int64_t)stage->content.size), bp_text(making->program),
             bp_text(making->input ? making->input->uid : NULL),
             bp_text(making->input ? making->input->digest.text : NULL), bp_integer(job->now),
             bp_text(stage->is_main ? making->report : NULL));
  int64_t id = bp_sql_integer(project, "SELECT last_insert_rowid()");
  BP_SQL_RUN(project, "UPDATE versions SET parent = " BP_PARENT_BY_CONTENT " WHERE id = ? AND parent IS NULL",
             bp_integer(id));
  /* Make does not rerun a solver whose input came out the same, so its results must stay. */
  BP_SQL_RUN(project,
             "INSERT INTO measurements SELECT ?, name, value, source FROM measurements JOIN versions USING (id) "
             "WHERE id = ? AND digest = ? AND source = 'user'",
             bp_integer(id), bp_integer(before), digest);
  store_history(project, id, making);
  if (stage->is_main) store_measurements(project, id, job);
}

static bp_status store(bp_project *project, void *data) {
  const storing *job = data;
  for (int i = 0; i < job->count; i++)
    if (strcmp(job->stages[i].place.project, project->name) == 0) store_stage(project, job, i);
  return BP_OK;
}

static int64_t time_of_writing(void) {
  static const int64_t END_OF_9999 = 253402300799;
  const char *epoch = getenv("SOURCE_DATE_EPOCH");
  char *end = NULL;
  long long given = epoch && *epoch ? strtoll(epoch, &end, 10) : -1;
  return given >= 0 && given <= END_OF_9999 && !*end ? given : time(NULL);
}

static bool is_last_of_project(const bp_new_stage *stages, int count, int index) {
  for (int i = index + 1; i < count; i++)
    if (strcmp(stages[i].place.project, stages[index].place.project) == 0) return false;
  return true;
}

bp_status bp_store_stages(bp_context *context, bp_pool *scratch, const bp_making *making, const bp_new_stage *stages,
                          int count) {
  const bp_brep *brep = making->model ? &making->model->brep : &(bp_brep){0};
  storing job = {making,
                 stages,
                 count,
                 BP_NEW(scratch, bp_digest, count),
                 BP_NEW(scratch, bp_body_summary, brep->bodies.count),
                 time_of_writing()};
  bool measured = false;
  for (int i = 0; i < count; i++) {
    BP_TRY(bp_check_stage_name(context, &stages[i].place));
    BP_TRY(bp_digest_of(context, stages[i].content.bytes, stages[i].content.size, &job.digests[i]));
    measured |= stages[i].is_main;
  }
  for (int i = 0; measured && i < brep->bodies.count; i++)
    job.bodies[i] = bp_summarise_body(context, scratch, brep, &brep->bodies.at[i], false);
  for (int i = 0; i < count; i++)
    if (is_last_of_project(stages, count, i))
      BP_TRY(bp_with_project(context, stages[i].place.project, BP_TO_CREATE, store, &job));
  return BP_OK;
}

typedef struct {
  const char *stage;
  const bp_setting *results;
  int count;
} setting;

static bp_status set(bp_project *project, void *data) {
  const setting *job = data;
  int64_t id = 0;
  BP_TRY(bp_find_version(project, job->stage, &id));
  for (int i = 0; i < job->count; i++)
    BP_SQL_RUN(project, "REPLACE INTO measurements VALUES (?, ?, ?, 'user')", bp_integer(id),
               bp_text(job->results[i].name), bp_text(job->results[i].value));
  return BP_OK;
}

bp_status bp_set_measurements(bp_context *context, const bp_place *place, const bp_setting *results, int count) {
  return bp_with_project(context, place->project, BP_TO_CHANGE, set, &(setting){place->stage, results, count});
}

static void remove_version(bp_project *project, int64_t id) {
  sqlite3_stmt *row = BP_SQL(project, "SELECT digest, run FROM versions WHERE id = ?", bp_integer(id));
  if (!bp_sql_next(project, row)) return;
  const char *digest = bp_format(project->pool, "%s", bp_column_text(row, 0));
  int64_t run = bp_column_integer(row, 1);
  bp_sql_finish(project, row);
  /* Its case is no longer whole, so a sweep runs it again. */
  BP_SQL_RUN(project, "UPDATE runs SET fingerprint = NULL WHERE run = ?", bp_integer(run));
  BP_SQL_RUN(project, "DELETE FROM versions WHERE id = ?", bp_integer(id));
  BP_SQL_RUN(project,
             "DELETE FROM contents WHERE digest = ?1 AND NOT EXISTS (SELECT 1 FROM versions WHERE digest = ?1)",
             bp_text(digest));
}

static bp_status remove_stages(bp_project *project, void *data) {
  for (const char *const *name = data; *name; name++) {
    int64_t id = 0;
    BP_TRY(bp_find_version(project, *name, &id));
    for (; id; id = newest_version(project, *name)) remove_version(project, id);
  }
  return BP_OK;
}

bp_status bp_remove_stages(bp_context *context, const char *path, const char *const *names) {
  return bp_with_project(context, path, BP_TO_CHANGE, remove_stages, (void *)names);
}
