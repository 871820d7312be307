/* Intersect, imprint, classify, assemble. Only the tool's pieces are classified by points; the body's follow from
   which of them closes each cut edge, so that a wall is never compared with the end that stands on it. */
#include "brep/boolean.h"

#include "base/disjoint.h"
#include "brep/creases.h"
#include "brep/edge_uses.h"
#include "brep/hull.h"
#include "brep/imprint.h"
#include "brep/intersect.h"
#include "brep/measure.h"
#include "brep/standing.h"

/* Of the tool's size. */
static const double CONTACT = 1e-4, TOLERANCE = 2e-7, ACCURACY = 1e-8;

/* What lies just at the limit of a tolerance may be decided differently for neighbours; another limit then works. */
static const struct {
  double contact, tolerance;
  bool unfold; /* first split the tool at creases inside its faces: a trim cannot be followed round a sharp one */
} RETRIES[] = {{1, 1, false}, {1, 1, true}, {1, 10, true}, {1, 0.1, true}, {10, 1, true}, {1, 100, true}};

typedef enum { UNDECIDED, KEPT, DROPPED } fate;

typedef struct {
  bp_context *context;
  bp_pool *pool;
  bp_brep *brep;
  const bp_boolean_request *request;
  int body, tool;
  double size, accuracy, loose;
  const bp_classifier *in_body, *in_tool;
  bp_ints sides;  /* the tool's faces, but for those that stand on the body */
  bp_shell faces; /* once cut: the body's, then the tool's sides */
  int body_count;
  bp_edge_uses uses;
  bp_operation operation;
  fate *fates;
} overlay;

static bp_shell faces_of(const overlay *job, int body) { return bp_body_faces(job->pool, &job->brep->bodies.at[body]); }

/* The body's faces that the tool may cross. */
static bp_shell open_walls(const overlay *job, const bp_shell *tool) {
  bool *spared = BP_NEW(job->pool, bool, job->brep->faces.count);
  BP_EACH(face, job->request->clear) spared[*face] = true;
  BP_EACH(use, *tool) spared[use->face] = true;
  bp_shell all = faces_of(job, job->body), walls = {0};
  BP_EACH(use, all)
    if (!spared[use->face]) BP_PUSH(job->pool, walls, *use);
  return walls;
}

static bp_status imprint(overlay *job, bp_ints *knives, bp_ints *faces) {
  bp_imprint_result result;
  BP_TRY(bp_imprint(job->context, job->pool, job->brep,
                    &(bp_imprint_request){*knives, *faces, job->loose / 2, job->accuracy}, &result));
  *knives = result.edges;
  *faces = result.faces;
  return BP_OK;
}

static bp_vec face_point(const overlay *job, int index, bp_vec *normal) {
  const bp_face *face = &job->brep->faces.at[index];
  bp_vec uv = bp_face_inner_point(bp_face_map_new(job->pool, face));
  if (normal) *normal = bp_surface_normal(face->surface, uv);
  return bp_surface_point(face->surface, uv);
}

static bp_vec edge_middle(const overlay *job, int edge) {
  const bp_curve *curve = job->brep->edges.at[edge].curve;
  return bp_curve_point_at(curve, 0.5);
}

/* What a standing END has beyond the body's edges bounds a union, as the sides do. */
static bp_status add_overhang(overlay *job, int end) {
  bp_shell walls = faces_of(job, job->body), alone = {0};
  BP_PUSH(job->pool, alone, (bp_face_use){end, false});
  bp_face_set set = bp_face_set_new(job->pool, job->brep, alone);
  bp_edge_uses uses = bp_sorted_edge_uses(job->pool, job->brep, &walls);
  bp_ints knives = {0}, pieces = {0};
  for (int i = 0; i < uses.count; i += bp_edge_use_run(&uses, i)) {
    bp_vec middle = edge_middle(job, uses.at[i].edge);
    bp_face_foot foot;
    bool across = bp_face_set_reaches(&set, 0, middle, job->loose, &foot);
    BP_EACH(loop, job->brep->faces.at[end].loops)
      BP_EACH(trim, *loop) across &= trim->edge != uses.at[i].edge;
    if (across) BP_PUSH(job->pool, knives, uses.at[i].edge);
  }
  if (!knives.count) return BP_OK;
  BP_PUSH(job->pool, pieces, end);
  BP_TRY(imprint(job, &knives, &pieces));
  BP_EACH(piece, pieces)
    if (bp_classify(job->in_body, face_point(job, *piece, NULL), job->loose) == BP_OUTSIDE)
      BP_PUSH(job->pool, job->sides, *piece);
  return BP_OK;
}

