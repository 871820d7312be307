/* Triangles for one face, whose border has been divided already. */
#ifndef BP_BREP_MESH_FILL_H
#define BP_BREP_MESH_FILL_H

#include "brep/mesh/chart.h"

/* A point of the border, and the piece that leads from it to the next. */
typedef struct {
  bp_vec uv, node;    /* the node is on the edge, which may be a gap away from the surface */
  int edge, piece;    /* the edge is BP_NONE along a pole */
  int vertex, point;  /* the point is the brep's VERTEX, or if that is BP_NONE, POINT of the edge's division */
  int next, previous; /* round its loop */
} bp_border_point;

typedef BP_LIST(bp_border_point) bp_mesh_border;

typedef BP_LIST(bp_vec) bp_vec_list;

/* A face in work, which may be filled several times. */
typedef struct {
  const bp_surface *surface; /* null if the face is not wanted */
  const bp_chart *chart;
  double chord;
  bp_mesh_border border;
  bp_vec_list seeds; /* places on the chart to use besides the grid; filling adds those that it needed */
  bp_ints to_halve;  /* pieces of the border */
  int tangles;       /* how often filling has failed */
  bool done, fresh;  /* it is fresh until it has been searched for crossings */
  /* The first vertices are the border's points, in order; no vertex has its node yet. */
  bp_face_mesh *mesh;
  bp_pool *pool;              /* of what follows; each filling replaces it */
  bp_vec_list points, places; /* by vertex */
  const struct bp_triangle_tree *tree;
  bp_vec origin; /* of the tree */
} bp_filling;

/* The mesh grows from POOL, and the other lists from SCRATCH. Where the border crosses itself on the chart, this fails
   and lists the pieces to halve. With FORCE it pushes them apart instead or, failing that, cuts corners off the border,
   each as a triangle, so that every piece is still the side of one. */
bool bp_fill_face(bp_pool *pool, bp_pool *scratch, bp_filling *face, bool force);

#endif
