/* A whole cell takes a Gauss rule. In a cut one the densities are expanded in Legendre polynomials, whose integrals
   along u are then followed round the border (Green's theorem). The last coefficients tell the error of both. */
#include "brep/measure_cell.h"

#include "spline/lattice.h"

#include <string.h>

enum { COARSE = 5, FINE = 10, DEEPEST_ARC = 6 };
/* Area and volume decide when a cell is fine enough; the moments only multiply the latter by coordinates. */
enum { JUDGED = BP_VOLUME + 1 };

/* The last coefficients beside the first. A Gauss rule's error is about their square; an interpolant's is less.
   An arc's is set against its whole cell, of whose border it may be a small part. */
static const double COARSE_TAIL = 3e-4, FINE_TAIL = 5e-5, ARC_TAIL = 5e-6, CUT_TAIL = 1e-7;
/* Symmetry can hide the last coefficient, so the one before it counts too. */
static const double EARLIER_SHARE = 0.05;
static const double ON_SIDE = 1e-11, NEGLIGIBLE = 1e-12;

typedef struct {
  double at[BP_INTEGRALS][FINE][FINE]; /* by v, then u */
  double scale[JUDGED];                /* what errors are measured against */
  int rows;                            /* of coefficients that matter */
} densities;

void bp_cell_sum_init(bp_cell_sum *sum, const bp_surface *surface, bp_vec origin, int kinds) {
  sum->kinds = kinds;
  sum->surface = surface;
  sum->origin = origin;
  sum->sum = (bp_integrals){0};
  bp_gauss_rule_init(&sum->coarse, COARSE);
  bp_gauss_rule_init(&sum->fine, FINE);
}

/* The cone from the origin to a piece of surface has its centroid at 3/4 of the ARM, and a mean square of 3/5. */
static void set_moments(densities *out, int j, int i, bp_vec arm) {
  bp_vec first = bp_scale(arm, out->at[BP_VOLUME][j][i] * 3 / 4), second = bp_scale(first, 4.0 / 5);
  const double moments[] = {first.x,          first.y,          first.z,          second.x * arm.x, second.y * arm.y,
                            second.z * arm.z, second.x * arm.y, second.y * arm.z, second.z * arm.x};
  for (int kind = BP_X; kind < BP_INTEGRALS; kind++) out->at[kind][j][i] = moments[kind - BP_X];
}

/* Per unit of the cell's own coordinates, which run from -1 to 1. */
static void sample(const bp_cell_sum *sum, const bp_gauss_rule *rule, bp_box box, densities *out) {
  int count = rule->count;
  bp_vec centre = bp_box_centre(box), half = bp_sub(box.high, centre);
  double us[FINE] = {0}, vs[FINE] = {0}, densest = 0, farthest2 = 0;
  bp_lattice_point points[FINE * FINE];
  for (int i = 0; i < count; i++) {
    us[i] = centre.x + half.x * rule->nodes[i];
    vs[i] = centre.y + half.y * rule->nodes[i];
  }
  bp_surface_lattice(sum->surface, us, count, vs, count, points);
  for (int j = 0; j < count; j++)
    for (int i = 0; i < count; i++) {
      bp_vec normal = bp_scale(points[j * count + i].normal, half.x * half.y);
      bp_vec arm = bp_sub(points[j * count + i].point, sum->origin);
      out->at[BP_AREA][j][i] = bp_norm(normal);
      out->at[BP_VOLUME][j][i] = bp_dot(arm, normal) / 3;
      if (sum->kinds > JUDGED) set_moments(out, j, i, arm);
      densest = bp_max(densest, out->at[BP_AREA][j][i]);
      farthest2 = bp_max(farthest2, bp_dot(arm, arm));
    }
  out->scale[BP_AREA] = densest;
  out->scale[BP_VOLUME] = densest * sqrt(farthest2) / 3;
}

static double weigh(const double *weights, const double *values, int count) {
  double total = 0;
  for (int i = 0; i < count; i++) total += weights[i] * values[i];
  return total;
}

static double tail_of(const bp_gauss_rule *rule, const double *values) {
  int count = rule->count;
  return fabs(weigh(rule->analysis[count - 1], values, count)) +
         EARLIER_SHARE * fabs(weigh(rule->analysis[count - 2], values, count));
}

