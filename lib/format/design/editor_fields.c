/* The values of a design that are typed or chosen. */
#include "format/design/editor_parts.h"

#include "base/number.h"
#include "blade/design/restate.h"

#include <string.h>

enum { STAGGER_ROUNDS = 12 };
static const double STEEPEST = 89.5 * BP_DEGREE, STAGGER_MET = 0.002 * BP_DEGREE;

typedef bp_status setter(bp_editor *editor, const bp_design_field *field, const char *value);

/* The reader will judge the value. */
static bp_status set_attribute(bp_editor *editor, const bp_design_field *field, const char *value) {
  bp_tree_set(editor->pool, bp_editor_adopt(field->element), field->attribute, value);
  return BP_OK;
}

static bp_status parse_number(const bp_editor *editor, const bp_design_field *field, const char *text, double *value) {
  const char *end = text ? text + strlen(text) : NULL;
  if (text && bp_parse_double(text, end, value) == end) return BP_OK;
  return BP_FAIL(editor->context, BP_BAD_INPUT, "%s is '%.40s', which is not a number%s", field->attribute,
                 text ? text : "", text && strchr(text, ',') ? "; the decimal mark is a point" : "");
}

static bp_status parse_angle(const bp_editor *editor, const bp_design_field *field, const char *text, double *degrees) {
  BP_TRY(parse_number(editor, field, text, degrees));
  if (fabs(*degrees) * BP_DEGREE <= STEEPEST) return BP_OK;
  return BP_FAIL(editor->context, BP_BAD_INPUT, "%s is %g; it must be from %g to %g", field->attribute, *degrees,
                 -STEEPEST / BP_DEGREE, STEEPEST / BP_DEGREE);
}

static void remove_part(const bp_editor *editor, const char *name) {
  bp_xml_element *part = bp_tree_child(bp_chosen(editor)->element, name);
  if (part) bp_tree_remove(part);
}

static bp_status set_stream(bp_editor *editor, const bp_design_field *field, const char *value) {
  const bp_layer *layer = bp_chosen_layer(editor);
  bp_xml_element *section = bp_chosen(editor)->element;
  if (strcmp(value, field->value) == 0) return BP_OK;
  if (strcmp(value, "own") == 0) {
    bp_editor_adopt(bp_stream_between(editor, section, layer, layer, 0));
  } else {
    remove_part(editor, "stream");
    bp_editor_set(editor, section, "span", bp_round_like(layer->span, 1, 7));
  }
  return BP_OK;
}

static bp_status set_camber_form(bp_editor *editor, const bp_design_field *field, const char *value) {
  bp_camber_kind kind = (bp_camber_kind)bp_list_position(field->choices, value);
  if (kind == BP_CAMBER_NONE)
    remove_part(editor, "camber");
  else
    bp_editor_adopt(bp_camber_as(editor, kind).element);
  return BP_OK;
}

static bp_status set_thickness_form(bp_editor *editor, const bp_design_field *field, const char *value) {
  bp_thickness_kind kind = (bp_thickness_kind)bp_list_position(field->choices, value);
  if (kind == BP_THICKNESS_NONE)
    remove_part(editor, "thickness");
  else
    bp_editor_adopt(bp_thickness_as(editor, kind).element);
  return BP_OK;
}

/* The section's camber, adopted, in the nearest form whose angles can be set. */
static bp_camber_form steerable_camber(const bp_editor *editor) {
  bp_camber_kind kind = bp_usual_camber(editor);
  bp_camber_form form = bp_camber_as(editor, kind == BP_CAMBER_WRAP ? BP_CAMBER_METAL_ANGLE : kind);
  if (kind == BP_CAMBER_SHAPE && (!form.camber.curve.controls || form.camber.curve.points.count < 4))
    form = bp_camber_restated(editor, kind);
  form.element = bp_editor_adopt(form.element);
  if (kind == BP_CAMBER_ARC) bp_tree_set(editor->pool, form.element, "stagger", NULL);
  return form;
}

