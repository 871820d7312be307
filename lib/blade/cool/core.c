#include "blade/cool/core.h"

#include "base/digits.h"
#include "blade/skin/solid.h"
#include "brep/boolean.h"
#include "brep/check.h"
#include "brep/classify.h"

enum { SURVEYS = 5, RETRIES = 8, DEEPENINGS = 40, RIM_PROBES = 12 };
/* The default wall is a part of half the thickness at its own end, and at most a part of the least anywhere. */
static const double WALL = 0.3, MOST_WALL = 0.42;
static const double TAIL_WALL = 0.65, TIP_CAP = 1.5; /* of the wall */
static const double RADIUS = 0.4, MOST_RADIUS = 0.5; /* of the tail's wall; of the room that the wall leaves */
static const double LEAST_WALL = 5e-4;               /* of the chord */
static const double MOST_CAP = 0.8;                  /* of the span */
static const double SURELY_TRUE = 0.014, TRUE_WALL = 0.02, FALSE_WALL = 0.1, HOPELESS = 0.5;
static const double DEEPER = 1.2;
static const double ACCURACY = 3e-7; /* of the chord */

typedef struct {
  const bp_cooling *job;
  bp_guide guide;
  double halves[SURVEYS]; /* half the greatest thickness, from root to tip */
  int thinnest;
  double chord, margin;
  bp_cavity cavity;
} hollowing;

static bp_status survey(hollowing *work) {
  bp_post_ring ring = bp_post_ring_new(work->job->pool, &work->guide, INFINITY);
  for (int i = 0; i < SURVEYS; i++) {
    bp_gauge gauge;
    if (!bp_gauge_new(work->job->pool, &ring, i / (SURVEYS - 1.0), &gauge))
      return bp_refuse_warped(work->job->context, i / (SURVEYS - 1.0));
    work->halves[i] = bp_half_thickness(&gauge);
    work->chord = bp_max(work->chord, bp_distance(gauge.posts[0].point, gauge.posts[ring.first[1]].point));
    if (work->halves[i] < work->halves[work->thinnest]) work->thinnest = i;
  }
  return BP_OK;
}

/* The least of half the thickness less the wall. */
static double least_room(const hollowing *work, const bp_cavity_design *design, int *where) {
  double least = INFINITY;
  for (int i = 0; i < SURVEYS; i++) {
    double v = i / (SURVEYS - 1.0);
    double wall =
        bp_max(bp_mix(design->wall[0], design->wall[1], v), bp_mix(design->tail_wall[0], design->tail_wall[1], v));
    if (work->halves[i] - wall < least) least = work->halves[i] - wall, *where = i;
  }
  return least;
}

static bp_cavity_design completed(const hollowing *work, const bp_cavity_design *asked) {
  bp_cavity_design design = *asked;
  for (int end = 0; end < 2; end++) {
    double wall = bp_min(WALL * work->halves[end ? SURVEYS - 1 : 0], MOST_WALL * work->halves[work->thinnest]);
    if (asked->wall[end] == 0) design.wall[end] = bp_two_digits(wall, round);
    if (asked->tail_wall[end] == 0)
      design.tail_wall[end] = asked->wall[end] > 0 ? asked->wall[end] : bp_two_digits(TAIL_WALL * wall, round);
  }
  int where;
  double room = least_room(work, &design, &where), radius = RADIUS * (design.tail_wall[0] + design.tail_wall[1]) / 2;
  if (design.radius == 0) design.radius = bp_two_digits(bp_clamp(MOST_RADIUS * room, radius / 4, radius), floor);
  if (design.tip_cap == 0)
    design.tip_cap = bp_two_digits(
        bp_min(TIP_CAP * design.wall[1], work->guide.span / 4) + (1 - work->guide.wetted[1]) * work->guide.span, ceil);
  return design;
}

