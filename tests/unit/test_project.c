/* Migrations, and a project's writes cut short at every system call that changes a file. */
#include "support/unit.h"

#include "db/bundle.h"
#include "db/merge.h"
#include "db/query.h"
#include "db/stage.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static bp_buffer bytes_of(unit *u, const char *path) {
  bp_buffer content;
  assert_ok(u->context, bp_read_plain_file(u->context, u->pool, path, &content));
  return content;
}

static bool is_same(bp_buffer a, bp_buffer b) { return a.size == b.size && memcmp(a.bytes, b.bytes, a.size) == 0; }

static const char *ask(unit *u, const char *path, const char *sql) {
  bp_buffer answer = {.pool = u->pool};
  bp_buffer_extend(&answer, 0);
  assert_ok(u->context, bp_query_project(u->context, path, &(bp_query){sql, NULL, BP_AS_LINES, true}, &answer));
  return answer.bytes;
}

/* Puts the project of version 1 at PATH, which the library's own file functions would refuse. */
static void copy_fixture(unit *u, const char *path) {
  bp_buffer content = bytes_of(u, BP_SOURCE_DIR "/tests/data/version-1.bpdb");
  assert_ok(u->context, bp_write_file(u->context, u->pool, unit_path(u, "copy"), content.bytes, content.size));
  assert_int_equal(rename(unit_path(u, "copy"), path), 0);
}

/* The current schema, and two releases to come. */
static const bp_schema *later_schema(unit *u, const char *last) {
  int version = bp_current_schema.version;
  const char **migrations = BP_NEW(u->pool, const char *, version + 2);
  for (int i = 0; i < version; i++) migrations[i] = bp_current_schema.migrations[i];
  migrations[version] = "ALTER TABLE bodies ADD COLUMN litres REAL; UPDATE bodies SET litres = volume / 1e6";
  migrations[version + 1] = last;
  return BP_CLONE(u->pool, (&(bp_schema){migrations, version + 2}), 1);
}

static const char TOTALS[] = "CREATE TABLE totals AS SELECT count(*) AS count FROM bodies WHERE litres = volume / 1e6";

static bp_status read_total(bp_project *project, void *data) {
  *(int64_t *)data = bp_sql_integer(project, "SELECT count FROM totals");
  return BP_OK;
}

static void migrates_a_copy_to_read_and_the_file_to_write(void **state) {
  unit *u = *state;
  const char *path = unit_path(u, "p.bpdb");
  copy_fixture(u, path);
  bp_buffer before = bytes_of(u, path);
  const char *bodies = ask(u, path, "SELECT count(*) FROM bodies");
  assert_string_not_equal(bodies, "0\n");
  const bp_opening openings[] = {{path, BP_TO_READ, .schema = later_schema(u, TOTALS)},
                                 {path, BP_TO_COPY, true, &before, later_schema(u, TOTALS)},
                                 {path, BP_TO_CHANGE, .schema = later_schema(u, TOTALS)},
                                 {path, BP_TO_CHANGE, .schema = later_schema(u, TOTALS)}};
  for (int i = 0; i < BP_LENGTH(openings); i++) {
    int64_t total = 0;
    assert_ok(u->context, bp_with_opening(u->context, &openings[i], read_total, &total));
    assert_string_equal(bp_format(u->pool, "%d\n", (int)total), bodies);
    assert_int_equal(is_same(before, bytes_of(u, path)), openings[i].purpose != BP_TO_CHANGE);
  }
  assert_fails(u->context, bp_check_project(u->context, path, BP_TO_READ), BP_BAD_INPUT, "from a newer bladepipe");
}

static bp_status refuse(bp_project *project, void *data) {
  (void)data;
  return BP_FAIL(project->context, BP_IMPOSSIBLE, "refused");
}

static void a_failed_write_undoes_its_migration(void **state) {
  unit *u = *state;
  const char *path = unit_path(u, "p.bpdb");
  copy_fixture(u, path);
  bp_buffer before = bytes_of(u, path);
  bp_opening opening = {path, BP_TO_CHANGE, .schema = later_schema(u, "DROP TABLE absent")};
  assert_fails(u->context, bp_with_opening(u->context, &opening, refuse, NULL), BP_BAD_INPUT, "no such table");
  opening.schema = later_schema(u, TOTALS);
  assert_fails(u->context, bp_with_opening(u->context, &opening, refuse, NULL), BP_IMPOSSIBLE, "refused");
  assert_true(is_same(before, bytes_of(u, path)));
}

