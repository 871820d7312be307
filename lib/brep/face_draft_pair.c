/* From a plan's borders to rings: which given curves belong together, which to believe, and in what order. */
#include "brep/face_draft.h"

enum { PROBES = 5 };
/* Shares of the face's size: two accounts of a border agree within the first, and never beyond the second. */
static const double agreement = 2e-6, disagreement = 2e-2;
/* Ends so near each other meet, as a share of that size or of the domain. */
static const double meeting = 2e-4;
/* Between those, they agree if no better curve in (u, v) is to be had, by this factor. */
static const double near_best = 3;

typedef struct {
  bp_vec uv[PROBES], point[PROBES];
} probes;

static double probe_fraction(int index) { return (double)index / (PROBES - 1); }

static probes probe(const bp_draft *draft, const bp_curve *uv) {
  probes taken;
  for (int i = 0; i < PROBES; i++) {
    taken.uv[i] = bp_curve_point_at(uv, probe_fraction(i));
    taken.point[i] = bp_surface_point(draft->surface, taken.uv[i]);
  }
  return taken;
}

static bp_box probe_box(const probes *taken) { return bp_box_of(taken->point, PROBES); }

static bool agrees(const bp_draft *draft, const probes *taken, int index, bp_vec point) {
  double distance = bp_distance(taken->point[index], point);
  if (distance <= agreement * draft->size) return true;
  if (!(distance <= disagreement * draft->size)) return false;
  bp_vec foot = bp_surface_project_from(draft->surface, point, taken->uv[index]);
  return distance <= near_best * bp_distance(bp_surface_point(draft->surface, foot), point);
}

/* Whether the probe is on SPACE; T is a guess where, and then the answer. */
static bool lies_on(const bp_draft *draft, const probes *taken, int index, const bp_curve *space, double *t) {
  *t = bp_curve_project_from(space, taken->point[index], *t);
  if (agrees(draft, taken, index, bp_curve_point(space, *t))) return true;
  *t = bp_curve_project(space, taken->point[index]);
  return agrees(draft, taken, index, bp_curve_point(space, *t));
}

/* 1 if the probed curve is SPACE, -1 if it is that backwards, otherwise 0. */
static int sense_along(const bp_draft *draft, const probes *taken, const bp_curve *space) {
  bp_vec first = bp_curve_first(space), last = bp_curve_last(space);
  bool forward = agrees(draft, taken, 0, first) && agrees(draft, taken, PROBES - 1, last);
  bool backward = agrees(draft, taken, 0, last) && agrees(draft, taken, PROBES - 1, first);
  if (!forward && !backward) return 0;
  double t[PROBES];
  for (int i = 1; i < PROBES - 1; i++) {
    t[i] = bp_curve_at(space, probe_fraction(forward ? i : PROBES - 1 - i));
    if (!lies_on(draft, taken, i, space, &t[i])) return 0;
  }
  if (forward && backward) forward = t[1] <= t[PROBES - 2];
  return forward ? 1 : -1;
}

static bool is_point(const bp_draft *draft, bp_box box) { return bp_box_size(box) <= BP_DRAFT_TINY * draft->size; }

/* The one curve that the parts make, if they meet; otherwise null. */
static const bp_curve *joined_uv(const bp_draft *draft, const bp_curve_list *parts) {
  for (int i = 1; i < parts->count; i++)
    for (int d = 0; d < 2; d++)
      if (fabs(bp_uv_get(bp_sub(bp_curve_last(parts->at[i - 1]), bp_curve_first(parts->at[i])), d)) >
          meeting * bp_draft_width(draft, d))
        return NULL;
  return parts->count > 0 ? bp_curve_join(draft->pool, parts->at, parts->count) : NULL;
}

static bp_vec piece_end(const bp_draft *draft, const bp_draft_piece *piece, bool last) {
  const bp_curve *curve = piece->space ? piece->space : piece->uv;
  bp_vec end = last ? bp_curve_last(curve) : bp_curve_first(curve);
  return piece->space ? end : bp_surface_point(draft->surface, end);
}

/* Moves to position NEXT, the right way round, the piece that goes on from POINT, and returns the gap. The given order
   and sense stand unless another is clearly better. */
static double bring_next(const bp_draft *draft, bp_draft_ring *pieces, int next, bp_vec point) {
  const double clearly = 4;
  int best = next;
  bool backward = false;
  double gap = bp_distance(point, piece_end(draft, &pieces->at[next], false));
  for (int i = next; i < pieces->count && gap > (i == next ? meeting : BP_DRAFT_GAP) * draft->size; i++)
    for (int last = 0; last < 2; last++) {
      double distance = bp_distance(point, piece_end(draft, &pieces->at[i], last));
      if (!(distance * (best == next && !backward ? clearly : 1) < gap)) continue;
      best = i;
      backward = last;
      gap = distance;
    }
  bp_draft_piece chosen = pieces->at[best];
  for (int i = best; i > next; i--) pieces->at[i] = pieces->at[i - 1];
  pieces->at[next] = backward ? bp_piece_reverse(draft->pool, chosen) : chosen;
  return gap;
}