/* Turns the points of a camber line from FIRST to LAST about the one at PIVOT. */
static void turn_points(bp_point_list *list, int pivot, int first, int last, double angle) {
  bp_vec centre = list->points.at[pivot].point;
  double size = bp_distance(list->points.at[0].point, BP_LAST(list->points).point);
  for (int i = first; i <= last; i++) {
    bp_listed_point *item = &list->points.at[i];
    bp_vec point = bp_add(centre, bp_rotate(bp_sub(item->point, centre), bp_xyz(0, 0, 1), angle));
    item->point = bp_uv(bp_round_like(point.x, size, 6), bp_round_like(point.y, size, 6));
    item->spelling = NULL;
  }
}

static bp_status set_end_angle(bp_editor *editor, const bp_design_field *field, const char *value) {
  double degrees = 0;
  BP_TRY(parse_angle(editor, field, value, &degrees));
  bp_camber_form form = steerable_camber(editor);
  if (form.camber.kind < BP_CAMBER_SHAPE) {
    bp_editor_set(editor, form.element, field->attribute, degrees);
    return BP_OK;
  }
  bp_point_list list = bp_list_read(editor, form.element);
  int end = strcmp(field->attribute, "exit") == 0, outer = end ? list.points.count - 1 : 0, inner = end ? outer - 1 : 1;
  bp_vec tangent = bp_scale(bp_sub(list.points.at[inner].point, list.points.at[outer].point), end ? -1 : 1);
  if (form.camber.kind == BP_CAMBER_SHAPE)
    turn_points(&list, outer, inner, inner, degrees * BP_DEGREE - atan2(tangent.y, tangent.x));
  else
    bp_list_move(&list, outer, bp_uv(end, degrees));
  bp_list_write(editor, &list);
  return BP_OK;
}

/* Adds ANGLE to every metal angle. */
static void turn_camber(const bp_editor *editor, const bp_camber_form *form, double angle) {
  if (form->camber.kind == BP_CAMBER_ARC) {
    bp_editor_set(editor, form->element, "inlet", bp_round_like((form->camber.inlet + angle) / BP_DEGREE, 1, 4));
    bp_editor_set(editor, form->element, "exit", bp_round_like((form->camber.exit + angle) / BP_DEGREE, 1, 4));
    return;
  }
  bp_point_list list = bp_list_read(editor, form->element);
  if (form->camber.kind == BP_CAMBER_SHAPE)
    turn_points(&list, 0, 1, list.points.count - 1, angle);
  else
    BP_EACH(item, list.points) {
      item->point.y = bp_round_like(item->point.y + angle / BP_DEGREE, 1, 4);
      item->spelling = NULL;
    }
  bp_list_write(editor, &list);
}

/* Only a cubic states its stagger. Any other form is turned until it has it. */
static bp_status set_stagger(bp_editor *editor, const bp_design_field *field, const char *value) {
  double degrees = 0;
  BP_TRY(parse_angle(editor, field, value, &degrees));
  for (int round = 0; round < STAGGER_ROUNDS; round++) {
    bp_camber_form form = steerable_camber(editor);
    if (form.camber.kind == BP_CAMBER_ANGLES) {
      bp_editor_set(editor, form.element, "stagger", degrees);
      return BP_OK;
    }
    double lack = degrees * BP_DEGREE - bp_chosen_layer(editor)->camber.stagger;
    if (round && fabs(lack) < STAGGER_MET) return BP_OK;
    turn_camber(editor, &form, lack);
    BP_TRY(bp_editor_refresh(editor));
  }
  return BP_FAIL(editor->context, BP_IMPOSSIBLE,
                 "this camber line cannot be turned to a stagger of %g; try the form cubic", degrees);
}

static bp_status set_size(bp_editor *editor, const bp_design_field *field, const char *value) {
  bp_xml_element *element = bp_editor_adopt(bp_camber_as(editor, bp_usual_camber(editor)).element);
  bp_tree_set(editor->pool, element, strcmp(field->attribute, "chord") == 0 ? "solidity" : "chord", NULL);
  bp_tree_set(editor->pool, element, field->attribute, value);
  return BP_OK;
}

