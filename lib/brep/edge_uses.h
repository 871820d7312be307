/* How some faces use their edges. Unlike bp_edge_users, the cost does not grow with the rest of the brep. */
#ifndef BP_BREP_EDGE_USES_H
#define BP_BREP_EDGE_USES_H

#include "brep/brep.h"

typedef struct {
  int edge;
  int place; /* of the face, among those given */
  bp_trim_ref trim;
} bp_edge_use;

typedef BP_LIST(bp_edge_use) bp_edge_uses;

/* By edge, and then in the order of FACES. */
bp_edge_uses bp_sorted_edge_uses(bp_pool *pool, const bp_brep *brep, const bp_shell *faces);
/* How many uses from FIRST on are of one edge. */
int bp_edge_use_run(const bp_edge_uses *uses, int first);

/* How many holes go through FACES, which hang together. Their open borders are not holes. */
int bp_shell_genus(bp_pool *pool, const bp_brep *brep, const bp_shell *faces);

#endif
