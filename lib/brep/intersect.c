/* Junctions are the vertices that lie on both sets: where edges meet edges or pierce faces. Every curve in which two
   faces cross runs from one junction to another, but for closed ones inside both, which are probed for. */
#include "brep/intersect.h"

#include "brep/edge_split.h"
#include "brep/edge_uses.h"
#include "brep/pierce.h"
#include "brep/weld.h"
#include "spline/march.h"
#include "spline/project.h"

enum { LYING_SAMPLES = 7, PROBES = 8 };

/* A vertex's place on a face of one set. */
typedef struct {
  int place;
  bp_vec uv;
} seat;
typedef BP_LIST(seat) seats;

typedef struct {
  int vertex;
  seats on[2];
} junction;

typedef struct {
  bp_pool *pool;
  bp_brep *brep;
  const bp_face_set *sets;
  double reach, accuracy;
  bp_ints common; /* the result */
  BP_LIST(junction) junctions;
  bp_ints *junctions_on; /* each face of the first set */
  bp_ints near;
} meeting;

static bp_ints edges_of(const meeting *job, int side) {
  bp_edge_uses uses = bp_sorted_edge_uses(job->pool, job->brep, &job->sets[side].faces);
  bp_ints edges = {0};
  for (int i = 0; i < uses.count; i += bp_edge_use_run(&uses, i)) BP_PUSH(job->pool, edges, uses.at[i].edge);
  return edges;
}

static bp_vec middle_of(const bp_curve *curve) { return bp_curve_point_at(curve, 0.5); }

static bool lies_on(const meeting *job, const bp_curve *curve, const bp_face_set *set) {
  bp_face_foot foot;
  if (bp_face_set_nearest(set, middle_of(curve), job->reach, &foot) == BP_NONE) return false;
  for (int i = 0; i <= LYING_SAMPLES; i++) {
    bp_vec point = bp_curve_point_at(curve, (double)i / LYING_SAMPLES);
    if (bp_face_set_nearest(set, point, job->reach, &foot) == BP_NONE) return false;
  }
  return true;
}

static void pierce_faces(meeting *job, int edge, const bp_face_set *set, bp_edge_cuts *cuts) {
  const bp_curve *curve = job->brep->edges.at[edge].curve;
  bp_box_tree_find(job->pool, set->tree, bp_box_grow(bp_curve_box(curve), job->reach), &job->near);
  if (!job->near.count) return;
  const bp_polyline *line = bp_polyline_new(job->pool, curve);
  int first = cuts->count;
  BP_EACH(place, job->near) {
    bp_doubles ts = bp_pierce(set, *place, line, job->reach);
    BP_EACH(t, ts) {
      bp_vec point = bp_curve_point(curve, *t);
      bool known = false;
      for (int i = first; i < cuts->count; i++)
        known |= bp_distance(job->brep->vertices.at[cuts->at[i].vertex].point, point) <= job->accuracy;
      if (!known) BP_PUSH(job->pool, *cuts, (bp_edge_cut){edge, *t, bp_add_vertex(job->brep, point)});
    }
  }
}

/* Notes the edges that lie on the other set, and splits the rest where they pierce it. */
static void meet_edges(meeting *job) {
  bp_edge_cuts cuts = {0};
  bool *lying = BP_NEW(job->pool, bool, job->brep->edges.count);
  for (int side = 0; side < 2; side++) {
    bp_ints edges = edges_of(job, side);
    BP_EACH(edge, edges) {
      if (lying[*edge]) continue;
      lying[*edge] = lies_on(job, job->brep->edges.at[*edge].curve, &job->sets[!side]);
      if (lying[*edge])
        BP_PUSH(job->pool, job->common, *edge);
      else
        pierce_faces(job, *edge, &job->sets[!side], &cuts);
    }
  }
  bp_split_edges(job->pool, job->brep, &cuts);
}

/* For each vertex, the corners that it has in the set. */
static seats *corners_of(const meeting *job, const bp_face_set *set) {
  seats *corners = BP_NEW(job->pool, seats, job->brep->vertices.count);
  for (int place = 0; place < set->faces.count; place++)
    BP_EACH(loop, bp_face_set_face(set, place)->loops)
      BP_EACH(trim, *loop)
        BP_PUSH(job->pool, corners[bp_trim_start(job->brep, trim)], (seat){place, bp_curve_first(trim->uv)});
  return corners;
}

