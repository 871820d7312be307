/* Each body that touches a lump of new metal gains or loses it: the lump's faces are added to its shell with a sign,
   and a face that meets itself reversed cancels. */
#include "brep/blend/splice.h"

#include "brep/blend/lump.h"
#include "brep/blend/trim.h"
#include "brep/image.h"
#include "brep/measure.h"

#define SLIDE 2e-3 /* of an edge's length */

static bp_face_use *find_use(const bp_shell *shell, int face) {
  BP_EACH(use, *shell)
    if (use->face == face) return use;
  return NULL;
}

static void add_to_shell(bp_brep *brep, bp_shell *shell, const bp_shell *metal, bool reversed) {
  BP_EACH(use, *metal) {
    bp_face_use added = {use->face, use->reversed != reversed}, *old = find_use(shell, use->face);
    if (!old || old->reversed == added.reversed) {
      BP_PUSH(brep->pool, *shell, added);
      continue;
    }
    for (shell->count--; old < shell->at + shell->count; old++) old[0] = old[1];
  }
}

static int count_uses(const bp_shell *shell, const bp_ints *faces) {
  int count = 0;
  BP_EACH(face, *faces) count += find_use(shell, *face) != NULL;
  return count;
}

/* Gives the lump to, or takes it from, every solid that has the faces which it covers on the blade, or on the wall if
   there are none. Sets *TAKERS to how many gained it. */
static bp_status share_lump(bp_splice *job, const bp_lump *lump, int *takers) {
  const bp_ints *touching = lump->on_blade.count ? &lump->on_blade : &lump->on_wall;
  *takers = 0;
  BP_EACH(body, job->brep->bodies)
    BP_EACH(shell, body->shells) {
      int uses = body->kind == BP_SOLID ? count_uses(shell, touching) : 0;
      if (uses == 0) continue;
      if (uses < touching->count)
        return BP_FAIL(job->context, BP_IMPOSSIBLE,
                       "the fillets would join '%s' to another blade near " BP_POINT_FORMAT, body->name,
                       BP_XYZ(bp_box_centre(lump->site->box)));
      bool loses = find_use(shell, touching->at[0])->reversed == find_use(&lump->shell, touching->at[0])->reversed;
      add_to_shell(job->brep, shell, &lump->shell, loses);
      *takers += !loses;
    }
  return BP_OK;
}

/* Copies a lump by a turn, using the faces, edges and vertices of a shell wherever the copies would coincide with them.
 */
typedef struct {
  bp_splice *splice;
  bp_imaging imaging;
  bp_ints old_edges; /* of the shell's periodic faces */
} gluer;

static bool coincide(const gluer *job, int vertex, int old, double slide) {
  const bp_vertex *vertices = job->splice->brep->vertices.at;
  return bp_distance(bp_affine_point(&job->imaging.map, vertices[vertex].point), vertices[old].point) <=
         slide + 10 * job->splice->tolerance + 2 * (vertices[vertex].gap + vertices[old].gap);
}

static void match_edge(gluer *job, int index) {
  const bp_brep *brep = job->splice->brep;
  const bp_edge *edge = &brep->edges.at[index];
  bp_vec middle = bp_affine_point(&job->imaging.map, bp_curve_point(edge->curve, bp_curve_at(edge->curve, 0.5)));
  /* Where a fillet only just crosses, its cut parts from the wall so slowly that the place is uncertain. */
  double least = INFINITY, slide = SLIDE * bp_curve_length(edge->curve);
  BP_EACH(candidate, job->old_edges) {
    const bp_edge *old = &brep->edges.at[*candidate];
    bool along = coincide(job, edge->start, old->start, slide) && coincide(job, edge->end, old->end, slide);
    if (!along && !(coincide(job, edge->start, old->end, slide) && coincide(job, edge->end, old->start, slide)))
      continue;
    double distance = bp_distance(bp_curve_point(old->curve, bp_curve_project(old->curve, middle)), middle);
    if (distance >= least) continue;
    least = distance;
    job->imaging.edges[index] = along ? *candidate + 1 : -*candidate - 1;
    job->imaging.vertices[edge->start] = 1 + (along ? old->start : old->end);
    job->imaging.vertices[edge->end] = 1 + (along ? old->end : old->start);
  }
}

static int add_image(gluer *job, int face, bp_ints *edges) {
  int image = bp_add_face_image(&job->imaging, face, NULL);
  BP_EACH(loop, job->splice->brep->faces.at[image].loops)
    BP_EACH(trim, *loop)
      if (trim->kind != BP_TRIM_POLE) bp_ints_add_once(job->splice->pool, edges, trim->edge);
  return image;
}

