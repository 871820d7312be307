#include "brep/sew/cells.h"

#include "base/disjoint.h"
#include "brep/rough_extent.h"

/* An open sheet is taken to have an inside if it bounds this part of its area to the power 1.5. */
static const double BULK = 1e-3;
/* Rough volumes will do if they differ from zero and from each other by this many times their doubt. */
static const double CERTAINTY = 10;

static void keep_faces(bp_sewing *job, const bool *dropped) {
  int kept = 0;
  BP_EACH(use, job->faces)
    if (!dropped[use->face]) job->faces.at[kept++] = *use;
  if (kept == job->faces.count) return;
  job->faces.count = kept;
  bp_sewing_refresh(job);
}

/* A face with an open edge encloses nothing, and without it more edges are open. */
static void peel(bp_sewing *job) {
  const bp_brep *brep = job->brep;
  bool *peeled = BP_NEW(job->pool, bool, brep->faces.count);
  int *left = BP_NEW(job->pool, int, brep->edges.count);
  bp_ints open = {0};
  for (int i = 0; i < brep->edges.count; i++) {
    left[i] = job->users[i].count;
    if (left[i] == 1) BP_PUSH(job->pool, open, i);
  }
  for (int i = 0; i < open.count; i++)
    BP_EACH(ref, job->users[open.at[i]]) {
      if (peeled[ref->face]) continue;
      peeled[ref->face] = true;
      BP_EACH(loop, brep->faces.at[ref->face].loops)
        BP_EACH(trim, *loop)
          if (trim->edge != BP_NONE && --left[trim->edge] == 1) BP_PUSH(job->pool, open, trim->edge);
    }
  keep_faces(job, peeled);
}

static void join_round_edge(const bp_sewing *job, int edge, int *sides) {
  const bp_trim_refs *users = &job->users[edge];
  for (int i = 0; i < users->count; i++)
    bp_disjoint_join(sides, bp_leading_side(job->brep, users->at[i]),
                     bp_leading_side(job->brep, users->at[(i + 1) % users->count]) ^ 1);
}

/* Sets of sides across the edges with two faces, but never both sides of a face: a twisted band is left cut. */
static int *find_patches(const bp_sewing *job) {
  int *sides = bp_disjoint_new(job->pool, 2 * job->brep->faces.count);
  for (int i = 0; i < job->brep->edges.count; i++) {
    const bp_trim_refs *users = &job->users[i];
    if (users->count == 2 && bp_disjoint_find(sides, bp_leading_side(job->brep, users->at[0])) !=
                                 bp_disjoint_find(sides, bp_leading_side(job->brep, users->at[1])))
      join_round_edge(job, i, sides);
  }
  return sides;
}

/* The least face that has a side in the set of one of FACE's. */
static int patch_of(int *patches, int face) { return bp_disjoint_find(patches, 2 * face) / 2; }

static void give_own_edge(bp_brep *brep, bp_trim_ref a, bp_trim_ref b) {
  BP_PUSH(brep->pool, brep->edges, brep->edges.at[bp_trim_at(brep, a)->edge]);
  bp_trim_at(brep, a)->edge = bp_trim_at(brep, b)->edge = brep->edges.count - 1;
  bp_trim_at(brep, a)->kind = bp_trim_at(brep, b)->kind = a.face == b.face ? BP_TRIM_SEAM : BP_TRIM_EDGE;
}

static int uses_by_patch(const bp_trim_refs *users, int *patches, int patch) {
  int count = 0;
  BP_EACH(ref, *users) count += patch_of(patches, ref->face) == patch;
  return count;
}

/* A patch that is closed by itself only touches the others at its edges, and may even overlap them there. */
static bool free_closed_patches(bp_sewing *job) {
  bp_brep *brep = job->brep;
  int *patches = find_patches(job), count = brep->edges.count;
  bool *open = BP_NEW(job->pool, bool, brep->faces.count);
  for (int i = 0; i < count; i++)
    BP_EACH(ref, job->users[i]) {
      int patch = patch_of(patches, ref->face);
      open[patch] |= uses_by_patch(&job->users[i], patches, patch) % 2;
    }
  for (int i = 0; i < count; i++) {
    const bp_trim_refs *users = &job->users[i];
    for (int a = 0; a < users->count && users->count > 2; a++) {
      int patch = patch_of(patches, users->at[a].face);
      if (open[patch] || uses_by_patch(users, patches, patch) != 2) continue;
      for (int b = 0; b < a; b++)
        if (patch_of(patches, users->at[b].face) == patch) give_own_edge(brep, users->at[a], users->at[b]);
    }
  }
  if (brep->edges.count > count) bp_sewing_refresh(job);
  return brep->edges.count > count;
}

