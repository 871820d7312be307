#include "base/loader.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

static void load(bp_library *library) {
  void *handle = dlopen(library->soname, RTLD_LAZY | RTLD_LOCAL);
  for (const bp_symbol *symbol = library->symbols; handle && symbol->name; symbol++) {
    void *address = dlsym(handle, symbol->name);
    memcpy(symbol->slot, (const void *)&address, sizeof address);
    if (!address) handle = NULL;
  }
  library->handle = handle;
  if (!handle) (void)snprintf(library->fault, sizeof library->fault, "%s", dlerror());
}

bool bp_load_library(bp_library *library) {
  static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
  pthread_mutex_lock(&lock);
  if (!library->handle && !*library->fault) load(library);
  pthread_mutex_unlock(&lock);
  return library->handle != NULL;
}

bp_status bp_need_library(bp_context *context, bp_library *library) {
  if (bp_load_library(library)) return BP_OK;
  return BP_FAIL(context, BP_IO_ERROR, "cannot load %s: %s; install it", library->title, library->fault);
}

void *bp_find_symbol(bp_library *library, const char *name) {
  return bp_load_library(library) ? dlsym(library->handle, name) : NULL;
}
