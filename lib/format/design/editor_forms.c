/* The chosen section's camber, thickness and stream curve as elements of another form. */
#include "format/design/editor_parts.h"

#include "blade/design/restate.h"

#include <string.h>

enum { MOST_EDITED_POINTS = 24 };

static const char *word_in(bp_pool *pool, const char *list, int position) {
  for (; position > 0; position--) list += strcspn(list, " ") + 1;
  return bp_format(pool, "%.*s", (int)strcspn(list, " "), list);
}

/* A detached element with those of the section's own attributes that are not in the list DROPPED. */
static bp_xml_element *fresh_part(const bp_editor *editor, const char *name, const char *dropped) {
  bp_xml_element *section = bp_chosen(editor)->element, *own = bp_editor_part(editor, section, name);
  bp_xml_element *part = bp_tree_detached(editor->pool, section, name, own->line);
  for (int i = 0; i < own->attribute_count; i++)
    if (bp_list_position(dropped, own->attributes[i].name) < 0)
      bp_tree_set(editor->pool, part, own->attributes[i].name, own->attributes[i].value);
  return part;
}

/* Each coordinate is divided by its UNIT, and rounded to DIGITS of the largest. */
static void write_curve(const bp_editor *editor, bp_xml_element *element, const bp_design_curve *curve, bp_vec unit,
                        int digits) {
  bp_point_list list = {element, curve->controls, .width = 2};
  bp_vec size = {0, 0, 0};
  BP_EACH(point, curve->points)
    size = bp_uv(bp_max(size.x, fabs(point->x) / unit.x), bp_max(size.y, fabs(point->y) / unit.y));
  BP_EACH(point, curve->points)
    BP_PUSH(editor->pool, list.points,
            {.point = bp_uv(bp_round_like(point->x / unit.x, size.x, digits),
                            bp_round_like(point->y / unit.y, size.y, digits))});
  bp_list_write(editor, &list);
}

static void write_camber_shape(const bp_editor *editor, bp_xml_element *element, const bp_camber *camber) {
  if (camber->kind >= BP_CAMBER_METAL_ANGLE)
    bp_tree_set(editor->pool, element, "form", word_in(editor->pool, BP_CAMBER_FORMS, (int)camber->kind));
  if (camber->kind == BP_CAMBER_METAL_ANGLE) bp_tree_set(editor->pool, element, "along", "conformal");
  if (camber->kind >= BP_CAMBER_SHAPE) {
    write_curve(editor, element, &camber->curve, bp_uv(1, camber->kind == BP_CAMBER_SHAPE ? 1 : BP_DEGREE), 5);
    return;
  }
  bp_editor_set(editor, element, "inlet", bp_round_angle(camber->inlet));
  bp_editor_set(editor, element, "exit", bp_round_angle(camber->exit));
  if (camber->kind == BP_CAMBER_ANGLES) bp_editor_set(editor, element, "stagger", bp_round_angle(camber->stagger));
}

bp_camber_form bp_camber_restated(const bp_editor *editor, bp_camber_kind kind) {
  const bp_design_blade *blade = bp_chosen_blade(editor);
  const bp_layer *layer = bp_chosen_layer(editor);
  bp_camber_form form = {bp_restate_camber(editor->pool, layer, kind),
                         fresh_part(editor, "camber", "form inlet exit stagger points controls along theta")};
  write_camber_shape(editor, form.element, &form.camber);
  if (!bp_has_edges(blade) && layer->given->camber.kind == BP_CAMBER_NONE)
    bp_editor_set(editor, form.element, "chord", bp_editor_length(editor, form.camber.chord));
  if (bp_has_edges(blade) && !blade->stacking.given && bp_round_angle(form.camber.theta) != 0)
    bp_editor_set(editor, form.element, "theta", bp_round_angle(form.camber.theta));
  return form;
}

bp_camber_form bp_camber_as(const bp_editor *editor, bp_camber_kind kind) {
  const bp_camber *own = &bp_chosen_layer(editor)->given->camber;
  if (own->kind != kind || own->curve.points.count > MOST_EDITED_POINTS) return bp_camber_restated(editor, kind);
  return (bp_camber_form){*own, bp_tree_child(bp_chosen(editor)->element, "camber")};
}

