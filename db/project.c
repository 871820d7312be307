#include "db/project.h"

#include "base/interrupts.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum {
  HEADER_SIZE = 100,
  VERSION_OFFSET = 60,
  APPLICATION_OFFSET = 68,
  LOCK_PATIENCE = 600, /* seconds */
  STEPS_BETWEEN_LOOKS = 1000
};

typedef struct {
  bp_project project;
  const bp_opening *opening;
  const bp_schema *schema;
  bp_project_work *work;
  void *data;
  sqlite3 *spare; /* while a copy is being made */
  sigset_t held;  /* the interrupts that wait for the transaction's end */
  time_t waiting_since;
} session;

/* An interrupt is held back, and undoes the transaction, so that no journal is left behind. */

static int is_interrupted(void *data) {
  const session *open = data;
  sigset_t pending;
  sigpending(&pending);
  sigandset(&pending, &pending, &open->held);
  return !sigisemptyset(&pending);
}

/* The pauses are short and uneven, so that no writer among many keeps missing its turn. */
static int wait_for_lock(void *data, int tries) {
  enum { MILLISECOND = 1000000, LONGEST_PAUSE = 20 };
  session *open = data;
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  if (!tries) open->waiting_since = now.tv_sec;
  if (now.tv_sec - open->waiting_since > LOCK_PATIENCE || is_interrupted(open)) return 0;
  long most = (long)MILLISECOND * (tries < LONGEST_PAUSE ? tries + 1 : LONGEST_PAUSE);
  nanosleep(&(struct timespec){0, now.tv_nsec % most}, NULL);
  return 1;
}