static void find_junctions(meeting *job) {
  const seats *corners[2] = {corners_of(job, &job->sets[0]), corners_of(job, &job->sets[1])};
  job->junctions_on = BP_NEW(job->pool, bp_ints, job->sets[0].faces.count);
  for (int vertex = 0; vertex < job->brep->vertices.count; vertex++) {
    junction found = {vertex, {corners[0][vertex], corners[1][vertex]}};
    if (!found.on[0].count && !found.on[1].count) continue;
    int side = found.on[0].count > 0;
    if (!found.on[side].count) {
      bp_face_foot foot;
      int place = bp_face_set_nearest(&job->sets[side], job->brep->vertices.at[vertex].point, job->reach, &foot);
      if (place == BP_NONE) continue;
      BP_PUSH(job->pool, found.on[side], (seat){place, foot.uv});
    }
    BP_EACH(corner, found.on[0]) BP_PUSH(job->pool, job->junctions_on[corner->place], job->junctions.count);
    BP_PUSH(job->pool, job->junctions, found);
  }
}

/* Two faces, one of each set. */
typedef struct {
  const meeting *job;
  int places[2];
} face_pair;

static const bp_surface *surface_of(const face_pair *pair, int side) {
  return bp_face_set_face(&pair->job->sets[side], pair->places[side])->surface;
}

static bool is_on(const face_pair *pair, int side, bp_vec point, double reach) {
  bp_face_foot foot;
  return bp_face_set_reaches(&pair->job->sets[side], pair->places[side], point, reach, &foot);
}

static bool is_on_both(const face_pair *pair, bp_vec point, double reach) {
  return is_on(pair, 0, point, reach) && is_on(pair, 1, point, reach);
}

static bool stays_on_faces(void *data, bp_vec point, const bp_vec uv[2]) {
  const face_pair *pair = data;
  for (int side = 0; side < 2; side++) {
    if (bp_face_contains(bp_face_set_map(&pair->job->sets[side], pair->places[side]), uv[side])) continue;
    /* A closed surface, continued past its seam, is still on the face. */
    const bp_surface *surface = surface_of(pair, side);
    bp_vec within = bp_surface_point(surface, bp_box_nearest(bp_surface_domain(surface), uv[side]));
    if (bp_distance(within, point) > pair->job->reach || !is_on(pair, side, point, pair->job->reach)) return false;
  }
  return true;
}

/* Whether an edge that lies on both faces already leaves VERTEX in DIRECTION. */
static bool is_drawn(const face_pair *pair, int vertex, bp_vec direction) {
  const meeting *job = pair->job;
  const double same_way = 0.5;
  BP_EACH(index, job->common) {
    const bp_edge *edge = &job->brep->edges.at[*index];
    const bp_curve *curve = edge->curve;
    bool leaves = edge->start == vertex && bp_dot(bp_curve_tangent(curve, bp_curve_start(curve)), direction) > same_way;
    bool arrives = edge->end == vertex && bp_dot(bp_curve_tangent(curve, bp_curve_end(curve)), direction) < -same_way;
    if ((leaves || arrives) && is_on_both(pair, middle_of(curve), job->reach)) return true;
  }
  return false;
}

static const bp_curve *trace(face_pair *pair, const bp_vec start[2], const bp_vec *goals, int count, int home,
                             int *goal) {
  const meeting *job = pair->job;
  bp_march_request request = {{surface_of(pair, 0), surface_of(pair, 1)},
                              {start[0], start[1]},
                              goals,
                              count,
                              home,
                              job->reach,
                              job->accuracy,
                              stays_on_faces,
                              pair};
  const bp_curve *curve = bp_march(job->pool, &request, goal);
  if (!curve || !is_on_both(pair, middle_of(curve), 4 * job->accuracy)) return NULL;
  return bp_curve_copy(job->brep->pool, curve);
}

