/* Compressed files and archives, in memory. libarchive is loaded only when there is work for it. */
#ifndef BP_BASE_ARCHIVE_H
#define BP_BASE_ARCHIVE_H

#include "base/bounds.h"
#include "base/file.h"

typedef struct {
  const char *kind;                            /* for messages: "STEP" */
  bool (*fits)(const char *head, size_t size); /* whether a file that starts so is of that kind */
  const char *root;                            /* the name of the member that counts if several fit, or null */
  size_t most_bytes;
} bp_wanted_file;

/* If FILE's content is gzip, bzip2, xz, zip or tar, replaces it with the one file in it that is WANTED, and its path
   with "ARCHIVE(MEMBER)". Anything else is left alone. The path is only for messages. */
BP_MUST_CHECK bp_status bp_unpack(bp_context *context, bp_pool *pool, const bp_wanted_file *wanted, bp_output *file);

/* Adds to OUT a zip archive of MEMBERS, deflated, in order and with no times: the same members give the same bytes. */
BP_MUST_CHECK bp_status bp_zip(bp_context *context, const bp_outputs *members, bp_buffer *out);
/* Likewise a gzipped tar archive. */
BP_MUST_CHECK bp_status bp_tar_gz(bp_context *context, const bp_outputs *members, bp_buffer *out);

#endif
