#include "blade/row_channel.h"

/* Parts of the blade's size. */
#define ACCURACY 5e-7
#define FLUSH 0.005 /* a blade this near to a wall's end is at it, */
#define CLEAR 0.1   /* and the wall is then made this much longer than the blade */
#define BEYOND 3    /* the most that it is lengthened unasked */
#define GAP_MARGIN 0.3
#define NOTEWORTHY 2e-3
#define FARTHEST 1 /* spans: a wall that is farther from the blade's end is another machine's */
#define SQUARE 0.8 /* the cosine within which walls count as axial or radial */
enum { SQUARING_STEPS = 20 };

static const char *const WALL_NAMES[] = {"hub", "shroud"}, *const END_NAMES[] = {"inlet", "outlet"};

static bp_box end_box(const bp_row_blade *blade, int end) {
  bp_box box = bp_box_empty();
  for (int i = 0; i < bp_blade_columns(blade); i++) box = bp_box_add(box, bp_end_sample(blade, i, end)->flat);
  return box;
}

/* The column nearest to mid-chord. */
static int middle_column(const bp_row_blade *blade) {
  bp_vec centre = bp_box_centre(end_box(blade, BP_AT_ROOT));
  int best = 0;
  for (int i = 1; i < bp_blade_columns(blade); i++)
    if (bp_distance2(bp_end_sample(blade, i, BP_AT_ROOT)->flat, centre) <
        bp_distance2(bp_end_sample(blade, best, BP_AT_ROOT)->flat, centre))
      best = i;
  return best;
}

static bp_vec end_middle(const bp_row_blade *blade, int end) {
  return bp_end_sample(blade, middle_column(blade), end)->flat;
}

static double span_of(const bp_row_blade *blade) {
  return bp_distance(end_middle(blade, BP_AT_ROOT), end_middle(blade, BP_AT_TIP));
}

/* The distance from a wall's polygon. */
static double line_distance(const bp_wall_line *line, bp_vec point) {
  double least = INFINITY;
  for (const bp_vec *p = line->points.at; p + 1 < line->points.at + line->points.count; p++)
    least = bp_min(least, bp_segment_distance(p[0], p[1], point));
  return least;
}

static bp_status stand_blade(bp_channel *channel, bp_row_blade *blade) {
  const bp_wall_line *lines[] = {channel->request->hub, channel->request->shroud};
  bp_sample_blade(channel->pool, &channel->frame, blade);
  double away[2][2];
  for (int end = 0; end < 2; end++)
    for (int wall = 0; wall < 2; wall++) away[end][wall] = line_distance(lines[wall], end_middle(blade, end));
  int upended = away[0][1] + away[1][0] < away[0][0] + away[1][1];
  for (int wall = 0; wall < 2; wall++)
    if (!(away[wall ^ upended][wall] < FARTHEST * span_of(blade)))
      return BP_FAIL(channel->context, BP_IMPOSSIBLE,
                     "'%s', of span %.4g mm, ends %.4g mm from the %s; blade and walls need the same units and axis",
                     blade->body.name, span_of(blade), away[wall ^ upended][wall], WALL_NAMES[wall]);
  if (!upended) return BP_OK;
  bp_upend_blade(channel->pool, blade);
  bp_sample_blade(channel->pool, &channel->frame, blade);
  return BP_OK;
}

static bp_status fit_wall(bp_channel *channel, int end, bool backwards) {
  const bp_row_request *request = channel->request;
  const bp_wall_line *given = end == BP_AT_ROOT ? request->hub : request->shroud;
  bp_line_request line = {.straight = given->straight, .scale = channel->scale};
  for (int i = 0; i < given->points.count; i++)
    BP_PUSH(channel->pool, line.points, given->points.at[backwards ? given->points.count - 1 - i : i]);
  BP_EACH(blade, channel->blades)
    BP_EACH(sample, blade->samples) BP_PUSH(channel->pool, line.blade, sample->flat);
  bp_curve_list pieces = bp_fit_wall_line(channel->pool, &line);
  if (pieces.count == 0)
    return BP_FAIL(channel->context, BP_BAD_INPUT, "the %s's line has no length; it takes two different points or more",
                   WALL_NAMES[end]);
  channel->walls[end] = bp_wall_new(channel->pool, WALL_NAMES[end], pieces, end_middle(&channel->blades.at[0], end),
                                    BEYOND * channel->scale + 2 * bp_max(request->reach[0], request->reach[1]));
  channel->deviations[end] = line.deviation;
  if (line.deviation > NOTEWORTHY * channel->scale && !backwards)
    bp_note(channel->context, "smoothing moved the %s by %.2g mm, at %.6g along the axis and radius %.6g",
            WALL_NAMES[end], line.deviation, line.worst.x, line.worst.y);
  return BP_OK;
}

