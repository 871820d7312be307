/* Memory. Every allocation belongs to a pool and goes with it, so no function needs a cleanup path.
   Allocation never returns null: when memory runs out, control returns from the innermost bp_guard. */
#ifndef BP_BASE_POOL_H
#define BP_BASE_POOL_H

#include <stdbool.h>
#include <stddef.h>

typedef struct bp_pool bp_pool;

/* A pool with a parent is freed with it at the latest. Threads may share a pool. */
bp_pool *bp_pool_new(bp_pool *parent);
/* For a function that is given no pool. Free it before returning; if memory runs out first, it goes by itself. */
bp_pool *bp_pool_temporary(void);
void bp_pool_free(bp_pool **pool);

/* Runs WORK, and returns false if memory ran out in it. bp_guard and the worker threads are built on this. */
bool bp_catch_exhaustion(void (*work)(void *data), void *data);
__attribute__((noreturn)) void bp_memory_exhausted(void);

/* Where pools get their memory: realloc and free, which a program may wrap before it starts a thread. */
typedef struct {
  void *(*resize)(void *block, size_t size);
  void (*release)(void *block);
} bp_heap;
void bp_use_heap(bp_heap wrapped);

/* Zeroed. */
__attribute__((returns_nonnull, malloc)) void *bp_alloc(bp_pool *pool, size_t count, size_t size);
__attribute__((returns_nonnull)) void *bp_clone(bp_pool *pool, const void *source, size_t count, size_t size);
/* BLOCK is null or came from POOL. What is added is not zeroed. */
__attribute__((returns_nonnull)) void *bp_resize(bp_pool *pool, void *block, size_t count, size_t size);
/* Gives a large BLOCK back before its pool goes. It may be null. */
void bp_release(bp_pool *pool, void *block);
__attribute__((returns_nonnull, format(printf, 2, 3))) char *bp_format(bp_pool *pool, const char *format, ...);

#define BP_NEW(pool, type, count) ((type *)bp_alloc(pool, (size_t)(count), sizeof(type)))
/* Not zeroed. */
#define BP_RAW(pool, type, count) ((type *)bp_resize(pool, NULL, (size_t)(count), sizeof(type)))
#define BP_CLONE(pool, source, count) bp_clone(pool, source, (size_t)(count), sizeof *(source))
#define BP_LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

/* A growing array, empty when zeroed. Always grow it from one pool. Growing moves the items. */
#define BP_LIST(type)                                                                                                  \
  struct {                                                                                                             \
    type *at;                                                                                                          \
    int count, room;                                                                                                   \
  }
typedef BP_LIST(int) bp_ints;
typedef BP_LIST(double) bp_doubles;

__attribute__((returns_nonnull)) void *bp_list_grow(bp_pool *pool, void *items, int *room, size_t size);

/* The item is evaluated first, so it may be read from the list itself. */
#define BP_PUSH(pool, list, ...)                                                                                       \
  do {                                                                                                                 \
    __typeof__(*(list).at) pushed_ = __VA_ARGS__;                                                                      \
    if (!(list).at || (list).count == (list).room)                                                                     \
      (list).at = bp_list_grow(pool, (list).at, &(list).room, sizeof(__typeof__(pushed_)));                            \
    (list).at[(list).count++] = pushed_;                                                                               \
  } while (0)
#define BP_EACH(item, list)                                                                                            \
  for (__typeof__ (&*(list).at)(item) = (list).at; (item) && (item) < (list).at + (list).count; (item)++)
#define BP_LAST(list) ((list).at[(list).count - 1])
/* An initialiser: a list with the same items, which grows from POOL. */
#define BP_LIST_COPY(pool, list)                                                                                       \
  { BP_CLONE(pool, (list).at, (list).count), (list).count, (list).count }
/* Makes room for WANTED items in all, at once. */
#define BP_RESERVE(pool, list, wanted)                                                                                 \
  do {                                                                                                                 \
    int wanted_ = (wanted);                                                                                            \
    if (wanted_ > (list).room)                                                                                         \
      (list).at = bp_resize(pool, (list).at, (size_t)wanted_, sizeof(__typeof__(*(list).at))), (list).room = wanted_;  \
  } while (0)

/* Ascending. */
void bp_sort_doubles(double *values, int count);
void bp_sort_ints(int *values, int count);
/* Of the ascending VALUES, the first that is not below VALUE, or COUNT. */
int bp_sorted_place(const int *values, int count, int value);
/* Of the COUNT intervals that start at the ascending STARTS, the last that starts at or before VALUE, or the first. */
static inline int bp_find_interval(const double *starts, int count, double value) {
  int low = 0;
  for (int left = count; left > 1;) {
    int half = left / 2;
    low += starts[low + half] <= value ? half : 0;
    left -= half;
  }
  return low;
}
/* Likewise for the intervals between two or more VALUES. */
static inline int bp_interval_of(const bp_doubles *values, double value) {
  return bp_find_interval(values->at, values->count - 1, value);
}
/* The first position of VALUE, or -1. */
int bp_ints_find(const bp_ints *list, int value);
static inline void bp_ints_add_once(bp_pool *pool, bp_ints *list, int value) {
  if (bp_ints_find(list, value) < 0) BP_PUSH(pool, *list, value);
}

#endif
