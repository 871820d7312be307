#include "brep/merge.h"

#include "base/disjoint.h"
#include "brep/edge_uses.h"

#include <string.h>

enum { PROBES = 4 };
static const double SAME_POINT = 1e-10; /* of a surface's size */
static const double SAME_PLACE = 1e-3;  /* of the domain: the two trims of a seam are farther apart */

static void add_unshared(bp_pool *pool, const bp_shell *own, const bp_shell *other, bp_shell *joined) {
  bp_pool *scratch = bp_pool_new(pool);
  int *faces = BP_NEW(scratch, int, other->count);
  for (int i = 0; i < other->count; i++) faces[i] = other->at[i].face;
  bp_sort_ints(faces, other->count);
  BP_EACH(use, *own) {
    int place = bp_sorted_place(faces, other->count, use->face);
    if (place == other->count || faces[place] != use->face) BP_PUSH(pool, *joined, *use);
  }
  bp_pool_free(&scratch);
}

bp_shell bp_join_shells(bp_pool *pool, const bp_shell *a, const bp_shell *b) {
  bp_shell joined = {0};
  add_unshared(pool, a, b, &joined);
  add_unshared(pool, b, a, &joined);
  return joined;
}

/* Whether PART has the points of WHOLE at the same parameters, over a domain that is no larger. */
static bool is_part_of(const bp_surface *part, const bp_surface *whole) {
  bp_box own = bp_surface_domain(part), all = bp_surface_domain(whole);
  if (bp_box_size(bp_box_join(own, all)) > bp_box_size(all)) return false;
  double close = SAME_POINT * bp_box_size(bp_surface_box(whole));
  for (int i = 0; i <= PROBES; i++)
    for (int j = 0; j <= PROBES; j++) {
      bp_vec uv =
          bp_uv(bp_mix(own.low.x, own.high.x, (double)i / PROBES), bp_mix(own.low.y, own.high.y, (double)j / PROBES));
      if (bp_distance(bp_surface_point(part, uv), bp_surface_point(whole, uv)) > close) return false;
    }
  return true;
}

static bool are_alike(const bp_face *a, const bp_face *b) {
  bool same_name = a->name && b->name ? strcmp(a->name, b->name) == 0 : a->name == b->name;
  return a->role == b->role && same_name && (is_part_of(a->surface, b->surface) || is_part_of(b->surface, a->surface));
}

static bool is_inner_edge(const bp_brep *brep, const bp_shell *shell, const bp_edge_use uses[2]) {
  const bp_face *face = &brep->faces.at[uses[0].trim.face];
  if (shell->at[uses[0].place].reversed != shell->at[uses[1].place].reversed ||
      !are_alike(face, &brep->faces.at[uses[1].trim.face]))
    return false;
  bp_vec start = bp_curve_first(bp_trim_at(brep, uses[0].trim)->uv),
         end = bp_curve_last(bp_trim_at(brep, uses[1].trim)->uv);
  return bp_distance(start, end) < SAME_PLACE * bp_box_size(bp_surface_domain(face->surface));
}

/* Takes from LOOSE the trims that follow on from its last. */
static bp_loop take_loop(const bp_brep *brep, bp_loop *loose) {
  bp_loop loop = {0};
  for (int next = loose->count - 1; next != BP_NONE;) {
    BP_PUSH(brep->pool, loop, loose->at[next]);
    loose->at[next] = loose->at[--loose->count];
    int vertex = bp_trim_end(brep, &BP_LAST(loop));
    bp_vec uv = bp_curve_last(BP_LAST(loop).uv);
    double least = vertex == bp_trim_start(brep, loop.at) ? bp_distance(uv, bp_curve_first(loop.at->uv)) : INFINITY;
    next = BP_NONE;
    for (int i = 0; i < loose->count; i++) {
      double distance = bp_distance(uv, bp_curve_first(loose->at[i].uv));
      if (bp_trim_start(brep, &loose->at[i]) == vertex && distance < least) least = distance, next = i;
    }
  }
  return loop;
}

static double loop_size(const bp_loop *loop) {
  bp_box box = bp_box_empty();
  BP_EACH(trim, *loop) box = bp_box_join(box, bp_curve_box(trim->uv));
  return bp_box_size(box);
}

static int add_merged(bp_brep *brep, bp_face face, bp_loop *loose) {
  memset(&face.loops, 0, sizeof face.loops);
  while (loose->count) {
    bp_loop loop = take_loop(brep, loose);
    BP_PUSH(brep->pool, face.loops, loop);
    if (loop_size(&loop) <= loop_size(face.loops.at)) continue;
    BP_LAST(face.loops) = face.loops.at[0];
    face.loops.at[0] = loop;
  }
  bp_face_mark_seams(&face);
  return bp_add_face(brep, face);
}

void bp_merge_faces(bp_pool *scratch, bp_brep *brep, bp_shell *shell) {
  bp_edge_uses uses = bp_sorted_edge_uses(scratch, brep, shell);
  int *groups = bp_disjoint_new(scratch, shell->count);
  bool *inner = BP_NEW(scratch, bool, brep->edges.count), *merged = BP_NEW(scratch, bool, shell->count);
  for (int i = 0; i < uses.count; i += bp_edge_use_run(&uses, i)) {
    const bp_edge_use *run = &uses.at[i];
    inner[run->edge] = bp_edge_use_run(&uses, i) == 2 && is_inner_edge(brep, shell, run);
    if (inner[run->edge]) bp_disjoint_join(groups, run[0].place, run[1].place);
  }
  bp_loop *loose = BP_NEW(scratch, bp_loop, shell->count);
  bp_face *largest = BP_NEW(scratch, bp_face, shell->count);
  for (int place = 0; place < shell->count; place++) {
    int group = bp_disjoint_find(groups, place);
    const bp_face *face = &brep->faces.at[shell->at[place].face];
    if (group == place || is_part_of(largest[group].surface, face->surface)) largest[group] = *face;
    merged[group] |= group != place;
    BP_EACH(loop, face->loops)
      BP_EACH(trim, *loop)
        if (trim->kind == BP_TRIM_POLE || !inner[trim->edge]) BP_PUSH(scratch, loose[group], *trim);
  }
  bp_shell whole = {0};
  for (int place = 0; place < shell->count; place++) {
    bp_face_use use = shell->at[place];
    if (merged[place]) use.face = add_merged(brep, largest[place], &loose[place]);
    if (bp_disjoint_find(groups, place) == place) BP_PUSH(brep->pool, whole, use);
  }
  *shell = whole;
}
