#include "blade/orderly.h"
#include "blade/slice.h"
#include "format/sections/sections_write.h"
#include "format/sections/text_file.h"
#include "model/summary.h"
#include "step/step.h"

#include <string.h>

static const bp_option OPTIONS[] = {
    {"format", BP_OPTION_CHOICE, "inf|curve|geomTurbo|geomturbo|ibl|csv|rtzt",
     "(default: by the output's extension, or csv)"},
    {"body", BP_OPTION_TEXT, "NAME", "write only the blades of this body (default: all of one pitch)"},
    {"sections", BP_OPTION_COUNT, "N", "cut so many (default: 21, and 10 more for each fillet)"},
    {"units", BP_OPTION_CHOICE, "mm|cm|m|in|ft", "the files' unit of length (default: mm)"},
    {0}};

static bp_status choose_target(bp_context *context, const bp_options *options, const char *path,
                               bp_sections_target *target) {
  const char *format = bp_option_text(options, "format", 0), *units = bp_option_text(options, "units", 0);
  *target = (bp_sections_target){.path = path, .units = units ? units : "mm"};
  if (!format) format = bp_is_standard_stream(path) ? "csv" : bp_extension(path);
  if (!bp_sections_format_named(format, &target->format))
    return BP_FAIL(context, BP_BAD_ARGUMENT,
                   "%s does not end in .inf, .curve, .crv, .geomTurbo, .ibl, .csv or .rtzt; give --format", path);
  if (target->format == BP_AS_INF && bp_is_standard_stream(path))
    return BP_FAIL(context, BP_BAD_ARGUMENT, "a TurboGrid set is several files; name its .inf with -o");
  return BP_OK;
}

/* Failing any with the roles of a blade, and any sections, the only body that has faces. */
static bp_ints choose_bodies(bp_pool *pool, const bp_model *model, const char *name) {
  bp_ints bladed = name ? (bp_ints){0} : bp_bladed_bodies(pool, &model->brep), faced = {0};
  for (int i = 0; i < model->brep.bodies.count; i++) {
    const bp_body *body = &model->brep.bodies.at[i];
    if (body->kind != BP_WIRE && (!name || strcmp(body->name, name) == 0)) BP_PUSH(pool, faced, i);
  }
  return name || (!bladed.count && !model->layout.stacks.count && faced.count == 1) ? faced : bladed;
}

static bp_status cut_bodies(bp_context *context, bp_pool *pool, const bp_model *model, const bp_ints *bodies, int count,
                            bp_layout *layout) {
  bp_found_blades blades = bp_find_blades(pool, &model->brep, &model->row, bodies);
  if (!blades.count)
    return BP_FAIL(context, BP_IMPOSSIBLE, "'%s' has no blade to cut; model-info lists the roles of its faces",
                   model->brep.bodies.at[bodies->at[0]].name);
  BP_EACH(blade, blades) {
    bp_slicer slicer;
    bp_stack stack;
    BP_TRY(bp_slicer_init(context, pool, &model->brep, &model->row, layout, blade, &slicer));
    BP_TRY(bp_slice_whole(context, pool, &slicer, count, &stack));
    BP_PUSH(pool, layout->stacks, stack);
  }
  return BP_OK;
}

static bp_status take_stacks(bp_context *context, bp_pool *pool, const bp_model *model, const char *name, int count,
                             bp_layout *layout) {
  BP_EACH(stack, model->layout.stacks) {
    if (name && strcmp(stack->name, name) != 0) continue;
    if (count && count != stack->sections.count)
      return BP_FAIL(context, BP_IMPOSSIBLE, "'%s' is %d sections and has no body to cut %d from; %s", stack->name,
                     stack->sections.count, count,
                     model->brep.bodies.count ? "name a body with --body" : "pass it through skin-fair first");
    bp_stack orderly;
    BP_TRY(bp_orderly_stack(context, pool, &model->row, &model->layout, stack, &orderly));
    BP_PUSH(pool, layout->stacks, orderly);
  }
  if (layout->stacks.count && model->brep.bodies.count)
    bp_note(context, "there is no blade body, so these are the sections as they were read; --body cuts another body");
  return BP_OK;
}

static bp_status write_sections(bp_context *context, bp_pool *scratch, const bp_model *model, const bp_options *options,
                                const char *path, bp_outputs *files) {
  bp_sections_target target;
  BP_TRY(choose_target(context, options, path, &target));
  const char *name = bp_option_text(options, "body", 0);
  int count = 0;
  BP_TRY(bp_option_sections(context, options, &count));
  bp_layout layout = bp_layout_with_walls(scratch, &model->brep, &model->row, &model->layout);
  layout.stacks = (bp_layout){0}.stacks;
  bp_ints bodies = choose_bodies(scratch, model, name);
  if (bodies.at)
    BP_TRY(cut_bodies(context, scratch, model, &bodies, count, &layout));
  else
    BP_TRY(take_stacks(context, scratch, model, name, count, &layout));
  if (!layout.stacks.count)
    return BP_FAIL(context, BP_IMPOSSIBLE, "the model has no blade%s%s; model-info lists what it has",
                   name ? " called " : "", name ? name : "");
  BP_TRY(bp_write_sections(context, scratch, &model->row, &layout, &target, files));
  bp_report_layout(context, &layout);
  return BP_OK;
}

const bp_step bp_sect_write_step = {.name = "sect-write", .options = OPTIONS, .write_files = write_sections};
