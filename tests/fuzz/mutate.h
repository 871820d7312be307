/* Seeded changes to text that keep most of its structure: to numbers, words, lines and bracketed groups. */
#ifndef BP_FUZZ_MUTATE_H
#define BP_FUZZ_MUTATE_H

#include "base/buffer.h"

#include <stdint.h>

/* Makes one change to TEXT, perhaps with a piece of DONOR, which may be TEXT itself. SEED moves on. */
void fuzz_mutate(bp_buffer *text, const bp_buffer *donor, uint64_t *seed);

#endif
