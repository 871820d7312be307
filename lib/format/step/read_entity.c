/* Types, attributes, and messages that say where in the file a fault is. */
#include "format/step/read_file.h"

#include "base/buffer.h"
#include "format/import/import.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>

enum { FIRST_TYPE_ROOM = 1024 };
/* Products of a few such numbers still fit a double. */
static const double largest_number = 1e60;

#define TYPE_ROW(type, supertype) {#type, STP_##supertype},
#define ATTRIBUTE_ROW(attribute) {NULL, STP_##attribute},
#define ATTRIBUTE_NAME(attribute) #attribute,

static int *type_slot(const bp_stp_file *file, const char *name, size_t size) {
  uint32_t hash = 0;
  for (size_t i = 0; i < size; i++) hash = hash * 31 + (unsigned char)name[i];
  for (;; hash++) {
    int *slot = &file->type_table[hash & (file->type_room - 1)];
    if (*slot == 0) return slot;
    const char *known = file->types.at[*slot].name;
    if (strncmp(known, name, size) == 0 && known[size] == '\0') return slot;
  }
}

static void hash_types(bp_stp_file *file, int room) {
  file->type_room = room;
  file->type_table = BP_NEW(file->scratch, int, room);
  for (int type = 1; type < file->types.count; type++)
    *type_slot(file, file->types.at[type].name, strlen(file->types.at[type].name)) = type;
}

void bp_stp_start_types(bp_stp_file *file) {
  static const struct {
    const char *type;
    int constant; /* its supertype, or else the attribute */
  } rows[] = {STP_SCHEMA(TYPE_ROW, ATTRIBUTE_ROW)};
  int added[STP_KNOWN_TYPES] = {0};
  BP_PUSH(file->scratch, file->types, (bp_stp_type_info){.name = "ENTITY"});
  for (int i = 0; i < BP_LENGTH(rows); i++) {
    int constant = rows[i].constant, last = file->types.count - 1;
    if (rows[i].type) {
      BP_PUSH(file->scratch, file->types,
              (bp_stp_type_info){rows[i].type, constant, file->types.at[constant].first_attribute + added[constant]});
    } else {
      file->attributes[constant].type = last;
      file->attributes[constant].index = added[last]++;
    }
  }
  hash_types(file, FIRST_TYPE_ROOM);
}

int bp_stp_type_named(bp_stp_file *file, const char *name, int size) {
  static const char shape[] = "_SHAPE_REPRESENTATION";
  int *slot = type_slot(file, name, (size_t)size), tail = (int)strlen(shape);
  if (*slot != 0) return *slot;
  /* The many kinds of these differ only in what they may hold. */
  bool is_shape = size > tail && memcmp(name + size - tail, shape, (size_t)tail) == 0;
  *slot = file->types.count;
  BP_PUSH(file->scratch, file->types,
          (bp_stp_type_info){bp_format(file->scratch, "%.*s", size, name),
                             is_shape ? STP_SHAPE_REPRESENTATION : STP_ENTITY, 0});
  if (2 * file->types.count > file->type_room) hash_types(file, 2 * file->type_room);
  return file->types.count - 1;
}

static const bp_stp_value *record_of(const bp_stp_entity *entity, int index) {
  return &entity->file->values.at[entity->first + index];
}

static bool descends(const bp_stp_file *file, int type, int ancestor) {
  while (type != ancestor && type != STP_ENTITY) type = file->types.at[type].supertype;
  return type == ancestor;
}

bool bp_stp_is(const bp_stp_entity *entity, bp_stp_type type) {
  if (entity && !entity->complex) return descends(entity->file, entity->type, (int)type);
  for (int i = 0; entity && i < entity->count; i++)
    if (descends(entity->file, record_of(entity, i)->type, (int)type)) return true;
  return false;
}

int bp_stp_main_type(const bp_stp_entity *entity) {
  int best = record_of(entity, 0)->type, deepest = 0;
  for (int i = 0; entity->count > 1 && i < entity->count; i++) {
    int type = record_of(entity, i)->type, depth = 0;
    for (int up = type; up != STP_ENTITY; up = entity->file->types.at[up].supertype) depth++;
    if (depth <= deepest) continue;
    deepest = depth;
    best = type;
  }
  return best;
}

const char *bp_stp_type_name(const bp_stp_entity *entity) { return entity->file->types.at[entity->type].name; }

int bp_stp_line(const bp_stp_file *file, int offset) {
  int low = 0, high = file->line_starts.count;
  while (low < high) {
    int middle = low + (high - low) / 2;
    if (file->line_starts.at[middle] <= offset)
      low = middle + 1;
    else
      high = middle;
  }
  return low > 0 ? low : 1;
}

const char *bp_stp_locate(const bp_stp_entity *entity) {
  return bp_format(entity->file->scratch, "line %d: #%" PRId64 " (%s)", bp_stp_line(entity->file, entity->offset),
                   entity->id, bp_stp_type_name(entity));
}

__attribute__((format(printf, 3, 0))) static void fail_with(bp_stp_file *file, const char *opening, const char *format,
                                                            va_list arguments) {
  bp_buffer cause = {.pool = file->scratch};
  bp_buffer_vformat(&cause, format, arguments);
  bp_set_message(file->context, "%s, %s%s", file->name, opening, cause.bytes);
  file->failed = true;
}