static bp_status scale_thickness(bp_editor *editor, const bp_design_field *field, const char *value) {
  const bp_layer *layer = bp_chosen_layer(editor);
  double wanted = 0, unit = bp_thickness_frame(layer).absolute ? editor->unit : 1;
  BP_TRY(parse_number(editor, field, value, &wanted));
  bp_point_list list = bp_list_read(editor, bp_editor_adopt(field->element));
  double factor = wanted * unit / bp_greatest_thickness(layer).y;
  BP_EACH(item, list.points) {
    item->point.y = bp_round_like(item->point.y * factor, fabs(wanted), 5);
    item->spelling = NULL;
  }
  bp_list_write(editor, &list);
  return BP_OK;
}

/* Sections that are stacked have no theta of their own. */
static bp_status set_stacked_point(bp_editor *editor, const bp_design_field *field, const char *value) {
  BP_XML_EACH(section, field->element->parent) {
    bp_xml_element *camber = bp_tree_child(section, "camber");
    if (camber) bp_tree_set(editor->pool, camber, "theta", NULL);
  }
  return set_attribute(editor, field, value);
}

typedef struct {
  const bp_editor *editor;
  bp_design_fields fields;
  const char *group;
  bp_xml_element *element;
} listing;

/* The group's ATTRIBUTE as the file spells it, or else as OTHERWISE. */
static bp_design_field *add_field(listing *list, const char *attribute, const char *label, const char *unit,
                                  const char *otherwise) {
  const char *own = list->element ? bp_xml_value(list->element, attribute) : NULL;
  BP_PUSH(list->editor->pool, list->fields,
          {list->group, bp_format(list->editor->pool, "%s.%s", list->group, attribute), label, unit,
           own ? own : otherwise, .stated = own && bp_tree_is_attached(list->element), .element = list->element,
           .attribute = attribute, .set = set_attribute});
  return &BP_LAST(list->fields);
}

static const char *figure(const listing *list, double value, double size, int digits) {
  bp_buffer text = {.pool = list->editor->pool};
  bp_buffer_number(&text, bp_round_like(value, size, digits));
  return isfinite(value) ? text.bytes : "";
}
static const char *in_degrees(const listing *list, double radians) { return figure(list, radians / BP_DEGREE, 1, 3); }
static const char *in_units(const listing *list, double length) {
  return figure(list, length / list->editor->unit, length / list->editor->unit, 4);
}

static void add_choice(listing *list, const char *attribute, const char *label, const char *choices, int chosen,
                       setter *set) {
  const char *word = choices;
  for (int i = 0; i < chosen; i++) word += strcspn(word, " ") + 1;
  bp_design_field *field = add_field(list, attribute, label, "", NULL);
  field->value = bp_format(list->editor->pool, "%.*s", (int)strcspn(word, " "), word);
  field->choices = choices;
  field->stated = true;
  field->set = set;
}

static void start_group(listing *list, const char *group, bp_xml_element *element) {
  list->group = group;
  list->element = element;
}

static void list_camber(listing *list) {
  const bp_editor *editor = list->editor;
  const bp_design_result *result = bp_chosen(editor)->result;
  setter *size = bp_has_edges(bp_chosen_blade(editor)) ? NULL : set_size;
  start_group(list, "camber", bp_tree_child(bp_chosen(editor)->element, "camber"));
  add_choice(list, "form", "Form", BP_CAMBER_FORMS, (int)result->layer->given->camber.kind, set_camber_form);
  add_field(list, "inlet", "Inlet", "°", in_degrees(list, result->angles[0]))->set = set_end_angle;
  add_field(list, "exit", "Exit", "°", in_degrees(list, result->angles[1]))->set = set_end_angle;
  add_field(list, "stagger", "Stagger", "°", in_degrees(list, result->stagger))->set = set_stagger;
  add_field(list, "wrap", "Wrap", "°", in_degrees(list, result->wrap))->set = NULL;
  add_field(list, "chord", "Chord", editor->units, in_units(list, result->chord))->set = size;
  add_field(list, "solidity", "Solidity", "", editor->design.count ? figure(list, result->solidity, 1, 4) : "")->set =
      size;
}

