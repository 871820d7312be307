/* A section is laid flat with its angles kept. Its camber line is that of the centres of the circles that touch both
   sides. */
#include "blade/figures.h"

#include "blade/orderly.h"
#include "blade/slice_span.h"
#include "blade/unroll.h"
#include "spline/interpolate.h"
#include "spline/project.h"

enum { STATIONS = 120, SHRINKS = 12, CHORD_STEPS = 32, THROAT_ROUNDS = 200 };
static const double INSIDE = 0.99;
static const double FLAT = 1e-4; /* of the section's size */
/* A circle nearer to its edge than so many radii belongs to the edge, and has no direction of its own. */
static const double CLEAR_OF_EDGE = 1.4, WIDEST_WEDGE = 70 * BP_DEGREE;
static const double ANGLE_WINDOW = 0.05; /* of the chord: the camber line that gives an edge its angle */
static const double NOSE_ARC = 50 * BP_DEGREE;
static const double SHARP_TURN = 75 * BP_DEGREE, SHARP_CONTRAST = 4;

/* The flow runs along x, if there is an axis. */
typedef struct {
  bp_vec *points; /* the first is repeated last */
  int count;
  int corners[2][2]; /* for each edge, the points at which the sides end */
  bool unrolled, backwards;
  bp_stream_surface stream;
} profile;

static double scale_at(const profile *flat, bp_vec point) {
  return flat->unrolled ? bp_unrolled_scale(&flat->stream, flat->backwards ? -point.x : point.x) : 1;
}

static bp_vec edge_middle(const profile *flat, const bp_vec *points, int end) {
  return bp_lerp(points[flat->corners[end][0]], points[flat->corners[end][1]], 0.5);
}

static void lay_flat(bp_pool *pool, const bp_row *row, const bp_section *section, const bp_vec *points, profile *flat) {
  bp_vec origin, normal;
  bool is_plane = bp_section_plane(section, &origin, &normal) <= FLAT;
  flat->points = BP_CLONE(pool, points, flat->count + 1);
  flat->unrolled = row->has_axis && (!is_plane || fabs(bp_dot(normal, row->axis)) > 1 - FLAT);
  if (flat->unrolled) {
    flat->stream = bp_stream_surface_of(pool, row, points, flat->count);
    bp_unroll(&flat->stream, points[0], flat->points, flat->count + 1);
  } else {
    bp_vec y =
        row->has_axis ? bp_unit(bp_across(bp_row_tangential(row, origin), normal)) : bp_any_perpendicular(normal);
    bp_vec x = bp_cross(y, normal);
    for (int i = 0; i <= flat->count; i++)
      flat->points[i] = bp_uv(bp_dot(bp_sub(points[i], origin), x), bp_dot(bp_sub(points[i], origin), y));
  }
  flat->backwards = edge_middle(flat, flat->points, 1).x < edge_middle(flat, flat->points, 0).x;
  for (int i = 0; i <= flat->count && flat->backwards; i++) flat->points[i].x *= -1;
}

/* From the leading edge to the trailing. Null if it is too short to be one. */
static const bp_curve *side_curve(bp_pool *pool, const profile *flat, const bp_vec *points, int side) {
  int from = flat->corners[0][side], to = flat->corners[1][side], step = side ? -1 : 1;
  BP_LIST(bp_vec) run = {0};
  for (int i = from; i != to + step; i += step)
    if (!run.count || bp_distance(points[i], BP_LAST(run)) > 0) BP_PUSH(pool, run, points[i]);
  return run.count > 1 ? bp_curve_through(pool, run.at, run.count, false) : NULL;
}

typedef struct {
  bp_vec centre, direction; /* of the camber line there, downstream */
  double radius;
  double wedge; /* the angle between the sides where it touches them */
} circle;
typedef BP_LIST(circle) circles;