typedef enum { KILLED, DISK_FULL, INTERRUPTED, MISHAPS } mishap;
static mishap planned;
static int calls_left;

/* A kill tears the write in half. */
static ssize_t failing_write(int file, const void *bytes, size_t size, off_t offset) {
  if (--calls_left < 0 && planned == KILLED && pwrite(file, bytes, size / 2, offset) >= 0) (void)raise(SIGKILL);
  if (calls_left < 0 && planned == INTERRUPTED) (void)raise(SIGTERM);
  if (calls_left >= 0 || planned != DISK_FULL || offset + (off_t)size <= lseek(file, 0, SEEK_END))
    return pwrite(file, bytes, size, offset);
  errno = ENOSPC;
  return -1;
}

static int failing_unlink(const char *path) {
  if (--calls_left < 0 && planned == KILLED) (void)raise(SIGKILL);
  return unlink(path);
}

static void plan_mishap(mishap kind, int calls) {
  static const bp_symbol NONE[] = {{0}};
  static bp_library library = {.title = "SQLite", .soname = BP_SQLITE_SONAME, .symbols = NONE};
  __typeof__(sqlite3_vfs_find) *find = NULL;
  *(void **)&find = bp_find_symbol(&library, "sqlite3_vfs_find");
  sqlite3_vfs *system = find(NULL);
  system->xSetSystemCall(system, "pwrite64", (sqlite3_syscall_ptr)failing_write);
  system->xSetSystemCall(system, "pwrite", (sqlite3_syscall_ptr)failing_write);
  system->xSetSystemCall(system, "unlink", (sqlite3_syscall_ptr)failing_unlink);
  planned = kind;
  calls_left = calls;
}

typedef bp_status change(unit *u, const char *path);

static bp_status store_two(unit *u, const char *path) {
  bp_buffer content = {.pool = u->pool};
  for (int i = 0; i < 400; i++) bp_buffer_format(&content, "line %d\n", i);
  const bp_new_stage stages[] = {{{path, "sample"}, content, false, true}, {{path, "other"}, {0}, false, false}};
  return bp_store_stages(u->context, u->pool, &(bp_making){"test", .report = "{\"a\": 1}"}, stages, 2);
}

static bp_status merge_other(unit *u, const char *path) {
  return bp_merge_projects(u->context, u->pool, path, (const char *[]){unit_path(u, "other.bpdb")}, 1);
}

static bp_status remove_two(unit *u, const char *path) {
  return bp_remove_stages(u->context, path, (const char *[]){"sample", "a 'note'", NULL});
}

static const char *state_of(unit *u, const char *path) {
  if (access(path, F_OK) != 0) return "";
  assert_string_equal(ask(u, path, "PRAGMA integrity_check"), "ok\n");
  return ask(u, path,
             "SELECT stage, version, bytes, (SELECT count(*) FROM measurements AS m WHERE m.id = v.id) "
             "FROM versions AS v LEFT JOIN contents USING (digest)");
}

static void reset(unit *u, const char *path, bool exists) {
  unlink(path);
  unlink(bp_format(u->pool, "%s-journal", path));
  if (exists) copy_fixture(u, path);
}

/* Returns the wait status of a process that makes the change. */
static int suffer(unit *u, change *work, const char *path, mishap kind, int calls) {
  int status = 0;
  pid_t child = fork();
  assert_true(child >= 0);
  if (!child) {
    plan_mishap(kind, calls);
    bp_status result = work(u, path);
    _exit(result == BP_OK ? 0 : 1 + !strstr(bp_context_message(u->context), "No space left"));
  }
  assert_int_equal(waitpid(child, &status, 0), child);
  return status;
}

