/* Following curves in space over a draft's surface. */
#include "brep/face_draft.h"
#include "spline/fit.h"

enum { LEAST_STEPS = 8, MOST_HALVINGS = 12, NOISY_STEP = 400 };
static const double trace_chord = 4e-4, trace_turn = 0.3;
/* Shares of the domain. */
static const double longest_step = 0.125, most_slack = 1.0 / 64;
/* How far along its last step a curve is looked at to see in which direction it meets a pole. */
static const double beside_pole = 1e-2;

static bp_vec wrapped(const bp_draft *draft, bp_vec uv) {
  for (int d = 0; d < 2; d++) {
    double value = bp_uv_get(uv, d), width = bp_draft_width(draft, d);
    if (draft->closed[d] && (value < draft->low[d] || value > draft->high[d]))
      uv = bp_uv_with(uv, d, value - width * floor((value - draft->low[d]) / width));
  }
  return uv;
}

static bp_border_foot foot_at(const bp_draft *draft, bp_vec point, bp_vec uv) {
  return (bp_border_foot){.uv = uv, .distance = bp_distance(bp_surface_point(draft->surface, uv), point)};
}

/* A search that stops at a seam goes on from its other side. */
static bp_border_foot past_seams(const bp_draft *draft, bp_vec point, bp_vec uv) {
  bp_border_foot best = foot_at(draft, point, uv);
  for (int d = 0; d < 2; d++) {
    double value = bp_uv_get(best.uv, d);
    if (!draft->closed[d] || (value > draft->low[d] && value < draft->high[d])) continue;
    bp_vec guess = bp_uv_with(best.uv, d, draft->low[d] + draft->high[d] - value);
    bp_border_foot other = foot_at(draft, point, bp_surface_project_from(draft->surface, point, guess));
    if (other.distance < best.distance) best = other;
  }
  return best;
}

static bp_border_foot search(bp_draft *draft, bp_vec point) {
  const double nudge = 0.03;
  bp_box domain = bp_surface_domain(draft->surface);
  if (!draft->grid) draft->grid = bp_surface_grid_new(draft->scratch, draft->surface, domain);
  bp_border_foot foot = past_seams(draft, point, bp_surface_project(draft->grid, point));
  if (foot.distance <= draft->noise) return foot;
  /* The search may have come to rest on the far side of a thin tube, where the distance has no slope. */
  bp_vec aside = wrapped(draft, bp_along(foot.uv, nudge, bp_sub(domain.high, domain.low)));
  bp_border_foot other = past_seams(draft, point, bp_surface_project_from(draft->surface, point, aside));
  return other.distance < foot.distance / 2 ? other : foot;
}

bp_border_foot bp_draft_foot(bp_draft *draft, bp_vec point, const bp_vec *near) {
  bp_border_foot foot = {.distance = INFINITY};
  if (near) foot = past_seams(draft, point, bp_surface_project_from(draft->surface, point, wrapped(draft, *near)));
  if (!(foot.distance <= draft->noise)) {
    bp_border_foot other = search(draft, point);
    if (!(other.distance >= foot.distance / 2)) foot = other;
  }
  for (int d = 0; near && d < 2; d++) {
    double value = bp_uv_get(foot.uv, d), width = bp_draft_width(draft, d);
    if (draft->closed[d])
      foot.uv = bp_uv_with(foot.uv, d, value + width * round((bp_uv_get(*near, d) - value) / width));
  }
  return foot;
}

/* At a pole one coordinate is free: it is taken from just before. */
static bp_border_foot step_to(bp_draft *draft, const bp_curve *curve, const bp_border_foot *from, double t) {
  bp_vec point = bp_curve_point(curve, t);
  int pole = bp_draft_pole_at(draft, point);
  if (pole != BP_NONE) point = bp_curve_point(curve, bp_mix(t, from->t, beside_pole));
  bp_border_foot foot = bp_draft_foot(draft, point, &from->uv);
  if (pole != BP_NONE) foot.uv = bp_uv_with(foot.uv, pole / 2, (pole % 2 ? draft->high : draft->low)[pole / 2]);
  foot.t = t;
  return foot;
}

static bool is_long_step(const bp_draft *draft, bp_vec from, bp_vec to) {
  for (int d = 0; d < 2; d++)
    if (draft->closed[d] && fabs(bp_uv_get(bp_sub(to, from), d)) > longest_step * bp_draft_width(draft, d)) return true;
  return false;
}

/* From LAST, which is returned as it then is. */
static bp_border_foot extend(bp_draft *draft, const bp_curve *curve, bp_trace *trace, bp_border_foot last, double t) {
  for (int halvings = 0, tries = 0; last.t != t; tries++) {
    bp_border_foot foot = step_to(draft, curve, &last, halvings ? bp_mix(last.t, t, ldexp(1, -halvings)) : t);
    bool on_surface = foot.distance <= BP_DRAFT_STRAY * draft->size;
    if (on_surface && is_long_step(draft, last.uv, foot.uv) && tries < MOST_HALVINGS * MOST_HALVINGS &&
        halvings < MOST_HALVINGS) {
      halvings++;
      continue;
    }
    BP_PUSH(draft->scratch, *trace, foot);
    last = foot;
    halvings = 0;
  }
  return last;
}

