/* One section of a blade, prepared for measuring in space how far a point inside it is from the skin. */
#ifndef BP_BLADE_COOL_GAUGE_H
#define BP_BLADE_COOL_GAUGE_H

#include "blade/cool/guide.h"

/* A quadratic height over a plane. Its points are known by their (x, y, 0) on that plane, in millimetres. */
typedef struct {
  bp_vec origin, x, y, z;
  double size, height[6];
} bp_sheet;

bp_vec bp_sheet_point(const bp_sheet *sheet, bp_vec flat);
static inline bp_vec bp_sheet_flat(const bp_sheet *sheet, bp_vec point) {
  bp_vec offset = bp_sub(point, sheet->origin);
  return bp_uv(bp_dot(offset, sheet->x), bp_dot(offset, sheet->y));
}

/* The places round the guide at which every section is sampled. The last repeats the first. */
typedef struct {
  const bp_guide *guide;
  int first[3]; /* on each side, and the last of all */
  double *us;
  double *tops; /* the v of each in the last section */
  int window;   /* how many to either side a direction is averaged over */
} bp_post_ring;

/* Reaches the tip, with places about STEP apart. */
bp_post_ring bp_post_ring_new(bp_pool *pool, const bp_guide *guide, double step);
/* Lowers the last section to DEPTH under the tip. False if the tip is too warped. */
bool bp_post_ring_lower(bp_pool *pool, bp_post_ring *ring, double depth);

typedef struct {
  bp_vec uv, point;
  bp_vec rise, rate;   /* the unit vector up the skin, square to the section, and (u, v) per length along it */
  bp_vec flat, inward; /* where that line crosses the sheet, and the way in from there */
} bp_post;

typedef struct {
  const bp_post_ring *ring;
  bp_sheet sheet;
  bp_post *posts;
  double step; /* the longest between two posts */
  double warp; /* the farthest that one is from the sheet */
} bp_gauge;

/* The section at SHARE of the way from the root to the ring's last. False if it is too warped. */
bool bp_gauge_new(bp_pool *pool, const bp_post_ring *ring, double share, bp_gauge *gauge);

typedef struct {
  double distance; /* in space */
  double slant;    /* how much of a step on the sheet towards the foot comes off that distance */
  double place;    /* among the posts */
  bp_vec foot;
  bp_vec toward; /* a unit vector on the sheet */
} bp_sounding;

/* The nearest point of one SIDE of the skin. */
bp_sounding bp_sound(const bp_gauge *gauge, int side, bp_vec point);

/* For when bp_gauge_new fails at V. */
static inline bp_status bp_refuse_warped(bp_context *context, double v) {
  return BP_FAIL(context, BP_IMPOSSIBLE,
                 "its section at %.0f%% of the span is too far from flat; an axial turbine's blade would work",
                 100 * v);
}

#endif
