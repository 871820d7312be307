#include "brep/blend/site.h"

#include "spline/project.h"

/* Faces that meet more smoothly than this are one wall. */
#define WALL_CREASE (1 * BP_DEGREE)
#define OVERHANG 1e-3 /* chords: a blade that goes on for less is flush with the wall's end */
enum { CREASE_SAMPLES = 3, FOOT_STEPS = 8 };

bp_terrain *bp_terrain_new(bp_pool *pool, const bp_brep *brep, int body, bool in_fluid) {
  bp_shell faces = bp_body_faces(pool, &brep->bodies.at[body]);
  bp_terrain terrain = {brep, BP_NEW(pool, bool, brep->faces.count), bp_edge_users(pool, brep, &faces),
                        BP_NEW(pool, const bp_face_map *, brep->faces.count)};
  BP_EACH(use, faces) terrain.flipped[use->face] = use->reversed != in_fluid;
  return BP_CLONE(pool, &terrain, 1);
}

bp_vec bp_terrain_normal(const bp_terrain *terrain, int face, bp_vec uv) {
  return bp_scale(bp_surface_normal(terrain->brep->faces.at[face].surface, uv), terrain->flipped[face] ? -1 : 1);
}

bp_trim_ref bp_terrain_mate(const bp_terrain *terrain, bp_trim_ref trim) {
  const bp_trim *it = bp_trim_at(terrain->brep, trim);
  if (it->kind == BP_TRIM_POLE || terrain->users[it->edge].count != 2) return (bp_trim_ref){BP_NONE, 0, 0};
  const bp_trim_ref *both = terrain->users[it->edge].at;
  return both[bp_trim_at(terrain->brep, both[0]) == it];
}

bool bp_site_is_root_edge(const bp_site *site, int edge) {
  BP_EACH(it, site->root->edges)
    if (it->edge == edge) return true;
  return false;
}

bp_vec bp_terrain_edge_normal(const bp_terrain *terrain, bp_trim_ref ref, double fraction) {
  const bp_brep *brep = terrain->brep;
  const bp_trim *trim = bp_trim_at(brep, ref);
  double t =
      bp_trim_locate(brep, &brep->faces.at[ref.face], trim, bp_curve_at(brep->edges.at[trim->edge].curve, fraction));
  return bp_terrain_normal(terrain, ref.face, bp_curve_point(trim->uv, t));
}

static double crease_angle(const bp_terrain *terrain, bp_trim_ref a, bp_trim_ref b) {
  double worst = 0;
  for (int i = 0; i < CREASE_SAMPLES && worst < WALL_CREASE; i++) {
    double fraction = (i + 0.5) / CREASE_SAMPLES;
    worst = bp_max(
        worst, bp_angle(bp_terrain_edge_normal(terrain, a, fraction), bp_terrain_edge_normal(terrain, b, fraction)));
  }
  return worst;
}

/* Adds the faces that continue FACE smoothly. Another fillet does too, but a ball must not roll onto it. */
static void spread_wall(bp_pool *pool, bp_site *site, int face) {
  const bp_brep *brep = site->terrain->brep;
  for (int loop = 0; loop < brep->faces.at[face].loops.count; loop++)
    for (int trim = 0; trim < brep->faces.at[face].loops.at[loop].count; trim++) {
      bp_trim_ref own = {face, loop, trim}, mate = bp_terrain_mate(site->terrain, own);
      if (mate.face == BP_NONE || bp_site_is_root_edge(site, bp_trim_at(brep, own)->edge)) continue;
      double angle =
          brep->faces.at[mate.face].role == BP_ROLE_FILLET ? INFINITY : crease_angle(site->terrain, own, mate);
      if (angle >= WALL_CREASE) {
        BP_PUSH(pool, site->rim, own);
        continue;
      }
      site->wall_kink = bp_max(site->wall_kink, angle);
      site->wall_gap = bp_max(site->wall_gap, brep->edges.at[bp_trim_at(brep, own)->edge].gap);
      if (bp_ints_find(&site->wall, mate.face) < 0) BP_PUSH(pool, site->wall, mate.face);
    }
}