static bp_ints periodic_edges(const bp_splice *job, const bp_shell *shell) {
  bp_ints edges = {0};
  BP_EACH(use, *shell)
    if (bp_role_is_periodic(job->brep->faces.at[use->face].role))
      BP_EACH(loop, job->brep->faces.at[use->face].loops)
        BP_EACH(trim, *loop)
          if (trim->kind != BP_TRIM_POLE) bp_ints_add_once(job->pool, &edges, trim->edge);
  return edges;
}

/* Turns a lump that came in through a periodic face back to its own blade, in place of the faces that cut it off there.
   False if it does not fit SHELL. */
static bool glue_lump(bp_splice *splice, const bp_lump *lump, const bp_affine *turn, bp_shell *shell) {
  bp_brep *brep = splice->brep;
  gluer job = {splice, bp_imaging_new(splice->pool, brep, *turn), periodic_edges(splice, shell)};
  bp_ints joint = periodic_edges(splice, &lump->shell), edges = {0};
  BP_EACH(edge, joint) {
    match_edge(&job, *edge);
    if (!job.imaging.edges[*edge]) return false;
  }
  bp_shell glued = {0};
  BP_EACH(use, lump->shell)
    if (!bp_role_is_periodic(brep->faces.at[use->face].role))
      BP_PUSH(brep->pool, glued, {add_image(&job, use->face, &edges), use->reversed});
  BP_EACH(use, *shell) {
    const bp_face *face = &brep->faces.at[use->face];
    if (!bp_role_is_periodic(face->role) || bp_ints_find(&edges, face->loops.at[0].at[0].edge) < 0)
      BP_PUSH(brep->pool, glued, *use);
  }
  *shell = glued;
  bp_measure_gaps(splice->context, brep, &edges);
  return true;
}

static bp_status return_lump(bp_splice *job, const bp_lump *lump) {
  /* One that is nowhere higher than the tolerance has no face there, and nothing to give back. */
  if (periodic_edges(job, &lump->shell).count == 0) return BP_OK;
  for (int body = 0; body < job->brep->bodies.count; body++)
    BP_EACH(shell, job->brep->bodies.at[body].shells)
      for (int way = 0; way < 2 && body != lump->site->root->body; way++)
        if (glue_lump(job, lump, &lump->site->turns[way], shell)) return BP_OK;
  return BP_FAIL(job->context, BP_IMPOSSIBLE,
                 "the fillet crosses periodic faces that do not match near " BP_POINT_FORMAT,
                 BP_XYZ(bp_box_centre(bp_face_box(&job->brep->faces.at[lump->shell.at[0].face]))));
}

bp_status bp_splice_fillets(bp_splice *job, bp_splice_result *result) {
  bp_brep *brep = job->brep;
  bp_cuts *cuts;
  bp_lumps lumps = {0};
  BP_TRY(bp_trim_fillets(job, &cuts));
  BP_TRY(bp_find_lumps(job, cuts, &lumps));

  int *takers = BP_NEW(job->pool, int, lumps.count), blades = 0;
  for (int i = 0; i < lumps.count; i++) {
    const bp_lump *lump = &lumps.at[i];
    /* Where the wall under it is kept at all, it has become a part of the blade's end. */
    BP_EACH(face, lump->on_wall)
      brep->faces.at[*face].role = lump->site->root->wall == BP_ROLE_SHROUD ? BP_ROLE_TIP : BP_ROLE_ROOT;
    BP_TRY(share_lump(job, lump, &takers[i]));
    blades += lump->site->root->in_fluid && takers[i] > 0;
    if (bp_report_is_wanted(job->context))
      BP_PUSH(job->pool, result->gains, {lump->site->root, bp_shell_extent(job->context, brep, &lump->shell).volume});
    if (!(lump->tangency <= result->tangency))
      result->tangency = lump->tangency, result->tangency_place = lump->tangency_place;
    BP_EACH(use, lump->shell)
      if (bp_ints_find(&lump->on_wall, use->face) < 0 && bp_ints_find(&lump->on_blade, use->face) < 0)
        BP_PUSH(job->pool, result->new_faces, use->face);
  }

  int first_glued = brep->faces.count;
  for (int i = 0; i < lumps.count; i++)
    if (takers[i] == 0 && blades > 0 && lumps.at[i].on_blade.count == 0) BP_TRY(return_lump(job, &lumps.at[i]));
  for (int face = first_glued; face < brep->faces.count; face++) BP_PUSH(job->pool, result->new_faces, face);
  return BP_OK;
}
