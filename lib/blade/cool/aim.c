/* The tangents at the cavity's tail seldom serve as they are: on a cambered blade d runs into the suction side, and c
   converges on d. A line that must turn inward stays a tangent, further round the tail; one that must turn outward
   leaves from where the side touches the tail, and its bridge takes the turn. */
#include "blade/cool/aim.h"

enum { NEWTON_STEPS = 3, BISECTIONS = 24, TOUCH_STEPS = 16, AIMING_STEPS = 4 };
static const double SIDE_FROM = 2.5, SIDE_TO = 5; /* radii from the apex, between which a side's direction is taken */
static const double EDGE = 0.03;                  /* of the chord: the trailing edge's round is behind this */
static const double LEAST_CROSSING = 0.03;        /* the slope at which the floor must leave the skin */
static const double LEAST_FLOOR = 0.3;            /* of its thickness at the tail or the exit */
static const double THROAT = 0.55, LEAST_LIP = 0.12;  /* of the height from the floor to the skin */
static const double WIDEST = 0.9, LEAST_THROAT = 0.1; /* of the tail's width */

static bp_vec left_of(bp_vec direction) { return bp_uv(-direction.y, direction.x); }

static bp_surface_jet cavity_at(const bp_slot_section *section, double u) {
  bp_surface_jet jet;
  bp_surface_derive(section->cavity, bp_box_nearest(bp_surface_domain(section->cavity), bp_uv(u, section->v)), 1, &jet);
  return jet;
}

static bp_vec flat_cavity(const bp_slot_section *section, double u) {
  return bp_sheet_flat(&section->plane, cavity_at(section, u).point);
}

/* Where the cavity has turned an eighth of a circle from its apex, on the way to LIMIT. */
static double eighth_turn(const bp_slot_section *section, double limit) {
  bp_vec first = cavity_at(section, 0).du;
  double near = 0, far = limit;
  for (int i = 0; i < BISECTIONS; i++)
    *(bp_angle(first, cavity_at(section, (near + far) / 2).du) < BP_PI / 4 ? &near : &far) = (near + far) / 2;
  return near;
}

bp_slot_section bp_slot_tail(const bp_surface *cavity, double v) {
  bp_slot_section section = {.cavity = cavity, .v = v};
  bp_box domain = bp_surface_domain(cavity);
  double before = eighth_turn(&section, domain.low.x), after = eighth_turn(&section, domain.high.x);
  section.radius = bp_distance(cavity_at(&section, before).point, cavity_at(&section, after).point) / sqrt(2);
  section.speed = section.radius * BP_PI / 2 / (after - before);
  double back = SIDE_TO * section.radius / section.speed;
  bp_surface_jet apex = cavity_at(&section, 0);
  bp_vec first = bp_sub(apex.point, cavity_at(&section, -back).point),
         second = bp_sub(apex.point, cavity_at(&section, back).point);
  section.plane =
      (bp_sheet){apex.point, bp_unit(bp_add(first, second)), .z = bp_unit(bp_cross(second, first)), .size = 1};
  section.plane.y = bp_cross(section.plane.z, section.plane.x);
  return section;
}

/* Where the guide's line at U crosses the plane. V is a guess, and is improved. */
static bp_vec skin_crossing(const bp_slot_section *section, const bp_guide *guide, double u, double *v) {
  bp_vec point = {0};
  for (int step = 0; step < NEWTON_STEPS; step++) {
    bp_surface_jet jet = bp_guide_at(guide, u, *v);
    double change =
        bp_dot(bp_sub(section->plane.origin, jet.point), section->plane.z) / bp_dot(jet.dv, section->plane.z);
    *v += change;
    point = bp_along(jet.point, change, jet.dv);
    if (fabs(change) < 1e-4) break;
  }
  return point;
}

static void trace_skin(bp_pool *pool, const bp_post_ring *ring, int side, double v, const bp_slot_section *section,
                       bp_track *path) {
  for (int i = ring->first[1]; i > 0 && i < ring->first[2]; i += side ? 1 : -1) {
    BP_PUSH(pool, *path, bp_sheet_flat(&section->plane, skin_crossing(section, ring->guide, ring->us[i], &v)));
    if (BP_LAST(*path).x < -SIDE_FROM * section->radius) return;
  }
}

/* Where the tail's curvature has fallen by half. The spline spreads that step over a little way, and beyond it
   wavers by a few thousandths of the radius, which is enough to foul a tangent. */
