
#include "blade/cool/core.h"
#include "step/step.h"

#include <string.h>

static const bp_option OPTIONS[] = {
    {"wall", BP_OPTION_TEXT, "LENGTH[,LENGTH]",
     "the wall, or that at root and tip (default: from the blade's thickness)"},
    {"tail-wall", BP_OPTION_TEXT, "LENGTH[,LENGTH]",
     "the wall at the cavity's tail (default: --wall, or from the thickness)"},
    {"tail-radius", BP_OPTION_LENGTH, "LENGTH",
     "the least radius at the cavity's tail and nose (default: from the wall)"},
    {"tip-cap", BP_OPTION_LENGTH, "LENGTH", "the metal between cavity and tip (default: from the wall)"},
    {"body", BP_OPTION_TEXT, "NAME", "the solid to hollow (default: blade, or the only one)"},
    {0}};

static bp_status read_walls(bp_context *context, bp_pool *pool, const bp_options *options, const char *name,
                            double walls[2]) {
  const char *text = bp_option_text(options, name, 0);
  if (!text || (bp_parse_two_lengths(pool, text, walls) && bp_min(walls[0], walls[1]) > 0)) return BP_OK;
  return BP_FAIL(context, BP_BAD_ARGUMENT,
                 "--%s takes a length above zero, or two for root and tip (1.2,0.8), not '%s'", name, text);
}

static bp_status choose_body(bp_context *context, const bp_brep *brep, const char *name, int *body) {
  *body = bp_find_body(brep, name ? name : "blade");
  int solids = 0;
  for (int i = 0; i < brep->bodies.count && !name && (*body == BP_NONE || solids); i++)
    if (brep->bodies.at[i].kind == BP_SOLID && !bp_name_has_stem(brep->bodies.at[i].name, "fluid")) *body = i, solids++;
  if (solids > 1) return BP_FAIL(context, BP_IMPOSSIBLE, "the model has %d solids; name the blade with --body", solids);
  if (*body != BP_NONE && brep->bodies.at[*body].kind == BP_SOLID) return BP_OK;
  return BP_FAIL(context, BP_IMPOSSIBLE,
                 "the model has no solid '%s'; skin-fair makes one of sections, and topo-orient of faces",
                 name ? name : "blade");
}

static bp_status offset(bp_context *context, bp_pool *scratch, bp_model *model, const bp_options *options,
                        bp_options *effective) {
  bp_cavity_design design = {.radius = bp_option_number(options, "tail-radius"),
                             .tip_cap = bp_option_number(options, "tip-cap")};
  BP_TRY(read_walls(context, scratch, options, "wall", design.wall));
  BP_TRY(read_walls(context, scratch, options, "tail-wall", design.tail_wall));
  bp_cooling job = {context, scratch, &model->brep, &model->row, &model->layout, BP_NONE};
  BP_TRY(choose_body(context, &model->brep, bp_option_text(options, "body", 0), &job.body));
  BP_TRY(bp_offset_core(&job, &design));
  bp_options_push(effective, "body", model->brep.bodies.at[job.body].name);
  bp_options_push_two(effective, "wall", design.wall, ',');
  bp_options_push_two(effective, "tail-wall", design.tail_wall, ',');
  bp_options_push_number(effective, "tail-radius", design.radius);
  bp_options_push_number(effective, "tip-cap", design.tip_cap);
  return BP_OK;
}

const bp_step bp_core_step = {.name = "core-offset", .options = OPTIONS, .change = offset};
