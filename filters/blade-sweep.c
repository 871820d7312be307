#include "base/number.h"
#include "db/merge.h"
#include "filters/sweep/fingerprint.h"
#include "filters/sweep/job.h"
#include "filters/sweep/process.h"
#include "filters/sweep/runner.h"
#include "filters/sweep/table.h"
#include "messages.h"
#include "model/summary.h"
#include "places.h"
#include "progress.h"
#include "tool.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { FAILURES_SHOWN = 5, TABLE = 0, PROJECT, COMMAND };
static const char NAME[] = "blade-sweep";
static const char SUMMARY[] =
    "Runs COMMAND for each row of the CSV file TABLE, and gathers the results in PROJECT.\n\n"
    "COMMAND finds the column edge-radius in $CASE_EDGE_RADIUS, and so on. It writes stages to\n"
    "\"$SWEEP_PROJECT:STAGE\", and may use the folder $SWEEP_FOLDER. Its case is called $SWEEP_CASE.\n"
    "Cases that PROJECT has already are not run again, unless they have changed.";

static const bp_option OPTIONS[] = {
    {"with", BP_OPTION_CHOICE, "make|parallel|slurm", "what runs the jobs (default: make)"},
    {"jobs", BP_OPTION_COUNT, "N", "run N at once (default: one for each processor; with Slurm, any number)"},
    {"batch", BP_OPTION_COUNT, "N", "give each job N cases (default: 1, or as Slurm's largest array needs)"},
    {"pass", BP_OPTION_TEXT, "WORD", "pass WORD to make, parallel or sbatch; give it once for each"},
    {"depends", BP_OPTION_TEXT, "FILE", "run all cases again when this file or stage changes; likewise"},
    {"timeout", BP_OPTION_COUNT, "SECONDS", "stop a case that takes longer, as failed"},
    {"retry", BP_OPTION_FLAG, NULL, "run the cases again that failed before"},
    {"allow-failures", BP_OPTION_FLAG, NULL, "exit with 0 though cases have failed"},
    {"dry-run", BP_OPTION_FLAG, NULL, "list the cases that would be run, with their variables"},
    {"quiet", BP_OPTION_FLAG, NULL, "show no notes or progress"},
    {"job", BP_OPTION_TEXT, "N", "be job N of the sweep in a folder; make, parallel and Slurm are given this"},
    {0}};

typedef struct {
  bp_context *context;
  bp_pool *pool;
  const bp_options *options;
  const char *project;
  bp_cases cases;
  bp_cases due;
  bp_plan plan;
  bp_runner runner;
  bp_sweep_folder folder;
} sweep;

static bool is_set(const sweep *job, const char *name) { return bp_option_text(job->options, name, 0) != NULL; }

static bp_words all_given(const sweep *job, const char *name) {
  bp_words values = {0};
  BP_EACH(setting, job->options->settings)
    if (strcmp(setting->name, name) == 0) BP_PUSH(job->pool, values, setting->value);
  return values;
}

static bp_status prepare(sweep *job, const bp_words *operands) {
  if (operands->count <= COMMAND)
    return BP_FAIL(job->context, BP_BAD_ARGUMENT, "name a table, a project and a command");
  const char *table = operands->at[TABLE], *stage = bp_stage_name(operands->at[PROJECT]);
  const char *with = bp_option_text(job->options, "with", 0);
  job->project = operands->at[PROJECT];
  if (!stage || *stage || stage[-1] == ':')
    return BP_FAIL(job->context, BP_BAD_ARGUMENT, "the project's name must end in .bpdb, not be '%s'", job->project);
  char start[PATH_MAX];
  if (!getcwd(start, sizeof start))
    return BP_FAIL(job->context, BP_IO_ERROR, "cannot find this folder: %s", strerror(errno));
  job->plan = (bp_plan){.start = bp_format(job->pool, "%s", start),
                        .batch = (int)bp_max(bp_option_number(job->options, "batch"), 1),
                        .timeout = (int)bp_option_number(job->options, "timeout"),
                        .command = {.at = operands->at + COMMAND, .count = operands->count - COMMAND}};
  job->runner = (bp_runner){with ? with : "make", (int)bp_option_number(job->options, "jobs"), all_given(job, "pass")};
  bp_buffer content;
  bp_words depends = all_given(job, "depends");
  BP_TRY(bp_check_project(job->context, job->project, BP_TO_CREATE));
  BP_TRY(bp_read_place(job->context, job->pool, table, &content));
  BP_TRY(bp_read_cases(job->context, job->pool, bp_input_name(table), &content, &job->cases));
  BP_TRY(bp_need_program(job->context, job->pool, operands->at[COMMAND],
                         "a script needs a path, as in ./case.sh, and chmod +x"));
  return bp_fingerprint_cases(job->context, job->pool, &job->plan.command, &depends, &job->cases);
}

static bp_status find_due(sweep *job) {
  if (access(job->project, F_OK) == 0) BP_TRY(bp_look_up_cases(job->context, job->pool, job->project, &job->cases));
  BP_EACH(each, job->cases)
    if (each->state == BP_CASE_MISSING || (each->state == BP_CASE_FAILED && is_set(job, "retry")))
      BP_PUSH(job->pool, job->due, *each);
  job->plan.cases = job->due.count;
  return BP_OK;
}

