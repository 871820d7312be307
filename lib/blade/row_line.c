#include "blade/row_line.h"

#include "blade/row_frame.h"
#include "spline/band.h"
#include "spline/interpolate.h"

#include <assert.h>

/* Parts of the blade's size. */
#define SAME_POINT 1e-6
#define ON_AXIS 1e-5
#define CORNER_ARM 0.02 /* a turn is measured over at least this, so that noise makes no corners */
#define CLEAR 0.25      /* a corner nearer to the blade is rounded, for a fillet's sake */
#define FINEST_SPAN 0.025
#define TOLERANCE 2e-5

#define GENTLEST_CORNER (10 * BP_DEGREE)
#define GENTLEST_STRAIGHT_CORNER (2 * BP_DEGREE)
#define CERTAIN_CORNER (60 * BP_DEGREE)
#define CORNER_CONTRAST 4 /* times the turn at its neighbours */
#define NOISE_MARGIN 4.5  /* standard deviations */
#define END_WEIGHT 1e4
enum { DEGREE = 3, SAMPLES_A_SPAN = 4, MOST_SAMPLES_A_STEP = 4096 };

typedef struct {
  bp_pool *pool;
  bp_line_request *request;
  bp_flat_points points;
  double *along; /* the length of the polygon up to each */
  bool *corner;
} tracing;

static void keep_distinct(tracing *job) {
  double scale = job->request->scale;
  BP_EACH(given, job->request->points) {
    bp_vec point = bp_uv(given->x, given->y < ON_AXIS * scale ? 0 : given->y);
    if (job->points.count == 0 || bp_distance(point, BP_LAST(job->points)) > SAME_POINT * scale)
      BP_PUSH(job->pool, job->points, point);
  }
  job->along = BP_NEW(job->pool, double, job->points.count);
  for (int i = 1; i < job->points.count; i++)
    job->along[i] = job->along[i - 1] + bp_distance(job->points.at[i - 1], job->points.at[i]);
}

/* The first point that is an arm's length from I, going by STEP, or the last that there is. */
static int arm_end(const tracing *job, int i, int step) {
  int end = i;
  while (end + step >= 0 && end + step < job->points.count &&
         bp_distance(job->points.at[end], job->points.at[i]) < CORNER_ARM * job->request->scale)
    end += step;
  return end;
}

static double turn_at(const tracing *job, int i) {
  const bp_vec *p = job->points.at;
  bp_vec before = bp_sub(p[i], p[arm_end(job, i, -1)]), after = bp_sub(p[arm_end(job, i, 1)], p[i]);
  return bp_min(bp_norm(before), bp_norm(after)) < CORNER_ARM * job->request->scale ? 0 : bp_angle(before, after);
}

static bool is_corner(const tracing *job, const double *turns, int i) {
  const bp_vec *p = job->points.at;
  if (p[i].y == 0) return p[i - 1].y > 0 || p[i + 1].y > 0;
  if (turns[i] < (job->request->straight ? GENTLEST_STRAIGHT_CORNER : GENTLEST_CORNER)) return false;
  int before = arm_end(job, i, -1), after = arm_end(job, i, 1);
  for (int k = before + 1; k < after; k++)
    if (turns[k] > turns[i] || (turns[k] == turns[i] && k < i)) return false;
  return job->request->straight || turns[i] > CERTAIN_CORNER ||
         turns[i] > CORNER_CONTRAST * bp_max(turns[before], turns[after]);
}

static void find_corners(tracing *job) {
  int count = job->points.count;
  double *turns = BP_NEW(job->pool, double, count);
  for (int i = 0; i < count; i++) turns[i] = turn_at(job, i);
  job->corner = BP_NEW(job->pool, bool, count);
  for (int i = 0; i < count; i++) job->corner[i] = i == 0 || i == count - 1 || is_corner(job, turns, i);
}

