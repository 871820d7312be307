/* The old trims and the cuts form a plane graph in (u, v). Walking it with a turn to the left at every node gives the
   loops of the pieces. Nodes are told by their vertices, so no tolerance is involved. */
#include "brep/face_split.h"

#include "base/disjoint.h"
#include "brep/outline.h"
#include "spline/gauss.h"
#include "spline/project.h"

#include <stdlib.h>

enum { RAY_BISECTIONS = 30, CUBIC_POINTS = 3 };
static const double SAME_CORNER = 1e-3; /* of the domain: corners on one vertex are this close, or across a seam */

/* An arc's end. */
typedef struct {
  int arc;
  bool leaving;
  double angle;
} ray;

typedef struct {
  int vertex, sibling; /* the next node on the same vertex */
  bp_vec uv;
  BP_LIST(ray) rays;
} node;

/* A trim of a future loop. A cut gives two, which are twins. */
typedef struct {
  bp_trim trim;
  int from, to, twin, next, ring;
  double bulge;
} arc;

typedef struct {
  bp_loop loop;
  double area;
  int part; /* of the graph */
  int piece;
  bp_box box;
  const bp_outline *outline;
} ring;

typedef struct {
  bp_context *context;
  bp_pool *pool;
  bp_brep *brep;
  int face;
  bp_vec extent;    /* of the domain */
  bp_ints vertices; /* ascending */
  int *first_node;  /* of each of them */
  BP_LIST(node) nodes;
  BP_LIST(arc) arcs;
  BP_LIST(ring) rings;
} graph;

static bp_vec scaled(const graph *g, bp_vec from, bp_vec to) {
  return bp_uv((to.x - from.x) / g->extent.x, (to.y - from.y) / g->extent.y);
}

static bp_status fail_at(const graph *g, int at, const char *cause) {
  return BP_FAIL(g->context, BP_IMPOSSIBLE, "cannot cut %s near " BP_POINT_FORMAT ": %s",
                 bp_face_label(g->pool, g->brep, g->face), BP_XYZ(g->brep->vertices.at[g->nodes.at[at].vertex].point),
                 cause);
}

static void index_vertices(graph *g, const bp_loop *cuts) {
  g->vertices.room = 2 * cuts->count + 1;
  g->vertices.at = BP_NEW(g->pool, int, g->vertices.room);
  BP_EACH(loop, g->brep->faces.at[g->face].loops)
    BP_EACH(trim, *loop) BP_PUSH(g->pool, g->vertices, bp_trim_start(g->brep, trim));
  BP_EACH(cut, *cuts) {
    BP_PUSH(g->pool, g->vertices, bp_trim_start(g->brep, cut));
    BP_PUSH(g->pool, g->vertices, bp_trim_end(g->brep, cut));
  }
  bp_sort_ints(g->vertices.at, g->vertices.count);
  g->first_node = BP_NEW(g->pool, int, g->vertices.count);
  for (int i = 0; i < g->vertices.count; i++) g->first_node[i] = BP_NONE;
}

static int *first_node(const graph *g, int vertex) {
  return &g->first_node[bp_sorted_place(g->vertices.at, g->vertices.count, vertex)];
}

static int nearest_node(const graph *g, int vertex, bp_vec uv, double reach) {
  int best = BP_NONE;
  for (int i = *first_node(g, vertex); i != BP_NONE && g->nodes.at; i = g->nodes.at[i].sibling) {
    double distance = bp_norm(scaled(g, uv, g->nodes.at[i].uv));
    if (distance < reach) best = i, reach = distance;
  }
  return best;
}

static int add_node(graph *g, int vertex, bp_vec uv) {
  int *first = first_node(g, vertex);
  BP_PUSH(g->pool, g->nodes, (node){vertex, *first, uv, {0}});
  return *first = g->nodes.count - 1;
}

static void add_border(graph *g, const bp_loop *loop) {
  int first = g->arcs.count;
  for (int i = 0; i < loop->count; i++) {
    const bp_trim *trim = &loop->at[i], *before = &loop->at[(i + loop->count - 1) % loop->count];
    int vertex = bp_trim_start(g->brep, trim);
    bp_vec uv = bp_curve_first(trim->uv);
    bool at_pole = trim->kind == BP_TRIM_POLE || before->kind == BP_TRIM_POLE;
    int from = at_pole ? BP_NONE : nearest_node(g, vertex, uv, SAME_CORNER);
    if (from == BP_NONE) from = add_node(g, vertex, uv);
    BP_PUSH(g->pool, g->arcs, (arc){*trim, from, BP_NONE, BP_NONE, BP_NONE, BP_NONE, 0});
  }
  for (int i = 0; i < loop->count; i++) g->arcs.at[first + i].to = g->arcs.at[first + (i + 1) % loop->count].from;
}

