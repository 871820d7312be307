/* Reading STEP (ISO 10303-21) files of the protocols AP203, AP214 and AP242. */
#ifndef BP_FORMAT_STEP_STEP_READ_H
#define BP_FORMAT_STEP_STEP_READ_H

#include "model/model.h"

/* Adds the file's bodies to MODEL, in millimetres and in their places. FILE_NAME is for messages.
   It overwrites BYTES, and one byte after them. */
BP_MUST_CHECK bp_status bp_step_file_read(bp_context *context, bp_pool *scratch, const char *file_name, char *bytes,
                                          size_t size, bp_model *model);
/* Whether a file that starts so is STEP. */
bool bp_step_starts(const char *head, size_t size);

#endif
