/* What a model's bodies are: blades, walls that carry blades, or the fluid round them. */
#ifndef BP_BLADE_MACHINE_H
#define BP_BLADE_MACHINE_H

#include "blade/aerofoil.h"
#include "blade/periodic.h"

typedef enum {
  BP_PART_OTHER,
  BP_PART_BLADE,  /* one blade and nothing else */
  BP_PART_BLADED, /* walls with blades on them */
  BP_PART_FLUID,  /* its survey has the flow inside */
} bp_part_kind;

typedef struct {
  bp_part_kind kind;
  bp_body_survey survey;
  bool *turned; /* for each face, whether it is a surface of revolution about the axis */
  bp_periodic periodic;
  bp_aerofoils blades;
  bp_ints fillings; /* for each of a fluid's blades, the body that it is, or BP_NONE */
  bool in_fluid;    /* the body is among a fluid's fillings */
  bp_ints floating; /* the bodies that fill a fluid's voids */
} bp_part;

typedef struct {
  bp_row row;
  BP_LIST(bp_part) parts; /* one for each body */
} bp_machine;

/* What GIVEN knows is kept. An axis is only found where blades or periodic sides bear it out. */
bp_machine bp_study_machine(bp_context *context, bp_pool *pool, const bp_brep *brep, const bp_row *given);

/* Whether BLADE is clearly shorter than LONGEST, the length of the longest foot beside it. */
static inline bool bp_is_splitter(const bp_aerofoil *blade, double longest) {
  const double shorter = 0.97;
  return blade->feet.at[0].length < shorter * longest;
}
double bp_longest_foot(const bp_aerofoils *blades);

/* Gives roles to the faces that have none. Unless the axis was GIVEN, it is turned to point downstream. */
void bp_assign_roles(bp_pool *pool, bp_machine *machine, bp_brep *brep, const bp_row *given);

/* Gives the bodies unique names, and puts blades and fluids first. MACHINE's parts no longer match them then. */
void bp_name_bodies(bp_pool *pool, const bp_machine *machine, bp_brep *brep);

#endif