static bp_status fit_walls(bp_channel *channel) {
  bp_vec at[2][2];
  for (int end = 0; end < 2; end++) {
    BP_TRY(fit_wall(channel, end, false));
    bp_wall_at(&channel->walls[end], channel->walls[end].middle, at[end]);
  }
  bp_vec up = bp_leftward(bp_sub(at[1][0], at[0][0]));
  if (bp_dot(up, at[0][1]) * bp_dot(up, at[1][1]) < 0) BP_TRY(fit_wall(channel, BP_AT_TIP, true));
  channel->walls[BP_AT_ROOT].side = bp_dot(up, at[0][1]) < 0 ? 1 : -1;
  channel->walls[BP_AT_TIP].side = -channel->walls[BP_AT_ROOT].side;
  return BP_OK;
}

static bp_status check_height(const bp_channel *channel, const bp_row_blade *blade) {
  BP_EACH(side, blade->sides)
    for (int i = 0; i <= BP_SAMPLE_ROWS; i++) {
      double u = bp_curve_at(side->uv[BP_AT_ROOT], (double)i / BP_SAMPLE_ROWS);
      if (bp_curve_point(side->uv[BP_AT_TIP], u).y <= bp_curve_point(side->uv[BP_AT_ROOT], u).y)
        return BP_FAIL(channel->context, BP_IMPOSSIBLE,
                       "the hub and the %s leave nothing of '%s' near " BP_POINT_FORMAT "; they must be farther apart",
                       channel->tip.name, blade->body.name, BP_XYZ(bp_curve_point(side->edge[BP_AT_ROOT], u)));
    }
  return BP_OK;
}

/* The range of that wall's parameter under all the blades. */
static void find_seat(const bp_channel *channel, int end, double seat[2]) {
  seat[0] = INFINITY, seat[1] = -INFINITY;
  BP_EACH(blade, channel->blades)
    seat[0] = bp_min(seat[0], blade->seats[end][0]), seat[1] = bp_max(seat[1], blade->seats[end][1]);
}

static bp_status cut_blades(bp_channel *channel) {
  bp_context *context = channel->context;
  channel->tip = channel->walls[BP_AT_TIP];
  if (channel->request->tip_gap[0] > 0) {
    double seat[2];
    BP_EACH(blade, channel->blades) BP_TRY(bp_seat_blade(context, &channel->frame, blade, BP_AT_TIP, &channel->tip));
    find_seat(channel, BP_AT_TIP, seat);
    channel->tip = bp_wall_inset(channel->pool, &channel->walls[BP_AT_TIP], seat, channel->request->tip_gap,
                                 GAP_MARGIN * channel->scale);
  }
  BP_EACH(blade, channel->blades) {
    for (int end = 0; end < 2; end++) {
      const bp_wall *wall = end == BP_AT_ROOT ? &channel->walls[end] : &channel->tip;
      BP_TRY(bp_cut_blade(context, channel->pool, &channel->frame, blade, (bp_blade_end)end, wall, channel->accuracy));
      if (blade->extended[end] > NOTEWORTHY * channel->scale)
        bp_note(context, "'%s' was extended by up to %.3g mm to reach the %s", blade->body.name, blade->extended[end],
                wall->name);
    }
    BP_TRY(check_height(channel, blade));
    bp_sample_blade(channel->pool, &channel->frame, blade);
  }
  return BP_OK;
}

static bool segments_cross(bp_vec a, bp_vec b, bp_vec c, bp_vec d) {
  bp_vec first = bp_leftward(bp_sub(b, a)), second = bp_leftward(bp_sub(d, c));
  return bp_dot(first, bp_sub(c, a)) * bp_dot(first, bp_sub(d, a)) < 0 &&
         bp_dot(second, bp_sub(a, c)) * bp_dot(second, bp_sub(b, c)) < 0;
}

static bool opening_cuts_blades(const bp_channel *channel, int opening) {
  bp_vec at[2][2];
  for (int end = 0; end < 2; end++) bp_wall_at(&channel->walls[end], channel->walls[end].ends[opening], at[end]);
  BP_EACH(blade, channel->blades)
    for (int i = 0; i < blade->samples.count; i++)
      if (segments_cross(at[0][0], at[1][0], blade->samples.at[i].flat,
                         blade->samples.at[(i + BP_SAMPLE_ROWS) % blade->samples.count].flat))
        return true;
  return false;
}

