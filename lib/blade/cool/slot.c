#include "blade/cool/slot.h"

#include "brep/boolean.h"
#include "brep/check.h"
#include "brep/measure.h"
#include "brep/merge.h"
#include "spline/project.h"

enum { ACROSS = 4, ALONG = 8, CAVITY_ROWS = 8 };
static const double SPARE = 0.1;      /* of an exit's extent */
static const double FAR_AHEAD = 0.05; /* of the chord */
static const double MOST_ANGLE = 0.1 * BP_DEGREE;

typedef struct {
  double height, throat, throat_area, exit_area;
  double thinnest;
  bp_vec where;
} opening;

static void try_wall(const bp_face_set *skin, bp_vec point, opening *found) {
  double distance = bp_nearest_side(skin, point).distance;
  if (distance < found->thinnest) found->thinnest = distance, found->where = point;
}

/* Widths are taken square to the floor, from points of the other wall. Walls are measured if there is a SKIN. */
static opening measure_slot(const bp_slotting *plan, int slot, const bp_face_set *skin) {
  const bp_surface *floor = plan->strip.walls[BP_FLOOR], *lip = plan->strip.walls[BP_LIP];
  const double *ends = plan->ends[slot];
  opening found = {.throat = INFINITY, .throat_area = INFINITY, .thinnest = INFINITY};
  for (int i = 0; i <= ALONG; i++) {
    double area = 0, u = (double)i / ALONG;
    found.height = 0;
    for (int j = 0; j <= ACROSS; j++) {
      bp_vec uv = bp_uv(u, bp_mix(ends[0], ends[1], (double)j / ACROSS));
      bp_surface_jet jet;
      bp_surface_derive(lip, uv, 1, &jet);
      bp_vec foot = bp_surface_point(floor, bp_surface_project_from(floor, jet.point, bp_uv(u / 2, uv.y)));
      double rise = bp_norm(bp_across(jet.dv, bp_unit(jet.du))) * (ends[1] - ends[0]) / ACROSS * (j % ACROSS ? 1 : 0.5);
      found.height += rise;
      area += rise * bp_distance(foot, jet.point);
      found.throat = bp_min(found.throat, bp_distance(foot, jet.point));
      if (!skin) continue;
      try_wall(skin, jet.point, &found);
      try_wall(skin, foot, &found);
    }
    found.throat_area = bp_min(found.throat_area, area);
    found.exit_area = area;
  }
  return found;
}

static void measure_cavity(const bp_slotting *plan, const bp_face_set *skin, opening *found) {
  const bp_cooling *job = plan->job;
  bp_ints faces = bp_faces_with_role(job->pool, job->brep, job->body, BP_ROLE_CAVITY);
  double top = bp_basis_end(&job->brep->faces.at[plan->rear].surface->v);
  BP_EACH(face, faces) {
    const bp_surface *surface = job->brep->faces.at[*face].surface;
    for (int j = 0; j <= CAVITY_ROWS && bp_basis_end(&surface->v) == top; j++)
      for (int i = surface->u.degree; i <= surface->u.count; i++)
        try_wall(skin, bp_surface_point(surface, bp_uv(surface->u.knots[i], top * j / CAVITY_ROWS)), found);
  }
}

static void report_slots(const bp_slotting *plan) {
  const bp_cooling *job = plan->job;
  bp_context *context = job->context;
  bp_face_set skin = bp_side_set(job->pool, job->brep, job->body);
  opening all = {.thinnest = INFINITY};
  measure_cavity(plan, &skin, &all);
  bp_report_array(context, "slots");
  for (int slot = 0; slot < plan->design->count; slot++) {
    opening one = measure_slot(plan, slot, &skin);
    if (one.thinnest < all.thinnest) all = one;
    bp_report_object(context, NULL);
    bp_report_number(context, "from", plan->ends[slot][0]);
    bp_report_number(context, "to", plan->ends[slot][1]);
    bp_report_number(context, "height", one.height);
    bp_report_number(context, "throat", one.throat);
    bp_report_number(context, "throat_area", one.throat_area);
    bp_report_number(context, "exit_area", one.exit_area);
    bp_report_close(context);
  }
  bp_report_close(context);
  bp_report_number(context, "thinnest_wall", all.thinnest);
  bp_report_point(context, "thinnest_at", all.where);
}

static void report_bridges(const bp_slotting *plan, double angle) {
  bp_context *context = plan->job->context;
  const bp_strip *strip = &plan->strip;
  double before = 0, after = 0, turn = 0;
  for (int k = 0; k < strip->count; k++)
    for (int which = 0; which < 2; which++) {
      const bp_bridge *bridge = &strip->bridges[k][which];
      bp_vec points[4];
      before += bp_bridge_from(bridge, bridge->start, points);
      after += bp_bridge_from(bridge, strip->bridge_points[k][which], points);
      turn = bp_max(turn, strip->sections[k].walls[which].turn);
    }
  bp_report_number(context, "worst_angle_degrees", angle / BP_DEGREE);
  bp_report_number(context, "plain_loft_angle_degrees", bp_plain_loft_angle(plan->job->pool, strip) / BP_DEGREE);
  bp_report_number(context, "turn_degrees", turn / BP_DEGREE);
  bp_report_number(context, "bridge_energy_before", before);
  bp_report_number(context, "bridge_energy_after", after);
}

