#include "blade/row_wall.h"

#include "blade/row_frame.h"
#include "spline/extend.h"
#include "spline/interpolate.h"
#include "spline/project.h"

#include <assert.h>

#define SLIVER 1e-6      /* of a wall's length */
#define RIM_STEP 0.02    /* of the blade's size */
#define RIM_FOLDED 0.999 /* a point of the rim's back is dropped if the shroud is nearer than this, in depths */
enum { INSET_STEPS = 96, MOST_RIM_STEPS = 2000, BOX_SIDES = 4 };

static const bp_curve *line_over(bp_pool *pool, bp_vec from, bp_vec to, double start) {
  return bp_curve_with_domain(pool, bp_curve_line(pool, from, to), start, start + bp_distance(from, to));
}

static const bp_curve *lengthen(bp_pool *pool, const bp_curve *curve, double before, double after) {
  bp_box domain = {bp_uv(bp_curve_start(curve) - before, 0), bp_uv(bp_curve_end(curve) + after, 1)};
  return bp_surface_iso(pool, bp_surface_extend(pool, bp_surface_ruled(pool, curve, curve), domain), BP_ALONG_U, 0);
}

static bool runs_on_axis(const bp_curve *curve) { return bp_curve_box(curve).high.y == 0; }

bp_wall bp_wall_new(bp_pool *pool, const char *name, bp_curve_list pieces, bp_vec near, double beyond) {
  bp_wall wall = {.name = name, .given = {bp_curve_start(pieces.at[0]), bp_curve_end(BP_LAST(pieces))}};
  bp_vec first = bp_curve_first(pieces.at[0]), last = bp_curve_last(BP_LAST(pieces));
  bool nose = first.y == 0 && !runs_on_axis(pieces.at[0]), tail = last.y == 0 && !runs_on_axis(BP_LAST(pieces));
  double downstream = copysign(beyond, last.x - first.x), least = INFINITY;
  if (nose) BP_PUSH(pool, wall.pieces, line_over(pool, bp_uv(first.x - downstream, 0), first, wall.given[0] - beyond));
  for (int i = 0; i < pieces.count; i++) {
    double t = bp_curve_project(pieces.at[i], near), distance = bp_distance(bp_curve_point(pieces.at[i], t), near);
    if (distance < least) least = distance, wall.seat = wall.pieces.count, wall.middle = t;
    BP_PUSH(pool, wall.pieces,
            lengthen(pool, pieces.at[i], i == 0 && !nose ? beyond : 0, i == pieces.count - 1 && !tail ? beyond : 0));
  }
  if (tail) BP_PUSH(pool, wall.pieces, line_over(pool, last, bp_uv(last.x + downstream, 0), wall.given[1]));
  return wall;
}

void bp_wall_at(const bp_wall *wall, double t, bp_vec out[2]) {
  int piece = 0;
  while (piece + 1 < wall->pieces.count && t > bp_curve_end(wall->pieces.at[piece])) piece++;
  bp_curve_derive(wall->pieces.at[piece], t, 1, out);
  out[1] = bp_unit(out[1]);
}

static bp_vec inset_point(const bp_curve *curve, double t, double leftward) {
  return bp_along(bp_curve_point(curve, t), leftward, bp_leftward(bp_curve_tangent(curve, t)));
}

bp_wall bp_wall_inset(bp_pool *pool, const bp_wall *wall, const double at[2], const double gaps[2], double margin) {
  const bp_curve *seat = wall->pieces.at[wall->seat];
  double from = bp_max(at[0] - margin, bp_curve_start(seat)), to = bp_min(at[1] + margin, bp_curve_end(seat));
  int steps = seat->basis.degree == 1 ? 1 : INSET_STEPS;
  bp_vec points[INSET_STEPS + 1];
  for (int i = 0; i <= steps; i++) {
    double t = bp_mix(from, to, (double)i / steps);
    points[i] = inset_point(seat, t, wall->side * bp_mix(gaps[0], gaps[1], (t - at[0]) / (at[1] - at[0])));
  }
  const bp_curve *curve = steps > 1 ? bp_curve_through(pool, points, steps + 1, false) : NULL;
  bp_wall inset = {.name = "tip gap", .side = wall->side, .middle = (from + to) / 2, .ends = {from, to}};
  BP_PUSH(pool, inset.pieces,
          bp_curve_with_domain(pool, curve ? curve : bp_curve_line(pool, points[0], points[steps]), from, to));
  return inset;
}

