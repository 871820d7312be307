#include "base/pool.h"

#include "base/buffer.h"

#include <limits.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { FIRST_LIST_ROOM = 4 };

/* Small blocks are cut from chunks, which is faster and keeps a pool's data together. Under AddressSanitizer each
   block is an allocation of its own, so that its end is seen. */
#ifdef __has_feature
#if __has_feature(address_sanitizer)
#define SANITIZED
#endif
#endif
#if defined SANITIZED || defined __SANITIZE_ADDRESS__
enum { SMALL_BLOCK = 0 };
#else
enum { SMALL_BLOCK = 512 };
#endif
enum { FIRST_CHUNK = 960, LARGEST_CHUNK = 64 * FIRST_CHUNK };

/* It comes before a block, and joins it to the rest of its pool. One that was cut from a chunk has only a size. */
typedef struct ring {
  _Alignas(max_align_t) struct ring *previous;
  union {
    struct ring *next;
    size_t size;
  };
} ring;

struct bp_pool {
  ring siblings; /* first, so that a child is found from its link */
  ring blocks, children;
  bp_pool *parent;
  pthread_mutex_t lock;
  char *uncut;
  size_t uncut_size, chunk_size;
};

typedef struct {
  jmp_buf place;
  bp_pool *volatile temporaries;
} catcher;

static _Thread_local catcher *innermost_catch;
static bp_heap heap = {realloc, free};

void bp_use_heap(bp_heap wrapped) { heap = wrapped; }

static bool leave_catch(catcher *outer, bool completed) {
  bp_pool *temporaries = innermost_catch->temporaries;
  bp_pool_free(&temporaries);
  innermost_catch = outer;
  return completed;
}

bool bp_catch_exhaustion(void (*work)(void *data), void *data) {
  catcher here, *volatile outer = innermost_catch;
  here.temporaries = NULL;
  innermost_catch = &here;
  if (setjmp(here.place)) return leave_catch(outer, false);
  work(data);
  return leave_catch(outer, true);
}

void bp_memory_exhausted(void) {
  if (!innermost_catch) abort(); /* every public function is guarded */
  longjmp(innermost_catch->place, 1);
}

bp_pool *bp_pool_temporary(void) {
  if (!innermost_catch) return bp_pool_new(NULL);
  if (!innermost_catch->temporaries) innermost_catch->temporaries = bp_pool_new(NULL);
  return bp_pool_new(innermost_catch->temporaries);
}

static void join(ring *head, ring *link) {
  *link = (ring){head, {head->next}};
  head->next->previous = link;
  head->next = link;
}

static void attach(bp_pool *pool, ring *head, ring *link) {
  pthread_mutex_lock(&pool->lock);
  join(head, link);
  pthread_mutex_unlock(&pool->lock);
}

static void detach(bp_pool *pool, const ring *link) {
  pthread_mutex_lock(&pool->lock);
  link->previous->next = link->next;
  link->next->previous = link->previous;
  pthread_mutex_unlock(&pool->lock);
}

bp_pool *bp_pool_new(bp_pool *parent) {
  bp_pool *pool = heap.resize(NULL, sizeof *pool);
  if (!pool) bp_memory_exhausted();
  *pool = (bp_pool){.blocks = {&pool->blocks, {&pool->blocks}},
                    .children = {&pool->children, {&pool->children}},
                    .parent = parent,
                    .lock = PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP};
  if (parent) attach(parent, &parent->children, &pool->siblings);
  return pool;
}

static void destroy(bp_pool *pool) {
  for (ring *link = pool->children.next, *next = NULL; link != &pool->children; link = next) {
    next = link->next;
    destroy((bp_pool *)link);
  }
  for (ring *link = pool->blocks.next, *next = NULL; link != &pool->blocks; link = next) {
    next = link->next;
    heap.release(link);
  }
  pthread_mutex_destroy(&pool->lock);
  heap.release(pool);
}

void bp_pool_free(bp_pool **pool) {
  bp_pool *doomed = *pool;
  if (!doomed) return;
  *pool = NULL; /* first, for the pointer may live in the pool */
  if (doomed->parent) detach(doomed->parent, &doomed->siblings);
  destroy(doomed);
}

/* Faulting a large block in by small pages takes longer than filling it. It is only advice, and may be refused. */
static void ask_for_huge_pages(char *block, size_t bytes) {
#ifdef MADV_HUGEPAGE
  enum { HUGE_PAGE = 2 << 20, PAGE = 4096 };
  /* From the start of its first page to the end of its last, lest a mapping be split that realloc would move whole. */
  size_t lead = (uintptr_t)block % PAGE;
  if (bytes >= 2 * (size_t)HUGE_PAGE) (void)madvise(block - lead, lead + bytes, MADV_HUGEPAGE);
#else
  (void)block, (void)bytes;
#endif
}

