/* A slot's outline in one plane section: the lines of its two walls, and the lip where the cutback begins. */
#ifndef BP_BLADE_COOL_AIM_H
#define BP_BLADE_COOL_AIM_H

#include "blade/cool/hollow.h"

/* The wall on the suction side, d, runs out as the floor of the cutback. The other, c, ends at the lip. */
enum { BP_FLOOR, BP_LIP };

typedef struct {
  double sense;  /* the way in which the cavity's u runs towards the tail */
  bp_vec along;  /* the direction of the cavity's side */
  double touch;  /* the u at which that side touches the tail's circle */
  bp_track skin; /* the blade's side, from the trailing edge to abreast of the tail */
  double start;  /* the u from which the line sets out */
  bp_vec from, direction, end;
  double turn; /* from ALONG, in radians */
} bp_slot_wall;

/* Points are on PLANE, with x towards the trailing edge and y towards the pressure side. */
typedef struct {
  const bp_surface *cavity; /* its rear half */
  double v;
  bp_sheet plane;
  bp_vec centre;        /* of the tail */
  double radius, speed; /* the second is length per u */
  double wall;          /* between the tail and the suction side */
  double chord, length; /* of the blade, and from the tail to the trailing edge */
  bp_slot_wall walls[2];
  double throat, lip; /* across the slot and its cover, where the cutback begins */
} bp_slot_section;

typedef enum { BP_AIMED, BP_THROUGH_SUCTION, BP_GRAZES, BP_THROUGH_PRESSURE, BP_NO_THROAT, BP_NO_LENGTH } bp_aim_fault;

/* Sets the members up to RADIUS and SPEED; the plane's x is along the cavity, and its y to the left of that. */
bp_slot_section bp_slot_tail(const bp_surface *cavity, double v);
/* Sets all but the lines. */
bp_slot_section bp_slot_section_new(bp_pool *pool, const bp_post_ring *ring, const bp_surface *cavity, double v);

/* Aims the floor to leave the blade EXIT of the way from the trailing edge to the pressure side beside it, or further
   forward if that is over 1. Neither line turns by more than MOST_TURN. */
bp_aim_fault bp_aim_floor(bp_slot_section *section, double exit, double most_turn);
/* After that, ends the other line CUTBACK ahead of the trailing edge. */
bp_aim_fault bp_aim_lip(bp_slot_section *section, double cutback, double most_turn);

#endif
