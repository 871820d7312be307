#include "brep/blend/lump.h"

#include "base/disjoint.h"
#include "brep/blend/trim.h"
#include "brep/face_build.h"
#include "brep/imprint.h"
#include "brep/measure.h"

typedef enum { UNTOUCHED, WALL, BLADE, RISING_END, FALLING_END } face_kind;

typedef struct {
  bp_splice *splice;
  const bp_cuts *cuts;
  bp_shell fillet_faces;
  int *owners;               /* for each of those, its fillet */
  bp_trim_refs *users;       /* of each edge, among them */
  face_kind *kinds;          /* of each face, once the supports are cut */
  bool *is_root;             /* of each edge */
  const bp_terrain *terrain; /* likewise */
} coverer;

static void list_fillet_faces(coverer *job) {
  bp_splice *splice = job->splice;
  bp_ints owners = {0};
  for (int i = 0; i < splice->fillets.count; i++)
    BP_EACH(face, splice->fillets.at[i].faces) {
      BP_PUSH(splice->pool, job->fillet_faces, {*face, false});
      BP_PUSH(splice->pool, owners, i);
    }
  job->owners = owners.at;
  job->users = bp_edge_users(splice->pool, splice->brep, &job->fillet_faces);
}

/* Null unless the trim is where the fillet is cut off by a face. */
static const bp_obstacle *obstacle_at(const coverer *job, int place, const bp_trim *trim) {
  const bp_cuts *cuts = &job->cuts[job->owners[place]];
  if (trim->kind == BP_TRIM_POLE || job->users[trim->edge].count != 1 || bp_fillet_border_of(trim) != BP_NONE ||
      cuts->count == 0)
    return NULL;
  const bp_obstacle *obstacle = bp_cut_of_edge(job->splice->brep, cuts, trim->edge)->obstacle;
  return obstacle->fillet ? NULL : obstacle;
}

/* The wall and the faces that rise from it are cut together, since a border passes from one to the other. */
typedef struct {
  bp_imprint_request requests[2];
  bp_ints rising, falling;
} support_cuts;

static void add_knives(const coverer *job, int place, support_cuts *cuts) {
  bp_pool *pool = job->splice->pool;
  BP_EACH(loop, job->splice->brep->faces.at[job->fillet_faces.at[place].face].loops)
    BP_EACH(trim, *loop) {
      int border = bp_fillet_border_of(trim);
      const bp_obstacle *obstacle = obstacle_at(job, place, trim);
      if (obstacle) bp_ints_add_once(pool, obstacle->rises ? &cuts->rising : &cuts->falling, obstacle->face);
      if (obstacle && obstacle->rises) border = BP_ON_WALL;
      if (border != BP_NONE) BP_PUSH(pool, cuts->requests[border].edges, trim->edge);
    }
}

static bool has_surface_of(const bp_brep *brep, const bp_ints *faces, int face) {
  BP_EACH(other, *faces)
    if (brep->faces.at[*other].surface == brep->faces.at[face].surface) return true;
  return false;
}

static support_cuts plan_cuts(const coverer *job) {
  bp_splice *splice = job->splice;
  support_cuts cuts = {0};
  for (int place = 0; place < job->fillet_faces.count; place++) add_knives(job, place, &cuts);
  for (int border = 0; border < 2; border++)
    cuts.requests[border].accuracy = splice->accuracy, cuts.requests[border].tolerance = splice->tolerance;
  BP_EACH(fillet, splice->fillets) {
    const bp_site *site = fillet->ring->site;
    bp_imprint_request *on_wall = &cuts.requests[BP_ON_WALL];
    on_wall->tolerance =
        bp_max(on_wall->tolerance, splice->tolerance + site->wall_kink * bp_site_most_radius(site) / 10);
    BP_EACH(face, site->wall) bp_ints_add_once(splice->pool, &on_wall->faces, *face);
    BP_EACH(piece, fillet->ring->pieces)
      bp_ints_add_once(splice->pool, &cuts.requests[BP_ON_BLADE].faces, piece->from.trim.face);
    /* A blade that is flush with a falling end has its own face there, or shares that one. */
    for (int end = 0; end < 2 && site->root->open; end++) {
      int face = bp_terrain_mate(site->terrain,
                                 end ? BP_LAST(fillet->ring->pieces).to.trim : fillet->ring->pieces.at[0].from.trim)
                     .face;
      if (face != BP_NONE && bp_ints_find(&cuts.rising, face) < 0) bp_ints_add_once(splice->pool, &cuts.falling, face);
    }
  }
  BP_EACH(face, cuts.rising) bp_ints_add_once(splice->pool, &cuts.requests[BP_ON_WALL].faces, *face);
  return cuts;
}