static int cut_node(graph *g, int vertex, bp_vec uv) {
  int found = nearest_node(g, vertex, uv, INFINITY);
  return found != BP_NONE ? found : add_node(g, vertex, uv);
}

static void add_cut(graph *g, const bp_trim *cut) {
  int from = cut_node(g, bp_trim_start(g->brep, cut), bp_curve_first(cut->uv));
  int to = cut_node(g, bp_trim_end(g->brep, cut), bp_curve_last(cut->uv)), index = g->arcs.count;
  bp_curve *uv = bp_curve_copy(g->brep->pool, cut->uv);
  bp_control *first = uv->points, *last = uv->points + uv->basis.count - 1;
  *first = bp_weighted(g->nodes.at[from].uv, first->w);
  *last = bp_weighted(g->nodes.at[to].uv, last->w);
  bp_trim back = bp_edge_trim(bp_curve_reverse(g->brep->pool, uv), cut->edge, !cut->reversed);
  BP_PUSH(g->pool, g->arcs,
          (arc){bp_edge_trim(uv, cut->edge, cut->reversed), from, to, index + 1, BP_NONE, BP_NONE, 0});
  BP_PUSH(g->pool, g->arcs, (arc){back, to, from, index, BP_NONE, BP_NONE, 0});
}

/* Where the ray is at FRACTION of its trim, from the node. */
static bp_vec ray_offset(const graph *g, const node *at, const ray *end, double fraction) {
  const bp_curve *uv = g->arcs.at[end->arc].trim.uv;
  return scaled(g, at->uv, bp_curve_point_at(uv, end->leaving ? fraction : 1 - fraction));
}

static double exit_angle(const graph *g, const node *at, const ray *end, double radius) {
  const double first_step = 1e-6, growth = 1.5, half_way = 0.5;
  double inside = 0, outside = first_step;
  while (outside < half_way && bp_norm(ray_offset(g, at, end, outside)) < radius) {
    inside = outside;
    outside = bp_min(half_way, growth * outside);
  }
  for (int i = 0; i < RAY_BISECTIONS; i++) {
    double middle = (inside + outside) / 2;
    if (bp_norm(ray_offset(g, at, end, middle)) < radius)
      inside = middle;
    else
      outside = middle;
  }
  bp_vec offset = ray_offset(g, at, end, outside);
  return atan2(offset.y, offset.x);
}

static int compare_rays(const void *a, const void *b) {
  const ray *first = a, *second = b;
  if (first->angle != second->angle) return first->angle < second->angle ? -1 : 1;
  return 2 * (first->arc - second->arc) + first->leaving - second->leaving;
}

static bool is_border(const graph *g, const ray *end) { return g->arcs.at[end->arc].twin == BP_NONE; }

/* Curves that do not cross leave any circle round the node in one order, also where their tangents agree or vanish.
   The widest circle that they all reach is the least upset by gaps. */
static void order_rays(const graph *g, node *at) {
  double radius = INFINITY;
  BP_EACH(end, at->rays) radius = bp_min(radius, bp_norm(ray_offset(g, at, end, 0.5)));
  BP_EACH(end, at->rays) end->angle = exit_angle(g, at, end, radius);
  qsort(at->rays.at, at->rays.count, sizeof(ray), compare_rays);
}

/* Where the border passes just once, every cut is inside it, wherever a gap makes it seem to lie. The border's rays
   were added first. */
static void order_in_corner(const graph *g, node *at) {
  ray out = at->rays.at[!at->rays.at[0].leaving], in = at->rays.at[at->rays.at[0].leaving];
  node cuts = *at;
  cuts.rays.at += 2;
  cuts.rays.count -= 2;
  double radius = bp_min(bp_norm(ray_offset(g, at, &out, 0.5)), bp_norm(ray_offset(g, at, &in, 0.5)));
  double first = exit_angle(g, at, &out, radius);
  double opening = fmod(exit_angle(g, at, &in, radius) - first + 2 * BP_PI, 2 * BP_PI);
  order_rays(g, &cuts);
  BP_EACH(end, cuts.rays) end->angle = remainder(end->angle - first - opening / 2, 2 * BP_PI);
  out.angle = -INFINITY;
  in.angle = INFINITY;
  at->rays.at[0] = out;
  at->rays.at[1] = in;
  qsort(at->rays.at, at->rays.count, sizeof(ray), compare_rays);
}

/* The arc that arrives along the ray, or leaves along it; BP_NONE where the border runs the other way. */
static int arc_along(const graph *g, const ray *end, bool leaving) {
  return end->leaving == leaving ? end->arc : g->arcs.at[end->arc].twin;
}

