/* Every hollow crease is followed both ways, so that each of its sides is tried as the wall. Within the wall a root
   turns a whole circle to the left, and within the blade hardly at all; the floor of a pocket turns the other way. */
#include "brep/hollows.h"

#include "base/disjoint.h"

#include <stdlib.h>

static const double WALL_KINK = 50 * BP_DEGREE; /* the most that a wall may bend where a root crosses it */
static const double CUSP = 175 * BP_DEGREE;     /* so sharp a turn is taken to be round a blade's edge */
static const double CLOSED_TURN = BP_PI, OPEN_TURN = 0.6 * BP_PI;
static const double HAIRPIN = 0.15;   /* of an open root's length: how far apart its ends may be */
static const double ROUNDNESS = 2e-3; /* of the radius */
static const double ALIKE = 1e-2;     /* lengths of roots in one row */

typedef struct {
  bp_link link;
  const bp_joint_points *stations; /* along the edge */
  int start, end;                  /* vertices */
  int next;
  bool follows, taken;
} half;
typedef BP_LIST(half) halves;

typedef struct {
  bp_vec centre, axis;
  double radius;
} circle;

static bp_role role_of(const bp_brep *brep, bp_joint_side side) { return brep->faces.at[side.trim.face].role; }

static bool roles_allow(const bp_brep *brep, bp_link link) {
  bp_role blade = role_of(brep, bp_link_blade(link)), wall = role_of(brep, bp_link_wall(link));
  return (blade == BP_ROLE_NONE || bp_role_is_skin(blade)) &&
         (wall == BP_ROLE_NONE || wall == BP_ROLE_HUB || wall == BP_ROLE_SHROUD);
}

static bp_joint_point half_station(const half *one, int index) {
  const bp_joint_points *all = one->stations;
  return one->link.reversed ? bp_station_reverse(all->at[all->count - 1 - index]) : all->at[index];
}

static int compare_starts(const void *first, const void *second) {
  const half *a = first, *b = second;
  if (a->start != b->start) return a->start - b->start;
  return 2 * (a->link.joint->edge - b->link.joint->edge) + a->link.reversed - b->link.reversed;
}

static halves hollow_halves(bp_pool *pool, const bp_brep *brep, const bp_joints *joints) {
  halves all = {0};
  BP_EACH(joint, *joints) {
    if (joint->bend > -BP_CREASE_ANGLE) continue;
    const bp_edge *edge = &brep->edges.at[joint->edge];
    bp_joint_points *stations = BP_NEW(pool, bp_joint_points, 1);
    for (int back = 0; back < 2; back++) {
      bp_link link = {joint, back};
      if (!roles_allow(brep, link)) continue;
      if (!stations->at) *stations = bp_joint_stations(pool, brep, joint);
      BP_PUSH(pool, all,
              (half){.link = link,
                     .stations = stations,
                     .start = back ? edge->end : edge->start,
                     .end = back ? edge->start : edge->end,
                     .next = BP_NONE});
    }
  }
  if (all.at) qsort(all.at, all.count, sizeof *all.at, compare_starts);
  return all;
}