static void find_wall(bp_pool *pool, bp_terrain *terrain, bp_site *site) {
  BP_EACH(edge, site->root->edges)
    if (bp_ints_find(&site->wall, edge->wall.trim.face) < 0) BP_PUSH(pool, site->wall, edge->wall.trim.face);
  for (int i = 0; i < site->wall.count; i++) spread_wall(pool, site, site->wall.at[i]);
  site->wall_boxes = BP_NEW(pool, bp_box, site->wall.count);
  for (int i = 0; i < site->wall.count; i++) {
    int face = site->wall.at[i];
    site->wall_boxes[i] = bp_face_box(&terrain->brep->faces.at[face]);
    if (!terrain->maps[face]) terrain->maps[face] = bp_face_map_new(pool, &terrain->brep->faces.at[face]);
  }
}

/* The chord joins the root's two points that are farthest apart. */
static void find_chord(bp_pool *pool, bp_site *site) {
  BP_LIST(bp_vec) points = {0};
  site->box = bp_box_empty();
  BP_EACH(edge, site->root->edges) {
    const bp_curve *curve = site->terrain->brep->edges.at[edge->edge].curve;
    bp_doubles ts = bp_curve_flatten(pool, curve, INFINITY, 5 * BP_DEGREE);
    BP_EACH(t, ts) {
      BP_PUSH(pool, points, bp_curve_point(curve, *t));
      site->box = bp_box_add(site->box, BP_LAST(points));
    }
  }
  site->ends[0] = site->ends[1] = bp_box_centre(site->box);
  for (int pass = 0; pass < 4; pass++) {
    bp_vec from = site->ends[pass % 2], *far = &site->ends[1 - pass % 2];
    BP_EACH(point, points)
      if (bp_distance2(*point, from) > bp_distance2(*far, from)) *far = *point;
  }
  site->chord = bp_distance(site->ends[0], site->ends[1]);
  for (int i = 0; i < 2; i++) site->end_normals[i] = bp_site_foot(site, site->ends[i], NULL).normal;
}

bp_site bp_site_new(bp_pool *pool, bp_terrain *terrain, const bp_root *root) {
  bp_site site = {.terrain = terrain, .root = root};
  find_wall(pool, terrain, &site);
  find_chord(pool, &site);
  return site;
}

bool bp_site_overhangs(bp_pool *pool, const bp_site *site, bp_vec *place) {
  const bp_brep *brep = site->terrain->brep;
  double step = OVERHANG * site->chord;
  for (int end = 0; end < 2 && site->root->open; end++) {
    const bp_root_edge *link = end ? &BP_LAST(site->root->edges) : site->root->edges.at;
    const bp_curve *curve = brep->edges.at[link->edge].curve;
    double t = bp_curve_at(curve, link->reversed != end);
    *place = bp_curve_point(curve, t);
    bp_vec beyond = bp_along(*place, link->reversed != end ? step : -step, bp_curve_tangent(curve, t));
    if (bp_face_nearest(bp_face_map_new(pool, &brep->faces.at[link->blade.trim.face]), beyond).distance < step / 4)
      return true;
  }
  return false;
}

static bp_foot foot_at(const bp_site *site, int face, bp_vec uv, bp_vec point) {
  bp_vec normal = bp_terrain_normal(site->terrain, face, uv);
  bp_vec offset = bp_sub(point, bp_surface_point(site->terrain->brep->faces.at[face].surface, uv));
  /* Beyond the surface, its tangent plane stands in. */
  return (bp_foot){face, uv, bp_along(point, -bp_dot(offset, normal), normal), normal, NULL};
}

/* Newton's step, or if that would leave REACH, to its border and along that. Sets *STOPPED then. */
static bp_vec foot_step(const bp_surface_jet *jet, bp_vec offset, bp_vec uv, bp_box reach, bool *stopped) {
  bp_vec wanted = bp_jet_foot_step(jet, offset, offset), next = bp_add(uv, wanted), held = bp_box_nearest(reach, next);
  *stopped = held.x != next.x || held.y != next.y;
  if (!*stopped) return wanted;
  bp_vec step = bp_sub(held, uv);
  if (held.x == next.x) step.x += (wanted.y - step.y) * bp_dot(jet->du, jet->dv) / bp_dot(jet->du, jet->du);
  if (held.y == next.y) step.y += (wanted.x - step.x) * bp_dot(jet->du, jet->dv) / bp_dot(jet->dv, jet->dv);
  return bp_sub(bp_box_nearest(reach, bp_add(uv, step)), uv);
}

