/* Two faces that meet along a bend, or one on both sides of a seam, may each join the same two nodes of their borders.
   That line would be the side of four triangles. */
#ifndef BP_BREP_MESH_DIAGONALS_H
#define BP_BREP_MESH_DIAGONALS_H

#include "brep/tessellate.h"

typedef struct {
  int face, vertices[2];
} bp_diagonal;
typedef BP_LIST(bp_diagonal) bp_diagonals;

/* All but one of each set of such lines. So far MESH has only the nodes on its edges, and other vertices have none. */
bp_diagonals bp_spare_diagonals(bp_pool *pool, const bp_brep *brep, const bp_mesh *mesh);
/* With a new node on the surface. MESH grows from POOL. */
void bp_halve_diagonal(bp_pool *pool, const bp_brep *brep, bp_mesh *mesh, const bp_diagonal *diagonal);

#endif
