/* What the files behind shapes.h share. A place in the machine is a vector: x along the flow, y across it, and z the
   height above the hub. */
#ifndef BP_SUPPORT_SHAPES_PARTS_H
#define BP_SUPPORT_SHAPES_PARTS_H

#include "shapes.h"
#include "spline/fit.h"

typedef BP_LIST(bp_knot_point) bp_specimen_outline;
typedef BP_LIST(const bp_curve *) bp_outline_curves;

/* Anticlockwise in the xy plane from the leading edge, by about its length, with the chord along x. */
typedef struct {
  bp_specimen_outline outline;
  const bp_curve *curve;
  double side_starts[2], side_ends[2]; /* of the pressure and the suction side */
} bp_test_section;

typedef struct {
  const bp_specimen *specimen;
  bp_test_section section;
  double from, to; /* heights */
  double turn;     /* about the axis, in radians */
} bp_test_blade;

/* FRACTION of the specimen's size, with the same trailing edge. */
bp_test_section bp_test_section_new(bp_pool *pool, const bp_specimen *specimen, double fraction);

/* The hub's direction downstream, as (radial, axial). */
bp_vec bp_test_slope(const bp_specimen *specimen);
/* The point at a place whose y is an angle. */
bp_vec bp_test_wall_point(const bp_specimen *specimen, bp_vec place);
/* The surface through ROW's curves, which share their knots; v is the height. */
const bp_surface *bp_test_loft(bp_pool *pool, const bp_curve *(*row)(bp_pool *, const void *data, double height),
                               const void *data, double from, double to, int spans);

/* Adds the sides, and returns their lower and upper borders. */
void bp_add_test_skins(bp_brep *brep, const bp_test_blade *blade, bp_outline_curves borders[2]);
/* The section at HEIGHT, moved out by OFFSET. */
const bp_curve *bp_test_blade_ring(bp_pool *pool, const bp_test_blade *blade, double height, double offset);
double bp_test_blade_volume(bp_pool *pool, const bp_test_blade *blade, double from, double to);

/* A box, void or sphere; returns its volume. */
double bp_add_plain_specimen(bp_brep *brep, const bp_specimen *specimen);

int bp_add_test_patch(bp_brep *brep, const bp_surface *surface, const char *name);
/* What BORDERS, in any order and sense, enclose on a plane or on a surface of revolution about Z. If WHOLE_TURN, the
   surface's own borders bound it too, and BORDERS may cross its seam. */
void bp_add_test_region(bp_brep *brep, const bp_surface *surface, const bp_outline_curves *borders, bool whole_turn,
                        const char *name);

#endif
