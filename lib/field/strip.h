/* The control points near a round edge, solved for by themselves. There the sides turn until lines along u and v are
   all but parallel, so both directions are kept whole, and only the modes of w are taken apart. */
#ifndef BP_FIELD_STRIP_H
#define BP_FIELD_STRIP_H

#include "field/stencil.h"

typedef struct bp_net_strip bp_net_strip;

/* Beside the edge where u is END, which it leaves out, as it does the sides in HELD. MODES are those of w, as columns,
   and are kept. Null if there is no room for it. */
const bp_net_strip *bp_strip_new(bp_context *context, bp_pool *pool, const bp_stencil *matrix, const double *modes,
                                 int end, unsigned held);
/* The first finds and keeps the correction for a RESIDUAL over the whole net, and the second adds that to VALUES. */
void bp_strip_solve(bp_context *context, const bp_net_strip *strip, const double *residual);
void bp_strip_add(const bp_net_strip *strip, double *values);

#endif
