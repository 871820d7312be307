#include "blade/slicer.h"

#include "blade/slice_spacing.h"
#include "blade/wall_lines.h"
#include "brep/check.h"
#include "brep/edge_uses.h"

static const double MESH_CHORD = 1e-3, MESH_TURN = 0.25; /* of a rim's size; radians */
static const double RIM_CHORD = 1e-6;                    /* of its length */
static const double ROUNDED_TIP = 0.02; /* of the span: what is left out of a blade that closes over its tip */
static const double LONGEST_TIP = 2.5;  /* beside the root: a longer one runs down the edges too */

bp_layout bp_layout_with_walls(bp_pool *pool, const bp_brep *brep, const bp_row *row, const bp_layout *layout) {
  bp_layout whole = *layout;
  if (!whole.hub.points.count) whole.hub = bp_wall_line_of_faces(pool, brep, row, BP_ROLE_HUB);
  if (!whole.shroud.points.count) whole.shroud = bp_wall_line_of_faces(pool, brep, row, BP_ROLE_SHROUD);
  return whole;
}

typedef struct {
  int edge;
  bool reversed;
  bp_role role; /* of its wetted face */
} rim_edge;

typedef struct {
  BP_LIST(rim_edge) edges; /* in order */
  double length;           /* 0 if it does not close */
} rim;

/* Takes from LOOSE the edges that follow on from its last. */
static rim follow_rim(bp_pool *pool, const bp_brep *brep, bp_ints *loose) {
  rim found = {0};
  int start = brep->edges.at[BP_LAST(*loose)].start, at = start;
  for (int i = loose->count - 1; i >= 0; i--) {
    const bp_edge *edge = &brep->edges.at[loose->at[i]];
    if (edge->start != at && edge->end != at) continue;
    BP_PUSH(pool, found.edges, (rim_edge){loose->at[i], edge->start != at, BP_ROLE_NONE});
    found.length += bp_curve_length(edge->curve);
    at = edge->start == at ? edge->end : edge->start;
    loose->at[i] = loose->at[--loose->count];
    if (at == start) return found;
    i = loose->count;
  }
  return (rim){0};
}

/* The two longest loops of free edges, the longer first. */
static void find_rims(bp_pool *pool, const bp_brep *brep, const bp_shell *faces, rim rims[2]) {
  const bp_trim_refs *users = bp_edge_users(pool, brep, faces);
  bp_ints loose = {0};
  for (int i = 0; i < brep->edges.count; i++)
    if (users[i].count == 1) BP_PUSH(pool, loose, i);
  rims[0] = rims[1] = (rim){0};
  while (loose.count) {
    rim next = follow_rim(pool, brep, &loose);
    BP_EACH(item, next.edges) item->role = brep->faces.at[users[item->edge].at[0].face].role;
    if (next.length > rims[1].length) rims[1] = next.length > rims[0].length ? rims[0] : next;
    if (next.length > rims[0].length) rims[0] = next;
  }
}

/* 1 for an edge of a root or hub, -1 for one of a tip or shroud, else 0. */
static int seat_of(const bp_brep *brep, const bp_trim_refs *users) {
  BP_EACH(user, *users) {
    bp_role role = brep->faces.at[user->face].role;
    if (role == BP_ROLE_ROOT || role == BP_ROLE_HUB) return 1;
    if (role == BP_ROLE_TIP || role == BP_ROLE_SHROUD) return -1;
  }
  return 0;
}

static bp_sampled_runs space_rim(bp_pool *pool, const bp_brep *brep, const rim *loop) {
  bp_sampled_runs runs = {0};
  BP_EACH(item, loop->edges) {
    const bp_curve *curve = brep->edges.at[item->edge].curve;
    bp_doubles places = bp_curve_flatten(pool, curve, RIM_CHORD * loop->length, BP_STEP_TURN / 2);
    bp_sampled_run run = {0};
    for (int i = 0; i < places.count; i++) {
      double t = places.at[item->reversed ? places.count - 1 - i : i];
      bp_vec tangent = bp_scale(bp_curve_tangent(curve, t), item->reversed ? -1 : 1);
      BP_PUSH(pool, run, (bp_run_sample){bp_uv(t, 0), bp_curve_point(curve, t), tangent, 0, false});
    }
    BP_PUSH(pool, runs, run);
  }
  bp_space_runs(pool, &runs, loop->length, true);
  return runs;
}

