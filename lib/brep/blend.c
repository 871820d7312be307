/* The fillet step: which roots and which radius, and what to say if it does not fit. */
#include "brep/blend.h"

#include "base/digits.h"
#include "brep/blend/report.h"
#include "brep/check.h"
#include "brep/creases.h"

#include <string.h>

#define DEFAULT_RADIUS 0.025 /* chords */
/* A smaller fillet is lost in the tolerance of most models. */
#define LEAST_RADIUS 1e-5 /* chords */
/* The search for a radius that fits stops once it has one this large: larger fillets are slow to cut. */
#define MOST_OFFERED 0.3 /* chords */
enum { HALVINGS = 12, BISECTIONS = 5 };

typedef struct {
  bp_context *context;
  bp_pool *scratch;
  bp_brep *brep;
  BP_LIST(bp_site) sites;
  double chord; /* the shortest */
  bool shaped;  /* at the radii asked for, as in bp_blend_attempt */
} blender;

static bool is_listed(const char *list, const char *word) {
  size_t length = word ? strlen(word) : 0;
  if (length == 0) return false;
  for (const char *at = strstr(list, word); at; at = strstr(at + 1, word))
    if ((at == list || at[-1] == ',') && (at[length] == ',' || at[length] == '\0')) return true;
  return false;
}

static bool is_named(const bp_brep *brep, const bp_root_side *side, const char *list) {
  const bp_face *face = &brep->faces.at[side->trim.face];
  return is_listed(list, face->name) || is_listed(list, bp_role_name(face->role));
}

static bool is_wanted(const bp_brep *brep, const bp_root *root, const bp_blend_request *request) {
  if (!request->between[0]) return root->wall == BP_ROLE_SHROUD ? request->at_shroud : request->at_hub;
  BP_EACH(edge, root->edges)
    for (int k = 0; k < 2; k++)
      if (is_named(brep, &edge->blade, request->between[k]) && is_named(brep, &edge->wall, request->between[1 - k]))
        return true;
  return false;
}

static bp_status refuse_no_roots(const blender *job, const bp_roots *roots, const bp_blend_request *request) {
  bool has_solid = false;
  BP_EACH(body, job->brep->bodies) has_solid |= body->kind == BP_SOLID;
  if (!has_solid)
    return BP_FAIL(job->context, BP_IMPOSSIBLE, "the model has no solid; close its faces with topo-orient first");
  if (roots->count == 0)
    return BP_FAIL(
        job->context, BP_IMPOSSIBLE,
        "no blade meets a wall at a sharp root; it takes one solid of blade and wall, or a blade and its fluid");
  if (request->between[0])
    return BP_FAIL(job->context, BP_IMPOSSIBLE,
                   "no root lies between '%s' and '%s'; model-info lists the faces' roles and names",
                   request->between[0], request->between[1]);
  return BP_FAIL(job->context, BP_IMPOSSIBLE, "no blade meets the %s at a sharp root; try --at %s",
                 request->at_hub ? "hub" : "shroud", request->at_hub ? "shroud" : "hub");
}

/* A sharp edge may lie inside one surface, but the ball finds only those between faces. */
static bp_status find_roots(const blender *job, const bp_blend_request *request, bp_roots *roots) {
  *roots = bp_find_roots(job->scratch, job->brep);
  bp_ints sides = {0};
  BP_EACH(root, *roots)
    if (is_wanted(job->brep, root, request))
      BP_EACH(edge, root->edges) bp_ints_add_once(job->scratch, &sides, edge->blade.trim.face);
  BP_EACH(side, sides) bp_shave_slivers(job->brep, &job->brep->faces.at[*side]);
  int edges = job->brep->edges.count;
  BP_TRY(bp_split_creases(job->context, job->scratch, job->brep, &sides));
  if (job->brep->edges.count > edges) *roots = bp_find_roots(job->scratch, job->brep);
  return BP_OK;
}

static void set_pitch(bp_site *site, const bp_blend_request *request) {
  if (request->blades == 0) return;
  BP_EACH(rim, site->rim)
    site->periodic |=
        bp_role_is_periodic(site->terrain->brep->faces.at[bp_terrain_mate(site->terrain, *rim).face].role);
  for (int way = 0; way < 2; way++)
    site->turns[way] = bp_affine_rotation(request->origin, request->axis, (way ? -2 : 2) * BP_PI / request->blades);
}

