/* The roles of walls, ends and periodic sides. */
#include "blade/machine.h"

#include "base/disjoint.h"

static const double SAME_PLACE = 1e-3; /* of the body's size */
static const double INWARD = 0.7;      /* a wall whose normal points so much at the axis is a casing */
static const double OVERHEAD = 0.7;    /* a cosine */
static const double AXIAL = 0.25;      /* a chord with so much of its length along the axis gives it a direction */

/* Faces that meet with little or no crease. */
typedef struct {
  double area, least_radius, inwardness;
  bp_vec centre;
  bool at_wall;
  bp_role role;
} region;

typedef struct {
  bp_pool *pool;
  bp_brep *brep;
  const bp_row *row;
  bp_part *part;
  bool *spoken_for; /* faces of blades and periodic sides */
  int *sets;
  region *regions; /* at the place of each set */
} casting;

static void offer(bp_brep *brep, int face, bp_role role) {
  if (brep->faces.at[face].role == BP_ROLE_NONE) brep->faces.at[face].role = role;
}

static region *region_at(const casting *cast, int place) { return &cast->regions[bp_disjoint_find(cast->sets, place)]; }

static void measure_region(const casting *cast, int place) {
  const bp_face_survey *patch = &cast->part->survey.patches[place];
  region *own = region_at(cast, place);
  if (own->area == 0) own->least_radius = INFINITY;
  own->area += patch->area;
  own->centre = bp_lerp(own->centre, patch->centre, patch->area / own->area);
  bp_role role = cast->brep->faces.at[patch->face].role;
  if (role == BP_ROLE_HUB || role == BP_ROLE_SHROUD) own->role = role;
  if (!cast->row->has_axis) return;
  BP_EACH(spot, patch->spots) {
    own->least_radius = bp_min(own->least_radius, bp_row_meridional(cast->row, spot->point).x);
    own->inwardness +=
        spot->area * bp_dot(spot->normal, bp_cross(cast->row->axis, bp_row_tangential(cast->row, spot->point)));
  }
  BP_EACH(loop, cast->brep->faces.at[patch->face].loops)
    BP_EACH(trim, *loop) {
      bp_vec corner = cast->brep->vertices.at[bp_trim_start(cast->brep, trim)].point;
      own->least_radius = bp_min(own->least_radius, bp_row_meridional(cast->row, corner).x);
    }
}

static void form_regions(casting *cast) {
  const bp_part *part = cast->part;
  int count = part->survey.faces.count;
  cast->spoken_for = BP_NEW(cast->pool, bool, count);
  BP_EACH(blade, part->blades)
    BP_EACH(face, blade->faces) cast->spoken_for[face->patch - part->survey.patches] = true;
  for (int k = 0; k < 2; k++)
    BP_EACH(place, part->periodic.sides[k]) cast->spoken_for[*place] = true;
  cast->sets = bp_disjoint_new(cast->pool, count);
  BP_EACH(joint, part->survey.joints) {
    int left = joint->sides[BP_LEFT].place, right = joint->sides[BP_RIGHT].place;
    if (cast->spoken_for[left] || cast->spoken_for[right] || part->turned[left] != part->turned[right]) continue;
    if (fabs(joint->bend) < BP_WALL_KINK) bp_disjoint_join(cast->sets, left, right);
  }
  cast->regions = BP_NEW(cast->pool, region, count);
  for (int place = 0; place < count; place++)
    if (!cast->spoken_for[place]) measure_region(cast, place);
}

/* The hub ends nearer the axis. Between equals it is the one level with the origin, or else the lower. */
static bool is_hub_of(const casting *cast, const region *wall, const region *other, bp_vec across) {
  double same = SAME_PLACE * cast->part->survey.size;
  if (cast->row->has_axis && fabs(wall->least_radius - other->least_radius) > same)
    return wall->least_radius < other->least_radius;
  bp_vec up = bp_canonical_direction(cast->row->has_axis ? cast->row->axis : across);
  double here = bp_dot(wall->centre, up), there = bp_dot(other->centre, up);
  return fabs(here) < same || (fabs(there) >= same && here < there);
}

