/* The plain kernel, and the choice between kernels. */
#include "spline/kernel.h"

static void sum_curve(const bp_curve *curve, double t, int order, bp_control sums[3]) {
  double values[3][BP_MAX_DEGREE + 1];
  int degree = curve->basis.degree, span = bp_basis_span(&curve->basis, t);
  bp_basis_evaluate(&curve->basis, span, t, order, values);
  const bp_control *points = curve->points + span - degree;
  for (int k = 0; k <= order; k++) {
    bp_control sum = {0};
    for (int j = 0; j <= degree; j++) sum = bp_control_along(sum, values[k][j], points[j]);
    sums[k] = sum;
  }
}

static void sum_surface(const bp_surface *surface, bp_vec uv, int order, bp_control sums[3][3]) {
  double along_u[3][BP_MAX_DEGREE + 1], along_v[3][BP_MAX_DEGREE + 1];
  int u_span = bp_basis_span(&surface->u, uv.x), v_span = bp_basis_span(&surface->v, uv.y);
  bp_basis_evaluate(&surface->u, u_span, uv.x, order, along_u);
  bp_basis_evaluate(&surface->v, v_span, uv.y, order, along_v);
  for (int a = 0; a <= order; a++) {
    for (int b = 0; a + b <= order; b++) sums[a][b] = (bp_control){0};
    const bp_control *row = bp_surface_corner(surface, u_span, v_span);
    for (int j = 0; j <= surface->v.degree; j++, row += surface->u.count) {
      bp_control partial = {0};
      for (int i = 0; i <= surface->u.degree; i++) partial = bp_control_along(partial, along_u[a][i], row[i]);
      for (int b = 0; a + b <= order; b++) sums[a][b] = bp_control_along(sums[a][b], along_v[b][j], partial);
    }
  }
}

const bp_kernel bp_plain_kernel = {sum_curve, sum_surface};
const bp_kernel *bp_best_kernel = &bp_plain_kernel;

__attribute__((constructor)) static void choose_kernel(void) {
  if (bp_wide_kernel()) bp_best_kernel = bp_wide_kernel();
}
