#include "base/context.h"

#include "base/json.h"
#include "base/number.h"
#include "base/team.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MESSAGE_ROOM = 8192 };

struct bp_context {
  bp_pool *pool;
  bp_team *team;
  int threads;
  bp_progress_handler *progress;
  void *progress_data;
  bool report_unread;
  bp_buffer notes;
  bp_json report;
  char message[MESSAGE_ROOM]; /* not allocated, since it may have to say that memory ran out */
};

static void furnish(void *data) {
  bp_context *context = data;
  context->pool = context->notes.pool = bp_pool_new(NULL);
  context->report = bp_json_new(context->pool);
  context->team = bp_team_new(context->pool);
}

bp_context *bp_context_new(void) {
  bp_context *context = calloc(1, sizeof *context);
  if (context && !bp_catch_exhaustion(furnish, context)) bp_context_free(&context);
  return context;
}

void bp_context_free(bp_context **context) {
  if (!context || !*context) return;
  if ((*context)->team) bp_team_dismiss((*context)->team);
  bp_pool_free(&(*context)->pool);
  free(*context);
  *context = NULL;
}

void bp_context_clear(bp_context *context) {
  context->message[0] = '\0';
  bp_buffer_cut(&context->notes, 0);
  bp_json_clear(&context->report);
}

void bp_context_set_threads(bp_context *context, int threads) { context->threads = threads; }

void bp_report_set_wanted(bp_context *context, bool wanted) { context->report_unread = !wanted; }

bool bp_report_is_wanted(const bp_context *context) { return !context->report_unread; }

void bp_context_set_progress(bp_context *context, bp_progress_handler *handler, void *data) {
  context->progress = handler;
  context->progress_data = data;
}

const char *bp_context_message(const bp_context *context) { return context->message; }
const char *bp_context_notes(const bp_context *context) { return context->notes.size ? context->notes.bytes : ""; }
const char *bp_context_report(const bp_context *context) { return bp_json_text(&context->report); }

typedef struct {
  bp_context *context;
  bp_status (*work)(bp_context *, bp_pool *scratch, void *data);
  void *data;
  bp_pool *scratch;
  bp_status status;
} guarded_call;

static void call_guarded(void *data) {
  guarded_call *call = data;
  call->scratch = bp_pool_new(NULL);
  call->status = call->work(call->context, call->scratch, call->data);
}

bp_status bp_guard(bp_context *context, bp_status (*work)(bp_context *, bp_pool *scratch, void *data), void *data) {
  guarded_call call = {context, work, data, NULL, BP_OK};
  locale_t callers = uselocale(bp_c_locale());
  bool completed = bp_catch_exhaustion(call_guarded, &call);
  bp_pool_free(&call.scratch);
  uselocale(callers);
  if (completed) return call.status;
  bp_json_clear(&context->report); /* it may be half written */
  return BP_FAIL(context, BP_NO_MEMORY, "out of memory; raise the process's limit or use a smaller model");
}

void bp_set_message(bp_context *context, const char *format, ...) {
  char message[MESSAGE_ROOM];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  memcpy(context->message, message, strlen(message) + 1);
}

void bp_note(bp_context *context, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  bp_buffer_vformat(&context->notes, format, arguments);
  va_end(arguments);
  bp_buffer_text(&context->notes, "\n");
}

void bp_progress(bp_context *context, const char *stage, int done, int total) {
  if (context->progress) context->progress(context->progress_data, stage, done, total);
}

/* JSON has no infinity. */
static const char *json_number(char text[BP_NUMBER_ROOM], double value) {
  if (!isfinite(value)) return "null";
  bp_print_double(text, value);
  return text;
}

void bp_report_number(bp_context *context, const char *key, double value) {
  char text[BP_NUMBER_ROOM];
  bp_json_literal(&context->report, key, json_number(text, value));
}

void bp_report_point(bp_context *context, const char *key, bp_vec value) {
  char x[BP_NUMBER_ROOM], y[BP_NUMBER_ROOM], z[BP_NUMBER_ROOM], text[4 * BP_NUMBER_ROOM];
  (void)snprintf(text, sizeof text, "[%s, %s, %s]", json_number(x, value.x), json_number(y, value.y),
                 json_number(z, value.z));
  bp_json_literal(&context->report, key, text);
}

void bp_report_text(bp_context *context, const char *key, const char *value) {
  bp_json_string(&context->report, key, value);
}

void bp_report_flag(bp_context *context, const char *key, bool value) {
  bp_json_literal(&context->report, key, value ? "true" : "false");
}

void bp_report_object(bp_context *context, const char *key) { bp_json_open(&context->report, key, "{}"); }
void bp_report_array(bp_context *context, const char *key) { bp_json_open(&context->report, key, "[]"); }
void bp_report_close(bp_context *context) { bp_json_close(&context->report); }

void bp_parallel(bp_context *context, int count, void (*task)(void *data, int index), void *data) {
  bp_team_run(context->team, context->threads, count, task, data);
}

static void do_chore(void *chores, int index) {
  const bp_chore *chore = (const bp_chore *)chores + index;
  chore->run(chore->data);
}

void bp_side_by_side(bp_context *context, bp_chore first, bp_chore second) {
  bp_parallel(context, 2, do_chore, (bp_chore[]){first, second});
}
