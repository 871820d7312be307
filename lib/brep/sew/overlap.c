#include "brep/sew/overlap.h"

#include "spline/project.h"

enum { LEAST_STEPS = 3, MOST_STEPS = 48, BACK_CHECKS = 3 };
/* In gaps: the shortest stretch whose direction means something, and the longest overhang that is not cut off. */
static const double LEAST_LENGTH = 2, SNAP = 3;

typedef struct {
  const bp_curve *curves[2];
  double reach, exact, fine, limit;
} pairing;

double bp_curve_stray(const bp_curve *curve, double from, double to) {
  bp_vec start = bp_curve_point(curve, from);
  return bp_max(bp_distance(start, bp_curve_point(curve, (from + to) / 2)),
                bp_distance(start, bp_curve_point(curve, to)));
}

static bool is_near(const pairing *pair, const bp_curve *curve, bp_box box, bp_vec point, double *t) {
  if (bp_box_distance(box, point) > pair->reach) return false;
  for (int last = 0; last < 2; last++) {
    *t = bp_curve_at(curve, last);
    if (bp_distance(last ? bp_curve_last(curve) : bp_curve_first(curve), point) <= pair->exact) return true;
  }
  *t = bp_curve_project(curve, point);
  return bp_distance(bp_curve_point(curve, *t), point) <= pair->reach;
}

/* The parameters of the first curve at which either curve ends near the other, ascending. */
static int find_stops(const pairing *pair, double stops[4]) {
  const bp_curve *a = pair->curves[0], *b = pair->curves[1];
  bp_box boxes[2] = {bp_curve_box(a), bp_curve_box(b)};
  int count = 0;
  for (int last = 0; last < 2; last++) {
    double t;
    if (is_near(pair, b, boxes[1], last ? bp_curve_last(a) : bp_curve_first(a), &t))
      stops[count++] = bp_curve_at(a, last);
    if (is_near(pair, a, boxes[0], last ? bp_curve_last(b) : bp_curve_first(b), &t)) stops[count++] = t;
  }
  bp_sort_doubles(stops, count);
  return count;
}

/* Walks from the middle to one end of the first curve's stretch, widening the gap. Returns the last foot. */
static double follow(const pairing *pair, bp_overlap *run, int end, int steps) {
  const bp_curve *a = pair->curves[0], *b = pair->curves[1];
  double foot = run->middle[1], stride = 0;
  for (int i = 1; i <= steps && run->gap <= pair->reach; i++) {
    bp_vec point = bp_curve_point(a, bp_mix(run->middle[0], run->ends[0][end], (double)i / steps));
    double next = bp_curve_project_from(b, point, foot + stride),
           distance = bp_distance(bp_curve_point(b, next), point);
    /* A corner may hold the foot back. But the end of a closed curve must not be taken for its start. */
    if (distance > 2 * run->gap + pair->exact) {
      double best = bp_curve_project(b, point), least = bp_distance(bp_curve_point(b, best), point);
      bool onward = i == 1 || (best - foot) * (foot - run->middle[1]) >= 0;
      if (onward && least < distance / 2) next = best, distance = least;
    }
    stride = next - foot;
    foot = next;
    run->gap = bp_max(run->gap, distance);
  }
  return foot;
}

/* The second curve might leave the first between two feet. */
static void look_back(const pairing *pair, bp_overlap *run) {
  const bp_curve *a = pair->curves[0];
  for (int i = 0; i < BACK_CHECKS && run->gap <= pair->reach; i++) {
    double share = (i + 0.6) / BACK_CHECKS,
           guess = bp_mix(run->ends[0][run->opposed], run->ends[0][!run->opposed], share);
    bp_vec point = bp_curve_point(pair->curves[1], bp_mix(run->ends[1][0], run->ends[1][1], share));
    double distance = bp_distance(point, bp_curve_point(a, bp_curve_project_from(a, point, guess)));
    if (distance > run->gap + pair->exact) distance = bp_distance(point, bp_curve_point(a, bp_curve_project(a, point)));
    run->gap = bp_max(run->gap, distance);
  }
}

