/* Sections differ in their points, and the union of their knots would grow with their number. So each outline is
   given a parameter that means the same on all, and is fitted on knots that are added only where one needs them. */
#include "blade/skin/rows.h"

#include "spline/band.h"

enum { CUBIC = 3, TERMS = 4, SIDE_SPANS = 32, BASE_SPANS = 2, SAMPLES = 3, MOST_ROUNDS = 16, HALVINGS = 44 };
/* Of the chord: how far the fit may lie from a given point, and from the outline between the points. */
static const double AT_POINTS = 5e-6, BETWEEN_POINTS = 2e-5;
/* Sliding along the outline counts this much. */
static const double SLIDING = 0.1;
/* The fit also follows the outline's curvature, which keeps it from ringing beside a tight edge. An error of this
   part of the curvature, plus that much over the chord, weighs as much as the tolerance between the points. */
static const double CURVATURE_SHARE = 0.3, LEAST_CURVATURE = 1;
/* But a bend never weighs more than this many times the sag that it makes in a span, or refining would not help. */
static const double STIFFEST = 10;
static const double CORNER_WEIGHT = 1e4;
/* How much u a round edge's radius takes. */
static const double EDGE_SHARE = 0.05;
static const double STEEPEST_GRADING = 3;
/* A point stays short of the end of its piece, where the next begins. */
static const double LAST_PLACE = 1 - 1e-13;

/* The outline's parameter along one piece, as a quintic in u with no acceleration at its ends. It slows down at a
   round edge, to the same speed on both sides, so that they join C2 and edges of different size correspond. */
typedef struct {
  double start, length, speeds[2];
} pace;

/* The way gone at X from 0 to 1, and its two derivatives. */
static bp_vec pace_at(const pace *p, double x) {
  double a = p->speeds[0], b = p->speeds[1];
  double c3 = 10 * p->length - 6 * a - 4 * b, c4 = -15 * p->length + 8 * a + 7 * b, c5 = 6 * p->length - 3 * (a + b);
  return bp_xyz(x * (a + x * x * (c3 + x * (c4 + x * c5))), a + x * x * (3 * c3 + x * (4 * c4 + 5 * x * c5)),
                x * (6 * c3 + x * (12 * c4 + 20 * x * c5)));
}

static double pace_reaches(const pace *p, double way) {
  double low = 0, high = LAST_PLACE, x = bp_clamp(way / p->length, low, high);
  for (int i = 0; i < HALVINGS; i++) {
    bp_vec at = pace_at(p, x);
    *(at.x < way ? &low : &high) = x;
    double next = x + (way - at.x) / at.y;
    if (fabs(next - x) < 1 - LAST_PLACE) break;
    x = next > low && next < high ? next : (low + high) / 2;
  }
  return x;
}

typedef struct {
  const bp_skin_outline *outline;
  pace paces[BP_MOST_PIECES];
  bp_vec *points; /* from the outline's centre */
  double *errors; /* a span, in tolerances */
  bool solved;
} row;

static int set_paces(row *r) {
  const bp_skin_outline *outline = r->outline;
  double sides[2] = {bp_outline_side(outline, 0), bp_outline_side(outline, 1)}, speeds[2], way = 0;
  double usual = bp_min((sides[0] + sides[1]) / 2, 1.5 * bp_min(sides[0], sides[1]));
  for (int end = 0; end < 2; end++)
    speeds[end] =
        outline->ends[end].style == BP_ROUND_EDGE ? 1 / (EDGE_SHARE / outline->ends[end].radius + 1 / usual) : usual;
  int count = 0;
  for (int end = 0; end < 2; end++) {
    double base = 2 * outline->ends[!end].half;
    r->paces[count++] = (pace){way, sides[end], {speeds[end], speeds[!end]}};
    if (base > 0) r->paces[count++] = (pace){way + sides[end], base, {base, base}};
    way += sides[end] + base;
  }
  return count;
}

static double origin_of(const bp_skin_outline *outline) {
  return outline->ends[0].at + outline->sense * outline->ends[0].half;
}

static double *places_of(bp_pool *pool, const row *r, int pieces) {
  const bp_skin_outline *outline = r->outline;
  double *places = BP_NEW(pool, double, outline->section->points.count);
  for (int i = 0; i < outline->section->points.count; i++) {
    double way = bp_outline_wrap(outline, outline->sense * (outline->at[i] - origin_of(outline)));
    int piece = pieces - 1;
    while (piece > 0 && way < r->paces[piece].start) piece--;
    places[i] = piece + pace_reaches(&r->paces[piece], way - r->paces[piece].start);
  }
  return places;
}

