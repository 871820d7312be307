#include "brep/mesh/chart.h"

enum { MOST_PROBES = 13, FEWEST_PROBES = 5, DEEPEST = 10, MOST_STEPS = 3000 };

/* The sags along u and along v add up across a cell. */
static const double SHARE_OF_CHORD = 0.4;
/* A cell's length may sag by this much of its width: more, and narrow triangles stand on edge or fold over. */
static const double SAG_BY_WIDTH = 0.25;
/* As fractions of the chord: the least sag that this may ask for, and the shortest step that turning may. */
static const double LEAST_SAG = 1.0 / 32, SHORTEST_STEP = 1.0 / 8;
static const double CREASE_ANGLE = 0.5 * BP_DEGREE;

/* An interval of one parameter, at the worst of the probes. */
typedef struct {
  double end, length, angle;
  bool ends_in_crease;
} stretch;

typedef struct {
  bp_vec point, tangent, normal;
} heading;

typedef struct {
  heading at[MOST_PROBES];
} headings;

typedef struct {
  bp_pool *pool;
  const bp_surface *surface;
  bp_direction direction;
  bp_fineness fineness;
  double start, probes[MOST_PROBES]; /* values of the other parameter */
  int probe_count;
  BP_LIST(stretch) stretches;
} survey;

double bp_steps_round(double length, double angle, bp_fineness fineness) {
  double by_turn = bp_min(angle / fineness.turn, length / (SHORTEST_STEP * fineness.chord));
  return bp_max(by_turn, sqrt(length * angle / (8 * fineness.chord)));
}

static headings look(const survey *job, double t) {
  headings found = {0};
  bool along_u = job->direction == BP_ALONG_U;
  for (int i = 0; i < job->probe_count; i++) {
    bp_surface_jet jet;
    bp_surface_derive(job->surface, along_u ? bp_uv(t, job->probes[i]) : bp_uv(job->probes[i], t), 1, &jet);
    found.at[i].point = jet.point;
    if (bp_jet_is_singular(job->surface, &jet)) continue;
    found.at[i].tangent = bp_unit(along_u ? jet.du : jet.dv);
    found.at[i].normal = bp_unit(bp_cross(jet.du, jet.dv));
  }
  return found;
}

/* The chord of the angle stands for the angle. */
static double turn_between(const heading *a, const heading *b) {
  if (bp_dot(a->normal, a->normal) == 0 || bp_dot(b->normal, b->normal) == 0) return 0;
  return sqrt(bp_max(bp_distance2(a->tangent, b->tangent), bp_distance2(a->normal, b->normal)));
}

static void measure(survey *job, double from, double to, const headings *first, const headings *last, int depth) {
  double half = bp_mix(from, to, 0.5);
  headings middle = look(job, half);
  stretch found = {.end = to};
  for (int i = 0; i < job->probe_count; i++) {
    const heading *a = &first->at[i], *m = &middle.at[i], *b = &last->at[i];
    found.length = bp_max(found.length, bp_distance(a->point, m->point) + bp_distance(m->point, b->point));
    found.angle = bp_max(found.angle, turn_between(a, m) + turn_between(m, b));
  }
  if (depth < DEEPEST && found.angle > job->fineness.turn && found.length > SHORTEST_STEP * job->fineness.chord) {
    measure(job, from, half, first, &middle, depth + 1);
    measure(job, half, to, &middle, last, depth + 1);
  } else {
    BP_PUSH(job->pool, job->stretches, found);
  }
}

static bool may_crease(const bp_basis *basis, double t) {
  int span = bp_basis_span(basis, t);
  return basis->knots[span - basis->degree + 1] == t;
}

static void choose_probes(survey *job, const bp_basis *across, double from, double to) {
  bp_doubles breaks = bp_basis_breaks(job->pool, across, from, to, FEWEST_PROBES - 1);
  int spans = (breaks.count - 1) / (FEWEST_PROBES - 1);
  job->probe_count = (int)bp_clamp(2 * spans + 1, FEWEST_PROBES, MOST_PROBES);
  for (int i = 0; i < job->probe_count; i++)
    job->probes[i] = breaks.at[i * (breaks.count - 1) / (job->probe_count - 1)];
}

static survey survey_along(bp_pool *pool, const bp_surface *surface, bp_box domain, bp_direction direction,
                           bp_fineness fineness) {
  static const double JUST_INSIDE = 1e-7;
  bool along_u = direction == BP_ALONG_U;
  const bp_basis *basis = along_u ? &surface->u : &surface->v;
  if (!along_u) domain = (bp_box){bp_uv(domain.low.y, domain.low.x), bp_uv(domain.high.y, domain.high.x)};
  survey job = {.pool = pool, .surface = surface, .direction = direction, .fineness = fineness, .start = domain.low.x};
  choose_probes(&job, along_u ? &surface->v : &surface->u, domain.low.y, domain.high.y);
  bp_doubles breaks = bp_basis_breaks(pool, basis, domain.low.x, domain.high.x, 1 + basis->degree / 4);
  headings first = look(&job, bp_mix(breaks.at[0], breaks.at[1], JUST_INSIDE));
  for (int i = 1; i < breaks.count; i++) {
    headings last = look(&job, bp_mix(breaks.at[i], breaks.at[i - 1], JUST_INSIDE));
    measure(&job, breaks.at[i - 1], breaks.at[i], &first, &last, 0);
    first = last;
    if (i + 1 == breaks.count || !may_crease(basis, breaks.at[i])) continue;
    first = look(&job, bp_mix(breaks.at[i], breaks.at[i + 1], JUST_INSIDE));
    for (int k = 0; k < job.probe_count; k++)
      if (turn_between(&last.at[k], &first.at[k]) > CREASE_ANGLE) BP_LAST(job.stretches).ends_in_crease = true;
  }
  return job;
}

