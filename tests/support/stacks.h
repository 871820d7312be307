/* Solids put together by hand, so that they may be as wrong as a test needs. */
#ifndef BP_SUPPORT_STACKS_H
#define BP_SUPPORT_STACKS_H

#include "base/context.h"
#include "brep/brep.h"
#include "support/breps.h"

/* A shell of whole surfaces that are closed in u, each starting in v on the curve where the last one ends. A flat cap
   closes each rim that is left. Its senses are the surfaces' own. */
bp_shell bp_add_stack(bp_brep *brep, const bp_surface *const *surfaces, int count);
/* A stack of PROFILES turned about Z: outward if they run anticlockwise in the (x, z) plane. */
bp_shell bp_add_turned(bp_brep *brep, const bp_curve *const *profiles, int count);
bp_shell bp_add_ball(bp_brep *brep, bp_vec centre, double radius);
/* Makes a solid of SHELL and measures its gaps. */
bp_body *bp_add_solid(bp_context *context, bp_brep *brep, const char *name, bp_shell shell);
void bp_turn_shell_over(bp_shell *shell);

/* A solid with a plane, two cones, a cylinder, a torus, a sphere and a revolved spline; each is described as what it is
   and is named after it. BACKWARDS runs their profiles the other way. Returns its volume. */
double bp_add_chessman(bp_context *context, bp_brep *brep, bool backwards);

#endif
