/* The diagrams of the chosen section: its cascade, its metal angle and its thickness. */
#include "format/design/editor_parts.h"

#include "blade/design/restate.h"

#include <string.h>

enum { GRAPH_STEPS = 120, NEIGHBOURS = 3 };
static const double SAME_SPAN = 0.02;
static const double WIDEST_FRAMED_PITCH = 2; /* in chords */
static const char *const MEASURES[] = {"camber length", "meridional length m", "conformal length m′"};

/* Between the plane (m', theta) and the diagram, which has degrees. */
static bp_vec on_diagram(bp_vec point) { return bp_uv(point.x, point.y / BP_DEGREE); }
static bp_vec in_plane(bp_vec at) { return bp_uv(at.x, at.y * BP_DEGREE); }
static double heading(bp_vec direction) { return atan2(direction.y, direction.x); }

static bp_vec chosen_end(const bp_editor *editor) {
  const bp_layer *layer = bp_chosen_layer(editor);
  return bp_to_plane(layer, bp_camber_end(&layer->camber, 1));
}

/* Gives the camber ELEMENT the chord, or the solidity, that takes its trailing edge to END. */
static bp_status reach_end(bp_editor *editor, bp_xml_element *element, bp_vec end) {
  const bp_layer *layer = bp_chosen_layer(editor);
  if (!(end.x > 0))
    return BP_FAIL(editor->context, BP_IMPOSSIBLE, "the trailing edge must lie downstream of the leading edge");
  if (bp_has_edges(bp_chosen_blade(editor))) return BP_OK;
  double chord = bp_chord_to(layer, end), solidity = layer->given->camber.solidity * chord / layer->camber.chord;
  if (solidity > 0)
    bp_editor_set(editor, element, "solidity", bp_round_like(solidity, solidity, 4));
  else
    bp_editor_set(editor, element, "chord", bp_editor_length(editor, chord));
  return BP_OK;
}

static bp_status move_cubic(bp_editor *editor, const bp_handle *handle, bp_vec to) {
  static const char *const ANGLES[] = {"", "inlet", "exit", "stagger"};
  bp_xml_element *element = bp_editor_adopt(handle->element);
  bp_vec point = in_plane(to), direction = handle->index == 2 ? bp_sub(chosen_end(editor), point) : point;
  bp_editor_set(editor, element, ANGLES[handle->index], bp_round_angle(heading(direction)));
  return handle->index == 3 ? reach_end(editor, element, point) : BP_OK;
}

/* The middle point bends the arc between its ends, and the end swings it. */
static bp_status move_arc(bp_editor *editor, const bp_handle *handle, bp_vec to) {
  bp_camber arc = bp_camber_as(editor, BP_CAMBER_ARC).camber;
  bp_xml_element *element = bp_editor_adopt(handle->element);
  bp_vec point = in_plane(to), end = handle->index == 2 ? point : chosen_end(editor);
  double half_turn = handle->index == 2 ? (arc.inlet - arc.exit) / 2 : heading(point) - heading(bp_sub(end, point));
  bp_editor_set(editor, element, "inlet", bp_round_angle(heading(end) + half_turn));
  bp_editor_set(editor, element, "exit", bp_round_angle(heading(end) - half_turn));
  bp_tree_set(editor->pool, element, "stagger", NULL);
  return handle->index == 2 ? reach_end(editor, element, end) : BP_OK;
}

/* What takes the points of a camber line, which may be at any scale, to the plane. */
static double line_scale(const bp_editor *editor, const bp_point_list *list) {
  return chosen_end(editor).x / (BP_LAST(list->points).point.x - list->points.at[0].point.x);
}

static bp_status move_line(bp_editor *editor, const bp_handle *handle, bp_vec to) {
  bp_point_list list = bp_list_read(editor, bp_editor_adopt(handle->element));
  bp_vec first = list.points.at[0].point, point = bp_along(first, 1 / line_scale(editor, &list), in_plane(to));
  double size = bp_distance(first, BP_LAST(list.points).point);
  bool is_end = bp_distance2(list.points.at[handle->index].point, BP_LAST(list.points).point) == 0;
  bp_list_move(&list, handle->index, bp_uv(bp_round_like(point.x, size, 5), bp_round_like(point.y, size, 5)));
  bp_list_write(editor, &list);
  return is_end ? reach_end(editor, list.element, in_plane(to)) : BP_OK;
}

static bp_status move_wrap(bp_editor *editor, const bp_handle *handle, bp_vec to) {
  bp_design_measure along = bp_camber_as(editor, BP_CAMBER_WRAP).camber.along;
  bp_point_list list = bp_list_read(editor, handle->element);
  double position = list.points.at[handle->index].point.x;
  if (to.x != handle->at.x)
    position = bp_round_like(
        bp_plane_line_reaches(bp_plane_line_of(editor->pool, bp_chosen_layer(editor), along), to.x), 1, 5);
  return bp_move_listed(editor, handle, bp_uv(position, bp_round_like(list.points.at[0].point.y + to.y, 1, 4)));
}

