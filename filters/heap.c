/* A step is over so soon that page faults can take half of its time. So the heap is kept in one piece, and its first
   stretch is asked for in huge pages. Where any of this is refused, the step only runs slower. */
#include "heap.h"

#include <malloc.h>
#include <sched.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

void bp_prepare_heap(void) {
#if defined M_TRIM_THRESHOLD && defined MADV_HUGEPAGE && !defined __SANITIZE_ADDRESS__
  enum { HUGE_PAGE = 2 << 20, BLOCK = 15 * HUGE_PAGE, BLOCKS = 2, FEW_PROCESSORS = 4 };
  static void *volatile filler; /* what lies before the first huge page stays unused */
  struct rlimit room;           /* under a cap, addresses are too precious to set aside */
  if (getrlimit(RLIMIT_AS, &room) != 0 || room.rlim_cur != RLIM_INFINITY) return;
  if (!mallopt(M_MMAP_THRESHOLD, BLOCK + HUGE_PAGE) || !mallopt(M_TRIM_THRESHOLD, 2 * BLOCKS * BLOCK)) return;
  /* More threads than these would queue for one arena. */
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0 && CPU_COUNT(&allowed) <= FEW_PROCESSORS)
    mallopt(M_ARENA_MAX, 1);
  char *blocks[BLOCKS];
  for (int i = 0; i < BLOCKS; i++) blocks[i] = malloc(BLOCK);
  size_t lead = HUGE_PAGE - (uintptr_t)blocks[0] % HUGE_PAGE;
  if (blocks[0] && blocks[BLOCKS - 1]) (void)madvise(blocks[0] + lead, BLOCKS * BLOCK - HUGE_PAGE, MADV_HUGEPAGE);
  for (int i = BLOCKS; i--;) free(blocks[i]);
  if (!filler) filler = malloc(lead);
#endif
}
