/* From the entities that stand on their own, through groups and instances, to what goes in which body. */
#include "format/iges/read_geometry.h"

#include <string.h>

/* A share of a curve's size, within which its ends and its neighbour's are one vertex. */
static const double same_end = 1e-6;

/* The bodies that take loose faces and curves: those of the file, of an instance or of a named group. */
typedef struct {
  const bp_iges_entity *entity;
  const char *name;
  bp_colour colour;
  int sheet, wire; /* BP_NONE until they are needed */
  int scope;       /* an entity that several groups list is read once in each */
} holder;

static void visit(bp_iges_reader *reader, bp_iges_entity *entity, const bp_iges_place *place, holder *into);

static bp_body *add_body(bp_iges_reader *reader, const bp_iges_entity *entity, bp_body_kind kind, const char *name,
                         bp_colour colour) {
  if (name) bp_iges_spend(reader, entity, (double)strlen(name) / BP_BYTES_A_POINT);
  BP_PUSH(reader->scratch, reader->import.bodies,
          (bp_planned_body){{.name = name, .kind = kind, .colour = colour}, entity, BP_NONE});
  return &BP_LAST(reader->import.bodies).body;
}

static bp_body *held_body(bp_iges_reader *reader, holder *into, bp_body_kind kind) {
  int *index = kind == BP_WIRE ? &into->wire : &into->sheet;
  if (*index == BP_NONE) {
    *index = reader->import.bodies.count;
    bp_body *body = add_body(reader, into->entity, kind, into->name, into->colour);
    if (kind == BP_SHEET) BP_PUSH(reader->scratch, body->shells, (bp_shell){0});
  }
  return &reader->import.bodies.at[*index].body;
}

static int vertex_near(bp_brep *brep, int known, bp_vec point, double tolerance) {
  if (known != BP_NONE && bp_distance(brep->vertices.at[known].point, point) <= tolerance) return known;
  return bp_add_vertex(brep, point);
}

static void add_curves(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_iges_place *place, holder *into) {
  bp_iges_path path = bp_iges_read_path(reader, entity, &place->map);
  bp_brep *brep = reader->brep;
  int first = BP_NONE, last = BP_NONE;
  BP_EACH(segment, path) {
    bp_body *wire = held_body(reader, into, BP_WIRE);
    double size = bp_box_size(bp_curve_box(segment->curve));
    int start = vertex_near(brep, last, bp_curve_first(segment->curve), same_end * size);
    if (first == BP_NONE) first = start;
    if (size == 0) {
      if (start != last) BP_PUSH(reader->pool, wire->vertices, start);
      last = start;
      continue;
    }
    last = vertex_near(brep, first, bp_curve_last(segment->curve), same_end * size);
    BP_PUSH(reader->pool, wire->edges, bp_add_edge(brep, segment->curve, start, last));
  }
}

static void add_points(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_iges_place *place, holder *into) {
  bp_iges_points points = bp_iges_read_points(reader, entity, &place->map);
  BP_EACH(point, points) {
    bp_body *wire = held_body(reader, into, BP_WIRE);
    BP_PUSH(reader->pool, wire->vertices, bp_add_vertex(reader->brep, *point));
  }
}

/* A solid (186), or a shell (514) on its own. */
static void add_shells(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_iges_place *place,
                       const holder *into) {
  bp_iges_file *file = reader->file;
  const char *name = bp_iges_name(reader, entity);
  bp_colour colour = bp_iges_colour(reader, entity);
  bool solid = entity->type == IGES_SOLID;
  bp_body *body = add_body(reader, entity, solid ? BP_SOLID : BP_SHEET, name ? name : into->name,
                           colour.given ? colour : into->colour);
  if (!solid) {
    BP_PUSH(reader->scratch, body->shells, bp_iges_read_shell(reader, entity, place, false));
    return;
  }
  bp_iges_place own = bp_iges_enter(reader, entity, place);
  for (int i = 0, voids = bp_iges_count(file, entity, 3, 4, 2); i <= voids; i++) {
    int at = i == 0 ? 1 : 2 + 2 * i;
    bool reversed = bp_iges_integer(file, entity, at + 1) == 0;
    BP_PUSH(reader->scratch, body->shells,
            bp_iges_read_shell(reader, bp_iges_follow(file, entity, at, IGES_SHELL), &own, reversed));
  }
}

static holder holder_for(bp_iges_reader *reader, const bp_iges_entity *entity, const char *name, const holder *outer) {
  bp_colour colour = bp_iges_colour(reader, entity);
  return (holder){entity,      name ? name : outer->name, colour.given ? colour : outer->colour, BP_NONE, BP_NONE,
                  outer->scope};
}

