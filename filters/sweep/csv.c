#include "filters/sweep/csv.h"

#include "base/text.h"
#include "base/utf8.h"

#include <limits.h>
#include <string.h>
#include <strings.h>

static const char BYTE_ORDER_MARK[] = "\xef\xbb\xbf", REPLACEMENT[] = "\xef\xbf\xbd", HARD_SPACE[] = "\xc2\xa0";
enum { END_OF_FILE_MARK = 0x1a };

/* Gives UTF-8 with newlines for line ends. */
static bp_status decode(bp_context *context, bp_pool *pool, const char *name, const bp_buffer *content,
                        const char **result) {
  const char *start = content->bytes, *end = start + content->size;
  int width = bp_narrow_text(pool, &start, &end).width;
  size_t size = (size_t)(end - start);
  while (size && (start[size - 1] == END_OF_FILE_MARK || !start[size - 1])) size--;
  bool garbled = width > 1 && (content->size % width || memmem(start, size, REPLACEMENT, strlen(REPLACEMENT)));
  if (garbled || size > INT_MAX || memchr(start, 0, size))
    return BP_FAIL(context, BP_BAD_INPUT, "%s is not a table in text; save the sheet as CSV", name);
  char *text = bp_format(pool, "%.*s", (int)size, start), *out = text;
  *result = text;
  uint32_t character = 0;
  for (int at = 0, length = 0, line = 1; text[at]; at += length) {
    length = bp_utf8_decode(text + at, &character);
    if (!length)
      return BP_FAIL(context, BP_BAD_INPUT,
                     "%s:%d: byte 0x%02x is not UTF-8, and its code page cannot be told; save the table as CSV UTF-8",
                     name, line, (unsigned char)text[at]);
    if (character == '\r' && text[at + 1 + strspn(text + at + 1, "\r")] == '\n') continue;
    if (strncmp(text + at, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0) continue;
    if (character == '\r') text[at] = '\n';
    line += text[at] == '\n';
    memmove(out, text + at, (size_t)length);
    out += length;
  }
  *out = '\0';
  return BP_OK;
}

typedef struct {
  bp_pool *pool;
  const char *at;
  char separator;
  int line;
  int open_quote; /* the line of one that is not closed as it should be, or 0 */
} scanner;

static int blank_length(const scanner *scan, const char *at) {
  if (*at == ' ' || (*at == '\t' && scan->separator != '\t')) return 1;
  return strncmp(at, HARD_SPACE, strlen(HARD_SPACE)) == 0 ? (int)strlen(HARD_SPACE) : 0;
}

static void skip_blanks(scanner *scan) {
  while (blank_length(scan, scan->at)) scan->at += blank_length(scan, scan->at);
}

static bool ends_cell(const scanner *scan) { return !*scan->at || *scan->at == '\n' || *scan->at == scan->separator; }

static char *take_bare(scanner *scan) {
  const char *start = scan->at, *end = start;
  for (; !ends_cell(scan); skip_blanks(scan)) end = ++scan->at;
  return bp_format(scan->pool, "%.*s", (int)(end - start), start);
}

static char *take_quoted(scanner *scan) {
  bp_buffer cell = {.pool = scan->pool};
  int line = scan->line;
  bp_buffer_extend(&cell, 0);
  for (scan->at++; *scan->at && (*scan->at != '"' || scan->at[1] == '"'); scan->at++) {
    scan->at += *scan->at == '"';
    scan->line += *scan->at == '\n';
    bp_buffer_add(&cell, scan->at, 1);
  }
  bool closed = *scan->at == '"';
  scan->at += closed;
  skip_blanks(scan);
  if ((!closed || *take_bare(scan)) && !scan->open_quote) scan->open_quote = line;
  return cell.bytes;
}

static bp_csv_row take_row(scanner *scan) {
  bp_csv_row row = {.line = scan->line};
  /* "#1" may be a case's name, and "#N/A" is a fault. */
  bool is_comment = *scan->at == '#' && strchr("# \t\n", scan->at[1]) && scan->at[1] != scan->separator;
  is_comment |= strncmp(scan->at, "```", strlen("```")) == 0;
  if (is_comment) scan->at += strcspn(scan->at, "\n");
  for (bool more = !is_comment; more; scan->at += more) {
    skip_blanks(scan);
    char *cell = *scan->at == '"' ? take_quoted(scan) : take_bare(scan);
    BP_PUSH(scan->pool, row.cells, cell);
    row.filled += *cell != '\0';
    more = *scan->at == scan->separator;
  }
  scan->at += *scan->at == '\n';
  scan->line++;
  return row;
}

static bool is_whole_number(const char *cell) { return *cell && !cell[strspn(cell, "+-0123456789")]; }

/* Splits the text, and says how much like a table that makes it: how many rows are as wide as a row of names that
   comes before them. Commas that only part the halves of numbers score nothing. */
static int split(scanner *scan, bp_csv *csv) {
  int score = 0, best = 0, width = 0;
  *csv = (bp_csv){.separator = scan->separator};
  while (*scan->at) {
    bp_csv_row row = take_row(scan);
    if (!row.filled) continue;
    if (row.cells.count > width && score < 2 && !is_whole_number(row.cells.at[0])) {
      width = row.cells.count;
      score = 0;
    }
    score += width > 1 && row.cells.count == width;
    if (score > best) best = score;
    while (!*BP_LAST(row.cells)) row.cells.count--;
    BP_PUSH(scan->pool, csv->rows, row);
  }
  return best;
}

bp_status bp_parse_csv(bp_context *context, bp_pool *pool, const char *name, const bp_buffer *content, bp_csv *csv) {
  static const char STATEMENT[] = "sep=";
  const char *text = NULL, *separators = ";\t,|";
  int best = -1, open_quote = 0;
  BP_TRY(decode(context, pool, name, content, &text));
  if (strncasecmp(text, STATEMENT, strlen(STATEMENT)) == 0 && strcspn(text, "\n") == sizeof STATEMENT) {
    separators = bp_format(pool, "%c", text[strlen(STATEMENT)]);
    text += sizeof STATEMENT;
  }
  for (; *separators; separators++) {
    scanner scan = {pool, text, *separators, 1, 0};
    bp_csv tried;
    int score = split(&scan, &tried);
    if (score <= best) continue;
    best = score;
    open_quote = scan.open_quote;
    *csv = tried;
  }
  if (!open_quote) return BP_OK;
  return BP_FAIL(context, BP_BAD_INPUT,
                 "%s:%d: a cell that starts with a quote must end with one; write a quote inside it as two", name,
                 open_quote);
}
