#include "step/options.h"

#include "base/number.h"

#include <stdlib.h>
#include <string.h>

static void open_pool(void *data) { ((bp_options *)data)->pool = bp_pool_new(NULL); }

bp_options *bp_options_new(void) {
  bp_options *options = calloc(1, sizeof *options);
  if (options && !bp_catch_exhaustion(open_pool, options)) bp_options_free(&options);
  return options;
}

void bp_options_free(bp_options **options) {
  if (!options || !*options) return;
  bp_pool_free(&(*options)->pool);
  free(*options);
  *options = NULL;
}

void bp_options_push(bp_options *options, const char *name, const char *value) {
  bp_pool *pool = options->pool;
  BP_PUSH(pool, options->settings, (bp_setting){bp_format(pool, "%s", name), bp_format(pool, "%s", value)});
}

void bp_options_push_number(bp_options *options, const char *name, double value) {
  char text[BP_NUMBER_ROOM];
  bp_print_double(text, value);
  bp_options_push(options, name, text);
}

void bp_options_push_two(bp_options *options, const char *name, const double values[2], char between) {
  char first[BP_NUMBER_ROOM], second[BP_NUMBER_ROOM];
  bp_print_double(first, values[0]);
  bp_print_double(second, values[1]);
  bp_options_push(options, name,
                  values[0] == values[1] ? first : bp_format(options->pool, "%s%c%s", first, between, second));
}

typedef struct {
  bp_options *options;
  bp_setting setting;
} addition;

static void add(void *data) {
  const addition *job = data;
  bp_options_push(job->options, job->setting.name, job->setting.value);
}

bp_status bp_options_add(bp_options *options, const char *name, const char *value) {
  if (!options || !name || !value) return BP_BAD_ARGUMENT;
  return bp_catch_exhaustion(add, &(addition){options, {name, value}}) ? BP_OK : BP_NO_MEMORY;
}

const bp_option *bp_find_option(const bp_option *table, const char *name) {
  for (; table && table->name; table++)
    if (strcmp(table->name, name) == 0) return table;
  return NULL;
}

int bp_option_arity(const bp_option *option) {
  return (option->kind != BP_OPTION_FLAG) + (option->kind == BP_OPTION_PAIR);
}

static bool is_among(const char *word, const char *choices) {
  for (;; choices++) {
    size_t length = strcspn(choices, "|");
    if (length == strlen(word) && strncmp(choices, word, length) == 0) return true;
    choices += length;
    if (!*choices) return false;
  }
}

/* What the option takes, if VALUE is not that. */
static const char *value_fault(const bp_option *option, const char *value) {
  const char *end = value + strlen(value);
  double length = 0;
  int count = 0;
  switch (option->kind) {
  case BP_OPTION_FLAG:
    return *value ? "no value" : NULL;
  case BP_OPTION_CHOICE:
    return is_among(value, option->argument) ? NULL : option->argument;
  case BP_OPTION_LENGTH:
    if (bp_parse_length(value, &length) && length > 0) return NULL;
    return "a length above zero, such as 1.5 or 0.1in (" BP_UNIT_NAMES ")";
  case BP_OPTION_COUNT:
    return bp_parse_int(value, end, &count) == end && count > 0 ? NULL : "a whole number above zero";
  default:
    return *value ? NULL : option->argument;
  }
}

static int times_given(const bp_options *options, const char *name) {
  int count = 0;
  BP_EACH(setting, options->settings) count += strcmp(setting->name, name) == 0;
  return count;
}

bp_status bp_options_check(bp_context *context, const bp_options *options, const bp_option *table) {
  BP_EACH(setting, options->settings) {
    const bp_option *option = bp_find_option(table, setting->name);
    if (!option) return BP_FAIL(context, BP_BAD_ARGUMENT, "unknown option --%s", setting->name);
    const char *wanted = value_fault(option, setting->value);
    if (wanted)
      return BP_FAIL(context, BP_BAD_ARGUMENT, "--%s takes %s, not '%s'", option->name, wanted, setting->value);
    if (option->kind == BP_OPTION_PAIR && times_given(options, option->name) % 2)
      return BP_FAIL(context, BP_BAD_ARGUMENT, "--%s takes two values", option->name);
  }
  return BP_OK;
}

const char *bp_option_text(const bp_options *options, const char *name, int back) {
  for (int i = options->settings.count - 1; i >= 0; i--)
    if (strcmp(options->settings.at[i].name, name) == 0 && back-- == 0) return options->settings.at[i].value;
  return NULL;
}

double bp_option_number(const bp_options *options, const char *name) {
  const char *text = bp_option_text(options, name, 0);
  double value = 0;
  return text && bp_parse_length(text, &value) ? value : 0;
}

bp_status bp_option_sections(bp_context *context, const bp_options *options, int *count) {
  enum { MOST_SECTIONS = 1000 };
  *count = (int)bp_option_number(options, "sections");
  if (*count != 1 && *count <= MOST_SECTIONS) return BP_OK;
  return BP_FAIL(context, BP_BAD_ARGUMENT, "--sections takes a number from 2 to %d", MOST_SECTIONS);
}

bool bp_parse_between(const char *text, double least, double most, double *value) {
  const char *end = text + strlen(text);
  return bp_parse_double(text, end, value) == end && *value >= least && *value <= most;
}

bool bp_parse_span(const char *text, double span[2]) {
  const char *colon = bp_parse_double(text, text + strlen(text), &span[0]);
  return colon && *colon == ':' && bp_parse_between(colon + 1, 0, 1, &span[1]) && 0 <= span[0] && span[0] < span[1];
}

bool bp_parse_two_lengths(bp_pool *pool, const char *text, double lengths[2]) {
  size_t first = strcspn(text, ",");
  return bp_parse_length(bp_format(pool, "%.*s", (int)first, text), &lengths[0]) &&
         bp_parse_length(text[first] ? text + first + 1 : text, &lengths[1]);
}

bool bp_parse_counts(const char *text, int least, double most, int counts[3]) {
  const char *end = text + strlen(text);
  for (int d = 0; d < 3; d++) {
    text = bp_parse_int(text, end, &counts[d]);
    if (!text || *text++ != (d < 2 ? 'x' : '\0') || counts[d] < least || counts[d] > BP_LONGEST_ROW) return false;
  }
  return (double)counts[0] * counts[1] * counts[2] <= most;
}