/* Leaves in FACES those that lie between two spaces, and returns the sets of their sides. */
static int *find_sides(bp_sewing *job) {
  for (;;) {
    do peel(job);
    while (free_closed_patches(job));
    int *patches = find_patches(job), *sides = BP_CLONE(job->pool, patches, 2 * job->brep->faces.count);
    for (int i = 0; i < job->brep->edges.count; i++) {
      if (job->users[i].count > 2) bp_sort_round_edge(job, i, patches);
      join_round_edge(job, i, sides);
    }
    bool *idle = BP_NEW(job->pool, bool, job->brep->faces.count);
    BP_EACH(use, job->faces)
      idle[use->face] = bp_disjoint_find(sides, 2 * use->face) == bp_disjoint_find(sides, 2 * use->face + 1);
    int before = job->faces.count;
    keep_faces(job, idle);
    if (job->faces.count == before) return sides;
  }
}

/* Each face is measured once, as seen from the middle of its group: from afar, gaps would count for too much. */
typedef struct {
  const bp_sewing *job;
  int *groups; /* disjoint sets of faces */
  bp_box *boxes;
  bp_extent *extents;
  double *doubts; /* null for exact extents */
  bp_gauss_rule rule;
} survey;

static void measure_face(void *data, int place) {
  const survey *faces = data;
  int face = faces->job->faces.at[place].face;
  const bp_face *own = &faces->job->brep->faces.at[face];
  bp_vec origin = bp_box_centre(faces->boxes[faces->groups[face]]);
  faces->extents[face] = faces->doubts ? bp_face_rough_extent(own, origin, &faces->rule, &faces->doubts[face])
                                       : bp_face_extent(own, origin);
}

static survey survey_faces(const bp_sewing *job) {
  int count = job->brep->faces.count;
  survey faces = {job, bp_disjoint_new(job->pool, count), BP_NEW(job->pool, bp_box, count),
                  BP_NEW(job->pool, bp_extent, count), .doubts = BP_NEW(job->pool, double, count)};
  bp_gauss_rule_init(&faces.rule, BP_ROUGH_NODES);
  for (int i = 0; i < job->brep->edges.count; i++)
    BP_EACH(ref, job->users[i]) bp_disjoint_join(faces.groups, ref->face, job->users[i].at[0].face);
  for (int i = 0; i < count; i++) faces.groups[i] = bp_disjoint_find(faces.groups, i), faces.boxes[i] = bp_box_empty();
  BP_EACH(use, job->faces) {
    bp_box *box = &faces.boxes[faces.groups[use->face]];
    *box = bp_box_join(*box, bp_face_box(&job->brep->faces.at[use->face]));
  }
  bp_parallel(job->context, job->faces.count, measure_face, &faces);
  return faces;
}

static bool is_certain(const survey *faces, int *sides) {
  const bp_sewing *job = faces->job;
  double *volumes = BP_NEW(job->pool, double, 2 * job->brep->faces.count), doubt = 0;
  BP_EACH(use, job->faces) {
    volumes[bp_disjoint_find(sides, 2 * use->face)] -= faces->extents[use->face].volume;
    volumes[bp_disjoint_find(sides, 2 * use->face + 1)] += faces->extents[use->face].volume;
    doubt += faces->doubts[use->face];
  }
  bp_doubles all = {0};
  BP_PUSH(job->pool, all, 0);
  BP_EACH(use, job->faces)
    for (int side = 2 * use->face; side < 2 * use->face + 2; side++)
      if (bp_disjoint_find(sides, side) == side) BP_PUSH(job->pool, all, volumes[side]);
  bp_sort_doubles(all.at, all.count);
  for (int i = 1; i < all.count; i++)
    if (all.at[i] >= 0 && !(all.at[i] - all.at[i - 1] >= CERTAINTY * doubt)) return false;
  return true;
}

