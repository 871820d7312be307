/* Where the slots go, and why they cannot. Every value that a refusal offers has been tried, except another wall. */
#include "base/digits.h"
#include "blade/cool/slot.h"

enum { TABLE = 64, USUAL_MOST = 20, FIRST_SECTIONS = 17, MODEST_CUTBACKS = 3 };
static const double ROOT_ROOM = 0.1, TIP_ROOM = 0.03; /* of the span: the default leaves these for a fillet and a gap */
static const double PITCH = 6, LAND = 0.3;            /* of the tail's width; of the pitch */
static const double LEAST_HEIGHT = 0.2, LEAST_LAND = 0.05; /* of the tail's width */
static const double ACCURACY = 3e-7;                       /* of the chord */
static const double ANY_TURN = 60 * BP_DEGREE;
static const double WAVINESS = 0.25;   /* of the throat or the lip, by which half of the sections may miss the rest */
static const double GOOD_THROAT = 0.5; /* of the tail's width */

/* In order of preference: where the floor leaves the blade, and the cutback as a part of the shortest slot. */
static const double EXITS[] = {0.5, 0.3, 0.7, 1, 1.4, 2, 2.8, 4, 5.6, 8, 11},
                    CUTBACKS[] = {0.4, 0.5, 0.6, 0.7, 0.8, 0.3, 0.2};

static bp_status find_rear(bp_slotting *plan) {
  const bp_cooling *job = plan->job;
  if (bp_faces_with_role(job->pool, job->brep, job->body, BP_ROLE_SLOT).count)
    return BP_FAIL(job->context, BP_IMPOSSIBLE, "it has slots already; give the blade of core-offset");
  bp_ints faces = bp_faces_with_role(job->pool, job->brep, job->body, BP_ROLE_CAVITY);
  BP_EACH(rear, faces)
    BP_EACH(front, faces) {
      const bp_face *face = &job->brep->faces.at[*rear];
      bp_box own = bp_surface_domain(face->surface), next = bp_surface_domain(job->brep->faces.at[*front].surface);
      if (own.low.x >= 0 || own.high.x <= 0 || fabs(next.low.x / own.high.x - 1) > 1e-9 || face->loops.count != 1)
        continue;
      plan->rear = *rear;
      return BP_OK;
    }
  return BP_FAIL(job->context, BP_IMPOSSIBLE,
                 "its cavity is not one that core-offset made; hollow the solid blade with that");
}

static const bp_surface *cavity_of(const bp_slotting *plan) { return plan->job->brep->faces.at[plan->rear].surface; }

static bp_status choose_span(bp_slotting *plan, double width) {
  double room[2];
  double *span = plan->design->span, clear = width / 2 / plan->guide.span, top = bp_basis_end(&cavity_of(plan)->v);
  room[0] = ceil(100 * clear) / 100;
  room[1] = floor(100 * (top - clear)) / 100;
  if (span[1] == 0) {
    span[0] = bp_max(room[0], ceil(100 * (plan->guide.wetted[0] + ROOT_ROOM)) / 100);
    span[1] = bp_min(room[1], floor(100 * bp_min(top - 2 * clear, plan->guide.wetted[1] - TIP_ROOM)) / 100);
    if (span[1] - span[0] < 2 * clear) span[0] = room[0], span[1] = room[1];
  }
  if (room[1] - room[0] < 2 * clear)
    return BP_FAIL(
        plan->job->context, BP_IMPOSSIBLE,
        "the cavity reaches only %.0f%% of the span, which is too low for a slot; give core-offset a thinner --tip-cap",
        100 * top);
  if (span[0] >= room[0] && span[1] <= room[1] && span[1] - span[0] >= 2 * clear * LEAST_HEIGHT * 2) return BP_OK;
  double low = bp_max(span[0], room[0]), high = bp_min(span[1], room[1]);
  bool roomy = high - low >= 2 * clear;
  return BP_FAIL(plan->job->context, BP_IMPOSSIBLE,
                 "slots from %.4g%% to %.4g%% of the span do not fit the cavity, which is %.3g mm wide at its tail and "
                 "ends at %.0f%%; --span %g:%g would work",
                 100 * span[0], 100 * span[1], width, 100 * top, roomy ? low : room[0], roomy ? high : room[1]);
}

static double usual_land(double length, int count, double width) {
  return bp_two_digits(bp_max(LAND * length / count, LEAST_LAND * width), ceil);
}

static double slot_height(double length, int count, double land) { return (length - (count - 1) * land) / count; }

