/* Telling equal names apart. */
#ifndef BP_BASE_NAMESAKES_H
#define BP_BASE_NAMESAKES_H

#include "base/pool.h"

/* Adds JOINT and a number to the second and later of equal NAMES, until none are equal: "bolt", "bolt-2". */
void bp_make_distinct(bp_pool *pool, const char **names, int count, char joint);

#endif