/* The one that touches the first side at T. FOOT, on the second, is a guess and then where it touches. */
static bool inscribe(const bp_curve *const sides[2], double hand, double t, double *foot, circle *found) {
  bp_vec point = bp_curve_point(sides[0], t), tangent = bp_curve_tangent(sides[0], t);
  bp_vec inward = bp_uv(-hand * tangent.y, hand * tangent.x);
  *found = (circle){.centre = point};
  for (int i = 0; i < SHRINKS; i++) {
    *foot = bp_curve_project_from(sides[1], found->centre, *foot);
    bp_vec across = bp_sub(bp_curve_point(sides[1], *foot), point);
    double was = found->radius;
    found->radius = bp_dot(across, across) / (2 * bp_dot(across, inward));
    if (!(found->radius > 0) || isinf(found->radius)) return false;
    found->centre = bp_along(point, found->radius, inward);
    found->direction = bp_unit(bp_uv(hand * across.y, -hand * across.x));
    found->wedge = 2 * bp_angle(across, inward);
    if (fabs(found->radius - was) < 1e-9 * was) break;
  }
  /* In a thick nose the circle may have come to rest against a far part of the other side, and stick out nearer by. */
  for (int side = 0; side < 2; side++)
    if (bp_distance(bp_curve_point(sides[side], bp_curve_project(sides[side], found->centre)), found->centre) <
        INSIDE * found->radius)
      return false;
  return *foot > bp_curve_start(sides[1]) && *foot < bp_curve_end(sides[1]);
}

/* Closer together near the edges. They are followed from the middle, where the sides are plainly opposite. */
static circles camber_circles(bp_pool *pool, const profile *flat, const bp_curve *const sides[2]) {
  double area = 0;
  for (int i = 0; i < flat->count; i++) area += bp_cross(flat->points[i], flat->points[i + 1]).z;
  double middle = bp_curve_project(sides[1], bp_curve_point_at(sides[0], 0.5));
  circle all[STATIONS] = {0};
  for (int step = -1; step < 2; step += 2) {
    double foot = middle;
    for (int i = STATIONS / 2; i > 0 && i < STATIONS; i += step) {
      double t = bp_curve_at(sides[0], (1 - cos(BP_PI * i / STATIONS)) / 2);
      if (!inscribe(sides, area > 0 ? 1 : -1, t, &foot, &all[i])) all[i].radius = 0;
    }
  }
  circles found = {0};
  for (int i = 0; i < STATIONS; i++)
    if (all[i].radius > 0) BP_PUSH(pool, found, all[i]);
  return found;
}

typedef struct {
  bp_vec tip;       /* where the camber line leaves the section */
  bp_vec direction; /* of the camber line, downstream */
  bp_vec centre;
  double radius;
} nose;

/* The first circle from END that is neither part of the edge at TIP nor wedged in its nose. Null if there is none. */
static const circle *first_clear(const circles *camber, int end, bp_vec tip) {
  for (int i = 0; i < camber->count; i++) {
    const circle *at = &camber->at[end ? camber->count - 1 - i : i];
    if (bp_distance(at->centre, tip) > CLEAR_OF_EDGE * at->radius && at->wedge < WIDEST_WEDGE) return at;
  }
  return NULL;
}

/* Fits the direction over a WINDOW of the camber line from FIRST on, and continues it to the centre of the edge. */
static bool aim_nose(const circles *camber, int end, const circle *first, double window, nose *edge) {
  double n = 0, sum_x = 0, sum_y = 0, sum_xx = 0, sum_xy = 0;
  int step = end ? -1 : 1;
  for (int i = (int)(first - camber->at); i >= 0 && i < camber->count; i += step) {
    const circle *at = &camber->at[i];
    double x = bp_distance(at->centre, first->centre);
    if (n > 2 && x > window) break;
    double y = atan2(bp_cross(first->direction, at->direction).z, bp_dot(first->direction, at->direction));
    n++, sum_x += x, sum_y += y, sum_xx += x * x, sum_xy += x * y;
  }
  if (n < 3) return false;
  double slope = (n * sum_xy - sum_x * sum_y) / (n * sum_xx - sum_x * sum_x);
  double centre = -bp_distance(first->centre, edge->centre);
  edge->direction = bp_rotate(first->direction, bp_xyz(0, 0, 1), sum_y / n + slope * (centre - sum_x / n));
  return isfinite(slope);
}

/* The point that is farthest along DIRECTION, within REACH of the one at START. */
static int outermost(const profile *flat, int start, double reach, bp_vec direction) {
  int best = start;
  for (int step = -1; step < 2; step += 2)
    for (int k = 1; k < flat->count / 2; k++) {
      int i = (start + flat->count + step * k) % flat->count;
      if (bp_distance(flat->points[i], flat->points[start]) > reach) break;
      if (bp_dot(bp_sub(flat->points[i], flat->points[best]), direction) > 0) best = i;
    }
  return best;
}

