/* Reversing, dividing and closing a draft's rings. */
#include "brep/face_draft.h"
#include "spline/fit.h"

/* Shares of the domain: ends that differ by no more are the same, and a curve no wider is level. */
static const double rounding = 1e-13, level_width = 1e-9;
/* A share of the face's size: a wider gap gets an edge, and a narrower one is left to its vertex. */
static const double wide_gap = 1e-2;

/* Turns the trace round in place, to follow the reverse of its curve. */
static bp_trace turned_trace(bp_trace trace) {
  if (trace.count == 0) return trace;
  double start = trace.at[0].t, end = BP_LAST(trace).t;
  for (int i = 0, k = trace.count - 1; i < k; i++, k--) {
    bp_border_foot first = trace.at[i];
    trace.at[i] = trace.at[k];
    trace.at[k] = first;
  }
  BP_EACH(foot, trace) foot->t = foot == &BP_LAST(trace) ? end : bp_min(start + (end - foot->t), end);
  return trace;
}

bp_draft_piece bp_piece_reverse(bp_pool *pool, bp_draft_piece piece) {
  return (bp_draft_piece){.space = piece.space ? bp_curve_reverse(pool, piece.space) : NULL,
                          .uv = piece.uv ? bp_curve_reverse(pool, piece.uv) : NULL,
                          .edge = piece.edge,
                          .from = piece.to,
                          .to = piece.from,
                          .trace = turned_trace(piece.trace)};
}

void bp_draft_turn_ring(bp_draft *draft, int index) {
  bp_pool *pool = draft->pool;
  bp_draft_ring *ring = &draft->rings.at[index];
  if (index == 0) draft->plan->turned = true;
  for (int i = 0, k = ring->count - 1; i <= k; i++, k--) {
    bp_draft_piece first = bp_piece_reverse(pool, ring->at[i]);
    if (i < k) ring->at[i] = bp_piece_reverse(pool, ring->at[k]);
    ring->at[k] = first;
  }
}

static bp_draft_piece piece_part(bp_pool *pool, const bp_draft_piece *piece, double from, double to) {
  double start = bp_curve_start(piece->space), width = bp_curve_end(piece->space) - start;
  return (bp_draft_piece){.space = bp_curve_part(pool, piece->space, from, to),
                          .edge = piece->edge,
                          .from = bp_mix(piece->from, piece->to, (from - start) / width),
                          .to = bp_mix(piece->from, piece->to, (to - start) / width)};
}

void bp_draft_divide(bp_draft *draft, bp_doubles (*find)(bp_draft *, const bp_draft_piece *, int), int argument) {
  BP_EACH(ring, draft->rings) {
    bp_draft_ring divided = {0};
    BP_EACH(piece, *ring) {
      bp_doubles cuts = find(draft, piece, argument);
      double start = bp_curve_start(piece->space), end = bp_curve_end(piece->space), from = start;
      BP_EACH(cut, cuts) {
        if (!(*cut > from && *cut < end)) continue;
        BP_PUSH(draft->scratch, divided, piece_part(draft->pool, piece, from, *cut));
        from = *cut;
      }
      BP_PUSH(draft->scratch, divided, from > start ? piece_part(draft->pool, piece, from, end) : *piece);
    }
    *ring = divided;
  }
}

bp_draft_piece bp_draft_straight(bp_draft *draft, bp_vec from, bp_vec to) {
  for (int d = 0; d < 2; d++)
    for (int end = 0; end < 2; end++) {
      double side = (end ? draft->high : draft->low)[d];
      if (draft->pole[d][end] && bp_uv_get(from, d) == side && bp_uv_get(to, d) == side)
        return bp_own_piece(NULL, bp_curve_line(draft->pool, from, to));
    }
  const bp_curve *uv = bp_curve_line(draft->pool, from, to);
  return bp_own_piece(bp_curve_lift(draft->pool, draft->surface, uv, BP_DRAFT_FIT * draft->size), uv);
}

double bp_ring_area(const bp_draft *draft, const bp_draft_ring *ring) {
  const int least_steps = 16;
  bp_vec origin = bp_curve_first(ring->at[0].uv), last = {0};
  double twice = 0;
  BP_EACH(piece, *ring) {
    const bp_basis *basis = &piece->uv->basis;
    int parts = basis->degree == 1 ? 1 : 1 + least_steps / (basis->count - basis->degree);
    bp_doubles samples = bp_basis_breaks(draft->scratch, basis, bp_basis_start(basis), bp_basis_end(basis), parts);
    BP_EACH(t, samples) {
      bp_vec point = bp_sub(bp_curve_point(piece->uv, *t), origin);
      twice += bp_cross(last, point).z;
      last = point;
    }
  }
  return twice / 2;
}