/* Puts the pieces end to end. A border given as several closed parts becomes several rings. Returns the widest gap. */
static double chain(const bp_draft *draft, bp_draft_ring pieces, bp_rings *rings) {
  double widest = 0, small = BP_DRAFT_GAP * draft->size;
  for (int first = 0, next = 1; first < pieces.count; next++) {
    bp_vec point = piece_end(draft, &pieces.at[next - 1], true);
    double closing = bp_distance(point, piece_end(draft, &pieces.at[first], false));
    double gap = next < pieces.count ? bring_next(draft, &pieces, next, point) : INFINITY;
    if (next < pieces.count && !(closing <= small && gap > BP_DRAFT_STRAY * draft->size)) {
      widest = bp_max(widest, gap);
      continue;
    }
    widest = bp_max(widest, closing);
    BP_PUSH(draft->scratch, *rings,
            (bp_draft_ring){BP_CLONE(draft->scratch, pieces.at + first, next - first), next - first, next - first});
    first = next;
  }
  return widest;
}

static int vertex_at(const bp_brep *brep, const bp_draft_piece *piece, bool last) {
  const bp_edge *edge = &brep->edges.at[piece->edge];
  return last == (piece->from < piece->to) ? edge->end : edge->start;
}

static bool leads_on(const bp_draft *draft, const bp_brep *brep, const bp_draft_ring *ring, int index) {
  const bp_draft_piece *piece = &ring->at[index], *next = bp_ring_next(ring, index);
  return vertex_at(brep, piece, true) == vertex_at(brep, next, false) ||
         bp_distance(bp_curve_last(piece->space), bp_curve_first(next->space)) <= BP_DRAFT_GAP * draft->size;
}

/* Edges that are out of order or the wrong way round are put right, starting from one that its successor bears out. */
static void add_in_order(bp_draft *draft, const bp_brep *brep, bp_draft_ring ring) {
  int first = 0, breaks = 0;
  for (int i = ring.count - 1; i >= 0; i--) {
    if (leads_on(draft, brep, &ring, i))
      first = i;
    else
      breaks++;
  }
  if (breaks == 0) {
    BP_PUSH(draft->scratch, draft->rings, ring);
    return;
  }
  bp_draft_ring pieces = {0};
  for (int i = 0; i < ring.count; i++) BP_PUSH(draft->scratch, pieces, ring.at[(first + i) % ring.count]);
  double gap = chain(draft, pieces, &draft->rings);
  if (gap > BP_DRAFT_STRAY * draft->size)
    draft->plan->fault = bp_format(draft->pool, "its edges leave a gap of %.3g mm in their loop", gap);
}

static bool runs_twice(const bp_draft *draft) {
  bp_ints runs = {0};
  BP_EACH(ring, draft->rings)
    BP_EACH(piece, *ring) {
      if (piece->edge != BP_NONE) BP_PUSH(draft->scratch, runs, 2 * piece->edge + (piece->from > piece->to));
    }
  bp_sort_ints(runs.at, runs.count);
  for (int i = 1; i < runs.count; i++)
    if (runs.at[i] == runs.at[i - 1]) return true;
  return false;
}

static void add_shared_ring(bp_draft *draft, const bp_brep *brep, const bp_border *border) {
  bp_draft_ring ring = {0};
  BP_EACH(use, border->uses) {
    const bp_curve *space = brep->edges.at[use->edge].curve, *uv = joined_uv(draft, &use->uv);
    if (draft->specks[use->edge]) continue;
    bp_draft_piece piece = {
        .space = space, .edge = use->edge, .from = bp_curve_start(space), .to = bp_curve_end(space)};
    if (use->reversed) piece = bp_piece_reverse(draft->pool, piece);
    if (uv) {
      probes taken = probe(draft, uv);
      int sense = sense_along(draft, &taken, piece.space);
      if (sense != 0) piece.uv = sense > 0 ? uv : bp_curve_reverse(draft->pool, uv);
    }
    BP_PUSH(draft->scratch, ring, piece);
  }
  if (ring.count > 0) add_in_order(draft, brep, ring);
}

/* A border's two accounts, as pieces, with each other's curves where they match. */
typedef struct {
  bp_draft_ring space, uv;
  int matched; /* of the pieces in space */
} accounts;

static void match(const bp_draft *draft, accounts *both, bp_draft_piece *piece, const probes *taken) {
  for (int k = 0; k < both->space.count; k++) {
    bp_draft_piece *other = &both->space.at[(both->uv.count + k) % both->space.count];
    int sense = other->uv ? 0 : sense_along(draft, taken, other->space);
    if (sense == 0) continue;
    piece->space = sense > 0 ? other->space : bp_curve_reverse(draft->pool, other->space);
    other->uv = sense > 0 ? piece->uv : bp_curve_reverse(draft->pool, piece->uv);
    both->matched++;
    return;
  }
}

