#include "support/unit.h"

#include "brep/check.h"
#include "brep/classify.h"
#include "brep/measure.h"
#include "spline/fit.h"
#include "support/stacks.h"

static const bp_vec ZERO = {0, 0, 0}, X = {1, 0, 0}, Y = {0, 1, 0}, Z = {0, 0, 1};

static bp_body *last_body(unit *u) { return &BP_LAST(u->model->brep.bodies); }
static bp_status check_last(unit *u) { return bp_check_body(u->context, u->pool, &u->model->brep, last_body(u), NULL); }

static bp_status check_shell(unit *u, bp_shell shell) {
  bp_add_solid(u->context, &u->model->brep, "part", shell);
  assert_ok(u->context, bp_check_structure(u->context, &u->model->brep));
  return check_last(u);
}

static const bp_curve *line(unit *u, double x0, double z0, double x1, double z1) {
  return bp_curve_line(u->pool, bp_xyz(x0, 0, z0), bp_xyz(x1, 0, z1));
}

/* A cambered, twisted blade 100 long and 0.05 in radius at its trailing edge, whose skin is one face. Both sides are
   pressed in by DENT at one place, where the half thickness is about 0.55. */
static bp_shell add_blade(unit *u, double dent) {
  enum { AROUND = 81, ALONG = 12 };
  bp_surface *skin = bp_surface_new(u->pool, 3, AROUND, 3, ALONG);
  for (int j = 0; j < ALONG; j++)
    for (int i = 0; i < AROUND; i++) {
      double angle = 2 * BP_PI * i / (AROUND - 1), x = 50 * cos(angle), z = 80.0 * j / (ALONG - 1);
      double half = (3.3 - 0.034 * x) * sin(angle) * (1 - 0.011 * x);
      if (j == 5 || j == 6) half -= dent * exp(-pow((x - 40) / 4, 2)) * (sin(angle) > 0 ? 1 : -1) * (x < 49);
      bp_vec point = bp_rotate(bp_xyz(x, half + 15 - 0.006 * x * x, z), Z, z / 150);
      skin->points[j * AROUND + i] = bp_weighted(point, 1);
    }
  return bp_add_stack(&u->model->brep, (const bp_surface *[]){skin}, 1);
}

static void good_solids_pass_at_any_size_and_place(void **state) {
  unit *u = *state;
  bp_brep *brep = &u->model->brep;
  double volume = bp_add_chessman(u->context, brep, false);
  assert_close(bp_body_extent(u->context, brep, last_body(u)).volume, volume, 1e-9);
  bp_add_chessman(u->context, brep, true);
  bp_add_solid(u->context, brep, "blade", add_blade(u, 0));
  const bp_curve *tube = bp_curve_arc(u->pool, bp_scale(X, 1.01), X, Z, 0, 2 * BP_PI);
  bp_add_solid(u->context, brep, "ring", bp_add_turned(brep, &tube, 1));
  const bp_affine maps[] = {bp_affine_scaling(1), bp_affine_rotation(bp_scale(Y, 6000), bp_unit(bp_xyz(1, 2, 3)), 1),
                            bp_affine_scaling(1e-3), bp_affine_scaling(1e6)};
  for (int i = 0; i < BP_LENGTH(maps); i++) {
    bp_brep_transform(brep, &maps[i]);
    BP_EACH(body, brep->bodies) assert_ok(u->context, bp_check_body(u->context, u->pool, brep, body, NULL));
  }
}

static void sides_that_cross_are_found_and_near_misses_pass(void **state) {
  unit *u = *state;
  assert_ok(u->context, check_shell(u, add_blade(u, 0.65)));
  const double dents[] = {0.9, 1, 1.5, 3};
  for (int i = 0; i < BP_LENGTH(dents); i++)
    assert_fails(u->context, check_shell(u, add_blade(u, dents[i])), BP_UNSOUND, "passes through itself near (");
}

