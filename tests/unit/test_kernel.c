#include "support/unit.h"

#include "spline/kernel.h"

enum { HIGHEST_DEGREE = 13, SAMPLES = 60 };

static double scattered(int index) { return fmod(index * 0.6180339887, 1); }

/* Uneven, with a knot that repeats as often as it may. */
static void disturb(const bp_basis *basis) {
  for (int i = 0; i < bp_knot_count(basis); i++) basis->knots[i] = pow(basis->knots[i], 1.7) - 0.25;
  for (int i = 1; i < basis->degree; i++) basis->knots[basis->degree + 2 + i] = basis->knots[basis->degree + 2];
}

static const bp_surface *rough_surface(bp_pool *pool, int u_degree, int v_degree) {
  bp_surface *surface = bp_surface_new(pool, u_degree, 2 * u_degree + 9, v_degree, 2 * v_degree + 3);
  disturb(&surface->u);
  disturb(&surface->v);
  for (int i = 0; i < surface->u.count * surface->v.count; i++)
    surface->points[i] = bp_weighted(bp_xyz(scattered(i) - 0.5, -scattered(i * i), 0), 0.5 + scattered(3 * i));
  return surface;
}

/* Knots, the ends, and places between and beyond them. */
static double parameter(const bp_basis *basis, int sample) {
  return sample % 2 ? basis->knots[sample / 2 % bp_knot_count(basis)] : 1.2 * scattered(sample) - 0.35;
}

static void compare_at(const bp_kernel *wide, const bp_surface *surface, bp_vec uv, int order) {
  bp_control ours[3][3] = {{{0}}}, plain[3][3] = {{{0}}};
  wide->surface(surface, uv, order, ours);
  bp_plain_kernel.surface(surface, uv, order, plain);
  assert_memory_equal(ours, plain, sizeof plain);
  const bp_curve first_row = {surface->u, surface->points};
  wide->curve(&first_row, uv.x, order, ours[0]);
  bp_plain_kernel.curve(&first_row, uv.x, order, plain[0]);
  assert_memory_equal(ours, plain, sizeof plain);
}

static void the_wide_kernel_gives_the_plain_ones_bits(void **state) {
  unit *u = *state;
  const bp_kernel *wide = bp_wide_kernel();
  if (!wide) {
    skip();
    return;
  }
  assert_ptr_equal(bp_best_kernel, wide);
  for (int degrees = 0; degrees < HIGHEST_DEGREE * HIGHEST_DEGREE; degrees++) {
    const bp_surface *surface = rough_surface(u->pool, 1 + degrees % HIGHEST_DEGREE, 1 + degrees / HIGHEST_DEGREE);
    for (int sample = 0; sample < 3 * SAMPLES; sample++)
      compare_at(wide, surface, bp_uv(parameter(&surface->u, sample / 3), parameter(&surface->v, sample / 3 + degrees)),
                 sample % 3);
  }
}

static void the_plain_kernel_matches_a_polynomial(void **state) {
  unit *u = *state;
  bp_surface *surface = bp_surface_new(u->pool, 2, 3, 2, 3);
  /* (u, v, u^2 v^2) in Bernstein's form. */
  for (int j = 0; j < 3; j++)
    for (int i = 0; i < 3; i++) surface->points[3 * j + i] = bp_weighted(bp_xyz(i / 2.0, j / 2.0, i + j == 4), 1);
  bp_control sums[3][3];
  bp_plain_kernel.surface(surface, bp_uv(0.3, 0.7), 2, sums);
  const double along_u[] = {0.09, 0.6, 2}, along_v[] = {0.49, 1.4, 2};
  for (int a = 0; a < 3; a++)
    for (int b = 0; a + b < 3; b++) assert_near(sums[a][b].z, along_u[a] * along_v[b], 1e-14);
}

int main(void) {
  const struct CMUnitTest tests[] = {UNIT_TEST(the_wide_kernel_gives_the_plain_ones_bits),
                                     UNIT_TEST(the_plain_kernel_matches_a_polynomial)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
