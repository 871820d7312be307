#include "filters/sweep/job.h"

#include "base/utf8.h"
#include "filters/sweep/process.h"
#include "filters/sweep/table.h"

#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MESSAGE_ROOM = 2000, TIMED_OUT = 124, SIGNALLED = 128 }; /* the statuses are those of timeout(1) and the shell */
static const double GRACE = 2;                                  /* seconds between SIGTERM and SIGKILL */

const char *bp_last_words(bp_pool *pool, const char *path) {
  char *text = BP_NEW(pool, char, MESSAGE_ROOM + 1);
  int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) return NULL;
  off_t skipped = lseek(file, 0, SEEK_END) - MESSAGE_ROOM;
  ssize_t size = pread(file, text, MESSAGE_ROOM, skipped > 0 ? skipped : 0);
  close(file);
  while (size > 0 && isspace((unsigned char)text[size - 1])) text[--size] = '\0';
  uint32_t character = 0;
  for (int at = 0, length = 0; at < size; at += length ? length : 1)
    if (!(length = bp_utf8_decode(text + at, &character)) || !character) text[at] = '?';
  if (skipped > 0 && strchr(text, '\n')) text = strchr(text, '\n');
  text += strspn(text, "\n");
  return *text ? text : NULL;
}

typedef struct {
  bp_sweep_folder work; /* the case's own */
  const bp_plan *plan;
  bp_case *run;
} running;

static void set_variable(const char *name, const char *value) {
  if (setenv(name, value, 1) != 0) bp_memory_exhausted();
}

static void set_environment(const running *job) {
  BP_EACH(parameter, job->run->parameters)
    set_variable(bp_case_variable(job->work.pool, parameter->name), parameter->value);
  set_variable("SWEEP_CASE", job->run->name);
  set_variable("SWEEP_PROJECT", bp_in_folder(&job->work, "case.bpdb"));
  set_variable("SWEEP_FOLDER", bp_in_folder(&job->work, "scratch"));
  set_variable("PWD", job->plan->start);
}

/* Nothing that the command started outlives it, to go on writing its project. */
static int wait_for_command(pid_t child, int timeout, bool *timed_out) {
  bool ended = !bp_interrupt() && bp_child_ends(child, timeout ? (double)timeout : INFINITY);
  *timed_out = !ended && !bp_interrupt();
  if (!ended) {
    kill(-child, SIGTERM);
    bp_child_ends(child, GRACE);
  }
  kill(-child, SIGKILL);
  return bp_reap_child(child);
}

static void judge(const running *job, int status, bool timed_out) {
  bp_pool *pool = job->work.pool;
  bp_case *run = job->run;
  const char *cause = NULL;
  run->exit_status = WIFSIGNALED(status) ? SIGNALLED + WTERMSIG(status) : WEXITSTATUS(status);
  if (WIFSIGNALED(status))
    cause = bp_format(pool, "ended by signal %d (%s)", WTERMSIG(status), strsignal(WTERMSIG(status)));
  if (timed_out) {
    run->exit_status = TIMED_OUT;
    cause = bp_format(pool, "stopped after %d s, by --timeout", job->plan->timeout);
  }
  run->state = run->exit_status ? BP_CASE_FAILED : BP_CASE_DONE;
  const char *said = bp_last_words(pool, bp_in_folder(&job->work, "errors"));
  if (!said && run->exit_status) said = bp_last_words(pool, bp_in_folder(&job->work, "output"));
  if (!said && !cause && run->exit_status) cause = bp_format(pool, "exit status %d", run->exit_status);
  if (cause)
    run->message = said ? bp_format(pool, "%s\n%s", said, cause) : cause;
  else
    run->message = said;
}

static bp_status execute(const running *job) {
  const bp_sweep_folder *work = &job->work;
  BP_TRY(bp_make_folder(work->context, bp_in_folder(work, "scratch")));
  set_environment(job);
  bp_launch launch = {job->plan->command.at, job->plan->start, bp_in_folder(work, "output"),
                      bp_in_folder(work, "errors"), true};
  double started = bp_seconds_now();
  bool timed_out = false;
  pid_t child = 0;
  BP_TRY(bp_start_child(work->context, &launch, &child));
  int status = wait_for_command(child, job->plan->timeout, &timed_out);
  job->run->seconds = round(1000 * (bp_seconds_now() - started)) / 1000;
  /* Slurm signals every process of a job, and the command may be the first. */
  int ending = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status) - SIGNALLED;
  if (ending == SIGTERM && !timed_out && !bp_interrupt()) bp_pause(GRACE / 4);
  if (!bp_interrupt()) judge(job, status, timed_out);
  return BP_OK;
}

/* A command that has spoilt its project has failed, and must not hold up the merging of the rest. */
static bp_status record(const running *job, const char *project) {
  bp_context *context = job->work.context;
  bp_status status = bp_record_case(context, project, job->run);
  if (status != BP_BAD_INPUT) return status;
  job->run->state = BP_CASE_FAILED;
  job->run->message = bp_format(job->work.pool, "%s", bp_context_message(context));
  unlink(project);
  return bp_record_case(context, project, job->run);
}

static bp_status run_case(const bp_sweep_folder *folder, const bp_plan *plan, int number) {
  bp_case run;
  BP_TRY(bp_read_planned_case(folder, number, &run));
  char *path = bp_format(folder->pool, "%s/work/%d-XXXXXX", folder->path, number);
  if (!mkdtemp(path)) return BP_FAIL(folder->context, BP_IO_ERROR, "cannot create %s: %s", path, strerror(errno));
  running job = {{folder->context, folder->pool, path}, plan, &run};
  const char *project = bp_in_folder(&job.work, "case.bpdb");
  bp_status status = execute(&job);
  bp_remove_tree(bp_in_folder(&job.work, "scratch")); /* first, as it may be what has filled the disk */
  if (status == BP_OK && run.state != BP_CASE_MISSING) status = record(&job, project);
  if (status == BP_OK && run.state != BP_CASE_MISSING) status = bp_hand_in_case(folder, number, &run, project);
  bp_remove_tree(path);
  return status;
}

bp_status bp_run_job(const bp_sweep_folder *folder, int number) {
  bp_plan plan;
  BP_TRY(bp_read_plan(folder, &plan));
  for (int64_t i = (int64_t)number * plan.batch; i < plan.cases && i / plan.batch == number && !bp_interrupt(); i++) {
    bp_sweep_folder own = {folder->context, bp_pool_new(folder->pool), folder->path};
    BP_TRY(run_case(&own, &plan, (int)i));
    bp_pool_free(&own.pool);
  }
  return BP_OK;
}
