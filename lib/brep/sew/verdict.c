#include "brep/sew/verdict.h"

#include "spline/project.h"

static const double FOLD_ANGLE = 10 * BP_DEGREE;
/* A narrow face is at most this many limits wide, and at least this many widths long. */
static const double NARROW = 2, SLENDER = 8;
/* In limits: the longest overhang. */
static const double OVERHANG = 2;
/* A gap wider than this part of the faces beside it is in doubt, however large the model. */
static const double LOCAL_LIMIT = 5e-3;

/* The distance to another edge of the same face that runs close beside it, or 0. */
static double narrow_width(const bp_sewing *job, const bp_box_tree *tree, int edge, bp_ints *near) {
  const bp_curve *curve = job->brep->edges.at[edge].curve;
  bp_vec middle = bp_curve_point(curve, bp_curve_at(curve, 0.5));
  double width = bp_min(NARROW * job->limit, bp_box_size(bp_curve_box(curve)) / SLENDER);
  bp_box_tree_find(job->pool, tree, bp_box_grow(bp_box_at(middle), width), near);
  BP_EACH(other, *near) {
    const bp_curve *beside = job->brep->edges.at[*other].curve;
    BP_EACH(ref, job->users[*other]) {
      if (*other == edge || ref->face != job->users[edge].at[0].face) continue;
      double distance = bp_distance(middle, bp_curve_point(beside, bp_curve_project(beside, middle)));
      if (distance <= width) return bp_max(distance, job->exact);
    }
  }
  return 0;
}

void bp_mark_narrow_faces(bp_sewing *job, const bp_box_tree *tree) {
  bp_ints near = {0};
  for (int i = 0; i < job->brep->edges.count; i++)
    job->marks.at[i].width = job->users[i].count == 1 ? narrow_width(job, tree, i, &near) : 0;
}

bool bp_overlap_is_fold(const bp_sewing *job, const bp_overlap *run) {
  bp_vec inward[2];
  for (int side = 0; side < 2; side++)
    inward[side] = bp_brink_at(job->brep, job->users[run->edges[side]].at[0], run->middle[side]).inward;
  return bp_angle(inward[0], inward[1]) < FOLD_ANGLE;
}

/* Two trims of one face make a seam if the surface goes a long way round from one to the other. */
static bool makes_seam(const bp_sewing *job, const bp_overlap *run, bp_trim_ref a, bp_trim_ref b, bool slits) {
  const bp_trim *first = bp_trim_at(job->brep, a), *second = bp_trim_at(job->brep, b);
  if (first->kind == BP_TRIM_SEAM || second->kind == BP_TRIM_SEAM) return false;
  if ((first->reversed != second->reversed) == run->opposed) return false;
  if (slits && run->gap <= job->exact) return true;
  bp_brink from = bp_brink_at(job->brep, a, run->middle[0]), to = bp_brink_at(job->brep, b, run->middle[1]);
  bp_vec between = bp_surface_point(job->brep->faces.at[a.face].surface, bp_lerp(from.uv, to.uv, 0.5));
  return bp_distance(between, from.point) > 2 * bp_max(run->gap, bp_distance(from.point, to.point)) + job->exact;
}

bool bp_overlap_crushes(const bp_sewing *job, const bp_overlap *run, bool slits) {
  const bp_trim_refs *first = &job->users[run->edges[0]], *second = &job->users[run->edges[1]];
  BP_EACH(a, *first)
    BP_EACH(b, *second)
      if (a->face == b->face && !makes_seam(job, run, *a, *b, slits && first->count + second->count == 2)) return true;
  return false;
}

static bool uses_edge(const bp_face *face, int edge) {
  BP_EACH(loop, face->loops)
    BP_EACH(trim, *loop)
      if (trim->edge == edge) return true;
  return false;
}

bool bp_overlap_rolls_up(const bp_sewing *job, const bp_overlap *run) {
  const bp_face *faces[2];
  double girth = run->gap;
  for (int side = 0; side < 2; side++) {
    if (job->marks.at[run->edges[side]].width == 0) return false;
    girth += 2 * job->marks.at[run->edges[side]].width;
    faces[side] = &job->brep->faces.at[job->users[run->edges[side]].at[0].face];
  }
  bp_vec point = bp_curve_point(job->brep->edges.at[run->edges[0]].curve, run->middle[0]);
  BP_EACH(loop, faces[0]->loops)
    BP_EACH(trim, *loop) {
      if (trim->edge == BP_NONE || job->marks.at[trim->edge].width == 0 || !uses_edge(faces[1], trim->edge)) continue;
      const bp_curve *shared = job->brep->edges.at[trim->edge].curve;
      if (bp_distance(point, bp_curve_point(shared, bp_curve_project(shared, point))) <= girth) return true;
    }
  return false;
}

bool bp_overlap_may_be_overhang(const bp_sewing *job, const bp_overlap *run) {
  if (run->length > OVERHANG * job->limit) return false;
  const bp_edge *a = &job->brep->edges.at[run->edges[0]], *b = &job->brep->edges.at[run->edges[1]];
  bool meant = a->start == (run->opposed ? b->end : b->start) && a->end == (run->opposed ? b->start : b->end);
  for (int side = 0; side < 2; side++) {
    if (job->users[run->edges[side]].count > 1) return true;
    meant |= !run->inner[side][0] && !run->inner[side][1] && !job->marks.at[run->edges[side]].cut;
  }
  return !meant || bp_overlap_is_fold(job, run);
}

/* An edge across the end of the gap shows that a face was meant to fill it. */
static bool is_bridged(const bp_sewing *job, const bp_overlap *run, const bp_ints *stubs) {
  const bp_edge *edges = job->brep->edges.at, *a = &edges[run->edges[0]], *b = &edges[run->edges[1]];
  for (int end = 0; end < 2; end++) {
    int from = end ? a->end : a->start, to = end != run->opposed ? b->end : b->start;
    if (from == to) continue;
    BP_EACH(stub, stubs[from])
      if (*stub != run->edges[0] && *stub != run->edges[1] && (edges[*stub].start == to || edges[*stub].end == to))
        return true;
  }
  return false;
}

bool bp_overlap_is_doubtful(const bp_sewing *job, const bp_overlap *run, const bp_ints *stubs) {
  double size = 0;
  for (int side = 0; side < 2; side++) {
    const bp_trim_refs *users = &job->users[run->edges[side]];
    if (users->count > 1) return true;
    size = bp_max(size, bp_box_size(bp_face_box(&job->brep->faces.at[users->at[0].face])));
  }
  return run->gap > LOCAL_LIMIT * size || is_bridged(job, run, stubs) || bp_overlap_is_fold(job, run);
}
