/* Vertices go first, onto vertices and then onto edges; what is left are contacts between the insides of curves.
   Borders never join each other, so a face narrower than the tolerance survives. */
#include "brep/weld.h"

#include "brep/edge_split.h"
#include "spline/contact.h"
#include "spline/project.h"

#include <stdlib.h>

enum { OVERLAP_SAMPLES = 16 };

typedef struct {
  double t;
  int vertex;
} stop;

/* A knife or a border near one. */
typedef struct {
  int edge;
  bp_contact_rule rule;
  const bp_polyline *line; /* only if it has company */
  bool has_company;
  BP_LIST(stop) stops; /* its two ends, then its cuts */
  bp_ints parts;
} strand;

typedef enum { UNUSED, ON_KNIFE, ON_BORDER, ON_BOTH } vertex_kind;

/* A vertex that might go to a strand, or to one of its ends. */
typedef struct {
  double distance;
  int vertex, strand;
  stop place;
} offer;
typedef BP_LIST(offer) offers;

typedef struct {
  bp_pool *pool;
  bp_brep *brep;
  const bp_weld_request *request;
  BP_LIST(strand) strands; /* the knives first */
  int knife_count;
  bool *is_knife; /* for each edge that there was */
  BP_LIST(bp_box) boxes;
  const bp_box_tree *tree;
  unsigned char *kinds; /* vertex_kind, as bits */
  double *reaches;      /* of each vertex: the widest among its strands */
  bp_ints vertices, near;
  bp_weld_result result;
} weld;

static const bp_edge *edge_of(const weld *job, const strand *one) { return &job->brep->edges.at[one->edge]; }
static bp_vec point_of(const weld *job, int vertex) { return job->brep->vertices.at[vertex].point; }

/* Gaps are measured at samples, and so taken with a margin. Exact curves meet in a point unless they cross at under
   0.6 degrees. Where a gap hides which side a trim is on, they share a short edge from about 9 degrees down. */
static bp_contact_rule rule_for(double tolerance, double gap) {
  return (bp_contact_rule){tolerance + 1.25 * gap, 2 * tolerance + 1.5 * gap, 100 * tolerance + 8 * gap, false};
}

static double vertex_reach(const weld *job, const strand *one, int vertex) {
  return job->request->tolerance + bp_max(one->rule.part, job->request->widening * job->brep->vertices.at[vertex].gap);
}

static strand new_strand(const weld *job, int index, bool border, bp_box *box) {
  const bp_edge *edge = &job->brep->edges.at[index];
  strand one = {.edge = index,
                .rule = rule_for(job->request->tolerance, border ? job->request->widening * edge->gap : 0)};
  one.rule.keep_cusps = !border;
  double reach = bp_max(vertex_reach(job, &one, edge->start), vertex_reach(job, &one, edge->end));
  *box = bp_box_grow(bp_curve_box(edge->curve), 2 * reach);
  return one;
}

static void add_strand(weld *job, strand one, bp_box box, vertex_kind kind) {
  const bp_edge *edge = edge_of(job, &one);
  BP_PUSH(job->pool, one.stops, (stop){bp_curve_start(edge->curve), edge->start});
  BP_PUSH(job->pool, one.stops, (stop){bp_curve_end(edge->curve), edge->end});
  BP_EACH(end, one.stops) {
    if (job->kinds[end->vertex] == UNUSED) BP_PUSH(job->pool, job->vertices, end->vertex);
    job->kinds[end->vertex] |= (unsigned char)kind;
    job->reaches[end->vertex] = bp_max(job->reaches[end->vertex], vertex_reach(job, &one, end->vertex));
  }
  BP_PUSH(job->pool, job->strands, one);
  BP_PUSH(job->pool, job->boxes, box);
}

static void gather_strands(weld *job) {
  const bp_brep *brep = job->brep;
  job->is_knife = BP_NEW(job->pool, bool, brep->edges.count);
  bp_shell faces = {0};
  BP_EACH(face, job->request->faces) BP_PUSH(job->pool, faces, (bp_face_use){*face, false});
  const bp_trim_refs *users = bp_edge_users(job->pool, brep, &faces);
  bp_box box;
  BP_EACH(knife, job->request->knives) {
    bool seen = job->is_knife[*knife];
    job->is_knife[*knife] = true;
    if (seen || users[*knife].count) continue;
    strand one = new_strand(job, *knife, false, &box);
    add_strand(job, one, box, ON_KNIFE);
  }
  job->knife_count = job->strands.count;
  const bp_box_tree *knives = bp_box_tree_new(job->pool, job->boxes.at, job->boxes.count);
  for (int edge = 0; edge < brep->edges.count; edge++) {
    if (!users[edge].count) continue;
    strand one = new_strand(job, edge, true, &box);
    bp_box_tree_find(job->pool, knives, box, &job->near);
    if (job->near.count || job->is_knife[edge]) add_strand(job, one, box, ON_BORDER);
  }
  job->tree = bp_box_tree_new(job->pool, job->boxes.at, job->boxes.count);
}

