/* A ray from inside crosses the faces an odd number of times. One that grazes a face or slips through a gap may be
   miscounted, so rays vote, and those that come near grazing count for less. */
#include "brep/hull.h"

enum { MOST_RAYS = 40, CLEAN_VOTE = 3, LEAD = 6 };
static const double CLOSE = 1e-11; /* of the size */
static const double GRAZING = 0.05;

typedef struct {
  const bp_hull *hull;
  bp_vec from, direction;
  bp_curve line; /* with distance as its parameter */
  double close;
  int skip_from, skip_to;
  bool odd, clean;
} ray;

static void cross_patch(void *data, int item) {
  ray *cast = data;
  const bp_patch *patch = &cast->hull->patches.at[item];
  double range[2] = {0, bp_curve_end(&cast->line)}, t = 0;
  if (patch->owner >= cast->skip_from && patch->owner < cast->skip_to) return;
  if (!bp_patch_clip(patch, cast->from, cast->direction, 0, range)) return;
  if (fabs(bp_dot(cast->direction, patch->axes[2])) < patch->spread + GRAZING) cast->clean = false;
  /* The search may pass behind the start and beyond the box on its way. */
  double size = bp_patch_size(patch), wider[2] = {range[0] - size, range[1] + size};
  bp_vec uv;
  if (bp_patch_pierce(patch, &cast->line, wider, cast->close, &t, &uv) && t > 0 &&
      bp_face_contains(cast->hull->maps[patch->owner], uv))
    cast->odd = !cast->odd;
}

/* Spread evenly over the sphere, and parallel to nothing that a designer would draw. */
static bp_vec ray_direction(int index) {
  const double steps[2] = {0.7548776662466927, 0.5698402909980532};
  double height = 2 * fmod(0.1 + (index + 1) * steps[0], 1) - 1, turn = 2 * BP_PI * (index + 1) * steps[1];
  double radius = sqrt(1 - height * height);
  return bp_xyz(radius * cos(turn), radius * sin(turn), height);
}

bool bp_hull_holds(const bp_hull *hull, bp_vec point, int skip_from, int skip_to) {
  if (!bp_box_holds(hull->box, point)) return false;
  double size = bp_box_size(hull->box), knots[] = {0, 0, size, size};
  int lead = 0;
  for (int i = 0; i < MOST_RAYS && lead < LEAD && lead > -LEAD; i++) {
    bp_vec direction = ray_direction(i);
    bp_control ends[] = {bp_weighted(point, 1), bp_weighted(bp_along(point, size, direction), 1)};
    ray cast = {hull,    point, direction, {{1, 2, knots}, ends}, CLOSE * size + 1e-14 * bp_norm(point), skip_from,
                skip_to, false, true};
    bp_box_tree_along(hull->tree, point, direction, cross_patch, &cast);
    lead += (cast.odd ? 1 : -1) * (cast.clean ? CLEAN_VOTE : 1);
  }
  return lead > 0;
}

const bp_classifier *bp_classifier_new(bp_pool *pool, const bp_brep *brep, const bp_shell *faces) {
  return bp_hull_new(NULL, pool, brep, faces);
}

typedef struct {
  const bp_hull *hull;
  bp_vec point;
  double tolerance;
  int last_tried;
  bool touches;
} probe;

static double touch_patch(void *data, int item) {
  probe *near = data;
  const bp_patch *patch = &near->hull->patches.at[item];
  if (patch->owner != near->last_tried &&
      bp_patch_clip(patch, near->point, (bp_vec){0}, near->tolerance, (double[]){0, 0})) {
    near->last_tried = patch->owner;
    near->touches = bp_face_nearest(near->hull->maps[patch->owner], near->point).distance <= near->tolerance;
  }
  return near->touches ? -1 : near->tolerance;
}

bp_side bp_classify(const bp_classifier *classifier, bp_vec point, double tolerance) {
  probe near = {classifier, point, tolerance, BP_NONE, false};
  bp_box_tree_near(classifier->tree, point, tolerance, touch_patch, &near);
  if (near.touches) return BP_ON_BOUNDARY;
  return bp_hull_holds(classifier, point, 0, 0) ? BP_INSIDE : BP_OUTSIDE;
}
