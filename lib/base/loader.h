/* Shared libraries that are loaded when first needed, so that a run pays only for what it uses. */
#ifndef BP_BASE_LOADER_H
#define BP_BASE_LOADER_H

#include "base/context.h"

typedef struct {
  const char *name;
  void *slot; /* the function pointer to set */
} bp_symbol;

/* Define one as a static with its first three members. It is never unloaded. */
typedef struct {
  const char *title, *soname;
  const bp_symbol *symbols; /* a null name ends them */
  void *handle;
  char fault[256];
} bp_library;

/* For a list FUNCTIONS(X) of names that a header declares: `static struct { FUNCTIONS(BP_DECLARE_SYMBOL) } lib;` */
#define BP_DECLARE_SYMBOL(name) __typeof__(name) *(name);
#define BP_SYMBOL(table, name) {#name, (void *)&(table).name},

/* Loads LIBRARY unless that has been tried, and says whether it is there. Any thread may call. */
bool bp_load_library(bp_library *library);
/* Likewise, with a message. */
BP_MUST_CHECK bp_status bp_need_library(bp_context *context, bp_library *library);
/* A function that is not among its symbols, or null. */
void *bp_find_symbol(bp_library *library, const char *name);

#endif
