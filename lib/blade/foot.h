/* A blade's outline on a wall, and what its shape tells. */
#ifndef BP_BLADE_FOOT_H
#define BP_BLADE_FOOT_H

#include "blade/row.h"
#include "brep/hollows.h"

typedef struct {
  bp_vec from, to;
  bp_vec up; /* the wall's unit normal, towards the blade */
} bp_stride;

typedef struct {
  BP_LIST(bp_stride) strides; /* all the same way round, in any order; they need not close */
  int wall;                   /* the place of one of the wall's faces */
  double length;
  bp_vec centre;

  bool slender;      /* as a blade's section is; the rest is only known then */
  bp_vec ends[2];    /* the two edges */
  bp_vec outward[2]; /* the unit direction in which the camber line leaves each */
  int leading;       /* which end is the blunter, or BP_NONE */
  bp_vec middle, up; /* of the camber line, and the wall's normal there */
  bp_vec bow;        /* from the chord to there, within the wall, as a fraction of the chord */
} bp_footing;

/* LINKS have the wall on their right. With CAPPED that is the blade's own end, and so faces away from it. */
bp_footing bp_foot_of(bp_pool *pool, const bp_brep *brep, const bp_links *links, const bp_row *row, bool capped);

/* For qsort. */
int bp_longer_foot_first(const void *first, const void *second);

#endif
