#include "brep/joints.h"

#include "base/disjoint.h"
#include "brep/edge_uses.h"

static const double STATION_TURN = 20 * BP_DEGREE;
static const double STATION_CHORD = 1e-3; /* of the edge's size */
static const double OFF_MIDDLE = 0.487;   /* the very middle is often a knot, and so may be a corner */
static const double PAST_KNOT = 0.02;     /* so that tangent and normals are from one side of a corner */
enum { LEAST_STEPS = 4 };

static bp_joint_point station_at(const bp_brep *brep, const bp_joint *joint, double t) {
  const bp_curve *curve = brep->edges.at[joint->edge].curve;
  bp_joint_point at = {.point = bp_curve_point(curve, t), .tangent = bp_curve_tangent(curve, t)};
  for (int k = 0; k < 2; k++) {
    const bp_face *face = &brep->faces.at[joint->sides[k].trim.face];
    const bp_trim *trim = bp_trim_at(brep, joint->sides[k].trim);
    bp_vec uv = bp_curve_point(trim->uv, bp_trim_locate(brep, face, trim, t));
    at.normals[k] = bp_scale(bp_surface_normal(face->surface, uv), joint->sides[k].flipped ? -1 : 1);
  }
  return at;
}

bp_joints bp_joints_of(bp_pool *pool, const bp_brep *brep, const bp_shell *faces) {
  bp_edge_uses uses = bp_sorted_edge_uses(pool, brep, faces);
  bp_joints joints = {0};
  for (int first = 0, run = 0; first < uses.count; first += run) {
    run = bp_edge_use_run(&uses, first);
    if (run != 2) continue;
    bp_joint joint = {.edge = uses.at[first].edge};
    int rights = 0;
    for (const bp_edge_use *use = &uses.at[first]; use < &uses.at[first + run]; use++) {
      bool flipped = faces->at[use->place].reversed;
      int side = bp_trim_at(brep, use->trim)->reversed == flipped ? BP_LEFT : BP_RIGHT;
      joint.sides[side] = (bp_joint_side){use->trim, use->place, flipped};
      rights += side;
    }
    if (rights != 1) continue;
    joint.middle = station_at(brep, &joint, bp_curve_at(brep->edges.at[joint.edge].curve, OFF_MIDDLE));
    const bp_vec *normals = joint.middle.normals;
    joint.bend = copysign(bp_angle(normals[BP_LEFT], normals[BP_RIGHT]),
                          bp_dot(bp_cross(normals[BP_LEFT], normals[BP_RIGHT]), joint.middle.tangent));
    BP_PUSH(pool, joints, joint);
  }
  return joints;
}

void bp_joints_turn_over(bp_joints *joints) {
  BP_EACH(joint, *joints) {
    bp_joint was = *joint;
    joint->bend = -was.bend;
    for (int k = 0; k < 2; k++) {
      joint->sides[k] = was.sides[1 - k];
      joint->sides[k].flipped = !was.sides[1 - k].flipped;
      joint->middle.normals[k] = bp_scale(was.middle.normals[1 - k], -1);
    }
  }
}

int *bp_smooth_groups(bp_pool *pool, const bp_joints *joints, int count, double limit) {
  int *groups = bp_disjoint_new(pool, count);
  BP_EACH(joint, *joints)
    if (fabs(joint->bend) < limit) bp_disjoint_join(groups, joint->sides[BP_LEFT].place, joint->sides[BP_RIGHT].place);
  return groups;
}

bp_joint_points bp_joint_stations(bp_pool *pool, const bp_brep *brep, const bp_joint *joint) {
  const bp_curve *curve = brep->edges.at[joint->edge].curve;
  bp_doubles ts = bp_curve_flatten(pool, curve, STATION_CHORD * bp_box_size(bp_curve_box(curve)), STATION_TURN);
  int parts = ts.count > LEAST_STEPS ? 1 : LEAST_STEPS;
  bp_joint_points stations = {0};
  for (int i = 0; i + 1 < ts.count; i++)
    for (int k = 0; k < parts; k++)
      BP_PUSH(pool, stations,
              station_at(brep, joint, bp_mix(ts.at[i], ts.at[i + 1], (k + (i > 0) * PAST_KNOT) / parts)));
  BP_PUSH(pool, stations, station_at(brep, joint, bp_curve_end(curve)));
  return stations;
}
