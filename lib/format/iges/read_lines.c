/* From bytes to the lines of each section. */
#include "format/iges/read_file.h"

#include "base/number.h"
#include "base/text.h"
#include "format/iges/iges_read.h"
#include "format/import/kind.h"

#include <string.h>

enum { CARD = 80, LETTER_COLUMN = 72, SEQUENCE_WIDTH = 7, END_OF_FILE_MARK = 0x1a };
static const char section_order[] = "SGDPT";

typedef struct {
  const char *at, *end;
  bool cards; /* lines of 80 columns with nothing between them */
  char line_end;
  int number;
} source;

static const char *foreign_kind(const source *text) {
  bool numbered = text->end - text->at >= CARD && text->at[CARD - 1] == '1';
  if (numbered && text->at[LETTER_COLUMN] == 'C') return "in the compressed form of IGES; export it in the plain form";
  if (numbered && text->at[LETTER_COLUMN] == 'B') return "in the binary form of IGES; export it in the plain form";
  return text->end - text->at >= CARD && text->at[LETTER_COLUMN] == 'S' ? NULL : bp_foreign_kind(text->at, text->end);
}

static void find_line_ends(source *text) {
  size_t size = (size_t)(text->end - text->at), head = size < 4 * (size_t)CARD ? size : 4 * (size_t)CARD;
  text->line_end = memchr(text->at, '\n', head) ? '\n' : '\r';
  text->cards = !memchr(text->at, text->line_end, head);
}

static bool is_blank(char c) {
  return c == ' ' || c == '\t' || c == '\r' || c == '\n' || c == 0 || c == END_OF_FILE_MARK;
}

/* Without the blanks at its end. */
static bp_iges_line next_line(source *text) {
  const char *start = text->at, *stop = text->cards ? NULL : memchr(start, text->line_end, (size_t)(text->end - start));
  if (stop)
    text->at = stop + 1;
  else
    text->at = stop = text->cards && text->end - start > CARD ? start + CARD : text->end;
  while (stop > start && is_blank(stop[-1])) stop--;
  return (bp_iges_line){start, (int)(stop - start), ++text->number};
}

/* Takes the section letter and sequence number off the line's end, so that lost or added columns do no harm. */
static char take_letter(bp_iges_line *line, int *sequence) {
  int digits = line->width, letter;
  while (digits > 0 && line->text[digits - 1] >= '0' && line->text[digits - 1] <= '9') digits--;
  for (letter = digits - 1; letter >= 0 && line->text[letter] == ' ';) letter--;
  if (letter < 0 || line->width - letter > SEQUENCE_WIDTH + 1 ||
      !bp_parse_int(line->text + digits, line->text + line->width, sequence))
    return 0;
  line->width = letter;
  return line->text[letter];
}

/* Gives a line back the blanks that were trimmed from its start. */
static bp_iges_line full_width(bp_pool *pool, bp_iges_line line) {
  if (line.width >= LETTER_COLUMN) return line;
  return (bp_iges_line){bp_format(pool, "%*.*s", LETTER_COLUMN, line.width, line.text), LETTER_COLUMN, line.number};
}

static bool is_all_blank(source text) {
  while (text.at < text.end && is_blank(*text.at)) text.at++;
  return text.at == text.end;
}

static void refuse_line(bp_iges_file *file, const source *rest, bool first) {
  if (first)
    bp_iges_fail_at(file, rest->number,
                    "this is not an IGES file, whose first line has an S in column 73 and then only its number");
  else if (is_all_blank(*rest))
    bp_iges_fail_at(file, rest->number, "the file is cut off in the middle of this line; copy or export it again");
  else
    bp_iges_fail_at(file, rest->number, "the line does not end in a section letter (S, G, D, P or T) and a number");
}

static void add_line(bp_iges_file *file, bp_iges_line line, char letter, int sequence) {
  bp_iges_lines *section = letter == 'D' ? &file->directory : &file->parameters;
  if (letter == 'G') section = &file->global;
  BP_PUSH(file->scratch, *section, full_width(file->scratch, line));
  if (letter != 'G' && sequence != section->count)
    bp_iges_fail_at(file, line.number, "line %c%d stands where %c%d should: lines were lost, repeated or moved", letter,
                    sequence, letter, section->count);
}

static void read_lines(bp_iges_file *file, source *text) {
  const char *reached = NULL;
  while (text->at < text->end && !file->failed) {
    bp_iges_line line = next_line(text);
    if (line.width == 0) continue;
    int sequence;
    char letter = take_letter(&line, &sequence);
    const char *section = letter ? strchr(section_order, letter) : NULL;
    bool astray = section && reached && section < reached;
    if (!section || (!reached && letter != 'S' && letter != 'G') || (astray && is_all_blank(*text))) {
      refuse_line(file, text, !reached);
    } else if (astray) {
      bp_iges_fail_at(file, line.number, "a line of section %c follows section %c", letter, *reached);
    } else if (letter == 'T') {
      if (!is_all_blank(*text))
        bp_note(file->context, "%s, line %d: what follows the terminate line was not read", file->name, line.number);
      return;
    } else if (letter != 'S' && !is_all_blank(*text)) {
      add_line(file, line, letter, sequence);
    }
    reached = section;
  }
  bp_iges_fail_at(file, text->number, "the file is cut off: it has no terminate line; copy or export it again");
}

void bp_iges_split_lines(bp_iges_file *file, const char *bytes, size_t size) {
  source text = {.at = size ? bytes : "", .end = size ? bytes + size : NULL};
  if (size == 0) text.end = text.at;
  bp_narrow_text(file->scratch, &text.at, &text.end);
  const char *kind = foreign_kind(&text);
  if (is_all_blank(text)) kind = "empty";
  if (kind) {
    bp_iges_fail_at(file, 1, "the file is %s", kind);
    return;
  }
  find_line_ends(&text);
  read_lines(file, &text);
}

bool bp_iges_starts(const char *head, size_t size) {
  bp_pool *pool = bp_pool_temporary();
  source text = {.at = head, .end = head + size};
  bp_narrow_text(pool, &text.at, &text.end);
  find_line_ends(&text);
  bp_iges_line line = {0};
  while (text.at < text.end && line.width == 0) line = next_line(&text);
  int sequence = 0;
  char letter = take_letter(&line, &sequence);
  bp_pool_free(&pool);
  return (letter == 'S' || letter == 'G') && sequence <= 1;
}
