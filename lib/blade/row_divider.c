/* A surface with one angle for each meridional point cannot meet its own turned copies, and can meet the blades only
   over their meridional outline. So the angle is a least-squares fit to the skin there, whose two sides average to the
   camber, and a plate under tension carries it on from there: tangent at first, and level farther off. */
#include "blade/row_divider.h"

#include "spline/band.h"
#include "spline/fit.h"

#include <assert.h>

#define MARGIN 0.1 /* of the radius and of the outline */
#define WIDEST_STEP (15 * BP_DEGREE)
#define GROWTH 1.6     /* of the spans, away from the blades */
#define STIFFNESS 0.25 /* spans: detail finer than this is smoothed away */
#define LEVELLING 0.3  /* of the meridional chord: how soon the angle levels out */
#define ROOM 0.12      /* pitches: the clearance that the fit is bent to keep */
#define PUSH 4
enum { SPANS = 12 }; /* over the blade: fewer than its rows of samples */
enum { DEGREE = 3, ORDER = DEGREE + 1, PUSHES = 6, MOST_STEPS = 30 };

typedef struct {
  bp_pool *pool;
  bp_row_blades *blades;
  double pitch;
  bp_surface *angles;
  double stiffness, tension;
} fitting;

static bp_basis graded_basis(bp_pool *pool, double low, double from, double to, double high) {
  bp_doubles breaks = {0};
  double step = (to - from) / SPANS;
  BP_PUSH(pool, breaks, low);
  BP_PUSH(pool, breaks, high);
  for (int i = 0; i <= SPANS; i++)
    if (from + i * step > low + step / 2 && from + i * step < high - step / 2) BP_PUSH(pool, breaks, from + i * step);
  double reach = step, stride = step;
  while (from - reach > low || to + reach < high) {
    if (from - reach > low + stride / 2) BP_PUSH(pool, breaks, from - reach);
    if (to + reach < high - stride / 2) BP_PUSH(pool, breaks, to + reach);
    stride *= GROWTH;
    reach += stride;
  }
  bp_sort_doubles(breaks.at, breaks.count);
  bp_basis basis = bp_basis_new(pool, DEGREE, breaks.count + DEGREE - 1);
  for (int i = 0; i < bp_knot_count(&basis); i++)
    basis.knots[i] = breaks.at[(int)bp_clamp(i - DEGREE, 0, breaks.count - 1)];
  return basis;
}

static void lay_out(fitting *job, bp_box box) {
  bp_box outline = bp_box_empty();
  double chord = 0;
  const bp_row_blade *main = &job->blades->at[0];
  BP_EACH(at, main->samples) outline = bp_box_add(outline, at->flat);
  for (int i = BP_SAMPLE_ROWS + BP_SAMPLE_ROWS / 2; i < main->samples.count; i += BP_SAMPLE_ROWS)
    chord += bp_distance(main->samples.at[i].flat, main->samples.at[i - BP_SAMPLE_ROWS].flat) / 2;

  double margin = MARGIN * bp_box_size(outline);
  bp_basis u = graded_basis(job->pool, box.low.x - margin, outline.low.x, outline.high.x, box.high.x + margin);
  bp_basis v =
      graded_basis(job->pool, bp_max(box.low.y - margin, 0), outline.low.y, outline.high.y, box.high.y * (1 + MARGIN));
  job->angles = bp_surface_new(job->pool, DEGREE, u.count, DEGREE, v.count);
  job->angles->u = u, job->angles->v = v;
  job->stiffness = pow(STIFFNESS * chord / SPANS, 4);
  job->tension = job->stiffness / pow(LEVELLING * chord, 2);
}

typedef struct {
  int spans[2];
  double values[2][3][BP_MAX_DEGREE + 1];
} stencil;

static void stencil_at(const bp_surface *surface, bp_vec flat, int order, stencil *out) {
  out->spans[0] = bp_basis_span(&surface->u, flat.x), out->spans[1] = bp_basis_span(&surface->v, flat.y);
  bp_basis_evaluate(&surface->u, out->spans[0], flat.x, order, out->values[0]);
  bp_basis_evaluate(&surface->v, out->spans[1], flat.y, order, out->values[1]);
}

