#include "blade/machine.h"

#include "blade/axis.h"
#include "brep/roots.h"

#include <stdlib.h>

static const double ALIKE = 0.03;      /* the feet of blades in one row */
static const double OFF_CENTRE = 0.25; /* of its radius, how far from the axis a whole row's centroid may be */

typedef struct {
  bp_pool *pool;
  const bp_brep *brep;
  bp_machine machine;
  int (*owners)[2]; /* for each face, up to two solids */
} study;

static void find_owners(study *work) {
  work->owners = bp_alloc(work->pool, work->brep->faces.count, sizeof *work->owners);
  for (int face = 0; face < work->brep->faces.count; face++) work->owners[face][0] = work->owners[face][1] = BP_NONE;
  for (int body = 0; body < work->machine.parts.count; body++) {
    if (work->brep->bodies.at[body].kind != BP_SOLID) continue;
    BP_EACH(use, work->machine.parts.at[body].survey.faces)
      work->owners[use->face][work->owners[use->face][0] != BP_NONE] = body;
  }
}

static int other_owner(const study *work, int body, int face) {
  return work->owners[face][work->owners[face][0] == body];
}

static bool is_called_fluid(const study *work, int body) {
  return bp_is_called_fluid(work->brep, &work->brep->bodies.at[body], &work->machine.parts.at[body].survey.faces);
}

/* A hole shaped like a blade makes a fluid of a sector, or of any solid if a blade fills it. */
static void try_as_fluid(study *work, int body, const bool *apart) {
  bp_part *part = &work->machine.parts.at[body];
  bool likely = part->periodic.pitch > 0 || is_called_fluid(work, body), shares = false;
  BP_EACH(use, part->survey.faces) shares |= work->owners[use->face][1] != BP_NONE;
  if (!likely && !shares) return;
  bp_survey_turn_over(&part->survey);
  bp_aerofoils holes = bp_find_standing(work->pool, work->brep, &part->survey, part->turned, apart, &work->machine.row);
  BP_EACH(hole, holes) {
    int filling = other_owner(work, body, hole->faces.at[0].patch->face);
    if (!likely && (filling == BP_NONE || work->machine.parts.at[filling].survey.area > part->survey.area)) continue;
    BP_PUSH(work->pool, part->blades, *hole);
    BP_PUSH(work->pool, part->fillings, filling);
  }
  const bp_body *own = &work->brep->bodies.at[body];
  for (int i = 1; likely && i < own->shells.count; i++) {
    int filling = other_owner(work, body, own->shells.at[i].at[0].face);
    if (filling != BP_NONE) BP_PUSH(work->pool, part->floating, filling);
  }
  if (part->blades.count > 0 || part->floating.count > 0)
    part->kind = BP_PART_FLUID;
  else
    bp_survey_turn_over(&part->survey);
}

static void study_part(study *work, int body) {
  bp_part *part = &work->machine.parts.at[body];
  const bp_row *row = &work->machine.row;
  int count = part->survey.faces.count;
  if (part->kind == BP_PART_FLUID) bp_survey_turn_over(&part->survey);
  *part = (bp_part){.survey = part->survey, .turned = BP_NEW(work->pool, bool, count)};
  if (count == 0) return;
  for (int place = 0; place < count; place++)
    part->turned[place] = bp_patch_is_turned(&part->survey.patches[place], row);
  part->periodic = bp_find_periodic(work->pool, &part->survey, part->turned, row);
  bool *apart = BP_NEW(work->pool, bool, count);
  for (int k = 0; k < 2; k++)
    BP_EACH(place, part->periodic.sides[k]) apart[*place] = true;
  if (!is_called_fluid(work, body))
    part->blades = bp_find_standing(work->pool, work->brep, &part->survey, part->turned, apart, row);
  if (part->blades.count > 0)
    part->kind = BP_PART_BLADED;
  else if (work->brep->bodies.at[body].kind == BP_SOLID)
    try_as_fluid(work, body, apart);
  if (part->blades.count == 0 && bp_sector_count(&part->periodic) == 0) part->periodic = (bp_periodic){0};
}

/* Returns the faces at the ends of lone blades. */
static bp_face_surveys study_parts(study *work) {
  bp_machine *machine = &work->machine;
  for (int body = 0; body < machine->parts.count; body++) study_part(work, body);
  BP_EACH(part, machine->parts)
    BP_EACH(filling, part->fillings)
      if (*filling != BP_NONE) machine->parts.at[*filling].in_fluid = true;
  bp_face_surveys caps = {0};
  BP_EACH(part, machine->parts) {
    bp_aerofoil blade;
    if (part->in_fluid)
      *part = (bp_part){.kind = BP_PART_BLADE, .survey = part->survey, .turned = part->turned, .in_fluid = true};
    if (part->kind != BP_PART_OTHER || part->periodic.pitch > 0 || part->survey.faces.count == 0) continue;
    if (!bp_find_lone(work->pool, work->brep, &part->survey, &(bp_row){0}, &blade, &caps)) continue;
    part->kind = BP_PART_BLADE;
    BP_PUSH(work->pool, part->blades, blade);
  }
  return caps;
}

