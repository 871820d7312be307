#include "spline/basis.h"

/* Knots this close, as a part of the domain, would make a span too short to compute with. */
#define KNOT_RESOLUTION 1e-11

bp_box bp_controls_box(const bp_control *points, int count) {
  bp_box box = bp_box_empty();
  for (int i = 0; i < count; i++)
    box = bp_box_add(box, points[i].w == 1 ? bp_control_part(points[i]) : bp_control_point(points[i]));
  return box;
}

bool bp_controls_are_rational(const bp_control *points, int count) {
  for (int i = 1; i < count; i++)
    if (points[i].w != points[0].w) return true;
  return false;
}

bp_control *bp_controls_transform(bp_pool *pool, const bp_control *points, int count, const bp_affine *map) {
  bp_control *moved = BP_NEW(pool, bp_control, count);
  for (int i = 0; i < count; i++)
    moved[i] = bp_weighted(bp_affine_point(map, bp_control_point(points[i])), points[i].w);
  return moved;
}

bp_basis bp_basis_new(bp_pool *pool, int degree, int count) {
  bp_basis basis = {degree, count, BP_NEW(pool, double, count + degree + 1)};
  for (int i = 0; i < bp_knot_count(&basis); i++)
    basis.knots[i] = bp_clamp((double)(i - degree) / (count - degree), 0, 1);
  return basis;
}

bp_basis bp_basis_copy(bp_pool *pool, const bp_basis *basis) {
  return (bp_basis){basis->degree, basis->count, BP_CLONE(pool, basis->knots, bp_knot_count(basis))};
}

const char *bp_basis_fault(const bp_basis *basis) {
  int degree = basis->degree, count = basis->count;
  const double *knots = basis->knots;
  if (degree < 1 || degree > BP_MAX_DEGREE) return "its degree is not between 1 and 31";
  if (count <= degree) return "it has too few control points for its degree";
  for (int i = 0; i < bp_knot_count(basis); i++) {
    if (!isfinite(knots[i])) return "a knot is not a finite number";
    if (i > 0 && knots[i] < knots[i - 1]) return "its knots are not in ascending order";
  }
  if (knots[0] != knots[degree] || knots[count] != knots[count + degree]) return "its knots are not clamped";
  for (int i = 1; i < count; i++)
    if (knots[i] == knots[i + degree]) return "a knot repeats more often than its degree allows";
  return NULL;
}

double bp_greville(const bp_basis *basis, int index) {
  double sum = 0;
  for (int i = 1; i <= basis->degree; i++) sum += basis->knots[index + i];
  return sum / basis->degree;
}

_Thread_local int bp_span_guesses[BP_SPAN_GUESSES] BP_QUICK_TLS;

/* Raises the degree step by step. Derivative k takes its last k steps by the rule for derivatives instead. */
__attribute__((always_inline)) static inline void evaluate(const double *knots, int degree, double t, int order,
                                                           double values[][BP_MAX_DEGREE + 1]) {
  values[0][0] = 1;
  if (order > degree) values[2][0] = 0; /* a line has no second derivative */
#pragma GCC unroll 3
  for (int p = 1; p <= degree; p++) {
    int remaining = degree - p + 1;
    if (remaining <= order)
      for (int j = 0; j < p; j++) values[remaining][j] = values[0][j];
    double carry[3] = {0, 0, 0};
#pragma GCC unroll 3
    for (int j = 0; j < p; j++) {
      double left = knots[j + 1 - p], right = knots[j + 1], inverse = 1 / (right - left);
      double share = values[0][j] * inverse;
      values[0][j] = carry[0] + (right - t) * share;
      carry[0] = (t - left) * share;
      for (int k = remaining; k <= order; k++) {
        double slope = p * values[k][j] * inverse;
        values[k][j] = carry[k] - slope;
        carry[k] = slope;
      }
    }
    values[0][p] = carry[0];
    for (int k = remaining; k <= order; k++) values[k][p] = carry[k];
  }
}

__attribute__((always_inline)) static inline void evaluate_order(const double *knots, int degree, double t, int order,
                                                                 double values[][BP_MAX_DEGREE + 1]) {
  if (order == 0)
    evaluate(knots, degree, t, 0, values);
  else if (order == 1)
    evaluate(knots, degree, t, 1, values);
  else
    evaluate(knots, degree, t, 2, values);
}

