#include "format/sections/text_file.h"

#include "base/bounds.h"
#include "base/file.h"
#include "base/number.h"
#include "base/text.h"
#include "format/import/kind.h"

#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum {
  CAUSE_ROOM = 1024,
  LONGEST_NUMBER = 64,
  GROUP = 3,
  MOST_EMPTY = 2,
  MOST_COUNT = 100000000,
  END_OF_FILE_MARK = 0x1a
};
static const char BLANKS[] = " \t", PADDING[] = " \t,;|\"";

void bp_blame_line(bp_context *context, const bp_text_file *file, int line, const char *format, ...) {
  char cause[CAUSE_ROOM];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  bp_set_message(context, "%s:%d: %s", file->name, line, cause);
}

const char *bp_word(const bp_text_line *line, int index) {
  return index < line->cells.count ? line->cells.at[index].text : "";
}

bool bp_is_word(const char *text, const char *words) {
  for (size_t wanted = strlen(text);; words++) {
    size_t length = strcspn(words, "|");
    if (length == wanted && strncasecmp(words, text, length) == 0) return true;
    words += length;
    if (!*words) return false;
  }
}

bool bp_is_count(const bp_text_line *line, int index, int low) {
  if (index >= line->cells.count || !line->cells.at[index].is_number) return false;
  double value = line->cells.at[index].value;
  return value == floor(value) && value >= low && value <= MOST_COUNT;
}

