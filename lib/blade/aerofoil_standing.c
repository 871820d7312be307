/* A blade is what a closed root cuts off from the walls. One that is filleted, or that runs to the wall's end, has no
   such root; but on a machine with an axis it is a connected set of faces that are not surfaces of revolution. */
#include "blade/aerofoil.h"

#include "base/disjoint.h"

#include <stdlib.h>

static const double STEP_IN = 0.2;      /* of a face's width */
static const double LEAST_SWEEP = 0.02; /* radians over that step; a face that turns less only goes on from the wall */
static const double RIB = 0.1;          /* what has less of the largest blade's area is a rib or a lug */

typedef struct {
  bp_pool *pool;
  const bp_brep *brep;
  const bp_body_survey *survey;
  const bp_row *row;
  bool *used;         /* faces of blades found so far */
  bp_stance *stances; /* of each face */
  bp_aerofoils blades;
} search;

typedef BP_LIST(bp_links) outlines;

/* One blade for each of SETS that has a slender foot among its FEET. */
static void add_blades(search *found, int *sets, const outlines *feet) {
  int count = found->survey->faces.count;
  bp_aerofoil *blades = BP_NEW(found->pool, bp_aerofoil, count);
  for (int set = 0; set < count; set++)
    BP_EACH(links, feet[set]) {
      bp_footing foot = bp_foot_of(found->pool, found->brep, links, found->row, false);
      if (foot.slender) BP_PUSH(found->pool, blades[set].feet, foot);
    }
  for (int place = 0; place < count; place++) {
    bp_aerofoil *blade = &blades[bp_disjoint_find(sets, place)];
    if (blade->feet.count == 0) continue;
    found->used[place] = true;
    BP_PUSH(found->pool, blade->faces, (bp_aerofoil_face){&found->survey->patches[place], found->stances[place]});
  }
  for (bp_aerofoil *blade = blades; blade < blades + count; blade++) {
    if (blade->feet.count == 0) continue;
    qsort(blade->feet.at, blade->feet.count, sizeof *blade->feet.at, bp_longer_foot_first);
    BP_PUSH(found->pool, found->blades, *blade);
  }
}

static void find_rooted(search *found) {
  const bp_body_survey *survey = found->survey;
  bp_hollows roots = bp_find_hollows(found->pool, found->brep, &survey->faces, &survey->joints);
  bool *is_root = BP_NEW(found->pool, bool, survey->joints.count);
  BP_EACH(root, roots)
    BP_EACH(link, root->links) is_root[link->joint - survey->joints.at] = !root->open;
  int *sets = bp_disjoint_new(found->pool, survey->faces.count);
  for (int i = 0; i < survey->joints.count; i++)
    if (!is_root[i]) bp_disjoint_join(sets, survey->joints.at[i].sides[0].place, survey->joints.at[i].sides[1].place);
  outlines *feet = BP_NEW(found->pool, outlines, survey->faces.count);
  bool *is_wall = BP_NEW(found->pool, bool, survey->faces.count);
  BP_EACH(root, roots) is_wall[bp_disjoint_find(sets, bp_link_wall(root->links.at[0]).place)] = true;
  BP_EACH(root, roots) {
    int set = bp_disjoint_find(sets, bp_link_blade(root->links.at[0]).place);
    if (root->open || is_wall[set]) continue;
    BP_PUSH(found->pool, feet[set], root->links);
    BP_EACH(link, root->links) found->stances[bp_link_blade(*link).place] = BP_STANDING;
  }
  add_blades(found, sets, feet);
}

/* Whether the face on the link's left rises from the one on its right, at a crease or in a smooth sweep. */
static bool rises(const search *found, bp_link link) {
  if (fabs(link.joint->bend) > BP_CREASE_ANGLE) return link.joint->bend < 0;
  bp_joint_side side = bp_link_blade(link);
  const bp_face_survey *patch = &found->survey->patches[side.place];
  const bp_curve *trim = bp_trim_at(found->brep, side.trim)->uv;
  bp_vec along[2];
  bp_surface_jet jet;
  bp_curve_derive(trim, bp_curve_at(trim, 0.5), 1, along);
  bp_surface_derive(patch->surface, along[0], 1, &jet);
  bp_vec normal = bp_surface_normal(patch->surface, along[0]);
  bp_vec inward = bp_unit(bp_cross(normal, bp_along(bp_scale(jet.du, along[1].x), along[1].y, jet.dv)));
  double step = STEP_IN * patch->area / bp_box_size(bp_face_box(&found->brep->faces.at[patch->face]));
  bp_vec within =
      bp_box_nearest(bp_surface_domain(patch->surface), bp_add(along[0], bp_jet_pull(&jet, bp_scale(inward, step))));
  return bp_dot(bp_surface_normal(patch->surface, within), inward) * (side.flipped ? 1 : -1) > LEAST_SWEEP;
}

