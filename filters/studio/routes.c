#include "filters/studio/routes.h"

#include "base/number.h"
#include "filters/studio/state.h"

#include <string.h>

enum { UNPROCESSABLE = 422 };
static const double FARTHEST = 1e9;

typedef struct {
  bp_session *session;
  bp_pool *pool;
  const bp_request *request;
  bp_json json;
  bool conflict;
} call;

static const char *argument(const call *job, const char *name, const char *otherwise) {
  const char *value = MHD_lookup_connection_value(job->request->connection, MHD_GET_ARGUMENT_KIND, name);
  return value ? value : otherwise;
}

static bool flag(const call *job, const char *name) { return strcmp(argument(job, name, ""), "true") == 0; }

static bp_status number(const call *job, const char *name, double *value) {
  const char *text = argument(job, name, ""), *end = text + strlen(text);
  if (bp_parse_double(text, end, value) == end && fabs(*value) <= FARTHEST) return BP_OK;
  return BP_FAIL(job->session->context, BP_BAD_ARGUMENT, "%s is '%.40s', which is not a number of a likely size", name,
                 text);
}

static bp_status word(const call *job, const char *name, const char *const *words, int *position) {
  *position = bp_find_word(words, argument(job, name, ""));
  if (*position >= 0) return BP_OK;
  return BP_FAIL(job->session->context, BP_BAD_ARGUMENT, "there is no %s '%.40s'", name, argument(job, name, ""));
}

static bp_fillet_wish fillet_wish(const call *job) {
  return (bp_fillet_wish){argument(job, "fillet", NULL), flag(job, "both")};
}

static bp_status read_edit(const call *job, bp_edit *edit) {
  int kind = 0, diagram = 0;
  BP_TRY(word(job, "kind", bp_edit_names, &kind));
  if (kind < BP_EDIT_SET) BP_TRY(word(job, "diagram", bp_diagram_names, &diagram));
  *edit = (bp_edit){(bp_edit_kind)kind, (bp_diagram_kind)diagram, argument(job, "name", ""), argument(job, "value", ""),
                    .in_space = argument(job, "z", NULL) != NULL};
  if (kind != BP_EDIT_MOVE) return BP_OK;
  BP_TRY(number(job, "x", &edit->to.x));
  BP_TRY(number(job, "y", &edit->to.y));
  return edit->in_space ? number(job, "z", &edit->to.z) : BP_OK;
}

/* What follows the design's name in the message of a failure, if that starts with it; else null. */
static const char *after_name(const bp_session *session, bp_status status) {
  const char *message = bp_context_message(session->context);
  size_t length = strlen(session->path);
  return status != BP_OK && strncmp(message, session->path, length) == 0 && message[length] == ':' ? message + length
                                                                                                   : NULL;
}

/* A line number would mean nothing for a text that was never saved. */
static bp_status edit(call *job) {
  bp_edit wanted;
  BP_TRY(read_edit(job, &wanted));
  bp_status status = bp_session_edit(job->session, job->pool, &wanted, argument(job, "gesture", NULL));
  const char *rest = after_name(job->session, status);
  return rest ? BP_FAIL(job->session->context, status, "%s", rest + strspn(rest, ":0123456789 ")) : status;
}

static bp_status choose(call *job) {
  double section = 0;
  BP_TRY(number(job, "section", &section));
  bp_editor_choose(&job->session->editor, (int)section);
  return BP_OK;
}

static bp_status undo(call *job) { return bp_session_travel(job->session, -1); }
static bp_status redo(call *job) { return bp_session_travel(job->session, 1); }
static bp_status reload(call *job) { return bp_session_reload(job->session, job->pool); }

static bp_status take(call *job) {
  const char *name = argument(job, "name", "the design");
  bp_status status = bp_session_take(job->session, job->pool, name, job->request->body);
  const char *rest = after_name(job->session, status);
  return rest ? BP_FAIL(job->session->context, status, "%s%s", name, rest) : status;
}