static double touch_place(const bp_slot_section *section, double sense) {
  double stride = -sense * section->radius / section->speed / TOUCH_STEPS, u = stride * TOUCH_STEPS * BP_PI / 4,
         before = 1;
  for (int i = 0; i < 2 * TOUCH_STEPS; i++) {
    bp_surface_jet a = cavity_at(section, u + stride - 2 * fabs(stride)),
                   b = cavity_at(section, u + stride + 2 * fabs(stride));
    double bend = section->radius * bp_dot(bp_cross(bp_unit(a.du), bp_unit(b.du)), section->plane.z) /
                  bp_distance(a.point, b.point);
    if (bend < 0.5) return u + stride * (before - 0.5) / (before - bend);
    u += stride, before = bend;
  }
  return u;
}

/* The u at which the tail is tangent to the wall's line, or else that at which it begins. */
static double tangent_place(const bp_slot_section *section, int which) {
  const bp_slot_wall *wall = &section->walls[which];
  bp_vec out = bp_scale(left_of(wall->direction), which == BP_LIP ? wall->sense : -wall->sense);
  bp_vec outward = bp_along(bp_scale(section->plane.x, out.x), out.y, section->plane.y);
  double near = 0, far = wall->touch;
  for (int i = 0; i < BISECTIONS && bp_dot(cavity_at(section, wall->touch).du, outward) > 0; i++)
    *(bp_dot(cavity_at(section, (near + far) / 2).du, outward) > 0 ? &far : &near) = (near + far) / 2;
  return far;
}

bp_slot_section bp_slot_section_new(bp_pool *pool, const bp_post_ring *ring, const bp_surface *cavity, double v) {
  const bp_guide *guide = ring->guide;
  bp_slot_section section = bp_slot_tail(cavity, v);
  bp_sheet *plane = &section.plane;
  double edge_v = v;
  skin_crossing(&section, guide, guide->edges[1], &edge_v);
  bp_vec edge = skin_crossing(&section, guide, guide->edges[1], &edge_v);
  bp_vec inward = bp_unit(bp_cross(plane->z, cavity_at(&section, 0).du));
  section.chord = bp_distance(edge, bp_guide_at(guide, guide->edges[0], v).point);
  section.length = bp_distance(edge, plane->origin);
  plane->x = bp_unit(bp_across(bp_sub(edge, plane->origin), plane->z));
  plane->y = bp_scale(bp_cross(plane->z, plane->x), guide->suction ? -1 : 1);
  section.centre = bp_sheet_flat(plane, bp_along(plane->origin, section.radius, inward));
  for (int which = 0; which < 2; which++) {
    bp_slot_wall *wall = &section.walls[which];
    int side = (which == BP_LIP) != guide->suction;
    wall->sense = side ? -1 : 1;
    double unit = -wall->sense * section.radius / section.speed;
    wall->along = bp_unit(bp_sub(flat_cavity(&section, SIDE_FROM * unit), flat_cavity(&section, SIDE_TO * unit)));
    wall->touch = touch_place(&section, wall->sense);
    trace_skin(pool, ring, side, edge_v, &section, &wall->skin);
  }
  section.wall = INFINITY;
  BP_EACH(point, section.walls[BP_FLOOR].skin)
    section.wall = bp_min(section.wall, bp_distance(*point, section.centre) - section.radius);
  return section;
}

static void aim_at(bp_slot_section *section, int which, bp_vec target, double most_turn) {
  bp_slot_wall *wall = &section->walls[which];
  wall->from = flat_cavity(section, wall->touch);
  for (int step = 0; step < AIMING_STEPS; step++) {
    bp_vec wanted = bp_sub(target, wall->from);
    double turn = bp_clamp(atan2(bp_cross(wall->along, wanted).z, bp_dot(wall->along, wanted)), -most_turn, most_turn);
    wall->direction = bp_rotate(wall->along, bp_xyz(0, 0, 1), turn);
    wall->turn = fabs(turn);
    wall->start = tangent_place(section, which);
    wall->from = flat_cavity(section, wall->start);
  }
}

/* How far along the wall's line POINT is as x, and how far towards the pressure side as y. */
static bp_vec seen_from(const bp_slot_wall *wall, bp_vec point) {
  bp_vec offset = bp_sub(point, wall->from);
  return bp_uv(bp_dot(offset, wall->direction), bp_dot(offset, left_of(wall->direction)));
}

static bp_vec path_at(const bp_track *path, double length) {
  for (int i = 1; i < path->count; i++) {
    double step = bp_distance(path->at[i - 1], path->at[i]);
    if (length < step) return bp_lerp(path->at[i - 1], path->at[i], length / step);
    length -= step;
  }
  return BP_LAST(*path);
}

