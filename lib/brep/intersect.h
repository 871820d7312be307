/* The first stage of a Boolean operation: the edges along which two sets of faces meet. */
#ifndef BP_BREP_INTERSECT_H
#define BP_BREP_INTERSECT_H

#include "base/context.h"
#include "brep/face_set.h"

/* Finds the edges of either set that lie on the other within TOLERANCE, and adds edges, within ACCURACY, where faces
   cross. Old edges are split where those end, but no face is. Faces that lie on each other are to be left out of one
   set. Where faces only graze, the chains may come out unclosed, which imprinting them shows.
   Closed curves that meet no edge are looked for only if there may be ISLANDS. */
bp_ints bp_intersect_faces(bp_context *context, bp_pool *scratch, bp_brep *brep, const bp_face_set sets[2],
                           double tolerance, double accuracy, bool islands);

#endif
