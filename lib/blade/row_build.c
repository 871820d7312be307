/* Putting a row's solids together. A sector or wheel has faces of its own, so that it and the fluid can be changed
   apart; a lone blade shares its wetted faces with the fluid. */
#include "blade/row_build.h"

#include "base/digits.h"
#include "blade/row_channel.h"
#include "blade/row_wheel.h"
#include "brep/check.h"
#include "brep/measure.h"
#include "spline/band.h"

#include <string.h>

#define DISC_DEPTH 0.5 /* of the blade's size, and of the hub's least radius */
#define RIM_DEPTH 0.08

typedef struct {
  bp_channel channel;
  bp_row_request *request;
  bp_pool *scratch;
  bp_brep *brep;
  bp_wall_profile passage, metal[2]; /* the disc and the rim, or empty */
  bp_divider divider;
} builder;

/* Takes the solids out of the brep. */
static bp_status take_blades(builder *job) {
  bp_channel *channel = &job->channel;
  bp_brep *brep = job->brep;
  if (bp_find_body(brep, "fluid") != BP_NONE)
    return BP_FAIL(channel->context, BP_IMPOSSIBLE, "the model has a fluid already; give the blades of skin-fair");
  BP_EACH(body, brep->bodies) {
    if (body->kind != BP_SOLID) continue;
    bp_row_blade blade;
    BP_TRY(bp_take_blade(channel->context, channel->pool, brep, body, &blade));
    BP_PUSH(channel->pool, channel->blades, blade);
    if (strcmp(body->name, "blade") == 0)
      BP_LAST(channel->blades) = channel->blades.at[0], channel->blades.at[0] = blade;
  }
  if (channel->blades.count == 0)
    return BP_FAIL(channel->context, BP_IMPOSSIBLE, "the model has no solid blade; make one with skin-fair first");
  int kept = 0;
  BP_EACH(body, brep->bodies)
    if (body->kind != BP_SOLID) brep->bodies.at[kept++] = *body;
  brep->bodies.count = kept;
  const bp_row *row = &job->request->row;
  bp_vec near = bp_control_point(channel->blades.at[0].sides.at[0].face.surface->points[0]);
  bp_vec zero = bp_unit(bp_across(bp_sub(near, row->origin), row->axis));
  channel->frame = (bp_frame){row->origin, row->axis, bp_norm(zero) > 0 ? zero : bp_any_perpendicular(row->axis)};
  return BP_OK;
}

static bp_status draw_profiles(builder *job) {
  const bp_channel *channel = &job->channel;
  bp_row_request *request = job->request;
  job->passage = bp_passage_profile(channel->pool, &channel->walls[BP_AT_ROOT], &channel->walls[BP_AT_TIP]);
  if (request->tip_gap[0] > 0)
    BP_EACH(piece, job->passage)
      if (piece->seat == BP_AT_TIP) piece->seat = BP_AT_NEITHER;
  if (request->solid == BP_ROW_BLADE) return BP_OK;
  double least_radius = bp_profile_box(&job->passage).low.y;
  if (request->disc_depth == 0)
    request->disc_depth = bp_two_digits(
        DISC_DEPTH * (least_radius > channel->accuracy ? bp_min(channel->scale, least_radius) : channel->scale), round);
  job->metal[BP_AT_ROOT] = bp_disc_profile(channel->pool, &channel->walls[BP_AT_ROOT], request->disc_depth);
  if (!request->rim) return BP_OK;
  if (request->rim_depth == 0) request->rim_depth = bp_two_digits(RIM_DEPTH * channel->scale, round);
  job->metal[BP_AT_TIP] = bp_rim_profile(channel->pool, &channel->walls[BP_AT_TIP], request->rim_depth, channel->scale);
  if (job->metal[BP_AT_TIP].count > 0) return BP_OK;
  return BP_FAIL(channel->context, BP_IMPOSSIBLE,
                 "the shroud has no room for a rim %.4g mm deep; try a smaller --rim-depth", request->rim_depth);
}

