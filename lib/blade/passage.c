/* Solids overlap in many assemblies. Only a blade that lies mostly within a larger, bladeless solid, or crosses it from
   wall to wall, makes that solid a passage. */
#include "blade/passage.h"

#include "base/box_tree.h"
#include "brep/boolean.h"
#include "brep/classify.h"
#include "brep/measure.h"

static const double MOSTLY = 0.5;    /* of the blade's sides inside */
static const double CROSSING = 0.1;  /* the same, for one that comes out at both ends */
static const double TOUCH = 2e-5;    /* of the passage's size */
static const double SAME_AREA = 0.2; /* areas are only estimated */
enum { PROBES = 40 };

typedef struct {
  const bp_classifier *classifier;
  double touch;
} gauge;

typedef struct {
  bp_context *context;
  bp_pool *pool;
  bp_brep *brep;
  const bp_machine *machine;
  const bp_box_tree *boxes; /* of the bodies */
  gauge *gauges;            /* for each body, made when first needed */
} search;

static search search_of(bp_context *context, bp_pool *pool, bp_brep *brep, const bp_machine *machine) {
  int count = brep->bodies.count;
  bp_box *boxes = BP_NEW(pool, bp_box, count);
  for (int body = 0; body < count; body++) boxes[body] = bp_body_box(brep, &brep->bodies.at[body]);
  return (search){context, pool, brep, machine, bp_box_tree_new(pool, boxes, count), BP_NEW(pool, gauge, count)};
}

/* The smaller solids near a body that may be a passage, other than the blades that it already has. */
static bp_ints guests_of(const search *work, int body) {
  const bp_part *parts = work->machine->parts.at, *host = &parts[body];
  bp_ints near = {0}, guests = {0};
  if (work->brep->bodies.at[body].kind != BP_SOLID || (host->kind != BP_PART_OTHER && host->kind != BP_PART_FLUID))
    return guests;
  bp_box_tree_find(work->pool, work->boxes, bp_body_box(work->brep, &work->brep->bodies.at[body]), &near);
  BP_EACH(other, near)
    if (work->brep->bodies.at[*other].kind == BP_SOLID && parts[*other].survey.area < host->survey.area &&
        !parts[*other].in_fluid && bp_ints_find(&host->floating, *other) < 0)
      BP_PUSH(work->pool, guests, *other);
  return guests;
}

static bool is_blade_for(const search *work, const bp_body_survey *survey, const bp_part *passage) {
  bp_aerofoil blade;
  bp_face_surveys caps = {0};
  return bp_find_lone(work->pool, work->brep, survey, passage->periodic.pitch > 0 ? &work->machine->row : &(bp_row){0},
                      &blade, &caps);
}

static bp_side side_of(const search *work, int body, bp_vec point) {
  gauge *own = &work->gauges[body];
  if (!own->classifier) {
    const bp_body_survey *survey = &work->machine->parts.at[body].survey;
    own->classifier = bp_classifier_new(work->pool, work->brep, &survey->faces);
    own->touch = bp_max(TOUCH * survey->size, 2 * bp_body_tolerance(work->brep, &work->brep->bodies.at[body]));
  }
  return bp_classify(own->classifier, point, own->touch);
}

/* Whether the blade's spots, taken evenly by area, put it in the passage. Those on its boundary do not count. */
static bool lies_in(const search *work, int blade, int passage) {
  const bp_body_survey *survey = &work->machine->parts.at[blade].survey;
  double shares[3] = {0, 0, 0};
  bp_face_surveys patches = {0};
  bp_survey_gather(work->pool, survey, &patches);
  bp_spots probes = bp_thin_spots(work->pool, &patches, PROBES), outside = {0};
  bp_vec inner = {0, 0, 0}, drift = {0, 0, 0};
  BP_EACH(probe, probes) {
    bp_side side = side_of(work, passage, probe->point);
    shares[side] += probe->area;
    if (side == BP_INSIDE) inner = bp_lerp(inner, probe->point, probe->area / shares[side]);
    if (side == BP_OUTSIDE) BP_PUSH(work->pool, outside, *probe);
  }
  BP_EACH(probe, outside) drift = bp_along(drift, probe->area, bp_unit(bp_sub(probe->point, inner)));
  bool both_ends = bp_norm(drift) < shares[BP_OUTSIDE] / 2;
  return shares[BP_INSIDE] > CROSSING && (both_ends || shares[BP_INSIDE] > MOSTLY * (1 - shares[BP_ON_BOUNDARY]));
}

static bool is_passage_of(const search *work, int passage, int blade) {
  const bp_part *outer = &work->machine->parts.at[passage], *inner = &work->machine->parts.at[blade];
  if (inner->kind != BP_PART_BLADE &&
      (inner->kind != BP_PART_OTHER || outer->periodic.pitch == 0 || !is_blade_for(work, &inner->survey, outer)))
    return false;
  return lies_in(work, blade, passage);
}

