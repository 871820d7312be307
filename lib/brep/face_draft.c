/* The steps from a plan to closed, oriented rings. */
#include "brep/face_draft.h"

#include "brep/outline.h"

/* A ring that encloses no more than this share of the domain encloses nothing. */
static const double no_area = 1e-15;

static bool has_area(const bp_draft *draft) {
  const double places[] = {0.21, 0.53, 0.83}, flat = 1e-12;
  double size = bp_box_size(bp_surface_box(draft->surface));
  for (int i = 0; i < BP_LENGTH(places); i++) {
    bp_surface_jet jet;
    bp_vec uv = bp_uv(bp_mix(draft->low[0], draft->high[0], places[i]),
                      bp_mix(draft->low[1], draft->high[1], places[(i + 1) % BP_LENGTH(places)]));
    bp_surface_derive(draft->surface, uv, 1, &jet);
    if (bp_norm(bp_cross(jet.du, jet.dv)) * bp_draft_width(draft, 0) * bp_draft_width(draft, 1) > flat * size * size)
      return true;
  }
  return false;
}

static bool is_lost_in_rounding(const bp_surface *surface) {
  const double least_share = 1e-10;
  bp_box box = bp_surface_box(surface);
  return bp_box_size(box) < least_share * bp_norm(box.low);
}

/* How far the ends of the pieces miss each other and the surface decides what counts as on a pole or seam. */
static void measure_noise(bp_draft *draft) {
  const double margin = 2;
  double miss = 0;
  BP_EACH(ring, draft->rings)
    for (int i = 0; i < ring->count; i++) {
      const bp_draft_piece *piece = &ring->at[i];
      bp_vec end = bp_curve_last(piece->space);
      double gap = bp_distance(end, bp_curve_first(bp_ring_next(ring, i)->space));
      double off = piece->uv ? bp_distance(end, bp_surface_point(draft->surface, bp_curve_last(piece->uv)))
                             : bp_draft_foot(draft, end, NULL).distance;
      miss = bp_max(miss, gap <= BP_DRAFT_GAP * draft->size ? bp_max(gap, off) : off);
    }
  draft->noise = bp_clamp(margin * miss, BP_DRAFT_TINY * draft->size, BP_DRAFT_GAP * draft->size);
}

static bp_doubles pole_passage(bp_draft *draft, const bp_draft_piece *piece, int pole) {
  bp_doubles cuts = {0};
  bp_vec point = bp_draft_pole_point(draft, pole);
  if (piece->uv || bp_distance(bp_curve_first(piece->space), point) <= draft->noise ||
      bp_distance(bp_curve_last(piece->space), point) <= draft->noise)
    return cuts;
  double t = bp_curve_project(piece->space, point);
  if (bp_distance(bp_curve_point(piece->space, t), point) <= draft->noise) BP_PUSH(draft->scratch, cuts, t);
  return cuts;
}

/* Whether the given curves in (u, v) close without help from a seam. */
static bool is_laid_out(const bp_draft *draft, const bp_draft_ring *ring) {
  BP_EACH(piece, *ring)
    if (!piece->uv || !bp_draft_holds(draft, piece->uv)) return false;
  for (int i = 0; i < ring->count; i++) {
    bp_vec jump = bp_sub(bp_curve_last(ring->at[i].uv), bp_curve_first(bp_ring_next(ring, i)->uv));
    for (int d = 0; d < 2; d++)
      if (draft->closed[d] && fabs(bp_uv_get(jump, d)) > bp_draft_width(draft, d) / 2 &&
          bp_draft_pole_at(draft, bp_curve_last(ring->at[i].space)) == BP_NONE)
        return false;
  }
  return true;
}

static double least_area(const bp_draft *draft) {
  return no_area * bp_draft_width(draft, 0) * bp_draft_width(draft, 1);
}

static bool needs_seams(const bp_draft *draft) {
  if (!bp_draft_is_closed(draft)) return false;
  double area = 0;
  BP_EACH(ring, draft->rings) {
    if (!is_laid_out(draft, ring)) return true;
    area += bp_ring_area(draft, ring);
  }
  return (draft->sensed && bp_draft_is_borderless(draft) ? area : fabs(area)) <= least_area(draft);
}

static bool keeps_uv(const bp_draft *draft, const bp_draft_piece *piece) {
  if (!piece->uv || !bp_draft_is_closed(draft)) return piece->uv != NULL;
  return bp_draft_holds(draft, piece->uv) && !bp_trace_follows_seam(draft, &piece->trace, 0) &&
         !bp_trace_follows_seam(draft, &piece->trace, 1);
}