void bp_stp_fail_at(bp_stp_file *file, int offset, const char *format, ...) {
  if (file->failed) return;
  va_list arguments;
  va_start(arguments, format);
  fail_with(file, bp_format(file->scratch, "line %d: ", bp_stp_line(file, offset)), format, arguments);
  va_end(arguments);
}

void bp_stp_fail(const bp_stp_entity *entity, const char *format, ...) {
  if (!entity || entity->file->failed) return;
  va_list arguments;
  va_start(arguments, format);
  fail_with(entity->file, bp_format(entity->file->scratch, "%s: ", bp_stp_locate(entity)), format, arguments);
  va_end(arguments);
}

bool bp_stp_spend(const bp_stp_entity *entity, double points) {
  if (!entity) return false;
  entity->file->budget -= points;
  if (entity->file->budget < 0) bp_stp_fail(entity, BP_TOO_MANY_POINTS);
  return !entity->file->failed;
}

static const char *in_words(bp_pool *pool, const char *name) {
  char *words = bp_format(pool, "%s", name);
  for (char *at = words; *at; at++) *at = (char)(*at == '_' ? ' ' : tolower((unsigned char)*at));
  return words;
}

void bp_stp_fail_field(bp_stp_field field, const char *format, ...) {
  static const char *const names[] = {STP_SCHEMA(STP_NOTHING, ATTRIBUTE_NAME)};
  if (!field.owner || field.owner->file->failed) return;
  bp_pool *pool = field.owner->file->scratch;
  va_list arguments;
  va_start(arguments, format);
  fail_with(field.owner->file,
            bp_format(pool, "%s, in its %s: ", bp_stp_locate(field.owner), in_words(pool, names[field.attribute])),
            format, arguments);
  va_end(arguments);
}

bp_stp_field bp_stp_get(const bp_stp_entity *entity, bp_stp_attribute attribute) {
  bp_stp_field field = {.owner = entity, .attribute = attribute};
  if (!entity) return field;
  const bp_stp_file *file = entity->file;
  int type = file->attributes[attribute].type, index = file->attributes[attribute].index;
  for (int i = 0; i < entity->count; i++) {
    const bp_stp_value *record = record_of(entity, i);
    if (entity->complex ? record->type != type : !descends(file, record->type, type)) continue;
    if (!entity->complex) index += file->types.at[type].first_attribute;
    /* An operator has up to three names, by the edition of the standard, and then five attributes. */
    if (!entity->complex && descends(file, type, STP_CARTESIAN_TRANSFORMATION_OPERATOR)) index += record->count - 6;
    if (index >= 0 && index < record->count) field.value = file->values.at[record->first + index];
    break;
  }
  return field;
}

int bp_stp_count(bp_stp_field list) {
  if (list.value.kind == STP_IS_LIST) return list.owner->file->failed ? 0 : list.value.count;
  bp_stp_fail_field(list, "a list is wanted");
  return 0;
}

bp_stp_field bp_stp_item(bp_stp_field list, int index) {
  bp_stp_field item = {.owner = list.owner, .attribute = list.attribute};
  if (index < bp_stp_count(list)) item.value = list.owner->file->values.at[list.value.first + index];
  return item;
}

bool bp_stp_next(bp_stp_field list, int index, bp_stp_field *item) {
  *item = bp_stp_item(list, index);
  return index < bp_stp_count(list) && bp_stp_spend(list.owner, 1);
}

double bp_stp_number(bp_stp_field field) {
  bp_stp_value value = field.value;
  if (value.kind == STP_IS_RECORD && value.count == 1) value = field.owner->file->values.at[value.first];
  if (value.kind != STP_IS_NUMBER)
    bp_stp_fail_field(field, "a number is wanted");
  else if (fabs(value.number) > largest_number)
    bp_stp_fail_field(field, "the number %g is too large", value.number);
  else
    return value.number;
  return 0;
}

bool bp_stp_is_word(bp_stp_field field, const char *word) {
  return field.value.kind == STP_IS_WORD && (size_t)field.value.count == strlen(word) &&
         strncasecmp(field.owner->file->text + field.value.first, word, strlen(word)) == 0;
}

bool bp_stp_flag(bp_stp_field field) {
  if (field.value.kind != STP_IS_WORD) bp_stp_fail_field(field, ".T. or .F. is wanted");
  return !bp_stp_is_word(field, "F") && !bp_stp_is_word(field, "FALSE");
}

bp_stp_entity *bp_stp_peek(bp_stp_field field, bp_stp_type type) {
  if (!field.owner || field.owner->file->failed) return NULL;
  const bp_stp_file *file = field.owner->file;
  if (field.value.kind == STP_IS_DANGLING)
    bp_stp_fail_field(field, "it refers to #%" PRId64 ", which is missing from the file", field.value.id);
  if (field.value.kind != STP_IS_REFERENCE) {
    bp_stp_fail_field(field, "a reference is wanted");
    return NULL;
  }
  bp_stp_entity *target = &file->entities.at[field.value.first];
  if (bp_stp_is(target, type)) return target;
  bp_stp_fail_field(field, "#%" PRId64 " (%s) is no kind of %s that can be read", target->id, bp_stp_type_name(target),
                    in_words(file->scratch, file->types.at[type].name));
  return NULL;
}

bp_stp_entity *bp_stp_follow(bp_stp_field field, bp_stp_type type) {
  bp_stp_entity *target = bp_stp_peek(field, type);
  if (target) target->used = true;
  return target;
}