static bp_status cut_both(overlay *job, double contact, double tolerance) {
  bp_brep *brep = job->brep;
  bp_shell all = faces_of(job, job->tool), own = faces_of(job, job->body), sides = {0};
  bp_face_set sets[2] = {bp_face_set_new(job->pool, brep, open_walls(job, &all))};
  bool *shared = BP_NEW(job->pool, bool, brep->faces.count);
  BP_EACH(use, own) shared[use->face] = true;
  double gap = 0;
  bp_ints ends = {0}, walls = {0};
  job->sides = (bp_ints){0};
  BP_EACH(use, all) {
    if (shared[use->face]) continue;
    if (!job->request->afloat && bp_face_stands(&sets[0], job->in_body, &brep->faces.at[use->face], contact, &gap)) {
      BP_PUSH(job->pool, ends, use->face);
      continue;
    }
    BP_PUSH(job->pool, sides, *use);
    BP_PUSH(job->pool, job->sides, use->face);
  }
  sets[1] = bp_face_set_new(job->pool, brep, sides);
  job->loose = 4 * tolerance + 1.5 * (gap + bp_body_tolerance(brep, &brep->bodies.at[job->tool]) +
                                      bp_body_tolerance(brep, &brep->bodies.at[job->body]));
  bp_ints knives =
      bp_intersect_faces(job->context, job->pool, brep, sets, job->loose, job->accuracy, !job->request->no_islands);
  BP_EACH(use, sets[0].faces) BP_PUSH(job->pool, walls, use->face);
  BP_TRY(imprint(job, &knives, &walls));
  BP_TRY(imprint(job, &knives, &job->sides));
  if (job->request->operation == BP_UNION)
    BP_EACH(end, ends) BP_TRY(add_overhang(job, *end));
  return BP_OK;
}

static void list_faces(overlay *job) {
  bool *is_side = BP_NEW(job->pool, bool, job->brep->faces.count);
  BP_EACH(face, job->sides) is_side[*face] = true;
  job->faces = faces_of(job, job->body);
  job->body_count = job->faces.count;
  bp_shell tool = faces_of(job, job->tool);
  BP_EACH(use, tool)
    if (is_side[use->face]) BP_PUSH(job->pool, job->faces, *use);
  job->uses = bp_sorted_edge_uses(job->pool, job->brep, &job->faces);
}

static bool is_tool(const overlay *job, int place) { return place >= job->body_count; }

/* As it would bound the result. */
static bp_face_use result_use(const overlay *job, int place) {
  bp_face_use use = job->faces.at[place];
  return (bp_face_use){use.face, use.reversed != (job->operation == BP_DIFFERENCE && is_tool(job, place))};
}

/* The faces in regions that no cut runs through. Uses of an edge list the body's first. */
static int *find_regions(const overlay *job) {
  int *regions = bp_disjoint_new(job->pool, job->faces.count);
  for (int first = 0, count; first < job->uses.count; first += count) {
    const bp_edge_use *run = &job->uses.at[first];
    count = bp_edge_use_run(&job->uses, first);
    if (is_tool(job, run[0].place) != is_tool(job, run[count - 1].place)) continue;
    for (int i = 1; i < count; i++) bp_disjoint_join(regions, run[0].place, run[i].place);
  }
  return regions;
}

/* Of two faces that lie on each other the body's serves, and what is just beside it tells whether it is needed. */
static bp_side side_of(const overlay *job, int place) {
  bp_face_use use = job->faces.at[place];
  bp_vec normal, point = face_point(job, use.face, &normal);
  bp_side side = bp_classify(is_tool(job, place) ? job->in_body : job->in_tool, point, TOLERANCE * job->size);
  if (side != BP_ON_BOUNDARY || is_tool(job, place)) return side;
  double step = use.reversed == (job->operation == BP_UNION) ? -job->loose : job->loose; /* out for a union */
  return bp_classify(job->in_tool, bp_along(point, step, normal), TOLERANCE * job->size);
}

static void classify_regions(overlay *job, int *regions, bool tool) {
  bool inside = job->operation == BP_INTERSECTION || (job->operation == BP_DIFFERENCE && tool);
  for (int place = 0; place < job->faces.count; place++) {
    fate *region = &job->fates[bp_disjoint_find(regions, place)];
    if (is_tool(job, place) != tool || *region != UNDECIDED) continue;
    bp_side side = side_of(job, place);
    if (side != BP_ON_BOUNDARY) *region = (side == BP_INSIDE) == inside ? KEPT : DROPPED;
  }
}