static bp_status find_sites(blender *job, const bp_blend_request *request) {
  const bp_brep *brep = job->brep;
  bp_roots roots;
  BP_TRY(find_roots(job, request, &roots));
  bp_terrain **terrains = BP_NEW(job->scratch, bp_terrain *, brep->bodies.count);
  job->chord = INFINITY;
  BP_EACH(root, roots) {
    if (!is_wanted(brep, root, request)) continue;
    if (!terrains[root->body]) terrains[root->body] = bp_terrain_new(job->scratch, brep, root->body, root->in_fluid);
    BP_PUSH(job->scratch, job->sites, bp_site_new(job->scratch, terrains[root->body], root));
    set_pitch(&BP_LAST(job->sites), request);
    job->chord = bp_min(job->chord, BP_LAST(job->sites).chord);
  }
  return job->sites.count > 0 ? BP_OK : refuse_no_roots(job, &roots, request);
}

static bp_status attempt_as(blender *job, bp_pool *scratch, bp_pool *pool, bool cautious, bool shy,
                            bp_blend_attempt *attempt) {
  BP_EACH(site, job->sites) site->cautious = cautious, site->shy = shy;
  return bp_attempt_blend(job->context, scratch, pool, job->brep, job->sites.at, job->sites.count, attempt);
}

static bp_status attempt_radii(blender *job, bp_pool *scratch, bp_pool *pool, double radius, double edge_radius,
                               bp_blend_attempt *attempt) {
  BP_EACH(site, job->sites) site->radius = radius, site->edge_radius = edge_radius;
  bp_status status = attempt_as(job, scratch, pool, false, false, attempt);
  bool caution_may_help = status == BP_UNSOUND || radius != edge_radius;
  for (int i = 0; i < job->sites.count; i++) caution_may_help |= attempt->rings[i].shortcuts.count > 0;
  return status != BP_OK && caution_may_help ? attempt_as(job, scratch, pool, true, false, attempt) : status;
}

/* What a message offers is exactly what was tried. A round value stays, though it has been divided and multiplied. */
static double round_down(double value) { return bp_two_digits(value * (1 + 1e-10), floor); }

static bool fits(blender *job, const bp_blend_request *request, double scale) {
  bp_pool *pool = bp_pool_new(job->scratch);
  bp_blend_attempt attempt;
  bp_status status = attempt_radii(job, pool, pool, round_down(scale * request->radius),
                                   round_down(scale * request->edge_radius), &attempt);
  bp_pool_free(&pool);
  return status == BP_OK;
}

/* The factor on both radii of about the largest fillet that fits and is worth offering, or 0. */
static double fitting_scale(blender *job, const bp_blend_request *request) {
  double most = MOST_OFFERED * job->chord / bp_max(request->radius, request->edge_radius);
  double low = bp_min(0.5, most), high = 2 * low;
  for (int halving = 0; !fits(job, request, low); halving++) {
    bp_progress(job->context, "looking for a radius that fits", halving, HALVINGS + BISECTIONS);
    high = low, low /= 2;
    if (halving == HALVINGS || low * bp_min(request->radius, request->edge_radius) < LEAST_RADIUS * job->chord)
      return 0;
  }
  for (int bisection = 0; bisection < BISECTIONS && low < most; bisection++) {
    bp_progress(job->context, "looking for a radius that fits", HALVINGS + bisection, HALVINGS + BISECTIONS);
    double middle = (low + high) / 2;
    *(fits(job, request, middle) ? &low : &high) = middle;
  }
  return low;
}

static const char *describe_radii(bp_pool *pool, double radius, double edge_radius) {
  if (radius == edge_radius) return bp_format(pool, "radius %.10g", radius);
  return bp_format(pool, "radius %.10g with edge radius %.10g", radius, edge_radius);
}

static bp_status refuse_every_radius(const blender *job, const char *asked, const char *cause, bp_status status) {
  BP_EACH(site, job->sites) {
    if (!site->root->open || !job->shaped) continue;
    const char *wall = bp_role_name(site->root->wall);
    bp_vec place;
    if (bp_site_overhangs(job->scratch, site, &place))
      return BP_FAIL(job->context, BP_IMPOSSIBLE,
                     "no fillet fits: the blade overhangs the end of the %s near " BP_POINT_FORMAT
                     "; lengthen the %s, or cut the blade back to its end",
                     wall, BP_XYZ(place), wall);
    return BP_FAIL(job->context, BP_IMPOSSIBLE,
                   "no fillet fits: the blade reaches the end of the %s, and no one face there can cut a fillet off "
                   "(%s); lengthen the %s, or end it and the blade flush",
                   wall, cause, wall);
  }
  return BP_FAIL(job->context, status, "%s does not fit: %s; no smaller one does either", asked, cause);
}

/* Before any search for a radius. */
static bp_status check_given(const blender *job) {
  BP_EACH(body, job->brep->bodies) {
    bp_shell faces = bp_body_faces(job->scratch, body);
    if (body->kind == BP_SOLID) BP_TRY(bp_check_wild_gaps(job->context, job->scratch, job->brep, &faces));
  }
  return BP_OK;
}