static const char *thinned(bp_pool *pool, const char *option, const double asked[2], double most, double given[2]) {
  if (bp_max(asked[0], asked[1]) <= most) return "";
  for (int end = 0; end < 2; end++) given[end] = bp_min(asked[end], most);
  if (given[0] == given[1]) return bp_format(pool, "--%s %g ", option, given[0]);
  return bp_format(pool, "--%s %g,%g ", option, given[0], given[1]);
}

/* The value that is offered has been tried. */
static bp_status refuse_walls(hollowing *work, const bp_cavity_design *asked, const bp_cavity_level *cramped) {
  const bp_cooling *job = work->job;
  const bp_cavity_section *shape = &cramped->shape;
  const char *cause =
      bp_format(job->pool,
                "at %.0f%% of the span it is %.3g mm thick, and walls of %.3g mm leave no room "
                "for a cavity with ends of radius %.3g mm",
                100 * cramped->v, 2 * shape->half, bp_max(shape->wall, shape->tail_wall), shape->radius);
  double most = 0.85 * work->halves[work->thinnest];
  for (int i = 0; i < RETRIES; i++) {
    bp_cavity_design other = *asked;
    most = bp_two_digits(0.85 * most, floor);
    const char *wall = thinned(job->pool, "wall", asked->wall, most, other.wall);
    const char *tail = thinned(job->pool, "tail-wall", asked->tail_wall, most, other.tail_wall);
    other.radius = 0;
    other = completed(work, &other);
    const char *radius = asked->radius > 0 ? bp_format(job->pool, "--tail-radius %g ", other.radius) : "";
    if (!*wall && !*tail && !*radius) continue;
    if (bp_loft_cavity(job->context, job->pool, &work->guide, &other, &work->cavity, &cramped) == BP_OK)
      return BP_FAIL(job->context, BP_IMPOSSIBLE, "%s; %s%s%swould work", cause, wall, tail, radius);
  }
  return BP_FAIL(job->context, BP_IMPOSSIBLE, "%s; try a thinner --wall", cause);
}

static bp_status shape_cavity(hollowing *work, bp_cavity_design *design) {
  const bp_cooling *job = work->job;
  bp_cavity_design asked = *design;
  *design = completed(work, &asked);
  double least = bp_two_digits(LEAST_WALL * work->chord, ceil),
         highest = bp_two_digits(MOST_CAP * work->guide.span, floor);
  const double sizes[] = {design->wall[0],      design->wall[1], design->tail_wall[0],
                          design->tail_wall[1], design->tip_cap, 10 * design->radius};
  for (int i = 0; i < BP_LENGTH(sizes); i++)
    if (sizes[i] < least)
      return BP_FAIL(job->context, BP_IMPOSSIBLE,
                     "with a chord of %.4g mm, its walls and tip cap must be %g mm or more, and its tail radius %g mm",
                     work->chord, least, least / 10);
  if (design->tip_cap > highest)
    return BP_FAIL(job->context, BP_IMPOSSIBLE,
                   "a tip cap of %g mm leaves no cavity in its span of %.4g mm; --tip-cap %g would work",
                   design->tip_cap, work->guide.span, highest);
  const bp_cavity_level *cramped;
  bp_status status = bp_loft_cavity(job->context, job->pool, &work->guide, design, &work->cavity, &cramped);
  return cramped ? refuse_walls(work, &asked, cramped) : status;
}

typedef struct {
  double thinnest, least, most; /* in millimetres; and the excess over what was asked, as a part of that */
  bp_vec where, worst;
} walls;

typedef struct {
  const bp_cavity *cavity;
  bp_face_set skin;
  walls *found;
} measuring;

static double wall_error(const walls *found) { return bp_max(-found->least, found->most); }

static void add_walls(walls *all, const walls *more) {
  if (more->thinnest < all->thinnest) all->thinnest = more->thinnest, all->where = more->where;
  if (wall_error(more) > wall_error(all)) all->worst = more->worst;
  all->least = bp_min(all->least, more->least);
  all->most = bp_max(all->most, more->most);
}

