/* Numbers and lists of points, as an edit writes them into the tree. */
#include "format/design/editor_parts.h"

#include "base/number.h"
#include "spline/project.h"

#include <string.h>

enum { LENGTH_DIGITS = 5, LIST_DIGITS = 5 };
static const char BLANKS[] = " \t\r\n";

double bp_round_like(double value, double size, int digits) {
  if (!(size > 0)) return value;
  double decimals = digits - 1 - floor(log10(size)), power = pow(10, fabs(decimals));
  double rounded = decimals < 0 ? round(value / power) * power : round(value * power) / power;
  return rounded == 0 ? 0 : rounded; /* without a sign */
}

double bp_editor_length(const bp_editor *editor, double millimetres) {
  return bp_round_like(millimetres / editor->unit, bp_chosen_layer(editor)->stream.length / editor->unit,
                       LENGTH_DIGITS);
}

bp_xml_element *bp_editor_part(const bp_editor *editor, bp_xml_element *parent, const char *name) {
  bp_xml_element *child = bp_tree_child(parent, name);
  return child ? child : bp_tree_detached(editor->pool, parent, name, parent->line);
}

bp_xml_element *bp_editor_adopt(bp_xml_element *element) {
  if (bp_tree_is_attached(element)) return element;
  bp_xml_element *own = bp_tree_child(element->parent, element->name), *after = NULL;
  if (own) {
    own->attributes = element->attributes;
    own->attribute_count = element->attribute_count;
    return own;
  }
  const char *order = bp_design_element_named(element->parent->name)->children;
  for (bp_xml_element *child = element->parent->first; child; child = child->next)
    if (bp_list_position(order, child->name) < bp_list_position(order, element->name)) after = child;
  bp_tree_attach(element, after);
  return element;
}

void bp_editor_set(const bp_editor *editor, bp_xml_element *element, const char *attribute, double value) {
  const char *old = bp_xml_value(element, attribute), *end = old ? old + strlen(old) : NULL;
  double was = 0;
  if (!old || bp_parse_double(old, end, &was) != end || was != value)
    bp_tree_set_number(editor->pool, element, attribute, value);
}

/* The reader has passed the list, so each point is whole. */
bp_point_list bp_list_read(const bp_editor *editor, bp_xml_element *element) {
  bp_point_list list = {element, bp_xml_value(element, "controls") != NULL,
                        .width = strcmp(element->name, "stack") == 0 ? 3 : 2};
  const char *at = bp_xml_value(element, list.controls ? "controls" : "points"), *end = at ? at + strlen(at) : NULL;
  while (at && at[strspn(at, BLANKS)]) {
    const char *before = at, *start = at + strspn(at, BLANKS);
    double values[3] = {0, 0, 0};
    for (int k = 0; k < list.width && at; k++) at = bp_parse_double(at + strspn(at, ", \t\r\n"), end, &values[k]);
    if (at)
      BP_PUSH(editor->pool, list.points,
              {bp_xyz(values[0], values[1], values[2]), bp_format(editor->pool, "%.*s", (int)(start - before), before),
               bp_format(editor->pool, "%.*s", (int)(at - start), start)});
  }
  return list;
}

/* The last of the equal points that follow INDEX in the direction STEP. */
static int last_twin(const bp_point_list *list, int index, int step) {
  const bp_listed_point *points = list->points.at;
  while (index + step >= 0 && index + step < list->points.count &&
         bp_distance2(points[index].point, points[index + step].point) == 0)
    index += step;
  return index;
}

void bp_list_move(bp_point_list *list, int index, bp_vec to) {
  if (bp_distance2(list->points.at[index].point, to) == 0) return;
  for (int i = last_twin(list, index, -1), last = last_twin(list, index, 1); i <= last; i++) {
    list->points.at[i].point = to;
    list->points.at[i].spelling = NULL;
  }
}

