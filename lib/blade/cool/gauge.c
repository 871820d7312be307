/* Each post stands for the straight line up the skin through it. The nearest line is found by a scan, which noise in
   the skin cannot mislead as it does Newton's method, and the distance is then taken to the surface itself. */
#include "blade/cool/gauge.h"

#include "spline/band.h"

enum {
  TERMS = 6,
  LEAST_POSTS = 200,
  MOST_POSTS = 3000,
  WINDOW = 3,
  FIRST_STRIDES = 12,
  NARROWING = 3,
  LOWERING_STEPS = 4
};
static const double FLAT = 1e-9, RIDGE = 1e-10;
static const double MOST_WARP = 0.02; /* of its size: how far a section may lie from its sheet */
static const double MOST_SAG = 0.09;  /* and from its plane */
static const double LEAST_SLANT = 0.2;
static const double CLIMB = 1.5; /* the most that the distance to a line changes, in steps between posts */

static void monomials(const bp_sheet *sheet, bp_vec flat, double terms[TERMS]) {
  double x = flat.x / sheet->size, y = flat.y / sheet->size;
  terms[0] = 1, terms[1] = x, terms[2] = y, terms[3] = x * x, terms[4] = x * y, terms[5] = y * y;
}

bp_vec bp_sheet_point(const bp_sheet *sheet, bp_vec flat) {
  double terms[TERMS], height = 0;
  monomials(sheet, flat, terms);
  for (int i = 0; i < TERMS; i++) height += sheet->height[i] * terms[i];
  return bp_along(bp_along(bp_along(sheet->origin, flat.x, sheet->x), flat.y, sheet->y), height, sheet->z);
}

static bp_vec sheet_step(const bp_sheet *sheet, bp_vec flat, bp_vec step) {
  return bp_scale(bp_sub(bp_sheet_point(sheet, bp_add(flat, step)), bp_sheet_point(sheet, bp_sub(flat, step))), 0.5);
}

static double height_over(const bp_sheet *sheet, bp_vec point) {
  return bp_dot(bp_sub(point, bp_sheet_point(sheet, bp_sheet_flat(sheet, point))), sheet->z);
}

static double farthest_from(const bp_sheet *sheet, const bp_vec *points, int count) {
  double most = 0;
  for (int i = 0; i < count; i++) most = bp_max(most, fabs(height_over(sheet, points[i])));
  return most;
}

/* The sheet that a loop lies on, and runs anticlockwise on. False if the loop is too warped for one. */
static bool fit_sheet(bp_pool *pool, const bp_vec *points, int count, bp_sheet *sheet) {
  bp_vec area = {0}, centre = {0}, length = bp_sub(points[count / 2], points[0]);
  for (int i = 0; i < count; i++) {
    area = bp_add(area, bp_cross(bp_sub(points[i], points[0]), bp_sub(points[(i + 1) % count], points[0])));
    centre = bp_along(centre, 1.0 / count, bp_sub(points[i], points[0]));
  }
  *sheet = (bp_sheet){.origin = bp_add(points[0], centre), .z = bp_unit(area), .size = bp_norm(length)};
  sheet->x = bp_unit(bp_across(length, sheet->z));
  sheet->y = bp_cross(sheet->z, sheet->x);
  double sag = farthest_from(sheet, points, count);
  if (sag <= FLAT * sheet->size) return true;
  bp_band system = bp_band_new(pool, TERMS, TERMS - 1, 1);
  for (int i = 0; i < count; i++) {
    double terms[TERMS];
    monomials(sheet, bp_sheet_flat(sheet, points[i]), terms);
    bp_band_observe(&system, TERMS, (int[]){0, 1, 2, 3, 4, 5}, terms, bp_uv(height_over(sheet, points[i]), 0), 1);
  }
  for (int i = 0; i < TERMS; i++) bp_band_add(&system, i, i, RIDGE * count);
  if (!bp_band_solve(&system)) return false;
  for (int i = 0; i < TERMS; i++) sheet->height[i] = bp_band_value(&system, i, 0).x;
  return sag <= MOST_SAG * sheet->size && farthest_from(sheet, points, count) <= MOST_WARP * sheet->size;
}

bp_post_ring bp_post_ring_new(bp_pool *pool, const bp_guide *guide, double step) {
  bp_post_ring ring = {.guide = guide, .window = WINDOW};
  for (int side = 0; side < 2; side++) {
    double length = bp_guide_length(guide, guide->edges[side], guide->edges[side + 1]);
    ring.first[side + 1] = ring.first[side] + (int)bp_clamp(length / step, LEAST_POSTS, MOST_POSTS);
  }
  ring.us = BP_NEW(pool, double, ring.first[2] + 1);
  ring.tops = BP_NEW(pool, double, ring.first[2] + 1);
  for (int side = 0; side < 2; side++)
    bp_guide_divide(guide, guide->edges[side], guide->edges[side + 1], ring.first[side + 1] - ring.first[side],
                    ring.us + ring.first[side]);
  for (int i = 0; i <= ring.first[2]; i++) ring.tops[i] = 1;
  return ring;
}