/* Before the cut, while the skin is whole. */
static void report(const bp_slotting *plan, double angle) {
  const bp_slot_design *design = plan->design;
  bp_context *context = plan->job->context;
  double throat = INFINITY, area = 0;
  for (int slot = 0; slot < design->count; slot++) {
    opening one = measure_slot(plan, slot, NULL);
    throat = bp_min(throat, one.throat);
    area += one.exit_area;
  }
  bp_note(context,
          "%d slot%s from %g to %g of the span, cut back %g mm; narrowest throat %.3g mm, exit area %.4g mm2 in all",
          design->count, design->count > 1 ? "s" : "", design->span[0], design->span[1], design->cutback, throat, area);
  double ahead = 0;
  for (int k = 0; k < plan->strip.count; k++) {
    const bp_slot_wall *floor = &plan->strip.sections[k].walls[BP_FLOOR];
    ahead = bp_max(ahead, bp_distance(floor->end, floor->skin.at[0]));
  }
  if (ahead > FAR_AHEAD * plan->strip.sections[0].chord)
    bp_note(context,
            "no straight slot reaches the trailing edge, so they end up to %.3g mm ahead of it; a thinner --tail-wall "
            "for core-offset would shorten them",
            ahead);
  if (!bp_report_is_wanted(context)) return;
  bp_report_number(context, "ends_ahead", ahead);
  bp_report_number(context, "land", design->land);
  bp_report_number(context, "cutback", design->cutback);
  bp_report_number(context, "narrowest_throat", throat);
  report_slots(plan);
  report_bridges(plan, angle);
}

/* The slots' solids, which share their faces on the cavity with the blade and the core. */
static void add_tools(const bp_slotting *plan, int core) {
  const bp_cooling *job = plan->job;
  bp_brep *brep = job->brep;
  bp_shell tools = {0};
  int first_edge = brep->edges.count;
  for (int slot = 0; slot < plan->design->count; slot++) {
    int window = bp_add_slot(brep, &plan->strip, plan->rear, plan->ends[slot], plan->accuracy, &tools);
    BP_PUSH(brep->pool, brep->bodies.at[job->body].shells.at[0], {window, true});
    BP_PUSH(brep->pool, brep->bodies.at[core].shells.at[0], {window, false});
  }
  bp_add_body(brep, "slots", BP_SOLID)->shells.at[0] = tools;
  bp_ints edges = {0};
  for (int edge = first_edge; edge < brep->edges.count; edge++) BP_PUSH(job->pool, edges, edge);
  bp_measure_gaps(job->context, brep, &edges);
}

/* A file gives each face a surface of its own, and an exit needs little of the skin's. */
static void narrow_exits(bp_brep *brep, const bp_shell *slots) {
  BP_EACH(use, *slots) {
    bp_face *face = &brep->faces.at[use->face];
    if (!bp_role_is_skin(face->role) || face->surface->shape.kind != BP_FREEFORM) continue;
    bp_box own = bp_face_domain(face), whole = bp_surface_domain(face->surface);
    bp_vec spare = bp_scale(bp_sub(own.high, own.low), SPARE);
    face->surface = bp_surface_part(
        brep->pool, face->surface,
        (bp_box){bp_box_nearest(whole, bp_sub(own.low, spare)), bp_box_nearest(whole, bp_add(own.high, spare))});
  }
}

static bp_status cut(const bp_slotting *plan, int core) {
  const bp_cooling *job = plan->job;
  bp_brep *brep = job->brep;
  int genus = bp_body_genus(job->pool, brep, job->body);
  add_tools(plan, core);
  bp_shell slots, faces = bp_body_faces(job->pool, &brep->bodies.at[job->body]);
  bp_boolean_request request = {BP_DIFFERENCE,      job->body,      brep->bodies.count - 1, .accuracy = plan->accuracy,
                                .no_islands = true, .afloat = true, .common = &slots};
  BP_EACH(use, faces) {
    bp_role role = brep->faces.at[use->face].role;
    if (role == BP_ROLE_CAVITY || role == BP_ROLE_ROOT || role == BP_ROLE_TIP)
      BP_PUSH(job->pool, request.clear, use->face);
  }
  BP_TRY(bp_boolean(job->context, job->pool, brep, &request));
  bp_remove_body(brep, request.tool);
  narrow_exits(brep, &slots);
  brep->bodies.at[core].shells.at[0] = bp_join_shells(brep->pool, &brep->bodies.at[core].shells.at[0], &slots);
  bp_brep_compact(brep);
  int holes = bp_body_genus(job->pool, brep, job->body) - genus;
  if (holes != plan->design->count)
    return BP_FAIL(job->context, BP_UNSOUND, "%d slots make %d holes; try a shorter --cutback", plan->design->count,
                   holes);
  bp_ints made = bp_faces_with_role(job->pool, brep, core, BP_ROLE_SLOT);
  BP_TRY(bp_check_body(job->context, job->pool, brep, &brep->bodies.at[job->body], &made));
  /* The core's faces are the blade's, or were. */
  return bp_check_body(job->context, job->pool, brep, &brep->bodies.at[core], &(bp_ints){0});
}

static bp_status slot(const bp_cooling *job, bp_slot_design *design) {
  bp_slotting *plan = BP_NEW(job->pool, bp_slotting, 1);
  plan->job = job, plan->design = design;
  BP_TRY(bp_plan_slots(plan));
  double angle = bp_strip_angle(&plan->strip);
  if (!(angle <= MOST_ANGLE))
    return BP_FAIL(job->context, BP_UNSOUND, "their walls meet the cavity at %.2g degrees; fair the skin first",
                   angle / BP_DEGREE);
  report(plan, angle);
  int core = bp_find_body(job->brep, BP_CORE_NAME);
  BP_TRY(cut(plan, core));
  bp_report_volumes(job);
  return BP_OK;
}

bp_status bp_cut_slots(const bp_cooling *job, bp_slot_design *design) {
  const char *name = job->brep->bodies.at[job->body].name;
  bp_status status = slot(job, design);
  if (status == BP_OK) return BP_OK;
  return BP_FAIL(job->context, status, "cannot cut slots in '%s': %s", name, bp_context_message(job->context));
}
