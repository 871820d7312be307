/* Aligned outlines as closed cubic splines on one knot vector, and the tube that is lofted through them. */
#ifndef BP_BLADE_SKIN_ROWS_H
#define BP_BLADE_SKIN_ROWS_H

#include "base/context.h"
#include "blade/skin/outline.h"
#include "spline/surface.h"

enum { BP_MOST_PIECES = 4 };

/* Piece k has u from k to k + 1. Once round they are a side from the leading edge, the trailing edge's base if it is
   cut off, the other side, and the leading edge's base likewise. */
typedef struct {
  int pieces, second_side;
  bp_basis basis;  /* periodic, not clamped: the last three control points repeat the first */
  int count;       /* of sections */
  bp_vec *points;  /* points[section * basis.count + i] */
  double **places; /* for each section, the u of each of its points */
} bp_skin_rows;

/* Adds knots until every outline is followed closely. False if a system cannot be solved. */
bool bp_fit_rows(bp_context *context, bp_pool *pool, const bp_skin_outlines *outlines, bp_skin_rows *rows);

/* Passes through every row, at the v that it puts into HEIGHTS; u has the rows' basis. Null if that fails.
   With STRAIGHT_ENDS it runs straight from the first row to the second, and likewise to the last. */
const bp_surface *bp_loft_rows(bp_pool *pool, const bp_skin_rows *rows, bool straight_ends, double *heights);

#endif