/* SEAT gains the points that are on a wall or a cap, or all if none is. Returns how much of a root it is. */
static int sample_rim(bp_pool *pool, const bp_brep *brep, const bp_trim_refs *users, const rim *loop, bp_slice_end *end,
                      bp_section *seat) {
  int votes = 0;
  bp_sampled_runs runs = space_rim(pool, brep, loop);
  for (int i = 0; runs.at && loop->edges.at && i < runs.count; i++) {
    int edge = loop->edges.at[i].edge, vote = seat_of(brep, &users[edge]);
    BP_EACH(item, runs.at[i]) {
      bp_section_point point = {.point = bp_curve_point(brep->edges.at[edge].curve, item->at.x)};
      if (item->creased)
        point.mark = bp_crease_mark(loop->edges.at[(i + runs.count - 1) % runs.count].role, loop->edges.at[i].role);
      BP_PUSH(pool, end->rim.points, point);
      if (vote) BP_PUSH(pool, seat->points, point);
    }
    votes += vote;
  }
  if (2 * seat->points.count < end->rim.points.count) *seat = end->rim;
  return votes;
}

/* A rounding that runs up the span is an edge of the blade. */
static bool is_end_fillet(const bp_cutter *cutter, int face) {
  if (cutter->brep->faces.at[face].role != BP_ROLE_FILLET) return false;
  double low = 1, high = 0;
  BP_EACH(vertex, cutter->mesh.faces[face].vertices) {
    low = bp_min(low, cutter->levels[vertex->node]);
    high = bp_max(high, cutter->levels[vertex->node]);
  }
  return high < 0.5 || low > 0.5;
}

/* By the edges that fillets share with the skin. */
static void measure_fillets(bp_pool *pool, bp_slicer *slicer) {
  const bp_cutter *cutter = &slicer->cutter;
  const bp_trim_refs *users = bp_edge_users(pool, cutter->brep, &cutter->faces);
  for (int i = 0; i < cutter->brep->edges.count; i++) {
    if (users[i].count != 2 || is_end_fillet(cutter, users[i].at[0].face) == is_end_fillet(cutter, users[i].at[1].face))
      continue;
    BP_EACH(node, cutter->mesh.edges[i]) {
      int end = cutter->levels[*node] > 0.5;
      double height = bp_height_from(end, cutter->levels[*node]), *fillet = slicer->ends[end].fillet;
      if (height <= 0 || !slicer->ends[end].rim.points.count) continue;
      fillet[0] = fillet[0] > 0 ? bp_min(fillet[0], height) : height;
      fillet[1] = bp_max(fillet[1], height);
    }
  }
}

static bp_mesh mesh_of(bp_context *context, bp_pool *pool, const bp_brep *brep, const bp_shell *faces,
                       const rim *loop) {
  return bp_tessellate(context, pool, brep, faces, NULL, (bp_fineness){MESH_CHORD * loop->length / 2, MESH_TURN});
}

static bool span_two_rims(bp_context *context, bp_pool *pool, const bp_brep *brep, const bp_shell *faces,
                          bp_slicer *slicer) {
  rim rims[2];
  find_rims(pool, brep, faces, rims);
  if (rims[1].length == 0) return false;
  const bp_trim_refs *users = bp_edge_users(pool, brep, NULL);
  bp_slice_end ends[2] = {0};
  bp_section seats[2] = {0};
  int votes = sample_rim(pool, brep, users, &rims[0], &ends[0], &seats[0]);
  int root = sample_rim(pool, brep, users, &rims[1], &ends[1], &seats[1]) > votes;
  if (rims[!root].length > LONGEST_TIP * rims[root].length) return false;
  bp_span span;
  if (!seats[0].points.count || !seats[1].points.count ||
      !bp_span_between(pool, slicer->row, (bp_section[]){seats[root], seats[!root]}, &span))
    return false;
  slicer->ends[0] = ends[root];
  slicer->ends[1] = ends[!root];
  bp_mesh mesh = mesh_of(context, pool, brep, faces, &rims[1]);
  slicer->cutter = bp_cutter_new(context, pool, brep, faces, &mesh, &span);
  return true;
}

