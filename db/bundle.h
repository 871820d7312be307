/* A project in a compressed archive, to send or keep. Call these under bp_guard. */
#ifndef BP_DB_BUNDLE_H
#define BP_DB_BUNDLE_H

#include "base/archive.h"

/* Adds to OUT a zip or gzipped tar archive whose one member is a compact copy of the project PATH. */
BP_MUST_CHECK bp_status bp_pack_project(bp_context *context, bp_pool *scratch, const char *path, bool as_zip,
                                        bp_buffer *out);

/* Reads all of the project in BYTES, an archive or a bare database, and touches no file. NAME is for messages. */
BP_MUST_CHECK bp_status bp_check_bundle(bp_context *context, bp_pool *scratch, const char *name, const bp_buffer *bytes,
                                        size_t most_bytes);
/* Likewise, and only then merges it into the project PATH, which is created if need be. */
BP_MUST_CHECK bp_status bp_unpack_bundle(bp_context *context, bp_pool *scratch, const char *name,
                                         const bp_buffer *bytes, const char *path);

#endif