static void add_polygon(const bp_editor *editor, bp_diagram *diagram, bp_vec start) {
  bp_diagram_line *polygon = bp_add_line(editor, &diagram->lines, "polygon");
  BP_PUSH(editor->pool, polygon->points, start);
  BP_EACH(handle, diagram->handles) BP_PUSH(editor->pool, polygon->points, handle->at);
}

/* Null for the second point of a corner. */
static bp_handle *add_listed(const bp_editor *editor, bp_diagram *diagram, const bp_point_list *list, int index) {
  bp_vec point = list->points.at[index].point;
  if (index && bp_distance2(point, list->points.at[index - 1].point) == 0) return NULL;
  return bp_add_handle(
      editor, diagram,
      (bp_handle){bp_format(editor->pool, "point-%d", index + 1),
                  bp_format(editor->pool, "%s %d", list->controls ? "control point" : "point", index + 1), .at = point,
                  .fixed = {point.x == 0 || point.x == 1}, .listed = true, .element = list->element, .index = index,
                  .move = bp_move_listed});
}

static void add_camber_points(const bp_editor *editor, bp_diagram *diagram, const bp_camber_form *form) {
  bp_point_list list = bp_list_read(editor, form->element);
  const bp_plane_line *line = bp_plane_line_of(editor->pool, bp_chosen_layer(editor), form->camber.along);
  bool is_wrap = form->camber.kind == BP_CAMBER_WRAP;
  for (int i = 1; i < list.points.count; i++) {
    bp_handle *handle = add_listed(editor, diagram, &list, i);
    if (!handle) continue;
    bp_vec gone = bp_sub(handle->at, list.points.at[0].point);
    handle->at = is_wrap ? bp_uv(bp_plane_line_at(line, gone.x).point.x, gone.y)
                         : on_diagram(bp_scale(gone, line_scale(editor, &list)));
    handle->fixed[0] = i == list.points.count - 1 && (is_wrap || bp_has_edges(bp_chosen_blade(editor)));
    handle->move = is_wrap ? move_wrap : move_line;
  }
  if (list.controls) add_polygon(editor, diagram, bp_uv(0, 0));
}

static void add_camber_handles(const bp_editor *editor, bp_diagram *diagram) {
  bp_camber_kind kind = bp_usual_camber(editor);
  bp_camber_form form = bp_camber_as(editor, kind == BP_CAMBER_METAL_ANGLE ? BP_CAMBER_SHAPE : kind);
  bp_vec end = chosen_end(editor);
  bp_handle last = {"end",
                    "trailing edge",
                    .at = on_diagram(end),
                    .fixed = {bp_has_edges(bp_chosen_blade(editor))},
                    .element = form.element,
                    .index = 3,
                    .move = move_cubic};
  if (kind == BP_CAMBER_ANGLES) {
    const bp_curve *cubic = bp_camber_cubic(editor->pool, &form.camber);
    for (int i = 1; i < 3; i++)
      bp_add_handle(editor, diagram,
                    (bp_handle){i == 1 ? "inlet" : "exit", i == 1 ? "inlet tangent" : "exit tangent",
                                .at = on_diagram(bp_scale(bp_control_point(cubic->points[i]), bp_norm(end))),
                                .element = form.element, .index = i, .move = move_cubic});
    bp_add_handle(editor, diagram, last);
    add_polygon(editor, diagram, bp_uv(0, 0));
  } else if (kind == BP_CAMBER_ARC) {
    double rise = tan((form.camber.inlet - form.camber.exit) / 4);
    bp_add_handle(editor, diagram,
                  (bp_handle){"middle", "middle of the arc",
                              .at = on_diagram(bp_scale(bp_along(end, rise, bp_uv(-end.y, end.x)), 0.5)),
                              .element = form.element, .index = 1, .move = move_arc});
    last.index = 2;
    last.move = move_arc;
    bp_add_handle(editor, diagram, last);
  } else {
    add_camber_points(editor, diagram, &form);
  }
}

/* The section of BLADE on the chosen stream surface, or null if it has none there. */
static const bp_design_result *beside_chosen(const bp_editor *editor, int blade) {
  const bp_design_result *nearest = NULL;
  double least = SAME_SPAN;
  BP_EACH(other, editor->results) {
    double apart = fabs(other->layer->span - bp_chosen_layer(editor)->span);
    if (other->blade != blade || (apart >= least && other->layer != bp_chosen_layer(editor))) continue;
    nearest = other;
    least = apart;
  }
  return nearest;
}

static double pitch_angle(const bp_editor *editor) { return 2 * BP_PI / bp_max(editor->design.count, 1); }

