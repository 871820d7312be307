/* BladeGen's batch input, as a design. blade-stack(1) says which readings are inferred. */
#include "format/design/bgi_blocks.h"

#include "base/bounds.h"
#include "base/number.h"
#include "format/sections/wording.h"

#include <string.h>
#include <strings.h>

#define YES "T|True|Yes|1"
#define NO "F|False|No|0"
#define MEASURES "Meridional|PercentMeridional|MeridionalPrime|PercentMeridionalPrime"

/* A curve over a percentage may miss 0 and 100 by this much. */
static const double PERCENT_SLACK = 1;

typedef struct {
  const bp_bgi_block *block;
  const char *name;
  double span;
} layer;

typedef struct {
  bp_context *context;
  bp_pool *pool;
  const bp_text_file *text;
  const bp_bgi_block *model, *meridional;
  BP_LIST(layer) layers; /* by ascending span */
  double hand;           /* -1 if theta is left-handed */
} reading;

static bool is_set(const bp_bgi_block *block, const char *name, const char *words) {
  const bp_bgi_setting *setting = bp_bgi_find(block, name);
  return setting && bp_is_word(setting->value, words);
}

/* Refuses the setting NAME unless it is absent or one of WORDS. */
static bp_status expect(const reading *in, const bp_bgi_block *block, const char *name, const char *words) {
  const bp_bgi_setting *setting = bp_bgi_find(block, name);
  if (!setting || bp_is_word(setting->value, words)) return BP_OK;
  return BP_BAD_LINE(in->context, in->text, setting->line, "%s = %.60s is not handled; it must be %s", name,
                     setting->written, strcmp(words, YES) == 0 ? "T" : words);
}

/* Refuses any block within BLOCK but those in NAMES, as it may shape the blade. */
static bp_status expect_blocks(const reading *in, const bp_bgi_block *block, const char *names) {
  BP_EACH(child, block->blocks)
    if (!bp_is_word((*child)->name, names))
      return BP_BAD_LINE(in->context, in->text, (*child)->line, "the block %s in %s is not handled; only %s are",
                         (*child)->name, block->name, names);
  return BP_OK;
}

static bp_status need(const reading *in, const bp_bgi_block *block, const char *name, const bp_bgi_block **child) {
  *child = bp_bgi_child(block, name);
  return *child ? BP_OK : BP_BAD_LINE(in->context, in->text, block->line, "%s has no block %s", block->name, name);
}

/* VALUE stays if the setting is absent, but must not stay NAN. */
static bp_status number(const reading *in, const bp_bgi_block *block, const char *name, double *value) {
  const bp_bgi_setting *setting = bp_bgi_find(block, name);
  if (!setting)
    return isnan(*value) ? BP_BAD_LINE(in->context, in->text, block->line, "%s needs %s", block->name, name) : BP_OK;
  const char *end = setting->value + strlen(setting->value);
  if (bp_parse_double(setting->value, end, value) == end) return BP_OK;
  return BP_BAD_LINE(in->context, in->text, setting->line,
                     "%s is '%.60s', which is neither a number nor a variable of Defaults", name, setting->written);
}

/* Segments repeat the point that they share, which is how a design file marks a corner too. */
static bp_status read_segments(const reading *in, const bp_bgi_block *curve, bp_tree_points *points) {
  *points = (bp_tree_points){0};
  BP_TRY(expect_blocks(in, curve, "Segment"));
  BP_EACH(segment, curve->blocks) {
    const bp_bgi_block *data = NULL;
    BP_TRY(expect(in, *segment, "CurveType", "Linear|Spline"));
    BP_TRY(expect(in, *segment, "UpstreamControl", "Free"));
    BP_TRY(expect(in, *segment, "DownstreamControl", "Free"));
    BP_TRY(need(in, *segment, "Data", &data));
    bool straight = is_set(*segment, "CurveType", "Linear");
    for (int i = 0; i < data->points.count; i++) {
      BP_PUSH(in->pool, *points, data->points.at[i]);
      if (straight && i > 0 && i + 1 < data->points.count) BP_PUSH(in->pool, *points, data->points.at[i]);
    }
  }
  if (points->count > 1) return BP_OK;
  return BP_BAD_LINE(in->context, in->text, curve->line, "%s needs a Segment with two or more points", curve->name);
}

static bp_status add_curve(const reading *in, const bp_bgi_block *holder, const char *name, bp_xml_element *parent,
                           const char *element) {
  const bp_bgi_block *curve = NULL;
  bp_tree_points points;
  BP_TRY(need(in, holder, name, &curve));
  BP_TRY(read_segments(in, curve, &points));
  bp_tree_set_points(in->pool, bp_tree_add(in->pool, parent, element, curve->line), &points);
  return BP_OK;
}

