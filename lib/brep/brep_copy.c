/* Copying and tidying a whole brep. */
#include "brep/brep.h"

#define OWN(pool, list)                                                                                                \
  ((list).at = (list).count ? BP_CLONE(pool, (list).at, (list).count) : NULL, (list).room = (list).count)

static void own_face(bp_pool *pool, bp_face *face) {
  OWN(pool, face->loops);
  BP_EACH(loop, face->loops) OWN(pool, *loop);
}

static void own_body(bp_pool *pool, bp_body *body) {
  OWN(pool, body->shells);
  BP_EACH(shell, body->shells) OWN(pool, *shell);
  OWN(pool, body->edges);
  OWN(pool, body->vertices);
}

bp_brep bp_brep_copy(bp_pool *pool, const bp_brep *brep) {
  bp_brep copy = *brep;
  copy.pool = pool;
  OWN(pool, copy.vertices);
  OWN(pool, copy.edges);
  OWN(pool, copy.faces);
  OWN(pool, copy.bodies);
  BP_EACH(face, copy.faces) own_face(pool, face);
  BP_EACH(body, copy.bodies) own_body(pool, body);
  return copy;
}

/* For each face, edge and vertex: first whether it is used, then its new index. */
typedef struct {
  int *faces, *edges, *vertices;
} numbering;

typedef enum { MARK, RENUMBER } action;

static void visit(action what, int *index, int *table) {
  if (what == MARK)
    table[*index] = 1;
  else
    *index = table[*index];
}

static void visit_body(bp_body *body, const numbering *tables, action what) {
  BP_EACH(shell, body->shells)
    BP_EACH(use, *shell) visit(what, &use->face, tables->faces);
  BP_EACH(edge, body->edges) visit(what, edge, tables->edges);
  BP_EACH(vertex, body->vertices) visit(what, vertex, tables->vertices);
}

static void visit_face(bp_face *face, const numbering *tables, action what) {
  BP_EACH(loop, face->loops)
    BP_EACH(trim, *loop) {
      bool pole = trim->kind == BP_TRIM_POLE;
      visit(what, pole ? &trim->vertex : &trim->edge, pole ? tables->vertices : tables->edges);
    }
}

static void visit_edge(bp_edge *edge, const numbering *tables, action what) {
  visit(what, &edge->start, tables->vertices);
  visit(what, &edge->end, tables->vertices);
}

#define KEEP_USED(list, table)                                                                                         \
  do {                                                                                                                 \
    int kept = 0;                                                                                                      \
    for (int i = 0; i < (list).count; i++)                                                                             \
      if ((table)[i]) (list).at[kept] = (list).at[i], (table)[i] = kept++;                                             \
    (list).count = kept;                                                                                               \
  } while (0)

void bp_brep_compact(bp_brep *brep) {
  bp_pool *scratch = bp_pool_new(brep->pool);
  numbering tables = {BP_NEW(scratch, int, brep->faces.count), BP_NEW(scratch, int, brep->edges.count),
                      BP_NEW(scratch, int, brep->vertices.count)};
  BP_EACH(body, brep->bodies) visit_body(body, &tables, MARK);
  KEEP_USED(brep->faces, tables.faces);
  BP_EACH(face, brep->faces) visit_face(face, &tables, MARK);
  KEEP_USED(brep->edges, tables.edges);
  BP_EACH(edge, brep->edges) visit_edge(edge, &tables, MARK);
  KEEP_USED(brep->vertices, tables.vertices);
  BP_EACH(body, brep->bodies) visit_body(body, &tables, RENUMBER);
  BP_EACH(face, brep->faces) visit_face(face, &tables, RENUMBER);
  BP_EACH(edge, brep->edges) visit_edge(edge, &tables, RENUMBER);
  bp_pool_free(&scratch);
}
