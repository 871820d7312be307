/* Making, evaluating and measuring curves. */
#include "spline/curve.h"

#include "spline/kernel.h"

enum { FLATTEN_DEPTH = 16, LENGTH_DEPTH = 12 };

bp_curve *bp_curve_new(bp_pool *pool, int degree, int count) {
  bp_curve *curve = BP_NEW(pool, bp_curve, 1);
  *curve = (bp_curve){bp_basis_new(pool, degree, count), BP_NEW(pool, bp_control, count)};
  return curve;
}

bp_curve *bp_curve_copy(bp_pool *pool, const bp_curve *curve) {
  bp_curve copy = {bp_basis_copy(pool, &curve->basis), BP_CLONE(pool, curve->points, curve->basis.count)};
  return BP_CLONE(pool, &copy, 1);
}

const bp_curve *bp_curve_line(bp_pool *pool, bp_vec from, bp_vec to) {
  bp_curve *line = bp_curve_new(pool, 1, 2);
  line->points[0] = bp_weighted(from, 1);
  line->points[1] = bp_weighted(to, 1);
  return line;
}

/* The slack keeps a quarter turn that was written with few digits in one piece. */
static int arc_pieces(double start, double end) { return (int)bp_max(1, ceil((end - start) / (BP_PI / 2) - 1e-4)); }

const bp_curve *bp_curve_arc(bp_pool *pool, bp_vec centre, bp_vec x, bp_vec y, double start, double end) {
  int pieces = arc_pieces(start, end);
  bp_curve *arc = bp_curve_new(pool, 2, 2 * pieces + 1);
  double half = (end - start) / (2 * pieces);
  for (int i = 0; i <= 2 * pieces; i++) {
    double angle = start + half * i, weight = i % 2 ? cos(half) : 1;
    arc->points[i] = bp_weighted(bp_along(bp_along(centre, cos(angle) / weight, x), sin(angle) / weight, y), weight);
  }
  for (int i = 0; i < bp_knot_count(&arc->basis); i++) {
    int piece = (i - 1) / 2;
    arc->basis.knots[i] = piece >= pieces ? end : start + 2 * half * piece;
  }
  return arc;
}

/* Within a piece, the tangent of half the angle from its middle is linear in the parameter. */
static double piece_middle(double start, double end, double at, double *half) {
  int pieces = arc_pieces(start, end);
  *half = (end - start) / (2 * pieces);
  return start + *half * (2 * bp_clamp(floor((at - start) / (2 * *half)), 0, pieces - 1) + 1);
}

double bp_arc_parameter(double start, double end, double angle) {
  double half, middle = piece_middle(start, end, angle, &half);
  return middle + half * tan((angle - middle) / 2) / tan(half / 2);
}

double bp_arc_angle(double start, double end, double parameter) {
  double half, middle = piece_middle(start, end, parameter, &half);
  return middle + 2 * atan((parameter - middle) / half * tan(half / 2));
}

void bp_curve_derive(const bp_curve *curve, double t, int order, bp_vec *out) {
  bp_control sums[3];
  bp_best_kernel->curve(curve, t, order, sums);
  double inverse = 1 / sums[0].w;
  out[0] = bp_scale(bp_control_part(sums[0]), inverse);
  if (order < 1) return;
  out[1] = bp_scale(bp_along(bp_control_part(sums[1]), -sums[1].w, out[0]), inverse);
  if (order < 2) return;
  out[2] = bp_scale(bp_along(bp_along(bp_control_part(sums[2]), -2 * sums[1].w, out[1]), -sums[2].w, out[0]), inverse);
}

bp_vec bp_curve_point(const bp_curve *curve, double t) {
  bp_control sums[3];
  bp_best_kernel->curve(curve, t, 0, sums);
  return bp_scale(bp_control_part(sums[0]), 1 / sums[0].w);
}

bp_vec bp_curve_tangent(const bp_curve *curve, double t) {
  bp_vec jet[2];
  bp_curve_derive(curve, t, 1, jet);
  int span = bp_basis_span(&curve->basis, t), degree = curve->basis.degree;
  double from = curve->basis.knots[span], to = curve->basis.knots[span + 1];
  double reach = bp_distance(bp_control_point(curve->points[span - degree]), bp_control_point(curve->points[span]));
  if (bp_norm(jet[1]) * (to - from) > 1e-6 * reach) return bp_unit(jet[1]);
  bp_curve_derive(curve, bp_mix(t, t - from < to - t ? to : from, 1e-4), 1, jet);
  return bp_unit(jet[1]);
}

bp_box bp_curve_box(const bp_curve *curve) { return bp_controls_box(curve->points, curve->basis.count); }