/* Against the body's own faces, and at other places than those that were fitted and tested. */
static void measure_level(void *data, int index) {
  const measuring *job = data;
  const bp_cavity_level *level = &job->cavity->levels.at[index];
  job->found[index] = (walls){.thinnest = INFINITY};
  for (int half = 0; half < 2; half++) {
    const bp_surface *surface = job->cavity->halves[half];
    for (int i = surface->u.degree + index % 2; i < surface->u.count; i += 2) {
      double u = (surface->u.knots[i] + surface->u.knots[i + 1]) / 2;
      bp_vec point = bp_surface_point(surface, bp_uv(u, level->v));
      bp_face_foot nearest = bp_nearest_side(&job->skin, point);
      double excess = nearest.distance / bp_wall_asked(&level->shape, nearest.point) - 1;
      bool square = nearest.loop == BP_NONE && bp_cavity_is_offset(job->cavity, half, level, u);
      add_walls(&job->found[index], &(walls){nearest.distance, bp_min(excess, 0), square ? excess : 0, point, point});
    }
  }
}

static walls measure_walls(const hollowing *work) {
  const bp_cooling *job = work->job;
  int count = work->cavity.levels.count;
  measuring each = {&work->cavity, bp_side_set(job->pool, job->brep, job->body), BP_NEW(job->pool, walls, count)};
  bp_parallel(job->context, count, measure_level, &each);
  walls all = {.thinnest = INFINITY};
  for (int i = 0; i < count; i++) add_walls(&all, &each.found[i]);
  return all;
}

/* A rough skin or a thin wall gets a second, finer loft. */
static bp_status make_walls_true(hollowing *work, bp_cavity_design design, walls *all) {
  const bp_cooling *job = work->job;
  *all = measure_walls(work);
  if (wall_error(all) > SURELY_TRUE && wall_error(all) < HOPELESS) {
    const bp_cavity_level *cramped;
    bp_cavity first = work->cavity;
    design.care = 1;
    bp_guide *guide = BP_NEW(job->pool, bp_guide, 1);
    bool lofted = bp_find_guide(job, design.care, guide) == BP_OK &&
                  bp_loft_cavity(job->context, job->pool, guide, &design, &work->cavity, &cramped) == BP_OK;
    walls second = lofted ? measure_walls(work) : *all;
    if (wall_error(&second) < wall_error(all))
      *all = second;
    else
      work->cavity = first;
  }
  double error = wall_error(all);
  if (error <= TRUE_WALL) return BP_OK;
  const char *miss =
      bp_format(job->pool,
                "the wall is %.2g%% off near " BP_POINT_FORMAT ", where the skin is too rough or too warped "
                "to follow; a thicker wall or a fairer skin would be truer",
                100 * error, BP_XYZ(all->worst));
  if (!(error <= FALSE_WALL)) return BP_FAIL(job->context, BP_IMPOSSIBLE, "%s", miss);
  bp_note(job->context, "%s", miss);
  return BP_OK;
}

/* How a point under the root moves with v: to the axis if it has far to go, or else as the blade leans. */
static bp_vec way_up(const hollowing *work, bp_vec point) {
  const bp_row *row = work->job->row;
  const bp_sheet *root = &work->cavity.levels.at[0].shape.gauge.sheet;
  bp_vec outward = bp_across(bp_sub(root->origin, row->origin), row->axis);
  if (!row->has_axis || bp_angle(outward, root->z) > BP_PI / 4) return bp_scale(root->z, work->guide.span);
  return bp_scale(bp_across(bp_sub(point, row->origin), row->axis), work->guide.span / bp_norm(outward));
}

/* Goes on below the root for DEPTH in v: along its own tangents for the MARGIN in which the blade may still be, and
   from there along lines that cannot cross. */
