/* The steps that follow the skin: the fillet preview and the exports. */
#include "filters/studio/session.h"

#include "step/step.h"

#include <string.h>
#include <sys/stat.h>

/* MODEL becomes the session's after row-build and blend-roll, in POOL. */
static bp_status build_row(const bp_session *session, bp_pool *pool, bp_pool *scratch, const char *part,
                           bp_fillet_wish fillet, bp_model *model) {
  bp_context *context = session->context;
  bp_options row = {.pool = scratch}, blend = {.pool = scratch};
  bool is_metal = strcmp(part, "fluid") != 0;
  if (session->model.row.blades < 2)
    return BP_FAIL(context, BP_IMPOSSIBLE, "a row needs two or more blades; set their number");
  if (is_metal) bp_options_push(&row, "solid", part);
  if (fillet.radius && fillet.both) {
    bp_options_push(&row, is_metal ? "rim" : "tip-gap", is_metal ? "" : "0");
    bp_options_push(&blend, "at", "both");
  }
  if (fillet.radius && strcmp(fillet.radius, "auto") != 0) {
    bool is_bare = strspn(fillet.radius, "0123456789.eE+-") == strlen(fillet.radius);
    bp_options_push(&blend, "radius", bp_format(scratch, "%s%s", fillet.radius, is_bare ? session->editor.units : ""));
  }
  if (bp_options_check(context, &blend, bp_blend_step.options) != BP_OK)
    return BP_FAIL(context, BP_BAD_ARGUMENT, "the radius is '%.40s'; give a length above zero, such as 1.5",
                   fillet.radius);
  *model = session->model;
  model->pool = pool;
  BP_TRY(bp_step_change(context, scratch, &bp_row_step, model, &row));
  /* A body that is not wanted need not be filleted. */
  int unwanted = bp_find_body(&model->brep, "fluid");
  if (is_metal && unwanted != BP_NONE) {
    bp_remove_body(&model->brep, unwanted);
    bp_brep_compact(&model->brep);
  }
  return fillet.radius ? bp_step_change(context, scratch, &bp_blend_step, model, &blend) : BP_OK;
}

bp_status bp_session_preview(bp_session *session, bp_pool *scratch, bp_fillet_wish wish, const bp_model **model) {
  const bp_fillet_wish *last = &session->preview.wish;
  *model = &session->preview.model;
  if (session->preview.pool && last->both == wish.both && strcmp(last->radius, wish.radius) == 0) return BP_OK;
  bp_pool_free(&session->preview.pool);
  bp_pool *pool = bp_pool_new(session->built);
  bp_status status = build_row(session, pool, scratch, "sector", wish, &session->preview.model);
  if (status != BP_OK) bp_pool_free(&pool);
  BP_TRY(status);
  session->preview.wish = (bp_fillet_wish){bp_format(pool, "%s", wish.radius), wish.both};
  session->preview.pool = pool;
  return BP_OK;
}

static bp_status check_target(const bp_session *session, const char *path, bool overwrite, bool *conflict) {
  struct stat file;
  if (lstat(path, &file) != 0) return BP_OK;
  if (!S_ISREG(file.st_mode))
    return BP_FAIL(session->context, BP_IMPOSSIBLE, "%s is a link or no ordinary file; move it away", path);
  BP_EACH(own, session->exported) overwrite |= strcmp(*own, path) == 0;
  *conflict = !overwrite;
  return overwrite ? BP_OK : BP_FAIL(session->context, BP_IMPOSSIBLE, "%s exists already", path);
}

bp_status bp_session_export(bp_session *session, bp_pool *scratch, const bp_export_wish *wish, const char **path,
                            bool *conflict) {
  static const char *const PARTS[] = {"blade", "sector", "wheel", "fluid", NULL}, *const FORMATS[] = {"iges", "step",
                                                                                                      NULL};
  bp_context *context = session->context;
  int part = bp_find_word(PARTS, wish->part), is_step = bp_find_word(FORMATS, wish->format);
  if (part < 0 || is_step < 0)
    return BP_FAIL(context, BP_BAD_ARGUMENT, "an export is the blade, sector, wheel or fluid, as iges or step");
  *path = bp_format(scratch, "%s-%s.%s", bp_session_stem(session, scratch), PARTS[part], is_step ? "stp" : "igs");
  BP_TRY(check_target(session, *path, wish->overwrite, conflict));
  bp_model model = session->model;
  bp_options options = {.pool = scratch};
  bp_outputs files;
  if (part) {
    BP_TRY(build_row(session, scratch, scratch, PARTS[part], wish->fillet, &model));
    bp_options_push(&options, "body", PARTS[part]);
  }
  BP_TRY(bp_step_write(context, scratch, is_step ? &bp_step_write_step : &bp_iges_write_step, &model, &options, *path,
                       &files));
  BP_TRY(bp_write_files(context, scratch, &files));
  BP_PUSH(session->pool, session->exported, bp_format(session->pool, "%s", *path));
  return BP_OK;
}