/* Rounding must not lift an end off the axis, nor tilt a line. */
static const bp_curve *part_of(bp_pool *pool, const bp_curve *whole, double from, double to) {
  bp_curve *part = bp_curve_copy(pool, bp_curve_part(pool, whole, from, to));
  double noise = 1e-12 * bp_box_size(bp_curve_box(whole));
  for (int i = 0; i < part->basis.count; i++)
    if (fabs(part->points[i].y) < noise) part->points[i].y = 0;
  return part;
}

/* From inlet to outlet. */
static bp_wall_profile wall_profile(bp_pool *pool, const bp_wall *wall, bp_blade_end end) {
  bp_wall_profile profile = {0};
  for (int i = 0; i < wall->pieces.count; i++) {
    const bp_curve *piece = wall->pieces.at[i];
    double from = bp_max(bp_curve_start(piece), wall->ends[0]), to = bp_min(bp_curve_end(piece), wall->ends[1]);
    if (to - from > SLIVER * (wall->ends[1] - wall->ends[0]))
      BP_PUSH(pool, profile,
              {part_of(pool, piece, from, to), end == BP_AT_ROOT ? BP_ROLE_HUB : BP_ROLE_SHROUD,
               i == wall->seat ? end : BP_AT_NEITHER});
  }
  return profile;
}

static bp_wall_profile backwards(bp_pool *pool, bp_wall_profile profile) {
  bp_wall_profile turned = {0};
  for (int i = profile.count - 1; i >= 0; i--) {
    BP_PUSH(pool, turned, profile.at[i]);
    BP_LAST(turned).curve = bp_curve_reverse(pool, profile.at[i].curve);
  }
  return turned;
}

static void line_to(bp_pool *pool, bp_wall_profile *profile, bp_vec point, bp_role role) {
  assert(profile->at);
  bp_vec from = bp_curve_last(BP_LAST(*profile).curve);
  if (bp_distance2(from, point) > 0) BP_PUSH(pool, *profile, {line_over(pool, from, point, 0), role, BP_AT_NEITHER});
}

/* The loop along THERE and back along BACK, both of which run from inlet to outlet. */
static bp_wall_profile between(bp_pool *pool, bp_wall_profile there, bp_wall_profile back, bp_role inlet,
                               bp_role outlet) {
  back = backwards(pool, back);
  assert(back.at);
  line_to(pool, &there, bp_curve_first(back.at[0].curve), outlet);
  BP_EACH(piece, back) BP_PUSH(pool, there, *piece);
  line_to(pool, &there, bp_curve_first(there.at[0].curve), inlet);
  return there;
}

bp_wall_profile bp_passage_profile(bp_pool *pool, const bp_wall *hub, const bp_wall *shroud) {
  bp_wall_profile loop = between(pool, wall_profile(pool, hub, BP_AT_ROOT), wall_profile(pool, shroud, BP_AT_TIP),
                                 BP_ROLE_INLET, BP_ROLE_OUTLET);
  return hub->side > 0 ? backwards(pool, loop) : loop;
}

bp_box bp_profile_box(const bp_wall_profile *profile) {
  bp_box box = bp_box_empty();
  BP_EACH(piece, *profile) {
    const bp_curve *curve = piece->curve;
    enum { STEPS = 256 };
    for (int i = 0; i <= STEPS; i++)
      box = bp_box_add(box, bp_curve_point(curve, bp_curve_at(curve, (double)i / STEPS)));
  }
  return box;
}

/* The sides of a box count clockwise from the bottom. Sets *POINT on the one that the metal, which is to the right of
   the curve's end, faces most. */