/* The first point of PATH that is HEIGHT above the line, or its last. */
static bp_vec path_above(const bp_track *path, const bp_slot_wall *line, double height) {
  for (int i = 1; i < path->count; i++) {
    double before = seen_from(line, path->at[i - 1]).y, after = seen_from(line, path->at[i]).y;
    if (after >= height && before < height)
      return bp_lerp(path->at[i - 1], path->at[i], (height - before) / (after - before));
  }
  return BP_LAST(*path);
}

static bp_aim_fault judge_floor(const bp_slot_section *section, const bp_slot_wall *edge_line, double edge) {
  const bp_slot_wall *floor = &section->walls[BP_FLOOR];
  const bp_track *suction = &floor->skin, *pressure = &section->walls[BP_LIP].skin;
  if (seen_from(floor, suction->at[0]).y >= 0) return BP_THROUGH_SUCTION;
  double least = LEAST_FLOOR * bp_min(seen_from(edge_line, floor->end).y, section->wall),
         exit = seen_from(floor, floor->end).x;
  BP_EACH(point, *suction) {
    bp_vec seen = seen_from(floor, *point);
    if (seen.x > 0 && seen.x < exit - edge && seen.y > -least) return BP_THROUGH_SUCTION;
  }
  BP_EACH(point, *pressure) {
    bp_vec seen = seen_from(floor, *point);
    double ahead = exit - seen.x;
    if (seen.x > 0 && fabs(ahead) > edge / 4 && seen.y / ahead < LEAST_CROSSING) return BP_GRAZES;
  }
  return exit > 2 * section->radius ? BP_AIMED : BP_GRAZES;
}

bp_aim_fault bp_aim_floor(bp_slot_section *section, double exit, double most_turn) {
  bp_slot_wall *floor = &section->walls[BP_FLOOR];
  const bp_track *pressure = &section->walls[BP_LIP].skin;
  double edge = bp_min(EDGE * section->chord, section->length / 3);
  bp_slot_wall edge_line = {.from = path_at(&floor->skin, edge)};
  edge_line.direction = bp_unit(bp_sub(edge_line.from, path_at(&floor->skin, 2.5 * edge)));
  double height =
      bp_mix(seen_from(&edge_line, pressure->at[0]).y, seen_from(&edge_line, path_at(pressure, edge)).y, exit);
  aim_at(section, BP_FLOOR, path_above(pressure, &edge_line, height), most_turn);
  floor->end = path_above(pressure, floor, 0);
  return judge_floor(section, &edge_line, edge);
}

/* How far the pressure side is above the line, at X along it; 0 beyond its ends. */
static double cover_at(const bp_slot_section *section, const bp_slot_wall *line, double x) {
  const bp_track *path = &section->walls[BP_LIP].skin;
  for (int i = path->count - 1; i > 0; i--) {
    bp_vec a = seen_from(line, path->at[i]), b = seen_from(line, path->at[i - 1]);
    if (a.x <= x && b.x > x) return bp_mix(a.y, b.y, (x - a.x) / (b.x - a.x));
  }
  return 0;
}

bp_aim_fault bp_aim_lip(bp_slot_section *section, double cutback, double most_turn) {
  const bp_slot_wall *floor = &section->walls[BP_FLOOR];
  bp_slot_wall *lip = &section->walls[BP_LIP];
  double x = seen_from(floor, floor->skin.at[0]).x - cutback, height = cover_at(section, floor, x);
  if (x < 2 * section->radius) return BP_NO_LENGTH;
  double throat = bp_min(THROAT * height, WIDEST * 2 * section->radius);
  aim_at(section, BP_LIP, bp_along(bp_along(floor->from, x, floor->direction), throat, left_of(floor->direction)),
         most_turn);
  double length = (x - seen_from(floor, lip->from).x) / bp_dot(lip->direction, floor->direction);
  lip->end = bp_along(lip->from, length, lip->direction);
  section->throat = seen_from(floor, lip->end).y;
  section->lip = cover_at(section, lip, length);
  if (section->throat < LEAST_THROAT * 2 * section->radius) return BP_NO_THROAT;
  BP_EACH(point, lip->skin) {
    bp_vec seen = seen_from(lip, *point);
    if (seen.x > 0 && seen.x < length && seen.y < LEAST_LIP * height) return BP_THROUGH_PRESSURE;
  }
  return section->lip < LEAST_LIP * height ? BP_THROUGH_PRESSURE : BP_AIMED;
}
