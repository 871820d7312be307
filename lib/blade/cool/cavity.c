/* Every outline is fitted by least squares on one periodic knot vector. Knots are added until the fits are close, and
   sections until the wall is right midway between them. */
#include "blade/cool/cavity.h"

#include "spline/band.h"
#include "spline/interpolate.h"

enum { CUBIC = 3, FIRST_INTERVALS = 4, MOST_GUIDE_KNOTS = 24, MOST_LEVELS = 257, MOST_BREAKS = 1000, SAMPLES = 4 };
static const double POST_STEP = 0.2, LEAST_SPAN = 0.5, LEAST_RISE = 0.15; /* of the wall */
static const double FIT_ERROR = 0.008, LOFT_ERROR = 0.011, WORSE = 0.003; /* likewise */
static const double WIDEST_SPAN = 1.0 / 14, GRADING = 0.36; /* of a side; of the distance from a circle's centre */
static const double CORNER_TURN = 25 * BP_DEGREE;           /* within a radius to either side */
static const double ROUNDED = 3.2;                          /* radii from an apex */

typedef struct {
  bp_context *context;
  bp_pool *pool;
  const bp_cavity_design *design;
  bp_cavity *cavity;
  bp_post_ring *ring;
  double top, thinnest, scale; /* the last is for CARE */
  bp_doubles breaks;           /* once round, from the nose */
  int junctions[2];            /* the breaks midway along the sides */
  bp_basis basis;              /* twice round; its control points repeat */
} loft;

static int spans_of(const loft *job) { return job->breaks.count - 1; }

bool bp_cavity_is_offset(const bp_cavity *cavity, int half, const bp_cavity_level *level, double u) {
  double from_nose = fabs(u > 0 ? cavity->lengths[1] - u : cavity->lengths[0] + u), radius = level->shape.radius;
  if (fabs(u) < ROUNDED * level->shape.radii[1] || from_nose < ROUNDED * radius) return false;
  bp_box domain = bp_surface_domain(cavity->halves[half]);
  bp_surface_jet before, after;
  bp_surface_derive(cavity->halves[half], bp_box_nearest(domain, bp_uv(u - radius, level->v)), 1, &before);
  bp_surface_derive(cavity->halves[half], bp_box_nearest(domain, bp_uv(u + radius, level->v)), 1, &after);
  return bp_angle(before.du, after.du) < CORNER_TURN;
}

static double path_length(const bp_track *path) {
  double length = 0;
  for (int i = 1; i < path->count; i++) length += bp_distance(path->at[i - 1], path->at[i]);
  return length;
}

/* The section's ends are placed; its sides are traced only if it is lofted. */
static void survey_level(void *data, int index) {
  const loft *job = data;
  bp_cavity_level *level = &job->cavity->levels.at[index];
  bp_cavity_section *shape = &level->shape;
  if (!shape->gauge.ring) {
    shape->wall = bp_mix(job->design->wall[0], job->design->wall[1], level->v);
    shape->tail_wall = bp_mix(job->design->tail_wall[0], job->design->tail_wall[1], level->v);
    shape->radius = job->design->radius;
    level->fits = bp_gauge_new(job->pool, job->ring, level->v / job->top, &shape->gauge) && bp_place_ends(shape);
  }
  if (!level->fits || !level->lofted || shape->sides[0].count) return;
  bp_trace_sides(job->pool, shape);
  for (int side = 0; side < 2; side++) level->fits &= isnormal(path_length(&shape->sides[side]));
}

/* Adds the breaks over half a side, from an APEX of that RADIUS towards the MIDDLE. */
static void add_breaks(loft *job, double apex, double middle, double radius) {
  double length = fabs(middle - apex);
  bp_doubles marks = {0};
  BP_PUSH(job->pool, marks, 0);
  while (BP_LAST(marks) < length)
    BP_PUSH(job->pool, marks, BP_LAST(marks) + bp_min(2 * length * WIDEST_SPAN, GRADING * (radius + BP_LAST(marks))));
  for (int i = 1; i < marks.count; i++) {
    double mark = marks.at[middle > apex ? i : marks.count - 1 - i];
    BP_PUSH(job->pool, job->breaks, bp_mix(apex, middle, mark / BP_LAST(marks)));
  }
}