/* Its positions are stretched from edge to edge, and its values multiplied by SCALE. */
static bp_status add_function(const reading *in, const bp_bgi_block *curve, double scale, bp_xml_element *element) {
  bp_tree_points points;
  BP_TRY(expect(in, curve, "HorizDim", MEASURES));
  BP_TRY(read_segments(in, curve, &points));
  double first = points.at[0].x, last = BP_LAST(points).x;
  bool percent = is_set(curve, "HorizDim", "PercentMeridional|PercentMeridionalPrime");
  if (!(last > first) || fabs(first) > last * PERCENT_SLACK / 100 || (percent && fabs(last - 100) > PERCENT_SLACK))
    return BP_BAD_LINE(in->context, in->text, curve->line, "%s runs from %g to %g, and not from 0 to %s", curve->name,
                       first, last, percent ? "100" : "the trailing edge");
  BP_EACH(point, points) *point = bp_uv((point->x - first) / (last - first), point->y * scale);
  bool conformal = is_set(curve, "HorizDim", "MeridionalPrime|PercentMeridionalPrime");
  bp_tree_set(in->pool, element, "along", conformal ? "conformal" : "meridional");
  bp_tree_set_points(in->pool, element, &points);
  return BP_OK;
}

static bp_status add_camber(const reading *in, const bp_bgi_block *curve, bp_xml_element *section) {
  BP_TRY(expect(in, curve, "DefinitionType", "ThetaCurve|BetaCurve"));
  BP_TRY(expect(in, curve, "VertDim", "Degree|Radian"));
  if (!bp_bgi_find(curve, "DefinitionType"))
    return BP_BAD_LINE(in->context, in->text, curve->line, "AngleCurve needs a DefinitionType");
  bool is_beta = is_set(curve, "DefinitionType", "BetaCurve");
  bp_xml_element *camber = bp_tree_add(in->pool, section, "camber", curve->line);
  bp_tree_set(in->pool, camber, "form", is_beta ? "metal-angle" : "wrap");
  if (is_beta) {
    double theta = 0;
    BP_TRY(expect(in, in->model, "BetaAxialDef", YES));
    const bp_bgi_setting *other = bp_bgi_find(curve, "TE_Theta");
    if (other) return BP_BAD_LINE(in->context, in->text, other->line, "TE_Theta is not handled; give LE_Theta");
    BP_TRY(number(in, curve, "LE_Theta", &theta));
    bp_tree_set_number(in->pool, camber, "theta", in->hand * theta);
  }
  return add_function(in, curve, in->hand / (is_set(curve, "VertDim", "Radian") ? BP_DEGREE : 1), camber);
}

/* The ratios at hub and shroud of the ellipse at END. */
static bp_status read_ratios(const reading *in, const bp_bgi_block *blade, int end, double ratios[2]) {
  static const char *const NAMES[][2] = {{"HubLE_EllipseRatio", "ShrLE_EllipseRatio"},
                                         {"HubTE_EllipseRatio", "ShrTE_EllipseRatio"}};
  ratios[0] = 2;
  BP_TRY(number(in, blade, NAMES[end][0], &ratios[0]));
  ratios[1] = ratios[0];
  return number(in, blade, NAMES[end][1], &ratios[1]);
}

static const char *const END_TYPES[] = {"LeadingEdgeEndType", "TrailingEdgeEndType"};

static bp_closure closure_of(const bp_bgi_block *blade, int end) {
  if (is_set(blade, END_TYPES[end], "Square")) return BP_CLOSE_CUT;
  return is_set(blade, END_TYPES[end], "Ellipse") || (!end && !bp_bgi_find(blade, END_TYPES[end])) ? BP_CLOSE_ROUND
                                                                                                   : BP_CLOSE_RIM;
}

static bp_status add_thickness(const reading *in, const bp_bgi_block *blade, const bp_bgi_block *curve, double span,
                               bp_xml_element *section) {
  static const char *const ENDS[][2] = {{"leading-edge", "leading-ratio"}, {"trailing-edge", "trailing-ratio"}};
  static const char *const CLOSURES[] = {"round", "cut", "rim"};
  bp_xml_element *thickness = bp_tree_add(in->pool, section, "thickness", curve->line);
  bp_tree_set(in->pool, thickness, "in", "length");
  for (int end = 0; end < 2; end++) {
    double ratios[2];
    BP_TRY(read_ratios(in, blade, end, ratios));
    bp_tree_set(in->pool, thickness, ENDS[end][0], CLOSURES[closure_of(blade, end)]);
    if (closure_of(blade, end) == BP_CLOSE_ROUND)
      bp_tree_set_number(in->pool, thickness, ENDS[end][1], ratios[0] + span * (ratios[1] - ratios[0]));
  }
  return add_function(in, curve, 1, thickness);
}

