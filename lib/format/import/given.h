/* Surfaces as CAD files give them: some without end, and some with angles for parameters. */
#ifndef BP_FORMAT_IMPORT_GIVEN_H
#define BP_FORMAT_IMPORT_GIVEN_H

#include "base/bounds.h"
#include "brep/face_build.h"

/* What a surface without end has to spare round its face, as a share of the face's size. */
#define BP_SPARE_SURFACE 0.05

/* The stretches of a parameter that are angular, ascending. Elsewhere the file and the spline agree. */
typedef struct {
  double start, end;
} bp_angle_range;
typedef BP_LIST(bp_angle_range) bp_angle_ranges;

/* A surface, and the way from the file's parameters to its own: first TO_UV, then the arcs. */
typedef struct {
  const bp_surface *surface;
  bp_affine to_uv;
  bp_angle_ranges arcs[2];
  bool angle[2]; /* the coordinate means the same a whole turn on */
} bp_given_surface;

/* What a face needs of its surface. */
typedef struct {
  bp_curve_list space; /* its borders, each running the way that its loop does */
  bp_box uv;           /* round its borders in the file's parameters; may be empty */
  int loops;
  bool whole;    /* the surface's own border is part of the face's */
  double offset; /* how far from the surface the borders may be meant to lie */
} bp_reach;

/* given_uv.c */
/* The spline's parameter for the file's parameter T, and its derivative. */
double bp_warp_parameter(const bp_angle_ranges *arcs, double t, double *slope);
/* A curve in the file's parameters, in those of the surface. */
const bp_curve *bp_given_uv(bp_pool *pool, const bp_given_surface *surface, const bp_curve *curve);
/* The curve in space under such a curve; null if that leaves the surface. */
const bp_curve *bp_given_lift(bp_pool *pool, const bp_given_surface *surface, const bp_curve *curve);

/* range.c. Whether a model may hold it: */
bool bp_curve_is_in_range(const bp_curve *curve);
bool bp_surface_is_in_range(const bp_surface *surface);
/* As bp_curve_join, but null if that would be over the limit. */
const bp_curve *bp_given_join(bp_pool *pool, const bp_curve *const *parts, int count);
/* Makes one of knots that are equal but for rounding. Returns the index of the first that goes down, or 0. */
int bp_settle_knots(bp_basis *basis);
/* Whether its domain is more than rounding. */
bool bp_basis_has_width(const bp_basis *basis);

/* given_analytic.c */
bp_affine bp_affine_undo(const bp_affine *map);
bp_reach bp_plan_reach(bp_pool *pool, const bp_brep *brep, const bp_face_plan *plan);
/* Where a whole turn must start, if not at USUAL, for the angles from LOW to HIGH to be in it. */
double bp_turn_start(double usual, double low, double high);

/* An analytic surface in the making. After a fault the surface is null. */
typedef struct {
  bp_pool *pool;
  const bp_reach *reach;
  bp_affine frame;    /* the reference direction, the one across, the axis and the origin */
  bp_affine to_frame; /* from where the borders are to the coordinates along the frame's axes */
  double angle_unit;  /* the file's, in radians */
  const char *fault;
} bp_analytic;

/* Round the face's borders in space, in the frame. */
bp_box bp_analytic_extent(const bp_analytic *job);
/* Whether the face's borders go round the axis once in all, and so leave an apex or pole to close it. */
bool bp_analytic_holds_apex(const bp_analytic *job);
/* Where a turn starts that the file's u measures. */
double bp_analytic_start(const bp_analytic *job);
/* An arc of radius SIZE in the frame's plane of x and z. */
const bp_curve *bp_analytic_meridian(const bp_analytic *job, double from_axis, double size, double start, double end);
/* A whole turn of PROFILE from the angle START. */
bp_given_surface bp_analytic_turned(const bp_analytic *job, const bp_curve *profile, double start, bp_shape shape);
bp_given_surface bp_analytic_plane(bp_analytic *job);
bp_given_surface bp_analytic_cone(bp_analytic *job, double radius, double half_angle);
bp_given_surface bp_analytic_sphere(const bp_analytic *job, double radius);

/* BASE moved by DISTANCE along its normal. MISS is by how much it is off where that is worth a note, and else 0. */
const bp_surface *bp_given_offset(bp_pool *pool, const bp_surface *base, double distance, double *miss);

#endif
