#include "brep/tessellate.h"

#include "brep/mesh/diagonals.h"
#include "brep/mesh/divide.h"
#include "brep/mesh/uncross.h"

#include <limits.h>
#include <stdlib.h>

/* How often the pieces of a border that crosses itself are halved before it is taken to do so truly. */
enum { UNTANGLING_ROUNDS = 5 };

/* How often a mesh that passes through itself is refined. */
enum { UNCROSSING_ROUNDS = 12, SWELLING_ROUNDS = 8, PARTING_ROUNDS = 3 };

typedef struct {
  bp_pool *pool, *scratch;
  const bp_brep *brep;
  bp_fineness fineness;
  bp_chart *charts;
  bp_filling *faces;
  bp_division *divisions; /* whose edge is null if it is not wanted */
  bool wants_trees;
  int *vertex_nodes;
  bp_mesh mesh;
} meshing;

static void chart_face(void *data, int face) {
  meshing *job = data;
  if (job->faces[face].surface)
    job->charts[face] = bp_chart_new(job->scratch, &job->brep->faces.at[face],
                                     (bp_fineness){job->faces[face].chord, job->fineness.turn});
}

static void divide_edge(void *data, int edge) {
  meshing *job = data;
  bp_fineness fineness = job->fineness;
  BP_EACH(user, job->divisions[edge].users) fineness.chord = bp_min(fineness.chord, job->faces[user->face].chord);
  if (job->divisions[edge].edge) bp_divide_edge(job->scratch, &job->divisions[edge], fineness);
}

typedef struct {
  int low, high, edge;
} link;

static int compare_links(const void *first, const void *second) {
  const link *a = first, *b = second;
  if (a->low != b->low) return a->low - b->low;
  return a->high != b->high ? a->high - b->high : a->edge - b->edge;
}

/* Two edges between the same vertices must not both be one piece. */
static void part_twin_edges(meshing *job) {
  BP_LIST(link) links = {0};
  for (int i = 0; i < job->brep->edges.count; i++) {
    const bp_edge *edge = job->divisions[i].edge;
    if (!edge || bp_division_count(&job->divisions[i]) > 2) continue;
    bool ascends = edge->start < edge->end;
    BP_PUSH(job->scratch, links, (link){ascends ? edge->start : edge->end, ascends ? edge->end : edge->start, i});
  }
  if (links.count) qsort(links.at, links.count, sizeof *links.at, compare_links);
  for (int i = 1; i < links.count; i++)
    if (links.at[i].low == links.at[i - 1].low && links.at[i].high == links.at[i - 1].high)
      bp_halve_pieces(job->scratch, &job->divisions[links.at[i].edge], (bool[]){true});
}

/* A point for each step, so that the triangles fan out evenly. */
static void add_pole(const meshing *job, int face, const bp_trim *trim, bp_mesh_border *border) {
  const bp_chart *chart = &job->charts[face];
  bp_vec from = bp_chart_place(chart, bp_curve_first(trim->uv)), to = bp_chart_place(chart, bp_curve_last(trim->uv));
  int count = (int)bp_max(1, ceil(bp_distance(from, to)));
  for (int i = 0; i < count; i++) {
    bp_vec uv = bp_chart_uv(chart, bp_lerp(from, to, (double)i / count));
    BP_PUSH(job->scratch, *border, (bp_border_point){.uv = uv, .edge = BP_NONE, .vertex = trim->vertex});
  }
}

static void add_trim(const meshing *job, bp_trim_ref ref, bp_mesh_border *border) {
  const bp_trim *trim = bp_trim_at(job->brep, ref);
  if (trim->kind == BP_TRIM_POLE) {
    add_pole(job, ref.face, trim, border);
    return;
  }
  const bp_division *division = &job->divisions[trim->edge];
  int user = 0, last = bp_division_count(division) - 1;
  while (bp_trim_at(job->brep, division->users.at[user]) != trim) user++;
  for (int i = 0; i < last; i++) {
    int point = trim->reversed ? last - i : i;
    BP_PUSH(job->scratch, *border,
            (bp_border_point){.uv = bp_curve_point(trim->uv, bp_division_row(division, point)[1 + user]),
                              .edge = trim->edge,
                              .piece = point - trim->reversed,
                              .vertex = i ? BP_NONE : bp_trim_start(job->brep, trim),
                              .point = point});
  }
}

