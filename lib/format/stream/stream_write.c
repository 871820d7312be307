#include "format/stream/coding.h"
#include "format/stream/fields.h"
#include "format/stream/stream.h"

#include <stdint.h>
#include <string.h>

/* Numbers shared geometry in the order of first use. */
typedef struct {
  BP_LIST(const void *) items;
  int *slots; /* open addressing: an item's number, or 0 */
  size_t mask;
} register_of;

typedef struct {
  bp_pool *pool;
  bp_buffer *out;
  register_of curves, surfaces;
  bp_buffer packed;
} writer;

static register_of register_new(bp_pool *pool, size_t most) {
  size_t room = 1;
  while (room <= 2 * most) room *= 2;
  return (register_of){.slots = BP_NEW(pool, int, room), .mask = room - 1};
}

/* Counted from 0. */
static int index_of(bp_pool *pool, register_of *known, const void *item) {
  static const uint64_t GOLDEN = 0x9E3779B97F4A7C15;
  size_t slot = (size_t)((uintptr_t)item * GOLDEN >> 32) & known->mask;
  for (; known->slots[slot] && known->items.at; slot = (slot + 1) & known->mask)
    if (known->items.at[known->slots[slot] - 1] == item) return known->slots[slot] - 1;
  BP_PUSH(pool, known->items, item);
  known->slots[slot] = known->items.count;
  return known->items.count - 1;
}

static void register_geometry(writer *w, const bp_brep *brep) {
  size_t curves = (size_t)brep->edges.count;
  BP_EACH(face, brep->faces)
    BP_EACH(loop, face->loops) curves += (size_t)loop->count;
  w->curves = register_new(w->pool, curves);
  w->surfaces = register_new(w->pool, (size_t)brep->faces.count);
  BP_EACH(edge, brep->edges) index_of(w->pool, &w->curves, edge->curve);
  BP_EACH(face, brep->faces) {
    index_of(w->pool, &w->surfaces, face->surface);
    BP_EACH(loop, face->loops)
      BP_EACH(trim, *loop) index_of(w->pool, &w->curves, trim->uv);
  }
}

static void put(writer *w, const char *text) { bp_buffer_text(w->out, text); }

static bool is_plus_zero(double value) { return value == 0 && !signbit(value); }

static void put_number(writer *w, const char *attribute, double value) { bp_put_numbers(w->out, attribute, &value, 1); }
static void put_index(writer *w, const char *attribute, int index) { put_number(w, attribute, index + 1); }

static void put_unless_zero(writer *w, const char *attribute, double value) {
  if (!is_plus_zero(value)) put_number(w, attribute, value);
}

static void put_vec(writer *w, const char *attribute, bp_vec v) {
  bp_put_numbers(w->out, attribute, (double[]){v.x, v.y, v.z}, 3);
}

static void put_colour(writer *w, bp_colour colour) {
  if (colour.given) bp_put_numbers(w->out, "colour", (double[]){colour.red, colour.green, colour.blue}, 3);
}

static void put_history(writer *w, const bp_model *model) {
  put(w, "<history>\n");
  BP_EACH(step, model->history) {
    put(w, " <step");
    bp_put_name(w->out, "program", step->program);
    bp_put_name(w->out, "version", step->version);
    put(w, ">");
    BP_EACH(option, step->options) {
      put(w, "<option");
      bp_put_name(w->out, "name", option->name);
      bp_put_name(w->out, "value", option->value);
      put(w, "/>");
    }
    put(w, "</step>\n");
  }
  put(w, "</history>\n");
}

static void put_row(writer *w, const bp_row *row) {
  put(w, "<row");
  put_unless_zero(w, "blades", row->blades);
  if (row->has_axis) {
    put_vec(w, "origin", row->origin);
    put_vec(w, "axis", row->axis);
  }
  put(w, "/>\n");
}

static void put_basis(writer *w, const bp_basis *basis) {
  put(w, "<knots");
  put_number(w, "degree", basis->degree);
  put(w, ">");
  bp_encode_doubles(w->out, basis->knots, (size_t)bp_knot_count(basis));
  put(w, "</knots>");
}

static void put_points(writer *w, const bp_control *points, size_t count) {
  bool has_z = false, has_w = false;
  for (size_t i = 0; i < count; i++) {
    has_z |= !is_plus_zero(points[i].z);
    has_w |= points[i].w != 1;
  }
  double *first = (double *)bp_buffer_reserve(&w->packed, count * sizeof *points), *next = first;
  for (size_t i = 0; i < count; i++) {
    *next++ = points[i].x;
    *next++ = points[i].y;
    if (has_z) *next++ = points[i].z;
    if (has_w) *next++ = points[i].w;
  }
  put(w, has_z ? "<points layout=\"xyz" : "<points layout=\"xy");
  put(w, has_w ? "w\">" : "\">");
  bp_encode_doubles(w->out, first, (size_t)(next - first));
  put(w, "</points>");
}

static void put_shape(writer *w, const bp_shape *shape) {
  if (shape->kind == BP_FREEFORM) return;
  put(w, "<shape");
  bp_put_name(w->out, "kind", bp_shape_names[shape->kind]);
  put_vec(w, "origin", shape->origin);
  put_vec(w, "axis", shape->axis);
  put_vec(w, "reference", shape->reference);
  put_unless_zero(w, "radius", shape->radius);
  put_unless_zero(w, "minor-radius", shape->minor_radius);
  put_unless_zero(w, "half-angle", shape->half_angle);
  put(w, "/>");
}

