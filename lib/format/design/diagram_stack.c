/* The diagrams of the whole blade, in r-z and r-theta: its stream, edge and stacking curves. */
#include "format/design/editor_parts.h"

#include <string.h>

enum { CURVE_STEPS = 32, MOST_HANDLES = 200 };
static const double STREAM_MARGIN = 12 * BP_DEGREE;

/* The lines here are first made of (z, r, theta), in millimetres and radians. */
static bp_vec in_space(bp_vec place) { return bp_xyz(place.y * cos(place.z), place.y * sin(place.z), place.x); }

static bp_vec place_on(const bp_layer *layer, bp_vec at) {
  bp_vec place = bp_streamline_place(&layer->stream, at.x);
  return bp_xyz(place.x, place.y, at.y);
}

static bp_vec on_diagram(const bp_editor *editor, bp_diagram_kind kind, bp_vec place) {
  return bp_uv(kind == BP_DIAGRAM_AXIAL ? place.z / BP_DEGREE : place.x / editor->unit, place.y / editor->unit);
}

/* The layers of the chosen blade. */
static const bp_layer *first_layer(const bp_editor *editor) {
  return bp_chosen_layer(editor) - bp_chosen(editor)->result->section;
}
static const bp_layer *last_layer(const bp_editor *editor) {
  return first_layer(editor) + bp_chosen_blade(editor)->sections.count - 1;
}

static void add_given_curve(const bp_editor *editor, bp_diagram_lines *lines, const char *kind,
                            const bp_design_curve *given, bool is_spatial) {
  const bp_curve *curve = NULL;
  if (!bp_is_drawn(given) || bp_draw_curve(editor->context, editor->pool, given, &curve) != BP_OK) return;
  bp_diagram_line *line = bp_add_line(editor, lines, kind);
  double theta = first_layer(editor)->stacked.y;
  for (int i = 0; i <= CURVE_STEPS; i++) {
    bp_vec point = bp_curve_point(curve, bp_curve_at(curve, (double)i / CURVE_STEPS));
    theta += remainder(atan2(point.y, point.x) - theta, 2 * BP_PI);
    BP_PUSH(editor->pool, line->points, is_spatial ? bp_xyz(point.z, hypot(point.x, point.y), theta) : point);
  }
}

static void add_stack_lines(const bp_editor *editor, bp_diagram_lines *lines) {
  add_given_curve(editor, lines, "stack", &bp_chosen_blade(editor)->stacking.curve, true);
  bp_diagram_line *line = bp_add_line(editor, lines, "stacked");
  for (const bp_layer *layer = first_layer(editor); layer <= last_layer(editor); layer++)
    BP_PUSH(editor->pool, line->points, place_on(layer, layer->stacked));
}

static void add_meridional_lines(const bp_editor *editor, bp_diagram_lines *lines) {
  for (int i = 0; i < 2; i++) {
    bp_diagram_line *line = bp_add_line(editor, lines, "wall");
    BP_EACH(point, (i ? editor->layout.shroud : editor->layout.hub).points) BP_PUSH(editor->pool, line->points, *point);
  }
  for (const bp_layer *layer = first_layer(editor); layer <= last_layer(editor); layer++) {
    bp_diagram_line *line = bp_add_line(editor, lines, layer == bp_chosen_layer(editor) ? "chosen" : "stream");
    BP_EACH(node, layer->stream.nodes) BP_PUSH(editor->pool, line->points, bp_uv(node->x, node->y));
  }
  BP_EACH(blade, editor->design.blades)
    for (int end = 0; end < 2; end++) add_given_curve(editor, lines, "edge", &blade->edges[end], false);
}

/* The stretch of m that a section covers. */
static bp_vec reach_of(const bp_design_result *result) {
  bp_box box = bp_box_empty();
  BP_EACH(item, result->flat.points) box = bp_box_add(box, item->point);
  return bp_uv(box.low.x, box.high.x);
}

/* Along the first section, up the trailing edge, back along the last and down the leading edge. */
static void add_silhouette(const bp_editor *editor, bp_diagram_lines *lines, const bp_design_result *first,
                           const bp_design_result *last) {
  bp_diagram_line *line = bp_add_line(editor, lines, "outline");
  for (int back = 0; back < 2; back++)
    for (int k = 0; k < last - first; k++) {
      const bp_design_result *result = back ? last - k : first + k;
      bp_vec reach = reach_of(result);
      for (int i = k ? CURVE_STEPS : 0; i <= CURVE_STEPS; i++) {
        double m = bp_mix(reach.x, reach.y, (double)(back ? CURVE_STEPS - i : i) / CURVE_STEPS);
        BP_PUSH(editor->pool, line->points, place_on(result->layer, bp_uv(m, 0)));
      }
    }
  BP_PUSH(editor->pool, line->points, line->points.at[0]);
}

