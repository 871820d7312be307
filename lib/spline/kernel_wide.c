/* The kernel for AVX2. A register holds one control point, or four neighbouring basis functions. */
#include "spline/kernel.h"

#if defined __x86_64__ && __has_include(<sys/platform/x86.h>)
#include <immintrin.h>
#include <sys/platform/x86.h>

#define WIDE __attribute__((target("avx2")))
#define WIDE_INLINE __attribute__((target("avx2"), always_inline)) static inline

enum { LANES = 4, MOST_BLOCKS = 3, MOST_FUNCTIONS = LANES * MOST_BLOCKS };

typedef struct {
  _Alignas(__m256d) double at[3][MOST_FUNCTIONS];
} basis_values;

/* The lanes of that block that hold functions before COUNT. */
WIDE_INLINE __m256i lanes_before(int count, int block) {
  return _mm256_cmpgt_epi64(_mm256_set1_epi64x(count - LANES * block), _mm256_setr_epi64x(0, 1, 2, 3));
}

/* Moves each lane up by one. CARRY comes in at the bottom, and takes what goes out at the top. */
WIDE_INLINE __m256d shift_up(__m256d lanes, __m256d *carry) {
  __m256d turned = _mm256_permute4x64_pd(lanes, 0x93), shifted = _mm256_blend_pd(turned, *carry, 1);
  *carry = turned;
  return shifted;
}

/* The recurrence of bp_basis_evaluate, from degree P - 1 to P. Derivatives below order REMAINING have not begun. */
WIDE_INLINE void raise_degree(const double *knots, int p, int remaining, __m256d t, int order, int blocks,
                              __m256d values[3][MOST_BLOCKS]) {
  __m256d carry[3] = {_mm256_setzero_pd(), _mm256_setzero_pd(), _mm256_setzero_pd()};
#pragma GCC unroll 3
  for (int b = 0; b < blocks; b++) {
    if (LANES * b > p) break;
    __m256i used = lanes_before(p, b);
    const double *after = knots + 1 + (ptrdiff_t)LANES * b;
    __m256d left = _mm256_maskload_pd(after - p, used), right = _mm256_maskload_pd(after, used);
    __m256d inverse = _mm256_and_pd(1 / (right - left), _mm256_castsi256_pd(used));
#pragma GCC unroll 2
    for (int k = 1; k <= order; k++) {
      if (k < remaining) continue;
      __m256d slope = (double)p * (k == remaining ? values[0][b] : values[k][b]) * inverse;
      values[k][b] = shift_up(slope, &carry[k]) - slope;
    }
    __m256d share = values[0][b] * inverse;
    values[0][b] = shift_up((t - left) * share, &carry[0]) + (right - t) * share;
  }
}

WIDE_INLINE void evaluate_blocks(const double *knots, int degree, double t, int order, int blocks, basis_values *out) {
  __m256d values[3][MOST_BLOCKS];
#pragma GCC unroll 9
  for (int i = 0; i < 3 * MOST_BLOCKS; i++) values[i / MOST_BLOCKS][i % MOST_BLOCKS] = _mm256_setzero_pd();
  values[0][0] = _mm256_setr_pd(1, 0, 0, 0);
#pragma GCC unroll 3
  for (int p = 1; p <= degree; p++) raise_degree(knots, p, degree - p + 1, _mm256_set1_pd(t), order, blocks, values);
#pragma GCC unroll 3
  for (int k = 0; k <= order; k++) {
#pragma GCC unroll 3
    for (ptrdiff_t b = 0; b < blocks; b++) _mm256_store_pd(&out->at[k][LANES * b], values[k][b]);
  }
}

/* Returns the span. The usual degrees get unrolled code of their own. */
WIDE_INLINE int evaluate(const bp_basis *basis, double t, int order, basis_values *out) {
  int span = bp_basis_span(basis, t);
  if (basis->degree == 3)
    evaluate_blocks(basis->knots + span, 3, t, order, 1, out);
  else if (basis->degree == 2)
    evaluate_blocks(basis->knots + span, 2, t, order, 1, out);
  else if (basis->degree == 1)
    evaluate_blocks(basis->knots + span, 1, t, order, 1, out);
  else
    evaluate_blocks(basis->knots + span, basis->degree, t, order, MOST_BLOCKS, out);
  return span;
}