/* A post whose fillet runs out on its dished base, at an angle of -DIP. */
static bp_shell add_footed_post(unit *u, double dip) {
  const double base = 200, ball = 2, turn = 0.05, end = BP_PI / 2 + turn - dip;
  bp_vec centre = bp_scale(Z, base), rim = bp_add(centre, bp_xyz(base * sin(turn), 0, -base * cos(turn)));
  bp_vec down = bp_xyz(-cos(end), 0, -sin(end)), roller = bp_along(rim, -ball, down);
  const bp_curve *profiles[] = {
      bp_curve_arc(u->pool, centre, bp_scale(Z, -base), bp_scale(X, base), 0, turn),
      bp_curve_reverse(u->pool, bp_curve_arc(u->pool, roller, bp_scale(X, -ball), bp_scale(Z, -ball), 0, end)),
      line(u, roller.x - ball, roller.z, roller.x - ball, 30)};
  return bp_add_turned(&u->model->brep, profiles, 3);
}

static void a_knife_edge_passes_until_it_dips_through(void **state) {
  unit *u = *state;
  assert_ok(u->context, check_shell(u, add_footed_post(u, 0)));
  assert_ok(u->context, check_shell(u, add_footed_post(u, -0.1 * BP_DEGREE)));
  assert_fails(u->context, check_shell(u, add_footed_post(u, -2 * BP_DEGREE)), BP_UNSOUND, "passes through face");
}

static void a_corner_that_pokes_through_a_face_is_found(void **state) {
  unit *u = *state;
  bp_brep *brep = &u->model->brep;
  const double heights[] = {9.999, 10.001};
  for (int i = 0; i < BP_LENGTH(heights); i++) {
    bp_add_solid(u->context, brep, "drum", bp_add_turned(brep, (const bp_curve *[]){line(u, 9, 0, 9, 10)}, 1));
    bp_shell spike = bp_add_turned(brep, (const bp_curve *[]){line(u, 3, 5, 0, heights[i])}, 1);
    bp_turn_shell_over(&spike);
    BP_PUSH(brep->pool, last_body(u)->shells, spike);
    assert_fails(u->context, check_last(u), i ? BP_UNSOUND : BP_OK, i ? "passes through" : "");
  }
}

static void only_suspects_are_searched(void **state) {
  unit *u = *state;
  const bp_curve *profiles[] = {line(u, 5, 0, 5, 10), line(u, 5, 10, 4, 10), line(u, 4, 10, 6, 5),
                                line(u, 6, 5, 7, 20)};
  assert_fails(u->context, check_shell(u, bp_add_turned(&u->model->brep, profiles, 4)), BP_UNSOUND,
               "face 1 passes through face 3");
  assert_ok(u->context,
            bp_check_body(u->context, u->pool, &u->model->brep, last_body(u), &(bp_ints){(int[]){3}, 1, 1}));
  assert_fails(u->context,
               bp_check_body(u->context, u->pool, &u->model->brep, last_body(u), &(bp_ints){(int[]){2}, 1, 1}),
               BP_UNSOUND, "passes through");
}

static void a_pleat_is_a_fold(void **state) {
  unit *u = *state;
  const bp_knot_point there_and_back[] = {{0, {5, 0, 0}, {0, 0, 40}}, {1, {5, 0, 10}, {0, 0, 40}}};
  const bp_curve *profile = bp_curve_hermite(u->pool, there_and_back, 2);
  assert_fails(u->context, check_shell(u, bp_add_turned(&u->model->brep, &profile, 1)), BP_UNSOUND,
               "face 1 is folded over near (");
  const bp_knot_point pausing[] = {{0, {5, 0, 0}, {0, 0, 30}}, {1, {5, 0, 10}, {0, 0, 30}}};
  profile = bp_curve_hermite(u->pool, pausing, 2);
  assert_ok(u->context, check_shell(u, bp_add_turned(&u->model->brep, &profile, 1)));
}

