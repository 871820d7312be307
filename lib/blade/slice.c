#include "blade/slice.h"

#include "blade/orderly.h"

enum { PLAIN_COUNT = 21, MORE_FOR_FILLET = 10, BISECTIONS = 50 };
static const double FILLET_WEIGHT = 0.5; /* against 1 for the whole span */
/* Of a fillet's height: the toe ends where the slope is about 14 degrees, and no less than 11 where it is highest. */
static const double TOE = 0.03, LEAST_TOE = 0.02;
static const double UNEVEN = 0.01;    /* likewise: a rim that strays more is on no wall that the levels know */
static const double CLEAR = 1e-3;     /* of the span, between a fillet and a profile */
static const double WIDEST_GAP = 0.3; /* of a section's length, that is bridged */

/* Adds points on the way straight to POINT, in a section of LENGTH, and returns how far that is. */
static double bridge_to(bp_pool *pool, bp_section *section, bp_vec point, double length) {
  enum { STEPS_ROUND = 200 };
  bp_vec from = BP_LAST(section->points).point;
  int steps = (int)ceil(STEPS_ROUND * bp_distance(from, point) / length);
  for (int i = 1; i < steps; i++)
    BP_PUSH(pool, section->points, (bp_section_point){.point = bp_lerp(from, point, (double)i / steps)});
  return bp_distance(from, point);
}

static bp_vec start_of(const bp_cut_line *line) { return line->section.points.at[0].point; }

/* One loop of LINES. Where slots or end faces have broken it, the gaps are bridged. It is empty if they are wide. */
static bp_section close_up(bp_pool *pool, bp_cut_lines lines) {
  if (!lines.at) return (bp_section){0};
  bp_section section = lines.at[0].section;
  if (lines.at[0].closed) return section;
  double length = 0, gaps = 0;
  BP_EACH(line, lines) length += line->closed ? 0 : line->length;
  for (;;) {
    bp_vec from = BP_LAST(section.points).point;
    bp_cut_line *next = lines.at;
    BP_EACH(line, lines)
      if (!line->closed && bp_distance(start_of(line), from) < bp_distance(start_of(next), from)) next = line;
    gaps += bridge_to(pool, &section, start_of(next), length);
    if (next == lines.at) return gaps > WIDEST_GAP * length ? (bp_section){0} : section;
    BP_EACH(point, next->section.points) BP_PUSH(pool, section.points, *point);
    next->closed = true;
    lines.at[0].section = section;
  }
}

/* A section to make: the rim of an end, or else the cut at LEVEL slid ONTO another. */
typedef struct {
  const bp_section *rim;
  double level, onto;
} order;
typedef BP_LIST(order) orders;

typedef struct {
  bp_pool *pool;
  const bp_slicer *slicer;
  const orders *wanted;
  bp_section *sections;
} slicing;

/* An edge is cut off only if it has two corners. */
static void keep_pairs(bp_section *section, bp_mark corner) {
  int count = 0;
  BP_EACH(item, section->points) count += item->mark == corner;
  BP_EACH(item, section->points)
    if (count != 2 && item->mark == corner) item->mark = BP_MARK_NONE;
}

static void cut_one(void *data, int index) {
  const slicing *job = data;
  const order *wanted = &job->wanted->at[index];
  bp_pool *pool = bp_pool_new(job->pool);
  bp_section *section = &job->sections[index];
  *section =
      wanted->rim ? *wanted->rim : close_up(pool, bp_cut_at(pool, &job->slicer->cutter, wanted->level, wanted->onto));
  keep_pairs(section, BP_MARK_LEADING_CORNER);
  keep_pairs(section, BP_MARK_TRAILING_CORNER);
  section->name = bp_format(pool, "at %.3g%% of the span", 100 * wanted->onto);
}

static bp_status cut_all(bp_context *context, bp_pool *pool, const bp_slicer *slicer, const orders *wanted,
                         bp_stack *cut) {
  int count = wanted->count;
  slicing job = {pool, slicer, wanted, BP_NEW(pool, bp_section, count)};
  bp_parallel(context, count, cut_one, &job);
  *cut = (bp_stack){.name = slicer->name, .sections = {job.sections, count, count}};
  BP_EACH(section, cut->sections)
    if (!section->points.count)
      return BP_FAIL(context, BP_IMPOSSIBLE, "cannot cut '%s' into sections: its faces do not close round it %s",
                     slicer->name, section->name);
  return BP_OK;
}

