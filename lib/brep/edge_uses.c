#include "brep/edge_uses.h"

#include "base/disjoint.h"

#include <stdlib.h>

static int compare_uses(const void *left, const void *right) {
  const bp_edge_use *a = left, *b = right;
  if (a->edge != b->edge) return a->edge - b->edge;
  if (a->place != b->place) return a->place - b->place;
  return a->trim.loop != b->trim.loop ? a->trim.loop - b->trim.loop : a->trim.trim - b->trim.trim;
}

bp_edge_uses bp_sorted_edge_uses(bp_pool *pool, const bp_brep *brep, const bp_shell *faces) {
  bp_edge_uses uses = {0};
  for (int place = 0; place < faces->count; place++) {
    bp_trim_ref ref = {.face = faces->at[place].face};
    const bp_face *face = &brep->faces.at[ref.face];
    for (ref.loop = 0; ref.loop < face->loops.count; ref.loop++)
      for (ref.trim = 0; ref.trim < face->loops.at[ref.loop].count; ref.trim++)
        if (bp_trim_at(brep, ref)->kind != BP_TRIM_POLE) BP_PUSH(pool, uses, {bp_trim_at(brep, ref)->edge, place, ref});
  }
  if (uses.count > 0) qsort(uses.at, (size_t)uses.count, sizeof *uses.at, compare_uses);
  return uses;
}

int bp_edge_use_run(const bp_edge_uses *uses, int first) {
  int end = first + 1;
  while (end < uses->count && uses->at[end].edge == uses->at[first].edge) end++;
  return end - first;
}

/* By Euler's formula, with each open border capped. A face with inner loops counts for less. */
int bp_shell_genus(bp_pool *pool, const bp_brep *brep, const bp_shell *faces) {
  bp_edge_uses uses = bp_sorted_edge_uses(pool, brep, faces);
  int *borders = bp_disjoint_new(pool, brep->vertices.count), euler = 0;
  bool *seen = BP_NEW(pool, bool, brep->vertices.count);
  for (int i = 0; i < uses.count; i += bp_edge_use_run(&uses, i)) {
    const bp_edge *edge = &brep->edges.at[uses.at[i].edge];
    if (bp_edge_use_run(&uses, i) > 1) {
      euler--;
      continue;
    }
    /* A border has as many vertices as edges, so neither is counted; the edge that closes it brings its cap. */
    euler += bp_disjoint_find(borders, edge->start) == bp_disjoint_find(borders, edge->end);
    bp_disjoint_join(borders, edge->start, edge->end);
    seen[edge->start] = seen[edge->end] = true;
  }
  BP_EACH(use, *faces) {
    euler += 2 - brep->faces.at[use->face].loops.count;
    BP_EACH(loop, brep->faces.at[use->face].loops)
      BP_EACH(trim, *loop) {
        euler += !seen[bp_trim_start(brep, trim)];
        seen[bp_trim_start(brep, trim)] = true;
      }
  }
  return (2 - euler) / 2;
}
