#include "step/step.h"

#include "base/file.h"
#include "format/stream/stream.h"

#include <string.h>

const char *bp_version(void) { return PACKAGE_VERSION; }

static void record(bp_model *model, const bp_step *step, const bp_options *effective) {
  bp_history_step entry = {.program = step->name, .version = bp_version()};
  BP_EACH(setting, effective->settings) BP_PUSH(model->pool, entry.options, *setting);
  BP_PUSH(model->pool, model->history, entry);
}

bp_status bp_step_read(bp_context *context, bp_pool *scratch, const bp_step *step, const char *path,
                       const bp_buffer *content, bp_model *model) {
  if (!step->read) return bp_stream_read(context, scratch, bp_input_name(path), content, model);
  BP_TRY(step->read(context, scratch, bp_input_name(path), content, model));
  record(model, step, &(bp_options){0});
  return BP_OK;
}

bp_status bp_step_gather(bp_context *context, bp_pool *scratch, const bp_step *step, const char *const *paths,
                         const bp_options *options, bp_model *model) {
  bp_options effective = {.pool = model->pool};
  BP_TRY(step->gather(context, scratch, paths, options, model, &effective));
  record(model, step, &effective);
  return BP_OK;
}

/* Geometry is shared and never changed, so what has the same addresses has the same shape. */
static bool is_same_face(const bp_face *a, const bp_face *b) {
  if (a->surface != b->surface || a->loops.count != b->loops.count) return false;
  for (int i = 0; i < a->loops.count; i++) {
    if (a->loops.at[i].count != b->loops.at[i].count) return false;
    for (int k = 0; k < a->loops.at[i].count; k++)
      if (a->loops.at[i].at[k].uv != b->loops.at[i].at[k].uv) return false;
  }
  return true;
}

static bool is_same_body(bp_pool *pool, const bp_brep *before, const bp_brep *after, const char *name) {
  int was = bp_find_body(before, name), is = bp_find_body(after, name);
  if (was == BP_NONE || is == BP_NONE) return false;
  bp_shell old = bp_body_faces(pool, &before->bodies.at[was]), new = bp_body_faces(pool, &after->bodies.at[is]);
  bool same = old.count == new.count;
  for (int i = 0; i < old.count && same; i++)
    same = is_same_face(&before->faces.at[old.at[i].face], &after->faces.at[new.at[i].face]);
  return same;
}

static void drop_stale_grading(bp_context *context, bp_pool *scratch, const bp_model *before, bp_model *after) {
  const bp_grading *grading = after->grading;
  if (!grading || grading != before->grading || is_same_body(scratch, &before->brep, &after->brep, grading->body))
    return;
  bp_note(context, "'%s' has changed, so its graded material is dropped; run hom-diffuse after this step",
          grading->body);
  after->grading = NULL;
}

bp_status bp_step_change(bp_context *context, bp_pool *scratch, const bp_step *step, bp_model *model,
                         const bp_options *options) {
  if (!step->change) return BP_OK;
  /* Memory may run out at any point, so the step works on a draft. */
  bp_model draft = *model;
  draft.brep = bp_brep_copy(model->pool, &model->brep);
  bp_options effective = {.pool = model->pool};
  BP_TRY(step->change(context, scratch, &draft, options, &effective));
  drop_stale_grading(context, scratch, model, &draft);
  record(&draft, step, &effective);
  *model = draft;
  return BP_OK;
}

bp_status bp_step_write(bp_context *context, bp_pool *scratch, const bp_step *step, const bp_model *model,
                        const bp_options *options, const char *path, bp_outputs *files) {
  *files = (bp_outputs){0};
  if (step->write_files) return step->write_files(context, scratch, model, options, path, files);
  BP_PUSH(scratch, *files, (bp_output){path, {.pool = scratch}});
  if (step->write) return step->write(context, scratch, model, options, &files->at[0].content);
  bp_stream_write(scratch, model, &files->at[0].content);
  return BP_OK;
}