/* The outline's point, from its centre, and its derivatives by u. */
static void follow(const row *r, double u, int order, bp_vec *jet) {
  const bp_skin_outline *outline = r->outline;
  const pace *p = &r->paces[(int)u];
  bp_vec way = bp_scale(bp_add(pace_at(p, u - floor(u)), bp_xyz(p->start, 0, 0)), outline->sense);
  bp_curve_derive(outline->curve, bp_outline_wrap(outline, origin_of(outline) + way.x), order, jet);
  jet[0] = bp_sub(jet[0], outline->centre);
  if (order > 1) jet[2] = bp_along(bp_scale(jet[2], way.y * way.y), way.z, jet[1]);
  if (order > 0) jet[1] = bp_scale(jet[1], way.y);
}

typedef struct {
  bp_pool *pool; /* for one round */
  bp_skin_rows *out;
  row *rows;
  bool crisp[BP_MOST_PIECES]; /* at the start of each piece */
} fitting;

static int ring_place(const bp_basis *basis, int i) { return bp_band_ring_place(i, basis->count - CUBIC); }

static void observe(bp_band *system, const bp_basis *basis, double u, int order, bp_vec target, double weight) {
  int span = bp_basis_span(basis, u), places[TERMS];
  double values[3][BP_MAX_DEGREE + 1];
  bp_basis_evaluate(basis, span, u, order, values);
  for (int k = 0; k < TERMS; k++) places[k] = ring_place(basis, span - CUBIC + k);
  bp_band_observe(system, TERMS, places, values[order], target, weight);
}

typedef struct {
  double u, tolerance;
  bp_vec point, tangent;
} target;
typedef BP_LIST(target) targets;

static void add_target(bp_pool *pool, const row *r, double u, double tolerance, targets *list) {
  bp_vec jet[2];
  follow(r, u, 1, jet);
  BP_PUSH(pool, *list, (target){u, tolerance, jet[0], bp_unit(jet[1])});
}

static void observe_curvature(bp_band *system, const bp_basis *basis, const row *r, double u, double width) {
  bp_vec jet[3];
  follow(r, u, 2, jet);
  double allowed = CURVATURE_SHARE * bp_norm(bp_across(jet[2], bp_unit(jet[1]))) +
                   LEAST_CURVATURE * bp_dot(jet[1], jet[1]) / r->outline->chord;
  observe(system, basis, u, 2, jet[2],
          pow(bp_min(BETWEEN_POINTS * r->outline->chord / allowed, STIFFEST * width * width), 2));
}

static void measure(row *r, const bp_basis *basis, const targets *list) {
  BP_EACH(goal, *list) {
    int span = bp_basis_span(basis, goal->u);
    double values[1][BP_MAX_DEGREE + 1];
    bp_basis_evaluate(basis, span, goal->u, 0, values);
    bp_vec miss = goal->point;
    for (int k = 0; k < TERMS; k++) miss = bp_along(miss, -values[0][k], r->points[span - CUBIC + k]);
    double error = bp_max(bp_norm(bp_across(miss, goal->tangent)), SLIDING * bp_norm(miss));
    r->errors[span] = bp_max(r->errors[span], error / (goal->tolerance * r->outline->chord));
  }
}

static void fit_row(void *data, int index) {
  const fitting *job = data;
  row *r = &job->rows[index];
  const bp_basis *basis = &job->out->basis;
  bp_pool *scratch = bp_pool_new(job->pool);
  bp_band system = bp_band_new(scratch, basis->count - CUBIC, 2 * CUBIC, 1);
  targets list = {0};
  for (int span = CUBIC; span < basis->count; span++) {
    double from = basis->knots[span], to = basis->knots[span + 1];
    if (from == to) continue;
    for (int k = 0; k < SAMPLES; k++)
      add_target(scratch, r, bp_mix(from, to, (k + 0.5) / SAMPLES), BETWEEN_POINTS, &list);
    if (from != floor(from) || !job->crisp[(int)from]) {
      observe_curvature(&system, basis, r, from, to - from);
      continue;
    }
    bp_vec corner;
    follow(r, from, 0, &corner);
    observe(&system, basis, from, 0, corner, CORNER_WEIGHT);
  }
  for (int i = 0; i < r->outline->section->points.count; i++)
    add_target(scratch, r, job->out->places[index][i], AT_POINTS, &list);
  BP_EACH(goal, list) observe(&system, basis, goal->u, 0, goal->point, pow(BETWEEN_POINTS / goal->tolerance, 2));
  r->solved = bp_band_solve(&system);
  r->points = BP_NEW(job->pool, bp_vec, basis->count);
  r->errors = BP_NEW(job->pool, double, basis->count);
  for (int i = 0; i < basis->count; i++) r->points[i] = bp_band_value(&system, ring_place(basis, i), 0);
  measure(r, basis, &list);
  bp_pool_free(&scratch);
}

