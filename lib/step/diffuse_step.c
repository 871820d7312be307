#include "blade/volume_fit.h"
#include "brep/measure.h"
#include "model/graded_body.h"
#include "step/diffuse_request.h"
#include "step/step.h"

#include <string.h>

static const bp_option OPTIONS[] = {
    {"materials", BP_OPTION_TEXT, "A,B,...", "what is mixed (default: Al6061,SiC)"},
    {"table", BP_OPTION_TEXT, "FILE", "more materials, in XML"},
    {"body", BP_OPTION_TEXT, "NAME", "the body whose blade is graded (default: the largest blade's)"},
    {"net", BP_OPTION_TEXT, "UxVxW", "control points along chord, thickness and span (default: 10x10x10)"},
    {"degree", BP_OPTION_COUNT, "N", "of the splines, 1 to 4 (default: 2)"},
    {"fix", BP_OPTION_TEXT, "FACE:MIXTURE", "hold a face: root:Al6061=1, tip:conductivity=40"},
    {"at", BP_OPTION_TEXT, "U,V,W:MIXTURE", "hold a point: 0.5,0.5,0.8:tensile=116.92"},
    {"region", BP_OPTION_TEXT, "U,V,W:U,V,W:MIXTURE", "hold all between two corners"},
    {"source", BP_OPTION_TEXT, "[MATERIAL=]FORMULA", "the rate at which a fraction grows (default: 0)"},
    {"flux", BP_OPTION_TEXT, "FACE:[MATERIAL=]FORMULA", "what flows in through a face (default: 0)"},
    {"diffusivity", BP_OPTION_TEXT, "FORMULAS", "one, or a tensor's XX,YY,ZZ[,XY,YZ,XZ] (default: 1)"},
    {"time", BP_OPTION_TEXT, "T", "stop at this time (default: the steady state)"},
    {"initial", BP_OPTION_TEXT, "MIXTURE", "what --time starts from (default: none of the first material)"},
    {"steps", BP_OPTION_COUNT, "N", "in time (default: 32)"},
    {"case", BP_OPTION_TEXT, "NAME", "start another set of constraints; the last set goes in the model"},
    {"probe", BP_OPTION_TEXT, "U,V,W", "print the mixture and its properties there"},
    {0}};

static const double POOR_FIT = 0.05; /* of the volume of a blade that has nothing else to it */

static bp_status choose_blade(bp_context *context, bp_pool *pool, const bp_model *model, const char *name,
                              bp_found_blade *blade) {
  const bp_brep *brep = &model->brep;
  bp_ints bodies = name ? (bp_ints){0} : bp_bladed_bodies(pool, brep), faced = {0};
  for (int i = 0; i < brep->bodies.count; i++)
    if (brep->bodies.at[i].kind != BP_WIRE && (!name || strcmp(brep->bodies.at[i].name, name) == 0))
      BP_PUSH(pool, faced, i);
  if (!bodies.count && faced.count == 1) bodies = faced;
  if (!faced.count && !name && model->layout.stacks.count)
    return BP_FAIL(context, BP_IMPOSSIBLE, "the model has only sections; skin-fair makes a solid of them");
  bp_found_blades blades = bp_find_blades(pool, brep, &model->row, &bodies);
  if (!blades.at)
    return BP_FAIL(context, BP_IMPOSSIBLE,
                   "the model has no blade%s%s; model-info lists its bodies, and topo-orient finds their sides",
                   name ? " in a body called " : "", name ? name : "");
  *blade = blades.at[0];
  bp_drop_flat_ends(pool, brep, blade);
  const bp_body *body = &brep->bodies.at[blade->body];
  if (bp_name_has_stem(body->name, "fluid") || bp_find_body(brep, body->name) != blade->body)
    return BP_FAIL(context, BP_IMPOSSIBLE, "'%s' is a fluid, or shares its name; name a blade's own body with --body",
                   body->name);
  BP_EACH(other, blades)
    if (other->body != blade->body)
      bp_note(context, "'%s' is graded and '%s' is not; --body chooses", body->name, brep->bodies.at[other->body].name);
  return BP_OK;
}

