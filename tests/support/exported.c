#include "support/exported.h"

#include "brep/measure.h"
#include "support/stacks.h"

static void add_sheet(bp_brep *brep, const bp_surface *surface) {
  int face = bp_add_whole_face(brep, surface, 1e-9);
  bp_body *sheet = bp_add_body(brep, "patch", BP_SHEET);
  BP_PUSH(brep->pool, sheet->shells.at[0], {face, face % 2});
}

void bp_add_part_turns(unit *u) {
  bp_brep whole = {.pool = u->pool}, *brep = &u->model->brep;
  bp_add_chessman(u->context, &whole, false);
  bp_add_chessman(u->context, &whole, true);
  BP_EACH(face, whole.faces) {
    bp_shape shape = face->surface->shape;
    if (shape.kind == BP_PLANE) continue;
    const bp_curve *profile = bp_surface_iso(u->pool, face->surface, BP_ALONG_V, 2);
    bp_surface *piece = bp_surface_revolve(u->pool, profile, shape.origin, shape.axis, -4, -1.5);
    piece->shape = shape;
    add_sheet(brep, piece);
  }
  const double tubes[][3] = {{5, 2.5, 2.5 + 2 * BP_PI}, {1, -1, 2}}; /* the major radius, and the profile's angles */
  for (int i = 0; i < BP_LENGTH(tubes); i++) {
    const bp_curve *tube =
        bp_curve_arc(u->pool, bp_xyz(tubes[i][0], 0, 0), bp_xyz(2, 0, 0), bp_xyz(0, 0, -2), tubes[i][1], tubes[i][2]);
    bp_surface *torus = bp_surface_revolve(u->pool, tube, bp_xyz(0, 0, 0), bp_xyz(0, 0, 1), 0, 5);
    torus->shape =
        (bp_shape){BP_TORUS, .axis = {0, 0, 1}, .reference = {1, 0, 0}, .radius = tubes[i][0], .minor_radius = 2};
    add_sheet(brep, torus);
  }
}

void bp_set_askew(unit *u) {
  bp_affine askew = bp_affine_rotation(bp_xyz(9, 0, 0), bp_unit(bp_xyz(1, -2, 3)), 2);
  bp_brep_transform(&u->model->brep, &askew);
  bp_measure_gaps(u->context, &u->model->brep, NULL);
}

void bp_add_labelled_chessmen(unit *u) {
  bp_brep *brep = &u->model->brep;
  const char *names[] = {"it's \"x\"', y');",
                         "C:\\X2\\0041\\X0\\",
                         "Лопатка 叶片 \xF0\x9F\x8C\x80é",
                         "Saugseite, 3H;x",
                         "/* #1=%s */",
                         "100%41",
                         "spaced out",
                         "hub",
                         "tip:1",
                         ":",
                         "hubcap",
                         NULL,
                         bp_format(u->pool, "%0300d,;", 7)};
  for (int i = 0; i < 4; i++) bp_add_chessman(u->context, brep, false);
  for (int i = 0; i < brep->faces.count; i++) {
    int with_role = i - BP_LENGTH(names) + 2;
    brep->faces.at[i].name = names[i % BP_LENGTH(names)];
    brep->faces.at[i].role = with_role < 0 ? BP_ROLE_NONE : (bp_role)(with_role % BP_ROLE_COUNT);
    brep->faces.at[i].colour = (bp_colour){i % 3 > 0, i / 32.0, 0.25, 1};
  }
  assert_true(brep->faces.count >= BP_LENGTH(names) - 2 + BP_ROLE_COUNT);
  for (int i = 0; i < brep->bodies.count; i++) brep->bodies.at[i].name = names[i];
  brep->bodies.at[1].colour = (bp_colour){true, 0.5, 0, 0.75};
  u->model->name = bp_format(u->pool, "Läufer 'A\\B';%080d", 1);
}

void assert_same_labels(const bp_model *back, const bp_model *model) {
  const bp_brep *brep = &model->brep;
  assert_string_equal(back->name, model->name);
  assert_int_equal(back->brep.bodies.count, brep->bodies.count);
  assert_int_equal(back->brep.faces.count, brep->faces.count);
  for (int i = 0; i < brep->bodies.count; i++) {
    assert_string_equal(back->brep.bodies.at[i].name, brep->bodies.at[i].name);
    assert_near(back->brep.bodies.at[i].colour.blue, brep->bodies.at[i].colour.blue, 1e-15);
  }
  for (int i = 0; i < brep->faces.count; i++) {
    const bp_face *was = &brep->faces.at[i], *is = &back->brep.faces.at[i];
    assert_string_equal(is->name ? is->name : "none", was->name ? was->name : "none");
    assert_int_equal(is->role, was->role);
    if (was->colour.given) assert_near(is->colour.red, was->colour.red, 1e-15);
  }
}

void assert_same_chessmen(unit *u, const bp_brep *back, double volume) {
  const bp_brep *brep = &u->model->brep;
  assert_int_equal(back->bodies.count, 2);
  assert_int_equal(back->faces.count, brep->faces.count);
  BP_EACH(body, back->bodies) assert_close(bp_body_extent(u->context, back, body).volume, volume, 1e-8);
  for (int k = 0; k < back->faces.count; k++)
    assert_int_equal(back->faces.at[k].surface->shape.kind, brep->faces.at[k].surface->shape.kind);
}

bp_model *bp_spare_model(unit *u) {
  bp_model *model = BP_NEW(u->pool, bp_model, 1);
  model->pool = model->brep.pool = u->pool;
  return model;
}