/* That derivative of the angle should be TARGET. */
static void observe(const fitting *job, bp_band *band, const stencil *at, int du, int dv, double target,
                    double weight) {
  int places[ORDER * ORDER];
  double factors[ORDER * ORDER];
  for (int j = 0; j < ORDER; j++)
    for (int i = 0; i < ORDER; i++) {
      places[j * ORDER + i] = (at->spans[1] - DEGREE + j) * job->angles->u.count + at->spans[0] - DEGREE + i;
      factors[j * ORDER + i] = at->values[0][du][i] * at->values[1][dv][j];
    }
  bp_band_observe(band, ORDER * ORDER, places, factors, bp_xyz(target, 0, 0), weight);
}

static void add_fairness(const fitting *job, bp_band *band) {
  const bp_basis *u = &job->angles->u, *v = &job->angles->v;
  const double nodes[2] = {0.5 - sqrt(3) / 6, 0.5 + sqrt(3) / 6};
  for (int j = DEGREE; j < v->count; j++)
    for (int i = DEGREE; i < u->count; i++)
      for (int k = 0; k < 4; k++) {
        double area = (u->knots[i + 1] - u->knots[i]) * (v->knots[j + 1] - v->knots[j]) / 4;
        stencil at;
        stencil_at(job->angles,
                   bp_uv(bp_mix(u->knots[i], u->knots[i + 1], nodes[k % 2]),
                         bp_mix(v->knots[j], v->knots[j + 1], nodes[k / 2])),
                   2, &at);
        observe(job, band, &at, 2, 0, 0, area * job->stiffness);
        observe(job, band, &at, 1, 1, 0, area * job->stiffness * 2);
        observe(job, band, &at, 0, 2, 0, area * job->stiffness);
        observe(job, band, &at, 1, 0, 0, area * job->tension);
        observe(job, band, &at, 0, 1, 0, area * job->tension);
      }
}

static void observe_sample(const fitting *job, bp_band *band, const bp_blade_sample *sample, double offset,
                           double weight) {
  stencil at;
  stencil_at(job->angles, sample->flat, 0, &at);
  observe(job, band, &at, 0, 0, sample->angle - offset, weight);
}

/* Solving spoils the equations, and more may be added to them. */
static bool solve(const fitting *job, const bp_band *band) {
  bp_band copy = *band;
  copy.entries = BP_CLONE(job->pool, band->entries, (size_t)band->count * (3 * band->reach + 1));
  copy.values = BP_CLONE(job->pool, band->values, 3 * band->count);
  if (!bp_band_solve(&copy)) return false;
  for (int i = 0; i < band->count; i++) job->angles->points[i] = bp_weighted(bp_band_value(&copy, i, 0), 1);
  return true;
}

static double offset_of(const fitting *job, const bp_blade_sample *sample) {
  return sample->angle - bp_surface_point(job->angles, sample->flat).x;
}

/* Splitters stay where they are if that is within a pitch of the first blade, and all on one side of it. */
static void gather_splitters(const fitting *job) {
  double way = 0;
  for (int i = 1; i < job->blades->count; i++) {
    bp_row_blade *blade = &job->blades->at[i];
    double mean = 0;
    BP_EACH(at, blade->samples) mean += offset_of(job, at) / blade->samples.count;
    if (way == 0) way = copysign(1, remainder(mean, 2 * BP_PI));
    blade->turn = -way * job->pitch * floor(way * mean / job->pitch);
    BP_EACH(at, blade->samples) at->angle += blade->turn;
  }
}

typedef struct {
  double least, most;
  const bp_blade_sample *extreme;
} offsets;

static offsets measure_offsets(const fitting *job) {
  offsets found = {INFINITY, -INFINITY, NULL};
  BP_EACH(blade, *job->blades)
    BP_EACH(at, blade->samples) {
      double offset = offset_of(job, at);
      found.least = bp_min(found.least, offset);
      if (!found.extreme || offset > found.most) found.most = offset, found.extreme = at;
    }
  return found;
}

