/* Everyday magnitudes are converted exactly in 128-bit integers; the C library, which is far slower, does the rest. */
#include "base/number.h"

#include "base/pool.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef unsigned __int128 wide;

enum {
  WORD_BITS = 64,
  FRACTION_BITS = DBL_MANT_DIG - 1,
  EXPONENT_BIAS = DBL_MAX_EXP - 1,
  WORD_DIGITS = 19,      /* any number of so many digits fits a word */
  MAX_FIVES = 27,        /* and so does this power of five */
  EXACT_TENS = 22,       /* the highest power of ten that a double holds */
  DECIDING_DIGITS = 768, /* beyond these, rounding depends only on whether any digit is not zero */
  EIGHT_DIGITS = 100000000,
  HUGE_EXPONENT = 100000000,
  LOWEST_PLAIN_POINT = -3, /* 0.0001 is printed as it stands */
  HIGHEST_PLAIN_POINT = 16
};

static const uint64_t EACH_BYTE = 0x0101010101010101;

static locale_t c_locale;
static void open_c_locale(void) { c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0); }

locale_t bp_c_locale(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, open_c_locale);
  return c_locale;
}

static const uint64_t POWERS_OF_FIVE[MAX_FIVES + 1] = {1,
                                                       5,
                                                       25,
                                                       125,
                                                       625,
                                                       3125,
                                                       15625,
                                                       78125,
                                                       390625,
                                                       1953125,
                                                       9765625,
                                                       48828125,
                                                       244140625,
                                                       1220703125,
                                                       6103515625,
                                                       30517578125,
                                                       152587890625,
                                                       762939453125,
                                                       3814697265625,
                                                       19073486328125,
                                                       95367431640625,
                                                       476837158203125,
                                                       2384185791015625,
                                                       11920928955078125,
                                                       59604644775390625,
                                                       298023223876953125,
                                                       1490116119384765625,
                                                       7450580596923828125};

/* It must be a normal double. */
static double power_of_two(int exponent) {
  uint64_t bits = (uint64_t)(exponent + EXPONENT_BIAS) << FRACTION_BITS;
  double power = 0;
  memcpy(&power, &bits, sizeof power);
  return power;
}

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static double exact_product(uint64_t digits, int exponent) {
  static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  if (digits >> DBL_MANT_DIG == 0 && abs(exponent) <= EXACT_TENS)
    return exponent < 0 ? (double)digits / tens[-exponent] : (double)digits * tens[exponent];
  uint64_t fives = POWERS_OF_FIVE[abs(exponent)];
  if (exponent >= 0) return (double)((wide)digits * fives) * power_of_two(exponent);
  /* The quotient has more bits than a double, so that its lowest can stand for the remainder. */
  int shift = __builtin_clzll(digits) + WORD_BITS - 1 - __builtin_clzll(fives);
  wide dividend = (wide)digits << shift;
  uint64_t quotient = (uint64_t)(dividend / fives);
  return (double)(quotient | ((wide)quotient * fives != dividend)) * power_of_two(exponent - shift);
}

/* The digits from FROM to TO, any point ignored, times 10^EXPONENT. With no point to read, strtod needs no locale. */
static double long_product(const char *from, const char *to, long exponent) {
  char text[DECIDING_DIGITS + BP_NUMBER_ROOM];
  size_t length = 0;
  bool inexact = false;
  for (; from < to; from++) {
    if (*from == '.' || (*from == '0' && !length)) continue;
    if (length < DECIDING_DIGITS) {
      text[length++] = *from;
    } else {
      inexact |= *from != '0';
      exponent++;
    }
  }
  (void)snprintf(text + length, sizeof text - length, "%de%ld", inexact, exponent - 1);
  return strtod(text, NULL);
}

static const char *parse_sign(const char *text, const char *end, bool *negative) {
  *negative = text < end && *text == '-';
  return text + (text < end && (*text == '-' || *text == '+'));
}

/* Stops growing past LIMIT. */
static const char *parse_whole(const char *text, const char *end, long limit, long *value) {
  bool negative = false;
  const char *first = parse_sign(text, end, &negative), *at = first;
  long size = 0;
  for (; at < end && is_digit(*at); at++)
    if (size <= limit) size = size * 10 + (*at - '0');
  *value = negative ? -size : size;
  return at > first ? at : NULL;
}

