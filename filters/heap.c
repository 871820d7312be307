/* Page faults can take half of a step's time. So the heap is kept in one piece, grows in long stretches, and is asked
   for in huge pages. Where any of this is refused, the step only runs slower. */
#include "heap.h"

#include "base/team.h"

#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#if defined M_TRIM_THRESHOLD && defined MADV_HUGEPAGE && !defined __SANITIZE_ADDRESS__
enum { HUGE_PAGE = 2 << 20, LARGEST_BLOCK = 16 * HUGE_PAGE, STRETCH = 30 * HUGE_PAGE, FEW_PROCESSORS = 4 };
/* More than is left of the heap that a library may have begun before main. */
enum { PAST_FIRST_HEAP = 256 << 10 };

static char *heap_start;
static char *_Atomic advised_end;

static void advise_growth(void) {
  char *end = sbrk(0);
  if (end != advised_end && atomic_exchange(&advised_end, end) != end && end > heap_start)
    (void)madvise(heap_start, (size_t)(end - heap_start), MADV_HUGEPAGE);
}

static void *resize(void *block, size_t size) {
  void *moved = realloc(block, size);
  advise_growth();
  return moved;
}

/* A thread that finds the arena's own lock taken goes to sleep at once. At this one it first waits a moment. */
static pthread_mutex_t turn = PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP;

static void *resize_in_turn(void *block, size_t size) {
  pthread_mutex_lock(&turn);
  void *moved = resize(block, size);
  pthread_mutex_unlock(&turn);
  return moved;
}

static void release_in_turn(void *block) {
  pthread_mutex_lock(&turn);
  free(block);
  pthread_mutex_unlock(&turn);
}

/* Under a cap, addresses are too precious to set aside. */
static bool is_capped(void) {
  struct rlimit all, data;
  if (getrlimit(RLIMIT_AS, &all) != 0 || getrlimit(RLIMIT_DATA, &data) != 0) return true;
  return all.rlim_cur != RLIM_INFINITY || data.rlim_cur != RLIM_INFINITY;
}

void bp_prepare_heap(void) {
  static char *volatile filler[2]; /* what lies before the first huge page stays unused */
  if (filler[0] || is_capped()) return;
  if (!mallopt(M_MMAP_THRESHOLD, LARGEST_BLOCK) || !mallopt(M_TRIM_THRESHOLD, 2 * STRETCH)) return;
  mallopt(M_TOP_PAD, STRETCH);
  /* More threads than these would queue for one arena. */
  bool one_arena = bp_processor_count() <= FEW_PROCESSORS && mallopt(M_ARENA_MAX, 1);
  filler[0] = malloc(PAST_FIRST_HEAP);
  if (!filler[0]) return;
  size_t lead = HUGE_PAGE - (uintptr_t)(filler[0] + PAST_FIRST_HEAP) % HUGE_PAGE;
  heap_start = filler[0] + PAST_FIRST_HEAP + lead;
  advise_growth();
  filler[1] = malloc(lead);
  bp_use_heap(one_arena ? (bp_heap){resize_in_turn, release_in_turn} : (bp_heap){resize, free});
}
#else
void bp_prepare_heap(void) {}
#endif
