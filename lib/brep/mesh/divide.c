#include "brep/mesh/divide.h"

enum { DEEPEST = 12 };

/* The pieces are chosen from candidates that lie about this fraction of a step apart. */
static const double CANDIDATE_STEP = 1.0 / 3;
/* The rest of the chord is left for the triangles beside the edge. */
static const double SHARE_OF_CHORD = 0.5;
/* A piece may be this many steps long. */
static const double LONGEST_PIECE = 1.2;

static void add_row(bp_pool *pool, bp_division *division, const double *row) {
  for (int i = 0; i <= division->users.count; i++) BP_PUSH(pool, division->rows, row[i]);
}

static double *end_row(bp_pool *pool, const bp_division *division, bool last) {
  double *row = BP_NEW(pool, double, 1 + division->users.count);
  row[0] = bp_curve_at(division->edge->curve, last);
  for (int i = 0; i < division->users.count; i++) {
    const bp_trim *trim = bp_trim_at(division->brep, division->users.at[i]);
    row[1 + i] = bp_curve_at(trim->uv, last != trim->reversed);
  }
  return row;
}

/* On each trim it stays strictly between its neighbours, also where a gap makes the nearest point jump. */
static double *row_between(bp_pool *pool, const bp_division *division, const double *before, const double *after,
                           double t) {
  double *row = BP_NEW(pool, double, 1 + division->users.count);
  row[0] = t;
  for (int i = 1; i <= division->users.count; i++) {
    bp_trim_ref user = division->users.at[i - 1];
    const bp_brep *brep = division->brep;
    row[i] = bp_trim_locate(brep, &brep->faces.at[user.face], bp_trim_at(brep, user), t);
    if (!((row[i] - before[i]) * (after[i] - row[i]) > 0))
      row[i] = bp_mix(before[i], after[i], (t - before[0]) / (after[0] - before[0]));
  }
  return row;
}

/* A row, and where it is on each user's chart. */
typedef struct {
  const double *row;
  const bp_vec *places;
} charted_row;

static charted_row charted(bp_pool *pool, const bp_division *division, const double *row) {
  bp_vec *places = BP_RAW(pool, bp_vec, division->users.count);
  for (int i = 0; i < division->users.count; i++) {
    bp_trim_ref user = division->users.at[i];
    places[i] =
        bp_chart_place(&division->charts[user.face], bp_curve_point(bp_trim_at(division->brep, user)->uv, row[1 + i]));
  }
  return (charted_row){row, places};
}

/* The most steps that any user's chart has between two rows. */
static double steps_between(const bp_division *division, charted_row a, charted_row b) {
  double most = 0;
  for (int i = 0; i < division->users.count; i++) {
    bp_vec move = bp_sub(a.places[i], b.places[i]);
    most = bp_max(most, bp_max(fabs(move.x), fabs(move.y)));
  }
  return most;
}

typedef struct {
  bp_pool *pool;
  bp_division fine;
  bp_doubles steps; /* of each piece on the charts; later, of all that comes before each candidate */
  bp_vec *points;
  double chord;
} candidates;

/* Adds those after FROM, up to TO. */
static void add_candidates(candidates *job, charted_row from, charted_row to, int depth) {
  double steps = steps_between(&job->fine, from, to), half = bp_mix(from.row[0], to.row[0], 0.5);
  if (steps > CANDIDATE_STEP && depth < DEEPEST && half > from.row[0] && half < to.row[0]) {
    charted_row middle = charted(job->pool, &job->fine, row_between(job->pool, &job->fine, from.row, to.row, half));
    add_candidates(job, from, middle, depth + 1);
    add_candidates(job, middle, to, depth + 1);
    return;
  }
  add_row(job->pool, &job->fine, to.row);
  BP_PUSH(job->pool, job->steps, steps);
}

