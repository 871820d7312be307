#include "blade/periodic.h"

#include "base/disjoint.h"

#include <stdlib.h>

static const double MISMATCH = 2e-3;    /* of the body's size */
static const double ONE_SIDED = 0.9;    /* of a stretch's area must face one way round the axis */
static const double PITCH_SLACK = 0.02; /* of a sector, over the whole wheel */
static const double CORNER = 30 * BP_DEGREE;
static const double WIDEST = 1.01 * BP_PI; /* more is what lies outside a slot */
enum { PROBES = 5, PITCH_STEPS = 8, TRIALS = 3, MOST_STRETCHES = 32 };

/* Faces that are not turned, and meet without a corner. A side may be several. */
typedef struct {
  bp_ints places;
  bp_spots spots;
  double areas[2]; /* that face backward and forward round the axis */
  bool rises;      /* from a turned face, as a blade does */
} stretch;
typedef BP_LIST(stretch) stretches;

typedef struct {
  const bp_body_survey *survey;
  const bp_row *row;
  stretches sides[2];
} search;

typedef struct {
  bp_vec point, normal;
  double distance;
} landing;

static stretch *stretches_of(bp_pool *pool, const bp_body_survey *survey, const bool *turned, const bp_row *row) {
  int *sets = bp_disjoint_new(pool, survey->faces.count);
  BP_EACH(joint, survey->joints) {
    int left = joint->sides[BP_LEFT].place, right = joint->sides[BP_RIGHT].place;
    bool on_axis = bp_row_meridional(row, joint->middle.point).x < MISMATCH * survey->size;
    if (!turned[left] && !turned[right] && !on_axis && fabs(joint->bend) < CORNER) bp_disjoint_join(sets, left, right);
  }
  stretch *all = BP_NEW(pool, stretch, survey->faces.count);
  for (int place = 0; place < survey->faces.count; place++) {
    if (turned[place]) continue;
    stretch *own = &all[bp_disjoint_find(sets, place)];
    BP_PUSH(pool, own->places, place);
    BP_EACH(spot, survey->patches[place].spots) {
      own->areas[bp_dot(spot->normal, bp_row_tangential(row, spot->point)) > 0] += spot->area;
      BP_PUSH(pool, own->spots, *spot);
    }
    BP_EACH(index, survey->patches[place].joints) {
      const bp_joint *joint = &survey->joints.at[*index];
      own->rises |= turned[bp_joint_other(joint, place)] && joint->bend < BP_CREASE_ANGLE;
    }
  }
  return all;
}

static int larger_first(const void *first, const void *second) {
  const stretch *a = first, *b = second;
  double excess = a->areas[0] + a->areas[1] - b->areas[0] - b->areas[1];
  if (excess == 0) return a->places.at[0] - b->places.at[0];
  return excess > 0 ? -1 : 1;
}

static stretches facing(bp_pool *pool, const stretch *all, int count, int way) {
  stretches found = {0};
  for (const stretch *one = all; one < all + count; one++)
    if (!one->rises && one->areas[way] > ONE_SIDED * (one->areas[0] + one->areas[1])) BP_PUSH(pool, found, *one);
  if (found.at) qsort(found.at, found.count, sizeof *found.at, larger_first);
  if (found.count > MOST_STRETCHES) found.count = MOST_STRETCHES;
  return found;
}

static bp_vec turn(const bp_row *row, bp_vec point, double angle) {
  return bp_add(row->origin, bp_rotate(bp_sub(point, row->origin), row->axis, angle));
}

/* The nearest point of the stretch, if that is nearer than REACH. */
static landing land(const search *work, const stretch *on, bp_vec target, double reach) {
  landing best = {.distance = reach};
  BP_EACH(place, on->places) {
    const bp_face_survey *patch = &work->survey->patches[*place];
    if (bp_box_distance(bp_surface_box(patch->surface), target) >= best.distance) continue;
    bp_face_foot foot = bp_face_nearest(patch->map, target);
    if (foot.distance < best.distance)
      best = (landing){foot.point, bp_surface_normal(patch->surface, foot.uv), foot.distance};
  }
  return best;
}