static void add_outline(const bp_editor *editor, bp_diagram_lines *lines, const bp_design_result *result) {
  bp_diagram_line *line = bp_add_line(editor, lines, result == bp_chosen(editor)->result ? "chosen" : "section");
  BP_EACH(item, result->flat.points) BP_PUSH(editor->pool, line->points, place_on(result->layer, item->point));
  BP_PUSH(editor->pool, line->points, line->points.at[0]);
}

bp_diagram_lines bp_editor_lines_in_space(const bp_editor *editor) {
  bp_diagram_lines lines = {0};
  add_stack_lines(editor, &lines);
  BP_EACH(line, lines)
    BP_EACH(point, line->points) point->z += bp_chosen_turn(editor);
  add_meridional_lines(editor, &lines);
  BP_EACH(result, editor->results) add_outline(editor, &lines, result);
  BP_EACH(line, lines)
    BP_EACH(point, line->points) *point = in_space(*point);
  return lines;
}

bp_stream_patch bp_editor_stream(const bp_editor *editor, int section) {
  bp_box box = bp_box_empty();
  BP_EACH(result, editor->results)
    BP_EACH(item, result->flat.points) box = bp_box_add(box, item->point);
  double middle = bp_box_centre(box).y, reach = bp_min((box.high.y - box.low.y) / 2 + STREAM_MARGIN, BP_PI);
  const bp_streamline *stream = &editor->sections.at[section].result->layer->stream;
  return (bp_stream_patch){stream->nodes.at, stream->nodes.count, {middle - reach, middle + reach}};
}

double bp_editor_span(const bp_editor *editor, int section) { return editor->sections.at[section].result->layer->span; }

static void lay_lines(const bp_editor *editor, bp_diagram *diagram, bp_diagram_kind kind) {
  BP_EACH(line, diagram->lines)
    BP_EACH(point, line->points) *point = on_diagram(editor, kind, *point);
}

static bp_status move_round_axis(bp_editor *editor, const bp_handle *handle, bp_vec to) {
  bp_point_list list = bp_list_read(editor, handle->element);
  bp_list_move(&list, handle->index, bp_xyz(list.points.at[handle->index].point.x, to.y, to.x));
  bp_list_write(editor, &list);
  return BP_OK;
}

/* ELEMENT may be null. NAME tells the curve's handles from others, and LABEL is what a user calls it. */
static void add_curve_handles(const bp_editor *editor, bp_diagram *diagram, bp_diagram_kind kind,
                              bp_xml_element *element, const char *name, const char *label) {
  bp_point_list list = element ? bp_list_read(editor, element) : (bp_point_list){0};
  if (list.points.count > MOST_HANDLES) return;
  double turn = list.width == 3 ? bp_chosen_turn(editor) : 0;
  bp_diagram_line *polygon = list.controls ? bp_add_line(editor, &diagram->lines, "polygon") : NULL;
  for (int i = 0; i < list.points.count; i++) {
    bp_vec point = list.points.at[i].point, at = bp_uv(kind == BP_DIAGRAM_AXIAL ? point.z : point.x, point.y);
    if (i && bp_distance2(point, list.points.at[i - 1].point) == 0) continue;
    if (polygon) BP_PUSH(editor->pool, polygon->points, at);
    bp_add_handle(
        editor, diagram,
        (bp_handle){bp_format(editor->pool, "%s-%d", name, i + 1),
                    bp_format(editor->pool, "%s, point %d", label, i + 1), list.width == 3 ? "stacking" : NULL, at,
                    in_space(bp_xyz(point.x * editor->unit, point.y * editor->unit, turn + point.z * BP_DEGREE)),
                    .listed = true, .element = element, .index = i,
                    .move = kind == BP_DIAGRAM_AXIAL ? move_round_axis : bp_move_listed});
  }
}

static bp_xml_element *chosen_stack(const bp_editor *editor) {
  return bp_editor_part(editor, bp_chosen(editor)->element->parent, "stack");
}

