/* From the parameters that a file gives a surface, which may be angles, to those of its spline. */
#include "format/import/given.h"

#include "spline/fit.h"

/* Shares of the domain. */
static const double fit_tolerance = 2e-8, level_width = 1e-9, overhang = 1e-5, far_outside = 32;

double bp_warp_parameter(const bp_angle_ranges *arcs, double t, double *slope) {
  const double step = 3e-8;
  *slope = 1;
  if (arcs->count == 0) return t;
  const bp_angle_range *arc = arcs->at;
  for (int left = arcs->count; left > 1; left -= left / 2)
    if (arc[left / 2].start <= t) arc += left / 2;
  double margin = overhang * (arc->end - arc->start), h = step * (arc->end - arc->start);
  if (t < arc->start - margin || t >= arc->end + (arc == &BP_LAST(*arcs) ? margin : 0)) return t;
  double value = bp_arc_parameter(arc->start, arc->end, t);
  *slope = (bp_arc_parameter(arc->start, arc->end, t + h) - value) / h;
  return t == arc->start || t == arc->end ? t : value;
}

typedef struct {
  const bp_given_surface *surface;
  const bp_curve *curve;
  bp_vec extent;
} warping;

/* A whole turn repeats. */
static double warp_coordinate(const bp_given_surface *surface, int d, double t, double *slope) {
  const bp_angle_range *arc = surface->arcs[d].at;
  double turns = 0;
  if (surface->angle[d] && arc->end - arc->start > 2 * BP_PI * (1 - overhang) && (t < arc->start || t > arc->end))
    turns = 2 * BP_PI * floor((t - arc->start) / (2 * BP_PI));
  return bp_warp_parameter(&surface->arcs[d], t - turns, slope) + turns;
}

static bp_vec warp_point(const bp_given_surface *surface, bp_vec point, bp_vec *slope) {
  return bp_uv(warp_coordinate(surface, 0, point.x, &slope->x), warp_coordinate(surface, 1, point.y, &slope->y));
}

static void sample_warped(void *data, bp_knot_point *at) {
  const warping *job = data;
  bp_vec given[2], slope;
  bp_curve_derive(job->curve, at->t, 1, given);
  at->point = warp_point(job->surface, given[0], &slope);
  at->slope = bp_uv(given[1].x * slope.x, given[1].y * slope.y);
}

static double share_apart(void *data, bp_vec truth, bp_vec fitted) {
  const warping *job = data;
  return bp_max(fabs(truth.x - fitted.x) / job->extent.x, fabs(truth.y - fitted.y) / job->extent.y);
}

/* The whole turns that bring the angles from LOW to HIGH into the domain, from START to END. */
static double turns_into(double low, double high, double start, double end) {
  double margin = overhang * (end - start);
  if (low >= start - margin && high <= end + margin) return 0;
  return 2 * BP_PI * round((start + end - low - high) / (4 * BP_PI));
}

static double without_overhang(double value, double start, double end) {
  double inside = bp_clamp(value, start, end);
  return fabs(inside - value) <= overhang * (end - start) ? inside : value;
}

/* After TO_UV, by whole turns, and with rounding errors at the domain's border taken away. */
static const bp_curve *in_domain(bp_pool *pool, const bp_given_surface *surface, const bp_curve *curve) {
  bp_curve *moved = bp_curve_copy(pool, bp_curve_transform(pool, curve, &surface->to_uv));
  bp_box box = bp_curve_box(moved), domain = bp_surface_domain(surface->surface);
  bp_vec shift = bp_uv(surface->angle[0] ? turns_into(box.low.x, box.high.x, domain.low.x, domain.high.x) : 0,
                       surface->angle[1] ? turns_into(box.low.y, box.high.y, domain.low.y, domain.high.y) : 0);
  for (int i = 0; i < moved->basis.count; i++) {
    bp_vec given = bp_control_point(moved->points[i]), point = bp_add(given, shift);
    point = bp_uv(without_overhang(point.x, domain.low.x, domain.high.x),
                  without_overhang(point.y, domain.low.y, domain.high.y));
    if (bp_distance2(point, given) > 0) moved->points[i] = bp_weighted(point, moved->points[i].w);
  }
  return moved;
}

const bp_curve *bp_given_uv(bp_pool *pool, const bp_given_surface *surface, const bp_curve *curve) {
  curve = in_domain(pool, surface, curve);
  if (surface->arcs[0].count == 0 && surface->arcs[1].count == 0) return curve;
  bp_box box = bp_curve_box(curve), domain = bp_surface_domain(surface->surface);
  warping job = {surface, curve, bp_sub(domain.high, domain.low)};
  bool level_u = box.high.x - box.low.x <= level_width * job.extent.x;
  bool level_v = box.high.y - box.low.y <= level_width * job.extent.y;
  if (level_u || level_v) {
    bp_vec slope, first = warp_point(surface, bp_curve_first(curve), &slope);
    bp_vec last = warp_point(surface, bp_curve_last(curve), &slope);
    return bp_curve_line(pool, first, bp_uv(level_u ? first.x : last.x, level_v ? first.y : last.y));
  }
  /* Far outside the domain a curve means nothing, and would be fitted at great length. */
  if (share_apart(&job, box.low, box.high) > far_outside) return curve;
  bp_doubles breaks = bp_basis_breaks(pool, &curve->basis, bp_curve_start(curve), bp_curve_end(curve),
                                      curve->basis.count - curve->basis.degree < 4 ? 3 : 1);
  return bp_curve_fit(pool, &(bp_curve_function){sample_warped, share_apart, &job}, &breaks, fit_tolerance);
}

const bp_curve *bp_given_lift(bp_pool *pool, const bp_given_surface *surface, const bp_curve *curve) {
  const double tolerance = 1e-8; /* of the surface's size */
  const bp_curve *uv = bp_given_uv(pool, surface, curve);
  bp_box box = bp_curve_box(uv), domain = bp_surface_domain(surface->surface);
  bp_vec spare = bp_scale(bp_sub(domain.high, domain.low), BP_SPARE_SURFACE);
  if (!(box.low.x >= domain.low.x - spare.x && box.high.x <= domain.high.x + spare.x &&
        box.low.y >= domain.low.y - spare.y && box.high.y <= domain.high.y + spare.y))
    return NULL;
  const bp_curve *lifted =
      bp_curve_lift(pool, surface->surface, uv, tolerance * bp_box_size(bp_surface_box(surface->surface)));
  return bp_curve_is_in_range(lifted) ? lifted : NULL;
}