/* Where a space touches itself along an edge, each of its wedges there gets an edge of its own. */
static void part_wedges(bp_sewing *job, int *sides, const bool *filled) {
  bp_brep *brep = job->brep;
  for (int i = 0, count = brep->edges.count; i < count; i++) {
    const bp_trim_refs *users = &job->users[i];
    bool alternate = users->count > 2;
    for (int pass = 0; pass < 2 && alternate; pass++)
      for (int k = 0; k < users->count; k++) {
        int side = bp_leading_side(brep, users->at[k]);
        bool ahead = filled[bp_disjoint_find(sides, side)], behind = filled[bp_disjoint_find(sides, side ^ 1)];
        alternate &= ahead != behind;
        if (pass && ahead) give_own_edge(brep, users->at[k], users->at[(k + 1) % users->count]);
      }
  }
}

static bp_spaces find_spaces(bp_sewing *job) {
  int *sides = find_sides(job), count = 2 * job->brep->faces.count;
  survey faces = survey_faces(job);
  if (!is_certain(&faces, sides)) {
    faces.doubts = NULL;
    bp_parallel(job->context, job->faces.count, measure_face, &faces);
  }
  bp_space *all = BP_NEW(job->pool, bp_space, count);
  double *areas = BP_NEW(job->pool, double, count);
  BP_EACH(use, job->faces)
    for (int back = 0; back < 2; back++) {
      int set = bp_disjoint_find(sides, 2 * use->face + back);
      if (!all[set].shell.count) all[set] = (bp_space){.box = bp_box_empty(), .group = faces.groups[use->face]};
      BP_PUSH(job->pool, all[set].shell, {use->face, !back});
      all[set].box = bp_box_join(all[set].box, bp_face_box(&job->brep->faces.at[use->face]));
      all[set].volume += back ? faces.extents[use->face].volume : -faces.extents[use->face].volume;
      areas[set] += faces.extents[use->face].area;
    }
  bp_spaces spaces = {0};
  bool *filled = BP_NEW(job->pool, bool, count);
  int *members = BP_NEW(job->pool, int, count);
  for (int set = 0; set < count; set++) {
    filled[set] = all[set].volume > job->exact * areas[set];
    if (!filled[set]) continue;
    members[all[set].group]++;
    BP_PUSH(job->pool, spaces, all[set]);
  }
  BP_EACH(space, spaces) space->alone = members[space->group] == 1;
  part_wedges(job, sides, filled);
  return spaces;
}

/* A patch that already agrees keeps its sense. Any other is turned outward if it has an inside, and otherwise as most
   of its area was. */
static void orient_sheets(bp_sewing *job) {
  int *patches = find_patches(job), count = 2 * job->brep->faces.count;
  double *areas = BP_NEW(job->pool, double, count), *volumes = BP_NEW(job->pool, double, count);
  survey faces = survey_faces(job);
  BP_EACH(use, job->faces) {
    bp_extent extent = faces.extents[use->face];
    areas[bp_disjoint_find(patches, 2 * use->face + use->reversed)] += extent.area;
    volumes[bp_disjoint_find(patches, 2 * use->face)] += extent.volume;
    volumes[bp_disjoint_find(patches, 2 * use->face + 1)] -= extent.volume;
  }
  BP_EACH(use, job->faces) {
    int front = bp_disjoint_find(patches, 2 * use->face), back = bp_disjoint_find(patches, 2 * use->face + 1);
    if (areas[front] == 0 || areas[back] == 0) continue;
    if (fabs(volumes[front]) > BULK * pow(areas[front] + areas[back], 1.5))
      use->reversed = volumes[front] < 0;
    else
      use->reversed = areas[front] != areas[back] ? areas[front] < areas[back] : back < front;
  }
}

bp_solids bp_sewing_take_solids(bp_sewing *job) {
  bp_shell all = job->faces;
  job->faces.at = BP_CLONE(job->pool, all.at, all.room);
  bp_spaces spaces = find_spaces(job);
  bool *taken = BP_NEW(job->pool, bool, job->brep->faces.count);
  BP_EACH(space, spaces)
    BP_EACH(use, space->shell) taken[use->face] = true;
  job->faces = all;
  keep_faces(job, taken);
  bp_sewing_refresh(job);
  orient_sheets(job);
  return bp_nest_spaces(job, &spaces);
}
