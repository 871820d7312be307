/* Some faces, prepared for finding those near a point or a box. It outlives the splitting of edges. */
#ifndef BP_BREP_FACE_SET_H
#define BP_BREP_FACE_SET_H

#include "base/box_tree.h"
#include "brep/face_map.h"

/* Its faces are known by their places in FACES. Threads may share it. */
typedef struct {
  bp_pool *pool;
  const bp_brep *brep;
  bp_shell faces;
  bp_box *boxes;
  const bp_box_tree *tree;
  _Atomic(const bp_face_map *) *maps; /* made when first needed; threads that race make equal ones */
} bp_face_set;

bp_face_set bp_face_set_new(bp_pool *pool, const bp_brep *brep, bp_shell faces);
const bp_face_map *bp_face_set_map(const bp_face_set *set, int place);
static inline const bp_face *bp_face_set_face(const bp_face_set *set, int place) {
  return &set->brep->faces.at[set->faces.at[place].face];
}
/* Whether the face is within REACH of POINT; if so it sets FOOT. */
bool bp_face_set_reaches(const bp_face_set *set, int place, bp_vec point, double reach, bp_face_foot *foot);
/* The place of the nearest face, or BP_NONE if none is within REACH. */
int bp_face_set_nearest(const bp_face_set *set, bp_vec point, double reach, bp_face_foot *foot);

#endif
