/* From the tree of a design file to the design. */
#include "format/design/tree.h"

#include "base/bounds.h"
#include "base/number.h"
#include "blade/row.h"

#include <string.h>

static const char BLANKS[] = " \t\r\n";
static const double LARGEST = 1e9, STEEPEST = 89.5, USUAL_RATIO = 2, SAME_ANGLE = 0.005 * BP_DEGREE;

/* The first fault is kept, and what is read after it does not count. */
typedef struct {
  bp_context *context;
  const bp_design_file *file;
  double unit;
  bp_status status;
} reading;

static const char *place_of(const reading *in, const bp_xml_element *element) {
  return bp_format(in->file->pool, "%s:%d", in->file->name, element->line);
}

__attribute__((format(printf, 3, 4))) static void refuse(reading *in, const bp_xml_element *element, const char *format,
                                                         ...) {
  if (in->status != BP_OK) return;
  bp_buffer cause = {.pool = in->file->pool};
  va_list arguments;
  va_start(arguments, format);
  bp_buffer_vformat(&cause, format, arguments);
  va_end(arguments);
  in->status = BP_BAD_PLACE(in->context, place_of(in, element), "%s", cause.bytes);
}

static bool is_blank(const char *text) { return !text[strspn(text, BLANKS)]; }

static void check_counts(reading *in, const bp_xml_element *element) {
  int sections = 0, splitters = 0;
  BP_XML_EACH(child, element) {
    if (strcmp(child->name, "section") == 0 && ++sections > BP_MOST_DESIGN_SECTIONS)
      refuse(in, child, "this is past the limit of %d sections in a blade; leave some out", BP_MOST_DESIGN_SECTIONS);
    if (strcmp(child->name, "splitter") == 0 && ++splitters > BP_MOST_SPLITTERS)
      refuse(in, child, "this is past the limit of %d splitters; give the blades of one pitch", BP_MOST_SPLITTERS);
  }
}

static void check_names(reading *in, const bp_xml_element *element, const bp_design_element *known) {
  bp_pool *pool = in->file->pool;
  for (int i = 0; i < element->attribute_count; i++) {
    const char *name = element->attributes[i].name;
    if (bp_list_position(known->attributes, name) < 0 && strncmp(name, "xmlns:", strlen("xmlns:")) != 0)
      refuse(in, element, "<%s> has no attribute '%s'%s", element->name, name,
             bp_suggest(pool, known->attributes, name));
  }
  bool has_text = !is_blank(element->text);
  check_counts(in, element);
  BP_XML_EACH(child, element) {
    if (in->status != BP_OK) return;
    has_text |= !is_blank(child->tail);
    if (bp_list_position(known->children, child->name) < 0)
      refuse(in, child, "<%s> has no element <%s>%s", element->name, child->name,
             bp_suggest(pool, known->children, child->name));
    else if (bp_list_position("section splitter", child->name) < 0 && child != bp_tree_child(element, child->name))
      refuse(in, child, "<%s> has a second <%s>", element->name, child->name);
    else
      check_names(in, child, bp_design_element_named(child->name));
  }
  if (has_text) refuse(in, element, "<%s> holds text; values go in attributes", element->name);
}

static bool has(const bp_xml_element *element, const char *attribute) { return bp_xml_value(element, attribute); }

/* Refuses any of the attributes in LIST, as they have no meaning WHEN. */
static void forbid(reading *in, const bp_xml_element *element, const char *list, const char *when) {
  for (int i = 0; i < element->attribute_count; i++)
    if (bp_list_position(list, element->attributes[i].name) >= 0)
      refuse(in, element, "<%s> takes no '%s' %s", element->name, element->attributes[i].name, when);
}

/* Null if there is no number at TEXT. */
static const char *scan(const char *text, double *value) {
  text += strspn(text, BLANKS);
  text = bp_parse_double(text, text + strcspn(text, ", \t\r\n"), value);
  return text && fabs(*value) <= LARGEST ? text : NULL;
}

