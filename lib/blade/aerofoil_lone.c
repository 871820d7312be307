/* A blade on its own: two sides, and an end whose outline is slender. */
#include "blade/aerofoil.h"

#include "base/disjoint.h"

static const double BALANCE = 0.5;      /* the least ratio of the two sides' areas */
static const double MOSTLY_SIDES = 0.7; /* of the area */
static const double NEARER = 0.9;       /* the ratio of radii that tells root from tip */
static const double LONGER = 0.98;      /* and that of perimeters */

/* A smooth group of faces. */
typedef struct {
  bp_links border;
  double area, side_area, perimeter;
} region;

static bool has_two_sides(const bp_aerofoil *blade, const bp_aspect *aspects, const bp_row *row) {
  double sides[2] = {0, 0}, area = 0, curved = 0;
  for (int i = 0; i < blade->faces.count; i++) {
    const bp_face_survey *patch = blade->faces.at[i].patch;
    area += patch->area;
    if (aspects[i].squareness < BP_SIDE_FACING) continue;
    sides[0] += patch->area * (aspects[i].squareness + aspects[i].facing) / 2;
    sides[1] += patch->area * (aspects[i].squareness - aspects[i].facing) / 2;
    curved += patch->flat ? 0 : patch->area;
  }
  if (!(bp_min(sides[0], sides[1]) > BALANCE * bp_max(sides[0], sides[1]))) return false;
  return row->has_axis || (sides[0] + sides[1] > MOSTLY_SIDES * area && curved > MOSTLY_SIDES * area / 2);
}

static region *regions_of(bp_pool *pool, const bp_brep *brep, const bp_body_survey *survey, int *groups,
                          const bp_aspect *aspects) {
  region *regions = BP_NEW(pool, region, survey->faces.count);
  for (int place = 0; place < survey->faces.count; place++) {
    region *own = &regions[bp_disjoint_find(groups, place)];
    own->area += survey->patches[place].area;
    if (aspects[place].squareness > BP_SIDE_FACING) own->side_area += survey->patches[place].area;
  }
  BP_EACH(joint, survey->joints)
    for (int back = 0; back < 2; back++) {
      bp_link link = {joint, back};
      int group = bp_disjoint_find(groups, bp_link_wall(link).place);
      if (group == bp_disjoint_find(groups, bp_link_blade(link).place) || regions[group].side_area > 0) continue;
      BP_PUSH(pool, regions[group].border, link);
      regions[group].perimeter += bp_curve_length(brep->edges.at[joint->edge].curve);
    }
  return regions;
}

/* A blade's ends are wider than its cut-off edges. It takes the region and its neighbours out of the running. */
static int take_widest(region *regions, int count, int *groups) {
  int best = BP_NONE;
  for (int i = 0; i < count; i++)
    if (regions[i].perimeter > 0 &&
        (best == BP_NONE || regions[i].area * regions[best].perimeter > regions[best].area * regions[i].perimeter))
      best = i;
  if (best == BP_NONE) return best;
  regions[best].perimeter = 0;
  BP_EACH(link, regions[best].border) regions[bp_disjoint_find(groups, bp_link_blade(*link).place)].perimeter = 0;
  return best;
}

void bp_put_root_first(bp_aerofoil *blade, const bp_row *row) {
  if (blade->feet.count < 2) return;
  bp_footing first = blade->feet.at[0], second = blade->feet.at[1];
  double radii = row->has_axis ? bp_row_meridional(row, first.centre).x / bp_row_meridional(row, second.centre).x : 1;
  double lengths = second.length / first.length;
  bool by_radius = bp_min(radii, 1 / radii) < NEARER;
  blade->ends_alike = !by_radius && bp_min(lengths, 1 / lengths) > LONGER;
  if ((by_radius ? radii : lengths) <= 1) return;
  blade->feet.at[0] = second;
  blade->feet.at[1] = first;
}

bool bp_find_lone(bp_pool *pool, const bp_brep *brep, const bp_body_survey *survey, const bp_row *row,
                  bp_aerofoil *blade, bp_face_surveys *caps) {
  int count = survey->faces.count;
  *blade = (bp_aerofoil){0};
  for (int place = 0; place < count; place++)
    BP_PUSH(pool, blade->faces, (bp_aerofoil_face){&survey->patches[place], BP_ALOFT});
  const bp_aspect *aspects = bp_aerofoil_aspects(pool, blade, row);
  if (!has_two_sides(blade, aspects, row)) return false;
  int *groups = bp_smooth_groups(pool, &survey->joints, count, BP_CREASE_ANGLE);
  region *regions = regions_of(pool, brep, survey, groups, aspects);
  for (int end = 0; end < 2; end++) {
    int cap = take_widest(regions, count, groups);
    if (cap == BP_NONE) break;
    bp_footing foot = bp_foot_of(pool, brep, &regions[cap].border, row, true);
    if (!foot.slender) break;
    BP_PUSH(pool, blade->feet, foot);
    BP_EACH(link, regions[cap].border) blade->faces.at[bp_link_blade(*link).place].stance = BP_STANDING;
    for (int place = 0; place < count; place++)
      if (bp_disjoint_find(groups, place) == cap) BP_PUSH(pool, *caps, &survey->patches[place]);
  }

  return blade->feet.count > 0;
}
