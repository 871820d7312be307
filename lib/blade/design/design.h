/* A blade row as its designer states it, and the sections that follow from that. The design is plain data, in
   millimetres and radians; what is zeroed is not given. The axis is Z. A PLACE, such as "fan.xml:12", is for messages
   and may be null. blade-design(5) defines the terms. */
#ifndef BP_BLADE_DESIGN_DESIGN_H
#define BP_BLADE_DESIGN_DESIGN_H

#include "base/context.h"
#include "blade/sections.h"
#include "spline/curve.h"

typedef struct {
  const char *place;
  BP_LIST(bp_vec) points; /* one that follows its equal makes a corner */
  bool controls;          /* they are a B-spline's, and it does not pass through them */
  const bp_curve *exact;  /* in place of points */
} bp_design_curve;

static inline bool bp_is_drawn(const bp_design_curve *curve) { return curve->exact || curve->points.count; }

/* What a position from 0 at the leading edge to 1 at the trailing edge is a fraction of. */
typedef enum { BP_ALONG_CAMBER, BP_ALONG_MERIDIONAL, BP_ALONG_CONFORMAL } bp_design_measure;

typedef enum {
  BP_CAMBER_NONE, /* it is interpolated along the span */
  BP_CAMBER_ANGLES,
  BP_CAMBER_ARC,
  BP_CAMBER_SHAPE,       /* CURVE is the line in the plane (m', theta), at any scale */
  BP_CAMBER_METAL_ANGLE, /* CURVE is (position, angle) */
  BP_CAMBER_WRAP         /* CURVE is (position, theta) */
} bp_camber_kind;

typedef struct {
  const char *place;
  bp_camber_kind kind;
  double inlet, exit, stagger;
  bp_design_curve curve;
  bp_design_measure along;
  double chord, solidity; /* one of them, unless the blade has edge curves */
  double theta;           /* is added where nothing else stacks the sections */
} bp_camber;

typedef enum { BP_THICKNESS_NONE, BP_THICKNESS_VALUES, BP_THICKNESS_CURVE } bp_thickness_kind;
/* A cut is square to the camber line, and a rim runs round the axis. */
typedef enum { BP_CLOSE_ROUND, BP_CLOSE_CUT, BP_CLOSE_RIM } bp_closure;

typedef struct {
  const char *place;
  bp_thickness_kind kind;
  bp_vec values[3];      /* (position, thickness): leading, greatest, trailing */
  bp_design_curve curve; /* likewise */
  bp_design_measure along;
  bool absolute; /* thicknesses are lengths, and not fractions of the chord */
  /* How an end that still has a thickness is closed, and a round one's length over its half width. */
  bp_closure closures[2];
  double ratios[2];
} bp_thickness;

typedef struct {
  const char *place, *name;
  bp_design_curve stream; /* (z, r), downstream */
  bool has_span;
  double span; /* from 0 at the hub to 1 at the shroud */
  bp_camber camber;
  bp_thickness thickness;
} bp_design_section;

typedef struct {
  bool given;
  bp_design_curve curve; /* in space */
  double at;             /* the fraction of the camber line that is stacked */
  bool at_centroid;
  double lean, sweep, bow;
} bp_stacking;

/* A splitter without sections is the main blade from its own leading edge on. */
typedef struct {
  const char *place;
  BP_LIST(bp_design_section) sections; /* from hub to shroud */
  bp_stacking stacking;
  bp_design_curve edges[2]; /* leading and trailing, as (z, r) */
  bool ruled;               /* interpolated camber lines lie on straight lines between their neighbours */
  double pitch;             /* the fraction of a pitch by which it is turned */
  /* At hub and shroud, for such a splitter: its start as a fraction of the meridional length, and its nose's ratio. */
  double starts[2], ratios[2];
} bp_design_blade;

typedef struct {
  int count; /* of main blades round the wheel */
  bp_design_curve hub, shroud;
  double tip_gap;
  BP_LIST(bp_design_blade) blades; /* the main blade, then its splitters */
} bp_design;

/* What a section came to. */
typedef struct {
  int blade, section;
  double chord, solidity, stagger, angles[2], wrap, thickness;
  bp_vec stacked, edges[2];
  const struct bp_layer *layer; /* its working; for a splitter without sections, the main blade's */
  bp_section flat;              /* its outline as (m, theta) */
} bp_design_result;
typedef BP_LIST(bp_design_result) bp_design_results;

/* The sections and walls of DESIGN, from POOL, which also takes the working. Each section starts at its leading edge.
   A design that cannot be built is BP_BAD_INPUT, with the place and the cause. */
BP_MUST_CHECK bp_status bp_design_layout(bp_context *context, bp_pool *pool, const bp_design *design, bp_layout *layout,
                                         bp_design_results *results);

/* Sets the message "PLACE: ...". */
__attribute__((format(printf, 3, 4))) void bp_blame_place(bp_context *context, const char *place, const char *format,
                                                          ...);
#define BP_BAD_PLACE(context, place, ...) (bp_blame_place(context, place, __VA_ARGS__), BP_BAD_INPUT)

#endif