static void list_thickness(listing *list) {
  static const char *const VALUES[][3] = {
      {"leading", "leading-at", "Leading"}, {"max", "max-at", "Greatest"}, {"trailing", "trailing-at", "Trailing"}};
  static const char *const ENDS[][3] = {{"leading-edge", "leading-ratio", "Nose"},
                                        {"trailing-edge", "trailing-ratio", "Tail"}};
  const bp_editor *editor = list->editor;
  const bp_layer *layer = bp_chosen_layer(editor);
  bp_thickness_form form = bp_thickness_as(editor, bp_usual_thickness(editor));
  const char *unit = form.thickness.absolute ? editor->units : "c";
  start_group(list, "thickness", form.element);
  add_choice(list, "form", "Form", BP_THICKNESS_FORMS, (int)layer->given->thickness.kind, set_thickness_form);
  for (int k = 0; k < 3 && form.thickness.kind == BP_THICKNESS_VALUES; k++) {
    add_field(list, VALUES[k][0], VALUES[k][2], unit, "");
    add_field(list, VALUES[k][1], "at", "", "1");
  }
  bp_vec peak = bp_greatest_thickness(layer);
  if (form.thickness.kind == BP_THICKNESS_CURVE) {
    double value = peak.y / (form.thickness.absolute ? editor->unit : 1);
    add_field(list, "max", "Greatest", unit, figure(list, value, value, 4))->set = scale_thickness;
    add_field(list, "max-at", "at", "", figure(list, peak.x, 1, 4))->set = NULL;
  }
  for (int end = 0; end < 2; end++) {
    if (bp_layer_thickness(layer, end) < 1e-6 * peak.y) continue;
    add_choice(list, ENDS[end][0], ENDS[end][2], "round cut rim", (int)form.thickness.closures[end], set_attribute);
    bp_design_field *ratio = add_field(list, ENDS[end][1], "ratio", "", figure(list, form.thickness.ratios[end], 1, 4));
    if (form.thickness.closures[end] != BP_CLOSE_ROUND) ratio->set = NULL, ratio->value = "";
  }
}

static void list_stack(listing *list) {
  const bp_editor *editor = list->editor;
  const bp_design_blade *blade = bp_chosen_blade(editor);
  bool has_edges = bp_has_edges(blade), is_loose = has_edges && !blade->stacking.given;
  start_group(list, "stack", bp_editor_part(editor, bp_chosen(editor)->element->parent, "stack"));
  if (!has_edges || !bp_is_drawn(&blade->stacking.curve)) {
    bp_design_field *at = add_field(list, "at", "Point", "", is_loose ? "none" : "0.5");
    at->choices = "leading 0.25 0.5 0.75 centroid trailing";
    at->stated = true;
    at->set = set_stacked_point;
  }
  if (is_loose) return;
  add_field(list, "lean", "Lean", "°", "0");
  add_field(list, "bow", "Bow", editor->units, "0");
  if (!has_edges) add_field(list, "sweep", "Sweep", "°", "0");
}

static void list_splitters(listing *list) {
  const bp_editor *editor = list->editor;
  int index = 0;
  for (bp_xml_element *child = editor->file.root->first; child; child = child->next) {
    if (strcmp(child->name, "splitter") != 0) continue;
    const bp_design_blade *splitter = &editor->design.blades.at[++index];
    start_group(list, editor->layout.stacks.at[index].name, child);
    add_field(list, "pitch", "Pitch", "", figure(list, splitter->pitch, 1, 4));
    if (bp_xml_value(child, "start")) add_field(list, "start", "Start", "", "");
  }
}

bp_design_fields bp_editor_fields(const bp_editor *editor) {
  const bp_layer *layer = bp_chosen_layer(editor);
  listing list = {.editor = editor};
  start_group(&list, "section", bp_chosen(editor)->element);
  add_field(&list, "name", "Name", "", "");
  add_field(&list, "span", "Span", "", figure(&list, layer->span, 1, 4));
  add_choice(&list, "stream", "Stream", "between own", bp_is_drawn(&layer->given->stream), set_stream);
  list_camber(&list);
  list_thickness(&list);
  list_stack(&list);
  start_group(&list, "row", editor->file.root);
  add_field(&list, "blades", "Blades", "", "");
  add_field(&list, "tip-gap", "Tip gap", editor->units, "0");
  list_splitters(&list);
  return list.fields;
}
