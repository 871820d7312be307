#include "blade/design/profile.h"

#include "blade/slice_spacing.h"

enum { SAMPLES = 200, BASE_STEPS = 4, RIM_ROUNDS = 12, CENTROID_STEPS = 40 };
static const double CLOSED = 1e-9;               /* of the length: an end no thicker than this is a point */
static const double LONG_WRAP = 300 * BP_DEGREE; /* a section that wraps further gets more points */
static const double RIM_ZONE = 4;                /* a side is stretched to the rim over so many times the shift */

typedef struct {
  const bp_profile *profile;
  double ends[2];  /* along the camber line */
  double noses[2]; /* the lengths of the ellipses that close them, or 0 */
  bool blunt[2];
} laying;

double bp_profile_thickness(const bp_profile *profile, double length) {
  const bp_camber_line *camber = profile->camber;
  double within = bp_clamp(length, 0, camber->length), sum = 0;
  if (length != within)
    return 2 * bp_profile_thickness(profile, within) -
           bp_profile_thickness(profile, bp_clamp(2 * within - length, 0, camber->length));
  for (int i = 0; i < profile->law_count; i++) {
    const bp_thickness *given = profile->laws[i]->given;
    double position = length / camber->length;
    if (given->along != BP_ALONG_CAMBER) {
      bp_vec first = bp_camber_end(camber, 0), whole = bp_sub(bp_camber_end(camber, 1), first);
      bp_vec gone = bp_sub(bp_camber_at(camber, length).point, first);
      position = bp_clamp(given->along == BP_ALONG_MERIDIONAL ? gone.x / whole.x : gone.z / whole.z, 0, 1);
    }
    sum += profile->weights[i] * bp_thickness_at(profile->laws[i], position) * (given->absolute ? 1 : camber->chord);
  }
  return sum;
}

static double half_thickness(const laying *job, double length) {
  double half = bp_profile_thickness(job->profile, length) / 2;
  for (int end = 0; end < 2; end++) {
    double left = fabs(length - job->ends[end]);
    if (left < job->noses[end]) half *= sqrt(left * (2 * job->noses[end] - left)) / job->noses[end];
  }
  return half;
}

/* SHARE is 1 on the first side, which is anticlockwise of the camber line, and -1 on the second. */
static bp_vec offset_point(const laying *job, double length, double share) {
  bp_knot_point at = bp_camber_at(job->profile->camber, length);
  return bp_streamline_walk(job->profile->stream, at.point, bp_metal_angle(at) + BP_PI / 2,
                            share * half_thickness(job, length));
}

/* Slow at both ends, so that even steps in X resolve the smallest edge. */
static double graded(const laying *job, double x) {
  return bp_mix(job->ends[0], job->ends[1], x * x * x * x * (35 + x * (-84 + x * (70 - 20 * x))));
}

static bp_status cross(bp_context *context, const laying *job, double length, const char *cause) {
  const bp_profile *profile = job->profile;
  bp_vec point = bp_streamline_point(profile->stream, bp_camber_at(profile->camber, length).point);
  return BP_BAD_PLACE(context, profile->laws[0]->given->place,
                      "the sides of %s cross at %.3g of its camber line, near " BP_POINT_FORMAT ": %s", profile->label,
                      length / profile->camber->length, BP_XYZ(point), cause);
}