/* A cut that rises slowly from the wall is one edge with it until it is clear of that edge's gap. For that to be at the
   same place on both periodic faces, their edges on the wall must have the same gap. */
static void level_periodic_gaps(const bp_splice *splice, const bp_site *site) {
  const bp_brep *before = site->terrain->brep;
  bp_ints edges = {0};
  double widest = 0;
  BP_EACH(rim, site->rim) {
    if (!bp_role_is_periodic(before->faces.at[bp_terrain_mate(site->terrain, *rim).face].role)) continue;
    BP_PUSH(splice->pool, edges, bp_trim_at(before, *rim)->edge);
    widest = bp_max(widest, splice->brep->edges.at[BP_LAST(edges)].gap);
  }
  BP_EACH(edge, edges) splice->brep->edges.at[*edge].gap = widest;
}

static bp_status cut_supports(coverer *job) {
  bp_splice *splice = job->splice;
  bp_brep *brep = splice->brep;
  support_cuts cuts = plan_cuts(job);
  BP_EACH(fillet, splice->fillets)
    if (fillet->turn) level_periodic_gaps(splice, fillet->ring->site);
  bp_imprint_result pieces[2];
  for (int border = 0; border < 2; border++)
    BP_TRY(bp_imprint(splice->context, splice->pool, brep, &cuts.requests[border], &pieces[border]));
  job->kinds = BP_NEW(splice->pool, face_kind, brep->faces.count);
  BP_EACH(face, pieces[BP_ON_WALL].faces)
    job->kinds[*face] = has_surface_of(brep, &cuts.rising, *face) ? RISING_END : WALL;
  BP_EACH(face, pieces[BP_ON_BLADE].faces) job->kinds[*face] = BLADE;
  BP_EACH(face, cuts.falling) job->kinds[*face] = FALLING_END;
  job->users = bp_edge_users(splice->pool, brep, &job->fillet_faces);
  job->is_root = BP_NEW(splice->pool, bool, brep->edges.count);
  const bp_root *first = splice->fillets.at[0].ring->site->root;
  job->terrain = bp_terrain_new(splice->pool, brep, first->body, first->in_fluid);
  BP_EACH(fillet, splice->fillets)
    BP_EACH(edge, fillet->ring->site->root->edges) job->is_root[edge->edge] = true;
  return BP_OK;
}

/* An edge of the lump that has one face so far, in the direction that the cap must take. */
typedef struct {
  bp_border_edge use;
  const bp_obstacle *obstacle; /* null on the supports */
} loose_edge;

typedef struct {
  const coverer *job;
  const bp_terrain *terrain;
  bp_lump lump;
  bp_ints covered, kept;
  BP_LIST(loose_edge) loose;
} lump_draft;

static bp_status fail_at(const lump_draft *draft, const char *cause, int edge) {
  const bp_splice *splice = draft->job->splice;
  return BP_FAIL(splice->context, BP_IMPOSSIBLE, "%s near " BP_POINT_FORMAT, cause,
                 BP_XYZ(bp_curve_first(splice->brep->edges.at[edge].curve)));
}

/* The angle between the fillet and its support at a point of every span of their common edge. */
static void measure_tangency(lump_draft *draft, const bp_face *face, const bp_trim *own, bp_trim_ref kept) {
  const bp_brep *brep = draft->terrain->brep;
  const bp_curve *curve = brep->edges.at[own->edge].curve;
  const bp_trim *other = bp_trim_at(brep, kept);
  for (int span = curve->basis.degree, side = 0; span < curve->basis.count; span++) {
    const double *knots = &curve->basis.knots[span];
    if (knots[0] == knots[1]) continue;
    double t = bp_mix(knots[0], knots[1], side++ % 2 ? 0.85 : 0.15);
    bp_vec normal = bp_surface_normal(face->surface, bp_curve_point(own->uv, bp_trim_locate(brep, face, own, t)));
    bp_vec uv = bp_curve_point(other->uv, bp_trim_locate(brep, &brep->faces.at[kept.face], other, t));
    double angle = bp_angle(normal, bp_terrain_normal(draft->terrain, kept.face, uv));
    if (!(angle <= draft->lump.tangency))
      draft->lump.tangency = angle, draft->lump.tangency_place = bp_curve_point(curve, t);
  }
}

