#include "blade/design/camber.h"

#include "base/zero.h"

enum { LAST = 2 * BP_CAMBER_STEPS };
static const double STEEPEST = 89.5 * BP_DEGREE;

static bp_vec heading(double angle) { return bp_uv(cos(angle), sin(angle)); }

/* The handles are those of the usual cubic for a circular arc, so that equal angles to the chord give very nearly one.
 */
const bp_curve *bp_camber_cubic(bp_pool *pool, const bp_camber *given) {
  bp_curve *curve = bp_curve_new(pool, 3, 4);
  bp_vec end = heading(given->stagger);
  double ahead = 1 / (3 * pow(cos((given->inlet - given->stagger) / 2), 2));
  double behind = 1 / (3 * pow(cos((given->exit - given->stagger) / 2), 2));
  bp_vec points[] = {
      {0, 0, 0}, bp_scale(heading(given->inlet), ahead), bp_along(end, -behind, heading(given->exit)), end};
  for (int i = 0; i < 4; i++) curve->points[i] = bp_weighted(points[i], 1);
  return curve;
}

static void sample_shape(const bp_curve *shape, bp_knot_point *samples) {
  for (int i = 0; i <= LAST; i++) {
    bp_vec jet[2];
    bp_curve_derive(shape, bp_curve_at(shape, (double)i / LAST), 1, jet);
    samples[i] = (bp_knot_point){0, bp_sub(jet[0], bp_curve_first(shape)),
                                 bp_scale(jet[1], bp_curve_end(shape) - bp_curve_start(shape))};
  }
}

/* The shape whose direction is ANGLES of its own length. */
static void integrate_shape(const bp_curve *angles, bp_knot_point *samples) {
  samples[0] = (bp_knot_point){.slope = heading(bp_function_at(angles, 0).x)};
  for (int i = 1; i <= LAST; i++) {
    bp_vec middle = heading(bp_function_at(angles, (i - 0.5) / LAST).x);
    samples[i].slope = heading(bp_function_at(angles, (double)i / LAST).x);
    samples[i].point = bp_along(samples[i - 1].point, 1.0 / (6 * LAST),
                                bp_along(bp_add(samples[i - 1].slope, samples[i].slope), 4, middle));
  }
}

static bp_status too_steep(bp_context *context, const bp_camber *given) {
  return BP_BAD_PLACE(context, given->place,
                      "the camber line does not run downstream all the way; its angle from the meridional direction "
                      "must stay within %g degrees",
                      STEEPEST / BP_DEGREE);
}

static bp_status sample_function(bp_context *context, const bp_camber *given, const bp_curve *function,
                                 bp_knot_point *samples) {
  for (int i = 0; i <= LAST; i++) {
    bp_vec value = bp_function_at(function, (double)i / LAST);
    bool is_wrap = given->kind == BP_CAMBER_WRAP;
    if (is_wrap ? !isfinite(value.y) : fabs(value.x) > STEEPEST) return too_steep(context, given);
    samples[i] = (bp_knot_point){0, bp_uv((double)i / LAST, is_wrap ? value.x : tan(value.x)), bp_uv(1, value.y)};
  }
  return BP_OK;
}

bp_status bp_camber_prepare(bp_context *context, bp_pool *pool, const bp_camber *given, bp_camber_line *camber) {
  const bp_curve *curve = NULL;
  bp_knot_point *samples = camber->samples;
  if (given->kind == BP_CAMBER_ANGLES) {
    sample_shape(bp_camber_cubic(pool, given), samples);
  } else if (given->kind == BP_CAMBER_ARC) {
    integrate_shape(bp_curve_line(pool, bp_uv(0, given->inlet), bp_uv(1, given->exit)), samples);
  } else if (given->kind == BP_CAMBER_SHAPE) {
    BP_TRY(bp_draw_curve(context, pool, &given->curve, &curve));
    sample_shape(curve, samples);
  } else {
    BP_TRY(bp_draw_function(context, pool, &given->curve, &curve));
    camber->kind = given->kind;
    camber->along = given->along;
    if (given->kind == BP_CAMBER_WRAP || given->along != BP_ALONG_CAMBER)
      return sample_function(context, given, curve, samples);
    integrate_shape(curve, samples);
  }
  camber->kind = BP_CAMBER_SHAPE;
  camber->along = BP_ALONG_CONFORMAL;
  double extent = samples[LAST].point.x;
  for (int i = 0; i <= LAST; i++) {
    if (!(samples[i].slope.x > cos(STEEPEST) * bp_norm(samples[i].slope))) return too_steep(context, given);
    samples[i].point = bp_scale(samples[i].point, 1 / extent);
    samples[i].slope = bp_scale(samples[i].slope, 1 / extent);
  }
  return BP_OK;
}