/* What the body has besides the aerofoil. */
static const char *list_uncovered(bp_pool *pool, const bp_slicer *slicer, const bp_body *body) {
  bool has[BP_ROLE_COUNT] = {0};
  bp_shell faces = bp_body_faces(pool, body);
  BP_EACH(use, faces) has[slicer->cutter.brep->faces.at[use->face].role] = true;
  const char *const parts[] = {slicer->ends[0].fillet[1] > 0 ? "the root fillet and the blade within it" : NULL,
                               slicer->ends[1].fillet[1] > 0 ? "the tip fillet and the blade within it" : NULL,
                               slicer->ends[1].rim.points.count ? NULL : "the rounded tip",
                               has[BP_ROLE_HUB] ? "the hub and any other blades on it" : NULL,
                               has[BP_ROLE_SHROUD] ? "the shroud" : NULL};
  bp_buffer list = {.pool = pool};
  for (int i = 0; i < BP_LENGTH(parts); i++)
    if (parts[i]) bp_buffer_format(&list, list.size ? "; %s" : "%s", parts[i]);
  return list.bytes;
}

/* Returns whether the body is hollow. */
static bool report_cover(bp_context *context, bp_pool *pool, const bp_slicer *slicer, const bp_body *body,
                         const bp_volume_fit *fit, double content) {
  const bp_brep *brep = slicer->cutter.brep;
  const char *uncovered = list_uncovered(pool, slicer, body);
  double whole = bp_body_extent(context, brep, body).volume;
  bool hollow = bp_is_hollow(brep, body, whole / content);
  bp_report_text(context, "body", body->name);
  bp_report_number(context, "unknowns", bp_volume_size(&fit->volume));
  bp_report_number(context, "volume", content);
  if (whole > 0) bp_report_number(context, "body_volume", whole);
  bp_report_number(context, "deviation", fit->deviation);
  bp_report_point(context, "deviation_at", fit->farthest);
  bp_report_text(context, "uncovered", uncovered ? uncovered : "");
  bp_report_flag(context, "hollow", hollow);
  bp_note(context, "%d unknowns in %.6g mm^3, within %.2g mm of the skin of '%s'", bp_volume_size(&fit->volume),
          content, fit->deviation, body->name);
  if (uncovered) bp_note(context, "the volume does not cover %s", uncovered);
  if (hollow)
    bp_note(context, "the material diffuses as if the blade were solid; exports leave its cavity and slots empty");
  if (!uncovered && !hollow && whole > 0 && fabs(content / whole - 1) > POOR_FIT)
    bp_note(context, "that is %.3g%% of the body's volume; a finer --net follows the blade more closely",
            100 * content / whole);
  return hollow;
}

static void report_probe(bp_context *context, const bp_grading *grading, bp_vec place) {
  const bp_materials *materials = &grading->materials;
  bp_mixture mixture = bp_grading_at(grading, place);
  bp_report_object(context, NULL);
  bp_report_point(context, "uvw", place);
  bp_report_point(context, "xyz", bp_volume_derive(&grading->volume, place).point);
  bp_report_object(context, "fractions");
  for (int q = 0; q < bp_quantity_count(materials); q++) {
    if (q == materials->count) bp_report_close(context), bp_report_object(context, "properties");
    bp_report_number(context, bp_quantity_name(materials, q), bp_mixture_quantity(materials, &mixture, q));
  }
  bp_report_close(context);
  bp_report_close(context);
}

static void print_table(bp_context *context, bp_pool *pool, const bp_diffuse_request *request, const char *name,
                        const bp_grading *grading, const bp_range *ranges) {
  const bp_materials *materials = &grading->materials;
  bp_buffer line = {.pool = pool};
  bp_buffer_format(&line, "%-22s %11s %11s", name ? name : "", "least", "greatest");
  BP_EACH(probe, request->probes) bp_buffer_format(&line, " %15s", bp_format(pool, "%.3g,%.3g,%.3g", BP_XYZ(*probe)));
  for (int q = 0; q < bp_quantity_count(materials); q++) {
    bp_buffer_format(&line, "\n%-13s %-8s %11.6g %11.6g", bp_quantity_name(materials, q),
                     bp_quantity_unit(materials, q), ranges[q].value[0], ranges[q].value[1]);
    BP_EACH(probe, request->probes) {
      bp_mixture mixture = bp_grading_at(grading, *probe);
      bp_buffer_format(&line, " %15.6g", bp_mixture_quantity(materials, &mixture, q));
    }
  }
  bp_note(context, "%s", line.bytes);
}