bp_throat bp_chosen_throat(const bp_editor *editor) {
  const bp_design_result *own = bp_chosen(editor)->result, *next = beside_chosen(editor, 0);
  if (!next || editor->design.count < 2) return (bp_throat){.width = INFINITY};
  bp_section other = bp_outline_on(editor->pool, own->layer, next);
  return bp_find_throat(editor->pool, &own->layer->stream, &own->flat, &other, pitch_angle(editor));
}

/* AT is (m, theta), as in an outline. */
static bp_vec in_cascade(const bp_editor *editor, bp_vec at) {
  return on_diagram(bp_to_plane(bp_chosen_layer(editor), bp_uv(at.x, at.y - bp_chosen_turn(editor))));
}

static void add_outline(const bp_editor *editor, bp_diagram *diagram, const char *kind, const bp_section *outline,
                        double turn) {
  bp_diagram_line *line = bp_add_line(editor, &diagram->lines, kind);
  BP_EACH(item, outline->points)
    BP_PUSH(editor->pool, line->points, in_cascade(editor, bp_add(item->point, bp_uv(0, turn))));
  BP_PUSH(editor->pool, line->points, line->points.at[0]);
}

static void add_neighbours(const bp_editor *editor, bp_diagram *diagram) {
  const bp_design_result *own = bp_chosen(editor)->result;
  int reach = editor->design.count ? NEIGHBOURS : 0;
  for (int blade = 0; blade < editor->design.blades.count; blade++) {
    const bp_design_result *other = beside_chosen(editor, blade);
    if (!other) continue;
    bp_section outline = bp_outline_on(editor->pool, own->layer, other);
    for (int k = -reach; k <= reach; k++)
      if (k || other != own) add_outline(editor, diagram, "neighbour", &outline, k * pitch_angle(editor));
  }
}

static void add_throat(const bp_editor *editor, bp_diagram *diagram) {
  bp_throat throat = bp_chosen_throat(editor);
  if (!isfinite(throat.width)) return;
  bp_diagram_line *line = bp_add_line(editor, &diagram->lines, "throat");
  for (int end = 0; end < 2; end++) BP_PUSH(editor->pool, line->points, in_cascade(editor, throat.ends[end]));
  diagram->caption = throat.width > 0
                         ? bp_format(editor->pool, "throat %.4g %s", throat.width / editor->unit, editor->units)
                         : "no throat: the blades run into each other";
}

bp_diagram bp_section_diagram(const bp_editor *editor) {
  bp_diagram diagram = {{"m′ from the leading edge", "θ"}, {"", "°"}, .aspect = 1 / BP_DEGREE};
  add_outline(editor, &diagram, "outline", &bp_chosen(editor)->result->flat, 0);
  const bp_plane_line *camber = bp_plane_line_of(editor->pool, bp_chosen_layer(editor), BP_ALONG_CONFORMAL);
  bp_diagram_line *line = bp_add_line(editor, &diagram.lines, "camber");
  for (int i = 0; i <= BP_CAMBER_STEPS; i++) BP_PUSH(editor->pool, line->points, on_diagram(camber->steps[i].point));
  add_camber_handles(editor, &diagram);
  add_throat(editor, &diagram);
  bp_frame_diagram(&diagram);
  /* So that the passage shows, unless the next blade is so far off that this one would be lost. */
  double pitch = editor->design.count > 1 ? pitch_angle(editor) : 0;
  bp_vec end = chosen_end(editor);
  if (pitch < WIDEST_FRAMED_PITCH * bp_norm(end))
    diagram.frame = bp_box_add(diagram.frame, on_diagram(bp_add(bp_scale(end, 0.6), bp_uv(0, pitch))));
  add_neighbours(editor, &diagram);
  return diagram;
}

static void add_function_points(const bp_editor *editor, bp_diagram *diagram, bp_xml_element *element) {
  bp_point_list list = bp_list_read(editor, element);
  for (int i = 0; i < list.points.count; i++) add_listed(editor, diagram, &list, i);
  if (list.controls) add_polygon(editor, diagram, list.points.at[0].point);
}

static bp_status move_arc_angle(bp_editor *editor, const bp_handle *handle, bp_vec to) {
  bp_xml_element *element = bp_editor_adopt(handle->element);
  bp_editor_set(editor, element, handle->name, to.y);
  bp_tree_set(editor->pool, element, "stagger", NULL);
  return BP_OK;
}

/* Each of the other sections of the chosen blade. */
#define EACH_OTHER(other, editor)                                                                                      \
  BP_EACH(other, (editor)->results)                                                                                    \
    if ((other)->blade == bp_chosen(editor)->result->blade && (other) != bp_chosen(editor)->result)