static accounts compare(const bp_draft *draft, const bp_border *border) {
  accounts both = {0};
  BP_EACH(curve, border->space)
    if (!is_point(draft, bp_curve_box(*curve))) BP_PUSH(draft->scratch, both.space, bp_own_piece(*curve, NULL));
  BP_EACH(curve, border->uv) {
    probes taken = probe(draft, *curve);
    if (is_point(draft, probe_box(&taken))) continue;
    bp_draft_piece piece = bp_own_piece(NULL, *curve);
    match(draft, &both, &piece, &taken);
    BP_PUSH(draft->scratch, both.uv, piece);
  }
  return both;
}

/* Whether the middle of each curve in space that has no match is on the surface. */
static bool on_surface(bp_draft *draft, const bp_draft_ring *space) {
  BP_EACH(piece, *space) {
    bp_vec middle = bp_curve_point_at(piece->space, 0.5);
    if (!piece->uv && !(bp_draft_foot(draft, middle, NULL).distance <= disagreement * draft->size)) return false;
  }
  return true;
}

/* Whether the curves in (u, v) draw the same border, though divided in another way. */
static bool same_border(const bp_draft *draft, const accounts *both) {
  BP_EACH(piece, both->uv) {
    probes taken = probe(draft, piece->uv);
    bool found = piece->space != NULL;
    for (int i = 0; i < both->space.count && !found; i++) {
      double t = bp_curve_start(both->space.at[i].space);
      found = lies_on(draft, &taken, PROBES / 2, both->space.at[i].space, &t);
    }
    if (!found) return false;
  }
  return true;
}

static bool within_domain(const bp_draft *draft, const bp_draft_ring *uv) {
  BP_EACH(piece, *uv)
    if (!piece->space && !bp_draft_holds(draft, piece->uv)) return false;
  return true;
}

/* Neighbouring faces have the curves in space in common, so those are kept if they can be. But on a closed surface only
   the curves in (u, v) tell on which side of the border the face is. */
static bool goes_by_uv(bp_draft *draft, const accounts *both, double space_gap) {
  if (both->uv.count == 0 || !within_domain(draft, &both->uv)) return false;
  if (both->matched == both->space.count) return true;
  return space_gap > disagreement * draft->size || !on_surface(draft, &both->space) ||
         (bp_draft_is_closed(draft) && same_border(draft, both));
}

static bool lift_all(const bp_draft *draft, const bp_draft_ring *pieces) {
  BP_EACH(piece, *pieces) {
    if (piece->space) continue;
    piece->uv = bp_draft_confine(draft, piece->uv);
    piece->space = bp_draft_lift(draft, piece->uv);
    if (!piece->space) return false;
  }
  return true;
}

static void add_own_rings(bp_draft *draft, const bp_border *border) {
  accounts both = compare(draft, border);
  bp_rings rings = {0};
  double space_gap = chain(draft, both.space, &rings);
  if (both.space.count == 0 || goes_by_uv(draft, &both, space_gap)) {
    rings.count = 0;
    if (lift_all(draft, &both.uv))
      chain(draft, both.uv, &rings);
    else
      draft->plan->fault = "its border leaves the surface's parameter range and is not given in space";
  }
  BP_EACH(ring, rings) BP_PUSH(draft->scratch, draft->rings, *ring);
}

static double face_size(const bp_draft *draft, const bp_brep *brep) {
  bp_box box = bp_box_empty();
  BP_EACH(border, draft->plan->borders) {
    BP_EACH(use, border->uses) box = bp_box_join(box, bp_curve_box(brep->edges.at[use->edge].curve));
    BP_EACH(curve, border->space) box = bp_box_join(box, bp_curve_box(*curve));
    for (int i = 0; i < border->uv.count && border->space.count == 0; i++) {
      probes taken = probe(draft, border->uv.at[i]);
      box = bp_box_join(box, probe_box(&taken));
    }
  }
  double whole = bp_box_size(bp_surface_box(draft->surface)), size = bp_box_size(box);
  return size > 0 && size < whole ? size : whole;
}

void bp_draft_pair(bp_draft *draft, const bp_brep *brep) {
  draft->size = face_size(draft, brep);
  draft->noise = BP_DRAFT_TINY * draft->size;
  BP_EACH(border, draft->plan->borders) {
    if (border->uses.count == 0) {
      add_own_rings(draft, border);
    } else {
      /* On a sphere even a doubtful sense is the best guide, since either side of a ring is a disc. */
      draft->sensed = !(draft->plan->unsure && draft->closed[0] && draft->closed[1]);
      add_shared_ring(draft, brep, border);
    }
  }
  if (draft->given_seam != BP_NONE && runs_twice(draft))
    draft->plan->fault = "its border runs along one edge twice in the same direction";
}
