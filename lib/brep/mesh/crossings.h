/* Where the mesh of a sound solid passes through itself: across a wall or a gap that is thinner than the chord, or in a
   fold. There the triangles face apart, so those that face alike are never compared, which is most of them. */
#ifndef BP_BREP_MESH_CROSSINGS_H
#define BP_BREP_MESH_CROSSINGS_H

#include "brep/tessellate.h"

/* A face's triangles, in a tree of their places and normals. */
typedef struct bp_triangle_tree bp_triangle_tree;
/* POINTS are by vertex, and PLACES likewise on the chart. Both POINTS and MESH must outlast the tree. Trees that are to
 * be compared need one ORIGIN, which should be near them. */
const bp_triangle_tree *bp_triangle_tree_new(bp_pool *pool, const bp_face_mesh *mesh, const bp_vec *points,
                                             const bp_vec *places, bp_vec origin);
/* Gives most of its memory back to POOL. */
void bp_triangle_tree_release(bp_pool *pool, const bp_triangle_tree *tree);
bp_box bp_triangle_tree_box(const bp_triangle_tree *tree);

typedef struct {
  int triangles[2]; /* of the first tree and of the second */
  bp_vec point;
} bp_triangle_crossing;
typedef BP_LIST(bp_triangle_crossing) bp_triangle_crossings;

/* A may be B. OPPOSED is whether the solid uses just one of the two faces reversed. */
bp_triangle_crossings bp_cross_triangles(bp_pool *pool, const bp_triangle_tree *a, const bp_triangle_tree *b,
                                         bool opposed);

#endif
