/* The splitter's first half: joins knives to the edges that they meet, in space, before any face is divided. */
#ifndef BP_BREP_WELD_H
#define BP_BREP_WELD_H

#include "base/context.h"
#include "brep/brep.h"

typedef struct {
  bp_ints knives; /* edges */
  bp_ints faces;  /* whose borders they may meet */
  double tolerance;
  double widening; /* how many times a border's gap is added to the tolerance there */
  bool tangled;    /* the knives may also meet each other, elsewhere than at their shared vertices */
} bp_weld_request;

typedef struct {
  bp_ints loose;   /* parts of knives that meet a border at their ends at most */
  bp_ints joined;  /* parts of knives that are borders too */
  bp_ints changed; /* every edge whose gap is to be measured again */
} bp_weld_result;

/* Splits knives and borders where they meet, and merges what then coincides: a border's vertex takes the place of a
   knife's, and a knife's edge that of a border's. Every face follows. The result's lists are in SCRATCH. */
bp_weld_result bp_weld(bp_context *context, bp_pool *scratch, bp_brep *brep, const bp_weld_request *request);

#endif