static void lay_breaks(loft *job) {
  bp_cavity *cavity = job->cavity;
  const bp_cavity_section *middle = &cavity->levels.at[cavity->levels.count / 4 * 2].shape;
  for (int side = 0; side < 2; side++) cavity->lengths[side] = path_length(&middle->sides[side]);
  const double apexes[] = {-cavity->lengths[0], 0, cavity->lengths[1]};
  job->breaks.count = 0;
  BP_PUSH(job->pool, job->breaks, apexes[0]);
  for (int side = 0; side < 2; side++) {
    double half_way = (apexes[side] + apexes[side + 1]) / 2;
    add_breaks(job, apexes[side], half_way, middle->radii[side]);
    job->junctions[side] = spans_of(job);
    add_breaks(job, apexes[side + 1], half_way, middle->radii[!side]);
  }
}

static void lay_knots(loft *job) {
  int spans = spans_of(job);
  job->basis = bp_basis_new(job->pool, CUBIC, 2 * spans + CUBIC);
  for (int i = 0; i < bp_knot_count(&job->basis); i++) {
    int index = i - CUBIC + spans, turns = index / spans - 1;
    job->basis.knots[i] = job->breaks.at[index % spans] + turns * (BP_LAST(job->breaks) - job->breaks.at[0]);
  }
}

/* The outline's points, each with its u as z. At both apexes u changes with length alike on either side. */
static bp_track chart_outline(bp_pool *pool, const loft *job, const bp_cavity_section *shape) {
  const double *usual = job->cavity->lengths, own[] = {path_length(&shape->sides[0]), path_length(&shape->sides[1])};
  bp_track charted = {0};
  for (int side = 0; side < 2; side++) {
    const bp_track *path = &shape->sides[side];
    double lag = own[side] / usual[side] * (usual[0] + usual[1]) / (own[0] + own[1]) - 1, length = 0;
    for (int i = side; i < path->count; i++) {
      if (i > 0) length += bp_distance(path->at[i - 1], path->at[i]);
      double x = length / own[side], u = usual[side] * (x + lag * x * (1 - x) * (1 - 2 * x) - !side);
      BP_PUSH(pool, charted, bp_xyz(path->at[i].x, path->at[i].y, u));
    }
  }
  return charted;
}

static void observe_outline(const loft *job, const bp_sheet *sheet, const bp_track *charted, bp_band *system) {
  int at = 0, spans = spans_of(job);
  for (int span = 0; span < spans; span++) {
    double from = job->breaks.at[span], to = job->breaks.at[span + 1];
    int samples = SAMPLES + (int)((to - from) / (POST_STEP * job->scale * job->thinnest)), places[CUBIC + 1];
    samples = samples < 4 * SAMPLES ? samples : 4 * SAMPLES;
    for (int k = 0; k <= CUBIC; k++) places[k] = bp_band_ring_place(span + k, spans);
    for (int i = 0; i < samples; i++) {
      double u = bp_mix(from, to, (i + 0.5) / samples), values[1][BP_MAX_DEGREE + 1];
      while (at + 2 < charted->count && charted->at[at + 1].z < u) at++;
      const bp_vec *ends = &charted->at[at];
      bp_vec point = bp_sheet_point(sheet, bp_lerp(ends[0], ends[1], (u - ends[0].z) / (ends[1].z - ends[0].z)));
      bp_basis_evaluate(&job->basis, span + CUBIC, u, 0, values);
      bp_band_observe(system, CUBIC + 1, places, values[0], bp_sub(point, sheet->origin), 1.0 / samples);
    }
  }
}

static void fit_level(void *data, int index) {
  const loft *job = data;
  bp_cavity_level *level = &job->cavity->levels.at[index];
  if (!level->lofted || level->row) return;
  bp_pool *scratch = bp_pool_new(job->pool);
  const bp_sheet *sheet = &level->shape.gauge.sheet;
  bp_track charted = chart_outline(scratch, job, &level->shape);
  int spans = spans_of(job);
  bp_band system = bp_band_new(scratch, spans, 2 * CUBIC + 1, 1);
  observe_outline(job, sheet, &charted, &system);
  level->fits = bp_band_solve(&system);
  level->row = BP_NEW(job->pool, bp_control, job->basis.count);
  for (int i = 0; i < job->basis.count; i++)
    level->row[i] = bp_weighted(bp_add(sheet->origin, bp_band_value(&system, bp_band_ring_place(i, spans), 0)), 1);
  level->misfits = BP_NEW(job->pool, bool, spans + 1);
  BP_EACH(item, charted) {
    bp_vec jet[2];
    bp_curve_derive(&(bp_curve){job->basis, level->row}, item->z, 1, jet);
    double miss = bp_norm(bp_across(bp_sub(jet[0], bp_sheet_point(sheet, *item)), bp_unit(jet[1])));
    if (miss > FIT_ERROR * job->scale * bp_wall_asked(&level->shape, jet[0]))
      level->misfits[bp_basis_span(&job->basis, item->z) - CUBIC] = true;
  }
  bp_pool_free(&scratch);
}