static bp_status choose_pitch(bp_slotting *plan, double length, double width) {
  bp_slot_design *design = plan->design;
  double asked = design->land, least = LEAST_HEIGHT * width;
  if (!design->count) design->count = (int)bp_clamp(round(length / bp_max(PITCH * width, asked / LAND)), 1, USUAL_MOST);
  if (asked == 0) design->land = usual_land(length, design->count, width);
  if (design->land < LEAST_LAND * width)
    return BP_FAIL(plan->job->context, BP_IMPOSSIBLE,
                   "lands of %g mm are too narrow for slots %.3g mm wide; --land %g would work", design->land, width,
                   bp_two_digits(LEAST_LAND * width, ceil));
  if (design->count <= BP_MOST_SLOTS && slot_height(length, design->count, design->land) >= least) return BP_OK;
  int fewer = design->count < BP_MOST_SLOTS ? design->count : BP_MOST_SLOTS;
  double land = usual_land(length, design->count, width);
  bool land_helps = fewer == design->count && slot_height(length, fewer, land) >= least;
  while (fewer > 1 && slot_height(length, fewer, asked > 0 ? asked : usual_land(length, fewer, width)) < least) fewer--;
  return BP_FAIL(plan->job->context, BP_IMPOSSIBLE,
                 "%d slots with lands of %g mm do not fit in the %.4g mm from %.4g%% to %.4g%% of the span; --count %d "
                 "would work%s",
                 design->count, design->land, length, 100 * design->span[0], 100 * design->span[1], fewer,
                 land_helps ? bp_format(plan->job->pool, ", and so would --land %g", land) : "");
}

/* Heights and lands are measured along the apex of the tail. */
static bp_status place_slots(bp_slotting *plan, double width) {
  const bp_slot_design *design = plan->design;
  double lengths[TABLE + 1] = {0}, step = (design->span[1] - design->span[0]) / TABLE;
  for (int i = 0; i < TABLE; i++) {
    bp_surface_jet jet;
    bp_surface_derive(cavity_of(plan), bp_uv(0, design->span[0] + (i + 0.5) * step), 1, &jet);
    lengths[i + 1] = lengths[i] + bp_norm(jet.dv) * step;
  }
  BP_TRY(choose_pitch(plan, lengths[TABLE], width));
  double height = slot_height(lengths[TABLE], design->count, design->land);
  plan->ends = bp_alloc(plan->job->pool, (size_t)design->count, sizeof *plan->ends);
  for (int slot = 0, i = 0; slot < design->count; slot++)
    for (int end = 0; end < 2; end++) {
      double wanted = slot * (height + design->land) + end * height;
      while (i + 1 < TABLE && lengths[i + 1] < wanted) i++;
      plan->ends[slot][end] = design->span[0] + step * (i + (wanted - lengths[i]) / (lengths[i + 1] - lengths[i]));
    }
  return BP_OK;
}

typedef struct {
  bp_aim_fault fault;
  const bp_slot_section *where;
} verdict;

static verdict aim_all(bp_strip *strip, bp_aim_fault (*aim)(bp_slot_section *, double, double), double value,
                       double turn) {
  for (int k = 0; k < strip->count; k++) {
    bp_aim_fault fault = aim(&strip->sections[k], value, turn);
    if (fault != BP_AIMED) return (verdict){fault, &strip->sections[k]};
  }
  return (verdict){BP_AIMED, NULL};
}

/* Takes the first modest cutback that leaves a good throat, or else the first that works. */
static verdict choose_cutback(bp_strip *strip, double turn, double *cutback) {
  double shortest = INFINITY, fallback = 0;
  for (int k = 0; k < strip->count; k++) shortest = bp_min(shortest, strip->sections[k].length);
  for (int i = 0; i < BP_LENGTH(CUTBACKS); i++) {
    *cutback = bp_two_digits(CUTBACKS[i] * shortest, round);
    verdict found = aim_all(strip, bp_aim_lip, *cutback, turn);
    if (found.fault != BP_AIMED) continue;
    if (fallback == 0) fallback = *cutback;
    bool good = i < MODEST_CUTBACKS;
    for (int k = 0; k < strip->count; k++)
      good &= strip->sections[k].throat >= GOOD_THROAT * 2 * strip->sections[k].radius;
    if (good) return found;
  }
  *cutback = fallback > 0 ? fallback : bp_two_digits(CUTBACKS[0] * shortest, round);
  return aim_all(strip, bp_aim_lip, *cutback, turn);
}

/* A CUTBACK of 0 is chosen. A failure is that of the first choice that got furthest. */
static verdict aim_strip(bp_strip *strip, double turn, double *cutback) {
  verdict first = {BP_AIMED, NULL};
  double asked = *cutback;
  bool floored = false;
  for (int i = 0; i < BP_LENGTH(EXITS); i++) {
    verdict found = aim_all(strip, bp_aim_floor, EXITS[i], turn);
    if (i == 0) first = found;
    if (found.fault != BP_AIMED) continue;
    found = asked > 0 ? aim_all(strip, bp_aim_lip, asked, turn) : choose_cutback(strip, turn, cutback);
    if (found.fault == BP_AIMED) return found;
    if (!floored) first = found;
    floored = true;
  }
  return first;
}