/* A disc of radius 10 with a hole of RADIUS about CENTRE. */
static bp_shell add_washer(unit *u, bp_vec centre, double radius) {
  bp_brep *brep = &u->model->brep;
  bp_shell shell = bp_add_turned(brep, (const bp_curve *[]){line(u, 10, 0, 10, 2)}, 1);
  const bp_surface *wall =
      bp_surface_revolve(u->pool, line(u, centre.x + radius, 0, centre.x + radius, 2), centre, Z, 0, 2 * BP_PI);
  bp_shell bore = bp_add_stack(brep, &wall, 1);
  for (int i = 1; i < 3; i++) {
    bp_face *cap = &brep->faces.at[shell.at[i].face];
    bp_trim rim = brep->faces.at[bore.at[i].face].loops.at[0].at[0];
    const bp_curve *uv = bp_curve_pull(u->pool, cap->surface, brep->edges.at[rim.edge].curve, ZERO, 1e-9);
    BP_PUSH(brep->pool, cap->loops, {0});
    BP_PUSH(brep->pool, BP_LAST(cap->loops),
            bp_edge_trim(rim.reversed ? uv : bp_curve_reverse(u->pool, uv), rim.edge, !rim.reversed));
  }
  BP_PUSH(brep->pool, shell, {bore.at[0].face, true});
  return shell;
}

static void loops_must_bound_a_region(void **state) {
  unit *u = *state;
  assert_ok(u->context, check_shell(u, add_washer(u, bp_scale(X, 6), 3.999)));
  assert_fails(u->context, check_shell(u, add_washer(u, bp_scale(X, -6), 4.01)), BP_UNSOUND,
               "has trims that cross near (-9.99");
  assert_fails(u->context, check_shell(u, add_washer(u, bp_xyz(-12, 0, 0), 1)), BP_UNSOUND,
               "has a hole that lies outside it");
  assert_fails(u->context, check_shell(u, add_washer(u, ZERO, 11)), BP_UNSOUND, "has a hole that lies outside it");
  bp_shell shell = add_washer(u, ZERO, 1);
  bp_loop *loops = u->model->brep.faces.at[shell.at[1].face].loops.at, outer = loops[0];
  loops[0] = loops[1];
  loops[1] = outer;
  assert_fails(u->context, check_shell(u, shell), BP_UNSOUND, "has a loop that runs the wrong way");
}

/* A washer whose flat faces have one loop each, which goes out to the hole and back along one edge. With SAME_WAY it
   goes round the hole as it does round the rim, and the bore faces outward to match. */
static bp_shell add_keyhole(unit *u, bp_vec centre, double radius, bool same_way) {
  bp_brep *brep = &u->model->brep;
  bp_shell shell = add_washer(u, centre, radius);
  BP_LAST(shell).reversed = !same_way;
  for (int i = 1; i < 3; i++) {
    bp_face *cap = &brep->faces.at[shell.at[i].face];
    bp_loop *loop = cap->loops.at;
    bp_trim hole = cap->loops.at[--cap->loops.count].at[0];
    if (same_way) hole = bp_edge_trim(bp_curve_reverse(u->pool, hole.uv), hole.edge, !hole.reversed);
    int from = bp_trim_start(brep, loop->at), to = bp_trim_start(brep, &hole);
    int bridge =
        bp_add_edge(brep, bp_curve_line(u->pool, brep->vertices.at[from].point, brep->vertices.at[to].point), from, to);
    const bp_curve *out = bp_curve_line(u->pool, bp_curve_first(loop->at[0].uv), bp_curve_first(hole.uv));
    BP_PUSH(brep->pool, *loop, bp_edge_trim(out, bridge, false));
    BP_PUSH(brep->pool, *loop, hole);
    BP_PUSH(brep->pool, *loop, bp_edge_trim(bp_curve_reverse(u->pool, out), bridge, true));
    bp_face_mark_seams(cap);
  }
  return shell;
}

static void a_loop_goes_once_round_each_point(void **state) {
  unit *u = *state;
  const double radii[] = {0.01, 2, 9.99};
  for (int i = 0; i < BP_LENGTH(radii); i++) {
    assert_ok(u->context, check_shell(u, add_keyhole(u, ZERO, radii[i], false)));
    assert_close(bp_body_extent(u->context, &u->model->brep, last_body(u)).volume,
                 2 * BP_PI * (100 - radii[i] * radii[i]), 1e-6);
    assert_fails(u->context, check_shell(u, add_keyhole(u, ZERO, radii[i], true)), BP_UNSOUND,
                 "has a border that goes twice round a part of it near (");
  }
  /* The bore lies outside the rim, and the loop crosses itself only at a vertex. */
  assert_fails(u->context, check_shell(u, add_keyhole(u, bp_scale(X, 13), -2, false)), BP_UNSOUND,
               "has a border that goes the wrong way round a part of it");
}