/* Moves one end to TARGET, and the control points near it part of the way, so that the curve gets no hook. */
static const bp_curve *with_end(bp_pool *pool, const bp_curve *curve, bool last, bp_vec target) {
  const double reach = 10;
  bp_vec end = last ? bp_curve_last(curve) : bp_curve_first(curve), shift = bp_sub(target, end);
  if (bp_norm(shift) == 0) return curve;
  bp_curve *moved = bp_curve_copy(pool, curve);
  for (int i = 0, count = curve->basis.count; i < count - 1; i++) {
    bp_control *control = &moved->points[last ? count - 1 - i : i];
    bp_vec point = bp_control_point(*control);
    double share = 1 - bp_distance(point, end) / (reach * bp_norm(shift));
    if (share <= 0) break;
    *control = bp_weighted(i == 0 ? target : bp_along(point, share, shift), control->w);
  }
  return moved;
}

static bool is_level(const bp_draft *draft, const bp_curve *uv, int d) {
  bp_box box = bp_curve_box(uv);
  return bp_uv_get(bp_sub(box.high, box.low), d) <= level_width * bp_draft_width(draft, d);
}

/* Lines of constant u or v stay so. */
static void meet(const bp_draft *draft, bp_draft_piece *before, bp_draft_piece *after) {
  bp_vec end = bp_curve_last(before->uv), start = bp_curve_first(after->uv), target = end;
  for (int d = 0; d < 2; d++) {
    bool first = is_level(draft, before->uv, d), second = is_level(draft, after->uv, d);
    double share = first == second ? 0.5 : (double)second;
    if (bp_uv_get(end, d) != bp_uv_get(start, d))
      target = bp_uv_with(target, d, bp_mix(bp_uv_get(end, d), bp_uv_get(start, d), share));
  }
  before->uv = with_end(draft->pool, before->uv, true, target);
  after->uv = with_end(draft->pool, after->uv, false, target);
}

static bool coincide(const bp_draft *draft, bp_vec a, bp_vec b, double share) {
  return fabs(a.x - b.x) <= share * bp_draft_width(draft, 0) && fabs(a.y - b.y) <= share * bp_draft_width(draft, 1);
}

/* Adds to CLOSED what is needed between the end of BEFORE and the start of AFTER. */
static void fill_gap(bp_draft *draft, const bp_draft_piece *before, const bp_draft_piece *after,
                     bp_draft_ring *closed) {
  bp_vec end = bp_curve_last(before->uv), start = bp_curve_first(after->uv);
  if (!before->space || !after->space || coincide(draft, end, start, BP_DRAFT_TINY)) return;
  bp_vec point = bp_curve_last(before->space);
  double gap = bp_distance(point, bp_curve_first(after->space));
  int pole = bp_draft_pole_at(draft, point);
  if (pole != BP_NONE && gap <= BP_DRAFT_GAP * draft->size) {
    double side = (pole % 2 ? draft->high : draft->low)[pole / 2];
    BP_PUSH(draft->scratch, *closed,
            bp_draft_straight(draft, bp_uv_with(end, pole / 2, side), bp_uv_with(start, pole / 2, side)));
  } else if (gap > wide_gap * draft->size && before->edge == BP_NONE) {
    draft->plan->bridged = bp_max(draft->plan->bridged, gap);
    BP_PUSH(draft->scratch, *closed, bp_draft_straight(draft, end, start));
  }
}

void bp_draft_close_ring(bp_draft *draft, bp_draft_ring *ring) {
  bp_draft_ring closed = {0};
  for (int i = 0; i < ring->count; i++) {
    BP_PUSH(draft->scratch, closed, ring->at[i]);
    fill_gap(draft, &ring->at[i], bp_ring_next(ring, i), &closed);
  }
  for (int i = 0; i < closed.count; i++) {
    bp_draft_piece *before = &closed.at[i], *after = bp_ring_next(&closed, i);
    if (!coincide(draft, bp_curve_last(before->uv), bp_curve_first(after->uv), rounding)) meet(draft, before, after);
  }
  *ring = closed;
}