static const char *remedy(bp_slotting *plan, verdict found) {
  bp_pool *pool = plan->job->pool;
  bp_strip *strip = &plan->strip;
  double cutback = 0;
  if (plan->design->cutback > 0 && aim_strip(strip, plan->design->turn * BP_DEGREE, &cutback).fault == BP_AIMED)
    return bp_format(pool, "--cutback %g would work", cutback);
  for (int own = plan->design->cutback > 0; own >= 0; own--) {
    cutback = own ? plan->design->cutback : 0;
    if (aim_strip(strip, ANY_TURN, &cutback).fault != BP_AIMED) continue;
    double turn = 0;
    for (int k = 0; k < 2 * strip->count; k++) turn = bp_max(turn, strip->sections[k / 2].walls[k % 2].turn);
    return bp_format(pool, "--turn %g %swould work", ceil(turn / BP_DEGREE + 1),
                     own || plan->design->cutback == 0 ? "" : bp_format(pool, "--cutback %g ", cutback));
  }
  bool too_long = found.fault == BP_THROUGH_SUCTION || found.fault == BP_GRAZES;
  return bp_format(pool, "it is %.3g mm long there, and a --tail-wall of about %g for core-offset would make it %s",
                   found.where->length, bp_two_digits(found.where->wall * (too_long ? 0.5 : 2), round),
                   too_long ? "shorter" : "longer");
}

static bp_status aim(bp_slotting *plan) {
  static const char *const CAUSES[] = {"",
                                       "would break through the suction side",
                                       "would graze the pressure side on its way out",
                                       "would break through the pressure side",
                                       "would have no throat, as its walls close in",
                                       "is shorter than the cutback"};
  double cutback = plan->design->cutback;
  verdict found = aim_strip(&plan->strip, plan->design->turn * BP_DEGREE, &cutback);
  if (found.fault != BP_AIMED)
    return BP_FAIL(plan->job->context, BP_IMPOSSIBLE, "at %.0f%% of the span a slot %s; %s", 100 * found.where->v,
                   CAUSES[found.fault], remedy(plan, found));
  plan->design->cutback = cutback;
  return BP_OK;
}

/* A line's end, or else its start on the cavity. */
static bp_vec line_place(const bp_slot_section *section, int which, bool end) {
  const bp_slot_wall *wall = &section->walls[which];
  return end ? bp_sheet_point(&section->plane, wall->end) : bp_uv(wall->start, 0);
}

/* Whether a cubic through every other section passes near the rest. Through them all it is then much nearer. */
static bool are_enough(const bp_strip *strip) {
  for (int k = 3; k + 3 < strip->count; k += 2)
    for (int i = 0; i < 4; i++) {
      const bp_slot_section *at = &strip->sections[k];
      bp_vec near = bp_lerp(line_place(at - 1, i / 2, i % 2), line_place(at + 1, i / 2, i % 2), 0.5);
      bp_vec far = bp_lerp(line_place(at - 3, i / 2, i % 2), line_place(at + 3, i / 2, i % 2), 0.5);
      if (bp_distance(bp_lerp(far, near, 9.0 / 8), line_place(at, i / 2, i % 2)) >
          WAVINESS * bp_min(at->throat, at->lip))
        return false;
    }
  return true;
}

static bp_status lay_sections(bp_slotting *plan, double width) {
  bp_pool *pool = plan->job->pool;
  bp_strip *strip = &plan->strip;
  bp_post_ring ring = bp_post_ring_new(pool, &plan->guide, width / 8);
  double margin = width / 4 / plan->guide.span, *span = plan->design->span, cutback = plan->design->cutback;
  for (strip->count = FIRST_SECTIONS;; strip->count = 2 * strip->count - 1) {
    for (int k = 0; k < strip->count; k++)
      strip->sections[k] = bp_slot_section_new(pool, &ring, cavity_of(plan),
                                               bp_mix(span[0] - margin, span[1] + margin, k / (strip->count - 1.0)));
    plan->design->cutback = cutback;
    BP_TRY(aim(plan));
    if (strip->count == BP_MOST_STRIP_SECTIONS || are_enough(strip)) return BP_OK;
  }
}

bp_status bp_plan_slots(bp_slotting *plan) {
  const bp_cooling *job = plan->job;
  BP_TRY(find_rear(plan));
  BP_TRY(bp_find_guide(job, 0, &plan->guide));
  const bp_surface *cavity = cavity_of(plan);
  double width = 2 * bp_slot_tail(cavity, bp_basis_end(&cavity->v) / 2).radius;
  BP_TRY(choose_span(plan, width));
  BP_TRY(place_slots(plan, width));
  BP_TRY(lay_sections(plan, width));
  plan->accuracy = ACCURACY * plan->strip.sections[0].chord;
  return bp_loft_strip(job->context, job->pool, &plan->strip, (uint64_t)plan->design->seed, plan->accuracy);
}