/* Draws the fit after the samples that are too far to either side of it. */
static void push(const fitting *job, bp_band *band, double centre, double weight) {
  double allowed = (0.5 - 1.5 * ROOM) * job->pitch;
  BP_EACH(blade, *job->blades)
    BP_EACH(at, blade->samples) {
      double offset = offset_of(job, at), wanted = bp_clamp(offset, centre - allowed, centre + allowed);
      if (wanted != offset) observe_sample(job, band, at, wanted, weight);
    }
}

/* The most that the angle changes from one control point to the next across that span of u. */
static double span_wrap(const bp_surface *angles, int span) {
  double most = 0;
  for (ptrdiff_t j = 0; j < angles->v.count; j++) {
    const bp_control *last = &angles->points[j * angles->u.count + span];
    for (int k = 0; k < DEGREE; k++) most = bp_max(most, fabs(last[-k].x - last[-k - 1].x));
  }
  return most;
}

/* Control points far apart in angle would draw the surface in towards the axis. */
static const bp_surface *refined_along_u(bp_pool *pool, const bp_surface *angles) {
  bp_doubles knots = {0};
  const bp_basis *u = &angles->u;
  for (int i = 0; i < bp_knot_count(u); i++) {
    int parts = i < DEGREE || i >= u->count ? 1 : 1 + (int)(span_wrap(angles, i) / WIDEST_STEP);
    BP_PUSH(pool, knots, u->knots[i]);
    for (int k = 1; k < parts; k++) BP_PUSH(pool, knots, bp_mix(u->knots[i], u->knots[i + 1], (double)k / parts));
  }
  bp_surface *fine = bp_surface_new(pool, DEGREE, knots.count - ORDER, DEGREE, angles->v.count);
  fine->u.knots = knots.at, fine->v = angles->v;
  for (ptrdiff_t j = 0; j < angles->v.count; j++)
    bp_basis_convert(u, angles->points + j * u->count, &fine->u, fine->points + j * fine->u.count, 1);
  return fine;
}

static const bp_surface *refined(bp_pool *pool, const bp_surface *angles) {
  for (int direction = 0; direction < 2; direction++) angles = bp_surface_swap(pool, refined_along_u(pool, angles));
  return angles;
}

static const bp_surface *surface_in_space(bp_pool *pool, const bp_frame *frame, const bp_surface *angles) {
  bp_surface *surface = BP_CLONE(pool, angles, 1);
  surface->points = BP_NEW(pool, bp_control, (size_t)angles->u.count * angles->v.count);
  for (int j = 0, k = 0; j < angles->v.count; j++)
    for (int i = 0; i < angles->u.count; i++, k++)
      surface->points[k] = bp_weighted(
          bp_frame_point(frame, bp_uv(bp_greville(&angles->u, i), bp_greville(&angles->v, j)), angles->points[k].x), 1);
  return surface;
}

bp_status bp_find_divider(bp_context *context, bp_pool *pool, const bp_frame *frame, double pitch,
                          bp_row_blades *blades, bp_box box, bp_divider *divider) {
  fitting job = {.pool = pool, .blades = blades, .pitch = pitch};
  lay_out(&job, box);
  int count = job.angles->u.count * job.angles->v.count;
  bp_band band = bp_band_new(pool, count, DEGREE * job.angles->u.count + DEGREE, 1);
  add_fairness(&job, &band);
  double weight = 0;
  BP_EACH(at, blades->at[0].samples) {
    observe_sample(&job, &band, at, 0, at->area / 2);
    weight += at->area / blades->at[0].samples.count;
  }
  if (!solve(&job, &band))
    return BP_FAIL(context, BP_IMPOSSIBLE, "'%s' has no camber to follow: it must stand across the passage",
                   blades->at[0].body.name);
  gather_splitters(&job);
  offsets found = measure_offsets(&job);
  for (int i = 0; i < PUSHES && found.most - found.least > (1 - 2 * ROOM) * pitch; i++) {
    push(&job, &band, (found.least + found.most) / 2, weight * PUSH);
    if (solve(&job, &band)) found = measure_offsets(&job);
  }
  assert(found.extreme);
  double clearance = (pitch - (found.most - found.least)) / 2;
  *divider = (bp_divider){.frame = frame,
                          .pitch = pitch,
                          .clearance = clearance,
                          .tightest = bp_frame_point(frame, found.extreme->flat, found.extreme->angle)};
  if (!(clearance > 0)) return bp_refuse_crowding(context, divider);
  for (int i = 0; i < count; i++) job.angles->points[i].x += found.least - clearance;
  divider->angles = refined(pool, job.angles);
  divider->surface = surface_in_space(pool, frame, divider->angles);
  return BP_OK;
}

