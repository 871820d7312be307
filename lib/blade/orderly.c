#include "blade/orderly.h"

#include "blade/skin/align.h"

#include <assert.h>

static int nearest_point(const bp_skin_outline *outline, double t) {
  int nearest = 0;
  double least = INFINITY;
  for (int i = 0; i < outline->section->points.count; i++) {
    double apart = fabs(remainder(outline->at[i] - t, outline->perimeter));
    if (apart < least) nearest = i;
    least = bp_min(least, apart);
  }
  return nearest;
}

/* The point at which a side leaves END (WAY 1) or reaches it (WAY -1). */
static int side_end(const bp_skin_outline *outline, int end, int way) {
  return nearest_point(outline, outline->ends[end].at + way * outline->sense * outline->ends[end].half);
}

static bp_section orderly_section(bp_pool *pool, const bp_skin_outline *outline) {
  static const bp_mark SINGLE[] = {BP_MARK_LEADING, BP_MARK_TRAILING},
                       CORNER[] = {BP_MARK_LEADING_CORNER, BP_MARK_TRAILING_CORNER};
  const bp_section *given = outline->section;
  bp_section section = {.name = given->name};
  int count = given->points.count, start = side_end(outline, 0, 1);
  for (int i = 0; i < count; i++)
    BP_PUSH(pool, section.points,
            (bp_section_point){.point = given->points.at[(start + count + outline->sense * i) % count].point});
  assert(section.points.at);
  for (int end = 1; end >= 0; end--) {
    int leaves = (count + outline->sense * (side_end(outline, end, 1) - start)) % count;
    int reaches = (count + outline->sense * (side_end(outline, end, -1) - start)) % count;
    section.points.at[leaves].mark = section.points.at[reaches].mark = leaves == reaches ? SINGLE[end] : CORNER[end];
  }
  return section;
}

bp_status bp_orderly_stack(bp_context *context, bp_pool *pool, const bp_row *row, const bp_layout *layout,
                           const bp_stack *stack, bp_stack *orderly) {
  bp_skin_outlines outlines;
  bp_status status =
      bp_align_sections(context, pool, stack, &(bp_skin_setting){.row = row, .layout = layout}, &outlines);
  if (status != BP_OK)
    return BP_FAIL(context, status, "cannot order the sections of '%s': %s", stack->name, bp_context_message(context));
  *orderly = (bp_stack){.name = stack->name};
  BP_EACH(outline, outlines) BP_PUSH(pool, orderly->sections, orderly_section(pool, outline));
  return BP_OK;
}

void bp_side_ends(const bp_section *section, int corners[2][2]) {
  corners[0][0] = corners[1][0] = corners[1][1] = 0;
  corners[0][1] = section->points.count;
  for (int i = 1; i < section->points.count; i++) {
    bp_mark mark = section->points.at[i].mark;
    if (mark == BP_MARK_LEADING_CORNER) corners[0][1] = i;
    if (mark != BP_MARK_TRAILING && mark != BP_MARK_TRAILING_CORNER) continue;
    if (!corners[1][0]) corners[1][0] = i;
    corners[1][1] = i;
  }
}
