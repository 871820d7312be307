/* An obstacle takes the outer part of each cross-section that reaches it, so the cut is found section by section.
   That also works where two fillets meet at the wall, both tangent to it, and marching would have no direction. */
#include "brep/blend/obstacle.h"

#include "base/zero.h"
#include "spline/extend.h"

#define FLUSH 2e-4     /* chords */
#define CONTINUATION 4 /* radii */
enum { FIRST_PARTS = 3 };

static bool is_closed(bp_pool *pool, const bp_surface *surface, bp_direction direction) {
  bp_vec middle = bp_box_centre(bp_surface_domain(surface));
  const bp_curve *line = bp_surface_iso(pool, surface, direction, direction == BP_ALONG_U ? middle.y : middle.x);
  return bp_distance(bp_curve_first(line), bp_curve_last(line)) < 1e-6 * bp_box_size(bp_curve_box(line));
}

/* The face's surface, reaching about LENGTH beyond the face. UV is where that matters. */
static const bp_surface *continued(bp_splice *job, const bp_face *face, bp_vec uv, double length) {
  const bp_surface *surface = face->surface;
  bp_surface_jet jet;
  bp_surface_derive(surface, uv, 1, &jet);
  bp_vec margin = bp_uv(is_closed(job->pool, surface, BP_ALONG_U) ? 0 : length / bp_norm(jet.du),
                        is_closed(job->pool, surface, BP_ALONG_V) ? 0 : length / bp_norm(jet.dv));
  bp_box own = bp_face_domain(face), wanted = {bp_sub(own.low, margin), bp_add(own.high, margin)};
  return bp_surface_extend(job->brep->pool, surface, bp_box_join(wanted, bp_surface_domain(surface)));
}

static const bp_obstacle *with_grids(bp_pool *pool, bp_obstacle obstacle) {
  obstacle.grids = BP_NEW(pool, const bp_surface_grid *, obstacle.count);
  for (int i = 0; i < obstacle.count; i++)
    obstacle.grids[i] = bp_surface_grid_new(pool, obstacle.surfaces[i], bp_surface_domain(obstacle.surfaces[i]));
  return BP_CLONE(pool, &obstacle, 1);
}

static const bp_obstacle *obstacle_at_face(bp_splice *job, const bp_site *site, bp_trim_ref trim, bool rises) {
  const bp_terrain *terrain = site->terrain;
  const bp_curve *uv = bp_trim_at(terrain->brep, trim)->uv;
  const bp_surface **surface = BP_NEW(job->pool, const bp_surface *, 1);
  *surface = continued(job, &terrain->brep->faces.at[trim.face], bp_curve_point(uv, bp_curve_at(uv, 0.5)),
                       CONTINUATION * bp_site_most_radius(site));
  return with_grids(job->pool, (bp_obstacle){.face = trim.face,
                                             .rises = rises,
                                             .side = rises == terrain->flipped[trim.face] ? 1 : -1,
                                             .count = 1,
                                             .surfaces = surface});
}

const bp_obstacle *bp_obstacle_at_rim(bp_splice *job, const bp_site *site, bp_trim_ref rim) {
  const bp_terrain *terrain = site->terrain;
  bp_trim_ref mate = bp_terrain_mate(terrain, rim);
  const bp_trim *own = bp_trim_at(terrain->brep, rim);
  const bp_curve *edge = terrain->brep->edges.at[own->edge].curve;
  bp_vec forward =
      bp_scale(bp_curve_tangent(edge, bp_curve_at(edge, 0.5)), own->reversed == terrain->flipped[rim.face] ? 1 : -1);
  bp_vec into_wall = bp_cross(bp_terrain_edge_normal(terrain, rim, 0.5), forward);
  return obstacle_at_face(job, site, mate, bp_dot(into_wall, bp_terrain_edge_normal(terrain, mate, 0.5)) > 0);
}

const bp_obstacle *bp_obstacle_of_fillet(bp_splice *job, const bp_fillet *fillet) {
  return with_grids(job->pool, (bp_obstacle){.face = BP_NONE,
                                             .side = -1,
                                             .count = fillet->ring->pieces.count,
                                             .surfaces = fillet->skins,
                                             .border = bp_fillet_wall_border(job->pool, fillet),
                                             .fillet = fillet});
}

