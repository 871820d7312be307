#include "brep/face_set.h"

bp_face_set bp_face_set_new(bp_pool *pool, const bp_brep *brep, bp_shell faces) {
  bp_face_set set = {pool, brep, faces, BP_NEW(pool, bp_box, faces.count), NULL, NULL};
  for (int i = 0; i < faces.count; i++) set.boxes[i] = bp_face_box(bp_face_set_face(&set, i));
  set.tree = bp_box_tree_new(pool, set.boxes, faces.count);
  set.maps = bp_alloc(pool, (size_t)faces.count, sizeof *set.maps);
  return set;
}

const bp_face_map *bp_face_set_map(const bp_face_set *set, int place) {
  if (!set->maps[place]) set->maps[place] = bp_face_map_new(set->pool, bp_face_set_face(set, place));
  return set->maps[place];
}

bool bp_face_set_reaches(const bp_face_set *set, int place, bp_vec point, double reach, bp_face_foot *foot) {
  if (bp_box_distance(set->boxes[place], point) > reach) return false;
  const bp_face_map *map = bp_face_set_map(set, place);
  /* The untrimmed surface is quicker to ask, and rules most faces out. */
  if (bp_distance(bp_surface_point(bp_face_set_face(set, place)->surface, bp_face_project(map, point)), point) > reach)
    return false;
  bp_face_foot found = bp_face_nearest(map, point);
  if (found.distance <= reach) *foot = found;
  return found.distance <= reach;
}

typedef struct {
  const bp_face_set *set;
  bp_vec point;
  int place;
  bp_face_foot foot;
} search;

static double visit_face(void *data, int place) {
  search *job = data;
  if (bp_face_set_reaches(job->set, place, job->point, job->foot.distance, &job->foot)) job->place = place;
  return job->foot.distance;
}

int bp_face_set_nearest(const bp_face_set *set, bp_vec point, double reach, bp_face_foot *foot) {
  search job = {set, point, BP_NONE, {.distance = reach}};
  bp_box_tree_near(set->tree, point, reach, visit_face, &job);
  *foot = job.foot;
  return job.place;
}
