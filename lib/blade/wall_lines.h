/* A row's walls as lines in the meridional plane. */
#ifndef BP_BLADE_WALL_LINES_H
#define BP_BLADE_WALL_LINES_H

#include "blade/row.h"
#include "blade/sections.h"
#include "brep/brep.h"

/* From inlet to outlet along the edges where faces with the role WALL meet the first periodic side. Empty if the row
   has no axis or there are no such edges. */
bp_wall_line bp_wall_line_of_faces(bp_pool *pool, const bp_brep *brep, const bp_row *row, bp_role wall);

/* If the body "fluid" is all that tells of the walls, puts their lines in LAYOUT, and the gap between the shroud and
   the tip of "blade", so that the row can be built again without the fluid. Otherwise false, with LAYOUT unchanged. */
bool bp_take_passage_layout(bp_pool *pool, const bp_brep *brep, const bp_row *row, bp_layout *layout);

/* Along COUNT curves, which lie end to end in any order. It starts at the first free end among them. */
bp_wall_line bp_wall_line_of_curves(bp_pool *pool, const bp_curve *const *curves, int count, const bp_row *row);

#endif