void bp_basis_evaluate(const bp_basis *basis, int span, double t, int order, double values[][BP_MAX_DEGREE + 1]) {
  const double *knots = basis->knots + span;
  /* The usual degrees get unrolled code of their own. */
  switch (basis->degree) {
  case 1:
    evaluate_order(knots, 1, t, order, values);
    break;
  case 2:
    evaluate_order(knots, 2, t, order, values);
    break;
  case 3:
    evaluate_order(knots, 3, t, order, values);
    break;
  default:
    evaluate_order(knots, basis->degree, t, order, values);
  }
}

bp_doubles bp_basis_breaks(bp_pool *pool, const bp_basis *basis, double from, double to, int parts) {
  bp_doubles breaks = {0};
  double margin = KNOT_RESOLUTION * (to - from), last = from;
  for (int i = bp_basis_span(basis, from) + 1; i <= basis->count; i++) {
    double next = i < basis->count && basis->knots[i] < to - margin ? basis->knots[i] : to;
    if (next < to && next <= last + margin) continue;
    for (int k = 0; k < parts; k++) BP_PUSH(pool, breaks, last + (next - last) * k / parts);
    last = next;
    if (next == to) break;
  }
  BP_PUSH(pool, breaks, to);
  return breaks;
}

bp_basis bp_basis_part(bp_pool *pool, const bp_basis *basis, double from, double to) {
  int degree = basis->degree, count = 0;
  double margin = KNOT_RESOLUTION * (to - from);
  int first = bp_basis_span(basis, from + margin) + 1, last = bp_basis_span(basis, to - margin);
  double *knots = BP_NEW(pool, double, 2 * (degree + 1) + (last < first ? 0 : last - first + 1));
  while (count <= degree) knots[count++] = from;
  for (int i = first; i <= last; i++) {
    double knot = basis->knots[i];
    if (knot > from && knot < to && knot != knots[count - degree]) knots[count++] = knot;
  }
  for (int i = 0; i <= degree; i++) knots[count + i] = to;
  return (bp_basis){degree, count, knots};
}

bp_basis bp_basis_reverse(bp_pool *pool, const bp_basis *basis) {
  bp_basis reversed = bp_basis_copy(pool, basis);
  double start = bp_basis_start(basis), end = bp_basis_end(basis);
  for (int i = basis->degree + 1; i < basis->count; i++)
    reversed.knots[i] = bp_clamp(start + (end - basis->knots[basis->count + basis->degree - i]), start, end);
  return reversed;
}

/* The polar form of SPAN's polynomial at DEGREE of the ARGUMENTS, leaving out the one at SKIP. Knots of a finer basis
   as arguments give its control point, by sums with no negative weight (the Oslo algorithm). */
static bp_control blossom(const bp_basis *basis, int span, const double *arguments, int skip, const bp_control *points,
                          int stride) {
  double weights[BP_MAX_DEGREE + 1] = {1};
  const double *knots = basis->knots + span;
  for (int p = 1; p <= basis->degree; p++) {
    double t = arguments[p - 1 < skip ? p - 1 : p], carry = 0;
    for (int j = 0; j < p; j++) {
      double rise = weights[j] * ((t - knots[j + 1 - p]) / (knots[j + 1] - knots[j + 1 - p]));
      weights[j] += carry - rise;
      carry = rise;
    }
    weights[p] = carry;
  }
  /* Summing differences keeps equal coordinates and weights exactly equal. */
  int heaviest = 0;
  for (int j = 1; j <= basis->degree; j++)
    if (weights[j] > weights[heaviest]) heaviest = j;
  const bp_control *first = points + (ptrdiff_t)(span - basis->degree) * stride;
  bp_control base = first[(ptrdiff_t)heaviest * stride], sum = base;
  for (int j = 0; j <= basis->degree; j++)
    sum = bp_control_along(sum, weights[j], bp_control_along(first[(ptrdiff_t)j * stride], -1, base));
  return sum;
}

void bp_basis_convert(const bp_basis *from, const bp_control *source, const bp_basis *to, bp_control *target,
                      int stride) {
  double start = bp_basis_start(to), margin = KNOT_RESOLUTION * (bp_basis_end(to) - start);
  for (int i = 0; i < to->count; i++) {
    int span = bp_basis_span(from, bp_max(to->knots[i], start + margin));
    const double *arguments = to->knots + i + 1;
    bp_control point = blossom(from, span, arguments, from->degree, source, stride);
    if (to->degree > from->degree)
      for (int skip = 0; skip < from->degree; skip++)
        point = bp_control_lerp(point, blossom(from, span, arguments, skip, source, stride), 1.0 / (skip + 2));
    target[(ptrdiff_t)i * stride] = point;
  }
}
