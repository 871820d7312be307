/* The parameters of a record, and messages that say where in the file a fault is. */
#include "format/iges/read_file.h"

#include "base/buffer.h"
#include "base/number.h"
#include "base/text.h"

#include <limits.h>
#include <string.h>

enum { POINTER_WIDTH = 7, QUOTED = 24, LONGEST_DOUBTED = 1000 };
/* Products of a few such numbers still fit a double. */
static const double largest_number = 1e60;

static void fail_with(bp_iges_file *file, int line, const char *subject, const char *format, va_list arguments)
    __attribute__((format(printf, 4, 0)));

static void fail_with(bp_iges_file *file, int line, const char *subject, const char *format, va_list arguments) {
  bp_buffer cause = {.pool = file->scratch};
  bp_buffer_vformat(&cause, format, arguments);
  bp_set_message(file->context, "%s, line %d: %s%s%s", file->name, line, subject, *subject ? ": " : "", cause.bytes);
  file->failed = true;
}

void bp_iges_fail_at(bp_iges_file *file, int line, const char *format, ...) {
  if (file->failed) return;
  va_list arguments;
  va_start(arguments, format);
  fail_with(file, line, "", format, arguments);
  va_end(arguments);
}

void bp_iges_fail(bp_iges_file *file, const bp_iges_entity *entity, int index, const char *format, ...) {
  if (file->failed) return;
  va_list arguments;
  va_start(arguments, format);
  fail_with(file, index > 0 ? bp_iges_parameter_line(file, &entity->record, index) : entity->line,
            bp_iges_describe(file, entity), format, arguments);
  va_end(arguments);
}

const char *bp_iges_describe(const bp_iges_file *file, const bp_iges_entity *entity) {
  return bp_format(file->scratch, "entity D%d (type %d)", entity->pointer, entity->type);
}

/* A parameter line ends in a pointer to its entity. Some writers' data run on into the blanks before it. */
static int data_width(const bp_iges_record *record, const bp_iges_line *line) {
  if (record->global) return line->width;
  int width = line->width - POINTER_WIDTH - 1, limit = line->width - 1;
  if (line->text[width] == ' ' || line->text[width] == '0') return width;
  while (limit > width && line->text[limit] >= '0' && line->text[limit] <= '9') limit--;
  while (limit > width && line->text[limit] == ' ') limit--;
  return limit + 1;
}

typedef struct {
  const bp_iges_file *file;
  bp_iges_record *record;
  const char *at, *end;
} lexer;

static bool is_delimiter(const lexer *lex, const char *at) {
  return at < lex->end && (*at == lex->file->delimiter || *at == lex->file->terminator);
}

static const char *past_blanks(const lexer *lex, const char *at) {
  while (at < lex->end && *at == ' ') at++;
  return at;
}

/* Whether a delimiter is next, or more blanks than are worth passing. */
static bool ends_parameter(const lexer *lex, const char *at) {
  const char *next = at;
  while (next < lex->end && *next == ' ' && next - at < LONGEST_DOUBTED) next++;
  return next - at == LONGEST_DOUBTED || is_delimiter(lex, next);
}

/* The count is of bytes; of characters, if the file was recoded as UTF-8; or wrong, when the next delimiter decides. */
static const char *string_end(const lexer *lex, const char *text, int count) {
  if (count <= lex->end - text) {
    if (ends_parameter(lex, text + count)) return text + count;
    const char *at = text;
    for (int i = 0; count <= LONGEST_DOUBTED && i < count && at < lex->end; i++)
      for (at++; at < lex->end && (*at & 0xc0) == 0x80;) at++;
    if (at > text && ends_parameter(lex, at)) return at;
  }
  while (text < lex->end && !is_delimiter(lex, text)) text++;
  return text;
}

/* Returns where the parameter ends, or null if it is neither a number nor a string. */
static const char *lex_value(const lexer *lex, double *value) {
  *value = NAN;
  if (is_delimiter(lex, lex->at)) return lex->at;
  const char *stop = bp_parse_double(lex->at, lex->end, value);
  if (!stop || stop == lex->end || (*stop != 'H' && *stop != 'h')) return stop;
  int count;
  if (bp_parse_int(lex->at, stop, &count) != stop || count < 0) return NULL;
  const char *end = string_end(lex, stop + 1, count);
  bp_pool *pool = lex->file->scratch;
  BP_PUSH(pool, lex->record->strings,
          (bp_iges_string){lex->record->count, bp_clean_text(pool, stop + 1, (int)(end - stop - 1))});
  *value = -INFINITY;
  return end;
}

static const char *fault_at(const lexer *lex) {
  int size = 0;
  while (size < QUOTED && lex->at + size < lex->end && !is_delimiter(lex, lex->at + size)) size++;
  const char *quoted = bp_clean_text(lex->file->scratch, lex->at, size);
  if (!quoted) return "is missing: the record has no end";
  return bp_format(lex->file->scratch, "is '%s', which is not a finite number", quoted);
}

