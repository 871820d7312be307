#include "format/iges/iges_write.h"

#include "format/iges/iges_write_body.h"

typedef struct {
  bp_context *context;
  bp_iges_writer writer;
  const bp_export *plan;
  bp_iges_form form;
  bp_status verdict;
} writing;

static void check_bodies(void *data) {
  writing *job = data;
  if (job->form == BP_IGES_SOLID)
    job->verdict = bp_check_export(job->context, job->writer.out->pool, job->plan, "--form trimmed writes its faces");
}

static bool goes_as_solid(const bp_body *body, bp_iges_form form) {
  return body->kind == BP_SOLID && form == BP_IGES_SOLID;
}

static void add_bodies(void *data) {
  const writing *job = data;
  BP_EACH(body, job->plan->bodies)
    (goes_as_solid(body, job->form) ? bp_iges_add_solid : bp_iges_add_group)(&job->writer, body);
}

static void report_bodies(bp_context *context, bp_pool *pool, const bp_export *plan, bp_iges_form form) {
  int sheets = 0;
  const char *first_sheet = NULL;
  bp_report_array(context, "bodies");
  BP_EACH(body, plan->bodies) {
    if (body->kind == BP_SHEET && sheets++ == 0) first_sheet = body->name;
    const char *loose = body->kind == BP_WIRE ? "wire" : "trimmed";
    bp_report_object(context, NULL);
    bp_report_text(context, "name", body->name);
    bp_report_text(context, "form", goes_as_solid(body, form) ? "solid" : loose);
    bp_report_close(context);
  }
  bp_report_close(context);
  if (sheets == 0 || form != BP_IGES_SOLID) return;
  const char *others = sheets > 1 ? bp_format(pool, " (like %d more)", sheets - 1) : "";
  bp_note(context, "body '%s'%s is a sheet and is written as trimmed surfaces; topo-orient makes solids of what closes",
          first_sheet, others);
}

bp_status bp_iges_write(bp_context *context, bp_pool *scratch, const bp_model *model,
                        const bp_iges_write_options *options, bp_buffer *file) {
  const bp_brep *brep = &model->brep;
  bp_export plan;
  BP_TRY(bp_plan_export(context, scratch, model, options->body, options->units, &plan));

  bp_iges_out out = bp_iges_out_new(scratch, plan.unit);
  bp_iges_writer writer = {&out, brep, plan.accuracy, BP_NEW(scratch, int, brep->edges.count),
                           BP_NEW(scratch, int, brep->vertices.count)};
  writing job = {context, writer, &plan, options->form, BP_OK};
  bp_side_by_side(context, (bp_chore){add_bodies, &job}, (bp_chore){check_bodies, &job});
  BP_TRY(job.verdict);
  report_bodies(context, scratch, &plan, options->form);
  BP_TRY(bp_iges_finish(context, &out, &plan, file));
  bp_report_number(context, "resolution", plan.resolution);
  bp_report_number(context, "bytes", (double)file->size);
  return BP_OK;
}
