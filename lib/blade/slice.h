/* A blade's body cut into sections. */
#ifndef BP_BLADE_SLICE_H
#define BP_BLADE_SLICE_H

#include "blade/slicer.h"

/* Both give stacks as bp_orderly_stack does. */

/* COUNT sections from end to end, 0 asking for enough: evenly spaced, but closer in a fillet. A fillet's toe is cut
   back a little, so that a skin through them meets the wall at an angle. */
BP_MUST_CHECK bp_status bp_slice_whole(bp_context *context, bp_pool *pool, const bp_slicer *slicer, int count,
                                       bp_stack *stack);
/* Up to COUNT (two or more) sections at even SPANS from 0 to 1. Those in a fillet give way to one just clear of it. */
BP_MUST_CHECK bp_status bp_slice_profiles(bp_context *context, bp_pool *pool, const bp_slicer *slicer, int count,
                                          bp_stack *stack, bp_doubles *spans);

#endif