/* Where both walls are about axial the opening becomes a plane, and where about radial a cylinder: the wall that ends
   nearer to the blades is followed on until it is level with the other. */
static void square_opening(bp_channel *channel, int opening) {
  bp_vec at[2][2];
  for (int end = 0; end < 2; end++) bp_wall_at(&channel->walls[end], channel->walls[end].ends[opening], at[end]);
  bp_vec flow =
      fabs(at[0][1].x) > fabs(at[0][1].y) ? bp_uv(copysign(1, at[0][1].x), 0) : bp_uv(0, copysign(1, at[0][1].y));
  int behind = (bp_dot(bp_sub(at[1][0], at[0][0]), flow) < 0) == (opening == 1);
  bp_wall *wall = &channel->walls[behind];
  double t = wall->ends[opening], miss = INFINITY;
  for (int step = 0; step < SQUARING_STEPS; step++) {
    if (bp_min(bp_dot(at[0][1], flow), bp_dot(at[1][1], flow)) < SQUARE) return;
    miss = bp_dot(bp_sub(at[!behind][0], at[behind][0]), flow);
    t += miss / bp_dot(at[behind][1], flow);
    bp_wall_at(wall, t, at[behind]);
  }
  if (fabs(miss) < channel->accuracy && t > bp_curve_start(wall->pieces.at[0]) &&
      t < bp_curve_end(BP_LAST(wall->pieces)))
    wall->ends[opening] = t;
}

static bp_status check_opening(const bp_channel *channel, int opening) {
  for (int end = 0; end < 2; end++) {
    const bp_wall *wall = &channel->walls[end];
    double t = wall->ends[opening], added = (t - wall->given[opening]) * (opening ? 1 : -1);
    bp_vec at[2];
    bp_wall_at(wall, t, at);
    if (at[0].y < -channel->accuracy || t < bp_curve_start(wall->pieces.at[0]) ||
        t > bp_curve_end(BP_LAST(wall->pieces)))
      return BP_FAIL(channel->context, BP_IMPOSSIBLE,
                     "the %s cannot be continued for %.4g mm to the %s; give a longer line, or a shorter --%s",
                     wall->name, added, END_NAMES[opening], END_NAMES[opening]);
    if (added > channel->accuracy)
      bp_note(channel->context, "the %s was continued for %.3g mm to the %s", wall->name, added, END_NAMES[opening]);
  }
  if (!opening_cuts_blades(channel, opening)) return BP_OK;
  return BP_FAIL(channel->context, BP_IMPOSSIBLE, "the %s would cut the blade; give a longer --%s", END_NAMES[opening],
                 END_NAMES[opening]);
}

static bp_status place_opening(bp_channel *channel, int opening) {
  double reach = channel->request->reach[opening], outward = opening ? channel->scale : -channel->scale;
  for (int end = 0; end < 2; end++) {
    bp_wall *wall = &channel->walls[end];
    double seat[2];
    find_seat(channel, end, seat);
    wall->ends[opening] = reach > 0 ? seat[opening] + copysign(reach, outward) : wall->given[opening];
    if (reach == 0 && (wall->ends[opening] - seat[opening]) / outward < FLUSH)
      wall->ends[opening] = seat[opening] + CLEAR * outward;
  }
  if (reach > 0) square_opening(channel, opening);
  for (int step = 1; reach == 0 && step * CLEAR < BEYOND && opening_cuts_blades(channel, opening); step++)
    for (int end = 0; end < 2; end++) channel->walls[end].ends[opening] += CLEAR * outward;
  return check_opening(channel, opening);
}

bp_status bp_lay_channel(bp_channel *channel) {
  BP_EACH(blade, channel->blades) BP_TRY(stand_blade(channel, blade));
  const bp_row_blade *main = &channel->blades.at[0];
  channel->scale = bp_min(bp_box_size(end_box(main, BP_AT_ROOT)), 2 * span_of(main));
  channel->accuracy = ACCURACY * channel->scale;
  BP_TRY(fit_walls(channel));
  BP_TRY(cut_blades(channel));
  for (int opening = 0; opening < 2; opening++) BP_TRY(place_opening(channel, opening));
  if (channel->request->tip_gap[0] == 0) channel->tip = channel->walls[BP_AT_TIP];
  return BP_OK;
}
