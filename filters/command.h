/* The command line. */
#ifndef BP_FILTERS_COMMAND_H
#define BP_FILTERS_COMMAND_H

#include "step/step.h"

typedef BP_LIST(const char *) bp_words;

/* Sorts ARGUMENTS into OPTIONS of the two TABLES, which are not yet checked, and OPERANDS. */
BP_MUST_CHECK bp_status bp_sort_arguments(bp_context *context, char **arguments, const bp_option *const tables[2],
                                          bp_options *const options[2], bp_words *operands);
/* TABLE as --help shows it. */
void bp_list_options(bp_buffer *out, const bp_option *table);

typedef struct {
  const char *input, *output, *report; /* null if not given */
  bp_words inputs;                     /* all of them, or "-", and then a null */
  bool help, version, quiet;
  int threads;
  bp_options options; /* the step's own, checked */
} bp_command;

/* Options are never abbreviated, so that adding one breaks no script. */
BP_MUST_CHECK bp_status bp_parse_command(bp_context *context, bp_pool *pool, const bp_step *step, char **arguments,
                                         bp_command *command);
void bp_write_help(bp_buffer *out, const bp_step *step, const char *summary);

#endif
