#include "base/box_tree.h"

#include <stdlib.h>

/* Below this depth nodes are halved by count, which bounds the depth whatever the boxes are. */
enum { SPATIAL_DEPTH = 40, MAX_DEPTH = SPATIAL_DEPTH + 34 };

typedef struct {
  bp_vec centre;
  int item;
} tree_entry;

/* Moves the entries in the lower half of their widest extent to the front and counts them. */
static int partition(tree_entry *entries, int count) {
  bp_box spread = bp_box_empty();
  for (int i = 0; i < count; i++) spread = bp_box_add(spread, entries[i].centre);
  bp_vec size = bp_sub(spread.high, spread.low), axis = bp_xyz(0, 0, 1);
  if (size.x >= size.y && size.x >= size.z)
    axis = bp_xyz(1, 0, 0);
  else if (size.y >= size.z)
    axis = bp_xyz(0, 1, 0);
  double middle = bp_dot(bp_box_centre(spread), axis);
  int lower = 0;
  for (int i = 0; i < count; i++) {
    if (!(bp_dot(entries[i].centre, axis) < middle)) continue;
    tree_entry moved = entries[i];
    entries[i] = entries[lower];
    entries[lower++] = moved;
  }
  return lower;
}

static int build(bp_box_tree *tree, const bp_box *boxes, tree_entry *entries, int count, int depth) {
  int index = tree->count++;
  if (count == 1) {
    tree->nodes[index] = (bp_box_node){boxes[entries->item], tree->count, entries->item};
    return index;
  }
  int lower = count > 2 && depth < SPATIAL_DEPTH ? partition(entries, count) : 0;
  if (lower == 0 || lower == count) lower = count / 2;
  int first = build(tree, boxes, entries, lower, depth + 1);
  int second = build(tree, boxes, entries + lower, count - lower, depth + 1);
  tree->nodes[index] = (bp_box_node){bp_box_join(tree->nodes[first].box, tree->nodes[second].box), tree->count, -1};
  return index;
}

const bp_box_tree *bp_box_tree_new(bp_pool *pool, const bp_box *boxes, int count) {
  bp_pool *scratch = bp_pool_new(pool);
  tree_entry *entries = BP_NEW(scratch, tree_entry, count);
  int kept = 0;
  for (int i = 0; i < count; i++)
    if (boxes[i].low.x <= boxes[i].high.x) entries[kept++] = (tree_entry){bp_box_centre(boxes[i]), i};
  bp_box_tree *tree = BP_NEW(pool, bp_box_tree, 1);
  tree->nodes = BP_NEW(pool, bp_box_node, 2 * kept);
  if (kept > 0) build(tree, boxes, entries, kept, 0);
  bp_pool_free(&scratch);
  return tree;
}

void bp_box_tree_find(bp_pool *pool, const bp_box_tree *tree, bp_box box, bp_ints *found) {
  found->count = 0;
  for (int index = 0; index < tree->count;) {
    const bp_box_node *node = &tree->nodes[index];
    bool meets = bp_box_meets(node->box, box);
    if (meets && node->item >= 0) BP_PUSH(pool, *found, node->item);
    index = meets ? index + 1 : node->after;
  }
  bp_sort_ints(found->at, found->count);
}

static double distance2_to(const bp_box_node *node, bp_vec point) {
  return bp_distance2(bp_box_nearest(node->box, point), point);
}

void bp_box_tree_near(const bp_box_tree *tree, bp_vec point, double reach, double (*visit)(void *data, int item),
                      void *data) {
  int stack[MAX_DEPTH], depth = 0;
  if (tree->count > 0) stack[depth++] = 0;
  while (depth > 0 && reach >= 0) {
    int index = stack[--depth];
    const bp_box_node *node = &tree->nodes[index];
    if (distance2_to(node, point) > reach * reach) continue;
    if (node->item >= 0) {
      reach = visit(data, node->item);
      continue;
    }
    int first = index + 1, second = tree->nodes[first].after;
    bool first_nearer = distance2_to(&tree->nodes[first], point) <= distance2_to(&tree->nodes[second], point);
    stack[depth++] = first_nearer ? second : first;
    stack[depth++] = first_nearer ? first : second;
  }
}

static bool ray_meets(bp_box box, bp_vec from, bp_vec direction) {
  const double low[] = {box.low.x - from.x, box.low.y - from.y, box.low.z - from.z};
  const double high[] = {box.high.x - from.x, box.high.y - from.y, box.high.z - from.z};
  const double rate[] = {direction.x, direction.y, direction.z};
  double enter = 0, leave = INFINITY;
  for (int k = 0; k < 3; k++) {
    if (rate[k] == 0 && (low[k] > 0 || high[k] < 0)) return false;
    if (rate[k] == 0) continue;
    enter = bp_max(enter, (rate[k] > 0 ? low[k] : high[k]) / rate[k]);
    leave = bp_min(leave, (rate[k] > 0 ? high[k] : low[k]) / rate[k]);
  }
  return enter <= leave;
}

void bp_box_tree_along(const bp_box_tree *tree, bp_vec from, bp_vec direction, void (*visit)(void *data, int item),
                       void *data) {
  for (int index = 0; index < tree->count;) {
    const bp_box_node *node = &tree->nodes[index];
    bool meets = ray_meets(node->box, from, direction);
    if (meets && node->item >= 0) visit(data, node->item);
    index = meets ? index + 1 : node->after;
  }
}
