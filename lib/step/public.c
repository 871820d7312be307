/* The calls of bladepipe.h that take a model: each checks its arguments and runs a step under bp_guard. */
#include "base/file.h"
#include "model/summary.h"
#include "step/step.h"

#include <string.h>

static const bp_step STREAM_STEP = {.name = "stream"};
static const bp_options NO_OPTIONS;

typedef struct {
  const bp_model *model;
  bp_model *target; /* the same, if the call changes it */
  const bp_step *step;
  const bp_options *options;
  const char *path, *quantity;
  const char *const *paths; /* for a step that gathers */
  size_t path_count, body;
  double *value;
} call;

typedef bp_status work_function(bp_context *context, bp_pool *scratch, void *data);

static bp_status run(bp_context *context, work_function *work, call job) {
  if (!context) return BP_BAD_ARGUMENT;
  bp_context_clear(context);
  if (!job.model) return BP_FAIL(context, BP_BAD_ARGUMENT, "the model is null");
  if (!job.options) job.options = &NO_OPTIONS;
  if (job.step) BP_TRY(bp_options_check(context, job.options, job.step->options));
  return bp_guard(context, work, &job);
}

static bp_status read_file(bp_context *context, bp_pool *scratch, void *data) {
  const call *job = data;
  bp_buffer content;
  BP_TRY(bp_read_file(context, scratch, job->path, &content));
  return bp_step_read(context, scratch, job->step, job->path, &content, job->target);
}

static bp_status gather_files(bp_context *context, bp_pool *scratch, void *data) {
  const call *job = data;
  if (!job->paths || !job->path_count) return BP_FAIL(context, BP_BAD_ARGUMENT, "name at least one file");
  const char **paths = BP_NEW(scratch, const char *, job->path_count + 1);
  for (size_t i = 0; i < job->path_count; i++) paths[i] = job->paths[i] ? job->paths[i] : "-";
  return bp_step_gather(context, scratch, job->step, paths, job->options, job->target);
}

static bp_status replace_model(bp_context *context, bp_model *model, call job) {
  bp_model *fresh = bp_model_new();
  if (!fresh) return context ? BP_FAIL(context, BP_NO_MEMORY, "out of memory") : BP_BAD_ARGUMENT;
  job.model = model;
  job.target = fresh;
  bp_status status = run(context, job.step->gather ? gather_files : read_file, job);
  if (status == BP_OK) {
    bp_model old = *model;
    *model = *fresh;
    *fresh = old;
  }
  bp_model_free(&fresh);
  return status;
}

bp_status bp_model_read(bp_context *context, bp_model *model, const char *path) {
  return replace_model(context, model, (call){.step = &STREAM_STEP, .path = path});
}

bp_status bp_model_read_iges(bp_context *context, bp_model *model, const char *path, const bp_options *options) {
  return replace_model(context, model, (call){.step = &bp_iges_read_step, .options = options, .path = path});
}

bp_status bp_model_read_step(bp_context *context, bp_model *model, const char *path, const bp_options *options) {
  return replace_model(context, model, (call){.step = &bp_step_read_step, .options = options, .path = path});
}

bp_status bp_model_read_sections(bp_context *context, bp_model *model, const char *const *paths, size_t count,
                                 const bp_options *options) {
  return replace_model(context, model,
                       (call){.step = &bp_sect_read_step, .options = options, .paths = paths, .path_count = count});
}

bp_status bp_model_read_design(bp_context *context, bp_model *model, const char *path, const bp_options *options) {
  return replace_model(context, model,
                       (call){.step = &bp_stack_step, .options = options, .paths = &path, .path_count = 1});
}

static bp_status write_file(bp_context *context, bp_pool *scratch, void *data) {
  const call *job = data;
  bp_outputs files;
  BP_TRY(bp_step_write(context, scratch, job->step, job->model, job->options, job->path, &files));
  return bp_write_files(context, scratch, &files);
}

bp_status bp_model_write(bp_context *context, const bp_model *model, const char *path) {
  return run(context, write_file, (call){model, .step = &STREAM_STEP, .path = path});
}

bp_status bp_model_write_iges(bp_context *context, const bp_model *model, const char *path, const bp_options *options) {
  return run(context, write_file, (call){model, .step = &bp_iges_write_step, .options = options, .path = path});
}