bool bp_post_ring_lower(bp_pool *pool, bp_post_ring *ring, double depth) {
  bp_gauge tip;
  if (!bp_gauge_new(pool, ring, 1, &tip)) return false;
  const bp_sheet *sheet = &tip.sheet;
  for (int i = 0; i <= ring->first[2]; i++) {
    bp_vec flat = tip.posts[i].flat;
    double stretch = bp_norm(bp_cross(sheet_step(sheet, flat, bp_uv(1, 0)), sheet_step(sheet, flat, bp_uv(0, 1))));
    double miss = height_over(sheet, tip.posts[i].point);
    for (int step = 0; step < LOWERING_STEPS; step++) {
      bp_surface_jet jet = bp_guide_at(ring->guide, ring->us[i], ring->tops[i]);
      ring->tops[i] -= (height_over(sheet, jet.point) - miss + depth * stretch) / bp_dot(jet.dv, sheet->z);
    }
  }
  return true;
}

bool bp_gauge_new(bp_pool *pool, const bp_post_ring *ring, double share, bp_gauge *gauge) {
  int count = ring->first[2];
  bp_post *posts = BP_NEW(pool, bp_post, count + 1);
  bp_vec *points = BP_NEW(pool, bp_vec, count + 1);
  *gauge = (bp_gauge){.ring = ring, .posts = posts};
  for (int i = 0; i <= count; i++) {
    bp_vec uv = bp_uv(ring->us[i], share * ring->tops[i]);
    bp_surface_jet jet = bp_guide_at(ring->guide, uv.x, uv.y);
    bp_vec rise = bp_unit(bp_across(jet.dv, bp_unit(jet.du)));
    posts[i] = (bp_post){.uv = uv, .point = jet.point, .rise = rise, .rate = bp_jet_pull(&jet, rise)};
    points[i] = jet.point;
    if (i > 0) gauge->step = bp_max(gauge->step, bp_distance(points[i - 1], points[i]));
  }
  if (!fit_sheet(pool, points, count, &gauge->sheet)) return false;
  for (int i = 0; i <= count; i++) {
    double upright = bp_dot(posts[i].rise, gauge->sheet.z), climb = -height_over(&gauge->sheet, points[i]) / upright;
    if (!(upright > LEAST_SLANT)) return false;
    gauge->warp = bp_max(gauge->warp, fabs(climb));
    posts[i].flat = bp_sheet_flat(&gauge->sheet, bp_along(points[i], climb, posts[i].rise));
  }
  for (int i = 0; i <= count; i++) {
    bp_vec run = bp_sub(posts[(i + ring->window) % count].flat, posts[(i + count - ring->window) % count].flat);
    posts[i].inward = bp_unit(bp_uv(-run.y, run.x));
  }
  return true;
}

static inline double line_distance2(const bp_post *post, bp_vec point) {
  bp_vec offset = bp_sub(point, post->point);
  double up = bp_dot(offset, post->rise);
  return bp_max(bp_dot(offset, offset) - up * up, 0);
}

static int nearest_post(const bp_gauge *gauge, int first, int last, bp_vec point) {
  int best = first;
  double least2 = INFINITY;
  /* A good guess first, from ever closer posts round the best, lets the scan pass over most of them. */
  for (int stride = (last - first) / FIRST_STRIDES, reach = last - first; stride > 0;
       reach = stride, stride /= NARROWING) {
    int from = best - reach > first ? best - reach : first, to = best + reach < last ? best + reach : last;
    for (int i = from; i <= to; i += stride) {
      double distance2 = line_distance2(&gauge->posts[i], point);
      if (distance2 < least2) least2 = distance2, best = i;
    }
  }
  double least = sqrt(least2), skips = 1 / (CLIMB * gauge->step);
  for (int i = first; i <= last; i++) {
    double distance = sqrt(line_distance2(&gauge->posts[i], point));
    if (distance < least) least = distance, best = i;
    i += (int)bp_min(last, (distance - least) * skips);
  }
  return best;
}

bp_sounding bp_sound(const bp_gauge *gauge, int side, bp_vec point) {
  int first = gauge->ring->first[side], last = gauge->ring->first[side + 1];
  int best = nearest_post(gauge, first, last, point);
  const bp_post *post = &gauge->posts[best], *other = post;
  double shift = 0;
  if (best > first && best < last) {
    double before = line_distance2(post - 1, point), after = line_distance2(post + 1, point);
    double bend = before + after - 2 * line_distance2(post, point);
    if (bend > 0) shift = bp_clamp((before - after) / (2 * bend), -1, 1);
    other = shift > 0 ? post + 1 : post - 1;
  }
  bp_vec uv =
      bp_along(bp_lerp(post->uv, other->uv, fabs(shift)), bp_dot(bp_sub(point, post->point), post->rise), post->rate);
  bp_surface_jet jet = bp_guide_at(gauge->ring->guide, uv.x, uv.y);
  bp_vec offset = bp_across(bp_sub(jet.point, point), bp_unit(bp_across(jet.dv, bp_unit(jet.du))));
  bp_vec flat = bp_sheet_flat(&gauge->sheet, point), unit = bp_unit(offset);
  bp_vec slope = bp_uv(bp_dot(unit, sheet_step(&gauge->sheet, flat, bp_uv(1, 0))),
                       bp_dot(unit, sheet_step(&gauge->sheet, flat, bp_uv(0, 1))));
  return (bp_sounding){bp_norm(offset), bp_max(bp_norm(slope), LEAST_SLANT), best + shift, jet.point, bp_unit(slope)};
}
