#include "blade/machine.h"
#include "brep/blend.h"
#include "step/step.h"

#include <string.h>

static const bp_option OPTIONS[] = {
    {"radius", BP_OPTION_LENGTH, "LENGTH", "the fillet's radius (default: from the blade's size)"},
    {"edge-radius", BP_OPTION_LENGTH, "LENGTH", "its radius at the leading and trailing edges (default: the same)"},
    {"at", BP_OPTION_CHOICE, "hub|shroud|both", "the wall to fillet (default: hub; with --between, both)"},
    {"between", BP_OPTION_PAIR, "FACES FACES", "only roots between these faces: roles or names, with commas"},
    {0}};

/* A CAD file keeps the roles of periodic faces, but not the turn that takes one to the other. */
static bp_row row_of(bp_context *context, bp_pool *scratch, const bp_model *model) {
  if (model->row.has_axis && model->row.blades > 0) return model->row;
  BP_EACH(body, model->brep.bodies)
    if (body->kind == BP_SOLID && bp_count_role(&model->brep, body, BP_ROLE_PERIODIC_1) > 0)
      return bp_study_machine(context, scratch, &model->brep, &model->row).row;
  return model->row;
}

static bp_status blend(bp_context *context, bp_pool *scratch, bp_model *model, const bp_options *options,
                       bp_options *effective) {
  bp_row row = row_of(context, scratch, model);
  bp_blend_request request = {.radius = bp_option_number(options, "radius"),
                              .edge_radius = bp_option_number(options, "edge-radius"),
                              .between = {bp_option_text(options, "between", 1), bp_option_text(options, "between", 0)},
                              .origin = row.origin,
                              .axis = row.axis,
                              .blades = row.has_axis ? row.blades : 0};
  const char *at = bp_option_text(options, "at", 0);
  if (!at) at = request.between[0] ? "both" : "hub";
  request.at_hub = strcmp(at, "shroud") != 0;
  request.at_shroud = strcmp(at, "hub") != 0;
  BP_TRY(bp_blend_roots(context, scratch, &model->brep, &request));
  bp_options_push_number(effective, "radius", request.radius);
  bp_options_push_number(effective, "edge-radius", request.edge_radius);
  bp_options_push(effective, "at", at);
  for (int i = 0; i < 2; i++)
    if (request.between[i]) bp_options_push(effective, "between", request.between[i]);
  return BP_OK;
}

const bp_step bp_blend_step = {.name = "blend-roll", .options = OPTIONS, .change = blend};
