/* Generated parts with exact answers, as unsewn soups: every face has edges and vertices of its own.

   The axis is Z and the first blade's root is centred on (hub_radius, 0, 0). On a plane wall (z = 0) the blade stands
   along +Z and the flow runs outward; on a cylinder or cone it stands outward and the flow runs towards -Z. Faces come
   in either sense and have no roles, but each is named after the role that it should get, if any. */
#ifndef BP_SUPPORT_SHAPES_H
#define BP_SUPPORT_SHAPES_H

#include "brep/brep.h"
#include "support/breps.h"

typedef enum {
  BP_SPECIMEN_BLADE,      /* alone */
  BP_SPECIMEN_PLATE,      /* one solid: a blade on a rectangular plate; the wall is a plane whatever is asked */
  BP_SPECIMEN_SECTOR,     /* one solid: a blade on one pitch of the hub */
  BP_SPECIMEN_WHEEL,      /* one solid: every blade on the whole hub */
  BP_SPECIMEN_STANDING,   /* a passage with unbroken walls, and a closed blade whose ends lie on them */
  BP_SPECIMEN_CONFORMING, /* a passage whose walls are cut round the blade: three faces meet at the root */
  BP_SPECIMEN_POKING,     /* a passage, and a closed blade that passes through its walls */
  BP_SPECIMEN_BOX,        /* chord by span by depth, from the origin */
  BP_SPECIMEN_VOID,       /* that box round a void of half its size */
  BP_SPECIMEN_SPHERE      /* of hub_radius about the origin: one face with a seam and two poles */
} bp_specimen_kind;

typedef enum { BP_WALL_PLANE, BP_WALL_CYLINDER, BP_WALL_CONE } bp_wall_kind;
typedef enum { BP_EDGE_ROUND, BP_EDGE_SHARP, BP_EDGE_CUT } bp_edge_style;

/* Millimetres and degrees; the defaults are in brackets. A setting has the name of its field, and an enumeration
   takes the last word of its constant in lower case. */
typedef struct {
  int kind;                               /* bp_specimen_kind [plate] */
  int wall;                               /* bp_wall_kind [plane] */
  double hub_radius, cone_angle;          /* [100, 15] */
  int blades;                             /* round the wheel [24] */
  double chord, span, thickness, camber;  /* [40, 60, 4, 3] */
  int leading, trailing;                  /* bp_edge_style [round] */
  double leading_radius, trailing_radius; /* half the width of a cut edge [0.6, 0.3] */
  double stagger, twist;                  /* at the hub, and what is added up to the tip [35, 0] */
  double lean, sweep;                     /* how far the tip is moved across and along the flow [0, 0] */
  double waviness;                        /* the height of ripples along the chord [0] */
  int waves;                              /* [6] */
  int skins;                              /* 1; 2, which meet at the edges; or 4, with a face for each edge [2] */
  double seam;                            /* moves the skins' joints round the section, as a fraction of it [0] */
  int creased;                            /* 1 leaves sharp corners inside the skins, and 0 splits them there [0] */
  double sliver;                          /* the width of one more face cut from the skin [0] */
  double ahead, behind;                   /* how far the walls reach past the blade [15, 15] */
  double depth;                           /* of the plate, hub or shroud [10] */
  double hub_seam;                        /* the angle of a wheel's seam from the first blade [187] */
  double collar;                          /* splits a pierced wall this far from a round-edged blade [0] */
  int shroud;                             /* 1 gives a plate, sector or wheel a second wall, at the tip [0] */
  double tip_gap;                         /* how far short of the span the blade ends [0] */
  double poke;                            /* how far a poking blade passes each wall that it reaches [5] */
  double splitter;                        /* the chord of a second blade in each pitch, as a fraction [0] */
  int scramble;                           /* a seed for bp_scramble, or 0 for none [0] */
} bp_specimen;

/* Exact on a plane wall without twist, and otherwise good to about 1e-6. */
typedef struct {
  double volume;          /* of the one solid; for a passage, of the fluid */
  double blade, splitter; /* the volume of one, whole */
  double passage;         /* the volume of the empty passage */
  double perimeter;       /* of the blade's section; the root's on a plane or cylinder */
} bp_answers;

/* The defaults, changed by SETTINGS such as "kind=standing wall=cone twist=20". Aborts on a bad setting. */
bp_specimen bp_specimen_of(const char *settings);
/* Applies one KEY=VALUE; false if either is unknown. */
bool bp_specimen_set(bp_specimen *specimen, const char *setting);

/* Adds one sheet body, "soup". */
bp_answers bp_add_specimen(bp_brep *brep, const bp_specimen *specimen);
/* A new brep in POOL with the specimen of SETTINGS. ANSWERS may be null. */
bp_brep bp_make_specimen(bp_pool *pool, const char *settings, bp_answers *answers);

/* What a fillet adds round an upright prism on a plane, with no hollow tighter than RADIUS. */
double bp_prism_fillet_volume(double perimeter, double radius);

/* These add planar faces to the last body: a polygon moved by SHIFT, whose hole may have no corners; the sides that
   it sweeps along RISE; and those with both ends. */
void bp_add_polygon(bp_brep *brep, const bp_vec *corners, int count, const bp_vec *hole, int hole_count, bp_vec shift);
void bp_add_polygon_sides(bp_brep *brep, const bp_vec *corners, int count, bp_vec rise);
void bp_add_polygon_prism(bp_brep *brep, const bp_vec *corners, int count, bp_vec rise);

/* These leave the shape as it is. The surfaces become freeform, and the face's normal turns over. */
void bp_swap_face(bp_brep *brep, int face);
void bp_flip_face(bp_brep *brep, int face);
/* Reorders the faces of a soup, in the brep and in its shells. */
void bp_shuffle_faces(bp_brep *brep, unsigned seed);
/* Shuffles a soup, swaps u and v on about half its faces and flips about half. */
void bp_scramble(bp_brep *brep, unsigned seed);

#endif
