/* The row's blade has the surfaces of the one that was cooled, so the core's exits stand on them, and only the feed
   crosses a face. The feed keeps its angle about the axis, and so stays inside a sector. */
#include "blade/cool/feed.h"

#include "blade/skin/solid.h"
#include "brep/boolean.h"
#include "brep/check.h"
#include "brep/image.h"
#include "brep/measure.h"
#include "brep/merge.h"

enum { EDGE_STEPS = 16 };
static const double BEYOND = 0.05;   /* of the core's size: how far the feed reaches out of the metal */
static const double ACCURACY = 3e-7; /* likewise */

const char *bp_set_cooling_aside(bp_pool *scratch, bp_brep *brep) {
  int index = bp_find_cooled(scratch, brep);
  if (index == BP_NONE) return NULL;
  bp_body *blade = &brep->bodies.at[index], *core = &brep->bodies.at[bp_find_body(brep, BP_CORE_NAME)];
  blade->shells.at[0] = bp_join_shells(brep->pool, &blade->shells.at[0], &core->shells.at[0]);
  bp_merge_faces(scratch, brep, &blade->shells.at[0]);
  core->kind = BP_SHEET;
  return blade->name;
}

static double radius_of(const bp_cooling *job, bp_vec point) { return bp_row_meridional(job->row, point).x; }

/* Widens RANGE to the radii of the face's edges. */
static void add_radii(const bp_cooling *job, int face, double range[2]) {
  BP_EACH(loop, job->brep->faces.at[face].loops)
    BP_EACH(trim, *loop)
      for (int i = 0; i < EDGE_STEPS; i++) {
        bp_vec uv = bp_curve_point_at(trim->uv, (double)i / EDGE_STEPS);
        double radius = radius_of(job, bp_surface_point(job->brep->faces.at[face].surface, uv));
        range[0] = bp_min(range[0], radius), range[1] = bp_max(range[1], radius);
      }
}

static bp_affine towards_axis(const bp_row *row, double scale) {
  bp_affine map = bp_affine_scaling(scale);
  map.x = bp_along(map.x, (1 - scale) * row->axis.x, row->axis);
  map.y = bp_along(map.y, (1 - scale) * row->axis.y, row->axis);
  map.z = bp_along(map.z, (1 - scale) * row->axis.z, row->axis);
  map.origin = bp_sub(row->origin, bp_affine_vector(&map, row->origin));
  return map;
}

/* A trim of the core's opening, taken anticlockwise as seen from the tip. */
typedef struct {
  int edge;
  bool reversed;
  const bp_curve *upper;
  int top, bottom, rise, lower; /* the vertices and the edge at its start, and the edge below it */
} feed_side;

static int add_feed_face(bp_brep *brep, const feed_side *side, const feed_side *next) {
  const bp_surface *surface = bp_surface_ruled(brep->pool, brep->edges.at[side->lower].curve, side->upper);
  double from = bp_curve_start(side->upper), to = bp_curve_end(side->upper);
  const bp_vec corners[] = {bp_uv(from, 0), bp_uv(to, 0), bp_uv(to, 1), bp_uv(from, 1), bp_uv(from, 0)};
  const int edges[] = {side->lower, next->rise, side->edge, side->rise};
  const bool reversed[] = {false, false, !side->reversed, true};
  bp_loop loop = {0};
  for (int i = 0; i < BP_LENGTH(edges); i++)
    BP_PUSH(brep->pool, loop,
            bp_edge_trim(bp_curve_line(brep->pool, corners[i], corners[i + 1]), edges[i], reversed[i]));
  bp_face face = {.surface = surface, .role = BP_ROLE_CAVITY};
  BP_PUSH(brep->pool, face.loops, loop);
  bp_face_mark_seams(&face);
  return bp_add_face(brep, face);
}

/* Replaces the face that closes the core, at PLACE in SHELL, by a duct down to its image under MAP. */
static bp_status add_feed(const bp_cooling *job, bp_shell *shell, int place, const bp_affine *map) {
  bp_brep *brep = job->brep;
  bp_face_use opening = shell->at[place];
  bp_loop rim = brep->faces.at[opening.face].loops.at[0];
  feed_side *sides = BP_NEW(job->pool, feed_side, rim.count);
  const bp_curve **lower = BP_NEW(job->pool, const bp_curve *, rim.count),
                 **uvs = BP_NEW(job->pool, const bp_curve *, rim.count);
  bp_ints made = {0};
  for (int i = 0; i < rim.count; i++) {
    const bp_trim *trim = &rim.at[opening.reversed ? i : rim.count - 1 - i];
    bp_edge edge = brep->edges.at[trim->edge];
    bool back = trim->reversed == opening.reversed;
    sides[i] = (feed_side){trim->edge, back, back ? bp_curve_reverse(brep->pool, edge.curve) : edge.curve,
                           .top = back ? edge.end : edge.start};
    lower[i] = bp_curve_transform(brep->pool, sides[i].upper, map);
    sides[i].bottom = bp_add_vertex(brep, bp_curve_first(lower[i]));
    sides[i].rise =
        bp_add_edge(brep, bp_curve_line(brep->pool, bp_curve_first(lower[i]), bp_curve_first(sides[i].upper)),
                    sides[i].bottom, sides[i].top);
    BP_PUSH(job->pool, made, sides[i].rise);
  }
  bp_face end = {.surface = bp_cap_surface(brep->pool, job->row, lower, rim.count, uvs)};
  if (!end.surface) return BP_FAIL(job->context, BP_IMPOSSIBLE, "the cavity's opening is too warped to be fed");
  bp_loop loop = {0};
  for (int i = 0; i < rim.count; i++) {
    const feed_side *next = &sides[(i + 1) % rim.count];
    sides[i].lower = bp_add_edge(brep, lower[i], sides[i].bottom, next->bottom);
    BP_PUSH(job->pool, made, sides[i].lower);
    BP_PUSH(brep->pool, loop, bp_edge_trim(uvs[i], sides[i].lower, false));
    BP_PUSH(brep->pool, *shell, {add_feed_face(brep, &sides[i], next), false});
  }
  BP_PUSH(brep->pool, end.loops, loop);
  shell->at[place] = (bp_face_use){bp_add_face(brep, end), true};
  bp_measure_gaps(job->context, brep, &made);
  return BP_OK;
}

