/* A stretch of a loop crosses a ray as often, counted by sign, as its chord does, unless the ray starts within its box.
   So stretches are halved only round the point: first by spans, then within a span. */
#include "brep/outline.h"

enum { DEEPEST = 44 };

typedef struct {
  const bp_curve *curve;
  int knot;
  bp_vec start;
} span;

/* BOXES is a heap over the spans: the children of i are 2i and 2i + 1. */
typedef struct {
  BP_LIST(span) spans;
  bp_box *boxes;
} ring;

struct bp_outline {
  ring *rings;
  int count;
};

typedef struct {
  int degree;
  bp_control points[BP_MAX_DEGREE + 1];
} bezier;

static bp_vec span_start(const ring *loop, int index) { return loop->spans.at[index % loop->spans.count].start; }

static bp_box fill_boxes(ring *loop, int node, int from, int to) {
  if (to - from == 1) {
    const span *only = &loop->spans.at[from];
    int degree = only->curve->basis.degree;
    bp_box box = bp_controls_box(only->curve->points + only->knot - degree, degree + 1);
    return loop->boxes[node] = bp_box_add(bp_box_add(box, only->start), span_start(loop, to));
  }
  int middle = (from + to) / 2;
  bp_box first = fill_boxes(loop, 2 * node, from, middle);
  return loop->boxes[node] = bp_box_join(first, fill_boxes(loop, 2 * node + 1, middle, to));
}

const bp_outline *bp_outline_new(bp_pool *pool, const bp_loop *loops, int count) {
  bp_outline *outline = BP_NEW(pool, bp_outline, 1);
  outline->rings = BP_NEW(pool, ring, count);
  for (int i = 0; i < count; i++) {
    ring loop = {0};
    BP_EACH(trim, loops[i]) {
      const bp_basis *basis = &trim->uv->basis;
      for (int k = basis->degree; k < basis->count; k++)
        if (basis->knots[k] < basis->knots[k + 1])
          BP_PUSH(pool, loop.spans, (span){trim->uv, k, bp_curve_point(trim->uv, basis->knots[k])});
    }
    if (!loop.spans.count) continue;
    size_t nodes = 2;
    while (nodes < 2 * (size_t)loop.spans.count) nodes *= 2;
    loop.boxes = bp_resize(pool, NULL, nodes, sizeof(bp_box));
    fill_boxes(&loop, 1, 0, loop.spans.count);
    outline->rings[outline->count++] = loop;
  }
  return outline;
}

static bool holds(bp_box box, bp_vec p) {
  return box.low.x <= p.x && p.x <= box.high.x && box.low.y <= p.y && p.y <= box.high.y;
}

/* The ray runs from P towards greater u. A chord counts 1 if it crosses that upwards, and -1 if downwards. */
static int chord_crosses(bp_vec a, bp_vec b, bp_vec p) {
  int rise = (b.y > p.y) - (a.y > p.y);
  return rise != 0 && a.x + (p.y - a.y) / (b.y - a.y) * (b.x - a.x) > p.x ? rise : 0;
}

/* Inserts the span's two knots until they are clamped. */
static void span_bezier(const span *piece, bezier *result) {
  int degree = piece->curve->basis.degree;
  const double *knots = piece->curve->basis.knots + piece->knot;
  result->degree = degree;
  bp_control *points = result->points;
  for (int i = 0; i <= degree; i++) points[i] = piece->curve->points[piece->knot - degree + i];
  for (int level = 1; level < degree; level++)
    for (int i = 0; i < degree - level; i++) {
      double low = knots[i + level - degree], high = knots[i + 1];
      points[i] = bp_control_lerp(points[i], points[i + 1], (knots[0] - low) / (high - low));
    }
  for (int level = 1; level < degree; level++)
    for (int i = degree; i > level; i--) {
      double share = (knots[1] - knots[0]) / (knots[i - level + 1] - knots[0]);
      points[i] = bp_control_lerp(points[i - 1], points[i], share);
    }
}

/* FROM and TO stand for the piece's ends, so that neighbours agree on them to the bit. Spoils PIECE. */
static int bezier_crosses(bezier *piece, bp_vec from, bp_vec to, bp_vec p, int depth) {
  int degree = piece->degree;
  if (degree == 1 || depth == DEEPEST || !holds(bp_controls_box(piece->points, degree + 1), p))
    return chord_crosses(from, to, p);
  bezier first;
  first.degree = degree;
  for (int level = 0; level <= degree; level++) {
    first.points[level] = piece->points[0];
    for (int i = 0; i < degree - level; i++)
      piece->points[i] = bp_control_lerp(piece->points[i], piece->points[i + 1], 0.5);
  }
  bp_vec middle = bp_control_point(piece->points[0]);
  return bezier_crosses(&first, from, middle, p, depth + 1) + bezier_crosses(piece, middle, to, p, depth + 1);
}

static int stretch_crosses(const ring *loop, int node, int from, int to, bp_vec p) {
  if (!holds(loop->boxes[node], p)) return chord_crosses(span_start(loop, from), span_start(loop, to), p);
  if (to - from == 1) {
    bezier piece;
    span_bezier(&loop->spans.at[from], &piece);
    bp_vec end = bp_control_point(piece.points[piece.degree]);
    return bezier_crosses(&piece, span_start(loop, from), end, p, 0) + chord_crosses(end, span_start(loop, to), p);
  }
  int middle = (from + to) / 2;
  return stretch_crosses(loop, 2 * node, from, middle, p) + stretch_crosses(loop, 2 * node + 1, middle, to, p);
}

int bp_outline_winding(const bp_outline *outline, bp_vec uv) {
  int turns = 0;
  for (int i = 0; i < outline->count; i++)
    turns += stretch_crosses(&outline->rings[i], 1, 0, outline->rings[i].spans.count, uv);
  return turns;
}