/* The surface's polynomials still hold a little past its domain. Beyond that it goes on along its tangents, with no
   step that a ball would stumble over. */
static bool converge_foot(const bp_site *site, bp_vec point, bp_foot *foot) {
  const bp_surface *surface = site->terrain->brep->faces.at[foot->face].surface;
  bp_box reach = bp_surface_domain(surface);
  bp_vec slack = bp_scale(bp_sub(reach.high, reach.low), 0.01);
  reach = (bp_box){bp_sub(reach.low, slack), bp_add(reach.high, slack)};
  for (int iteration = 0; iteration < FOOT_STEPS; iteration++) {
    bp_surface_jet jet;
    bool stopped = false;
    bp_surface_derive(surface, foot->uv, 2, &jet);
    bp_vec step = foot_step(&jet, bp_sub(point, jet.point), foot->uv, reach, &stopped);
    bp_vec move = bp_along(bp_scale(jet.du, step.x), step.y, jet.dv);
    foot->uv = bp_add(foot->uv, step);
    if (!isfinite(step.x + step.y) || bp_jet_is_singular(surface, &jet)) return false;
    if (bp_norm(move) > 1e-7 * site->chord) continue;
    bp_vec du = bp_along(bp_along(jet.du, step.x, jet.duu), step.y, jet.duv);
    bp_vec dv = bp_along(bp_along(jet.dv, step.x, jet.duv), step.y, jet.dvv);
    foot->point = bp_add(jet.point, move);
    foot->normal = bp_scale(bp_unit(bp_cross(du, dv)), site->terrain->flipped[foot->face] ? -1 : 1);
    if (stopped) foot->point = bp_add(foot->point, bp_across(bp_sub(point, foot->point), foot->normal));
    return true;
  }
  return false;
}

static bp_vec turned_in(const bp_affine *turn, bp_vec point) { return turn ? bp_affine_point(turn, point) : point; }

/* FOOT was found for a point taken into the body's own pitch by TURN. */
static bp_foot turned_back(const bp_site *site, const bp_affine *turn, bp_foot foot) {
  foot.turn = turn;
  if (!turn) return foot;
  const bp_affine *back = &site->turns[turn == site->turns];
  foot.point = bp_affine_point(back, foot.point);
  foot.normal = bp_affine_vector(back, foot.normal);
  return foot;
}

bp_foot bp_site_foot_beside(const bp_site *site, bp_vec point, const bp_foot *near) {
  bp_foot foot = *near;
  point = turned_in(near->turn, point);
  if (!converge_foot(site, point, &foot)) {
    const bp_surface *surface = site->terrain->brep->faces.at[near->face].surface;
    foot = foot_at(site, near->face, bp_surface_project_from(surface, point, near->uv), point);
  }
  return turned_back(site, near->turn, foot);
}

static bp_foot search_wall(const bp_site *site, bp_vec point) {
  bp_foot best = {.face = site->wall.at[0]};
  double least = INFINITY;
  for (int pitch = 0; pitch < (site->periodic ? 3 : 1); pitch++) {
    const bp_affine *turn = pitch ? &site->turns[pitch - 1] : NULL;
    bp_vec own = turned_in(turn, point);
    for (int i = 0; i < site->wall.count; i++) {
      if (bp_box_distance(site->wall_boxes[i], own) > least) continue;
      bp_face_foot nearest = bp_face_nearest(site->terrain->maps[site->wall.at[i]], own);
      if (nearest.distance < least)
        least = nearest.distance, best = (bp_foot){.face = site->wall.at[i], .uv = nearest.uv, .turn = turn};
    }
  }
  return bp_site_foot_beside(site, point, &best);
}

bp_foot bp_site_foot(const bp_site *site, bp_vec point, const bp_foot *near) {
  if (near) {
    bp_foot foot = *near;
    if (converge_foot(site, turned_in(near->turn, point), &foot) &&
        bp_face_contains(site->terrain->maps[foot.face], foot.uv))
      return turned_back(site, near->turn, foot);
  }
  return search_wall(site, point);
}