/* THINNED is null, or the same wheel with fewer blades, on which the search is quicker. */
static bp_status refuse_radii(blender *job, blender *thinned, const bp_blend_request *request, bp_status status) {
  const char *cause = bp_format(job->scratch, "%s", bp_context_message(job->context));
  BP_TRY(check_given(thinned ? thinned : job));
  const char *asked = describe_radii(job->scratch, request->radius, request->edge_radius);
  double scale = thinned ? fitting_scale(thinned, request) : 0;
  if (!thinned || (scale > 0 && !fits(job, request, scale))) scale = fitting_scale(job, request);
  if (scale == 0) return refuse_every_radius(job, asked, cause, status);
  return BP_FAIL(
      job->context, status, "%s does not fit: %s; %s does", asked, cause,
      describe_radii(job->scratch, round_down(scale * request->radius), round_down(scale * request->edge_radius)));
}

/* Leaves room to spare if the usual share of the chord does not fit. */
static void choose_radius(blender *job, bp_blend_request *request) {
  bp_blend_request usual = *request;
  usual.radius = round_down(DEFAULT_RADIUS * job->chord);
  if (request->edge_radius == 0) usual.edge_radius = usual.radius;
  double scale = request->edge_radius > 0 || fits(job, &usual, 1) ? 1 : fitting_scale(job, &usual) / 2;
  request->radius = scale > 0 ? round_down(scale * usual.radius) : usual.radius;
}

static bp_status prepare(blender *job, bp_blend_request *request) {
  BP_TRY(find_sites(job, request));
  if (request->radius == 0) {
    BP_TRY(check_given(job));
    choose_radius(job, request);
  }
  if (request->edge_radius == 0) request->edge_radius = request->radius;
  if (bp_min(request->radius, request->edge_radius) >= LEAST_RADIUS * job->chord) return BP_OK;
  return BP_FAIL(job->context, BP_IMPOSSIBLE, "%s is too small to resolve on a chord of %.4g; the least is %.2g",
                 describe_radii(job->scratch, request->radius, request->edge_radius), job->chord,
                 round_down(1.1 * LEAST_RADIUS * job->chord));
}

/* PATTERN is null, or has thinned the job's brep. On success RESULT is replaced. */
static bp_status blend(blender *job, const bp_blend_request *request, const bp_pattern *pattern, bp_brep *result) {
  bp_pool *pool = bp_pool_new(result->pool);
  bp_blend_attempt attempt;
  bp_status status = attempt_radii(job, job->scratch, pool, request->radius, request->edge_radius, &attempt);
  job->shaped = attempt.shaped;
  /* A border that only grazes a neighbour or the wall's end leaves slivers too thin to cut. */
  if (status != BP_OK && job->shaped) status = attempt_as(job, job->scratch, pool, false, true, &attempt);
  if (status == BP_OK && pattern &&
      !bp_fill_wheel(job->context, job->scratch, &attempt.brep, pattern, attempt.accuracy))
    status = BP_IMPOSSIBLE;
  if (status != BP_OK) {
    bp_pool_free(&pool);
    return status;
  }
  bp_report_blend(job->context, job->scratch, request, &attempt, job->sites.count, pattern);
  bp_brep_compact(&attempt.brep);
  *result = bp_brep_copy(result->pool, &attempt.brep);
  return BP_OK;
}

bp_status bp_blend_roots(bp_context *context, bp_pool *scratch, bp_brep *brep, bp_blend_request *request) {
  if (!(request->radius >= 0 && request->edge_radius >= 0 && isfinite(request->radius + request->edge_radius)))
    return BP_FAIL(context, BP_BAD_ARGUMENT, "a radius must be a positive length");
  const bp_blend_request asked = *request;
  bp_brep thinned = bp_brep_copy(brep->pool, brep);
  blender few = {.context = context, .scratch = scratch, .brep = &thinned};
  const bp_pattern *pattern = bp_thin_wheel(scratch, &thinned, request);
  if (pattern && prepare(&few, request) != BP_OK) pattern = NULL;
  if (pattern && blend(&few, request, pattern, brep) == BP_OK) return BP_OK;

  *request = asked;
  bp_brep whole = bp_brep_copy(brep->pool, brep);
  blender all = {.context = context, .scratch = scratch, .brep = &whole};
  BP_TRY(prepare(&all, request));
  bp_status status = blend(&all, request, NULL, brep);
  return status == BP_OK ? BP_OK : refuse_radii(&all, pattern ? &few : NULL, request, status);
}
