#include "brep/hull.h"

enum { LARGE_NODE = 64 };

typedef struct {
  bp_pool *pool;
  const bp_brep *brep;
  const bp_shell *faces;
  bp_hull *hull;
} preparation;

/* The covers, which take longer, come first. */
static void prepare_face(void *data, int task) {
  const preparation *job = data;
  int place = task % job->faces->count;
  const bp_face *face = &job->brep->faces.at[job->faces->at[place].face];
  if (task == place)
    job->hull->covers[place] = bp_cover_face(job->pool, face, place);
  else
    job->hull->maps[place] = bp_face_map_new(job->pool, face);
}

/* Upright boxes round long, slanting faces all overlap. One that is turned like a patch in its midst stays slim. */
static const bp_patch *bound_node(bp_pool *pool, const bp_hull *hull, int index) {
  const bp_box_node *nodes = hull->tree->nodes;
  int middle = (index + nodes[index].after) / 2;
  while (nodes[middle].item < 0) middle++;
  bp_patch *bound = BP_CLONE(pool, &hull->patches.at[nodes[middle].item], 1);
  for (int k = 0; k < 3; k++) {
    double low = 0, high = 0;
    for (int i = index; i < nodes[index].after; i++) {
      if (nodes[i].item < 0) continue;
      const bp_patch *patch = &hull->patches.at[nodes[i].item];
      double at = bp_dot(bp_sub(patch->centre, bound->centre), bound->axes[k]),
             reach = bp_patch_reach(patch, bound->axes[k]);
      low = bp_min(low, at - reach);
      high = bp_max(high, at + reach);
    }
    bound->centre = bp_along(bound->centre, (low + high) / 2, bound->axes[k]);
    bound->half[k] = (high - low) / 2;
  }
  return bound;
}

const bp_hull *bp_hull_new(bp_context *context, bp_pool *pool, const bp_brep *brep, const bp_shell *faces) {
  bp_hull *hull = BP_NEW(pool, bp_hull, 1);
  hull->maps = BP_NEW(pool, const bp_face_map *, faces->count);
  hull->covers = BP_NEW(pool, bp_cover, faces->count);
  preparation job = {pool, brep, faces, hull};
  if (context) bp_parallel(context, 2 * faces->count, prepare_face, &job);
  for (int i = 0; !context && i < 2 * faces->count; i++) prepare_face(&job, i);
  int patches = 0;
  for (int i = 0; i < faces->count; i++) patches += hull->covers[i].patches.count;
  BP_RESERVE(pool, hull->patches, patches);
  for (int i = 0; i < faces->count; i++)
    BP_EACH(patch, hull->covers[i].patches) BP_PUSH(pool, hull->patches, *patch);
  bp_box *boxes = BP_NEW(pool, bp_box, hull->patches.count);
  hull->box = bp_box_empty();
  for (int i = 0; i < hull->patches.count; i++) {
    boxes[i] = bp_patch_box(&hull->patches.at[i]);
    hull->box = bp_box_join(hull->box, boxes[i]);
  }
  hull->tree = bp_box_tree_new(pool, boxes, hull->patches.count);
  hull->bounds = BP_NEW(pool, const bp_patch *, hull->tree->count);
  for (int i = 0; i < hull->tree->count; i++)
    if (hull->tree->nodes[i].after - i >= LARGE_NODE) hull->bounds[i] = bound_node(pool, hull, i);
  return hull;
}

void bp_hull_find(bp_pool *pool, const bp_hull *hull, const bp_patch *probe, int first, bp_ints *found) {
  bp_box box = bp_patch_box(probe);
  found->count = 0;
  for (int index = 0; index < hull->tree->count;) {
    const bp_box_node *node = &hull->tree->nodes[index];
    bool meets =
        bp_box_meets(node->box, box) && (!hull->bounds[index] || bp_patches_may_meet(probe, hull->bounds[index]));
    if (meets && node->item >= first && bp_patches_may_meet(probe, &hull->patches.at[node->item]))
      BP_PUSH(pool, *found, node->item);
    index = meets ? index + 1 : node->after;
  }
}