static bp_row_shell empty_shell(builder *job) {
  return (bp_row_shell){.pool = job->scratch,
                        .brep = job->brep,
                        .frame = &job->channel.frame,
                        .divider = &job->divider,
                        .accuracy = job->channel.accuracy};
}

static void place_one_pitch(const builder *job, bp_row_shell *shell) {
  BP_EACH(blade, job->channel.blades) bp_place_blade(shell, blade, 0);
}

static bp_status build_faces(builder *job, bp_row_shell *shell) {
  bp_build_faces(job->channel.context, job->scratch, job->brep, shell->plans.at, shell->plans.count);
  BP_EACH(plan, shell->plans)
    if (plan->fault)
      return BP_FAIL(job->channel.context, BP_IMPOSSIBLE,
                     "the row's %s face near " BP_POINT_FORMAT " cannot be made: %s",
                     plan->face.role ? bp_role_name(plan->face.role) : "outer",
                     BP_XYZ(bp_box_centre(bp_surface_box(plan->face.surface))), plan->fault);
  return BP_OK;
}

static void use_faces(builder *job, int first, int count, bool reversed) {
  for (int i = 0; i < count; i++)
    BP_PUSH(job->brep->pool, BP_LAST(job->brep->bodies).shells.at[0], {first + i, reversed});
}

static void use_sides(builder *job, const bp_placed_blade *placed, bool reversed) {
  use_faces(job, placed->first_face, placed->blade->sides.count, reversed);
}

static void use_plan(builder *job, const bp_face_plan *plan, bool reversed) {
  use_faces(job, plan->first_face, plan->face_count, reversed);
}

/* Of the bodies from FIRST on. */
static bp_status measure_and_check(builder *job, int first) {
  bp_brep *brep = job->brep;
  bp_ints edges = {0};
  for (int i = first; i < brep->bodies.count; i++)
    BP_EACH(use, brep->bodies.at[i].shells.at[0])
      BP_EACH(loop, brep->faces.at[use->face].loops)
        BP_EACH(trim, *loop)
          if (trim->kind != BP_TRIM_POLE) BP_PUSH(job->scratch, edges, trim->edge);
  bp_measure_gaps(job->channel.context, brep, &edges);
  for (int i = first; i < brep->bodies.count; i++)
    BP_TRY(bp_check_body(job->channel.context, job->scratch, brep, &brep->bodies.at[i], NULL));
  return BP_OK;
}

static bp_status add_fluid(builder *job) {
  const bp_channel *channel = &job->channel;
  bool lone = job->request->solid == BP_ROW_BLADE, gap = job->request->tip_gap[0] > 0;
  bp_row_shell shell = empty_shell(job);
  place_one_pitch(job, &shell);
  bp_plan_sector(&shell, &job->passage, true);
  int first_body = job->brep->bodies.count, walls = shell.plans.count, caps = lone ? 2 : gap;
  BP_EACH(placed, shell.blades) {
    if (lone) bp_plan_cap(&shell, placed, BP_AT_ROOT, &channel->walls[BP_AT_ROOT]);
    if (lone || gap) bp_plan_cap(&shell, placed, BP_AT_TIP, &channel->tip);
  }
  BP_TRY(build_faces(job, &shell));
  for (int i = 0; lone && i < shell.blades.count; i++) {
    const bp_body *old = &shell.blades.at[i].blade->body;
    bp_add_body(job->brep, old->name, BP_SOLID)->colour = old->colour;
    use_sides(job, &shell.blades.at[i], false);
    for (int k = 0; k < caps; k++) use_plan(job, &shell.plans.at[walls + caps * i + k], false);
  }
  bp_add_body(job->brep, "fluid", BP_SOLID);
  for (int i = 0; i < walls; i++) use_plan(job, &shell.plans.at[i], false);
  BP_EACH(use, shell.faces) use_faces(job, use->face, 1, use->reversed);
  for (int i = 0; i < shell.blades.count; i++) {
    use_sides(job, &shell.blades.at[i], true);
    if (gap) use_plan(job, &shell.plans.at[walls + caps * (i + 1) - 1], true);
  }
  return measure_and_check(job, first_body);
}