/* A curve of many spans can be followed with fewer samples than it has spans. False if they are too few after all. */
static bool thin_out(const bp_curve *curve, bp_doubles *t, double chord) {
  enum { LONGEST_RUN = 4 };
  bp_vec run[LONGEST_RUN + 1] = {bp_curve_point(curve, t->at[0])};
  int kept = 1, length = 0;
  for (int i = 1; i < t->count; i++) {
    bp_vec next = bp_curve_point(curve, t->at[i]);
    bool straight = length < LONGEST_RUN;
    if (length > 0 && bp_angle(bp_sub(run[length], run[length - 1]), bp_sub(next, run[length])) > trace_turn)
      return false;
    for (int k = 1; k <= length && straight; k++)
      straight = bp_segment_distance(run[0], next, run[k]) <= chord &&
                 bp_angle(bp_sub(run[k], run[0]), bp_sub(next, run[k])) <= trace_turn / 2;
    if (!straight) {
      t->at[kept++] = t->at[i - 1];
      run[0] = run[length];
      length = 0;
    }
    run[++length] = next;
  }
  t->at[kept++] = BP_LAST(*t);
  t->count = kept;
  return true;
}

static bp_doubles stations(const bp_draft *draft, const bp_curve *curve) {
  double size = bp_max(draft->size, bp_box_size(bp_curve_box(curve)));
  const bp_basis *basis = &curve->basis;
  bp_doubles fine = {0}, coarse = bp_basis_breaks(draft->scratch, basis, bp_basis_start(basis), bp_basis_end(basis), 2);
  if (coarse.count <= 4 * LEAST_STEPS || !thin_out(curve, &coarse, trace_chord * size))
    coarse = bp_curve_flatten(draft->scratch, curve, trace_chord * size, trace_turn);
  int steps = coarse.count - 1, parts = (LEAST_STEPS + steps - 1) / steps;
  for (int i = 0; i < steps; i++)
    for (int k = 0; k < parts; k++)
      BP_PUSH(draft->scratch, fine, bp_mix(coarse.at[i], coarse.at[i + 1], (double)k / parts));
  BP_PUSH(draft->scratch, fine, BP_LAST(coarse));
  return fine;
}

/* From the middle outwards, since it is at its ends that a curve may lie on two parts of the surface. */
static bp_trace trace_curve(bp_draft *draft, const bp_curve *curve) {
  bp_doubles t = stations(draft, curve);
  int middle = t.count / 2;
  bp_border_foot first = bp_draft_foot(draft, bp_curve_point(curve, t.at[middle]), NULL);
  first.t = t.at[middle];
  bp_trace back = {0}, trace = {0};
  BP_PUSH(draft->scratch, back, first);
  bp_border_foot last = first;
  for (int i = middle - 1; i >= 0; i--) last = extend(draft, curve, &back, last, t.at[i]);
  last = first;
  for (int i = back.count - 1; i >= 0; i--) BP_PUSH(draft->scratch, trace, back.at[i]);
  for (int i = middle + 1; i < t.count; i++) last = extend(draft, curve, &trace, last, t.at[i]);
  return trace;
}

static void set_slack(const bp_draft *draft, bp_border_foot *foot) {
  bp_surface_jet jet;
  bp_surface_derive(draft->surface, wrapped(draft, foot->uv), 1, &jet);
  foot->slack = bp_uv(bp_min(most_slack * bp_draft_width(draft, 0), draft->noise / bp_norm(jet.du)),
                      bp_min(most_slack * bp_draft_width(draft, 1), draft->noise / bp_norm(jet.dv)));
}

static double farthest(const bp_trace *trace) {
  double distance = 0;
  BP_EACH(foot, *trace) distance = bp_max(distance, foot->distance);
  return distance;
}

bool bp_draft_trace_all(bp_draft *draft) {
  BP_EACH(ring, draft->rings)
    BP_EACH(piece, *ring) {
      if (piece->trace.count > 0 || (piece->uv && !bp_draft_is_closed(draft))) continue;
      piece->trace = trace_curve(draft, piece->space);
      double distance = farthest(&piece->trace);
      if (!(distance <= BP_DRAFT_STRAY * draft->size)) {
        bp_vec start = bp_curve_first(piece->space);
        draft->plan->fault =
            bp_format(draft->pool, "its border from " BP_POINT_FORMAT " lies up to %.3g off its surface", BP_XYZ(start),
                      distance);
        return false;
      }
      BP_EACH(foot, piece->trace) set_slack(draft, foot);
    }
  return true;
}

