/* Constrained Delaunay triangulation of points with whole coordinates, on which every decision is exact. */
#ifndef BP_BREP_MESH_DELAUNAY_H
#define BP_BREP_MESH_DELAUNAY_H

#include "base/pool.h"

/* Coordinates run from 0 to BP_SITE_RANGE, or up to half that beyond. The first sites are the corners of a triangle
 * round all that. */
enum { BP_SITE_RANGE = 1 << 26, BP_FRAME_SITES = 3 };

typedef struct {
  int x, y;
  int side; /* one that starts here */
} bp_plane_site;

/* Triangle t has the sides 3t to 3t + 2, anticlockwise. */
typedef struct {
  int from;   /* site */
  int twin;   /* the same side of the neighbouring triangle, or -1 */
  int border; /* the tag of the border that runs this way along it, or -1 */
} bp_tile_side;

typedef struct {
  bool inside;
  bool settled; /* for the caller to set; cleared when the triangle changes */
  float level;  /* for the caller */
} bp_tile;

typedef struct {
  bp_pool *pool;
  BP_LIST(bp_plane_site) sites;
  BP_LIST(bp_tile_side) sides;
  BP_LIST(bp_tile) tiles;
  bp_ints pending;
} bp_delaunay;

static inline int bp_next_side(int side) { return side + 1 - 3 * ((unsigned)side % 3 == 2); }
static inline int bp_previous_side(int side) { return side - 1 + 3 * ((unsigned)side % 3 == 0); }
static inline bool bp_side_is_fixed(const bp_delaunay *plane, int side) {
  const bp_tile_side *it = &plane->sides.at[side];
  return it->twin < 0 || it->border >= 0 || plane->sides.at[it->twin].border >= 0;
}

bp_delaunay bp_delaunay_new(bp_pool *pool);
/* Makes room for so many SITES in all. */
void bp_delaunay_reserve(bp_delaunay *plane, int sites);
/* The site at (X, Y), new or old, sought from the site NEAR. */
int bp_delaunay_add(bp_delaunay *plane, int x, int y, int near);
/* Likewise the triangle that holds (X, Y), before there are borders. */
int bp_delaunay_find(const bp_delaunay *plane, int x, int y, int near);
/* The site at (X, Y), new or old, in the TRIANGLE that was found for it. */
int bp_delaunay_add_in(bp_delaunay *plane, int x, int y, int triangle);
/* Adds a site in or beside TRIANGLE. False, and nothing is done, if it is on or beyond a border or is there already. */
bool bp_delaunay_refine(bp_delaunay *plane, int x, int y, int triangle);
/* Whether SIDE is free, and the quadrilateral round it is convex. */
bool bp_delaunay_can_flip(const bp_delaunay *plane, int side);
/* Exchanges it for the other diagonal, Delaunay or not. */
void bp_delaunay_flip(bp_delaunay *plane, int side);
/* Makes a border with TAG from one site to another. If it cannot, OBSTACLE is the tag of a border that it would cross
   or repeat, or -1 when a site is in the way. */
bool bp_delaunay_border(bp_delaunay *plane, int from, int to, int tag, int *obstacle);
/* Marks the triangles that the borders go round once, anticlockwise. Adds the tags of borders that have no such
   triangle on their left to ASTRAY. */
void bp_delaunay_flood(bp_delaunay *plane, bp_ints *astray);

#endif
