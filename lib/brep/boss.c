#include "brep/boss.h"

#include "brep/image.h"
#include "spline/fit.h"

#define COAXIAL 1e-9 /* radians, and parts of the face's size */
#define NUDGE 1e-7   /* of a parameter, for a derivative */
#define TURN (2 * BP_PI)

static double radius_of(const bp_wheel *wheel, bp_vec point) {
  return bp_norm(bp_across(bp_sub(point, wheel->origin), wheel->axis));
}

static bool is_disc(const bp_wheel *wheel, const bp_face *face, double tolerance) {
  enum { PROBES = 7 };
  BP_EACH(trim, face->loops.at[0]) {
    if (trim->kind == BP_TRIM_POLE) return false;
    const bp_curve *curve = wheel->brep->edges.at[trim->edge].curve;
    for (int i = 1; i <= PROBES; i++)
      if (fabs(radius_of(wheel, bp_curve_point_at(curve, (double)i / PROBES)) -
               radius_of(wheel, bp_curve_first(curve))) > tolerance)
        return false;
  }
  return true;
}

static bool goes_round(const bp_wheel *wheel, const bp_face *face) {
  const bp_shape *shape = &face->surface->shape;
  if (shape->kind == BP_FREEFORM || bp_norm(bp_cross(shape->axis, wheel->axis)) > COAXIAL) return false;
  double tolerance = COAXIAL * bp_box_size(bp_surface_box(face->surface));
  if (shape->kind == BP_PLANE) return is_disc(wheel, face, tolerance);
  const bp_basis *u = &face->surface->u;
  if (radius_of(wheel, shape->origin) > tolerance || fabs(bp_basis_end(u) - bp_basis_start(u) - TURN) > COAXIAL)
    return false;
  BP_EACH(trim, face->loops.at[0])
    if (trim->kind == BP_TRIM_SEAM) return true;
  return false;
}

bp_wheel bp_wheel_of(bp_pool *pool, bp_brep *brep, bp_shell *shell, bp_vec origin, bp_vec axis) {
  bp_wheel wheel = {brep,
                    shell,
                    origin,
                    axis,
                    bp_edge_users(pool, brep, shell),
                    BP_NEW(pool, bool, brep->faces.count),
                    BP_NEW(pool, bool, brep->faces.count)};
  BP_EACH(use, *shell) {
    wheel.is_wall[use->face] = goes_round(&wheel, &brep->faces.at[use->face]);
    wheel.reversed[use->face] = use->reversed;
  }
  return wheel;
}

static void reach(bp_pool *pool, const bp_wheel *wheel, bp_trim_ref mate, bp_boss *boss) {
  if (wheel->is_wall[mate.face]) {
    boss->at_seam |= mate.loop == 0;
    if (mate.loop > 0 && mate.trim == 0) BP_PUSH(pool, boss->holes, mate);
    return;
  }
  BP_EACH(use, boss->faces)
    if (use->face == mate.face) return;
  BP_PUSH(pool, boss->faces, {mate.face, wheel->reversed[mate.face]});
}

bp_boss bp_boss_of(bp_pool *pool, const bp_wheel *wheel, int face) {
  bp_boss boss = {0};
  reach(pool, wheel, (bp_trim_ref){face, 0, 0}, &boss);
  for (int i = 0; i < boss.faces.count; i++)
    BP_EACH(loop, wheel->brep->faces.at[boss.faces.at[i].face].loops)
      BP_EACH(trim, *loop)
        if (trim->kind != BP_TRIM_POLE)
          BP_EACH(mate, wheel->users[trim->edge]) reach(pool, wheel, *mate, &boss);
  return boss;
}

/* A trim of a copy's hole, which has the copy's edge and still the original's curve in (u, v). */
typedef struct {
  bp_trim_ref trim;
  double angle;
  bool fits;
} moved_trim;

typedef struct {
  const bp_wheel *wheel;
  double accuracy;
  BP_LIST(moved_trim) trims;
} copying;

/* A curve in the parameters of a whole surface of revolution, which do not go evenly with the angle. */
typedef struct {
  const bp_curve *uv;
  double start, angle, radius;
} turning;

static double turned_angle(const turning *job, double u) { return bp_arc_angle(0, TURN, u - job->start) + job->angle; }

static double turned_parameter(const turning *job, double u) {
  return job->start + bp_arc_parameter(0, TURN, turned_angle(job, u));
}