/* The radius goes from the edges' to the mid-chord one by a curve that is flat to second order at both. */
static double radius_at(const bp_site *site, bp_vec contact, bp_vec *gradient) {
  *gradient = (bp_vec){0};
  if (site->radius == site->edge_radius) return site->radius;
  bp_vec from[2];
  for (int i = 0; i < 2; i++)
    from[i] = bp_sub(contact, bp_along(site->ends[i], site->edge_radius, site->end_normals[i]));
  int nearer = bp_norm(from[1]) < bp_norm(from[0]);
  double near = bp_norm(from[nearer]), far = bp_norm(from[1 - nearer]), sum = near + far;
  double x = 2 * near / sum, change = site->radius - site->edge_radius;
  bp_vec x_gradient = bp_along(bp_scale(bp_unit(from[nearer]), far), -near, bp_unit(from[1 - nearer]));
  *gradient = bp_scale(x_gradient, change * 30 * x * x * (1 - x) * (1 - x) * 2 / (sum * sum));
  return site->edge_radius + change * x * x * x * (10 - 15 * x + 6 * x * x);
}

static void describe_motion(const bp_site *site, int face, const bp_surface_jet *jet, const bp_ball *ball,
                            bp_vec radius_gradient, bp_ball_motion *motion) {
  double side = site->terrain->flipped[face] ? -1 : 1, r = ball->radius;
  double scale = side / bp_norm(bp_cross(jet->du, jet->dv));
  bp_vec nu =
      bp_scale(bp_across(bp_add(bp_cross(jet->duu, jet->dv), bp_cross(jet->du, jet->duv)), ball->normal), scale);
  bp_vec nv =
      bp_scale(bp_across(bp_add(bp_cross(jet->duv, jet->dv), bp_cross(jet->du, jet->dvv)), ball->normal), scale);
  double ru = bp_dot(radius_gradient, jet->du), rv = bp_dot(radius_gradient, jet->dv);
  bp_vec up = ball->foot.normal;
  double growth = bp_dot(ball->normal, up) - 1;
  motion->uu = bp_dot(jet->du, jet->du) + r * r * bp_dot(nu, nu);
  motion->uv = bp_dot(jet->du, jet->dv) + r * r * bp_dot(nu, nv);
  motion->vv = bp_dot(jet->dv, jet->dv) + r * r * bp_dot(nv, nv);
  motion->gradient =
      bp_uv(bp_dot(up, bp_along(jet->du, r, nu)) + ru * growth, bp_dot(up, bp_along(jet->dv, r, nv)) + rv * growth);
  bp_vec level = bp_uv(side * motion->gradient.y, -side * motion->gradient.x);
  bp_vec heading = motion->heading = bp_scale(level, 1 / sqrt(bp_motion_dot(motion, level, level)));
  motion->contact_rate = bp_along(bp_scale(jet->du, heading.x), heading.y, jet->dv);
  motion->normal_rate = bp_along(bp_scale(nu, heading.x), heading.y, nv);
  motion->radius_rate = ru * heading.x + rv * heading.y;
  motion->radius_gradient = radius_gradient;
}

bp_ball bp_site_ball(const bp_site *site, int face, bp_vec uv, bp_foot_finder *find, const bp_foot *near,
                     bp_ball_motion *motion) {
  const bp_surface *surface = site->terrain->brep->faces.at[face].surface;
  bp_surface_jet jet;
  bp_surface_derive(surface, uv, motion ? 2 : 1, &jet);
  bp_ball ball = {.uv = uv, .contact = jet.point};
  if (bp_jet_is_singular(surface, &jet))
    bp_surface_derive(surface, bp_lerp(uv, bp_box_centre(bp_surface_domain(surface)), 1e-6), 2, &jet);
  ball.normal = bp_scale(bp_unit(bp_cross(jet.du, jet.dv)), site->terrain->flipped[face] ? -1 : 1);
  bp_vec radius_gradient;
  ball.radius = radius_at(site, ball.contact, &radius_gradient);
  ball.centre = bp_along(ball.contact, ball.radius, ball.normal);
  ball.foot = find(site, ball.centre, near);
  ball.clearance = bp_dot(bp_sub(ball.centre, ball.foot.point), ball.foot.normal) - ball.radius;
  if (motion) describe_motion(site, face, &jet, &ball, radius_gradient, motion);
  return ball;
}
