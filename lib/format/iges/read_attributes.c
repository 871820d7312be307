/* What any entity may have: a transformation, a name, a role and a colour. */
#include "format/iges/read_geometry.h"

#include "base/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { NAME_FORM = 15, LABEL_WIDTH = 8 };

bp_affine bp_iges_map(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_affine *map) {
  bp_iges_file *file = reader->file;
  const bp_iges_entity *matrix = bp_iges_entity_at(file, entity->matrix);
  if (!matrix) return *map;
  double m[12];
  for (int i = 0; i < BP_LENGTH(m); i++) m[i] = bp_iges_number(file, matrix, 1 + i);
  bp_affine own = {{m[0], m[4], m[8]}, {m[1], m[5], m[9]}, {m[2], m[6], m[10]}, {m[3], m[7], m[11]}};
  if (bp_norm(bp_cross(own.x, own.y)) == 0) bp_iges_fail(file, matrix, 1, "the matrix flattens what it is to move");
  bp_affine outer = bp_iges_map(reader, matrix, map);
  return bp_affine_then(&own, &outer);
}

bp_iges_place bp_iges_enter(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_iges_place *place) {
  if (entity->matrix == 0) return *place;
  return (bp_iges_place){bp_iges_map(reader, entity, &place->map), ++reader->places};
}

void bp_iges_spend(bp_iges_reader *reader, const bp_iges_entity *entity, double points) {
  reader->budget -= points;
  if (reader->budget < 0) bp_iges_fail(reader->file, entity, 0, BP_TOO_MANY_POINTS);
}

bool bp_iges_admit(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_control *points, int count) {
  bp_iges_spend(reader, entity, count);
  for (int i = 0; i < count; i++)
    if (!(bp_norm(bp_control_point(points[i])) <= BP_FARTHEST_POINT))
      bp_iges_fail(reader->file, entity, 0, "it lies beyond the limit of %g mm from the origin", BP_FARTHEST_POINT);
  return !reader->file->failed;
}

const char *bp_iges_kept_text(const bp_iges_reader *reader, const char *text) {
  if (!text) return NULL;
  char *plain = BP_NEW(reader->scratch, char, strlen(text) + 1);
  int size = 0;
  for (; *text; text++) {
    bool escape =
        reader->own_file && *text == '%' && isxdigit((unsigned char)text[1]) && isxdigit((unsigned char)text[2]);
    plain[size++] = (char)(escape ? strtol((char[]){text[1], text[2], 0}, NULL, 16) : *text);
    if (escape) text += 2;
  }
  return bp_clean_text(reader->pool, plain, size);
}

/* A whole number that may be a count, or else -1. What follows an entity's own parameters is never an error. */
static int count_at(const bp_iges_entity *entity, double index) {
  if (!(index >= 0 && index < entity->record.count)) return -1;
  double value = entity->record.values[(int)index];
  if (isnan(value)) return 0;
  return value >= 0 && value < 1e9 ? (int)value : -1;
}

static double own_parameters(const bp_iges_entity *entity) {
  double first = count_at(entity, 1), second = count_at(entity, 2), third = count_at(entity, 3);
  double fourth = count_at(entity, 4), form = entity->form == 1;
  switch (entity->type) {
  case IGES_PLANE:
    return 9;
  case IGES_POWER_SURFACE:
    return 6 + third + fourth + 48 * (third + 1) * (fourth + 1);
  case IGES_RULED:
  case IGES_REVOLVED:
  case IGES_EXTRUDED:
    return 4;
  case IGES_SPLINE_SURFACE:
    return 17 + first + second + third + fourth + 4 * (first + 1) * (second + 1);
  case IGES_OFFSET_SURFACE:
  case IGES_INSTANCE:
    return 5;
  case IGES_BOUNDED:
  case IGES_SUBFIGURE:
    return 3 + third;
  case IGES_TRIMMED:
    return 4 + third;
  case IGES_SOLID:
    return 3 + 2 * third;
  case IGES_PLANE_SURFACE:
    return 2 + form;
  case IGES_CYLINDER:
    return 3 + form;
  case IGES_SPHERE:
    return 2 + 2 * form;
  case IGES_CONE:
  case IGES_TORUS:
    return 4 + form;
  case IGES_GROUP:
    return entity->form == IGES_PERFORATED ? 3 + second : 1 + first;
  case IGES_FACE:
    return 3 + second;
  case IGES_SHELL:
    return 1 + 2 * first;
  default:
    return entity->record.count;
  }
}

/* After the entity's own parameters come a list of associations and a list of properties. */
static const char *name_property(bp_iges_reader *reader, const bp_iges_entity *entity) {
  double associations = own_parameters(entity) + 1, properties = associations + 1 + count_at(entity, associations);
  for (int i = 1; i <= count_at(entity, properties) && properties + i < entity->record.count; i++) {
    bp_iges_entity *property = bp_iges_entity_at(reader->file, count_at(entity, properties + i));
    if (!property || property->type != IGES_PROPERTY || property->form != NAME_FORM) continue;
    property->used = true;
    return bp_iges_text(&property->record, 2);
  }
  return NULL;
}

const char *bp_iges_name(bp_iges_reader *reader, const bp_iges_entity *entity) {
  const char *name = name_property(reader, entity);
  if (!name && entity->type == IGES_SUBFIGURE) name = bp_iges_text(&entity->record, 2);
  if (name) bp_iges_spend(reader, entity, (double)strlen(name) / BP_BYTES_A_POINT);
  if (name || !entity->label || reader->own_file) return bp_iges_kept_text(reader, name);
  if (entity->subscript == 0) return bp_iges_kept_text(reader, entity->label);
  return bp_format(reader->pool, "%s-%d", entity->label, entity->subscript);
}

bp_role bp_iges_role(const bp_iges_reader *reader, const bp_iges_entity *entity) {
  if (!reader->own_file || !entity->label) return BP_ROLE_NONE;
  for (int role = BP_ROLE_NONE + 1; role < BP_ROLE_COUNT; role++)
    if (strncasecmp(entity->label, bp_role_name((bp_role)role), LABEL_WIDTH) == 0)
      return role == BP_ROLE_PERIODIC_1 && entity->subscript == 2 ? BP_ROLE_PERIODIC_2 : (bp_role)role;
  return BP_ROLE_NONE;
}

bp_colour bp_iges_colour(bp_iges_reader *reader, const bp_iges_entity *entity) {
  static const bp_colour numbered[] = {{false, 0, 0, 0}, {true, 0, 0, 0}, {true, 1, 0, 0},
                                       {true, 0, 1, 0},  {true, 0, 0, 1}, {true, 1, 1, 0},
                                       {true, 1, 0, 1},  {true, 0, 1, 1}, {true, 1, 1, 1}};
  if (entity->colour >= 0) return numbered[entity->colour < BP_LENGTH(numbered) ? entity->colour : 0];
  bp_iges_entity *colour = bp_iges_entity_at(reader->file, -entity->colour);
  if (!colour)
    bp_iges_fail(reader->file, entity, 0, "its colour is a dangling pointer: there is no entity D%d", -entity->colour);
  if (!colour || colour->type != IGES_COLOUR) return numbered[0];
  colour->used = true;
  bp_vec percent = bp_box_nearest((bp_box){{0, 0, 0}, {100, 100, 100}}, bp_iges_vector(reader->file, colour, 1));
  return (bp_colour){true, percent.x / 100, percent.y / 100, percent.z / 100};
}
