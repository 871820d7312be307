#include "blade/design/restate.h"

#include "blade/design/plane.h"
#include "spline/band.h"

enum { CUBIC = 3, FIT_SAMPLES = 96, PEAK_SAMPLES = 400, STREAM_POINTS = 13 };
static const double PINNED = 1e8;                                      /* the weight of what a fit must keep */
static const double ANGLE_FIT = 0.05 * BP_DEGREE;                      /* how near a fit need come */
static const double LINE_FIT = 5e-4, THICKNESS_FIT = 0.01;             /* likewise, of the chord and of the thickness */
static const double NOSE = 0.03, TAIL = 0.98, PEAK_CLEAR_OF_END = 0.1; /* positions */

/* A function from 0 to 1, to be followed by control points that keep its ends. */
typedef struct {
  double (*value)(const void *data, double x);
  const void *data;
  int counts[2]; /* the fewest and the most */
  double tolerance;
  bool round[2];        /* it leaves that end upright */
  const double *slopes; /* to keep at the ends, or null */
} fitting;

/* Control points crowd towards a round end, where the first two share a position. */
static double control_position(const fitting *job, const bp_basis *basis, int i) {
  int first = job->round[0], last = basis->count - 1 - job->round[1];
  double x = bp_clamp((double)(i - first) / (last - first), 0, 1);
  if (job->round[0] && job->round[1]) return x * x * x * (10 + x * (6 * x - 15));
  if (job->round[0] || job->round[1]) return job->round[0] ? x * x * (1 + x) / 2 : 1 - pow(1 - x, 2) * (2 - x) / 2;
  return i == last ? 1 : bp_greville(basis, i);
}

static void pin(bp_band *band, int index, double value) {
  bp_band_observe(band, 1, &index, &(double){1}, bp_uv(value, 0), PINNED);
}

static const bp_curve *fit_with(bp_pool *pool, const fitting *job, int count) {
  bp_curve *curve = bp_curve_new(pool, CUBIC, count);
  bp_control *points = curve->points;
  for (int i = 0; i < count; i++) {
    double x = control_position(job, &curve->basis, i);
    points[i] = bp_weighted(bp_uv(x, job->value(job->data, x)), 1);
  }
  bp_band band = bp_band_new(pool, count, CUBIC, 1);
  for (int k = 0; k < FIT_SAMPLES; k++) {
    double t = (k + 0.5) / FIT_SAMPLES, factors[1][BP_MAX_DEGREE + 1];
    int span = bp_basis_span(&curve->basis, t), places[] = {span - 3, span - 2, span - 1, span};
    bp_basis_evaluate(&curve->basis, span, t, 0, factors);
    bp_band_observe(&band, CUBIC + 1, places, factors[0], bp_uv(job->value(job->data, bp_curve_point(curve, t).x), 0),
                    1);
  }
  for (int end = 0; end < 2; end++) {
    int outer = end ? count - 1 : 0, inner = end ? count - 2 : 1;
    pin(&band, outer, points[outer].y);
    if (job->slopes) pin(&band, inner, points[outer].y + job->slopes[end] * (points[inner].x - points[outer].x));
  }
  /* Control points that lie on the function are a rougher fit, but still one. */
  if (bp_band_solve(&band))
    for (int i = 1; i < count - 1; i++) points[i].y = bp_band_value(&band, i, 0).x;
  return curve;
}

static bool fits(const fitting *job, const bp_curve *curve) {
  for (int k = 1; k < FIT_SAMPLES; k++) {
    bp_vec point = bp_curve_point(curve, (double)k / FIT_SAMPLES);
    if (fabs(point.y - job->value(job->data, point.x)) > job->tolerance) return false;
  }
  return true;
}

static bp_design_curve controls_of(bp_pool *pool, const bp_curve *curve, bp_vec scale) {
  bp_design_curve listed = {.controls = true};
  for (int i = 0; i < curve->basis.count; i++)
    BP_PUSH(pool, listed.points, bp_uv(curve->points[i].x * scale.x, curve->points[i].y * scale.y));
  return listed;
}