static void trace_from(meeting *job, int vertex, const seat *first, const seat *second) {
  face_pair pair = {job, {first->place, second->place}};
  bp_vec direction = bp_unit(bp_cross(bp_surface_normal(surface_of(&pair, 0), first->uv),
                                      bp_surface_normal(surface_of(&pair, 1), second->uv)));
  if (is_drawn(&pair, vertex, direction)) return;
  BP_LIST(bp_vec) goals = {0};
  bp_ints vertices = {0};
  BP_EACH(index, job->junctions_on[first->place]) {
    const junction *other = &job->junctions.at[*index];
    BP_EACH(corner, other->on[1]) {
      if (corner->place != second->place || bp_ints_find(&vertices, other->vertex) >= 0) continue;
      BP_PUSH(job->pool, goals, job->brep->vertices.at[other->vertex].point);
      BP_PUSH(job->pool, vertices, other->vertex);
    }
  }
  int goal = 0, home = bp_ints_find(&vertices, vertex);
  if (home < 0 || !goals.at || !vertices.at) return;
  const bp_curve *curve = trace(&pair, (bp_vec[]){first->uv, second->uv}, goals.at, goals.count, home, &goal);
  if (curve) BP_PUSH(job->pool, job->common, bp_add_edge(job->brep, curve, vertex, vertices.at[goal]));
}

static bool is_on_common_edge(const meeting *job, bp_vec point) {
  /* Across a shallow crossing, a gap moves the curve by many times its width. */
  const double reach = 20 * job->reach;
  BP_EACH(edge, job->common) {
    const bp_curve *curve = job->brep->edges.at[*edge].curve;
    if (bp_distance(bp_curve_point(curve, bp_curve_project(curve, point)), point) <= reach) return true;
  }
  return false;
}

/* Looks for closed curves along LINE, which is drawn on the face at PLACE in the second set. */
static void probe(meeting *job, int place, const bp_polyline *line) {
  BP_EACH(other, job->near) {
    face_pair pair = {job, {*other, place}};
    bp_doubles ts = bp_pierce(&job->sets[0], *other, line, job->reach);
    BP_EACH(t, ts) {
      bp_vec point = bp_curve_point(line->curve, *t), start[2];
      if (!is_on(&pair, 1, point, job->accuracy) || is_on_common_edge(job, point)) continue;
      for (int side = 0; side < 2; side++)
        start[side] = bp_face_project(bp_face_set_map(&job->sets[side], pair.places[side]), point);
      int goal;
      const bp_curve *curve = trace(&pair, start, &point, 1, 0, &goal);
      if (!curve) continue;
      int vertex = bp_add_vertex(job->brep, point);
      BP_PUSH(job->pool, job->common, bp_add_edge(job->brep, curve, vertex, vertex));
    }
  }
}

static void find_closed_curves(meeting *job) {
  const bp_face_set *set = &job->sets[1];
  for (int place = 0; place < set->faces.count; place++) {
    const bp_face *face = bp_face_set_face(set, place);
    bp_box domain = bp_face_domain(face);
    bp_box_tree_find(job->pool, job->sets[0].tree, set->boxes[place], &job->near);
    for (int i = 1; i < PROBES && job->near.count; i++) {
      bp_vec at = bp_lerp(domain.low, domain.high, (double)i / PROBES);
      probe(job, place, bp_polyline_new(job->pool, bp_surface_iso(job->pool, face->surface, BP_ALONG_U, at.y)));
      probe(job, place, bp_polyline_new(job->pool, bp_surface_iso(job->pool, face->surface, BP_ALONG_V, at.x)));
    }
  }
}

bp_ints bp_intersect_faces(bp_context *context, bp_pool *scratch, bp_brep *brep, const bp_face_set sets[2],
                           double tolerance, double accuracy, bool islands) {
  meeting job = {.pool = scratch, .brep = brep, .sets = sets, .reach = tolerance, .accuracy = accuracy};
  bp_weld_request request = {.knives = edges_of(&job, 1), .tolerance = tolerance, .widening = 1};
  BP_EACH(use, sets[0].faces) BP_PUSH(scratch, request.faces, use->face);
  bp_weld(context, scratch, brep, &request);
  meet_edges(&job);
  find_junctions(&job);
  BP_EACH(start, job.junctions)
    BP_EACH(first, start->on[0])
      BP_EACH(second, start->on[1]) trace_from(&job, start->vertex, first, second);
  if (islands) find_closed_curves(&job);
  return job.common;
}
