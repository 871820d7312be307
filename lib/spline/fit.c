#include "spline/fit.h"

#include "spline/project.h"

#include <assert.h>

/* A function that is noisier than the tolerance must not be halved for ever. */
enum { FIT_DEPTH = 20, MOST_POINTS = 20000, WALK_DEPTH = 10 };
enum { SPARE_SAMPLES = 4000, SAMPLES_A_SPAN = 100, SAMPLES_A_DOUBLING = 50 };

const bp_curve *bp_curve_hermite(bp_pool *pool, const bp_knot_point *points, int count) {
  bp_doubles knots = {BP_NEW(pool, double, 2 * count + 4), 0, 2 * count + 4};
  BP_LIST(bp_control) controls = {BP_NEW(pool, bp_control, 2 * count), 0, 2 * count};
  BP_PUSH(pool, knots, points[0].t);
  for (int i = 0; i < count; i++) {
    const bp_knot_point *at = &points[i];
    double before = i > 0 ? at->t - at[-1].t : 0, after = i + 1 < count ? at[1].t - at->t : 0;
    if (before > 0) BP_PUSH(pool, controls, bp_weighted(bp_along(at->point, -before / 3, at->slope), 1));
    if (i == 0 || (before > 0 && after <= 0)) {
      BP_PUSH(pool, controls, bp_weighted(at->point, 1));
      BP_PUSH(pool, knots, at->t);
    }
    if (after > 0) BP_PUSH(pool, controls, bp_weighted(bp_along(at->point, after / 3, at->slope), 1));
    for (int k = 0; k < 2 && (i == 0 || before > 0); k++) BP_PUSH(pool, knots, at->t);
  }
  BP_PUSH(pool, knots, BP_LAST(knots));
  bp_curve curve = {{3, controls.count, knots.at}, controls.at};
  return BP_CLONE(pool, &curve, 1);
}

bp_knot_point bp_hermite_at(const bp_knot_point *a, const bp_knot_point *b, double t) {
  double width = b->t - a->t, s = (t - a->t) / width, r = 1 - s;
  bp_vec chord = bp_sub(b->point, a->point);
  bp_vec lean = bp_along(bp_scale(a->slope, r), -s, b->slope);
  bp_vec point = bp_along(bp_along(a->point, s * s * (3 - 2 * s), chord), width * s * r, lean);
  bp_vec slope =
      bp_along(bp_along(bp_scale(chord, 6 * s * r / width), r * (1 - 3 * s), a->slope), s * (3 * s - 2), b->slope);
  return (bp_knot_point){t, point, slope};
}

typedef struct {
  bp_pool *pool;
  const bp_curve_function *function;
  double tolerance;
  BP_LIST(bp_knot_point) points;
} fitting;

static bool is_close(const fitting *job, bp_vec truth, bp_vec fitted) {
  const bp_curve_function *function = job->function;
  return !((function->error ? function->error(function->data, truth, fitted) : bp_distance(truth, fitted)) >
           job->tolerance);
}

/* Whether the slope is wrong by too little to matter over WIDTH. A wrong slope at one end, or in the middle of an error
   that changes sign there, moves the cubic by about a seventh of the width times as much. */
static bool slope_agrees(const fitting *job, const bp_knot_point *truth, bp_vec slope, double width) {
  return is_close(job, truth->point, bp_along(truth->point, width / 7, bp_sub(slope, truth->slope)));
}

static void fit_between(fitting *job, bp_knot_point a, bp_knot_point b, int depth) {
  bp_knot_point fitted = bp_hermite_at(&a, &b, (a.t + b.t) / 2), truth = fitted;
  if (depth > 0 && job->points.count < MOST_POINTS && a.t < fitted.t && fitted.t < b.t) {
    job->function->sample(job->function->data, &truth);
    if (!is_close(job, truth.point, fitted.point) || !slope_agrees(job, &truth, fitted.slope, b.t - a.t)) {
      fit_between(job, a, truth, depth - 1);
      fit_between(job, truth, b, depth - 1);
      return;
    }
  }
  BP_PUSH(job->pool, job->points, b);
}

