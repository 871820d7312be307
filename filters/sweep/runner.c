#include "filters/sweep/runner.h"

#include "base/number.h"
#include "base/team.h"
#include "filters/sweep/job.h"
#include "filters/sweep/process.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { MOST_FAILED_POLLS = 10 };
static const double FIRST_POLL = 0.25, LONGEST_POLL = 30, POLL_GROWTH = 1.15; /* seconds; the queue serves everybody */
static const char SUBMITTED[] = "runner/array", CLUSTER_LOG[] = "runner/slurm.log";

static bool is_slurm(const bp_runner *runner) { return strcmp(runner->name, "slurm") == 0; }

bp_status bp_need_runner(bp_context *context, bp_pool *pool, const bp_runner *runner) {
  return bp_need_program(context, pool, is_slurm(runner) ? "sbatch" : runner->name,
                         "install it, or choose another with --with");
}

void bp_forget_outer_make(void) {
  static const char *const NAMES[] = {"MAKEFLAGS", "MFLAGS", "MAKELEVEL", "MAKEOVERRIDES"};
  for (int i = 0; i < BP_LENGTH(NAMES); i++) unsetenv(NAMES[i]);
}

static bp_status save(const bp_sweep_folder *folder, const char *entry, const char *text) {
  return bp_write_file(folder->context, folder->pool, bp_in_folder(folder, entry), text, strlen(text));
}

/* Runs one of Slurm's programs to its end. */
static bp_status ask_slurm(const bp_sweep_folder *folder, const char *const *words, bp_buffer *answer) {
  BP_TRY(bp_make_folder(folder->context, bp_in_folder(folder, "runner")));
  bp_launch launch = {words, folder->path, bp_in_folder(folder, "runner/answer"), bp_in_folder(folder, "runner/errors"),
                      true};
  pid_t child = 0;
  BP_TRY(bp_start_child(folder->context, &launch, &child));
  if (bp_reap_child(child) == 0) return bp_read_file(folder->context, folder->pool, launch.output, answer);
  const char *said = bp_last_words(folder->pool, launch.errors);
  return BP_FAIL(folder->context, BP_IO_ERROR, "%s failed: %s", words[0], said ? said : "it gave no reason");
}

static int setting_of(const bp_buffer *settings, const char *name) {
  const char *at = strstr(settings->bytes, name);
  int value = INT_MAX;
  if (at) bp_parse_int(at + strlen(name) + strspn(at + strlen(name), " ="), settings->bytes + settings->size, &value);
  return value;
}

bp_status bp_fit_batch(const bp_sweep_folder *folder, const bp_runner *runner, bp_plan *plan) {
  if (!is_slurm(runner)) return BP_OK;
  bp_buffer settings;
  BP_TRY(ask_slurm(folder, (const char *[]){"scontrol", "show", "config", NULL}, &settings));
  double most = bp_min(setting_of(&settings, "MaxArraySize"), setting_of(&settings, "max_array_tasks"));
  if (most < 1) return BP_FAIL(folder->context, BP_IMPOSSIBLE, "this Slurm takes no job arrays: its MaxArraySize is 0");
  plan->batch = (int)bp_max(plan->batch, ceil(plan->cases / most));
  return BP_OK;
}

bool bp_cluster_has_jobs(const bp_sweep_folder *folder) { return access(bp_in_folder(folder, SUBMITTED), F_OK) == 0; }

static void show_progress(const bp_sweep_folder *folder, int cases) {
  if (isatty(STDERR_FILENO)) bp_progress(folder->context, "running cases", bp_count_finished(folder), cases);
}

/* An interrupt cancels the jobs, but a lost terminal does not. */
static bp_status poll_queue(const bp_sweep_folder *folder, const char *name, int cases) {
  const char *const list[] = {"squeue", "--me", "--all", "--noheader", "--format=%i", "--name", name, NULL};
  const char *const cancel[] = {"scancel", "--name", name, NULL};
  bool cancelled = false;
  double pause = FIRST_POLL;
  for (int failures = 0; bp_interrupt() != SIGHUP;) {
    bp_buffer answer = {0};
    if (bp_interrupt() && !cancelled) {
      BP_TRY(ask_slurm(folder, cancel, &answer));
      cancelled = true;
      pause = FIRST_POLL;
    }
    bp_status status = ask_slurm(folder, list, &answer);
    failures = status == BP_OK ? 0 : failures + 1;
    if (status == BP_OK ? !answer.size : failures == MOST_FAILED_POLLS) return status;
    show_progress(folder, cases);
    bp_pause(pause);
    pause = bp_min(pause * POLL_GROWTH, LONGEST_POLL);
  }
  return BP_FAIL(folder->context, BP_IO_ERROR, "the terminal has gone");
}

bp_status bp_await_cluster(const bp_sweep_folder *folder, int cases) {
  static const char *const FILTERS[] = {"SQUEUE_STATES", "SQUEUE_PARTITION", "SQUEUE_ACCOUNT", "SQUEUE_QOS"};
  if (!bp_cluster_has_jobs(folder)) return BP_OK;
  for (int i = 0; i < BP_LENGTH(FILTERS); i++) unsetenv(FILTERS[i]);
  bp_buffer name;
  BP_TRY(bp_read_file(folder->context, folder->pool, bp_in_folder(folder, SUBMITTED), &name));
  if (poll_queue(folder, name.bytes, cases) != BP_OK)
    return BP_FAIL(folder->context, BP_IO_ERROR,
                   "%s\nthe jobs called %s are left to Slurm; run the sweep again to collect them",
                   bp_context_message(folder->context), name.bytes);
  const char *said = bp_last_words(folder->pool, bp_in_folder(folder, CLUSTER_LOG));
  if (said) bp_note(folder->context, "%s", said);
  unlink(bp_in_folder(folder, SUBMITTED));
  return BP_OK;
}

