#include "blade/foot.h"

#include "base/box_tree.h"

static const double CORNER = 35 * BP_DEGREE;
static const double SLENDER = 1.8;     /* chord over thickness */
static const double NEAR_END = 0.15;   /* of the chord */
static const double BLUNTER = 1.03;    /* the least ratio of thicknesses that tells the ends apart */
static const double WIDEST_GAP = 0.25; /* of the chord */
static const double WHOLE = 1.6;       /* a foot of fewer chords than this is too broken to show its edges */
enum { END_CUTS = 3 };

typedef struct {
  const bp_footing *foot;
  const bp_row *row;
  bp_vec ends[2]; /* unrolled */
} chord;

typedef struct {
  bp_vec middle, up;
  double thickness;
} cut;

/* With the turn about the axis laid flat, so that a blade which wraps far round still has its edges farthest apart. */
static bp_vec unrolled(const chord *line, bp_vec point) {
  if (!line->row->has_axis) return point;
  bp_vec flat = bp_row_meridional(line->row, point), centre = line->foot->centre;
  flat.z = bp_row_angle(line->row, centre, point) * bp_row_meridional(line->row, centre).x;
  return flat;
}

static bp_vec farthest_from(const chord *line, bp_vec from) {
  bp_vec best = from, start = unrolled(line, from);
  double most = 0;
  BP_EACH(stride, line->foot->strides) {
    double distance = bp_distance(unrolled(line, stride->from), start);
    if (distance > most) best = stride->from;
    most = bp_max(most, distance);
  }
  return best;
}

/* From 0 at the first end to 1 at the second. */
static double fraction_at(const chord *line, bp_vec point) {
  bp_vec flat = unrolled(line, point);
  double before = bp_distance(flat, line->ends[0]);
  return before / (before + bp_distance(flat, line->ends[1]));
}

/* One side passes FRACTION going forward and the other going back; across a gap, the nearest stride stands in.
   The thickness is negative if the wall lies between the sides, and NaN if there is only one. */
static cut cut_at(const chord *line, const bp_vec *ranges, double fraction) {
  bp_vec points[2] = {{NAN, NAN, NAN}, {NAN, NAN, NAN}}, ways[2] = {{0, 0, 0}, {0, 0, 0}}, up = {0, 0, 0};
  for (int back = 0; back < 2; back++) {
    const bp_stride *best = NULL;
    double least = WIDEST_GAP;
    for (int i = 0; i < line->foot->strides.count; i++) {
      double from = ranges[i].x, to = ranges[i].y;
      double miss = bp_max(bp_min(from, to) - fraction, fraction - bp_max(from, to));
      if (from == to || (to < from) != back || miss >= least) continue;
      least = miss;
      best = &line->foot->strides.at[i];
      points[back] = bp_lerp(best->from, best->to, bp_clamp((fraction - from) / (to - from), 0, 1));
    }
    if (!best) continue;
    ways[back] = bp_unit(bp_sub(best->to, best->from));
    up = bp_add(up, best->up);
  }
  bp_vec across = bp_unit(bp_cross(up, bp_sub(ways[0], ways[1])));
  return (cut){bp_lerp(points[0], points[1], 0.5), bp_unit(up), bp_dot(bp_sub(points[1], points[0]), across)};
}

/* A round end leads a sharp or cut-off one; otherwise the thicker end leads. */
static int leading_end(const chord *line, const bp_joint_points *corners, const double thickness[2]) {
  bool cornered[2] = {false, false};
  BP_EACH(corner, *corners) {
    double fraction = fraction_at(line, corner->point);
    cornered[0] |= fraction < NEAR_END;
    cornered[1] |= fraction > 1 - NEAR_END;
  }
  if (cornered[0] != cornered[1]) return cornered[0];
  if (thickness[0] > BLUNTER * thickness[1]) return 0;
  return thickness[1] > BLUNTER * thickness[0] ? 1 : BP_NONE;
}