/* A FALLBACK of NAN makes the attribute a must. */
static double number(reading *in, const bp_xml_element *element, const char *attribute, double fallback) {
  const char *text = bp_xml_value(element, attribute);
  double value = 0;
  if (!text && isnan(fallback)) refuse(in, element, "<%s> needs '%s'", element->name, attribute);
  if (!text) return isnan(fallback) ? 0 : fallback;
  const char *end = scan(text, &value);
  if (end && is_blank(end)) return value;
  refuse(in, element, "%s is '%.40s', which is not a number%s", attribute, text,
         strchr(text, ',') ? "; the decimal mark is a point" : "");
  return 0;
}

static double bounded(reading *in, const bp_xml_element *element, const char *attribute, double fallback,
                      bp_vec range) {
  double value = number(in, element, attribute, fallback);
  if (has(element, attribute) && !(value >= range.x && value <= range.y))
    refuse(in, element, "%s is %g; it must be from %g to %g", attribute, value, range.x, range.y);
  return value;
}

static double angle(reading *in, const bp_xml_element *element, const char *attribute, double fallback) {
  return bounded(in, element, attribute, fallback, bp_uv(-STEEPEST, STEEPEST)) * BP_DEGREE;
}

/* In the file's unit, unless it has its own. */
static double length(reading *in, const bp_xml_element *element, const char *attribute, double fallback) {
  const char *text = bp_xml_value(element, attribute);
  double value = 0;
  const char *end = text ? scan(text, &value) : NULL;
  double own = end ? bp_unit_length(end + strspn(end, BLANKS)) : 0;
  return own > 0 ? value * own : number(in, element, attribute, fallback) * in->unit;
}

static double positive(reading *in, const bp_xml_element *element, const char *attribute, double value) {
  if (has(element, attribute) && !(value > 0)) refuse(in, element, "%s must be above 0", attribute);
  return value;
}

static int choice(reading *in, const bp_xml_element *element, const char *attribute, const char *list, int fallback) {
  const char *text = bp_xml_value(element, attribute);
  int position = text ? bp_list_position(list, text) : fallback;
  if (position < 0) refuse(in, element, "%s is '%.40s'%s", attribute, text, bp_suggest(in->file->pool, list, text));
  return position < 0 ? fallback : position;
}

/* One value, or one for the hub and one for the shroud. */
static void pair(reading *in, const bp_xml_element *element, const char *attribute, double fallback, double values[2]) {
  const char *text = bp_xml_value(element, attribute), *end = text ? scan(text, &values[0]) : NULL;
  end = end ? scan(end, &values[1]) : NULL;
  if (!end || !is_blank(end)) values[0] = values[1] = number(in, element, attribute, fallback);
}

/* FORM, such as "z,r", names the coordinates. Each is multiplied by its part of SCALE. */
static bp_design_curve listed_curve(reading *in, const bp_xml_element *element, const char *form, bp_vec scale) {
  bp_design_curve curve = {.place = place_of(in, element), .controls = has(element, "controls")};
  if (curve.controls) forbid(in, element, "points", "beside 'controls'");
  const char *text = bp_xml_value(element, curve.controls ? "controls" : "points");
  int width = strchr(form, ',') == strrchr(form, ',') ? 2 : 3;
  while (text && !is_blank(text)) {
    const char *start = text + strspn(text, BLANKS);
    double values[3] = {0, 0, 0};
    int count = 0;
    for (text = scan(start, &values[count++]); text && text[strspn(text, BLANKS)] == ',' && count < width;)
      text = scan(text + strspn(text, BLANKS) + 1, &values[count++]);
    if (!text || count < width || (*text && !strchr(BLANKS, *text))) {
      refuse(in, element, "point %d of <%s> is '%.*s'; each is %s, with blanks between the points",
             curve.points.count + 1, element->name, (int)bp_min((double)strcspn(start, BLANKS), 60), start, form);
      break;
    }
    BP_PUSH(in->file->pool, curve.points, bp_xyz(values[0] * scale.x, values[1] * scale.y, values[2] * scale.z));
  }
  if (curve.points.count < 2) refuse(in, element, "<%s> needs two or more points, each as %s", element->name, form);
  return curve;
}