/* A blade that touches neither wall is sewn as a void. */
static void fill_voids(const search *work, int passage, bp_ints *changed) {
  bp_brep *brep = work->brep;
  const bp_part *part = &work->machine->parts.at[passage];
  if (part->periodic.pitch == 0 || part->kind != BP_PART_OTHER || brep->bodies.at[passage].kind != BP_SOLID) return;
  for (int i = 1; i < brep->bodies.at[passage].shells.count; i++) {
    bp_body filling = {.name = "blade", .kind = BP_SOLID};
    BP_PUSH(brep->pool, filling.shells, (bp_shell){0});
    BP_EACH(use, brep->bodies.at[passage].shells.at[i])
      BP_PUSH(brep->pool, filling.shells.at[0], (bp_face_use){use->face, !use->reversed});
    bp_body_survey survey = bp_survey_body(work->context, work->pool, brep, &filling);
    if (!is_blade_for(work, &survey, part)) continue;
    BP_PUSH(work->pool, *changed, brep->bodies.count);
    BP_PUSH(brep->pool, brep->bodies, filling);
  }
}

bp_status bp_clear_passages(bp_context *context, bp_pool *scratch, bp_brep *brep, const bp_machine *machine,
                            bp_ints *changed) {
  int count = machine->parts.count;
  search work = search_of(context, scratch, brep, machine);
  bp_ints *blades = BP_NEW(scratch, bp_ints, count);
  bool *taken = BP_NEW(scratch, bool, count);
  for (int body = 0; body < count; body++) {
    bp_ints guests = guests_of(&work, body);
    BP_EACH(guest, guests) {
      if (taken[*guest] || !is_passage_of(&work, body, *guest)) continue;
      taken[*guest] = true;
      BP_PUSH(scratch, blades[body], *guest);
    }
  }
  for (int body = 0; body < count; body++) {
    fill_voids(&work, body, changed);
    if (blades[body].count == 0) continue;
    BP_TRY(bp_subtract(context, scratch, brep, body, &blades[body], 0));
    BP_PUSH(scratch, *changed, body);
    BP_EACH(blade, blades[body]) BP_PUSH(scratch, *changed, *blade);
  }
  return BP_OK;
}

static bool is_wetted(const search *work, int fluid, const bp_face_survey *patch) {
  for (int i = 0; i <= 2; i++)
    if (side_of(work, fluid, patch->spots.at[(patch->spots.count - 1) * i / 2].point) != BP_ON_BOUNDARY) return false;
  return true;
}

/* Whether the body's wetted faces fill one of the fluid's holes or voids. If so, DRY gains the rest. */
static bool fills(const search *work, int fluid, int body, bp_shell *dry) {
  const bp_body_survey *survey = &work->machine->parts.at[body].survey;
  bp_shell rest = {0};
  double wetted = 0;
  for (int place = 0; place < survey->faces.count; place++) {
    if (is_wetted(work, fluid, &survey->patches[place]))
      wetted += survey->patches[place].area;
    else
      BP_PUSH(work->pool, rest, survey->faces.at[place]);
  }
  bool filled = rest.count == 0 && work->brep->bodies.at[fluid].shells.count > 1 &&
                is_blade_for(work, survey, &work->machine->parts.at[fluid]);
  BP_EACH(hole, work->machine->parts.at[fluid].blades) {
    double area = bp_aerofoil_area(hole);
    filled |= fabs(wetted - area) < SAME_AREA * area;
  }
  if (filled)
    BP_EACH(use, rest) BP_PUSH(work->brep->pool, *dry, *use);
  return filled;
}

void bp_reunite_passages(bp_context *context, bp_pool *scratch, bp_brep *brep, const bp_row *row) {
  int count = brep->bodies.count, solids = 0;
  BP_EACH(body, brep->bodies) solids += body->kind == BP_SOLID;
  if (solids < 2) return;
  bp_machine machine = bp_study_machine(context, scratch, brep, row);
  search work = search_of(context, scratch, brep, &machine);
  bool *gone = BP_NEW(scratch, bool, count);
  for (int body = 0; body < count; body++) {
    if (machine.parts.at[body].kind != BP_PART_FLUID && machine.parts.at[body].periodic.pitch == 0) continue;
    bp_ints guests = guests_of(&work, body);
    bp_shell dry = {0};
    BP_EACH(guest, guests) {
      if (gone[*guest] || !fills(&work, body, *guest, &dry)) continue;
      gone[*guest] = true;
      brep->bodies.at[body].kind = BP_SHEET;
    }
    BP_EACH(use, dry) BP_PUSH(brep->pool, brep->bodies.at[body].shells.at[0], *use);
  }
  brep->bodies.count = 0;
  for (int body = 0; body < count; body++)
    if (!gone[body]) brep->bodies.at[brep->bodies.count++] = brep->bodies.at[body];
  if (brep->bodies.count < count) bp_brep_compact(brep);
}
