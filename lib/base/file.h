/* Whole files. A null path, or "-", is standard input or output. */
#ifndef BP_BASE_FILE_H
#define BP_BASE_FILE_H

#include "base/buffer.h"
#include "base/context.h"

bool bp_is_standard_stream(const char *path);
/* PATH, or "standard input", for messages. */
const char *bp_input_name(const char *path);

/* The STAGE of PROJECT.bpdb:STAGE, within PATH; empty for a bare PROJECT.bpdb, and null for any other path. */
const char *bp_stage_name(const char *path);

/* The library knows no projects, and refuses their places. A program that does know them sets these, once. */
typedef struct {
  /* Takes the place of bp_read_file for every path, so that it sees all that a step reads. */
  bp_status (*read)(bp_context *context, bp_pool *pool, const char *path, bp_buffer *content);
  /* These are called only for stages. */
  bp_status (*write)(bp_context *context, const char *path, const void *bytes, size_t size);
  bool (*exists)(const char *path);
} bp_stage_access;
void bp_set_stage_access(const bp_stage_access *access);

bool bp_file_exists(const char *path);

/* CONTENT's bytes come from POOL and are never null. */
BP_MUST_CHECK bp_status bp_read_file(bp_context *context, bp_pool *pool, const char *path, bp_buffer *content);
/* Likewise, but never through the stage access. */
BP_MUST_CHECK bp_status bp_read_plain_file(bp_context *context, bp_pool *pool, const char *path, bp_buffer *content);

/* A file appears whole or not at all, and one that is replaced keeps its permissions. Symbolic links are followed.
   Devices, pipes and open descriptors such as /dev/stdout are written in place. */
BP_MUST_CHECK bp_status bp_write_file(bp_context *context, bp_pool *scratch, const char *path, const void *bytes,
                                      size_t size);

typedef struct {
  const char *path;
  bp_buffer content;
} bp_output;
typedef BP_LIST(bp_output) bp_outputs;
/* Likewise for files that belong together: none is replaced until all have been written beside their places. */
BP_MUST_CHECK bp_status bp_write_files(bp_context *context, bp_pool *scratch, const bp_outputs *files);

#endif