const bp_curve *bp_curve_fit(bp_pool *pool, const bp_curve_function *function, const bp_doubles *breaks,
                             double tolerance) {
  fitting job = {bp_pool_new(pool), function, tolerance, {0}};
  int last = breaks->count - 1;
  /* Each break as it is approached from before and left towards the next. */
  bp_knot_point *arriving = BP_NEW(job.pool, bp_knot_point, last + 1);
  bp_knot_point *leaving = BP_NEW(job.pool, bp_knot_point, last + 1);
  for (int i = 0; i <= last; i++) {
    double t = breaks->at[i];
    if (i > 0) arriving[i].point = bp_along(leaving[i - 1].point, t - breaks->at[i - 1], leaving[i - 1].slope);
    arriving[i].t = i > 0 && i < last ? nextafter(t, -INFINITY) : t;
    function->sample(function->data, &arriving[i]);
    arriving[i].t = t;
    leaving[i] = arriving[i];
    if (i == 0 || i == last) continue;
    function->sample(function->data, &leaving[i]);
    if (slope_agrees(&job, &leaving[i], arriving[i].slope, 10 * (breaks->at[i + 1] - breaks->at[i - 1])))
      arriving[i] = leaving[i];
  }
  for (int i = 0; i < last; i++) {
    if (i == 0 || bp_distance2(arriving[i].slope, leaving[i].slope) > 0) BP_PUSH(job.pool, job.points, leaving[i]);
    fit_between(&job, leaving[i], arriving[i + 1], FIT_DEPTH);
  }
  assert(job.points.at);
  const bp_curve *curve = bp_curve_hermite(pool, job.points.at, job.points.count);
  bp_pool_free(&job.pool);
  return curve;
}

typedef struct {
  const bp_surface *surface;
  const bp_curve *curve;
  double tolerance;
  bp_knot_point reached; /* pulling: the farthest sample so far */
  bp_vec foot;           /* and the last, with the surface there */
  bp_surface_jet jet;
  int patience; /* samples that are left before the tolerance gives way */
} on_surface;

static void sample_lifted(void *data, bp_knot_point *at) {
  const on_surface *job = data;
  bp_vec uv[2];
  bp_surface_jet jet;
  bp_curve_derive(job->curve, at->t, 1, uv);
  bp_surface_derive(job->surface, uv[0], 1, &jet);
  at->point = jet.point;
  at->slope = bp_along(bp_scale(jet.du, uv[1].x), uv[1].y, jet.dv);
}

/* Null unless UV is a line of constant u or v, run at constant speed. */
static const bp_curve *lift_straight(bp_pool *pool, const bp_surface *surface, const bp_curve *uv) {
  if (uv->basis.count != 2 || bp_curve_is_rational(uv)) return NULL;
  bp_box domain = bp_surface_domain(surface);
  bp_vec a = bp_curve_first(uv), b = bp_curve_last(uv), extent = bp_sub(domain.high, domain.low);
  double u_change = fabs(b.x - a.x) / extent.x, v_change = fabs(b.y - a.y) / extent.y;
  if (bp_min(u_change, v_change) > 1e-13 || bp_max(u_change, v_change) <= 1e-13) return NULL;
  bool along_u = u_change > v_change;
  double from = along_u ? a.x : a.y, to = along_u ? b.x : b.y;
  const bp_curve *line = bp_surface_iso(pool, surface, along_u ? BP_ALONG_U : BP_ALONG_V, along_u ? a.y : a.x);
  line = bp_curve_part(pool, line, bp_min(from, to), bp_max(from, to));
  return bp_curve_with_domain(pool, from < to ? line : bp_curve_reverse(pool, line), bp_curve_start(uv),
                              bp_curve_end(uv));
}

static int spans_crossed(const bp_basis *basis, double a, double b) {
  return bp_basis_span(basis, bp_max(a, b)) - bp_basis_span(basis, bp_min(a, b));
}

const bp_curve *bp_curve_lift(bp_pool *pool, const bp_surface *surface, const bp_curve *uv, double tolerance) {
  const bp_curve *exact = lift_straight(pool, surface, uv);
  if (exact) return exact;
  bp_doubles own = bp_basis_breaks(pool, &uv->basis, bp_curve_start(uv), bp_curve_end(uv), 1), breaks = {0};
  BP_PUSH(pool, breaks, own.at[0]);
  /* A sample for every few spans of the surface, so that none of its features is stepped over. */
  for (int i = 1; i < own.count; i++) {
    bp_vec a = bp_curve_point(uv, own.at[i - 1]), b = bp_curve_point(uv, own.at[i]);
    int parts = 1 + (spans_crossed(&surface->u, a.x, b.x) + spans_crossed(&surface->v, a.y, b.y)) / 3;
    for (int k = 1; k <= parts; k++) BP_PUSH(pool, breaks, bp_mix(own.at[i - 1], own.at[i], (double)k / parts));
  }
  on_surface job = {.surface = surface, .curve = uv};
  return bp_curve_fit(pool, &(bp_curve_function){sample_lifted, NULL, &job}, &breaks, tolerance);
}

