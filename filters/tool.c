#include "tool.h"

#include "messages.h"

#include <signal.h>

static const bp_option COMMON[] = {
    {"help", BP_OPTION_FLAG, NULL, "show this help"}, {"version", BP_OPTION_FLAG, NULL, "show the version"}, {0}};

typedef struct {
  const bp_tool *tool;
  char **arguments;
} run;

static bp_status answer(bp_context *context, bp_pool *scratch, const bp_tool *tool, bool help) {
  bp_buffer text = {.pool = scratch};
  if (help) {
    bp_buffer_format(&text, "Usage: %s %s\n%s\n\n", tool->name, tool->synopsis, tool->summary);
    bp_list_options(&text, tool->options);
    bp_list_options(&text, COMMON);
    bp_buffer_format(&text, "\nExit status: 0 done, 1 bad input or impossible request, 2 bad usage. See %s(1).\n",
                     tool->name);
  } else {
    bp_buffer_format(&text, "%s (" PACKAGE_NAME ") %s\n", tool->name, bp_version());
  }
  return bp_write_file(context, scratch, NULL, text.bytes, text.size);
}

static bp_status perform(bp_context *context, bp_pool *scratch, void *data) {
  const run *job = data;
  const bp_tool *tool = job->tool;
  bp_options common = {.pool = scratch};
  bp_tool_call call = {.context = context, .pool = scratch, .options = {.pool = scratch}};
  BP_TRY(bp_sort_arguments(context, job->arguments, (const bp_option *[]){COMMON, tool->options},
                           (bp_options *[]){&common, &call.options}, &call.operands));
  BP_TRY(bp_options_check(context, &common, COMMON));
  BP_TRY(bp_options_check(context, &call.options, tool->options));
  if (common.settings.count) return answer(context, scratch, tool, bp_option_text(&common, "help", 0) != NULL);
  BP_PUSH(scratch, call.operands, NULL);
  call.operands.count--;
  bp_status status = tool->work(&call);
  if (!bp_option_text(&call.options, "quiet", 0)) bp_say(tool->name, bp_context_notes(context));
  return status;
}

int bp_run_tool(const bp_tool *tool, int argc, char **argv) {
  signal(SIGXFSZ, SIG_IGN); /* a limit on file size then fails the write, as a full disk does */
  bp_context *context = bp_context_new();
  if (!context) {
    bp_say(tool->name, "out of memory");
    return BP_EXIT_REFUSED;
  }
  bp_status status = bp_guard(context, perform, &(run){tool, argv + (argc > 0)});
  int exit_status = bp_exit_status(context, status, tool->name, tool->synopsis);
  bp_context_free(&context);
  return exit_status;
}