static bp_status link_arcs(graph *g) {
  for (int i = 0; i < g->arcs.count; i++) {
    const arc *one = &g->arcs.at[i];
    if (one->twin != BP_NONE && one->twin < i) continue;
    BP_PUSH(g->pool, g->nodes.at[one->from].rays, (ray){i, true, 0});
    BP_PUSH(g->pool, g->nodes.at[one->to].rays, (ray){i, false, 0});
  }
  for (int n = 0; n < g->nodes.count; n++) {
    node *at = &g->nodes.at[n];
    int count = at->rays.count;
    if (count < 2) return fail_at(g, n, "the cut ends inside the face; it must close or reach the border");
    if (count > 2 && is_border(g, at->rays.at) && !is_border(g, at->rays.at + 2))
      order_in_corner(g, at);
    else if (count > 2)
      order_rays(g, at);
    for (int i = 0; i < count; i++) {
      int in = arc_along(g, &at->rays.at[i], false), out = arc_along(g, &at->rays.at[(i + count - 1) % count], true);
      if ((in == BP_NONE) != (out == BP_NONE)) return fail_at(g, n, "the cut leaves the face");
      if (in != BP_NONE) g->arcs.at[in].next = out;
    }
  }
  return BP_OK;
}

/* The area between the curve and its chord, positive where it bulges to the right. */
static double bulge_of(const bp_curve *curve, const bp_gauss_rule *rule) {
  const bp_basis *basis = &curve->basis;
  bp_vec origin = bp_curve_first(curve);
  double sum = 0;
  for (int k = basis->degree; k < basis->count; k++) {
    double from = basis->knots[k], to = basis->knots[k + 1];
    for (int i = 0; i < rule->count && from < to; i++) {
      bp_vec jet[2];
      bp_curve_derive(curve, bp_mix(from, to, (1 + rule->nodes[i]) / 2), 1, jet);
      sum += rule->weights[i] * (to - from) * bp_cross(bp_sub(jet[0], origin), jet[1]).z;
    }
  }
  return sum / 4;
}

static void measure_bulges(graph *g) {
  bp_gauss_rule cubic, any;
  bp_gauss_rule_init(&cubic, CUBIC_POINTS);
  bp_gauss_rule_init(&any, BP_GAUSS_MOST);
  BP_EACH(one, g->arcs) {
    const bp_curve *uv = one->trim.uv;
    if (one->twin != BP_NONE && &g->arcs.at[one->twin] < one)
      one->bulge = -g->arcs.at[one->twin].bulge;
    else
      one->bulge = bulge_of(uv, uv->basis.degree <= 3 && !bp_curve_is_rational(uv) ? &cubic : &any);
  }
}

/* The arc's share of its ring's area. ORIGIN is on the ring, so that a sliver is not lost in rounding or in gaps. */
static double area_under(const graph *g, const arc *one, bp_vec origin) {
  bp_vec first = bp_sub(bp_curve_first(one->trim.uv), origin), last = bp_sub(bp_curve_last(one->trim.uv), origin);
  bp_vec next = bp_sub(bp_curve_first(g->arcs.at[one->next].trim.uv), origin);
  return one->bulge + (bp_cross(first, last).z + bp_cross(last, next).z) / 2;
}

static bp_status trace_rings(graph *g) {
  measure_bulges(g);
  int *parts = bp_disjoint_new(g->pool, g->nodes.count);
  BP_EACH(one, g->arcs) bp_disjoint_join(parts, one->from, one->to);
  for (int first = 0; first < g->arcs.count; first++) {
    if (g->arcs.at[first].ring != BP_NONE) continue;
    ring found = {.part = bp_disjoint_find(parts, g->arcs.at[first].from), .box = bp_box_empty()};
    for (arc *one = &g->arcs.at[first]; one->ring == BP_NONE; one = &g->arcs.at[one->next]) {
      one->ring = g->rings.count;
      if (one->twin != BP_NONE && g->arcs.at[one->twin].ring == one->ring)
        return fail_at(g, one->from, "the cut has the same piece on both sides");
      BP_PUSH(g->brep->pool, found.loop, one->trim);
      found.area += area_under(g, one, bp_curve_first(g->arcs.at[first].trim.uv));
      found.box = bp_box_join(found.box, bp_curve_box(one->trim.uv));
    }

    BP_PUSH(g->pool, g->rings, found);
  }
  return BP_OK;
}

/* Each connected part of the graph has one clockwise ring round it, but for the part with the outer border. */
static bp_status check_holes(const graph *g) {
  int *holes = BP_NEW(g->pool, int, g->nodes.count);
  BP_EACH(one, g->rings) holes[one->part] += one->area < 0;
  BP_EACH(one, g->rings)
    if (holes[one->part] != (one->part != g->rings.at[0].part))
      return fail_at(g, one->part, "the cuts cross each other or the border without a vertex");
  return BP_OK;
}