static bp_status fail_at_edge(const overlay *job, const bp_edge_use *use, const char *cause) {
  bp_vec point = edge_middle(job, use->edge);
  return BP_FAIL(job->context, BP_IMPOSSIBLE, "at %s, near " BP_POINT_FORMAT ", %s",
                 bp_face_label(job->pool, job->brep, use->trim.face), BP_XYZ(point), cause);
}

static bool runs_forward(const overlay *job, const bp_edge_use *use) {
  return bp_trim_at(job->brep, use->trim)->reversed == result_use(job, use->place).reversed;
}

/* Where the tool's kept faces end, the body's face that runs the other way goes on, and its neighbour is cut away. */
static bp_status close_edge(overlay *job, int *regions, const bp_edge_use *run, int count) {
  const bp_edge_use *wetted = NULL;
  int wetted_count = 0, body_count = 0;
  for (int i = 0; i < count; i++) {
    if (!is_tool(job, run[i].place))
      body_count++;
    else if (job->fates[bp_disjoint_find(regions, run[i].place)] == KEPT)
      wetted = &run[i], wetted_count++;
  }
  if (!wetted || (wetted_count == 2 && (body_count == 0 || job->operation == BP_INTERSECTION))) return BP_OK;
  if (wetted_count > 1) return fail_at_edge(job, wetted, "they touch along an edge only");
  if (body_count != 2) return fail_at_edge(job, wetted, "the line where they meet does not close");
  for (int i = 0; i < body_count; i++) {
    fate *region = &job->fates[bp_disjoint_find(regions, run[i].place)];
    fate wanted = runs_forward(job, &run[i]) != runs_forward(job, wetted) ? KEPT : DROPPED;
    if (*region != UNDECIDED && *region != wanted)
      return fail_at_edge(job, &run[i], "the cut does not divide the face");
    *region = wanted;
  }
  return BP_OK;
}

static bp_status classify(overlay *job, bp_operation operation) {
  job->operation = operation;
  job->fates = BP_NEW(job->pool, fate, job->faces.count);
  int *regions = find_regions(job);
  classify_regions(job, regions, true);
  for (int first = 0, count; first < job->uses.count; first += count) {
    count = bp_edge_use_run(&job->uses, first);
    BP_TRY(close_edge(job, regions, &job->uses.at[first], count));
  }
  classify_regions(job, regions, false);
  bool wetted = false;
  for (int place = 0; place < job->faces.count; place++) {
    job->fates[place] = job->fates[bp_disjoint_find(regions, place)];
    wetted |= (is_tool(job, place) || operation != BP_DIFFERENCE) && job->fates[place] == KEPT;
  }
  if (wetted) return BP_OK;
  bp_vec centre = bp_box_centre(bp_body_box(job->brep, &job->brep->bodies.at[job->tool]));
  return BP_FAIL(job->context, BP_IMPOSSIBLE, "it has no face inside, round " BP_POINT_FORMAT, BP_XYZ(centre));
}

/* Joins the kept faces across their edges, each of which must be run along once in either direction. */
static bp_status join_kept(const overlay *job, int *shells) {
  for (int first = 0, count; first < job->uses.count; first += count) {
    count = bp_edge_use_run(&job->uses, first);
    const bp_edge_use *kept = NULL;
    int ways[2] = {0, 0};
    for (const bp_edge_use *use = &job->uses.at[first]; use < &job->uses.at[first + count]; use++) {
      if (job->fates[use->place] != KEPT) continue;
      if (kept) bp_disjoint_join(shells, kept->place, use->place);
      kept = use;
      ways[runs_forward(job, use)]++;
    }
    if (kept && (ways[0] != 1 || ways[1] != 1)) return fail_at_edge(job, kept, "the result does not close");
  }
  return BP_OK;
}

static bp_status assemble(overlay *job) {
  bp_brep *brep = job->brep;
  int *sets = bp_disjoint_new(job->pool, job->faces.count), count = 0;
  BP_TRY(join_kept(job, sets));
  bp_shell *shells = BP_NEW(job->pool, bp_shell, job->faces.count);
  for (int place = 0; place < job->faces.count; place++) {
    if (job->fates[place] != KEPT) continue;
    bp_shell *shell = &shells[bp_disjoint_find(sets, place)];
    count += !shell->count;
    BP_PUSH(brep->pool, *shell, result_use(job, place));
  }
  bp_body *body = &brep->bodies.at[job->body];
  body->shells.count = 1;
  body->shells.at[0] = (bp_shell){0};
  for (int place = 0; place < job->faces.count; place++) {
    if (!shells[place].count) continue;
    if (count > 1 && bp_shell_extent(job->context, brep, &shells[place]).volume < 0) {
      BP_PUSH(brep->pool, body->shells, shells[place]);
      continue;
    }
    if (body->shells.at[0].count) {
      bp_vec point = face_point(job, job->faces.at[place].face, NULL);
      return BP_FAIL(job->context, BP_IMPOSSIBLE, "the result would be in two pieces, one of them at " BP_POINT_FORMAT,
                     BP_XYZ(point));
    }
    body->shells.at[0] = shells[place];
  }
  return BP_OK;
}