/* The way that the outline faces within REACH of the point at START. */
static bp_vec facing(const profile *flat, int start, double reach) {
  bp_vec ends[2], tip = flat->points[start];
  for (int side = 0; side < 2; side++) {
    ends[side] = tip;
    for (int k = 1; k < flat->count / 2 && bp_distance(ends[side], tip) < reach; k++)
      ends[side] = flat->points[(start + flat->count + (side ? k : -k)) % flat->count];
    ends[side] = bp_unit(bp_sub(tip, ends[side]));
  }
  return bp_unit(bp_add(ends[0], ends[1]));
}

/* The circle through the points that face straight out, and NOSE_ARC to either side of that. CLEAR is beyond it. */
static void round_nose(const profile *flat, int end, const circle *clear, nose *edge) {
  bp_vec outward = facing(flat, flat->corners[end][0], clear->radius), spokes[2];
  double reach = bp_distance(clear->centre, edge->tip) + clear->radius;
  int middle = outermost(flat, flat->corners[end][0], reach, outward), beside[2];
  for (int i = 0; i < 2; i++)
    beside[i] = outermost(flat, middle, reach, bp_rotate(outward, bp_xyz(0, 0, 1), i ? NOSE_ARC : -NOSE_ARC));
  if (beside[0] == middle || beside[1] == middle) {
    beside[0] = (middle + 1) % flat->count;
    beside[1] = (middle + flat->count - 1) % flat->count;
  }
  for (int i = 0; i < 2; i++) spokes[i] = bp_sub(flat->points[beside[i]], flat->points[middle]);
  bp_vec sum =
      bp_sub(bp_scale(spokes[1], bp_dot(spokes[0], spokes[0])), bp_scale(spokes[0], bp_dot(spokes[1], spokes[1])));
  bp_vec to_centre = bp_scale(bp_uv(sum.y, -sum.x), 0.5 / bp_cross(spokes[0], spokes[1]).z);
  if (!(bp_norm(to_centre) < reach)) return;
  edge->radius = bp_norm(to_centre);
  edge->centre = bp_add(flat->points[middle], to_centre);
}

static double turn_at(const profile *flat, int index) {
  const bp_vec *at = &flat->points[(index + flat->count) % flat->count];
  return bp_angle(bp_sub(at[0], flat->points[(index + 2 * flat->count - 1) % flat->count]), bp_sub(at[1], at[0]));
}

static bool is_sharp(const profile *flat, int index) {
  double beside = bp_max(turn_at(flat, index - 1), turn_at(flat, index + 1));
  return turn_at(flat, index) > bp_max(SHARP_TURN, SHARP_CONTRAST * beside);
}

static bool measure_edge(const profile *flat, const circles *camber, int end, nose *edge, bp_edge_figures *figures) {
  const int *corners = flat->corners[end];
  bool is_cut = corners[0] != corners[1] % flat->count, is_round = !is_cut && !is_sharp(flat, corners[0]);
  *edge = (nose){.tip = edge_middle(flat, flat->points, end)};
  double window = ANGLE_WINDOW * bp_distance(edge->tip, edge_middle(flat, flat->points, !end));
  const circle *clear = first_clear(camber, end, edge->tip);
  if (!clear) return false;
  edge->centre = edge->tip;
  if (is_round) round_nose(flat, end, clear, edge);
  if (!aim_nose(camber, end, clear, bp_max(window, clear->radius), edge)) return false;
  edge->tip = bp_along(edge->centre, end ? edge->radius : -edge->radius, edge->direction);
  double scale = scale_at(flat, edge->centre);
  *figures = (bp_edge_figures){atan2(edge->direction.y, edge->direction.x), edge->radius * scale, NAN};
  if (is_cut || (is_round && edge->radius == 0)) figures->radius = NAN;
  if (is_cut) figures->base = scale * bp_distance(flat->points[corners[0]], flat->points[corners[1]]);
  return true;
}

/* The true length of a line that is straight in the map. */
static double true_length(const profile *flat, bp_vec from, bp_vec to) {
  double scale = 0;
  for (int i = 0; i < CHORD_STEPS; i++) scale += scale_at(flat, bp_lerp(from, to, (i + 0.5) / CHORD_STEPS));
  return bp_distance(from, to) * scale / CHORD_STEPS;
}

