/* Area, volume and moments over one cell of a face: a box of (u, v) that holds no knot. */
#ifndef BP_BREP_MEASURE_CELL_H
#define BP_BREP_MEASURE_CELL_H

#include "brep/measure.h"
#include "spline/gauss.h"

/* What is summed. Those from BP_X on are integrals over the volume, of coordinates taken from the origin. */
enum { BP_AREA, BP_VOLUME, BP_X, BP_Y, BP_Z, BP_XX, BP_YY, BP_ZZ, BP_XY, BP_YZ, BP_ZX, BP_INTEGRALS };
typedef struct {
  double at[BP_INTEGRALS];
} bp_integrals;

/* The face's shares, as in bp_face_extent, of the first KINDS of them: 2 or all. */
bp_integrals bp_face_integrals(const bp_face *face, bp_vec origin, int kinds);

/* A stretch of a trim within one span, along which neither u nor v turns back. */
typedef struct {
  const bp_curve *curve;
  double from, to;
  bp_vec start, end;
} bp_trim_arc;

/* A stretch of border that passes to the right of the cell, by the v at its ends. */
typedef struct {
  double from, to;
} bp_rise;

typedef struct {
  bp_box box;
  const bp_trim_arc *arcs; /* those inside it */
  const bp_rise *rises;
  int arc_count, rise_count;
  double slack; /* widens the tolerance; it grows as a span is halved, since each part matters less */
} bp_domain_cell;

typedef struct {
  const bp_surface *surface;
  bp_vec origin;
  bp_gauss_rule coarse, fine;
  int kinds;
  bp_integrals sum;
} bp_cell_sum;

void bp_cell_sum_init(bp_cell_sum *sum, const bp_surface *surface, bp_vec origin, int kinds);
/* Adds the part of the cell that is in the face; or returns false, with the direction in which to halve it. */
bool bp_cell_sum_add(bp_cell_sum *sum, const bp_domain_cell *cell, bp_direction *halve);

#endif
