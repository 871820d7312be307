#include "blade/cool/cooling.h"

#include "brep/edge_uses.h"
#include "brep/measure.h"

#include <stdlib.h>

bp_ints bp_faces_with_role(bp_pool *pool, const bp_brep *brep, int body, bp_role role) {
  bp_shell faces = bp_body_faces(pool, &brep->bodies.at[body]);
  bp_ints found = {0};
  BP_EACH(use, faces)
    if (brep->faces.at[use->face].role == role) BP_PUSH(pool, found, use->face);
  return found;
}

int bp_find_cooled(bp_pool *pool, const bp_brep *brep) {
  int core = bp_find_body(brep, BP_CORE_NAME);
  if (core == BP_NONE) return BP_NONE;
  bp_ints cavity = bp_faces_with_role(pool, brep, core, BP_ROLE_CAVITY);
  for (int body = 0; body < brep->bodies.count && cavity.count; body++) {
    bp_ints own = bp_faces_with_role(pool, brep, body, BP_ROLE_CAVITY);
    if (body != core && brep->bodies.at[body].kind == BP_SOLID && bp_ints_find(&own, cavity.at[0]) >= 0) return body;
  }
  return BP_NONE;
}

int bp_body_genus(bp_pool *pool, const bp_brep *brep, int body) {
  int genus = 0;
  BP_EACH(shell, brep->bodies.at[body].shells) genus += bp_shell_genus(pool, brep, shell);
  return genus;
}

bp_face_set bp_side_set(bp_pool *pool, const bp_brep *brep, int body) {
  bp_shell faces = bp_body_faces(pool, &brep->bodies.at[body]), sides = {0};
  BP_EACH(use, faces)
    if (bp_role_is_skin(brep->faces.at[use->face].role)) BP_PUSH(pool, sides, *use);
  bp_face_set set = bp_face_set_new(pool, brep, sides);
  for (int place = 0; place < sides.count; place++) bp_face_set_map(&set, place);
  return set;
}

bp_face_foot bp_nearest_side(const bp_face_set *sides, bp_vec point) {
  bp_face_foot foot;
  bp_face_set_nearest(sides, point, INFINITY, &foot);
  return foot;
}

void bp_report_volumes(const bp_cooling *job) {
  if (!bp_report_is_wanted(job->context)) return;
  const bp_body *bodies = job->brep->bodies.at;
  bp_report_number(job->context, "blade_volume", bp_body_extent(job->context, job->brep, &bodies[job->body]).volume);
  bp_report_number(job->context, "core_volume",
                   bp_body_extent(job->context, job->brep, &bodies[bp_find_body(job->brep, BP_CORE_NAME)]).volume);
}
