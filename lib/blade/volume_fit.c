/* The volume is ruled between the blade's two sides, and bowed so that its layers keep to the levels of span. So three
   surfaces are fitted: the sides and the bow. */
#include "blade/volume_fit.h"

#include "blade/orderly.h"
#include "brep/face_set.h"
#include "spline/band.h"
#include "spline/interpolate.h"
#include "spline/project.h"

enum { SECTIONS = 33, LEAST_SAMPLES = 96, SKEW_TERMS = 4, BOW = 2, SHEETS = 3 };
static const double CLUSTERING = 0.85; /* how far the knots go from even towards a cosine's spacing */
static const double MOST_SKEW = 0.8;

typedef struct {
  double w;
  const bp_curve *sides[2]; /* from the leading edge to the trailing */
  double skew[SKEW_TERMS];
  double deviation;
  bp_vec farthest;
} profile;

typedef struct {
  bp_pool *pool;
  const bp_slicer *slicer;
  bp_stack stack;
  profile *profiles;
  bool cut_off[2];
  int pressure; /* which of a profile's sides */
  bp_volume volume;
} fitting;

static bp_vec section_point(const bp_section *section, int index) {
  return section->points.at[index % section->points.count].point;
}

/* Where other sections have no corners, this one's sides go on to meet midway between its own. */
static const bp_curve *trace_side(const fitting *job, const bp_section *section, int side) {
  int ends[2][2], step = side ? -1 : 1;
  bp_side_ends(section, ends);
  BP_LIST(bp_vec) points = {0};
  bp_vec middles[2];
  for (int end = 0; end < 2; end++)
    middles[end] = bp_lerp(section_point(section, ends[end][0]), section_point(section, ends[end][1]), 0.5);
  if (!job->cut_off[0] && ends[0][1] != section->points.count) BP_PUSH(job->pool, points, middles[0]);
  for (int i = ends[0][side]; (ends[1][side] - i) * step >= 0; i += step)
    BP_PUSH(job->pool, points, section_point(section, i));
  if (!job->cut_off[1] && ends[1][0] != ends[1][1]) BP_PUSH(job->pool, points, middles[1]);
  return points.count > 1 ? bp_curve_through(job->pool, points.at, points.count, false) : NULL;
}

/* One side runs ahead of u by as much as the other lags. */
static bp_vec side_point(const profile *own, int side, double u) {
  const double *c = own->skew;
  double t = 1 - u, skew = u * t * (t * t * (c[0] * t + 3 * c[1] * u) + u * u * (3 * c[2] * t + c[3] * u));
  return bp_curve_point_at(own->sides[side], side ? u - skew : u + skew);
}

static double ruling_length(const profile *own) {
  enum { RULINGS = 16 };
  double sum = 0;
  for (int i = 0; i < RULINGS; i++)
    sum += bp_distance(side_point(own, 0, (i + 0.5) / RULINGS), side_point(own, 1, (i + 0.5) / RULINGS));
  return sum;
}

/* Short rulings cross the section squarely, however it is cambered. */
static void square_rulings(profile *own) {
  enum { MOST_SWEEPS = 60 };
  static const double FINEST = 2e-3;
  double least = ruling_length(own), step = MOST_SKEW / 8;
  for (int sweep = 0; sweep < MOST_SWEEPS && step > FINEST; sweep++) {
    double before = least;
    for (int i = 0; i < 2 * SKEW_TERMS; i++) {
      double *term = &own->skew[i / 2], was = *term;
      *term = bp_clamp(was + (i % 2 ? step : -step), -MOST_SKEW, MOST_SKEW);
      double length = ruling_length(own);
      if (length < least * (1 - 1e-9))
        least = length, i |= 1;
      else
        *term = was;
    }
    if (least == before) step /= 2;
  }
}

