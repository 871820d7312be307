/* Where patches meet curves and each other. */
#include "brep/patch.h"

/* A search ends after so many steps, or when so many of them have aimed outside. */
enum { MOST_STEPS = 16, MOST_MISSES = 2, MOST_CURVE_MISSES = 4 };
static const double PARALLEL = 1e-7; /* a sine */

bp_box bp_patch_box(const bp_patch *patch) {
  bp_vec reach = {bp_patch_reach(patch, bp_xyz(1, 0, 0)), bp_patch_reach(patch, bp_xyz(0, 1, 0)),
                  bp_patch_reach(patch, bp_xyz(0, 0, 1))};
  return (bp_box){bp_sub(patch->centre, reach), bp_add(patch->centre, reach)};
}

double bp_patch_size(const bp_patch *patch) {
  return 2 * bp_norm(bp_xyz(patch->half[0], patch->half[1], patch->half[2]));
}

bool bp_patches_may_meet(const bp_patch *a, const bp_patch *b) {
  bp_vec between = bp_sub(b->centre, a->centre);
  for (int k = 2; k >= 0; k--)
    if (fabs(bp_dot(between, a->axes[k])) > a->half[k] + bp_patch_reach(b, a->axes[k]) ||
        fabs(bp_dot(between, b->axes[k])) > b->half[k] + bp_patch_reach(a, b->axes[k]))
      return false;
  bp_vec across = bp_cross(a->axes[0], b->axes[0]);
  return !(fabs(bp_dot(between, across)) > bp_patch_reach(a, across) + bp_patch_reach(b, across));
}

/* Narrows RANGE to where AT + t * RATE lies between LOW and HIGH; it is left inverted if there is no such t. */
static void clip_slab(double at, double rate, double low, double high, double range[2]) {
  if (rate == 0) {
    if (at < low || at > high) range[0] = INFINITY;
    return;
  }
  double first = (low - at) / rate, second = (high - at) / rate;
  range[0] = bp_max(range[0], bp_min(first, second));
  range[1] = bp_min(range[1], bp_max(first, second));
}

bool bp_patch_clip(const bp_patch *patch, bp_vec from, bp_vec step, double margin, double range[2]) {
  for (int k = 2; k >= 0 && range[0] <= range[1]; k--)
    clip_slab(bp_dot(bp_sub(from, patch->centre), patch->axes[k]), bp_dot(step, patch->axes[k]),
              -patch->half[k] - margin, patch->half[k] + margin, range);
  return range[0] <= range[1];
}

/* Moves *UV by STEP as far as the patch goes. A point that is held back stays just off the border, which may be a pole.
   Returns whether it was. */
static bool move_within(const bp_patch *patch, bp_vec *uv, bp_vec step) {
  const double inset = 1e-3;
  bp_vec aim = bp_add(*uv, step), held = bp_box_nearest(patch->domain, aim);
  bool outside = held.x != aim.x || held.y != aim.y;
  *uv = outside ? bp_lerp(held, *uv, inset) : aim;
  return outside;
}

bool bp_patch_pierce(const bp_patch *patch, const bp_curve *curve, const double range[2], double close, double *t,
                     bp_vec *uv) {
  *t = (range[0] + range[1]) / 2;
  *uv = bp_box_centre(patch->domain);
  for (int step = 0, misses = 0; step < MOST_STEPS && misses < MOST_CURVE_MISSES; step++) {
    bp_vec along[2];
    bp_surface_jet jet;
    bp_curve_derive(curve, *t, 1, along);
    bp_surface_derive(patch->surface, *uv, 1, &jet);
    bp_vec offset = bp_sub(along[0], jet.point), normal = bp_cross(jet.du, jet.dv);
    if (bp_norm(offset) <= close) return true;
    double aim = *t - bp_dot(offset, normal) / bp_dot(along[1], normal);
    if (!isfinite(aim)) return false;
    double next = bp_clamp(aim, range[0], range[1]);
    misses += move_within(patch, uv, bp_jet_pull(&jet, bp_along(offset, next - *t, along[1]))) || next != aim;
    *t = next;
  }
  return false;
}

/* Where to go along the line through BASE in which the tangent planes meet: to the middle of what is in both patches
   at FIRST, and later no further than needed. */
static double slide_along(const bp_patch *const patches[2], const bp_surface_jet jets[2], const bp_vec uvs[2],
                          bp_vec base, bp_vec line, bool first) {
  double limit = bp_patch_size(patches[0]), range[2] = {-limit, limit};
  for (int i = 0; i < 2; i++) {
    bp_vec at = bp_add(uvs[i], bp_jet_pull(&jets[i], bp_sub(base, jets[i].point))), rate = bp_jet_pull(&jets[i], line);
    bp_box domain = patches[i]->domain;
    double by_u[2] = {-limit, limit}, by_v[2] = {-limit, limit};
    clip_slab(at.x, rate.x, domain.low.x, domain.high.x, by_u);
    clip_slab(at.y, rate.y, domain.low.y, domain.high.y, by_v);
    /* A line that runs beside a border, just outside it, says nothing about where to go. */
    if (by_u[0] <= by_u[1]) clip_slab(0, 1, by_u[0], by_u[1], range);
    if (by_v[0] <= by_v[1]) clip_slab(0, 1, by_v[0], by_v[1], range);
  }
  double quarter = first || range[0] > range[1] ? 0.5 : 0.25;
  return bp_clamp(0, bp_mix(range[0], range[1], quarter), bp_mix(range[1], range[0], quarter));
}

bool bp_patches_meet(const bp_patch *const patches[2], double close, bp_vec uvs[2]) {
  bp_surface_jet jets[2];
  for (int i = 0; i < 2; i++) uvs[i] = bp_box_centre(patches[i]->domain);
  bp_surface_derive(patches[1]->surface, uvs[1], 1, &jets[1]);
  move_within(patches[1], &uvs[1], bp_jet_pull(&jets[1], bp_sub(patches[0]->centre, jets[1].point)));
  for (int step = 0, misses = 0; step < MOST_STEPS && misses < MOST_MISSES; step++) {
    bp_vec normals[2];
    for (int i = 0; i < 2; i++) {
      bp_surface_derive(patches[i]->surface, uvs[i], 1, &jets[i]);
      normals[i] = bp_unit(bp_cross(jets[i].du, jets[i].dv));
    }
    bp_vec offset = bp_sub(jets[0].point, jets[1].point), slope = bp_across(normals[1], normals[0]);
    if (bp_norm(offset) <= close) return true;
    double sine = bp_norm(slope);
    if (!(sine > PARALLEL)) return false;
    double size = bp_patch_size(patches[0]), run = bp_clamp(-bp_dot(offset, normals[1]) / sine, -size, size);
    bp_vec base = bp_along(jets[0].point, run / sine, slope), line = bp_scale(bp_cross(normals[0], slope), 1 / sine);
    bp_vec aim = bp_along(base, slide_along(patches, jets, uvs, base, line, step == 0), line);
    bool missed = false;
    for (int i = 0; i < 2; i++)
      missed |= move_within(patches[i], &uvs[i], bp_jet_pull(&jets[i], bp_sub(aim, jets[i].point)));
    misses += missed;
  }
  return false;
}