/* KNOTS are those of one period, from 0 and short of PIECES. */
static bp_basis periodic_basis(bp_pool *pool, const bp_doubles *knots, int pieces) {
  bp_basis basis = bp_basis_new(pool, CUBIC, knots->count + CUBIC);
  for (int i = 0; i < knots->count; i++) basis.knots[CUBIC + i] = knots->at[i];
  for (int i = 0; i < CUBIC; i++) basis.knots[i] = basis.knots[i + knots->count] - pieces;
  for (int i = basis.count; i < bp_knot_count(&basis); i++) basis.knots[i] = basis.knots[i - knots->count] + pieces;
  return basis;
}

/* A corner at 0 has its other two knots at the period's end, so that the first span is not empty. */
static bp_doubles first_knots(bp_pool *pool, const fitting *job) {
  bp_doubles knots = {0};
  for (int piece = 0; piece < job->out->pieces; piece++) {
    int spans = piece == 0 || piece == job->out->second_side ? SIDE_SPANS : BASE_SPANS;
    for (int i = 0; i < spans; i++) BP_PUSH(pool, knots, piece + (double)i / spans);
    for (int i = 1; i < CUBIC && job->crisp[(piece + 1) % job->out->pieces]; i++) BP_PUSH(pool, knots, piece + 1);
  }
  return knots;
}

/* Halves the spans where some row errs, and those that would be much longer than their neighbours. */
static bp_doubles refined_knots(bp_pool *pool, const fitting *job) {
  const bp_basis *basis = &job->out->basis;
  int count = basis->count - CUBIC;
  const double *old = basis->knots + CUBIC;
  double *widths = BP_NEW(pool, double, count);
  for (int i = 0; i < count; i++) {
    double worst = 0;
    for (int r = 0; r < job->out->count; r++) worst = bp_max(worst, job->rows[r].errors[i + CUBIC]);
    widths[i] = (old[i + 1] - old[i]) / (worst > 1 ? 2 : 1);
  }
  bp_doubles knots = {0};
  for (int i = 0; i < count; i++) {
    double width = old[i + 1] - old[i], least = widths[i] < width ? 0 : width;
    for (int side = -1; side <= 1; side += 2) {
      double beside = widths[(i + count + side) % count];
      if (beside > 0) least = bp_min(least, beside);
    }
    BP_PUSH(pool, knots, old[i]);
    if (width > STEEPEST_GRADING * least) BP_PUSH(pool, knots, old[i] + width / 2);
  }
  return knots;
}

static bool is_close(const fitting *job) {
  for (int r = 0; r < job->out->count; r++)
    for (int i = 0; i < job->out->basis.count; i++)
      if (job->rows[r].errors[i] > 1) return false;
  return true;
}

static void prepare_row(void *data, int index) {
  const fitting *job = data;
  job->out->places[index] = places_of(job->pool, &job->rows[index], set_paces(&job->rows[index]));
}

bool bp_fit_rows(bp_context *context, bp_pool *pool, const bp_skin_outlines *outlines, bp_skin_rows *rows) {
  const bp_outline_end *ends = outlines->at[0].ends;
  int count = outlines->count, second_side = 1 + (ends[1].style == BP_CUT_EDGE);
  *rows = (bp_skin_rows){.pieces = second_side + 1 + (ends[0].style == BP_CUT_EDGE),
                         .second_side = second_side,
                         .count = count,
                         .places = BP_NEW(pool, double *, count)};
  fitting job = {pool, rows, BP_NEW(pool, row, count), {false}};
  for (int piece = 0; piece < rows->pieces; piece++)
    job.crisp[piece] = ends[piece > 0 && piece <= second_side].style != BP_ROUND_EDGE;
  for (int r = 0; r < count; r++) job.rows[r].outline = &outlines->at[r];
  bp_parallel(context, count, prepare_row, &job);

  bp_doubles knots = first_knots(pool, &job);
  for (int round = 1;; round++) {
    rows->basis = periodic_basis(pool, &knots, rows->pieces);
    job.pool = bp_pool_new(pool);
    bp_parallel(context, count, fit_row, &job);
    for (int r = 0; r < count; r++)
      if (!job.rows[r].solved) return false;
    if (round == MOST_ROUNDS || is_close(&job)) break;
    knots = refined_knots(pool, &job);
    bp_pool_free(&job.pool);
  }
  int width = rows->basis.count;
  rows->points = BP_NEW(pool, bp_vec, count * width);
  for (int r = 0; r < count; r++)
    for (int i = 0; i < width; i++) rows->points[r * width + i] = bp_add(job.rows[r].points[i], outlines->at[r].centre);
  bp_pool_free(&job.pool);
  return true;
}
