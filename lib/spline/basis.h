/* B-spline bases and weighted control points. */
#ifndef BP_SPLINE_BASIS_H
#define BP_SPLINE_BASIS_H

#include "base/pool.h"
#include "base/vec.h"

enum { BP_MAX_DEGREE = 31 };

/* Homogeneous: x, y and z are already multiplied by the weight w. */
typedef struct {
  double x, y, z, w;
} bp_control;

/* COUNT functions of DEGREE (1 or more) over COUNT + DEGREE + 1 knots. In a curve or surface the knots are clamped
   (the first and the last DEGREE + 1 are equal) and no inner knot repeats more than DEGREE times. */
typedef struct {
  int degree, count;
  double *knots;
} bp_basis;

static inline bp_control bp_weighted(bp_vec p, double w) { return (bp_control){p.x * w, p.y * w, p.z * w, w}; }
static inline bp_vec bp_control_point(bp_control c) { return (bp_vec){c.x / c.w, c.y / c.w, c.z / c.w}; }
/* x, y and z as they stand, still weighted. */
static inline bp_vec bp_control_part(bp_control c) { return (bp_vec){c.x, c.y, c.z}; }
/* a + s * b */
static inline bp_control bp_control_along(bp_control a, double s, bp_control b) {
  return (bp_control){a.x + s * b.x, a.y + s * b.y, a.z + s * b.z, a.w + s * b.w};
}
static inline bp_control bp_control_lerp(bp_control a, bp_control b, double t) {
  return bp_control_along(a, t, bp_control_along(b, -1, a));
}
bp_box bp_controls_box(const bp_control *points, int count);
bool bp_controls_are_rational(const bp_control *points, int count);
bp_control *bp_controls_transform(bp_pool *pool, const bp_control *points, int count, const bp_affine *map);

static inline int bp_knot_count(const bp_basis *basis) { return basis->count + basis->degree + 1; }
static inline double bp_basis_start(const bp_basis *basis) { return basis->knots[basis->degree]; }
static inline double bp_basis_end(const bp_basis *basis) { return basis->knots[basis->count]; }

/* Clamped and uniform over [0, 1]; overwrite the knots for anything else. */
bp_basis bp_basis_new(bp_pool *pool, int degree, int count);
/* Null if the basis is as described above, with finite, ascending knots; otherwise what is wrong. */
const char *bp_basis_fault(const bp_basis *basis);
/* The mean of the knots that function INDEX spans inside: where its control point acts. */
double bp_greville(const bp_basis *basis, int index);

enum { BP_SHORT_BASIS = 12, BP_SPAN_GUESSES = 16 };
#define BP_QUICK_TLS __attribute__((tls_model("initial-exec")))
/* Callers mostly come back near to where they were. A guess is checked before use, so a stale one does no harm. */
extern _Thread_local int bp_span_guesses[BP_SPAN_GUESSES] BP_QUICK_TLS;

static inline int bp_search_span(const bp_basis *basis, double t) {
  return basis->degree + bp_find_interval(basis->knots + basis->degree, basis->count - basis->degree, t);
}

/* The index of the knot that starts T's span. Outside the domain it is the nearest span. */
static inline int bp_basis_span(const bp_basis *basis, double t) {
  if (basis->count < BP_SHORT_BASIS) return bp_search_span(basis, t);
  int *guess = &bp_span_guesses[(unsigned)basis->count % BP_SPAN_GUESSES], span = *guess;
  if (span >= basis->degree && span < basis->count && basis->knots[span] <= t) {
    if (t < basis->knots[span + 1]) return span;
    if (span + 1 < basis->count && t < basis->knots[span + 2]) return *guess = span + 1;
  }
  return *guess = bp_search_span(basis, t);
}

/* values[k][j] is derivative k, up to ORDER (at most 2), of function SPAN - degree + j. */
void bp_basis_evaluate(const bp_basis *basis, int span, double t, int order, double values[][BP_MAX_DEGREE + 1]);
/* FROM, the distinct knots between, and TO; each interval is cut into PARTS. */
bp_doubles bp_basis_breaks(bp_pool *pool, const bp_basis *basis, double from, double to, int parts);

/* The clamped basis that holds the same splines over FROM < TO. BASIS may have any ascending knots. */
bp_basis bp_basis_part(bp_pool *pool, const bp_basis *basis, double from, double to);
bp_basis bp_basis_reverse(bp_pool *pool, const bp_basis *basis);
bp_basis bp_basis_copy(bp_pool *pool, const bp_basis *basis);
/* Writes the control points, STRIDE apart like the SOURCE's, of the same spline on the basis TO. TO has all of FROM's
   knots within its own domain, and the same degree or one more. */
void bp_basis_convert(const bp_basis *from, const bp_control *source, const bp_basis *to, bp_control *target,
                      int stride);

#endif
