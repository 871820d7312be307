#include "brep/standing.h"

enum { FEW_SAMPLES = 5, MANY_SAMPLES = 40 };
static const double PARALLEL_SINE = 0.25;
static const double SURELY_OUT = 0.01; /* of the contact distance */

typedef struct {
  const bp_face_set *walls;
  const bp_classifier *solid;
  const bp_face *face;
  double contact, gap;
  bp_ints near;
} footing;

static bp_vec wall_normal(const footing *job, int place, bp_vec uv) {
  return bp_surface_normal(bp_face_set_face(job->walls, place)->surface, uv);
}

static bool is_parallel(const footing *job, bp_vec uv, bp_vec normal) {
  return bp_norm(bp_cross(normal, bp_surface_normal(job->face->surface, uv))) <= PARALLEL_SINE;
}

static bool lies_flat(footing *job, bp_vec uv) {
  bp_vec point = bp_surface_point(job->face->surface, uv);
  bp_box_tree_find(job->walls->pool, job->walls->tree, bp_box_grow(bp_box_at(point), job->contact), &job->near);
  BP_EACH(place, job->near) {
    bp_face_foot foot;
    if (!bp_face_set_reaches(job->walls, *place, point, job->contact, &foot)) continue;
    bp_vec normal = wall_normal(job, *place, foot.uv);
    if (!is_parallel(job, uv, normal)) continue;
    job->gap = bp_max(job->gap, fabs(bp_dot(bp_sub(point, foot.point), normal)));
    return true;
  }
  return false;
}

/* Neither flat on a wall nor out past its end, but inside the solid or sunk under the wall. */
static bool is_astray(footing *job, bp_vec uv) {
  if (lies_flat(job, uv)) return false;
  bp_vec point = bp_surface_point(job->face->surface, uv);
  bp_face_foot foot;
  int place = bp_face_set_nearest(job->walls, point, INFINITY, &foot);
  if (foot.loop == BP_NONE && is_parallel(job, uv, wall_normal(job, place, foot.uv))) return true;
  return bp_classify(job->solid, point, SURELY_OUT * job->contact) != BP_OUTSIDE;
}

static bool anywhere_on_rim(footing *job, int samples, bool (*holds)(footing *, bp_vec uv)) {
  BP_EACH(loop, job->face->loops)
    BP_EACH(trim, *loop)
      for (int i = 0; i < samples && trim->kind != BP_TRIM_POLE; i++)
        if (holds(job, bp_curve_point_at(trim->uv, (i + 0.5) / samples))) return true;
  return false;
}

bool bp_face_stands(const bp_face_set *walls, const bp_classifier *solid, const bp_face *face, double contact,
                    double *gap) {
  footing job = {walls, solid, face, contact, *gap, {0}};
  if (!anywhere_on_rim(&job, FEW_SAMPLES, lies_flat) || anywhere_on_rim(&job, MANY_SAMPLES, is_astray)) return false;
  *gap = job.gap;
  return true;
}
