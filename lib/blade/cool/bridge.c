#include "blade/cool/bridge.h"

#include "spline/fit.h"
#include "spline/project.h"

enum { LEVELS = 40, MOVES = 20, MOST_DESCENTS = 400, BOUND_STEPS = 16, BISECTIONS = 6, PROBES = 9 };
static const double FIRST_TEMPERATURE = 50; /* in units of the energy at the start */
static const double FINEST = 1e-7;          /* of the range */
static const double REACH = 3;              /* of the way from the line's start to the bridge's end */
static const double PARTING =
    0.05; /* the gap must open at this part of the rate at which a tangent leaves the circle */

double bp_bridge_from(const bp_bridge *bridge, bp_vec uv, bp_vec points[4]) {
  bp_surface_jet jet;
  bp_surface_derive(bridge->surface, uv, 1, &jet);
  bp_vec leaving = bp_scale(bp_unit(jet.du), bridge->sense), chord = bp_sub(bridge->end, jet.point);
  double first = bp_dot(chord, leaving), last = bp_dot(chord, bridge->direction);
  double cosine = bp_dot(leaving, bridge->direction);
  double a = (6 * first - 3 * last * cosine) / (4 - cosine * cosine);
  double b = (6 * last - 3 * first * cosine) / (4 - cosine * cosine);
  points[0] = jet.point;
  points[1] = bp_along(jet.point, a / 3, leaving);
  points[2] = bp_along(bridge->end, -b / 3, bridge->direction);
  points[3] = bridge->end;
  if (!(a > 0 && b > 0 && last >= bridge->least)) return INFINITY;
  bp_vec before = bp_along(bp_scale(chord, -1), a, leaving),
         after = bp_along(bp_scale(chord, -1), b, bridge->direction);
  return 4 * (bp_dot(before, before) + bp_dot(before, after) + bp_dot(after, after));
}

static bool stays_clear(const bp_bridge *bridge, bp_vec uv, double radius) {
  bp_vec points[4], foot = uv;
  if (!isfinite(bp_bridge_from(bridge, uv, points))) return false;
  bp_knot_point first = {0, points[0], bp_scale(bp_sub(points[1], points[0]), 3)};
  bp_knot_point last = {1, points[3], bp_scale(bp_sub(points[3], points[2]), 3)};
  for (int i = 1; i <= PROBES; i++) {
    /* Closer together at the start, where the gap is least. */
    bp_vec point = bp_hermite_at(&first, &last, (double)(i * i) / (PROBES * PROBES)).point;
    foot = bp_surface_project_from(bridge->surface, point, foot);
    double gap =
        bp_dot(bp_sub(point, bp_surface_point(bridge->surface, foot)), bp_surface_normal(bridge->surface, foot));
    if (gap < PARTING * bp_distance2(point, points[0]) / (2 * radius)) return false;
  }
  return true;
}

void bp_bound_bridge(bp_bridge *bridge, bp_vec uv, double radius) {
  bp_surface_jet jet;
  bp_surface_derive(bridge->surface, uv, 1, &jet);
  double length = bp_distance(jet.point, bridge->end), unit = bridge->sense * length / bp_norm(jet.du);
  double stride = REACH / BOUND_STEPS, back = 0;
  for (int i = 0; i < BOUND_STEPS && stays_clear(bridge, bp_uv(uv.x - (back + stride) * unit, uv.y), radius); i++)
    back += stride;
  for (int i = 0; i < BISECTIONS; i++) {
    stride /= 2;
    if (stays_clear(bridge, bp_uv(uv.x - (back + stride) * unit, uv.y), radius)) back += stride;
  }
  double up = length / bp_norm(jet.dv);
  bp_vec behind = bp_uv(uv.x - back * unit, uv.y - up);
  bridge->range = bp_box_add(bp_box_at(behind), bp_uv(uv.x + unit / 2, uv.y + up));
  bridge->start = bp_box_nearest(bridge->range, bridge->start);
}

typedef struct {
  bp_vec uv;
  double energy;
} state;

/* The step is in parts of the range, and stops at its border. */
static state moved(const bp_bridge *bridge, bp_vec from, double along, double up) {
  bp_vec size = bp_sub(bridge->range.high, bridge->range.low), points[4];
  bp_vec uv = bp_box_nearest(bridge->range, bp_add(from, bp_uv(along * size.x, up * size.y)));
  return (state){uv, bp_bridge_from(bridge, uv, points)};
}

/* SplitMix64, as a number from 0 up to 1. */
static double draw(uint64_t *seed) {
  uint64_t bits = *seed += 0x9e3779b97f4a7c15U;
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
  return (double)((bits ^ bits >> 31) >> 11) * 0x1p-53;
}

/* Tries the eight neighbours, and halves the step when none is better. */
static state descend(const bp_bridge *bridge, state best, double step) {
  for (int round = 0; round < MOST_DESCENTS && step > FINEST; round++) {
    state centre = best;
    for (int i = -1; i <= 1; i++)
      for (int j = -1; j <= 1; j++) {
        state next = i || j ? moved(bridge, centre.uv, i * step, j * step) : centre;
        if (next.energy < best.energy) best = next;
      }
    if (!(best.energy < centre.energy)) step /= 2;
  }
  return best;
}

bp_vec bp_anneal_bridge(const bp_bridge *bridge, uint64_t seed) {
  state here = moved(bridge, bridge->start, 0, 0), best = here;
  double unit = isfinite(here.energy) ? here.energy : bridge->least * bridge->least;
  for (int level = 0; level < LEVELS; level++) {
    double temperature = FIRST_TEMPERATURE / (1 + level), stride = temperature / FIRST_TEMPERATURE;
    for (int move = 0; move < MOVES; move++) {
      double along = 2 * draw(&seed) - 1, up = 2 * draw(&seed) - 1;
      state next = moved(bridge, here.uv, stride * along, stride * up);
      if (next.energy < here.energy || draw(&seed) < exp((here.energy - next.energy) / (unit * temperature)))
        here = next;
      if (here.energy < best.energy) best = here;
    }
  }
  return descend(bridge, best, 1.0 / LEVELS).uv;
}
