/* A coarse picture of a body, from which its parts are recognised. Faces are known by their places in the survey. */
#ifndef BP_BLADE_SURVEY_H
#define BP_BLADE_SURVEY_H

#include "base/context.h"
#include "brep/face_map.h"
#include "brep/joints.h"

/* A sample of a face, with the area that it stands for. The unit normal points towards the flow. */
typedef struct {
  bp_vec point, normal;
  double area;
} bp_spot;
typedef BP_LIST(bp_spot) bp_spots;

typedef struct {
  int face;
  const bp_surface *surface;
  const bp_face_map *map;
  bp_spots spots; /* at least one */
  double area;    /* to a few per cent */
  bp_vec centre;
  bool flat;
  bp_ints joints; /* those round it */
} bp_face_survey;
typedef BP_LIST(const bp_face_survey *) bp_face_surveys;

typedef struct {
  bp_shell faces;
  bp_face_survey *patches; /* one for each face */
  bp_joints joints;
  double area, size;
  bp_vec centre;
} bp_body_survey;

/* With the flow outside the body. */
bp_body_survey bp_survey_body(bp_context *context, bp_pool *pool, const bp_brep *brep, const bp_body *body);
/* Moves the flow to the other side of the faces. */
void bp_survey_turn_over(bp_body_survey *survey);

/* Appends the survey's patches to PATCHES. */
void bp_survey_gather(bp_pool *pool, const bp_body_survey *survey, bp_face_surveys *patches);
/* At most COUNT of the spots, spread evenly by area; their own areas are shares that add up to 1. */
bp_spots bp_thin_spots(bp_pool *pool, const bp_face_surveys *patches, int count);

/* The place of the face that JOINT joins to the one at PLACE. */
static inline int bp_joint_other(const bp_joint *joint, int place) {
  return joint->sides[joint->sides[BP_LEFT].place == place].place;
}

#endif
