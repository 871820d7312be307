/* A blade's body made ready for cutting: its rims, its fillets and the levels of span between them. */
#ifndef BP_BLADE_SLICER_H
#define BP_BLADE_SLICER_H

#include "blade/slice_cut.h"
#include "blade/slice_find.h"

/* One end of the blade. Heights are levels of span, counted from it. */
typedef struct {
  bp_section rim;   /* where the wetted faces end; it has no points if they close over the tip */
  double fillet[2]; /* the least and the greatest height of its fillet; 0 if it has none */
} bp_slice_end;

/* A level as a height from END, and the reverse. */
static inline double bp_height_from(int end, double level) { return end ? 1 - level : level; }

typedef struct {
  const char *name;
  const bp_row *row;
  const bp_layout *layout;
  bp_cutter cutter;
  bp_slice_end ends[2];
} bp_slicer;

/* LAYOUT, with any wall line that it lacks taken from the faces. */
bp_layout bp_layout_with_walls(bp_pool *pool, const bp_brep *brep, const bp_row *row, const bp_layout *layout);

/* The levels are planes, or surfaces of revolution, between the blade's rims. ROW and LAYOUT are kept. */
BP_MUST_CHECK bp_status bp_slicer_init(bp_context *context, bp_pool *pool, const bp_brep *brep, const bp_row *row,
                                       const bp_layout *layout, const bp_found_blade *blade, bp_slicer *slicer);

#endif