static void trace_profile(void *data, int index) {
  const fitting *job = data;
  profile *own = &job->profiles[index];
  for (int side = 0; side < 2; side++) own->sides[side] = trace_side(job, &job->stack.sections.at[index], side);
  if (own->sides[0] && own->sides[1]) square_rulings(own);
}

/* By the role of the face that the first side lies on; failing that, it is the shorter. */
static int find_pressure(const fitting *job) {
  const profile *middle = &job->profiles[job->stack.sections.count / 2];
  const bp_cutter *cutter = &job->slicer->cutter;
  bp_face_set faces = bp_face_set_new(job->pool, cutter->brep, cutter->faces);
  bp_face_foot foot;
  bp_vec point = side_point(middle, 0, 0.4);
  int place = bp_face_set_nearest(&faces, point, bp_distance(point, side_point(middle, 1, 0.4)), &foot);
  bp_role role = place == BP_NONE ? BP_ROLE_NONE : bp_face_set_face(&faces, place)->role;
  if (role == BP_ROLE_PRESSURE || role == BP_ROLE_SUCTION) return role == BP_ROLE_SUCTION;
  return bp_curve_end(middle->sides[1]) < (1 - 1e-6) * bp_curve_end(middle->sides[0]);
}

/* Of sections that run from the point FIRST to LAST. Where no role tells, the root is the lower end. */
static bool starts_at_tip(bp_context *context, const bp_slicer *slicer, bp_vec first, bp_vec last) {
  const bp_span *span = &slicer->cutter.span;
  BP_EACH(face, slicer->cutter.brep->faces)
    if (face->role >= BP_ROLE_ROOT && face->role <= BP_ROLE_SHROUD)
      return bp_span_at(span, first, NULL) > bp_span_at(span, last, NULL);
  bp_vec up;
  bp_span_at(span, first, &up);
  bool turned_over = bp_dot(bp_canonical_direction(up), bp_sub(last, first)) < 0;
  bp_vec root = turned_over ? last : first;
  bp_note(context, "no face of '%s' is known as its root, so that is taken to be the end at " BP_POINT_FORMAT,
          slicer->name, BP_XYZ(root));
  return turned_over;
}

static bp_status take_profiles(bp_context *context, fitting *job) {
  bp_doubles spans;
  BP_TRY(bp_slice_profiles(context, job->pool, job->slicer, SECTIONS, &job->stack, &spans));
  int count = job->stack.sections.count;
  bp_section *sections = job->stack.sections.at;
  bool turned_over =
      starts_at_tip(context, job->slicer, section_point(&sections[0], 0), section_point(&sections[count - 1], 0));
  job->stack.sections.at = BP_CLONE(job->pool, sections, count);
  job->profiles = BP_NEW(job->pool, profile, count);
  job->cut_off[0] = job->cut_off[1] = true;
  for (int i = 0; i < count; i++) {
    int from = turned_over ? count - 1 - i : i, ends[2][2];
    double w = (spans.at[from] - spans.at[0]) / (BP_LAST(spans) - spans.at[0]);
    job->stack.sections.at[i] = sections[from];
    job->profiles[i].w = turned_over ? 1 - w : w;
    bp_side_ends(&sections[from], ends);
    job->cut_off[0] &= ends[0][1] != sections[from].points.count;
    job->cut_off[1] &= ends[1][0] != ends[1][1];
  }
  bp_parallel(context, count, trace_profile, job);
  for (int i = 0; i < count; i++)
    if (!job->profiles[i].sides[0] || !job->profiles[i].sides[1])
      return BP_FAIL(context, BP_IMPOSSIBLE, "'%s' has no two sides %s", job->slicer->name,
                     job->stack.sections.at[i].name);
  job->pressure = find_pressure(job);
  return BP_OK;
}

/* Fits WIDTH splines to what SAMPLE gives at each parameter, by least squares with their ends exact. SMOOTHING, up to
   1, moves the control points onto the samples: that is less accurate, but never overshoots. Null if it fails. */
