#include "support/unit.h"

#include "blade/orient.h"
#include "brep/blend.h"
#include "brep/measure.h"
#include "brep/mesh/delaunay.h"
#include "brep/mesh/uncross.h"
#include "support/mesh_audit.h"
#include "support/shapes.h"
#include "support/stacks.h"

static const double TURN = 20 * BP_DEGREE;

static bp_mesh mesh_all(unit *u, const bp_brep *brep, double chord) {
  bp_shell faces = {0};
  BP_EACH(body, brep->bodies)
    BP_EACH(shell, body->shells)
      BP_EACH(use, *shell) BP_PUSH(u->pool, faces, *use);
  return bp_tessellate(u->context, u->pool, brep, &faces, NULL, (bp_fineness){chord, TURN});
}

/* Returns the number of triangles. */
static int check_solids(unit *u, const bp_brep *brep, double chord) {
  bp_mesh mesh = mesh_all(u, brep, chord);
  int triangles = 0;
  BP_EACH(body, brep->bodies) {
    if (body->kind != BP_SOLID) continue;
    bp_mesh_audit audit = bp_audit_mesh(u->pool, brep, body, &mesh);
    bp_extent exact = bp_body_extent(u->context, brep, body);
    assert_int_equal(audit.unpaired, 0);
    assert_near(audit.deviation, 0, chord);
    assert_near(audit.volume, exact.volume, bp_min(0.02 * exact.volume, chord * exact.area));
    assert_close(audit.area, exact.area, 0.01);
    assert_near(audit.folded_area, 0, 1e-4 * exact.area);
    triangles += audit.triangles;
  }
  assert_true(triangles > 0);
  return triangles;
}

static bp_brep specimen(unit *u, const char *settings, double radius) {
  bp_brep brep = bp_make_specimen(u->pool, settings, NULL);
  bp_row row = {0};
  double tolerance = 0;
  assert_ok(u->context, bp_orient(u->context, u->pool, &brep, &row, &tolerance));
  bp_blend_request request = {.radius = radius, .at_hub = true};
  if (radius > 0) assert_ok(u->context, bp_blend_roots(u->context, u->pool, &brep, &request));
  return brep;
}

static void specimens_are_watertight_and_within_the_chord(void **state) {
  static const struct {
    const char *settings;
    double radius;
  } CASES[] = {{"kind=void", 0},
               {"kind=blade skins=1 twist=40", 0},
               {"kind=blade leading=sharp trailing=sharp creased=1 skins=1", 0},
               {"kind=plate sliver=0.01 waviness=0.1 scramble=3", 0},
               {"kind=wheel wall=cylinder blades=5", 0},
               {"kind=plate trailing=sharp", 1},
               {"kind=sector wall=cone twist=20 trailing=cut", 1},
               {"kind=conforming wall=cone twist=20 lean=4 skins=4", 1}};
  unit *u = *state;
  for (int i = 0; i < BP_LENGTH(CASES); i++) {
    bp_brep brep = specimen(u, CASES[i].settings, CASES[i].radius);
    check_solids(u, &brep, 0.1);
    check_solids(u, &brep, 0.02);
  }
}

static void closes_seams_and_poles(void **state) {
  unit *u = *state;
  bp_brep brep = {.pool = u->pool};
  bp_add_chessman(u->context, &brep, false);
  bp_add_chessman(u->context, &brep, true);
  check_solids(u, &brep, 1e-3 * bp_brep_size(&brep));
}

static void a_ball_far_away_needs_triangles_as_one_over_the_chord(void **state) {
  unit *u = *state;
  bp_brep brep = {.pool = u->pool};
  bp_add_solid(u->context, &brep, "ball", bp_add_ball(&brep, bp_xyz(1e5, 0, 0), 10));
  int coarse = check_solids(u, &brep, 0.04), fine = check_solids(u, &brep, 0.01);
  assert_in_range(fine, 3 * coarse, 5 * coarse);
}

