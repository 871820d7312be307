#include "model/graded_body.h"

#include "brep/tessellate.h"

static const double SKIN_CHORD = 1e-4, SKIN_TURN = 0.25; /* of the volume's size; radians */

/* Another program's cavity has no role. */
static bool is_inner(bp_role role) { return role == BP_ROLE_NONE || role == BP_ROLE_CAVITY || role == BP_ROLE_SLOT; }

bool bp_is_hollow(const bp_brep *brep, const bp_body *body, double filled) {
  static const double LEAST_FILLED = 0.97;
  return body->kind == BP_SOLID &&
         (filled < LEAST_FILLED || body->shells.count > 1 || bp_count_role(brep, body, BP_ROLE_CAVITY) ||
          bp_count_role(brep, body, BP_ROLE_SLOT));
}

bp_status bp_need_grading(bp_context *context, const bp_model *model) {
  if (model->grading) return BP_OK;
  return BP_FAIL(context, BP_IMPOSSIBLE, "the model has no graded material; hom-diffuse makes one");
}

const bp_body *bp_graded_body(const bp_model *model) {
  return &model->brep.bodies.at[bp_find_body(&model->brep, model->grading->body)];
}

static double volume_size(const bp_volume *volume) {
  return bp_box_size(bp_box_of(volume->points, bp_volume_size(volume)));
}

bp_locator bp_locator_new(bp_pool *pool, const bp_model *model) {
  enum { SEEDS = 32, COUNT = SEEDS * SEEDS };
  const bp_volume *volume = &model->grading->volume;
  bp_locator locator = {.grading = model->grading,
                        .reach = 2 * model->grading->deviation + 2e-3 * volume_size(volume),
                        .places = BP_NEW(pool, bp_vec, COUNT),
                        .points = BP_NEW(pool, bp_vec, COUNT)};
  bp_box *boxes = BP_NEW(pool, bp_box, COUNT);
  for (int i = 0; i < COUNT; i++) {
    int row = i / SEEDS;
    locator.places[i] = bp_xyz((i % SEEDS + 0.5) / SEEDS, 0.5, (row + 0.5) / SEEDS);
    boxes[i].low = boxes[i].high = locator.points[i] = bp_volume_derive(volume, locator.places[i]).point;
  }
  locator.tree = bp_box_tree_new(pool, boxes, COUNT);
  const bp_row *row = &model->row;
  if (!row->has_axis || row->blades < 2 || !bp_count_role(&model->brep, bp_graded_body(model), BP_ROLE_HUB) ||
      bp_count_role(&model->brep, bp_graded_body(model), BP_ROLE_PRESSURE) < row->blades)
    return locator;
  for (int i = 0; i < COUNT; i++) boxes[i].low = boxes[i].high = bp_row_meridional(row, locator.points[i]);
  locator.wheel = *row;
  locator.meridional = bp_box_tree_new(pool, boxes, COUNT);
  return locator;
}

typedef struct {
  const bp_locator *locator;
  bool meridional;
  bp_vec target;
  double least;
  int nearest;
} search;

static double try_seed(void *data, int seed) {
  search *job = data;
  bp_vec point = job->locator->points[seed];
  double distance = bp_distance(job->meridional ? bp_row_meridional(&job->locator->wheel, point) : point, job->target);
  if (distance < job->least) job->least = distance, job->nearest = seed;
  return job->least;
}

static int nearest_seed(const bp_locator *locator, bool meridional, bp_vec target) {
  search job = {locator, meridional, target, INFINITY, 0};
  bp_box_tree_near(meridional ? locator->meridional : locator->tree, target, INFINITY, try_seed, &job);
  return job.nearest;
}

bool bp_locate(const bp_locator *locator, bp_vec point, bool guessed, bp_vec *place) {
  const bp_volume *volume = &locator->grading->volume;
  const bp_row *wheel = &locator->wheel;
  if (wheel->has_axis) {
    bp_vec seed = locator->points[nearest_seed(locator, true, bp_row_meridional(wheel, point))];
    double pitch = 2 * BP_PI / wheel->blades, turn = pitch * round(bp_row_angle(wheel, point, seed) / pitch);
    point = bp_add(wheel->origin, bp_rotate(bp_sub(point, wheel->origin), wheel->axis, turn));
  }
  if (guessed && bp_volume_invert(volume, point, place) <= locator->reach / 2) return true;
  *place = locator->places[nearest_seed(locator, false, point)];
  return bp_volume_invert(volume, point, place) <= locator->reach;
}

