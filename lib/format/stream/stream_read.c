#include "brep/check.h"
#include "format/import/kind.h"
#include "format/stream/coding.h"
#include "format/stream/fields.h"
#include "format/stream/stream.h"

#include <limits.h>
#include <string.h>

static void read_history(bp_stream_reader *reader, const bp_xml_element *list) {
  BP_XML_EACH(element, list) {
    bp_field_expect(reader, element, "step", "program version", BP_HOLDS_ELEMENTS);
    bp_history_step step = {.program = bp_field_name(reader, element, "program", true)};
    step.version = bp_field_name(reader, element, "version", true);
    BP_XML_EACH(option, element) {
      bp_field_expect(reader, option, "option", "name value", BP_HOLDS_NOTHING);
      const char *name = bp_field_name(reader, option, "name", true);
      BP_PUSH(reader->model->pool, step.options, (bp_setting){name, bp_field_name(reader, option, "value", true)});
    }
    BP_PUSH(reader->model->pool, reader->model->history, step);
  }
}

static void read_row(bp_stream_reader *reader, const bp_xml_element *element) {
  bp_row *row = &reader->model->row;
  if (bp_xml_value(element, "blades")) row->blades = bp_field_whole(reader, element, "blades", 0, BP_MOST_BLADES);
  row->has_axis = bp_xml_value(element, "origin") || bp_xml_value(element, "axis");
  if (!row->has_axis) return;
  row->origin = bp_field_vec(reader, element, "origin");
  row->axis = bp_field_direction(reader, element, "axis");
}

static void read_vertices(bp_stream_reader *reader, const bp_xml_element *list) {
  bp_brep *brep = &reader->model->brep;
  BP_XML_EACH(element, list) {
    bp_field_expect(reader, element, "vertex", "point gap", BP_HOLDS_NOTHING);
    bp_vec point = bp_field_vec(reader, element, "point");
    BP_PUSH(brep->pool, brep->vertices, (bp_vertex){point, bp_field_number(reader, element, "gap", 0)});
  }
}

static void read_edges(bp_stream_reader *reader, const bp_xml_element *list) {
  bp_brep *brep = &reader->model->brep;
  BP_XML_EACH(element, list) {
    bp_field_expect(reader, element, "edge", "curve start end gap", BP_HOLDS_NOTHING);
    bp_edge edge = {.curve = reader->curves + bp_field_index(reader, element, "curve", reader->curve_count)};
    edge.start = bp_field_index(reader, element, "start", brep->vertices.count);
    edge.end = bp_field_index(reader, element, "end", brep->vertices.count);
    edge.gap = bp_field_number(reader, element, "gap", 0);
    BP_PUSH(brep->pool, brep->edges, edge);
  }
}

static bp_trim read_trim(bp_stream_reader *reader, const bp_xml_element *element) {
  const bp_brep *brep = &reader->model->brep;
  int kind = bp_find_word(bp_trim_elements, element->name);
  bp_trim trim = {.kind = kind < 0 ? BP_TRIM_EDGE : (bp_trim_kind)kind, .edge = BP_NONE, .vertex = BP_NONE};
  bool pole = trim.kind == BP_TRIM_POLE;
  bp_field_expect(reader, element, bp_trim_elements[trim.kind], pole ? "curve vertex reversed" : "curve edge reversed",
                  BP_HOLDS_NOTHING);
  trim.uv = reader->curves + bp_field_index(reader, element, "curve", reader->curve_count);
  if (pole)
    trim.vertex = bp_field_index(reader, element, "vertex", brep->vertices.count);
  else
    trim.edge = bp_field_index(reader, element, "edge", brep->edges.count);
  trim.reversed = bp_field_flag(reader, element, "reversed");
  return trim;
}

static bp_role read_role(bp_stream_reader *reader, const bp_xml_element *element) {
  const char *name = bp_xml_value(element, "role");
  bp_role role = name ? bp_role_named(name) : BP_ROLE_NONE;
  if (name && role == BP_ROLE_NONE) bp_field_fault(reader, element, "role=\"%.40s\" is not known", name);
  return role;
}