static void report_case(bp_context *context, const bp_diffuse_request *request, const bp_grading *grading,
                        const bp_range *ranges, bp_effort effort) {
  bp_report_number(context, "iterations", effort.iterations);
  bp_report_number(context, "bounded", effort.bounded);
  bp_report_object(context, "ranges");
  for (int q = 0; q < bp_quantity_count(&grading->materials); q++) {
    bp_report_array(context, bp_quantity_name(&grading->materials, q));
    for (int end = 0; end < 2; end++) bp_report_number(context, NULL, ranges[q].value[end]);
    bp_report_close(context);
  }
  bp_report_close(context);
  bp_report_array(context, "probes");
  BP_EACH(probe, request->probes) report_probe(context, grading, *probe);
  bp_report_close(context);
}

static bp_status in_case(bp_context *context, const bp_conditions *conditions, bp_status status) {
  if (status == BP_OK || !conditions->name) return status;
  return BP_FAIL(context, status, "case %s: %s", conditions->name, bp_context_message(context));
}

static bp_status solve_cases(bp_context *context, bp_pool *pool, const bp_diffuse_request *request,
                             const bp_diffuser *diffuser, const bp_grading *grading) {
  bp_report_text(context, "solver", bp_factor_is_exact(diffuser->factor) ? "cholesky" : "tensor-product");
  BP_EACH(conditions, request->cases) {
    bp_effort effort;
    BP_TRY(in_case(context, conditions, bp_diffuse(context, pool, diffuser, conditions, grading->fractions, &effort)));
    const bp_range *ranges = bp_grading_ranges(context, pool, grading);
    print_table(context, pool, request, conditions->name, grading, ranges);
    if (conditions->name) {
      if (conditions == request->cases.at) bp_report_array(context, "cases");
      bp_report_object(context, NULL);
      bp_report_text(context, "name", conditions->name);
      report_case(context, request, grading, ranges, effort);
      bp_report_close(context);
    }
    if (conditions != &BP_LAST(request->cases)) continue;
    if (conditions->name) bp_report_close(context);
    report_case(context, request, grading, ranges, effort);
  }
  return BP_OK;
}

static bp_status grade(bp_context *context, bp_pool *scratch, bp_model *model, const bp_options *options,
                       bp_options *effective) {
  bp_diffuse_request request;
  BP_TRY(bp_read_diffuse_request(context, scratch, options, effective, &request));
  unsigned held = ~0U;
  BP_EACH(conditions, request.cases) {
    BP_TRY(in_case(context, conditions, bp_check_conditions(context, &request.diffusion, conditions)));
    held &= bp_held_sides(conditions);
  }
  bp_found_blade blade;
  bp_slicer slicer;
  bp_volume_fit fit;
  bp_diffuser diffuser;
  bp_layout layout = bp_layout_with_walls(scratch, &model->brep, &model->row, &model->layout);
  BP_TRY(choose_blade(context, scratch, model, bp_option_text(options, "body", 0), &blade));
  BP_TRY(bp_slicer_init(context, scratch, &model->brep, &model->row, &layout, &blade, &slicer));
  BP_TRY(bp_fit_volume(context, model->pool, &slicer, request.counts, request.degree, &fit));
  request.diffusion.volume = &fit.volume;
  BP_TRY(bp_diffuser_init(context, scratch, &request.diffusion, held, &diffuser));
  const bp_body *body = &model->brep.bodies.at[blade.body];
  bool hollow = report_cover(context, scratch, &slicer, body, &fit, diffuser.content);
  bp_grading grading = {
      body->name,        fit.volume,
      fit.deviation,     hollow,
      request.materials, BP_NEW(model->pool, double, (request.materials.count - 1) * bp_volume_size(&fit.volume))};
  BP_TRY(solve_cases(context, scratch, &request, &diffuser, &grading));
  if (model->grading && strcmp(model->grading->body, body->name) != 0)
    bp_note(context, "a model holds one graded material, so that of '%s' is dropped", model->grading->body);
  model->grading = BP_CLONE(model->pool, &grading, 1);
  return BP_OK;
}

const bp_step bp_diffuse_step = {.name = "hom-diffuse", .options = OPTIONS, .change = grade};