static double fillet_height(const bp_slice_end *end) { return sqrt(end->fillet[0] * end->fillet[1]); }

/* Sections are even in this. It rises as a square root from a fillet's foot, as the fillet's arc does with height, and
   eases off beyond it. */
static double spacing_measure(const bp_slicer *slicer, double level) {
  double measure = level;
  for (int end = 0; end < 2; end++) {
    double fillet = fillet_height(&slicer->ends[end]), height = bp_height_from(end, level);
    if (fillet > 0) measure += (end ? -FILLET_WEIGHT : FILLET_WEIGHT) * sqrt(height / (fillet + height));
  }
  return measure;
}

static double level_at(const bp_slicer *slicer, double measure) {
  double low = 0, high = 1;
  for (int i = 0; i < BISECTIONS; i++)
    *(spacing_measure(slicer, (low + high) / 2) < measure ? &low : &high) = (low + high) / 2;
  return low;
}

/* How far the rim of END reaches into the span. */
static double rim_height(const bp_slicer *slicer, int end) {
  return bp_height_from(end, end ? slicer->cutter.span.high : slicer->cutter.span.low);
}

/* Part of the rim is not on its wall or cap. */
static bool is_notched(const bp_slicer *slicer, int end) {
  BP_EACH(item, slicer->ends[end].rim.points)
    if (bp_height_from(end, bp_span_at(&slicer->cutter.span, item->point, NULL)) > rim_height(slicer, end) + CLEAR)
      return true;
  return false;
}

static order end_section(const bp_slicer *slicer, int end) {
  double fillet = fillet_height(&slicer->ends[end]), uneven = rim_height(slicer, end);
  if (!slicer->ends[end].rim.points.count)
    return (order){NULL, bp_height_from(end, uneven), bp_height_from(end, uneven)};
  double toe = bp_max(TOE * fillet, LEAST_TOE * slicer->ends[end].fillet[1]);
  if (uneven < UNEVEN * fillet) return (order){NULL, bp_height_from(end, toe), end};
  return (order){&slicer->ends[end].rim, bp_height_from(end, uneven), end};
}

/* Marks the point of SECTION that faces along OUTWARD, near to CORNER, and returns it. */
static bp_vec mark_like(bp_section *section, bp_section_point corner, bp_vec outward) {
  bp_section_point *points = section->points.at;
  int count = section->points.count, best = 0;
  for (int i = 1; i < count; i++)
    if (bp_distance2(points[i].point, corner.point) < bp_distance2(points[best].point, corner.point)) best = i;
  for (int step = 1; step < count; step += count - 2)
    while (bp_dot(bp_sub(points[(best + step) % count].point, points[best].point), outward) > 0)
      best = (best + step) % count;
  points[best].mark = corner.mark;
  return points[best].point;
}

/* A fillet rounds the corners of a cut-off edge, but a mesher wants them in every section. They are followed down from
   CLEAR, the profile just above it. */
static void mark_corners(const bp_slicer *slicer, int end, const bp_section *clear, const orders *wanted,
                         bp_stack *cut) {
  int count = clear->points.count;
  for (int i = 0; i < count; i++) {
    bp_section_point corner = clear->points.at[i];
    if (!bp_mark_is_corner(corner.mark)) continue;
    bp_vec outward = bp_add(bp_unit(bp_sub(corner.point, clear->points.at[(i + 1) % count].point)),
                            bp_unit(bp_sub(corner.point, clear->points.at[(i + count - 1) % count].point)));
    for (int k = wanted->count - 1; k >= 0; k--) {
      int index = end ? wanted->count - 1 - k : k;
      if (bp_height_from(end, wanted->at[index].onto) < slicer->ends[end].fillet[1])
        corner.point = mark_like(&cut->sections.at[index], corner, outward);
    }
  }
}

static bp_vec middle_of(const bp_section *section) { return bp_box_centre(bp_section_box(section)); }

