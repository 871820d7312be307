#include "support/unit.h"

#include "brep/measure.h"
#include "format/iges/iges_read.h"
#include "format/iges/iges_write.h"
#include "support/exported.h"
#include "support/stacks.h"

#include <stdlib.h>
#include <string.h>

enum { LINE = 81, SECTION_COLUMN = 72 };

static bp_status try_write(unit *u, bp_iges_write_options options, const char **text) {
  bp_buffer file = {0};
  bp_status status = bp_iges_write(u->context, u->pool, u->model, &options, &file);
  *text = file.bytes;
  return status;
}

static const char *written(unit *u, bp_iges_write_options options) {
  const char *text = "";
  assert_ok(u->context, try_write(u, options, &text));
  return text;
}

static const bp_model *read_back(unit *u, bp_iges_write_options options) {
  const char *text = written(u, options);
  bp_model *model = bp_spare_model(u);
  assert_ok(u->context, bp_iges_read(u->context, u->pool, "written.igs", text, strlen(text), model));
  return model;
}

static int count_entities(const char *text, int type) {
  int lines = 0;
  for (const char *line = text; *line; line += LINE)
    lines += line[SECTION_COLUMN] == 'D' && strtol(line, NULL, 10) == type;
  return lines / 2;
}

static void add_wire(bp_brep *brep) {
  const bp_curve *curves[] = {bp_curve_line(brep->pool, bp_xyz(0.1, 1.0 / 3, -1e-300), bp_xyz(1e6, 2, 5e-7)),
                              bp_curve_arc(brep->pool, bp_xyz(1, 2, 3), bp_xyz(7, 0, 0), bp_xyz(0, 0, 3), 0.1, 4)};
  bp_body *wire = bp_add_body(brep, "guides", BP_WIRE);
  for (int i = 0; i < 2; i++) {
    int start = bp_add_vertex(brep, bp_curve_first(curves[i])), end = bp_add_vertex(brep, bp_curve_last(curves[i]));
    BP_PUSH(brep->pool, wire->edges, bp_add_edge(brep, curves[i], start, end));
  }
  BP_PUSH(brep->pool, wire->vertices, bp_add_vertex(brep, bp_xyz(BP_PI, -123456789.125, 2e-17)));
}

static void lines_are_numbered_and_counted(void **state) {
  unit *u = *state;
  bp_add_chessman(u->context, &u->model->brep, false);
  const char *text = written(u, (bp_iges_write_options){0}), *sections = "SGDPT";
  long counts[5] = {0};
  assert_int_equal(strlen(text) % LINE, 0);
  for (const char *line = text, *section = sections; *line; line += LINE) {
    section = strchr(section, line[SECTION_COLUMN]);
    assert_non_null(section);
    assert_int_equal(strtol(line + SECTION_COLUMN + 1, NULL, 10), ++counts[section - sections]);
    assert_int_equal(strcspn(line, "\n"), LINE - 1);
  }
  assert_contains(text + strlen(text) - LINE,
                  bp_format(u->pool, "S%7ldG%7ldD%7ldP%7ld ", counts[0], counts[1], counts[2], counts[3]));
}

static void shapes_come_back_as_what_they_were(void **state) {
  unit *u = *state;
  const char *units[] = {"mm", "um", "cm", "m", "mil", "in", "ft"};
  double volume = bp_add_chessman(u->context, &u->model->brep, false);
  bp_add_chessman(u->context, &u->model->brep, true);
  for (int i = 0; i < BP_LENGTH(units); i++)
    assert_same_chessmen(u, &read_back(u, (bp_iges_write_options){.units = units[i]})->brep, volume);
  const char *text = written(u, (bp_iges_write_options){0});
  const int types[][2] = {{186, 2}, {190, 2}, {192, 2}, {194, 4}, {196, 2}, {198, 2}, {120, 2}, {128, 0}};
  for (int i = 0; i < BP_LENGTH(types); i++) assert_int_equal(count_entities(text, types[i][0]), types[i][1]);
}

static void a_description_that_does_not_hold_is_not_used(void **state) {
  unit *u = *state;
  bp_brep *brep = &u->model->brep;
  double volume = bp_add_chessman(u->context, brep, false);
  bp_surface *wider = BP_CLONE(brep->pool, brep->faces.at[1].surface, 1),
             *moved = BP_CLONE(brep->pool, brep->faces.at[2].surface, 1);
  wider->shape.radius += 1e-3;
  moved->shape.origin.x += 1e-3;
  brep->faces.at[1].surface = wider;
  brep->faces.at[2].surface = moved;
  const char *text = written(u, (bp_iges_write_options){0});
  assert_int_equal(count_entities(text, 192) + count_entities(text, 198), 0);
  const bp_brep *back = &read_back(u, (bp_iges_write_options){0})->brep;
  assert_close(bp_body_extent(u->context, back, back->bodies.at).volume, volume, 1e-8);
}