static bp_vec border_point(const meshing *job, const bp_border_point *point) {
  if (point->vertex != BP_NONE) return job->brep->vertices.at[point->vertex].point;
  const bp_division *division = &job->divisions[point->edge];
  return bp_curve_point(division->edge->curve, bp_division_row(division, point->point)[0]);
}

static void fill_face(void *data, int index) {
  meshing *job = data;
  bp_filling *work = &job->faces[index];
  const bp_face *face = &job->brep->faces.at[index];
  if (!work->surface || work->done) return;
  bp_mesh_border *border = &work->border;
  border->count = 0;
  for (int loop = 0; loop < face->loops.count; loop++) {
    int first = border->count;
    for (int trim = 0; trim < face->loops.at[loop].count; trim++)
      add_trim(job, (bp_trim_ref){index, loop, trim}, border);
    for (int i = first; i < border->count; i++) {
      border->at[i].node = border_point(job, &border->at[i]);
      border->at[i].next = i + 1 < border->count ? i + 1 : first;
      border->at[i].previous = i > first ? i - 1 : border->count - 1;
    }
  }
  work->done = bp_fill_face(job->pool, job->scratch, work, work->tangles == UNTANGLING_ROUNDS);
  work->tangles += !work->done;
  if (!work->done || !job->wants_trees) return;
  work->tree = bp_triangle_tree_new(work->pool, work->mesh, work->points.at, work->places.at, work->origin);
  work->fresh = true;
}

/* Halves the pieces that faces have asked for, which their other faces must then follow. False if all faces are done.
 */
static bool halve_borders(meshing *job) {
  bool **flags = BP_NEW(job->scratch, bool *, job->brep->edges.count), any = false;
  for (int i = 0; i < job->brep->faces.count; i++) {
    any |= job->faces[i].surface && !job->faces[i].done;
    BP_EACH(piece, job->faces[i].to_halve) {
      const bp_border_point *point = &job->faces[i].border.at[*piece];
      if (point->edge == BP_NONE) continue;
      if (!flags[point->edge])
        flags[point->edge] = BP_NEW(job->scratch, bool, bp_division_count(&job->divisions[point->edge]));
      flags[point->edge][point->piece] = true;
    }
    job->faces[i].to_halve.count = 0;
  }
  for (int i = 0; i < job->brep->edges.count; i++) {
    if (!flags[i]) continue;
    bp_halve_pieces(job->scratch, &job->divisions[i], flags[i]);
    BP_EACH(user, job->divisions[i].users) job->faces[user->face].done = false;
  }
  return any;
}

static void fill_faces(bp_context *context, meshing *job) {
  while (halve_borders(job)) bp_parallel(context, job->brep->faces.count, fill_face, job);
}

/* Returns whether it refined in vain, and then marks those pairs as hopeless. */
static bool uncross(bp_context *context, meshing *job, bp_face_pairings *pairs) {
  for (int round = 0;; round++) {
    bp_search_pairings(context, job->scratch, pairs, job->faces, job->brep->faces.count);
    if (round == UNCROSSING_ROUNDS) break;
    BP_EACH(pair, *pairs) bp_plan_uncrossing(job->scratch, pair, job->faces);
    if (!halve_borders(job)) break;
    fill_faces(context, job);
  }
  bool in_vain = false;
  BP_EACH(pair, *pairs) {
    pair->hopeless |= pair->found.count > 0;
    in_vain |= pair->found.count > pair->first_count;
  }
  return in_vain;
}

static int add_node(meshing *job, bp_vec point) {
  BP_PUSH(job->pool, job->mesh.nodes, point);
  return job->mesh.nodes.count - 1;
}

static int vertex_node(meshing *job, int vertex) {
  if (job->vertex_nodes[vertex] == BP_NONE)
    job->vertex_nodes[vertex] = add_node(job, job->brep->vertices.at[vertex].point);
  return job->vertex_nodes[vertex];
}