typedef struct {
  const bp_fillet *fillet;
  const bp_obstacle *obstacle;
  double accuracy;
  bool across;     /* the cut goes right across the fillet, at the end of an open root; t is then found for each v */
  double from, to; /* the stretch of the ring in which to look. ACROSS, FROM is the end that is cut off. */
  double drift;    /* ACROSS, what must be added to t at the blade to end on its edge */
  double skews[2]; /* at FROM and TO, how far along the ring the line of search leans, from the wall up to the blade */
  double fixed;
  bp_vec inward, normal; /* into the obstacle and out of the fillet, at the last sample */
  bool lost;
} cutter;

/* How far POINT is inside the obstacle. */
static double depth_of(cutter *job, bp_vec point) {
  const bp_obstacle *obstacle = job->obstacle;
  double least = INFINITY, depth = 0;
  for (int i = 0; i < obstacle->count; i++) {
    bp_vec uv = bp_surface_project(obstacle->grids[i], point),
           offset = bp_sub(point, bp_surface_point(obstacle->surfaces[i], uv));
    if (bp_norm(offset) >= least) continue;
    least = bp_norm(offset);
    job->inward = bp_scale(bp_surface_normal(obstacle->surfaces[i], uv), obstacle->side);
    depth = obstacle->fillet && uv.y == BP_ON_WALL ? -least : bp_dot(offset, job->inward);
  }
  return depth;
}

/* Of the border's point at T. Under another fillet it is measured along the wall, as the height is lost in rounding. */
static double border_depth(void *data, double t) {
  cutter *job = data;
  bp_vec point = bp_fillet_at(job->fillet, t, BP_ON_WALL).point;
  if (!job->obstacle->fillet) return depth_of(job, point);
  bp_surface_jet other =
      bp_fillet_at(job->obstacle->fillet, bp_curve_project(job->obstacle->border, point), BP_ON_WALL);
  job->inward = bp_unit(bp_across(other.dv, bp_unit(other.du)));
  return bp_dot(bp_sub(point, other.point), job->inward);
}

static double skew_at(const cutter *job, double t) {
  return job->skews[0] + (job->skews[1] - job->skews[0]) * (t - job->from) / (job->to - job->from);
}

static double section_depth(void *data, double v) {
  cutter *job = data;
  return depth_of(job, bp_fillet_at(job->fillet, job->fixed + v * skew_at(job, job->fixed), v).point);
}

static double length_depth(void *data, double t) {
  cutter *job = data;
  return depth_of(job, bp_fillet_at(job->fillet, t, job->fixed).point);
}

static double zero_between(cutter *job, double (*depth)(void *, double), double inside, double outside) {
  bp_function_point a = {inside, depth(job, inside)}, b = {outside, depth(job, outside)};
  job->lost |= b.value > 0 || (job->across && a.value < 0);
  if (a.value > 0 && b.value <= 0) return bp_find_zero(depth, job, a, b, job->accuracy / 1000);
  (void)depth(job, inside);
  return inside;
}

static void sample_cut(void *data, bp_knot_point *at) {
  cutter *job = data;
  job->fixed = at->t;
  double t = job->across ? zero_between(job, length_depth, job->from, job->to) + job->drift * at->t * at->t : at->t;
  double v = job->across ? at->t : BP_ON_WALL;
  if (!job->across && t > job->from && t < job->to) v = zero_between(job, section_depth, BP_ON_WALL, BP_ON_BLADE);
  double skew = job->across ? 0 : skew_at(job, t),
         pace = 1 + v * (job->skews[1] - job->skews[0]) / (job->to - job->from);
  bp_surface_jet jet = bp_fillet_at(job->fillet, t + v * skew, v);
  job->normal = bp_unit(bp_cross(jet.du, jet.dv));
  /* At the wall two fillets have one tangent plane, and the crease sets off midway between their borders. */
  if (v == BP_ON_WALL) (void)border_depth(job, t);
  bp_vec gradient = job->inward;
  if (v == BP_ON_WALL && job->obstacle->fillet) {
    gradient = bp_sub(gradient, bp_cross(job->normal, bp_unit(jet.du)));
    job->inward = job->normal;
  }
  double along = bp_dot(jet.du, gradient), up = bp_dot(jet.dv, gradient);
  at->point = jet.point;
  if (job->across) {
    at->slope = bp_along(jet.dv, 2 * job->drift * v - up / along, jet.du);
    return;
  }
  double rise = -along * pace / (up + skew * along);
  at->slope = bp_along(bp_scale(jet.du, pace + skew * rise), rise, jet.dv);
}