static bp_status check_widths(const graph *g, double least) {
  const bp_surface *surface = g->brep->faces.at[g->face].surface;
  BP_EACH(one, g->arcs) {
    const ring *round = &g->rings.at[one->ring];
    if (one->twin == BP_NONE) continue;
    bp_surface_jet jet;
    bp_surface_derive(surface, bp_curve_point_at(one->trim.uv, 0.5), 1, &jet);
    double length = bp_distance(jet.point, g->brep->vertices.at[g->nodes.at[one->from].vertex].point);
    if (fabs(round->area) * bp_norm(bp_cross(jet.du, jet.dv)) <= least * length)
      return fail_at(g, one->from, "the cut leaves a piece with no width");
  }
  return BP_OK;
}

/* The least anticlockwise ring round the hole, or null. */
static const ring *ring_round(const graph *g, const ring *hole) {
  const bp_curve *first = hole->loop.at[0].uv;
  bp_vec uv = bp_curve_point_at(first, 0.5);
  const ring *best = NULL;
  BP_EACH(one, g->rings) {
    if (one->area < 0 || one->part == hole->part || (best && best->area < one->area) || !bp_box_holds(one->box, uv))
      continue;
    if (!one->outline) one->outline = bp_outline_new(g->pool, &one->loop, 1);
    if (bp_outline_contains(one->outline, uv)) best = one;
  }
  return best;
}

static bp_status make_pieces(graph *g) {
  BP_LIST(bp_face) pieces = {0};
  BP_EACH(one, g->rings) {
    if (one->area < 0) continue;
    bp_face piece = g->brep->faces.at[g->face];
    piece.loops = (__typeof__(piece.loops)){0};
    BP_PUSH(g->brep->pool, piece.loops, one->loop);
    one->piece = pieces.count;
    BP_PUSH(g->pool, pieces, piece);
  }
  BP_EACH(hole, g->rings) {
    if (hole->area >= 0) continue;
    const ring *outer = ring_round(g, hole);
    if (!outer || !pieces.at) return fail_at(g, hole->part, "the cut lies outside the face");
    BP_PUSH(g->brep->pool, pieces.at[outer->piece].loops, hole->loop);
  }
  BP_EACH(piece, pieces) {
    bp_face_mark_seams(piece);
    if (piece == pieces.at)
      g->brep->faces.at[g->face] = *piece;
    else
      bp_add_face(g->brep, *piece);
  }
  return BP_OK;
}

/* Splits the pole, if there is one, at which a cut ends at UV, unless that is by a corner. */
static void open_pole(const graph *g, bp_loop *loop, int vertex, bp_vec uv) {
  for (int i = 0; i < loop->count; i++) {
    const bp_curve *pole = loop->at[i].uv;
    if (loop->at[i].kind != BP_TRIM_POLE || loop->at[i].vertex != vertex) continue;
    double t = bp_curve_project(pole, uv);
    bp_vec at = bp_curve_point(pole, t);
    const double by_corner = 1e-6;
    if (bp_min(bp_norm(scaled(g, at, bp_curve_first(pole))), bp_norm(scaled(g, at, bp_curve_last(pole)))) < by_corner)
      continue;
    BP_PUSH(g->pool, *loop, loop->at[i]);
    for (int k = loop->count - 1; k > i; k--) loop->at[k] = loop->at[k - 1];
    loop->at[i].uv = bp_curve_part(g->brep->pool, pole, bp_curve_start(pole), t);
    loop->at[i + 1].uv = bp_curve_part(g->brep->pool, pole, t, bp_curve_end(pole));
    return;
  }
}

bp_status bp_split_face(bp_context *context, bp_pool *scratch, bp_brep *brep, int face, const bp_loop *cuts,
                        double least_width) {
  bp_box domain = bp_face_domain(&brep->faces.at[face]);
  graph g = {.context = context, .pool = scratch, .brep = brep, .face = face};
  g.extent = bp_sub(domain.high, domain.low);
  index_vertices(&g, cuts);
  BP_EACH(old, brep->faces.at[face].loops) {
    bp_loop loop = BP_LIST_COPY(scratch, *old);
    BP_EACH(cut, *cuts) {
      open_pole(&g, &loop, bp_trim_start(brep, cut), bp_curve_first(cut->uv));
      open_pole(&g, &loop, bp_trim_end(brep, cut), bp_curve_last(cut->uv));
    }
    add_border(&g, &loop);
  }
  BP_EACH(cut, *cuts) add_cut(&g, cut);
  BP_TRY(link_arcs(&g));
  BP_TRY(trace_rings(&g));
  BP_TRY(check_holes(&g));
  BP_TRY(check_widths(&g, least_width));
  return make_pieces(&g);
}
