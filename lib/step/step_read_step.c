#include "step/step.h"
#include "base/archive.h"
#include "format/step/step_read.h"

static bp_status read_step(bp_context *context, bp_pool *scratch, const char *file_name, const bp_buffer *content,
                           bp_model *model) {
  bp_output file = {file_name, *content};
  BP_TRY(bp_unpack(context, scratch, &(bp_wanted_file){"STEP", bp_step_starts, "ISO-10303.p21", BP_MOST_BYTES}, &file));
  return bp_step_file_read(context, scratch, file.path, file.content.bytes, file.content.size, model);
}

const bp_step bp_step_read_step = {.name = "step-read", .read = read_step};
