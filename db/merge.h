/* Adding to a project what others have. Call these under bp_guard. */
#ifndef BP_DB_MERGE_H
#define BP_DB_MERGE_H

#include "db/project.h"

/* Copies, value by value, the versions and runs of SOURCES that TARGET lacks. Nothing else in a source is trusted or
   kept, and one that is damaged fails the lot. */
BP_MUST_CHECK bp_status bp_merge_into(bp_project *target, const bp_opening *sources, int count);
/* Likewise into the file PATH, which is created if need be, from the files SOURCES. */
BP_MUST_CHECK bp_status bp_merge_projects(bp_context *context, bp_pool *scratch, const char *path,
                                          const char *const *sources, int count);

#endif
