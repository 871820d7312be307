/* One blade among a body's faces, and which face is which. */
#ifndef BP_BLADE_AEROFOIL_H
#define BP_BLADE_AEROFOIL_H

#include "blade/foot.h"
#include "blade/survey.h"

/* Faces of one wall meet with less of a bend than this. */
#define BP_WALL_KINK (30 * BP_DEGREE)

typedef enum { BP_ALOFT, BP_STANDING, BP_BLENDED } bp_stance;

typedef struct {
  const bp_face_survey *patch;
  bp_stance stance; /* whether it meets a wall, at a crease or smoothly */
} bp_aerofoil_face;

typedef struct {
  BP_LIST(bp_aerofoil_face) faces;
  BP_LIST(bp_footing) feet; /* at least one; the first is at the root */
  bool ends_alike;          /* nothing tells root from tip */
} bp_aerofoil;
typedef BP_LIST(bp_aerofoil) bp_aerofoils;

double bp_aerofoil_area(const bp_aerofoil *blade);

/* The blades that stand on the body's walls, with the flow where SURVEY has it. APART marks the faces that are no part
   of a blade, and TURNED the surfaces of revolution. */
bp_aerofoils bp_find_standing(bp_pool *pool, const bp_brep *brep, const bp_body_survey *survey, const bool *turned,
                              const bool *apart, const bp_row *row);

/* Whether the whole body is one blade. If so, *CAPS gains the faces of its ends. Without an axis, only a body that is
   mostly two curved sides passes. */
bool bp_find_lone(bp_pool *pool, const bp_brep *brep, const bp_body_survey *survey, const bp_row *row,
                  bp_aerofoil *blade, bp_face_surveys *caps);

/* A lone blade's root is the end nearer the axis, or else the larger. */
void bp_put_root_first(bp_aerofoil *blade, const bp_row *row);

/* How squarely a face looks out of the blade's camber surface: the mean cosine, and the mean of its size. */
typedef struct {
  double facing, squareness;
} bp_aspect;
static const double BP_SIDE_FACING = 0.72; /* a quarter circle has 0.64 */

/* One for each of the blade's faces. */
bp_aspect *bp_aerofoil_aspects(bp_pool *pool, const bp_aerofoil *blade, const bp_row *row);
/* One for each of the blade's faces; BP_ROLE_NONE where the shape does not tell. */
bp_role *bp_aerofoil_roles(bp_pool *pool, const bp_aerofoil *blade, const bp_row *row);

#endif