static int compare_offers(const void *a, const void *b) {
  const offer *first = a, *second = b;
  if (first->distance != second->distance) return first->distance < second->distance ? -1 : 1;
  if (first->vertex != second->vertex) return first->vertex - second->vertex;
  return first->strand != second->strand ? first->strand - second->strand : first->place.vertex - second->place.vertex;
}

/* What ASK offers for each vertex and each strand near it, nearest first. */
static offers gather_offers(weld *job, void (*ask)(const weld *, int vertex, int strand, offers *)) {
  offers found = {0};
  BP_EACH(vertex, job->vertices) {
    bp_vec point = point_of(job, *vertex);
    bp_box_tree_find(job->pool, job->tree, bp_box_grow(bp_box_at(point), job->reaches[*vertex]), &job->near);
    BP_EACH(index, job->near) ask(job, *vertex, *index, &found);
  }
  if (found.at) qsort(found.at, found.count, sizeof(offer), compare_offers);
  return found;
}

static void offer_ends(const weld *job, int vertex, int index, offers *found) {
  const strand *one = &job->strands.at[index];
  bool border = index >= job->knife_count;
  if (job->kinds[vertex] != ON_KNIFE || !(border || job->request->tangled)) return;
  BP_EACH(end, one->stops) {
    double distance = bp_distance(point_of(job, vertex), point_of(job, end->vertex));
    if (border ? distance <= vertex_reach(job, one, end->vertex)
               : distance <= job->request->tolerance && end->vertex < vertex)
      BP_PUSH(job->pool, *found, (offer){distance, vertex, index, *end});
  }
}

/* SAME leads from each vertex to the one that it was moved to, if any. */
static int moved_to(const int *same, int vertex) {
  while (same[vertex] != vertex) vertex = same[vertex];
  return vertex;
}

/* Whether moving VERTEX to TARGET would shrink a short knife to a point. */
static bool would_collapse(weld *job, const int *same, int vertex, int target) {
  bp_vec point = point_of(job, vertex);
  bp_box_tree_find(job->pool, job->tree, bp_box_at(point), &job->near);
  BP_EACH(index, job->near) {
    const bp_edge *edge = edge_of(job, &job->strands.at[*index]);
    int start = moved_to(same, edge->start), end = moved_to(same, edge->end);
    if (!(start == vertex && end == target) && !(start == target && end == vertex)) continue;
    bp_vec middle = bp_curve_point_at(edge->curve, 0.5);
    if (bp_distance(middle, point) <= bp_distance(point_of(job, edge->start), point_of(job, edge->end))) return true;
  }
  return false;
}

static void merge_vertices(weld *job) {
  bp_brep *brep = job->brep;
  offers found = gather_offers(job, offer_ends);
  if (!found.count) return;
  int *same = BP_NEW(job->pool, int, brep->vertices.count);
  for (int i = 0; i < brep->vertices.count; i++) same[i] = i;
  BP_EACH(one, found) {
    int target = moved_to(same, one->place.vertex);
    if (job->kinds[one->vertex] != ON_KNIFE || target == one->vertex) continue;
    bool taken = job->kinds[target] == ON_BOTH && one->distance > job->request->tolerance;
    if (taken || would_collapse(job, same, one->vertex, target)) continue;
    same[one->vertex] = target;
    job->kinds[target] |= ON_KNIFE;
    job->kinds[one->vertex] = UNUSED;
  }
  BP_EACH(vertex, job->vertices) same[*vertex] = moved_to(same, *vertex);
  BP_EACH(one, job->strands)
    BP_EACH(end, one->stops) end->vertex = same[end->vertex];
  for (int i = 0; i < brep->edges.count; i++) {
    bp_edge *edge = &brep->edges.at[i];
    if (same[edge->start] != edge->start || same[edge->end] != edge->end) BP_PUSH(job->pool, job->result.changed, i);
    edge->start = same[edge->start];
    edge->end = same[edge->end];
  }
  BP_EACH(face, brep->faces)
    BP_EACH(loop, face->loops)
      BP_EACH(trim, *loop)
        if (trim->kind == BP_TRIM_POLE) trim->vertex = same[trim->vertex];
}

