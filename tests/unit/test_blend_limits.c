/* Fillets that are cut short: by the wall's end, by a periodic face, by a neighbour or by themselves. */
#include "support/fillets.h"

/* The area of a square-cornered fillet's section, and how far out its centroid is, for radius 1. */
#define AREA (1 - BP_PI / 4)
#define CENTROID ((10 - 3 * BP_PI) / (12 - 3 * BP_PI))

/* What lies beyond a plane that is CLEAR ahead of a round nose. */
static double nose_beyond(double nose, double radius, double clear) {
  enum { STEPS = 20000 };
  double volume = 0, step = (radius - clear) / STEPS;
  for (int i = 0; i < STEPS && step > 0; i++) {
    double out = clear + (i + 0.5) * step, height = radius - sqrt(radius * radius - pow(radius - out, 2));
    volume += height * 2 * acos((nose + clear) / (nose + out)) * (nose + out) * step;
  }
  return volume;
}

static void is_cut_by_the_face_where_the_hub_ends(void **state) {
  unit *u = *state;
  part it = closed_part(u, "ahead=2 stagger=0 camber=0");
  double clear = 0;
  BP_EACH(vertex, it.brep.vertices) clear = bp_max(clear, 80 - vertex->point.x);
  assert_near(clear, 2, 0.05);
  const double radii[] = {1.99, 2, clear, clear + 0.001, 3};
  for (int i = 0; i < BP_LENGTH(radii); i++) {
    double whole = bp_prism_fillet_volume(it.answers.perimeter, radii[i]);
    assert_near(gain_by(u, &it, (bp_blend_request){.radius = radii[i]}), whole - nose_beyond(0.6, radii[i], clear),
                2e-5 * whole);
  }
  assert_true(nose_beyond(0.6, 3, clear) > 0.1);
}

static void the_inlet_cuts_it_as_the_hubs_end_does(void **state) {
  unit *u = *state;
  assert_close(gain(u, "kind=standing wall=cylinder blades=12 ahead=2", 3),
               gain(u, "kind=sector wall=cylinder blades=12 ahead=2", 3), 5e-5);
}

/* A plate 40 by 40 that ends at x = 0, and on it a blade 4 wide there whose sides run 20 back and SKEW across. It leans
 * back by RAKE. */
static part flush_blade(unit *u, double skew, double rake, bool one_end_face) {
  bp_brep soup = {.pool = u->pool};
  bp_add_body(&soup, "soup", BP_SHEET);
  const bp_vec plate[] = {{0, 20, 0}, {-40, 20, 0}, {-40, -20, 0}, {0, -20, 0}}, down = {0, 0, -5},
               up = {-30 * rake, 0, 30}, none = {0};
  const bp_vec blade[] = {{0, -2, 0}, {-20, skew - 2, 0}, {-20, skew + 2, 0}, {0, 2, 0}};
  const bp_vec top[] = {plate[0], plate[1], plate[2], plate[3], blade[0], blade[1], blade[2], blade[3]};
  bp_add_polygon(&soup, top, 8, NULL, 0, none);
  bp_add_polygon(&soup, plate, 4, NULL, 0, down);
  bp_add_polygon(&soup, blade, 4, NULL, 0, up);
  for (int i = 0; i < (one_end_face ? 3 : 4); i++) {
    bp_vec a = plate[i], b = plate[(i + 1) % 4], c = blade[i], d = blade[(i + 1) % 4];
    bp_add_polygon(&soup, (bp_vec[]){a, b, bp_add(b, down), bp_add(a, down)}, 4, NULL, 0, none);
    bp_add_polygon(&soup, (bp_vec[]){c, d, bp_add(d, up), bp_add(c, up)}, 4, NULL, 0, none);
  }
  const bp_vec end[] = {plate[0], blade[3], bp_add(blade[3], up),   bp_add(blade[0], up),
                        blade[0], plate[3], bp_add(plate[3], down), bp_add(plate[0], down)};
  if (one_end_face) bp_add_polygon(&soup, end, 8, NULL, 0, none);
  return closed_soup(u, soup);
}

