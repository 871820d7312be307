#include "base/number.h"
#include "model/summary.h"
#include "model/summary_blades.h"
#include "step/step.h"

#include <string.h>

enum { DEFAULT_SECTIONS = 5 };
static const double MOST_DENSITY = 1e9;

static const bp_option OPTIONS[] = {
    {"json", BP_OPTION_FLAG, "", "write JSON instead of text"},
    {"faces", BP_OPTION_FLAG, "", "list every face"},
    {"check", BP_OPTION_FLAG, "", "fail unless every body is sound"},
    {"density", BP_OPTION_TEXT, "DENSITY", "for masses: in kg/m3, or as 4.43g/cm3 or 0.16lb/in3"},
    {"sections", BP_OPTION_COUNT, "N", "measure blades at so many spans (default: 5)"},
    {0}};

/* In kg/m^3; 0 if TEXT is null. */
static bp_status read_density(bp_context *context, const char *text, double *density) {
  static const struct {
    const char *name;
    double size;
  } UNITS[] = {{"", 1}, {"kg/m3", 1}, {"g/cm3", 1000}, {"lb/in3", 0.45359237 / (0.0254 * 0.0254 * 0.0254)}};
  *density = 0;
  if (!text) return BP_OK;
  const char *unit = bp_parse_double(text, text + strlen(text), density);
  for (int i = 0; i < BP_LENGTH(UNITS) && unit && *density > 0 && *density < MOST_DENSITY; i++) {
    if (strcmp(unit + (*unit == ' '), UNITS[i].name) != 0) continue;
    *density *= UNITS[i].size;
    return BP_OK;
  }
  return BP_FAIL(context, BP_BAD_ARGUMENT,
                 "--density takes a number above zero, in kg/m3 or followed by g/cm3 or lb/in3, not '%s'", text);
}

static bp_status describe(bp_context *context, bp_pool *scratch, const bp_model *model, const bp_options *options,
                          bp_buffer *out) {
  const bp_brep *brep = &model->brep;
  bool check = bp_option_text(options, "check", 0) != NULL, each_face = bp_option_text(options, "faces", 0) != NULL;
  int count = 0;
  BP_TRY(bp_option_sections(context, options, &count));
  double density = 0;
  BP_TRY(read_density(context, bp_option_text(options, "density", 0), &density));
  if (check) BP_TRY(bp_check_model(context, scratch, model));
  bp_body_summary *summaries = BP_NEW(scratch, bp_body_summary, brep->bodies.count);
  for (int i = 0; i < brep->bodies.count; i++) {
    bp_progress(context, "measuring bodies", i, brep->bodies.count);
    summaries[i] = bp_summarise_body(context, scratch, brep, &brep->bodies.at[i], each_face);
    if (brep->bodies.count == 1 || !bp_name_has_stem(brep->bodies.at[i].name, "fluid")) summaries[i].density = density;
  }
  bp_blade_summaries blades = bp_summarise_blades(context, scratch, model, count ? count : DEFAULT_SECTIONS);
  bp_report_model(context, scratch, model, summaries);
  bp_report_blades(context, &blades);
  if (check) bp_report_flag(context, "sound", true);
  if (bp_option_text(options, "json", 0)) {
    bp_buffer_text(out, bp_context_report(context));
    return BP_OK;
  }
  bp_describe_model(out, model, summaries);
  bp_describe_blades(out, &blades);
  if (check) bp_buffer_text(out, "\nEvery body is sound.\n");
  return BP_OK;
}

const bp_step bp_info_step = {.name = "model-info", .options = OPTIONS, .write = describe};