/* The wall that a blade's tip faces across a gap: the region whose nearest point is most nearly above the foot. */
static region *wall_opposite(const casting *cast, const bp_footing *foot) {
  const bp_body_survey *survey = &cast->part->survey;
  region *best = NULL;
  double most = OVERHEAD;
  for (int place = 0; place < survey->faces.count; place++) {
    if (cast->spoken_for[place] || region_at(cast, place)->at_wall) continue;
    bp_vec nearest = bp_face_nearest(survey->patches[place].map, foot->middle).point;
    double rise = bp_dot(bp_unit(bp_sub(nearest, foot->middle)), foot->up);
    if (rise > most) best = region_at(cast, place);
    most = bp_max(most, rise);
  }
  return best;
}

static bp_role other_wall(bp_role role) { return role == BP_ROLE_HUB ? BP_ROLE_SHROUD : BP_ROLE_HUB; }

/* Names the blade's walls, and puts its foot on the hub first. */
static void cast_walls(const casting *cast, bp_aerofoil *blade) {
  bp_footing *feet = blade->feet.at;
  BP_EACH(foot, blade->feet) region_at(cast, foot->wall)->at_wall = true;
  region *wall = region_at(cast, feet[0].wall), *other = NULL;
  if (blade->feet.count > 1)
    other = region_at(cast, feet[1].wall);
  else if (cast->part->kind == BP_PART_FLUID && wall->role == BP_ROLE_NONE)
    other = wall_opposite(cast, &feet[0]);
  if (wall->role == BP_ROLE_NONE) {
    bool hub = wall->inwardness < INWARD * wall->area;
    if (other)
      hub = other->role ? other->role == BP_ROLE_SHROUD : is_hub_of(cast, wall, other, feet[0].strides.at[0].up);
    wall->role = hub ? BP_ROLE_HUB : BP_ROLE_SHROUD;
  }
  if (other && other->role == BP_ROLE_NONE) other->role = other_wall(wall->role);
  if (blade->feet.count == 1 || wall->role == BP_ROLE_HUB) return;
  bp_footing first = feet[0];
  feet[0] = feet[1];
  feet[1] = first;
}

/* The meridional distance from a region's nearest spot to POINT. */
static double reach(const casting *cast, const region *end, bp_vec point) {
  double least = INFINITY;
  for (int place = 0; place < cast->part->survey.faces.count; place++) {
    if (cast->spoken_for[place] || region_at(cast, place) != end) continue;
    BP_EACH(spot, cast->part->survey.patches[place].spots)
      least =
          bp_min(least, bp_distance(bp_row_meridional(cast->row, spot->point), bp_row_meridional(cast->row, point)));
  }
  return least;
}

/* If two regions are left, the inlet is the one towards the leading edge. */
static void cast_ends(const casting *cast) {
  const bp_footing *foot = &cast->part->blades.at[0].feet.at[0];
  BP_EACH(blade, cast->part->blades)
    if (blade->feet.at[0].length > foot->length) foot = &blade->feet.at[0];
  region *ends[2] = {NULL, NULL};
  int count = 0;
  for (region *at = cast->regions; at < cast->regions + cast->part->survey.faces.count; at++)
    if (at->area > 0 && at->role == BP_ROLE_NONE) ends[count++ % 2] = at;
  if (count != 2 || foot->leading == BP_NONE || !cast->row->has_axis) return;
  double lead[2];
  for (int k = 0; k < 2; k++)
    lead[k] = reach(cast, ends[k], foot->ends[1 - foot->leading]) - reach(cast, ends[k], foot->ends[foot->leading]);
  ends[lead[1] > lead[0]]->role = BP_ROLE_INLET;
  ends[lead[1] <= lead[0]]->role = BP_ROLE_OUTLET;
}

