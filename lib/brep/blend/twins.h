/* The blades of a wheel are mostly turned copies of one another, and so are their fillets. A sector or wheel and its
   fluid have one blade between them, and must get the same fillet: on a rough blade, two would be eased differently. */
#ifndef BP_BLEND_TWINS_H
#define BP_BLEND_TWINS_H

#include "brep/blend/ring.h"

/* Of a part's size: how far turned copies may be apart. */
#define BP_TWIN_TOLERANCE 1e-9

/* The angle about the unit AXIS through ORIGIN that takes A to B, if any does. bp_surface_is_image tells whether. */
double bp_twin_angle(const bp_surface *a, const bp_surface *b, bp_vec origin, bp_vec axis);

/* How one site is a copy of another. */
typedef struct {
  bp_affine turn;
  int shift; /* the edge of its root that is the image of the other's first */
} bp_likeness;

/* Whether SITE's blade is MODEL's, turned about the row's axis; if so it sets LIKENESS. */
bool bp_sites_are_twins(const bp_site *model, const bp_site *site, bp_likeness *likeness);

/* Gives RING, whose site is a twin of MODEL's, what splicing needs of MODEL's pieces; its sections cannot be asked for.
   False if a piece lies on a face whose twin is not known, or the walls differ. */
bool bp_ring_follow_twin(bp_ring *ring, const bp_ring *model, const bp_likeness *likeness);

#endif