static bp_status unfold_tool(overlay *job) {
  bp_shell skin = faces_of(job, job->tool);
  bp_ints faces = {0};
  BP_EACH(use, skin) BP_PUSH(job->pool, faces, use->face);
  return bp_split_creases(job->context, job->pool, job->brep, &faces);
}

static bp_status gather_common(overlay *job, bp_shell *common) {
  BP_TRY(classify(job, BP_INTERSECTION));
  BP_TRY(join_kept(job, bp_disjoint_new(job->pool, job->faces.count)));
  *common = (bp_shell){0};
  for (int place = 0; place < job->faces.count; place++)
    if (job->fates[place] == KEPT) BP_PUSH(job->brep->pool, *common, result_use(job, place));
  return BP_OK;
}

static bp_status attempt(overlay *job, double contact, double tolerance, bool unfold) {
  if (unfold) BP_TRY(unfold_tool(job));
  BP_TRY(cut_both(job, contact, tolerance));
  list_faces(job);
  if (job->request->common) BP_TRY(gather_common(job, job->request->common));
  BP_TRY(classify(job, job->request->operation));
  return assemble(job);
}

static bp_status try_tolerances(overlay *job) {
  static const char *const VERBS[][2] = {{"take", "out of"}, {"intersect", "with"}, {"join", "to"}};
  const bp_boolean_request *request = job->request;
  bp_brep *brep = job->brep, before = bp_brep_copy(job->pool, brep);
  const bp_body *body = &brep->bodies.at[job->body], *tool = &brep->bodies.at[job->tool];
  bp_shell walls = faces_of(job, job->body), skin = faces_of(job, job->tool);
  job->size = bp_box_size(bp_body_box(brep, tool));
  job->accuracy = request->accuracy > 0 ? request->accuracy : ACCURACY * job->size;
  job->in_body = bp_hull_new(job->context, job->pool, brep, &walls);
  job->in_tool = bp_hull_new(job->context, job->pool, brep, &skin);
  double automatic = bp_max(CONTACT * job->size, 2 * (bp_body_tolerance(brep, body) + bp_body_tolerance(brep, tool)));
  double tolerance = bp_max(TOLERANCE * job->size, job->accuracy);
  const char *cause = NULL;
  for (int i = 0; i < BP_LENGTH(RETRIES); i++) {
    if (attempt(job, request->contact > 0 ? request->contact : RETRIES[i].contact * automatic,
                RETRIES[i].tolerance * tolerance, RETRIES[i].unfold) == BP_OK)
      return BP_OK;
    if (!cause) cause = bp_format(job->pool, "%s", bp_context_message(job->context));
    *brep = bp_brep_copy(brep->pool, &before);
  }
  return BP_FAIL(job->context, BP_IMPOSSIBLE, "cannot %s '%s' %s '%s': %s", VERBS[request->operation][0],
                 brep->bodies.at[job->tool].name, VERBS[request->operation][1], brep->bodies.at[job->body].name, cause);
}

bp_status bp_boolean(bp_context *context, bp_pool *scratch, bp_brep *brep, const bp_boolean_request *request) {
  overlay job = {context, bp_pool_new(scratch), brep, request, request->body, .tool = request->tool};
  bp_status status = try_tolerances(&job);
  bp_pool_free(&job.pool);
  return status;
}

bp_status bp_subtract(bp_context *context, bp_pool *scratch, bp_brep *brep, int body, const bp_ints *tools,
                      double contact) {
  bp_brep before = bp_brep_copy(scratch, brep);
  BP_EACH(tool, *tools) {
    bp_boolean_request request = {BP_DIFFERENCE, body, *tool, .contact = contact};
    bp_status status = bp_boolean(context, scratch, brep, &request);
    if (status == BP_OK) continue;
    *brep = bp_brep_copy(brep->pool, &before);
    return BP_FAIL(context, status, "%s; a blade must stand on a wall, pass cleanly through it or stay clear",
                   bp_context_message(context));
  }
  return BP_OK;
}
