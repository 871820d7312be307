/* From bytes to entities: the syntax of ISO 10303-21. */
#include "format/step/read_file.h"

#include "base/bounds.h"
#include "base/number.h"
#include "base/text.h"
#include "format/import/kind.h"
#include "format/step/step_read.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

enum { QUOTED = 24, LONGEST_ID = 18 };
/* Of a file, as a first guess at the room for them. */
enum { BYTES_A_VALUE = 10, BYTES_AN_ENTITY = 60 };
static const char opening[] = "ISO-10303-21";

typedef struct {
  bp_stp_file *file;
  char *at, *end;
  const bp_stp_entity *entity; /* being read, if it has a number */
  BP_LIST(bp_stp_value) open;  /* the items of the lists that are not yet closed */
} parser;

static bool is_digit(char c) { return c >= '0' && c <= '9'; }
static bool is_letter(char c) { return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') || c == '_' || c == '!'; }
static int offset_of(const parser *p) { return (int)(p->at - p->file->text); }

/* Past blanks and comments; END if a comment is not closed. */
static const char *past_blanks(const char *at, const char *end) {
  for (;;) {
    while (at < end && (unsigned char)*at <= ' ') at++;
    if (end - at < 2 || at[0] != '/' || at[1] != '*') return at;
    const char *close = memmem(at + 2, (size_t)(end - at - 2), "*/", 2);
    if (!close) return end;
    at = close + 2;
  }
}

static bool starts_with(const char *at, const char *end, const char *word) {
  return (size_t)(end - at) >= strlen(word) && strncasecmp(at, word, strlen(word)) == 0;
}

bool bp_step_starts(const char *head, size_t size) {
  bp_pool *pool = bp_pool_temporary();
  const char *end = head + size;
  bp_narrow_text(pool, &head, &end);
  bool starts = starts_with(past_blanks(head, end), end, opening);
  bp_pool_free(&pool);
  return starts;
}

/* The next character that means anything; zero at the end. */
static inline char peek(parser *p) {
  if ((unsigned char)*p->at <= ' ' || *p->at == '/') p->at += past_blanks(p->at, p->end) - p->at;
  return *p->at;
}

static bool refuse(parser *p, const char *wanted) {
  bp_stp_file *file = p->file;
  const char *within = p->entity ? bp_format(file->scratch, " in #%" PRId64, p->entity->id) : "";
  int left = (int)(p->end - p->at);
  if (!memchr(p->at, ';', (size_t)left))
    bp_stp_fail_at(file, (int)(p->end - file->text), "the file is cut off%s; copy or export it again", within);
  else
    bp_stp_fail_at(file, offset_of(p), "%s is wanted%s before \"%s\"", wanted, within,
                   bp_clean_text(file->scratch, p->at, left < QUOTED ? left : QUOTED) ?: "");
  return false;
}

static bool refuse_excess(parser *p, int limit, const char *what) {
  bp_stp_fail_at(p->file, offset_of(p), "there are more than the limit of %d %s", limit, what);
  return false;
}

static inline bool take(parser *p, char c) {
  if (peek(p) != c) return false;
  p->at++;
  return true;
}

static bool expect(parser *p, char c) { return take(p, c) || refuse(p, (char[]){'\'', c, '\'', 0}); }

static bool take_word(parser *p, const char *word) {
  peek(p);
  if (!starts_with(p->at, p->end, word) || is_letter(p->at[strlen(word)])) return false;
  p->at += strlen(word);
  return true;
}

static bool read_id(parser *p, int64_t *id) {
  const char *first = p->at;
  for (*id = 0; is_digit(*p->at) && p->at - first < LONGEST_ID; p->at++) *id = *id * 10 + (*p->at - '0');
  return p->at > first || refuse(p, "an entity's number");
}

/* An apostrophe in a string is doubled, but after \S\ it may stand alone. */
static char *string_end(char *at, const char *end) {
  while ((at = memchr(at, '\'', (size_t)(end - at)))) {
    bool shifted = memcmp(at - 3, "\\S\\", 3) == 0 && at[-4] != '\\';
    if (!shifted && at[1] != '\'') return at;
    if (shifted && (at[1] == ',' || at[1] == ')')) return at;
    bool closes_next = shifted && at[1] == '\'' && (at[2] == ',' || at[2] == ')');
    at += at[1] == '\'' && !closes_next ? 2 : 1;
  }
  return NULL;
}

/* From one CLOSING character to the next. */
static bool read_quoted(parser *p, char closing, bp_stp_kind kind, bp_stp_value *value) {
  char *first = p->at + 1;
  char *close = closing == '\'' ? string_end(first, p->end) : memchr(first, closing, (size_t)(p->end - first));
  if (!close) return refuse(p, "the end of a string or word");
  *value = (bp_stp_value){.kind = kind, .count = (int)(close - first), .first = (int)(first - p->file->text)};
  p->at = close + 1;
  return true;
}

/* Moves the open items from FIRST on to the file, side by side. */
static void close_list(parser *p, int first, bp_stp_value *list) {
  bp_stp_file *file = p->file;
  list->count = p->open.count - first;
  list->first = file->values.count;
  for (int i = first; i < p->open.count; i++) BP_PUSH(file->scratch, file->values, p->open.at[i]);
  p->open.count = first;
}

static bool read_value(parser *p, int depth, bp_stp_value *value);

static bool read_list(parser *p, int depth, bp_stp_value *list) {
  if (depth >= BP_DEEPEST_LIST) return refuse_excess(p, BP_DEEPEST_LIST, "lists within each other");
  if (!expect(p, '(')) return false;
  int first = p->open.count;
  for (bool more = peek(p) != ')'; more; more = take(p, ',')) {
    bp_stp_value item = {0};
    if (!read_value(p, depth + 1, &item)) return false;
    BP_PUSH(p->file->scratch, p->open, item);
  }
  close_list(p, first, list);
  return take(p, ')') || refuse(p, "',' or ')'");
}

static bool read_record(parser *p, int depth, bp_stp_value *record) {
  if (!is_letter(peek(p))) return refuse(p, "the name of a type");
  char *name = p->at;
  for (; is_letter(*p->at) || is_digit(*p->at); p->at++)
    if (*p->at >= 'a') *p->at -= 'a' - 'A';
  record->kind = STP_IS_RECORD;
  record->type = bp_stp_type_named(p->file, name, (int)(p->at - name));
  if (record->type > BP_MOST_STEP_TYPES) return refuse_excess(p, BP_MOST_STEP_TYPES, "types of entity");
  return read_list(p, depth, record);
}

static bool read_value(parser *p, int depth, bp_stp_value *value) {
  char c = peek(p);
  if (c == '#') {
    value->kind = STP_IS_DANGLING;
    p->at++;
    return read_id(p, &value->id);
  }
  if (c == '(') {
    value->kind = STP_IS_LIST;
    return read_list(p, depth, value);
  }
  if (c == '\'' || c == '"') return read_quoted(p, c, STP_IS_STRING, value);
  if (c == '.' && !is_digit(p->at[1])) return read_quoted(p, c, STP_IS_WORD, value);
  if (is_letter(c)) return read_record(p, depth, value);
  if (take(p, '$') || take(p, '*') || c == ',' || c == ')') return true;
  const char *stop = bp_parse_double(p->at, p->end, &value->number);
  if (!stop) return refuse(p, "a finite number or another value");
  value->kind = STP_IS_NUMBER;
  p->at += stop - p->at;
  return true;
}

/* What follows the number and the equals sign. */
static bool read_entity(parser *p, bp_stp_entity *entity) {
  entity->values = p->file->values.count;
  entity->complex = take(p, '(');
  do {
    bp_stp_value record = {0};
    if (!read_record(p, 0, &record)) return false;
    BP_PUSH(p->file->scratch, p->open, record);
    if (p->open.count > BP_MOST_COMPLEX_PARTS) return refuse_excess(p, BP_MOST_COMPLEX_PARTS, "parts in one entity");
  } while (entity->complex && !take(p, ')'));
  bp_stp_value records;
  close_list(p, 0, &records);
  entity->first = records.first;
  entity->count = records.count;
  entity->type = bp_stp_main_type(entity);
  return expect(p, ';');
}

static bool read_header(parser *p) {
  if (!take_word(p, "HEADER")) return refuse(p, "HEADER");
  if (!expect(p, ';')) return false;
  while (!take_word(p, "ENDSEC")) {
    bp_stp_entity entity = {.file = p->file, .offset = offset_of(p)};
    if (!read_entity(p, &entity)) return false;
    BP_PUSH(p->file->scratch, p->file->header, entity);
  }
  return expect(p, ';');
}

static bool read_data(parser *p) {
  bp_stp_value schemas;
  if ((peek(p) == '(' && !read_list(p, 0, &schemas)) || !expect(p, ';')) return false;
  while (take(p, '#')) {
    bp_stp_entity entity = {.file = p->file, .offset = offset_of(p) - 1};
    if (!read_id(p, &entity.id)) return false;
    p->entity = &entity;
    bool read = expect(p, '=') && read_entity(p, &entity);
    p->entity = NULL;
    if (!read) return false;
    BP_PUSH(p->file->scratch, p->file->entities, entity);
  }
  return (take_word(p, "ENDSEC") || refuse(p, "an entity or ENDSEC")) && expect(p, ';');
}

static bool skip_section(parser *p) {
  static const char closing[] = "ENDSEC";
  char *close = memmem(p->at, (size_t)(p->end - p->at), closing, strlen(closing));
  p->at = close ? close + strlen(closing) : p->end;
  return expect(p, ';');
}

static void read_sections(parser *p) {
  if (!expect(p, ';') || !read_header(p)) return;
  while (!take_word(p, "END-ISO-10303-21")) {
    bool other = take_word(p, "ANCHOR") || take_word(p, "REFERENCE");
    if (!other && !take_word(p, "DATA")) refuse(p, "DATA or END-ISO-10303-21");
    if (p->file->failed || !(other ? skip_section(p) : read_data(p))) return;
  }
  take(p, ';');
  if (peek(p) && !take_word(p, "SIGNATURE"))
    bp_note(p->file->context, "%s, line %d: what follows END-ISO-10303-21 was not read", p->file->name,
            bp_stp_line(p->file, offset_of(p)));
}

/* Into the file's text, which may be where they are. */
static char *join_lines(bp_stp_file *file, const char *at, const char *end) {
  char *next = file->text;
  char line_end = memchr(at, '\n', (size_t)(end - at)) ? '\n' : '\r';
  while (at < end) {
    const char *stop = memchr(at, line_end, (size_t)(end - at)) ?: end, *last = stop;
    while (last > at && last[-1] == '\r') last--;
    BP_PUSH(file->scratch, file->line_starts, (int)(next - file->text));
    next = (char *)memmove(next, at, (size_t)(last - at)) + (last - at);
    at = stop < end ? stop + 1 : end;
  }
  *next = '\0';
  return next;
}

static const char *foreign_kind(const char *at, const char *end) {
  const char *first = past_blanks(at, end);
  if (first == end) return "empty";
  return starts_with(first, end, opening) ? NULL : bp_foreign_kind(at, end);
}

void bp_stp_parse(bp_stp_file *file, char *bytes, size_t size) {
  const char *at = bytes, *end = at + size;
  bool was_wide = bp_narrow_text(file->scratch, &at, &end).width > 1;
  file->text = was_wide ? BP_RAW(file->scratch, char, end - at + 1) : bytes;
  const char *kind = foreign_kind(at, end);
  parser p = {.file = file, .end = join_lines(file, at, end)};
  p.at = file->text;
  if (!take_word(&p, opening)) {
    bp_stp_fail_at(file, 0, "the file is %s", kind ?: "not a STEP file, which starts with ISO-10303-21;");
    return;
  }
  bp_stp_start_types(file);
  BP_RESERVE(file->scratch, file->values, 1 + (int)(size / BYTES_A_VALUE));
  BP_RESERVE(file->scratch, file->entities, 1 + (int)(size / BYTES_AN_ENTITY));
  read_sections(&p);
}

void bp_stp_forget_values(bp_stp_file *file) {
  bp_release(file->scratch, file->values.at);
  file->values = (__typeof__(file->values)){0};
}
