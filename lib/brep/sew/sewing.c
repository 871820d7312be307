#include "brep/sew/sewing.h"

#include "base/digits.h"
#include "base/disjoint.h"

/* Parts of the model's size: rounding; the shortest cut; a gap too narrow to be meant; and the widest that is closed
 * unasked. */
static const double EXACT = 1e-7, FINE = 3e-6, SURE = 3e-5, AUTOMATIC_LIMIT = 1e-3;
/* How far a doubtful gap may exceed the precedent. */
static const double TRUST = 3;

/* Edges tell better than surfaces, whose control points may lie far outside the faces. */
static double model_size(const bp_brep *brep) {
  bp_box box = bp_box_empty();
  BP_EACH(face, brep->faces)
    BP_EACH(loop, face->loops)
      BP_EACH(trim, *loop)
        if (trim->edge != BP_NONE) box = bp_box_join(box, bp_curve_box(brep->edges.at[trim->edge].curve));
  return bp_box_size(box) > 0 ? bp_box_size(box) : bp_brep_size(brep);
}

bp_sewing bp_sewing_new(bp_context *context, bp_pool *pool, bp_brep *brep, bp_shell faces, double tolerance) {
  bp_sewing job = {context, pool, brep, faces, BP_NEW(pool, bool, brep->faces.count), .size = model_size(brep)};
  job.automatic = tolerance == 0;
  job.limit = job.automatic ? AUTOMATIC_LIMIT * job.size : tolerance;
  job.exact = bp_min(EXACT * job.size, job.limit);
  job.fine = bp_min(FINE * job.size, job.limit);
  job.precedent = SURE * job.size / TRUST;
  bp_sewing_refresh(&job);
  return job;
}

double bp_sewing_trusted(const bp_sewing *job) {
  return job->automatic ? bp_min(job->limit, TRUST * job->precedent) : job->limit;
}

void bp_sewing_refresh(bp_sewing *job) {
  bp_pool_free(&job->users_pool);
  job->users_pool = bp_pool_new(job->pool);
  job->users = bp_edge_users(job->users_pool, job->brep, &job->faces);
  while (job->marks.count < job->brep->edges.count) BP_PUSH(job->pool, job->marks, {0});
}

const bp_box_tree *bp_sewing_edge_tree(const bp_sewing *job, bp_pool *pool, int least, int most) {
  int count = job->brep->edges.count;
  bp_box *boxes = BP_NEW(pool, bp_box, count);
  for (int i = 0; i < count; i++) {
    bool wanted = job->users[i].count >= least && job->users[i].count <= most;
    boxes[i] = wanted ? bp_curve_box(job->brep->edges.at[i].curve) : bp_box_empty();
  }
  return bp_box_tree_new(pool, boxes, count);
}

void bp_sewing_merge_vertices(bp_sewing *job, int *sets) {
  BP_EACH(edge, job->brep->edges) {
    edge->start = bp_disjoint_find(sets, edge->start);
    edge->end = bp_disjoint_find(sets, edge->end);
  }
  BP_EACH(use, job->faces)
    BP_EACH(loop, job->brep->faces.at[use->face].loops)
      BP_EACH(trim, *loop)
        if (trim->kind == BP_TRIM_POLE) trim->vertex = bp_disjoint_find(sets, trim->vertex);
}

typedef BP_LIST(bp_vec) cloud;

static bp_vec farthest(const cloud *points, bp_vec from) {
  return points->at[bp_farthest(points->at, points->count, from)];
}

/* Nearly the centre of the least ball round them. */
static bp_vec cloud_centre(const cloud *points) {
  bp_vec one = farthest(points, points->at[0]), other = farthest(points, one), centre = bp_lerp(one, other, 0.5);
  bp_vec stray = farthest(points, centre);
  double radius = bp_distance(one, centre), reach = bp_distance(stray, centre);
  return reach > radius ? bp_lerp(centre, stray, (reach - radius) / (2 * reach)) : centre;
}

static void add_ends(bp_pool *pool, const bp_brep *brep, const bp_face *face, const bp_trim *trim, cloud *clouds) {
  BP_PUSH(pool, clouds[bp_trim_start(brep, trim)], bp_surface_point(face->surface, bp_curve_first(trim->uv)));
  BP_PUSH(pool, clouds[bp_trim_end(brep, trim)], bp_surface_point(face->surface, bp_curve_last(trim->uv)));
  if (trim->edge == BP_NONE) return;
  const bp_edge *edge = &brep->edges.at[trim->edge];
  BP_PUSH(pool, clouds[edge->start], bp_curve_first(edge->curve));
  BP_PUSH(pool, clouds[edge->end], bp_curve_last(edge->curve));
}

void bp_sewing_centre_vertices(bp_sewing *job) {
  bp_brep *brep = job->brep;
  bp_pool *pool = bp_pool_new(job->pool);
  cloud *clouds = BP_NEW(pool, cloud, brep->vertices.count);
  BP_EACH(use, job->faces) {
    const bp_face *face = &brep->faces.at[use->face];
    BP_EACH(loop, face->loops)
      BP_EACH(trim, *loop) add_ends(pool, brep, face, trim, clouds);
  }
  for (int i = 0; i < brep->vertices.count; i++)
    if (clouds[i].count) brep->vertices.at[i].point = cloud_centre(&clouds[i]);
  bp_pool_free(&pool);
}

bp_brink bp_brink_at(const bp_brep *brep, bp_trim_ref ref, double edge_t) {
  const bp_face *face = &brep->faces.at[ref.face];
  const bp_trim *trim = bp_trim_at(brep, ref);
  bp_vec uv = bp_curve_point(trim->uv, bp_trim_locate(brep, face, trim, edge_t));
  bp_vec left =
      bp_cross(bp_surface_normal(face->surface, uv), bp_curve_tangent(brep->edges.at[trim->edge].curve, edge_t));
  return (bp_brink){uv, bp_surface_point(face->surface, uv), bp_scale(bp_unit(left), trim->reversed ? -1 : 1)};
}

double bp_sewing_tolerance(const bp_sewing *job) {
  const double margin = 1.05;
  double least = bp_max(margin * job->widest, job->exact);
  return least > 0 ? bp_two_digits(least, ceil) : 0;
}
