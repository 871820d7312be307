/* Surfaces cut into patches so nearly flat that Newton's method, started anywhere in one, finds what is there. */
#ifndef BP_BREP_PATCH_H
#define BP_BREP_PATCH_H

#include "brep/brep.h"

typedef struct {
  const bp_surface *surface;
  bp_box domain;
  int owner;
  bp_vec centre, axes[3]; /* of a box that holds it; the last axis is its mean normal */
  double half[3];
  double spread; /* how far a unit normal strays from that axis */
} bp_patch;

/* Two neighbouring (u, v) whose normals oppose each other: a thin edge, a crease or a fold. */
typedef struct {
  bp_vec from, to;
} bp_normal_flip;

typedef struct {
  BP_LIST(bp_patch) patches;
  BP_LIST(bp_normal_flip) flips;
} bp_cover;

/* Covers the box round the face's trims. OWNER is handed on to the patches. */
bp_cover bp_cover_face(bp_pool *pool, const bp_face *face, int owner);

/* How far its box reaches from its centre in DIRECTION. */
static inline double bp_patch_reach(const bp_patch *patch, bp_vec direction) {
  return patch->half[0] * fabs(bp_dot(patch->axes[0], direction)) +
         patch->half[1] * fabs(bp_dot(patch->axes[1], direction)) +
         patch->half[2] * fabs(bp_dot(patch->axes[2], direction));
}
bp_box bp_patch_box(const bp_patch *patch);
double bp_patch_size(const bp_patch *patch);
/* False only if the patches are apart. */
bool bp_patches_may_meet(const bp_patch *a, const bp_patch *b);
/* Narrows RANGE to where FROM + t * STEP is in the patch's box grown by MARGIN; false if nothing is left. */
bool bp_patch_clip(const bp_patch *patch, bp_vec from, bp_vec step, double margin, double range[2]);

/* These look for one common point, to within CLOSE, and give its parameters. */
bool bp_patch_pierce(const bp_patch *patch, const bp_curve *curve, const double range[2], double close, double *t,
                     bp_vec *uv);
bool bp_patches_meet(const bp_patch *const patches[2], double close, bp_vec uvs[2]);

#endif
