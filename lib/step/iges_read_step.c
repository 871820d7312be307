#include "base/archive.h"
#include "format/iges/iges_read.h"
#include "step/step.h"

static bp_status read_iges(bp_context *context, bp_pool *scratch, const char *file_name, const bp_buffer *content,
                           bp_model *model) {
  bp_output file = {file_name, *content};
  BP_TRY(bp_unpack(context, scratch, &(bp_wanted_file){"IGES", bp_iges_starts, NULL, BP_MOST_BYTES}, &file));
  return bp_iges_read(context, scratch, file.path, file.content.bytes, file.content.size, model);
}

const bp_step bp_iges_read_step = {.name = "iges-read", .read = read_iges};
