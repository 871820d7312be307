/* The fuzzer's targets without libFuzzer, in any build.
   mutants TARGET COUNT         runs the seeds and COUNT seeded mutations of them, and prints how many were accepted
   mutants TARGET --seeds DIR   writes the seeds there
   mutants TARGET --run FILE    runs one input
   mutants TARGET --show FILE   prints the file that the input stands for */
#include "base/file.h"
#include "fuzz/mutate.h"
#include "fuzz/targets.h"
#include "support/random.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bp_buffer mutant_of(bp_pool *pool, const fuzz_target *target, const fuzz_inputs *seeds, uint64_t *seed) {
  bp_buffer text = seeds->at[bp_random_below(seed, (size_t)seeds->count)];
  if (target->file && bp_random_below(seed, 4) == 0) text = target->file(pool, &text);
  text.pool = pool;
  for (size_t changes = 1 + bp_random_below(seed, 3); changes > 0; changes--) {
    bp_buffer donor = bp_random_below(seed, 2) ? text : seeds->at[bp_random_below(seed, (size_t)seeds->count)];
    fuzz_mutate(&text, &donor, seed);
  }
  return text;
}

static void run_mutants(bp_pool *pool, const fuzz_target *target, int count) {
  fuzz_inputs seeds = fuzz_seeds(pool, target);
  int sound = 0, accepted = 0;
  BP_EACH(input, seeds) sound += fuzz_run(target, input);
  uint64_t seed = 1;
  for (int i = 0; i < count; i++) {
    bp_pool *own = bp_pool_new(pool);
    bp_buffer mutant = mutant_of(own, target, &seeds, &seed);
    accepted += fuzz_run(target, &mutant);
    bp_pool_free(&own);
  }
  printf("{\"seeds\": %d, \"seeds_accepted\": %d, \"mutants\": %d, \"mutants_accepted\": %d}\n", seeds.count, sound,
         count, accepted);
}

static bp_status run_command(bp_context *context, bp_pool *pool, void *data) {
  char **words = data;
  const fuzz_target *target = fuzz_find_target(words[0]);
  if (!words[2]) {
    run_mutants(pool, target, (int)strtol(words[1], NULL, 10));
    return BP_OK;
  }
  if (strcmp(words[1], "--seeds") == 0) {
    fuzz_inputs seeds = fuzz_seeds(pool, target);
    for (int i = 0; i < seeds.count; i++)
      BP_TRY(bp_write_file(context, pool, bp_format(pool, "%s/%d", words[2], i), seeds.at[i].bytes, seeds.at[i].size));
    return BP_OK;
  }
  bp_buffer input;
  BP_TRY(bp_read_file(context, pool, words[2], &input));
  if (strcmp(words[1], "--run") == 0) {
    puts(fuzz_run(target, &input) ? "accepted" : "refused");
    return BP_OK;
  }
  if (target->file) input = target->file(pool, &input);
  return bp_write_file(context, pool, NULL, input.bytes, input.size);
}

int main(int count, char **words) {
  if (count < 3) return 2;
  bp_context *context = bp_context_new();
  bp_status status = bp_guard(context, run_command, words + 1);
  if (status != BP_OK) (void)fprintf(stderr, "%s\n", bp_context_message(context));
  bp_context_free(&context);
  return status != BP_OK;
}