bool bp_divider_is_tight(const bp_divider *divider) { return divider->clearance < ROOM / 2 * divider->pitch; }

bp_status bp_refuse_crowding(bp_context *context, const bp_divider *divider) {
  return BP_FAIL(context, BP_IMPOSSIBLE,
                 "%.0f blades leave no passage near " BP_POINT_FORMAT "; about %.0f would, given by --blades",
                 2 * BP_PI / divider->pitch, BP_XYZ(divider->tightest),
                 floor((1 - ROOM) * 2 * BP_PI / (divider->pitch - 2 * divider->clearance)));
}

typedef struct {
  const bp_divider *divider;
  const bp_curve *flat;
} tracer;

/* On the axis the radial direction is that in which the surface leaves it. */
static bp_vec radial_at(const bp_frame *frame, const bp_surface_jet *jet, double v) {
  return bp_unit(v > 0 ? bp_frame_offset(frame, jet->point) : jet->dv);
}

static void sample_uv(void *data, bp_knot_point *at) {
  const tracer *job = data;
  const bp_frame *frame = job->divider->frame;
  bp_vec flat[2], radial;
  bp_surface_jet jet;
  bp_curve_derive(job->flat, at->t, 1, flat);
  at->point = flat[0];
  for (int step = 0; step < MOST_STEPS; step++) {
    bp_surface_derive(job->divider->surface, at->point, 1, &jet);
    radial = radial_at(frame, &jet, at->point.y);
    double miss = at->point.y > 0 ? bp_frame_flatten(frame, jet.point).y - flat[0].y : 0;
    at->point.y -= miss / bp_dot(jet.dv, radial);
    if (fabs(miss) <= 1e-11 * flat[0].y) break;
  }
  at->slope = bp_uv(flat[1].x, (flat[1].y - flat[1].x * bp_dot(jet.du, radial)) / bp_dot(jet.dv, radial));
}

static double angle_at(const bp_divider *divider, bp_vec uv) {
  bp_surface_jet jet;
  bp_surface_derive(divider->surface, uv, 1, &jet);
  return bp_frame_angle(divider->frame, radial_at(divider->frame, &jet, uv.y), bp_surface_point(divider->angles, uv).x);
}

bp_divider_trace bp_trace_divider(bp_pool *pool, const bp_divider *divider, const bp_curve *flat, double accuracy) {
  enum { LINE_PARTS = 16, PARTS = 2 };
  bp_divider_trace trace = {.least = INFINITY, .most = -INFINITY};
  bp_doubles breaks =
      bp_basis_breaks(pool, &flat->basis, bp_curve_start(flat), bp_curve_end(flat), 1 + LINE_PARTS / flat->basis.count);
  trace.uv = bp_curve_fit(pool, &(bp_curve_function){sample_uv, NULL, &(tracer){divider, flat}}, &breaks, accuracy);
  trace.edge = bp_curve_lift(pool, divider->surface, trace.uv, accuracy);
  breaks = bp_basis_breaks(pool, &trace.edge->basis, bp_curve_start(flat), bp_curve_end(flat), PARTS);
  BP_EACH(t, breaks) {
    double angle = angle_at(divider, bp_curve_point(trace.uv, *t));
    trace.least = bp_min(trace.least, angle), trace.most = bp_max(trace.most, angle);
  }
  trace.angles[0] = angle_at(divider, bp_curve_first(trace.uv));
  trace.angles[1] = angle_at(divider, bp_curve_last(trace.uv));
  return trace;
}