/* Every STRIDE-th moment is tried, until the change gets through. */
static void survives(unit *u, change *work, bool exists, mishap kind, int stride) {
  const int endings[MISHAPS] = {SIGKILL, W_EXITCODE(1, 0), SIGTERM};
#ifdef __SANITIZE_ADDRESS__
  stride += 15; /* a fork is slow there */
#endif
  const char *path = unit_path(u, "p.bpdb");
  reset(u, path, exists);
  const char *old = state_of(u, path);
  assert_ok(u->context, work(u, path));
  const char *new = state_of(u, path);
  assert_string_not_equal(old, new);
  for (int calls = 0;; calls += stride) {
    reset(u, path, exists);
    int status = suffer(u, work, path, kind, calls);
    if (kind != KILLED) assert_int_not_equal(access(unit_path(u, "p.bpdb-journal"), F_OK), 0);
    const char *found = state_of(u, path);
    bool done = !status || (kind == INTERRUPTED && strcmp(found, new) == 0);
    assert_string_equal(found, done ? new : old);
    assert_true(status || calls > 0);
    if (!status) return;
    assert_int_equal(status, endings[kind]);
  }
}

static void a_store_is_whole_or_absent(void **state) {
  survives(*state, store_two, true, KILLED, 1);
  survives(*state, store_two, true, DISK_FULL, 5);
  survives(*state, store_two, true, INTERRUPTED, 19);
}

static void so_is_a_creation(void **state) {
  survives(*state, store_two, false, KILLED, 3);
  survives(*state, store_two, false, DISK_FULL, 11);
}

static void so_are_a_merge_and_a_removal(void **state) {
  assert_ok(((unit *)*state)->context, store_two(*state, unit_path(*state, "other.bpdb")));
  survives(*state, merge_other, true, KILLED, 9);
  survives(*state, remove_two, true, KILLED, 17);
}

/* The signal is sent as soon as the temporary file appears. */
static void an_interrupt_leaves_no_part_of_a_plain_file(void **state) {
  enum { SIZE = 16 << 20 };
  unit *u = *state;
  const char *path = unit_path(u, "out"), *bytes = BP_NEW(u->pool, char, SIZE);
  int watch = inotify_init1(IN_CLOEXEC), status = 0;
  assert_true(inotify_add_watch(watch, u->folder, IN_CREATE) >= 0);
  pid_t child = fork();
  assert_true(child >= 0);
  if (!child) _exit(bp_write_file(u->context, u->pool, path, bytes, SIZE) == BP_OK ? pause() : 1);
  struct inotify_event *created = bp_alloc(u->pool, 1, sizeof *created + NAME_MAX + 1);
  assert_true(read(watch, created, sizeof *created + NAME_MAX + 1) > 0);
  kill(child, SIGTERM);
  close(watch);
  assert_int_equal(waitpid(child, &status, 0), child);
  assert_int_equal(status, SIGTERM);
  assert_int_not_equal(access(unit_path(u, created->name), F_OK), 0);
  struct stat written;
  assert_int_equal(stat(path, &written), 0);
  assert_int_equal(written.st_size, SIZE);
}

static void the_library_refuses_a_stage(void **state) {
  unit *u = *state;
  const char *place = unit_path(u, "p.bpdb:sewn");
  assert_fails(u->context, bp_model_write(u->context, u->model, place), BP_IMPOSSIBLE, "only the programs open");
  assert_fails(u->context, bp_model_read(u->context, u->model, place), BP_IMPOSSIBLE, "proj-db cat");
  assert_int_not_equal(access(place, F_OK), 0);
}

static void a_bundle_unpacks_no_further_than_its_limit(void **state) {
  unit *u = *state;
  bp_buffer bundle = bytes_of(u, BP_SOURCE_DIR "/tests/data/version-1.tar.gz");
  assert_ok(u->context, bp_check_bundle(u->context, u->pool, "b", &bundle, 1 << 20));
  assert_fails(u->context, bp_check_bundle(u->context, u->pool, "b", &bundle, 1 << 16), BP_BAD_INPUT, "the limit");
}

int main(void) {
  const struct CMUnitTest tests[] = {UNIT_TEST(migrates_a_copy_to_read_and_the_file_to_write),
                                     UNIT_TEST(a_failed_write_undoes_its_migration),
                                     UNIT_TEST(a_store_is_whole_or_absent),
                                     UNIT_TEST(so_is_a_creation),
                                     UNIT_TEST(so_are_a_merge_and_a_removal),
                                     UNIT_TEST(an_interrupt_leaves_no_part_of_a_plain_file),
                                     UNIT_TEST(the_library_refuses_a_stage),
                                     UNIT_TEST(a_bundle_unpacks_no_further_than_its_limit)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
