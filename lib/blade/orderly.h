/* Sections put in the order that meshers ask for, with their own points. */
#ifndef BP_BLADE_ORDERLY_H
#define BP_BLADE_ORDERLY_H

#include "base/context.h"
#include "blade/row.h"
#include "blade/sections.h"

/* The sections of STACK from root to tip, each starting at its leading edge and running the same way round. Each has
   marks at both edges, and no others: one for a round or sharp edge, and two corners for one that is cut off. Of a
   leading edge's corners, the section starts at the one that leads along a side. */
BP_MUST_CHECK bp_status bp_orderly_stack(bp_context *context, bp_pool *pool, const bp_row *row, const bp_layout *layout,
                                         const bp_stack *stack, bp_stack *orderly);

/* In such a section, the points at which its sides end: CORNERS[0] at the leading edge and CORNERS[1] at the trailing,
   each in the order of the sides. The second side starts at CORNERS[1][1], and its end may be the count of points. */
void bp_side_ends(const bp_section *section, int corners[2][2]);

#endif