bp_body_skin bp_graded_skin(bp_context *context, bp_pool *pool, const bp_model *model) {
  const bp_body *body = bp_graded_body(model);
  bp_shell faces = bp_body_faces(pool, body);
  bp_fineness fineness = {SKIN_CHORD * volume_size(&model->grading->volume), SKIN_TURN};
  bp_mesh mesh = bp_tessellate(context, pool, &model->brep, &faces, NULL, fineness);
  bp_body_skin skin = {.box = bp_box_empty()};
  BP_LIST(bp_box) boxes = {0};
  BP_EACH(use, faces)
    BP_EACH(triangle, mesh.faces[use->face].triangles) {
      bp_skin_triangle own = {.is_inner = is_inner(model->brep.faces.at[use->face].role) ||
                                          use - faces.at >= body->shells.at[0].count};
      bp_box box = bp_box_empty();
      for (int k = 0; k < 3; k++) {
        own.corners[k] = mesh.nodes.at[bp_corner(&mesh.faces[use->face], triangle, use->reversed ? 2 - k : k)->node];
        box = bp_box_add(box, own.corners[k]);
      }
      BP_PUSH(pool, skin.triangles, own);
      BP_PUSH(pool, boxes, box);
      skin.box = bp_box_join(skin.box, box);
    }
  skin.tree = bp_box_tree_new(pool, boxes.at, boxes.count);
  return skin;
}

typedef struct {
  const bp_body_skin *skin;
  bp_vec point;
  bool inside, inner;
  double least;
} probing;

/* Along no axis or diagonal, so that it grazes no edge of an orderly part. */
static const bp_vec RAY = {0.4873, 0.6131, 0.6218};

static void cross_triangle(void *data, int index) {
  probing *job = data;
  const bp_vec *corners = job->skin->triangles.at[index].corners;
  bp_vec a = bp_sub(corners[0], job->point), b = bp_sub(corners[1], job->point), c = bp_sub(corners[2], job->point);
  bp_vec normal = bp_cross(a, b);
  double side = bp_dot(normal, c);
  if (side * bp_dot(normal, RAY) > 0 && side * bp_dot(bp_cross(b, c), RAY) > 0 &&
      side * bp_dot(bp_cross(c, a), RAY) > 0)
    job->inside = !job->inside;
}

static double try_triangle(void *data, int index) {
  probing *job = data;
  const bp_skin_triangle *own = &job->skin->triangles.at[index];
  const bp_vec *corners = own->corners;
  bp_vec normal = bp_unit(bp_cross(bp_sub(corners[1], corners[0]), bp_sub(corners[2], corners[0])));
  double distance = INFINITY;
  for (int k = 0; k < 3; k++) {
    bp_vec a = corners[k], b = corners[(k + 1) % 3];
    if (bp_dot(bp_cross(bp_sub(b, a), bp_sub(job->point, a)), normal) <= 0)
      distance = bp_min(distance, bp_segment_distance(a, b, job->point));
  }
  if (isinf(distance)) distance = fabs(bp_dot(bp_sub(job->point, corners[0]), normal));
  /* Over a slot's mouth the nearest point is on its lip, which the aerofoil shares. */
  if (own->is_inner) distance *= 1 - 1e-3;
  if (distance < job->least) job->least = distance, job->inner = own->is_inner;
  return 1.01 * job->least;
}

bool bp_is_in_hollow(const bp_body_skin *skin, bp_vec point) {
  probing job = {skin, point, false, false, INFINITY};
  bp_box_tree_along(skin->tree, point, RAY, cross_triangle, &job);
  if (!job.inside) bp_box_tree_near(skin->tree, point, INFINITY, try_triangle, &job);
  return job.inner;
}
