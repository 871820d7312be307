/* A design file's own text beside its tree, so that a changed tree is written with the text's comments, layout, line
   ends and encoding. */
#ifndef BP_FORMAT_DESIGN_SOURCE_H
#define BP_FORMAT_DESIGN_SOURCE_H

#include "format/design/design_file.h"

typedef struct bp_design_source bp_design_source;

/* FILE has just been parsed from the XML in CONTENT, which must outlast SOURCE. */
BP_MUST_CHECK bp_status bp_design_source_scan(bp_context *context, const bp_design_file *file, const bp_buffer *content,
                                              const bp_design_source **source);
/* Attributes may have changed since, and elements have come and gone; those that stay keep their order. */
void bp_design_source_write(const bp_design_source *source, bp_buffer *out);

#endif