static bp_status list_due(sweep *job) {
  bp_buffer out = {.pool = job->pool};
  BP_TRY(find_due(job));
  BP_EACH(each, job->due) {
    bp_put_printable(&out, "", each->name);
    BP_EACH(parameter, each->parameters)
      bp_put_printable(&out, bp_format(job->pool, "\t%s=", bp_case_variable(job->pool, parameter->name)),
                       parameter->value);
    bp_buffer_text(&out, "\n");
  }
  return bp_write_file(job->context, job->pool, NULL, out.bytes, out.size);
}

/* What an earlier sweep left comes first. */
static bp_status run_due(sweep *job) {
  const bp_sweep_folder *folder = &job->folder;
  BP_TRY(bp_merge_projects(job->context, job->pool, job->project, NULL, 0));
  if (bp_cluster_has_jobs(folder) && !is_set(job, "quiet"))
    bp_say(NAME, "waiting for the Slurm jobs of an earlier sweep");
  BP_TRY(bp_await_cluster(folder, 0));
  BP_TRY(bp_collect_cases(folder, job->project));
  BP_TRY(find_due(job));
  if (!job->due.count || bp_interrupt()) return BP_OK;
  BP_TRY(bp_fit_batch(folder, &job->runner, &job->plan));
  BP_TRY(bp_write_plan(folder, &job->plan, job->due.at));
  BP_TRY(bp_run_jobs(folder, &job->runner, &job->plan));
  bp_progress(job->context, "merging", 0, 0);
  return bp_collect_cases(folder, job->project);
}

/* Tools put the cause last, but for a hint at their usage. */
static const char *gist(bp_pool *pool, const char *message) {
  const char *usage = strstr(message, "\nUsage: ");
  if (usage) message = bp_format(pool, "%.*s", (int)(usage - message), message);
  const char *end = strrchr(message, '\n');
  return end ? end + 1 : message;
}

static bp_status sum_up(sweep *job, double seconds) {
  int counts[BP_CASE_FAILED + 1] = {0};
  BP_TRY(bp_look_up_cases(job->context, job->pool, job->project, &job->cases));
  BP_EACH(each, job->cases)
    if (++counts[each->state] <= FAILURES_SHOWN && each->state == BP_CASE_FAILED)
      bp_note(job->context, "%s failed: %s", each->name, gist(job->pool, each->message));
  int total = job->cases.count, failed = counts[BP_CASE_FAILED], missing = counts[BP_CASE_MISSING];
  int run = job->due.count - missing;
  const char *pace = run > 0 ? bp_format(job->pool, " in %.1f s (%.1f a minute)", seconds, 60 * run / seconds) : "";
  bp_note(job->context, "cases: %d done, %d failed, %d missing; %d run now%s", counts[BP_CASE_DONE], failed, missing,
          run > 0 ? run : 0, pace);
  if (missing)
    return BP_FAIL(job->context, BP_IO_ERROR, "%d of %d cases were not finished; run the sweep again to do them",
                   missing, total);
  if (!failed || is_set(job, "allow-failures")) return BP_OK;
  return BP_FAIL(job->context, BP_IMPOSSIBLE,
                 "%d of %d cases failed; the view 'cases' in %s has their messages, and --retry runs them again",
                 failed, total, job->project);
}

static bp_status run_sweep(sweep *job, const bp_words *operands) {
  double started = bp_seconds_now();
  BP_TRY(prepare(job, operands));
  if (is_set(job, "dry-run")) return list_due(job);
  BP_TRY(bp_need_runner(job->context, job->pool, &job->runner));
  bp_defer_interrupts();
  BP_TRY(bp_claim_folder(&job->folder, job->project));
  if (!is_set(job, "quiet")) bp_progress_start(job->context, NAME);
  bp_progress(job->context, "planning", 0, 0);
  bp_status status = run_due(job);
  bp_progress_stop();
  if (!bp_cluster_has_jobs(&job->folder)) bp_release_folder(&job->folder);
  BP_TRY(status);
  return sum_up(job, bp_seconds_now() - started);
}

static bp_status run_job(sweep *job, const char *text, const bp_words *operands) {
  char path[PATH_MAX];
  int number = 0;
  const char *end = text + strlen(text);
  if (bp_parse_int(text, end, &number) != end || number < 0 || operands->count != 1)
    return BP_FAIL(job->context, BP_BAD_ARGUMENT, "--job is for the sweep's own use; --jobs says how many run at once");
  if (!realpath(operands->at[0], path))
    return BP_FAIL(job->context, BP_IO_ERROR, "cannot find %s: %s; all machines must share the project's folder",
                   operands->at[0], strerror(errno));
  job->folder.path = bp_format(job->pool, "%s", path);
  bp_defer_interrupts();
  return bp_run_job(&job->folder, number);
}

static bp_status run(const bp_tool_call *call) {
  sweep job = {call->context, call->pool, &call->options, .folder = {call->context, call->pool, NULL}};
  const char *number = bp_option_text(job.options, "job", 0);
  bp_forget_outer_make();
  return number ? run_job(&job, number, &call->operands) : run_sweep(&job, &call->operands);
}

int main(int argc, char **argv) {
  static const bp_tool TOOL = {NAME, "[options] TABLE PROJECT -- COMMAND [ARGUMENT...]", SUMMARY, OPTIONS, run};
  int exit_status = bp_run_tool(&TOOL, argc, argv);
  bp_yield_to_interrupt();
  return exit_status;
}
