#include "filters/sweep/plan.h"

#include "base/number.h"
#include "db/merge.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { OPEN_FOLDERS = 16, MERGED_AT_ONCE = 250 /* so that the disk never holds much twice */ };
static const char PLAN_MARK[] = "blade-sweep plan 1";

const char *bp_in_folder(const bp_sweep_folder *folder, const char *name) {
  return bp_format(folder->pool, "%s/%s", folder->path, name);
}

static bp_status cannot(bp_context *context, const char *verb, const char *path) {
  return BP_FAIL(context, BP_IO_ERROR, "cannot %s %s: %s", verb, path, strerror(errno));
}

bp_status bp_make_folder(bp_context *context, const char *path) {
  return mkdir(path, ACCESSPERMS) == 0 || errno == EEXIST ? BP_OK : cannot(context, "create", path);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *position) {
  (void)status, (void)kind, (void)position;
  (void)remove(path);
  return 0;
}

void bp_remove_tree(const char *path) { nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT); }

bp_status bp_claim_folder(bp_sweep_folder *folder, const char *project) {
  const char *name = bp_format(folder->pool, "%s.sweep", project);
  char path[PATH_MAX];
  BP_TRY(bp_make_folder(folder->context, name));
  if (!realpath(name, path)) return cannot(folder->context, "find", name);
  folder->path = bp_format(folder->pool, "%s", path);
  int lock = open(bp_in_folder(folder, "lock"), O_RDWR | O_CREAT, DEFFILEMODE);
  if (lock < 0) return cannot(folder->context, "write in", name);
  struct stat held;
  /* A file system that has no locks is left to SQLite to refuse. */
  if ((flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) || (fstat(lock, &held) == 0 && !held.st_nlink)) {
    close(lock);
    return BP_FAIL(folder->context, BP_IMPOSSIBLE, "another sweep into %s is running; wait for it or stop it", project);
  }
  return bp_make_folder(folder->context, bp_in_folder(folder, "done"));
}

void bp_release_folder(const bp_sweep_folder *folder) {
  static const char *const ENTRIES[] = {"todo", "work", "plan", "runner"};
  for (int i = 0; i < BP_LENGTH(ENTRIES); i++) bp_remove_tree(bp_in_folder(folder, ENTRIES[i]));
  if (rmdir(bp_in_folder(folder, "done")) != 0) return;
  unlink(bp_in_folder(folder, "lock"));
  rmdir(folder->path);
}

/* A record is texts, each ended by a zero byte. */
static void put_text(bp_buffer *record, const char *text) { bp_buffer_add(record, text, strlen(text) + 1); }

static bp_status save(const bp_sweep_folder *folder, const char *name, bp_buffer *record) {
  BP_TRY(bp_write_file(folder->context, folder->pool, bp_in_folder(folder, name), record->bytes, record->size));
  bp_buffer_cut(record, 0);
  return BP_OK;
}

static bp_status load(const bp_sweep_folder *folder, const char *name, int least, bp_words *texts) {
  bp_buffer record;
  *texts = (bp_words){0};
  BP_TRY(bp_read_file(folder->context, folder->pool, bp_in_folder(folder, name), &record));
  for (size_t at = 0; at < record.size; at += strlen(record.bytes + at) + 1)
    BP_PUSH(folder->pool, *texts, record.bytes + at);
  if (texts->count >= least && strcmp(texts->at[0], PLAN_MARK) == 0) return BP_OK;
  return BP_FAIL(folder->context, BP_BAD_INPUT,
                 "%s was not written by this release of blade-sweep; run the sweep again", bp_in_folder(folder, name));
}

static const char *case_file(const bp_sweep_folder *folder, int number) {
  return bp_format(folder->pool, "todo/%d", number);
}

