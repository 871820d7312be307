/* The fillet's cross-section at any place on the ring. */
#include "brep/blend/ring.h"

#define SHYNESS 2e-3 /* of the fillet's width on the wall */
enum { SLIDE_STEPS = 20, RUN_OUT_MARKS = 4 };

/* From 0 to 1, level at both. Unclamped, it is even about both ends, which differences taken there rely on. */
static double ease(double x) { return x * x * (3 - 2 * x); }

static const bp_waypoint *waypoint_before(const bp_piece *piece, double t) {
  int low = 0, high = piece->way.count - 1;
  while (high - low > 1) {
    int middle = (low + high) / 2;
    if (piece->way.at[middle].uv.t <= t)
      low = middle;
    else
      high = middle;
  }
  return &piece->way.at[low];
}

static void slide_onto_wall(const bp_site *site, bp_ball *ball, bp_vec rise, bp_foot_finder *find) {
  for (int iteration = 0; iteration < SLIDE_STEPS; iteration++) {
    ball->centre = bp_along(ball->contact, ball->radius, ball->normal);
    ball->foot = find(site, ball->centre, &ball->foot);
    ball->clearance = bp_dot(bp_sub(ball->centre, ball->foot.point), ball->foot.normal) - ball->radius;
    if (fabs(ball->clearance) < 1e-11 * ball->radius) return;
    ball->contact = bp_along(ball->contact, -ball->clearance / bp_max(bp_dot(rise, ball->foot.normal), 0.05), rise);
  }
}

/* On the blade's tangent plane at the station, BEYOND it. */
static bp_ball run_out_ball(const bp_site *site, const bp_ball_station *station, double beyond, bp_foot_finder *find,
                            const bp_foot *near) {
  bp_ball ball = station->ball;
  bp_vec forward = bp_unit(bp_cross(ball.foot.normal, ball.normal));
  ball.contact = bp_along(ball.contact, beyond, forward);
  ball.foot = *near;
  slide_onto_wall(site, &ball, bp_cross(ball.normal, forward), find);
  return ball;
}

/* How far T is before the piece's first station, as a negative number, or after its last, in a run-out; else 0. */
static double run_out_at(const bp_piece *piece, double t) {
  if (piece->run_out[0] > 0 && t < piece->run_out[0]) return t - piece->run_out[0];
  return piece->run_out[1] > 0 ? bp_max(0, t - BP_LAST(piece->way).uv.t) : 0;
}

/* The ball turns about the edge and slides along it to stay on the wall. Blending what the two stations say of the
   edge makes it leave and arrive exactly as the faces' balls do. */
static bp_ball pivot_ball(const bp_site *site, const bp_piece *piece, double t, bp_foot_finder *find,
                          const bp_foot *near) {
  const bp_ball_station *from = &piece->from, *to = &piece->to;
  double share = t / piece->length, blend = ease(share), turn = bp_turn_between(from, to);
  bp_vec rise = bp_unit(bp_lerp(from->rise, to->rise, blend));
  bp_ball ball = {.contact = bp_lerp(from->ball.contact, to->ball.contact, blend),
                  .normal = bp_unit(bp_lerp(bp_rotate(from->ball.normal, from->rise, share * turn),
                                            bp_rotate(to->ball.normal, to->rise, (share - 1) * turn), blend)),
                  .radius = bp_mix(from->ball.radius, to->ball.radius, blend),
                  .foot = *near};
  slide_onto_wall(site, &ball, rise, find);
  return ball;
}

static bp_ball ball_at(const bp_ring *ring, const bp_piece *piece, double t, const bp_foot *beside,
                       bp_ball_motion *motion) {
  const bp_waypoint *before = waypoint_before(piece, t);
  const bp_waypoint *after = piece->way.count > 1 ? before + 1 : before;
  const bp_foot *near = beside ? beside : &(t - before->uv.t < after->uv.t - t ? before : after)->foot;
  bp_foot_finder *find = beside ? bp_site_foot_beside : bp_site_foot;
  if (piece->pivots) return pivot_ball(ring->site, piece, t, find, near);
  double beyond = run_out_at(piece, t);
  if (beyond != 0) {
    if (motion) *motion = (bp_ball_motion){0};
    return run_out_ball(ring->site, beyond < 0 ? &piece->from : &piece->to, beyond, find, near);
  }
  return bp_site_ball(ring->site, piece->from.trim.face, bp_hermite_at(&before->uv, &after->uv, t).point, find, near,
                      motion);
}

