/* The axis of a machine, from its faces of revolution. */
#ifndef BP_BLADE_AXIS_H
#define BP_BLADE_AXIS_H

#include "blade/row.h"
#include "blade/survey.h"

/* Whether the face is a surface of revolution about the row's axis. False if there is none. */
bool bp_patch_is_turned(const bp_face_survey *patch, const bp_row *row);

/* Of the curved faces' axes, the one about which most area is turned or repeated. Its direction is canonical, and its
   origin is its point nearest to zero. The row has no axis if no face has one. */
bp_row bp_find_axis(bp_pool *pool, const bp_face_surveys *patches);

/* The direction, in either sense, that most of the area faces. */
bp_vec bp_prevailing_normal(const bp_spots *spots);

#endif