static bp_status add_metal(builder *job) {
  bool wheel = job->request->solid == BP_ROW_WHEEL;
  int walls = job->request->rim ? 2 : 1;
  bp_row_shell shell = empty_shell(job);
  if (wheel) {
    double seams[2];
    for (int end = 0; end < walls; end++)
      seams[end] = bp_choose_seam(&job->channel.blades, job->divider.pitch, (bp_blade_end)end);
    bp_place_wheel_blades(&shell, &job->channel.blades, job->request->row.blades, seams, walls);
    for (int end = 0; end < walls; end++) bp_plan_wheel(&shell, &job->metal[end], seams[end]);
  } else {
    place_one_pitch(job, &shell);
    for (int end = 0; end < walls; end++) bp_plan_sector(&shell, &job->metal[end], false);
  }
  BP_EACH(placed, shell.blades)
    if (!job->request->rim) bp_plan_cap(&shell, placed, BP_AT_TIP, &job->channel.tip);
  BP_TRY(build_faces(job, &shell));
  bp_add_body(job->brep, wheel ? "wheel" : "sector", BP_SOLID)->colour = job->channel.blades.at[0].body.colour;
  BP_EACH(placed, shell.blades) use_sides(job, placed, false);
  BP_EACH(plan, shell.plans) use_plan(job, plan, false);
  BP_EACH(use, shell.faces) use_faces(job, use->face, 1, use->reversed);
  BP_TRY(measure_and_check(job, job->brep->bodies.count - 1));
  if (bp_copy_blades(job->channel.context, &shell, &BP_LAST(job->brep->bodies).shells.at[0])) return BP_OK;
  return BP_FAIL(job->channel.context, BP_UNSOUND,
                 "the wheel's blades do not fit their holes in the walls; --solid sector makes one pitch");
}

static void report(const builder *job) {
  const bp_channel *channel = &job->channel;
  bp_context *context = channel->context;
  bp_report_number(context, "blades", job->request->row.blades);
  bp_report_number(context, "periodic_clearance_degrees", job->divider.clearance / BP_DEGREE);
  for (int end = 0; end < 2; end++) {
    const bp_wall *wall = &channel->walls[end];
    bp_report_object(context, wall->name);
    bp_report_number(context, "length", wall->ends[1] - wall->ends[0]);
    bp_report_number(context, "deviation", channel->deviations[end]);
    bp_report_number(context, "blade_extended", channel->blades.at[0].extended[end]);
    bp_report_close(context);
  }
}

bp_status bp_build_row(bp_context *context, bp_pool *scratch, bp_brep *brep, bp_row_request *request) {
  builder job = {.channel = {.context = context, .pool = brep->pool, .request = request},
                 .request = request,
                 .scratch = scratch,
                 .brep = brep};
  BP_TRY(take_blades(&job));
  BP_TRY(bp_band_load(context));
  BP_TRY(bp_lay_channel(&job.channel));
  BP_TRY(draw_profiles(&job));
  bp_box box = bp_box_join(bp_profile_box(&job.passage),
                           bp_box_join(bp_profile_box(&job.metal[BP_AT_ROOT]), bp_profile_box(&job.metal[BP_AT_TIP])));
  BP_TRY(bp_find_divider(context, scratch, &job.channel.frame, 2 * BP_PI / request->row.blades, &job.channel.blades,
                         box, &job.divider));
  bp_brep_compact(brep);
  bp_status status = request->solid == BP_ROW_BLADE ? BP_OK : add_metal(&job);
  if (status == BP_OK) status = add_fluid(&job);
  if (status != BP_OK) return bp_divider_is_tight(&job.divider) ? bp_refuse_crowding(context, &job.divider) : status;
  bp_brep_compact(brep);
  report(&job);
  return BP_OK;
}
