/* What the steps that make and carry a blade's cooling share. The metal and the core have the faces between them in
   common, as a blade and its fluid do. */
#ifndef BP_BLADE_COOL_COOLING_H
#define BP_BLADE_COOL_COOLING_H

#include "base/context.h"
#include "blade/row.h"
#include "blade/sections.h"
#include "brep/face_set.h"

#define BP_CORE_NAME "core"

/* The blade that is being cooled, and what is known of its row. */
typedef struct {
  bp_context *context;
  bp_pool *pool; /* scratch */
  bp_brep *brep;
  const bp_row *row;
  const bp_layout *layout;
  int body;
} bp_cooling;

static inline bool bp_role_is_cooling(bp_role role) { return role == BP_ROLE_CAVITY || role == BP_ROLE_SLOT; }

/* The solid that shares a cavity with the core, or BP_NONE. */
int bp_find_cooled(bp_pool *pool, const bp_brep *brep);
bp_ints bp_faces_with_role(bp_pool *pool, const bp_brep *brep, int body, bp_role role);
/* How many holes go through the solid. */
int bp_body_genus(bp_pool *pool, const bp_brep *brep, int body);

/* The faces round the aerofoil. Threads may share this set, for bp_nearest_side. */
bp_face_set bp_side_set(bp_pool *pool, const bp_brep *brep, int body);
bp_face_foot bp_nearest_side(const bp_face_set *sides, bp_vec point);

/* Of the body and the core. */
void bp_report_volumes(const bp_cooling *job);

#endif
