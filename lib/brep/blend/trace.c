/* The ball's way across one face. */
#include "brep/blend/ring.h"

/* How far the ball may be from touching the wall between waypoints, as a part of its radius. */
#define WAY_ERROR 1e-5
#define MOST_TURN (20 * BP_DEGREE)
enum { CORRECTIONS = 8, MOST_WAYPOINTS = 20000 };

typedef struct {
  bp_ball ball;
  bp_ball_motion motion;
} pose;

typedef struct {
  const bp_site *site;
  int face;
  const bp_ball_station *stations;
  int station_count;
} tracer;

static pose pose_at(const tracer *job, bp_vec uv, const bp_foot *near) {
  pose it;
  it.ball = bp_site_ball(job->site, job->face, uv, bp_site_foot, near, &it.motion);
  return it;
}

static double reach(const pose *from, bp_vec uv) {
  bp_vec step = bp_sub(uv, from->ball.uv);
  return sqrt(bp_motion_dot(&from->motion, step, step));
}

static double advance(const pose *from, bp_vec uv) {
  return bp_motion_dot(&from->motion, bp_sub(uv, from->ball.uv), from->motion.heading);
}

/* Between faces of the wall the clearance jumps by their gap, which no step can resolve. */
static double slack_between(const tracer *job, const bp_ball *a, const bp_ball *b) {
  bool same_face = bp_feet_share_face(&a->foot, &b->foot);
  return WAY_ERROR * a->radius + (same_face ? 0 : 2 * job->site->wall_gap);
}

/* Brings the ball down onto the wall by the shortest way. */
static bool settle(const tracer *job, bp_vec uv, const bp_foot *near, pose *it) {
  for (int iteration = 0; iteration < CORRECTIONS; iteration++) {
    *it = pose_at(job, uv, near);
    if (fabs(it->ball.clearance) < 1e-3 * WAY_ERROR * it->ball.radius) return true;
    const bp_ball_motion *m = &it->motion;
    bp_vec uphill = bp_uv(m->vv * m->gradient.x - m->uv * m->gradient.y, m->uu * m->gradient.y - m->uv * m->gradient.x);
    uv = bp_along(uv, -it->ball.clearance / bp_dot(uphill, m->gradient), uphill);
    if (!isfinite(uv.x + uv.y)) return false;
    near = &it->ball.foot;
  }
  return false;
}

/* The station at which a step from HERE to NEXT leaves the face, or nearly does. */
static const bp_ball_station *station_reached(const tracer *job, const pose *here, bp_vec next) {
  const bp_ball_station *first = NULL;
  double limit = 1.3 * reach(here, next);
  for (int i = 0; i < job->station_count; i++) {
    const bp_ball_station *station = &job->stations[i];
    double distance = reach(here, station->ball.uv);
    if (station->leaves && distance <= limit && advance(here, station->ball.uv) >= 0.7 * distance)
      first = station, limit = distance;
  }
  return first;
}

/* As far as one span of the surface reaches along the heading: a much longer step could miss a ripple. */
static double span_reach(const tracer *job, const pose *here) {
  const bp_surface *surface = job->site->terrain->brep->faces.at[job->face].surface;
  int i = bp_basis_span(&surface->u, here->ball.uv.x), j = bp_basis_span(&surface->v, here->ball.uv.y);
  return bp_min((surface->u.knots[i + 1] - surface->u.knots[i]) / fabs(here->motion.heading.x),
                (surface->v.knots[j + 1] - surface->v.knots[j]) / fabs(here->motion.heading.y));
}

/* The longest cubic over which one parameter goes steadily from slope A to slope B. Where the curvature jumps on a
   leaning blade the way turns a corner, and a longer one would swing backwards round it. */
static double steady_length(double change, double a, double b, double metric) {
  double steeper = bp_max(fabs(a), fabs(b));
  return a * b > 0 && a * change > 0 && steeper * sqrt(metric) > 0.05 ? 2.5 * fabs(change) / steeper : INFINITY;
}

