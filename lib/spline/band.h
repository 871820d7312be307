/* Banded linear systems, solved by LAPACK. The library is loaded by the first solve, and starts no threads. */
#ifndef BP_SPLINE_BAND_H
#define BP_SPLINE_BAND_H

#include "base/context.h"

/* A square matrix whose entries lie within REACH of the diagonal, and SIDES right-hand sides of vectors. */
typedef struct {
  int count, reach, sides;
  double *entries, *values;
  int *pivots;          /* null if it is definite */
  int stride, diagonal; /* the length of a column of ENTRIES, and the diagonal's place in it */
} bp_band;

/* A step calls this before it solves anything, to have a message if LAPACK is missing. */
BP_MUST_CHECK bp_status bp_band_load(bp_context *context);
/* Any other routine of LAPACK or BLAS, such as "dgemm_"; null if it is missing. */
void *bp_lapack_routine(const char *name);

/* Where the unknown INDEX of a ring of COUNT goes: dealt out from both ends, neighbours stay within twice their reach.
 */
static inline int bp_band_ring_place(int index, int count) {
  index %= count;
  return 2 * index < count ? 2 * index : 2 * (count - index) - 1;
}

/* All zero. */
bp_band bp_band_new(bp_pool *pool, int count, int reach, int sides);
/* Likewise for a symmetric, positive definite matrix, which is solved several times sooner. It has no entries above the
   diagonal, so bp_band_observe is not for it. */
bp_band bp_band_new_definite(bp_pool *pool, int count, int reach, int sides);
/* The entries below it in its column follow it. */
static inline double *bp_band_entry(const bp_band *band, int row, int column) {
  return &band->entries[(ptrdiff_t)column * band->stride + band->diagonal + row - column];
}
static inline void bp_band_add(bp_band *band, int row, int column, double value) {
  *bp_band_entry(band, row, column) += value;
}
static inline void bp_band_add_value(bp_band *band, int row, int side, bp_vec value) {
  double *x = band->values + (ptrdiff_t)3 * side * band->count + row;
  x[0] += value.x;
  x[band->count] += value.y;
  x[(ptrdiff_t)2 * band->count] += value.z;
}
static inline bp_vec bp_band_value(const bp_band *band, int row, int side) {
  const double *x = band->values + (ptrdiff_t)3 * side * band->count + row;
  return bp_xyz(x[0], x[band->count], x[(ptrdiff_t)2 * band->count]);
}
/* Adds to the normal equations of a least-squares fit with one side: the sum of FACTORS times the unknowns at PLACES
   should be TARGET. */
void bp_band_observe(bp_band *band, int terms, const int *places, const double *factors, bp_vec target, double weight);
/* Factorises once, and turns each side into its solution. False if the matrix is singular or LAPACK is missing. */
BP_MUST_CHECK bool bp_band_solve(bp_band *band);

#endif
