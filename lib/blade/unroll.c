/* The meridional line is a polynomial offset from its chord: the steps between a section's points would show in its
   curvature. */
#include "blade/unroll.h"

#include "spline/gauss.h"

enum { DEGREE = 6, STEPS = 1024 };
static const double LEAST_RADIUS = 1e-2; /* of the mean */

void bp_farthest_pair(const bp_vec *points, int count, int ends[2]) {
  int one = bp_farthest(points, count, points[bp_farthest(points, count, points[0])]);
  int other = bp_farthest(points, count, points[one]);
  bool ascends = points[one].x <= points[other].x;
  ends[0] = ascends ? one : other;
  ends[1] = ascends ? other : one;
}

static double chord_fraction(const bp_stream_surface *stream, bp_vec place) {
  double length2 = bp_dot(stream->chord, stream->chord);
  return length2 > 0 ? bp_dot(bp_sub(place, stream->start), stream->chord) / length2 : 0;
}

static bp_vec aside(const bp_stream_surface *stream) { return bp_unit(bp_uv(-stream->chord.y, stream->chord.x)); }

/* PLACES run to the far end and back, so their mean is that over the chord. */
static void fit_offset(const bp_stream_surface *stream, const bp_vec *places, int count, double terms[DEGREE + 1]) {
  bp_gauss_rule rule;
  bp_gauss_rule_init(&rule, DEGREE / 2 + 1);
  double values[DEGREE + 1], covered = 0;
  for (int i = 0; i < count; i++) {
    bp_vec a = places[i], b = places[(i + 1) % count];
    for (int k = 0; k < rule.count; k++) {
      bp_vec place = bp_lerp(a, b, (1 + rule.nodes[k]) / 2);
      double weight = rule.weights[k] * fabs(chord_fraction(stream, b) - chord_fraction(stream, a));
      double offset = bp_dot(bp_sub(place, stream->start), aside(stream));
      bp_legendre(2 * chord_fraction(stream, place) - 1, DEGREE, values);
      for (int n = 0; n <= DEGREE; n++) terms[n] += (2 * n + 1) * weight * values[n] * offset;
      covered += weight;
    }
  }
  for (int n = 0; n <= DEGREE && covered > 0; n++) terms[n] /= covered;
}

static bp_vec line_place(const bp_stream_surface *stream, const double terms[DEGREE + 1], double step) {
  double values[DEGREE + 1], offset = 0;
  bp_legendre(2 * step / STEPS - 1, DEGREE, values);
  for (int n = 0; n <= DEGREE; n++) offset += terms[n] * values[n];
  return bp_along(bp_along(stream->start, step / STEPS, stream->chord), offset, aside(stream));
}

static double scale_at(const bp_stream_surface *stream, double radius) {
  return stream->radius > 0 ? bp_max(radius / stream->radius, LEAST_RADIUS) : 1;
}

bp_stream_surface bp_stream_surface_of(bp_pool *pool, const bp_row *row, const bp_vec *points, int count) {
  bp_vec *places = BP_NEW(pool, bp_vec, count);
  for (int i = 0; i < count; i++) places[i] = bp_row_place(row, points[i]);
  int ends[2];
  bp_farthest_pair(places, count, ends);
  bp_vec chord = bp_sub(places[ends[1]], places[ends[0]]);
  bool backwards = chord.x + chord.y < 0;
  bp_stream_surface stream = {*row, places[ends[backwards]], bp_scale(chord, backwards ? -1 : 1), 0,
                              BP_NEW(pool, bp_stream_station, STEPS + 1)};
  double terms[DEGREE + 1] = {0};
  fit_offset(&stream, places, count, terms);
  stream.radius = stream.start.y + stream.chord.y / 2 + aside(&stream).y * terms[0];
  bp_vec before = line_place(&stream, terms, -1), place = line_place(&stream, terms, 0);
  double along = 0;
  for (int i = 0; i <= STEPS; i++) {
    bp_vec after = line_place(&stream, terms, i + 1);
    stream.stations[i] = (bp_stream_station){place, bp_unit(bp_sub(after, before)), along};
    along += bp_distance(place, after) / scale_at(&stream, (place.y + after.y) / 2);
    before = place;
    place = after;
  }
  return stream;
}

/* From the two stations beside it, along their tangents: what the polynomial misses then hardly counts. */
static double distance_along(const bp_stream_surface *stream, bp_vec place) {
  double step = bp_clamp(chord_fraction(stream, place), 0, 1) * STEPS, guesses[2];
  int first = (int)bp_clamp(step, 0, STEPS - 1);
  for (int i = 0; i < 2; i++) {
    const bp_stream_station *station = &stream->stations[first + i];
    guesses[i] = station->along + bp_dot(bp_sub(place, station->place), station->tangent) /
                                      scale_at(stream, (place.y + station->place.y) / 2);
  }
  return bp_mix(guesses[0], guesses[1], step - first);
}

void bp_unroll(const bp_stream_surface *stream, bp_vec datum, bp_vec *points, int count) {
  double angle = 0;
  for (int i = 0; i < count; i++) {
    angle += bp_row_angle(&stream->row, datum, points[i]);
    datum = points[i];
    points[i] = bp_uv(distance_along(stream, bp_row_place(&stream->row, datum)), stream->radius * angle);
  }
}

double bp_unrolled_scale(const bp_stream_surface *stream, double x) {
  int low = 0, high = STEPS;
  while (high - low > 1) *(stream->stations[(low + high) / 2].along < x ? &low : &high) = (low + high) / 2;
  const bp_stream_station *a = &stream->stations[low], *b = &stream->stations[high];
  double share = b->along > a->along ? (x - a->along) / (b->along - a->along) : 0;
  return scale_at(stream, bp_mix(a->place.y, b->place.y, share));
}
