#include "driver.h"

#include "base/file.h"
#include "command.h"
#include "heap.h"
#include "progress.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { EXIT_DONE, EXIT_REFUSED, EXIT_USAGE };

typedef struct {
  const bp_step *step;
  const char *summary;
  char **arguments;
  bp_model *model;
  bool quiet, notes_shown;
} run;

/* Each line in one write, so that the stages of a pipeline do not mingle. A name from a file must not steer the
   terminal, so a line stops at a control character and goes on after it. */
static void say(const run *job, const char *text) {
  while (*text) {
    int length = 0;
    while ((unsigned char)text[length] >= ' ' || text[length] == '\t') length++;
    if (length) fprintf(stderr, "%s: %.*s\n", job->step->name, length, text);
    text += length + (text[length] != '\0');
  }
}

static void end_work(const bp_context *context, run *job) {
  bp_progress_stop();
  if (!job->quiet && !job->notes_shown) say(job, bp_context_notes(context));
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
  BP_TRY(bp_step_fetch(context, pool, job->step, command->input, &content));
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
  BP_TRY(bp_check_place(context, command.output));
  BP_TRY(bp_check_place(context, command.report));
  job->quiet = command.quiet;
  bp_context_set_threads(context, command.threads);
  bp_report_set_wanted(context, command.report != NULL);

  bp_outputs files;
  BP_TRY(load(context, scratch, job, &command));
  BP_TRY(bp_step_change(context, scratch, job->step, job->model, &command.options));
  BP_TRY(bp_step_write(context, scratch, job->step, job->model, &command.options, command.output, &files));
  end_work(context, job);
  /* The output goes last, so that whatever else fails leaves the old one. */
  const char *report = bp_context_report(context);
  if (command.report) BP_TRY(bp_write_file(context, scratch, command.report, report, strlen(report)));
  BP_TRY(bp_write_files(context, scratch, &files));
  /* The next stage need not wait while this one tidies up. */
  close(STDOUT_FILENO);
  return BP_OK;
}

static int finish(const bp_context *context, run *job, bp_status status) {
  end_work(context, job);
  if (status == BP_OK) return EXIT_DONE;
  say(job, bp_context_message(context));
  if (status != BP_BAD_ARGUMENT) return EXIT_REFUSED;
  fprintf(stderr, "Usage: %s [options] [INPUT]; --help lists the options.\n", job->step->name);
  return EXIT_USAGE;
}

int bp_run_filter(const bp_step *step, const char *summary, int argc, char **argv) {
  bp_prepare_heap();
  signal(SIGXFSZ, SIG_IGN); /* a limit on file size then fails the write, as a full disk does */
  run job = {.step = step, .summary = summary, .arguments = argv + (argc > 0), .model = bp_model_new()};
  bp_context *context = bp_context_new();
  int exit_status = EXIT_REFUSED;
  if (context && job.model)
    exit_status = finish(context, &job, bp_guard(context, perform, &job));
  else
    say(&job, "out of memory");
  bp_model_free(&job.model);
  bp_context_free(&context);
  return exit_status;
}