static bp_status mark_fillets(bp_context *context, bp_pool *pool, const bp_slicer *slicer, const orders *wanted,
                              bp_stack *cut) {
  if (slicer->ends[0].fillet[1] == 0 && slicer->ends[1].fillet[1] == 0) return BP_OK;
  bp_stack clear;
  bp_doubles spans;
  BP_TRY(bp_slice_profiles(context, pool, slicer, 2, &clear, &spans));
  bp_vec root = middle_of(&slicer->ends[0].rim);
  bool turned_over =
      bp_distance(middle_of(&clear.sections.at[1]), root) < bp_distance(middle_of(&clear.sections.at[0]), root);
  for (int end = 0; end < 2; end++) mark_corners(slicer, end, &clear.sections.at[end != turned_over], wanted, cut);
  return BP_OK;
}

bp_status bp_slice_whole(bp_context *context, bp_pool *pool, const bp_slicer *slicer, int count, bp_stack *stack) {
  if (!count)
    count = PLAIN_COUNT + MORE_FOR_FILLET * ((slicer->ends[0].fillet[1] > 0) + (slicer->ends[1].fillet[1] > 0));
  order ends[2] = {end_section(slicer, 0), end_section(slicer, 1)};
  double from = spacing_measure(slicer, ends[0].rim ? ends[0].level : ends[0].onto);
  double to = spacing_measure(slicer, ends[1].rim ? ends[1].level : ends[1].onto), step = (to - from) / (count - 1);
  from = bp_max(from + step, spacing_measure(slicer, ends[0].level));
  to = bp_min(to - step, spacing_measure(slicer, ends[1].level));
  orders wanted = {0};
  BP_PUSH(pool, wanted, ends[0]);
  for (int i = 0; i < count - 2; i++) {
    double level = level_at(slicer, bp_mix(from, to, i / bp_max(count - 3, 1)));
    BP_PUSH(pool, wanted, (order){NULL, level, level});
  }
  BP_PUSH(pool, wanted, ends[1]);
  bp_stack cut;
  BP_TRY(cut_all(context, pool, slicer, &wanted, &cut));
  BP_TRY(mark_fillets(context, pool, slicer, &wanted, &cut));
  BP_TRY(bp_orderly_stack(context, pool, slicer->row, slicer->layout, &cut, stack));
  if (!slicer->ends[1].rim.points.count)
    bp_note(context, "'%s' closes over its tip, so its sections end at %g%% of its span", slicer->name,
            100 * ends[1].level);
  if (is_notched(slicer, 0) || is_notched(slicer, 1))
    bp_note(context, "other faces cut an end of '%s' short, and its sections there are cut short too", slicer->name);
  return BP_OK;
}

bp_status bp_slice_profiles(bp_context *context, bp_pool *pool, const bp_slicer *slicer, int count, bp_stack *stack,
                            bp_doubles *spans) {
  order ends[2];
  for (int end = 0; end < 2; end++) {
    const bp_slice_end *own = &slicer->ends[end];
    double level = bp_height_from(end, bp_max(own->fillet[1], rim_height(slicer, end)) + CLEAR);
    ends[end] =
        own->fillet[1] > 0 || !own->rim.points.count ? (order){NULL, level, level} : (order){&own->rim, level, end};
  }
  orders wanted = {0};
  BP_PUSH(pool, wanted, ends[0]);
  for (int i = 1; i + 1 < count; i++) {
    double level = i / (count - 1.0);
    if (level > ends[0].level + CLEAR && level < ends[1].level - CLEAR)
      BP_PUSH(pool, wanted, (order){NULL, level, level});
  }
  BP_PUSH(pool, wanted, ends[1]);
  bp_stack cut;
  BP_TRY(cut_all(context, pool, slicer, &wanted, &cut));
  BP_TRY(bp_orderly_stack(context, pool, slicer->row, slicer->layout, &cut, stack));
  /* The sections are known again by their names. */
  bool turned_over = stack->sections.at[0].name == BP_LAST(cut.sections).name;
  *spans = (bp_doubles){0};
  BP_EACH(section, stack->sections)
    BP_EACH(item, wanted)
      if (section->name == cut.sections.at[item - wanted.at].name)
        BP_PUSH(pool, *spans, bp_height_from(turned_over, item->onto));
  for (int i = 1; i < spans->count; i++)
    if (spans->at[i] < spans->at[i - 1])
      return BP_FAIL(context, BP_IMPOSSIBLE, "cannot cut '%s' into sections that follow each other from root to tip",
                     slicer->name);
  return BP_OK;
}