/* A knife's vertex may go on a border, and any vertex on a knife. */
static void offer_inside(const weld *job, int vertex, int index, offers *found) {
  const strand *one = &job->strands.at[index];
  const bp_edge *edge = edge_of(job, one);
  bool border = index >= job->knife_count;
  vertex_kind kind = job->kinds[vertex];
  if (kind == UNUSED || vertex == edge->start || vertex == edge->end) return;
  if (border ? kind != ON_KNIFE : kind != ON_BORDER && !job->request->tangled) return;
  double reach = border ? one->rule.part : one->rule.touch;
  if (kind == ON_BORDER) reach = job->reaches[vertex];
  double t = bp_curve_project(edge->curve, point_of(job, vertex));
  double distance = bp_distance(bp_curve_point(edge->curve, t), point_of(job, vertex));
  if (distance <= reach && t > bp_curve_start(edge->curve) && t < bp_curve_end(edge->curve))
    BP_PUSH(job->pool, *found, (offer){distance, vertex, index, {t, vertex}});
}

/* Whether a stop of the strand is beside the new one rather than before or after it. */
static bool is_crowded(const weld *job, const strand *one, stop place) {
  const bp_curve *curve = edge_of(job, one)->curve;
  bp_vec foot = bp_curve_point(curve, place.t);
  BP_EACH(other, one->stops) {
    double apart = bp_distance(point_of(job, other->vertex), point_of(job, place.vertex));
    if (bp_distance(bp_curve_point(curve, other->t), foot) <= apart / 2) return true;
  }
  return false;
}

static void place_vertices(weld *job) {
  offers found = gather_offers(job, offer_inside);
  BP_EACH(one, found) {
    strand *target = &job->strands.at[one->strand];
    bool border = one->strand >= job->knife_count;
    bool placed = job->kinds[one->vertex] == ON_BOTH;
    if ((placed && (border || one->distance > job->request->tolerance)) || is_crowded(job, target, one->place))
      continue;
    BP_PUSH(job->pool, target->stops, one->place);
    if (border || job->kinds[one->vertex] == ON_BORDER) job->kinds[one->vertex] = ON_BOTH;
  }
}

static int stop_near(const weld *job, const strand *one, double t) {
  const bp_curve *curve = edge_of(job, one)->curve;
  bp_vec point = bp_curve_point(curve, t);
  BP_EACH(other, one->stops)
    if (bp_distance(bp_curve_point(curve, other->t), point) <= job->request->tolerance) return other->vertex;
  return BP_NONE;
}

static void add_contact(weld *job, strand *a, strand *b, bp_contact place) {
  int on_a = stop_near(job, a, place.a), on_b = stop_near(job, b, place.b);
  int vertex = on_a != BP_NONE ? on_a : on_b;
  if (vertex == BP_NONE) vertex = bp_add_vertex(job->brep, bp_curve_point(edge_of(job, a)->curve, place.a));
  if (on_a == BP_NONE) BP_PUSH(job->pool, a->stops, (stop){place.a, vertex});
  if (on_b == BP_NONE) BP_PUSH(job->pool, b->stops, (stop){place.b, vertex});
}

static void meet(weld *job, strand *a, strand *b) {
  bp_contacts known = {0}, found;
  if (a == b) {
    found = bp_find_self_contacts(job->pool, a->line, job->request->tolerance);
  } else {
    BP_EACH(mine, a->stops)
      BP_EACH(theirs, b->stops)
        if (mine->vertex == theirs->vertex) BP_PUSH(job->pool, known, (bp_contact){mine->t, theirs->t});
    found = bp_find_contacts(job->pool, a->line, b->line, &known, b->rule);
  }
  BP_EACH(place, found) add_contact(job, a, b, *place);
}

typedef struct {
  strand *knife, *other;
} strand_pair;

static void draw_line(void *data, int index) {
  const weld *job = data;
  strand *one = &job->strands.at[index];
  if (one->has_company) one->line = bp_polyline_new(job->pool, edge_of(job, one)->curve);
}

static void find_crossings(bp_context *context, weld *job) {
  BP_LIST(strand_pair) pairs = {0};
  for (int knife = 0; knife < job->knife_count; knife++) {
    bp_box_tree_find(job->pool, job->tree, job->boxes.at[knife], &job->near);
    BP_EACH(other, job->near)
      if (*other >= (job->request->tangled ? knife : job->knife_count))
        BP_PUSH(job->pool, pairs, {&job->strands.at[knife], &job->strands.at[*other]});
  }
  BP_EACH(pair, pairs) pair->knife->has_company = pair->other->has_company = true;
  bp_parallel(context, job->strands.count, draw_line, job);
  BP_EACH(pair, pairs) meet(job, pair->knife, pair->other);
}

