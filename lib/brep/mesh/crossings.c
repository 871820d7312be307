#include "brep/mesh/crossings.h"

enum { LEAF = 8, DEEPEST = 48 };

/* Triangles face alike if the cosine between their normals is above this. */
static const double ALIKE = 0.7;
/* A side must pass through a triangle by this part of its length. */
static const double GRAZING = 1e-9;

/* The trees are most of a mesh's memory, so they hold floats. Rounding keeps order, so boxes that meet still do. */
typedef struct {
  float x, y, z;
} small_vec;

typedef struct {
  small_vec low, high;
} small_box;

typedef struct {
  union {
    float place[2];   /* until it is in its leaf */
    small_vec normal; /* from then on */
  };
  int triangle;
} entry;

/* The first child follows its parent. */
typedef struct {
  small_box box;
  small_vec axis; /* of a cone round the normals */
  float spread;   /* the longest chord from the axis to one of them */
  int second;     /* the other child, or in a leaf the first entry */
  int count;      /* of a leaf's entries; negative in other nodes */
} node;

struct bp_triangle_tree {
  const bp_face_mesh *mesh;
  const bp_vec *points;
  bp_vec origin;
  bp_box box;
  entry *entries;
  BP_LIST(node) nodes;
};

static small_vec narrow(bp_vec v) { return (small_vec){(float)v.x, (float)v.y, (float)v.z}; }
static bp_vec widen(small_vec v) { return bp_xyz(v.x, v.y, v.z); }
static float lesser(float a, float b) { return b < a ? b : a; }
static float greater(float a, float b) { return b > a ? b : a; }

static small_box narrow_box(const bp_triangle_tree *tree, bp_box box) {
  return (small_box){narrow(bp_sub(box.low, tree->origin)), narrow(bp_sub(box.high, tree->origin))};
}

static bool boxes_meet(const small_box *a, const small_box *b) {
  int sides = (a->low.x <= b->high.x) + (b->low.x <= a->high.x) + (a->low.y <= b->high.y) + (b->low.y <= a->high.y);
  return sides + (a->low.z <= b->high.z) + (b->low.z <= a->high.z) == 6;
}

static inline bp_box corners_of(const bp_triangle_tree *tree, int triangle, bp_vec corners[3]) {
  const int *at = tree->mesh->triangles.at[triangle].corners;
  corners[0] = tree->points[at[0]], corners[1] = tree->points[at[1]], corners[2] = tree->points[at[2]];
  return bp_box_add(bp_box_add(bp_box_at(corners[0]), corners[1]), corners[2]);
}

static inline bp_vec normal_of(const bp_vec corners[3]) {
  return bp_unit(bp_cross(bp_sub(corners[1], corners[0]), bp_sub(corners[2], corners[0])));
}

/* Halves the rectangle from LOW to HIGH, leaving its lower half there and the upper one's corner in MIDDLE. Returns how
   many entries are in the lower, having moved them to the front. */
static int halve(entry *entries, int count, const float low[2], float high[2], float middle[2]) {
  int axis = high[1] - low[1] > high[0] - low[0], lower = 0;
  middle[!axis] = low[!axis];
  float cut = middle[axis] = high[axis] = (low[axis] + high[axis]) / 2;
  for (int i = 0; i < count; i++) {
    bool is_lower = entries[i].place[axis] < cut;
    entry moved = entries[i];
    entries[i] = entries[lower];
    entries[lower] = moved;
    lower += is_lower;
  }
  return lower;
}

/* Triangles with no area are left out. */
static node make_leaf(bp_triangle_tree *tree, int first, int count) {
  entry *entries = tree->entries + first;
  bp_box box = bp_box_empty();
  bp_vec sum = {0, 0, 0};
  int kept = 0;
  for (int i = 0; i < count; i++) {
    bp_vec corners[3];
    bp_box own = corners_of(tree, entries[i].triangle, corners);
    bp_vec normal = normal_of(corners);
    if (!(bp_dot(normal, normal) > 0)) continue;
    box = bp_box_join(box, own);
    sum = bp_add(sum, normal);
    entries[kept++] = (entry){.normal = narrow(normal), .triangle = entries[i].triangle};
  }
  tree->box = bp_box_join(tree->box, box);
  bp_vec axis = bp_scale(sum, 1 / bp_max(kept, 1));
  double spread = 0;
  for (int i = 0; i < kept; i++) spread = bp_max(spread, bp_distance2(axis, widen(entries[i].normal)));
  return (node){narrow_box(tree, box), narrow(axis), (float)sqrt(spread), first, kept};
}

