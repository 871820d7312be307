#include "base/namesakes.h"

#include <stdlib.h>
#include <string.h>

static int by_name_then_place(const void *first, const void *second) {
  const char *const *a = *(const char *const *const *)first, *const *b = *(const char *const *const *)second;
  int order = strcmp(*a, *b);
  return order ? order : (a > b) - (a < b);
}

void bp_make_distinct(bp_pool *pool, const char **names, int count, char joint) {
  const char ***order = BP_NEW(pool, const char **, count);
  for (int i = 0; i < count; i++) order[i] = &names[i];
  for (bool changed = true; changed;) {
    changed = false;
    qsort((void *)order, (size_t)count, sizeof *order, by_name_then_place);
    for (int i = 1, first = 0; i < count; i++) {
      if (strcmp(*order[i], *order[first]) != 0) {
        first = i;
        continue;
      }
      *order[i] = bp_format(pool, "%s%c%d", *order[i], joint, i - first + 1);
      changed = true;
    }
  }
  bp_release(pool, (void *)order);
}
