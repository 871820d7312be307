/* Which closed shells are the voids of others. */
#include "brep/classify.h"
#include "brep/face_map.h"
#include "brep/measure.h"
#include "brep/sew/cells.h"

#include <stdlib.h>

enum { EDGE_PROBES = 6 };
/* A shell touches another if it comes within this part of its own size, or within this many gaps. */
static const double CONTACT = 2e-4, CONTACT_GAPS = 3;

typedef struct {
  const bp_space *space;
  const bp_classifier *classifier; /* made when it is first needed */
  double gap;
  int solid; /* that it is the outer shell of, or BP_NONE */
} nest;

static int compare_nests(const void *a, const void *b) {
  const bp_space *first = (*(nest *const *)a)->space, *second = (*(nest *const *)b)->space;
  if (first->volume != second->volume) return first->volume > second->volume ? -1 : 1;
  return first < second ? -1 : first > second;
}

static bool face_is_inside(const bp_sewing *job, const bp_face *face, const bp_classifier *outer, double contact) {
  BP_EACH(loop, face->loops)
    BP_EACH(trim, *loop)
      for (int i = 0; i < EDGE_PROBES; i++) {
        bp_vec uv = bp_curve_point(trim->uv, bp_curve_at(trim->uv, (double)i / EDGE_PROBES));
        if (bp_classify(outer, bp_surface_point(face->surface, uv), contact) != BP_INSIDE) return false;
      }
  bp_pool *pool = bp_pool_new(job->pool);
  const bp_face_map *map = bp_face_map_new(pool, face);
  bp_box domain = bp_face_domain(face);
  bool inside = true;
  for (int i = 0; i < EDGE_PROBES && inside; i++)
    for (int j = 0; j < EDGE_PROBES && inside; j++) {
      bp_vec uv = bp_uv(bp_mix(domain.low.x, domain.high.x, (i + 0.5) / EDGE_PROBES),
                        bp_mix(domain.low.y, domain.high.y, (j + 0.5) / EDGE_PROBES));
      inside =
          !bp_face_contains(map, uv) || bp_classify(outer, bp_surface_point(face->surface, uv), contact) == BP_INSIDE;
    }
  bp_pool_free(&pool);
  return inside;
}

static bool encloses(const bp_sewing *job, nest *outer, const nest *inner) {
  if (!outer->classifier) outer->classifier = bp_classifier_new(job->pool, job->brep, &outer->space->shell);
  double contact = bp_max(CONTACT * bp_box_size(inner->space->box), CONTACT_GAPS * bp_max(outer->gap, inner->gap));
  BP_EACH(use, inner->space->shell)
    if (!face_is_inside(job, &job->brep->faces.at[use->face], outer->classifier, contact)) return false;
  return true;
}

/* Whether the box holds all of the shell's vertices. */
static bool holds_corners(const bp_brep *brep, bp_box box, const bp_shell *shell) {
  BP_EACH(use, *shell)
    BP_EACH(trim, brep->faces.at[use->face].loops.at[0]) {
      bp_vec point = brep->vertices.at[bp_trim_start(brep, trim)].point;
      if (!bp_box_holds(box, point)) return false;
    }
  return true;
}

/* The smallest of the NEAR ones that goes round INNER without touching it, or null. */
static const nest *find_parent(const bp_sewing *job, nest *nests, const bp_ints *near, const nest *inner) {
  const nest *best = NULL;
  BP_EACH(index, *near) {
    nest *outer = &nests[*index];
    if (outer->space->volume > inner->space->volume && (!best || outer->space->volume < best->space->volume) &&
        holds_corners(job->brep, outer->space->box, &inner->space->shell) && encloses(job, outer, inner))
      best = outer;
  }
  return best;
}

static bool is_doubled(const bp_sewing *job, const bp_shell *shell) {
  BP_EACH(use, *shell)
    if (!job->doubled[use->face]) return false;
  return true;
}

static void add_void(const bp_sewing *job, bp_shells *solid, const bp_shell *outward) {
  bp_shell inward = {0};
  BP_EACH(use, *outward) BP_PUSH(job->pool, inward, {use->face, !use->reversed});
  BP_PUSH(job->pool, *solid, inward);
}

bp_solids bp_nest_spaces(const bp_sewing *job, const bp_spaces *spaces) {
  nest *nests = BP_NEW(job->pool, nest, spaces->count), **by_volume = BP_NEW(job->pool, nest *, spaces->count);
  bp_box *boxes = BP_NEW(job->pool, bp_box, spaces->count);
  for (int i = 0; i < spaces->count; i++) {
    nests[i] = (nest){.space = &spaces->at[i], .solid = BP_NONE};
    BP_EACH(use, spaces->at[i].shell)
      nests[i].gap = bp_max(nests[i].gap, bp_face_tolerance(job->brep, &job->brep->faces.at[use->face]));
    boxes[i] = spaces->at[i].box;
    by_volume[i] = &nests[i];
  }
  qsort((void *)by_volume, spaces->count, sizeof(nest *), compare_nests);
  const bp_box_tree *tree = bp_box_tree_new(job->pool, boxes, spaces->count);
  bp_solids solids = {BP_NEW(job->pool, bp_shells, spaces->count), 0, spaces->count};
  bp_ints near = {0};
  for (int i = 0; i < spaces->count; i++) {
    nest *inner = by_volume[i];
    const bp_shell *shell = &inner->space->shell;
    bp_box_tree_find(job->pool, tree, inner->space->box, &near);
    const nest *parent = inner->space->alone ? find_parent(job, nests, &near, inner) : NULL;
    bool is_void = parent && parent->solid != BP_NONE;
    if (is_void) add_void(job, &solids.at[parent->solid], shell);
    /* Faces that came twice were given once for the void and once for what fills it. */
    if (is_void && (!is_doubled(job, shell) || is_doubled(job, &parent->space->shell))) continue;
    inner->solid = solids.count++;
    BP_PUSH(job->pool, solids.at[inner->solid], *shell);
  }
  return solids;
}