static bp_status move_sweep(bp_editor *editor, const bp_handle *handle, bp_vec to) {
  const bp_layer *tip = last_layer(editor);
  bp_vec downstream = bp_curve_tangent(tip->stream.curve, bp_table_at(&tip->stream.by_length, tip->stacked.x).point.z);
  double shift = bp_dot(bp_sub(to, handle->at), downstream) * editor->unit;
  double sweep = atan(tan(bp_chosen_blade(editor)->stacking.sweep) + shift / tip->height);
  bp_editor_set(editor, bp_editor_adopt(handle->element), "sweep", bp_round_angle(sweep));
  return BP_OK;
}

static bp_status move_lean(bp_editor *editor, const bp_handle *handle, bp_vec to) {
  const bp_layer *tip = last_layer(editor);
  double shift = (to.x - handle->at.x) * BP_DEGREE * tip->lever;
  double lean = atan(tan(bp_chosen_blade(editor)->stacking.lean) + shift / tip->height);
  bp_editor_set(editor, bp_editor_adopt(handle->element), "lean", bp_round_angle(lean));
  return BP_OK;
}

static bp_status move_bow(bp_editor *editor, const bp_handle *handle, bp_vec to) {
  const bp_layer *layer = first_layer(editor) + handle->index;
  double shift = (to.x - handle->at.x) * BP_DEGREE * layer->lever, share = layer->height / last_layer(editor)->height;
  double bow = bp_chosen_blade(editor)->stacking.bow + shift / (4 * share * (1 - share));
  bp_editor_set(editor, bp_editor_adopt(handle->element), "bow", bp_editor_length(editor, bow));
  return BP_OK;
}

static bp_status move_theta(bp_editor *editor, const bp_handle *handle, bp_vec to) {
  double theta = first_layer(editor)[handle->index].given->camber.theta + (to.x - handle->at.x) * BP_DEGREE;
  bp_editor_set(editor, handle->element, "theta", bp_round_angle(theta));
  return BP_OK;
}

/* HANDLE goes on the point at which LAYER is stacked. */
static void add_stacked_handle(const bp_editor *editor, bp_diagram *diagram, bp_diagram_kind kind,
                               const bp_layer *layer, bp_handle handle) {
  bp_vec place = place_on(layer, layer->stacked);
  handle.kind = "shift";
  handle.at = on_diagram(editor, kind, place);
  handle.point = in_space(bp_xyz(place.x, place.y, place.z + bp_chosen_turn(editor)));
  handle.fixed[1] = kind == BP_DIAGRAM_AXIAL;
  handle.index = (int)(layer - first_layer(editor));
  if (!handle.element) handle.element = chosen_stack(editor);
  bp_add_handle(editor, diagram, handle);
}

static void add_edge_handles(const bp_editor *editor, bp_diagram *diagram, const bp_xml_element *blade, int index) {
  for (int end = 0; end < 2; end++) {
    const char *name = end ? "trailing-edge" : "leading-edge", *label = end ? "trailing edge" : "leading edge";
    const char *owner = editor->layout.stacks.at[index].name;
    add_curve_handles(editor, diagram, BP_DIAGRAM_MERIDIONAL, bp_tree_child(blade, name),
                      index ? bp_format(editor->pool, "%s-%s", owner, name) : name,
                      index ? bp_format(editor->pool, "%s's %s", owner, label) : label);
  }
}

/* The chosen section gets a curve of its own when that is first dragged. */
static void add_stream_handles(const bp_editor *editor, bp_diagram *diagram, const bp_editor_section *section) {
  const bp_layer *layer = section->result->layer;
  bp_xml_element *stream = bp_tree_child(section->element, "stream");
  if (layer->blended && section == bp_chosen(editor))
    stream = bp_stream_between(editor, section->element, layer, layer, 0);
  add_curve_handles(editor, diagram, BP_DIAGRAM_MERIDIONAL, stream,
                    bp_format(editor->pool, "stream-%d", section->result->section + 1),
                    bp_format(editor->pool, "stream curve of %s", layer->profile.label));
}

