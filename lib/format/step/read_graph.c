/* The references between entities: what they name, whether they go round, and what none of the reader's reached. */
#include "format/step/read_file.h"

#include "base/bounds.h"
#include "base/buffer.h"

#include <inttypes.h>
#include <string.h>

enum { BEING_MEASURED = -1, MOST_LISTED = 12 };

/* Hashed by number: 1 more than an entity's index, or 0. */
typedef struct {
  const bp_stp_file *file;
  int *slots, bits;
} entity_table;

static int *slot_of(const entity_table *table, int64_t id) {
  enum { RUN_BITS = 4 }; /* neighbouring numbers share a line of the cache */
  const uint64_t golden = 0x9e3779b97f4a7c15U, mask = ((uint64_t)1 << table->bits) - 1;
  uint64_t hash = (((uint64_t)id >> RUN_BITS) * golden >> (64 - table->bits) << RUN_BITS) + (uint64_t)id;
  for (;; hash += (1 << RUN_BITS) + 1) {
    int *slot = &table->slots[hash & mask];
    if (*slot == 0 || table->file->entities.at[*slot - 1].id == id) return slot;
  }
}

static void resolve_references(bp_stp_file *file) {
  entity_table table = {.file = file, .bits = 1};
  while (1 << table.bits < 2 * file->entities.count) table.bits++;
  table.slots = BP_NEW(file->scratch, int, 1 << table.bits);
  BP_EACH(entity, file->entities) {
    int *slot = slot_of(&table, entity->id);
    if (*slot != 0)
      bp_stp_fail(entity, "line %d has that number already", bp_stp_line(file, file->entities.at[*slot - 1].offset));
    *slot = (int)(entity - file->entities.at) + 1;
  }
  BP_EACH(value, file->values) {
    int found = value->kind == STP_IS_DANGLING ? *slot_of(&table, value->id) : 0;
    if (found != 0) *value = (bp_stp_value){.kind = STP_IS_REFERENCE, .first = found - 1};
  }
  bp_release(file->scratch, table.slots);
}

/* What value INDEX of the file refers to, or null. */
static bp_stp_entity *target_of(const bp_stp_file *file, int index) {
  const bp_stp_value *value = &file->values.at[index];
  return value->kind == STP_IS_REFERENCE ? &file->entities.at[value->first] : NULL;
}

/* The reader follows no reference out of a type that it does not know. */
static bool is_known(const bp_stp_entity *entity) {
  return entity->type < STP_KNOWN_TYPES || bp_stp_is(entity, STP_SHAPE_REPRESENTATION);
}

static void measure_height(bp_stp_entity *entity, int depth) {
  int height = 0;
  entity->height = BEING_MEASURED;
  for (int i = is_known(entity) ? entity->values : entity->first; i < entity->first && !entity->file->failed; i++) {
    bp_stp_entity *child = target_of(entity->file, i);
    if (!child) continue;
    if (child->height == BEING_MEASURED)
      bp_stp_fail(entity, "its reference to #%" PRId64 " is circular: it leads back here", child->id);
    if (child->height == 0 && depth < BP_DEEPEST_REFERENCE) measure_height(child, depth + 1);
    if (child->height == 0 || child->height >= BP_DEEPEST_REFERENCE)
      bp_stp_fail(entity, "references are circular here, or nested deeper than the limit of %d", BP_DEEPEST_REFERENCE);
    if (child->height > height) height = child->height;
  }
  entity->height = (short)(height + 1);
}

void bp_stp_link(bp_stp_file *file) {
  resolve_references(file);
  BP_EACH(entity, file->entities)
    if (entity->height == 0 && !file->failed) measure_height(entity, 0);
}

/* Sets REACHED for all that is below the entities for which it is set. It stops at those that were left out. */
static void spread(const bp_stp_file *file, bool *reached) {
  bp_ints waiting = {0};
  for (int i = 0; i < file->entities.count; i++)
    if (reached[i]) BP_PUSH(file->scratch, waiting, i);
  while (waiting.count > 0) {
    const bp_stp_entity *entity = &file->entities.at[waiting.at[--waiting.count]];
    for (int i = entity->values; i < entity->first; i++) {
      const bp_stp_entity *child = target_of(file, i);
      if (!child || child->left_out || reached[child - file->entities.at]) continue;
      reached[child - file->entities.at] = true;
      BP_PUSH(file->scratch, waiting, (int)(child - file->entities.at));
    }
  }
  bp_release(file->scratch, waiting.at);
}

static bool has_word(const char *name, const char *const *words) {
  for (; *words; words++)
    if (strstr(name, *words)) return true;
  return false;
}

/* Whether it is a shape even if no representation of a product holds it. Curves and planes may be annotation. */
static bool is_shape(const bp_stp_entity *entity) {
  static const char *const solids[] = {"SOLID",         "TESSELLATED_SHELL", "TRIANGULATED_FACE",
                                       "SURFACE_MODEL", "WIREFRAME_MODEL",   NULL};
  if (bp_stp_is(entity, STP_NAMED_UNIT)) return false;
  const char *name = bp_stp_type_name(entity);
  if (entity->type >= STP_KNOWN_TYPES)
    return has_word(name, solids) && !has_word(name, (const char *const[]){"REPRESENTATION", "ANGLE", NULL});
  return has_word(name, solids) || bp_stp_is(entity, STP_MANIFOLD_SOLID_BREP) ||
         bp_stp_is(entity, STP_CONNECTED_FACE_SET) || bp_stp_is(entity, STP_FACE) ||
         (bp_stp_is(entity, STP_SURFACE) && !bp_stp_is(entity, STP_ELEMENTARY_SURFACE));
}

