/* Ways of making and moving a brep that only tests need. */
#ifndef BP_SUPPORT_BREPS_H
#define BP_SUPPORT_BREPS_H

#include "brep/brep.h"

/* The whole of SURFACE, with edges and vertices of its own. Borders that close on each other or shrink to a point
   within TOLERANCE become a seam or a pole. */
int bp_add_whole_face(bp_brep *brep, const bp_surface *surface, double tolerance);
void bp_brep_transform(bp_brep *brep, const bp_affine *map);

#endif
