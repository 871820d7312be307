/* Units, names, roles and colours. */
#include "format/step/read_geometry.h"

#include <string.h>
#include <strings.h>

bp_stp_made *bp_stp_made_of(bp_stp_reader *reader, bp_stp_entity *entity) {
  if (entity->made == 0) {
    BP_PUSH(reader->scratch, reader->made, BP_NEW(reader->scratch, bp_stp_made, 1));
    entity->made = reader->made.count;
  }
  bp_stp_made *made = reader->made.at[entity->made - 1];
  if (made->length != reader->units.length)
    *made = (bp_stp_made){.colour = made->colour, .length = reader->units.length, .index = BP_NONE};
  return made;
}

static double prefix_factor(bp_stp_field prefix) {
  static const struct {
    const char *name;
    double factor;
  } prefixes[] = {{"UNSET", 1},    {"EXA", 1e18},  {"PETA", 1e15},  {"TERA", 1e12},   {"GIGA", 1e9},   {"MEGA", 1e6},
                  {"KILO", 1e3},   {"HECTO", 1e2}, {"DECA", 10},    {"DECI", 1e-1},   {"CENTI", 1e-2}, {"MILLI", 1e-3},
                  {"MICRO", 1e-6}, {"NANO", 1e-9}, {"PICO", 1e-12}, {"FEMTO", 1e-15}, {"ATTO", 1e-18}};
  for (int i = 0; i < BP_LENGTH(prefixes); i++)
    if (bp_stp_is_word(prefix, prefixes[i].name)) return prefixes[i].factor;
  if (bp_stp_given(prefix)) bp_stp_fail_field(prefix, "an SI prefix such as .MILLI. is wanted");
  return 1;
}

/* In millimetres or in radians, as ANGLE then tells; 0 for a unit of anything else. */
static double unit_size(const bp_stp_reader *reader, const bp_stp_entity *unit, bool *angle) {
  const double metre = 1000;
  if (bp_stp_is(unit, STP_SI_UNIT)) {
    bp_stp_field name = bp_stp_get(unit, STP_SI_NAME);
    *angle = bp_stp_is_word(name, "RADIAN");
    if (!*angle && !bp_stp_is_word(name, "METRE") && !bp_stp_is_word(name, "METER")) return 0;
    return prefix_factor(bp_stp_get(unit, STP_PREFIX)) * (*angle ? 1 : metre);
  }
  if (!bp_stp_is(unit, STP_CONVERSION_BASED_UNIT)) return 0;
  const bp_stp_entity *factor = bp_stp_child(unit, STP_CONVERSION_FACTOR, STP_ENTITY);
  if (!bp_stp_is(factor, STP_MEASURE_WITH_UNIT)) return 0;
  double size = unit_size(reader, bp_stp_child(factor, STP_UNIT_COMPONENT, STP_ENTITY), angle);
  const char *name = bp_stp_text(reader->scratch, bp_stp_get(unit, STP_UNIT_NAME));
  /* Its factor comes with as few as six digits. */
  if (*angle && name && strncasecmp(name, "DEG", strlen("DEG")) == 0) return BP_DEGREE;
  return size * bp_stp_real(factor, STP_VALUE_COMPONENT);
}

bp_stp_units bp_stp_read_units(bp_stp_reader *reader, const bp_stp_entity *representation) {
  const double widest = 1e12;
  bp_stp_units units = {0, 1};
  bp_stp_field item, list = bp_stp_get(bp_stp_child(representation, STP_CONTEXT_OF_ITEMS, STP_ENTITY), STP_UNITS);
  for (int i = 0; bp_stp_given(list) && bp_stp_next(list, i, &item); i++) {
    const bp_stp_entity *unit = bp_stp_follow(item, STP_ENTITY);
    bool angle = false;
    double size = unit_size(reader, unit, &angle);
    if (size >= 1 / widest && size <= widest)
      *(angle ? &units.angle : &units.length) = size;
    else if (size != 0 || bp_stp_is(unit, STP_LENGTH_UNIT) || bp_stp_is(unit, STP_PLANE_ANGLE_UNIT))
      bp_stp_fail(unit, "the unit is no usual multiple of a metre or a radian");
  }
  if (units.length > 0) return units;
  if (!reader->unit_guessed && !reader->file->failed)
    bp_note(reader->file->context, "%s, %s: NO UNIT of length is given; millimetres are assumed", reader->file->name,
            bp_stp_locate(representation));
  reader->unit_guessed = true;
  return (bp_stp_units){1, units.angle};
}

