#include "base/text.h"

#include "base/utf8.h"

#include <string.h>

enum { FIRST_WINDOWS_SIGN = 0x80, HIGH_HALF = 0xd800, LOW_HALF = 0xdc00, HALVES_END = 0xe000, FIRST_PAIRED = 0x10000 };

static const char UTF8_MARK[] = "\xef\xbb\xbf";

static bool skip_mark(const char **at, const char *end, const char *mark) {
  size_t size = strlen(mark);
  if ((size_t)(end - *at) < size || memcmp(*at, mark, size) != 0) return false;
  *at += size;
  return true;
}

static uint32_t unit_at(const char *at, int width, bool big) {
  uint32_t unit = 0;
  for (int i = 0; i < width; i++) unit = unit << 8 | (unsigned char)at[big ? i : width - 1 - i];
  return unit;
}

uint32_t bp_join_surrogates(uint32_t high, uint32_t low) {
  bool pair = high >= HIGH_HALF && high < LOW_HALF && low >= LOW_HALF && low < HALVES_END;
  return pair ? FIRST_PAIRED + ((high - HIGH_HALF) << 10) + (low - LOW_HALF) : 0;
}

/* The bytes in a unit of the text: 1, 2 or 4. It starts with a byte-order mark, or else with ASCII. */
static int unit_width(const char *at, const char *end, bool *big) {
  const uint32_t mark = 0xfeff, past_ascii = 0x80;
  for (int width = 4; width > 1; width /= 2)
    for (int order = 0; order < 2 && end - at >= width; order++) {
      uint32_t first = unit_at(at, width, *big = order);
      if (first == mark || (first > 0 && first < past_ascii)) return width;
    }
  return 1;
}

bp_text_form bp_narrow_text(bp_pool *pool, const char **at, const char **end) {
  bool big = false;
  int width = unit_width(*at, *end, &big);
  if (width > 1) {
    bp_buffer narrow = {.pool = pool};
    bp_buffer_reserve(&narrow, (size_t)((*end - *at) / width));
    for (const char *next = *at; *end - next >= width; next += width) {
      uint32_t unit = unit_at(next, width, big);
      uint32_t paired = *end - next >= 2 * width ? bp_join_surrogates(unit, unit_at(next + width, width, big)) : 0;
      bp_add_character(&narrow, paired ? paired : unit);
      if (paired) next += width;
    }
    *at = narrow.bytes;
    *end = narrow.bytes + narrow.size;
  }
  bp_text_form form = {width, big, 0};
  while (skip_mark(at, *end, UTF8_MARK)) form.marks++;
  return form;
}

static void add_unit(bp_buffer *out, uint32_t unit, bp_text_form form) {
  char *bytes = bp_buffer_extend(out, (size_t)form.width);
  for (int i = 0; i < form.width; i++, unit >>= 8) bytes[form.big_endian ? form.width - 1 - i : i] = (char)unit;
}

static void add_widened(bp_buffer *out, const char *at, const char *end, bp_text_form form) {
  if (form.width == 1) bp_buffer_add(out, at, (size_t)(end - at));
  while (at < end && form.width > 1) {
    uint32_t c = 0;
    int size = bp_utf8_decode(at, &c);
    at += size ? size : 1;
    if (!size) c = BP_REPLACEMENT_CHARACTER;
    bool paired = form.width == 2 && c >= FIRST_PAIRED;
    if (paired) add_unit(out, HIGH_HALF + ((c - FIRST_PAIRED) >> 10), form);
    add_unit(out, paired ? LOW_HALF + (c & 0x3ff) : c, form);
  }
}

void bp_widen_text(bp_buffer *out, const char *at, const char *end, bp_text_form form) {
  for (int i = 0; i < form.marks; i++) add_widened(out, UTF8_MARK, UTF8_MARK + strlen(UTF8_MARK), form);
  add_widened(out, at, end, form);
}

void bp_add_character(bp_buffer *text, uint32_t c) {
  enum { LAST_CHARACTER = 0x10ffff, NO_CHARACTER = 0xffff };
  if (c > LAST_CHARACTER || (c >= HIGH_HALF && c < HALVES_END) || (c | 1) == NO_CHARACTER) c = BP_REPLACEMENT_CHARACTER;
  int more = (c >= 0x80) + (c >= 0x800) + (c >= FIRST_PAIRED);
  unsigned char *bytes = (unsigned char *)bp_buffer_extend(text, (size_t)more + 1);
  for (int i = more; i > 0; i--, c >>= 6) bytes[i] = (unsigned char)(0x80 | (c & 0x3f));
  bytes[0] = (unsigned char)(more ? (0xff80U >> more) | c : c);
}

static bool is_utf8(const char *text) {
  uint32_t character;
  for (int size = 0; *text; text += size)
    if ((size = (unsigned char)*text < FIRST_WINDOWS_SIGN ? 1 : bp_utf8_decode(text, &character)) == 0) return false;
  return true;
}

const char *bp_as_utf8(bp_pool *pool, const char *text) {
  /* Where Windows-1252 differs from Latin-1. */
  static const uint16_t SIGNS[] = {0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021,
                                   0x02c6, 0x2030, 0x0160, 0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd,
                                   0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                   0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
  if (is_utf8(text)) return text;
  bp_buffer wide = {.pool = pool};
  for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
    int sign = *c - FIRST_WINDOWS_SIGN;
    bp_add_character(&wide, sign >= 0 && sign < BP_LENGTH(SIGNS) ? SIGNS[sign] : *c);
  }
  return wide.bytes;
}

const char *bp_clean_text(bp_pool *pool, const char *bytes, int size) {
  while (size > 0 && (unsigned char)bytes[size - 1] <= ' ') size--;
  while (size > 0 && (unsigned char)*bytes <= ' ') bytes++, size--;
  if (size == 0) return NULL;
  char *plain = BP_NEW(pool, char, size + 1);
  for (int i = 0; i < size; i++) plain[i] = (char)((unsigned char)bytes[i] < ' ' ? ' ' : bytes[i]);
  return bp_as_utf8(pool, plain);
}
