/* The global section, the directory, and each entity's record. */
#include "format/iges/read_file.h"

#include "base/number.h"
#include "base/text.h"

#include <string.h>
#include <strings.h>

enum { FIELD = 8, ENTITIES_A_TASK = 16 };
enum { GLOBAL_PRODUCT = 2, GLOBAL_SYSTEM = 4, GLOBAL_SCALE = 12, GLOBAL_UNIT_FLAG = 13, GLOBAL_UNIT_NAME = 14 };
enum { INCH_FLAG = 1, NAMED_UNIT_FLAG = 3 };

static const struct {
  int flag;
  const char *name;
  double length;
} units[] = {{1, "in", 25.4}, {1, "inch", 25.4},  {2, "mm", 1},    {4, "ft", 304.8}, {5, "mi", 1609344},  {6, "m", 1e3},
             {7, "km", 1e6},  {8, "mil", 0.0254}, {9, "um", 1e-3}, {10, "cm", 10},   {11, "uin", 25.4e-6}};

/* Takes "1Hx", if it is there, as a delimiter. */
static const char *take_delimiter(const char *text, const char *end, char *delimiter) {
  while (text < end && *text == ' ') text++;
  if (end - text < 3 || text[0] != '1' || text[1] != 'H') return text;
  *delimiter = text[2];
  for (text += 3; text < end && *text == ' ';) text++;
  return text;
}

static void read_delimiters(bp_iges_file *file) {
  const bp_iges_line *line = file->global.at;
  const char *end = line->text + line->width, *reserved = " 0123456789+-.DEH";
  file->delimiter = ',';
  file->terminator = ';';
  const char *next = take_delimiter(line->text, end, &file->delimiter);
  if (next < end && *next == file->delimiter) take_delimiter(next + 1, end, &file->terminator);
  if (strchr(reserved, file->delimiter) || strchr(reserved, file->terminator) || file->delimiter == file->terminator)
    bp_iges_fail_at(file, line->number, "the delimiters must be two characters that no number holds, such as , and ;");
}

/* NAN if it is left out. */
static double global_number(bp_iges_file *file, const bp_iges_record *global, int index) {
  if (index >= global->count && global->fault)
    bp_iges_fail_at(file, bp_iges_parameter_line(file, global, global->count), "global parameter %d %s",
                    global->count + 1, global->fault);
  return index < global->count ? global->values[index] : NAN;
}

static void read_units(bp_iges_file *file, const bp_iges_record *global) {
  double flag = global_number(file, global, GLOBAL_UNIT_FLAG);
  const char *name = bp_iges_text(global, GLOBAL_UNIT_NAME);
  int flagged = -1, named = -1;
  if (isnan(flag) && !name) {
    bp_note(file->context, "%s names no unit, so it is read in inches, as IGES prescribes", file->name);
    flag = INCH_FLAG;
  }
  for (int i = BP_LENGTH(units) - 1; i >= 0; i--) {
    if (units[i].flag == flag) flagged = i;
    if (name && strcasecmp(name, units[i].name) == 0) named = i;
  }
  int chosen = isnan(flag) || flag == NAMED_UNIT_FLAG ? named : flagged;
  if (chosen < 0) {
    bp_iges_fail_at(file, bp_iges_parameter_line(file, global, GLOBAL_UNIT_FLAG),
                    "the unit (global parameters 14 and 15: flag %g, name '%s') is unknown; 2,2HMM is millimetres",
                    flag, name ? name : "");
    return;
  }
  if (named >= 0 && units[named].flag != units[chosen].flag)
    bp_note(file->context, "%s: the unit flag says %s but the unit name says %s; the flag counts", file->name,
            units[chosen].name, name);
  file->unit = units[chosen].length;
  file->unit_name = units[chosen].name;
}

static void read_global(bp_iges_file *file) {
  const double widest_scale = 1e12;
  bp_iges_record global = {.lines = file->global.at, .line_count = file->global.count, .global = true};
  read_delimiters(file);
  if (file->failed) return;
  bp_iges_lex(file, &global);
  file->product = bp_iges_text(&global, GLOBAL_PRODUCT);
  file->system = bp_iges_text(&global, GLOBAL_SYSTEM);
  file->scale = global_number(file, &global, GLOBAL_SCALE);
  if (isnan(file->scale) || file->scale == 0) file->scale = 1;
  if (!(file->scale >= 1 / widest_scale && file->scale <= widest_scale))
    bp_iges_fail_at(file, bp_iges_parameter_line(file, &global, GLOBAL_SCALE),
                    "the model scale (global parameter 13) must be a positive number, such as 1");
  if (!file->failed) read_units(file, &global);
}

