#include "fuzz/mutate.h"

#include "base/number.h"
#include "db/project.h"
#include "support/random.h"

#include <ctype.h>
#include <string.h>

typedef struct {
  size_t from, to;
} span;

typedef struct {
  bp_buffer *text;
  const bp_buffer *donor;
  uint64_t *seed;
} mutation;

static size_t below(const mutation *job, size_t count) { return bp_random_below(job->seed, count); }

static void replace(const mutation *job, span old, const char *bytes, size_t size) {
  bp_buffer changed = {.pool = job->text->pool};
  bp_buffer_add(&changed, job->text->bytes, old.from);
  bp_buffer_add(&changed, bytes, size);
  bp_buffer_add(&changed, job->text->bytes + old.to, job->text->size - old.to);
  *job->text = changed;
}

static bool is_among(char c, const char *set) { return c && strchr(set, c); }
static bool in_number(char c) { return is_among(c, "0123456789.-+"); }
static bool in_word(char c) { return isalpha((unsigned char)c) || c == '_'; }
static bool in_line(char c) { return c != '\n'; }
static bool in_item(char c) { return !is_among(c, ",;()<>[]{}\"= \t\n"); }

/* The next run of such characters after a random place; empty if there is none. */
static span pick(const mutation *job, const bp_buffer *text, bool (*belongs)(char)) {
  size_t at = below(job, text->size);
  while (at < text->size && !belongs(text->bytes[at])) at++;
  span run = {at, at};
  while (run.from > 0 && belongs(text->bytes[run.from - 1])) run.from--;
  while (run.to < text->size && belongs(text->bytes[run.to])) run.to++;
  return run;
}

static span pick_line(const mutation *job, const bp_buffer *text) {
  span line = pick(job, text, in_line);
  line.to += line.to < text->size;
  return line;
}

static span pick_group(const mutation *job, const bp_buffer *text) {
  span group = {below(job, text->size), 0};
  while (group.from < text->size && !is_among(text->bytes[group.from], "([{<")) group.from++;
  group.to = group.from;
  for (int depth = 0; group.to < text->size && (depth > 0 || group.to == group.from); group.to++)
    depth += is_among(text->bytes[group.to], "([{<") - is_among(text->bytes[group.to], ")]}>");
  return group;
}

static void take(const mutation *job, span old, span new) {
  replace(job, old, job->donor->bytes + new.from, new.to - new.from);
}

static void set_awkward_number(const mutation *job) {
  static const char *const NUMBERS[] = {"0",
                                        "1",
                                        "-1",
                                        "2",
                                        "3",
                                        "0.5",
                                        "26",
                                        "90",
                                        "180",
                                        "360",
                                        "1000",
                                        "65536",
                                        "1e-7",
                                        "1e-12",
                                        "1e-30",
                                        "1e-160",
                                        "1e-308",
                                        "5e-324",
                                        "1e6",
                                        "1e9",
                                        "1e15",
                                        "-1e15",
                                        "1e29",
                                        "1e59",
                                        "1e160",
                                        "1.7e308",
                                        "-1.7e308",
                                        "1e999",
                                        "nan",
                                        "inf",
                                        "99999",
                                        "999999",
                                        "100000000",
                                        "2147483646",
                                        "2147483647",
                                        "-2147483648",
                                        "4294967297",
                                        "3.141592653589793",
                                        "6.283185307179586",
                                        "1.5707963267948966",
                                        ""};
  const char *number = NUMBERS[below(job, BP_LENGTH(NUMBERS))];
  replace(job, pick(job, job->text, in_number), number, strlen(number));
}

/* Steps of 2 lead from one IGES pointer to the next. */
static void nudge_number(const mutation *job) {
  static const double CHANGES[][2] = {{1, 1},    {1, -1}, {1, 2}, {1, -2},  {1, 4},    {1, -4},   {1, 1e-9},
                                      {1, 1e-4}, {-1, 0}, {2, 0}, {0.5, 0}, {1000, 0}, {0.001, 0}};
  span old = pick(job, job->text, in_number);
  const double *change = CHANGES[below(job, BP_LENGTH(CHANGES))];
  double value = 0;
  char number[BP_NUMBER_ROOM];
  bp_parse_double(job->text->bytes + old.from, job->text->bytes + old.to, &value);
  replace(job, old, number, (size_t)bp_print_double(number, value * change[0] + change[1]));
}

static void borrow(const mutation *job, bool (*belongs)(char)) {
  span old = pick(job, job->text, belongs);
  take(job, old, pick(job, job->donor, belongs));
}

static void borrow_number(const mutation *job) { borrow(job, in_number); }
static void borrow_word(const mutation *job) { borrow(job, in_word); }
static void borrow_item(const mutation *job) { borrow(job, in_item); }
static void borrow_line(const mutation *job) { borrow(job, in_line); }

static void borrow_group(const mutation *job) {
  span old = pick_group(job, job->text);
  take(job, old, pick_group(job, job->donor));
}

static void insert_line(const mutation *job) {
  size_t at = pick_line(job, job->text).to;
  take(job, (span){at, at}, pick_line(job, job->donor));
}

/* An item or a group with the separator after it, or a line. */
static span pick_piece(const mutation *job) {
  size_t kind = below(job, 3);
  if (kind == 0) return pick_line(job, job->text);
  span piece = kind == 1 ? pick_group(job, job->text) : pick(job, job->text, in_item);
  piece.to += piece.to < job->text->size && is_among(job->text->bytes[piece.to], ", \t");
  return piece;
}

static void drop_piece(const mutation *job) { replace(job, pick_piece(job), "", 0); }

static void repeat_piece(const mutation *job) {
  span piece = pick_piece(job);
  replace(job, (span){piece.to, piece.to}, job->text->bytes + piece.from, piece.to - piece.from);
}

static void set_byte(const mutation *job) {
  size_t at = below(job, job->text->size);
  replace(job, (span){at, at + 1}, &(char){(char)below(job, 256)}, 1);
}

static void cut_off(const mutation *job) { replace(job, (span){below(job, job->text->size), job->text->size}, "", 0); }

/* A database is pages of one size, mostly empty: a byte is changed in place, beside one that is in use. */
static void change_page(const mutation *job) {
  size_t at = below(job, job->text->size), size = job->text->size;
  for (int tries = 0; tries < 1000 && !job->text->bytes[at]; tries++) at = below(job, size);
  at -= at > 0 && below(job, 4) == 0;
  int old = (unsigned char)job->text->bytes[at],
      values[] = {0, 0xff, old + 1, old - 1, old ^ 1 << below(job, 8), (int)below(job, 256)};
  replace(job, (span){at, at + 1}, &(char){(char)values[below(job, BP_LENGTH(values))]}, 1);
}

void fuzz_mutate(bp_buffer *text, const bp_buffer *donor, uint64_t *seed) {
  static void (*const CHANGES[])(const mutation *) = {set_awkward_number, set_awkward_number, set_awkward_number,
                                                      set_awkward_number, nudge_number,       nudge_number,
                                                      nudge_number,       nudge_number,       borrow_number,
                                                      borrow_number,      borrow_word,        borrow_item,
                                                      borrow_line,        borrow_group,       borrow_group,
                                                      insert_line,        drop_piece,         drop_piece,
                                                      repeat_piece,       set_byte,           cut_off};
  mutation job = {.text = text, .donor = donor};
  job.seed = seed;
  if (bp_is_database(text->bytes, text->size))
    change_page(&job);
  else if (text->size > 0 && donor->size > 0)
    CHANGES[below(&job, BP_LENGTH(CHANGES))](&job);
}