/* Both sides have their points at the same lengths along the camber line. */
static bp_status choose_stations(bp_context *context, bp_pool *pool, const laying *job, bp_doubles *stations,
                                 double *thickness) {
  double size = job->ends[1] - job->ends[0];
  bp_sampled_run run = {0};
  *thickness = 0;
  for (int i = 0; i <= SAMPLES; i++) {
    double x = (double)i / SAMPLES, length = graded(job, x), half = half_thickness(job, length);
    bool at_edge = bp_min(length - job->ends[0], job->ends[1] - length) < 1e-4 * size;
    if (!(half > (at_edge ? -1e-4 * size : 0)))
      return cross(context, job, length, "the thickness there is not above 0");
    if (half > size)
      return BP_BAD_PLACE(context, job->profile->laws[0]->given->place,
                          "%s is %.4g mm thick and only %.4g long; thickness is a fraction of the chord, or with "
                          "in=\"length\" a length",
                          job->profile->label, 2 * half, size);
    *thickness = bp_max(*thickness, 2 * half);
    BP_PUSH(pool, run, {.at = bp_uv(x, 0), .point = bp_uv(length, fabs(half))});
  }
  for (int i = 0; i <= SAMPLES; i++)
    run.at[i].tangent = bp_unit(bp_sub(run.at[i + (i < SAMPLES)].point, run.at[i - (i > 0)].point));
  double wrap = fabs(bp_camber_end(job->profile->camber, 1).y - bp_camber_end(job->profile->camber, 0).y);
  bp_space_runs(pool, &(bp_sampled_runs){&run, 1, 1}, 2 * size * bp_clamp(LONG_WRAP / wrap, 0.1, 1), false);
  BP_EACH(sample, run) BP_PUSH(pool, *stations, graded(job, sample->at.x));
  BP_PUSH(pool, *stations, job->ends[1]);
  return BP_OK;
}

/* How far beyond END of the camber line a side must go to end at its m. */
static double rim_shift(const laying *job, int end, double share) {
  if (!job->blunt[end] || job->profile->closures[end] != BP_CLOSE_RIM) return 0;
  bp_knot_point edge = bp_camber_at(job->profile->camber, job->ends[end]);
  double shift = 0, rate = edge.slope.x, miss = offset_point(job, job->ends[end], share).x - edge.point.x;
  for (int i = 0; i < RIM_ROUNDS && fabs(miss) > 1e-12 * job->ends[1]; i++) {
    double step = -miss / rate, was = miss;
    shift += step;
    miss = offset_point(job, job->ends[end] + shift, share).x - edge.point.x;
    rate = (miss - was) / step;
  }
  return shift;
}

static bp_status lay_side(bp_context *context, const laying *job, const bp_doubles *stations, double share,
                          bp_vec *side) {
  const bp_profile *profile = job->profile;
  double shifts[2] = {rim_shift(job, 0, share), rim_shift(job, 1, share)}, size = job->ends[1] - job->ends[0], last = 0;
  if (!(RIM_ZONE * (fabs(shifts[0]) + fabs(shifts[1])) < size))
    return cross(context, job, job->ends[shifts[1] != 0],
                 "it is too thick and steep to end on a rim; make that edge cut");
  for (int i = 0; i < stations->count; i++) {
    double length = stations->at[i];
    for (int end = 0; end < 2; end++) {
      double zone = bp_max(RIM_ZONE * fabs(shifts[end]), size / 10);
      double near = bp_max(1 - fabs(stations->at[i] - job->ends[end]) / zone, 0);
      length += shifts[end] * near * near;
    }
    side[i] = offset_point(job, length, share);
    if (i) {
      bp_knot_point middle = bp_camber_at(profile->camber, (last + length) / 2);
      double radius = middle.slope.x / middle.slope.z;
      bp_vec step = bp_sub(side[i], side[i - 1]);
      if (!(step.x * middle.slope.x + radius * radius * step.y * middle.slope.y > -1e-7 * size))
        return cross(context, job, length,
                     "the camber line bends more tightly than half the thickness; make it thinner or the bend gentler");
    }
    last = length;
  }
  return BP_OK;
}

/* From the corner FROM, which is on the side SHARE, to before the corner TO. */
static void lay_base(bp_pool *pool, const laying *job, int end, bp_vec from, bp_vec to, bp_section *outline) {
  BP_PUSH(pool, outline->points, {from, end ? BP_MARK_TRAILING_CORNER : BP_MARK_LEADING_CORNER});
  for (int i = 1; i < BASE_STEPS; i++) {
    double gone = (double)i / BASE_STEPS;
    BP_PUSH(pool, outline->points,
            {.point = job->profile->closures[end] == BP_CLOSE_RIM
                          ? bp_lerp(from, to, gone)
                          : offset_point(job, job->ends[end], end ? 1 - 2 * gone : 2 * gone - 1)});
  }
}