static void stays_watertight_however_coarse(void **state) {
  unit *u = *state;
  bp_brep brep = specimen(u, "kind=standing wall=cone trailing=sharp", 0.5);
  bp_add_chessman(u->context, &brep, false);
  bp_shell faces = {0};
  for (int i = 0; i < brep.faces.count; i++) BP_PUSH(u->pool, faces, (bp_face_use){i, false});
  bp_mesh mesh = bp_tessellate(u->context, u->pool, &brep, &faces, NULL, (bp_fineness){1000, BP_PI});
  BP_EACH(body, brep.bodies) assert_int_equal(bp_audit_mesh(u->pool, &brep, body, &mesh).unpaired, 0);
}

/* With one more knot in v, and then with u and v exchanged. */
static const bp_surface *knotted_and_swapped(unit *u, const bp_surface *old) {
  bp_surface *refined = bp_surface_new(u->pool, old->u.degree, old->u.count, old->v.degree, old->v.count + 1);
  double knot = bp_mix(bp_basis_start(&old->v), bp_basis_end(&old->v), 0.3137);
  int span = bp_basis_span(&old->v, knot);
  refined->u = old->u;
  for (int i = 0; i < bp_knot_count(&refined->v); i++)
    refined->v.knots[i] = i == span + 1 ? knot : old->v.knots[i - (i > span)];
  for (int i = 0; i < old->u.count; i++)
    bp_basis_convert(&old->v, old->points + i, &refined->v, refined->points + i, old->u.count);
  return bp_surface_swap(u->pool, refined);
}

static void neighbours_with_different_knots_meet(void **state) {
  unit *u = *state;
  bp_brep brep = specimen(u, "kind=blade twist=30", 0);
  bp_face *face = brep.faces.at;
  while (face->role != BP_ROLE_SUCTION) face++;
  face->surface = knotted_and_swapped(u, knotted_and_swapped(u, face->surface));
  check_solids(u, &brep, 0.05);
}

static int crossings_in(unit *u, const bp_brep *brep, const bp_ints *bodies, bp_mesh mesh) {
  bp_face_pairings pairs = bp_find_crossings(u->context, u->pool, brep, bodies, &mesh);
  int count = 0;
  BP_EACH(pair, pairs) count += pair->found.count;
  assert_int_equal(bp_audit_mesh(u->pool, brep, brep->bodies.at, &mesh).unpaired, 0);
  return count;
}

/* A ball of radius 10 about the origin, with a round void. */
static bp_brep hollow_ball(unit *u, bp_vec centre, double radius) {
  bp_brep brep = {.pool = u->pool};
  bp_shell hollow = bp_add_ball(&brep, centre, radius);
  bp_turn_shell_over(&hollow);
  bp_body *ball = bp_add_solid(u->context, &brep, "ball", bp_add_ball(&brep, bp_xyz(0, 0, 0), 10));
  BP_PUSH(u->pool, ball->shells, hollow);
  return brep;
}

static void a_wall_thinner_than_the_chord_is_refined_until_its_sides_part(void **state) {
  unit *u = *state;
  bp_brep brep = hollow_ball(u, bp_xyz(0.5, 0.3, 0.2), 9.38);
  bp_ints bodies = {(int[]){0}, 1, 1};
  assert_true(crossings_in(u, &brep, &bodies, mesh_all(u, &brep, 0.5)) > 0);
  bp_mesh mesh = bp_tessellate_bodies(u->context, u->pool, &brep, &bodies, (double[]){0.5}, TURN);
  assert_int_equal(crossings_in(u, &brep, &bodies, mesh), 0);
}

