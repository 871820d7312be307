#include "filters/studio/state.h"

#include "base/file.h"
#include "base/number.h"
#include "brep/measure.h"
#include "format/picture/display.h"
#include "format/picture/keys.h"
#include "format/picture/subject.h"
#include "format/sections/text_file.h"
#include "format/stream/coding.h"

#include <string.h>

enum { RAMP_STOPS = 31 };

typedef struct {
  bp_session *session;
  bp_pool *pool;
  bp_json *json;
} writing;

static void put_flag(const writing *job, const char *key, bool value) {
  bp_json_literal(job->json, key, value ? "true" : "false");
}

static void put_numbers(const writing *job, const char *key, const double *values, int count) {
  bp_buffer text = {.pool = job->pool};
  for (int i = 0; i < count; i++) {
    bp_buffer_text(&text, count == 1 ? "" : i ? "," : "[");
    bp_buffer_number(&text, isfinite(values[i]) ? values[i] : 0);
  }
  bp_buffer_text(&text, count == 1 ? "" : "]");
  bp_json_literal(job->json, key, text.bytes);
}

static void put_number(const writing *job, const char *key, double value) { put_numbers(job, key, &value, 1); }

static void put_point(const writing *job, const char *key, bp_vec point) {
  put_numbers(job, key, (double[]){point.x, point.y, point.z}, 3);
}

static void put_texts(const writing *job, const char *key, const char *const texts[2]) {
  bp_json_open(job->json, key, "[]");
  for (int i = 0; i < 2; i++) bp_json_string(job->json, NULL, texts[i]);
  bp_json_close(job->json);
}

static void put_colour(const writing *job, const char *key, bp_rgb colour) {
  bp_json_string(job->json, key, bp_format(job->pool, "#%02x%02x%02x", colour.red, colour.green, colour.blue));
}

/* COUNT floats or ints, as the base64 of their bytes. */
static void put_array(const writing *job, const char *key, const void *items, int count) {
  _Static_assert(sizeof(float) == 4 && sizeof(int) == 4, "the page reads four bytes to an item");
  bp_buffer text = {.pool = job->pool};
  bp_buffer_text(&text, "\"");
  if (count) bp_encode_base64(&text, items, 4 * (size_t)count);
  bp_buffer_text(&text, "\"");
  bp_json_literal(job->json, key, text.bytes);
}
#define PUT_LIST(job, key, list) put_array(job, key, (list).at, (list).count)

static void put_lines(const writing *job, const bp_diagram_lines *lines) {
  bp_json_open(job->json, "lines", "[]");
  BP_EACH(line, *lines) {
    bp_floats points = {0};
    BP_EACH(point, line->points) bp_push_floats(job->pool, &points, *point);
    bp_json_open(job->json, NULL, "{}");
    bp_json_string(job->json, "kind", line->kind);
    PUT_LIST(job, "points", points);
    bp_json_close(job->json);
  }
  bp_json_close(job->json);
}

static void put_handle(const writing *job, const bp_handle *handle) {
  bp_json_open(job->json, NULL, "{}");
  bp_json_string(job->json, "name", handle->name);
  bp_json_string(job->json, "label", handle->label);
  bp_json_string(job->json, "kind", handle->kind);
  put_numbers(job, "at", (double[]){handle->at.x, handle->at.y}, 2);
  put_point(job, "point", handle->point);
  put_flag(job, "fixedX", handle->fixed[0]);
  put_flag(job, "fixedY", handle->fixed[1]);
  put_flag(job, "listed", handle->listed);
  bp_json_close(job->json);
}

static void put_diagram(const writing *job, const bp_editor *editor, bp_diagram_kind kind) {
  bp_diagram diagram = bp_editor_diagram(editor, kind);
  bp_box frame = diagram.frame;
  bp_json_open(job->json, bp_diagram_names[kind], "{}");
  put_texts(job, "axes", diagram.axes);
  put_texts(job, "units", diagram.units);
  bp_json_string(job->json, "caption", diagram.caption ? diagram.caption : "");
  put_number(job, "aspect", diagram.aspect);
  put_numbers(job, "frame", (double[]){frame.low.x, frame.low.y, frame.high.x, frame.high.y}, 4);
  put_lines(job, &diagram.lines);
  bp_json_open(job->json, "handles", "[]");
  BP_EACH(handle, diagram.handles) put_handle(job, handle);
  bp_json_close(job->json);
  bp_json_close(job->json);
}

static void put_fields(const writing *job, const bp_editor *editor) {
  bp_design_fields fields = bp_editor_fields(editor);
  bp_json_open(job->json, "fields", "[]");
  BP_EACH(field, fields) {
    bp_json_open(job->json, NULL, "{}");
    bp_json_string(job->json, "group", field->group);
    bp_json_string(job->json, "name", field->name);
    bp_json_string(job->json, "label", field->label);
    bp_json_string(job->json, "unit", field->unit);
    bp_json_string(job->json, "value", field->value);
    bp_json_string(job->json, "choices", field->choices);
    put_flag(job, "stated", field->stated);
    put_flag(job, "settable", field->set != NULL);
    bp_json_close(job->json);
  }
  bp_json_close(job->json);
}