static bp_status save(call *job) {
  return bp_session_save(job->session, job->pool, flag(job, "overwrite"), &job->conflict);
}

static bp_status export(call *job) {
  bp_export_wish wish = {argument(job, "part", ""), argument(job, "format", ""), fillet_wish(job),
                         flag(job, "overwrite")};
  const char *path = NULL;
  BP_TRY(bp_session_export(job->session, job->pool, &wish, &path, &job->conflict));
  bp_json_string(&job->json, "written", path);
  return BP_OK;
}

static bp_status watch(call *job) {
  bp_json_literal(&job->json, "overtaken", bp_session_is_overtaken(job->session, job->pool) ? "true" : "false");
  return BP_OK;
}

typedef struct {
  const char *method, *path;
  bp_status (*work)(call *job);
  bool needs_design, gives_state;
} route;

static const route ROUTES[] = {{"GET", "state", NULL, false, true},     {"GET", "watch", watch, true, false},
                               {"POST", "edit", edit, true, true},      {"POST", "choose", choose, true, true},
                               {"POST", "undo", undo, true, true},      {"POST", "redo", redo, true, true},
                               {"POST", "reload", reload, false, true}, {"POST", "open", take, true, true},
                               {"POST", "save", save, true, true},      {"POST", "export", export, true, false}};

static bp_status perform(call *job, const route *found) {
  if (found->needs_design && !job->session->path)
    return BP_FAIL(job->session->context, BP_IMPOSSIBLE,
                   "a model can only be looked at; start blade-studio on a design");
  if (found->work) BP_TRY(found->work(job));
  bp_view_wish wish = {argument(job, "show", "shaded"), flag(job, "rough"), flag(job, "streams"), fillet_wish(job)};
  return found->gives_state ? bp_write_state(job->session, job->pool, &wish, &job->json) : BP_OK;
}

static bp_reply text_reply(unsigned status, const char *type, const char *text) {
  return (bp_reply){status, type, text, strlen(text)};
}

static bp_reply answer(call *job, const route *found) {
  bp_status status = perform(job, found);
  unsigned code = MHD_HTTP_OK;
  if (status != BP_OK) {
    code = job->conflict ? MHD_HTTP_CONFLICT : status == BP_BAD_ARGUMENT ? MHD_HTTP_BAD_REQUEST : UNPROCESSABLE;
    bp_json_clear(&job->json);
    bp_json_string(&job->json, "fault", bp_context_message(job->session->context));
  }
  return text_reply(code, "application/json", bp_json_text(&job->json));
}

bp_reply bp_route(bp_session *session, const bp_assets *assets, bp_pool *pool, const bp_request *request) {
  const bp_reply wrong_method = text_reply(MHD_HTTP_METHOD_NOT_ALLOWED, "text/plain", "That method is not allowed.\n");
  for (int i = 0; i < BP_LENGTH(ROUTES); i++) {
    if (strcmp(request->path, ROUTES[i].path) != 0) continue;
    if (strcmp(request->method, ROUTES[i].method) != 0) return wrong_method;
    return answer(&(call){session, pool, request, .json = bp_json_new(pool)}, &ROUTES[i]);
  }
  bp_reply reply = text_reply(MHD_HTTP_NOT_FOUND, "text/plain", "There is no such page.\n");
  const bp_asset *asset = bp_find_asset(assets, *request->path ? request->path : "index.html");
  if (asset) reply = (bp_reply){MHD_HTTP_OK, bp_asset_type(asset), asset->start, (size_t)(asset->end - asset->start)};
  if (session->path && strcmp(request->path, "design") == 0) {
    const bp_buffer *text = &session->history.at[session->now].text;
    reply = (bp_reply){MHD_HTTP_OK, "application/octet-stream", text->bytes, text->size};
  }
  return reply.status != MHD_HTTP_OK || strcmp(request->method, "GET") == 0 ? reply : wrong_method;
}