static const bp_bgi_block *curve_on(const bp_bgi_block *definition, const layer *level) {
  BP_EACH(curve, definition->blocks) {
    const bp_bgi_setting *name = bp_bgi_find(*curve, "Layer");
    if (name && strcasecmp(name->value, level->name) == 0) return *curve;
  }
  return NULL;
}

static bp_status check_definition(const reading *in, const bp_bgi_block *definition, const char *curves) {
  BP_TRY(expect_blocks(in, definition, curves));
  BP_TRY(expect(in, definition, "AngleLocation", "MeanLine"));
  BP_TRY(expect(in, definition, "ThicknessType", "NormalToCamberLine"));
  BP_TRY(expect(in, definition, "SpanwiseDistribution", "General|Ruled|RuledElement"));
  BP_EACH(curve, definition->blocks) {
    const bp_bgi_setting *name = bp_bgi_find(*curve, "Layer");
    const layer *own = NULL;
    BP_EACH(level, in->layers)
      if (name && strcasecmp(name->value, level->name) == 0) own = level;
    if (!own || curve_on(definition, own) != *curve)
      return BP_BAD_LINE(in->context, in->text, (*curve)->line,
                         "the Layer of this %s is no SpanLayer's Name, or has another such curve", (*curve)->name);
  }
  return BP_OK;
}

/* A splitter takes what it does not define from the MAIN blade. */
static bp_status add_sections(const reading *in, const bp_bgi_block *blade, const bp_bgi_block *main_blade,
                              bp_xml_element *parent) {
  const bp_bgi_block *angles = bp_bgi_child(blade, "AngleDefinition");
  const bp_bgi_block *thicknesses = bp_bgi_child(blade, "ThicknessDefinition");
  if (!angles) BP_TRY(need(in, main_blade, "AngleDefinition", &angles));
  if (!thicknesses) BP_TRY(need(in, main_blade, "ThicknessDefinition", &thicknesses));
  BP_TRY(check_definition(in, angles, "AngleCurve"));
  BP_TRY(check_definition(in, thicknesses, "ThicknessCurve"));
  if (is_set(angles, "SpanwiseDistribution", "Ruled|RuledElement")) bp_tree_set(in->pool, parent, "ruled", "true");
  BP_TRY(add_curve(in, in->meridional, "LeadingEdgeCurve", parent, "leading-edge"));
  BP_TRY(add_curve(in, in->meridional, "TrailingEdgeCurve", parent, "trailing-edge"));
  BP_EACH(level, in->layers) {
    const bp_bgi_block *angle = curve_on(angles, level), *thickness = curve_on(thicknesses, level);
    bp_xml_element *section = bp_tree_add(in->pool, parent, "section", level->block->line);
    if (*level->name) bp_tree_set(in->pool, section, "name", level->name);
    bp_tree_set_number(in->pool, section, "span", level->span);
    if (angle) BP_TRY(add_camber(in, angle, section));
    if (thickness) BP_TRY(add_thickness(in, blade, thickness, level->span, section));
  }
  return BP_OK;
}

static bp_status add_splitter(const reading *in, const bp_bgi_block *blade, const bp_bgi_block *main_blade,
                              bp_xml_element *root) {
  double pitch = NAN, ratios[2];
  BP_TRY(number(in, blade, "PitchFraction", &pitch));
  bp_xml_element *splitter = bp_tree_add(in->pool, root, "splitter", blade->line);
  bp_tree_set_number(in->pool, splitter, "pitch", in->hand > 0 ? pitch : 1 - pitch);
  const bp_bgi_block *cut = bp_bgi_child(blade, "LeadingEdgeCut");
  if (!cut) return add_sections(in, blade, main_blade, splitter);
  if (blade->blocks.count > 1 || closure_of(blade, 0) != BP_CLOSE_ROUND ||
      closure_of(blade, 1) != closure_of(main_blade, 1))
    return BP_BAD_LINE(in->context, in->text, cut->line,
                       "a LeadingEdgeCut is not handled on a splitter with definitions of its own, with a leading edge "
                       "that is no Ellipse, or with another TrailingEdgeEndType than the main blade's");
  BP_TRY(read_ratios(in, blade, 0, ratios));
  bp_tree_set(in->pool, splitter, "leading-ratio", bp_format(in->pool, "%.15g %.15g", ratios[0], ratios[1]));
  return add_curve(in, blade, "LeadingEdgeCut", splitter, "leading-edge");
}

static void add_layer(reading *in, layer added) {
  int place = in->layers.count;
  BP_PUSH(in->pool, in->layers, added);
  for (; place > 0 && in->layers.at[place - 1].span > added.span; place--)
    in->layers.at[place] = in->layers.at[place - 1];
  in->layers.at[place] = added;
}

