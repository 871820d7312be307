#include "blade/wall_lines.h"

#include "blade/unroll.h"

#include <assert.h>

/* The chord is a share of an edge's length, and the turn is in radians. */
static const double CHORD = 1e-5, TURN = 0.05, SAME_POINT = 1e-4;
static const double GAP_STEPS = 1e4; /* in a millimetre */

typedef BP_LIST(bp_wall_line) pieces;

static bool borders(const bp_brep *brep, const bp_trim_refs *users, bp_role role) {
  BP_EACH(user, *users)
    if (brep->faces.at[user->face].role == role) return true;
  return false;
}

static bp_wall_line sample(bp_pool *pool, const bp_row *row, const bp_curve *curve) {
  bp_wall_line piece = {0};
  bp_doubles places = bp_curve_flatten(pool, curve, CHORD * bp_curve_length(curve), TURN);
  BP_EACH(t, places) BP_PUSH(pool, piece.points, bp_row_place(row, bp_curve_point(curve, *t)));
  return piece;
}

static bp_vec end_of(const bp_wall_line *piece, int last) {
  assert(piece->points.at);
  return piece->points.at[last ? piece->points.count - 1 : 0];
}

/* Moves to LINE the piece that has an end nearest to FROM, starting there. */
static void take_nearest(bp_pool *pool, pieces *left, bp_vec from, bp_wall_line *line) {
  int best = 0;
  for (int end = 1; end < 2 * left->count; end++)
    if (bp_distance(end_of(&left->at[end / 2], end % 2), from) <
        bp_distance(end_of(&left->at[best / 2], best % 2), from))
      best = end;
  bp_wall_line piece = left->at[best / 2];
  left->at[best / 2] = left->at[--left->count];
  double same = SAME_POINT * bp_distance(end_of(&piece, 0), end_of(&piece, 1));
  for (int i = 0; i < piece.points.count; i++) {
    bp_vec point = piece.points.at[best % 2 ? piece.points.count - 1 - i : i];
    if (!line->points.count || bp_distance(point, BP_LAST(line->points)) > same) BP_PUSH(pool, line->points, point);
  }
}

bp_wall_line bp_wall_line_of_faces(bp_pool *pool, const bp_brep *brep, const bp_row *row, bp_role wall) {
  bp_wall_line line = {0};
  if (!row->has_axis) return line;
  const bp_trim_refs *users = bp_edge_users(pool, brep, NULL);
  pieces left = {0};
  bp_vec start = {INFINITY, 0, 0};
  bool has_inlet = false;
  for (int i = 0; i < brep->edges.count; i++) {
    if (!borders(brep, &users[i], wall)) continue;
    const bp_curve *curve = brep->edges.at[i].curve;
    if (borders(brep, &users[i], BP_ROLE_INLET)) {
      start = bp_row_place(row, bp_curve_first(curve));
      has_inlet = true;
    }
    if (!borders(brep, &users[i], BP_ROLE_PERIODIC_1)) continue;
    BP_PUSH(pool, left, sample(pool, row, curve));
    /* Without an inlet, the axis points downstream. */
    for (int last = 0; last < 2 && !has_inlet; last++)
      if (end_of(&BP_LAST(left), last).x < start.x) start = end_of(&BP_LAST(left), last);
  }
  while (left.count) take_nearest(pool, &left, line.points.count ? BP_LAST(line.points) : start, &line);
  if (line.points.count < 2) line.points.count = 0;
  return line;
}

/* Of the nearest point on LINE: its place, counted in the line's points, as x, and its distance as y. */
static bp_vec foot_on(const bp_wall_line *line, bp_vec point) {
  bp_vec best = bp_uv(0, INFINITY);
  for (int i = 1; i < line->points.count; i++) {
    bp_vec from = line->points.at[i - 1], step = bp_sub(line->points.at[i], from);
    double share = bp_clamp(bp_dot(bp_sub(point, from), step) / bp_dot(step, step), 0, 1);
    double distance = bp_distance(point, bp_along(from, share, step));
    if (distance < best.y) best = bp_uv(i + share, distance);
  }
  return best;
}

static bool has_face(const bp_body *body, int face) {
  BP_EACH(shell, body->shells)
    BP_EACH(use, *shell)
      if (use->face == face) return true;
  return false;
}

/* A tip that the fluid does not wet has no gap. */
static void measure_tip_gap(bp_pool *pool, const bp_brep *brep, const bp_row *row, const bp_body *blade,
                            const bp_body *fluid, bp_layout *layout) {
  bp_vec first = bp_uv(INFINITY, 0), last = bp_uv(-INFINITY, 0);
  bp_shell faces = bp_body_faces(pool, blade);
  BP_EACH(use, faces) {
    const bp_face *face = &brep->faces.at[use->face];
    if (face->role != BP_ROLE_TIP || !has_face(fluid, use->face)) continue;
    BP_EACH(trim, face->loops.at[0]) {
      if (trim->kind == BP_TRIM_POLE) continue;
      bp_wall_line rim = sample(pool, row, brep->edges.at[trim->edge].curve);
      BP_EACH(point, rim.points) {
        bp_vec foot = foot_on(&layout->shroud, *point);
        if (foot.x < first.x) first = foot;
        if (foot.x > last.x) last = foot;
      }
    }
  }
  layout->tip_gap[0] = round(first.y * GAP_STEPS) / GAP_STEPS;
  layout->tip_gap[1] = round(last.y * GAP_STEPS) / GAP_STEPS;
}

bool bp_take_passage_layout(bp_pool *pool, const bp_brep *brep, const bp_row *row, bp_layout *layout) {
  int fluid = bp_find_body(brep, "fluid"), blade = bp_find_body(brep, "blade");
  if (fluid == BP_NONE || blade == BP_NONE || layout->hub.points.count || layout->shroud.points.count) return false;
  bp_wall_line hub = bp_wall_line_of_faces(pool, brep, row, BP_ROLE_HUB);
  bp_wall_line shroud = bp_wall_line_of_faces(pool, brep, row, BP_ROLE_SHROUD);
  if (!hub.points.count || !shroud.points.count) return false;
  layout->hub = hub;
  layout->shroud = shroud;
  measure_tip_gap(pool, brep, row, &brep->bodies.at[blade], &brep->bodies.at[fluid], layout);
  return true;
}

static bool is_free_end(const pieces *all, int end) {
  const bp_wall_line *own = &all->at[end / 2];
  double same = SAME_POINT * bp_distance(end_of(own, 0), end_of(own, 1));
  for (int other = 0; other < 2 * all->count; other++)
    if (other != end && bp_distance(end_of(&all->at[other / 2], other % 2), end_of(own, end % 2)) <= same) return false;
  return true;
}

bp_wall_line bp_wall_line_of_curves(bp_pool *pool, const bp_curve *const *curves, int count, const bp_row *row) {
  pieces left = {0};
  bp_wall_line line = {0};
  for (int i = 0; i < count; i++) BP_PUSH(pool, left, sample(pool, row, curves[i]));
  if (!left.at) return line;
  int first = 0;
  while (first + 1 < 2 * count && !is_free_end(&left, first)) first++;
  bp_vec start = end_of(&left.at[first / 2], first % 2);
  while (left.count) take_nearest(pool, &left, line.points.count ? BP_LAST(line.points) : start, &line);
  return line;
}