static bp_status check_with_void(unit *u, bp_vec centre, double radius, bool inward) {
  bp_shell hollow = bp_add_ball(&u->model->brep, centre, radius);
  if (inward) bp_turn_shell_over(&hollow);
  BP_PUSH(u->model->pool, last_body(u)->shells, hollow);
  return check_last(u);
}

static void voids_are_inward_inside_and_apart(void **state) {
  unit *u = *state;
  assert_ok(u->context, check_shell(u, bp_add_ball(&u->model->brep, ZERO, 10)));
  assert_ok(u->context, check_with_void(u, bp_xyz(3, 4, 0), 4.999, true));
  const struct {
    bp_vec centre;
    double radius;
    bool inward;
    const char *message;
  } cases[] = {{{-5, 0, 0}, 1, false, "inside out: the void"},
               {{8, 8, 8}, 1, true, "void that lies outside the material"},
               {{3, 4, 0}, 1, true, "void that lies outside the material"},
               {{-4, -4, 7}, 1.01, true, "face 1 passes through"},
               {{-3, -4, 0}, 2, true, NULL},
               {{-1, 0, 0}, 1, true, "face 2 passes through"}};
  for (int i = 0; i < BP_LENGTH(cases); i++) {
    bp_status status = check_with_void(u, cases[i].centre, cases[i].radius, cases[i].inward);
    assert_fails(u->context, status, cases[i].message ? BP_UNSOUND : BP_OK, cases[i].message ? cases[i].message : "");
    last_body(u)->shells.count--;
  }
}

static void shells_are_closed_whole_and_outward(void **state) {
  unit *u = *state;
  bp_brep *brep = &u->model->brep;
  bp_add_chessman(u->context, brep, false);
  bp_shell *shell = last_body(u)->shells.at;
  bp_turn_shell_over(shell);
  assert_fails(u->context, check_last(u), BP_UNSOUND, "solid 'chessman' is inside out");
  bp_turn_shell_over(shell);
  shell->at[1].reversed = true;
  assert_fails(u->context, check_last(u), BP_UNSOUND, "face 2 'cylinder' face opposite ways");
  shell->at[1].reversed = false;
  shell->count--;
  assert_fails(u->context, check_last(u), BP_UNSOUND, "is not closed: face 1 'widening cone' has no neighbour");
  shell->count++;
  BP_PUSH(brep->pool, *shell, BP_LAST(*shell));
  assert_fails(u->context, check_last(u), BP_UNSOUND, "is not manifold");
  BP_LAST(*shell) = bp_add_ball(brep, bp_scale(X, 50), 1).at[0];
  assert_fails(u->context, check_last(u), BP_UNSOUND, "in several pieces");
}

static void gaps_must_be_known_and_small(void **state) {
  unit *u = *state;
  bp_brep *brep = &u->model->brep;
  bp_add_chessman(u->context, brep, false);
  bp_face *cap = &BP_LAST(brep->faces);
  bp_affine lift = {X, Y, Z, {0, 0, 0.02}};
  cap->surface = bp_surface_transform(u->pool, cap->surface, &lift);
  assert_fails(u->context, check_last(u), BP_UNSOUND, "has a gap of 0.02 mm at face");
  bp_measure_gaps(u->context, brep, NULL);
  assert_ok(u->context, check_last(u));
  lift.origin.z = -2.02;
  cap->surface = bp_surface_transform(u->pool, cap->surface, &lift);
  bp_measure_gaps(u->context, brep, NULL);
  assert_fails(u->context, check_last(u), BP_UNSOUND, "too wide for its size");
  assert_ok(u->context, bp_check_wild_gaps(u->context, u->pool, brep, last_body(u)->shells.at));
  lift.origin.z = 1000;
  cap->surface = bp_surface_transform(u->pool, cap->surface, &lift);
  assert_fails(u->context, bp_check_wild_gaps(u->context, u->pool, brep, last_body(u)->shells.at), BP_UNSOUND,
               "misses its edge by 998 mm");
}