static bp_vec *fit_rows(bp_pool *pool, const bp_basis *basis, int width, double smoothing,
                        void (*sample)(const void *data, double t, bp_vec *row), const void *data) {
  int spans = bp_span_count(basis),
      steps = bp_whole_steps(basis, (int)bp_max(LEAST_SAMPLES, (basis->degree + 1) * spans));
  const bp_station *stations = bp_even_stations(pool, basis, steps);
  bp_band band = bp_band_new(pool, basis->count, basis->degree, width);
  bp_vec *row = BP_NEW(pool, bp_vec, width), *controls = BP_NEW(pool, bp_vec, width * basis->count);
  for (const bp_station *s = stations; s <= stations + steps; s++) {
    sample(data, s->at, row);
    for (int a = 0; a <= basis->degree; a++) {
      int i = s->first + a;
      if ((i == 0 && s != stations) || (i == basis->count - 1 && s != stations + steps)) continue;
      for (int b = 0; b <= basis->degree; b++) bp_band_add(&band, i, s->first + b, s->values[0][a] * s->values[0][b]);
      for (int m = 0; m < width; m++) bp_band_add_value(&band, i, m, bp_scale(row[m], s->values[0][a]));
    }
  }
  if (!bp_band_solve(&band)) return NULL;
  for (int i = 0; i < basis->count; i++) {
    if (smoothing > 0) sample(data, bp_greville(basis, i), row);
    for (int m = 0; m < width; m++) controls[i * width + m] = bp_lerp(bp_band_value(&band, i, m), row[m], smoothing);
  }
  return controls;
}

/* The three sheets of every profile. */
static void sample_chord(const void *data, double u, bp_vec *row) {
  const fitting *job = data;
  const bp_span *span = &job->slicer->cutter.span;
  for (int s = 0; s < job->stack.sections.count; s++, row += SHEETS) {
    for (int side = 0; side < 2; side++) row[side] = side_point(&job->profiles[s], side != job->pressure, u);
    bp_vec gradient;
    double sag = (bp_span_at(span, row[0], NULL) + bp_span_at(span, row[1], NULL)) / 2 -
                 bp_span_at(span, bp_lerp(row[0], row[1], 0.5), &gradient);
    row[BOW] = bp_scale(gradient, sag / bp_dot(gradient, gradient));
  }
}

typedef struct {
  const fitting *job;
  const bp_vec *rows; /* as fitted along the chord */
} lofting;

/* The three sheets' control points along u, by a cubic through the nearest profiles. */
static void sample_span(const void *data, double w, bp_vec *row) {
  const lofting *loft = data;
  const profile *profiles = loft->job->profiles;
  int count = loft->job->stack.sections.count, used = count < 4 ? count : 4, first = 0;
  int width = SHEETS * loft->job->volume.bases[0].count;
  while (first + used < count && profiles[first + 2].w < w) first++;
  for (int m = 0; m < width; m++) row[m] = (bp_vec){0};
  for (int s = first; s < first + used; s++) {
    double share = 1;
    for (int other = first; other < first + used; other++)
      if (other != s) share *= (w - profiles[other].w) / (profiles[s].w - profiles[other].w);
    for (int m = 0; m < width; m++)
      row[m] = bp_along(row[m], share, loft->rows[(m / SHEETS * count + s) * SHEETS + m % SHEETS]);
  }
}

/* At a round edge the sides leave in opposite directions, and the least error would dent it. So each pair of control
   points is kept a little behind the last. EDGE is the first of COUNT sets of sheets, which are INWARD apart. */
