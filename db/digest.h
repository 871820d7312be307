/* SHA-256, which names a stage's bytes. */
#ifndef BP_DB_DIGEST_H
#define BP_DB_DIGEST_H

#include "base/context.h"

typedef struct {
  char text[65]; /* as sha256sum prints it */
} bp_digest;

BP_MUST_CHECK bp_status bp_digest_of(bp_context *context, const void *bytes, size_t size, bp_digest *digest);
/* Of a file of any size, which is never all in memory. */
BP_MUST_CHECK bp_status bp_digest_file(bp_context *context, const char *path, bp_digest *digest);

#endif