static void trimmed_surfaces_face_outward(void **state) {
  unit *u = *state;
  bp_brep *brep = &u->model->brep;
  double volume = bp_add_chessman(u->context, brep, true);
  bp_shell hollow = bp_add_ball(brep, bp_xyz(0, 0, 6), 3);
  bp_surface *freeform = BP_CLONE(brep->pool, BP_LAST(brep->faces).surface, 1);
  freeform->shape.kind = BP_FREEFORM;
  BP_LAST(brep->faces).surface = freeform;
  bp_turn_shell_over(&hollow);
  BP_PUSH(brep->pool, brep->bodies.at->shells, hollow);
  const bp_brep *back = &read_back(u, (bp_iges_write_options){.form = BP_IGES_TRIMMED})->brep;
  double enclosed = 0;
  BP_EACH(use, back->bodies.at->shells.at[0])
    enclosed += (use->reversed ? -1 : 1) * bp_face_extent(&back->faces.at[use->face], bp_xyz(1, 2, 3)).volume;
  assert_close(enclosed, volume - 36 * BP_PI, 1e-8);
}

static void names_roles_and_colours_survive(void **state) {
  unit *u = *state;
  bp_add_labelled_chessmen(u);
  for (bp_iges_form form = BP_IGES_SOLID; form <= BP_IGES_TRIMMED; form++) {
    for (const char *at = written(u, (bp_iges_write_options){.form = form}); *at; at++)
      assert_true(*at == '\n' || (*at >= ' ' && *at <= '~'));
    assert_same_labels(read_back(u, (bp_iges_write_options){.form = form}), u->model);
  }
}

static void wires_keep_every_bit(void **state) {
  unit *u = *state;
  const bp_brep *brep = &u->model->brep;
  add_wire(&u->model->brep);
  assert_contains(written(u, (bp_iges_write_options){0}), "110,0.1,0.3333333333333333,-1.E-300,1000000.,2.,5.E-7;");
  const bp_brep *back = &read_back(u, (bp_iges_write_options){0})->brep;
  const bp_body *wire = back->bodies.at;
  assert_string_equal(wire->name, "guides");
  assert_int_equal(wire->edges.count, 2);
  assert_vec_near(back->vertices.at[wire->vertices.at[0]].point, BP_LAST(brep->vertices).point, 0);
  const bp_curve *was = brep->edges.at[1].curve, *is = back->edges.at[wire->edges.at[1]].curve;
  assert_memory_equal(is->basis.knots, was->basis.knots, bp_knot_count(&was->basis) * sizeof(double));
  assert_vec_near(bp_curve_point(is, 2), bp_curve_point(was, 2), 1e-14);
}

static void solids_that_share_a_face_get_one_each(void **state) {
  unit *u = *state;
  bp_brep *brep = &u->model->brep;
  bp_shell core = bp_add_ball(brep, bp_xyz(0, 0, 0), 1), hollow = {0};
  BP_PUSH(brep->pool, hollow, {core.at[0].face, true});
  bp_add_solid(u->context, brep, "core", core);
  bp_body *mantle = bp_add_solid(u->context, brep, "mantle", bp_add_ball(brep, bp_xyz(0, 0, 0), 2));
  BP_PUSH(brep->pool, mantle->shells, hollow);
  const char *text = written(u, (bp_iges_write_options){0});
  assert_int_equal(count_entities(text, 510), 3);
  assert_int_equal(count_entities(text, 504), 2);
  const bp_brep *back = &read_back(u, (bp_iges_write_options){.body = "mantle"})->brep;
  assert_int_equal(back->bodies.count, 1);
  assert_close(bp_body_extent(u->context, back, back->bodies.at).volume, 28 * BP_PI / 3, 1e-8);
}

static void refusals_say_what_would_work(void **state) {
  unit *u = *state;
  const char *text = NULL;
  assert_fails(u->context, try_write(u, (bp_iges_write_options){0}, &text), BP_IMPOSSIBLE, "no geometry");
  bp_add_chessman(u->context, &u->model->brep, false);
  add_wire(&u->model->brep);
  assert_fails(u->context, try_write(u, (bp_iges_write_options){.body = "blade"}, &text), BP_IMPOSSIBLE,
               "there is no body 'blade'; the model has 'chessman', 'guides'");
  assert_fails(u->context, try_write(u, (bp_iges_write_options){.units = "rod"}, &text), BP_BAD_ARGUMENT, "use um, mm");
  u->model->brep.bodies.at->shells.at->count--;
  assert_fails(u->context, try_write(u, (bp_iges_write_options){0}, &text), BP_UNSOUND, "--form trimmed");
  assert_int_equal(count_entities(written(u, (bp_iges_write_options){.form = BP_IGES_TRIMMED}), 144), 6);
  BP_LAST(u->model->brep.vertices).point.x = 1e307;
  assert_fails(u->context, try_write(u, (bp_iges_write_options){.body = "guides", .units = "um"}, &text), BP_BAD_INPUT,
               "too large");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      UNIT_TEST(lines_are_numbered_and_counted),
      UNIT_TEST(shapes_come_back_as_what_they_were),
      UNIT_TEST(a_description_that_does_not_hold_is_not_used),
      UNIT_TEST(trimmed_surfaces_face_outward),
      UNIT_TEST(names_roles_and_colours_survive),
      UNIT_TEST(wires_keep_every_bit),
      UNIT_TEST(solids_that_share_a_face_get_one_each),
      UNIT_TEST(refusals_say_what_would_work),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
