/* A camber line on its stream surface. */
#ifndef BP_BLADE_DESIGN_CAMBER_H
#define BP_BLADE_DESIGN_CAMBER_H

#include "blade/design/streamline.h"

enum { BP_CAMBER_STEPS = 96 };

typedef struct {
  /* What does not depend on where it lies, at the ends and middles of the steps: a position, and what the camber gives
     there, which is theta, the tangent of the metal angle, or theta over the extent in m'. */
  bp_knot_point samples[2 * BP_CAMBER_STEPS + 1];
  bp_camber_kind kind; /* shape, metal angle or wrap */
  bp_design_measure along;

  bp_knot_point entries[BP_CAMBER_STEPS + 1]; /* of the true length: m, theta and m' */
  double length, stagger;
  double chord; /* the true length of the line between its ends that is straight in (m', theta) */
} bp_camber_line;

/* The Bezier curve in (m', theta) that has the three angles of GIVEN, and a chord of 1. */
const bp_curve *bp_camber_cubic(bp_pool *pool, const bp_camber *given);
BP_MUST_CHECK bp_status bp_camber_prepare(bp_context *context, bp_pool *pool, const bp_camber *given,
                                          bp_camber_line *camber);
/* Lays it over the stretch of m FROM < TO. It starts at theta = 0, unless it is a wrap curve. */
void bp_camber_lay(bp_camber_line *camber, const bp_streamline *stream, double from, double to);
void bp_camber_turn(bp_camber_line *camber, double angle);

bp_knot_point bp_camber_at(const bp_camber_line *camber, double length);
static inline double bp_metal_angle(bp_knot_point at) { return atan2(at.slope.y, at.slope.z); }
/* How far along it is at that fraction of its meridional length. */
double bp_camber_reaches(const bp_camber_line *camber, double fraction);
static inline bp_vec bp_camber_end(const bp_camber_line *camber, int end) {
  return camber->entries[end ? BP_CAMBER_STEPS : 0].point;
}

#endif