WIDE_INLINE void sum_points(const bp_control *row, int degree, const basis_values *values, int order, __m256d sums[3]) {
  sums[0] = sums[1] = sums[2] = _mm256_setzero_pd();
#pragma GCC unroll 4
  for (int i = 0; i <= degree; i++) {
    __m256d point = _mm256_loadu_pd(&row[i].x);
#pragma GCC unroll 3
    for (int k = 0; k <= order; k++) sums[k] += values->at[k][i] * point;
  }
}

WIDE_INLINE void sum_row(const bp_control *row, int degree, const basis_values *values, int order, __m256d sums[3]) {
  if (degree == 3)
    sum_points(row, 3, values, order, sums);
  else if (degree == 2)
    sum_points(row, 2, values, order, sums);
  else
    sum_points(row, degree, values, order, sums);
}

WIDE_INLINE void curve_of_order(const bp_curve *curve, double t, int order, bp_control out[3]) {
  basis_values values;
  __m256d sums[3];
  int span = evaluate(&curve->basis, t, order, &values);
  sum_row(curve->points + span - curve->basis.degree, curve->basis.degree, &values, order, sums);
#pragma GCC unroll 3
  for (int k = 0; k <= order; k++) _mm256_storeu_pd(&out[k].x, sums[k]);
}

WIDE_INLINE void surface_of_order(const bp_surface *surface, bp_vec uv, int order, bp_control out[3][3]) {
  basis_values along_u, along_v;
  int u_span = evaluate(&surface->u, uv.x, order, &along_u), v_span = evaluate(&surface->v, uv.y, order, &along_v);
  __m256d sums[9], partial[3];
#pragma GCC unroll 9
  for (int i = 0; i < 9; i++) sums[i] = _mm256_setzero_pd();
  const bp_control *row = bp_surface_corner(surface, u_span, v_span);
  for (int j = 0; j <= surface->v.degree; j++, row += surface->u.count) {
    sum_row(row, surface->u.degree, &along_u, order, partial);
#pragma GCC unroll 9
    for (int i = 0; i < 9; i++)
      if (i / 3 + i % 3 <= order) sums[i] += along_v.at[i % 3][j] * partial[i / 3];
  }
#pragma GCC unroll 9
  for (int i = 0; i < 9; i++)
    if (i / 3 + i % 3 <= order) _mm256_storeu_pd(&out[i / 3][i % 3].x, sums[i]);
}

WIDE static void sum_curve(const bp_curve *curve, double t, int order, bp_control sums[3]) {
  if (curve->basis.degree >= MOST_FUNCTIONS)
    bp_plain_kernel.curve(curve, t, order, sums);
  else if (order == 0)
    curve_of_order(curve, t, 0, sums);
  else if (order == 1)
    curve_of_order(curve, t, 1, sums);
  else
    curve_of_order(curve, t, 2, sums);
}

WIDE static void sum_surface(const bp_surface *surface, bp_vec uv, int order, bp_control sums[3][3]) {
  if (surface->u.degree >= MOST_FUNCTIONS || surface->v.degree >= MOST_FUNCTIONS)
    bp_plain_kernel.surface(surface, uv, order, sums);
  else if (order == 0)
    surface_of_order(surface, uv, 0, sums);
  else if (order == 1)
    surface_of_order(surface, uv, 1, sums);
  else
    surface_of_order(surface, uv, 2, sums);
}

/* The C library has already asked the processor, which in a virtual machine is slow. */
const bp_kernel *bp_wide_kernel(void) {
  static const bp_kernel WIDE_KERNEL = {sum_curve, sum_surface};
  return CPU_FEATURE_ACTIVE(AVX2) ? &WIDE_KERNEL : NULL;
}
#else
const bp_kernel *bp_wide_kernel(void) { return NULL; }
#endif
