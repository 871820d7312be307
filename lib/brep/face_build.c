/* Drafts the faces side by side, then gives them their edges and vertices. */
#include "brep/face_build.h"

#include "base/disjoint.h"
#include "brep/edge_split.h"
#include "brep/face_draft.h"
#include "spline/fit.h"

/* Shares of a curve's size: a vertex so near its end is at that end, and ends so near each other meet. */
static const double at_end = 1e-6, closing = 1e-5;
/* A vertex that is so much nearer to the middle of a curve than to its end is on it. */
static const double on_curve = 0.1;

typedef struct {
  bp_pool *scratch;
  bp_brep *brep;
  bp_draft *drafts;
  int count;
  bp_ints *parts; /* of each edge that there was, if it had to be divided */
  int first_face, given_vertices;
} building;

/* Edges too short to have a direction; and somewhat longer ones that one face has and its neighbour does without. */
static const bool *find_specks(bp_pool *pool, const bp_brep *brep, const bp_face_plan *plans, int count) {
  const double shared_speck = 2e-6, lone_speck = 5e-5;
  int *uses = BP_NEW(pool, int, brep->edges.count);
  double *beside = BP_NEW(pool, double, brep->edges.count);
  for (int i = 0; i < count; i++)
    BP_EACH(border, plans[i].borders) {
      bp_box box = bp_box_empty();
      BP_EACH(use, border->uses) box = bp_box_join(box, bp_curve_box(brep->edges.at[use->edge].curve));
      BP_EACH(use, border->uses) {
        uses[use->edge]++;
        beside[use->edge] = bp_max(beside[use->edge], bp_box_size(box));
      }
    }
  bool *specks = BP_NEW(pool, bool, brep->edges.count);
  for (int i = 0; i < brep->edges.count; i++)
    specks[i] =
        bp_box_size(bp_curve_box(brep->edges.at[i].curve)) <= (uses[i] > 1 ? shared_speck : lone_speck) * beside[i];
  return specks;
}

static void make_draft(void *data, int index) {
  const building *job = data;
  bp_draft *draft = &job->drafts[index];
  draft->scratch = bp_pool_new(job->scratch);
  bp_draft_make(draft, job->brep);
  /* Only the regions are kept: the traces and search grids of thousands of faces would fill the memory. */
  draft->regions.at = BP_CLONE(job->scratch, draft->regions.at, draft->regions.count);
  BP_EACH(region, draft->regions) {
    region->at = BP_CLONE(job->scratch, region->at, region->count);
    BP_EACH(ring, *region) ring->at = BP_CLONE(job->scratch, ring->at, ring->count);
  }
  bp_pool_free(&draft->scratch);
}

static void add_cuts(const building *job, const bp_draft *draft, bp_doubles *wanted, bp_edge_cuts *cuts) {
  BP_EACH(region, draft->regions)
    BP_EACH(ring, *region)
      BP_EACH(piece, *ring) {
        if (piece->edge == BP_NONE) continue;
        const bp_curve *curve = job->brep->edges.at[piece->edge].curve;
        if (piece->to == bp_curve_start(curve) || piece->to == bp_curve_end(curve)) continue;
        bp_vec point = bp_curve_point(curve, piece->to);
        bool known = false;
        BP_EACH(t, wanted[piece->edge])
          known = known || bp_distance(bp_curve_point(curve, *t), point) <= draft->noise / 2;
        if (known) continue;
        BP_PUSH(job->scratch, wanted[piece->edge], piece->to);
        BP_PUSH(job->scratch, *cuts, (bp_edge_cut){piece->edge, piece->to, bp_add_vertex(job->brep, point)});
      }
}

/* An edge that one face divides at its seam or pole is divided for all. */
static void divide_edges(building *job) {
  bp_doubles *wanted = BP_NEW(job->scratch, bp_doubles, job->brep->edges.count);
  bp_edge_cuts cuts = {0};
  for (int i = 0; i < job->count; i++) add_cuts(job, &job->drafts[i], wanted, &cuts);
  job->parts = bp_split_edges(job->scratch, job->brep, &cuts);
}

/* The parameter of UV beyond FROM at which the face passes POINT. */
static double passage(const building *job, const bp_surface *surface, const bp_curve *uv, bp_vec point, double from) {
  const double fine = 1e-9, least_share = 1e-9;
  double end = bp_curve_end(uv), least = least_share * (end - from);
  const bp_curve *rest = bp_curve_part(job->scratch, uv, from, end);
  double size = bp_box_size(bp_surface_box(surface));
  return bp_clamp(bp_curve_project(bp_curve_lift(job->scratch, surface, rest, fine * size), point), from + least,
                  end - least);
}