/* The point (m, theta, m') of a sample and its rate along the samples. Its t is the rate of the true length. */
static bp_knot_point place_sample(const bp_camber_line *camber, const bp_streamline *stream, const bp_vec ends[2],
                                  const bp_knot_point *sample) {
  bp_knot_point at = {.point = bp_lerp(ends[0], ends[1], sample->point.x),
                      .slope = bp_scale(bp_sub(ends[1], ends[0]), sample->slope.x)};
  double radius = 0;
  if (camber->along == BP_ALONG_CONFORMAL) {
    bp_knot_point found = bp_table_at(&stream->by_conformal, at.point.z);
    radius = found.slope.x;
    at.point.x = found.point.x;
    at.slope.x = at.slope.z * radius;
  } else {
    bp_knot_point found = bp_table_at(&stream->by_length, at.point.x);
    radius = 1 / found.slope.x;
    at.point.z = found.point.x;
    at.slope.z = at.slope.x / radius;
  }
  double scale = camber->kind == BP_CAMBER_SHAPE ? ends[1].z - ends[0].z : 1;
  bool is_angle = camber->kind == BP_CAMBER_METAL_ANGLE;
  at.point.y = is_angle ? 0 : scale * sample->point.y;
  at.slope.y = is_angle ? at.slope.z * sample->point.y : scale * sample->slope.y;
  at.t = radius * sqrt(at.slope.y * at.slope.y + at.slope.z * at.slope.z);
  return at;
}

void bp_camber_lay(bp_camber_line *camber, const bp_streamline *stream, double from, double to) {
  bp_vec ends[2] = {bp_xyz(from, 0, bp_table_at(&stream->by_length, from).point.x),
                    bp_xyz(to, 0, bp_table_at(&stream->by_length, to).point.x)};
  bp_knot_point last = place_sample(camber, stream, ends, camber->samples), *entries = camber->entries;
  entries[0] = (bp_knot_point){0, last.point, bp_scale(last.slope, 1 / last.t)};
  const bp_knot_point *sample = camber->samples + 1;
  for (int i = 1; i <= BP_CAMBER_STEPS; i++, sample += 2) {
    bp_knot_point middle = place_sample(camber, stream, ends, sample),
                  next = place_sample(camber, stream, ends, sample + 1);
    if (camber->kind == BP_CAMBER_METAL_ANGLE)
      next.point.y = last.point.y + (last.slope.y + 4 * middle.slope.y + next.slope.y) / (3 * LAST);
    entries[i] = (bp_knot_point){entries[i - 1].t + (last.t + 4 * middle.t + next.t) / (3 * LAST), next.point,
                                 bp_scale(next.slope, 1 / next.t)};
    last = next;
  }
  camber->length = entries[BP_CAMBER_STEPS].t;
  camber->stagger = atan2(last.point.y - entries[0].point.y, ends[1].z - ends[0].z);
  camber->chord = (to - from) / cos(camber->stagger);
}

void bp_camber_turn(bp_camber_line *camber, double angle) {
  for (int i = 0; i <= BP_CAMBER_STEPS; i++) camber->entries[i].point.y += angle;
}

bp_knot_point bp_camber_at(const bp_camber_line *camber, double length) {
  return bp_table_at(&(bp_table){.at = (bp_knot_point *)camber->entries, .count = BP_CAMBER_STEPS + 1}, length);
}

typedef struct {
  const bp_camber_line *camber;
  double m;
} search;

static double overshoot(void *data, double length) {
  const search *job = data;
  return bp_camber_at(job->camber, length).point.x - job->m;
}

double bp_camber_reaches(const bp_camber_line *camber, double fraction) {
  if (fraction <= 0 || fraction >= 1) return fraction > 0 ? camber->length : 0;
  double from = bp_camber_end(camber, 0).x, to = bp_camber_end(camber, 1).x, m = bp_mix(from, to, fraction);
  return bp_find_zero(overshoot, &(search){camber, m}, (bp_function_point){0, from - m},
                      (bp_function_point){camber->length, to - m}, 1e-13 * camber->length);
}