static void add_angle_graph(const bp_editor *editor, bp_diagram *diagram, const char *kind, const bp_layer *layer,
                            bp_design_measure along) {
  const bp_plane_line *camber = bp_plane_line_of(editor->pool, layer, along);
  bp_diagram_line *line = bp_add_line(editor, &diagram->lines, kind);
  for (int i = 0; i <= BP_CAMBER_STEPS; i++)
    BP_PUSH(editor->pool, line->points, bp_uv(camber->steps[i].position, camber->steps[i].angle / BP_DEGREE));
}

bp_diagram bp_angle_diagram(const bp_editor *editor) {
  bool is_arc = bp_usual_camber(editor) == BP_CAMBER_ARC;
  bp_camber_form form = bp_camber_as(editor, is_arc ? BP_CAMBER_ARC : BP_CAMBER_METAL_ANGLE);
  bp_design_measure along = is_arc ? BP_ALONG_CAMBER : form.camber.along;
  bp_diagram diagram = {{bp_format(editor->pool, "fraction of %s", MEASURES[along]), "metal angle β"},
                        .units = {"", "°"}};
  const double *angles = bp_chosen(editor)->result->angles;
  diagram.caption = bp_format(editor->pool, "turning %.4g°", fabs(bp_round_angle(angles[0] - angles[1])));
  EACH_OTHER(other, editor) add_angle_graph(editor, &diagram, "other", other->layer, along);
  add_angle_graph(editor, &diagram, "graph", bp_chosen_layer(editor), along);
  for (int end = 0; end < 2 && is_arc; end++)
    bp_add_handle(
        editor, &diagram,
        (bp_handle){end ? "exit" : "inlet", end ? "exit angle" : "inlet angle",
                    .at = bp_uv(end, bp_round_like((end ? form.camber.exit : form.camber.inlet) / BP_DEGREE, 1, 7)),
                    .fixed = {true}, .element = form.element, .move = move_arc_angle});
  if (!is_arc) add_function_points(editor, &diagram, form.element);
  bp_frame_diagram(&diagram);
  return diagram;
}

static bp_status move_thickness(bp_editor *editor, const bp_handle *handle, bp_vec to) {
  bp_xml_element *element = bp_editor_adopt(handle->element);
  if (to.y != handle->at.y) bp_editor_set(editor, element, handle->name, to.y);
  if (to.x != handle->at.x)
    bp_editor_set(editor, element, bp_format(editor->pool, "%s-at", handle->name), bp_clamp(to.x, 0, 1));
  return BP_OK;
}

static void add_thickness_graph(const bp_editor *editor, bp_diagram *diagram, const char *kind, const bp_layer *layer) {
  double unit = bp_thickness_frame(layer).absolute ? editor->unit : 1;
  bp_diagram_line *line = bp_add_line(editor, &diagram->lines, kind);
  for (int i = 0; i <= GRAPH_STEPS; i++) {
    double position = (1 - cos(BP_PI * i / GRAPH_STEPS)) / 2;
    BP_PUSH(editor->pool, line->points, bp_uv(position, bp_layer_thickness(layer, position) / unit));
  }
}

bp_diagram bp_thickness_diagram(const bp_editor *editor) {
  static const char *const VALUES[][2] = {
      {"leading", "leading thickness"}, {"max", "greatest thickness"}, {"trailing", "trailing thickness"}};
  bp_thickness_form form = bp_thickness_as(editor, bp_usual_thickness(editor));
  const bp_thickness *given = &form.thickness;
  bp_diagram diagram = {{bp_format(editor->pool, "fraction of %s", MEASURES[given->along]),
                         given->absolute ? "thickness" : "thickness / chord"},
                        {"", given->absolute ? editor->units : ""},
                        .caption = bp_format(editor->pool, "greatest %.4g %s",
                                             bp_chosen(editor)->result->thickness / editor->unit, editor->units)};
  EACH_OTHER(other, editor) {
    bp_thickness frame = bp_thickness_frame(other->layer);
    if (frame.absolute == given->absolute && frame.along == given->along)
      add_thickness_graph(editor, &diagram, "other", other->layer);
  }
  add_thickness_graph(editor, &diagram, "graph", bp_chosen_layer(editor));
  for (int k = 0; k < 3 && given->kind == BP_THICKNESS_VALUES; k++) {
    double value = given->values[k].y / (given->absolute ? editor->unit : 1);
    bp_add_handle(editor, &diagram,
                  (bp_handle){VALUES[k][0], VALUES[k][1],
                              .at = bp_uv(given->values[k].x, bp_round_like(value, value, 7)), .element = form.element,
                              .move = move_thickness});
  }
  if (given->kind == BP_THICKNESS_CURVE) add_function_points(editor, &diagram, form.element);
  bp_frame_diagram(&diagram);
  diagram.frame = bp_box_add(diagram.frame, bp_uv(0, 0));
  return diagram;
}