static void add_shared_trims(const building *job, const bp_surface *surface, const bp_draft_piece *piece,
                             bp_loop *loop) {
  bp_brep *brep = job->brep;
  const bp_ints *parts = &job->parts[piece->edge];
  bool reversed = piece->from > piece->to;
  bp_ints covered = {0};
  for (int i = 0; i < parts->count; i++) {
    int part = parts->at[reversed ? parts->count - 1 - i : i];
    double middle = bp_curve_at(brep->edges.at[part].curve, 0.5);
    if ((middle > piece->from) != (middle > piece->to)) BP_PUSH(job->scratch, covered, part);
  }
  if (parts->count == 0) BP_PUSH(job->scratch, covered, piece->edge);
  double from = bp_curve_start(piece->uv);
  BP_EACH(part, covered) {
    const bp_curve *curve = brep->edges.at[*part].curve, *uv = piece->uv;
    bp_vec end = reversed ? bp_curve_first(curve) : bp_curve_last(curve);
    double to = part == &BP_LAST(covered) ? bp_curve_end(uv) : passage(job, surface, uv, end, from);
    if (covered.count > 1 && from < to) uv = bp_curve_part(brep->pool, uv, from, to);
    BP_PUSH(brep->pool, *loop, bp_edge_trim(uv, *part, reversed));
    from = to;
  }
}

/* SEAMS has the edge of each seam whose first piece has been seen, plus 1. */
static bp_trim own_trim(bp_brep *brep, const bp_surface *surface, const bp_draft_piece *piece, int *seams) {
  if (!piece->space)
    return bp_pole_trim(piece->uv, bp_add_vertex(brep, bp_surface_point(surface, bp_curve_first(piece->uv))));
  if (piece->seam != 0 && seams[piece->seam] != 0) return bp_edge_trim(piece->uv, seams[piece->seam] - 1, true);
  int start = bp_add_vertex(brep, bp_curve_first(piece->space));
  int edge = bp_add_edge(brep, piece->space, start, bp_add_vertex(brep, bp_curve_last(piece->space)));
  seams[piece->seam] = edge + 1;
  return bp_edge_trim(piece->uv, edge, false);
}

static void add_faces(const building *job, const bp_draft *draft) {
  bp_brep *brep = job->brep;
  int *seams = BP_NEW(job->scratch, int, draft->seams + 1);
  draft->plan->first_face = brep->faces.count;
  draft->plan->face_count = draft->regions.count;
  BP_EACH(region, draft->regions) {
    bp_face face = draft->plan->face;
    face.surface = draft->surface;
    BP_EACH(ring, *region) {
      bp_loop loop = {0};
      BP_EACH(piece, *ring) {
        if (piece->edge != BP_NONE)
          add_shared_trims(job, face.surface, piece, &loop);
        else
          BP_PUSH(brep->pool, loop, own_trim(brep, face.surface, piece, seams));
      }
      if (loop.count > 0) BP_PUSH(brep->pool, face.loops, loop);
    }
    bp_face_mark_seams(&face);
    bp_add_face(brep, face);
  }
}

/* Trims that follow each other get one vertex: the given one, or else the mean of their ends. */
static void join_vertices(const building *job) {
  bp_brep *brep = job->brep;
  int *sets = bp_disjoint_new(job->scratch, brep->vertices.count),
      *sizes = BP_NEW(job->scratch, int, brep->vertices.count);
  for (int f = job->first_face; f < brep->faces.count; f++)
    BP_EACH(loop, brep->faces.at[f].loops)
      for (int i = 0; i < loop->count; i++) {
        bp_disjoint_join(sets, bp_trim_end(brep, &loop->at[i]), bp_trim_start(brep, &loop->at[(i + 1) % loop->count]));
      }
  for (int i = job->given_vertices; i < brep->vertices.count; i++) {
    int set = bp_disjoint_find(sets, i);
    bp_vec *mean = &brep->vertices.at[set].point;
    if (set >= job->given_vertices) *mean = bp_lerp(*mean, brep->vertices.at[i].point, 1.0 / ++sizes[set]);
  }
  BP_EACH(edge, brep->edges) {
    edge->start = bp_disjoint_find(sets, edge->start);
    edge->end = bp_disjoint_find(sets, edge->end);
  }
  BP_EACH(face, brep->faces)
    BP_EACH(loop, face->loops)
      BP_EACH(trim, *loop) {
        if (trim->kind == BP_TRIM_POLE) trim->vertex = bp_disjoint_find(sets, trim->vertex);
      }
}