static bool stays_sharp(const tracing *job, int i) {
  if (i == job->points.count - 1 || job->points.at[i].y == 0) return true;
  BP_EACH(near, job->request->blade)
    if (bp_distance(*near, job->points.at[i]) < CLEAR * job->request->scale) return false;
  return true;
}

/* The standard deviation of the closely spaced points, from how far each is off the cubic through its neighbours. */
static double noise_of(const tracing *job, int first, int last) {
  const bp_vec *p = job->points.at;
  const double *t = job->along;
  bp_doubles misses = {0};
  for (int i = first + 2; i + 2 <= last; i++) {
    if (t[i + 2] - t[i - 2] > 4 * FINEST_SPAN * job->request->scale) continue;
    bp_vec miss = {0};
    for (int j = i - 2; j <= i + 2; j++) {
      double factor = 1;
      for (int k = i - 2; k <= i + 2; k++) factor *= k == i || k == j ? 1 : (t[i] - t[k]) / (t[j] - t[k]);
      miss = bp_along(miss, factor, bp_sub(p[j], p[i]));
    }
    BP_PUSH(job->pool, misses, bp_norm(bp_across(miss, bp_unit(bp_sub(p[i + 2], p[i - 2])))));
  }
  if (misses.count == 0) return 0;
  bp_sort_doubles(misses.at, misses.count);
  return misses.at[misses.count / 2];
}

typedef struct {
  double t, weight;
  bp_vec point;
} sample;
typedef BP_LIST(sample) samples;

static const bp_curve *through(const tracing *job, int first, int last) {
  const bp_vec *p = job->points.at;
  const bp_curve *curve = bp_curve_through(job->pool, p + first, last - first + 1, false);
  return bp_curve_with_domain(job->pool, curve ? curve : bp_curve_line(job->pool, p[first], p[last]), job->along[first],
                              job->along[last]);
}

/* The points, and more between those that are far apart. */
static samples sample_stretch(const tracing *job, int first, int last) {
  const bp_vec *p = job->points.at;
  samples all = {0};
  const bp_curve *guide = NULL;
  for (int i = first; i < last; i++) {
    if (job->corner[i] && !job->request->straight) {
      int next = i + 1;
      while (!job->corner[next]) next++;
      guide = through(job, i, next);
    }
    double step = job->along[i + 1] - job->along[i];
    int parts = (int)bp_min(ceil(SAMPLES_A_SPAN * step / (FINEST_SPAN * job->request->scale)), MOST_SAMPLES_A_STEP);
    for (int k = 0; k < parts; k++) {
      double t = job->along[i] + step * k / parts;
      BP_PUSH(job->pool, all,
              {t, step / parts, guide ? bp_curve_point(guide, t) : bp_lerp(p[i], p[i + 1], (double)k / parts)});
    }
  }
  assert(all.at);
  BP_PUSH(job->pool, all, {job->along[last], END_WEIGHT * BP_LAST(all).weight, p[last]});
  all.at[0].weight *= END_WEIGHT;
  return all;
}

static const bp_curve *least_squares(bp_pool *pool, const samples *all, const bp_doubles *breaks) {
  bp_curve *curve = bp_curve_new(pool, DEGREE, breaks->count + DEGREE - 1);
  int count = curve->basis.count;
  for (int i = 0; i < bp_knot_count(&curve->basis); i++)
    curve->basis.knots[i] = breaks->at[(int)bp_clamp(i - DEGREE, 0, breaks->count - 1)];
  bp_band band = bp_band_new(pool, count, DEGREE, 1);
  bp_vec origin = all->at[0].point;
  BP_EACH(at, *all) {
    double values[1][BP_MAX_DEGREE + 1];
    int span = bp_basis_span(&curve->basis, at->t);
    bp_basis_evaluate(&curve->basis, span, at->t, 0, values);
    bp_band_observe(&band, DEGREE + 1, (int[]){span - 3, span - 2, span - 1, span}, values[0],
                    bp_sub(at->point, origin), at->weight);
  }
  if (!bp_band_solve(&band)) return NULL;
  for (int i = 1; i + 1 < count; i++) curve->points[i] = bp_weighted(bp_add(origin, bp_band_value(&band, i, 0)), 1);
  curve->points[0] = bp_weighted(origin, 1);
  curve->points[count - 1] = bp_weighted(BP_LAST(*all).point, 1);
  return curve;
}