bp_ball bp_piece_ball(const bp_ring *ring, const bp_piece *piece, double t, bp_ball_motion *motion) {
  return ball_at(ring, piece, t, NULL, motion);
}

/* How much of an end's reach is behind T: 0 before it, 1 at the end. */
static double approach(const bp_piece *piece, int end, double t) {
  double reach = piece->ends[end].reach;
  return reach > 0 ? bp_max(0, 1 - (end ? piece->length - t : t) / reach) : 0;
}

/* The place whose ball gives the section its contact on the blade and its shape. */
static double rested(const bp_piece *piece, double t) {
  if (piece->pivots) return piece->length * ease(t / piece->length);
  double moved = t;
  for (int end = 0; end < 2; end++) {
    double x = approach(piece, end, t);
    if (piece->ends[end].rests) moved += (end ? 1 : -1) * piece->ends[end].reach * x * x * (1 - x);
  }
  return moved;
}

/* The direction in which the ball's arc leaves the blade. A growing ball touches its envelope along a circle that is
   not a great one, at right angles to the way its centre goes. */
static bp_vec arc_direction(const bp_site *site, const bp_ball *ball, const bp_ball_motion *motion) {
  bp_vec up = ball->foot.normal, forward = bp_unit(bp_cross(up, ball->normal));
  if (motion && motion->radius_rate != 0) {
    /* In a hollow the centre slows or stops, and the circle would swing wildly: only turning outward counts. */
    double travel = bp_norm(motion->contact_rate),
           turn = bp_max(0, ball->radius * bp_dot(motion->normal_rate, forward));
    double speed =
        bp_max(bp_dot(motion->contact_rate, forward), 0) + turn * turn / (turn + 0.1 * travel) + 1e-3 * travel;
    double growth = site->cautious ? bp_dot(motion->radius_gradient, forward) : motion->radius_rate / speed;
    forward = bp_along(forward, growth / (1 + bp_dot(up, ball->normal)), bp_add(up, ball->normal));
  }
  return bp_unit(bp_cross(forward, ball->normal));
}

double bp_stretch_unwrap(const bp_ring *ring, const bp_ring_stretch *stretch, double t) {
  if (ring->site->root->open) return t;
  return t - ring->length * round((t - (stretch->from + stretch->to) / 2) / ring->length);
}

static double influence(const bp_ring *ring, const bp_ring_stretch *stretch, double t) {
  t = bp_stretch_unwrap(ring, stretch, t);
  return ease(1 - bp_clamp(bp_max(stretch->from - t, t - stretch->to) / stretch->fade, 0, 1));
}

static bp_vec fanned(const bp_ring *ring, double t, bp_vec down) {
  BP_EACH(fan, ring->fans) {
    /* As odds, a fan in full force outweighs all that only fade, and a crease outweighs the rest. */
    double share = influence(ring, &fan->stretch, t);
    down = bp_along(down, -share / (1 - share + (fan->at_crease ? 1e-24 : 1e-9)), fan->axis);
  }
  return bp_unit(down);
}

static bp_foot wall_contact(const bp_ring *ring, const bp_piece *piece, double t, const bp_ball *ball,
                            const bp_foot *beside) {
  const bp_foot *own = &ball->foot;
  bp_vec point = own->point;
  if (ring->site->shy) point = bp_along(point, SHYNESS, bp_across(bp_sub(ball->contact, point), own->normal));
  for (int end = 0; end < 2; end++) point = bp_along(point, ease(approach(piece, end, t)), piece->ends[end].wall);
  BP_EACH(shortcut, ring->shortcuts) {
    double share = influence(ring, &shortcut->stretch, piece->start + t);
    if (share > 0)
      point = bp_lerp(
          point, bp_curve_point(shortcut->path, bp_stretch_unwrap(ring, &shortcut->stretch, piece->start + t)), share);
  }
  if (bp_distance2(point, own->point) == 0) return *own;
  return beside ? bp_site_foot_beside(ring->site, point, beside) : bp_site_foot(ring->site, point, own);
}

