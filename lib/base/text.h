/* Text as editors and spreadsheets save it. */
#ifndef BP_BASE_TEXT_H
#define BP_BASE_TEXT_H

#include "base/buffer.h"

#include <stdint.h>

enum { BP_REPLACEMENT_CHARACTER = 0xfffd };

typedef struct {
  int width; /* of a unit, in bytes: 1, 2 or 4 */
  bool big_endian;
  int marks; /* how many byte-order marks it starts with */
} bp_text_form;

/* Moves *AT and *END to the same text without a byte-order mark, and in UTF-8 if it was UTF-16 or UTF-32. */
bp_text_form bp_narrow_text(bp_pool *pool, const char **at, const char **end);
/* The way back. */
void bp_widen_text(bp_buffer *out, const char *at, const char *end, bp_text_form form);
/* TEXT if it is UTF-8; otherwise it is taken for Windows-1252, which Latin-1 is part of. */
const char *bp_as_utf8(bp_pool *pool, const char *text);
/* Likewise, and without control characters or blanks at the ends. Null if nothing is left. */
const char *bp_clean_text(bp_pool *pool, const char *bytes, int size);

/* In UTF-8. What is no character is replaced. */
void bp_add_character(bp_buffer *text, uint32_t c);
/* The character that two units of UTF-16 make together, or 0 if they are no pair. */
uint32_t bp_join_surrogates(uint32_t high, uint32_t low);

#endif