static void number_borders(meshing *job) {
  job->mesh.nodes.count = 0;
  job->vertex_nodes = BP_NEW(job->scratch, int, job->brep->vertices.count);
  for (int i = 0; i < job->brep->vertices.count; i++) job->vertex_nodes[i] = BP_NONE;
  for (int i = 0; i < job->brep->edges.count; i++) {
    const bp_division *division = &job->divisions[i];
    if (!division->edge) continue;
    bp_ints *nodes = &job->mesh.edges[i];
    nodes->count = 0;
    BP_PUSH(job->pool, *nodes, vertex_node(job, division->edge->start));
    for (int k = 1; k + 1 < bp_division_count(division); k++)
      BP_PUSH(job->pool, *nodes, add_node(job, bp_curve_point(division->edge->curve, bp_division_row(division, k)[0])));
    BP_PUSH(job->pool, *nodes, vertex_node(job, division->edge->end));
  }
  for (int i = 0; i < job->brep->faces.count; i++)
    for (int k = 0; k < job->faces[i].border.count; k++) {
      const bp_border_point *point = &job->faces[i].border.at[k];
      job->mesh.faces[i].vertices.at[k].node =
          point->vertex == BP_NONE ? job->mesh.edges[point->edge].at[point->point] : vertex_node(job, point->vertex);
    }
}

/* Numbers the inner nodes, and drops the triangles that a pole has shrunk to a line. */
static void finish_face(meshing *job, const bp_filling *work) {
  bp_face_mesh *face = work->mesh;
  for (int i = work->border.count; i < face->vertices.count; i++)
    face->vertices.at[i].node = add_node(job, work->points.at[i]);
  int kept = 0;
  BP_EACH(triangle, face->triangles) {
    int a = bp_corner(face, triangle, 0)->node, b = bp_corner(face, triangle, 1)->node;
    int c = bp_corner(face, triangle, 2)->node;
    if (a != b && b != c && c != a) face->triangles.at[kept++] = *triangle;
  }
  face->triangles.count = kept;
}

static void choose_work(meshing *job, const bp_shell *faces, const bp_ints *edges) {
  const bp_brep *brep = job->brep;
  bp_shell distinct = {0};
  BP_EACH(use, *faces)
    job->faces[use->face] = (bp_filling){.surface = brep->faces.at[use->face].surface,
                                         .chart = &job->charts[use->face],
                                         .chord = job->fineness.chord,
                                         .mesh = &job->mesh.faces[use->face],
                                         .origin = brep->vertices.count ? brep->vertices.at->point : bp_xyz(0, 0, 0)};
  for (int i = 0; i < brep->faces.count; i++)
    if (job->faces[i].surface) BP_PUSH(job->scratch, distinct, (bp_face_use){i, false});
  const bp_trim_refs *users = bp_edge_users(job->scratch, brep, &distinct);
  for (int i = 0; i < brep->edges.count; i++)
    job->divisions[i] = (bp_division){brep, job->charts, users[i].count ? &brep->edges.at[i] : NULL, users[i], {0}};
  if (edges)
    BP_EACH(edge, *edges) job->divisions[*edge].edge = &brep->edges.at[*edge];
}

static meshing start_meshing(bp_pool *pool, const bp_brep *brep, const bp_shell *faces, const bp_ints *edges,
                             bp_fineness fineness) {
  bp_pool *scratch = bp_pool_new(pool);
  meshing job = {.pool = pool,
                 .scratch = scratch,
                 .brep = brep,
                 .fineness = fineness,
                 .charts = BP_NEW(scratch, bp_chart, brep->faces.count),
                 .faces = BP_NEW(scratch, bp_filling, brep->faces.count),
                 .divisions = BP_NEW(scratch, bp_division, brep->edges.count),
                 .mesh = {.faces = BP_NEW(pool, bp_face_mesh, brep->faces.count),
                          .edges = BP_NEW(pool, bp_ints, brep->edges.count)}};
  choose_work(&job, faces, edges);
  return job;
}

double bp_guess_triangles(bp_context *context, bp_pool *pool, const bp_brep *brep, const bp_shell *faces,
                          bp_fineness fineness) {
  meshing job = start_meshing(pool, brep, faces, NULL, fineness);
  bp_parallel(context, brep->faces.count, chart_face, &job);
  double triangles = 0;
  for (int i = 0; i < brep->faces.count; i++) triangles += 2 * job.charts[i].u.wanted * job.charts[i].v.wanted;
  bp_pool_free(&job.scratch);
  return triangles;
}

static void make_triangles(bp_context *context, meshing *job) {
  bp_parallel(context, job->brep->edges.count, divide_edge, job);
  part_twin_edges(job);
  fill_faces(context, job);
}