/* How far off either surface it is. */
static double cut_error(void *data, bp_vec truth, bp_vec fitted) {
  const cutter *job = data;
  bp_vec offset = bp_sub(fitted, truth);
  return job->lost ? 0
                   : fabs(bp_dot(offset, job->inward)) + fabs(bp_dot(offset, job->normal)) +
                         bp_dot(offset, offset) / bp_site_least_radius(job->fillet->ring->site);
}

static bp_doubles cut_breaks(bp_pool *pool, const cutter *job) {
  double from = job->across ? BP_ON_WALL : job->from, to = job->across ? BP_ON_BLADE : job->to;
  double stride = bp_site_least_radius(job->fillet->ring->site);
  int parts = FIRST_PARTS + (job->across ? 0 : (int)((to - from) / stride));
  bp_doubles breaks = {0};
  for (int i = 0; i <= parts; i++) BP_PUSH(pool, breaks, bp_mix(from, to, (double)i / parts));
  return breaks;
}

static bp_status add_cut(bp_splice *splice, cutter job, bp_vec waste, bp_cuts *cuts) {
  bp_doubles breaks = cut_breaks(splice->pool, &job);
  const bp_curve *curve =
      bp_curve_fit(splice->brep->pool, &(bp_curve_function){sample_cut, cut_error, &job}, &breaks, 2 * job.accuracy);
  BP_PUSH(splice->pool, *cuts, {curve, job.obstacle, waste});
  if (!job.lost) return BP_OK;
  return BP_FAIL(splice->context, BP_IMPOSSIBLE,
                 "the fillet runs off the wall, and %s cannot cut it off, near " BP_POINT_FORMAT,
                 job.obstacle->fillet ? "its neighbour" : bp_face_label(splice->pool, splice->brep, job.obstacle->face),
                 BP_XYZ(bp_curve_first(curve)));
}

/* Where the border goes into or out of the obstacle by a contact, ascending. Depths are taken midway between contacts,
   so that the shallowest overlap is seen. */
typedef struct {
  double t;
  bool enters;
} crossing;
typedef BP_LIST(crossing) crossings;

static crossings find_crossings(bp_pool *pool, cutter *job, const bp_doubles *contacts) {
  const bp_ring *ring = job->fillet->ring;
  double wrap = ring->site->root->open ? INFINITY : ring->length, reach = bp_site_least_radius(ring->site) / 2;
  crossings found = {0};
  for (int i = 0; i < contacts->count; i++) {
    double t = contacts->at[i], before = i > 0 ? contacts->at[i - 1] : BP_LAST(*contacts) - wrap;
    double after = i + 1 < contacts->count ? contacts->at[i + 1] : contacts->at[0] + wrap;
    bp_function_point a = {t - bp_min((t - before) / 2, reach), 0}, b = {t + bp_min((after - t) / 2, reach), 0};
    a.value = border_depth(job, a.at), b.value = border_depth(job, b.at);
    /* A graze is no crossing: the borders will be welded there. */
    double graze = bp_max(a.value, b.value) < 4 * job->accuracy ? INFINITY : 0;
    if ((a.value > graze) != (b.value > graze))
      BP_PUSH(pool, found, {bp_find_zero(border_depth, job, a, b, job->accuracy / 1000), b.value > 0});
  }
  return found;
}

/* The border may pass the face's end, at a corner of the wall, while it is still beyond its surface. */
static double way_out(cutter *job, double from, double direction) {
  const bp_ring *ring = job->fillet->ring;
  double stride = bp_site_least_radius(ring->site) / 4;
  bp_function_point inside = {from, stride};
  for (int step = 1; step * stride < ring->length; step++) {
    bp_function_point next = {from + direction * step * stride, 0};
    if (ring->site->root->open && (next.at < 0 || next.at > ring->length)) return direction * INFINITY;
    next.value = border_depth(job, next.at);
    if (next.value <= 0) return bp_find_zero(border_depth, job, inside, next, job->accuracy / 1000);
    inside = next;
  }
  job->lost = true;
  return from + direction * stride;
}