/* A turned face that only cuts blades off, such as a tip, belongs to them. */
static bool trims_blade(const search *found, int place, const bool *loose) {
  const bp_body_survey *survey = found->survey;
  int cuts = 0, others = 0;
  BP_EACH(index, survey->patches[place].joints) {
    const bp_joint *joint = &survey->joints.at[*index];
    bp_link link = {joint, joint->sides[BP_LEFT].place == place};
    bool on_blade = loose[bp_link_blade(link).place];
    if (on_blade && rises(found, link)) return false;
    *(on_blade ? &cuts : &others) += 1;
  }
  return cuts >= 2 && cuts >= others;
}

static void add_link(bp_pool *pool, outlines *feet, int *walls, bp_link link) {
  int wall = bp_disjoint_find(walls, bp_link_wall(link).place), at = 0;
  while (at < feet->count && bp_disjoint_find(walls, bp_link_wall(feet->at[at].at[0]).place) != wall) at++;
  if (at == feet->count) BP_PUSH(pool, *feet, (bp_links){0});
  BP_PUSH(pool, feet->at[at], link);
}

static void find_unturned(search *found, const bool *turned, const bool *apart) {
  const bp_body_survey *survey = found->survey;
  int count = survey->faces.count;
  bool *loose = BP_NEW(found->pool, bool, count), *member = BP_NEW(found->pool, bool, count);
  for (int place = 0; place < count; place++) loose[place] = !turned[place] && !apart[place] && !found->used[place];
  for (int place = 0; place < count; place++)
    member[place] = loose[place] || (turned[place] && !found->used[place] && trims_blade(found, place, loose));
  int *sets = bp_disjoint_new(found->pool, count), *walls = bp_disjoint_new(found->pool, count);
  BP_EACH(joint, survey->joints) {
    int left = joint->sides[BP_LEFT].place, right = joint->sides[BP_RIGHT].place;
    if (member[left] && member[right]) bp_disjoint_join(sets, left, right);
    if (!member[left] && !member[right] && fabs(joint->bend) < BP_WALL_KINK) bp_disjoint_join(walls, left, right);
  }
  outlines *feet = BP_NEW(found->pool, outlines, count);
  BP_EACH(joint, survey->joints) {
    bp_link link = {joint, member[joint->sides[BP_RIGHT].place]};
    int blade = bp_link_blade(link).place, wall = bp_link_wall(link).place;
    if (!member[blade] || member[wall] || !turned[wall] || !rises(found, link)) continue;
    found->stances[blade] = fabs(joint->bend) < BP_CREASE_ANGLE ? BP_BLENDED : BP_STANDING;
    add_link(found->pool, &feet[bp_disjoint_find(sets, blade)], walls, link);
  }
  add_blades(found, sets, feet);
}

double bp_aerofoil_area(const bp_aerofoil *blade) {
  double area = 0;
  BP_EACH(face, blade->faces) area += face->patch->area;
  return area;
}

bp_aerofoils bp_find_standing(bp_pool *pool, const bp_brep *brep, const bp_body_survey *survey, const bool *turned,
                              const bool *apart, const bp_row *row) {
  search found = {.pool = pool,
                  .brep = brep,
                  .survey = survey,
                  .row = row,
                  .used = BP_NEW(pool, bool, survey->faces.count),
                  .stances = BP_NEW(pool, bp_stance, survey->faces.count)};
  find_rooted(&found);
  if (row->has_axis) find_unturned(&found, turned, apart);
  double largest = 0;
  BP_EACH(blade, found.blades) largest = bp_max(largest, bp_aerofoil_area(blade));
  bp_aerofoils blades = {0};
  BP_EACH(blade, found.blades)
    if (bp_aerofoil_area(blade) > RIB * largest) BP_PUSH(pool, blades, *blade);
  return blades;
}