static bp_vec nearest_in_meridian(const stretch *on, const bp_row *row, bp_vec target) {
  bp_vec best = on->spots.at[0].point;
  double least = INFINITY;
  BP_EACH(spot, on->spots) {
    double distance = bp_distance(bp_row_meridional(row, spot->point), target);
    if (distance < least) best = spot->point;
    least = bp_min(least, distance);
  }
  return best;
}

/* Turns a point from the middle of FIRST until it lands on SECOND. */
static double solve_pitch(const search *work, const stretch *first, const stretch *second) {
  const bp_row *row = work->row;
  bp_box outline = bp_box_empty();
  BP_EACH(spot, first->spots) outline = bp_box_add(outline, bp_row_meridional(row, spot->point));
  bp_vec start = nearest_in_meridian(first, row, bp_box_centre(outline));
  double pitch = bp_row_angle(row, start, nearest_in_meridian(second, row, bp_row_meridional(row, start)));
  const double settled = 1e-9;
  for (int i = 0; i < PITCH_STEPS; i++) {
    bp_vec point = turn(row, start, pitch);
    landing foot = land(work, second, point, INFINITY);
    double rate = bp_dot(foot.normal, bp_cross(row->axis, bp_sub(point, row->origin)));
    if (rate == 0) break;
    double step = bp_dot(foot.normal, bp_sub(foot.point, point)) / rate;
    pitch += step;
    if (fabs(step) < settled) break;
  }
  return pitch - 2 * BP_PI * floor(pitch / (2 * BP_PI));
}

/* Whether PITCH takes ONE, a stretch of SIDE, to the other side. */
static bool matches(const search *work, int side, const stretch *one, double pitch) {
  double reach = MISMATCH * work->survey->size;
  for (int i = 0; i < PROBES; i++) {
    bp_vec probe = one->spots.at[(size_t)(one->spots.count - 1) * i / (PROBES - 1)].point;
    bool landed = false;
    BP_EACH(other, work->sides[1 - side])
      landed = landed || land(work, other, turn(work->row, probe, side ? -pitch : pitch), reach).distance < reach;
    if (!landed) return false;
  }
  return true;
}

bp_periodic bp_find_periodic(bp_pool *pool, const bp_body_survey *survey, const bool *turned, const bp_row *row) {
  if (!row->has_axis) return (bp_periodic){0};
  const stretch *all = stretches_of(pool, survey, turned, row);
  search work = {survey, row, {facing(pool, all, survey->faces.count, 0), facing(pool, all, survey->faces.count, 1)}};
  for (int trial = 0; trial < TRIALS * TRIALS; trial++) {
    int first = trial / TRIALS, second = trial % TRIALS;
    if (first >= work.sides[0].count || second >= work.sides[1].count) continue;
    bp_periodic found = {.pitch = solve_pitch(&work, &work.sides[0].at[first], &work.sides[1].at[second])};
    if (found.pitch > WIDEST || !matches(&work, 0, &work.sides[0].at[first], found.pitch)) continue;
    for (int side = 0; side < 2; side++)
      BP_EACH(one, work.sides[side]) {
        if ((side || one != &work.sides[0].at[first]) && !matches(&work, side, one, found.pitch)) continue;
        BP_EACH(place, one->places) BP_PUSH(pool, found.sides[side], *place);
      }
    if (found.sides[1].count > 0) return found;
  }
  return (bp_periodic){0};
}

int bp_sector_count(const bp_periodic *periodic) {
  const double most = 1e5;
  if (periodic->pitch * most < 2 * BP_PI) return 0;
  double count = 2 * BP_PI / periodic->pitch;
  return fabs(count - round(count)) < PITCH_SLACK ? (int)round(count) : 0;
}
