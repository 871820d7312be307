/* Everything is measured along curve A, as its distance from B. Each contact is followed both ways until the curves
   part; a short one becomes a point, and a long one a stretch between two points. */
#include "spline/contact.h"

#include "spline/project.h"

enum { DESCENT_STEPS = 40, HALVINGS = 6, BISECTIONS = 24, MOST_STRIDES = 100000 };
static const double SEGMENT_TURN = 0.2;

static const double FLAT = 1.0 / 16;  /* half way along, a crossing is 1/2 as wide as at the end and a cusp 1/4 */
static const double KNOWN_STRIDE = 3; /* in parting distances: a known place may stand for one that far away */

const bp_polyline *bp_polyline_new(bp_pool *pool, const bp_curve *curve) {
  bp_polyline *line = BP_NEW(pool, bp_polyline, 1);
  line->curve = curve;
  line->ts = bp_curve_flatten(pool, curve, INFINITY, SEGMENT_TURN);
  int segments = line->ts.count - 1;
  line->points = BP_NEW(pool, bp_vec, segments + 1);
  line->sags = BP_NEW(pool, double, segments);
  line->boxes = BP_NEW(pool, bp_box, segments);
  for (int i = 0; i <= segments; i++) line->points[i] = bp_curve_point(curve, line->ts.at[i]);
  for (int i = 0; i < segments; i++) {
    bp_vec from = line->points[i], to = line->points[i + 1];
    for (int third = 1; third <= 2; third++) {
      bp_vec p = bp_curve_point(curve, bp_mix(line->ts.at[i], line->ts.at[i + 1], third / 3.0));
      line->sags[i] = bp_max(line->sags[i], 3 * bp_segment_distance(from, to, p));
    }
    line->boxes[i] = bp_box_grow(bp_box_add(bp_box_at(from), to), line->sags[i]);
  }
  line->tree = bp_box_tree_new(pool, line->boxes, segments);
  return line;
}

typedef struct {
  bp_contact at;
  bp_vec point, offset; /* on A, and from B to there */
  double distance;
} probe;

typedef struct {
  double low, high;
} range;

typedef struct {
  bp_pool *pool;
  const bp_polyline *a, *b;
  bp_contact_rule rule;
  BP_LIST(range) covered; /* of A */
  bp_contacts found;
} search;

static probe probe_at(const search *job, double t, double guess) {
  bp_vec point = bp_curve_point(job->a->curve, t);
  double foot = bp_curve_project_from(job->b->curve, point, guess);
  bp_vec offset = bp_sub(point, bp_curve_point(job->b->curve, foot));
  return (probe){{t, foot}, point, offset, bp_norm(offset)};
}

static bool is_end(const bp_curve *curve, double t) { return t <= bp_curve_start(curve) || t >= bp_curve_end(curve); }

/* Newton's method on the offset, which from either side of a shallow lens finds the nearer crossing. */
static probe descend(const search *job, probe best, range within) {
  for (int iteration = 0; iteration < DESCENT_STEPS; iteration++) {
    bp_vec jet[2];
    bp_curve_derive(job->a->curve, best.at.a, 1, jet);
    bp_vec drift = jet[1];
    if (!is_end(job->b->curve, best.at.b)) drift = bp_across(drift, bp_curve_tangent(job->b->curve, best.at.b));
    double step = -bp_dot(best.offset, drift) / bp_dot(drift, drift);
    if (!isfinite(step)) break;
    step = bp_clamp(best.at.a + step, within.low, within.high) - best.at.a;
    if (fabs(step) * bp_norm(jet[1]) < 1e-7 * job->rule.touch) break;
    probe next = best;
    for (int i = 0; i < HALVINGS && next.distance >= best.distance; i++)
      next = probe_at(job, bp_clamp(best.at.a + ldexp(step, -2 * i), within.low, within.high), best.at.b);
    if (next.distance >= best.distance) break;
    bool stalled = next.distance > job->rule.part && next.distance > 0.999 * best.distance;
    best = next;
    if (stalled) break;
  }
  return best;
}

static range whole(const bp_polyline *line) { return (range){line->ts.at[0], BP_LAST(line->ts)}; }

static double chord_of(const bp_polyline *line, int segment) {
  return bp_distance(line->points[segment], line->points[segment + 1]);
}

static bool is_covered(const search *job, double t) {
  BP_EACH(done, job->covered)
    if (done->low <= t && t <= done->high) return true;
  return false;
}