bool bp_curve_is_rational(const bp_curve *curve) { return bp_controls_are_rational(curve->points, curve->basis.count); }

static double gauss_length(const bp_curve *curve, double from, double to) {
  static const double nodes[] = {-0.9061798459386640, -0.5384693101056831, 0, 0.5384693101056831, 0.9061798459386640};
  static const double weights[] = {0.2369268850561891, 0.4786286704993665, 0.5688888888888889, 0.4786286704993665,
                                   0.2369268850561891};
  double sum = 0;
  for (int i = 0; i < BP_LENGTH(nodes); i++) {
    bp_vec jet[2];
    bp_curve_derive(curve, bp_mix(from, to, (1 + nodes[i]) / 2), 1, jet);
    sum += weights[i] * bp_norm(jet[1]);
  }
  return sum * (to - from) / 2;
}

static double refined_length(const bp_curve *curve, double from, double to, double estimate, double slack, int depth) {
  double middle = (from + to) / 2, left = gauss_length(curve, from, middle), right = gauss_length(curve, middle, to);
  if (depth == 0 || !(fabs(left + right - estimate) > slack)) return left + right;
  return refined_length(curve, from, middle, left, slack, depth - 1) +
         refined_length(curve, middle, to, right, slack, depth - 1);
}

double bp_curve_length(const bp_curve *curve) {
  const double *knots = curve->basis.knots;
  double length = 0, slack = 1e-10 * bp_box_size(bp_curve_box(curve)) + 1e-14 * bp_norm(bp_curve_first(curve));
  for (int i = curve->basis.degree; i < curve->basis.count; i++)
    if (knots[i] < knots[i + 1])
      length += refined_length(curve, knots[i], knots[i + 1], gauss_length(curve, knots[i], knots[i + 1]), slack,
                               LENGTH_DEPTH);
  return length;
}

typedef struct {
  bp_pool *pool;
  const bp_curve *curve;
  double chord, turn, noise;
  double slope; /* the tangent of half the turn, where that is acute */
  bp_doubles parameters;
} flattening;

typedef struct {
  double t;
  bp_vec point;
} curve_sample;

static curve_sample sample_between(const bp_curve *curve, curve_sample a, curve_sample b) {
  double t = (a.t + b.t) / 2;
  return (curve_sample){t, bp_curve_point(curve, t)};
}

/* An arc that turns by some angle bends by half of it at any inner point. */
static bool bends_little(const flattening *job, bp_vec in, bp_vec out) {
  if (job->turn < BP_PI) return bp_norm(bp_cross(in, out)) <= job->slope * bp_dot(in, out);
  return 2 * bp_angle(in, out) <= job->turn;
}

static bool is_flat(const flattening *job, bp_vec a, bp_vec inner, bp_vec b) {
  double sag = bp_segment_distance(a, b, inner);
  return !(sag > job->noise) || (sag <= job->chord && bends_little(job, bp_sub(inner, a), bp_sub(b, inner)));
}

/* The quarter points catch an S, whose middle lies on its chord. */
static void flatten_between(flattening *job, curve_sample a, curve_sample middle, curve_sample b, int depth) {
  curve_sample left = sample_between(job->curve, a, middle), right = sample_between(job->curve, middle, b);
  if (depth == 0 || (is_flat(job, a.point, middle.point, b.point) && is_flat(job, a.point, left.point, b.point) &&
                     is_flat(job, a.point, right.point, b.point))) {
    BP_PUSH(job->pool, job->parameters, b.t);
    return;
  }
  flatten_between(job, a, left, middle, depth - 1);
  flatten_between(job, middle, right, b, depth - 1);
}

bp_doubles bp_curve_flatten(bp_pool *pool, const bp_curve *curve, double chord, double turn) {
  const bp_basis *basis = &curve->basis;
  bp_doubles breaks = bp_basis_breaks(pool, basis, bp_curve_start(curve), bp_curve_end(curve), 1 + basis->degree / 5);
  if (basis->degree == 1) return breaks;
  double noise = 1e-12 * bp_box_size(bp_curve_box(curve)) + 1e-14 * bp_norm(bp_curve_first(curve));
  flattening job = {pool, curve, chord, turn, noise, tan(bp_min(turn, BP_PI) / 2), {0}};
  curve_sample a = {breaks.at[0], bp_curve_first(curve)};
  BP_PUSH(pool, job.parameters, a.t);
  for (int i = 1; i < breaks.count; i++) {
    curve_sample b = {breaks.at[i], bp_curve_point(curve, breaks.at[i])};
    flatten_between(&job, a, sample_between(curve, a, b), b, FLATTEN_DEPTH);
    a = b;
  }
  return job.parameters;
}