static void faces_that_truly_cross_are_not_refined_for_ever(void **state) {
  unit *u = *state;
  bp_brep brep = hollow_ball(u, bp_xyz(5, 3, 2), 6);
  bp_ints bodies = {(int[]){0}, 1, 1};
  bp_mesh mesh = bp_tessellate_bodies(u->context, u->pool, &brep, &bodies, (double[]){0.5}, TURN);
  assert_true(crossings_in(u, &brep, &bodies, mesh) > 0);
  assert_int_equal(mesh.nodes.count, mesh_all(u, &brep, 0.5).nodes.count);
}

static void thin_edges_are_refined_and_flat_faces_are_not(void **state) {
  unit *u = *state;
  bp_brep box = specimen(u, "kind=box", 0);
  assert_int_equal(check_solids(u, &box, 0.001), 12);
  bp_brep blade = specimen(u, "kind=blade trailing_radius=0.05", 0);
  bp_mesh mesh = mesh_all(u, &blade, 0.2);
  for (int i = 0; i < blade.faces.count; i++)
    BP_EACH(triangle, mesh.faces[i].triangles)
      for (int k = 0; k < 3; k++) {
        const bp_surface *surface = blade.faces.at[i].surface;
        assert_near(bp_angle(bp_surface_normal(surface, bp_vertex_uv(bp_corner(&mesh.faces[i], triangle, k))),
                             bp_surface_normal(surface, bp_vertex_uv(bp_corner(&mesh.faces[i], triangle, k + 1)))),
                    0, 2 * TURN);
      }
}

static void vertices_keep_their_parameters_at_any_thread_count(void **state) {
  unit *u = *state;
  bp_brep brep = specimen(u, "kind=standing wall=cone twist=20", 1);
  bp_context_set_threads(u->context, 1);
  bp_mesh one = mesh_all(u, &brep, 0.05);
  bp_context_set_threads(u->context, 5);
  bp_mesh many = mesh_all(u, &brep, 0.05);
  assert_int_equal(one.nodes.count, many.nodes.count);
  assert_memory_equal(one.nodes.at, many.nodes.at, one.nodes.count * sizeof(bp_vec));
  for (int i = 0; i < brep.faces.count; i++) {
    const bp_face_mesh *face = &one.faces[i];
    assert_int_equal(face->triangles.count, many.faces[i].triangles.count);
    assert_memory_equal(face->triangles.at, many.faces[i].triangles.at, face->triangles.count * sizeof(bp_triangle));
    BP_EACH(vertex, face->vertices)
      assert_vec_near(bp_surface_point(brep.faces.at[i].surface, bp_vertex_uv(vertex)), one.nodes.at[vertex->node],
                      1e-9 + 1.5 * bp_face_tolerance(&brep, &brep.faces.at[i]));
  }
}

/* The audit of one flat face, whose border is all that may be unpaired. */
static bp_mesh_audit mesh_polygon(unit *u, const bp_vec *corners, int count, const bp_vec *hole, int hole_count) {
  bp_brep brep = {.pool = u->pool};
  bp_add_body(&brep, "sheet", BP_SHEET);
  bp_add_polygon(&brep, corners, count, hole, hole_count, (bp_vec){0});
  bp_mesh mesh = mesh_all(u, &brep, 0.1);
  bp_mesh_audit audit = bp_audit_mesh(u->pool, &brep, brep.bodies.at, &mesh);
  int pieces = 0;
  for (int i = 0; i < brep.edges.count; i++) pieces += mesh.edges[i].count - 1;
  assert_int_equal(audit.unpaired, pieces);
  return audit;
}

static void a_border_that_crosses_itself_still_has_every_piece_once(void **state) {
  unit *u = *state;
  static const bp_vec TANGLED[] = {{0, 0, 0}, {10, 0, 0}, {10, 10.01, 0}, {10.01, 10, 0}, {0, 10, 0}};
  assert_close(mesh_polygon(u, TANGLED, 5, NULL, 0).area, 100, 0.01);
  static const bp_vec SQUARE[] = {{0, 0, 0}, {10, 0, 0}, {10, 10, 0}, {0, 10, 0}};
  assert_close(mesh_polygon(u, SQUARE, 4, (bp_vec[]){{5, 1e-5, 0}, {7, 2, 0}, {3, 2, 0}}, 3).area, 96, 1e-5);
  assert_close(mesh_polygon(u, SQUARE, 4, (bp_vec[]){{5, -1e-3, 0}, {7, 2, 0}, {3, 2, 0}}, 3).area, 96, 0.01);
}

