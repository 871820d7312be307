/* Seeded numbers, the same on every machine. Each call moves SEED on. */
#ifndef BP_SUPPORT_RANDOM_H
#define BP_SUPPORT_RANDOM_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

/* The high bits are the most random. */
static inline uint64_t bp_random_bits(uint64_t *seed) {
  return *seed = *seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
}

static inline size_t bp_random_below(uint64_t *seed, size_t count) { return (bp_random_bits(seed) >> 32) % count; }

/* From -1 to 1. */
static inline double bp_random_signed(uint64_t *seed) { return ldexp((double)(bp_random_bits(seed) >> 11), -52) - 1; }

#endif
