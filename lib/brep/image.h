/* Moved copies of faces, which share edges and vertices as the originals do. */
#ifndef BP_BREP_IMAGE_H
#define BP_BREP_IMAGE_H

#include "brep/brep.h"

typedef struct {
  bp_brep *brep;
  bp_affine map; /* rigid */
  /* The image of each, plus 1, or 0 if it has none yet. An edge's is negative if it runs the other way. The caller may
     set some beforehand, to join the copies to what is there. */
  int *edges, *vertices;
} bp_imaging;

/* For the edges and vertices that BREP has now. */
bp_imaging bp_imaging_new(bp_pool *pool, bp_brep *brep, bp_affine map);
/* It keeps its curve in (u, v). */
bp_trim bp_trim_image(bp_imaging *imaging, bp_trim trim);
/* Adds the face, in no body. LIKE is null, or a face that gives the moved surface, the role and the name. */
int bp_add_face_image(bp_imaging *imaging, int face, const bp_face *like);

/* Whether MAP takes A's control points to B's, on the same knots. */
bool bp_surface_is_image(const bp_surface *a, const bp_surface *b, const bp_affine *map, double tolerance);

#endif