static double miss_at(const bp_curve *curve, double t, bp_vec point) {
  bp_vec jet[2];
  bp_curve_derive(curve, t, 1, jet);
  return bp_norm(bp_across(bp_sub(point, jet[0]), bp_unit(jet[1])));
}

/* Halves the spans that miss their samples, as long as they are long and well sampled. */
static bp_doubles refine(const tracing *job, const bp_curve *curve, const samples *all, const bp_doubles *breaks,
                         double tolerance) {
  bp_doubles finer = {0};
  BP_PUSH(job->pool, finer, breaks->at[0]);
  for (int i = 1, next = 0; i < breaks->count; i++) {
    double from = breaks->at[i - 1], to = breaks->at[i], worst = 0;
    int first = next;
    for (; next < all->count && all->at[next].t < to; next++)
      worst = bp_max(worst, miss_at(curve, all->at[next].t, all->at[next].point));
    if (worst > tolerance && to - from > 2 * FINEST_SPAN * job->request->scale && next - first >= 2 * SAMPLES_A_SPAN)
      BP_PUSH(job->pool, finer, (from + to) / 2);
    BP_PUSH(job->pool, finer, to);
  }
  return finer;
}

static const bp_curve *approximate(const tracing *job, int first, int last, double tolerance) {
  samples all = sample_stretch(job, first, last);
  bp_doubles breaks = {0};
  BP_PUSH(job->pool, breaks, job->along[first]);
  BP_PUSH(job->pool, breaks, job->along[last]);
  for (;;) {
    const bp_curve *curve = all.count > DEGREE ? least_squares(job->pool, &all, &breaks) : NULL;
    if (!curve) return through(job, first, last);
    bp_doubles finer = refine(job, curve, &all, &breaks, tolerance);
    if (finer.count == breaks.count) return curve;
    breaks = finer;
  }
}

static const bp_curve *fit_stretch(const tracing *job, int first, int last) {
  const bp_vec *p = job->points.at;
  double scale = job->request->scale, bow = 0;
  bool sparse = !job->request->straight;
  for (int i = first + 1; i <= last; i++) {
    bow = bp_max(bow, bp_segment_distance(p[first], p[last], p[i]));
    sparse &= job->along[i] - job->along[i - 1] > 2 * FINEST_SPAN * scale && (i == last || !job->corner[i]);
  }
  if (bow <= SAME_POINT * scale)
    return bp_curve_with_domain(job->pool, bp_curve_line(job->pool, p[first], p[last]), job->along[first],
                                job->along[last]);
  if (sparse) return through(job, first, last);
  return approximate(job, first, last, bp_max(TOLERANCE * scale, NOISE_MARGIN * noise_of(job, first, last)));
}

bp_curve_list bp_fit_wall_line(bp_pool *pool, bp_line_request *request) {
  tracing job = {.pool = pool, .request = request};
  keep_distinct(&job);
  find_corners(&job);
  bp_curve_list pieces = {0};
  for (int first = 0, last = 1; last < job.points.count; last++) {
    if (!job.corner[last] || !stays_sharp(&job, last)) continue;
    BP_PUSH(pool, pieces, fit_stretch(&job, first, last));
    for (; first < last; first++) {
      double miss = miss_at(BP_LAST(pieces), job.along[first], job.points.at[first]);
      if (miss > request->deviation) request->deviation = miss, request->worst = job.points.at[first];
    }
  }
  return pieces;
}