/* Whoever made the file, nothing in it runs when it is used. */
static void configure(session *open) {
  sqlite3 *connection = open->project.connection;
  bp_sqlite.sqlite3_db_config(connection, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
  bp_sqlite.sqlite3_db_config(connection, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
  bp_sqlite.sqlite3_db_config(connection, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, NULL);
  bp_sqlite.sqlite3_db_config(connection, SQLITE_DBCONFIG_ENABLE_FKEY, 1, NULL);
  bp_sqlite.sqlite3_busy_handler(connection, wait_for_lock, open);
  if (open->project.writing) bp_sqlite.sqlite3_progress_handler(connection, STEPS_BETWEEN_LOOKS, is_interrupted, open);
  bp_sql_script(&open->project, "PRAGMA cell_size_check = ON");
}

bool bp_is_database(const char *head, size_t size) {
  static const char MARK[] = "SQLite format 3";
  return size >= sizeof MARK && memcmp(head, MARK, sizeof MARK) == 0;
}

static int64_t header_number(const char *header, int offset) {
  uint32_t value = 0;
  for (int i = 0; i < 4; i++) value = value << 8 | (unsigned char)header[offset + i];
  return (int32_t)value;
}

static bp_status check_marks(const session *open, int64_t application, int64_t version) {
  const bp_project *project = &open->project;
  if (application != BP_APPLICATION_ID || version < 1)
    return BP_FAIL(project->context, BP_BAD_INPUT, "%s is not a bladepipe project", project->name);
  if (version > open->schema->version)
    return BP_FAIL(
        project->context, BP_BAD_INPUT,
        "%s is a project of version %lld, from a newer bladepipe; this one knows up to version %d, so upgrade it",
        project->name, (long long)version, open->schema->version);
  return BP_OK;
}

static bp_status check_header(const session *open, const char *header, size_t size) {
  if (!size) return BP_OK;
  if (size < HEADER_SIZE || !bp_is_database(header, size)) return check_marks(open, 0, 0);
  return check_marks(open, header_number(header, APPLICATION_OFFSET), header_number(header, VERSION_OFFSET));
}

/* SQLite's first look at a file may replay its journal or make a log beside it, so what we refuse is refused before
   that. The header is read through SQLite's descriptor, since closing another would drop the process's locks. */
static bp_status check_file(session *open) {
  sqlite3_file *file = NULL;
  sqlite3_int64 size = 0;
  char header[HEADER_SIZE] = "";
  bp_sqlite.sqlite3_file_control(open->project.connection, "main", SQLITE_FCNTL_FILE_POINTER, (void *)&file);
  if (!file || !file->pMethods || file->pMethods->xFileSize(file, &size) != SQLITE_OK || !size) return BP_OK;
  /* A creation that is being undone leaves nothing to read. */
  if (file->pMethods->xRead(file, header, sizeof header, 0) != SQLITE_OK && size >= HEADER_SIZE) return BP_OK;
  return check_header(open, header, (size_t)size);
}

static bp_status open_file(session *open) {
  bp_project *project = &open->project;
  const char *path = project->name, *verb = project->writing ? "write" : "read";
  bool creating = open->opening->purpose == BP_TO_CREATE;
  struct stat found;
  int error = stat(path, &found) != 0 ? errno : 0;
  if (error && !(creating && error == ENOENT))
    return BP_FAIL(project->context, BP_IO_ERROR, "cannot %s %s: %s", verb, path, strerror(error));
  if (!error && !S_ISREG(found.st_mode))
    return BP_FAIL(project->context, BP_IO_ERROR, "cannot %s %s: a project is an ordinary file", verb, path);
  /* A reader too may have to undo a write that was cut short; SQLite falls back on reading alone. The folder is named,
     or "file:x" would be taken for a URI. */
  int flags = SQLITE_OPEN_READWRITE | (creating ? SQLITE_OPEN_CREATE : 0);
  if (*path != '/') path = bp_format(project->pool, "./%s", path);
  BP_TRY(bp_sql_check(project, bp_sqlite.sqlite3_open_v2(path, &project->connection, flags, NULL)));
  return check_file(open);
}

static bp_status open_memory(session *open) {
  bp_project *project = &open->project;
  const bp_buffer *image = open->opening->image;
  BP_TRY(
      bp_sql_check(project, bp_sqlite.sqlite3_open_v2(":memory:", &project->connection, SQLITE_OPEN_READWRITE, NULL)));
  if (!image) return BP_OK;
  BP_TRY(check_header(open, image->bytes, image->size));
  sqlite3_int64 size = (sqlite3_int64)image->size;
  return bp_sql_check(project, bp_sqlite.sqlite3_deserialize(project->connection, "main", (unsigned char *)image->bytes,
                                                             size, size, SQLITE_DESERIALIZE_READONLY));
}

/* Inside a transaction, where it cannot change any more. */
static bp_status find_version(session *open, int *version) {
  bp_project *project = &open->project;
  int64_t application = bp_sql_integer(project, "PRAGMA application_id");
  int64_t found = bp_sql_integer(project, "PRAGMA user_version");
  int64_t objects = bp_sql_integer(project, "SELECT count(*) FROM sqlite_master");
  BP_TRY(project->status);
  *version = (int)found;
  return application || found || objects ? check_marks(open, application, found) : BP_OK;
}

static void migrate(session *open, int version) {
  bp_project *project = &open->project;
  for (; version < open->schema->version; version++) bp_sql_script(project, open->schema->migrations[version]);
  bp_sql_script(project, bp_format(project->pool, "PRAGMA application_id = %d; PRAGMA user_version = %d",
                                   BP_APPLICATION_ID, version));
}

static bp_status begin_writing(session *open) {
  bp_project *project = &open->project;
  int version = 0;
  bp_sql_script(project, "BEGIN IMMEDIATE");
  BP_TRY(find_version(open, &version));
  if (version < open->schema->version) migrate(open, version);
  if (version > 0) return project->status;
  /* A long transaction writes the header last, and until then others would not know the new file for a project. */
  bp_sql_script(project, "COMMIT; BEGIN IMMEDIATE");
  return find_version(open, &version);
}

static bp_status move_to_copy(session *open) {
  bp_project *project = &open->project;
  bp_sql_forget(project);
  open->spare = project->connection;
  BP_TRY(bp_sql_check(project, bp_sqlite.sqlite3_open_v2("", &project->connection, SQLITE_OPEN_READWRITE, NULL)));
  sqlite3_backup *backup = bp_sqlite.sqlite3_backup_init(project->connection, "main", open->spare, "main");
  if (!backup) return bp_sql_check(project, SQLITE_ERROR);
  int code = bp_sqlite.sqlite3_backup_step(backup, -1);
  bp_sqlite.sqlite3_backup_finish(backup);
  bp_sqlite.sqlite3_close(open->spare);
  open->spare = NULL;
  bp_sql_check(project, code == SQLITE_DONE ? SQLITE_OK : code);
  configure(open);
  bp_sql_script(project, "BEGIN");
  return project->status;
}

/* Runs on an empty project of the same version as DATA. A view in a table's place could run without end, and a
   constraint or an index of someone else's could too, once checked. */
static bp_status compare_tables(bp_project *model, void *data) {
  static const char OBJECTS[] = "SELECT name, sql FROM sqlite_master WHERE type IN ('table', 'index')";
  static const char FIND[] = "SELECT count(*) = 1 AND min(name = ?1 AND coalesce(sql, '') = ?2) FROM sqlite_master "
                             "WHERE name = ?1 COLLATE NOCASE";
  bp_project *project = data;
  for (sqlite3_stmt *row = bp_sql_rows(model, OBJECTS); bp_sql_next(model, row);) {
    const char *name = bp_column_text(row, 0);
    int64_t same = BP_SQL_RUN(project, FIND, bp_text(name), bp_text(bp_column_text(row, 1)));
    BP_TRY(project->status);
    if (!same)
      return BP_FAIL(project->context, BP_BAD_INPUT, "%s is damaged: '%s' is missing or has been redefined",
                     project->name, name);
  }
  return BP_OK;
}

static bp_status begin_reading(session *open) {
  bp_project *project = &open->project;
  int version = 0;
  bp_sql_script(project, "BEGIN");
  BP_TRY(find_version(open, &version));
  if (open->opening->purpose == BP_TO_COPY && version > 0) {
    bp_opening model = {project->name, BP_TO_CREATE, true, NULL, &(bp_schema){open->schema->migrations, version}};
    BP_TRY(bp_with_opening(project->context, &model, compare_tables, project));
  }
  if (version < open->schema->version) {
    BP_TRY(move_to_copy(open));
    migrate(open, version);
  }
  bp_sql_script(project, "PRAGMA query_only = ON");
  return project->status;
}

static bp_status transact(session *open) {
  bp_project *project = &open->project;
  project->pool = bp_pool_new(NULL);
  BP_TRY(open->opening->in_memory ? open_memory(open) : open_file(open));
  if (!open->work) return BP_OK;
  configure(open);
  BP_TRY(project->writing ? begin_writing(open) : begin_reading(open));
  bp_status status = open->work(project, open->data);
  BP_TRY(project->status);
  BP_TRY(status);
  bp_sql_forget(project);
  if (project->writing) bp_sql_script(project, "COMMIT");
  return project->status;
}

static void run_session(void *data) {
  session *open = data;
  open->project.status = transact(open);
}

bp_status bp_with_opening(bp_context *context, const bp_opening *opening, bp_project_work *work, void *data) {
  BP_TRY(bp_need_sqlite(context));
  session open = {.project = {context, .name = opening->name, .writing = opening->purpose >= BP_TO_CHANGE},
                  .opening = opening,
                  .schema = opening->schema ? opening->schema : &bp_current_schema,
                  .work = work,
                  .data = data};
  bp_project *project = &open.project;
  sigemptyset(&open.held);
  if (project->writing && !opening->in_memory) open.held = bp_hold_interrupts();
  bool completed = bp_catch_exhaustion(run_session, &open);
  bp_sql_forget(project);
  /* After a failed write SQLite leaves the undoing to the next reader. */
  if (project->writing && project->connection && project->status == BP_IO_ERROR) {
    bp_sqlite.sqlite3_busy_handler(project->connection, NULL, NULL);
    bp_sqlite.sqlite3_exec(project->connection, "ROLLBACK", NULL, NULL, NULL);
    bp_sqlite.sqlite3_exec(project->connection, "PRAGMA user_version", NULL, NULL, NULL);
  }
  bp_sqlite.sqlite3_close(project->connection);
  bp_sqlite.sqlite3_close(open.spare);
  bp_pool_free(&project->pool);
  pthread_sigmask(SIG_UNBLOCK, &open.held, NULL);
  if (!completed) bp_memory_exhausted();
  return project->status;
}

bp_status bp_with_project(bp_context *context, const char *path, bp_purpose purpose, bp_project_work *work,
                          void *data) {
  return bp_with_opening(context, &(bp_opening){.name = path, .purpose = purpose}, work, data);
}

bp_status bp_check_project(bp_context *context, const char *path, bp_purpose purpose) {
  if (purpose == BP_TO_CREATE && access(path, F_OK) != 0) return BP_OK;
  return bp_with_project(context, path, purpose, NULL, NULL);
}

typedef struct {
  bp_buffer *out;
  unsigned char *bytes;
  sqlite3_int64 size;
} image_copy;

static void copy_image(void *data) {
  const image_copy *copy = data;
  bp_buffer_add(copy->out, copy->bytes, (size_t)copy->size);
}

bp_status bp_project_image(bp_project *project, bp_buffer *out) {
  bp_sql_forget(project);
  bp_sql_script(project, "COMMIT; BEGIN");
  BP_TRY(project->status);
  image_copy copy = {.out = out};
  copy.bytes = bp_sqlite.sqlite3_serialize(project->connection, "main", &copy.size, 0);
  bool completed = copy.bytes && bp_catch_exhaustion(copy_image, &copy);
  bp_sqlite.sqlite3_free(copy.bytes);
  if (!completed) bp_memory_exhausted();
  return BP_OK;
}
