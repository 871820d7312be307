/* What is fuzzed: each parser, with what must hold whatever it is given. */
#ifndef BP_FUZZ_TARGETS_H
#define BP_FUZZ_TARGETS_H

#include "base/buffer.h"
#include "model/model.h"

typedef struct fuzz_trial fuzz_trial;

typedef struct {
  const char *name;
  /* The file that an input stands for (see notation.h); null if the target has no such notation. */
  bp_buffer (*file)(bp_pool *pool, const bp_buffer *input);
  bp_status (*read)(const fuzz_trial *trial);
} fuzz_target;

/* Aborts if there is none. */
const fuzz_target *fuzz_find_target(const char *name);
/* Returns whether the input was accepted. Prints the finding and aborts if a refusal has no message, if memory runs
   out, or if a model is unsound or does not pass through the stream. */
bool fuzz_run(const fuzz_target *target, const bp_buffer *input);

/* seeds.c. Those in seeds/TARGET.txt, where a line "%%" parts them, and those made from fixtures and by the writers. */
typedef BP_LIST(bp_buffer) fuzz_inputs;
fuzz_inputs fuzz_seeds(bp_pool *pool, const fuzz_target *target);

#endif
