/* Undoing cuts: solids that share faces become one, and so do the pieces of a face. */
#ifndef BP_BREP_MERGE_H
#define BP_BREP_MERGE_H

#include "brep/brep.h"

/* The faces of both but those that they share. */
bp_shell bp_join_shells(bp_pool *pool, const bp_shell *a, const bp_shell *b);

/* Replaces each group of neighbours in SHELL that have one sense, role and name, and one surface or parts of it, by a
   new face. The old faces stay for other bodies, or for bp_brep_compact. */
void bp_merge_faces(bp_pool *scratch, bp_brep *brep, bp_shell *shell);

#endif