static void ends_at_the_rim_with_a_flush_trailing_edge(void **state) {
  unit *u = *state;
  for (int i = 0; i < 4; i++) {
    double skew = i / 2 ? 12 : 0, r = 2;
    part it = flush_blade(u, skew, 0, i % 2);
    assert_close(gain_by(u, &it, (bp_blend_request){.radius = r}),
                 AREA * r * r * (2 * hypot(20, skew) + 4 + BP_PI * CENTROID * r), 1e-4);
  }
}

static void a_raked_trailing_edge_cuts_it_off_in_its_own_plane(void **state) {
  unit *u = *state;
  const double rake = 0.1;
  part it = flush_blade(u, 0, rake, false);
  bp_brep brep = blended(u, &it, (bp_blend_request){.radius = 2});
  int on_end = 0;
  BP_EACH(vertex, brep.vertices) {
    assert_true(vertex->gap < 1e-4);
    if (vertex->point.z < 1 || vertex->point.x < -10) continue;
    assert_near(vertex->point.x, -rake * vertex->point.z, 1e-4);
    on_end++;
  }
  assert_int_equal(on_end, 4);
}

static void a_blade_that_overhangs_the_rim_is_told_so(void **state) {
  unit *u = *state;
  bp_brep soup = {.pool = u->pool};
  bp_add_body(&soup, "soup", BP_SHEET);
  const bp_vec plate[] = {{0, 20, 0}, {-40, 20, 0}, {-40, -20, 0}, {0, -20, 0}}, down = {0, 0, -5}, up = {0, 0, 30};
  const bp_vec blade[] = {{3, -2, 0}, {-20, -2, 0}, {-20, 2, 0}, {3, 2, 0}}, left = {0, -2, 0}, right = {0, 2, 0};
  const bp_vec top[] = {plate[0], plate[1], plate[2], plate[3], left, blade[1], blade[2], right}, none = {0};
  bp_add_polygon(&soup, top, 8, NULL, 0, none);
  bp_add_polygon(&soup, plate, 4, NULL, 0, down);
  bp_add_polygon_sides(&soup, plate, 4, down);
  bp_add_polygon(&soup, (bp_vec[]){left, blade[0], blade[3], right}, 4, NULL, 0, none);
  bp_add_polygon(&soup, blade, 4, NULL, 0, up);
  bp_add_polygon_sides(&soup, blade, 4, up);
  part it = closed_soup(u, soup);
  assert_fails(u->context,
               bp_blend_roots(u->context, u->pool, &it.brep, &(bp_blend_request){.radius = 1, .at_hub = true}),
               BP_IMPOSSIBLE, "the blade overhangs the end of the hub near (0, ");
}

static void a_side_that_ends_in_a_sliver_of_a_span_is_rolled_over(void **state) {
  unit *u = *state;
  const char *blade = "kind=standing wall=cone chord=20 span=8 leading_radius=1 trailing_radius=1 camber=1";
  assert_close(gain(u, bp_format(u->pool, "%s thickness=5", blade), 2),
               gain(u, bp_format(u->pool, "%s thickness=5 skins=1", blade), 2), 1e-4);
}

static void a_hollow_corner_gives_a_mitre(void **state) {
  unit *u = *state;
  bp_brep soup = {.pool = u->pool};
  bp_add_body(&soup, "soup", BP_SHEET);
  const bp_vec plate[] = {{-10, -10, 0}, {40, -10, 0}, {40, 30, 0}, {-10, 30, 0}}, down = {0, 0, -5}, up = {0, 0, 30};
  const bp_vec blade[] = {{0, 0, 0}, {30, 0, 0}, {30, 3, 0}, {3, 3, 0}, {3, 20, 0}, {0, 20, 0}};
  bp_add_polygon(&soup, plate, 4, blade, 6, (bp_vec){0});
  bp_add_polygon(&soup, plate, 4, NULL, 0, down);
  bp_add_polygon_sides(&soup, plate, 4, down);
  bp_add_polygon(&soup, blade, 6, NULL, 0, up);
  bp_add_polygon_sides(&soup, blade, 6, up);
  part it = closed_soup(u, soup);
  double r = 2;
  assert_close(gain_by(u, &it, (bp_blend_request){.radius = r}),
               AREA * r * r * (100 + (5 * BP_PI / 2 - 2) * CENTROID * r), 1e-4);
}