/* OWN is (u, v, weight). The contact keeps its place round the blade, and the piece keeps its ends. */
static bp_vec calmed(const bp_ring *ring, const bp_piece *piece, double t, bp_vec own) {
  bp_vec calm = own;
  BP_EACH(shortcut, ring->shortcuts) {
    const bp_curve *path = shortcut->on_blade ? shortcut->on_blade[piece - ring->pieces.at] : NULL;
    if (!path) continue;
    double inside = 2 * bp_min(t, piece->length - t) / bp_min(shortcut->stretch.fade, piece->length);
    double share = influence(ring, &shortcut->stretch, piece->start + t) * ease(bp_clamp(inside, 0, 1));
    if (share > 0)
      calm = bp_lerp(calm, bp_curve_point(path, bp_stretch_unwrap(ring, &shortcut->stretch, piece->start + t)), share);
  }
  return piece->rises_by_u ? bp_xyz(calm.x, own.y, calm.z) : bp_xyz(own.x, calm.y, calm.z);
}

static void set_blade_contact(const bp_ring *ring, const bp_piece *piece, double t, const bp_ball *ball,
                              bp_cross_section *section) {
  if (piece->pivots || run_out_at(piece, t) != 0) {
    section->blade = piece->pivots ? (bp_foot){.face = BP_NONE, .point = piece->pole}
                                   : (bp_foot){.face = BP_NONE, .point = ball->contact, .normal = ball->normal};
    return;
  }
  bp_vec uv = ball->uv;
  for (int end = 0; end < 2; end++) uv = bp_along(uv, ease(approach(piece, end, t)), piece->ends[end].uv);
  uv = calmed(ring, piece, t, uv);
  uv.z = 0;
  bool moved = bp_distance2(uv, ball->uv) > 0;
  const bp_terrain *terrain = ring->site->terrain;
  int face = piece->from.trim.face;
  section->blade.face = face;
  section->blade.uv = uv;
  section->blade.point = moved ? bp_surface_point(terrain->brep->faces.at[face].surface, uv) : ball->contact;
  section->blade.normal = moved ? bp_terrain_normal(terrain, face, uv) : ball->normal;
}

bp_cross_section bp_ring_section(const bp_ring *ring, const bp_piece *piece, double t, const bp_cross_section *beside) {
  bp_ball_motion rates, *motion = ring->site->radius != ring->site->edge_radius && !piece->pivots ? &rates : NULL;
  bp_ball ball = ball_at(ring, piece, t, beside ? &beside->ball_foot : NULL, motion);
  bp_cross_section section = {.ball_foot = ball.foot,
                              .wall = wall_contact(ring, piece, t, &ball, beside ? &beside->wall : NULL)};
  double shape_t = rested(piece, t);
  if (shape_t != t) ball = ball_at(ring, piece, shape_t, beside ? &beside->shape_foot : NULL, motion);
  section.shape_foot = ball.foot;
  set_blade_contact(ring, piece, t, &ball, &section);

  bp_vec down = arc_direction(ring->site, &ball, motion), chord = bp_sub(ball.foot.point, ball.contact);
  /* A contact moved up the blade needs a fuller conic to stay by the ball's arc, but a full one can dip into a hollow
   * wall. */
  double raised =
      bp_dot(bp_sub(ball.foot.point, section.blade.point), ball.foot.normal) / bp_dot(chord, ball.foot.normal);
  section.weight = bp_dot(down, bp_unit(chord)) * (ring->site->cautious ? 1 : raised);
  for (int end = 0; end < 2; end++) section.weight += ease(approach(piece, end, t)) * piece->ends[end].weight;
  section.weight = calmed(ring, piece, t, bp_xyz(0, 0, section.weight)).z;

  down = piece->pivots ? piece->axis : bp_across(fanned(ring, piece->start + t, down), section.blade.normal);
  double drop = bp_dot(bp_sub(section.wall.point, section.blade.point), section.wall.normal);
  section.apex = bp_along(section.blade.point, drop / bp_dot(down, section.wall.normal), down);
  return section;
}