double bp_longest_foot(const bp_aerofoils *blades) {
  double longest = 0;
  BP_EACH(blade, *blades) longest = bp_max(longest, blade->feet.at[0].length);
  return longest;
}

/* The most prominent set of like blades that goes right round the axis. */
static int count_round_wheel(const study *work) {
  const bp_row *row = &work->machine.row;
  BP_LIST(bp_footing) feet = {0};
  BP_EACH(part, work->machine.parts)
    BP_EACH(blade, part->blades) {
      bp_vec centre = bp_lerp(blade->feet.at[0].centre, BP_LAST(blade->feet).centre, 0.5);
      BP_PUSH(work->pool, feet, (bp_footing){.length = blade->feet.at[0].length, .centre = centre});
    }
  if (!row->has_axis || !feet.at) return 0;
  qsort(feet.at, feet.count, sizeof *feet.at, bp_longer_foot_first);
  for (int first = 0, end = 0; first < feet.count; first = end) {
    const bp_footing *model = &feet.at[first];
    bp_vec place = bp_row_meridional(row, model->centre), sum = {0, 0, 0};
    int count = 0;
    for (; end < feet.count && feet.at[end].length >= (1 - ALIKE) * model->length; end++) {
      if (bp_distance(bp_row_meridional(row, feet.at[end].centre), place) > ALIKE * model->length) continue;
      sum = bp_add(sum, bp_row_tangential(row, feet.at[end].centre));
      count++;
    }
    if (count > 1 && bp_norm(sum) < OFF_CENTRE * count) return count;
  }
  return 0;
}

static int count_blades(const study *work) {
  const bp_part *sector = NULL;
  BP_EACH(part, work->machine.parts)
    if (bp_sector_count(&part->periodic) > 0 && (!sector || part->survey.area > sector->survey.area)) sector = part;
  if (!sector) return count_round_wheel(work);
  double longest = bp_longest_foot(&sector->blades);
  int whole = 0;
  BP_EACH(blade, sector->blades) whole += !bp_is_splitter(blade, longest);
  return bp_sector_count(&sector->periodic) * (whole > 0 ? whole : 1);
}

/* Any round hole or edge has an axis; it is the machine's if a sector, a row or a blade's curved wall agrees. */
static bool is_borne_out(const study *work) {
  BP_EACH(part, work->machine.parts) {
    if (part->periodic.pitch > 0) return true;
    BP_EACH(blade, part->blades)
      BP_EACH(foot, blade->feet)
        if (part->turned[foot->wall] && !part->survey.patches[foot->wall].flat) return true;
  }
  return count_round_wheel(work) > 0;
}

static void settle_axis(study *work) {
  bp_face_surveys all = {0};
  BP_EACH(part, work->machine.parts) bp_survey_gather(work->pool, &part->survey, &all);
  work->machine.row = bp_find_axis(work->pool, &all);
  bp_face_surveys caps = study_parts(work);
  if (is_borne_out(work)) return;
  bool had_axis = work->machine.row.has_axis;
  work->machine.row = bp_find_axis(work->pool, &caps); /* a blade's sides may be round too, and outweigh its ends */
  if (!had_axis && !work->machine.row.has_axis) return;
  study_parts(work);
  if (!work->machine.row.has_axis || is_borne_out(work)) return;
  work->machine.row = (bp_row){0};
  study_parts(work);
}

bp_machine bp_study_machine(bp_context *context, bp_pool *pool, const bp_brep *brep, const bp_row *given) {
  study work = {.pool = pool, .brep = brep, .machine.row = *given};
  BP_EACH(body, brep->bodies)
    BP_PUSH(pool, work.machine.parts, (bp_part){.survey = bp_survey_body(context, pool, brep, body)});
  find_owners(&work);
  if (given->has_axis)
    study_parts(&work);
  else
    settle_axis(&work);
  BP_EACH(part, work.machine.parts)
    if (part->kind == BP_PART_BLADE && !part->in_fluid) bp_put_root_first(&part->blades.at[0], &work.machine.row);
  work.machine.row.blades = given->blades > 0 ? given->blades : count_blades(&work);
  return work.machine;
}