static double length_of(const survey *job) {
  double length = 0;
  BP_EACH(part, job->stretches) length += part->length;
  return length;
}

/* The least length in which a whole step is taken. A kink that takes less than one makes no narrow cell. */
static double narrowest_step(const survey *job) {
  const stretch *parts = job->stretches.at;
  double width = INFINITY, length = 0, steps = 0;
  for (int first = 0, last = 0; last < job->stretches.count; last++) {
    length += parts[last].length;
    steps += bp_steps_round(parts[last].length, parts[last].angle, job->fineness);
    for (; steps >= 1 && first <= last; first++) {
      width = bp_min(width, length / steps);
      length -= parts[first].length;
      steps -= bp_steps_round(parts[first].length, parts[first].angle, job->fineness);
    }
  }
  return width;
}

static void add_lines(bp_pool *pool, bp_ruler *ruler, double to) {
  double from = BP_LAST(ruler->lines);
  int count = (int)ceil(to - from);
  for (int i = 1; i <= count; i++) BP_PUSH(pool, ruler->lines, bp_mix(from, to, (double)i / count));
}

/* No step is longer than LONGEST, which keeps a flat face's chart in proportion. */
static bp_ruler rule(bp_pool *pool, const survey *job, const survey *across, double longest) {
  static const double LEAST_ADVANCE = 1e-6;
  bp_fineness fineness = job->fineness;
  fineness.chord = bp_clamp(SAG_BY_WIDTH * narrowest_step(across), LEAST_SAG * fineness.chord, fineness.chord);
  double *steps = BP_NEW(job->pool, double, job->stretches.count), total = 0;
  for (int i = 0; i < job->stretches.count; i++) {
    const stretch *part = &job->stretches.at[i];
    steps[i] = bp_max(LEAST_ADVANCE, part->length / longest);
    steps[i] = bp_max(steps[i], bp_steps_round(part->length, part->angle, fineness));
    total += steps[i];
  }
  bp_ruler ruler = {.wanted = ceil(total)};
  BP_PUSH(pool, ruler.parameters, job->start);
  BP_PUSH(pool, ruler.steps, 0);
  BP_PUSH(pool, ruler.lines, 0);
  double since_crease = 0;
  for (int i = 0; i < job->stretches.count; i++) {
    const stretch *part = &job->stretches.at[i];
    double advance = steps[i] * bp_min(1, MOST_STEPS / total);
    /* A flat strip between creases is a whole step wide, or its lines would crowd. */
    if (part->ends_in_crease || (i + 1 == job->stretches.count && ruler.lines.count > 1))
      advance = bp_max(advance, 1 - since_crease);
    since_crease = part->ends_in_crease ? 0 : since_crease + advance;
    BP_PUSH(pool, ruler.parameters, part->end);
    BP_PUSH(pool, ruler.steps, BP_LAST(ruler.steps) + advance);
    if (part->ends_in_crease || i + 1 == job->stretches.count) add_lines(pool, &ruler, BP_LAST(ruler.steps));
  }
  return ruler;
}

/* The box round the trims, with some width even if they have none. */
static bp_box charted_domain(const bp_face *face) {
  bp_box whole = bp_surface_domain(face->surface), box = bp_face_domain(face);
  if (!(box.low.x < box.high.x)) box.low.x = whole.low.x, box.high.x = whole.high.x;
  if (!(box.low.y < box.high.y)) box.low.y = whole.low.y, box.high.y = whole.high.y;
  return box;
}

bp_chart bp_chart_new(bp_pool *pool, const bp_face *face, bp_fineness fineness) {
  bp_pool *scratch = bp_pool_new(pool);
  bp_box domain = charted_domain(face);
  fineness.chord *= SHARE_OF_CHORD;
  survey u = survey_along(scratch, face->surface, domain, BP_ALONG_U, fineness);
  survey v = survey_along(scratch, face->surface, domain, BP_ALONG_V, fineness);
  double longest = bp_max(fineness.chord, length_of(&u) + length_of(&v));
  bp_chart chart = {rule(pool, &u, &v, longest), rule(pool, &v, &u, longest)};
  bp_pool_free(&scratch);
  return chart;
}

static double convert(const bp_doubles *from, const bp_doubles *to, double value) {
  int i = bp_interval_of(from, value);
  double width = from->at[i + 1] - from->at[i], fraction = (value - from->at[i]) / width;
  return bp_mix(to->at[i], to->at[i + 1], fraction > 0 ? bp_min(fraction, 1) : 0);
}

bp_vec bp_chart_place(const bp_chart *chart, bp_vec uv) {
  return bp_uv(convert(&chart->u.parameters, &chart->u.steps, uv.x),
               convert(&chart->v.parameters, &chart->v.steps, uv.y));
}

bp_vec bp_chart_uv(const bp_chart *chart, bp_vec place) {
  return bp_uv(convert(&chart->u.steps, &chart->u.parameters, place.x),
               convert(&chart->v.steps, &chart->v.parameters, place.y));
}
