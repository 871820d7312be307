/* The surface that parts a row's passages: a smooth angle over the whole meridional plane. */
#ifndef BP_BLADE_ROW_DIVIDER_H
#define BP_BLADE_ROW_DIVIDER_H

#include "blade/row_blade.h"

typedef BP_LIST(bp_row_blade) bp_row_blades;

typedef struct {
  const bp_frame *frame;
  double pitch;
  const bp_surface *surface; /* u is the position along the axis, and v is close to the radius */
  const bp_surface *angles;  /* x is its angle, nearly */
  double clearance;          /* the least angle between it and a blade */
  bp_vec tightest;           /* a point of a blade at that angle */
} bp_divider;

/* Follows the first blade's camber and levels out away from it, over all of BOX. The blades lie between it and its copy
   one PITCH on, splitters being given the turn that brings them there. Needs bp_band_load. */
BP_MUST_CHECK bp_status bp_find_divider(bp_context *context, bp_pool *pool, const bp_frame *frame, double pitch,
                                        bp_row_blades *blades, bp_box box, bp_divider *divider);
/* Whether it passes so near to a blade that it may touch; and the refusal, if that has spoilt the row. */
bool bp_divider_is_tight(const bp_divider *divider);
BP_MUST_CHECK bp_status bp_refuse_crowding(bp_context *context, const bp_divider *divider);

typedef struct {
  const bp_curve *uv, *edge;
  double angles[2]; /* at its start and its end */
  double least, most;
} bp_divider_trace;

/* Where the divider crosses what FLAT sweeps out, with FLAT's parameter. */
bp_divider_trace bp_trace_divider(bp_pool *pool, const bp_divider *divider, const bp_curve *flat, double accuracy);

#endif