static bp_design_curve drawn_curve(reading *in, const bp_xml_element *element, bool in_space) {
  bp_design_curve curve = {0};
  if (!element) return curve;
  bool reversed = choice(in, element, "reverse", "false true", 0);
  if (has(element, "iges")) {
    forbid(in, element, "points controls", "beside 'iges'");
    choice(in, element, "axis", "x y z", 0);
    curve.place = place_of(in, element);
    if (in->status == BP_OK) in->status = bp_design_iges_curve(in->context, in->file, element, in_space, &curve);
  } else {
    forbid(in, element, "curve axis", "without 'iges'");
    curve = listed_curve(in, element, in_space ? "z,r,theta" : "z,r", bp_xyz(in->unit, in->unit, BP_DEGREE));
    BP_EACH(point, curve.points)
      if (in_space) *point = bp_xyz(point->y * cos(point->z), point->y * sin(point->z), point->x);
  }
  if (reversed && curve.exact) curve.exact = bp_curve_reverse(in->file->pool, curve.exact);
  for (int i = 0, k = curve.points.count - 1; reversed && i < k; i++, k--) {
    bp_vec first = curve.points.at[i];
    curve.points.at[i] = curve.points.at[k];
    curve.points.at[k] = first;
  }
  return curve;
}

static bool has_list(const bp_xml_element *element) { return has(element, "points") || has(element, "controls"); }

static bp_design_measure measure(reading *in, const bp_xml_element *element, bp_design_measure fallback) {
  return (bp_design_measure)choice(in, element, "along", "camber meridional conformal", (int)fallback);
}

static void read_camber_angles(reading *in, const bp_xml_element *element, bp_camber *camber) {
  forbid(in, element, "points controls along", "in a form that is given by angles");
  camber->inlet = angle(in, element, "inlet", NAN);
  camber->exit = angle(in, element, "exit", NAN);
  double mean = (camber->inlet + camber->exit) / 2;
  camber->stagger = angle(in, element, "stagger", mean / BP_DEGREE);
  if (camber->kind == BP_CAMBER_ARC && fabs(camber->stagger - mean) > SAME_ANGLE)
    refuse(in, element, "an arc's stagger is the mean of inlet and exit, %g; leave it out", mean / BP_DEGREE);
}

static bp_camber read_camber(reading *in, const bp_xml_element *element) {
  if (!element) return (bp_camber){0};
  bp_camber_kind usual = has_list(element)         ? BP_CAMBER_SHAPE
                         : has(element, "stagger") ? BP_CAMBER_ANGLES
                                                   : BP_CAMBER_ARC;
  bp_camber camber = {.place = place_of(in, element)};
  camber.kind = (bp_camber_kind)(1 + choice(in, element, "form", "cubic arc line metal-angle wrap", (int)usual - 1));
  camber.chord = positive(in, element, "chord", length(in, element, "chord", 0));
  camber.solidity = positive(in, element, "solidity", number(in, element, "solidity", 0));
  camber.theta = number(in, element, "theta", 0) * BP_DEGREE;
  if (has(element, "chord")) forbid(in, element, "solidity", "beside 'chord'");
  if (camber.kind == BP_CAMBER_ANGLES || camber.kind == BP_CAMBER_ARC) {
    read_camber_angles(in, element, &camber);
    return camber;
  }
  bool is_line = camber.kind == BP_CAMBER_SHAPE;
  forbid(in, element, is_line ? "inlet exit stagger along" : "inlet exit stagger", "in a form that is given by points");
  camber.curve = listed_curve(in, element, is_line ? "m',theta" : "position,angle", bp_uv(1, is_line ? 1 : BP_DEGREE));
  camber.along = measure(in, element, BP_ALONG_MERIDIONAL);
  if (camber.kind == BP_CAMBER_WRAP && camber.along == BP_ALONG_CAMBER)
    refuse(in, element, "a wrap curve runs along 'meridional' or 'conformal'");
  return camber;
}

