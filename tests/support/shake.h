/* Gaps for soups, whose faces have edges and vertices of their own. */
#ifndef BP_SUPPORT_SHAKE_H
#define BP_SUPPORT_SHAKE_H

#include "brep/brep.h"
#include "support/random.h"

/* Seeds that have nothing to do with each other, even for consecutive numbers. */
static inline uint64_t bp_seed_of(unsigned number) {
  uint64_t seed = number;
  for (int round = 0; round < 3; round++) {
    uint64_t bits = bp_random_bits(&seed);
    seed = bits ^ bits >> 29;
  }
  return seed;
}
/* A unit vector; SEED moves on. */
bp_vec bp_next_direction(uint64_t *seed);
void bp_shift_face(bp_brep *brep, int index, bp_vec shift);
/* Leaves gaps of up to GAP between any two faces. */
void bp_shake_faces(bp_brep *brep, double gap, uint64_t seed);

#endif
