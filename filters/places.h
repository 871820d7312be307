/* Where a step's bytes come from and go to: files, pipes, and the stages of projects. */
#ifndef BP_FILTERS_PLACES_H
#define BP_FILTERS_PLACES_H

#include "command.h"

/* Refuses outputs that could not be written, and lets the library's file functions reach stages from here on. */
BP_MUST_CHECK bp_status bp_open_places(bp_context *context, bp_pool *pool, const bp_command *command);
/* What the step is to take for the name of its output. */
const char *bp_output_name(const bp_command *command);
/* Writes the report, and FILES, which the step has named after that. */
BP_MUST_CHECK bp_status bp_deliver(bp_context *context, const bp_step *step, const bp_model *model,
                                   const bp_command *command, const bp_outputs *files);

/* Reads a file, a pipe or a stage. */
BP_MUST_CHECK bp_status bp_read_place(bp_context *context, bp_pool *pool, const char *path, bp_buffer *content);

#endif
