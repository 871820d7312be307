/* One fillet before it becomes faces: the ball's way round a root, and the cross-section at each place on it.

   A cross-section is a conic arc from the wall to the blade whose apex lies in both tangent planes, so the fillet is
   tangent to its supports wherever the three points are put. The rolling ball puts them so that the arc is its own
   circle. Where that envelope would fold through itself they are eased aside, and tangency is kept. */
#ifndef BP_BLEND_RING_H
#define BP_BLEND_RING_H

#include "brep/blend/site.h"
#include "spline/fit.h"

/* Where the ball's contact crosses a trim of the blade. */
typedef struct {
  bp_trim_ref trim;
  bool leaves; /* the ball leaves the face here, or else it enters */
  bp_ball ball;
  bp_vec rise; /* the trim's direction, away from the wall */
} bp_ball_station;

typedef struct {
  bp_knot_point uv; /* t counts from the start of the piece */
  bp_foot foot;
} bp_waypoint;

/* What is faded in towards one end of a piece so that it meets the next. */
typedef struct {
  double reach;
  bool rests; /* the contact on the blade slows to a halt, as it must to run smoothly into a pivot */
  bp_vec uv, wall;
  double weight;
} bp_piece_end;

/* The ball's way across one face of the blade, or round one sharp edge. */
typedef struct {
  bool pivots;
  bp_ball_station from, to;
  double start, length; /* in the ring's parameter */
  BP_LIST(bp_waypoint) way;
  bp_piece_end ends[2];
  double run_out[2]; /* at the ends of an open root, how far it goes straight on past the stations */
  bool rises_by_u;   /* rather than by v: the parameter that leads up the blade */
  bp_vec pole, axis; /* of a pivot: the one point of the edge that it touches, and the edge's direction */
} bp_piece;

/* A stretch of the ring's parameter, which may wrap, and how far beyond it its effect fades out. */
typedef struct {
  double from, to, fade;
} bp_ring_stretch;

/* Cross-sections leave the blade along AXIS, the direction of a tight edge, and so fan out without crossing. */
typedef struct {
  bp_ring_stretch stretch;
  bp_vec axis;
  bool at_crease;
} bp_fan;

/* The contact on the wall follows PATH, which cuts out the loop that a tight hollow would put in it. */
typedef struct {
  bp_ring_stretch stretch;
  const bp_curve *path;
  /* Ripples also send the contact up and down a leaning blade, and pleat the fillet. On a cautious site each piece that
     the stretch reaches has a smooth curve of (u, v, weight) here, and the others have null. */
  const bp_curve **on_blade;
} bp_shortcut;

typedef struct {
  bp_pool *pool;
  const bp_site *site;
  BP_LIST(bp_piece) pieces;
  double length;
  BP_LIST(bp_fan) fans;
  BP_LIST(bp_shortcut) shortcuts;
  const char *fault; /* why there can be no fillet, with the place; null while all is well */
} bp_ring;

typedef struct {
  bp_foot wall, blade; /* the blade's has no face in a pivot or a run-out */
  bp_vec apex;
  double weight;                 /* of the apex */
  bp_foot ball_foot, shape_foot; /* of the balls that it was made from, for sections beside it to start at */
} bp_cross_section;

/* Derivatives along the ring. */
typedef struct {
  bp_vec wall, apex, blade;
  double weight;
} bp_section_rate;

/* Where cross-sections cross one another, by the contact on the wall running backwards or by the apex doing so. */
typedef enum { BP_UNFOLDED, BP_WALL_FOLDS, BP_APEX_FOLDS } bp_fold_kind;
typedef struct {
  bp_fold_kind kind;
  double from, to; /* in the ring's parameter */
  bp_vec place;
} bp_fold;
typedef BP_LIST(bp_fold) bp_folds;

/* Sets the fault and returns false. */
bool bp_ring_fail(bp_ring *ring, const char *cause, bp_vec place);

/* BP_NONE after the last piece of an open root. */
int bp_piece_after(const bp_ring *ring, int piece);
/* The piece in which the ring's parameter *T lies; *T then counts from its start. */
const bp_piece *bp_ring_piece_at(const bp_ring *ring, double *t);

/* Finds the pieces. */
bool bp_ring_trace(bp_ring *ring);
/* Sets the piece's way across its face, from its first station to the one of STATIONS at which it leaves. */
bool bp_piece_trace(bp_ring *ring, bp_piece *piece, const bp_ball_station *stations, int count);
/* Makes neighbouring pieces end in one cross-section. */
void bp_ring_join(bp_ring *ring);
/* Brings the contact to rest where neighbouring pieces would otherwise meet in a slight crease. */
void bp_ring_smooth_joints(bp_ring *ring);
/* Adds the fans and shortcuts that keep the cross-sections from crossing, first at KNOWN folds, too small for it to
 * find. */
bool bp_ring_unfold(bp_ring *ring, const bp_folds *known);
bp_fold_kind bp_fold_at(const bp_cross_section *section, const bp_section_rate *rate);

/* T counts from the start of the piece. With BESIDE, a section close by, the wall's face is kept, so that differences
   between sections are derivatives. */
bp_cross_section bp_ring_section(const bp_ring *ring, const bp_piece *piece, double t, const bp_cross_section *beside);
/* The shortest change of the ring's parameter by the section that rounding does not swamp. */
static inline double bp_section_resolution(const bp_cross_section *section) { return 1e-10 * bp_norm(section->apex); }
/* SCALE is a length over which the sections vary simply. */
bp_section_rate bp_section_rate_at(const bp_ring *ring, const bp_piece *piece, double t,
                                   const bp_cross_section *section, double scale);
/* The ball's own place, before anything is eased aside. MOTION may be null, and is not set in a pivot. */
bp_ball bp_piece_ball(const bp_ring *ring, const bp_piece *piece, double t, bp_ball_motion *motion);
/* The ascending values of T between which the piece's sections vary simply. */
bp_doubles bp_piece_breaks(bp_pool *pool, const bp_ring *ring, const bp_piece *piece);
/* The angle, anticlockwise about the edge, through which the ball turns from one station to the other. */
double bp_turn_between(const bp_ball_station *from, const bp_ball_station *to);
/* T, or what differs from it by whole turns of the ring, nearest to the stretch. */
double bp_stretch_unwrap(const bp_ring *ring, const bp_ring_stretch *stretch, double t);

#endif