bp_diagram bp_meridional_diagram(const bp_editor *editor) {
  const bp_diagram_kind kind = BP_DIAGRAM_MERIDIONAL;
  const bp_xml_element *root = editor->file.root;
  bp_diagram diagram = {
      {"z", "r"},
      {editor->units, editor->units},
      .aspect = 1,
      .caption = bp_format(editor->pool, "height %.4g %s", last_layer(editor)->height / editor->unit, editor->units)};
  BP_EACH(result, editor->results)
    if (result == &BP_LAST(editor->results) || result[1].section == 0)
      add_silhouette(editor, &diagram.lines, result - result->section, result);
  add_meridional_lines(editor, &diagram.lines);
  add_stack_lines(editor, &diagram.lines);
  lay_lines(editor, &diagram, kind);
  add_curve_handles(editor, &diagram, kind, bp_tree_child(root, "hub"), "hub", "hub");
  add_curve_handles(editor, &diagram, kind, bp_tree_child(root, "shroud"), "shroud", "shroud");
  BP_EACH(section, editor->sections)
    if (section->result->blade == bp_chosen(editor)->result->blade) add_stream_handles(editor, &diagram, section);
  int blades = 0;
  add_edge_handles(editor, &diagram, root, blades++);
  BP_XML_EACH(child, root)
    if (strcmp(child->name, "splitter") == 0) add_edge_handles(editor, &diagram, child, blades++);
  add_curve_handles(editor, &diagram, kind, chosen_stack(editor), "stack", "stacking curve");
  if (!bp_has_edges(bp_chosen_blade(editor)))
    add_stacked_handle(editor, &diagram, kind, last_layer(editor), (bp_handle){"sweep", "sweep", .move = move_sweep});
  bp_frame_diagram(&diagram);
  return diagram;
}

/* Between edge curves and with no <stack>, each camber line is turned by itself. */
static void add_theta_handles(const bp_editor *editor, bp_diagram *diagram) {
  BP_EACH(section, editor->sections) {
    const bp_design_result *result = section->result;
    bp_xml_element *camber = bp_tree_child(section->element, "camber");
    if (result->blade != bp_chosen(editor)->result->blade || !camber) continue;
    add_stacked_handle(editor, diagram, BP_DIAGRAM_AXIAL, result->layer,
                       (bp_handle){bp_format(editor->pool, "theta-%d", result->section + 1),
                                   bp_format(editor->pool, "turn of %s", result->layer->profile.label),
                                   .element = camber, .move = move_theta});
  }
}

static void add_lean_handles(const bp_editor *editor, bp_diagram *diagram) {
  const bp_layer *tip = last_layer(editor), *middle = NULL;
  for (const bp_layer *layer = first_layer(editor) + 1; layer < tip; layer++)
    if (!middle || fabs(2 * layer->height - tip->height) < fabs(2 * middle->height - tip->height)) middle = layer;
  if (middle)
    add_stacked_handle(editor, diagram, BP_DIAGRAM_AXIAL, middle, (bp_handle){"bow", "bow", .move = move_bow});
  add_stacked_handle(editor, diagram, BP_DIAGRAM_AXIAL, tip, (bp_handle){"lean", "lean", .move = move_lean});
}

bp_diagram bp_axial_diagram(const bp_editor *editor) {
  const bp_design_blade *blade = bp_chosen_blade(editor);
  bp_diagram diagram = {{"θ", "r"}, .units = {"°", editor->units}};
  for (int end = 0; end < 2; end++) {
    bp_diagram_line *line = bp_add_line(editor, &diagram.lines, "edge");
    for (const bp_layer *layer = first_layer(editor); layer <= last_layer(editor); layer++)
      BP_PUSH(editor->pool, line->points, place_on(layer, bp_camber_end(&layer->camber, end)));
  }
  for (const bp_layer *layer = first_layer(editor); layer <= last_layer(editor); layer++) {
    bp_diagram_line *line = bp_add_line(editor, &diagram.lines, layer == bp_chosen_layer(editor) ? "chosen" : "stream");
    for (int i = 0; i <= BP_CAMBER_STEPS; i += 3)
      BP_PUSH(editor->pool, line->points, place_on(layer, layer->camber.entries[i].point));
  }
  add_stack_lines(editor, &diagram.lines);
  lay_lines(editor, &diagram, BP_DIAGRAM_AXIAL);
  add_curve_handles(editor, &diagram, BP_DIAGRAM_AXIAL, chosen_stack(editor), "stack", "stacking curve");
  if (bp_has_edges(blade) && !blade->stacking.given)
    add_theta_handles(editor, &diagram);
  else
    add_lean_handles(editor, &diagram);
  bp_frame_diagram(&diagram);
  return diagram;
}