static void add_words(bp_pool *pool, bp_words *words, const char *const *more) {
  for (; *more; more++) BP_PUSH(pool, *words, *more);
}

/* FIRST, the user's options, LAST and a null. */
static const char *const *command_line(bp_pool *pool, const char *const *first, const bp_runner *runner,
                                       const char *const *last) {
  bp_words words = {0};
  add_words(pool, &words, first);
  BP_EACH(word, runner->extra) BP_PUSH(pool, words, *word);
  add_words(pool, &words, last);
  BP_PUSH(pool, words, NULL);
  return words.at;
}

/* Slurm reads the whole path as a pattern, in which a backslash cannot be written. */
static const char *log_pattern(const bp_sweep_folder *folder) {
  bp_buffer pattern = {.pool = folder->pool};
  for (const char *at = bp_in_folder(folder, CLUSTER_LOG); *at; at++)
    bp_buffer_add(&pattern, *at == '%' ? "%%" : at, 1 + (*at == '%'));
  return strchr(folder->path, '\\') ? "/dev/null" : pattern.bytes;
}

/* The array's name is on disk before the array exists, so whenever this process dies the next can find it. */
static bp_status submit(const bp_sweep_folder *folder, const bp_runner *runner, const char *program, int jobs) {
  bp_pool *pool = folder->pool;
  const char *name = bp_format(pool, "blade-sweep-%llx-%x", (long long)time(NULL), (unsigned)getpid());
  const char *range =
      bp_format(pool, "--array=0-%d%s", jobs - 1, runner->at_once ? bp_format(pool, "%%%d", runner->at_once) : "");
  BP_TRY(save(folder, "runner/job.sh", "#!/bin/sh\nexec \"$1\" --job \"$SLURM_ARRAY_TASK_ID\" -- \"$2\"\n"));
  BP_TRY(save(folder, SUBMITTED, name));
  const char *const first[] = {"sbatch", "--open-mode=append", "--output", log_pattern(folder), NULL};
  const char *const last[] = {"--job-name", name, range, "runner/job.sh", program, folder->path, NULL};
  bp_buffer answer;
  bp_status status = ask_slurm(folder, command_line(pool, first, runner, last), &answer);
  if (status != BP_OK) unlink(bp_in_folder(folder, SUBMITTED));
  return status;
}

static bp_status prepare_local(const bp_sweep_folder *folder, const bp_runner *runner, int jobs, bp_launch *launch) {
  bp_pool *pool = folder->pool;
  bool is_make = strcmp(runner->name, "make") == 0;
  bp_buffer numbers = {.pool = pool};
  for (int i = 0; i < jobs; i++) bp_buffer_format(&numbers, is_make ? " %d" : "%d\n", i);
  const char *at_once = bp_format(pool, "-j%d", runner->at_once ? runner->at_once : bp_processor_count());
  *launch = (bp_launch){.folder = folder->path};
  if (is_make) {
    launch->words = command_line(pool, (const char *[]){"make", "-srk", at_once, NULL}, runner,
                                 (const char *[]){"-f", "runner/Makefile", NULL});
    return save(
        folder, "runner/Makefile",
        bp_format(pool, "JOBS :=%s\n.PHONY: all $(JOBS)\nall: $(JOBS)\n$(JOBS): ; exec \"$$BLADE_SWEEP\" --job $@ .\n",
                  numbers.bytes));
  }
  if (setenv("PARALLEL_SHELL", "/bin/sh", 1) != 0) bp_memory_exhausted();
  launch->words = command_line(pool, (const char *[]){"parallel", "--ungroup", at_once, NULL}, runner,
                               (const char *[]){"exec \"$BLADE_SWEEP\" --job {} .", "::::", "runner/jobs", NULL});
  return save(folder, "runner/jobs", numbers.bytes);
}

bp_status bp_run_jobs(const bp_sweep_folder *folder, const bp_runner *runner, const bp_plan *plan) {
  char program[PATH_MAX];
  int jobs = (plan->cases - 1) / plan->batch + 1;
  if (!realpath("/proc/self/exe", program))
    return BP_FAIL(folder->context, BP_IO_ERROR, "cannot find this program's own file: %s", strerror(errno));
  if (is_slurm(runner)) {
    BP_TRY(submit(folder, runner, program, jobs));
    return bp_await_cluster(folder, plan->cases);
  }
  bp_launch launch;
  pid_t child = 0;
  if (setenv("BLADE_SWEEP", program, 1) != 0) bp_memory_exhausted();
  BP_TRY(prepare_local(folder, runner, jobs, &launch));
  BP_TRY(bp_start_child(folder->context, &launch, &child));
  while (!bp_interrupt() && !bp_child_ends(child, 1)) show_progress(folder, plan->cases);
  if (bp_interrupt()) kill(child, SIGTERM);
  bp_reap_child(child); /* what counts is which cases have been handed in */
  return BP_OK;
}
