/* Outlines into their order from root to tip, all running the same way round. */
#include "blade/skin/align.h"

#include "spline/project.h"

enum { PROBES = 24, CROSSINGS = 6 };
/* Of the chord: sections nearer than this are at one height, and alike if they differ by no more than that. */
static const double SAME_HEIGHT = 2e-5, ALIKE = 1e-3;
static const double NEAR = 0.01; /* of the chord */

static void swap(bp_skin_outline *a, bp_skin_outline *b) {
  bp_skin_outline kept = *a;
  *a = *b;
  *b = kept;
}

static void turn_over(bp_skin_outline *outline) {
  outline->normal = bp_scale(outline->normal, -1);
  outline->sense = -outline->sense;
}

/* SHARE of the way from END to the other, on the side that runs in the outline's sense (WAY 1) or against it. */
static double side_place(const bp_skin_outline *outline, int end, int way, double share) {
  double step = outline->ends[end].half + share * bp_outline_side(outline, way > 0 ? end : !end);
  return bp_outline_wrap(outline, outline->ends[end].at + way * outline->sense * step);
}

/* Straight across from the point at T; or at GUESS, if a thick section has no such place. */
static bp_vec opposite_point(const bp_skin_outline *outline, double t, double guess) {
  double foot = bp_curve_project_from(outline->curve, bp_curve_point(outline->curve, t), guess);
  bool came_round = fabs(remainder(foot - t, outline->perimeter)) < fabs(remainder(guess - t, outline->perimeter)) / 2;
  return bp_curve_point(outline->curve, came_round ? guess : foot);
}

/* How far B lies beyond A, across the sections. Near ones are compared all along their sides: where they are curved
   and one is wider, as in a fillet, their centres do not tell. */
static double advance(const bp_skin_outline *a, const bp_skin_outline *b) {
  double between_centres = bp_dot(bp_sub(b->level, a->level), bp_unit(bp_add(a->normal, b->normal))), sum = 0;
  if (fabs(between_centres) > NEAR * a->chord) return between_centres;
  bp_vec start = bp_outline_end_point(a, 0);
  int end = bp_distance(bp_outline_end_point(b, 1), start) < bp_distance(bp_outline_end_point(b, 0), start);
  for (int i = 0; i < CROSSINGS; i++) {
    double share = (i + 0.5) / CROSSINGS, t = side_place(a, 0, 1, share);
    bp_vec point = bp_curve_point(a->curve, t), tangent = bp_scale(bp_curve_tangent(a->curve, t), a->sense);
    bp_vec opposite = opposite_point(a, t, side_place(a, 0, -1, share));
    bp_vec normal = bp_unit(bp_cross(tangent, bp_sub(opposite, point)));
    for (int way = -1; way < 2; way += 2) {
      bp_vec from = way > 0 ? point : opposite;
      double foot = bp_curve_project_from(b->curve, from, side_place(b, end, way, share));
      sum += bp_dot(bp_sub(bp_curve_point(b->curve, foot), from), normal);
    }
  }
  return sum / (2 * CROSSINGS);
}

/* Turns the normals to agree, and to point along the list on the whole. Returns whether every step then advances. */
static bool orient(bp_skin_outlines *list) {
  double total = 0;
  for (int i = 1; i < list->count; i++) {
    if (bp_dot(list->at[i - 1].normal, list->at[i].normal) < 0) turn_over(&list->at[i]);
    total += advance(&list->at[i - 1], &list->at[i]);
  }
  if (total < 0)
    BP_EACH(outline, *list) turn_over(outline);
  for (int i = 1; i < list->count; i++)
    if (advance(&list->at[i - 1], &list->at[i]) < -SAME_HEIGHT * list->at[i].chord) return false;
  return true;
}

/* Of those from FIRST on, the one nearest to POINT if SIGN is 1, and the farthest if it is -1. */
static int pick(const bp_skin_outlines *list, int first, bp_vec point, double sign) {
  int best = first;
  for (int i = first + 1; i < list->count; i++)
    if (sign * bp_distance2(list->at[i].level, point) < sign * bp_distance2(list->at[best].level, point)) best = i;
  return best;
}

