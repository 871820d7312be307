/* A face on its way from plan to brep. Private to face_build and face_draft files. */
#ifndef BP_BREP_FACE_DRAFT_H
#define BP_BREP_FACE_DRAFT_H

#include "brep/face_build.h"
#include "spline/project.h"

/* Lengths, as shares of the face's size. */
#define BP_DRAFT_FIT 5e-8   /* what a curve that has to be made may miss by */
#define BP_DRAFT_TINY 1e-6  /* as good as a point */
#define BP_DRAFT_GAP 2e-3   /* a gap that a vertex may span */
#define BP_DRAFT_STRAY 5e-2 /* so far apart, curves and surfaces have nothing to do with each other */

/* A point of a curve in space, and its foot on the surface. */
typedef struct {
  double t, distance;
  bp_vec uv;    /* continuous along the curve, so that it may leave the domain through a seam */
  bp_vec slack; /* the change in u, and in v, that is lost in the noise of the data */
} bp_border_foot;
typedef BP_LIST(bp_border_foot) bp_trace;

/* A trim to be. Both curves run the way the loop does. */
typedef struct {
  const bp_curve *space; /* null at a pole, and for the time being where only UV is given */
  const bp_curve *uv;    /* null until it is known */
  int edge;              /* of the brep, or BP_NONE */
  double from, to;       /* that edge's parameters at the ends of SPACE */
  int seam;              /* not 0: the two pieces with this number are to share an edge */
  bp_trace trace;
} bp_draft_piece;
typedef BP_LIST(bp_draft_piece) bp_draft_ring;
typedef BP_LIST(bp_draft_ring) bp_rings;

typedef struct {
  bp_pool *pool, *scratch; /* for geometry, and for the rest */
  bp_face_plan *plan;
  const bool *specks; /* the brep's edges that every face takes for a vertex */
  const bp_surface *surface;
  const bp_surface_grid *grid;
  double low[2], high[2];
  bool closed[2];
  bool pole[2][2]; /* [d][end]: the side where coordinate d is least (0) or greatest (1) is one point */
  double size;
  double noise;   /* in space: what the given curves miss the surface by */
  bool sensed;    /* the borders were given with the face on their left */
  int given_seam; /* an edge that the borders use twice, or BP_NONE */
  int seams;      /* the highest number that a piece has for its seam */
  bp_rings rings;
  BP_LIST(bp_rings) regions; /* the result: each is a face, with its outer ring first */
} bp_draft;

/* Coordinate 0 is u and 1 is v. */
static inline double bp_uv_get(bp_vec uv, int d) { return d == 0 ? uv.x : uv.y; }
static inline bp_vec bp_uv_with(bp_vec uv, int d, double value) {
  return d == 0 ? bp_uv(value, uv.y) : bp_uv(uv.x, value);
}
static inline double bp_draft_width(const bp_draft *draft, int d) { return draft->high[d] - draft->low[d]; }
static inline bool bp_draft_is_closed(const bp_draft *draft) { return draft->closed[0] || draft->closed[1]; }
/* Closed all round, so that a ring bounds a face on either hand. */
static inline bool bp_draft_is_borderless(const bp_draft *draft) {
  for (int d = 0; d < 2; d++)
    if (!draft->closed[d] && !(draft->pole[d][0] && draft->pole[d][1])) return false;
  return bp_draft_is_closed(draft);
}
static inline bp_draft_piece bp_own_piece(const bp_curve *space, const bp_curve *uv) {
  return (bp_draft_piece){.space = space, .uv = uv, .edge = BP_NONE};
}
static inline bp_draft_piece *bp_ring_next(const bp_draft_ring *ring, int index) {
  return &ring->at[(index + 1) % ring->count];
}

/* face_draft_surface.c */
void bp_draft_set_surface(bp_draft *draft, const bp_surface *surface);
/* Moves the seam to where coordinate D is AT. Curves in (u, v) and traces are forgotten. */
void bp_draft_move_seam(bp_draft *draft, int d, double at);
/* The pole at POINT, as 2 * d + end, or BP_NONE. */
int bp_draft_pole_at(const bp_draft *draft, bp_vec point);
bp_vec bp_draft_pole_point(const bp_draft *draft, int pole);
/* UV, brought back to the free sides of the domain if it strays a little beyond them. */
const bp_curve *bp_draft_confine(const bp_draft *draft, const bp_curve *uv);
/* The curve in space under UV, which may run on through seams; null if it leaves the surface. */
const bp_curve *bp_draft_lift(const bp_draft *draft, const bp_curve *uv);
/* Whether UV keeps to the domain, or nearly. */
bool bp_draft_holds(const bp_draft *draft, const bp_curve *uv);

/* face_draft_trace.c */
/* The foot of POINT: on a closed surface, the one within half a turn of NEAR. NEAR may be null. */
bp_border_foot bp_draft_foot(bp_draft *draft, bp_vec point, const bp_vec *near);
/* Gives every piece a trace. False, with a fault, if a curve is not on the surface. */
bool bp_draft_trace_all(bp_draft *draft);
/* The curve in (u, v) of a traced piece that crosses no seam. */
const bp_curve *bp_draft_pull(bp_draft *draft, const bp_draft_piece *piece);
bool bp_trace_follows_seam(const bp_draft *draft, const bp_trace *trace, int d);

/* face_draft_pair.c: makes the rings, in which every piece has a curve in space. */
void bp_draft_pair(bp_draft *draft, const bp_brep *brep);

/* face_draft_ring.c */
/* It takes over the piece's trace. */
bp_draft_piece bp_piece_reverse(bp_pool *pool, bp_draft_piece piece);
void bp_draft_turn_ring(bp_draft *draft, int index);
/* Divides each piece at the ascending parameters that FIND gives for it. */
void bp_draft_divide(bp_draft *draft, bp_doubles (*find)(bp_draft *, const bp_draft_piece *, int), int argument);
/* A piece that is straight in (u, v): a pole if it is one point in space. */
bp_draft_piece bp_draft_straight(bp_draft *draft, bp_vec from, bp_vec to);
/* Signed, in (u, v), with gaps crossed in straight lines. */
double bp_ring_area(const bp_draft *draft, const bp_draft_ring *ring);
/* Makes the curves in (u, v) meet, with pieces for poles and for wide gaps. */
void bp_draft_close_ring(bp_draft *draft, bp_draft_ring *ring);

/* face_draft_seam.c: on a closed surface, turns traced rings the right way, and places the seams and divides the pieces
   so that none crosses one. False, with a fault, if the rings bound nothing. */
bool bp_draft_unwind(bp_draft *draft);

/* face_draft_walk.c */
/* Joins the stretches between seams and poles into closed rings, by way of the domain's border. */
void bp_draft_walk(bp_draft *draft);
bp_draft_ring bp_draft_whole_ring(bp_draft *draft);
void bp_draft_pair_seams(bp_draft *draft);

/* face_draft.c: fills the regions, or the plan's fault. */
void bp_draft_make(bp_draft *draft, const bp_brep *brep);

#endif