static void visit_members(bp_iges_reader *reader, const bp_iges_entity *entity, int count_index,
                          const bp_iges_place *place, holder *into) {
  bp_iges_place own = bp_iges_enter(reader, entity, place);
  for (int i = 1, count = bp_iges_count(reader->file, entity, count_index, count_index + 1, 1); i <= count; i++) {
    bp_iges_entity *member = bp_iges_optional(reader->file, entity, count_index + i);
    if (member && !member->owned) visit(reader, member, &own, into);
  }
}

static void add_group(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_iges_place *place, holder *into) {
  const char *name = bp_iges_name(reader, entity);
  holder named = holder_for(reader, entity, name, into);
  visit_members(reader, entity, 1, place, name ? &named : into);
}

static void add_instance(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_iges_place *place,
                         const holder *into) {
  enum { SHIFT = 2, SCALE = 5 };
  bp_iges_file *file = reader->file;
  const bp_iges_entity *figure = bp_iges_follow(file, entity, 1, IGES_SUBFIGURE);
  if (!figure) return;
  double scale = bp_iges_number(file, entity, SCALE);
  bp_affine move = bp_affine_scaling(scale == 0 ? 1 : scale), outer = bp_iges_map(reader, entity, &place->map);
  move.origin = bp_iges_vector(file, entity, SHIFT);
  bp_iges_place own = {bp_affine_then(&move, &outer), ++reader->places};
  const char *name = bp_iges_name(reader, figure);
  holder parts = holder_for(reader, entity, name ? name : bp_iges_name(reader, entity), into);
  parts.scope = own.id;
  visit_members(reader, figure, 3, &own, &parts);
}

/* An assembly (184) lists its items and then a transformation for each; a solid instance (430) has one item. */
static void add_items(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_iges_place *place,
                      const holder *into) {
  bp_iges_file *file = reader->file;
  bool several = entity->type == IGES_ASSEMBLY;
  bp_affine outer = bp_iges_map(reader, entity, &place->map);
  for (int i = 0, count = several ? bp_iges_count(file, entity, 1, 2, 2) : 1; i < count; i++) {
    bp_iges_entity *item = bp_iges_follow(file, entity, 1 + several + i, 0), *matrix = NULL;
    if (several && bp_iges_optional(file, entity, 2 + count + i))
      matrix = bp_iges_follow(file, entity, 2 + count + i, IGES_MATRIX);
    if (!item) return;
    if (matrix) bp_iges_use(file, matrix);
    bp_iges_place own = {bp_iges_map(reader, &(bp_iges_entity){.matrix = matrix ? matrix->pointer : 0}, &outer),
                         ++reader->places};
    holder parts = holder_for(reader, entity, bp_iges_name(reader, entity), into);
    parts.scope = own.id;
    visit(reader, item, &own, &parts);
  }
}

static void visit(bp_iges_reader *reader, bp_iges_entity *entity, const bp_iges_place *place, holder *into) {
  bp_iges_made *made = &reader->made[entity->pointer / 2];
  int type = entity->type;
  if (reader->file->failed || made->visited == into->scope) return;
  made->visited = into->scope;
  if (bp_iges_is_group(entity)) {
    add_group(reader, entity, place, into);
  } else if (type == IGES_INSTANCE) {
    add_instance(reader, entity, place, into);
  } else if (type == IGES_ASSEMBLY || type == IGES_SOLID_INSTANCE) {
    add_items(reader, entity, place, into);
  } else if (type == IGES_SOLID || type == IGES_SHELL) {
    add_shells(reader, entity, place, into);
  } else if (bp_iges_is_face(reader->file, entity)) {
    bp_face_use use = bp_iges_read_face(reader, entity, place);
    bp_body *sheet = held_body(reader, into, BP_SHEET);
    BP_PUSH(reader->scratch, sheet->shells.at[0], use);
  } else if (entity->annotation || entity->parametric || !(bp_iges_is_curve(entity) || bp_iges_is_points(entity))) {
    return;
  } else {
    (bp_iges_is_curve(entity) ? add_curves : add_points)(reader, entity, place, into);
  }
  bp_iges_use(reader->file, entity);
}

void bp_iges_read_tree(bp_iges_reader *reader) {
  bp_iges_file *file = reader->file;
  bp_iges_place place = {bp_affine_scaling(file->unit / file->scale), ++reader->places};
  holder loose = {.sheet = BP_NONE, .wire = BP_NONE, .scope = place.id};
  BP_EACH(entity, file->entities) {
    /* A dependent curve whose parent is not read, such as a dimension's, is no part of the model. */
    bool orphan = entity->dependent && (bp_iges_is_curve(entity) || bp_iges_is_points(entity));
    if (!entity->owned && !entity->grouped && !orphan) visit(reader, entity, &place, &loose);
  }
}