/* The smallest ball round the two balls of normals. */
static node join_nodes(const node *a, const node *b, int second) {
  const node *wider = a->spread > b->spread ? a : b;
  small_vec low = {lesser(a->box.low.x, b->box.low.x), lesser(a->box.low.y, b->box.low.y),
                   lesser(a->box.low.z, b->box.low.z)};
  small_vec high = {greater(a->box.high.x, b->box.high.x), greater(a->box.high.y, b->box.high.y),
                    greater(a->box.high.z, b->box.high.z)};
  node both = {{low, high}, wider->axis, wider->spread, second, -1};
  double apart = bp_distance(widen(a->axis), widen(b->axis));
  if (apart <= fabsf(a->spread - b->spread)) return both;
  double spread = (apart + a->spread + b->spread) / 2;
  both.spread = (float)spread;
  both.axis = narrow(bp_lerp(widen(a->axis), widen(b->axis), (spread - a->spread) / apart));
  return both;
}

static int build(bp_pool *pool, bp_triangle_tree *tree, int first, int count, const float low[2], const float high[2],
                 int depth) {
  int index = tree->nodes.count;
  if (count <= LEAF || depth == DEEPEST) {
    BP_PUSH(pool, tree->nodes, make_leaf(tree, first, count));
    return index;
  }
  float lower_high[2] = {high[0], high[1]}, middle[2];
  int lower = halve(tree->entries + first, count, low, lower_high, middle);
  if (lower == 0) return build(pool, tree, first, count, middle, high, depth + 1);
  if (lower == count) return build(pool, tree, first, count, low, lower_high, depth + 1);
  BP_PUSH(pool, tree->nodes, (node){0});
  build(pool, tree, first, lower, low, lower_high, depth + 1);
  int second = build(pool, tree, first + lower, count - lower, middle, high, depth + 1);
  tree->nodes.at[index] = join_nodes(&tree->nodes.at[index + 1], &tree->nodes.at[second], second);
  return index;
}

const bp_triangle_tree *bp_triangle_tree_new(bp_pool *pool, const bp_face_mesh *mesh, const bp_vec *points,
                                             const bp_vec *places, bp_vec origin) {
  int count = mesh->triangles.count;
  bp_triangle_tree *tree = BP_NEW(pool, bp_triangle_tree, 1);
  *tree = (bp_triangle_tree){mesh, points, origin, bp_box_empty(), BP_RAW(pool, entry, count), {0}};
  float high[2] = {0, 0};
  for (int i = 0; i < count; i++) {
    const int *at = mesh->triangles.at[i].corners;
    small_vec place = narrow(bp_add(bp_add(places[at[0]], places[at[1]]), places[at[2]]));
    tree->entries[i] = (entry){.place = {place.x, place.y}, .triangle = i};
    high[0] = greater(high[0], place.x), high[1] = greater(high[1], place.y);
  }
  BP_RESERVE(pool, tree->nodes, count / 2);
  build(pool, tree, 0, count, (const float[]){0, 0}, high, 0);
  return tree;
}

void bp_triangle_tree_release(bp_pool *pool, const bp_triangle_tree *tree) {
  bp_release(pool, tree->entries);
  bp_release(pool, tree->nodes.at);
}

bp_box bp_triangle_tree_box(const bp_triangle_tree *tree) { return tree->box; }

typedef struct {
  bp_pool *pool;
  const bp_triangle_tree *a, *b;
  double sense;
  bp_triangle_crossings found;
} search;

static bool is_corner(bp_vec p, const bp_vec *corners) {
  return bp_distance2(p, corners[0]) == 0 || bp_distance2(p, corners[1]) == 0 || bp_distance2(p, corners[2]) == 0;
}