/* One side of a contact. */
typedef struct {
  probe last;     /* the farthest place where the curves touch */
  double reached; /* where they had parted */
  bool joined;    /* it ran into another contact */
  bool stretch;   /* LAST needs a cut */
} tail;

static probe last_touching(const search *job, probe touching, double apart) {
  for (int i = 0; i < BISECTIONS; i++) {
    probe middle = probe_at(job, (touching.at.a + apart) / 2, touching.at.b);
    if (middle.distance <= job->rule.touch)
      touching = middle;
    else
      apart = middle.at.a;
  }
  return touching;
}

/* Strides from START towards LIMIT, at first by LENGTH and then doubling up to half a segment of either curve. */
static tail follow(const search *job, probe start, double limit, bool limit_is_contact, double length) {
  const bp_polyline *a = job->a;
  tail side = {start, start.at.a, false, false};
  probe here = start;
  double beyond = start.at.a, farthest = 0, stride = 0, direction = limit > start.at.a ? 1 : -1;
  bool touching = true;
  for (int count = 0; here.at.a != limit && count < MOST_STRIDES; count++) {
    int i = bp_interval_of(&a->ts, nextafter(here.at.a, limit));
    double width = a->ts.at[i + 1] - a->ts.at[i], chord = chord_of(a, i);
    double share = bp_min(1, bp_max(chord_of(job->b, bp_interval_of(&job->b->ts, here.at.b)), 2 * length) / chord);
    stride = bp_min(share * width / 2, count == 0 ? width * length / chord : 2 * stride);
    double t = here.at.a + direction * stride;
    here = probe_at(job, direction * (t - limit) > 0 ? limit : t, here.at.b);
    if (touching) beyond = here.at.a;
    touching = here.distance <= job->rule.touch;
    if (here.distance > job->rule.part) break;
    if (!touching) continue;
    side.last = here;
    farthest = bp_max(farthest, bp_distance(here.point, start.point));
  }
  side.reached = here.at.a;
  side.joined = limit_is_contact && here.at.a == limit;
  if (side.joined || farthest < job->rule.brief) return side;
  side.last = last_touching(job, side.last, beyond);
  side.stretch = true;
  if (job->rule.keep_cusps) {
    double half = (start.at.a + side.last.at.a) / 2;
    double guess = bp_curve_project(job->b->curve, bp_curve_point(a->curve, half));
    side.stretch = probe_at(job, half, guess).distance < FLAT * side.last.distance;
  }
  return side;
}

static void add_cut(search *job, probe place) {
  if (!is_end(job->a->curve, place.at.a) && !is_end(job->b->curve, place.at.b))
    BP_PUSH(job->pool, job->found, place.at);
}

/* Follows the contact at START as far as the neighbouring ones in STOPS. */
static void explore(search *job, probe start, const range *stops, int stop_count, bool known) {
  range free = whole(job->a);
  bool below = false, above = false;
  for (int i = 0; i < stop_count; i++) {
    if (stops[i].high < start.at.a && stops[i].high >= free.low) free.low = stops[i].high, below = true;
    if (stops[i].low > start.at.a && stops[i].low <= free.high) free.high = stops[i].low, above = true;
  }
  double length = job->rule.part * (known ? KNOWN_STRIDE : 1);
  tail down = follow(job, start, free.low, below, length), up = follow(job, start, free.high, above, length);
  if (down.stretch) add_cut(job, down.last);
  if (up.stretch) add_cut(job, up.last);
  if (!known && !(down.stretch && up.stretch)) add_cut(job, start);
  BP_PUSH(job->pool, job->covered, (range){down.reached, up.reached});
}

static bool segments_are_near(const bp_polyline *a, int i, const bp_polyline *b, int j, double reach) {
  double a_length = chord_of(a, i), b_length = chord_of(b, j);
  const bp_vec *shorter = a_length < b_length ? a->points + i : b->points + j;
  const bp_vec *longer = a_length < b_length ? b->points + j : a->points + i;
  bp_vec middle = bp_lerp(shorter[0], shorter[1], 0.5);
  bp_vec foot = bp_lerp(longer[0], longer[1], bp_segment_nearest(longer[0], longer[1], middle));
  return bp_distance(middle, foot) <= bp_min(a_length, b_length) / 2 + a->sags[i] + b->sags[j] + reach;
}