static bool is_converged(const double tails[2], double limit, bp_direction *halve) {
  *halve = tails[BP_ALONG_U] >= tails[BP_ALONG_V] ? BP_ALONG_U : BP_ALONG_V;
  return !(tails[*halve] > limit);
}

static bool add_whole(bp_cell_sum *sum, const bp_gauss_rule *rule, const bp_domain_cell *cell, double turns,
                      bp_direction *halve) {
  densities values;
  sample(sum, rule, cell->box, &values);
  double totals[BP_INTEGRALS], tails[2] = {0, 0};
  for (int kind = 0; kind < sum->kinds; kind++) {
    double profiles[2][FINE] = {{0}};
    for (int j = 0; j < rule->count; j++)
      for (int i = 0; i < rule->count; i++) {
        profiles[BP_ALONG_U][i] += rule->weights[j] * values.at[kind][j][i];
        profiles[BP_ALONG_V][j] += rule->weights[i] * values.at[kind][j][i];
      }
    totals[kind] = weigh(rule->weights, profiles[BP_ALONG_U], rule->count);
    for (int way = 0; way < 2 && kind < JUDGED; way++)
      tails[way] = bp_max(tails[way], tail_of(rule, profiles[way]) / (2 * values.scale[kind]));
  }
  if (!is_converged(tails, (rule->count == FINE ? FINE_TAIL : COARSE_TAIL) * sqrt(cell->slack), halve)) return false;
  for (int kind = 0; kind < sum->kinds; kind++) sum->sum.at[kind] += turns * totals[kind];
  return true;
}

/* The sum of the first COUNT rows, each times its weight. */
static inline void combine(const double *weights, const double (*restrict rows)[FINE], int count,
                           double *restrict sum) {
  double total[FINE] = {0};
  for (int j = 0; j < count; j++) {
#pragma GCC unroll 10
    for (int i = 0; i < FINE; i++) total[i] += weights[j] * rows[j][i];
  }
  memcpy(sum, total, sizeof total);
}

/* Turns values at the nodes into coefficients. */
static void expand(const bp_gauss_rule *rule, int kinds, densities *series, double tails[2]) {
  double by_node[FINE][FINE];
  for (int k = 0; k < FINE; k++)
    for (int i = 0; i < FINE; i++) by_node[i][k] = rule->analysis[k][i];
  series->rows = kinds > JUDGED ? FINE : 1;
  for (int kind = 0; kind < kinds; kind++) {
    double(*at)[FINE] = series->at[kind], by_u[FINE][FINE];
    for (int j = 0; j < FINE; j++) combine(at[j], (const double(*)[FINE])by_node, FINE, by_u[j]);
    for (int l = 0; l < FINE; l++) combine(rule->analysis[l], (const double(*)[FINE])by_u, FINE, at[l]);
    if (kind >= JUDGED) continue;
    double inverse = 1 / series->scale[kind];
    for (int k = 0; k < FINE; k++) {
      double along_u = fabs(at[k][FINE - 1]) + EARLIER_SHARE * fabs(at[k][FINE - 2]);
      double along_v = fabs(at[FINE - 1][k]) + EARLIER_SHARE * fabs(at[FINE - 2][k]);
      tails[BP_ALONG_U] = bp_max(tails[BP_ALONG_U], along_u * inverse);
      tails[BP_ALONG_V] = bp_max(tails[BP_ALONG_V], along_v * inverse);
    }
    for (int l = series->rows; l < FINE; l++)
      for (int k = 0; k < FINE; k++)
        if (fabs(at[l][k]) * inverse > NEGLIGIBLE) series->rows = l + 1;
  }
}

/* The integrals of the Legendre polynomials from -1 to X. */
static void legendre_integrals(double x, double *integrals) {
  double values[FINE + 1];
  bp_legendre(x, FINE, values);
  integrals[0] = x + 1;
#pragma GCC unroll 10
  for (int k = 1; k < FINE; k++) integrals[k] = (values[k + 1] - values[k - 1]) * (1.0 / (2 * k + 1));
}