/* How bad the cubic from HERE to NEXT is; it will do up to 1. Sets its length. */
static double step_error(const tracer *job, const pose *here, const pose *next, double *length) {
  /* With the harmonic mean the cubic cannot overshoot, however the metric changes on the way. */
  double forth = reach(here, next->ball.uv), back = reach(next, here->ball.uv);
  *length = 2 * forth * back / (forth + back);
  double unevenness = fabs(forth / *length - 1);
  bp_vec change = bp_sub(next->ball.uv, here->ball.uv), first = here->motion.heading, last = next->motion.heading;
  *length = bp_min(*length, bp_min(steady_length(change.x, first.x, last.x, here->motion.uu),
                                   steady_length(change.y, first.y, last.y, here->motion.vv)));
  bp_knot_point a = {0, here->ball.uv, first}, b = {*length, next->ball.uv, last};
  if (!(advance(here, next->ball.uv) > 0 && advance(next, here->ball.uv) < 0)) return INFINITY;
  double error = pow(bp_angle(here->ball.normal, next->ball.normal) / MOST_TURN, 4);
  /* The pace should be even, but where the curvature jumps no step is short enough for that. */
  error = bp_max(error, pow(bp_min(unevenness / 0.25, bp_max(forth, back) / (0.05 * here->ball.radius)), 4));
  for (int i = 1; i <= 2; i++) {
    bp_ball between = bp_site_ball(job->site, job->face, bp_hermite_at(&a, &b, *length * i / 3).point, bp_site_foot,
                                   &here->ball.foot, NULL);
    double slack = bp_max(slack_between(job, &here->ball, &next->ball), slack_between(job, &here->ball, &between));
    error = bp_max(error, fabs(between.clearance) / slack);
  }
  return error;
}

static bool has_left(const tracer *job, bp_vec uv) {
  bp_box domain = bp_surface_domain(job->site->terrain->brep->faces.at[job->face].surface);
  bp_vec beyond = bp_sub(uv, bp_box_nearest(domain, uv)), extent = bp_sub(domain.high, domain.low);
  return fabs(beyond.x) > 1e-3 * extent.x || fabs(beyond.y) > 1e-3 * extent.y;
}

/* Tries one step of about LENGTH, and returns its error. */
static double try_step(const tracer *job, const pose *here, double *length, pose *next, const bp_ball_station **exit) {
  bp_vec aim = bp_along(here->ball.uv, *length, here->motion.heading);
  *exit = station_reached(job, here, aim);
  if (!*exit) {
    if (has_left(job, aim) || !settle(job, aim, &here->ball.foot, next)) return INFINITY;
    *exit = station_reached(job, here, next->ball.uv);
  }
  if (*exit) *next = pose_at(job, (*exit)->ball.uv, &(*exit)->ball.foot);
  return step_error(job, here, next, length);
}

static void add_waypoint(bp_ring *ring, bp_piece *piece, const pose *it) {
  BP_PUSH(ring->pool, piece->way, {{piece->length, it->ball.uv, it->motion.heading}, it->ball.foot});
}

bool bp_piece_trace(bp_ring *ring, bp_piece *piece, const bp_ball_station *stations, int count) {
  tracer job = {ring->site, piece->from.trim.face, stations, count};
  pose here = pose_at(&job, piece->from.ball.uv, &piece->from.ball.foot), next;
  add_waypoint(ring, piece, &here);
  const bp_ball_motion *start = &here.motion;
  piece->rises_by_u = pow(start->gradient.x, 2) / start->uu > pow(start->gradient.y, 2) / start->vv;
  double step = here.ball.radius / 4, least = 1e-7 * here.ball.radius;
  while (piece->way.count < MOST_WAYPOINTS && step > least) {
    step = bp_min(step, bp_min(2 * span_reach(&job, &here), ring->site->chord / 8));
    const bp_ball_station *exit;
    double length = step, error = try_step(&job, &here, &length, &next, &exit);
    if (!(error <= 1)) {
      step = bp_min(step, length) * (isfinite(error) ? bp_clamp(0.8 * pow(error, -0.25), 0.25, 0.7) : 0.4);
      continue;
    }
    piece->length += length;
    add_waypoint(ring, piece, &next);
    if (exit) {
      piece->to = *exit;
      return true;
    }
    here = next;
    step = length * bp_min(0.85 * pow(error + 1e-9, -0.25), 2.5);
  }
  return bp_ring_fail(ring, "the ball cannot roll on along the blade", here.ball.contact);
}