static const bp_surface *lengthened(const hollowing *work, bp_pool *pool, int half, double depth) {
  enum { ADDED = 4 };
  const bp_surface *old = work->cavity.halves[half];
  int width = old->u.count;
  bp_surface *longer = bp_surface_new(pool, old->u.degree, width, old->v.degree, old->v.count + ADDED);
  longer->u = bp_basis_copy(pool, &old->u);
  double *knots = longer->v.knots;
  for (int i = 0; i < bp_knot_count(&longer->v); i++)
    knots[i] = i < ADDED ? -depth : i < ADDED + 2 ? -work->margin : old->v.knots[i - ADDED];
  for (int i = 0; i < width * old->v.count; i++) longer->points[ADDED * width + i] = old->points[i];
  for (int i = 0; i < width; i++) {
    bp_vec root = bp_control_point(old->points[i]);
    bp_vec own = bp_scale(bp_sub(bp_control_point(old->points[width + i]), root), 3 / old->v.knots[ADDED]);
    for (int j = 0; j <= ADDED; j++) {
      double v = (knots[j + 1] + knots[j + 2] + knots[j + 3]) / 3, near = bp_max(v, -work->margin);
      bp_vec point = bp_along(root, near, own);
      longer->points[j * width + i] = bp_weighted(bp_along(point, v - near, way_up(work, point)), 1);
    }
  }
  return longer;
}

static bool is_clear_at(const hollowing *work, const bp_classifier *solid, double depth) {
  for (int half = 0; half < 2; half++) {
    const bp_curve *rim =
        bp_surface_iso(work->job->pool, lengthened(work, work->job->pool, half, depth), BP_ALONG_U, -depth);
    for (int i = 0; i < RIM_PROBES; i++)
      if (bp_classify(solid, bp_curve_point_at(rim, (double)i / RIM_PROBES), 0) != BP_OUTSIDE) return false;
  }
  return true;
}

/* How far below the root, in v, the cavity comes out of the body, which may have a fillet or a platform there. */
static bp_status find_depth(hollowing *work, double wall, double *depth) {
  const bp_cooling *job = work->job;
  work->margin = (wall + 2 * work->cavity.levels.at[0].shape.gauge.warp) / work->guide.span;
  *depth = 2 * work->margin;
  if (work->guide.exact) return BP_OK;
  bp_shell faces = bp_body_faces(job->pool, &job->brep->bodies.at[job->body]);
  const bp_classifier *solid = bp_classifier_new(job->pool, job->brep, &faces);
  for (int i = 0; i < DEEPENINGS; i++) {
    bool clear = is_clear_at(work, solid, *depth);
    *depth = clear ? *depth + work->margin : DEEPER * *depth;
    if (clear) return BP_OK;
  }
  return BP_FAIL(job->context, BP_IMPOSSIBLE, "the cavity finds no way out under the root; give the blade alone");
}

static bp_status add_tool(const hollowing *work, double depth) {
  const bp_cooling *job = work->job;
  const bp_surface *sides[] = {lengthened(work, job->brep->pool, BP_REAR, depth),
                               lengthened(work, job->brep->pool, BP_FRONT, depth)};
  BP_TRY(bp_skin_solid(job->context, job->pool, job->brep, job->row, BP_CORE_NAME, sides,
                       (bp_role[]){BP_ROLE_CAVITY, BP_ROLE_CAVITY}, 2));
  BP_LAST(job->brep->faces).role = BP_ROLE_CAVITY;
  return BP_OK;
}