static bp_status close_ends(bp_context *context, laying *job) {
  const bp_profile *profile = job->profile;
  for (int end = 0; end < 2; end++) {
    double thickness = bp_profile_thickness(profile, job->ends[end]);
    if (thickness <= CLOSED * job->ends[1]) continue;
    job->blunt[end] = profile->closures[end] != BP_CLOSE_ROUND;
    if (!job->blunt[end]) job->noses[end] = profile->ratios[end] * thickness / 2;
  }
  if (job->noses[0] + job->noses[1] < job->ends[1] - job->ends[0]) return BP_OK;
  return BP_BAD_PLACE(context, profile->laws[0]->given->place,
                      "the ellipses that close %s are %.4g mm long, and its camber line %.4g; lessen their ratios",
                      profile->label, job->noses[0] + job->noses[1], job->ends[1] - job->ends[0]);
}

bp_status bp_profile_outline(bp_context *context, bp_pool *pool, const bp_profile *profile, bp_section *outline,
                             double *thickness) {
  laying job = {.profile = profile, .ends = {profile->start, profile->camber->length}};
  bp_doubles stations = {0};
  BP_TRY(close_ends(context, &job));
  BP_TRY(choose_stations(context, pool, &job, &stations, thickness));
  int last = stations.count - 1;
  bp_vec *sides[2] = {BP_NEW(pool, bp_vec, stations.count), BP_NEW(pool, bp_vec, stations.count)};
  BP_TRY(lay_side(context, &job, &stations, 1, sides[0]));
  BP_TRY(lay_side(context, &job, &stations, -1, sides[1]));
  *outline = (bp_section){0};
  BP_PUSH(pool, outline->points, {sides[0][0], job.blunt[0] ? BP_MARK_LEADING_CORNER : BP_MARK_LEADING});
  for (int i = 1; i < last; i++) BP_PUSH(pool, outline->points, {.point = sides[0][i]});
  if (job.blunt[1]) lay_base(pool, &job, 1, sides[0][last], sides[1][last], outline);
  BP_PUSH(pool, outline->points, {sides[1][last], job.blunt[1] ? BP_MARK_TRAILING_CORNER : BP_MARK_TRAILING});
  for (int i = last - 1; i > 0; i--) BP_PUSH(pool, outline->points, {.point = sides[1][i]});
  if (job.blunt[0]) lay_base(pool, &job, 0, sides[1][0], sides[0][0], outline);
  return BP_OK;
}

/* By Green's theorem, with the element of area r dm dtheta, on a polygon that changes smoothly with the profile. */
bp_status bp_profile_centroid(bp_context *context, const bp_profile *profile, bp_vec *centroid) {
  laying job = {.profile = profile, .ends = {profile->start, profile->camber->length}};
  BP_TRY(close_ends(context, &job));
  bp_vec corners[2 * CENTROID_STEPS + 2], origin = bp_camber_end(profile->camber, 0), moment = {0, 0, 0};
  int count = BP_LENGTH(corners);
  for (int i = 0; i <= CENTROID_STEPS; i++) {
    double length = bp_mix(job.ends[0], job.ends[1], (1 - cos(BP_PI * i / CENTROID_STEPS)) / 2);
    corners[i] = bp_sub(offset_point(&job, length, 1), origin);
    corners[count - 1 - i] = bp_sub(offset_point(&job, length, -1), origin);
  }
  double area = 0;
  for (int i = 0; i < count; i++)
    for (int k = -1; k < 2; k += 2) {
      bp_vec a = corners[i], b = corners[(i + 1) % count], at = bp_lerp(a, b, (1 + k / sqrt(3)) / 2);
      double strip = (b.x - a.x) * at.y * bp_table_at(&profile->stream->by_length, origin.x + at.x).point.y;
      area += strip;
      moment = bp_along(moment, strip, bp_uv(at.x, at.y / 2));
    }
  if (!(area > 0)) return cross(context, &job, job.ends[1] / 2, "they enclose no area");
  *centroid = bp_along(origin, 1 / area, moment);
  return BP_OK;
}