/* A fillet takes the place of the face that runs along its border the way that it does itself. */
static bp_status start_cover(lump_draft *draft, int place, const bp_trim *trim) {
  const coverer *job = draft->job;
  const bp_brep *brep = job->splice->brep;
  bp_pool *pool = job->splice->pool;
  const bp_obstacle *obstacle = obstacle_at(job, place, trim);
  const bp_trim_refs *users = &draft->terrain->users[trim->edge];
  if (obstacle && users->count == 0) {
    BP_PUSH(pool, draft->loose, {{.edge = trim->edge, .reversed = !trim->reversed}, obstacle});
    return BP_OK;
  }
  if (users->count != 2) return fail_at(draft, "the fillet runs off the wall", trim->edge);
  int covered =
      (bp_trim_at(brep, users->at[1])->reversed != draft->terrain->flipped[users->at[1].face]) == trim->reversed;
  bp_trim_ref kept = users->at[!covered];
  bp_ints_add_once(pool, &draft->covered, users->at[covered].face);
  bp_ints_add_once(pool, &draft->kept, kept.face);
  /* Along the very rim of the wall there is nothing to be tangent to. */
  if (job->kinds[kept.face] == WALL || job->kinds[kept.face] == BLADE)
    measure_tangency(draft, &brep->faces.at[job->fillet_faces.at[place].face], trim, kept);
  return BP_OK;
}

static bp_status cross_edge(lump_draft *draft, bp_trim_ref from) {
  const coverer *job = draft->job;
  const bp_trim *trim = bp_trim_at(job->splice->brep, from);
  if (trim->kind == BP_TRIM_POLE || job->users[trim->edge].count > 0) return BP_OK;
  int next = bp_terrain_mate(draft->terrain, from).face;
  if (next != BP_NONE && job->kinds[next] == FALLING_END) {
    BP_PUSH(job->splice->pool, draft->loose,
            {.use = {.edge = trim->edge, .reversed = trim->reversed != draft->terrain->flipped[from.face]}});
    return BP_OK;
  }
  if (next == BP_NONE || bp_ints_find(&draft->kept, next) >= 0)
    return fail_at(draft, "the fillet does not close off the root", trim->edge);
  /* A face of the blade that is wholly covered has not been cut, but it is reached over a root or an outer border. */
  bool on_blade = job->kinds[from.face] == BLADE || job->kinds[from.face] == UNTOUCHED;
  if (job->kinds[next] == UNTOUCHED && !job->is_root[trim->edge] && !(on_blade && from.loop == 0))
    return fail_at(draft, "the fillet would bury a hole or another blade", trim->edge);
  bp_ints_add_once(job->splice->pool, &draft->covered, next);
  return BP_OK;
}

static bp_status spread_cover(lump_draft *draft) {
  const bp_brep *brep = draft->job->splice->brep;
  bp_pool *pool = draft->job->splice->pool;
  for (int i = 0; i < draft->covered.count; i++) {
    int face = draft->covered.at[i];
    for (int loop = 0; loop < brep->faces.at[face].loops.count; loop++)
      for (int trim = 0; trim < brep->faces.at[face].loops.at[loop].count; trim++)
        BP_TRY(cross_edge(draft, (bp_trim_ref){face, loop, trim}));
    BP_PUSH(pool, draft->lump.shell, {face, !draft->terrain->flipped[face]});
    face_kind kind = draft->job->kinds[face];
    if (kind == WALL) BP_PUSH(pool, draft->lump.on_wall, face);
    if (kind == BLADE || kind == UNTOUCHED) BP_PUSH(pool, draft->lump.on_blade, face);
  }
  return BP_OK;
}

/* Takes a closed chain of loose edges out of the draft, and plans the cap within it. */
static bp_status plan_cap(lump_draft *draft, bp_face_plan *plan) {
  const bp_brep *brep = draft->job->splice->brep;
  bp_pool *pool = draft->job->splice->pool;
  const bp_obstacle *obstacle = NULL;
  bp_border border = {0};
  int first = BP_NONE, reached = BP_NONE;
  for (int i = 0; i < draft->loose.count && (first == BP_NONE || reached != first); i++) {
    loose_edge next = draft->loose.at[i];
    bp_trim way = bp_edge_trim(NULL, next.use.edge, next.use.reversed);
    if (first == BP_NONE) first = reached = bp_trim_start(brep, &way);
    if (bp_trim_start(brep, &way) != reached) continue;
    if (next.obstacle && obstacle && next.obstacle->face != obstacle->face)
      return fail_at(draft, "the fillet runs off a corner of the wall", next.use.edge);
    if (next.obstacle) obstacle = next.obstacle;
    BP_PUSH(pool, border.uses, next.use);
    reached = bp_trim_end(brep, &way);
    draft->loose.at[i] = draft->loose.at[--draft->loose.count];
    i = -1;
  }
  if (!obstacle || reached != first)
    return fail_at(draft, "the fillet runs off the wall where the blade does", BP_LAST(border.uses).edge);
  *plan = (bp_face_plan){.face = brep->faces.at[obstacle->face], .unsure = true};
  plan->face.surface = obstacle->surfaces[0];
  plan->face.loops.count = plan->face.loops.room = 0, plan->face.loops.at = NULL;
  BP_PUSH(pool, plan->borders, border);
  return BP_OK;
}