static void borders_are_recovered_through_a_cloud_of_sites(void **state) {
  enum { SITES = 400, SIDE = 1000 };
  unit *u = *state;
  bp_delaunay plane = bp_delaunay_new(u->pool);
  int corners[] = {bp_delaunay_add(&plane, 0, 1, 0), bp_delaunay_add(&plane, SIDE - 3, 500, 0),
                   bp_delaunay_add(&plane, 6, SIDE - 2, 0)},
      obstacle = 0;
  for (int i = 1; i < SITES; i++) bp_delaunay_add(&plane, i * i * 7 % SIDE / 10 * 10, i * 37 % SIDE / 10 * 10, 0);
  for (int i = 0; i < 3; i++) assert_true(bp_delaunay_border(&plane, corners[i], corners[(i + 1) % 3], i, &obstacle));
  assert_false(bp_delaunay_border(&plane, corners[1], corners[2], 3, &obstacle));
  assert_int_equal(obstacle, 1);
  bp_ints astray = {0};
  bp_delaunay_flood(&plane, &astray);
  assert_int_equal(astray.count, 0);
  int twice_area = 0;
  for (int i = 0; i < plane.sides.count; i++) {
    bp_plane_site a = plane.sites.at[plane.sides.at[i].from], b = plane.sites.at[plane.sides.at[bp_next_side(i)].from];
    if (plane.tiles.at[i / 3].inside) twice_area += a.x * b.y - a.y * b.x;
  }
  assert_int_equal(twice_area, (SIDE - 3) * (SIDE - 3) - 499 * 6);
}

static void meshes_the_corpus(void **state) {
  static const char *const FILES[] = {"cad/tblade3-rotor-wedge.iges",  "cad/solidworks-impeller-filleted.igs",
                                      "cad/euclid-hammer.iges",        "cad/solidworks-vase-bounded.igs",
                                      "cad/rhino-sphere.igs",          "cad/acis-brep-torus.igs",
                                      "passages/francis-standing.igs", "passages/vane-sharp.igs"};
  unit *u = *state;
  for (int i = 0; i < BP_LENGTH(FILES); i++) {
    assert_ok(u->context, bp_model_read_iges(u->context, u->model, unit_corpus(u, FILES[i]), NULL));
    assert_ok(u->context, bp_model_orient(u->context, u->model, NULL));
    if (i == 0) assert_ok(u->context, bp_model_blend(u->context, u->model, NULL));
    check_solids(u, &u->model->brep, 1e-3 * bp_brep_size(&u->model->brep));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {UNIT_TEST(specimens_are_watertight_and_within_the_chord),
                                     UNIT_TEST(closes_seams_and_poles),
                                     UNIT_TEST(a_ball_far_away_needs_triangles_as_one_over_the_chord),
                                     UNIT_TEST(stays_watertight_however_coarse),
                                     UNIT_TEST(neighbours_with_different_knots_meet),
                                     UNIT_TEST(a_wall_thinner_than_the_chord_is_refined_until_its_sides_part),
                                     UNIT_TEST(faces_that_truly_cross_are_not_refined_for_ever),
                                     UNIT_TEST(thin_edges_are_refined_and_flat_faces_are_not),
                                     UNIT_TEST(vertices_keep_their_parameters_at_any_thread_count),
                                     UNIT_TEST(a_border_that_crosses_itself_still_has_every_piece_once),
                                     UNIT_TEST(borders_are_recovered_through_a_cloud_of_sites),
                                     UNIT_TEST(meshes_the_corpus)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
