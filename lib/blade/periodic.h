/* The two sides of a sector. */
#ifndef BP_BLADE_PERIODIC_H
#define BP_BLADE_PERIODIC_H

#include "blade/row.h"
#include "blade/survey.h"

typedef struct {
  double pitch;     /* the turn about the axis that takes the first side to the second; 0 if the body is no sector */
  bp_ints sides[2]; /* places */
} bp_periodic;

/* SURVEY has the flow outside the body, and TURNED says which of its faces are surfaces of revolution. */
bp_periodic bp_find_periodic(bp_pool *pool, const bp_body_survey *survey, const bool *turned, const bp_row *row);

/* How many sectors make a wheel, or 0 if no whole number does. */
int bp_sector_count(const bp_periodic *periodic);

#endif
