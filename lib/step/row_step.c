#include "base/number.h"
#include "blade/cool/feed.h"
#include "blade/row_build.h"
#include "blade/wall_lines.h"
#include "format/iges/iges_read.h"
#include "format/sections/columns.h"
#include "format/sections/sections_read.h"
#include "format/sections/text_file.h"
#include "step/step.h"

#include <string.h>

static const bp_option OPTIONS[] = {
    {"solid", BP_OPTION_CHOICE, "blade|sector|wheel", "the metal to make (default: blade)"},
    {"rim", BP_OPTION_FLAG, NULL, "join the blades' tips by a rim, in a sector or wheel"},
    {"tip-gap", BP_OPTION_TEXT, "LENGTH[,LENGTH]",
     "between tip and shroud, or at each edge (default: the model's, or 0)"},
    {"inlet", BP_OPTION_LENGTH, "LENGTH", "begin this far ahead of the blades (default: where the walls do)"},
    {"outlet", BP_OPTION_LENGTH, "LENGTH", "end this far behind them (default: likewise)"},
    {"blades", BP_OPTION_COUNT, "N", "main blades round the wheel (default: the model's)"},
    {"disc-depth", BP_OPTION_LENGTH, "LENGTH", "the disc's least depth under the hub (default: from the blade's size)"},
    {"rim-depth", BP_OPTION_LENGTH, "LENGTH", "the rim's thickness (default: likewise)"},
    {"hub", BP_OPTION_TEXT, "FILE", "the hub's line (default: the model's)"},
    {"shroud", BP_OPTION_TEXT, "FILE", "the shroud's line (default: likewise)"},
    {"units", BP_OPTION_CHOICE, "mm|cm|m|um|in|ft|mil", "the unit of length in those files"},
    {"axis", BP_OPTION_CHOICE, "x|y|z", "the machine's axis (default: the model's)"},
    {0}};

static const char *const SOLIDS[] = {"blade", "sector", "wheel", NULL};

static bp_status read_gaps(bp_context *context, bp_pool *pool, const char *text, double gaps[2]) {
  if (bp_parse_two_lengths(pool, text, gaps) && (bp_min(gaps[0], gaps[1]) > 0 || (gaps[0] == 0 && gaps[1] == 0)))
    return BP_OK;
  return BP_FAIL(context, BP_BAD_ARGUMENT,
                 "--tip-gap takes 0, a length, or two above zero for the leading and trailing edge (0.3,0.5), not '%s'",
                 text);
}

static bp_status check_usage(bp_context *context, const bp_row_request *request) {
  if (request->solid == BP_ROW_BLADE && (request->rim || request->disc_depth > 0))
    return BP_FAIL(context, BP_BAD_ARGUMENT, "a %s needs --solid sector or --solid wheel",
                   request->rim ? "rim" : "disc");
  if (request->rim && request->tip_gap[0] > 0)
    return BP_FAIL(context, BP_BAD_ARGUMENT, "a rim leaves no tip gap; give --rim or --tip-gap");
  if (request->row.blades == 1 || request->row.blades > BP_MOST_BLADES)
    return BP_FAIL(context, BP_BAD_ARGUMENT, "--blades takes from 2 to %d", BP_MOST_BLADES);
  return BP_OK;
}

/* 0 unless the row turns about a coordinate axis, along which wall lines are measured. */
static char axis_letter(const bp_row *row) {
  for (const char *letter = "xyz"; *letter && row->has_axis; letter++)
    if (bp_distance2(row->axis, bp_from_axis_frame(*letter, 1, 0, 0)) == 0 && bp_norm(row->origin) == 0) return *letter;
  return 0;
}

/* If *PATH names an IGES file, reads the wall from it and forgets the path. */
static bp_status take_iges_wall(bp_context *context, bp_pool *scratch, const bp_model *model, const char **path,
                                bp_wall_line *wall) {
  if (!*path || !bp_is_word(bp_extension(*path), "igs|iges")) return BP_OK;
  bp_curve_list curves = {0};
  BP_TRY(bp_iges_read_curves(context, scratch, *path, &curves));
  *wall = bp_wall_line_of_curves(model->pool, curves.at, curves.count, &model->row);
  if (wall->points.count < 2)
    return BP_FAIL(context, BP_BAD_INPUT, "%s has no curve of its own along the meridian; give the wall's line", *path);
  *path = NULL;
  return BP_OK;
}

static bp_status read_walls(bp_context *context, bp_pool *scratch, bp_model *model, const bp_options *options) {
  const char *axis = bp_option_text(options, "axis", 0);
  if (axis)
    model->row = (bp_row){.has_axis = true, .axis = bp_from_axis_frame(*axis, 1, 0, 0), .blades = model->row.blades};
  bp_sections_request files = {.hub = bp_option_text(options, "hub", 0),
                               .shroud = bp_option_text(options, "shroud", 0),
                               .units = bp_option_text(options, "units", 0),
                               .axis = axis_letter(&model->row)};
  if (!files.hub && !files.shroud) return BP_OK;
  if (!files.axis)
    return BP_FAIL(context, BP_IMPOSSIBLE, "the wall lines need an axis to be measured along; give --axis");
  BP_TRY(take_iges_wall(context, scratch, model, &files.hub, &model->layout.hub));
  BP_TRY(take_iges_wall(context, scratch, model, &files.shroud, &model->layout.shroud));
  if (!files.hub && !files.shroud) return BP_OK;
  bp_model walls = {.pool = model->pool};
  BP_TRY(bp_read_sections(context, scratch, &files, &walls));
  if (files.hub) model->layout.hub = walls.layout.hub;
  if (files.shroud) model->layout.shroud = walls.layout.shroud;
  return BP_OK;
}