static void put_sections(const writing *job, const bp_editor *editor) {
  bp_json_open(job->json, "sections", "[]");
  for (int i = 0; i < editor->sections.count; i++) {
    const bp_editor_section *section = &editor->sections.at[i];
    bp_json_open(job->json, NULL, "{}");
    bp_json_string(job->json, "blade", editor->layout.stacks.at[section->result->blade].name);
    bp_json_string(job->json, "name", bp_xml_value(section->element, "name"));
    put_number(job, "span", bp_editor_span(editor, i));
    bp_json_close(job->json);
  }
  bp_json_close(job->json);
}

static void put_design(const writing *job) {
  const bp_session *session = job->session;
  bp_editor editor = session->editor;
  editor.pool = job->pool;
  bp_json_open(job->json, "design", "{}");
  put_flag(job, "unsaved", bp_session_is_unsaved(session));
  put_flag(job, "canUndo", session->now > 0);
  put_flag(job, "canRedo", session->now + 1 < session->history.count);
  bp_json_string(job->json, "units", editor.units);
  put_number(job, "unit", editor.unit);
  put_number(job, "chosen", editor.chosen);
  put_sections(job, &editor);
  put_fields(job, &editor);
  bp_json_open(job->json, "diagrams", "{}");
  for (int kind = 0; kind < BP_DIAGRAM_COUNT; kind++) put_diagram(job, &editor, (bp_diagram_kind)kind);
  bp_json_close(job->json);
  bp_json_close(job->json);
}

static void put_part(const writing *job, const char *role, const bp_display_part *part) {
  bp_json_open(job->json, NULL, "{}");
  bp_json_string(job->json, "role", role);
  put_colour(job, "colour", part->colour);
  PUT_LIST(job, "positions", part->positions);
  PUT_LIST(job, "normals", part->normals);
  PUT_LIST(job, "values", part->values);
  PUT_LIST(job, "triangles", part->triangles);
  bp_json_close(job->json);
}

static void put_body(const writing *job, const bp_model *model, const bp_display_body *shown) {
  const bp_body *body = shown->body;
  bp_json_open(job->json, NULL, "{}");
  bp_json_string(job->json, "name", body->name);
  bp_json_string(job->json, "kind", bp_body_kind_names[body->kind]);
  put_number(job, "faces", shown->faces);
  put_number(job, "freeEdgeCount", shown->free_edge_count);
  if (body->kind == BP_SOLID && !job->session->path)
    put_number(job, "volume", bp_body_extent(job->session->context, &model->brep, body).volume);
  put_flag(job, "hides", bp_is_fluid(body) || bp_is_core(body));
  put_flag(job, "repeats", strcmp(body->name, "wheel") != 0);
  PUT_LIST(job, "edges", shown->edges);
  PUT_LIST(job, "freeEdges", shown->free_edges);
  PUT_LIST(job, "points", shown->points);
  bp_json_open(job->json, "parts", "[]");
  BP_EACH(part, shown->parts) put_part(job, bp_role_name(part->role), part);
  bp_json_close(job->json);
  bp_json_close(job->json);
}

static void put_scale(const writing *job, const bp_display *display) {
  bp_json_open(job->json, "scale", "{}");
  bp_json_string(job->json, "unit", display->unit);
  put_numbers(job, "range", display->range, 2);
  put_flag(job, "open", display->is_signed);
  bp_json_open(job->json, "colours", "[]");
  for (int i = 0; i < RAMP_STOPS; i++) {
    double share = i / (RAMP_STOPS - 1.0);
    put_colour(job, NULL, display->is_signed ? bp_signed_colour(2 * share - 1) : bp_series_colour(share));
  }
  bp_json_close(job->json);
  bp_json_close(job->json);
}

/* Closed by a disc at each end, so that it looks like the solid that it is. */
static void put_hub(const writing *job, const bp_wall_line *wall) {
  const double whole[] = {0, 2 * BP_PI};
  bp_vec first = wall->points.at[0], last = BP_LAST(wall->points);
  bp_display_part parts[] = {bp_display_revolved(job->pool, wall->points.at, wall->points.count, whole),
                             bp_display_revolved(job->pool, (bp_vec[]){bp_uv(first.x, 0), first}, 2, whole),
                             bp_display_revolved(job->pool, (bp_vec[]){last, bp_uv(last.x, 0)}, 2, whole)};
  for (int i = 0; i < BP_LENGTH(parts); i++) {
    parts[i].colour = bp_role_colour(BP_ROLE_HUB);
    put_part(job, "hub", &parts[i]);
  }
}

