#include "base/number.h"
#include "filters/studio/server.h"
#include "messages.h"
#include "places.h"
#include "tool.h"

#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char NAME[] = "blade-studio";

static const bp_option OPTIONS[] = {
    {"port", BP_OPTION_TEXT, "N", "listen on this port of 127.0.0.1 (default: 0, which picks a free one)"},
    {"no-open", BP_OPTION_FLAG, NULL, "only print the address, and start no browser"},
    {"threads", BP_OPTION_COUNT, "N", "use at most N threads (default: one for each processor)"},
    {"quiet", BP_OPTION_FLAG, NULL, "show no notes"},
    {0}};

static bp_status read_port(const bp_tool_call *call, int *port) {
  const char *text = bp_option_text(&call->options, "port", 0), *end = text ? text + strlen(text) : NULL;
  if (!text || (bp_parse_int(text, end, port) == end && *port >= 0 && *port <= UINT16_MAX)) return BP_OK;
  return BP_FAIL(call->context, BP_BAD_ARGUMENT, "--port takes a whole number from 0 to 65535, not '%s'", text);
}

static const char *setting(const char *name) {
  const char *value = getenv(name);
  return value && *value ? value : NULL;
}

/* Null, or why not. The browser gets a session of its own, so that Ctrl-C here does not close it. */
static const char *open_browser(bp_pool *pool, char *url) {
  if (!setting("BROWSER") && !setting("DISPLAY") && !setting("WAYLAND_DISPLAY")) return "there is no display";
  char *arguments[] = {bp_format(pool, "%s", setting("BROWSER") ? setting("BROWSER") : "xdg-open"), url, NULL};
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  sigset_t none, all;
  sigemptyset(&none);
  sigfillset(&all);
  posix_spawn_file_actions_init(&actions);
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
    posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setsigdefault(&attributes, &all);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSID);
  signal(SIGCHLD, SIG_IGN); /* nobody waits for it */
  int error = posix_spawnp(NULL, arguments[0], &actions, &attributes, arguments, environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return error ? bp_format(pool, "%s: %s", arguments[0], strerror(error)) : NULL;
}

/* The context is the server's meanwhile, so nothing here may use it until that has stopped. */
static bp_status serve(const bp_tool_call *call, bp_server *server, const sigset_t *endings) {
  BP_TRY(bp_server_start(call->context, server));
  char url[sizeof "http://127.0.0.1:-2147483648//" + BP_TOKEN_DIGITS];
  snprintf(url, sizeof url, "http://127.0.0.1:%d/%s/", server->port, server->token);
  bool printed = puts(url) >= 0 && fflush(stdout) == 0;
  if (printed && !bp_option_text(&call->options, "no-open", 0)) {
    const char *fault = open_browser(call->pool, url);
    if (fault && !bp_option_text(&call->options, "quiet", 0))
      bp_say(NAME, bp_format(call->pool, "no browser was started (%s); open the address in one", fault));
  }
  int ending = 0;
  if (printed) sigwait(endings, &ending);
  bp_server_stop(server);
  if (bp_session_is_unsaved(server->session) && server->session->history.count > 1)
    bp_note(call->context, "the last changes to %s were not saved", server->session->path);
  return printed ? BP_OK : BP_FAIL(call->context, BP_IO_ERROR, "cannot write the address to standard output");
}

static bp_status work(const bp_tool_call *call) {
  bp_context *context = call->context;
  const char *input = call->operands.at[0];
  bp_session session;
  bp_assets assets;
  bp_buffer content;
  bp_server server = {.session = &session, .assets = &assets};
  BP_TRY(read_port(call, &server.port));
  if (call->operands.count > 1) return BP_FAIL(context, BP_BAD_ARGUMENT, "give one design or one model");
  if (!input && isatty(STDIN_FILENO))
    return BP_FAIL(context, BP_BAD_ARGUMENT, "no input: name a file, or pipe a model in");
  bp_context_set_threads(context, (int)bp_option_number(&call->options, "threads"));
  bp_report_set_wanted(context, false);
  BP_TRY(bp_read_place(context, call->pool, input, &content));

  /* Before any thread starts, so that only sigwait takes them. A script's background job starts with SIGINT ignored. */
  sigset_t endings;
  sigemptyset(&endings);
  sigaddset(&endings, SIGINT);
  sigaddset(&endings, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &endings, NULL);
  signal(SIGINT, SIG_DFL);
  signal(SIGPIPE, SIG_IGN);

  BP_TRY(bp_session_open(context, call->pool, bp_is_standard_stream(input) ? NULL : input, &content, &session));
  BP_TRY(bp_load_assets(context, call->pool, &assets));
  return serve(call, &server, &endings);
}

int main(int argc, char **argv) {
  static const bp_tool TOOL = {NAME, "[options] [INPUT]",
                               "Edits a design in the browser, or shows a model there: a .bpx file, standard input or "
                               "PROJECT.bpdb:STAGE.",
                               OPTIONS, work};
  return bp_run_tool(&TOOL, argc, argv);
}