void bp_list_write(const bp_editor *editor, const bp_point_list *list) {
  bp_buffer text = {.pool = editor->pool};
  BP_EACH(item, list->points) {
    bool has_blanks = item->blanks && *item->blanks;
    if (text.size) bp_buffer_text(&text, has_blanks ? item->blanks : " ");
    double values[] = {item->point.x, item->point.y, item->point.z};
    for (int k = 0; k < list->width && k < BP_LENGTH(values) && !item->spelling; k++) {
      if (k) bp_buffer_text(&text, ",");
      bp_buffer_number(&text, values[k]);
    }
    if (item->spelling) bp_buffer_text(&text, item->spelling);
  }
  bp_tree_set(editor->pool, list->element, list->controls ? "controls" : "points", text.bytes);
}

bp_status bp_move_listed(bp_editor *editor, const bp_handle *handle, bp_vec to) {
  bp_point_list list = bp_list_read(editor, bp_editor_adopt(handle->element));
  bp_list_move(&list, handle->index, bp_xyz(to.x, to.y, list.points.at[handle->index].point.z));
  bp_list_write(editor, &list);
  return BP_OK;
}

static bool is_function(const bp_xml_element *element) {
  const char *form = bp_xml_value(element, "form");
  return strcmp(element->name, "thickness") == 0 || (form && strcmp(form, "line") != 0);
}

/* Moves POINT, which is midway between two of the list, on to their curve. */
static bp_status settle_on_curve(const bp_editor *editor, const bp_point_list *list, bp_vec *point) {
  bp_design_curve given = {0};
  const bp_curve *curve = NULL;
  BP_EACH(item, list->points) BP_PUSH(editor->pool, given.points, item->point);
  if (is_function(list->element)) {
    BP_TRY(bp_draw_function(editor->context, editor->pool, &given, &curve));
    point->y = bp_function_at(curve, point->x).x;
  } else {
    BP_TRY(bp_draw_curve(editor->context, editor->pool, &given, &curve));
    *point = bp_curve_point(curve, bp_curve_project(curve, *point));
  }
  return BP_OK;
}

/* Behind the handle's point, or before it if that is the last. */
bp_status bp_list_add_point(bp_editor *editor, const bp_handle *handle) {
  bp_point_list list = bp_list_read(editor, bp_editor_adopt(handle->element));
  if (!list.points.at) return BP_FAIL(editor->context, BP_IMPOSSIBLE, "the curve has no points to add to");
  int place = last_twin(&list, handle->index, 1) + 1;
  if (place == list.points.count) place = last_twin(&list, handle->index, -1);
  bp_vec low = list.points.at[place - 1].point, high = list.points.at[place].point, point = bp_lerp(low, high, 0.5);
  if (!list.controls) BP_TRY(settle_on_curve(editor, &list, &point));
  point = bp_xyz(bp_round_like(point.x, fabs(low.x) + fabs(high.x), LIST_DIGITS),
                 bp_round_like(point.y, fabs(low.y) + fabs(high.y), LIST_DIGITS), bp_round_like(point.z, 1, 3));
  BP_PUSH(editor->pool, list.points, BP_LAST(list.points));
  for (int i = list.points.count - 2; i > place; i--) list.points.at[i] = list.points.at[i - 1];
  list.points.at[place] = (bp_listed_point){.point = point};
  bp_list_write(editor, &list);
  return BP_OK;
}

/* Of a corner's two points one goes, which makes the curve smooth there. */
bp_status bp_list_remove_point(bp_editor *editor, const bp_handle *handle) {
  bp_point_list list = bp_list_read(editor, bp_editor_adopt(handle->element));
  if (!list.points.at || list.points.count <= 2)
    return BP_FAIL(editor->context, BP_IMPOSSIBLE, "a curve needs two or more points");
  list.points.count--;
  for (int i = handle->index; i < list.points.count; i++) list.points.at[i] = list.points.at[i + 1];
  bp_list_write(editor, &list);
  return BP_OK;
}
