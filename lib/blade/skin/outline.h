/* One section as a closed curve through its points, and where its two edges are. */
#ifndef BP_BLADE_SKIN_OUTLINE_H
#define BP_BLADE_SKIN_OUTLINE_H

#include "blade/row.h"
#include "blade/sections.h"
#include "spline/curve.h"

typedef enum { BP_ROUND_EDGE, BP_SHARP_EDGE, BP_CUT_EDGE } bp_skin_edge;

/* A leading or trailing edge. Places and lengths are in the outline's parameter. */
typedef struct {
  bp_skin_edge style;
  double at;     /* its middle */
  double half;   /* of a cut-off edge's base */
  double radius; /* of a round one, roughly */
  int leading;   /* the source says: 1 that it is the leading edge, -1 the trailing, 0 nothing */
} bp_outline_end;

typedef struct {
  double at, turn;
  bp_mark mark;
} bp_skin_corner;

typedef struct {
  const bp_section *section;
  int number;                      /* from 1, as the sections came */
  const bp_curve *curve;           /* from 0 to PERIMETER, with nearly unit speed */
  double *at;                      /* the parameter of each of the section's points */
  BP_LIST(bp_skin_corner) corners; /* those that may belong to an edge */
  double perimeter, chord;
  bp_vec centre;
  bp_vec level, normal; /* its centre when unwound, and the direction about which it then runs anticlockwise */
  bp_outline_end ends[2];
  bool circular; /* it has no edges of its own, and ENDS are any two opposite points */
  int sense;     /* 1 if the skin's u runs with the curve, -1 if against it */
} bp_skin_outline;

typedef BP_LIST(bp_skin_outline) bp_skin_outlines;

/* A section that wraps far round the axis, as an inducer's does, lies near no plane until it is unwound. */
typedef struct {
  const bp_row *row; /* null if the sections are to be left as they are */
  bp_vec zero;       /* a point at the angle from which they are unwound */
} bp_unwinding;

bp_unwinding bp_stack_unwinding(bp_pool *pool, const bp_stack *stack, const bp_row *row);

/* Fills in all but ENDS, CHORD and CIRCULAR. False if no curve can be laid through the points. */
bool bp_outline_trace(bp_pool *pool, const bp_section *section, const bp_unwinding *unwinding,
                      bp_skin_outline *outline);
/* Fills in those. Which end is the leading edge is left open. */
void bp_outline_find_ends(bp_skin_outline *outline);
/* A section with four square corners has two pairs of sides that could be its cut-off edges. Takes the other pair, if
   its chord is then nearer to CHORD in direction. */
void bp_outline_square_to(bp_skin_outline *outline, bp_vec chord);
/* Whether the two sides pass through each other, and if so WHERE. */
bool bp_outline_crosses(bp_pool *pool, const bp_skin_outline *outline, bp_vec *where);

/* T brought into [0, perimeter). */
static inline double bp_outline_wrap(const bp_skin_outline *outline, double t) {
  return t - outline->perimeter * floor(t / outline->perimeter);
}
static inline bp_vec bp_outline_point(const bp_skin_outline *outline, double t) {
  return bp_curve_point(outline->curve, bp_outline_wrap(outline, t));
}
static inline bp_vec bp_outline_end_point(const bp_skin_outline *outline, int end) {
  return bp_outline_point(outline, outline->ends[end].at);
}
/* The length of the side that leads from END to the other in the outline's sense. */
static inline double bp_outline_side(const bp_skin_outline *outline, int end) {
  const bp_outline_end *from = &outline->ends[end], *to = &outline->ends[!end];
  return bp_outline_wrap(outline, outline->sense * (to->at - from->at)) - from->half - to->half;
}

#endif
