#include "support/unit.h"

#include "base/number.h"
#include "brep/check.h"
#include "brep/edge_split.h"
#include "brep/measure.h"
#include "format/gmsh/gmsh_periodic.h"
#include "format/step/step_read.h"
#include "format/step/write_step.h"
#include "support/exported.h"
#include "support/shapes.h"
#include "support/stacks.h"

#include <stdlib.h>
#include <string.h>

static const char *written(unit *u, const char *units) {
  bp_export plan;
  bp_buffer file = {.pool = u->pool};
  assert_ok(u->context, bp_plan_export(u->context, u->pool, u->model, NULL, units, &plan));
  assert_ok(u->context, bp_write_step_file(u->context, u->pool, &plan, (bp_step_dialect){0}, &file));
  return file.bytes;
}

static const bp_model *through_step(unit *u, const char *units) {
  const char *text = written(u, units);
  for (const char *at = text; *at; at++) assert_true(*at == '\n' || (*at >= ' ' && *at <= '~'));
  bp_model *model = bp_spare_model(u);
  assert_ok(u->context,
            bp_step_file_read(u->context, u->pool, "written.stp", bp_format(u->pool, "%s", text), strlen(text), model));
  return model;
}

/* Readers mend a wrong parameter curve in silence. Here each is put through its entity's definition instead. */
typedef struct entity {
  const char *text;
  BP_LIST(const struct entity *) to;
  bp_doubles numbers;
} entity;

static bool is_a(const entity *item, const char *type) { return strncmp(item->text, type, strlen(type)) == 0; }

/* Of a file whose strings hold no semicolon. An entity without text ends the list. */
static const entity *parse(bp_pool *pool, const char *text) {
  size_t count = 0;
  for (const char *at = text; *at; at++) count += *at == ';';
  entity *all = BP_NEW(pool, entity, count + 1), *next = all;
  for (const char *at = strstr(text, "\n#1="); at[1] == '#'; at++, next++) {
    next->text = strchr(at, '=') + 1;
    const char *end = strchr(at, ';');
    for (at = next->text; at < end; at++) {
      double value = 0;
      if (*at == '#') BP_PUSH(pool, next->to, &all[strtol(at + 1, NULL, 10) - 1]);
      if (strchr("(,\n", *at) && bp_parse_double(at + 1, end, &value)) BP_PUSH(pool, next->numbers, value);
    }
  }
  return all;
}

static double number(const entity *item, int index) {
  return index < item->numbers.count ? item->numbers.at[index] : 0;
}
static const entity *part(const entity *item, int index) { return index < item->to.count ? item->to.at[index] : item; }
static bp_vec triple(const entity *item) { return bp_xyz(number(item, 0), number(item, 1), number(item, 2)); }

static bp_vec placed(const entity *frame, bp_vec local) {
  bp_vec z = frame->to.count == 3 ? triple(part(frame, 1)) : bp_xyz(0, 0, 1),
         x = triple(part(frame, frame->to.count - 1));
  return bp_affine_point(&(bp_affine){x, bp_cross(z, x), z, triple(part(frame, 0))}, local);
}

/* Its numbers are the degree, how often each knot stands, the knots and perhaps the weights. */
static const bp_curve *spline(bp_pool *pool, const entity *item) {
  bp_curve *curve = bp_curve_new(pool, (int)number(item, 0), item->to.count);
  int count = item->to.count, weights = is_a(item, "(") ? count : 0, distinct = (item->numbers.count - 1 - weights) / 2;
  for (int i = 0, knot = 0; i < distinct; i++)
    for (int k = 0; k < number(item, 1 + i); k++) curve->basis.knots[knot++] = number(item, 1 + distinct + i);
  for (int i = 0; i < count; i++)
    curve->points[i] = bp_weighted(triple(part(item, i)), weights ? number(item, 1 + 2 * distinct + i) : 1);
  return curve;
}

static bp_vec curve_point(bp_pool *pool, const entity *item, double t) {
  if (is_a(item, "CIRCLE")) return placed(part(item, 0), bp_scale(bp_uv(cos(t), sin(t)), number(item, 0)));
  if (!is_a(item, "LINE")) return bp_curve_point(spline(pool, item), t);
  return bp_along(triple(part(item, 0)), t * number(part(item, 1), 0), triple(part(part(item, 1), 0)));
}