static const bp_curve *fit(bp_pool *pool, const fitting *job) {
  const bp_curve *curve = fit_with(pool, job, job->counts[0]);
  for (int count = job->counts[0] + 1; count <= job->counts[1] && !fits(job, curve); count++)
    curve = fit_with(pool, job, count);
  return curve;
}

static double angle_at(const void *line, double x) { return bp_plane_line_at(line, x).angle; }
static double theta_at(const void *line, double x) { return bp_plane_line_at(line, x).point.y; }

/* Theta from the leading edge's, as a function of m or of m'. */
static const bp_curve *fit_theta(bp_pool *pool, const bp_layer *layer, bp_design_measure along) {
  bp_vec whole = bp_sub(bp_camber_end(&layer->camber, 1), bp_camber_end(&layer->camber, 0));
  double slopes[2];
  for (int end = 0; end < 2; end++) {
    bp_vec slope = layer->camber.entries[end ? BP_CAMBER_STEPS : 0].slope;
    slopes[end] = slope.y * (along == BP_ALONG_MERIDIONAL ? whole.x / slope.x : whole.z / slope.z);
  }
  return fit(pool, &(fitting){theta_at,
                              bp_plane_line_of(pool, layer, along),
                              {4, 8},
                              LINE_FIT * hypot(whole.y, whole.z),
                              .slopes = slopes});
}

bp_camber bp_restate_camber(bp_pool *pool, const bp_layer *layer, bp_camber_kind kind) {
  const bp_camber_line *line = &layer->camber;
  bp_camber camber = {.kind = kind,
                      .inlet = bp_metal_angle(line->entries[0]),
                      .exit = bp_metal_angle(line->entries[BP_CAMBER_STEPS]),
                      .stagger = line->stagger,
                      .along = kind == BP_CAMBER_WRAP ? BP_ALONG_MERIDIONAL : BP_ALONG_CONFORMAL,
                      .chord = line->chord,
                      .theta = bp_camber_end(line, 0).y};
  bp_camber_kind was = layer->given->camber.kind;
  bp_vec end = bp_to_plane(layer, bp_camber_end(line, 1));
  if (kind == BP_CAMBER_SHAPE && was == BP_CAMBER_ANGLES) {
    camber.curve = controls_of(pool, bp_camber_cubic(pool, &camber), bp_uv(bp_norm(end), bp_norm(end)));
  } else if (kind == BP_CAMBER_SHAPE || kind == BP_CAMBER_WRAP) {
    camber.curve =
        controls_of(pool, fit_theta(pool, layer, camber.along), bp_uv(kind == BP_CAMBER_WRAP ? 1 : end.x, 1));
  } else if (kind == BP_CAMBER_METAL_ANGLE) {
    fitting job = {angle_at, bp_plane_line_of(pool, layer, camber.along), {4, 7}, .tolerance = ANGLE_FIT};
    camber.curve = controls_of(pool, fit(pool, &job), bp_uv(1, 1));
  }
  return camber;
}

static bool states_thickness(const bp_layer *layer) { return layer->given->thickness.kind != BP_THICKNESS_NONE; }

bp_thickness bp_thickness_frame(const bp_layer *layer) {
  const bp_profile *profile = &layer->profile;
  return (bp_thickness){.along = states_thickness(layer) ? layer->given->thickness.along : BP_ALONG_CAMBER,
                        .absolute = profile->laws[0]->given->absolute,
                        .closures = {profile->closures[0], profile->closures[1]},
                        .ratios = {profile->ratios[0], profile->ratios[1]}};
}

double bp_layer_thickness(const bp_layer *layer, double position) {
  if (states_thickness(layer)) return bp_thickness_at(&layer->law, position);
  double length = bp_profile_thickness(&layer->profile, position * layer->camber.length);
  return bp_thickness_frame(layer).absolute ? length : length / layer->camber.chord;
}