/* Whether a side of one triangle passes through the other, whose NORMAL is given. */
static bool pierces(const bp_vec *one, const bp_vec *other, bp_vec normal, bp_vec *point) {
  double heights[3];
  for (int k = 0; k < 3; k++) heights[k] = bp_dot(normal, bp_sub(one[k], other[0]));
  for (int k = 0; k < 3; k++) {
    bp_vec p = one[k], q = one[(k + 1) % 3];
    double from = heights[k], to = heights[(k + 1) % 3];
    if (from * to >= 0 || bp_min(from * from, to * to) < GRAZING * GRAZING * bp_distance2(p, q)) continue;
    *point = bp_lerp(p, q, from / (from - to));
    int inside = 0;
    for (int i = 0; i < 3; i++)
      inside += bp_dot(normal, bp_cross(bp_sub(other[(i + 1) % 3], other[i]), bp_sub(*point, other[i]))) > 0;
    if (inside == 3 && !is_corner(p, other) && !is_corner(q, other)) return true;
  }
  return false;
}

typedef struct {
  const entry *entry;
  small_box box;
  bp_vec corners[3], normal;
} facet;

/* Of the leaf's entries from FIRST on, up to LEAF of them, those that reach the box of the OTHER leaf. */
static int find_facets(const bp_triangle_tree *tree, const node *leaf, int first, const node *other, facet *found) {
  int count = 0;
  for (int i = first; i < leaf->count && i < first + LEAF; i++) {
    facet *it = &found[count];
    it->entry = &tree->entries[leaf->second + i];
    it->box = narrow_box(tree, corners_of(tree, it->entry->triangle, it->corners));
    it->normal = bp_xyz(0, 0, 0);
    if (boxes_meet(&it->box, &other->box)) count++;
  }
  return count;
}

static bp_vec exact_normal(facet *it) {
  if (bp_dot(it->normal, it->normal) == 0) it->normal = normal_of(it->corners);
  return it->normal;
}

static void compare_facets(search *job, facet *p, facet *q) {
  bp_vec point;
  if (boxes_meet(&p->box, &q->box) && job->sense * bp_dot(widen(p->entry->normal), widen(q->entry->normal)) < ALIKE &&
      (pierces(p->corners, q->corners, exact_normal(q), &point) ||
       pierces(q->corners, p->corners, exact_normal(p), &point)))
    BP_PUSH(job->pool, job->found, (bp_triangle_crossing){{p->entry->triangle, q->entry->triangle}, point});
}

static void compare_leaves(search *job, const node *a, const node *b) {
  facet ps[LEAF], qs[LEAF];
  for (int from_a = 0; from_a < a->count; from_a += LEAF) {
    int p_count = find_facets(job->a, a, from_a, b, ps);
    for (int from_b = 0; p_count && from_b < b->count; from_b += LEAF) {
      int q_count = find_facets(job->b, b, from_b, a, qs);
      for (int p = 0; p < p_count; p++)
        for (int q = 0; q < q_count; q++)
          if (a != b || ps[p].entry < qs[q].entry) compare_facets(job, &ps[p], &qs[q]);
    }
  }
}

static bool is_leaf(const node *it) { return it->count >= 0; }
static double size2(const node *it) { return bp_distance2(widen(it->box.low), widen(it->box.high)); }

static void compare_nodes(search *job, const node *a, const node *b) {
  if (!boxes_meet(&a->box, &b->box)) return;
  double widest = bp_distance(widen(a->axis), bp_scale(widen(b->axis), job->sense)) + a->spread + b->spread;
  if (1 - widest * widest / 2 > ALIKE) return;
  if (is_leaf(a) && is_leaf(b)) {
    compare_leaves(job, a, b);
  } else if (a == b) {
    const node *second = &job->a->nodes.at[a->second];
    compare_nodes(job, a + 1, a + 1);
    compare_nodes(job, a + 1, second);
    compare_nodes(job, second, second);
  } else if (is_leaf(b) || (!is_leaf(a) && size2(a) > size2(b))) {
    compare_nodes(job, a + 1, b);
    compare_nodes(job, &job->a->nodes.at[a->second], b);
  } else {
    compare_nodes(job, a, b + 1);
    compare_nodes(job, a, &job->b->nodes.at[b->second]);
  }
}

bp_triangle_crossings bp_cross_triangles(bp_pool *pool, const bp_triangle_tree *a, const bp_triangle_tree *b,
                                         bool opposed) {
  search job = {pool, a, b, opposed ? -1 : 1, {0}};
  compare_nodes(&job, a->nodes.at, b->nodes.at);
  return job.found;
}