bool bp_trace_follows_seam(const bp_draft *draft, const bp_trace *trace, int d) {
  if (!draft->closed[d]) return false;
  BP_EACH(foot, *trace)
    if (fabs(remainder(bp_uv_get(foot->uv, d) - draft->low[d], bp_draft_width(draft, d))) > bp_uv_get(foot->slack, d))
      return false;
  return true;
}

/* The whole turns that bring the trace into the domain. Along a seam, it takes the side with the face on its left. */
static double turns_home(const bp_draft *draft, const bp_trace *trace, int d) {
  if (!draft->closed[d]) return 0;
  double sum = 0, width = bp_draft_width(draft, d), home = draft->low[d] + width / 2;
  BP_EACH(foot, *trace) sum += bp_uv_get(foot->uv, d);
  if (bp_trace_follows_seam(draft, trace, d)) {
    bool ascends = bp_uv_get(BP_LAST(*trace).uv, 1 - d) > bp_uv_get(trace->at[0].uv, 1 - d);
    home = ascends == (d == 0) ? draft->high[d] : draft->low[d];
  }
  return width * round((home - sum / trace->count) / width);
}

/* Whether coordinate D stays within TOLERANCE, a length in space, of what it is in the middle. */
static bool keeps_level(const bp_draft *draft, const bp_trace *trace, int d, double tolerance) {
  double level = bp_uv_get(trace->at[trace->count / 2].uv, d);
  BP_EACH(foot, *trace)
    if (fabs(bp_uv_get(foot->uv, d) - level) > bp_uv_get(foot->slack, d) * tolerance / draft->noise) return false;
  return true;
}

/* Near a pole the parameters swing round faster than a curve can be followed without its trace. */
static const bp_curve *pull_by_steps(const bp_draft *draft, const bp_draft_piece *piece, bp_vec shift,
                                     double tolerance) {
  const bp_trace *trace = &piece->trace;
  const bp_curve **steps = BP_NEW(draft->scratch, const bp_curve *, trace->count - 1);
  for (int i = 0; i + 1 < trace->count; i++) {
    const bp_curve *part = bp_curve_part(draft->scratch, piece->space, trace->at[i].t, trace->at[i + 1].t);
    bp_vec start = bp_box_nearest(bp_surface_domain(draft->surface), bp_add(trace->at[i].uv, shift));
    steps[i] = bp_curve_pull(draft->scratch, draft->surface, part, start, tolerance);
    /* A short step that needs so many points follows noise, as the next would too. The gap is measured afterwards. */
    if (steps[i]->basis.count > NOISY_STEP) tolerance *= (double)steps[i]->basis.count / NOISY_STEP;
  }
  return bp_curve_copy(draft->pool, bp_curve_join(draft->scratch, steps, trace->count - 1));
}

/* Whether the trace comes so near a pole that a whole turn round it is short beside the face. */
static bool skirts_pole(const bp_draft *draft, const bp_trace *trace) {
  const double short_turn = 0.5;
  for (int d = 0; d < 2; d++)
    if (draft->closed[d] && (draft->pole[1 - d][0] || draft->pole[1 - d][1]))
      BP_EACH(foot, *trace)
        if (draft->noise / bp_uv_get(foot->slack, d) * bp_draft_width(draft, d) < short_turn * draft->size) return true;
  return false;
}

const bp_curve *bp_draft_pull(bp_draft *draft, const bp_draft_piece *piece) {
  const double share_of_miss = 0.05;
  const bp_trace *trace = &piece->trace;
  double tolerance = bp_max(BP_DRAFT_FIT * draft->size, share_of_miss * farthest(trace));
  bp_vec shift = bp_uv(turns_home(draft, trace, 0), turns_home(draft, trace, 1));
  bp_box domain = bp_surface_domain(draft->surface);
  bp_vec start = bp_box_nearest(domain, bp_add(trace->at[0].uv, shift));
  bp_vec middle = bp_box_nearest(domain, bp_add(trace->at[trace->count / 2].uv, shift));
  bp_vec end = bp_box_nearest(domain, bp_add(BP_LAST(*trace).uv, shift));
  for (int d = 0; d < 2; d++) {
    double level = bp_uv_get(middle, d);
    if (bp_trace_follows_seam(draft, trace, d))
      level = level < draft->low[d] + bp_draft_width(draft, d) / 2 ? draft->low[d] : draft->high[d];
    else if (!keeps_level(draft, trace, d, tolerance))
      continue;
    return bp_curve_line(draft->pool, bp_uv_with(start, d, level), bp_uv_with(end, d, level));
  }
  if (skirts_pole(draft, trace)) return pull_by_steps(draft, piece, shift, tolerance);
  return bp_curve_pull(draft->pool, draft->surface, piece->space, start, tolerance);
}
