/* Whether a model is sound. Each check fails with BP_UNSOUND and a message that names the face, point and cause. */
#ifndef BP_BREP_CHECK_H
#define BP_BREP_CHECK_H

#include "base/context.h"
#include "brep/brep.h"

/* Indices in range, loops closed through their vertices, seams paired: what other code may take for granted. */
BP_MUST_CHECK bp_status bp_check_structure(bp_context *context, const bp_brep *brep);

/* A solid must be closed, consistently oriented, outward with its voids inward and inside, within a tolerance that is
   small beside its size, and must not pass through itself. If SUSPECTS is not null the last test is made only where
   one of those faces is involved, the rest being known to be sound. Each shell is one piece, and gaps are measured
   beforehand. Faces that only touch or lie on each other pass, and so may a crossing smaller than a knot span. */
BP_MUST_CHECK bp_status bp_check_body(bp_context *context, bp_pool *scratch, const bp_brep *brep, const bp_body *body,
                                      const bp_ints *suspects);

/* Measures the gaps of FACES, and fails if one is so wide that their trims are noise. A search among such faces would
   be long and vain. */
BP_MUST_CHECK bp_status bp_check_wild_gaps(bp_context *context, bp_pool *scratch, const bp_brep *brep,
                                           const bp_shell *faces);

#endif