static void add_rise(bp_cell_sum *sum, const densities *series, bp_box box, bp_rise rise) {
  double centre = bp_box_centre(box).y, half = box.high.y - centre, from[FINE], to[FINE];
  legendre_integrals((rise.from - centre) / half, from);
  legendre_integrals((rise.to - centre) / half, to);
  for (int kind = 0; kind < sum->kinds; kind++)
    for (int l = 0; l < FINE; l++) sum->sum.at[kind] += 2 * series->at[kind][l][0] * (to[l] - from[l]);
}

/* Green's integrands at one point of a trim, per unit of its parameter. */
static void flux_at(const densities *series, int kinds, bp_box box, const bp_curve *curve, double t, double *flux) {
  bp_vec centre = bp_box_centre(box), half = bp_sub(box.high, centre), uv[2];
  double along_u[FINE], along_v[FINE], by_u[FINE];
  bp_curve_derive(curve, t, 1, uv);
  legendre_integrals((uv[0].x - centre.x) / half.x, along_u);
  bp_legendre((uv[0].y - centre.y) / half.y, FINE - 1, along_v);
  double rate = uv[1].y / half.y;
  for (int kind = 0; kind < kinds; kind++) {
    combine(along_v, series->at[kind], series->rows, by_u);
    flux[kind] = rate * weigh(along_u, by_u, FINE);
  }
}

static bool try_arc(bp_cell_sum *sum, const bp_gauss_rule *rule, const densities *series, bp_box box, bp_trim_arc arc,
                    double limit) {
  double half = (arc.to - arc.from) / 2, values[BP_INTEGRALS][FINE] = {{0}}, flux[BP_INTEGRALS];
  for (int i = 0; i < rule->count; i++) {
    flux_at(series, sum->kinds, box, arc.curve, arc.from + half * (1 + rule->nodes[i]), flux);
    for (int kind = 0; kind < sum->kinds; kind++) values[kind][i] = half * flux[kind];
  }
  for (int kind = 0; kind < JUDGED; kind++)
    if (tail_of(rule, values[kind]) > limit * series->scale[kind]) return false;
  for (int kind = 0; kind < sum->kinds; kind++) sum->sum.at[kind] += weigh(rule->weights, values[kind], rule->count);
  return true;
}

static void add_arc(bp_cell_sum *sum, const densities *series, bp_box box, bp_trim_arc arc, int depth) {
  if (depth == 0 && try_arc(sum, &sum->coarse, series, box, arc, ARC_TAIL)) return;
  if (try_arc(sum, &sum->fine, series, box, arc, depth < DEEPEST_ARC ? ARC_TAIL : INFINITY)) return;
  double middle = (arc.from + arc.to) / 2;
  add_arc(sum, series, box, (bp_trim_arc){.curve = arc.curve, .from = arc.from, .to = middle}, depth + 1);
  add_arc(sum, series, box, (bp_trim_arc){.curve = arc.curve, .from = middle, .to = arc.to}, depth + 1);
}

static bool add_cut(bp_cell_sum *sum, const bp_domain_cell *cell, bp_direction *halve) {
  densities series;
  double tails[2] = {0, 0};
  sample(sum, &sum->fine, cell->box, &series);
  expand(&sum->fine, sum->kinds, &series, tails);
  if (!is_converged(tails, CUT_TAIL * cell->slack, halve)) return false;
  for (int i = 0; i < cell->rise_count; i++) add_rise(sum, &series, cell->box, cell->rises[i]);
  for (int i = 0; i < cell->arc_count; i++) add_arc(sum, &series, cell->box, cell->arcs[i], 0);
  return true;
}

static bool is_on_side(bp_box box, double v) {
  return bp_min(v - box.low.y, box.high.y - v) <= ON_SIDE * (box.high.y - box.low.y);
}

bool bp_cell_sum_add(bp_cell_sum *sum, const bp_domain_cell *cell, bp_direction *halve) {
  bool whole = cell->arc_count == 0;
  double turns = 0;
  for (int i = 0; i < cell->rise_count && whole; i++) {
    whole = is_on_side(cell->box, cell->rises[i].from) && is_on_side(cell->box, cell->rises[i].to);
    turns += (cell->rises[i].to - cell->rises[i].from) / (cell->box.high.y - cell->box.low.y);
  }
  if (!whole) return add_cut(sum, cell, halve);
  turns = round(turns);
  return turns == 0 || add_whole(sum, &sum->coarse, cell, turns, halve) ||
         add_whole(sum, &sum->fine, cell, turns, halve);
}