static void start_over(bp_context *context, meshing *job) {
  for (int i = 0; i < job->brep->edges.count; i++) job->divisions[i].rows = (bp_doubles){0};
  for (bp_filling *face = job->faces; face < job->faces + job->brep->faces.count; face++)
    face->seeds.count = face->tangles = 0, face->done = false;
  make_triangles(context, job);
}

/* The trees make room for the nodes. */
static void reserve_nodes(meshing *job) {
  double nodes = 0;
  for (bp_filling *face = job->faces; face < job->faces + job->brep->faces.count; face++) {
    nodes += face->points.count;
    if (face->tree) bp_triangle_tree_release(face->pool, face->tree);
    bp_release(face->pool, face->places.at);
  }
  if (nodes > INT_MAX) bp_memory_exhausted();
  BP_RESERVE(job->pool, job->mesh.nodes, (int)nodes);
}

static bp_diagonals find_spare_diagonals(meshing *job) {
  number_borders(job);
  return bp_spare_diagonals(job->pool, job->brep, &job->mesh);
}

/* SPARE has been found since the last filling. */
static bp_mesh finish_meshing(meshing *job, bp_diagonals spare) {
  reserve_nodes(job);
  for (int i = 0; i < job->brep->faces.count; i++)
    if (job->faces[i].surface) finish_face(job, &job->faces[i]);
  bp_pool_free(&job->scratch);
  BP_EACH(diagonal, spare) bp_halve_diagonal(job->pool, job->brep, &job->mesh, diagonal);
  return job->mesh;
}

/* Halving a diagonal at the very end could make a crossing that nothing mends, so its face is filled again with a seed
   there. Returns those that are left. */
static bp_diagonals part_diagonals(bp_context *context, meshing *job, bp_face_pairings *pairs) {
  bp_diagonals spare = find_spare_diagonals(job);
  for (int round = 0; spare.count && round < PARTING_ROUNDS; round++) {
    BP_EACH(diagonal, spare) {
      bp_filling *face = &job->faces[diagonal->face];
      const bp_vec *places = face->places.at;
      BP_PUSH(job->scratch, face->seeds, bp_lerp(places[diagonal->vertices[0]], places[diagonal->vertices[1]], 0.5));
      face->done = false;
    }
    fill_faces(context, job);
    uncross(context, job, pairs);
    spare = find_spare_diagonals(job);
  }
  return spare;
}

bp_mesh bp_tessellate(bp_context *context, bp_pool *pool, const bp_brep *brep, const bp_shell *faces,
                      const bp_ints *edges, bp_fineness fineness) {
  meshing job = start_meshing(pool, brep, faces, edges, fineness);
  bp_parallel(context, brep->faces.count, chart_face, &job);
  make_triangles(context, &job);
  return finish_meshing(&job, find_spare_diagonals(&job));
}

bp_mesh bp_tessellate_bodies(bp_context *context, bp_pool *pool, const bp_brep *brep, const bp_ints *bodies,
                             const double *chords, double turn) {
  bp_shell faces = {0};
  BP_EACH(body, *bodies)
    BP_EACH(shell, brep->bodies.at[*body].shells)
      BP_EACH(use, *shell) BP_PUSH(pool, faces, *use);
  meshing job = start_meshing(pool, brep, &faces, NULL, (bp_fineness){INFINITY, turn});
  BP_EACH(body, *bodies)
    BP_EACH(shell, brep->bodies.at[*body].shells)
      BP_EACH(use, *shell) job.faces[use->face].chord = bp_min(job.faces[use->face].chord, chords[*body]);
  bp_parallel(context, brep->faces.count, chart_face, &job);
  job.wants_trees = true;
  make_triangles(context, &job);
  bp_face_pairings pairs = bp_pair_faces(job.scratch, brep, bodies, job.faces);
  /* Where the faces themselves overlap, within their gaps, refining only adds crossings. */
  if (uncross(context, &job, &pairs)) {
    start_over(context, &job);
    uncross(context, &job, &pairs);
  }
  bp_diagonals spare = part_diagonals(context, &job, &pairs);
  /* In all, by an eighth of the chord at most. */
  for (int round = SWELLING_ROUNDS;
       round > 0 && bp_swell_crossings(job.scratch, &pairs, job.faces, ldexp(1.0 / 8, -round)); round--)
    bp_search_pairings(context, job.scratch, &pairs, job.faces, brep->faces.count);
  return finish_meshing(&job, spare);
}
