/* Points as a file will hold them. */
#ifndef BP_FORMAT_MESH_SETTLE_H
#define BP_FORMAT_MESH_SETTLE_H

#include "format/mesh/facets.h"

/* The widest step between neighbouring floats within BOX. */
double bp_float_step(bp_box box);

/* Rounds the points, to floats if the file holds those. Where two then coincide or a triangle has no area, it moves a
   point by a few floats' steps, so that a reader which joins triangles by position finds the same mesh. Returns the
   node that it could not place, or BP_NONE. */
int bp_settle_points(bp_context *context, bp_facets *facets);

#endif