static void read_section(bp_pool *pool, bp_footing *foot, const bp_row *row, const bp_joint_points *corners) {
  chord line = {.foot = foot, .row = row};
  foot->ends[1] = farthest_from(&line, farthest_from(&line, foot->centre));
  foot->ends[0] = farthest_from(&line, foot->ends[1]);
  for (int end = 0; end < 2; end++) line.ends[end] = unrolled(&line, foot->ends[end]);
  bp_vec *ranges = BP_NEW(pool, bp_vec, foot->strides.count);
  for (int i = 0; i < foot->strides.count; i++)
    ranges[i] = bp_uv(fraction_at(&line, foot->strides.at[i].from), fraction_at(&line, foot->strides.at[i].to));
  double length = bp_distance(line.ends[0], line.ends[1]), thickness[2] = {0, 0};
  cut middle = cut_at(&line, ranges, 0.5), near[2][END_CUTS];
  for (int end = 0; end < 2; end++) {
    for (int i = 0; i < END_CUTS; i++) {
      near[end][i] = cut_at(&line, ranges, fabs(end - NEAR_END * (i + 1) / END_CUTS));
      if (isnan(near[end][i].thickness)) return;
      thickness[end] += near[end][i].thickness;
    }
    foot->outward[end] = bp_unit(bp_sub(near[end][0].middle, near[end][END_CUTS - 1].middle));
  }
  foot->slender = middle.thickness > 0 && length > SLENDER * middle.thickness;
  if (foot->length > WHOLE * length) foot->leading = leading_end(&line, corners, thickness);
  foot->middle = middle.middle;
  foot->up = middle.up;
  bp_vec first = near[0][1].middle, last = near[1][1].middle,
         across = bp_unit(bp_cross(middle.up, bp_sub(last, first)));
  foot->bow = bp_scale(across, bp_dot(bp_sub(middle.middle, bp_lerp(first, last, 0.5)), across) / length);
}

/* The ends of links that no other link continues smoothly. */
static void add_loose_ends(bp_pool *pool, const bp_joint_points *ends, bp_joint_points *corners) {
  bp_box *boxes = BP_NEW(pool, bp_box, ends->count);
  for (int i = 0; i < ends->count; i++) boxes[i] = bp_box_at(ends->at[i].point);
  const bp_box_tree *tree = bp_box_tree_new(pool, boxes, ends->count);
  bp_ints near = {0};
  for (int i = 0; i < ends->count; i++) {
    bool continued = false;
    bp_box_tree_find(pool, tree, boxes[i], &near);
    BP_EACH(other, near) continued |= *other != i && bp_angle(ends->at[i].tangent, ends->at[*other].tangent) < CORNER;
    if (!continued) BP_PUSH(pool, *corners, ends->at[i]);
  }
}

bp_footing bp_foot_of(bp_pool *pool, const bp_brep *brep, const bp_links *links, const bp_row *row, bool capped) {
  bp_footing foot = {.wall = bp_link_wall(links->at[0]).place, .leading = BP_NONE};
  bp_joint_points ends = {0}, corners = {0};
  BP_EACH(link, *links) {
    const bp_edge *edge = &brep->edges.at[link->joint->edge];
    bp_joint_points stations = bp_joint_stations(pool, brep, link->joint);
    stations.at[0].point = brep->vertices.at[edge->start].point;
    BP_LAST(stations).point = brep->vertices.at[edge->end].point;
    bp_vec centre;
    double length = bp_stations_length(&stations, &centre);
    foot.length += length;
    if (foot.length > 0) foot.centre = bp_lerp(foot.centre, centre, length / foot.length);
    BP_EACH(at, stations)
      if (link->reversed) *at = bp_station_reverse(*at);
    BP_PUSH(pool, ends, stations.at[0]);
    BP_PUSH(pool, ends, BP_LAST(stations));
    for (const bp_joint_point *at = stations.at; at + 1 < stations.at + stations.count; at++) {
      bp_vec up = bp_scale(bp_unit(bp_add(at[0].normals[BP_RIGHT], at[1].normals[BP_RIGHT])), capped ? -1 : 1);
      BP_PUSH(pool, foot.strides, (bp_stride){at[link->reversed].point, at[!link->reversed].point, up});
      if (bp_angle(at[0].tangent, at[1].tangent) > CORNER) BP_PUSH(pool, corners, *at);
    }
  }
  add_loose_ends(pool, &ends, &corners);
  read_section(pool, &foot, row, &corners);
  return foot;
}

int bp_longer_foot_first(const void *first, const void *second) {
  const bp_footing *a = first, *b = second;
  return (a->length < b->length) - (a->length > b->length);
}