static bp_thickness read_thickness(reading *in, const bp_xml_element *element) {
  static const char *const VALUES[][2] = {{"leading", "leading-at"}, {"max", "max-at"}, {"trailing", "trailing-at"}};
  static const char *const ENDS[][2] = {{"leading-edge", "leading-ratio"}, {"trailing-edge", "trailing-ratio"}};
  if (!element) return (bp_thickness){0};
  bp_thickness thickness = {.place = place_of(in, element),
                            .kind = has_list(element) ? BP_THICKNESS_CURVE : BP_THICKNESS_VALUES};
  thickness.along = measure(in, element, BP_ALONG_CAMBER);
  thickness.absolute = choice(in, element, "in", "chord length", 0);
  if (has_list(element)) {
    forbid(in, element, "leading leading-at max max-at trailing trailing-at", "beside points");
    thickness.curve = listed_curve(in, element, "position,thickness", bp_uv(1, thickness.absolute ? in->unit : 1));
  }
  for (int i = 0; i < 3 && !has_list(element); i++) {
    thickness.values[i].y = (thickness.absolute ? length : number)(in, element, VALUES[i][0], NAN);
    thickness.values[i].x = bounded(in, element, VALUES[i][1], i == 2 ? 1 : NAN, bp_uv(0, 1));
  }
  for (int end = 0; end < 2; end++) {
    bool round = !end || has(element, ENDS[end][1]) || (!has_list(element) && thickness.values[2].x < 1);
    thickness.closures[end] =
        (bp_closure)choice(in, element, ENDS[end][0], "round cut rim", round ? BP_CLOSE_ROUND : BP_CLOSE_CUT);
    thickness.ratios[end] = positive(in, element, ENDS[end][1], number(in, element, ENDS[end][1], USUAL_RATIO));
  }
  return thickness;
}

static bp_stacking read_stacking(reading *in, const bp_xml_element *element) {
  if (!element) return (bp_stacking){0};
  bp_stacking stacking = {.given = true, .curve.place = place_of(in, element)};
  if (has_list(element) || has(element, "iges")) stacking.curve = drawn_curve(in, element, true);
  const char *at = bp_xml_value(element, "at");
  if (at && !scan(at, &stacking.at)) {
    int named = choice(in, element, "at", "leading trailing centroid", 0);
    stacking.at = named == 1;
    stacking.at_centroid = named == 2;
  } else {
    stacking.at = bounded(in, element, "at", 0.5, bp_uv(0, 1));
  }
  stacking.lean = angle(in, element, "lean", 0);
  stacking.sweep = angle(in, element, "sweep", 0);
  stacking.bow = length(in, element, "bow", 0);
  return stacking;
}

static bp_design_section read_section(reading *in, const bp_xml_element *element) {
  bp_design_section section = {
      .place = place_of(in, element), .name = bp_xml_value(element, "name"), .has_span = has(element, "span")};
  for (const bp_xml_element *other = element->parent->first; section.name && other != element; other = other->next)
    if (has(other, "name") && strcmp(bp_xml_value(other, "name"), section.name) == 0)
      refuse(in, element, "the section at line %d is called '%s' too", other->line, section.name);
  section.span = bounded(in, element, "span", 0, bp_uv(0, 1));
  section.stream = drawn_curve(in, bp_tree_child(element, "stream"), false);
  section.camber = read_camber(in, bp_tree_child(element, "camber"));
  section.thickness = read_thickness(in, bp_tree_child(element, "thickness"));
  return section;
}

