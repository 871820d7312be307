#include "blade/slice.h"

#include "blade/orderly.h"
#include "blade/slice_spacing.h"
#include "blade/wall_lines.h"
#include "brep/edge_uses.h"

enum { PLAIN_COUNT = 21, MORE_FOR_FILLET = 10, BISECTIONS = 50 };
static const double MESH_CHORD = 1e-3, MESH_TURN = 0.25; /* of a rim's size; radians */
static const double RIM_CHORD = 1e-6;                    /* of its length */
static const double FILLET_WEIGHT = 0.5;                 /* against 1 for the whole span */
/* Of a fillet's height: the toe ends where the slope is about 14 degrees, and no less than 11 where it is highest. */
static const double TOE = 0.03, LEAST_TOE = 0.02;
static const double UNEVEN = 0.01;      /* likewise: a rim that strays more is on no wall that the levels know */
static const double CLEAR = 1e-3;       /* of the span, between a fillet and a profile */
static const double ROUNDED_TIP = 0.02; /* of the span: what is left out of a blade that closes over its tip */
static const double LONGEST_TIP = 2.5;  /* beside the root: a longer one runs down the edges too */
static const double WIDEST_GAP = 0.3;   /* of a section's length, that is bridged */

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

static double height_from(int end, double level) { return end ? 1 - level : level; }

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
      double height = height_from(end, cutter->levels[*node]), *fillet = slicer->ends[end].fillet;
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

/* Adds points on the way straight to POINT, in a section of LENGTH, and returns how far that is. */
static double bridge_to(bp_pool *pool, bp_section *section, bp_vec point, double length) {
  enum { STEPS_ROUND = 200 };
  bp_vec from = BP_LAST(section->points).point;
  int steps = (int)ceil(STEPS_ROUND * bp_distance(from, point) / length);
  for (int i = 1; i < steps; i++)
    BP_PUSH(pool, section->points, (bp_section_point){.point = bp_lerp(from, point, (double)i / steps)});
  return bp_distance(from, point);
}

static bp_vec start_of(const bp_cut_line *line) { return line->section.points.at[0].point; }

/* One loop of LINES. Where slots or end faces have broken it, the gaps are bridged. It is empty if they are wide. */
static bp_section close_up(bp_pool *pool, bp_cut_lines lines) {
  if (!lines.at) return (bp_section){0};
  bp_section section = lines.at[0].section;
  if (lines.at[0].closed) return section;
  double length = 0, gaps = 0;
  BP_EACH(line, lines) length += line->closed ? 0 : line->length;
  for (;;) {
    bp_vec from = BP_LAST(section.points).point;
    bp_cut_line *next = lines.at;
    BP_EACH(line, lines)
      if (!line->closed && bp_distance(start_of(line), from) < bp_distance(start_of(next), from)) next = line;
    gaps += bridge_to(pool, &section, start_of(next), length);
    if (next == lines.at) return gaps > WIDEST_GAP * length ? (bp_section){0} : section;
    BP_EACH(point, next->section.points) BP_PUSH(pool, section.points, *point);
    next->closed = true;
    lines.at[0].section = section;
  }
}

/* A section to make: the rim of an end, or else the cut at LEVEL slid ONTO another. */
typedef struct {
  const bp_section *rim;
  double level, onto;
} order;
typedef BP_LIST(order) orders;

typedef struct {
  bp_pool *pool;
  const bp_slicer *slicer;
  const orders *wanted;
  bp_section *sections;
} slicing;

/* An edge is cut off only if it has two corners. */
static void keep_pairs(bp_section *section, bp_mark corner) {
  int count = 0;
  BP_EACH(item, section->points) count += item->mark == corner;
  BP_EACH(item, section->points)
    if (count != 2 && item->mark == corner) item->mark = BP_MARK_NONE;
}

static void cut_one(void *data, int index) {
  const slicing *job = data;
  const order *wanted = &job->wanted->at[index];
  bp_pool *pool = bp_pool_new(job->pool);
  bp_section *section = &job->sections[index];
  *section =
      wanted->rim ? *wanted->rim : close_up(pool, bp_cut_at(pool, &job->slicer->cutter, wanted->level, wanted->onto));
  keep_pairs(section, BP_MARK_LEADING_CORNER);
  keep_pairs(section, BP_MARK_TRAILING_CORNER);
  section->name = bp_format(pool, "at %.3g%% of the span", 100 * wanted->onto);
}

