#include "blade/skin/survey.h"

#include "spline/project.h"

enum { STEPS = 128, ALONG = 32, LEAST_ACROSS = 32, A_SECTION = 3 };
/* This part of each side's length, at either end, counts as edge. */
static const double EDGE = 0.05, TAIL = 0.01;

typedef struct {
  const bp_skin_source *source;
  const bp_skin_faces *faces;
  bp_skin_misses *each;
} comparison;

/* The foot may lie on the next face. */
static double distance_from(const comparison *job, bp_vec point, bp_vec uv) {
  int pieces = job->source->rows.pieces, piece = (int)uv.x;
  bp_vec foot = bp_surface_project_from(job->faces->at[piece], point, uv);
  double distance = bp_distance(point, bp_surface_point(job->faces->at[piece], foot));
  if (foot.x > piece && foot.x < piece + 1) return distance;
  bool onward = foot.x > piece;
  piece = (piece + (onward ? 1 : pieces - 1)) % pieces;
  foot = bp_surface_project_from(job->faces->at[piece], point, bp_uv(piece + !onward, foot.y));
  return bp_min(distance, bp_distance(point, bp_surface_point(job->faces->at[piece], foot)));
}

static void compare_section(void *data, int index) {
  const comparison *job = data;
  const bp_section *section = job->source->outlines.at[index].section;
  for (int i = 0; i < section->points.count; i++) {
    double distance = distance_from(job, section->points.at[i].point,
                                    bp_uv(job->source->rows.places[index][i], job->source->heights[index]));
    job->each[index].most = bp_max(job->each[index].most, distance);
    job->each[index].mean += distance;
  }
}

bp_skin_misses bp_skin_deviation(bp_context *context, bp_pool *pool, const bp_skin_source *source,
                                 const bp_skin_faces *faces) {
  comparison job = {source, faces, BP_NEW(pool, bp_skin_misses, source->outlines.count)};
  bp_parallel(context, source->outlines.count, compare_section, &job);
  bp_skin_misses all = {-1, 0, 0};
  double points = 0;
  for (int i = 0; i < source->outlines.count; i++) {
    if (job.each[i].most > all.most) all = (bp_skin_misses){job.each[i].most, all.mean, source->outlines.at[i].number};
    all.mean += job.each[i].mean;
    points += source->outlines.at[i].section->points.count;
  }
  all.mean /= points;
  return all;
}

typedef struct {
  const bp_surface *sides[2];
  double us[2][ALONG];
  int lines;
  double *gaussian, *mean;
} curvature_map;

/* Evenly by length at mid-span. */
static void space_evenly(const bp_surface *side, double *us) {
  double lengths[STEPS + 1] = {0}, start = bp_basis_start(&side->u);
  bp_vec last = bp_surface_point(side, bp_uv(start, 0.5));
  for (int i = 1; i <= STEPS; i++) {
    bp_vec point = bp_surface_point(side, bp_uv(start + (double)i / STEPS, 0.5));
    lengths[i] = lengths[i - 1] + bp_distance(last, point);
    last = point;
  }
  for (int k = 0, i = 0; k < ALONG; k++) {
    double wanted = lengths[STEPS] * bp_mix(EDGE, 1 - EDGE, (k + 0.5) / ALONG);
    while (i + 1 < STEPS && lengths[i + 1] < wanted) i++;
    us[k] = start + (i + (wanted - lengths[i]) / (lengths[i + 1] - lengths[i])) / STEPS;
  }
}

static void map_line(void *data, int line) {
  const curvature_map *map = data;
  for (int k = 0; k < 2 * ALONG; k++) {
    bp_surface_jet jet;
    bp_surface_derive(map->sides[k / ALONG], bp_uv(map->us[k / ALONG][k % ALONG], (line + 0.5) / map->lines), 2, &jet);
    bp_vec normal = bp_cross(jet.du, jet.dv), unit = bp_unit(normal);
    double l = bp_dot(jet.duu, unit), m = bp_dot(jet.duv, unit), n = bp_dot(jet.dvv, unit),
           area2 = bp_dot(normal, normal);
    double twice_mean = l * bp_dot(jet.dv, jet.dv) - 2 * m * bp_dot(jet.du, jet.dv) + n * bp_dot(jet.du, jet.du);
    map->gaussian[2 * ALONG * line + k] = area2 > 0 ? (l * n - m * m) / area2 : 0;
    map->mean[2 * ALONG * line + k] = area2 > 0 ? twice_mean / (2 * area2) : 0;
  }
}

static double spread_of(double *values, int count) {
  bp_sort_doubles(values, count);
  int tail = (int)(TAIL * count);
  return values[count - 1 - tail] - values[tail];
}

bp_curvature_spread bp_skin_spread(bp_context *context, bp_pool *pool, const bp_skin_source *source,
                                   const bp_skin_faces *faces) {
  int lines = LEAST_ACROSS + A_SECTION * source->outlines.count, count = 2 * ALONG * lines;
  curvature_map map = {.sides = {faces->at[0], faces->at[source->rows.second_side]},
                       .lines = lines,
                       .gaussian = BP_NEW(pool, double, count),
                       .mean = BP_NEW(pool, double, count)};
  for (int side = 0; side < 2; side++) space_evenly(map.sides[side], map.us[side]);
  bp_parallel(context, lines, map_line, &map);
  return (bp_curvature_spread){spread_of(map.gaussian, count), spread_of(map.mean, count)};
}