static bp_vec surface_point(bp_pool *pool, const entity *item, bp_vec uv) {
  if (is_a(item, "PLANE")) return placed(part(item, 0), uv);
  if (is_a(item, "SURFACE_OF_REVOLUTION")) {
    bp_affine turn = bp_affine_rotation(triple(part(part(item, 1), 0)), triple(part(part(item, 1), 1)), uv.x);
    return bp_affine_point(&turn, curve_point(pool, part(item, 0), uv.y));
  }
  double first = number(item, 0), second = number(item, 1);
  bp_vec profile = bp_uv(first + second * cos(uv.y), second * sin(uv.y)); /* a torus's */
  if (is_a(item, "SPHERICAL")) profile = bp_uv(first * cos(uv.y), first * sin(uv.y));
  if (is_a(item, "CYLINDRICAL") || is_a(item, "CONICAL")) profile = bp_uv(first + uv.y * tan(second), uv.y);
  return placed(part(item, 0), bp_xyz(profile.x * cos(uv.x), profile.x * sin(uv.x), profile.y));
}

/* Returns how many of the edges are circles. */
static int assert_curves_agree(unit *u) {
  bp_brep *brep = &u->model->brep;
  bp_brep_compact(brep);
  bp_set_askew(u);
  int edges = 0, circles = 0;
  for (const entity *item = parse(u->pool, written(u, "in")); item->text; item++) {
    if (!is_a(item, "SURFACE_CURVE") && !is_a(item, "SEAM_CURVE")) continue;
    edges++;
    circles += is_a(part(item, 0), "CIRCLE");
    for (int side = 1; side < item->to.count; side++) {
      const entity *surface = part(part(item, side), 0), *flat = part(part(part(item, side), 1), 0);
      for (int i = 0; i <= 7; i++) {
        double t = is_a(flat, "CIRCLE") ? i : bp_curve_at(spline(u->pool, flat), i / 7.0);
        assert_vec_near(surface_point(u->pool, surface, curve_point(u->pool, flat, t)),
                        curve_point(u->pool, part(item, 0), t), 1e-7);
      }
    }
  }
  assert_int_equal(edges, brep->edges.count);
  return circles;
}

static void parameter_curves_on_whole_turns(void **state) {
  unit *u = *state;
  bp_brep *brep = &u->model->brep;
  bp_add_chessman(u->context, brep, false);
  bp_add_chessman(u->context, brep, true);
  /* In each, six rims and the seams of the torus and the sphere. */
  assert_int_equal(assert_curves_agree(u), 16);
}

static void parameter_curves_on_part_turns_and_tubes(void **state) {
  unit *u = *state;
  bp_add_part_turns(u);
  assert_true(assert_curves_agree(u) > 0);
  assert_contains(written(u, NULL), "=DEGENERATE_TOROIDAL_SURFACE(");
}

static void shapes_come_back_as_what_they_were(void **state) {
  unit *u = *state;
  const char *units[] = {"mm", "um", "cm", "m", "mil", "in", "ft"};
  double volume = bp_add_chessman(u->context, &u->model->brep, false);
  bp_add_chessman(u->context, &u->model->brep, true);
  for (int i = 0; i < BP_LENGTH(units); i++) assert_same_chessmen(u, &through_step(u, units[i])->brep, volume);
}

static void names_roles_and_colours_survive(void **state) {
  unit *u = *state;
  bp_add_labelled_chessmen(u);
  assert_contains(written(u, NULL), "PRODUCT('L\\X2\\00E4\\X0\\ufer ''A\\\\B'';");
  assert_contains(written(u, NULL), "\\X4\\0001F300\\X0\\\\X2\\00E9\\X0\\'");
  assert_same_labels(through_step(u, NULL), u->model);
}

