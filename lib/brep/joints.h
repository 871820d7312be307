/* How a body's faces meet, as seen from the flow: from outside the metal, or from inside a fluid. */
#ifndef BP_BREP_JOINTS_H
#define BP_BREP_JOINTS_H

#include "brep/brep.h"

/* A joint that bends by less than this is smooth. */
#define BP_CREASE_ANGLE (8 * BP_DEGREE)

enum { BP_LEFT, BP_RIGHT };

typedef struct {
  bp_trim_ref trim;
  int place;    /* of the face, among those given */
  bool flipped; /* the surface's natural normal points away from the flow */
} bp_joint_side;

/* A point of a joint, with unit vectors. The normals are the left and the right face's, towards the flow. */
typedef struct {
  bp_vec point, tangent, normals[2];
} bp_joint_point;
typedef BP_LIST(bp_joint_point) bp_joint_points;

typedef struct {
  int edge;
  bp_joint_side sides[2]; /* left and right of the edge's own direction */
  bp_joint_point middle;
  double bend; /* there, in radians: positive on a ridge and negative in a hollow */
} bp_joint;
typedef BP_LIST(bp_joint) bp_joints;

/* One for each edge that FACES use just twice, in opposite directions. */
bp_joints bp_joints_of(bp_pool *pool, const bp_brep *brep, const bp_shell *faces);
/* The same joints, for a flow on the other side of the faces. */
void bp_joints_turn_over(bp_joints *joints);
/* Sets for bp_disjoint_find, of the COUNT places: faces are together if they meet with a bend under LIMIT. */
int *bp_smooth_groups(bp_pool *pool, const bp_joints *joints, int count, double limit);

/* From end to end, a few degrees apart. */
bp_joint_points bp_joint_stations(bp_pool *pool, const bp_brep *brep, const bp_joint *joint);
/* As one sees it who goes the other way. */
static inline bp_joint_point bp_station_reverse(bp_joint_point at) {
  return (bp_joint_point){at.point, bp_scale(at.tangent, -1), {at.normals[BP_RIGHT], at.normals[BP_LEFT]}};
}

#endif