static double thickness_at(const void *layer, double x) { return bp_layer_thickness(layer, x); }

bp_vec bp_greatest_thickness(const bp_layer *layer) {
  bp_vec peak = {0, 0, 0};
  for (int i = 0; i <= PEAK_SAMPLES; i++) {
    double position = (double)i / PEAK_SAMPLES, value = bp_layer_thickness(layer, position);
    if (value > peak.y) peak = bp_uv(position, value);
  }
  return peak;
}

/* A round end grows as a square root: tenfold, where a wedge grows a hundredfold. */
static bool is_round(const bp_layer *layer, int end, double greatest) {
  return fabs(bp_layer_thickness(layer, end)) < 1e-6 * greatest &&
         bp_layer_thickness(layer, fabs(end - 1e-4)) < 30 * bp_layer_thickness(layer, fabs(end - 1e-6));
}

/* The positions of the three values: a blend of those that are given, if all are. */
static void place_values(const bp_layer *layer, const bool round[2], double peak, double positions[3]) {
  const bp_profile *profile = &layer->profile;
  double blend[3] = {0, 0, 0};
  bool all_given = true;
  for (int i = 0; i < profile->law_count; i++) {
    all_given &= profile->laws[i]->given->kind == BP_THICKNESS_VALUES;
    for (int k = 0; k < 3; k++) blend[k] += profile->weights[i] * profile->laws[i]->given->values[k].x;
  }
  double usual[3] = {round[0] ? NOSE : 0, bp_clamp(peak, PEAK_CLEAR_OF_END, 1 - PEAK_CLEAR_OF_END),
                     round[1] ? TAIL : 1};
  for (int k = 0; k < 3; k++) positions[k] = bp_clamp(all_given ? blend[k] : usual[k], 0, 1);
}

bp_thickness bp_restate_thickness(bp_pool *pool, const bp_layer *layer, bp_thickness_kind kind) {
  bp_thickness thickness = bp_thickness_frame(layer);
  bp_vec peak = bp_greatest_thickness(layer);
  fitting job = {thickness_at,
                 layer,
                 {9, 12},
                 THICKNESS_FIT * peak.y,
                 .round = {is_round(layer, 0, peak.y), is_round(layer, 1, peak.y)}};
  thickness.kind = kind;
  if (kind == BP_THICKNESS_CURVE) {
    thickness.curve = controls_of(pool, fit(pool, &job), bp_uv(1, 1));
    return thickness;
  }
  double positions[3];
  place_values(layer, job.round, peak.x, positions);
  for (int k = 0; k < 3; k++)
    thickness.values[k] = bp_uv(positions[k], k == 1 ? peak.y : bp_layer_thickness(layer, positions[k]));
  for (int end = 0; end < 2; end++)
    if (job.round[end]) thickness.closures[end] = BP_CLOSE_ROUND;
  return thickness;
}

bp_design_curve bp_restate_stream(bp_pool *pool, const bp_layer *from, const bp_layer *to, double share) {
  bp_vec places[STREAM_POINTS];
  for (int i = 0; i < STREAM_POINTS; i++) {
    double gone = i / (STREAM_POINTS - 1.0);
    places[i] = bp_lerp(bp_streamline_place(&from->stream, gone * from->stream.length),
                        bp_streamline_place(&to->stream, gone * to->stream.length), share);
  }
  bp_vec first = places[0], last = places[STREAM_POINTS - 1];
  bool straight = true;
  for (int i = 0; i < STREAM_POINTS; i++)
    straight &= bp_distance(places[i], bp_lerp(first, last, bp_segment_nearest(first, last, places[i]))) <
                1e-6 * from->stream.length;
  bp_design_curve curve = {0};
  for (int i = 0; i < STREAM_POINTS; i += straight ? (STREAM_POINTS - 1) / 2 : 1)
    BP_PUSH(pool, curve.points, places[i]);
  return curve;
}