static int field(bp_iges_file *file, const bp_iges_line *line, int index) {
  const char *at = line->text + index * FIELD, *end = at + FIELD;
  int value = 0;
  while (at < end && *at == ' ') at++;
  while (end > at && end[-1] == ' ') end--;
  if (at < end && bp_parse_int(at, end, &value) != end)
    bp_iges_fail_at(file, line->number, "columns %d to %d of the directory entry are not a whole number",
                    index * FIELD + 1, (index + 1) * FIELD);
  return value;
}

static bp_iges_entity read_entry(bp_iges_file *file, const bp_iges_line *lines, int pointer) {
  enum { TYPE = 0, MATRIX = 6, STATUS = 8, COLOUR = 2, FORM = 4, LABEL = 7 };
  const char *status = lines[0].text + STATUS * FIELD;
  /* A label that was recoded as UTF-8 is wider than its field. */
  int label_width = lines[1].width - (LABEL + 1) * FIELD, subscript = 0;
  const char *at = lines[1].text + lines[1].width - FIELD, *end = at + FIELD;
  while (at < end && *at == ' ') at++;
  bp_parse_int(at, end, &subscript);
  bp_iges_entity entity = {.pointer = pointer,
                           .line = lines[0].number,
                           .subscript = subscript,
                           .dependent = status[3] == '1' || status[3] == '3',
                           .annotation = status[5] == '1',
                           .parametric = status[5] == '5',
                           .label = bp_clean_text(file->scratch, lines[1].text + LABEL * FIELD, label_width)};
  entity.type = field(file, &lines[0], TYPE);
  entity.matrix = entity.type == 0 ? 0 : field(file, &lines[0], MATRIX);
  entity.colour = field(file, &lines[1], COLOUR);
  entity.form = field(file, &lines[1], FORM);
  return entity;
}

/* A record runs up to the next one, whatever line count its entry gives. */
static void read_directory(bp_iges_file *file) {
  int lines = file->parameters.count;
  int *starter = BP_NEW(file->scratch, int, lines + 1);
  for (int i = 0; i + 1 < file->directory.count && !file->failed; i += 2) {
    BP_PUSH(file->scratch, file->entities, read_entry(file, &file->directory.at[i], i + 1));
    const bp_iges_entity *entity = &BP_LAST(file->entities);
    if (entity->type == 0) continue;
    int first = field(file, &file->directory.at[i], 1);
    if (first < 1 || first > lines)
      bp_iges_fail(file, entity, 0, "its parameters are said to be at line P%d, but there are %d such lines", first,
                   lines);
    else if (starter[first] != 0)
      bp_iges_fail(file, entity, 0, "its parameters are said to be at line P%d, where those of D%d are", first,
                   starter[first]);
    else
      starter[first] = entity->pointer;
  }
  for (int first = lines, next = lines + 1; first > 0; first--) {
    if (starter[first] == 0) continue;
    bp_iges_entity_at(file, starter[first])->record =
        (bp_iges_record){.lines = &file->parameters.at[first - 1], .line_count = next - first};
    next = first;
  }
}

static void lex_entities(void *data, int task) {
  const bp_iges_file *file = data;
  for (int i = task * ENTITIES_A_TASK; i < (task + 1) * ENTITIES_A_TASK && i < file->entities.count; i++)
    if (file->entities.at[i].type != 0) bp_iges_lex(file, &file->entities.at[i].record);
}

void bp_iges_read_sections(bp_iges_file *file) {
  if (file->global.count == 0) bp_iges_fail_at(file, 1, "the file has no global section, which gives its unit");
  if (file->directory.count % 2 != 0)
    bp_iges_fail_at(file, BP_LAST(file->directory).number, "the last directory entry lacks its second line");
  if (!file->failed) read_global(file);
  if (!file->failed) read_directory(file);
  if (file->failed) return;
  bp_parallel(file->context, (file->entities.count + ENTITIES_A_TASK - 1) / ENTITIES_A_TASK, lex_entities, file);
  BP_EACH(entity, file->entities) {
    const bp_iges_record *record = &entity->record;
    if (entity->type != 0 && (record->count == 0 || record->values[0] != entity->type))
      bp_iges_fail_at(file, record->lines->number, "%s: its parameters do not start with its type",
                      bp_iges_describe(file, entity));
  }
}