/* Halves the spans in which a row misses its outline. False if there are none, but for those that are too short. */
static bool add_breaks_where_needed(loft *job) {
  bp_doubles old = job->breaks;
  const int junctions[] = {job->junctions[0], job->junctions[1]};
  job->breaks = (bp_doubles){0};
  for (int span = 0; span + 1 < old.count; span++) {
    bool wanted = false;
    BP_EACH(level, job->cavity->levels) wanted |= level->lofted && level->misfits[span];
    for (int side = 0; side < 2; side++)
      if (span == junctions[side]) job->junctions[side] = job->breaks.count;
    BP_PUSH(job->pool, job->breaks, old.at[span]);
    if (wanted && old.count < MOST_BREAKS && old.at[span + 1] - old.at[span] > LEAST_SPAN * job->scale * job->thinnest)
      BP_PUSH(job->pool, job->breaks, (old.at[span] + old.at[span + 1]) / 2);
  }
  BP_PUSH(job->pool, job->breaks, BP_LAST(old));
  return job->breaks.count > old.count;
}

static void fit_closely(loft *job) {
  for (;;) {
    lay_knots(job);
    bp_parallel(job->context, job->cavity->levels.count, fit_level, job);
    if (!add_breaks_where_needed(job)) return;
    BP_EACH(level, job->cavity->levels) level->row = NULL;
  }
}

static bool interpolate(loft *job) {
  bp_cavity *cavity = job->cavity;
  int width = spans_of(job), count = cavity->sections = (cavity->levels.count + 1) / 2;
  double *at = BP_NEW(job->pool, double, count);
  bp_vec *points = BP_NEW(job->pool, bp_vec, count * width);
  for (int j = 0; j < count; j++) {
    const bp_cavity_level *level = &cavity->levels.at[2 * (ptrdiff_t)j];
    at[j] = level->v;
    for (int i = 0; i < width; i++) points[j * width + i] = bp_control_point(level->row[i]);
  }
  bp_surface tube = {.u = job->basis};
  bp_stations stations = {count, width, at, points, .noise = FIT_ERROR * job->thinnest};
  const bp_control *net = bp_interpolate(job->pool, &stations, &tube.v);
  if (!net) return false;
  tube.points = BP_NEW(job->pool, bp_control, tube.u.count * tube.v.count);
  for (int j = 0; j < tube.v.count; j++)
    for (int i = 0; i < tube.u.count; i++) tube.points[j * tube.u.count + i] = net[j * width + i % width];
  const int borders[] = {job->junctions[0], job->junctions[1], job->junctions[0] + width};
  for (int half = 0; half < 2; half++) {
    const double *knots = tube.u.knots + CUBIC;
    bp_box domain = {bp_uv(knots[borders[half]], 0), bp_uv(knots[borders[half + 1]], job->top)};
    cavity->halves[half] = bp_surface_part(job->pool, &tube, domain);
  }
  return true;
}

static void test_level(void *data, int index) {
  const loft *job = data;
  const bp_cavity *cavity = job->cavity;
  bp_cavity_level *level = &cavity->levels.at[index];
  level->errors.count = 0;
  for (int half = 0; half < 2; half++) {
    const bp_surface *surface = cavity->halves[half];
    for (int i = CUBIC; i < surface->u.count; i++) {
      double u = surface->u.knots[i],
             excess = bp_wall_excess(&level->shape, bp_surface_point(surface, bp_uv(u, level->v)));
      BP_PUSH(job->pool, level->errors, bp_cavity_is_offset(cavity, half, level, u) ? fabs(excess) : -excess);
    }
  }
}

static bool is_worse_than_neighbours(const loft *job, const bp_cavity_level *level) {
  for (int i = 0; i < level->errors.count; i++) {
    double beside = bp_max(level[-1].errors.at[i], level[1].errors.at[i]);
    if (level->errors.at[i] > bp_max(LOFT_ERROR * job->scale, beside + WORSE * job->scale)) return true;
  }
  return false;
}