static void pinch_edge(bp_vec *edge, int inward, int count) {
  static const double LEAST_DEPTH = 0.01; /* of the width that a pair adds */
  edge[1] = edge[0], edge[BOW] = (bp_vec){0};
  const bp_vec *beyond = edge + (count / 5 > 2 ? count / 5 : 2) * inward;
  bp_vec way = bp_sub(bp_lerp(beyond[0], beyond[1], 0.5), edge[0]), *last = edge;
  way = bp_unit(bp_across(way, bp_unit(bp_sub(edge[inward + 1], edge[inward]))));
  for (bp_vec *next = edge + inward; next != beyond; last = next, next += inward) {
    double least = LEAST_DEPTH * (bp_distance(next[0], next[1]) - bp_distance(last[0], last[1]));
    bool moved = false;
    for (int side = 0; side < 2; side++) {
      double lack = least - bp_dot(bp_sub(next[side], last[side]), way);
      if (lack > 0) next[side] = bp_along(next[side], lack, way), moved = true;
    }
    if (!moved && next != edge + inward) return;
  }
}

/* The control value of 4 v (1 - v). */
static double bow_share(const bp_basis *basis, int index) {
  const double *knots = basis->knots + index + 1;
  double mean = bp_greville(basis, index), products = 0;
  if (basis->degree == 1) return 4 * mean * (1 - mean);
  for (int a = 0; a < basis->degree; a++)
    for (int b = 0; b < a; b++) products += knots[a] * knots[b];
  return 4 * (mean - 2 * products / (basis->degree * (basis->degree - 1)));
}

static bool fill_volume(fitting *job, double smoothing) {
  const bp_basis *bases = job->volume.bases;
  lofting loft = {job,
                  fit_rows(job->pool, &bases[0], SHEETS * job->stack.sections.count, smoothing, sample_chord, job)};
  bp_vec *net =
      loft.rows ? fit_rows(job->pool, &bases[2], SHEETS * bases[0].count, smoothing, sample_span, &loft) : NULL;
  if (!net) return false;
  for (int k = 0; k < bases[2].count; k++, net += SHEETS * bases[0].count) {
    if (!job->cut_off[0]) pinch_edge(net, SHEETS, bases[0].count);
    if (!job->cut_off[1]) pinch_edge(net + SHEETS * (bases[0].count - 1), -SHEETS, bases[0].count);
    for (int j = 0; j < bases[1].count; j++) {
      double across = bp_greville(&bases[1], j), bow = bow_share(&bases[1], j);
      const bp_vec *sheets = net;
      for (int i = 0; i < bases[0].count; i++, sheets += SHEETS)
        job->volume.points[bp_volume_index(&job->volume, i, j, k)] =
            bp_along(bp_lerp(sheets[0], sheets[1], across), bow, sheets[BOW]);
    }
  }
  return true;
}

/* The Jacobian is all but linear in v, so the outermost Gauss points tell. */
static bool is_folded(bp_pool *pool, const bp_volume *volume) {
  int order = volume->bases[0].degree + 1, counts[3];
  const bp_station *stations[3];
  for (int d = 0; d < 3; d++) {
    stations[d] = bp_gauss_stations(pool, &volume->bases[d], order);
    counts[d] = order * bp_span_count(&volume->bases[d]);
  }
  double hand = bp_volume_hand(volume);
  bp_volume_jet *line = BP_NEW(pool, bp_volume_jet, volume->bases[0].count);
  for (int k = 0; k < 2 * counts[2]; k++) {
    bp_volume_line(volume, &stations[1][k % 2 * (counts[1] - 1)], &stations[2][k / 2], line);
    for (int i = 0; i < counts[0]; i++) {
      bp_volume_jet jet = bp_line_derive(line, order - 1, &stations[0][i]);
      if (!(hand * bp_jacobian(&jet) > 0)) return true;
    }
  }
  return false;
}

static const bp_surface *side_surface(bp_pool *pool, const bp_volume *volume, int side) {
  bp_surface *surface = BP_NEW(pool, bp_surface, 1);
  *surface = (bp_surface){.u = volume->bases[0], .v = volume->bases[2]};
  surface->points = BP_NEW(pool, bp_control, surface->u.count * surface->v.count);
  for (int k = 0; k < surface->v.count; k++)
    for (int i = 0; i < surface->u.count; i++)
      surface->points[k * surface->u.count + i] =
          bp_weighted(volume->points[bp_volume_index(volume, i, side * (volume->bases[1].count - 1), k)], 1);
  return surface;
}

