/* Makes the ends of ordered outlines correspond, and tells the leading edge from the trailing. */
#include "blade/skin/align.h"

enum { PROBES = 64, HALVINGS = 40 };
/* Thickness is compared this far along the sides from each end, and tells if it differs by that factor. */
static const double THICKNESS_AT = 0.1, THICKER = 1.15;

static bp_vec chord_of(const bp_skin_outline *outline) {
  return bp_sub(bp_outline_end_point(outline, 1), bp_outline_end_point(outline, 0));
}

static void swap_ends(bp_skin_outline *outline) {
  bp_outline_end first = outline->ends[0];
  outline->ends[0] = outline->ends[1];
  outline->ends[1] = first;
}

/* Where the ray from the centre along DIRECTION leaves a circular outline. */
static double bearing(const bp_skin_outline *outline, bp_vec direction) {
  double step = outline->perimeter / PROBES, best = 0;
  for (int i = 1; i < PROBES; i++)
    if (bp_dot(bp_sub(bp_outline_point(outline, i * step), bp_outline_point(outline, best)), direction) > 0)
      best = i * step;
  bp_vec ahead = bp_scale(bp_cross(outline->normal, direction), outline->sense);
  for (int i = 0; i < HALVINGS; i++)
    best += ldexp(bp_dot(bp_sub(bp_outline_point(outline, best), outline->centre), ahead) < 0 ? step : -step, -i);
  return best;
}

static void lay_chord(bp_skin_outline *outline, bp_vec chord) {
  outline->ends[0].at = bearing(outline, bp_scale(chord, -1));
  outline->ends[1].at = bearing(outline, chord);
}

static void follow(bp_skin_outline *outline, const bp_skin_outline *neighbour) {
  bp_outline_square_to(outline, chord_of(neighbour));
  if (outline->circular)
    lay_chord(outline, chord_of(neighbour));
  else if (bp_dot(chord_of(outline), chord_of(neighbour)) < 0)
    swap_ends(outline);
}

static void pair_ends(bp_skin_outlines *list) {
  int first = 0;
  while (first + 1 < list->count && list->at[first].circular) first++;
  if (list->at[first].circular) lay_chord(&list->at[first], bp_any_perpendicular(list->at[first].normal));
  for (int i = first + 1; i < list->count; i++) follow(&list->at[i], &list->at[i - 1]);
  for (int i = first - 1; i >= 0; i--) follow(&list->at[i], &list->at[i + 1]);
}

static bp_skin_edge style_of(const bp_skin_outlines *list, int end) {
  bp_skin_edge style = BP_ROUND_EDGE;
  BP_EACH(outline, *list)
    if (outline->ends[end].style > style) style = outline->ends[end].style;
  return style;
}

/* Each of these is above 0 if it takes end 0 for the leading edge, and 0 if it cannot tell. */
static double by_marks(const bp_skin_outlines *list) {
  int votes = 0;
  BP_EACH(outline, *list) votes += outline->ends[0].leading - outline->ends[1].leading;
  return votes;
}

static double by_wall(const bp_skin_setting *setting, const bp_wall_line *wall, const bp_skin_outline *outline) {
  double along[2] = {0, 0};
  if (!setting->row->has_axis) return 0;
  for (int end = 0; end < 2; end++)
    bp_wall_distance(setting->row, wall, bp_outline_end_point(outline, end), &along[end]);
  return along[1] - along[0];
}

static double by_corners(const bp_stack *stack, const bp_skin_outlines *list) {
  int crisper = (style_of(list, 1) != BP_ROUND_EDGE) - (style_of(list, 0) != BP_ROUND_EDGE);
  return stack->leading == BP_END_CUT && stack->trailing == BP_END_ROUND ? -crisper : crisper;
}

static double by_thickness(const bp_skin_outlines *list) {
  double thickness[2] = {0, 0};
  BP_EACH(outline, *list)
    for (int end = 0; end < 2; end++) {
      double at = outline->ends[end].at, reach = THICKNESS_AT * outline->perimeter / 2;
      thickness[end] += bp_distance(bp_outline_point(outline, at - reach), bp_outline_point(outline, at + reach));
    }
  return (thickness[0] > THICKER * thickness[1]) - (thickness[1] > THICKER * thickness[0]);
}

static bool starts_at_leading_edge(const bp_stack *stack, const bp_skin_setting *setting,
                                   const bp_skin_outlines *list) {
  bp_vec chord = chord_of(&list->at[0]);
  double opinions[] = {by_marks(list),
                       by_wall(setting, &setting->layout->hub, &list->at[0]),
                       by_wall(setting, &setting->layout->shroud, &BP_LAST(*list)),
                       by_corners(stack, list),
                       by_thickness(list),
                       setting->row->has_axis ? bp_dot(chord, setting->row->axis) : 0};
  for (int i = 0; i < BP_LENGTH(opinions); i++)
    if (opinions[i] != 0) return opinions[i] > 0;
  return bp_dot(chord, bp_canonical_direction(chord)) > 0;
}

/* Where a cut-off edge turns round or sharp, its base goes on as a strip of the outline, as wide as it was. */
static void lend_base(bp_skin_outline *outline, const bp_skin_outline *neighbour, int end) {
  bp_outline_end *own = &outline->ends[end];
  if (own->half > 0 || neighbour->ends[end].half == 0) return;
  own->half = neighbour->ends[end].half * bp_min(outline->perimeter / neighbour->perimeter, 1);
  if (own->style == BP_SHARP_EDGE)
    own->at += outline->sense * own->half;
  else
    own->half = bp_min(own->half, own->radius);
}

void bp_match_ends(const bp_stack *stack, const bp_skin_setting *setting, bp_skin_outlines *outlines) {
  pair_ends(outlines);
  if (starts_at_leading_edge(stack, setting, outlines) == setting->swap_edges)
    BP_EACH(outline, *outlines) swap_ends(outline);
  for (int end = 0; end < 2; end++) {
    bp_skin_edge style = style_of(outlines, end);
    for (int i = 1; i < outlines->count; i++) lend_base(&outlines->at[i], &outlines->at[i - 1], end);
    for (int i = outlines->count - 2; i >= 0; i--) lend_base(&outlines->at[i], &outlines->at[i + 1], end);
    BP_EACH(outline, *outlines) outline->ends[end].style = style;
  }
}
