/* Chains of hollow creases that turn round something which stands on a wall. */
#ifndef BP_BREP_HOLLOWS_H
#define BP_BREP_HOLLOWS_H

#include "brep/joints.h"

typedef struct {
  const bp_joint *joint;
  bool reversed; /* the chain runs against the edge */
} bp_link;
typedef BP_LIST(bp_link) bp_links;

/* The blade is on its left and the wall on its right. */
typedef struct {
  bp_links links;
  bp_joint_points stations; /* each link's, ends included */
  bool open;
} bp_hollow;
typedef BP_LIST(bp_hollow) bp_hollows;

static inline bp_joint_side bp_link_blade(bp_link link) { return link.joint->sides[link.reversed]; }
static inline bp_joint_side bp_link_wall(bp_link link) { return link.joint->sides[!link.reversed]; }

/* The roots among JOINTS, which are those of FACES. Pockets and the steps of a hub are left out. */
bp_hollows bp_find_hollows(bp_pool *pool, const bp_brep *brep, const bp_shell *faces, const bp_joints *joints);

/* The length of the stations' polyline, and its centroid. */
double bp_stations_length(const bp_joint_points *stations, bp_vec *centre);

#endif