typedef struct {
  const fitting *job;
  const bp_surface *sides[2];
} gauging;

static void note_gap(profile *own, bp_vec point, double gap) {
  if (gap > own->deviation) own->deviation = gap, own->farthest = point;
}

static void gauge_profile(void *data, int index) {
  const gauging *gauge = data;
  const fitting *job = gauge->job;
  profile *own = &job->profiles[index];
  int steps = (int)bp_max(LEAST_SAMPLES, 2 * job->volume.bases[0].count), ends[2][2];
  for (int side = 0; side < 2; side++)
    for (int i = 0; i <= steps; i++) {
      double u = (1 - cos(BP_PI * i / steps)) / 2;
      bp_vec point = side_point(own, side != job->pressure, u);
      bp_vec foot = bp_surface_project_from(gauge->sides[side], point, bp_uv(u, own->w));
      note_gap(own, point, bp_distance(point, bp_surface_point(gauge->sides[side], foot)));
    }
  const bp_section *section = &job->stack.sections.at[index];
  bp_side_ends(section, ends);
  for (int end = 0; end < 2; end++)
    for (int i = ends[end][!end] + 1; i < (end ? ends[1][1] : section->points.count); i++) {
      bp_vec point = section_point(section, i), place = {end, 0.5, own->w};
      if (job->cut_off[end]) note_gap(own, point, bp_volume_invert(&job->volume, point, &place));
    }
}

bp_status bp_fit_volume(bp_context *context, bp_pool *pool, const bp_slicer *slicer, const int counts[3], int degree,
                        bp_volume_fit *fit) {
  static const double SMOOTHINGS[] = {0, 0.125, 0.25, 0.5, 1};
  BP_TRY(bp_band_load(context));
  fitting job = {.pool = bp_pool_new(pool), .slicer = slicer};
  BP_TRY(take_profiles(context, &job));
  if (counts[0] < 3 && !(job.cut_off[0] && job.cut_off[1]))
    return BP_FAIL(
        context, BP_IMPOSSIBLE,
        "with 2 control points along the chord the volume of '%s' is folded flat; give --net 3 or more there",
        slicer->name);
  for (int d = 0; d < 3; d++) job.volume.bases[d] = bp_basis_new(pool, degree, counts[d]);
  double *knots = job.volume.bases[0].knots;
  for (int i = degree + 1; i < counts[0] && !(job.cut_off[0] && job.cut_off[1]); i++)
    knots[i] = bp_mix(knots[i], (1 - cos(BP_PI * knots[i])) / 2, CLUSTERING);
  job.volume.points = BP_NEW(pool, bp_vec, bp_volume_size(&job.volume));
  for (int i = 0; i < BP_LENGTH(SMOOTHINGS); i++) {
    if (!fill_volume(&job, SMOOTHINGS[i]))
      return BP_FAIL(context, BP_IMPOSSIBLE, "no volume can be fitted to '%s'; try another --net", slicer->name);
    if (!is_folded(job.pool, &job.volume)) break;
  }
  gauging gauge = {&job, {side_surface(job.pool, &job.volume, 0), side_surface(job.pool, &job.volume, 1)}};
  bp_parallel(context, job.stack.sections.count, gauge_profile, &gauge);
  for (int i = 1; i < job.stack.sections.count; i++)
    note_gap(&job.profiles[0], job.profiles[i].farthest, job.profiles[i].deviation);
  *fit = (bp_volume_fit){job.volume, job.profiles[0].deviation, job.profiles[0].farthest};
  bp_pool_free(&job.pool);
  return BP_OK;
}