static bool add_chunk(bp_pool *pool) {
  size_t size = !pool->chunk_size                  ? FIRST_CHUNK
                : pool->chunk_size < LARGEST_CHUNK ? 2 * pool->chunk_size
                                                   : LARGEST_CHUNK;
  ring *chunk = heap.resize(NULL, sizeof *chunk + size);
  if (!chunk) return false;
  join(&pool->blocks, chunk);
  pool->uncut = (char *)(chunk + 1);
  pool->uncut_size = pool->chunk_size = size;
  return true;
}

static void *cut_block(bp_pool *pool, size_t bytes) {
  size_t whole = (bytes + 2 * sizeof(ring) - 1) / sizeof(ring) * sizeof(ring);
  pthread_mutex_lock(&pool->lock);
  ring *head = NULL;
  if (whole <= pool->uncut_size || add_chunk(pool)) {
    head = (ring *)(void *)pool->uncut;
    pool->uncut += whole;
    pool->uncut_size -= whole;
  }
  pthread_mutex_unlock(&pool->lock);
  if (!head) bp_memory_exhausted();
  *head = (ring){.size = whole - sizeof(ring)};
  return head + 1;
}

static void *reallocate(bp_pool *pool, ring *old, size_t bytes) {
  if (old) detach(pool, old);
  ring *link = heap.resize(old, sizeof(ring) + bytes);
  if (!link) {
    if (old) attach(pool, &pool->blocks, old);
    bp_memory_exhausted();
  }
  ask_for_huge_pages((char *)link, sizeof(ring) + bytes);
  attach(pool, &pool->blocks, link);
  return link + 1;
}

/* Under the lock, as other threads relink a block when its neighbours come and go. */
static bool stands_alone(bp_pool *pool, const ring *link) {
  pthread_mutex_lock(&pool->lock);
  bool linked = link->previous != NULL;
  pthread_mutex_unlock(&pool->lock);
  return linked;
}

void *bp_resize(bp_pool *pool, void *block, size_t count, size_t size) {
  size_t bytes = 0;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX - sizeof(ring)) bp_memory_exhausted();
  ring *old = block ? (ring *)block - 1 : NULL;
  if (old && stands_alone(pool, old)) return reallocate(pool, old, bytes);
  if (old && bytes <= old->size) return block;
  void *fresh = SMALL_BLOCK && bytes <= SMALL_BLOCK ? cut_block(pool, bytes) : reallocate(pool, NULL, bytes);
  return old ? memcpy(fresh, block, old->size) : fresh;
}

void bp_release(bp_pool *pool, void *block) {
  ring *link = block ? (ring *)block - 1 : NULL;
  if (!link || !stands_alone(pool, link)) return;
  detach(pool, link);
  heap.release(link);
}

void *bp_alloc(bp_pool *pool, size_t count, size_t size) {
  return memset(bp_resize(pool, NULL, count, size), 0, count * size);
}

void *bp_clone(bp_pool *pool, const void *source, size_t count, size_t size) {
  void *block = bp_resize(pool, NULL, count, size);
  return count ? memcpy(block, source, count * size) : block;
}

char *bp_format(bp_pool *pool, const char *format, ...) {
  bp_buffer text = {.pool = pool};
  va_list arguments;
  va_start(arguments, format);
  bp_buffer_vformat(&text, format, arguments);
  va_end(arguments);
  return text.bytes;
}

void *bp_list_grow(bp_pool *pool, void *items, int *room, size_t size) {
  if (*room > INT_MAX / 2) bp_memory_exhausted();
  int wider = *room < FIRST_LIST_ROOM ? FIRST_LIST_ROOM : 2 * *room;
  items = bp_resize(pool, items, (size_t)wider, size);
  *room = wider;
  return items;
}

static int compare_doubles(const void *a, const void *b) {
  double x = *(const double *)a, y = *(const double *)b;
  return (x > y) - (x < y);
}

void bp_sort_doubles(double *values, int count) {
  if (count > 1) qsort(values, (size_t)count, sizeof *values, compare_doubles);
}

static int compare_ints(const void *a, const void *b) {
  int x = *(const int *)a, y = *(const int *)b;
  return (x > y) - (x < y);
}

void bp_sort_ints(int *values, int count) {
  enum { FEW = 16 };
  if (count > FEW) {
    qsort(values, (size_t)count, sizeof *values, compare_ints);
    return;
  }
  for (int i = 1; i < count; i++) {
    int value = values[i], place = i;
    for (; place > 0 && values[place - 1] > value; place--) values[place] = values[place - 1];
    values[place] = value;
  }
}

int bp_sorted_place(const int *values, int count, int value) {
  int low = 0, high = count;
  while (low < high) {
    int middle = low + (high - low) / 2;
    if (values[middle] < value)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

int bp_ints_find(const bp_ints *list, int value) {
  for (int i = 0; i < list->count; i++)
    if (list->at[i] == value) return i;
  return -1;
}