typedef struct {
  BP_LIST(bp_face_plan) plans;
  bp_ints lumps;
} cap_list;

static bp_status draft_lump(const coverer *job, int *sets, int set, bp_lumps *lumps, cap_list *caps) {
  bp_splice *splice = job->splice;
  const bp_site *site = splice->fillets.at[job->owners[set]].ring->site;
  lump_draft draft = {.job = job, .terrain = job->terrain, .lump = {.site = site}};
  for (int place = set; place < job->fillet_faces.count; place++) {
    if (bp_disjoint_find(sets, place) != set) continue;
    BP_PUSH(splice->pool, draft.lump.shell, job->fillet_faces.at[place]);
    BP_EACH(loop, splice->brep->faces.at[job->fillet_faces.at[place].face].loops)
      BP_EACH(trim, *loop)
        if (trim->kind != BP_TRIM_POLE && job->users[trim->edge].count == 1) BP_TRY(start_cover(&draft, place, trim));
  }
  BP_TRY(spread_cover(&draft));
  if (draft.lump.on_wall.count == 0)
    return fail_at(&draft, "the fillet does not reach the wall", site->root->edges.at[0].edge);
  while (draft.loose.count > 0) {
    BP_PUSH(splice->pool, caps->plans, {.unsure = true});
    BP_PUSH(splice->pool, caps->lumps, lumps->count);
    BP_TRY(plan_cap(&draft, &BP_LAST(caps->plans)));
  }
  BP_PUSH(splice->pool, *lumps, draft.lump);
  return BP_OK;
}

static bp_status add_caps(bp_splice *splice, const cap_list *caps, bp_lumps *lumps) {
  if (caps->plans.count == 0) return BP_OK;
  bp_build_faces(splice->context, splice->pool, splice->brep, caps->plans.at, caps->plans.count);
  bp_ints edges = {0};
  for (int i = 0; i < caps->plans.count; i++) {
    const bp_face_plan *plan = &caps->plans.at[i];
    if (plan->fault)
      return BP_FAIL(splice->context, BP_IMPOSSIBLE, "the fillet cannot be capped near " BP_POINT_FORMAT ": %s",
                     BP_XYZ(bp_curve_first(splice->brep->edges.at[plan->borders.at[0].uses.at[0].edge].curve)),
                     plan->fault);
    for (int face = plan->first_face; face < plan->first_face + plan->face_count; face++) {
      BP_PUSH(splice->pool, lumps->at[caps->lumps.at[i]].shell, {face, plan->turned});
      BP_EACH(trim, splice->brep->faces.at[face].loops.at[0])
        if (trim->kind != BP_TRIM_POLE) BP_PUSH(splice->pool, edges, trim->edge);
    }
  }
  bp_measure_gaps(splice->context, splice->brep, &edges);
  return BP_OK;
}

bp_status bp_find_lumps(bp_splice *job, const bp_cuts *cuts, bp_lumps *lumps) {
  coverer work = {.splice = job, .cuts = cuts};
  list_fillet_faces(&work);
  BP_TRY(cut_supports(&work));
  int *places = BP_NEW(job->pool, int, job->brep->faces.count),
      *sets = bp_disjoint_new(job->pool, work.fillet_faces.count);
  for (int place = 0; place < work.fillet_faces.count; place++) places[work.fillet_faces.at[place].face] = place;
  for (int edge = 0; edge < job->brep->edges.count; edge++)
    if (work.users[edge].count == 2)
      bp_disjoint_join(sets, places[work.users[edge].at[0].face], places[work.users[edge].at[1].face]);
  cap_list caps = {0};
  for (int place = 0; place < work.fillet_faces.count; place++)
    if (bp_disjoint_find(sets, place) == place) BP_TRY(draft_lump(&work, sets, place, lumps, &caps));
  return add_caps(job, &caps, lumps);
}