static bp_status cut_all(bp_context *context, bp_pool *pool, const bp_slicer *slicer, const orders *wanted,
                         bp_stack *cut) {
  int count = wanted->count;
  slicing job = {pool, slicer, wanted, BP_NEW(pool, bp_section, count)};
  bp_parallel(context, count, cut_one, &job);
  *cut = (bp_stack){.name = slicer->name, .sections = {job.sections, count, count}};
  BP_EACH(section, cut->sections)
    if (!section->points.count)
      return BP_FAIL(context, BP_IMPOSSIBLE, "cannot cut '%s' into sections: its faces do not close round it %s",
                     slicer->name, section->name);
  return BP_OK;
}

static double fillet_height(const bp_slice_end *end) { return sqrt(end->fillet[0] * end->fillet[1]); }

/* Sections are even in this. It rises as a square root from a fillet's foot, as the fillet's arc does with height, and
   eases off beyond it. */
static double spacing_measure(const bp_slicer *slicer, double level) {
  double measure = level;
  for (int end = 0; end < 2; end++) {
    double fillet = fillet_height(&slicer->ends[end]), height = height_from(end, level);
    if (fillet > 0) measure += (end ? -FILLET_WEIGHT : FILLET_WEIGHT) * sqrt(height / (fillet + height));
  }
  return measure;
}

static double level_at(const bp_slicer *slicer, double measure) {
  double low = 0, high = 1;
  for (int i = 0; i < BISECTIONS; i++)
    *(spacing_measure(slicer, (low + high) / 2) < measure ? &low : &high) = (low + high) / 2;
  return low;
}

/* How far the rim of END reaches into the span. */
static double rim_height(const bp_slicer *slicer, int end) {
  return height_from(end, end ? slicer->cutter.span.high : slicer->cutter.span.low);
}

/* Part of the rim is not on its wall or cap. */
static bool is_notched(const bp_slicer *slicer, int end) {
  BP_EACH(item, slicer->ends[end].rim.points)
    if (height_from(end, bp_span_at(&slicer->cutter.span, item->point, NULL)) > rim_height(slicer, end) + CLEAR)
      return true;
  return false;
}

static order end_section(const bp_slicer *slicer, int end) {
  double fillet = fillet_height(&slicer->ends[end]), uneven = rim_height(slicer, end);
  if (!slicer->ends[end].rim.points.count) return (order){NULL, height_from(end, uneven), height_from(end, uneven)};
  double toe = bp_max(TOE * fillet, LEAST_TOE * slicer->ends[end].fillet[1]);
  if (uneven < UNEVEN * fillet) return (order){NULL, height_from(end, toe), end};
  return (order){&slicer->ends[end].rim, height_from(end, uneven), end};
}

/* Marks the point of SECTION that faces along OUTWARD, near to CORNER, and returns it. */
static bp_vec mark_like(bp_section *section, bp_section_point corner, bp_vec outward) {
  bp_section_point *points = section->points.at;
  int count = section->points.count, best = 0;
  for (int i = 1; i < count; i++)
    if (bp_distance2(points[i].point, corner.point) < bp_distance2(points[best].point, corner.point)) best = i;
  for (int step = 1; step < count; step += count - 2)
    while (bp_dot(bp_sub(points[(best + step) % count].point, points[best].point), outward) > 0)
      best = (best + step) % count;
  points[best].mark = corner.mark;
  return points[best].point;
}

/* A fillet rounds the corners of a cut-off edge, but a mesher wants them in every section. They are followed down from
   CLEAR, the profile just above it. */
static void mark_corners(const bp_slicer *slicer, int end, const bp_section *clear, const orders *wanted,
                         bp_stack *cut) {
  int count = clear->points.count;
  for (int i = 0; i < count; i++) {
    bp_section_point corner = clear->points.at[i];
    if (!bp_mark_is_corner(corner.mark)) continue;
    bp_vec outward = bp_add(bp_unit(bp_sub(corner.point, clear->points.at[(i + 1) % count].point)),
                            bp_unit(bp_sub(corner.point, clear->points.at[(i + count - 1) % count].point)));
    for (int k = wanted->count - 1; k >= 0; k--) {
      int index = end ? wanted->count - 1 - k : k;
      if (height_from(end, wanted->at[index].onto) < slicer->ends[end].fillet[1])
        corner.point = mark_like(&cut->sections.at[index], corner, outward);
    }
  }
}

static bp_vec middle_of(const bp_section *section) { return bp_box_centre(bp_section_box(section)); }

