/* Closing rings along the border of the domain, which gives them their seams and poles. */
#include "brep/face_draft.h"

/* A place on the border is measured anticlockwise from the low corner, and each side counts 1. */
enum { SIDES = 4 };
static const double same_place = 1e-6;

/* A stretch of a ring from the border to the border. */
typedef struct {
  bp_draft_ring pieces;
  double start, end;
  bool taken;
} stretch;
typedef BP_LIST(stretch) stretches;

static double share(const bp_draft *draft, bp_vec uv, int d) {
  return bp_clamp((bp_uv_get(uv, d) - draft->low[d]) / bp_draft_width(draft, d), 0, 1);
}

/* The place of UV on the nearer of the sides where coordinate D is constant. */
static double place_of(const bp_draft *draft, bp_vec uv, int d) {
  bool high = share(draft, uv, d) > 0.5;
  double along = share(draft, uv, 1 - d);
  if (d == 0) return high ? 1 + along : SIDES - along;
  return high ? 3 - along : along;
}

/* The point at ALONG, from 0 to 1, of a side. */
static bp_vec border_point(const bp_draft *draft, int side, double along) {
  const double u[SIDES] = {along, 1, 1 - along, 0}, v[SIDES] = {0, along, 1, 1 - along};
  return bp_uv(bp_mix(draft->low[0], draft->high[0], u[side % SIDES]),
               bp_mix(draft->low[1], draft->high[1], v[side % SIDES]));
}

static void add_border(bp_draft *draft, bp_draft_ring *ring, double from, double length) {
  for (int side = (int)from; side < from + length; side++) {
    double start = bp_max(from - side, 0), end = bp_min(from + length - side, 1);
    if (end - start <= same_place) continue;
    bp_draft_piece piece = bp_draft_straight(draft, border_point(draft, side, start), border_point(draft, side, end));
    bool speck = piece.space && end - start < 1 && bp_box_size(bp_curve_box(piece.space)) <= draft->noise;
    if (!speck) BP_PUSH(draft->scratch, *ring, piece);
  }
}

bp_draft_ring bp_draft_whole_ring(bp_draft *draft) {
  bp_draft_ring ring = {0};
  add_border(draft, &ring, 0, SIDES);
  return ring;
}

/* The coordinate that is constant on the side at which the ring breaks off after piece INDEX, or BP_NONE. */
static int break_after(const bp_draft *draft, const bp_draft_ring *ring, int index) {
  const double cusp = 1e-3;
  const bp_draft_piece *next = bp_ring_next(ring, index);
  bp_vec end = bp_curve_last(ring->at[index].uv), start = bp_curve_first(next->uv);
  int pole = bp_draft_pole_at(draft, bp_curve_first(next->space));
  for (int d = 0; d < 2; d++) {
    double jump = fabs(share(draft, end, d) - share(draft, start, d));
    if (pole != BP_NONE && pole / 2 != d && jump > cusp) return pole / 2;
    if (draft->closed[d] && jump > 0.5) return d;
  }
  return BP_NONE;
}

/* False if the ring is unbroken. */
static bool add_stretches(const bp_draft *draft, const bp_draft_ring *ring, stretches *all) {
  int last = 0;
  while (last < ring->count && break_after(draft, ring, last) == BP_NONE) last++;
  if (last == ring->count) return false;
  stretch current = {0};
  int d = break_after(draft, ring, last);
  for (int k = 1; k <= ring->count; k++) {
    int index = (last + k) % ring->count;
    const bp_draft_piece *piece = &ring->at[index];
    if (current.pieces.count == 0) current.start = place_of(draft, bp_curve_first(piece->uv), d);
    BP_PUSH(draft->scratch, current.pieces, *piece);
    d = break_after(draft, ring, index);
    if (d == BP_NONE) continue;
    current.end = place_of(draft, bp_curve_last(piece->uv), d);
    BP_PUSH(draft->scratch, *all, current);
    current = (stretch){0};
  }
  return true;
}

static double way_between(double from, double to) { return fmod(to - from + SIDES + same_place, SIDES) - same_place; }

static bp_draft_ring walk_from(bp_draft *draft, const stretches *all, stretch *first) {
  bp_draft_ring ring = {0};
  for (stretch *current = first; !current->taken;) {
    current->taken = true;
    BP_EACH(piece, current->pieces) BP_PUSH(draft->scratch, ring, *piece);
    stretch *next = first;
    BP_EACH(other, *all)
      if (!other->taken && way_between(current->end, other->start) < way_between(current->end, next->start))
        next = other;
    add_border(draft, &ring, current->end, way_between(current->end, next->start));
    current = next;
  }
  return ring;
}

void bp_draft_walk(bp_draft *draft) {
  bp_rings rings = {0};
  stretches all = {0};
  BP_EACH(ring, draft->rings)
    if (!add_stretches(draft, ring, &all)) BP_PUSH(draft->scratch, rings, *ring);
  BP_EACH(first, all)
    if (!first->taken) BP_PUSH(draft->scratch, rings, walk_from(draft, &all, first));
  draft->rings = rings;
}

static bool is_on_side(const bp_draft *draft, const bp_draft_piece *piece, int d, double side) {
  const double beside = 1e-5;
  bp_box box = bp_curve_box(piece->uv);
  return piece->space && piece->edge == BP_NONE && fabs(share(draft, box.low, d) - side) <= beside &&
         fabs(share(draft, box.high, d) - side) <= beside;
}

static bool is_reverse(const bp_draft *draft, const bp_draft_piece *a, const bp_draft_piece *b, int d) {
  const double apart = 1e-3;
  return fabs(share(draft, bp_curve_first(a->uv), 1 - d) - share(draft, bp_curve_last(b->uv), 1 - d)) <= apart &&
         fabs(share(draft, bp_curve_last(a->uv), 1 - d) - share(draft, bp_curve_first(b->uv), 1 - d)) <= apart;
}

void bp_draft_pair_seams(bp_draft *draft) {
  for (int d = 0; d < 2; d++) {
    if (!draft->closed[d]) continue;
    BP_LIST(bp_draft_piece *) sides[2] = {{0}, {0}};
    BP_EACH(ring, draft->rings)
      BP_EACH(piece, *ring) {
        for (int side = 0; side < 2; side++)
          if (is_on_side(draft, piece, d, side)) BP_PUSH(draft->scratch, sides[side], piece);
      }
    BP_EACH(low, sides[0])
      BP_EACH(high, sides[1]) {
        if ((*low)->seam == 0 && (*high)->seam == 0 && is_reverse(draft, *low, *high, d))
          (*low)->seam = (*high)->seam = ++draft->seams;
      }
  }
}