bp_camber_kind bp_usual_camber(const bp_editor *editor) {
  const bp_design_blade *blade = bp_chosen_blade(editor);
  for (int distance = 0; distance < blade->sections.count; distance++)
    for (int side = -1; side < 2; side += 2) {
      int i = bp_chosen(editor)->result->section + side * distance;
      if (i >= 0 && i < blade->sections.count && blade->sections.at[i].camber.kind != BP_CAMBER_NONE)
        return blade->sections.at[i].camber.kind;
    }
  return BP_CAMBER_ANGLES;
}

bp_thickness_kind bp_usual_thickness(const bp_editor *editor) {
  return bp_chosen_layer(editor)->profile.laws[0]->given->kind;
}

/* Only what differs from the reader's defaults. */
static void write_ends(const bp_editor *editor, bp_xml_element *element, const bp_thickness *thickness) {
  static const char *const ENDS[][2] = {{"leading-edge", "leading-ratio"}, {"trailing-edge", "trailing-ratio"}};
  for (int end = 0; end < 2; end++) {
    bool has_values = thickness->kind == BP_THICKNESS_VALUES, is_round = thickness->closures[end] == BP_CLOSE_ROUND;
    const bp_vec *edge = has_values ? NULL : end ? &BP_LAST(thickness->curve.points) : thickness->curve.points.at;
    if (edge && edge->y < 1e-9) continue;
    double ratio = bp_round_like(thickness->ratios[end], 1, 4);
    bool has_ratio = is_round && ratio != 2;
    if (has_ratio) bp_editor_set(editor, element, ENDS[end][1], ratio);
    bp_closure usual = !end || has_ratio || (has_values && thickness->values[2].x < 1) ? BP_CLOSE_ROUND : BP_CLOSE_CUT;
    if (thickness->closures[end] != usual)
      bp_tree_set(editor->pool, element, ENDS[end][0],
                  word_in(editor->pool, "round cut rim", (int)thickness->closures[end]));
  }
}

bp_thickness_form bp_thickness_as(const bp_editor *editor, bp_thickness_kind kind) {
  static const char *const VALUES[][2] = {{"leading", "leading-at"}, {"max", "max-at"}, {"trailing", "trailing-at"}};
  const bp_layer *layer = bp_chosen_layer(editor);
  const bp_thickness *own = &layer->given->thickness;
  if (own->kind == kind && own->curve.points.count <= MOST_EDITED_POINTS)
    return (bp_thickness_form){*own, bp_tree_child(bp_chosen(editor)->element, "thickness")};
  bp_thickness_form form = {
      bp_restate_thickness(editor->pool, layer, kind),
      fresh_part(editor, "thickness",
                 "leading leading-at max max-at trailing trailing-at points controls leading-edge "
                 "trailing-edge leading-ratio trailing-ratio")};
  double unit = form.thickness.absolute ? editor->unit : 1;
  if (form.thickness.absolute) bp_tree_set(editor->pool, form.element, "in", "length");
  if (kind == BP_THICKNESS_CURVE) write_curve(editor, form.element, &form.thickness.curve, bp_uv(1, unit), 4);
  for (int k = 0; k < 3 && kind == BP_THICKNESS_VALUES; k++) {
    bp_vec *value = &form.thickness.values[k];
    value->x = bp_round_like(value->x, 1, 5);
    bp_editor_set(editor, form.element, VALUES[k][0],
                  bp_round_like(value->y / unit, form.thickness.values[1].y / unit, 4));
    bp_editor_set(editor, form.element, VALUES[k][1], value->x);
  }
  write_ends(editor, form.element, &form.thickness);
  return form;
}

bp_xml_element *bp_stream_between(const bp_editor *editor, bp_xml_element *section, const bp_layer *from,
                                  const bp_layer *to, double share) {
  bp_xml_element *stream = bp_tree_detached(editor->pool, section, "stream", section->line);
  bp_design_curve curve = bp_restate_stream(editor->pool, from, to, share);
  write_curve(editor, stream, &curve, bp_uv(editor->unit, editor->unit), 5);
  return stream;
}