static bp_status cut(const hollowing *work) {
  const bp_cooling *job = work->job;
  bp_brep *brep = job->brep;
  int core = brep->bodies.count - 1, genus = bp_body_genus(job->pool, brep, job->body);
  bp_shell common, faces = bp_body_faces(job->pool, &brep->bodies.at[job->body]);
  bp_boolean_request request = {
      BP_DIFFERENCE,  job->body,        core, .accuracy = ACCURACY * work->chord, .no_islands = true,
      .afloat = true, .common = &common};
  BP_EACH(use, faces) {
    bp_role role = brep->faces.at[use->face].role;
    if (bp_role_is_skin(role) || role == BP_ROLE_TIP) BP_PUSH(job->pool, request.clear, use->face);
  }
  BP_TRY(bp_boolean(job->context, job->pool, brep, &request));
  brep->bodies.at[core].shells.at[0] = common;
  bool breaks_out = bp_body_genus(job->pool, brep, job->body) != genus;
  BP_EACH(use, common) {
    bp_role role = brep->faces.at[use->face].role;
    breaks_out |= role == BP_ROLE_FILLET || role == BP_ROLE_PERIODIC_1 || role == BP_ROLE_PERIODIC_2;
  }
  if (breaks_out)
    return BP_FAIL(
        job->context, BP_IMPOSSIBLE,
        "the cavity breaks out sideways under the root; hollow the blade alone, and let row-build add its disc");
  bp_brep_compact(brep);
  bp_ints made = bp_faces_with_role(job->pool, brep, core, BP_ROLE_CAVITY);
  BP_TRY(bp_check_body(job->context, job->pool, brep, &brep->bodies.at[job->body], &made));
  /* Every face of the core has now been tried against the others. */
  return bp_check_body(job->context, job->pool, brep, &brep->bodies.at[core], &(bp_ints){0});
}

static void report(const hollowing *work, const bp_cavity_design *design, const walls *found) {
  const bp_cooling *job = work->job;
  bp_context *context = job->context;
  bp_note(context, "wall %g to %g mm from root to tip, %g to %g mm at the tail, true to %.2g%%; tip cap %g mm",
          design->wall[0], design->wall[1], design->tail_wall[0], design->tail_wall[1], 100 * wall_error(found),
          design->tip_cap);
  if (!bp_report_is_wanted(context)) return;
  for (int tail = 0; tail < 2; tail++) {
    bp_report_array(context, tail ? "tail_wall" : "wall");
    for (int end = 0; end < 2; end++) bp_report_number(context, NULL, (tail ? design->tail_wall : design->wall)[end]);
    bp_report_close(context);
  }
  bp_report_number(context, "tail_radius", design->radius);
  bp_report_number(context, "tip_cap", design->tip_cap);
  bp_report_number(context, "thinnest_wall", found->thinnest);
  bp_report_point(context, "thinnest_at", found->where);
  bp_report_number(context, "wall_error", wall_error(found));
  bp_report_number(context, "sections", work->cavity.sections);
  bp_report_volumes(job);
}

static bp_status hollow(hollowing *work, bp_cavity_design *design) {
  const bp_cooling *job = work->job;
  if (bp_find_body(job->brep, BP_CORE_NAME) != BP_NONE ||
      bp_faces_with_role(job->pool, job->brep, job->body, BP_ROLE_CAVITY).count)
    return BP_FAIL(job->context, BP_IMPOSSIBLE, "the model has a core or a cavity already; give the solid blade");
  BP_TRY(bp_find_guide(job, 0, &work->guide));
  BP_TRY(survey(work));
  BP_TRY(shape_cavity(work, design));
  walls found;
  double depth;
  BP_TRY(make_walls_true(work, *design, &found));
  BP_TRY(find_depth(work, design->wall[0], &depth));
  BP_TRY(add_tool(work, depth));
  BP_TRY(cut(work));
  report(work, design, &found);
  return BP_OK;
}

bp_status bp_offset_core(const bp_cooling *job, bp_cavity_design *design) {
  const char *name = job->brep->bodies.at[job->body].name;
  bp_status status = hollow(&(hollowing){.job = job}, design);
  return status == BP_OK
             ? BP_OK
             : BP_FAIL(job->context, status, "cannot hollow '%s': %s", name, bp_context_message(job->context));
}
