/* What a file is that was given to the wrong reader. */
#ifndef BP_FORMAT_IMPORT_KIND_H
#define BP_FORMAT_IMPORT_KIND_H

/* By how it starts, with what to do, as "an IGES file; use iges-read". Null if it is of no such kind. */
const char *bp_foreign_kind(const char *at, const char *end);

#endif
