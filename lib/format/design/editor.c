/* Opening a design for editing, and the edits themselves. */
#include "format/design/editor_parts.h"

#include "base/number.h"
#include "base/text.h"

#include <string.h>

static const double SAME_SPAN = 1e-3;

const char *const bp_diagram_names[] = {"meridional", "axial", "section", "angle", "thickness", NULL};
const char *const bp_edit_names[] = {"move", "add-point", "remove-point", "set", "add-section", "remove-section", NULL};

static bool is_called(const bp_xml_element *element, const char *name) { return strcmp(element->name, name) == 0; }

bp_status bp_design_text(bp_context *context, bp_pool *pool, const char *name, const bp_buffer *content,
                         bp_buffer *text, bool *converted) {
  bp_design_file file = {.pool = pool, .name = name};
  BP_TRY(bp_design_file_parse(context, &file, content, &(bp_design_hints){0}));
  *converted = !bp_is_design_xml(&file, content);
  *text = *converted ? (bp_buffer){.pool = pool} : *content;
  if (*converted) bp_design_file_write(&file, text);
  return BP_OK;
}

static void gather_files(bp_pool *pool, const bp_xml_element *element, bp_file_names *names) {
  if (bp_xml_value(element, "iges")) BP_PUSH(pool, *names, bp_xml_value(element, "iges"));
  BP_XML_EACH(child, element) gather_files(pool, child, names);
}

bp_status bp_design_named_files(bp_context *context, bp_pool *pool, const char *name, const bp_buffer *text,
                                bp_file_names *names) {
  const bp_xml_element *root = NULL;
  BP_TRY(bp_xml_parse(context, pool, name, text, &root));
  gather_files(pool, root, names);
  return BP_OK;
}

static void list_sections(bp_editor *editor, const bp_xml_element *blade, int index) {
  const bp_design_result *result = editor->results.at;
  while (result->blade != index) result++;
  for (bp_xml_element *child = blade->first; child; child = child->next)
    if (is_called(child, "section")) BP_PUSH(editor->pool, editor->sections, {child, result++});
}

bp_status bp_editor_refresh(bp_editor *editor) {
  BP_TRY(bp_design_file_read(editor->context, &editor->file, &editor->design));
  BP_TRY(bp_design_layout(editor->context, editor->pool, &editor->design, &editor->layout, &editor->results));
  const bp_xml_element *root = editor->file.root;
  editor->units = bp_xml_value(root, "units") ? bp_xml_value(root, "units") : "mm";
  editor->unit = bp_unit_length(editor->units);
  editor->sections.count = 0;
  int blades = 0;
  list_sections(editor, root, blades++);
  BP_XML_EACH(child, root)
    if (is_called(child, "splitter")) list_sections(editor, child, blades++);
  return BP_OK;
}

bp_status bp_editor_open(bp_context *context, bp_pool *pool, const char *name, const bp_buffer *text,
                         bp_editor *editor) {
  *editor = (bp_editor){context, pool, .file = {.pool = pool, .name = name}};
  bp_buffer own = {.pool = pool};
  bp_buffer_add(&own, text->bytes, text->size);
  BP_TRY(bp_design_file_parse(context, &editor->file, &own, &(bp_design_hints){0}));
  BP_TRY(bp_editor_refresh(editor));
  return bp_design_source_scan(context, &editor->file, &own, &editor->source);
}

void bp_editor_choose(bp_editor *editor, int section) {
  editor->chosen = (int)bp_clamp(section, 0, editor->sections.count - 1);
}

bp_diagram_line *bp_add_line(const bp_editor *editor, bp_diagram_lines *lines, const char *kind) {
  BP_PUSH(editor->pool, *lines, {.kind = kind});
  return &BP_LAST(*lines);
}

bp_handle *bp_add_handle(const bp_editor *editor, bp_diagram *diagram, bp_handle handle) {
  if (!handle.kind) handle.kind = bp_tree_is_attached(handle.element) ? "stated" : "proposed";
  BP_PUSH(editor->pool, diagram->handles, handle);
  return &BP_LAST(diagram->handles);
}

void bp_frame_diagram(bp_diagram *diagram) {
  diagram->frame = bp_box_empty();
  BP_EACH(handle, diagram->handles) diagram->frame = bp_box_add(diagram->frame, handle->at);
  BP_EACH(line, diagram->lines)
    BP_EACH(point, line->points) diagram->frame = bp_box_add(diagram->frame, *point);
}

bp_diagram bp_editor_diagram(const bp_editor *editor, bp_diagram_kind kind) {
  static bp_diagram (*const MAKERS[])(const bp_editor *) = {bp_meridional_diagram, bp_axial_diagram, bp_section_diagram,
                                                            bp_angle_diagram, bp_thickness_diagram};
  return MAKERS[kind](editor);
}

/* Where the point in space TO is on the diagram of HANDLE. */
static bp_vec onto_diagram(const bp_editor *editor, bp_diagram_kind diagram, const bp_handle *handle, bp_vec to) {
  bp_vec outward = bp_unit(bp_uv(handle->point.x, handle->point.y));
  if (bp_norm(outward) == 0) outward.x = 1;
  if (diagram == BP_DIAGRAM_MERIDIONAL)
    return bp_uv(bp_editor_length(editor, to.z), bp_editor_length(editor, bp_max(bp_dot(to, outward), 0)));
  double turn = atan2(bp_cross(outward, to).z, bp_dot(outward, to));
  return bp_uv(bp_round_angle(handle->at.x * BP_DEGREE + turn), bp_editor_length(editor, hypot(to.x, to.y)));
}