/* Enough for nearly the whole stream, which then need not be moved as it grows. */
static size_t geometry_size(const writer *w) {
  enum { DIGITS = 11, MARKUP = 300 };
  size_t size = 0;
  BP_EACH(item, w->curves.items) size += MARKUP + (size_t)((const bp_curve *)*item)->basis.count * 5 * DIGITS;
  BP_EACH(item, w->surfaces.items) {
    const bp_surface *surface = *item;
    size += MARKUP + (size_t)surface->u.count * surface->v.count * 5 * DIGITS;
  }
  return size;
}

static void put_geometry(writer *w) {
  bp_buffer_reserve(w->out, geometry_size(w));
  put(w, "<curves>\n");
  BP_EACH(item, w->curves.items) {
    const bp_curve *curve = *item;
    put(w, " <curve>");
    put_basis(w, &curve->basis);
    put_points(w, curve->points, (size_t)curve->basis.count);
    put(w, "</curve>\n");
  }
  put(w, "</curves>\n<surfaces>\n");
  BP_EACH(item, w->surfaces.items) {
    const bp_surface *surface = *item;
    put(w, " <surface>");
    put_basis(w, &surface->u);
    put_basis(w, &surface->v);
    put_points(w, surface->points, (size_t)surface->u.count * (size_t)surface->v.count);
    put_shape(w, &surface->shape);
    put(w, "</surface>\n");
  }
  put(w, "</surfaces>\n");
}

static void put_vertices_and_edges(writer *w, const bp_brep *brep) {
  put(w, "<vertices>\n");
  BP_EACH(vertex, brep->vertices) {
    put(w, " <vertex");
    put_vec(w, "point", vertex->point);
    put_unless_zero(w, "gap", vertex->gap);
    put(w, "/>\n");
  }
  put(w, "</vertices>\n<edges>\n");
  BP_EACH(edge, brep->edges) {
    put(w, " <edge");
    put_index(w, "curve", index_of(w->pool, &w->curves, edge->curve));
    put_index(w, "start", edge->start);
    put_index(w, "end", edge->end);
    put_unless_zero(w, "gap", edge->gap);
    put(w, "/>\n");
  }
  put(w, "</edges>\n");
}

static void end_oriented(writer *w, bool reversed) { put(w, reversed ? " reversed=\"true\"/>" : "/>"); }

static void put_trim(writer *w, const bp_trim *trim) {
  put(w, "<");
  put(w, bp_trim_elements[trim->kind]);
  put_index(w, "curve", index_of(w->pool, &w->curves, trim->uv));
  if (trim->kind == BP_TRIM_POLE)
    put_index(w, "vertex", trim->vertex);
  else
    put_index(w, "edge", trim->edge);
  end_oriented(w, trim->reversed);
}

static void put_face(writer *w, const bp_face *face) {
  put(w, " <face");
  put_index(w, "surface", index_of(w->pool, &w->surfaces, face->surface));
  if (face->role != BP_ROLE_NONE) bp_put_name(w->out, "role", bp_role_name(face->role));
  bp_put_name(w->out, "name", face->name);
  put_colour(w, face->colour);
  put(w, ">\n");
  BP_EACH(loop, face->loops) {
    put(w, "  <loop>");
    BP_EACH(trim, *loop) put_trim(w, trim);
    put(w, "</loop>\n");
  }
  put(w, " </face>\n");
}

static void put_wire_parts(writer *w, const char *tag, const char *attribute, const bp_ints *indices) {
  BP_EACH(index, *indices) {
    put(w, tag);
    put_index(w, attribute, *index);
    put(w, "/>\n");
  }
}

static void put_body(writer *w, const bp_body *body) {
  put(w, " <body");
  bp_put_name(w->out, "name", body->name);
  bp_put_name(w->out, "kind", bp_body_kind_names[body->kind]);
  put_colour(w, body->colour);
  put(w, ">\n");
  BP_EACH(shell, body->shells) {
    put(w, "  <shell>");
    BP_EACH(use, *shell) {
      put(w, "<use");
      put_index(w, "face", use->face);
      end_oriented(w, use->reversed);
    }
    put(w, "</shell>\n");
  }
  put_wire_parts(w, "  <wire", "edge", &body->edges);
  put_wire_parts(w, "  <point", "vertex", &body->vertices);
  put(w, " </body>\n");
}

void bp_stream_write(bp_pool *scratch, const bp_model *model, bp_buffer *out) {
  writer w = {.pool = scratch, .out = out, .packed = {.pool = scratch}};
  register_geometry(&w, &model->brep);
  put(&w, BP_STREAM_START);
  put_number(&w, "version", BP_STREAM_VERSION);
  bp_put_name(out, "name", model->name);
  put(&w, ">\n");
  put_history(&w, model);
  put_row(&w, &model->row);
  put_geometry(&w);
  put_vertices_and_edges(&w, &model->brep);
  put(&w, "<faces>\n");
  BP_EACH(face, model->brep.faces) put_face(&w, face);
  put(&w, "</faces>\n<bodies>\n");
  BP_EACH(body, model->brep.bodies) put_body(&w, body);
  put(&w, "</bodies>\n");
  bp_stream_write_layout(scratch, &model->layout, out);
  bp_stream_write_grading(model->grading, out);
  BP_EACH(part, model->unknown_parts) {
    put(&w, *part);
    put(&w, "\n");
  }
  put(&w, "</" BP_STREAM_ROOT ">\n");
}
