/* libFuzzer's entry points. $BP_FUZZ_TARGET names the target, and $BP_FUZZ_SECONDS is the processor time to spend. */
#include "db/project.h"
#include "fuzz/mutate.h"
#include "fuzz/targets.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/times.h>
#include <unistd.h>

enum { MOST_SECONDS_AN_INPUT = 5, ONE_FRESH_IN = 32 };

/* NOLINTBEGIN(readability-identifier-naming): libFuzzer's names */
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other, size_t other_size,
                                 uint8_t *out, size_t room, unsigned seed);
/* NOLINTEND(readability-identifier-naming) */

static bp_buffer copy_of(bp_pool *pool, const uint8_t *data, size_t size) {
  bp_buffer copy = {.pool = pool};
  bp_buffer_add(&copy, data, size);
  return copy;
}

static const fuzz_target *chosen_target(void) { return fuzz_find_target(getenv("BP_FUZZ_TARGET") ?: ""); }

static void give_up(int signal_number) {
  (void)signal_number;
  static const char WORDS[] = "FINDING: the time ran out\n";
  if (write(STDERR_FILENO, WORDS, strlen(WORDS)) >= 0) abort();
}

/* libFuzzer's own limits go by the clock, which says little on a busy machine. */
static void set_time_limit(int seconds) {
  (void)signal(SIGPROF, give_up);
  setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = seconds}, NULL);
}

static long seconds_spent(void) {
  struct tms spent;
  times(&spent);
  return (spent.tms_utime + spent.tms_stime + spent.tms_cutime + spent.tms_cstime) / sysconf(_SC_CLK_TCK);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const char *seconds = getenv("BP_FUZZ_SECONDS");
  bp_pool *pool = bp_pool_new(NULL);
  bp_buffer input = copy_of(pool, data, size);
  set_time_limit(MOST_SECONDS_AN_INPUT);
  fuzz_run(chosen_target(), &input);
  set_time_limit(0);
  bp_pool_free(&pool);
  if (seconds && seconds_spent() >= strtol(seconds, NULL, 10)) (void)raise(SIGUSR1); /* ends the run */
  return 0;
}

size_t LLVMFuzzerCustomCrossOver(const uint8_t *data, size_t size, const uint8_t *other, size_t other_size,
                                 uint8_t *out, size_t room, unsigned seed) {
  bp_pool *pool = bp_pool_new(NULL);
  bp_buffer text = copy_of(pool, data, size), donor = copy_of(pool, other, other_size);
  fuzz_mutate(&text, &donor, &(uint64_t){seed});
  size = text.size < room ? text.size : room;
  memcpy(out, text.bytes, size);
  bp_pool_free(&pool);
  return size;
}

/* Most of a corpus is soon refused. A fresh seed with one change mostly gets through to the geometry. */
static const bp_buffer *fresh_seed(unsigned choice) {
  static bp_pool *pool;
  static fuzz_inputs seeds;
  if (!pool) seeds = fuzz_seeds(pool = bp_pool_new(NULL), chosen_target());
  return &seeds.at[choice % seeds.count];
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t room, unsigned seed) {
  if (seed % ONE_FRESH_IN == 0) {
    const bp_buffer *fresh = fresh_seed(seed / ONE_FRESH_IN);
    return LLVMFuzzerCustomCrossOver((const uint8_t *)fresh->bytes, fresh->size, data, size, data, room, seed);
  }
  if (size == 0 || (seed % 3 == 0 && !bp_is_database((const char *)data, size)))
    return LLVMFuzzerMutate(data, size, room);
  return LLVMFuzzerCustomCrossOver(data, size, data, size, data, room, seed);
}
