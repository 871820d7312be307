/* The faces of a row's solids: blades' sides, and profiles turned through one pitch or all the way round. */
#ifndef BP_BLADE_ROW_SHELL_H
#define BP_BLADE_ROW_SHELL_H

#include "blade/row_divider.h"

/* A blade's side faces in the brep. */
typedef struct {
  const bp_row_blade *blade;
  int first_face, first_edge;
  double turn;
  bp_doubles copies; /* the angles at which a wheel is to have copies of it */
} bp_placed_blade;

/* Faces that are planned together, since they share edges. */
typedef struct {
  bp_pool *pool;
  bp_brep *brep;
  const bp_frame *frame;
  const bp_divider *divider;
  double accuracy;
  BP_LIST(bp_placed_blade) blades;
  BP_LIST(bp_face_plan) plans;
  bp_shell faces; /* those made at once, facing outward from the turned profiles */
} bp_row_shell;

/* Adds the sides of BLADE, ANGLE on. */
void bp_place_blade(bp_row_shell *shell, const bp_row_blade *blade, double angle);
/* Plans the face that closes that end of a placed blade, on WALL, with its natural normal outward. */
void bp_plan_cap(bp_row_shell *shell, const bp_placed_blade *placed, bp_blade_end end, const bp_wall *wall);

/* The placed blades make holes in the piece that they stand on. They lie inside the profile if it is the PASSAGE. */
void bp_plan_sector(bp_row_shell *shell, const bp_wall_profile *profile, bool passage);
void bp_plan_wheel(bp_row_shell *shell, const bp_wall_profile *profile, double seam);

#endif