static void read_faces(bp_stream_reader *reader, const bp_xml_element *list) {
  bp_brep *brep = &reader->model->brep;
  BP_XML_EACH(element, list) {
    bp_field_expect(reader, element, "face", "surface role name colour", BP_HOLDS_ELEMENTS);
    bp_face face = {.surface = reader->surfaces + bp_field_index(reader, element, "surface", reader->surface_count)};
    face.role = read_role(reader, element);
    face.name = bp_field_name(reader, element, "name", false);
    face.colour = bp_field_colour(reader, element);
    BP_XML_EACH(child, element) {
      bp_field_expect(reader, child, "loop", "", BP_HOLDS_ELEMENTS);
      bp_loop loop = {0};
      BP_XML_EACH(trim, child) BP_PUSH(brep->pool, loop, read_trim(reader, trim));
      BP_PUSH(brep->pool, face.loops, loop);
    }
    BP_PUSH(brep->pool, brep->faces, face);
  }
}

static bp_shell read_shell(bp_stream_reader *reader, const bp_xml_element *element) {
  const bp_brep *brep = &reader->model->brep;
  bp_field_expect(reader, element, "shell", "", BP_HOLDS_ELEMENTS);
  bp_shell shell = {0};
  BP_XML_EACH(use, element) {
    bp_field_expect(reader, use, "use", "face reversed", BP_HOLDS_NOTHING);
    int face = bp_field_index(reader, use, "face", brep->faces.count);
    BP_PUSH(brep->pool, shell, (bp_face_use){face, bp_field_flag(reader, use, "reversed")});
  }
  return shell;
}

static void read_body_part(bp_stream_reader *reader, const bp_xml_element *part, bp_body *body) {
  const bp_brep *brep = &reader->model->brep;
  if (body->kind != BP_WIRE) {
    BP_PUSH(brep->pool, body->shells, read_shell(reader, part));
  } else if (strcmp(part->name, "point") == 0) {
    bp_field_expect(reader, part, "point", "vertex", BP_HOLDS_NOTHING);
    BP_PUSH(brep->pool, body->vertices, bp_field_index(reader, part, "vertex", brep->vertices.count));
  } else {
    bp_field_expect(reader, part, "wire", "edge", BP_HOLDS_NOTHING);
    BP_PUSH(brep->pool, body->edges, bp_field_index(reader, part, "edge", brep->edges.count));
  }
}

static void read_bodies(bp_stream_reader *reader, const bp_xml_element *list) {
  bp_brep *brep = &reader->model->brep;
  BP_XML_EACH(element, list) {
    bp_field_expect(reader, element, "body", "name kind colour", BP_HOLDS_ELEMENTS);
    bp_body body = {.name = bp_field_name(reader, element, "name", true)};
    body.kind = bp_field_choice(reader, element, "kind", bp_body_kind_names);
    body.colour = bp_field_colour(reader, element);
    if (body.kind != BP_WIRE && !element->first) bp_field_fault(reader, element, "it has no shell");
    BP_XML_EACH(part, element) read_body_part(reader, part, &body);
    BP_PUSH(brep->pool, brep->bodies, body);
  }
}

/* In the stream's order, in which each refers only to those before it. */
static const struct {
  const char *name, *attributes;
  bp_content content;
  void (*read)(bp_stream_reader *, const bp_xml_element *);
} PARTS[] = {{"history", "", BP_HOLDS_ELEMENTS, read_history},
             {"row", "blades origin axis", BP_HOLDS_NOTHING, read_row},
             {"curves", "", BP_HOLDS_ELEMENTS, bp_stream_read_curves},
             {"surfaces", "", BP_HOLDS_ELEMENTS, bp_stream_read_surfaces},
             {"vertices", "", BP_HOLDS_ELEMENTS, read_vertices},
             {"edges", "", BP_HOLDS_ELEMENTS, read_edges},
             {"faces", "", BP_HOLDS_ELEMENTS, read_faces},
             {"bodies", "", BP_HOLDS_ELEMENTS, read_bodies}};

static void keep_unknown_part(bp_stream_reader *reader, const bp_xml_element *element) {
  for (int i = 0; i < BP_LENGTH(PARTS); i++)
    if (strcmp(element->name, PARTS[i].name) == 0) bp_field_fault(reader, element, "there is more than one");
  if (strcmp(element->name, "layout") == 0) bp_field_fault(reader, element, "its one place is after <bodies>");
  if (strcmp(element->name, "field") == 0) bp_field_fault(reader, element, "its one place is after the known parts");
  bp_buffer text = {.pool = reader->model->pool};
  bp_xml_write(&text, element);
  BP_PUSH(text.pool, reader->model->unknown_parts, text.bytes);
}

