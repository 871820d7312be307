#include "command.h"

#include "base/file.h"

#include <string.h>

enum { HELP_COLUMN = 26 };
static const char *const STANDARD_INPUT = "-";

static const bp_option COMMON[] = {
    {"output", BP_OPTION_TEXT, "FILE", "write FILE, whole or not at all (default: standard output)"},
    {"report", BP_OPTION_TEXT, "FILE", "write what the step measured, as JSON"},
    {"threads", BP_OPTION_COUNT, "N", "use at most N threads (default: one for each processor)"},
    {"quiet", BP_OPTION_FLAG, NULL, "show no notes or progress"},
    {"help", BP_OPTION_FLAG, NULL, "show this help"},
    {"version", BP_OPTION_FLAG, NULL, "show the version"},
    {0}};

static const struct {
  char letter;
  const char *name;
} SHORT_FORMS[] = {{'o', "output"}, {'q', "quiet"}, {'h', "help"}};

typedef struct {
  const char *name;
  const char *value; /* if joined to it, as in --radius=1 and -ofile */
} option_word;

static option_word split(bp_pool *pool, const char *word) {
  if (word[1] == '-') {
    size_t length = strcspn(word, "=");
    return (option_word){bp_format(pool, "%.*s", (int)length - 2, word + 2), word[length] ? word + length + 1 : NULL};
  }
  for (int i = 0; i < BP_LENGTH(SHORT_FORMS); i++)
    if (SHORT_FORMS[i].letter == word[1]) return (option_word){SHORT_FORMS[i].name, word[2] ? word + 2 : NULL};
  return (option_word){"", NULL};
}

/* Takes the option at **NEXT, and leaves *NEXT at its last word. */
static bp_status take_option(bp_context *context, char ***next, const bp_option *const tables[2],
                             bp_options *const found[2]) {
  option_word word = split(found[0]->pool, **next);
  int which = bp_find_option(tables[0], word.name) ? 0 : 1;
  const bp_option *option = bp_find_option(tables[which], word.name);
  if (!option) return BP_FAIL(context, BP_BAD_ARGUMENT, "unknown option %s", **next);
  bp_options *options = found[which];
  int wanted = bp_option_arity(option);
  if (word.value || !wanted) {
    bp_options_push(options, option->name, word.value ? word.value : "");
    wanted--;
  }
  for (; wanted > 0; wanted--) {
    const char *value = *++*next;
    if (!value || strncmp(value, "--", 2) == 0)
      return BP_FAIL(context, BP_BAD_ARGUMENT, "--%s needs %s", option->name, option->argument);
    bp_options_push(options, option->name, value);
  }
  return BP_OK;
}

bp_status bp_sort_arguments(bp_context *context, char **arguments, const bp_option *const tables[2],
                            bp_options *const options[2], bp_words *operands) {
  bool options_ended = false;
  for (char **next = arguments; *next; next++) {
    const char *word = *next;
    if (!options_ended && strcmp(word, "--") == 0)
      options_ended = true;
    else if (!options_ended && word[0] == '-' && word[1])
      BP_TRY(take_option(context, &next, tables, options));
    else
      BP_PUSH(options[0]->pool, *operands, word);
  }
  return BP_OK;
}

static bool same_place(const char *a, const char *b) {
  return bp_is_standard_stream(a) ? bp_is_standard_stream(b) : b && strcmp(a, b) == 0;
}

static bp_status take_common(bp_context *context, const bp_options *common, bp_command *command) {
  BP_TRY(bp_options_check(context, common, COMMON));
  command->output = bp_option_text(common, "output", 0);
  command->report = bp_option_text(common, "report", 0);
  command->threads = (int)bp_option_number(common, "threads");
  command->quiet = bp_option_text(common, "quiet", 0) != NULL;
  command->help = bp_option_text(common, "help", 0) != NULL;
  command->version = bp_option_text(common, "version", 0) != NULL;
  if (!command->report) return BP_OK;
  if (same_place(command->report, command->output))
    return BP_FAIL(context, BP_BAD_ARGUMENT, "the report and the output need places of their own");
  BP_EACH(input, command->inputs)
    if (!bp_is_standard_stream(command->report) && same_place(command->report, *input))
      return BP_FAIL(context, BP_BAD_ARGUMENT, "the report would replace the input, %s", *input);
  return BP_OK;
}

bp_status bp_parse_command(bp_context *context, bp_pool *pool, const bp_step *step, char **arguments,
                           bp_command *command) {
  *command = (bp_command){.options = {.pool = pool}};
  bp_options common = {.pool = pool};
  BP_TRY(bp_sort_arguments(context, arguments, (const bp_option *[]){COMMON, step->options},
                           (bp_options *[]){&common, &command->options}, &command->inputs));
  if (command->inputs.count > 1 && !step->gather)
    return BP_FAIL(context, BP_BAD_ARGUMENT, "two inputs, %s and %s; name the output with -o", command->inputs.at[0],
                   command->inputs.at[1]);
  if (command->inputs.count)
    command->input = command->inputs.at[0];
  else
    BP_PUSH(pool, command->inputs, STANDARD_INPUT);
  BP_PUSH(pool, command->inputs, NULL);
  BP_TRY(take_common(context, &common, command));
  return bp_options_check(context, &command->options, step->options);
}

void bp_list_options(bp_buffer *out, const bp_option *table) {
  for (const bp_option *option = table; option && option->name; option++) {
    size_t start = out->size;
    bp_buffer_text(out, "  ");
    for (int i = 0; i < BP_LENGTH(SHORT_FORMS); i++)
      if (strcmp(SHORT_FORMS[i].name, option->name) == 0) bp_buffer_format(out, "-%c, ", SHORT_FORMS[i].letter);
    bp_buffer_format(out, "--%s", option->name);
    if (bp_option_arity(option) > 0) bp_buffer_format(out, " %s", option->argument);
    int gap = HELP_COLUMN - (int)(out->size - start);
    bp_buffer_format(out, "%s%*s%s\n", gap < 2 ? "\n" : "", gap < 2 ? HELP_COLUMN : gap, "", option->help);
  }
}

void bp_write_help(bp_buffer *out, const bp_step *step, const char *summary) {
  bp_buffer_format(out, "Usage: %s [options] [INPUT%s]\n%s\n\n", step->name, step->gather ? "..." : "", summary);
  bp_list_options(out, step->options);
  bp_list_options(out, COMMON);
  bp_buffer_format(out,
                   "\nINPUT is standard input by default. A stage, PROJECT.bpdb:STAGE, may stand for any file.\n"
                   "Lengths are millimetres unless suffixed, as in 0.1in.\n"
                   "Exit status: 0 done, 1 bad input or impossible request, 2 bad usage. See %s(1).\n",
                   step->name);
}
