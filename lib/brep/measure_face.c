/* A face's area and volume. Its domain is halved, at knots and then wherever a cell asks, and the border is dealt out
   with it. Green's theorem integrates along u, so border to the right of a cell matters only by the v that it covers,
   and the rest not at all. */
#include "brep/measure_cell.h"

enum { ROOT_STEPS = 40, MOST_HALVINGS = 12 };
static const double RESOLUTION = 1e-13; /* of the domain */

/* ARCS and RISES are stacks, with the share of the cell in hand on top. */
typedef struct {
  bp_pool *pool;
  bp_cell_sum cells;
  BP_LIST(bp_trim_arc) arcs;
  BP_LIST(bp_rise) rises;
  bp_vec noise;
} face_sum;

typedef struct {
  bp_box box;
  int first_arc, first_rise, halvings;
} region;

static double *coordinate(bp_vec *uv, bp_direction way) { return way == BP_ALONG_U ? &uv->x : &uv->y; }
static double coordinate_of(bp_vec uv, bp_direction way) { return *coordinate(&uv, way); }

/* Where a coordinate of the derivative of ORDER passes LEVEL, which it does between FROM and TO. */
static double solve(const bp_curve *curve, int order, bp_direction way, double level, double from, double to,
                    bool rising) {
  double t = (from + to) / 2, close = RESOLUTION * (to - from);
  for (int step = 0; step < ROOT_STEPS; step++) {
    bp_vec jet[3];
    bp_curve_derive(curve, t, order + 1, jet);
    double excess = coordinate_of(jet[order], way) - level, next = t - excess / coordinate_of(jet[order + 1], way);
    if (excess == 0 || fabs(next - t) <= close) break;
    *((excess > 0) == rising ? &to : &from) = t;
    t = next > from && next < to ? next : (from + to) / 2;
  }
  return t;
}

static void push_arc(face_sum *job, bp_trim_arc arc) {
  if (fabs(arc.end.y - arc.start.y) > job->noise.y) BP_PUSH(job->pool, job->arcs, arc);
}

/* Takes the arc from *REST's start up to T. */
static void cut_arc(face_sum *job, bp_trim_arc *rest, double t) {
  bp_vec point = bp_curve_point(rest->curve, t);
  push_arc(job, (bp_trim_arc){rest->curve, rest->from, t, rest->start, point});
  rest->from = t;
  rest->start = point;
}

static void add_span(face_sum *job, bp_trim_arc rest) {
  const double inset = 1e-6; /* keeps the samples on this side of a corner */
  int steps = rest.curve->basis.degree > 1 ? rest.curve->basis.degree : 0;
  double from = rest.from, length = rest.to - rest.from, before = from;
  bp_vec slope = {0};
  for (int i = 0; steps > 0 && i <= steps; i++) {
    double t = from + length * bp_mix(inset, 1 - inset, (double)i / steps), turns[2] = {INFINITY, INFINITY};
    bp_vec jet[2];
    bp_curve_derive(rest.curve, t, 1, jet);
    for (bp_direction way = BP_ALONG_U; way <= BP_ALONG_V; way++) {
      double was = coordinate_of(slope, way), is = coordinate_of(jet[1], way);
      if (i > 0 && (was < 0) != (is < 0) && fabs(is - was) * length > 100 * coordinate_of(job->noise, way))
        turns[way] = solve(rest.curve, 1, way, 0, before, t, is > was);
    }
    if (bp_min(turns[0], turns[1]) < INFINITY) cut_arc(job, &rest, bp_min(turns[0], turns[1]));
    if (bp_max(turns[0], turns[1]) < INFINITY) cut_arc(job, &rest, bp_max(turns[0], turns[1]));
    slope = jet[1];
    before = t;
  }
  push_arc(job, rest);
}

static void add_curve(face_sum *job, const bp_curve *curve) {
  const double *knots = curve->basis.knots;
  bp_vec start = bp_curve_first(curve);
  for (int k = curve->basis.degree; k < curve->basis.count; k++) {
    if (knots[k] == knots[k + 1]) continue;
    bp_vec end = k + 1 < curve->basis.count ? bp_curve_point(curve, knots[k + 1]) : bp_curve_last(curve);
    add_span(job, (bp_trim_arc){curve, knots[k], knots[k + 1], start, end});
    start = end;
  }
}

static void add_loop(face_sum *job, const bp_loop *loop) {
  for (int i = 0; i < loop->count; i++) {
    add_curve(job, loop->at[i].uv);
    bp_vec end = bp_curve_last(loop->at[i].uv), next = bp_curve_first(loop->at[(i + 1) % loop->count].uv);
    if (fabs(end.y - next.y) > job->noise.y) add_curve(job, bp_curve_line(job->pool, end, next));
  }
}

static void push_rise(face_sum *job, const region *part, double from, double to) {
  from = bp_clamp(from, part->box.low.y, part->box.high.y);
  to = bp_clamp(to, part->box.low.y, part->box.high.y);
  if (job->rises.count > part->first_rise && BP_LAST(job->rises).to == from)
    from = job->rises.at[--job->rises.count].from;
  if (from != to) BP_PUSH(job->pool, job->rises, {from, to});
}