const char *bp_parse_int(const char *text, const char *end, int *value) {
  long whole = 0;
  const char *stop = parse_whole(text, end, -(long)INT_MIN, &whole);
  if (!stop || whole < INT_MIN || whole > INT_MAX) return NULL;
  *value = (int)whole;
  return stop;
}

static const char *parse_exponent(const char *text, const char *end, long *exponent) {
  bool marked = text < end && (*text == 'e' || *text == 'E' || *text == 'd' || *text == 'D');
  const char *stop = marked ? parse_whole(text + 1, end, HUGE_EXPONENT, exponent) : NULL;
  return stop ? stop : text;
}

/* Eight digits at once, the first in the lowest byte: pairs, then fours, then all. False if they are not all digits. */
static bool take_eight_digits(const char *text, uint64_t *digits) {
  uint64_t word = 0;
  memcpy(&word, text, sizeof word);
  word ^= '0' * EACH_BYTE;
  if ((word | (word + 6 * EACH_BYTE)) & 0xF0 * EACH_BYTE) return false;
  word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF;
  word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF;
  *digits = *digits * EIGHT_DIGITS + (uint32_t)(word * 10000 + (word >> 32));
  return true;
}

static const char *take_digits(const char *at, const char *end, uint64_t *digits) {
  while (end - at >= 8 && take_eight_digits(at, digits)) at += 8;
  for (; at < end && is_digit(*at); at++) *digits = *digits * 10 + (uint64_t)(*at - '0');
  return at;
}

static long count_significant(const char *from, const char *to, const char *point) {
  while (from < to && (*from == '0' || from == point)) from++;
  return to - from - (point && point >= from);
}

const char *bp_parse_double(const char *text, const char *end, double *value) {
  bool negative = false;
  uint64_t digits = 0;
  const char *first = parse_sign(text, end, &negative), *at = take_digits(first, end, &digits);
  const char *point = at < end && *at == '.' ? at : NULL;
  if (point) at = take_digits(point + 1, end, &digits);
  if (at - first == (point != NULL)) return NULL;
  long significant = count_significant(first, at, point), exponent = 0;
  const char *stop = parse_exponent(at, end, &exponent);
  if (point) exponent -= at - point - 1;
  double size = 0;
  if (significant > WORD_DIGITS || (significant && labs(exponent) > MAX_FIVES))
    size = long_product(first, at, exponent);
  else if (significant)
    size = exact_product(digits, (int)exponent);
  if (size > DBL_MAX) return NULL;
  *value = negative ? -size : size;
  return stop;
}

static bp_decimal shortest_by_trial(double size) {
  bp_decimal decimal = {0, 0};
  for (int count = size < DBL_MIN ? 1 : DBL_DIG; count <= DBL_DECIMAL_DIG; count++) {
    char text[2 * BP_NUMBER_ROOM];
    (void)snprintf(text, sizeof text, "%.*e", count - 1, size);
    const char *mark = strchr(text, 'e');
    decimal = (bp_decimal){0, (int)strtol(mark + 1, NULL, 10) - (count - 1)};
    for (const char *at = text; at < mark; at++)
      if (is_digit(*at)) decimal.digits = decimal.digits * 10 + (uint64_t)(*at - '0');
    if (strtod(text, NULL) == size) break;
  }
  for (; decimal.digits % 10 == 0; decimal.exponent++) decimal.digits /= 10;
  return decimal;
}

bp_decimal bp_shortest_decimal(double value) {
  enum { LOG10_OF_2 = 78913, LOG_BITS = 18 }; /* exact enough for every exponent */
  if (value == 0) return (bp_decimal){0, 0};
  uint64_t bits = 0, leading = 1ULL << FRACTION_BITS;
  memcpy(&bits, &(double){fabs(value)}, sizeof bits);
  int twos = (int)(bits >> FRACTION_BITS) - EXPONENT_BIAS + 1;
  uint64_t mantissa = leading | (bits & (leading - 1));
  /* Times 10^tens the value has 17 or 18 whole digits. It is held in quarters of its last bit, over 2^shift. */
  int tens = DBL_DECIMAL_DIG - 1 - ((twos - 1) * LOG10_OF_2 >> LOG_BITS), shift = DBL_MANT_DIG + 2 - twos - tens;
  if (tens < 0 || tens > MAX_FIVES || shift < 1) return shortest_by_trial(fabs(value));
  wide quarter = POWERS_OF_FIVE[tens], scaled = 4 * (wide)mantissa * quarter;
  bool narrow_below = mantissa == leading, odd = mantissa & 1;
  /* The whole numbers above BELOW and up to TOP read back as the value. */
  uint64_t below = (uint64_t)((scaled - (narrow_below ? 1 : 2) * quarter - !odd) >> shift);
  uint64_t top = (uint64_t)((scaled + 2 * quarter - odd) >> shift), step = 1;
  for (; below / 10 < top / 10; below /= 10, top /= 10, step *= 10) tens--;
  uint64_t nearest = ((uint64_t)(scaled >> (shift - 1)) + step) / (2 * step);
  return (bp_decimal){nearest <= below ? below + 1 : nearest > top ? top : nearest, -tens};
}

