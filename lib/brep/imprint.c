/* Welding leaves every part of a knife either on a border or inside one face. Those inside are drawn on their faces,
   which are then divided. */
#include "brep/imprint.h"

#include "brep/face_set.h"
#include "brep/face_split.h"
#include "brep/measure.h"
#include "brep/weld.h"
#include "spline/fit.h"

enum { CHECKS = 16 };
static const double LEEWAY = 3; /* the weld moves the ends of a knife by up to this many tolerances */

/* Any tolerance has knives that pass just at its limit, where rounding decides differently for neighbours. Then the
   weld is done again with these multiples of it. */
static const double RETRIES[] = {1, 2.3, 0.4, 5, 0.1, 11};

typedef struct {
  double reach; /* a knife this close lies on it */

  bp_loop cuts;
} target;

typedef struct {
  bp_context *context;
  bp_pool *pool;
  bp_brep *brep;
  const bp_imprint_request *request;
  target *targets;
  double widest_reach;
  bp_face_set faces;
  struct drawing *drawings; /* one for each knife that lies inside a face */
} imprint;

typedef struct drawing {
  int edge, place;
  const bp_curve *uv; /* null if it leaves the faces, which it does at ASTRAY */
  bp_vec astray;
} drawing;

static void gather_targets(imprint *job, double scale) {
  bp_shell faces = {0};
  job->targets = BP_NEW(job->pool, target, job->request->faces.count);
  job->widest_reach = 0;
  BP_EACH(face, job->request->faces) {
    double gap = bp_face_tolerance(job->brep, &job->brep->faces.at[*face]);
    job->targets[faces.count] = (target){.reach = LEEWAY * scale * (job->request->tolerance + gap)};
    job->widest_reach = bp_max(job->widest_reach, job->targets[faces.count].reach);
    BP_PUSH(job->pool, faces, (bp_face_use){*face, false});
  }
  job->faces = bp_face_set_new(job->pool, job->brep, faces);
}

/* Sets *UV to one of them. */
static int count_corners(const bp_brep *brep, const bp_face *face, int vertex, bp_vec *uv) {
  int count = 0;
  BP_EACH(loop, face->loops)
    BP_EACH(trim, *loop)
      if (bp_trim_start(brep, trim) == vertex) count++, *uv = bp_curve_first(trim->uv);
  return count;
}

static bool has_vertex(const bp_brep *brep, const bp_face *face, int vertex) {
  bp_vec uv;
  return count_corners(brep, face, vertex, &uv) > 0;
}

/* The place of the face under the knife's middle. Within a gap distance cannot tell, but the borders' vertices can. */
static int find_target(const imprint *job, const bp_edge *knife, bp_vec middle, bp_face_foot *best) {
  int found = BP_NONE, most = -1;
  bp_ints near = {0};
  bp_box_tree_find(job->pool, job->faces.tree, bp_box_grow(bp_box_at(middle), job->widest_reach), &near);
  BP_EACH(place, near) {
    const bp_face *face = bp_face_set_face(&job->faces, *place);
    bp_face_foot foot;
    if (!bp_face_set_reaches(&job->faces, *place, middle, job->targets[*place].reach, &foot)) continue;
    int ends = has_vertex(job->brep, face, knife->start) + has_vertex(job->brep, face, knife->end);
    int rank = 2 * ends + (foot.loop == BP_NONE);
    if (rank > most || (rank == most && foot.distance < best->distance)) found = *place, most = rank, *best = foot;
  }
  return found;
}

static bp_status fail_off_faces(const imprint *job, bp_vec point) {
  return BP_FAIL(job->context, BP_IMPOSSIBLE,
                 "the cut leaves the faces near " BP_POINT_FORMAT "; it must lie within %.3g of them", BP_XYZ(point),
                 job->request->tolerance);
}

/* The foot of the knife's start. At a seam or a pole it is followed back from the middle, to be on the right side. */
static bp_vec find_start(const imprint *job, int place, const bp_edge *knife, bp_vec middle_uv) {
  const bp_face *face = bp_face_set_face(&job->faces, place);
  const bp_curve *curve = knife->curve;
  bp_vec uv = middle_uv;
  int corners = count_corners(job->brep, face, knife->start, &uv);
  if (corners == 0) return bp_face_nearest(bp_face_set_map(&job->faces, place), bp_curve_first(curve)).uv;
  if (corners == 1) return uv;
  const bp_curve *half = bp_curve_part(job->pool, curve, bp_curve_start(curve), bp_curve_at(curve, 0.5));
  return bp_curve_last(
      bp_curve_pull(job->pool, face->surface, bp_curve_reverse(job->pool, half), middle_uv, job->targets[place].reach));
}

