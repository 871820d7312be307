/* From a stack of sections as they came to outlines that correspond. */
#ifndef BP_BLADE_SKIN_ALIGN_H
#define BP_BLADE_SKIN_ALIGN_H

#include "base/context.h"
#include "blade/row.h"
#include "blade/skin/outline.h"

/* What may tell root from tip and leading edge from trailing. */
typedef struct {
  const bp_row *row;
  const bp_layout *layout;
  bool swap_edges; /* take the other edge for the leading one */
} bp_skin_setting;

/* OUTLINES come in order from root to tip. In each, end 0 is the leading edge, the ends have the styles that they have
   in all the others, and the normal and sense are such that u runs anticlockwise seen from the tip. */
BP_MUST_CHECK bp_status bp_align_sections(bp_context *context, bp_pool *pool, const bp_stack *stack,
                                          const bp_skin_setting *setting, bp_skin_outlines *outlines);

/* The steps of that. The first orders the outlines and sets their senses; the second sees to their ends. */
BP_MUST_CHECK bp_status bp_order_outlines(bp_context *context, bp_pool *pool, const bp_skin_setting *setting,
                                          bp_skin_outlines *outlines);
void bp_match_ends(const bp_stack *stack, const bp_skin_setting *setting, bp_skin_outlines *outlines);

/* "section 3 (profile.curve:312)", for messages. */
const char *bp_outline_label(bp_pool *pool, const bp_skin_outline *outline);
/* How far POINT is from a wall that is known, and if ALONG is not null, how far from the inlet its foot is. */
double bp_wall_distance(const bp_row *row, const bp_wall_line *wall, bp_vec point, double *along);

#endif