static void cast_part(bp_pool *pool, bp_brep *brep, const bp_row *row, bp_part *part) {
  casting cast = {.pool = pool, .brep = brep, .row = row, .part = part};
  form_regions(&cast);
  BP_EACH(blade, part->blades) cast_walls(&cast, blade);
  if (part->kind == BP_PART_FLUID) cast_ends(&cast);
  for (int place = 0; place < part->survey.faces.count; place++)
    if (!cast.spoken_for[place]) offer(brep, part->survey.patches[place].face, region_at(&cast, place)->role);
}

/* The whole of a blade that is a solid of its own, with the feet that it has in the fluid. STANCES is by face. */
static bp_aerofoil filled(bp_pool *pool, const bp_aerofoil *hole, const bp_body_survey *solid, bp_stance *stances) {
  bp_aerofoil whole = {.feet = hole->feet};
  BP_EACH(face, hole->faces) stances[face->patch->face] = face->stance;
  for (const bp_face_survey *patch = solid->patches; patch < solid->patches + solid->faces.count; patch++)
    BP_PUSH(pool, whole.faces, (bp_aerofoil_face){patch, stances[patch->face]});
  return whole;
}

static void cast_blades(bp_pool *pool, bp_brep *brep, const bp_machine *machine, const bp_part *part,
                        bp_stance *stances) {
  for (int i = 0; i < part->blades.count; i++) {
    bp_aerofoil blade = part->blades.at[i];
    if (part->kind == BP_PART_FLUID && part->fillings.at[i] != BP_NONE)
      blade = filled(pool, &blade, &machine->parts.at[part->fillings.at[i]].survey, stances);
    const bp_role *roles = bp_aerofoil_roles(pool, &blade, &machine->row);
    for (int k = 0; k < blade.faces.count; k++) offer(brep, blade.faces.at[k].patch->face, roles[k]);
  }
}

/* Whether the axis points against the flow or, where that is radial, from tip to root. */
static bool axis_is_backward(const bp_machine *machine) {
  const bp_aerofoil *chief = NULL;
  BP_EACH(part, machine->parts)
    BP_EACH(blade, part->blades)
      if (!chief || blade->feet.at[0].length > chief->feet.at[0].length) chief = blade;
  if (!chief || !machine->row.has_axis) return false;
  const bp_footing *foot = &chief->feet.at[0];
  if (foot->leading != BP_NONE) {
    bp_vec flow = bp_sub(bp_row_meridional(&machine->row, foot->ends[1 - foot->leading]),
                         bp_row_meridional(&machine->row, foot->ends[foot->leading]));
    if (fabs(flow.y) > AXIAL * bp_norm(flow)) return flow.y < 0;
  }
  double rise = 0;
  BP_EACH(stride, foot->strides) rise += bp_distance(stride->from, stride->to) * bp_dot(stride->up, machine->row.axis);
  return !chief->ends_alike && rise < -AXIAL * foot->length;
}

void bp_assign_roles(bp_pool *pool, bp_machine *machine, bp_brep *brep, const bp_row *given) {
  bp_stance *stances = BP_NEW(pool, bp_stance, brep->faces.count);
  BP_EACH(part, machine->parts) {
    if (part->kind != BP_PART_BLADE && part->blades.count > 0) cast_part(pool, brep, &machine->row, part);
    cast_blades(pool, brep, machine, part, stances);
  }
  bool backward = !given->has_axis && axis_is_backward(machine);
  if (backward) machine->row.axis = bp_sub(bp_xyz(0, 0, 0), machine->row.axis);
  BP_EACH(part, machine->parts)
    for (int k = 0; k < 2; k++)
      BP_EACH(place, part->periodic.sides[k])
        offer(brep, part->survey.patches[*place].face, k == backward ? BP_ROLE_PERIODIC_1 : BP_ROLE_PERIODIC_2);
}
