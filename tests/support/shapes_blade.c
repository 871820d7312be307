/* A section stacked on a wall. */
#include "shapes_parts.h"

enum { TWISTED_SPANS = 8 };
static const double STEP = 1e-4;      /* for derivatives */
static const double SAME_CUT = 1e-7;  /* along the section */
static const double SLIVER_AT = 0.23; /* of the way round the section */

bp_vec bp_test_slope(const bp_specimen *specimen) {
  if (specimen->wall == BP_WALL_PLANE) return bp_uv(1, 0);
  double angle = specimen->wall == BP_WALL_CONE ? specimen->cone_angle * BP_DEGREE : 0;
  return bp_uv(sin(angle), -cos(angle));
}

bp_vec bp_test_wall_point(const bp_specimen *specimen, bp_vec place) {
  bp_vec slope = bp_test_slope(specimen);
  double radius = specimen->hub_radius + place.x * slope.x - place.z * slope.y;
  return bp_xyz(radius * cos(place.y), radius * sin(place.y), place.x * slope.y + place.z * slope.x);
}

static bp_vec stack(const bp_specimen *specimen, bp_vec point, double height) {
  double fraction = height / specimen->span;
  bp_vec turned = bp_rotate(point, bp_xyz(0, 0, 1), (specimen->stagger + specimen->twist * fraction) * BP_DEGREE);
  return bp_add(turned, bp_xyz(specimen->sweep * fraction, specimen->lean * fraction, height));
}

static double stack_radius(const bp_specimen *specimen, double height) {
  return specimen->hub_radius - height * bp_test_slope(specimen).y;
}

static bp_vec blade_point(const bp_test_blade *blade, bp_vec section_point, double height) {
  const bp_specimen *specimen = blade->specimen;
  bp_vec place = stack(specimen, section_point, height);
  if (specimen->wall == BP_WALL_PLANE)
    return bp_rotate(bp_add(place, bp_xyz(specimen->hub_radius, 0, 0)), bp_xyz(0, 0, 1), blade->turn);
  return bp_test_wall_point(specimen, bp_xyz(place.x, place.y / stack_radius(specimen, height) + blade->turn, height));
}

static const bp_curve *place_outline(bp_pool *pool, const bp_test_blade *blade, const bp_specimen_outline *outline,
                                     double height) {
  bp_knot_point *placed = BP_CLONE(pool, outline->at, outline->count);
  for (int i = 0; i < outline->count; i++) {
    bp_knot_point at = placed[i];
    bp_vec after = blade_point(blade, bp_along(at.point, STEP, at.slope), height);
    bp_vec before = blade_point(blade, bp_along(at.point, -STEP, at.slope), height);
    placed[i].point = blade_point(blade, at.point, height);
    placed[i].slope = bp_scale(bp_sub(after, before), 0.5 / STEP);
  }
  return bp_curve_hermite(pool, placed, outline->count);
}

const bp_curve *bp_test_blade_ring(bp_pool *pool, const bp_test_blade *blade, double height, double offset) {
  const int parts = 4;
  const bp_curve *curve = blade->section.curve;
  bp_doubles breaks = bp_basis_breaks(pool, &curve->basis, 0, bp_curve_end(curve), parts);
  bp_specimen_outline outline = {0};
  BP_EACH(t, breaks) {
    bp_vec moved[3];
    for (int k = 0; k < 3; k++) {
      bp_vec tangent = bp_curve_tangent(curve, *t + (k - 1) * STEP);
      moved[k] = bp_along(bp_curve_point(curve, *t + (k - 1) * STEP), offset, bp_uv(tangent.y, -tangent.x));
    }
    BP_PUSH(pool, outline, (bp_knot_point){*t, moved[1], bp_scale(bp_sub(moved[2], moved[0]), 0.5 / STEP)});
  }
  if (outline.at) BP_LAST(outline).point = outline.at[0].point;
  return place_outline(pool, blade, &outline, height);
}

const bp_surface *bp_test_loft(bp_pool *pool, const bp_curve *(*row)(bp_pool *, const void *data, double height),
                               const void *data, double from, double to, int spans) {
  const double step = 1e-2;
  const bp_curve *first = row(pool, data, from);
  int width = first->basis.count;
  bp_surface *surface = bp_surface_new(pool, first->basis.degree, width, 3, 2 * spans + 2);
  surface->u = first->basis;
  for (int k = 0; k < bp_knot_count(&surface->v); k++)
    surface->v.knots[k] = bp_mix(from, to, bp_clamp(floor(k / 2.0) - 1, 0, spans) / spans);
  for (int station = 0; station <= spans; station++) {
    double height = bp_mix(from, to, (double)station / spans), reach = (to - from) / spans / 3 / (2 * step);
    const bp_curve *at = row(pool, data, height), *below = row(pool, data, height - step);
    const bp_curve *above = row(pool, data, height + step);
    for (int i = 0; i < width; i++) {
      bp_control rate = bp_control_along(above->points[i], -1, below->points[i]);
      surface->points[2 * station * width + i] = bp_control_along(at->points[i], station > 0 ? -reach : 0, rate);
      surface->points[(2 * station + 1) * width + i] =
          bp_control_along(at->points[i], station < spans ? reach : 0, rate);
    }
  }
  return surface;
}

/* Twice round, so that a face may start anywhere. */
static const bp_curve *double_row(bp_pool *pool, const void *data, double height) {
  const bp_test_blade *blade = data;
  bp_specimen_outline twice = {0};
  const bp_specimen_outline *once = &blade->section.outline;
  BP_EACH(at, *once) BP_PUSH(pool, twice, *at);
  for (int i = blade->specimen->leading != BP_EDGE_SHARP; i < once->count; i++)
    BP_PUSH(pool, twice, (bp_knot_point){once->at[i].t + BP_LAST(*once).t, once->at[i].point, once->at[i].slope});
  return place_outline(pool, blade, &twice, height);
}

