/* Time that only goes forward. */
#ifndef BP_BASE_CLOCK_H
#define BP_BASE_CLOCK_H

#include <time.h>

enum { BP_NANOSECONDS = 1000000000 };

static inline double bp_seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec / BP_NANOSECONDS;
}

#endif
