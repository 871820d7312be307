/* Models for the writers of CAD files, and what must come back from them. */
#ifndef BP_SUPPORT_EXPORTED_H
#define BP_SUPPORT_EXPORTED_H

#include "support/unit.h"

/* A sheet for part of a turn of each curved face of two chessmen, and for a ring torus and one that passes through its
   axis. Every other one is reversed. */
void bp_add_part_turns(unit *u);
/* Turns the model so that no axis is a coordinate's, and measures its gaps. */
void bp_set_askew(unit *u);

/* Four chessmen with every role, many colours, and names that are hard to write. */
void bp_add_labelled_chessmen(unit *u);
void assert_same_labels(const bp_model *back, const bp_model *model);

/* The model has two chessmen of this VOLUME, and so has BACK, on the same kinds of surface. */
void assert_same_chessmen(unit *u, const bp_brep *back, double volume);

/* An empty one, which goes with the test. */
bp_model *bp_spare_model(unit *u);

#endif