static bool is_placeholder(const char *name) {
  static const char translator[] = "Open CASCADE STEP translator";
  return strcasecmp(name, "NONE") == 0 || strncmp(name, translator, strlen(translator)) == 0 ||
         (name[0] == '#' && name[1 + strspn(name + 1, "0123456789")] == '\0');
}

const char *bp_stp_name(const bp_stp_reader *reader, bp_stp_field field) {
  const char *name = bp_stp_text(reader->pool, field);
  return name && !reader->own_file && is_placeholder(name) ? NULL : name;
}

/* step-write names a face "ROLE", "ROLE:NAME", "NAME", or ":NAME" where that would be mistaken for the first two. */
bp_face bp_stp_dressed_face(bp_stp_reader *reader, const bp_stp_entity *entity) {
  bp_face face = {.name = bp_stp_name(reader, bp_stp_get(entity, STP_NAME)), .colour = bp_stp_colour(reader, entity)};
  if (!face.name) return face;
  const char *colon = strchrnul(face.name, ':');
  face.role = bp_role_named(bp_format(reader->scratch, "%.*s", (int)(colon - face.name), face.name));
  if (face.role != BP_ROLE_NONE || (reader->own_file && colon == face.name))
    face.name = colon[0] && colon[1] ? colon + 1 : NULL;
  return face;
}

static bp_colour named_colour(const char *name) {
  /* Red, green and blue are the bits of the index. */
  static const char *const names[] = {"black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"};
  for (int i = 0; name && i < BP_LENGTH(names); i++)
    if (strcasecmp(name, names[i]) == 0) return (bp_colour){true, i & 1, i >> 1 & 1, i >> 2};
  return (bp_colour){0};
}

static double colour_part(const bp_stp_entity *colour, bp_stp_attribute part) {
  return bp_clamp(bp_stp_real(colour, part), 0, 1);
}

/* The first colour below a style, or a list of styles. Those of CURVES count only if that is set. */
static bp_colour find_colour(bp_stp_reader *reader, bp_stp_field field, bool curves) {
  static const bp_stp_attribute ways[] = {STP_ASSIGNED_STYLES, STP_SIDE_STYLE,  STP_SIDE_STYLES,    STP_FILL_AREA,
                                          STP_FILL_STYLES,     STP_FILL_COLOUR, STP_SURFACE_COLOUR, STP_CURVE_COLOUR};
  bp_colour colour = {0};
  bp_stp_field item;
  for (int i = 0; field.value.kind == STP_IS_LIST && !colour.given && bp_stp_next(field, i, &item); i++)
    colour = find_colour(reader, item, curves);
  if (!bp_stp_refers(field) || !bp_stp_spend(field.owner, 1)) return colour;
  const bp_stp_entity *style = bp_stp_peek(field, STP_ENTITY);
  if (bp_stp_is(style, STP_COLOUR_RGB))
    return (bp_colour){true, colour_part(style, STP_RED), colour_part(style, STP_GREEN), colour_part(style, STP_BLUE)};
  if (bp_stp_is(style, STP_PRE_DEFINED_ITEM))
    return named_colour(bp_stp_text(reader->scratch, bp_stp_get(style, STP_PRE_DEFINED_NAME)));
  for (int i = 0; i < BP_LENGTH(ways) - !curves && !colour.given; i++)
    colour = find_colour(reader, bp_stp_get(style, ways[i]), curves);
  return colour;
}

static bp_stp_entity *styled_by(const bp_stp_entity *style) {
  bp_stp_field item = bp_stp_get(style, STP_STYLED);
  return item.value.kind == STP_IS_REFERENCE ? bp_stp_peek(item, STP_ENTITY) : NULL;
}

void bp_stp_read_colours(bp_stp_reader *reader) {
  BP_EACH(style, reader->file->entities) {
    bp_stp_entity *item = styled_by(style);
    if (!item) continue;
    bp_stp_field styles = bp_stp_get(style, STP_STYLES);
    bp_colour colour = find_colour(reader, styles, false);
    if (!colour.given && !bp_stp_is(item, STP_FACE)) colour = find_colour(reader, styles, true);
    bp_stp_made *made = bp_stp_made_of(reader, item);
    if (colour.given && (!made->colour.given || bp_stp_is(style, STP_OVER_RIDING_STYLED_ITEM))) made->colour = colour;
  }
}

bp_colour bp_stp_colour(const bp_stp_reader *reader, const bp_stp_entity *entity) {
  return entity && entity->made != 0 ? reader->made.at[entity->made - 1]->colour : (bp_colour){0};
}

void bp_stp_use_styles(const bp_stp_reader *reader) {
  BP_EACH(style, reader->file->entities) {
    const bp_stp_entity *item = styled_by(style);
    if (item && item->used) style->used = true;
  }
}