static void a_crease_in_the_wall_is_named(void **state) {
  unit *u = *state;
  bp_brep soup = {.pool = u->pool};
  bp_add_body(&soup, "soup", BP_SHEET);
  const bp_vec across = {0, 40, 0}, none = {0};
  const bp_vec roof[] = {{-20, -20, -2}, {0, -20, 0}, {20, -20, -2}, {20, -20, -9}, {-20, -20, -9}};
  for (int side = -1; side <= 1; side += 2) {
    bp_vec top[] = {{0, -20, 0}, {20, -20, -2}, {20, 20, -2}, {0, 20, 0},
                    {0, 2, 0},   {10, 2, -1},   {10, -2, -1}, {0, -2, 0}};
    for (int i = 0; i < BP_LENGTH(top); i++) top[i].x *= side;
    bp_add_polygon(&soup, top, BP_LENGTH(top), NULL, 0, none);
  }
  for (int i = 2; i < BP_LENGTH(roof); i++)
    bp_add_polygon(&soup,
                   (bp_vec[]){roof[i], roof[(i + 1) % 5], bp_add(roof[(i + 1) % 5], across), bp_add(roof[i], across)},
                   4, NULL, 0, none);
  const bp_vec side[] = {{-10, -2, -1}, {0, -2, 0}, {10, -2, -1}, {10, -2, 20}, {-10, -2, 20}}, thick = {0, 4, 0};
  for (int i = 2; i < BP_LENGTH(side); i++)
    bp_add_polygon(&soup,
                   (bp_vec[]){side[i], side[(i + 1) % 5], bp_add(side[(i + 1) % 5], thick), bp_add(side[i], thick)}, 4,
                   NULL, 0, none);
  for (int end = 0; end < 2; end++) {
    bp_add_polygon(&soup, roof, 5, NULL, 0, bp_scale(across, end));
    bp_add_polygon(&soup, side, 5, NULL, 0, bp_scale(thick, end));
  }
  part it = closed_soup(u, soup);
  assert_fails(u->context,
               bp_blend_roots(u->context, u->pool, &it.brep, &(bp_blend_request){.radius = 1, .at_hub = true}),
               BP_IMPOSSIBLE, "crease of 11 degrees");
}

static void neighbours_meet_in_a_crease(void **state) {
  unit *u = *state;
  double apart =
      gain(u, "kind=sector wall=cylinder blades=9 hub_radius=25 chord=16 span=20 thickness=2 camber=1 stagger=0", 5.5);
  const char *crowded =
      "wall=cylinder blades=18 hub_radius=25 chord=16 span=20 thickness=2 camber=1 stagger=0 hub_seam=190";
  double each = gain(u, bp_format(u->pool, "kind=wheel %s", crowded), 5.5) / 18;
  assert_true(each < 0.999 * apart && each > 0.9 * apart);
  const char *const kinds[] = {"sector", "standing", "conforming"};
  for (int i = 0; i < BP_LENGTH(kinds); i++)
    assert_close(gain(u, bp_format(u->pool, "kind=%s %s", kinds[i], crowded), 5.5), each, 1e-4);
}

static void the_shallowest_overlaps_and_crossings_succeed(void **state) {
  unit *u = *state;
  part it = closed_part(u, "kind=standing wall=cylinder blades=60");
  double last = 0;
  for (int step = 0; step <= 8; step++) {
    double radius = 2.3 + 0.05 * step, added = gain_by(u, &it, (bp_blend_request){.radius = radius});
    if (step > 0) assert_close(added / last, pow(radius / (radius - 0.05), 2), 2e-3);
    last = added;
  }
}

