/* Strings, with the escapes of ISO 10303-21. What is no escape stands for itself, as in the paths that writers leave.
 */
#include "format/step/read_file.h"

#include "base/text.h"
#include "format/import/import.h"

#include <ctype.h>
#include <iconv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool read_hex(const char **at, int digits, uint32_t *value) {
  char copy[9] = {0};
  for (int i = 0; i < digits; i++) {
    copy[i] = (*at)[i];
    if (!isxdigit((unsigned char)copy[i])) return false;
  }
  *value = (uint32_t)strtoul(copy, NULL, 16);
  *at += digits;
  return true;
}

static bool take(const char **at, const char *mark) {
  if (strncmp(*at, mark, strlen(mark)) != 0) return false;
  *at += strlen(mark);
  return true;
}

/* Writers put pairs of UTF-16 in runs of four digits. */
static void read_run(const char **at, int digits, bp_buffer *text) {
  uint32_t c, low;
  while (read_hex(at, digits, &c)) {
    const char *after = *at;
    if (read_hex(&after, digits, &low) && bp_join_surrogates(c, low)) {
      c = bp_join_surrogates(c, low);
      *at = after;
    }
    bp_add_character(text, c);
  }
  take(at, "\\X0\\");
}

/* The character with this CODE in a part of ISO 8859. */
static uint32_t from_page(int page, unsigned char code) {
  if (page == 1) return code;
  char name[sizeof "ISO-8859-99"];
  (void)snprintf(name, sizeof name, "ISO-8859-%d", page % 10);
  iconv_t converter = iconv_open("UTF-16BE", name);
  if ((intptr_t)converter == -1) return BP_REPLACEMENT_CHARACTER;
  unsigned char wide[2];
  char *in = (char *)&code, *out = (char *)wide;
  size_t in_left = 1, out_left = sizeof wide;
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  return out_left == 0 ? (uint32_t)(wide[0] << 8 | wide[1]) : BP_REPLACEMENT_CHARACTER;
}

static bool read_escape(const char **at, int *page, bp_buffer *text) {
  const char *next = *at;
  uint32_t c;
  if (take(&next, "\\X2\\") || take(&next, "\\X4\\")) {
    read_run(&next, next[-2] == '2' ? 4 : 8, text);
  } else if (take(&next, "\\X\\")) {
    if (!read_hex(&next, 2, &c)) return false;
    bp_add_character(text, c);
  } else if (take(&next, "\\S\\")) {
    if (*next < ' ' || *next > '~') return false;
    bp_add_character(text, from_page(*page, (unsigned char)(*next + 0x80)));
    if (!take(&next, "''")) next++;
  } else if (take(&next, "\\P")) {
    if (*next < 'A' || *next > 'I' || next[1] != '\\') return false;
    *page = *next - 'A' + 1;
    next += 2;
  } else {
    return false;
  }
  *at = next;
  return true;
}

const char *bp_stp_text(bp_pool *pool, bp_stp_field field) {
  if (field.value.kind != STP_IS_STRING || !bp_stp_spend(field.owner, (double)field.value.count / BP_BYTES_A_POINT))
    return NULL;
  const bp_stp_file *file = field.owner->file;
  const char *at = bp_clean_text(file->scratch, file->text + field.value.first, field.value.count);
  bp_buffer text = {.pool = file->scratch};
  for (int page = 1; at && *at;) {
    if (read_escape(&at, &page, &text)) continue;
    bp_buffer_add(&text, at, 1);
    if (!take(&at, "''") && !take(&at, "\\\\")) at++;
  }
  return bp_clean_text(pool, text.bytes, (int)text.size);
}