static void split_strands(weld *job) {
  bp_edge_cuts cuts = {0};
  BP_EACH(one, job->strands)
    for (int i = 2; i < one->stops.count; i++)
      BP_PUSH(job->pool, cuts, (bp_edge_cut){one->edge, one->stops.at[i].t, one->stops.at[i].vertex});
  const bp_ints *parts = bp_split_edges(job->pool, job->brep, &cuts);
  BP_EACH(one, job->strands) {
    one->parts = parts[one->edge];
    if (!one->parts.count) BP_PUSH(job->pool, one->parts, one->edge);
  }
}

static bp_vec edge_at(const bp_edge *edge, double fraction) { return bp_curve_point_at(edge->curve, fraction); }

/* How far KNIFE strays from OTHER, which has the same ends; it gives up beyond REACH. */
static double departure(bp_pool *pool, const bp_edge *knife, const bp_edge *other, double reach) {
  const bp_curve *curve = knife->curve;
  int parts = 1 + (OVERLAP_SAMPLES + other->curve->basis.count) / (curve->basis.count - curve->basis.degree);
  bp_doubles ts = bp_basis_breaks(pool, &curve->basis, bp_curve_start(curve), bp_curve_end(curve), parts);
  double worst = 0;
  for (int i = 1; i < ts.count && worst <= reach; i++) {
    bp_vec point = bp_curve_point(curve, (ts.at[i - 1] + ts.at[i]) / 2);
    worst = bp_max(worst, bp_distance(point, bp_curve_point(other->curve, bp_curve_project(other->curve, point))));
  }
  return worst;
}

static bool runs_against(const bp_edge *knife, const bp_edge *other) {
  if (knife->start != knife->end) return knife->start != other->start;
  return bp_curve_project(other->curve, edge_at(knife, 0.25)) > bp_curve_project(other->curve, edge_at(knife, 0.75));
}

/* The nearest part of a later strand that coincides with PART of strand INDEX, or null. */
static int *find_double(weld *job, int index, int part, bool *border) {
  const bp_edge *knife = &job->brep->edges.at[part];
  int *best = NULL;
  double least = INFINITY;
  BP_EACH(near, job->near) {
    const strand *one = &job->strands.at[*near];
    if (*near <= index || (*near < job->knife_count && !job->request->tangled)) continue;
    BP_EACH(candidate, one->parts) {
      if (*candidate == BP_NONE) continue;
      const bp_edge *other = &job->brep->edges.at[*candidate];
      if (!(knife->start == other->start && knife->end == other->end) &&
          !(knife->start == other->end && knife->end == other->start))
        continue;
      double reach = one->rule.touch + bp_max(vertex_reach(job, one, knife->start), vertex_reach(job, one, knife->end));
      double distance = departure(job->pool, knife, other, reach);
      if (distance <= reach && distance < least)
        best = candidate, least = distance, *border = *near >= job->knife_count;
    }
  }
  return best;
}

static void merge_edges(weld *job) {
  bp_brep *brep = job->brep;
  bp_trim_refs *users = NULL;
  for (int index = 0; index < job->knife_count; index++) {
    bp_box_tree_find(job->pool, job->tree, job->boxes.at[index], &job->near);
    BP_EACH(part, job->strands.at[index].parts) {
      bool border = false;
      for (int *twin; *part != BP_NONE && !border && (twin = find_double(job, index, *part, &border));) {
        if (!users) users = bp_edge_users(job->pool, brep, NULL);
        bool against = runs_against(&brep->edges.at[*part], &brep->edges.at[*twin]);
        BP_EACH(ref, users[*twin]) {
          bp_trim_at(brep, *ref)->edge = *part;
          bp_trim_at(brep, *ref)->reversed ^= against;
        }
        *twin = BP_NONE;
      }
      if (border)
        BP_PUSH(job->pool, job->result.joined, *part);
      else if (*part != BP_NONE)
        BP_PUSH(job->pool, job->result.loose, *part);
    }
  }
}

bp_weld_result bp_weld(bp_context *context, bp_pool *scratch, bp_brep *brep, const bp_weld_request *request) {
  weld job = {.pool = scratch, .brep = brep, .request = request};
  job.kinds = BP_NEW(scratch, unsigned char, brep->vertices.count);
  job.reaches = BP_NEW(scratch, double, brep->vertices.count);
  gather_strands(&job);
  merge_vertices(&job);
  place_vertices(&job);
  find_crossings(context, &job);
  split_strands(&job);
  merge_edges(&job);
  for (int i = 0; i < job.strands.count; i++) {
    const strand *one = &job.strands.at[i];
    bool was_border = i >= job.knife_count && job.is_knife[one->edge];
    BP_EACH(part, one->parts) {
      if (*part == BP_NONE) continue;
      if (was_border) BP_PUSH(scratch, job.result.joined, *part);
      if (i < job.knife_count || one->parts.count > 1) BP_PUSH(scratch, job.result.changed, *part);
    }
  }
  return job.result;
}
