/* The inner loops of evaluation. Every kernel does the same sums in the same order, and so gives the same bits. */
#ifndef BP_SPLINE_KERNEL_H
#define BP_SPLINE_KERNEL_H

#include "spline/surface.h"

typedef struct {
  /* SUMS[k] is the homogeneous derivative of order k, up to ORDER. */
  void (*curve)(const bp_curve *curve, double t, int order, bp_control sums[3]);
  /* SUMS[a][b] is that of order a in u and b in v, where a + b is at most ORDER. */
  void (*surface)(const bp_surface *surface, bp_vec uv, int order, bp_control sums[3][3]);
} bp_kernel;

/* The first of the control points that act on those spans. */
static inline const bp_control *bp_surface_corner(const bp_surface *surface, int u_span, int v_span) {
  return surface->points + (ptrdiff_t)(v_span - surface->v.degree) * surface->u.count + u_span - surface->u.degree;
}

extern const bp_kernel bp_plain_kernel;
/* Null unless the processor has AVX2. */
const bp_kernel *bp_wide_kernel(void);
/* The fastest that the processor can run. */
extern const bp_kernel *bp_best_kernel;

#endif
