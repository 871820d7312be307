/* Design files. Each kind of input becomes the tree of a design file, which can be changed and saved, and from which
   the design is taken. */
#ifndef BP_FORMAT_DESIGN_DESIGN_FILE_H
#define BP_FORMAT_DESIGN_DESIGN_FILE_H

#include "blade/design/design.h"
#include "format/xml/xml.h"

typedef struct {
  bp_pool *pool;
  const char *name; /* for messages; files that the design names are looked for beside it */
  bp_xml_element *root;
} bp_design_file;

/* What BladeGen's files may leave unsaid; null if the user does not say either. */
typedef struct {
  const char *units;
  const char *thickness; /* "normal" or "tangential" */
} bp_design_hints;

/* Whether CONTENT is to be read as a design file, and not as one of BladeGen's. */
bool bp_is_design_xml(const bp_design_file *file, const bp_buffer *content);
/* CONTENT is a design file, a .bgi or an .rtzt. FILE has its pool and name. */
BP_MUST_CHECK bp_status bp_design_file_parse(bp_context *context, bp_design_file *file, const bp_buffer *content,
                                             const bp_design_hints *hints);
/* SETTING is as for --set in blade-stack(1). */
BP_MUST_CHECK bp_status bp_design_file_set(bp_context *context, bp_design_file *file, const char *setting);
void bp_design_file_write(const bp_design_file *file, bp_buffer *out);
/* DESIGN comes from the file's pool. */
BP_MUST_CHECK bp_status bp_design_file_read(bp_context *context, const bp_design_file *file, bp_design *design);

#endif