static bp_design_blade read_blade(reading *in, const bp_xml_element *element) {
  bp_design_blade blade = {.place = place_of(in, element)};
  blade.ruled = choice(in, element, "ruled", "false true", 0);
  blade.edges[0] = drawn_curve(in, bp_tree_child(element, "leading-edge"), false);
  blade.edges[1] = drawn_curve(in, bp_tree_child(element, "trailing-edge"), false);
  blade.stacking = read_stacking(in, bp_tree_child(element, "stack"));
  if (bp_is_drawn(&blade.edges[0]) && bp_is_drawn(&blade.stacking.curve))
    forbid(in, bp_tree_child(element, "stack"), "at", "when it has a curve and the blade has edge curves");
  BP_XML_EACH(child, element) {
    if (strcmp(child->name, "section") != 0) continue;
    BP_PUSH(in->file->pool, blade.sections, read_section(in, child));
    const bp_xml_element *camber = bp_tree_child(child, "camber");
    if (camber && (blade.stacking.given || !bp_is_drawn(&blade.edges[0])))
      forbid(in, camber, "theta", "unless the blade has edge curves and no <stack>");
  }
  return blade;
}

static bp_design_blade read_splitter(reading *in, const bp_xml_element *element, double usual_pitch) {
  bp_design_blade splitter = read_blade(in, element);
  splitter.pitch = bounded(in, element, "pitch", usual_pitch, bp_uv(0, 1));
  if (splitter.sections.count) forbid(in, element, "start leading-ratio", "when it has sections of its own");
  if (bp_is_drawn(&splitter.edges[0])) forbid(in, element, "start", "beside a <leading-edge>");
  if (splitter.sections.count) return splitter;
  if (splitter.pitch == 0 || splitter.pitch == 1)
    refuse(in, element, "at a pitch of %g the splitter is in the main blade; 0.5 is midway", splitter.pitch);
  pair(in, element, "start", bp_is_drawn(&splitter.edges[0]) ? 0 : NAN, splitter.starts);
  pair(in, element, "leading-ratio", USUAL_RATIO, splitter.ratios);
  positive(in, element, "leading-ratio", bp_min(splitter.ratios[0], splitter.ratios[1]));
  return splitter;
}

bp_status bp_design_file_read(bp_context *context, const bp_design_file *file, bp_design *design) {
  const bp_xml_element *root = file->root;
  reading in = {context, file, 1, BP_OK};
  *design = (bp_design){0};
  if (number(&in, root, "version", 1) != 1)
    refuse(&in, root, "this release reads version 1 of the design file, and not %s", bp_xml_value(root, "version"));
  check_names(&in, root, bp_design_element_named("blade-design"));
  if (has(root, "units")) in.unit = bp_unit_length(bp_xml_value(root, "units"));
  if (in.unit == 0) refuse(&in, root, "units is '%.40s'; it takes " BP_UNIT_NAMES, bp_xml_value(root, "units"));
  double count = bounded(&in, root, "blades", 0, bp_uv(1, BP_MOST_BLADES));
  if (count != floor(count)) refuse(&in, root, "blades is %g, which is not a whole number", count);
  BP_TRY(in.status);
  design->count = (int)count;
  design->tip_gap = length(&in, root, "tip-gap", 0);
  if (design->tip_gap < 0) refuse(&in, root, "tip-gap is below 0");
  design->hub = drawn_curve(&in, bp_tree_child(root, "hub"), false);
  design->shroud = drawn_curve(&in, bp_tree_child(root, "shroud"), false);
  BP_PUSH(file->pool, design->blades, read_blade(&in, root));
  double parts = 1;
  BP_XML_EACH(child, root) parts += strcmp(child->name, "splitter") == 0;
  BP_XML_EACH(child, root)
    if (strcmp(child->name, "splitter") == 0)
      BP_PUSH(file->pool, design->blades, read_splitter(&in, child, design->blades.count / parts));
  return in.status;
}