static bool complete_uv(bp_draft *draft) {
  for (int pole = 0; pole < 4; pole++)
    if (draft->pole[pole / 2][pole % 2]) bp_draft_divide(draft, pole_passage, pole);
  if (!bp_draft_trace_all(draft) || (bp_draft_is_closed(draft) && !bp_draft_unwind(draft))) return false;
  BP_EACH(ring, draft->rings)
    BP_EACH(piece, *ring) {
      if (!keeps_uv(draft, piece)) piece->uv = bp_draft_pull(draft, piece);
    }
  return true;
}

/* The largest ring is the outer one, whatever the file says. */
static void orient_by_area(bp_draft *draft) {
  double *areas = BP_NEW(draft->scratch, double, draft->rings.count), whole = least_area(draft) / no_area;
  int outer = 0;
  for (int i = 0; i < draft->rings.count; i++) {
    areas[i] = bp_ring_area(draft, &draft->rings.at[i]);
    if (fabs(areas[i]) > fabs(areas[outer])) outer = i;
  }
  if (draft->plan->holes_only && fabs(areas[outer]) < whole * (1 - BP_DRAFT_TINY)) outer = BP_NONE;
  for (int i = 0; i < draft->rings.count; i++)
    if ((areas[i] > 0) != (i == outer)) bp_draft_turn_ring(draft, i);
}

static bool encloses(const bp_draft *draft, const bp_draft_ring *outer, bp_vec uv) {
  bp_loop loop = {0};
  BP_EACH(piece, *outer) BP_PUSH(draft->scratch, loop, bp_edge_trim(piece->uv, 0, false));
  return bp_outline_contains(bp_outline_new(draft->scratch, &loop, 1), uv);
}

static void add_hole(bp_draft *draft, const bp_draft_ring *hole) {
  int region = 0;
  while (region < draft->regions.count - 1 &&
         !encloses(draft, &draft->regions.at[region].at[0], bp_curve_first(hole->at[0].uv)))
    region++;
  BP_PUSH(draft->scratch, draft->regions.at[region], *hole);
}

static void add_region(bp_draft *draft, bp_draft_ring outer) {
  bp_rings region = {0};
  BP_PUSH(draft->scratch, region, outer);
  BP_PUSH(draft->scratch, draft->regions, region);
}

static void gather_regions(bp_draft *draft, bool may_be_whole) {
  bp_rings holes = {0};
  BP_EACH(ring, draft->rings) {
    double area = bp_ring_area(draft, ring);
    if (area > least_area(draft)) add_region(draft, *ring);
    if (area < -least_area(draft)) BP_PUSH(draft->scratch, holes, *ring);
  }
  if (draft->regions.count == 0 && !may_be_whole) {
    draft->plan->fault = "its border encloses nothing";
    return;
  }
  if (draft->regions.count == 0) {
    BP_PUSH(draft->scratch, draft->rings, bp_draft_whole_ring(draft));
    add_region(draft, BP_LAST(draft->rings));
  }
  BP_EACH(hole, holes) add_hole(draft, hole);
}

static bool finish_rings(bp_draft *draft) {
  measure_noise(draft);
  bool seamed = needs_seams(draft);
  if ((seamed || !bp_draft_is_closed(draft)) && !complete_uv(draft)) return false;
  if (seamed) bp_draft_walk(draft);
  BP_EACH(ring, draft->rings) bp_draft_close_ring(draft, ring);
  if (!seamed) orient_by_area(draft);
  return true;
}

static int edge_used_twice(const bp_draft *draft) {
  bp_ints edges = {0};
  BP_EACH(border, draft->plan->borders)
    BP_EACH(use, border->uses) BP_PUSH(draft->scratch, edges, use->edge);
  bp_sort_ints(edges.at, edges.count);
  for (int i = 1; i < edges.count; i++)
    if (edges.at[i] == edges.at[i - 1]) return edges.at[i];
  return BP_NONE;
}

void bp_draft_make(bp_draft *draft, const bp_brep *brep) {
  bp_face_plan *plan = draft->plan;
  draft->given_seam = edge_used_twice(draft);
  bp_draft_set_surface(draft, plan->face.surface);
  if (!has_area(draft)) {
    plan->fault = "its surface has no area";
    return;
  }
  if (is_lost_in_rounding(draft->surface)) {
    plan->fault = "it is so small for its distance from the origin that its shape is lost in rounding";
    return;
  }
  bp_draft_pair(draft, brep);
  if (plan->fault || (draft->rings.count > 0 && !finish_rings(draft))) return;
  gather_regions(draft, plan->holes_only || plan->borders.count == 0 || bp_draft_is_borderless(draft));
  bp_draft_pair_seams(draft);
}
