/* The meshes of some bodies, as the writers of all formats see them. */
#ifndef BP_FORMAT_MESH_FACETS_H
#define BP_FORMAT_MESH_FACETS_H

#include "base/buffer.h"
#include "brep/tessellate.h"

/* A face's triangles, as one body uses them. */
typedef struct {
  const bp_face *face;
  const bp_face_mesh *mesh;
  int number; /* of the face in the model, from 1 */
  bool reversed;
} bp_panel;

/* A body's faces of one role. */
typedef struct {
  bp_role role;
  BP_LIST(bp_panel) panels;
} bp_panel_group;

typedef struct {
  const bp_body *body;
  int number; /* in the model, from 1 */
  int triangles;
  BP_LIST(bp_panel_group) groups; /* by role; no group or panel is empty */
} bp_meshed_body;

typedef struct {
  bp_pool *pool;
  const char *title; /* or null */
  const char *units; /* as bp_unit_length knows them */
  bool single;       /* the file holds floats */
  bp_vec origin;     /* is to be added to the nodes */
  bp_mesh mesh;      /* in UNITS */
  int triangles;
  BP_LIST(bp_meshed_body) bodies;
} bp_facets;

#define BP_EACH_PANEL(panel, meshed)                                                                                   \
  BP_EACH(group_, (meshed)->groups)                                                                                    \
    BP_EACH(panel, group_->panels)

/* Adds nothing if the body has no triangles. */
void bp_add_meshed_body(bp_facets *facets, const bp_brep *brep, int body);
/* Where NODE is in the model, in millimetres. */
bp_vec bp_facets_place(const bp_facets *facets, int node);

/* The corners, 0 to 2, run anticlockwise as seen from outside the body. */
static inline int bp_panel_vertex(const bp_panel *panel, const bp_triangle *triangle, int corner) {
  return triangle->corners[panel->reversed && corner ? 3 - corner : corner];
}
static inline int bp_panel_node(const bp_panel *panel, const bp_triangle *triangle, int corner) {
  return panel->mesh->vertices.at[bp_panel_vertex(panel, triangle, corner)].node;
}
/* Fills CORNERS, and returns the outward normal times twice the area. */
static inline bp_vec bp_panel_corners(const bp_facets *facets, const bp_panel *panel, const bp_triangle *triangle,
                                      bp_vec corners[3]) {
#pragma GCC unroll 3
  for (int k = 0; k < 3; k++) corners[k] = facets->mesh.nodes.at[bp_panel_node(panel, triangle, k)];
  return bp_cross(bp_sub(corners[1], corners[0]), bp_sub(corners[2], corners[0]));
}

/* The nodes that some bodies use, and by node the place of each among them. Start from zero; it may be used again. */
typedef struct {
  bp_ints nodes;
  int *places;
} bp_node_numbers;
void bp_number_nodes(const bp_facets *facets, const bp_meshed_body *bodies, int count, bp_node_numbers *numbers);

/* NAME as one word with no quote, slash or comment sign in it. If ASCII, the bytes of other scripts become %XX. */
const char *bp_name_as_word(bp_pool *pool, const char *name, bool ascii);
/* A different word for each group, in order: its role, or the body's name if it has none, or both if there are several
   bodies. */
const char **bp_group_words(const bp_facets *facets, bool ascii);

/* What glTF and 3MF tell faces apart by: a role and a colour, which is the face's, the body's or grey. */
typedef struct {
  bp_role role;
  int rgb[3]; /* 0 to 255 */
} bp_finish;
typedef BP_LIST(bp_finish) bp_finishes;
/* The place of the panel's finish in FINISHES, to which it is added if it is new. */
int bp_panel_finish(bp_pool *pool, bp_finishes *finishes, const bp_meshed_body *meshed, const bp_panel *panel);
/* Its role, or "surface". */
const char *bp_finish_name(const bp_finish *finish);

/* Adds VALUE in decimal, quickly. */
void bp_put_index(bp_buffer *out, int value);
/* Adds the coordinates, each after a space. */
void bp_put_coordinates(bp_buffer *out, bp_vec point);

#endif