/* What a protocol makes writers add, and says nothing of the part: it is reported, but not noted. */
static bool is_formality(const char *name) {
  static const char *const words[] = {"APPLICATION_",
                                      "PRODUCT_CATEGORY",
                                      "PRESENTATION_REPRESENTATION",
                                      "_UNIT",
                                      "DIMENSIONAL_EXPONENTS",
                                      "_PLACEMENT",
                                      "CC_DESIGN_",
                                      "APPROVAL",
                                      NULL};
  return has_word(name, words);
}

typedef struct {
  int *counts; /* by type */
  const bp_stp_entity *first;
} tally;

static void add_to(tally *skipped, const bp_stp_entity *entity) {
  skipped->counts[entity->type]++;
  if (!skipped->first) skipped->first = entity;
}

/* Reports the counts and returns them in words; null if there are none to speak of. */
static const char *report_tally(const bp_stp_file *file, const char *key, const tally *skipped) {
  bp_buffer words = {.pool = file->scratch};
  int listed = 0, others = 0;
  bp_report_object(file->context, key);
  for (int type = 0; type < file->types.count; type++) {
    const char *name = file->types.at[type].name;
    int count = skipped->counts[type];
    if (count > 0) bp_report_number(file->context, name, count);
    if (count == 0 || is_formality(name)) continue;
    if (listed++ < MOST_LISTED)
      bp_buffer_format(&words, "%s%d %s", listed > 1 ? ", " : "", count, name);
    else
      others += count;
  }
  bp_report_close(file->context);
  if (others > 0) bp_buffer_format(&words, " and %d of %d other types (see --report)", others, listed - MOST_LISTED);
  return words.bytes;
}

/* An entity that belongs to another that was skipped is not counted on its own. */
static void count_skipped(const bp_stp_file *file, tally *geometry, tally *rest) {
  int count = file->entities.count;
  bool *read = BP_NEW(file->scratch, bool, count), *owned = BP_NEW(file->scratch, bool, count);
  bool *in_shape = BP_NEW(file->scratch, bool, count);
  for (int i = 0; i < count; i++) read[i] = file->entities.at[i].used && !file->entities.at[i].left_out;
  spread(file, read);
  BP_EACH(entity, file->entities) {
    if (read[entity - file->entities.at]) continue;
    entity->left_out = entity->left_out || is_shape(entity);
    for (int i = entity->values; i < entity->first; i++) {
      if (!target_of(file, i)) continue;
      owned[file->values.at[i].first] = true;
      if (entity->left_out || bp_stp_is(entity, STP_PCURVE)) in_shape[file->values.at[i].first] = true;
    }
  }
  for (int i = 0; i < count; i++) {
    const bp_stp_entity *entity = &file->entities.at[i];
    if (!read[i] && entity->left_out && !in_shape[i]) add_to(geometry, entity);
    if (!read[i] && !entity->left_out && !owned[i]) add_to(rest, entity);
  }
}

/* A missing entity that the reader has not asked for may yet be why there is nothing to read. */
static void report_missing(bp_stp_file *file, bool fatal) {
  BP_EACH(entity, file->entities)
    for (int i = entity->values; i < entity->first; i++) {
      if (file->values.at[i].kind != STP_IS_DANGLING) continue;
      const char *fault =
          bp_format(file->scratch, "it refers to #%" PRId64 ", which is missing from the file", file->values.at[i].id);
      if (fatal)
        bp_stp_fail(entity, "%s", fault);
      else
        bp_note(file->context, "%s, %s: %s; no geometry depends on it", file->name, bp_stp_locate(entity), fault);
      return;
    }
}

void bp_stp_report_skipped(bp_stp_file *file, bool nothing_read) {
  tally geometry = {.counts = BP_NEW(file->scratch, int, file->types.count)};
  tally rest = {.counts = BP_NEW(file->scratch, int, file->types.count)};
  count_skipped(file, &geometry, &rest);
  const char *shapes = report_tally(file, "skipped_geometry", &geometry),
             *others = report_tally(file, "skipped", &rest);
  report_missing(file, nothing_read || shapes);
  if (nothing_read && shapes)
    bp_stp_fail(geometry.first, "none of the geometry can be read (%s); export it as B-rep solids or surfaces", shapes);
  else if (nothing_read)
    bp_stp_fail_at(file, rest.first ? rest.first->offset : 0, "the file holds no geometry%s%s", others ? ", only " : "",
                   others ?: "");
  if (file->failed) return;
  if (shapes)
    bp_note(file->context,
            "%s, from line %d: GEOMETRY LEFT OUT, of a kind that is not read, in another file or placed by nothing: %s",
            file->name, bp_stp_line(file, geometry.first->offset), shapes);
  if (others) bp_note(file->context, "%s: skipped what is not geometry: %s", file->name, others);
}