static void find_candidates(candidates *job, bp_fineness fineness) {
  const bp_division *fine = &job->fine;
  bp_doubles ts = bp_curve_flatten(job->pool, fine->edge->curve, CANDIDATE_STEP * CANDIDATE_STEP * fineness.chord,
                                   CANDIDATE_STEP * fineness.turn);
  const double *last = end_row(job->pool, fine, true);
  charted_row here = charted(job->pool, fine, end_row(job->pool, fine, false));
  add_row(job->pool, &job->fine, here.row);
  BP_PUSH(job->pool, job->steps, 0);
  for (int i = 1; i < ts.count; i++) {
    charted_row next =
        charted(job->pool, fine, i + 1 < ts.count ? row_between(job->pool, fine, here.row, last, ts.at[i]) : last);
    add_candidates(job, here, next, 0);
    here = next;
  }
}

static double turn_at(const candidates *job, int i) {
  if (i == 0 || i + 1 == job->steps.count) return 0;
  return bp_angle(bp_sub(job->points[i], job->points[i - 1]), bp_sub(job->points[i + 1], job->points[i]));
}

static void add_up_steps(candidates *job, bp_fineness fineness) {
  int count = job->steps.count;
  job->points = BP_NEW(job->pool, bp_vec, count);
  for (int i = 0; i < count; i++)
    job->points[i] = bp_curve_point(job->fine.edge->curve, bp_division_row(&job->fine, i)[0]);
  double before = 0;
  for (int i = 1; i < count; i++) {
    double after = turn_at(job, i), length = bp_distance(job->points[i - 1], job->points[i]);
    double own = bp_steps_round(length, (before + after) / 2, fineness);
    double most = length * SHARE_OF_CHORD / (BP_NODE_SPACING * fineness.chord);
    job->steps.at[i] = job->steps.at[i - 1] + bp_min(bp_max(job->steps.at[i], own), most);
    before = after;
  }
}

/* The candidate between two others at which to divide, or 0 if one piece will do. */
static int dividing_point(const candidates *job, int first, int last) {
  const double *steps = job->steps.at;
  if (last - first < 2) return 0;
  if (steps[last] - steps[first] > LONGEST_PIECE) {
    double pieces = ceil(steps[last] - steps[first]);
    double wanted = bp_mix(steps[first], steps[last], floor(pieces / 2) / pieces);
    int i = bp_interval_of(&job->steps, wanted);
    return (int)bp_clamp(i + (steps[i + 1] - wanted < wanted - steps[i]), first + 1, last - 1);
  }
  int farthest = 0;
  double most = job->chord;
  bp_vec a = job->points[first], b = job->points[last];
  for (int i = first + 1; i < last; i++) {
    double distance = bp_distance(job->points[i], bp_lerp(a, b, bp_segment_nearest(a, b, job->points[i])));
    if (distance > most) most = distance, farthest = i;
  }
  return farthest;
}

static void choose(bp_pool *pool, const candidates *job, int first, int last, bp_division *division) {
  for (int middle; (middle = dividing_point(job, first, last)); first = middle)
    choose(pool, job, first, middle, division);
  add_row(pool, division, bp_division_row(&job->fine, last));
}

void bp_divide_edge(bp_pool *pool, bp_division *division, bp_fineness fineness) {
  fineness.chord *= SHARE_OF_CHORD;
  candidates job = {.pool = bp_pool_new(pool), .fine = *division, .chord = fineness.chord};
  find_candidates(&job, fineness);
  add_up_steps(&job, fineness);
  add_row(pool, division, job.fine.rows.at);
  choose(pool, &job, 0, job.steps.count - 1, division);
  bp_pool_free(&job.pool);
  while (division->edge->start == division->edge->end && bp_division_count(division) <= 3)
    bp_halve_pieces(pool, division, (bool[]){true, true});
}

void bp_halve_pieces(bp_pool *pool, bp_division *division, const bool *flags) {
  const bp_division old = *division;
  division->rows = (bp_doubles){0};
  add_row(pool, division, old.rows.at);
  for (int i = 1; i < bp_division_count(&old); i++) {
    const double *before = bp_division_row(&old, i - 1), *after = bp_division_row(&old, i);
    if (flags[i - 1]) add_row(pool, division, row_between(pool, &old, before, after, bp_mix(before[0], after[0], 0.5)));
    add_row(pool, division, after);
  }
}