/* The reverse of take_eight_digits. */
static void put_eight_digits(char *text, uint64_t digits) {
  uint64_t fours = digits / 10000 | digits % 10000 << 32, hundreds = (fours * 10486 >> 20) & 0x0000007F0000007F;
  uint64_t pairs = hundreds | (fours - 100 * hundreds) << 16, tens = (pairs * 103 >> 10) & 0x000F000F000F000F;
  uint64_t word = (tens | (pairs - 10 * tens) << 8) | '0' * EACH_BYTE;
  memcpy(text, &word, sizeof word);
}

static char *put_digits(char *text, uint64_t digits, int count) {
  int left = count;
  for (; left >= 8; left -= 8, digits /= EIGHT_DIGITS) put_eight_digits(text + left - 8, digits % EIGHT_DIGITS);
  for (; left > 0; left--, digits /= 10) text[left - 1] = (char)('0' + digits % 10);
  return text + count;
}

static int count_digits(uint64_t digits) {
  int count = 1;
  for (; digits >= EIGHT_DIGITS; digits /= EIGHT_DIGITS) count += 8;
  for (; digits >= 10; digits /= 10) count++;
  return count;
}

/* COUNT digits, with a point after the first WHOLE if any follow. */
static char *put_fixed(char *text, uint64_t digits, int count, int whole) {
  if (whole == count) return put_digits(text, digits, count);
  char *end = put_digits(text + 1, digits, count), moved = '.';
  for (int i = whole; i >= 0; i--) {
    char replaced = text[i];
    text[i] = moved;
    moved = replaced;
  }
  return end;
}

int bp_print_double(char text[BP_NUMBER_ROOM], double value) {
  if (!isfinite(value)) return snprintf(text, BP_NUMBER_ROOM, "%s", isnan(value) ? "nan" : value < 0 ? "-inf" : "inf");
  bp_decimal decimal = bp_shortest_decimal(value);
  int count = count_digits(decimal.digits), point = count + decimal.exponent;
  char *at = text;
  if (signbit(value)) *at++ = '-';
  if (point < LOWEST_PLAIN_POINT || point > HIGHEST_PLAIN_POINT) {
    at = put_fixed(at, decimal.digits, count, 1);
    *at++ = 'e';
    if (point < 1) *at++ = '-';
    uint64_t exponent = (uint64_t)abs(point - 1);
    at = put_digits(at, exponent, count_digits(exponent));
  } else if (point < 1) {
    at = put_fixed(at, decimal.digits, count + 1 - point, 1);
  } else if (point < count) {
    at = put_fixed(at, decimal.digits, count, point);
  } else {
    at = put_digits(put_digits(at, decimal.digits, count), 0, point - count);
  }
  *at = '\0';
  return (int)(at - text);
}

double bp_unit_length(const char *name) {
  static const struct {
    const char *name;
    double millimetres;
  } units[] = {{"um", 1e-3},    {"mm", 1},    {"cm", 10},     {"m", 1000},
               {"mil", 0.0254}, {"in", 25.4}, {"inch", 25.4}, {"ft", 304.8}};
  for (int i = 0; i < BP_LENGTH(units); i++)
    if (strcasecmp_l(name, units[i].name, bp_c_locale()) == 0) return units[i].millimetres;
  return 0;
}

bool bp_parse_length(const char *text, double *millimetres) {
  double number = 0;
  const char *unit = bp_parse_double(text, text + strlen(text), &number);
  if (!unit) return false;
  unit += strspn(unit, " ");
  double scale = *unit ? bp_unit_length(unit) : 1;
  *millimetres = number * scale;
  return scale > 0 && isfinite(*millimetres);
}