/* A blade's own end face may rise from the wall's end at another slope than the face below. Its surface then does the
 * cutting. */
static void prefer_blade_end(bp_splice *splice, cutter *job, const bp_ball_station *end) {
  const bp_site *site = job->fillet->ring->site;
  bp_trim_ref face = bp_terrain_mate(site->terrain, end->trim);
  if (job->obstacle->fillet || job->obstacle->rises || face.face == BP_NONE || face.face == job->obstacle->face) return;
  cutter own = *job;
  own.fixed = BP_ON_WALL;
  bp_vec on_rim = bp_fillet_at(job->fillet, zero_between(&own, length_depth, own.from, own.to), BP_ON_WALL).point;
  bp_obstacle *cutting = BP_CLONE(splice->pool, obstacle_at_face(splice, site, face, false), 1);
  cutting->face = job->obstacle->face;
  own.obstacle = cutting;
  if (!own.lost && fabs(depth_of(&own, on_rim)) < splice->tolerance / 2) job->obstacle = cutting;
}

/* A face that meets the border squarely may lean over the cross-section at T, which then leaves it twice. The lines of
   search must lean farther, in the DIRECTION of the ring that leads out of the face. */
static double skew_needed(cutter *job, double t, double direction) {
  if (job->obstacle->fillet) return 0;
  bp_surface_jet jet = bp_fillet_at(job->fillet, t, BP_ON_WALL);
  (void)depth_of(job, jet.point);
  double up = bp_dot(jet.dv, job->inward), out = -direction * bp_dot(jet.du, job->inward);
  double radius = bp_site_most_radius(job->fillet->ring->site);
  return up > 0 && up < out * radius ? direction * (2 * up / out + radius) : 0;
}

/* The border is inside the obstacle from FROM to TO, either of which may be infinite. */
static bp_status cut_stretch(bp_splice *splice, cutter job, double from, double to, bp_cuts *cuts) {
  const bp_ring *ring = job.fillet->ring;
  if (isfinite(from) && isfinite(to)) {
    job.from = from, job.to = to;
    job.skews[0] = skew_needed(&job, from, -1), job.skews[1] = skew_needed(&job, to, 1);
    return add_cut(splice, job, bp_uv(0, -1), cuts);
  }
  bool at_end = isfinite(from);
  job.across = true;
  job.from = at_end ? ring->length : 0;
  job.to = job.from + (at_end ? -2 : 2) * ring->pieces.at[0].run_out[0];
  job.to = at_end ? bp_max(job.to, ring->length / 2) : bp_min(job.to, ring->length / 2);
  prefer_blade_end(splice, &job, at_end ? &BP_LAST(ring->pieces).to : &ring->pieces.at->from);
  /* A blade's end is flush with the wall's only to within the model's accuracy. */
  job.fixed = BP_ON_BLADE;
  double miss =
      job.from + (at_end ? -1 : 1) * ring->pieces.at[0].run_out[0] - zero_between(&job, length_depth, job.from, job.to);
  if (fabs(miss) < FLUSH * ring->site->chord) job.drift = miss;
  return add_cut(splice, job, bp_uv(at_end ? 1 : -1, 0), cuts);
}

bp_status bp_find_cuts(bp_splice *job, const bp_fillet *fillet, const bp_obstacle *obstacle, const bp_doubles *contacts,
                       bp_cuts *cuts) {
  cutter search = {.fillet = fillet, .obstacle = obstacle, .accuracy = job->accuracy};
  crossings found = find_crossings(job->pool, &search, contacts);
  double wrap = fillet->ring->site->root->open ? INFINITY : fillet->ring->length;
  for (int i = 0; i < found.count; i++) {
    crossing here = found.at[i], before = found.at[(i + found.count - 1) % found.count],
             after = found.at[(i + 1) % found.count];
    if (i + 1 == found.count) after.t += wrap;
    if (here.enters)
      BP_TRY(cut_stretch(job, search, here.t, after.enters ? way_out(&search, here.t, 1) : after.t, cuts));
    if (!here.enters && (!before.enters || (i == 0 && isinf(wrap))))
      BP_TRY(cut_stretch(job, search, way_out(&search, here.t, -1), here.t, cuts));
  }
  return BP_OK;
}