static void read_parts(bp_stream_reader *reader, const bp_xml_element *root) {
  bp_field_expect(reader, root, BP_STREAM_ROOT, "version name", BP_HOLDS_ELEMENTS);
  reader->model->name = bp_field_name(reader, root, "name", false);
  const bp_xml_element *part = root->first;
  for (int i = 0; i < BP_LENGTH(PARTS); i++, part = part->next) {
    if (!part) bp_field_fault(reader, root, "it has no <%s>", PARTS[i].name);
    if (!part || !bp_field_expect(reader, part, PARTS[i].name, PARTS[i].attributes, PARTS[i].content)) return;
    PARTS[i].read(reader, part);
  }
  if (part && strcmp(part->name, "layout") == 0) {
    bp_stream_read_layout(reader, part);
    part = part->next;
  }
  if (part && strcmp(part->name, "field") == 0) {
    bp_stream_read_grading(reader, part);
    part = part->next;
  }
  for (; part; part = part->next) keep_unknown_part(reader, part);
}

static bp_status refuse_foreign(bp_context *context, const char *file_name, const bp_buffer *content) {
  const char *kind = *content->bytes == '<' ? NULL : bp_foreign_kind(content->bytes, content->bytes + content->size);
  if (kind) return BP_FAIL(context, BP_BAD_INPUT, "%s is not a model stream but %s", file_name, kind);
  return BP_FAIL(context, BP_BAD_INPUT,
                 "%s is not a model stream, which starts with <" BP_STREAM_ROOT ">; iges-read makes one", file_name);
}

static bp_status refuse_cut_off(bp_context *context, const char *file_name, const bp_buffer *content) {
  return BP_FAIL(context, BP_BAD_INPUT,
                 "%s is cut off after %zu bytes, before </" BP_STREAM_ROOT ">; the step that wrote it did not finish",
                 file_name, content->size);
}

static bool starts_as_stream(const bp_buffer *content) {
  size_t size = strlen(BP_STREAM_START);
  return memcmp(content->bytes, BP_STREAM_START, content->size < size ? content->size : size) == 0;
}

static bool has_end_tag(const bp_buffer *content) {
  static const char END[] = "</" BP_STREAM_ROOT ">";
  return memmem(content->bytes, content->size, END, strlen(END)) != NULL;
}

/* Gives the root of a whole stream of a version that we know. */
static bp_status open_stream(bp_stream_reader *reader, const bp_buffer *content, const bp_xml_element **root) {
  bp_context *context = reader->context;
  const char *file_name = reader->file_name;
  if (!content->size)
    return BP_FAIL(context, BP_BAD_INPUT, "%s is empty: the step before this one gave no model", file_name);
  bp_status parsed = bp_xml_parse(context, reader->bytes.pool, file_name, content, root);
  if (parsed != BP_OK && parsed != BP_BAD_INPUT) return parsed;
  bool ended = parsed == BP_OK || has_end_tag(content);
  bool ours = *root ? strcmp((*root)->name, BP_STREAM_ROOT) == 0 : ended;
  if (!ours && !starts_as_stream(content)) return refuse_foreign(context, file_name, content);
  if (!ended) return refuse_cut_off(context, file_name, content);
  if (parsed != BP_OK || !*root) return BP_BAD_INPUT;
  int version = bp_field_whole(reader, *root, "version", 1, INT_MAX);
  if (version <= BP_STREAM_VERSION) return reader->status;
  return BP_FAIL(context, BP_BAD_INPUT,
                 "%s is a stream of version %d, and this release reads up to %d; use a newer one", file_name, version,
                 BP_STREAM_VERSION);
}

bp_status bp_stream_read(bp_context *context, bp_pool *scratch, const char *file_name, const bp_buffer *content,
                         bp_model *model) {
  bp_pool *pool = bp_pool_new(scratch);
  bp_stream_reader reader = {.context = context, .file_name = file_name, .model = model, .bytes = {.pool = pool}};
  const bp_xml_element *root = NULL;
  BP_TRY(open_stream(&reader, content, &root));
  read_parts(&reader, root);
  bp_pool_free(&pool);
  BP_TRY(reader.status);
  bp_status checked = bp_check_structure(context, &model->brep);
  if (checked != BP_UNSOUND) return checked;
  return BP_FAIL(context, BP_BAD_INPUT, "%s is damaged: %s", file_name, bp_context_message(context));
}