/* Lofted sections alternate with others, which join them where the wall is worse. False if there is none to add. */
static bool add_levels(loft *job) {
  bp_cavity *cavity = job->cavity;
  const bp_cavity_level *old = BP_CLONE(job->pool, cavity->levels.at, cavity->levels.count);
  int count = cavity->levels.count;
  cavity->levels.count = 0;
  for (int i = 0; i < count; i++) {
    bool wanted = !old[i].lofted && is_worse_than_neighbours(job, &old[i]) && count < MOST_LEVELS &&
                  (old[i].v - old[i - 1].v) * job->ring->guide->span > LEAST_RISE * job->scale * job->thinnest;
    if (wanted) BP_PUSH(job->pool, cavity->levels, {.v = (old[i - 1].v + old[i].v) / 2});
    BP_PUSH(job->pool, cavity->levels, old[i]);
    if (!wanted) continue;
    BP_LAST(cavity->levels).lofted = true;
    BP_PUSH(job->pool, cavity->levels, {.v = (old[i].v + old[i + 1].v) / 2});
  }
  return cavity->levels.count > count;
}

static void add_interval(loft *job, double to) {
  double from = BP_LAST(job->cavity->levels).v;
  int parts = (int)ceil(FIRST_INTERVALS * (to - from));
  for (int i = 1; i <= 2 * parts; i++)
    BP_PUSH(job->pool, job->cavity->levels,
            {.v = i < 2 * parts ? bp_mix(from, to, 0.5 * i / parts) : to, .lofted = i % 2 == 0});
}

/* The skin may bend sharply where it has a knot. */
static void start_levels(loft *job) {
  const bp_guide *guide = job->ring->guide;
  bp_doubles knots = bp_basis_breaks(job->pool, &guide->pieces[0]->v, 0, job->top, 1);
  double least = 2 * LEAST_RISE * job->scale * job->thinnest / guide->span;
  if (knots.count > MOST_GUIDE_KNOTS) least = bp_max(least, 1.0 / MOST_GUIDE_KNOTS);
  BP_PUSH(job->pool, job->cavity->levels, {.v = 0, .lofted = true});
  BP_EACH(knot, knots)
    if (*knot > BP_LAST(job->cavity->levels).v + least && *knot < job->top - least) add_interval(job, *knot);
  add_interval(job, job->top);
}

static bp_status survey(loft *job, const bp_cavity_level **cramped) {
  bp_parallel(job->context, job->cavity->levels.count, survey_level, job);
  BP_EACH(level, job->cavity->levels) {
    if (level->fits) continue;
    if (level->shape.half == 0) return bp_refuse_warped(job->context, level->v);
    if (!*cramped || level->shape.half / level->shape.wall < (*cramped)->shape.half / (*cramped)->shape.wall)
      *cramped = level;
  }
  return *cramped ? BP_FAIL(job->context, BP_IMPOSSIBLE, "the walls leave no room") : BP_OK;
}

bp_status bp_loft_cavity(bp_context *context, bp_pool *pool, const bp_guide *guide, const bp_cavity_design *design,
                         bp_cavity *cavity, const bp_cavity_level **cramped) {
  *cavity = (bp_cavity){0};
  *cramped = NULL;
  loft job = {context, pool, design, .cavity = cavity, .scale = ldexp(1, -design->care)};
  job.thinnest = bp_min(bp_min(design->wall[0], design->wall[1]), bp_min(design->tail_wall[0], design->tail_wall[1]));
  job.ring = BP_NEW(pool, bp_post_ring, 1);
  *job.ring = bp_post_ring_new(pool, guide, POST_STEP * job.scale * job.thinnest);
  if (!bp_post_ring_lower(pool, job.ring, design->tip_cap)) return bp_refuse_warped(job.context, 1);
  for (int i = 0; i < job.ring->first[2]; i++) job.top += job.ring->tops[i] / job.ring->first[2];
  start_levels(&job);
  BP_TRY(survey(&job, cramped));
  lay_breaks(&job);
  for (;;) {
    fit_closely(&job);
    if (!interpolate(&job)) return BP_FAIL(context, BP_IMPOSSIBLE, "no spline can be fitted to its cavity");
    bp_parallel(context, cavity->levels.count, test_level, &job);
    if (!add_levels(&job)) return BP_OK;
    BP_TRY(survey(&job, cramped));
  }
}