/* Whether a parameter hardly moves the point here, though it does elsewhere: a narrow strip has no pole. */
static bool is_pinched(const bp_surface *surface, const bp_surface_jet *jet, double noise) {
  bp_box domain = bp_surface_domain(surface);
  bool u_short = bp_norm(jet->du) * (domain.high.x - domain.low.x) < noise;
  bool v_short = bp_norm(jet->dv) * (domain.high.y - domain.low.y) < noise;
  if (!u_short && !v_short) return false;
  bp_surface_jet centre;
  bp_surface_derive(surface, bp_box_centre(domain), 1, &centre);
  return (u_short && bp_norm(jet->du) < bp_norm(centre.du) / 4) ||
         (v_short && bp_norm(jet->dv) < bp_norm(centre.dv) / 4);
}

/* False at a pole, where the foot does not tell both parameters. */
static bool find_foot(on_surface *job, bp_knot_point *at) {
  bp_vec target[2];
  bp_surface_jet jet;
  bp_curve_derive(job->curve, at->t, 1, target);
  at->point = bp_surface_project_from(job->surface, target[0], at->point);
  bp_surface_derive(job->surface, at->point, 2, &jet);
  job->foot = at->point;
  job->jet = jet;
  bp_vec offset = bp_sub(target[0], jet.point);
  bp_box domain = bp_surface_domain(job->surface);
  double noise = job->tolerance + 4 * bp_norm(offset);
  if (is_pinched(job->surface, &jet, noise) || bp_jet_is_singular(job->surface, &jet)) {
    at->slope = bp_norm(jet.du) * (domain.high.x - domain.low.x) > bp_norm(jet.dv) * (domain.high.y - domain.low.y)
                    ? bp_jet_pull(&(bp_surface_jet){.du = jet.du}, target[1])
                    : bp_jet_pull(&(bp_surface_jet){.dv = jet.dv}, target[1]);
    return false;
  }
  at->slope = bp_jet_foot_step(&jet, offset, target[1]);
  /* Where the curve is off the surface's border, its foot runs along that border. */
  bp_vec beyond = bp_jet_pull(&jet, offset);
  bool u_held = fabs(beyond.x) * bp_norm(jet.du) > job->tolerance &&
                (at->point.x == domain.low.x || at->point.x == domain.high.x);
  bool v_held = fabs(beyond.y) * bp_norm(jet.dv) > job->tolerance &&
                (at->point.y == domain.low.y || at->point.y == domain.high.y);
  if (u_held) at->slope = bp_jet_pull(&(bp_surface_jet){.dv = jet.dv}, target[1]);
  if (v_held) at->slope = u_held ? bp_uv(0, 0) : bp_jet_pull(&(bp_surface_jet){.du = jet.du}, target[1]);
  return true;
}

/* At a pole, the parameter that does not move the point is the one with which the curve comes in. */
static void sample_foot(on_surface *job, bp_knot_point *at) {
  bp_vec guess = at->point;
  if (find_foot(job, at)) return;
  const bp_basis *basis = &job->curve->basis;
  int span = bp_basis_span(basis, at->t);
  bp_knot_point inside = {.t = bp_mix(at->t, (basis->knots[span] + basis->knots[span + 1]) / 2, 2e-3)};
  inside.point = bp_lerp(guess, bp_box_centre(bp_surface_domain(job->surface)), 1e-4);
  (void)find_foot(job, &inside);
  if (at->slope.x == 0) at->point.x = inside.point.x;
  if (at->slope.y == 0) at->point.y = inside.point.y;
}

/* Goes on to T in steps short enough that the foot cannot jump to another sheet of the surface. */
static void walk_to(on_surface *job, double t, int depth) {
  bp_knot_point from = job->reached;
  bp_vec guess = bp_box_nearest(bp_surface_domain(job->surface), bp_along(from.point, t - from.t, from.slope));
  bp_vec moved = bp_sub(bp_curve_point(job->curve, t), bp_curve_point(job->curve, from.t));
  bp_vec start = bp_distance2(from.point, job->foot) == 0 ? job->jet.point : bp_surface_point(job->surface, from.point);
  bp_vec predicted = bp_sub(bp_surface_point(job->surface, guess), start);
  if (depth > 0 && bp_distance(moved, predicted) > 0.2 * bp_norm(moved) + job->tolerance) {
    walk_to(job, (from.t + t) / 2, depth - 1);
    walk_to(job, t, depth - 1);
    return;
  }
  job->reached = (bp_knot_point){.t = t, .point = guess};
  sample_foot(job, &job->reached);
}

