#include "format/stream/coding.h"

#include "base/utf8.h"
#include "format/xml/xml.h"

#include <ctype.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "the stream's arrays are little-endian, and nothing here swaps them"
#endif

const char *const bp_trim_elements[] = {
    [BP_TRIM_EDGE] = "trim", [BP_TRIM_SEAM] = "seam", [BP_TRIM_POLE] = "pole", NULL};

static const char ALPHABET[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

enum { NO_DIGIT = 0xFF, FIRST_NONCHARACTER = 0xFFFE, LAST_NONCHARACTER = 0xFFFF };

#define DIGIT(c)                                                                                                       \
  (unsigned char)((c) >= 'A' && (c) <= 'Z'   ? (c) - 'A'                                                               \
                  : (c) >= 'a' && (c) <= 'z' ? (c) - 'a' + 26                                                          \
                  : (c) >= '0' && (c) <= '9' ? (c) - '0' + 52                                                          \
                  : (c) == '+'               ? 62                                                                      \
                  : (c) == '/'               ? 63                                                                      \
                                             : NO_DIGIT)
#define DIGITS_4(c) DIGIT(c), DIGIT((c) + 1), DIGIT((c) + 2), DIGIT((c) + 3)
#define DIGITS_16(c) DIGITS_4(c), DIGITS_4((c) + 4), DIGITS_4((c) + 8), DIGITS_4((c) + 12)
#define DIGITS_64(c) DIGITS_16(c), DIGITS_16((c) + 16), DIGITS_16((c) + 32), DIGITS_16((c) + 48)
static const unsigned char DIGIT_OF[] = {DIGITS_64(0), DIGITS_64(64), DIGITS_64(128), DIGITS_64(192)};

static void encode_group(const unsigned char *bytes, char *text) {
  uint32_t group = (uint32_t)bytes[0] << 16 | (uint32_t)bytes[1] << 8 | bytes[2];
  text[0] = ALPHABET[group >> 18];
  text[1] = ALPHABET[group >> 12 & 63];
  text[2] = ALPHABET[group >> 6 & 63];
  text[3] = ALPHABET[group & 63];
}

/* The two digits for every 12 bits. */
static char digit_pairs[1 << 12][2];

static void fill_digit_pairs(void) {
  for (int i = 0; i < BP_LENGTH(digit_pairs); i++)
    digit_pairs[i][0] = ALPHABET[i >> 6], digit_pairs[i][1] = ALPHABET[i & 63];
}

/* It reads eight bytes. */
static void encode_two_groups(const unsigned char *bytes, char *text) {
  uint64_t bits = 0;
  memcpy(&bits, bytes, sizeof bits);
  bits = __builtin_bswap64(bits);
#pragma GCC unroll 4
  for (ptrdiff_t i = 0; i < 4; i++) memcpy(text + 2 * i, digit_pairs[bits >> (52 - 12 * i) & 0xFFF], 2);
}

void bp_encode_base64(bp_buffer *out, const void *content, size_t size) {
  const unsigned char *bytes = content;
  size_t left = size;
  char *text = bp_buffer_extend(out, (left + 2) / 3 * 4);
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, fill_digit_pairs);
  for (; left >= sizeof(uint64_t); left -= 6, bytes += 6, text += 8) encode_two_groups(bytes, text);
  for (; left >= 3; left -= 3, bytes += 3, text += 4) encode_group(bytes, text);
  if (!left) return;
  unsigned char last[3] = {0};
  encode_group(memcpy(last, bytes, left), text);
  memset(text + left + 1, '=', 3 - left);
}

void bp_encode_doubles(bp_buffer *out, const double *values, size_t count) {
  bp_encode_base64(out, values, count * sizeof *values);
}

static bool is_space(unsigned char c) { return c == ' ' || c == '\n' || c == '\t' || c == '\r'; }

/* It writes eight bytes, of which six count. False if there is something other than digits. */
static bool decode_two_groups(const unsigned char *text, unsigned char *bytes) {
  uint64_t bits = 0, seen = 0;
#pragma GCC unroll 8
  for (int i = 0; i < 8; i++) bits = bits * 64 + DIGIT_OF[text[i]], seen |= DIGIT_OF[text[i]];
  bits = __builtin_bswap64(bits << 16);
  memcpy(bytes, &bits, sizeof bits);
  return seen != NO_DIGIT;
}

bool bp_decode_doubles(const char *text, bp_buffer *bytes) {
  size_t size = strlen(text);
  const unsigned char *at = (const unsigned char *)text, *end = at + size;
  bp_buffer_cut(bytes, 0);
  unsigned char *first = (unsigned char *)bp_buffer_reserve(bytes, size), *next = first;
  while (end - at >= 8 && decode_two_groups(at, next)) at += 8, next += 6;
  /* The last groups, and everything after any white space, goes digit by digit. */
  for (uint32_t pending = 0, bits = 0; at < end && *at != '='; at++) {
    if (is_space(*at)) continue;
    if (DIGIT_OF[*at] == NO_DIGIT) return false;
    pending = pending << 6 | DIGIT_OF[*at];
    bits += 6;
    if (bits < 8) continue;
    bits -= 8;
    *next++ = (unsigned char)(pending >> bits);
  }
  while (*at == '=' || is_space(*at)) at++;
  bp_buffer_extend(bytes, (size_t)(next - first));
  return at == end && bytes->size % sizeof(double) == 0;
}

static bool starts_escape(const char *text) {
  return text[0] == '%' && isxdigit((unsigned char)text[1]) && isxdigit((unsigned char)text[2]) &&
         strncmp(text, "%00", 3) != 0;
}

static void begin_attribute(bp_buffer *out, const char *name) {
  bp_buffer_text(out, " ");
  bp_buffer_text(out, name);
  bp_buffer_text(out, "=\"");
}

void bp_put_numbers(bp_buffer *out, const char *attribute, const double *values, int count) {
  begin_attribute(out, attribute);
  for (int i = 0; i < count; i++) {
    if (i) bp_buffer_text(out, " ");
    bp_buffer_number(out, values[i]);
  }
  bp_buffer_text(out, "\"");
}

void bp_put_name(bp_buffer *out, const char *attribute, const char *name) {
  if (!name) return;
  begin_attribute(out, attribute);
  bp_encode_name(out, name);
  bp_buffer_text(out, "\"");
}

void bp_encode_name(bp_buffer *out, const char *name) {
  while (*name) {
    uint32_t character = 0;
    int length = bp_utf8_decode(name, &character);
    if (!length || character < ' ' || character == FIRST_NONCHARACTER || character == LAST_NONCHARACTER ||
        starts_escape(name)) {
      bp_buffer_format(out, "%%%02X", (unsigned char)*name++);
    } else {
      bp_xml_escape(out, name, (size_t)length, true);
      name += length;
    }
  }
}

const char *bp_decode_name(bp_pool *pool, const char *text) {
  char *name = bp_alloc(pool, strlen(text) + 1, 1);
  for (char *next = name; *text; next++) {
    if (starts_escape(text)) {
      *next = (char)strtol((char[]){text[1], text[2], '\0'}, NULL, 16);
      text += 3;
    } else {
      *next = *text++;
    }
  }
  return name;
}