static bp_doubles skin_cuts(bp_pool *pool, const bp_test_blade *blade) {
  const bp_specimen *specimen = blade->specimen;
  const bp_test_section *section = &blade->section;
  double length = bp_curve_end(section->curve), shift = specimen->seam * length;
  bp_doubles cuts = {0}, distinct = {0};
  if (specimen->skins < 4) BP_PUSH(pool, cuts, shift);
  if (specimen->skins == 2) BP_PUSH(pool, cuts, shift + (section->side_ends[0] + section->side_starts[1]) / 2);
  for (int k = 0; k < 4; k++) {
    double joint = k % 2 ? section->side_ends[k / 2] : section->side_starts[k / 2];
    int style = k % 3 ? specimen->trailing : specimen->leading;
    if (specimen->skins >= 4) BP_PUSH(pool, cuts, joint + shift);
    if (style != BP_EDGE_ROUND && !specimen->creased) BP_PUSH(pool, cuts, joint);
  }
  for (int k = 0; k < 2 && specimen->sliver > 0; k++) BP_PUSH(pool, cuts, SLIVER_AT * length + k * specimen->sliver);
  BP_EACH(cut, cuts) *cut -= length * floor((*cut + SAME_CUT) / length);
  bp_sort_doubles(cuts.at, cuts.count);
  BP_EACH(cut, cuts)
    if (distinct.count == 0 || *cut - BP_LAST(distinct) > SAME_CUT) BP_PUSH(pool, distinct, bp_max(*cut, 0));
  if (distinct.count > 0) BP_PUSH(pool, distinct, distinct.at[0] + length);
  return distinct;
}

/* Null if the face has much of both sides. */
static const char *skin_name(const bp_test_blade *blade, double from, double to) {
  const bp_test_section *section = &blade->section;
  double length = bp_curve_end(section->curve), shares[2] = {0, 0};
  for (int k = 0; k < 4; k++) {
    double lap = k < 2 ? 0 : length;
    double shared = bp_min(to, section->side_ends[k % 2] + lap) - bp_max(from, section->side_starts[k % 2] + lap);
    shares[k % 2] += bp_max(shared, 0);
  }
  if (shares[0] + shares[1] < SAME_CUT) return fabs((from + to) / 2 / length - 0.5) < 0.25 ? "trailing" : "leading";
  if (bp_min(shares[0], shares[1]) > 0.1 * (to - from)) return NULL;
  return (shares[0] > shares[1]) == (blade->specimen->camber >= 0) ? "pressure" : "suction";
}

void bp_add_test_skins(bp_brep *brep, const bp_test_blade *blade, bp_outline_curves borders[2]) {
  bp_pool *pool = brep->pool;
  const bp_specimen *specimen = blade->specimen;
  const bp_surface *twice =
      specimen->wall == BP_WALL_PLANE && specimen->twist == 0
          ? bp_surface_ruled(pool, double_row(pool, blade, blade->from), double_row(pool, blade, blade->to))
          : bp_test_loft(pool, double_row, blade, blade->from, blade->to, TWISTED_SPANS);
  bp_box domain = bp_surface_domain(twice);
  bp_doubles cuts = skin_cuts(pool, blade);
  for (int i = 0; i + 1 < cuts.count; i++) {
    domain.low.x = cuts.at[i];
    domain.high.x = cuts.at[i + 1];
    const bp_surface *skin = bp_surface_part(pool, twice, domain);
    bp_add_test_patch(brep, skin, skin_name(blade, cuts.at[i], cuts.at[i + 1]));
    BP_PUSH(pool, borders[0], bp_surface_iso(pool, skin, BP_ALONG_U, domain.low.y));
    BP_PUSH(pool, borders[1], bp_surface_iso(pool, skin, BP_ALONG_U, domain.high.y));
  }
}

/* The area as z, and the centroid, by Green's theorem and Gauss's three points. */
static bp_vec section_moments(bp_pool *pool, const bp_curve *curve) {
  const int parts = 4;
  bp_doubles breaks = bp_basis_breaks(pool, &curve->basis, 0, bp_curve_end(curve), parts);
  bp_vec sum = {0, 0, 0};
  for (int i = 0; i + 1 < breaks.count; i++)
    for (int k = -1; k <= 1; k++) {
      bp_vec jet[2];
      bp_curve_derive(curve, bp_mix(breaks.at[i], breaks.at[i + 1], 0.5 + k * sqrt(0.15)), 1, jet);
      double area = bp_cross(jet[0], jet[1]).z / 2 * (breaks.at[i + 1] - breaks.at[i]) * (k ? 5 : 8) / 18;
      sum = bp_along(sum, area, bp_xyz(jet[0].x * 2 / 3, jet[0].y * 2 / 3, 1));
    }
  return bp_xyz(sum.x / sum.z, sum.y / sum.z, sum.z);
}

/* A cone stretches each section by its centroid's radius over the stacking line's. */
double bp_test_blade_volume(bp_pool *pool, const bp_test_blade *blade, double from, double to) {
  const bp_specimen *specimen = blade->specimen;
  const int slices = 1000;
  bp_vec moments = section_moments(pool, blade->section.curve);
  double stretch = 0;
  for (int i = 0; i < slices && specimen->wall == BP_WALL_CONE; i++) {
    double height = bp_mix(from, to, (i + 0.5) / slices);
    double along = stack(specimen, bp_uv(moments.x, moments.y), height).x;
    stretch += along * bp_test_slope(specimen).x / stack_radius(specimen, height) / slices;
  }
  return moments.z * (to - from) * (1 + stretch);
}
