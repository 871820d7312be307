/* A mesh set out in pixels: what is in front at each, and which lines are hidden. */
#ifndef BP_FORMAT_PICTURE_VIEWPORT_H
#define BP_FORMAT_PICTURE_VIEWPORT_H

#include "base/box_tree.h"
#include "brep/tessellate.h"
#include "format/picture/plot.h"

/* A pixel has this many samples each way. */
enum { BP_SAMPLING = 3 };

typedef struct {
  bp_face_use use;
  const bp_mesh_vertex *corners[3];
  bool behind_cut; /* it is seen from within a solid, so the cut shows in its place */
} bp_facet;

typedef struct {
  const bp_mesh *mesh;
  const bp_vec *places;     /* of the nodes, with z towards the eye */
  BP_LIST(bp_facet) facets; /* those that reach the frame */
  const bp_box_tree *tree;
  bp_cutting_plane cut; /* among the places; none at first */
} bp_viewport;

bp_viewport bp_viewport_new(const bp_drawing *drawing, const bp_mesh *mesh, const bp_shell *faces,
                            const bp_vec *places);

/* The samples of one pixel that see one facet. */
typedef struct {
  const bp_facet *facet;
  int count;
  bp_vec uvs[BP_SAMPLING * BP_SAMPLING], mean;
} bp_fragment;

/* Paints the frame. SHADE gives a fragment's mean colour, and is called on several threads. */
void bp_viewport_paint(bp_context *context, const bp_viewport *viewport, bp_drawing *drawing,
                       bp_rgb (*shade)(const void *data, const bp_fragment *fragment), const void *data);

typedef struct {
  const bp_facet *facet; /* null if there is none */
  bp_vec uv;
  double depth;
} bp_hit;

/* What is in front at a place. */
bp_hit bp_viewport_pick(const bp_viewport *viewport, bp_vec place);
/* Draws what no facet hides. Whether it is hidden is judged ASIDE from the line. */
void bp_viewport_draw(const bp_viewport *viewport, bp_drawing *drawing, bp_pen pen, bp_vec from, bp_vec to,
                      bp_vec aside);

#endif
