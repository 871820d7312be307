/* NURBS curves, in space or in a surface's parameters. Once built, a curve is never changed and may be shared;
   a function may return its argument when there is nothing to do. */
#ifndef BP_SPLINE_CURVE_H
#define BP_SPLINE_CURVE_H

#include "spline/basis.h"

typedef struct {
  bp_basis basis;
  bp_control *points;
} bp_curve;

static inline double bp_curve_start(const bp_curve *curve) { return bp_basis_start(&curve->basis); }
static inline double bp_curve_end(const bp_curve *curve) { return bp_basis_end(&curve->basis); }
/* The parameter at FRACTION of the domain. */
static inline double bp_curve_at(const bp_curve *curve, double fraction) {
  return bp_mix(bp_curve_start(curve), bp_curve_end(curve), fraction);
}
static inline bp_vec bp_curve_first(const bp_curve *curve) { return bp_control_point(curve->points[0]); }
static inline bp_vec bp_curve_last(const bp_curve *curve) {
  return bp_control_point(curve->points[curve->basis.count - 1]);
}

/* On bp_basis_new's knots, with points for the caller to fill. */
bp_curve *bp_curve_new(bp_pool *pool, int degree, int count);
bp_curve *bp_curve_copy(bp_pool *pool, const bp_curve *curve);
/* Over [0, 1]. */
const bp_curve *bp_curve_line(bp_pool *pool, bp_vec from, bp_vec to);
/* centre + x cos a + y sin a for a from START up to END, in equal quadratic pieces of at most a quarter turn.
   The parameter equals the angle at the knots and midway between them, but not elsewhere. */
const bp_curve *bp_curve_arc(bp_pool *pool, bp_vec centre, bp_vec x, bp_vec y, double start, double end);
/* The parameter of that arc at ANGLE, and the reverse. */
double bp_arc_parameter(double start, double end, double angle);
double bp_arc_angle(double start, double end, double parameter);

/* Outside the domain the end spans are continued. */
bp_vec bp_curve_point(const bp_curve *curve, double t);
/* At FRACTION of the domain. */
static inline bp_vec bp_curve_point_at(const bp_curve *curve, double fraction) {
  return bp_curve_point(curve, bp_curve_at(curve, fraction));
}
/* out[0] is the point, out[1] and out[2] the derivatives up to ORDER. */
void bp_curve_derive(const bp_curve *curve, double t, int order, bp_vec *out);
/* A unit vector, also where the first derivative vanishes. */
bp_vec bp_curve_tangent(const bp_curve *curve, double t);

/* Holds the control points, and so the curve. */
bp_box bp_curve_box(const bp_curve *curve);
double bp_curve_length(const bp_curve *curve);
bool bp_curve_is_rational(const bp_curve *curve);
/* Ascending parameters, ends included, of a polyline within about CHORD of the curve whose segments turn by no more
   than about TURN radians. */
bp_doubles bp_curve_flatten(bp_pool *pool, const bp_curve *curve, double chord, double turn);

/* The same points at the same parameters, over FROM < TO only. The curve's knots need not be clamped and may repeat
   any number of times; the result's are in order. */
const bp_curve *bp_curve_part(bp_pool *pool, const bp_curve *curve, double from, double to);
/* Over the same domain. */
const bp_curve *bp_curve_reverse(bp_pool *pool, const bp_curve *curve);
const bp_curve *bp_curve_with_domain(bp_pool *pool, const bp_curve *curve, double start, double end);
const bp_curve *bp_curve_transform(bp_pool *pool, const bp_curve *curve, const bp_affine *map);
const bp_curve *bp_curve_elevate(bp_pool *pool, const bp_curve *curve, int degree);
/* End to end; the domains are laid after the first one's, and a gap is closed at its middle. */
const bp_curve *bp_curve_join(bp_pool *pool, const bp_curve *const *curves, int count);
/* Puts the curves on one basis, over the first one's domain, without changing their shapes. */
void bp_curves_match(bp_pool *pool, const bp_curve **curves, int count);

#endif