static int first_from(const halves *all, int vertex) {
  int low = 0;
  for (int high = all->count; low < high;) {
    int middle = (low + high) / 2;
    if (all->at[middle].start < vertex)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* Where hollows branch, the root is the branch along which the wall, and after it the blade, carries on. */
static void link_halves(halves *all) {
  BP_EACH(one, *all) {
    bp_joint_point end = half_station(one, one->stations->count - 1);
    double least = INFINITY;
    for (int i = first_from(all, one->end); i < all->count && all->at[i].start == one->end; i++) {
      const half *other = &all->at[i];
      if (other != one && other->link.joint == one->link.joint) continue;
      bp_joint_point start = half_station(other, 0);
      double kink = bp_angle(end.normals[BP_RIGHT], start.normals[BP_RIGHT]);
      double cost = 2 * kink + bp_angle(end.normals[BP_LEFT], start.normals[BP_LEFT]);
      if (kink > WALL_KINK || cost >= least) continue;
      least = cost;
      one->next = i;
    }
    if (one->next != BP_NONE) all->at[one->next].follows = true;
  }
}

static bp_hollow follow(bp_pool *pool, halves *all, int first) {
  bp_hollow chain = {0};
  int at = first;
  for (; at != BP_NONE && !all->at[at].taken; at = all->at[at].next) {
    half *one = &all->at[at];
    one->taken = true;
    BP_PUSH(pool, chain.links, one->link);
    for (int i = 0; i < one->stations->count; i++) BP_PUSH(pool, chain.stations, half_station(one, i));
  }
  chain.open = at != first;
  return chain;
}

/* How far the chain turns left within the faces on one SIDE. */
static double turning(const bp_hollow *chain, int side) {
  const bp_joint_points *all = &chain->stations;
  double sum = 0;
  for (int i = 0; i < all->count - chain->open; i++) {
    bp_joint_point from = all->at[i], to = all->at[(i + 1) % all->count];
    bp_vec before = from.normals[side], after = to.normals[side];
    bp_vec carried = bp_rotate(from.tangent, bp_unit(bp_cross(before, after)), bp_angle(before, after));
    double turn = bp_turn_about(after, carried, to.tangent);
    sum += turn < -CUSP ? turn + 2 * BP_PI : turn;
  }
  return sum;
}

static bool has_skin(const bp_brep *brep, const bp_hollow *chain) {
  BP_EACH(link, chain->links)
    if (bp_role_is_skin(role_of(brep, bp_link_blade(*link)))) return true;
  return false;
}

/* A blade that is flush at both edges turns no corner on its wall; only the roles show it. */
static bool is_side_on_wall(const bp_brep *brep, const bp_hollow *chain) {
  BP_EACH(link, chain->links) {
    bp_role blade = role_of(brep, bp_link_blade(*link));
    if ((blade == BP_ROLE_PRESSURE || blade == BP_ROLE_SUCTION) && role_of(brep, bp_link_wall(*link)) != BP_ROLE_NONE)
      return true;
  }
  return false;
}

static bool is_hairpin(const bp_hollow *chain) {
  bp_vec centre;
  return chain->open && bp_distance(chain->stations.at->point, BP_LAST(chain->stations).point) <
                            HAIRPIN * bp_stations_length(&chain->stations, &centre);
}

static bool goes_round(const bp_brep *brep, const bp_hollow *chain) {
  if (chain->open && is_side_on_wall(brep, chain)) return true;
  double in_wall = turning(chain, BP_RIGHT), in_blade = turning(chain, BP_LEFT);
  if (!(in_wall > (chain->open ? OPEN_TURN : CLOSED_TURN))) return false;
  /* Round an edge that is swept well back, a root turns as far within the blade. */
  return in_wall > in_blade || is_hairpin(chain);
}

/* The radius is infinite if the points are in line. */
static circle circle_through(bp_vec p, bp_vec q, bp_vec r) {
  bp_vec a = bp_sub(q, p), b = bp_sub(r, p), normal = bp_cross(a, b);
  if (bp_norm(normal) <= ROUNDNESS * bp_norm(a) * bp_norm(b)) return (circle){.radius = INFINITY};
  bp_vec mixed = bp_sub(bp_scale(b, bp_dot(a, a)), bp_scale(a, bp_dot(b, b)));
  bp_vec spoke = bp_scale(bp_cross(mixed, normal), 0.5 / bp_dot(normal, normal));
  return (circle){bp_add(p, spoke), bp_unit(normal), bp_norm(spoke)};
}

static circle circle_of(const bp_joint_points *stations) {
  int third = stations->count / 3;
  return circle_through(stations->at[0].point, stations->at[third].point, stations->at[2 * third].point);
}

/* Whether the stations keep their height and their distance from the circle's axis. */
static bool is_coaxial(const bp_joint_points *stations, circle about) {
  if (isinf(about.radius)) return false;
  bp_box spread = bp_box_empty();
  BP_EACH(at, *stations) {
    bp_vec offset = bp_sub(at->point, about.centre);
    spread = bp_box_add(spread, bp_uv(bp_norm(bp_across(offset, about.axis)), bp_dot(offset, about.axis)));
  }
  return bp_box_size(spread) < ROUNDNESS * spread.high.x;
}

static bool is_round(const bp_hollow *chain) { return is_coaxial(&chain->stations, circle_of(&chain->stations)); }

/* For each smooth group of faces, the largest of the creases that bound it. */
static const bp_joint **widest_borders(bp_pool *pool, const bp_brep *brep, const bp_joints *joints, int *groups,
                                       int count) {
  const bp_joint **widest = BP_NEW(pool, const bp_joint *, count);
  double *sizes = BP_NEW(pool, double, count);
  BP_EACH(joint, *joints) {
    if (fabs(joint->bend) < BP_CREASE_ANGLE) continue;
    double size = bp_curve_length(brep->edges.at[joint->edge].curve);
    for (int k = 0; k < 2; k++) {
      int group = bp_disjoint_find(groups, joint->sides[k].place);
      if (size < sizes[group]) continue;
      sizes[group] = size;
      widest[group] = joint;
    }
  }
  return widest;
}

/* A circle is a pin's root if the body has no blades and the wall is not turned about it. */
static bp_hollows pins_among(bp_pool *pool, const bp_brep *brep, const bp_shell *faces, const bp_joints *joints,
                             const bp_hollows *circles) {
  bp_hollows pins = {0};
  BP_EACH(use, *faces) {
    bp_role role = brep->faces.at[use->face].role;
    if (bp_role_is_skin(role) || role == BP_ROLE_FILLET) return pins;
  }
  int *groups = bp_smooth_groups(pool, joints, faces->count, BP_CREASE_ANGLE);
  const bp_joint **widest = widest_borders(pool, brep, joints, groups, faces->count);
  BP_EACH(chain, *circles) {
    const bp_joint *rim = widest[bp_disjoint_find(groups, bp_link_wall(chain->links.at[0]).place)];
    bp_joint_points stations = bp_joint_stations(pool, brep, rim);
    if (!is_coaxial(&stations, circle_of(&chain->stations))) BP_PUSH(pool, pins, *chain);
  }
  return pins;
}

double bp_stations_length(const bp_joint_points *stations, bp_vec *centre) {
  double length = 0;
  *centre = stations->at[0].point;
  for (const bp_joint_point *at = stations->at + 1; at < stations->at + stations->count; at++) {
    double step = bp_distance(at[-1].point, at->point);
    length += step;
    if (length > 0) *centre = bp_lerp(*centre, bp_lerp(at[-1].point, at->point, 0.5), step / length);
  }
  return length;
}

/* The circle on which roots of the middling length stand, if there are three. */
static circle row_circle(bp_pool *pool, const bp_hollows *chains) {
  double *lengths = BP_NEW(pool, double, chains->count);
  bp_vec *centres = BP_NEW(pool, bp_vec, chains->count);
  for (int i = 0; i < chains->count; i++) lengths[i] = bp_stations_length(&chains->at[i].stations, &centres[i]);
  double *sorted = BP_CLONE(pool, lengths, chains->count);
  bp_sort_doubles(sorted, chains->count);
  bp_joint_points row = {0};
  for (int i = 0; i < chains->count; i++)
    if (fabs(lengths[i] / sorted[chains->count / 2] - 1) < ALIKE)
      BP_PUSH(pool, row, (bp_joint_point){.point = centres[i]});
  if (row.count >= 3 && is_coaxial(&row, circle_of(&row))) return circle_of(&row);
  return (circle){.radius = INFINITY};
}

static bool winds_round(const bp_hollow *chain, circle about) {
  if (isinf(about.radius)) return false;
  double sum = 0;
  for (int i = 0; i + 1 < chain->stations.count; i++) {
    bp_vec from = bp_across(bp_sub(chain->stations.at[i].point, about.centre), about.axis);
    bp_vec to = bp_across(bp_sub(chain->stations.at[i + 1].point, about.centre), about.axis);
    sum += bp_turn_about(about.axis, from, to);
  }
  return fabs(sum) > BP_PI;
}

bp_hollows bp_find_hollows(bp_pool *pool, const bp_brep *brep, const bp_shell *faces, const bp_joints *joints) {
  halves all = hollow_halves(pool, brep, joints);
  link_halves(&all);
  bp_hollows blades = {0}, circles = {0}, roots = {0};
  for (int cycles = 0; cycles < 2; cycles++)
    for (int i = 0; i < all.count; i++) {
      if (all.at[i].taken || (all.at[i].follows && !cycles)) continue;
      bp_hollow chain = follow(pool, &all, i);
      if (!goes_round(brep, &chain)) continue;
      if (has_skin(brep, &chain) || !is_round(&chain))
        BP_PUSH(pool, blades, chain);
      else if (!chain.open)
        BP_PUSH(pool, circles, chain);
    }
  if (blades.count == 0) return circles.count > 0 ? pins_among(pool, brep, faces, joints, &circles) : roots;
  circle row = row_circle(pool, &blades);
  BP_EACH(chain, blades)
    if (chain->open || !winds_round(chain, row)) BP_PUSH(pool, roots, *chain);
  return roots;
}