static bp_status edit_handle(bp_editor *editor, const bp_edit *edit) {
  bp_diagram diagram = bp_editor_diagram(editor, edit->diagram);
  const bp_handle *handle = NULL;
  BP_EACH(other, diagram.handles)
    if (strcmp(other->name, edit->name) == 0) handle = other;
  if (!handle || (edit->in_space && edit->diagram > BP_DIAGRAM_AXIAL))
    return BP_FAIL(editor->context, BP_BAD_ARGUMENT, "there is no point '%.40s' in the %s view", edit->name,
                   bp_diagram_names[edit->diagram]);
  if (edit->kind != BP_EDIT_MOVE && !handle->listed)
    return BP_FAIL(editor->context, BP_IMPOSSIBLE, "the %s is not one of a list of points", handle->label);
  if (edit->kind == BP_EDIT_ADD_POINT) return bp_list_add_point(editor, handle);
  if (edit->kind == BP_EDIT_REMOVE_POINT) return bp_list_remove_point(editor, handle);
  bp_vec to = edit->in_space ? onto_diagram(editor, edit->diagram, handle, edit->to) : edit->to;
  return handle->move(editor, handle,
                      bp_uv(handle->fixed[0] ? handle->at.x : to.x, handle->fixed[1] ? handle->at.y : to.y));
}

static bp_status edit_field(bp_editor *editor, const bp_edit *edit) {
  const char *value = bp_clean_text(editor->pool, edit->value, (int)strlen(edit->value));
  bp_design_fields fields = bp_editor_fields(editor);
  BP_EACH(field, fields) {
    if (strcmp(field->name, edit->name) != 0 || !field->set) continue;
    if (field->choices && (!value || bp_list_position(field->choices, value) < 0))
      return BP_FAIL(editor->context, BP_BAD_ARGUMENT, "%s is one of: %s", field->name, field->choices);
    return field->set(editor, field, value);
  }
  return BP_FAIL(editor->context, BP_BAD_ARGUMENT, "this section has no value '%.40s' that can be set", edit->name);
}

/* Sections that state no span count as evenly spaced, and must not shift when their number changes. */
static void state_spans(const bp_editor *editor) {
  BP_EACH(section, editor->sections) {
    const bp_layer *layer = section->result->layer;
    bool inner = layer->span > 0 && layer->span < 1;
    if (section->element->parent == bp_chosen(editor)->element->parent && !layer->given->has_span && inner)
      bp_editor_set(editor, section->element, "span", bp_round_like(layer->span, 1, 7));
  }
}

/* Whether a section at the span alone might not lie between the stream curves of its neighbours. */
static bool leaves_walls(const bp_editor *editor, const bp_layer *layer) {
  if (!bp_is_drawn(&layer->given->stream)) return false;
  return (layer->span > 0 && layer->span < 1) ||
         bp_is_drawn(layer->span > 0 ? &editor->design.shroud : &editor->design.hub);
}

static bp_status add_section(bp_editor *editor, const char *text) {
  double span = 0;
  const char *end = text + strlen(text);
  if (bp_parse_double(text, end, &span) != end || span < 0 || span > 1)
    return BP_FAIL(editor->context, BP_BAD_INPUT,
                   "the span is '%.40s'; it must be from 0 at the hub to 1 at the shroud", text);
  const bp_editor_section *first = bp_chosen(editor) - bp_chosen(editor)->result->section, *next = first;
  const bp_editor_section *beyond = first + bp_chosen_blade(editor)->sections.count;
  for (const bp_editor_section *other = first; other < beyond; other++) {
    const bp_layer *layer = other->result->layer;
    if (fabs(layer->span - span) < SAME_SPAN)
      return BP_FAIL(editor->context, BP_IMPOSSIBLE, "%s is at that span already", layer->profile.label);
    if (layer->span < span) next = other + 1;
  }
  state_spans(editor);
  bp_xml_element *blade = first->element->parent, *after = next > first ? next[-1].element : NULL;
  for (bp_xml_element *child = blade->first; next == first && child != first->element; child = child->next)
    after = child;
  bp_xml_element *section = bp_tree_detached(editor->pool, blade, "section", blade->line);
  bp_tree_set_number(editor->pool, section, "span", span);
  bp_tree_attach(section, after);
  editor->chosen = (int)(next - editor->sections.at);
  if (next == first || next == beyond) return BP_OK;
  const bp_layer *below = next[-1].result->layer, *above = next->result->layer;
  if (leaves_walls(editor, below) || leaves_walls(editor, above))
    bp_editor_adopt(
        bp_stream_between(editor, section, below, above, (span - below->span) / (above->span - below->span)));
  return BP_OK;
}

bp_status bp_editor_edit(bp_editor *editor, const bp_edit *edit, bp_buffer *text) {
  if (edit->kind == BP_EDIT_SET) {
    BP_TRY(edit_field(editor, edit));
  } else if (edit->kind == BP_EDIT_ADD_SECTION) {
    BP_TRY(add_section(editor, edit->value));
  } else if (edit->kind == BP_EDIT_REMOVE_SECTION) {
    state_spans(editor);
    bp_tree_remove(bp_chosen(editor)->element);
  } else {
    BP_TRY(edit_handle(editor, edit));
  }
  bp_design_source_write(editor->source, text);
  return BP_OK;
}