bp_status bp_write_plan(const bp_sweep_folder *folder, const bp_plan *plan, const bp_case *cases) {
  static const char *const FOLDERS[] = {"todo", "work", "runner"};
  bp_buffer record = {.pool = folder->pool};
  for (int i = 0; i < BP_LENGTH(FOLDERS); i++) {
    bp_remove_tree(bp_in_folder(folder, FOLDERS[i]));
    BP_TRY(bp_make_folder(folder->context, bp_in_folder(folder, FOLDERS[i])));
  }
  for (int i = 0; i < plan->cases; i++) {
    put_text(&record, PLAN_MARK);
    put_text(&record, cases[i].fingerprint.text);
    put_text(&record, cases[i].name);
    BP_EACH(parameter, cases[i].parameters) {
      put_text(&record, parameter->name);
      put_text(&record, parameter->value);
    }
    BP_TRY(save(folder, case_file(folder, i), &record));
  }
  put_text(&record, PLAN_MARK);
  put_text(&record, plan->start);
  const int numbers[] = {plan->cases, plan->batch, plan->timeout};
  for (int i = 0; i < BP_LENGTH(numbers); i++) put_text(&record, bp_format(folder->pool, "%d", numbers[i]));
  BP_EACH(word, plan->command) put_text(&record, *word);
  return save(folder, "plan", &record);
}

bp_status bp_read_plan(const bp_sweep_folder *folder, bp_plan *plan) {
  enum { START = 1, NUMBERS, COMMAND = NUMBERS + 3 };
  bp_words texts;
  BP_TRY(load(folder, "plan", COMMAND + 1, &texts));
  *plan = (bp_plan){.start = texts.at[START]};
  int *numbers[] = {&plan->cases, &plan->batch, &plan->timeout};
  for (int i = 0; i < BP_LENGTH(numbers); i++)
    bp_parse_int(texts.at[NUMBERS + i], strchr(texts.at[NUMBERS + i], '\0'), numbers[i]);
  BP_PUSH(folder->pool, texts, NULL);
  plan->command = (bp_words){.at = texts.at + COMMAND, .count = texts.count - COMMAND - 1};
  return BP_OK;
}

bp_status bp_read_planned_case(const bp_sweep_folder *folder, int number, bp_case *planned) {
  enum { FINGERPRINT = 1, NAME, PARAMETERS };
  bp_words texts;
  BP_TRY(load(folder, case_file(folder, number), PARAMETERS, &texts));
  *planned = (bp_case){.name = texts.at[NAME]};
  strncat(planned->fingerprint.text, texts.at[FINGERPRINT], sizeof planned->fingerprint.text - 1);
  for (int i = PARAMETERS; i + 1 < texts.count; i += 2)
    BP_PUSH(folder->pool, planned->parameters, (bp_setting){texts.at[i], texts.at[i + 1]});
  return BP_OK;
}

bp_status bp_hand_in_case(const bp_sweep_folder *folder, int number, const bp_case *finished, const char *project) {
  const char *path =
      bp_format(folder->pool, "%s/done/%09d-%.16s.bpdb", folder->path, number, finished->fingerprint.text);
  return rename(project, path) == 0 ? BP_OK : cannot(folder->context, "write", path);
}

static int is_project(const struct dirent *entry) { return bp_stage_name(entry->d_name) != NULL; }

/* Counts them, and lists them in order unless PATHS is null. */
static int list_finished(const bp_sweep_folder *folder, bp_words *paths) {
  struct dirent **entries = NULL;
  int count = scandir(bp_in_folder(folder, "done"), &entries, is_project, paths ? alphasort : NULL);
  for (int i = 0; i < count; i++) {
    if (paths) BP_PUSH(folder->pool, *paths, bp_format(folder->pool, "%s/done/%s", folder->path, entries[i]->d_name));
    free(entries[i]);
  }
  free((void *)entries);
  return count;
}

int bp_count_finished(const bp_sweep_folder *folder) { return list_finished(folder, NULL); }

bp_status bp_collect_cases(const bp_sweep_folder *folder, const char *project) {
  bp_words paths = {0};
  if (list_finished(folder, &paths) < 0) return cannot(folder->context, "read", bp_in_folder(folder, "done"));
  for (int first = 0; first < paths.count; first += MERGED_AT_ONCE) {
    int count = paths.count - first < MERGED_AT_ONCE ? paths.count - first : MERGED_AT_ONCE;
    BP_TRY(bp_merge_projects(folder->context, folder->pool, project, paths.at + first, count));
    for (int i = first; i < first + count; i++) unlink(paths.at[i]);
  }
  return BP_OK;
}