/* Whether the first derivative may jump within a hair of T. */
static bool has_corner_near(const bp_basis *basis, double t) {
  const double hair = 1e-6;
  int span = bp_basis_span(basis, t), degree = basis->degree;
  const double *knot = &basis->knots[span];
  double margin = hair * (bp_basis_end(basis) - bp_basis_start(basis));
  return (span > degree && t - knot[1 - degree] <= margin) || (span + 1 < basis->count && knot[degree] - t <= margin);
}

/* Whether T is the other side of the break that was just sampled, and the same holds there. */
static bool is_sampled(const on_surface *job, double t) {
  bp_vec uv = job->reached.point;
  return t == nextafter(job->reached.t, INFINITY) && !has_corner_near(&job->curve->basis, t) &&
         !has_corner_near(&job->surface->u, uv.x) && !has_corner_near(&job->surface->v, uv.y);
}

static void sample_pulled(void *data, bp_knot_point *at) {
  on_surface *job = data;
  job->patience--;
  if (at->t < job->reached.t) {
    sample_foot(job, at);
    return;
  }
  if (is_sampled(job, at->t)) job->reached.t = at->t;
  if (at->t > job->reached.t) walk_to(job, at->t, WALK_DEPTH);
  *at = job->reached;
}

static double distance_on_surface(const on_surface *job, bp_vec truth, bp_vec fitted) {
  const double small = 1e-5;
  bp_box domain = bp_surface_domain(job->surface);
  bp_vec step = bp_sub(fitted, truth), extent = bp_sub(domain.high, domain.low);
  if (bp_distance2(truth, job->foot) == 0 && fabs(step.x) <= small * extent.x && fabs(step.y) <= small * extent.y)
    return bp_norm(bp_along(bp_scale(job->jet.du, step.x), step.y, job->jet.dv));
  return bp_distance(bp_surface_point(job->surface, truth), bp_surface_point(job->surface, fitted));
}

/* On a surface that is all but flattened the feet are noise, and each takes long to find. */
static double pulling_error(void *data, bp_vec truth, bp_vec fitted) {
  const on_surface *job = data;
  double distance = distance_on_surface(job, truth, fitted);
  return job->patience < 0 ? ldexp(distance, job->patience / SAMPLES_A_DOUBLING) : distance;
}

/* Null unless the surface is a parallelogram, on which (u, v) is an affine function of the point. */
static const bp_curve *pull_flat(bp_pool *pool, const bp_surface *surface, const bp_curve *curve, double tolerance) {
  if (surface->u.count != 2 || surface->v.count != 2 || bp_surface_is_rational(surface)) return NULL;
  bp_box domain = bp_surface_domain(surface);
  bp_surface_jet jet;
  bp_surface_derive(surface, domain.low, 2, &jet);
  bp_vec extent = bp_sub(domain.high, domain.low);
  if (bp_norm(jet.duv) * extent.x * extent.y > tolerance / 4 || bp_jet_is_singular(surface, &jet)) return NULL;
  bp_curve *uv = bp_curve_copy(pool, curve);
  for (int i = 0; i < uv->basis.count; i++) {
    bp_vec step = bp_sub(bp_control_point(curve->points[i]), jet.point);
    uv->points[i] = bp_weighted(bp_add(domain.low, bp_jet_pull(&jet, step)), curve->points[i].w);
  }
  return uv;
}

const bp_curve *bp_curve_pull(bp_pool *pool, const bp_surface *surface, const bp_curve *curve, bp_vec start,
                              double tolerance) {
  const bp_curve *exact = pull_flat(pool, surface, curve, tolerance);
  if (exact) return exact;
  on_surface job = {surface, curve, tolerance, .reached = {.t = bp_curve_start(curve), .point = start}};
  sample_foot(&job, &job.reached);
  bp_doubles breaks =
      bp_basis_breaks(pool, &curve->basis, bp_curve_start(curve), bp_curve_end(curve), 1 + curve->basis.degree / 5);
  job.patience = SPARE_SAMPLES + SAMPLES_A_SPAN * breaks.count;
  return bp_curve_fit(pool, &(bp_curve_function){sample_pulled, pulling_error, &job}, &breaks, tolerance);
}