static void solids_sheets_and_wires_share_a_file(void **state) {
  unit *u = *state;
  bp_brep *brep = &u->model->brep;
  const bp_curve *arc = bp_curve_arc(brep->pool, bp_xyz(1, 2, 3), bp_xyz(7, 0, 0), bp_xyz(0, 0, 3), 0.1, 4);
  bp_body *wire = bp_add_body(brep, "guides", BP_WIRE);
  int start = bp_add_vertex(brep, bp_curve_first(arc)), end = bp_add_vertex(brep, bp_curve_last(arc));
  BP_PUSH(brep->pool, wire->edges, bp_add_edge(brep, arc, start, end));
  BP_PUSH(brep->pool, wire->vertices, bp_add_vertex(brep, bp_xyz(BP_PI, -1e-300, 5e-7)));
  wire->colour = (bp_colour){true, 0, 0, 0.5};
  bp_add_solid(u->context, brep, "ball", bp_add_ball(brep, bp_xyz(0, 0, 0), 1));
  bp_specimen box = bp_specimen_of("kind=box");
  bp_add_specimen(brep, &box);
  assert_contains(written(u, NULL), "(3.141592653589793,-1.E-300,5.E-7)");
  const bp_brep *back = &through_step(u, NULL)->brep;
  assert_int_equal(back->bodies.count, 3);
  BP_EACH(body, brep->bodies) {
    int found = bp_find_body(back, body->name);
    assert_int_not_equal(found, BP_NONE);
    const bp_body *twin = &back->bodies.at[found];
    assert_int_equal(twin->kind, body->kind);
    assert_int_equal(twin->edges.count + twin->vertices.count, body->edges.count + body->vertices.count);
    assert_near(twin->colour.blue, body->colour.blue, 0);
    assert_close(bp_body_extent(u->context, back, twin).area, bp_body_extent(u->context, brep, body).area, 1e-9);
  }
}

/* Two flat sides of a sector, of which the second has one more vertex and edges with other parameters. */
static void periodic_sides_are_divided_alike(void **state) {
  unit *u = *state;
  bp_brep *brep = &u->model->brep;
  const bp_row row = {.has_axis = true, .axis = {0, 0, 1}};
  const double pitch = 2 * BP_PI / 7;
  bp_body *body = bp_add_body(brep, "sides", BP_SHEET);
  for (int i = 0; i < 2; i++) {
    bp_vec radial = bp_rotate(bp_xyz(1, 0, 0), row.axis, i * pitch);
    bp_box domain = i ? (bp_box){{0, 2, 0}, {5, 9, 0}} : (bp_box){{2, 0, 0}, {9, 5, 0}};
    int face = bp_add_whole_face(
        brep, bp_surface_plane(u->pool, bp_xyz(0, 0, 0), i ? row.axis : radial, i ? radial : row.axis, domain), 1e-9);
    brep->faces.at[face].role = i ? BP_ROLE_PERIODIC_2 : BP_ROLE_PERIODIC_1;
    BP_PUSH(brep->pool, body->shells.at[0], {face, false});
  }
  const bp_curve *last = BP_LAST(brep->edges).curve;
  bp_edge_cuts cuts = {0};
  BP_PUSH(u->pool, cuts,
          {brep->edges.count - 1, bp_curve_at(last, 0.3),
           bp_add_vertex(brep, bp_curve_point(last, bp_curve_at(last, 0.3)))});
  bp_split_edges(u->pool, brep, &cuts);

  bp_face_pairs pairs = {0};
  assert_null(bp_pair_periodic_faces(u->context, u->pool, brep, &row, body, &pairs));
  assert_int_equal(pairs.count, 1);
  BP_EACH(pair, pairs) assert_near(pair->angle, pitch, 1e-15);
  assert_ok(u->context, bp_check_structure(u->context, brep));
  assert_near(bp_body_tolerance(brep, body), 0, 1e-12);
  int copies = 0;
  BP_EACH(first, brep->edges)
    BP_EACH(second, brep->edges) {
      double t = bp_curve_at(first->curve, 0.2);
      if (bp_curve_start(first->curve) != bp_curve_start(second->curve)) continue;
      copies += bp_distance(bp_rotate(bp_curve_point(first->curve, t), row.axis, pitch),
                            bp_curve_point(second->curve, t)) < 1e-12;
    }
  assert_int_equal(copies, 5);
  brep->faces.at[0].role = BP_ROLE_NONE;
  assert_contains(bp_pair_periodic_faces(u->context, u->pool, brep, &row, body, &pairs), "one side has 0 faces");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      UNIT_TEST(parameter_curves_on_whole_turns),      UNIT_TEST(parameter_curves_on_part_turns_and_tubes),
      UNIT_TEST(shapes_come_back_as_what_they_were),   UNIT_TEST(names_roles_and_colours_survive),
      UNIT_TEST(solids_sheets_and_wires_share_a_file), UNIT_TEST(periodic_sides_are_divided_alike),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