static bp_status mark_fillets(bp_context *context, bp_pool *pool, const bp_slicer *slicer, const orders *wanted,
                              bp_stack *cut) {
  if (slicer->ends[0].fillet[1] == 0 && slicer->ends[1].fillet[1] == 0) return BP_OK;
  bp_stack clear;
  bp_doubles spans;
  BP_TRY(bp_slice_profiles(context, pool, slicer, 2, &clear, &spans));
  bp_vec root = middle_of(&slicer->ends[0].rim);
  bool turned_over =
      bp_distance(middle_of(&clear.sections.at[1]), root) < bp_distance(middle_of(&clear.sections.at[0]), root);
  for (int end = 0; end < 2; end++) mark_corners(slicer, end, &clear.sections.at[end != turned_over], wanted, cut);
  return BP_OK;
}

bp_status bp_slice_whole(bp_context *context, bp_pool *pool, const bp_slicer *slicer, int count, bp_stack *stack) {
  if (!count)
    count = PLAIN_COUNT + MORE_FOR_FILLET * ((slicer->ends[0].fillet[1] > 0) + (slicer->ends[1].fillet[1] > 0));
  order ends[2] = {end_section(slicer, 0), end_section(slicer, 1)};
  double from = spacing_measure(slicer, ends[0].rim ? ends[0].level : ends[0].onto);
  double to = spacing_measure(slicer, ends[1].rim ? ends[1].level : ends[1].onto), step = (to - from) / (count - 1);
  from = bp_max(from + step, spacing_measure(slicer, ends[0].level));
  to = bp_min(to - step, spacing_measure(slicer, ends[1].level));
  orders wanted = {0};
  BP_PUSH(pool, wanted, ends[0]);
  for (int i = 0; i < count - 2; i++) {
    double level = level_at(slicer, bp_mix(from, to, i / bp_max(count - 3, 1)));
    BP_PUSH(pool, wanted, (order){NULL, level, level});
  }
  BP_PUSH(pool, wanted, ends[1]);
  bp_stack cut;
  BP_TRY(cut_all(context, pool, slicer, &wanted, &cut));
  BP_TRY(mark_fillets(context, pool, slicer, &wanted, &cut));
  BP_TRY(bp_orderly_stack(context, pool, slicer->row, slicer->layout, &cut, stack));
  if (!slicer->ends[1].rim.points.count)
    bp_note(context, "'%s' closes over its tip, so its sections end at %g%% of its span", slicer->name,
            100 * ends[1].level);
  if (is_notched(slicer, 0) || is_notched(slicer, 1))
    bp_note(context, "other faces cut an end of '%s' short, and its sections there are cut short too", slicer->name);
  return BP_OK;
}

bp_status bp_slice_profiles(bp_context *context, bp_pool *pool, const bp_slicer *slicer, int count, bp_stack *stack,
                            bp_doubles *spans) {
  order ends[2];
  for (int end = 0; end < 2; end++) {
    const bp_slice_end *own = &slicer->ends[end];
    double level = height_from(end, bp_max(own->fillet[1], rim_height(slicer, end)) + CLEAR);
    ends[end] =
        own->fillet[1] > 0 || !own->rim.points.count ? (order){NULL, level, level} : (order){&own->rim, level, end};
  }
  orders wanted = {0};
  BP_PUSH(pool, wanted, ends[0]);
  for (int i = 1; i + 1 < count; i++) {
    double level = i / (count - 1.0);
    if (level > ends[0].level + CLEAR && level < ends[1].level - CLEAR)
      BP_PUSH(pool, wanted, (order){NULL, level, level});
  }
  BP_PUSH(pool, wanted, ends[1]);
  bp_stack cut;
  BP_TRY(cut_all(context, pool, slicer, &wanted, &cut));
  BP_TRY(bp_orderly_stack(context, pool, slicer->row, slicer->layout, &cut, stack));
  /* The sections are known again by their names. */
  bool turned_over = stack->sections.at[0].name == BP_LAST(cut.sections).name;
  *spans = (bp_doubles){0};
  BP_EACH(section, stack->sections)
    BP_EACH(item, wanted)
      if (section->name == cut.sections.at[item - wanted.at].name)
        BP_PUSH(pool, *spans, height_from(turned_over, item->onto));
  for (int i = 1; i < spans->count; i++)
    if (spans->at[i] < spans->at[i - 1])
      return BP_FAIL(context, BP_IMPOSSIBLE, "cannot cut '%s' into sections that follow each other from root to tip",
                     slicer->name);
  return BP_OK;
}