const char *bp_base_name(const char *path) {
  const char *stage = bp_stage_name(path);
  if (stage) path = stage;
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

const char *bp_extension(const char *path) {
  const char *dot = strrchr(bp_base_name(path), '.');
  return dot ? dot + 1 : "";
}

/* A copy with newlines for line ends, and plain blanks and hyphens for their typographic kin. */
static char *plain_copy(bp_pool *pool, const char *at) {
  const char *end = at + strlen(at);
  static const struct {
    const char *from;
    char to;
  } SWAPS[] = {{"\r\n", '\n'},        {"\r", '\n'},          {"\f", ' '},           {"\xc2\xa0", ' '},
               {"\xe2\x80\xaf", ' '}, {"\xe2\x88\x92", '-'}, {"\xe2\x80\x93", '-'}, {"\xef\xbb\xbf", ' '}};
  char *copy = BP_NEW(pool, char, end - at + 1), *out = copy;
  while (at < end) {
    *out = *at;
    size_t taken = 1;
    for (int i = 0; (*at < ' ' || *at > '~') && taken == 1 && i < BP_LENGTH(SWAPS); i++) {
      size_t size = strlen(SWAPS[i].from);
      if ((size_t)(end - at) < size || memcmp(at, SWAPS[i].from, size) != 0) continue;
      *out = SWAPS[i].to;
      taken = size;
    }
    at += taken;
    out++;
  }
  return copy;
}

static char *trim(char *text, const char *unwanted) {
  text += strspn(text, unwanted);
  size_t length = strlen(text);
  while (length && strchr(unwanted, text[length - 1])) length--;
  text[length] = '\0';
  return text;
}

/* In "1,5 2,5" blanks part the numbers, and in "1,5, 2,5" commas do. */
static char find_separator(const char *text) {
  bool quoted = false, comma = false, tab = false, blank_between_numbers = false;
  for (const char *at = text; *at; at++) {
    quoted ^= *at == '"';
    if (quoted) continue;
    if (*at == ';' || *at == '|') return *at;
    comma |= *at == ',';
    tab |= *at == '\t';
    size_t blanks = isdigit((unsigned char)*at) || *at == '"' ? strspn(at + 1, BLANKS) : 0;
    blank_between_numbers |= blanks && at[1 + blanks] && strchr("0123456789+-.\"", at[1 + blanks]);
  }
  if (comma && !blank_between_numbers) return ',';
  return tab ? '\t' : 0;
}

/* Thousands may be grouped where a decimal mark of the other kind follows. *MARK becomes the decimal mark, if any. */
static bool parse_number(const char *text, double *value, char *mark) {
  const char *point = strrchr(text, '.'), *comma = strrchr(text, ',');
  const char *decimal = !comma || (point && point > comma) ? point : comma;
  char plain[LONGEST_NUMBER], *end = plain;
  if (strlen(text) >= sizeof plain) return false;
  for (const char *at = text + (*text == '\''); *at; at++) {
    bool grouping = decimal && at < decimal && *at != *decimal && strchr(".,' ", *at) && end > plain &&
                    strspn(at + 1, "0123456789") == GROUP;
    if (!grouping) *end++ = (char)(at == decimal ? '.' : *at);
  }
  if (bp_parse_double(plain, end, value) != end || fabs(*value) > BP_FARTHEST_POINT) return false;
  if (decimal) *mark = *decimal;
  return true;
}

/* Ends the cell that starts at *AT, and moves *AT to the next or to null. */
static char *take_cell(char **at, const char *separators) {
  char *start = *at, *stop = start;
  for (bool quoted = false; *stop && (quoted || !strchr(separators, *stop)); stop++) quoted ^= *stop == '"';
  *at = *stop ? stop + 1 : NULL;
  *stop = '\0';
  return trim(start, " \t\"");
}

/* Returns the decimal mark of the line's numbers: 0 if they have none, '?' if they have both. */
static char split_cells(bp_pool *pool, char *text, bp_text_line *line) {
  line->separator = find_separator(text);
  bool by_blanks = !line->separator || line->separator == '\t';
  char separators[] = {line->separator, 0}, common = 0;
  for (char *at = text; at;) {
    bp_cell cell = {.text = take_cell(&at, by_blanks ? BLANKS : separators)};
    line->indent += !*cell.text && !by_blanks && !line->cells.count;
    if (!*cell.text && (by_blanks || !line->cells.count)) continue;
    char mark = 0;
    cell.is_number = parse_number(cell.text, &cell.value, &mark);
    if (mark) common = (char)(common && common != mark ? '?' : mark);
    line->numbers += cell.is_number;
    BP_PUSH(pool, line->cells, cell);
  }
  while (line->cells.count && !*BP_LAST(line->cells).text) line->cells.count--;
  return common;
}

bool bp_is_failed_cell(const char *text) {
  static const char *const STARTS[] = {"#N/A",  "#DIV/0", "#VALUE!", "#REF!", "#NAME?",
                                       "#NUM!", "#NULL!", "#NV",     "#WERT!"};
  for (int i = 0; *text == '#' && i < BP_LENGTH(STARTS); i++)
    if (strncmp(text, STARTS[i], strlen(STARTS[i])) == 0) return true;
  return bp_is_word(text + (*text == '-'), "nan|infinity");
}

/* Ends TEXT where a remark starts. */
static void cut_remark(char *text) {
  for (char *at = strpbrk(text, "#!"); at; at = strpbrk(at + 1, "#!")) {
    if (*at == '#' && bp_is_failed_cell(at)) return;
    if (*at == '#' && (at == text || !strchr(BLANKS, at[-1]))) continue;
    *at = '\0';
    return;
  }
}

static char read_line(bp_pool *pool, char *text, bp_text_line *line) {
  line->text = "";
  if (!*text) return 0;
  line->text = trim(BP_CLONE(pool, text, strlen(text) + 1), PADDING);
  size_t sign = strspn(line->text, "#!%");
  if (strncmp(line->text, "//", 2) == 0) sign = 2;
  line->is_comment = sign > 0 && !bp_is_failed_cell(line->text);
  if (line->is_comment)
    text += strspn(text, PADDING) + sign;
  else
    cut_remark(text);
  return split_cells(pool, text, line);
}

static bp_status read_lines(bp_context *context, bp_pool *pool, char *text, bp_text_file *file) {
  int with_point = 0, with_comma = 0;
  while (text) {
    bp_text_line line = {.number = file->lines.count + 1};
    char mark = read_line(pool, strsep(&text, "\n"), &line);
    BP_PUSH(pool, file->lines, line);
    if (!mark || line.is_comment || line.numbers < 2 || line.numbers + 1 < line.cells.count) continue;
    if (mark != ',') with_point = line.number;
    if (mark != '.') with_comma = line.number;
    if (with_point && with_comma)
      return BP_BAD_LINE(context, file, line.number,
                         "decimal points (line %d) and decimal commas (line %d) are mixed; use one kind, and no "
                         "separator for thousands",
                         with_point, with_comma);
  }
  return BP_OK;
}

/* A table may start in any column of a sheet, but a row whose first cells are empty keeps them. */
static void align_rows(bp_pool *pool, const bp_text_file *file) {
  int least = INT_MAX;
  BP_EACH(line, file->lines)
    if (!line->is_comment && line->numbers >= 2 && line->indent < least) least = line->indent;
  BP_EACH(line, file->lines) {
    if (line->is_comment || line->numbers < 2 || line->indent == least || line->indent > least + MOST_EMPTY) continue;
    bp_text_line aligned = {0};
    for (; line->indent > least; line->indent--) BP_PUSH(pool, aligned.cells, (bp_cell){.text = ""});
    BP_EACH(cell, line->cells) BP_PUSH(pool, aligned.cells, *cell);
    line->cells = aligned.cells;
  }
}

static const char *foreign_kind(const char *at, const char *end) {
  size_t size = (size_t)(end - at);
  const char *kind = bp_foreign_kind(at, end);
  if (kind) return kind;
  if (!memchr(at, 0, size)) return strspn(at, " \t\r\n") >= size ? "empty" : NULL;
  bool is_packed = size > 1 && (memcmp(at, "PK", 2) == 0 || memcmp(at, "\xd0\xcf", 2) == 0);
  return is_packed ? "a workbook or an archive; save the sheet as CSV" : "not text";
}

static bool has_too_many_lines(const char *text) {
  int count = 0;
  while (count <= BP_MOST_LINES && (text = strchr(text, '\n'))) count++, text++;
  return count > BP_MOST_LINES;
}

bp_status bp_parse_text(bp_context *context, bp_pool *pool, const char *name, const bp_buffer *content,
                        bp_text_file *file) {
  *file = (bp_text_file){.name = name, .base_name = bp_base_name(name)};
  const char *at = content->bytes, *end = at + content->size;
  bp_narrow_text(pool, &at, &end);
  while (end > at && (end[-1] == END_OF_FILE_MARK || !end[-1])) end--;
  const char *kind = at == end ? "empty" : foreign_kind(at, end);
  if (kind) return BP_BAD_LINE(context, file, 1, "the file is %s", kind);
  /* What follows END is a zero, or else the mark of its end. */
  char *text = plain_copy(pool, bp_as_utf8(pool, *end ? bp_format(pool, "%.*s", (int)(end - at), at) : at));
  if (has_too_many_lines(text))
    return BP_BAD_LINE(context, file, BP_MOST_LINES + 1, "the file has more than the limit of %d lines", BP_MOST_LINES);
  BP_TRY(read_lines(context, pool, text, file));
  align_rows(pool, file);
  return BP_OK;
}

bp_status bp_load_text(bp_context *context, bp_pool *pool, const char *path, bp_text_file *file) {
  bp_buffer content;
  BP_TRY(bp_read_file(context, pool, path, &content));
  return bp_parse_text(context, pool, bp_input_name(path), &content, file);
}