bp_status bp_model_write_step(bp_context *context, const bp_model *model, const char *path, const bp_options *options) {
  return run(context, write_file, (call){model, .step = &bp_step_write_step, .options = options, .path = path});
}

bp_status bp_model_write_mesh(bp_context *context, const bp_model *model, const char *path, const bp_options *options) {
  return run(context, write_file, (call){model, .step = &bp_mesh_write_step, .options = options, .path = path});
}

bp_status bp_model_write_sections(bp_context *context, const bp_model *model, const char *path,
                                  const bp_options *options) {
  return run(context, write_file, (call){model, .step = &bp_sect_write_step, .options = options, .path = path});
}

bp_status bp_model_plot(bp_context *context, const bp_model *model, const char *path, const bp_options *options) {
  return run(context, write_file, (call){model, .step = &bp_plot_step, .options = options, .path = path});
}

static bp_status change(bp_context *context, bp_pool *scratch, void *data) {
  const call *job = data;
  return bp_step_change(context, scratch, job->step, job->target, job->options);
}

bp_status bp_model_orient(bp_context *context, bp_model *model, const bp_options *options) {
  return run(context, change, (call){model, model, &bp_orient_step, .options = options});
}

bp_status bp_model_build_row(bp_context *context, bp_model *model, const bp_options *options) {
  return run(context, change, (call){model, model, &bp_row_step, .options = options});
}

bp_status bp_model_blend(bp_context *context, bp_model *model, const bp_options *options) {
  return run(context, change, (call){model, model, &bp_blend_step, .options = options});
}

bp_status bp_model_skin(bp_context *context, bp_model *model, const bp_options *options) {
  return run(context, change, (call){model, model, &bp_skin_step, .options = options});
}

bp_status bp_model_offset_core(bp_context *context, bp_model *model, const bp_options *options) {
  return run(context, change, (call){model, model, &bp_core_step, .options = options});
}

bp_status bp_model_cut_slots(bp_context *context, bp_model *model, const bp_options *options) {
  return run(context, change, (call){model, model, &bp_slot_step, .options = options});
}

bp_status bp_model_diffuse(bp_context *context, bp_model *model, const bp_options *options) {
  return run(context, change, (call){model, model, &bp_diffuse_step, .options = options});
}

static bp_status check(bp_context *context, bp_pool *scratch, void *data) {
  return bp_check_model(context, scratch, ((const call *)data)->model);
}

bp_status bp_model_check(bp_context *context, const bp_model *model) {
  return run(context, check, (call){.model = model});
}

size_t bp_model_body_count(const bp_model *model) { return model ? (size_t)model->brep.bodies.count : 0; }

const char *bp_model_body_name(const bp_model *model, size_t body) {
  return body < bp_model_body_count(model) ? model->brep.bodies.at[body].name : NULL;
}

const char *bp_model_body_kind(const bp_model *model, size_t body) {
  return body < bp_model_body_count(model) ? bp_body_kind_names[model->brep.bodies.at[body].kind] : NULL;
}

static bp_status measure(bp_context *context, bp_pool *scratch, void *data) {
  static const char *const quantities[] = {"faces", "area", "volume", "free_edges", "tolerance", NULL};
  const call *job = data;
  const bp_brep *brep = &job->model->brep;
  int which = job->quantity ? bp_find_word(quantities, job->quantity) : -1;
  if (which < 0 || !job->value)
    return BP_FAIL(context, BP_BAD_ARGUMENT,
                   "ask for faces, area, volume, free_edges or tolerance, with a place for it");
  if (job->body >= (size_t)brep->bodies.count)
    return BP_FAIL(context, BP_BAD_ARGUMENT, "there is no body %zu: the model has %d", job->body, brep->bodies.count);
  bp_body_summary summary = bp_summarise_body(context, scratch, brep, &brep->bodies.at[job->body], false);
  const double values[] = {summary.faces.count, summary.area, summary.volume, summary.free_edges, summary.tolerance};
  *job->value = values[which];
  return BP_OK;
}

bp_status bp_model_body_measure(bp_context *context, const bp_model *model, size_t body, const char *quantity,
                                double *value) {
  return run(context, measure, (call){.model = model, .quantity = quantity, .body = body, .value = value});
}