/* Takes the stretch on to the end of an edge where little is left, which then counts as gap. */
static void settle_ends(const pairing *pair, bp_overlap *run) {
  double most = sqrt(pair->limit * pair->limit - run->gap * run->gap);
  run->snap = bp_max(run->gap, bp_min(SNAP * run->gap + pair->fine, most));
  for (int side = 0; side < 2; side++)
    for (int end = 0; end < 2; end++) {
      double last = bp_curve_at(pair->curves[side], end);
      run->inner[side][end] = bp_curve_stray(pair->curves[side], run->ends[side][end], last) > run->snap;
      if (!run->inner[side][end]) run->ends[side][end] = last;
    }
  for (int end = 0; end < 2; end++)
    run->gap = bp_max(run->gap, bp_distance(bp_curve_point(pair->curves[0], run->ends[0][end]),
                                            bp_curve_point(pair->curves[1], run->ends[1][end != run->opposed])));
}

static int spans_between(const bp_curve *curve, double from, double to) {
  return bp_basis_span(&curve->basis, to) - bp_basis_span(&curve->basis, from) + curve->basis.degree;
}

static bool measure_stretch(const pairing *pair, bp_overlap *run) {
  const bp_curve *a = pair->curves[0], *b = pair->curves[1];
  double from = run->ends[0][0], to = run->ends[0][1];
  /* Off the very middle, where symmetrical curves have their corners. */
  run->middle[0] = bp_mix(from, to, 0.47);
  bp_vec point = bp_curve_point(a, run->middle[0]);
  run->middle[1] = bp_curve_project(b, point);
  run->gap = bp_distance(point, bp_curve_point(b, run->middle[1]));
  if (run->gap > pair->reach) return false;
  double spans =
      bp_max(spans_between(a, from, to), b->basis.count * (to - from) / (bp_curve_end(a) - bp_curve_start(a)));
  int steps = (int)bp_clamp(spans, LEAST_STEPS, MOST_STEPS);
  double first = follow(pair, run, 0, steps), last = follow(pair, run, 1, steps);
  if (run->gap > pair->reach || (first - run->middle[1]) * (last - run->middle[1]) >= 0) return false;
  run->opposed = last < first;
  run->ends[1][0] = bp_min(first, last);
  run->ends[1][1] = bp_max(first, last);
  look_back(pair, run);
  run->length = bp_min(bp_curve_stray(a, from, to), bp_curve_stray(b, first, last));
  if (run->gap > pair->reach || run->length <= LEAST_LENGTH * run->gap + pair->fine) return false;
  settle_ends(pair, run);
  return run->gap <= pair->reach;
}

/* Edges shorter than their gap belong together if their neighbours have already joined their ends. */
static bool pair_short_edges(const pairing *pair, const bp_edge *a, const bp_edge *b, bp_overlap *run) {
  run->opposed = a->start == b->end && a->end == b->start;
  if (a->start == a->end || !(run->opposed || (a->start == b->start && a->end == b->end))) return false;
  for (int side = 0; side < 2; side++) {
    if (bp_box_size(bp_curve_box(pair->curves[side])) > 2 * LEAST_LENGTH * pair->reach + pair->fine) return false;
    for (int end = 0; end < 2; end++) run->ends[side][end] = bp_curve_at(pair->curves[side], end);
    run->middle[side] = bp_curve_at(pair->curves[side], 0.5);
  }
  run->gap = bp_distance(bp_curve_point(a->curve, run->middle[0]), bp_curve_point(b->curve, run->middle[1]));
  return run->gap <= pair->reach;
}

void bp_find_overlaps(const bp_sewing *job, bp_pool *pool, int a, int b, double reach, bp_overlaps *found) {
  const bp_edge *edges = job->brep->edges.at;
  pairing pair = {{edges[a].curve, edges[b].curve}, reach, job->exact, job->fine, job->limit};
  double stops[4];
  int count = find_stops(&pair, stops), before = found->count;
  for (int i = 1; i < count; i++) {
    bp_overlap run = {.edges = {a, b}, .ends = {{stops[i - 1], stops[i]}}};
    if (stops[i - 1] < stops[i] && measure_stretch(&pair, &run)) BP_PUSH(pool, *found, run);
  }
  bp_overlap run = {.edges = {a, b}};
  if (found->count == before && pair_short_edges(&pair, &edges[a], &edges[b], &run)) BP_PUSH(pool, *found, run);
}