/* Reads parameters until it has LIMIT, and returns the offset at which it stopped. */
static int lex_until(const bp_iges_file *file, bp_iges_record *record, int limit) {
  size_t size = 0, delimiters = 0;
  for (int i = 0; i < record->line_count; i++) size += (size_t)record->lines[i].width;
  char *text = bp_resize(file->scratch, NULL, size + 1, 1), *end = text;
  for (int i = 0; i < record->line_count; i++)
    end = mempcpy(end, record->lines[i].text, (size_t)data_width(record, &record->lines[i]));
  for (const char *c = text; (c = memchr(c, file->delimiter, (size_t)(end - c))); c++) delimiters++;
  record->values = bp_resize(file->scratch, NULL, delimiters + 2, sizeof(double));

  lexer lex = {file, record, text, end};
  for (record->count = 0;;) {
    lex.at = past_blanks(&lex, lex.at);
    if (record->count == limit) break;
    const char *stop = lex_value(&lex, &record->values[record->count]);
    if (stop) stop = past_blanks(&lex, stop);
    if (!stop || (stop < end && !is_delimiter(&lex, stop))) {
      record->fault = fault_at(&lex);
      break;
    }
    record->count++;
    if (stop < end && *stop == file->terminator) break;
    lex.at = stop < end ? stop + 1 : stop;
  }
  int offset = (int)(lex.at - text);
  bp_release(file->scratch, text);
  return offset;
}

void bp_iges_lex(const bp_iges_file *file, bp_iges_record *record) { lex_until(file, record, INT_MAX); }

int bp_iges_parameter_line(const bp_iges_file *file, const bp_iges_record *record, int index) {
  bp_iges_record again = {.lines = record->lines, .line_count = record->line_count, .global = record->global};
  int offset = lex_until(file, &again, index), line = 0;
  while (line < record->line_count - 1 && (offset -= data_width(record, &record->lines[line])) >= 0) line++;
  return record->lines[line].number;
}

const char *bp_iges_text(const bp_iges_record *record, int index) {
  BP_EACH(string, record->strings)
    if (string->index >= index) return string->index == index ? string->text : NULL;
  return NULL;
}

bool bp_iges_given(const bp_iges_entity *entity, int index) {
  return index < entity->record.count && isfinite(entity->record.values[index]);
}

double bp_iges_number(bp_iges_file *file, const bp_iges_entity *entity, int index) {
  const bp_iges_record *record = &entity->record;
  double value = index < record->count ? record->values[index] : NAN;
  if (fabs(value) <= largest_number) return value;
  if (isinf(value))
    bp_iges_fail(file, entity, index, "parameter %d is a string where a number belongs", index);
  else if (!isnan(value))
    bp_iges_fail(file, entity, index, "parameter %d, %g, is beyond reason", index, value);
  else if (index >= record->count && record->fault)
    bp_iges_fail(file, entity, record->count, "parameter %d %s", record->count, record->fault);
  return 0;
}

int bp_iges_integer(bp_iges_file *file, const bp_iges_entity *entity, int index) {
  double value = bp_iges_number(file, entity, index);
  if (fabs(value) < INT_MAX && value == (int)value) return (int)value;
  bp_iges_fail(file, entity, index, "parameter %d, %.12g, cannot be a count, a flag or a pointer", index, value);
  return 0;
}

bp_vec bp_iges_vector(bp_iges_file *file, const bp_iges_entity *entity, int index) {
  double x = bp_iges_number(file, entity, index), y = bp_iges_number(file, entity, index + 1);
  return bp_xyz(x, y, bp_iges_number(file, entity, index + 2));
}

bool bp_iges_reaches(bp_iges_file *file, const bp_iges_entity *entity, int index, double last) {
  if (last < entity->record.count) return !file->failed;
  bp_iges_number(file, entity, entity->record.count);
  bp_iges_fail(file, entity, index, "its counts call for %.0f parameters, but it has %d", last,
               entity->record.count - 1);
  return false;
}

int bp_iges_count(bp_iges_file *file, const bp_iges_entity *entity, int index, int first, int each) {
  int count = bp_iges_integer(file, entity, index);
  if (count < 0) bp_iges_fail(file, entity, index, "parameter %d, a count, is %d", index, count);
  return count > 0 && bp_iges_reaches(file, entity, index, first - 1 + (double)count * each) ? count : 0;
}

bp_iges_entity *bp_iges_entity_at(const bp_iges_file *file, int pointer) {
  return pointer > 0 && pointer % 2 == 1 && pointer / 2 < file->entities.count ? &file->entities.at[pointer / 2] : NULL;
}

bp_iges_entity *bp_iges_optional(bp_iges_file *file, const bp_iges_entity *entity, int index) {
  int pointer = bp_iges_integer(file, entity, index);
  bp_iges_entity *target = bp_iges_entity_at(file, pointer);
  if (!target && pointer != 0)
    bp_iges_fail(file, entity, index, "parameter %d is a dangling pointer: there is no entity D%d", index, pointer);
  return file->failed ? NULL : target;
}

bp_iges_entity *bp_iges_follow(bp_iges_file *file, const bp_iges_entity *entity, int index, int type) {
  bp_iges_entity *target = bp_iges_optional(file, entity, index);
  if (!target)
    bp_iges_fail(file, entity, index, "parameter %d must point to an entity, but is 0", index);
  else if (type != 0 && target->type != type)
    bp_iges_fail(file, entity, index, "parameter %d points to %s, where type %d belongs", index,
                 bp_iges_describe(file, target), type);
  return file->failed ? NULL : target;
}