static bp_status complete_from_model(bp_context *context, const bp_model *model, bp_row_request *request) {
  if (request->hub->points.count == 0 || request->shroud->points.count == 0) {
    const char *wall = request->hub->points.count ? "shroud" : "hub";
    return BP_FAIL(context, BP_IMPOSSIBLE, "the model has no %s line; give --%s FILE, here or to sect-read", wall,
                   wall);
  }
  if (!model->row.has_axis) return BP_FAIL(context, BP_IMPOSSIBLE, "the model has no axis; give --axis");
  request->row.has_axis = true, request->row.origin = model->row.origin, request->row.axis = model->row.axis;
  if (request->row.blades == 0) request->row.blades = model->row.blades;
  if (request->row.blades < 2)
    return BP_FAIL(context, BP_IMPOSSIBLE, "the model %s; give --blades, 2 or more",
                   request->row.blades ? "has one blade, and so no passage" : "does not say how many blades it has");
  return BP_OK;
}

static void note_settings(const bp_row_request *request, bp_options *effective) {

  bp_options_push(effective, "solid", SOLIDS[request->solid]);
  bp_options_push_number(effective, "blades", request->row.blades);
  bp_options_push_two(effective, "tip-gap", request->tip_gap, ',');
  if (request->reach[0] > 0) bp_options_push_number(effective, "inlet", request->reach[0]);
  if (request->reach[1] > 0) bp_options_push_number(effective, "outlet", request->reach[1]);
  if (request->disc_depth > 0) bp_options_push_number(effective, "disc-depth", request->disc_depth);
  if (!request->rim) return;
  bp_options_push(effective, "rim", "");
  bp_options_push_number(effective, "rim-depth", request->rim_depth);
}

static bp_status build_with_cooling(bp_context *context, bp_pool *scratch, bp_model *model, bp_row_request *request) {
  const char *cooled = bp_set_cooling_aside(scratch, &model->brep);
  BP_TRY(bp_build_row(context, scratch, &model->brep, request));
  if (!cooled) return BP_OK;
  int metal = bp_find_body(&model->brep, request->solid == BP_ROW_BLADE ? cooled : SOLIDS[request->solid]);
  return bp_restore_cooling(&(bp_cooling){context, scratch, &model->brep, &request->row, &model->layout, metal},
                            request->solid == BP_ROW_WHEEL ? request->row.blades : 1);
}

static bp_status build(bp_context *context, bp_pool *scratch, bp_model *model, const bp_options *options,
                       bp_options *effective) {
  const char *solid = bp_option_text(options, "solid", 0), *gap = bp_option_text(options, "tip-gap", 0);
  bp_row_request request = {.hub = &model->layout.hub,
                            .shroud = &model->layout.shroud,
                            .solid = solid ? (bp_row_solid)bp_find_word(SOLIDS, solid) : BP_ROW_BLADE,
                            .reach = {bp_option_number(options, "inlet"), bp_option_number(options, "outlet")},
                            .disc_depth = bp_option_number(options, "disc-depth"),
                            .rim_depth = bp_option_number(options, "rim-depth")};
  request.rim = bp_option_text(options, "rim", 0) || request.rim_depth > 0;
  request.row.blades = (int)bp_option_number(options, "blades");
  if (gap) BP_TRY(read_gaps(context, scratch, gap, request.tip_gap));
  BP_TRY(check_usage(context, &request));
  if (bp_take_passage_layout(model->pool, &model->brep, &model->row, &model->layout))
    bp_remove_body(&model->brep, bp_find_body(&model->brep, "fluid"));
  BP_TRY(read_walls(context, scratch, model, options));
  BP_TRY(complete_from_model(context, model, &request));
  double *asked = model->layout.tip_gap;
  for (int i = 0; i < 2 && !gap && !request.rim; i++)
    request.tip_gap[i] = asked[i] > 0 ? asked[i] : bp_max(asked[!i], 0);
  BP_TRY(build_with_cooling(context, scratch, model, &request));
  model->row.blades = request.row.blades;
  asked[0] = asked[1] = 0;
  note_settings(&request, effective);
  for (const char *const *name = (const char *[]){"units", "axis", NULL}; *name; name++)
    if (bp_option_text(options, *name, 0)) bp_options_push(effective, *name, bp_option_text(options, *name, 0));
  return BP_OK;
}

const bp_step bp_row_step = {.name = "row-build", .options = OPTIONS, .change = build};