/* Gives PART an arc that does not cross its sides. */
static void deal_arc(face_sum *job, const region *part, bp_trim_arc arc) {
  bp_box reach = bp_box_add((bp_box){arc.start, arc.start}, arc.end), box = part->box;
  if (reach.low.x >= box.high.x - job->noise.x)
    push_rise(job, part, arc.start.y, arc.end.y);
  else if (reach.high.x > box.low.x + job->noise.x && reach.high.y > box.low.y + job->noise.y &&
           reach.low.y < box.high.y - job->noise.y)
    BP_PUSH(job->pool, job->arcs, arc);
}

static void deal_across(face_sum *job, const region *part, bp_trim_arc arc, bp_direction way, double level) {
  double start = coordinate_of(arc.start, way), end = coordinate_of(arc.end, way);
  double noise = coordinate_of(job->noise, way);
  if (bp_min(start, end) < level - noise && bp_max(start, end) > level + noise) {
    double t = solve(arc.curve, 0, way, level, arc.from, arc.to, end > start);
    bp_vec point = bp_curve_point(arc.curve, t);
    *coordinate(&point, way) = level;
    deal_arc(job, part, (bp_trim_arc){arc.curve, arc.from, t, arc.start, point});
    arc.from = t;
    arc.start = point;
  }
  deal_arc(job, part, arc);
}

/* The middle one of the knots inside BOX; returns how many there are. */
static int inner_knot(const face_sum *job, bp_box box, bp_direction way, double *knot) {
  const bp_basis *basis = way == BP_ALONG_U ? &job->cells.surface->u : &job->cells.surface->v;
  double margin = 100 * coordinate_of(job->noise, way);
  int first = bp_basis_span(basis, coordinate_of(box.low, way) + margin);
  int last = bp_basis_span(basis, coordinate_of(box.high, way) - margin);
  *knot = basis->knots[(first + last + 1) / 2];
  return last - first;
}

static void add_region(face_sum *job, region whole);

static void add_halves(face_sum *job, region whole, bp_direction way, double level) {
  int arc_end = job->arcs.count, rise_end = job->rises.count;
  for (int upper = 0; upper < 2; upper++) {
    region part = {whole.box, arc_end, rise_end, whole.halvings};
    *coordinate(upper ? &part.box.low : &part.box.high, way) = level;
    for (int i = whole.first_rise; i < rise_end; i++) push_rise(job, &part, job->rises.at[i].from, job->rises.at[i].to);
    for (int i = whole.first_arc; i < arc_end; i++) deal_across(job, &part, job->arcs.at[i], way, level);
    add_region(job, part);
    job->arcs.count = arc_end;
    job->rises.count = rise_end;
  }
}

static void add_region(face_sum *job, region whole) {
  bp_domain_cell cell = {.box = whole.box,
                         .arc_count = job->arcs.count - whole.first_arc,
                         .rise_count = job->rises.count - whole.first_rise,
                         .slack = whole.halvings < MOST_HALVINGS ? ldexp(1, whole.halvings) : INFINITY};
  if (cell.arc_count == 0 && cell.rise_count == 0) return;
  double knots[2];
  int across_u = inner_knot(job, whole.box, BP_ALONG_U, &knots[BP_ALONG_U]);
  int across_v = inner_knot(job, whole.box, BP_ALONG_V, &knots[BP_ALONG_V]);
  bp_direction way = across_u >= across_v ? BP_ALONG_U : BP_ALONG_V;
  if (across_u > 0 || across_v > 0) {
    add_halves(job, whole, way, knots[way]);
    return;
  }
  if (cell.arc_count > 0) cell.arcs = job->arcs.at + whole.first_arc;
  if (cell.rise_count > 0) cell.rises = job->rises.at + whole.first_rise;
  if (bp_cell_sum_add(&job->cells, &cell, &way)) return;
  whole.halvings++;
  add_halves(job, whole, way, coordinate_of(bp_box_centre(whole.box), way));
}

bp_integrals bp_face_integrals(const bp_face *face, bp_vec origin, int kinds) {
  face_sum job = {.pool = bp_pool_temporary()};
  bp_cell_sum_init(&job.cells, face->surface, origin, kinds);
  bp_box domain = bp_face_domain(face), box = bp_box_empty();
  job.noise =
      bp_scale(bp_uv(bp_max(fabs(domain.low.x), fabs(domain.high.x)), bp_max(fabs(domain.low.y), fabs(domain.high.y))),
               RESOLUTION);
  BP_EACH(loop, face->loops) add_loop(&job, loop);
  BP_EACH(arc, job.arcs) box = bp_box_add(bp_box_add(box, arc->start), arc->end);
  region whole = {box, job.arcs.count, 0, 0};
  for (int i = 0; i < whole.first_arc; i++) deal_arc(&job, &whole, job.arcs.at[i]);
  if (box.high.x > box.low.x) add_region(&job, whole);
  bp_pool_free(&job.pool);
  return job.cells.sum;
}

bp_extent bp_face_extent(const bp_face *face, bp_vec origin) {
  bp_integrals found = bp_face_integrals(face, origin, BP_VOLUME + 1);
  return (bp_extent){found.at[BP_AREA], found.at[BP_VOLUME]};
}
