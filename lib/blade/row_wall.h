/* Hub and shroud in the meridional plane, and the outlines of what is turned from them. */
#ifndef BP_BLADE_ROW_WALL_H
#define BP_BLADE_ROW_WALL_H

#include "blade/row_line.h"

typedef enum { BP_AT_ROOT, BP_AT_TIP, BP_AT_NEITHER } bp_blade_end;

typedef struct {
  const char *name;
  bp_curve_list pieces; /* from inlet to outlet, and on beyond both */
  int seat;             /* the piece that the blades stand on */
  double side;          /* 1 if the flow is on its left, and -1 if on its right */
  double middle;        /* a parameter under the blades */
  double given[2];      /* where its line ends */
  double ends[2];       /* where the passage does */
} bp_wall;

typedef struct {
  const bp_curve *curve;
  bp_role role;
  bp_blade_end seat; /* the end of the blades that stands on it */
} bp_profile_piece;

/* Closed, and clockwise in the meridional plane, so that its surfaces of revolution face outward. */
typedef BP_LIST(bp_profile_piece) bp_wall_profile;

/* NEAR is a point by the blades' end. The wall goes on straight for BEYOND, or along the axis if it ends on that. */
bp_wall bp_wall_new(bp_pool *pool, const char *name, bp_curve_list pieces, bp_vec near, double beyond);
/* The point, and the unit tangent. */
void bp_wall_at(const bp_wall *wall, double t, bp_vec out[2]);
/* A wall that lies GAPS inside this one at the parameters AT, and reaches MARGIN beyond them. */
bp_wall bp_wall_inset(bp_pool *pool, const bp_wall *wall, const double at[2], const double gaps[2], double margin);

bp_wall_profile bp_passage_profile(bp_pool *pool, const bp_wall *hub, const bp_wall *shroud);
/* With a cylindrical bore and flat faces, DEPTH from the hub at the least, or down to the axis. */
bp_wall_profile bp_disc_profile(bp_pool *pool, const bp_wall *hub, double depth);
/* DEPTH thick. Empty if the shroud has no such offset. */
bp_wall_profile bp_rim_profile(bp_pool *pool, const bp_wall *shroud, double depth, double scale);
bp_box bp_profile_box(const bp_wall_profile *profile);

#endif