void bp_build_faces(bp_context *context, bp_pool *scratch, bp_brep *brep, bp_face_plan *plans, int count) {
  building job = {.scratch = bp_pool_new(scratch), .brep = brep, .count = count, .first_face = brep->faces.count};
  job.drafts = BP_NEW(job.scratch, bp_draft, count);
  const bool *specks = find_specks(job.scratch, brep, plans, count);
  for (int i = 0; i < count; i++) job.drafts[i] = (bp_draft){.pool = brep->pool, .plan = &plans[i], .specks = specks};
  bp_parallel(context, count, make_draft, &job);
  divide_edges(&job);
  job.given_vertices = brep->vertices.count;
  for (int i = 0; i < count; i++) add_faces(&job, &job.drafts[i]);
  join_vertices(&job);
  bp_pool_free(&job.scratch);
}

bool bp_curve_is_closed(const bp_curve *curve) {
  return bp_distance(bp_curve_first(curve), bp_curve_last(curve)) <= closing * bp_box_size(bp_curve_box(curve));
}

/* T within the domain, and on a knot if it is as good as there, which would leave a span of no width. */
static double settled(const bp_basis *basis, double t, bool closed) {
  const double beside_knot = 1e-9;
  double start = bp_basis_start(basis), end = bp_basis_end(basis), margin = beside_knot * (end - start);
  if (closed && (t < start - margin || t > end + margin)) t -= (end - start) * floor((t - start) / (end - start));
  t = bp_clamp(t, start, end);
  const double *knot = &basis->knots[bp_basis_span(basis, t)];
  if (t - knot[0] <= margin) return knot[0];
  return knot[1] - t <= margin ? knot[1] : t;
}

const bp_curve *bp_curve_between(bp_pool *pool, const bp_curve *curve, double from, double to) {
  const double no_width = 1e-12;
  bool closed = bp_curve_is_closed(curve);
  double start = bp_curve_start(curve), end = bp_curve_end(curve);
  from = settled(&curve->basis, from, closed);
  to = settled(&curve->basis, to, closed);
  if (from == start && to == end) return curve;
  if (to - from > no_width * (end - start)) return bp_curve_part(pool, curve, from, to);
  if (!closed) return NULL;
  const bp_curve *parts[2];
  int count = 0;
  if (from < end) parts[count++] = bp_curve_part(pool, curve, from, end);
  if (to > start) parts[count++] = bp_curve_part(pool, curve, start, to);
  return count > 0 ? bp_curve_join(pool, parts, count) : curve;
}

/* The parameter of POINT: END if that is near enough, or if the point is not on the curve at all. */
static double parameter_of(const bp_curve *curve, bp_vec point, double end, double size) {
  double miss = bp_distance(bp_curve_point(curve, end), point);
  if (miss <= at_end * size) return end;
  double t = bp_curve_project(curve, point);
  return bp_distance(bp_curve_point(curve, t), point) < on_curve * miss ? t : end;
}

int bp_add_edge_along(bp_brep *brep, const bp_curve *curve, int start, int end) {
  const double rounding = 1e-12;
  bp_vec a = brep->vertices.at[start].point, b = brep->vertices.at[end].point;
  bp_vec first = bp_curve_first(curve), last = bp_curve_last(curve);
  double size = bp_box_size(bp_curve_box(curve));
  if (size <= rounding * bp_norm(first)) return BP_NONE;
  bool closed = bp_curve_is_closed(curve);
  bool backward = !closed && bp_distance(a, last) + bp_distance(b, first) <
                                 on_curve * (bp_distance(a, first) + bp_distance(b, last));
  if (backward) curve = bp_curve_reverse(brep->pool, curve);
  double from = parameter_of(curve, a, bp_curve_start(curve), size),
         to = parameter_of(curve, b, bp_curve_end(curve), size);
  /* One vertex for both ends: the edge is all the curve, even if that does not quite close. */
  if (start == end && (from != to || !closed))
    return bp_distance(first, last) <= on_curve * size ? bp_add_edge(brep, curve, start, end) : BP_NONE;
  backward = !closed && from > to;
  curve = bp_curve_between(brep->pool, curve, backward ? to : from, backward ? from : to);
  if (!curve) return BP_NONE;
  return bp_add_edge(brep, backward ? bp_curve_reverse(brep->pool, curve) : curve, start, end);
}