/* A place on segment I of A and segment J of B, at FRACTION of the shorter one. */
static bp_contact seed(const search *job, int i, int j, double fraction) {
  const bp_polyline *a = job->a, *b = job->b;
  bool swapped = chord_of(b, j) < chord_of(a, i);
  const bp_polyline *shorter = swapped ? b : a, *longer = swapped ? a : b;
  int own = swapped ? j : i, other = swapped ? i : j;
  bp_vec point = bp_lerp(shorter->points[own], shorter->points[own + 1], fraction);
  double share = bp_segment_nearest(longer->points[other], longer->points[other + 1], point);
  double from = longer->ts.at[other], to = longer->ts.at[other + 1];
  double t = bp_mix(shorter->ts.at[own], shorter->ts.at[own + 1], fraction);
  double foot = bp_mix(from, to, bp_clamp(share, 0.01, 0.99));
  return swapped ? (bp_contact){bp_clamp(bp_curve_project_from(a->curve, point, foot), from, to), t}
                 : (bp_contact){t, foot};
}

/* The closest approach that is reached from START, which is on segment I of A. */
static probe approach(const search *job, int i, bp_contact start) {
  probe best = descend(job, probe_at(job, start.a, start.b), (range){job->a->ts.at[i], job->a->ts.at[i + 1]});
  return best.distance <= job->rule.touch ? descend(job, best, whole(job->a)) : best;
}

static void search_segments(search *job, int i, int j) {
  static const double fractions[] = {0.5, 0.01, 0.99};
  for (int k = 0; k < BP_LENGTH(fractions); k++) {
    bp_contact start = seed(job, i, j, fractions[k]);
    if (is_covered(job, start.a)) continue;
    probe best = approach(job, i, start);
    if (best.distance <= job->rule.touch && !is_covered(job, best.at.a))
      explore(job, best, job->covered.at, job->covered.count, false);
  }
}

bp_contacts bp_find_contacts(bp_pool *pool, const bp_polyline *a, const bp_polyline *b, const bp_contacts *known,
                             bp_contact_rule rule) {
  search job = {pool, a, b, rule, {0}, {0}};
  range *stops = BP_NEW(pool, range, known->count);
  for (int i = 0; i < known->count; i++) stops[i] = (range){known->at[i].a, known->at[i].a};
  BP_EACH(place, *known) explore(&job, probe_at(&job, place->a, place->b), stops, known->count, true);

  bp_ints near_b = {0}, near_segment = {0};
  bp_box_tree_find(pool, a->tree, bp_box_grow(bp_curve_box(b->curve), rule.touch), &near_b);
  BP_EACH(i, near_b) {
    bp_box_tree_find(pool, b->tree, bp_box_grow(a->boxes[*i], rule.touch), &near_segment);
    BP_EACH(j, near_segment)
      if (segments_are_near(a, *i, b, *j, rule.touch)) search_segments(&job, *i, *j);
  }
  return job.found;
}

/* Whether the curve leaves the place between its two visits, and again before and after them. */
static bool is_true_loop(const bp_polyline *line, probe place, double reach) {
  const double stops[] = {line->ts.at[0], place.at.a, place.at.b, BP_LAST(line->ts)};
  for (int i = 0; i < 3; i++)
    if (bp_distance(bp_curve_point(line->curve, (stops[i] + stops[i + 1]) / 2), place.point) <= reach) return false;
  return place.at.a < place.at.b;
}

bp_contacts bp_find_self_contacts(bp_pool *pool, const bp_polyline *line, double tolerance) {
  search job = {pool, line, line, {tolerance, tolerance, INFINITY, true}, {0}, {0}};
  bp_ints near = {0};
  for (int i = 0; i + 1 < line->ts.count; i++) {
    bp_box_tree_find(pool, line->tree, bp_box_grow(line->boxes[i], tolerance), &near);
    BP_EACH(j, near) {
      if (*j <= i + 1 || !segments_are_near(line, i, line, *j, tolerance)) continue;
      probe best = approach(&job, i, seed(&job, i, *j, 0.5));
      if (best.distance > tolerance || is_covered(&job, best.at.a) || !is_true_loop(line, best, 2 * tolerance))
        continue;
      add_cut(&job, best);
      double margin = (line->ts.at[i + 1] - line->ts.at[i]) / 4;
      BP_PUSH(pool, job.covered, (range){best.at.a - margin, best.at.a + margin});
    }
  }
  return job.found;
}