static void draw_knife(void *data, int index) {
  const imprint *job = data;
  drawing *drawn = &job->drawings[index];
  const bp_edge *knife = &job->brep->edges.at[drawn->edge];
  bp_face_foot foot = {0};
  drawn->astray = bp_curve_point_at(knife->curve, 0.5);
  drawn->place = find_target(job, knife, drawn->astray, &foot);
  if (drawn->place == BP_NONE) return;
  const bp_surface *surface = bp_face_set_face(&job->faces, drawn->place)->surface;
  bp_vec start = find_start(job, drawn->place, knife, foot.uv);
  const bp_curve *uv = bp_curve_pull(job->pool, surface, knife->curve, start, job->request->accuracy);
  int checks = CHECKS + knife->curve->basis.count / 2;
  for (int i = 0; i <= checks; i++) {
    double t = bp_curve_at(knife->curve, (double)i / checks);
    drawn->astray = bp_curve_point(knife->curve, t);
    if (bp_distance(drawn->astray, bp_surface_point(surface, bp_curve_point(uv, t))) > job->targets[drawn->place].reach)
      return;
  }
  drawn->uv = uv;
}

static bp_status draw_knives(imprint *job, const bp_ints *edges) {
  job->drawings = BP_NEW(job->pool, drawing, edges->count);
  for (int i = 0; i < edges->count; i++) job->drawings[i].edge = edges->at[i];
  bp_parallel(job->context, edges->count, draw_knife, job);
  for (const drawing *drawn = job->drawings; drawn < job->drawings + edges->count; drawn++) {
    if (!drawn->uv) return fail_off_faces(job, drawn->astray);
    BP_PUSH(job->pool, job->targets[drawn->place].cuts, bp_edge_trim(drawn->uv, drawn->edge, false));
  }
  return BP_OK;
}

/* The faces from FIRST_NEW on were cut from SOURCES. */
static void join_shells(const imprint *job, int first_new, const bp_ints *sources) {
  bp_brep *brep = job->brep;
  bp_ints *pieces = BP_NEW(job->pool, bp_ints, first_new);
  for (int i = 0; i < sources->count; i++) BP_PUSH(job->pool, pieces[sources->at[i]], first_new + i);
  BP_EACH(body, brep->bodies)
    BP_EACH(shell, body->shells)
      for (int i = 0, count = shell->count; i < count; i++)
        BP_EACH(piece, pieces[shell->at[i].face])
          BP_PUSH(brep->pool, *shell, (bp_face_use){*piece, shell->at[i].reversed});
}

static bp_status attempt(imprint *job, double scale, bp_imprint_result *result) {
  const bp_imprint_request *request = job->request;
  bp_brep *brep = job->brep;
  bp_weld_result welded =
      bp_weld(job->context, job->pool, brep,
              &(bp_weld_request){request->edges, request->faces, scale * request->tolerance, scale, true});
  gather_targets(job, bp_max(scale, 1));
  BP_TRY(draw_knives(job, &welded.loose));

  int first_new = brep->faces.count;
  bp_ints sources = {0};
  double least_width = bp_min(request->accuracy, request->tolerance / 100);
  for (int i = 0; i < request->faces.count; i++) {
    const target *one = &job->targets[i];
    if (one->cuts.count)
      BP_TRY(bp_split_face(job->context, job->pool, brep, request->faces.at[i], &one->cuts, least_width));
    while (first_new + sources.count < brep->faces.count) BP_PUSH(job->pool, sources, request->faces.at[i]);
  }
  join_shells(job, first_new, &sources);
  bp_measure_gaps(job->context, brep, &welded.changed);

  *result = (bp_imprint_result){.edges = welded.loose};
  BP_EACH(edge, welded.joined) BP_PUSH(job->pool, result->edges, *edge);
  BP_EACH(face, request->faces) BP_PUSH(job->pool, result->faces, *face);
  for (int face = first_new; face < brep->faces.count; face++) BP_PUSH(job->pool, result->faces, face);
  return BP_OK;
}

bp_status bp_imprint(bp_context *context, bp_pool *scratch, bp_brep *brep, const bp_imprint_request *request,
                     bp_imprint_result *result) {
  imprint job = {.context = context, .pool = scratch, .brep = brep, .request = request};
  bp_brep before = bp_brep_copy(scratch, brep);
  const char *cause = NULL;
  for (int i = 0; i < BP_LENGTH(RETRIES); i++) {
    if (attempt(&job, RETRIES[i], result) == BP_OK) return BP_OK;
    if (!cause) cause = bp_format(scratch, "%s", bp_context_message(context));
    *brep = bp_brep_copy(brep->pool, &before);
  }
  return BP_FAIL(context, BP_IMPOSSIBLE, "%s", cause);
}