/* At the top of a parabola through the widest circle and its neighbours. */
static void measure_thickness(const profile *flat, const circles *camber, const nose edges[2],
                              bp_section_figures *figures) {
  double widths[STATIONS] = {0}, places[STATIONS] = {0};
  int best = 0;
  for (int i = 0; i < camber->count; i++) {
    widths[i] = 2 * camber->at[i].radius * scale_at(flat, camber->at[i].centre);
    places[i] = bp_segment_nearest(edges[0].tip, edges[1].tip, camber->at[i].centre);
    if (widths[i] > widths[best]) best = i;
  }
  double place = places[best];
  figures->thickness = widths[best];
  if (best > 0 && best + 1 < camber->count && places[best - 1] < place && place < places[best + 1]) {
    double before = place - places[best - 1], after = places[best + 1] - place;
    double rise = (widths[best] - widths[best - 1]) / before, fall = (widths[best] - widths[best + 1]) / after;
    double bend = (rise + fall) / (before + after), slope = rise - bend * before;
    place += slope / (2 * bend);
    figures->thickness += slope * slope / (4 * bend);
  }
  figures->thickness_at = true_length(flat, edges[0].tip, bp_lerp(edges[0].tip, edges[1].tip, place)) / figures->chord;
}

/* From the nearest pair of points, by turns on to each curve. */
static double least_distance(bp_pool *pool, const bp_vec *points, int count, const bp_affine *turn) {
  bp_vec *turned = BP_NEW(pool, bp_vec, count);
  double *at = BP_NEW(pool, double, count), least = INFINITY, ts[2] = {0, 0};
  for (int i = 0; i < count; i++) {
    turned[i] = bp_affine_point(turn, points[i]);
    at[i] = i ? at[i - 1] + bp_distance(points[i - 1], points[i]) : 0;
  }
  for (int i = 0; i < count; i++)
    for (int k = 0; k < count; k++)
      if (bp_distance2(points[i], turned[k]) < least)
        least = bp_distance2(points[i], turned[k]), ts[0] = at[i], ts[1] = at[k];
  least = sqrt(least);
  const bp_curve *curves[2] = {bp_curve_through(pool, points, count, true), NULL};
  if (!curves[0]) return least;
  curves[1] = bp_curve_transform(pool, curves[0], turn);
  for (int i = 0; i < THROAT_ROUNDS; i++) {
    for (int k = 0; k < 2; k++) ts[k] = bp_curve_project_from(curves[k], bp_curve_point(curves[!k], ts[!k]), ts[k]);
    double distance = bp_distance(bp_curve_point(curves[0], ts[0]), bp_curve_point(curves[1], ts[1]));
    if (!(distance < least * (1 - 1e-10))) break;
    least = distance;
  }
  return least;
}

static void measure_row(bp_pool *pool, const bp_row *row, const profile *flat, const bp_vec *points,
                        bp_section_figures *figures) {
  figures->radius = figures->pitch = figures->throat = NAN;
  if (!row->has_axis) {
    figures->stagger = figures->edges[0].angle = figures->edges[1].angle = NAN;
    return;
  }
  figures->radius =
      (bp_row_place(row, edge_middle(flat, points, 0)).y + bp_row_place(row, edge_middle(flat, points, 1)).y) / 2;
  if (row->blades < 2) return;
  bp_affine turn = bp_affine_rotation(row->origin, row->axis, 2 * BP_PI / row->blades);
  figures->pitch = 2 * BP_PI * figures->radius / row->blades;
  figures->throat = least_distance(pool, points, flat->count, &turn);
}

bool bp_measure_section(bp_pool *pool, const bp_row *row, const bp_section *section, bp_section_figures *figures) {
  profile flat = {.count = section->points.count};
  bp_side_ends(section, flat.corners);
  if (!flat.corners[1][0] || flat.corners[0][1] <= flat.corners[1][1]) return false;
  bp_vec *points = BP_NEW(pool, bp_vec, flat.count + 1);
  for (int i = 0; i <= flat.count; i++) points[i] = section->points.at[i % flat.count].point;
  lay_flat(pool, row, section, points, &flat);
  const bp_curve *sides[2] = {side_curve(pool, &flat, flat.points, 0), side_curve(pool, &flat, flat.points, 1)};
  if (!sides[0] || !sides[1]) return false;
  circles camber = camber_circles(pool, &flat, sides);
  nose edges[2];
  for (int end = 0; end < 2; end++)
    if (!measure_edge(&flat, &camber, end, &edges[end], &figures->edges[end])) return false;
  bp_vec chord = bp_sub(edges[1].tip, edges[0].tip);
  figures->chord = true_length(&flat, edges[0].tip, edges[1].tip);
  figures->stagger = atan2(chord.y, chord.x);
  figures->camber = bp_angle(edges[0].direction, edges[1].direction);
  measure_thickness(&flat, &camber, edges, figures);
  measure_row(pool, row, &flat, points, figures);
  return true;
}
