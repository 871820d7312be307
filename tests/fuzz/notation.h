/* Short notations for files, which survive mutation where columns, numbered references, base64 or a check sum would
   not. An input in a notation starts with '@'. Any other is the file itself, and each function returns it as it is. */
#ifndef BP_FUZZ_NOTATION_H
#define BP_FUZZ_NOTATION_H

#include "base/file.h"

/* "@GLOBAL", then a line "RECORD;FORM MATRIX COLOUR STATUS LABEL" for each entity. */
bp_buffer fuzz_iges_file(bp_pool *pool, const bp_buffer *input);
/* "@", then data as for step_file. */
bp_buffer fuzz_step_file(bp_pool *pool, const bp_buffer *input);
/* A line "@STEP" that names the step to take it, then a stream whose arrays are such as "{0 0 1.5}". */
bp_buffer fuzz_stream_file(bp_pool *pool, const bp_buffer *input);
/* The other way. */
bp_buffer fuzz_stream_notation(bp_pool *pool, const char *step, const bp_buffer *stream);
/* "@", then a statement of SQL a line, to run on a new project. Those that fail are passed over. */
bp_buffer fuzz_project_file(bp_pool *pool, const bp_buffer *input);

/* The files in a text in which a line "==NAME" opens each. The first is what stands before them, and has no name. */
bp_outputs fuzz_split_files(bp_pool *pool, const bp_buffer *input);

#endif
