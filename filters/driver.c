#include "driver.h"

#include "base/file.h"
#include "command.h"
#include "heap.h"
#include "messages.h"
#include "places.h"
#include "progress.h"

#include <signal.h>
#include <unistd.h>

typedef struct {
  const bp_step *step;
  const char *summary;
  char **arguments;
  bp_model *model;
  bool quiet, notes_shown;
} run;

static void end_work(const bp_context *context, run *job) {
  bp_progress_stop();
  if (!job->quiet && !job->notes_shown) bp_say(job->step->name, bp_context_notes(context));
  job->notes_shown = true;
}

static bp_status answer(bp_context *context, bp_pool *scratch, const run *job, const bp_command *command) {
  bp_buffer text = {.pool = scratch};
  if (command->help)
    bp_write_help(&text, job->step, job->summary);
  else
    bp_buffer_format(&text, "%s (" PACKAGE_NAME ") %s\n", job->step->name, bp_version());
  return bp_write_file(context, scratch, NULL, text.bytes, text.size);
}

static bp_status load(bp_context *context, bp_pool *scratch, const run *job, const bp_command *command) {
  if (job->step->gather)
    return bp_step_gather(context, scratch, job->step, command->inputs.at, &command->options, job->model);
  bp_pool *pool = bp_pool_new(scratch);
  bp_buffer content;
  BP_TRY(bp_read_file(context, pool, command->input, &content));
  if (!job->quiet) bp_progress_start(context, job->step->name);
  BP_TRY(bp_step_read(context, pool, job->step, command->input, &content, job->model));
  bp_pool_free(&pool);
  return BP_OK;
}

static bp_status perform(bp_context *context, bp_pool *scratch, void *data) {
  run *job = data;
  bp_command command;
  BP_TRY(bp_parse_command(context, scratch, job->step, job->arguments, &command));
  if (command.help || command.version) return answer(context, scratch, job, &command);
  if (!command.input && isatty(STDIN_FILENO))
    return BP_FAIL(context, BP_BAD_ARGUMENT, "no input: name a file, or pipe one in");
  job->quiet = command.quiet;
  bp_context_set_threads(context, command.threads);
  bp_report_set_wanted(context, command.report || bp_stage_name(command.output));

  bp_outputs files;
  BP_TRY(bp_open_places(context, scratch, &command));
  BP_TRY(load(context, scratch, job, &command));
  BP_TRY(bp_step_change(context, scratch, job->step, job->model, &command.options));
  BP_TRY(bp_step_write(context, scratch, job->step, job->model, &command.options, bp_output_name(&command), &files));
  end_work(context, job);
  BP_TRY(bp_deliver(context, job->step, job->model, &command, &files));
  /* The next stage need not wait while this one tidies up. */
  close(STDOUT_FILENO);
  return BP_OK;
}

static int finish(const bp_context *context, run *job, bp_status status) {
  end_work(context, job);
  return bp_exit_status(context, status, job->step->name, "[options] [INPUT]");
}

int bp_run_filter(const bp_step *step, const char *summary, int argc, char **argv) {
  bp_prepare_heap();
  signal(SIGXFSZ, SIG_IGN); /* a limit on file size then fails the write, as a full disk does */
  /* These go with the process, which is quicker than freeing them. */
  static run job;
  static bp_context *context;
  job = (run){.step = step, .summary = summary, .arguments = argv + (argc > 0), .model = bp_model_new()};
  context = bp_context_new();
  int exit_status = BP_EXIT_REFUSED;
  if (context && job.model)
    exit_status = finish(context, &job, bp_guard(context, perform, &job));
  else
    bp_say(step->name, "out of memory");
  return exit_status;
}