static void structure_faults_are_named(void **state) {
  unit *u = *state;
  bp_add_chessman(u->context, &u->model->brep, false);
  const char *messages[] = {"edge 1 ends at a vertex that does not exist",
                            "uses an edge that does not exist",
                            "ends at another vertex",
                            "is not marked as a seam",
                            "is a seam with no other side",
                            "loop 1 is empty",
                            "has no loop",
                            "uses a face that does not exist"};
  for (int i = 0; i < BP_LENGTH(messages); i++) {
    bp_brep brep = bp_brep_copy(u->pool, &u->model->brep);
    bp_loop *loop = brep.faces.at[0].loops.at;
    if (i == 0) brep.edges.at[0].end = brep.vertices.count;
    if (i == 1) loop->at[0].edge = -2;
    if (i == 2) loop->at[0].edge = loop->at[2].edge + 4;
    if (i == 3) loop->at[1].kind = BP_TRIM_EDGE;
    if (i == 4) loop->at[0].kind = BP_TRIM_SEAM;
    if (i == 5) loop->count = 0;
    if (i == 6) brep.faces.at[0].loops.count = 0;
    if (i == 7) brep.bodies.at[0].shells.at[0].at[0].face = brep.faces.count;
    assert_fails(u->context, bp_check_structure(u->context, &brep), BP_UNSOUND, messages[i]);
  }
}

static void points_are_classified_beside_a_thin_edge(void **state) {
  unit *u = *state;
  bp_shell shell = add_blade(u, 0);
  const bp_classifier *classifier = bp_classifier_new(u->pool, &u->model->brep, &shell);
  const bp_surface *skin = u->model->brep.faces.at[0].surface;
  for (int i = 0; i < 600; i++) {
    bp_vec uv = bp_uv(0.003 + 0.994 * (1 - cos(BP_PI * i / 599)) / 2, 0.01 + fmod(0.37 * i, 0.98));
    bp_vec on = bp_surface_point(skin, uv), normal = bp_surface_normal(skin, uv);
    assert_int_equal(bp_classify(classifier, bp_along(on, 1e-5, normal), 1e-6), BP_OUTSIDE);
    assert_int_equal(bp_classify(classifier, bp_along(on, -1e-5, normal), 1e-6), BP_INSIDE);
    assert_int_equal(bp_classify(classifier, bp_along(on, 1e-5, normal), 2e-5), BP_ON_BOUNDARY);
  }
}

static void points_are_classified_round_a_void_and_on_the_axis(void **state) {
  unit *u = *state;
  bp_brep *brep = &u->model->brep;
  bp_shell faces = bp_add_ball(brep, ZERO, 10);
  BP_PUSH(brep->pool, faces, bp_add_ball(brep, ZERO, 6).at[0]);
  const bp_classifier *classifier = bp_classifier_new(u->pool, brep, &faces);
  for (int i = 0; i < 12 * 12 * 12; i++) {
    const int steps[] = {i % 12, i / 12 % 12, i / 144};
    bp_vec point = bp_xyz(2 * steps[0] - 10, 2 * steps[1] - 10, 2 * steps[2] - 10);
    double r2 = bp_dot(point, point);
    bp_side expected = r2 > 36 && r2 < 100 ? BP_INSIDE : BP_OUTSIDE;
    assert_int_equal(bp_classify(classifier, point, 1e-6), r2 == 36 || r2 == 100 ? BP_ON_BOUNDARY : expected);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      UNIT_TEST(good_solids_pass_at_any_size_and_place),
      UNIT_TEST(sides_that_cross_are_found_and_near_misses_pass),
      UNIT_TEST(a_knife_edge_passes_until_it_dips_through),
      UNIT_TEST(a_corner_that_pokes_through_a_face_is_found),
      UNIT_TEST(only_suspects_are_searched),
      UNIT_TEST(a_pleat_is_a_fold),
      UNIT_TEST(loops_must_bound_a_region),
      UNIT_TEST(a_loop_goes_once_round_each_point),
      UNIT_TEST(voids_are_inward_inside_and_apart),
      UNIT_TEST(shells_are_closed_whole_and_outward),
      UNIT_TEST(gaps_must_be_known_and_small),
      UNIT_TEST(structure_faults_are_named),
      UNIT_TEST(points_are_classified_beside_a_thin_edge),
      UNIT_TEST(points_are_classified_round_a_void_and_on_the_axis),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