static bp_status lead_down(const bp_cooling *job, bp_body *core, double size) {
  bp_shell *shell = &core->shells.at[0], metal = bp_body_faces(job->pool, &job->brep->bodies.at[job->body]);
  int place = BP_NONE, openings = 0;
  for (int i = 0; i < shell->count; i++) {
    bp_role role = job->brep->faces.at[shell->at[i].face].role;
    if (!bp_role_is_cooling(role) && !bp_role_is_skin(role)) place = i, openings++;
  }
  if (openings != 1)
    return BP_FAIL(job->context, BP_IMPOSSIBLE, "the core must open at the root in one face, not %d", openings);
  double radii[2] = {INFINITY, 0};
  add_radii(job, shell->at[place].face, radii);
  double highest = radii[1];
  BP_EACH(use, metal) add_radii(job, use->face, radii);
  if (radii[0] < BEYOND * size)
    return BP_FAIL(job->context, BP_IMPOSSIBLE,
                   "the disc reaches the axis, so nothing can feed the cavity; give a smaller --disc-depth");
  bp_affine map = towards_axis(job->row, bp_max(radii[0] - BEYOND * size, radii[0] / 2) / highest);
  return add_feed(job, shell, place, &map);
}

static bp_status check_openings(const bp_cooling *job, const bp_shell *core) {
  BP_EACH(use, *core) {
    const bp_face *face = &job->brep->faces.at[use->face];
    bp_vec point = bp_surface_point(face->surface, bp_curve_first(face->loops.at[0].at[0].uv));
    if (face->role == BP_ROLE_TIP || face->role == BP_ROLE_SHROUD)
      return BP_FAIL(job->context, BP_IMPOSSIBLE,
                     "cutting the blade at the shroud opens its cavity near " BP_POINT_FORMAT
                     "; give core-offset a thicker --tip-cap",
                     BP_XYZ(point));
    if (face->role == BP_ROLE_HUB || face->role == BP_ROLE_PERIODIC_1 || face->role == BP_ROLE_PERIODIC_2)
      return BP_FAIL(job->context, BP_IMPOSSIBLE,
                     "it breaks out through the %s face near " BP_POINT_FORMAT
                     "; the blade must reach the hub, and its slots stay above it (te-slot --span)",
                     bp_role_name(face->role), BP_XYZ(point));
  }
  return BP_OK;
}

static bp_status cut(const bp_cooling *job, int copies) {
  bp_brep *brep = job->brep;
  int core = bp_find_body(brep, BP_CORE_NAME), genus = bp_body_genus(job->pool, brep, job->body);
  double size = bp_box_size(bp_body_box(brep, &brep->bodies.at[core]));
  brep->bodies.at[core].kind = BP_SOLID;
  BP_TRY(lead_down(job, &brep->bodies.at[core], size));
  bp_shell whole = bp_body_faces(job->pool, &brep->bodies.at[core]), others = {0}, common;
  for (int k = 1; k < copies; k++) {
    bp_affine turn = bp_affine_rotation(job->row->origin, job->row->axis, 2 * BP_PI * k / copies);
    bp_imaging imaging = bp_imaging_new(job->pool, brep, turn);
    BP_EACH(use, whole) BP_PUSH(brep->pool, others, {bp_add_face_image(&imaging, use->face, NULL), use->reversed});
  }
  bp_boolean_request request = {BP_DIFFERENCE,      job->body,        core, .accuracy = ACCURACY * size,
                                .no_islands = true, .common = &common};
  BP_TRY(bp_boolean(job->context, job->pool, brep, &request));
  BP_TRY(check_openings(job, &common));
  brep->bodies.at[core].shells.at[0] = common;
  bp_ints made = {0};
  BP_EACH(use, common) BP_PUSH(job->pool, made, use->face);
  BP_TRY(bp_check_body(job->context, job->pool, brep, &brep->bodies.at[job->body], &made));
  BP_TRY(bp_check_body(job->context, job->pool, brep, &brep->bodies.at[core], NULL));
  int slots = bp_body_genus(job->pool, brep, job->body) - genus;
  if (copies == 1) return BP_OK;
  bp_add_body(brep, "the other cores", BP_SOLID)->shells.at[0] = others;
  request.tool = brep->bodies.count - 1, request.common = NULL;
  request.clear = bp_faces_with_role(job->pool, brep, job->body, BP_ROLE_CAVITY);
  BP_TRY(bp_boolean(job->context, job->pool, brep, &request));
  bp_remove_body(brep, request.tool);
  if (bp_body_genus(job->pool, brep, job->body) != genus + copies * slots)
    return BP_FAIL(job->context, BP_UNSOUND,
                   "the wheel's blades do not come out alike; --solid sector makes one pitch");
  return bp_check_body(job->context, job->pool, brep, &brep->bodies.at[job->body], &(bp_ints){0});
}

bp_status bp_restore_cooling(const bp_cooling *job, int copies) {
  bp_status status = cut(job, copies);
  bp_brep_compact(job->brep);
  return status == BP_OK
             ? BP_OK
             : BP_FAIL(job->context, status, "cannot keep the blade's cooling: %s", bp_context_message(job->context));
}