/* Adds STEPS + 1 marks from FROM to TO, but none that would make a needlessly short span. */
static void add_marks(bp_pool *pool, bp_doubles *marks, double length, double from, double to, int steps) {
  for (int i = 0; i <= steps; i++) {
    double mark = bp_mix(from, to, (double)i / steps), room = bp_min(to - from, length) / steps / 3;
    bool wanted = mark > 0 && mark < length;
    for (int k = 0; k < marks->count && wanted; k++) wanted = fabs(marks->at[k] - mark) > room;
    if (wanted) BP_PUSH(pool, *marks, mark);
  }
}

static void mark_stretch(bp_pool *pool, bp_doubles *marks, const bp_ring *ring, const bp_piece *piece,
                         const bp_ring_stretch *stretch) {
  double from = stretch->from - stretch->fade, to = stretch->to + stretch->fade;
  int turns = ring->site->root->open ? 0 : 1;
  for (int turn = -turns; turn <= turns; turn++) {
    double shift = turn * ring->length - piece->start;
    if (to + shift > 0 && from + shift < piece->length)
      add_marks(pool, marks, piece->length, from + shift, to + shift, (int)ceil(3 * (to - from) / stretch->fade));
  }
}

bp_doubles bp_piece_breaks(bp_pool *pool, const bp_ring *ring, const bp_piece *piece) {
  bp_doubles marks = {0};
  BP_EACH(waypoint, piece->way) BP_PUSH(pool, marks, waypoint->uv.t);
  for (int i = 0; i < RUN_OUT_MARKS; i++) {
    if (piece->run_out[0] > 0) BP_PUSH(pool, marks, piece->run_out[0] * i / RUN_OUT_MARKS);
    if (piece->run_out[1] > 0) BP_PUSH(pool, marks, piece->length - piece->run_out[1] * i / RUN_OUT_MARKS);
  }
  if (piece->ends[0].reach > 0) add_marks(pool, &marks, piece->length, 0, piece->ends[0].reach, 3);
  if (piece->ends[1].reach > 0)
    add_marks(pool, &marks, piece->length, piece->length - piece->ends[1].reach, piece->length, 3);
  if (!piece->pivots)
    BP_EACH(fan, ring->fans) mark_stretch(pool, &marks, ring, piece, &fan->stretch);
  BP_EACH(shortcut, ring->shortcuts) mark_stretch(pool, &marks, ring, piece, &shortcut->stretch);
  bp_sort_doubles(marks.at, marks.count);
  return marks;
}

bp_section_rate bp_section_rate_at(const bp_ring *ring, const bp_piece *piece, double t,
                                   const bp_cross_section *section, double scale) {
  double step = bp_max(1e-3 * bp_min(scale, bp_site_least_radius(ring->site)), bp_section_resolution(section)),
         factor = 1 / (2 * step);
  bp_cross_section before = bp_ring_section(ring, piece, t - step, section),
                   after = bp_ring_section(ring, piece, t + step, section);
  /* Rounding must not lift the contacts off their supports. */
  bp_section_rate rate = {
      bp_across(bp_scale(bp_sub(after.wall.point, before.wall.point), factor), section->wall.normal),
      bp_scale(bp_sub(after.apex, before.apex), factor),
      bp_across(bp_scale(bp_sub(after.blade.point, before.blade.point), factor), section->blade.normal),
      (after.weight - before.weight) * factor};
  if ((t == 0 && piece->ends[0].rests) || (t == piece->length && piece->ends[1].rests)) rate.blade = (bp_vec){0};
  return rate;
}
