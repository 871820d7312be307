#include "filters/studio/session.h"

#include "base/file.h"
#include "base/text.h"
#include "blade/skin.h"
#include "filters/places.h"
#include "format/sections/text_file.h"
#include "format/stream/stream.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { MOST_REVISIONS = 1000, MOST_HISTORY_BYTES = 64 << 20 };

static bool same_text(const bp_buffer *a, const bp_buffer *b) {
  return a->size == b->size && (!a->size || memcmp(a->bytes, b->bytes, a->size) == 0);
}

static bp_revision revision_of(const bp_session *session, const bp_buffer *text, int chosen) {
  bp_pool *pool = bp_pool_new(session->pool);
  bp_revision revision = {pool, {.pool = pool}, chosen};
  bp_buffer_add(&revision.text, text->bytes, text->size);
  return revision;
}

static void note_saved(bp_session *session, const bp_buffer *text) {
  bp_revision saved = revision_of(session, text, 0);
  bp_pool_free(&session->saved.pool);
  session->saved = saved;
}

/* Keeps POOL and what has been built in it, or frees it after a failure. */
static bp_status settle(bp_session *session, bp_status status, bp_pool *pool, const bp_model *model) {
  bp_pool_free(status == BP_OK ? &session->built : &pool);
  BP_TRY(status);
  session->built = pool;
  session->model = *model;
  session->preview.pool = NULL;
  return BP_OK;
}

static bp_status skin(const bp_editor *editor, bp_model *model) {
  const char *name = bp_xml_value(editor->file.root, "name");
  *model = (bp_model){.pool = editor->pool,
                      .name = name ? bp_clean_text(editor->pool, name, (int)strlen(name)) : NULL,
                      .brep = {.pool = editor->pool},
                      .row = {.has_axis = true, .axis = {0, 0, 1}, .blades = editor->design.count},
                      .layout = editor->layout};
  return bp_skin_stacks(editor->context, editor->pool, &model->brep, &model->row, &model->layout,
                        &(bp_skin_request){.span = {0, 1}, .unreported = true});
}

/* Makes TEXT the design that is shown, if it gives a sound blade. NAME is for messages. */
static bp_status build(bp_session *session, const bp_buffer *text, int chosen) {
  bp_pool *pool = bp_pool_new(session->pool);
  bp_editor editor;
  bp_model model;
  bp_status status = bp_editor_open(session->context, pool, session->path, text, &editor);
  if (status == BP_OK) status = skin(&editor, &model);
  BP_TRY(settle(session, status, pool, &model));
  session->editor = editor;
  bp_editor_choose(&session->editor, chosen);
  return BP_OK;
}

static bp_status read_model(bp_session *session, bp_pool *scratch, const bp_buffer *content) {
  bp_pool *pool = bp_pool_new(session->pool);
  bp_model model = {.pool = pool, .brep = {.pool = pool}};
  return settle(session, bp_stream_read(session->context, scratch, bp_input_name(session->input), content, &model),
                pool, &model);
}

static void forget_oldest(bp_session *session) {
  size_t bytes = 0;
  BP_EACH(revision, session->history) bytes += revision->text.size;
  while (session->now > 1 && (session->history.count > MOST_REVISIONS || bytes > MOST_HISTORY_BYTES)) {
    bytes -= session->history.at[0].text.size;
    bp_pool_free(&session->history.at[0].pool);
    session->now = --session->history.count - 1;
    memmove(session->history.at, session->history.at + 1, (size_t)session->history.count * sizeof(bp_revision));
  }
}

/* Makes TEXT the revision after BASE. Returns whether it differs from that. */
static bool record(bp_session *session, int base, const bp_buffer *text) {
  bool differs = base < 0 || !same_text(text, &session->history.at[base].text);
  if (!differs && base == session->now) return false;
  while (session->history.count > base + 1) bp_pool_free(&session->history.at[--session->history.count].pool);
  if (differs) BP_PUSH(session->pool, session->history, revision_of(session, text, session->editor.chosen));
  session->now = session->history.count - 1;
  session->gesture[0] = '\0';
  forget_oldest(session);
  return differs;
}

const char *bp_session_stem(const bp_session *session, bp_pool *pool) {
  const char *dot = strrchr(bp_base_name(session->input), '.');
  return dot ? bp_format(pool, "%.*s", (int)(dot - session->input), session->input) : session->input;
}

/* CONTENT is that of the user's own file called NAME, and so may name any other. */
static bp_status read_design(bp_session *session, bp_pool *scratch, const char *name, const bp_buffer *content) {
  bp_buffer text;
  bool converted = false;
  bp_file_names named = {0};
  BP_TRY(bp_design_text(session->context, scratch, name, content, &text, &converted));
  if (!session->path)
    session->path = converted ? bp_format(session->pool, "%s.xml", bp_session_stem(session, scratch)) : name;
  BP_TRY(build(session, &text, session->editor.chosen));
  record(session, session->now, &text);
  if (!converted) note_saved(session, &text);
  BP_TRY(bp_design_named_files(session->context, scratch, name, &text, &named));
  BP_EACH(file, named) BP_PUSH(session->pool, session->named, bp_format(session->pool, "%s", *file));
  return BP_OK;
}