/* At about this radius the border reaches the periodic face. */
static void a_border_that_only_grazes_succeeds(void **state) {
  unit *u = *state;
  part it = closed_part(u, "kind=standing wall=cylinder blades=60");
  double clear = gain_by(u, &it, (bp_blend_request){.radius = 2.56});
  for (int step = 0; step < 4; step++) {
    double radius = 2.5682 + 4e-4 * step;
    assert_close(gain_by(u, &it, (bp_blend_request){.radius = radius}), clear * pow(radius / 2.56, 2), 3e-3);
  }
}

static int count_vertices(const bp_brep *brep, bp_role role, const bp_affine *turn, bp_role other) {
  const bp_body *fluid = &brep->bodies.at[bp_find_body(brep, "fluid")];
  int count = 0;
  BP_EACH(use, fluid->shells.at[0])
    BP_EACH(loop, brep->faces.at[use->face].loops)
      BP_EACH(trim, *loop) {
        if (brep->faces.at[use->face].role != role) continue;
        bp_vec image = bp_affine_point(turn, brep->vertices.at[bp_trim_start(brep, trim)].point);
        double least = INFINITY;
        BP_EACH(mate, fluid->shells.at[0])
          BP_EACH(its, brep->faces.at[mate->face].loops.at[0])
            if (brep->faces.at[mate->face].role == other)
              least = bp_min(least, bp_distance(image, brep->vertices.at[bp_trim_start(brep, its)].point));
        assert_near(least, 0, 1e-4);
        count++;
      }
  return count;
}

static void comes_back_through_the_other_periodic_face(void **state) {
  unit *u = *state;
  part it = closed_part(u, "kind=standing wall=cylinder blades=36 camber=6");
  assert_close(gain_by(u, &it, (bp_blend_request){.radius = 3.6}),
               gain(u, "kind=standing wall=cylinder blades=12 camber=6", 3.6), 5e-5);
  bp_brep brep = blended(u, &it, (bp_blend_request){.radius = 3.6});
  bp_affine on = bp_affine_rotation(it.row.origin, it.row.axis, 2 * BP_PI / 36),
            back = bp_affine_rotation(it.row.origin, it.row.axis, -2 * BP_PI / 36);
  int count = count_vertices(&brep, BP_ROLE_PERIODIC_1, &on, BP_ROLE_PERIODIC_2);
  assert_true(count > 4);
  assert_int_equal(count_vertices(&brep, BP_ROLE_PERIODIC_2, &back, BP_ROLE_PERIODIC_1), count);
  BP_EACH(use, brep.bodies.at[bp_find_body(&brep, "blade")].shells.at[0])
    assert_int_not_equal(brep.faces.at[use->face].role, BP_ROLE_PERIODIC_1);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      UNIT_TEST(is_cut_by_the_face_where_the_hub_ends),
      UNIT_TEST(the_inlet_cuts_it_as_the_hubs_end_does),
      UNIT_TEST(ends_at_the_rim_with_a_flush_trailing_edge),
      UNIT_TEST(a_raked_trailing_edge_cuts_it_off_in_its_own_plane),
      UNIT_TEST(a_blade_that_overhangs_the_rim_is_told_so),
      UNIT_TEST(a_side_that_ends_in_a_sliver_of_a_span_is_rolled_over),
      UNIT_TEST(a_hollow_corner_gives_a_mitre),
      UNIT_TEST(a_crease_in_the_wall_is_named),
      UNIT_TEST(neighbours_meet_in_a_crease),
      UNIT_TEST(the_shallowest_overlaps_and_crossings_succeed),
      UNIT_TEST(a_border_that_only_grazes_succeeds),
      UNIT_TEST(comes_back_through_the_other_periodic_face),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