static void sample_turned(void *data, bp_knot_point *at) {
  const turning *job = data;
  bp_vec jet[2];
  bp_curve_derive(job->uv, at->t, 1, jet);
  at->point = bp_uv(turned_parameter(job, jet[0].x), jet[0].y);
  at->slope = bp_uv(jet[1].x * (turned_parameter(job, jet[0].x + NUDGE) - at->point.x) / NUDGE, jet[1].y);
}

static double turned_error(void *data, bp_vec truth, bp_vec fitted) {
  const turning *job = data;
  return job->radius * fabs(truth.x - fitted.x) + fabs(truth.y - fitted.y);
}

/* Null if it would cross the seam. */
static const bp_curve *turn_on_revolved(const copying *job, bp_pool *scratch, const bp_surface *wall,
                                        const bp_trim *trim, double angle) {
  const bp_wheel *wheel = job->wheel;
  const bp_curve *edge = wheel->brep->edges.at[trim->edge].curve, *uv = trim->uv;
  turning how = {uv, bp_basis_start(&wall->u), angle * copysign(1, bp_dot(wall->shape.axis, wheel->axis)),
                 radius_of(wheel, bp_curve_first(edge)) + bp_box_size(bp_curve_box(edge))};
  bp_box box = bp_curve_box(uv);
  how.angle -= TURN * floor(turned_angle(&how, box.low.x) / TURN);
  if (!(turned_angle(&how, box.high.x) + 2 * NUDGE < TURN)) return NULL;
  bp_doubles breaks = bp_basis_breaks(scratch, &uv->basis, bp_curve_start(uv), bp_curve_end(uv), 1);
  return bp_curve_fit(wheel->brep->pool, &(bp_curve_function){sample_turned, turned_error, &how}, &breaks,
                      job->accuracy);
}

static void turn_trim(void *data, int index) {
  const copying *job = data;
  const bp_brep *brep = job->wheel->brep;
  moved_trim *moved = &job->trims.at[index];
  bp_trim *trim = bp_trim_at(brep, moved->trim);
  const bp_surface *wall = brep->faces.at[moved->trim.face].surface;
  const bp_curve *edge = brep->edges.at[trim->edge].curve;
  bp_pool *scratch = bp_pool_new(brep->pool);
  const bp_curve *uv = wall->shape.kind == BP_PLANE
                           ? bp_curve_pull(brep->pool, wall, trim->reversed ? bp_curve_reverse(scratch, edge) : edge,
                                           bp_curve_first(trim->uv), job->accuracy)
                           : turn_on_revolved(job, scratch, wall, trim, moved->angle);
  bp_pool_free(&scratch);
  const bp_vertex *vertex = &brep->vertices.at[bp_trim_start(brep, trim)];
  moved->fits =
      uv && bp_distance(bp_surface_point(wall, bp_curve_first(uv)), vertex->point) <= vertex->gap + job->accuracy;
  if (uv) trim->uv = uv;
}

static void add_hole(bp_pool *scratch, copying *job, bp_imaging *imaging, bp_trim_ref original, double angle) {
  bp_brep *brep = imaging->brep;
  bp_face *wall = &brep->faces.at[original.face];
  bp_loop hole = {0};
  BP_EACH(trim, wall->loops.at[original.loop]) {
    BP_PUSH(scratch, job->trims, {{original.face, wall->loops.count, hole.count}, angle, false});
    BP_PUSH(brep->pool, hole, bp_trim_image(imaging, *trim));
    brep->edges.at[BP_LAST(hole).edge].gap += job->accuracy;
  }
  BP_PUSH(brep->pool, wall->loops, hole);
}

bool bp_copy_boss(bp_context *context, bp_pool *scratch, const bp_wheel *wheel, const bp_boss *boss,
                  const bp_boss_copy *copies, int count, double accuracy) {
  copying job = {wheel, accuracy, {0}};
  for (const bp_boss_copy *copy = copies; copy < copies + count; copy++) {
    bp_pool *pool = bp_pool_new(scratch);
    bp_imaging imaging = bp_imaging_new(pool, wheel->brep, bp_affine_rotation(wheel->origin, wheel->axis, copy->angle));
    for (int i = 0; i < boss->faces.count; i++)
      BP_PUSH(wheel->brep->pool, *wheel->shell,
              {bp_add_face_image(&imaging, boss->faces.at[i].face, copy->likes ? copy->likes[i] : NULL),
               boss->faces.at[i].reversed});
    BP_EACH(hole, boss->holes) add_hole(scratch, &job, &imaging, *hole, copy->angle);
    bp_pool_free(&pool);
  }
  bp_parallel(context, job.trims.count, turn_trim, &job);
  BP_EACH(moved, job.trims)
    if (!moved->fits) return false;
  return true;
}