static bool holds(const bp_buffer *content, const char *text) {
  return memmem(content->bytes, content->size, text, strlen(text)) != NULL;
}

static bool is_design(const char *input, const bp_buffer *content) {
  if (holds(content, "<" BP_STREAM_ROOT)) return false;
  return holds(content, "<blade-design") || (input && bp_is_word(bp_extension(input), "xml|bgi|rtzt"));
}

bp_status bp_session_open(bp_context *context, bp_pool *pool, const char *input, const bp_buffer *content,
                          bp_session *session) {
  *session = (bp_session){.context = context, .pool = pool, .input = input, .now = -1};
  if (!is_design(input, content)) return read_model(session, pool, content);
  struct stat file;
  if (!input || bp_stage_name(input) || stat(input, &file) != 0 || !S_ISREG(file.st_mode))
    return BP_FAIL(context, BP_IMPOSSIBLE,
                   "%s is a design, which needs a file to be saved in; put it in one and name that",
                   bp_input_name(input));
  return read_design(session, pool, input, content);
}

bp_status bp_session_reload(bp_session *session, bp_pool *scratch) {
  if (!session->input) return BP_FAIL(session->context, BP_IMPOSSIBLE, "standard input cannot be read again");
  const char *name = session->saved.pool ? session->path : session->input;
  bp_buffer content;
  BP_TRY(bp_read_place(session->context, scratch, name, &content));
  return session->path ? read_design(session, scratch, name, &content) : read_model(session, scratch, &content);
}

bp_status bp_session_take(bp_session *session, bp_pool *scratch, const char *name, const bp_buffer *content) {
  bp_buffer text;
  bool converted = false;
  bp_file_names named = {0};
  name = bp_base_name(name);
  BP_TRY(bp_design_text(session->context, scratch, name, content, &text, &converted));
  BP_TRY(bp_design_named_files(session->context, scratch, name, &text, &named));
  BP_EACH(file, named) {
    bool known = false;
    BP_EACH(own, session->named) known |= strcmp(*own, *file) == 0;
    if (!known)
      return BP_FAIL(session->context, BP_IMPOSSIBLE,
                     "%s takes a curve from %s, and a design that comes from the browser opens no new files; start "
                     "blade-studio on it",
                     name, *file);
  }
  BP_TRY(build(session, &text, 0));
  record(session, session->now, &text);
  return BP_OK;
}

bp_status bp_session_edit(bp_session *session, bp_pool *scratch, const bp_edit *edit, const char *gesture) {
  bool goes_on = gesture && *gesture && strcmp(gesture, session->gesture) == 0;
  int base = session->now - goes_on;
  bp_editor editor;
  bp_buffer text = {.pool = scratch};
  BP_TRY(bp_editor_open(session->context, scratch, session->path, &session->history.at[base].text, &editor));
  bp_editor_choose(&editor, session->editor.chosen);
  BP_TRY(bp_editor_edit(&editor, edit, &text));
  BP_TRY(build(session, &text, editor.chosen));
  if (record(session, base, &text) && gesture) snprintf(session->gesture, sizeof session->gesture, "%s", gesture);
  return BP_OK;
}

/* It goes to the section in which the change shows. */
bp_status bp_session_travel(bp_session *session, int step) {
  int to = session->now + step;
  if (to < 0 || to >= session->history.count)
    return BP_FAIL(session->context, BP_IMPOSSIBLE, "there is nothing to %s", step < 0 ? "undo" : "redo");
  BP_TRY(build(session, &session->history.at[to].text, session->history.at[step < 0 ? session->now : to].chosen));
  session->now = to;
  session->gesture[0] = '\0';
  return BP_OK;
}

bool bp_session_is_unsaved(const bp_session *session) {
  return session->path && !same_text(&session->history.at[session->now].text, &session->saved.text);
}

bool bp_session_is_overtaken(const bp_session *session, bp_pool *scratch) {
  bp_buffer content;
  if (!session->saved.pool) return session->path && bp_file_exists(session->path);
  return bp_read_file(session->context, scratch, session->path, &content) != BP_OK ||
         !same_text(&content, &session->saved.text);
}

bp_status bp_session_save(bp_session *session, bp_pool *scratch, bool overwrite, bool *conflict) {
  *conflict = !overwrite && bp_session_is_overtaken(session, scratch);
  if (*conflict)
    return BP_FAIL(session->context, BP_IMPOSSIBLE,
                   session->saved.pool ? "%s has been changed by another program since it was read"
                                       : "%s exists already",
                   session->path);
  const bp_buffer *text = &session->history.at[session->now].text;
  BP_TRY(bp_write_file(session->context, scratch, session->path, text->bytes, text->size));
  note_saved(session, text);
  return BP_OK;
}