static int reach_box(const bp_curve *curve, bool last, bp_box box, bp_vec *point) {
  *point = last ? bp_curve_last(curve) : bp_curve_first(curve);
  bp_vec outward = bp_leftward(bp_curve_tangent(curve, bp_curve_at(curve, last)));
  if (point->y == 0) return 0;
  if (fabs(outward.y) >= fabs(outward.x)) {
    point->y = outward.y > 0 ? box.low.y : box.high.y;
    return outward.y > 0 ? 0 : 2;
  }
  point->x = outward.x > 0 ? box.low.x : box.high.x;
  return outward.x > 0 ? 1 : 3;
}

bp_wall_profile bp_disc_profile(bp_pool *pool, const bp_wall *hub, double depth) {
  bp_wall_profile whole = wall_profile(pool, hub, BP_AT_ROOT), loop = {0};
  if (hub->side < 0) whole = backwards(pool, whole);
  BP_EACH(piece, whole)
    if (!runs_on_axis(piece->curve)) BP_PUSH(pool, loop, *piece);
  bp_box box = bp_box_grow(bp_profile_box(&loop), depth);
  box.low.y = bp_max(box.low.y, 0);
  const bp_vec corners[BOX_SIDES] = {bp_uv(box.low.x, box.low.y), bp_uv(box.low.x, box.high.y),
                                     bp_uv(box.high.x, box.high.y), bp_uv(box.high.x, box.low.y)};
  assert(loop.at);
  bp_vec start, finish;
  int side = reach_box(BP_LAST(loop).curve, true, box, &start);
  int last_side = reach_box(loop.at[0].curve, false, box, &finish);
  line_to(pool, &loop, start, BP_ROLE_NONE);
  for (; side != last_side; side = (side + 1) % BOX_SIDES) line_to(pool, &loop, corners[side], BP_ROLE_NONE);
  line_to(pool, &loop, finish, BP_ROLE_NONE);
  line_to(pool, &loop, bp_curve_first(loop.at[0].curve), BP_ROLE_NONE);
  return loop;
}

/* The offset's points, less those of the loops that it makes inside tight bends. */
static bp_flat_points offset_points(bp_pool *pool, const bp_wall_profile *wall, double leftward, double step) {
  bp_flat_points feet = {0}, all = {0}, kept = {0};
  BP_EACH(piece, *wall) {
    const bp_curve *curve = piece->curve;
    int steps = (int)ceil((bp_curve_end(curve) - bp_curve_start(curve)) / step);
    for (int i = 0; i <= steps; i++) {
      double t = bp_curve_at(curve, (double)i / steps);
      BP_PUSH(pool, feet, bp_curve_point(curve, t));
      BP_PUSH(pool, all, inset_point(curve, t, leftward));
    }
  }
  BP_EACH(point, all) {
    bool clear = point->y > 0;
    BP_EACH(foot, feet) clear &= bp_distance2(*foot, *point) > RIM_FOLDED * RIM_FOLDED * leftward * leftward;
    if (clear) BP_PUSH(pool, kept, *point);
  }
  return kept;
}

bp_wall_profile bp_rim_profile(bp_pool *pool, const bp_wall *shroud, double depth, double scale) {
  bp_wall_profile inner = wall_profile(pool, shroud, BP_AT_TIP), outer = {0};
  double step = bp_max(RIM_STEP * scale, (shroud->ends[1] - shroud->ends[0]) / MOST_RIM_STEPS);
  bp_line_request line = {.points = offset_points(pool, &inner, -shroud->side * depth, step), .scale = scale};
  bp_curve_list pieces = bp_fit_wall_line(pool, &line);
  BP_EACH(piece, pieces) BP_PUSH(pool, outer, {*piece, BP_ROLE_NONE, BP_AT_NEITHER});
  if (outer.count == 0) return outer;
  bp_wall_profile loop = between(pool, inner, outer, BP_ROLE_NONE, BP_ROLE_NONE);
  return shroud->side > 0 ? loop : backwards(pool, loop);
}