static bp_status read_layers(reading *in) {
  enum { LEAST_LAYERS = 5 };
  BP_EACH(block, in->meridional->blocks) {
    if (!bp_is_word((*block)->name, "SpanLayer")) continue;
    const bp_bgi_setting *name = bp_bgi_find(*block, "Name");
    layer added = {*block, name ? name->value : "", NAN};
    BP_TRY(expect_blocks(in, *block, "settings"));
    BP_TRY(number(in, *block, "SpanFraction", &added.span));
    add_layer(in, added);
  }
  /* The blade reaches both walls, and has enough sections to follow its twist. */
  for (int i = 0; i < LEAST_LAYERS; i++) {
    double span = i / (LEAST_LAYERS - 1.0), nearest = INFINITY;
    BP_EACH(level, in->layers) nearest = bp_min(nearest, fabs(level->span - span));
    if (nearest > (span == 0 || span == 1 ? 0.02 : 0.2)) add_layer(in, (layer){in->meridional, "", span});
  }
  return BP_OK;
}

static bp_status read_model(reading *in, const bp_design_hints *hints, bp_xml_element *root) {
  BP_TRY(expect(in, in->model, "Mode", "Angle/Thickness"));
  BP_TRY(expect(in, in->model, "DataFromLeToTe", YES));
  BP_TRY(expect(in, in->model, "ThicknessIsDimension", YES));
  BP_TRY(expect(in, in->model, "LeftHandedCoordSystem", YES "|" NO));
  in->hand = is_set(in->model, "LeftHandedCoordSystem", YES) ? -1 : 1;
  for (const char *const *flag = (const char *const[]){"DataFromLeToTe", "BetaAxialDef", "ThicknessIsDimension", NULL};
       *flag; flag++)
    if (!bp_bgi_find(in->model, *flag))
      bp_note(in->context, "%s:%d: Model does not state %s, which is taken as true", in->text->name, in->model->line,
              *flag);
  const bp_bgi_setting *stated = bp_bgi_find(in->model, "GeometryUnits");
  const char *units = hints->units ? hints->units : stated ? bp_unit_symbol(stated->value) : NULL;
  if (!units)
    return BP_BAD_LINE(in->context, in->text, stated ? stated->line : in->model->line,
                       "GeometryUnits names no unit of length; give --units");
  double blades = NAN;
  BP_TRY(number(in, in->model, "NumMainBlades", &blades));
  root->line = in->model->line;
  bp_tree_set(in->pool, root, "units", units);
  bp_tree_set_number(in->pool, root, "blades", blades);
  return BP_OK;
}

bp_status bp_bgi_read(bp_context *context, const bp_text_file *text, const bp_design_hints *hints,
                      bp_design_file *file) {
  reading in = {.context = context, .pool = file->pool, .text = text};
  bp_bgi_block root;
  const bp_bgi_block *main_blade = NULL;
  if (hints->thickness) return BP_FAIL(context, BP_BAD_ARGUMENT, "--thickness is for .rtzt files");
  BP_TRY(bp_bgi_parse(context, file->pool, text, &root));
  BP_TRY(need(&in, &root, "Model", &in.model));
  BP_TRY(read_model(&in, hints, file->root));
  BP_TRY(need(&in, &root, "Meridional", &in.meridional));
  BP_TRY(need(&in, &root, "Blade", &main_blade));
  BP_TRY(expect(&in, in.meridional, "MeridionalControlCurveMode", "Normal"));
  BP_TRY(expect(&in, in.meridional, "SpanByGeom", YES));
  BP_TRY(expect_blocks(&in, in.meridional,
                       "HubCurve|ShroudCurve|InletCurve|ExhaustCurve|LeadingEdgeCurve|TrailingEdgeCurve|SpanLayer"));
  BP_TRY(add_curve(&in, in.meridional, "HubCurve", file->root, "hub"));
  BP_TRY(add_curve(&in, in.meridional, "ShroudCurve", file->root, "shroud"));
  BP_TRY(read_layers(&in));
  int splitters = -1;
  BP_EACH(block, root.blocks) {
    if (!bp_is_word((*block)->name, "Blade")) continue;
    if (++splitters > BP_MOST_SPLITTERS)
      return BP_BAD_LINE(context, text, (*block)->line, "this is past the limit of %d splitters", BP_MOST_SPLITTERS);
    bool is_main = *block == main_blade;
    BP_TRY(expect_blocks(&in, *block,
                         is_main ? "AngleDefinition|ThicknessDefinition"
                                 : "AngleDefinition|ThicknessDefinition|LeadingEdgeCut"));
    for (int end = 0; end < 2; end++) BP_TRY(expect(&in, *block, END_TYPES[end], "Ellipse|CutOff|Square"));
    BP_TRY((is_main ? add_sections : add_splitter)(&in, *block, main_blade, file->root));
  }
  return BP_OK;
}
