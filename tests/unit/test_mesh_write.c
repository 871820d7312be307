/* What tests/cli/mesh-write.bats cannot set up from the command line. */
#include "support/unit.h"

#include "blade/orient.h"
#include "format/mesh/inspect.h"
#include "format/mesh/mesh_write.h"
#include "format/mesh/settle.h"
#include "support/shapes.h"
#include "support/stacks.h"

#include <stdlib.h>
#include <string.h>

static bp_facets facets_of(unit *u, const bp_brep *brep, double chord) {
  bp_ints bodies = {0};
  for (int i = 0; i < brep->bodies.count; i++) BP_PUSH(u->pool, bodies, i);
  bp_facets facets = {.pool = u->pool, .units = "mm", .single = true};
  facets.mesh =
      bp_tessellate_bodies(u->context, u->pool, brep, &bodies, (double[]){chord, chord, chord}, 30 * BP_DEGREE);
  BP_EACH(body, bodies) bp_add_meshed_body(&facets, brep, *body);
  return facets;
}

static void assert_settles(bp_context *context, bp_facets *facets, double farthest) {
  const bp_vec *nodes = facets->mesh.nodes.at, *before = BP_CLONE(facets->pool, nodes, facets->mesh.nodes.count);
  assert_int_equal(bp_settle_points(context, facets), BP_NONE);
  for (int i = 0; i < facets->mesh.nodes.count; i++) {
    assert_true(nodes[i].x == (float)nodes[i].x && nodes[i].y == (float)nodes[i].y && nodes[i].z == (float)nodes[i].z);
    assert_vec_near(nodes[i], before[i], farthest);
    for (int k = 0; k < i; k++) assert_true(bp_distance2(nodes[i], nodes[k]) > 0);
  }
  bp_vec corners[3];
  BP_EACH(meshed, facets->bodies) BP_EACH_PANEL(panel, meshed)
  BP_EACH(triangle, panel->mesh->triangles)
    assert_true(bp_norm(bp_panel_corners(facets, panel, triangle, corners)) > 0);
}

static void solids_that_touch_keep_nodes_of_their_own(void **state) {
  unit *u = *state;
  bp_brep brep = {.pool = u->pool};
  for (int i = 0; i < 3; i++) bp_add_solid(u->context, &brep, "ball", bp_add_ball(&brep, bp_xyz(0, 0, 0), 10));
  bp_facets facets = facets_of(u, &brep, 1);
  assert_settles(u->context, &facets, 1e-5);
  const char **words = bp_group_words(&facets, true);
  assert_string_equal(words[0], "ball");
  assert_string_equal(words[2], "ball_3");
  brep.bodies.at[2].name = "ball 2";
  words = bp_group_words(&facets, true);
  assert_string_not_equal(words[1], words[2]);
}

static void a_face_narrower_than_a_float_keeps_its_triangles(void **state) {
  unit *u = *state;
  bp_brep brep = bp_make_specimen(u->pool, "kind=blade sliver=0.001", NULL);
  double tolerance = 1e-5;
  assert_ok(u->context, bp_orient(u->context, u->pool, &brep, &(bp_row){0}, &tolerance));
  bp_affine away = bp_affine_scaling(1);
  away.origin = bp_xyz(6e4, 6e4, 6e4);
  bp_brep_transform(&brep, &away);
  bp_facets facets = facets_of(u, &brep, 0.2);
  assert_settles(u->context, &facets, 0.02);
  assert_int_equal(bp_find_unpaired(&facets, facets.bodies.at, &(bp_node_numbers){0}).count, 0);
}

static void the_default_chord_suits_the_smallest_solid(void **state) {
  unit *u = *state;
  bp_brep *brep = &u->model->brep;
  bp_add_solid(u->context, brep, "small", bp_add_ball(brep, bp_xyz(0, 0, 0), 1));
  bp_add_solid(u->context, brep, "far", bp_add_ball(brep, bp_xyz(500, 0, 0), 1));
  bp_buffer file = {.pool = u->pool};
  assert_ok(u->context, bp_mesh_write(u->context, u->pool, u->model, &(bp_mesh_request){.turn = 1}, &file));
  const char *volume = strstr(bp_context_report(u->context), "\"volume\":");
  assert_close(strtod(volume + strlen("\"volume\":"), NULL), 4 * BP_PI / 3, 0.005);
}

static void colours_come_from_the_face_or_else_the_body(void **state) {
  unit *u = *state;
  bp_brep *brep = &u->model->brep;
  bp_add_chessman(u->context, brep, false);
  brep->bodies.at->colour = (bp_colour){true, 0, 0, 1};
  brep->faces.at[1].colour = (bp_colour){true, 0.5, 1, 0};
  bp_buffer file = {.pool = u->pool};
  bp_mesh_request request = {.format = BP_AS_GLTF, .chord = 1};
  assert_ok(u->context, bp_mesh_write(u->context, u->pool, u->model, &request, &file));
  assert_contains(file.bytes, "0.2159,\n          1,\n          0,\n          1\n"); /* sRGB's 128 in linear light */
  assert_contains(file.bytes, "0,\n          0,\n          1,\n          1\n");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      UNIT_TEST(solids_that_touch_keep_nodes_of_their_own), UNIT_TEST(a_face_narrower_than_a_float_keeps_its_triangles),
      UNIT_TEST(the_default_chord_suits_the_smallest_solid), UNIT_TEST(colours_come_from_the_face_or_else_the_body)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