static void put_surfaces(const writing *job, bool streams, bool hub) {
  const bp_editor *editor = &job->session->editor;
  bp_json_open(job->json, "surfaces", "[]");
  if (hub) put_hub(job, &editor->layout.hub);
  for (int i = 0; i < editor->sections.count && streams; i++) {
    if (editor->sections.at[i].result->blade != editor->sections.at[editor->chosen].result->blade) continue;
    bp_stream_patch patch = bp_editor_stream(editor, i);
    bp_display_part part = bp_display_revolved(job->pool, patch.places, patch.count, patch.angles);
    part.colour = bp_role_colour(i == editor->chosen ? BP_ROLE_FILLET : BP_ROLE_INLET);
    put_part(job, "stream", &part);
  }
  bp_json_close(job->json);
}

/* What a model has besides its bodies: its sections, and its wall lines in a plane through the axis. */
static bp_diagram_lines layout_lines(bp_pool *pool, const bp_model *model) {
  bp_diagram_lines lines = {0};
  const bp_row *row = &model->row;
  bp_vec outward = bp_any_perpendicular(row->axis);
  BP_EACH(stack, model->layout.stacks)
    BP_EACH(section, stack->sections) {
      bp_diagram_line line = {.kind = "section"};
      for (int i = 0; i <= section->points.count && section->points.count; i++)
        BP_PUSH(pool, line.points, section->points.at[i % section->points.count].point);
      BP_PUSH(pool, lines, line);
    }
  for (int i = 0; i < 2 && row->has_axis; i++) {
    bp_diagram_line line = {.kind = "wall"};
    BP_EACH(place, (i ? model->layout.shroud : model->layout.hub).points)
      BP_PUSH(pool, line.points, bp_along(bp_along(row->origin, place->x, row->axis), place->y, outward));
    if (line.points.count) BP_PUSH(pool, lines, line);
  }
  return lines;
}

static bp_status put_scene(const writing *job, const bp_model *model, const bp_view_wish *wish) {
  bp_session *session = job->session;
  bp_display display;
  BP_TRY(bp_display_model(session->context, job->pool, model, wish->show, wish->rough, &display));
  bp_json_open(job->json, "scene", "{}");
  bp_json_string(job->json, "show", wish->show);
  put_number(job, "blades", model->row.has_axis ? model->row.blades : 0);
  put_point(job, "origin", model->row.origin);
  put_point(job, "axis", model->row.has_axis ? model->row.axis : bp_xyz(0, 0, 1));
  if (display.unit) put_scale(job, &display);
  bp_json_open(job->json, "bodies", "[]");
  BP_EACH(body, display.bodies) put_body(job, model, body);
  bp_json_close(job->json);
  bp_editor editor = session->editor;
  editor.pool = job->pool;
  bp_diagram_lines lines = session->path ? bp_editor_lines_in_space(&editor) : layout_lines(job->pool, model);
  put_lines(job, &lines);
  put_surfaces(job, session->path && wish->streams, session->path && model == &session->model);
  bp_json_close(job->json);
  return BP_OK;
}

static void put_model(const writing *job) {
  const bp_model *model = &job->session->model;
  bp_json_open(job->json, "model", "{}");
  put_flag(job, "canReload", job->session->input != NULL);
  bp_json_open(job->json, "quantities", "[]");
  for (int i = 0; model->grading && i < bp_quantity_count(&model->grading->materials); i++)
    bp_json_string(job->json, NULL, bp_quantity_name(&model->grading->materials, i));
  bp_json_close(job->json);
  bp_json_open(job->json, "history", "[]");
  BP_EACH(step, model->history) {
    bp_buffer command = {.pool = job->pool};
    bp_buffer_text(&command, step->program);
    BP_EACH(option, step->options) bp_buffer_format(&command, " --%s %s", option->name, option->value);
    bp_json_string(job->json, NULL, command.bytes);
  }
  bp_json_close(job->json);
  bp_json_close(job->json);
}

/* Returns the model to show: the plain one, if the fillet cannot be made. */
static const bp_model *put_fillet(const writing *job, bp_fillet_wish wish) {
  bp_session *session = job->session;
  const bp_model *model = NULL;
  bool made = bp_session_preview(session, job->pool, wish, &model) == BP_OK;
  bp_json_open(job->json, "fillet", "{}");
  if (made) {
    double radius = 0;
    BP_EACH(option, BP_LAST(model->history).options)
      if (strcmp(option->name, "radius") == 0) bp_parse_length(option->value, &radius);
    put_number(job, "radius", radius / session->editor.unit);
  } else {
    bp_json_string(job->json, "fault", bp_context_message(session->context));
  }
  bp_json_close(job->json);
  return made ? model : &session->model;
}

bp_status bp_write_state(bp_session *session, bp_pool *pool, const bp_view_wish *wish, bp_json *json) {
  const writing job = {session, pool, json};
  const bp_model *model = &session->model;
  bp_json_string(json, "file", session->path ? bp_base_name(session->path) : bp_input_name(session->input));
  bp_json_string(json, "name", model->name);
  if (session->path)
    put_design(&job);
  else
    put_model(&job);
  if (session->path && wish->fillet.radius && !wish->rough) model = put_fillet(&job, wish->fillet);
  return put_scene(&job, model, wish);
}