/* Nearest neighbours from one end give nearly the order, and enough to orient by; insertion finishes it. */
static void sort(bp_skin_outlines *list) {
  bp_skin_outline *at = list->at;
  swap(&at[0], &at[pick(list, 0, at[0].level, -1)]);
  for (int i = 1; i < list->count; i++) swap(&at[i], &at[pick(list, i, at[i - 1].level, 1)]);
  if (orient(list)) return;
  for (int i = 1; i < list->count; i++)
    for (int j = i; j > 0 && advance(&at[j - 1], &at[j]) < 0; j--) swap(&at[j - 1], &at[j]);
}

/* Lower at the root, if the walls or the axis tell. */
static double height(const bp_skin_setting *setting, const bp_skin_outline *outline) {
  const bp_wall_line *hub = &setting->layout->hub, *shroud = &setting->layout->shroud;
  const bp_row *row = setting->row;
  double sum = 0;
  for (int i = 0; i < PROBES; i++) {
    bp_vec point = bp_outline_point(outline, outline->perimeter * i / PROBES);
    if (hub->points.count > 1) sum += bp_wall_distance(row, hub, point, NULL);
    if (shroud->points.count > 1) sum -= bp_wall_distance(row, shroud, point, NULL);
    if (hub->points.count < 2 && shroud->points.count < 2)
      sum += bp_norm(bp_across(bp_sub(point, row->origin), row->axis));
  }
  return sum / PROBES;
}

static bool starts_at_tip(const bp_skin_setting *setting, const bp_skin_outlines *list, bool came_in_order) {
  const bp_skin_outline *first = &list->at[0], *last = &BP_LAST(*list);
  bp_vec span = bp_sub(last->level, first->level);
  double rise = setting->row->has_axis ? height(setting, last) - height(setting, first) : 0;
  if (fabs(rise) > bp_norm(span) / 2) return rise < 0;
  return !came_in_order && bp_dot(span, bp_canonical_direction(span)) < 0;
}

static double farthest_from(const bp_skin_outline *outline, const bp_skin_outline *other) {
  double farthest = 0;
  for (int i = 0; i < PROBES; i++) {
    bp_vec point = bp_outline_point(outline, outline->perimeter * i / PROBES);
    farthest =
        bp_max(farthest, bp_distance(point, bp_curve_point(other->curve, bp_curve_project(other->curve, point))));
  }
  return farthest;
}

static bp_status drop_repeats(bp_context *context, bp_pool *pool, bp_skin_outlines *list) {
  int kept = 1;
  for (int i = 1; i < list->count; i++) {
    const bp_skin_outline *before = &list->at[kept - 1], *outline = &list->at[i];
    if (advance(before, outline) > SAME_HEIGHT * outline->chord) {
      list->at[kept++] = *outline;
      continue;
    }
    const char *label = bp_outline_label(pool, outline), *other = bp_outline_label(pool, before);
    if (farthest_from(outline, before) > ALIKE * outline->chord)
      return BP_FAIL(context, BP_BAD_INPUT, "%s and %s differ, but lie at the same height; leave one of them out",
                     other, label);
    bp_note(context, "%s repeats %s, and is left out", label, other);
  }
  list->count = kept;
  return BP_OK;
}

bp_status bp_order_outlines(bp_context *context, bp_pool *pool, const bp_skin_setting *setting,
                            bp_skin_outlines *outlines) {
  bool came_in_order = orient(outlines);
  if (!came_in_order) sort(outlines);
  if (starts_at_tip(setting, outlines, came_in_order)) {
    for (int i = 0; i < outlines->count / 2; i++) swap(&outlines->at[i], &outlines->at[outlines->count - 1 - i]);
    BP_EACH(outline, *outlines) turn_over(outline);
  }
  return drop_repeats(context, pool, outlines);
}