/* For a fan or a wing, whose edges run round into its tip. */
static bool span_one_rim(bp_context *context, bp_pool *pool, const bp_brep *brep, const bp_found_blade *blade,
                         bp_slicer *slicer) {
  bp_shell faces = {0};
  BP_EACH(use, blade->faces) BP_PUSH(pool, faces, *use);
  BP_EACH(use, blade->tips) BP_PUSH(pool, faces, *use);
  rim rims[2];
  find_rims(pool, brep, &faces, rims);
  if (rims[0].length == 0 || rims[1].length > 0) return false;
  bp_section seat = {0};
  bp_span span;
  sample_rim(pool, brep, bp_edge_users(pool, brep, NULL), &rims[0], &slicer->ends[0], &seat);
  bp_mesh mesh = mesh_of(context, pool, brep, &faces, &rims[0]);
  if (!seat.points.count || !bp_span_over(pool, slicer->row, &seat, mesh.nodes.at, mesh.nodes.count, &span))
    return false;
  BP_EACH(item, slicer->ends[0].rim.points)
    if (bp_span_at(&span, item->point, NULL) > 0.5) return false;
  span.high = 1 - ROUNDED_TIP;
  slicer->cutter = bp_cutter_new(context, pool, brep, &faces, &mesh, &span);
  return true;
}

/* Through the wetted faces and the blade's own ends. Slots and a cavity that have their roles are not among those. */
static int count_holes(bp_pool *pool, const bp_brep *brep, const bp_found_blade *blade) {
  bp_shell all = bp_body_faces(pool, &brep->bodies.at[blade->body]), faces = BP_LIST_COPY(pool, blade->faces);
  const bp_trim_refs *users = bp_edge_users(pool, brep, &blade->faces);
  bool *wetted = BP_NEW(pool, bool, brep->faces.count);
  BP_EACH(use, blade->faces) wetted[use->face] = true;
  BP_EACH(use, all) {
    const bp_face *face = &brep->faces.at[use->face];
    if (wetted[use->face] || (face->role != BP_ROLE_NONE && face->role != BP_ROLE_ROOT && face->role != BP_ROLE_TIP))
      continue;
    bool adjoins = false;
    BP_EACH(loop, face->loops)
      BP_EACH(trim, *loop) adjoins |= trim->edge != BP_NONE && users[trim->edge].count;
    if (adjoins) BP_PUSH(pool, faces, *use);
  }
  return bp_shell_genus(pool, brep, &faces);
}

bp_status bp_slicer_init(bp_context *context, bp_pool *pool, const bp_brep *brep, const bp_row *row,
                         const bp_layout *layout, const bp_found_blade *blade, bp_slicer *slicer) {
  *slicer = (bp_slicer){.name = blade->name, .row = row, .layout = layout};
  BP_TRY(bp_check_wild_gaps(context, pool, brep, &blade->faces));
  if (blade->faces.count && count_holes(pool, brep, blade) > 0)
    return BP_FAIL(
        context, BP_IMPOSSIBLE,
        "cannot cut '%s' into sections: slots or holes go through it, and no roles tell their faces from its "
        "skin; take the solid blade, or name those faces slot and cavity in its STEP file",
        blade->name);
  if (!span_two_rims(context, pool, brep, &blade->faces, slicer) && !span_one_rim(context, pool, brep, blade, slicer))
    return BP_FAIL(context, BP_IMPOSSIBLE,
                   "cannot cut '%s' into sections: its sides do not run from a root to a tip; topo-orient sews faces "
                   "and finds their roles%s",
                   blade->name,
                   row->has_axis ? "" : ". With curved ends it also needs an axis, which sect-read takes as --axis");
  measure_fillets(pool, slicer);
  return BP_OK;
}
