/* A small model that uses everything the stream can carry. */
#ifndef BP_SUPPORT_SAMPLER_H
#define BP_SUPPORT_SAMPLER_H

#include "model/model.h"
#include "support/breps.h"

/* Fills the empty MODEL: the solid "ball" (radius 2, with a void of radius 1), the sheet "card" (3 by 4), and the
   wire "marks". */
void bp_make_sampler(bp_model *model);

#endif
