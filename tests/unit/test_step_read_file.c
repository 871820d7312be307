/* Syntax, assemblies, units, names and colours, and what is wrong with a file. */
#include "support/step_text.h"

#include "base/buffer.h"
#include "brep/measure.h"

#include <string.h>

#define SHAPE(items) "#9=SHAPE_REPRESENTATION('',(" items "),#1);"
#define BALL(name) "<ADVANCED_FACE('" name "',(),<SPHERICAL_SURFACE('',#3,1)>,.T.)>"
/* A product with its definition as ID. */
#define PRODUCT(id, shape, name, items, context)                                                                       \
  "#" #id "=PRODUCT_DEFINITION('','',<PRODUCT_DEFINITION_FORMATION('','',<PRODUCT('id','" name "','',())>)>,$);"       \
  "#" #shape "=SHAPE_REPRESENTATION('',(" items "),#" #context ");"                                                    \
  "#" #id "0=SHAPE_DEFINITION_REPRESENTATION(<PRODUCT_DEFINITION_SHAPE('','',#" #id ")>,#" #shape ");\n"
#define OCCURRENCE(id, products, shapes, frames)                                                                       \
  "#" #id "=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(<(REPRESENTATION_RELATIONSHIP('',''," shapes ")"                    \
  "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(<ITEM_DEFINED_TRANSFORMATION('',''," frames ")>)"                   \
  "SHAPE_REPRESENTATION_RELATIONSHIP())>,<PRODUCT_DEFINITION_SHAPE('','',"                                             \
  "<NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',''," products ",$)>)>);\n"
#define FILL(colour)                                                                                                   \
  "(<PRESENTATION_STYLE_ASSIGNMENT((<CURVE_STYLE('',$,$,<COLOUR_RGB('',1,1,1)>)>,<SURFACE_STYLE_USAGE(.BOTH.,"         \
  "<SURFACE_SIDE_STYLE('',(<SURFACE_STYLE_FILL_AREA(<FILL_AREA_STYLE('',(<FILL_AREA_STYLE_COLOUR(''," colour           \
  ")>))>)>))>)>))>)"

static const char *with_cube(unit *u, const char *data) {
  return bp_format(u->pool, "%s\n%s", data, step_cube(u, 10, "Body1", 0, 1));
}

static void assert_cube(unit *u, int index, const char *name, bp_vec centre, double side) {
  const bp_brep *brep = &u->model->brep;
  assert_true(index < brep->bodies.count);
  const bp_body *body = &brep->bodies.at[index];
  assert_string_equal(body->name, name);
  assert_close(bp_body_extent(u->context, brep, body).volume, side * side * side, 1e-9);
  assert_vec_near(bp_box_centre(bp_body_box(brep, body)), centre, 1e-9);
}

/* A cube of one inch, which stands by its corner (1, 0, 0), twice in a pair, and that turned in a whole in millimetres.
 */
static void nested_assemblies_in_mixed_units(void **state) {
  static const char *const ways[] = {OCCURRENCE(52, "#20,#30", "#31,#21", "#3,#22"),
                                     OCCURRENCE(52, "#20,#30", "#21,#31", "#22,#3"),
                                     OCCURRENCE(52, "#20,#30", "#31,#21", "#22,#3"),
                                     "#52=SHAPE_REPRESENTATION_RELATIONSHIP('','',<SHAPE_REPRESENTATION('',("
                                     "<MAPPED_ITEM('',<REPRESENTATION_MAP(#3,#31)>,#22)>),#1)>,#21);"};
  unit *u = *state;
  const char *products = PRODUCT(40, 41, "cube", "#42", 2) PRODUCT(30, 31, "pair", "#3,#32", 1)
      PRODUCT(20, 21, "whole", "#22",
              1) "#43=SHAPE_REPRESENTATION_RELATIONSHIP('','',#41,<FACETED_BREP_SHAPE_REPRESENTATION('',(#10),#2)>);"
                 "#42=AXIS2_PLACEMENT_3D('',[1,0,0],$,$);#32=AXIS2_PLACEMENT_3D('',[100,0,0],$,$);"
                 "#22=AXIS2_PLACEMENT_3D('',[0,0,5],{0,0,1},{0,1,0});" OCCURRENCE(50, "#30,#40", "#41,#31", "#42,#3")
                     OCCURRENCE(51, "#30,#40", "#41,#31", "#42,#32");
  for (int i = 0; i < BP_LENGTH(ways); i++) {
    assert_int_equal(step_read(u, with_cube(u, bp_format(u->pool, "%s%s", products, ways[i])))->bodies.count, 2);
    assert_string_equal(bp_context_notes(u->context), "");
    assert_string_equal(u->model->name, "whole");
    assert_cube(u, 0, "cube", bp_xyz(-12.7, -12.7, 17.7), 25.4);
    assert_cube(u, 1, "cube-2", bp_xyz(-12.7, 87.3, 17.7), 25.4);
  }
}

static void a_mapped_item_may_scale_and_mirror(void **state) {
  unit *u = *state;
  step_read(
      u, with_cube(u, SHAPE("<MAPPED_ITEM('',<REPRESENTATION_MAP(#3,<SHAPE_REPRESENTATION('',(#10),#1)>)>,"
                            "<CARTESIAN_TRANSFORMATION_OPERATOR_3D('','',$,{1,0,0},{0,-1,0},[7,0,0],2,{0,0,1})>)>")));
  assert_int_equal(u->model->brep.bodies.count, 1);
  assert_cube(u, 0, "Body1", bp_xyz(8, -1, 1), 2);
}

static void voids_point_inward_whatever_the_flag(void **state) {
  unit *u = *state;
  for (int i = 0; i < 2; i++) {
    const bp_brep *brep = step_read(
        u, bp_format(u->pool, SHAPE("<BREP_WITH_VOIDS('',#19,(<ORIENTED_CLOSED_SHELL('',*,#29,.%c.)>))>") "%s%s",
                     "FT"[i], step_cube(u, 10, "", 0, 3), step_cube(u, 20, "", 1, 2)));
    assert_close(bp_body_extent(u->context, brep, brep->bodies.at).volume, 26, 1e-9);
  }
}

static void an_open_solid_is_a_sheet(void **state) {
  unit *u = *state;
  const bp_brep *brep = step_read(u, SHAPE("<FACETED_BREP('',<CLOSED_SHELL('',(<FACE('',(<FACE_BOUND('',"
                                           "<POLY_LOOP('',([0,0,0],[1,0,0],[0,1,0]))>,.T.)>))>))>)>"));
  assert_int_equal(brep->bodies.at[0].kind, BP_SHEET);
  assert_contains(bp_context_notes(u->context), "(FACETED_BREP): NOT A SOUND SOLID");
  /* Its void is too far away to be built. */
  brep = step_read(
      u, with_cube(u, SHAPE("<BREP_WITH_VOIDS('',#19,(<CLOSED_SHELL('',(<ADVANCED_FACE('',(),<SPHERICAL_SURFACE('',"
                            "<AXIS2_PLACEMENT_3D('',[1E14,0,0],$,$)>,9)>,.T.)>))>))>")));
  assert_int_equal(brep->bodies.at[0].kind, BP_SHEET);
  assert_contains(bp_context_notes(u->context), "FACE LEFT OUT: it is so small for its distance");
}

static void names_are_decoded_and_give_roles(void **state) {
  static const struct {
    const char *given, *name;
    bp_role role;
  } names[] = {{"it''s a\\\\b; (#1) /* */", "it's a\\b; (#1) /* */", BP_ROLE_NONE},
               {"\\X\\E9\\S\\i\\X2\\04160416\\X0\\\\X4\\0001F600\\X0\\\\X2\\D83DDE00\\X0\\", "ééЖЖ😀😀", BP_ROLE_NONE},
               {"a\\S\\'b\\PE\\\\S\\6", "a§bЖ", BP_ROLE_NONE},
               {"C:\\parts\\X", "C:\\parts\\X", BP_ROLE_NONE},
               {"叶片", "叶片", BP_ROLE_NONE},
               {"Geh\344use", "Gehäuse", BP_ROLE_NONE},
               {"a\\X\\00\\X2\\D800\\X0\\", "a \xef\xbf\xbd", BP_ROLE_NONE},
               {"bro\r\nken", "broken", BP_ROLE_NONE},
               {"NONE", NULL, BP_ROLE_NONE},
               {"periodic-1", NULL, BP_ROLE_PERIODIC_1},
               {"hub:a:b", "a:b", BP_ROLE_HUB},
               {"hubs:a", "hubs:a", BP_ROLE_NONE}};
  unit *u = *state;
  for (int i = 0; i < BP_LENGTH(names); i++) {
    const bp_face *face = step_read(u, bp_format(u->pool, SHAPE(BALL("%s")), names[i].given))->faces.at;
    assert_string_equal(face->name ? face->name : "(none)", names[i].name ? names[i].name : "(none)");
    assert_int_equal(face->role, names[i].role);
  }
}

static void colours_go_to_bodies_and_faces(void **state) {
  unit *u = *state;
  const bp_brep *brep = step_read(
      u,
      SHAPE("#10") "#10=MANIFOLD_SOLID_BREP('',<CLOSED_SHELL('',(#11))>);"
                   "#11=ADVANCED_FACE('',(),<SPHERICAL_SURFACE('',#3,1)>,.T.);"
                   "#12=STYLED_ITEM(''," FILL("<COLOUR_RGB('',0.25,0.5,1.)>") ",#10);"
                                                                              "#13=STYLED_ITEM(''," FILL(
                                                                                  "<DRAUGHTING_PRE_DEFINED_COLOUR('red'"
                                                                                  ")>") ",#11);"
                                                                                        "#14=OVER_RIDING_STYLED_ITEM(''"
                                                                                        "," FILL("<DRAUGHTING_PRE_"
                                                                                                 "DEFINED_COLOUR('cyan'"
                                                                                                 ")>") ",#11,#13);");
  bp_colour body = brep->bodies.at[0].colour, face = brep->faces.at[0].colour;
  assert_true(body.given && body.red == 0.25 && body.green == 0.5 && body.blue == 1);
  assert_true(face.given && face.red == 0 && face.green == 1 && face.blue == 1);
}

static void what_is_skipped_is_counted(void **state) {
  unit *u = *state;
  step_read(u, with_cube(u, PRODUCT(20, 21, "whole", BALL("") ",<CSG_SOLID('',$)>,<GEOMETRIC_SET('',(<PLANE('',#3)>))>",
                                    1) PRODUCT(30, 31, "elsewhere", "#3", 1)
                                OCCURRENCE(50, "#20,#30", "#31,#21",
                                           "#3,#3") "#60=DATUM('a');#61=DATUM('b');#62=STYLED_ITEM('',(),#10);"));
  assert_int_equal(u->model->brep.bodies.count, 1);
  assert_contains(bp_context_notes(u->context), "GEOMETRY LEFT OUT");
  assert_contains(bp_context_notes(u->context), ": 1 PLANE, 1 FACETED_BREP, 1 PRODUCT_DEFINITION, 1 CSG_SOLID\n");
  assert_contains(bp_context_notes(u->context), "not geometry: 1 STYLED_ITEM, 2 DATUM\n");
  step_read(u, "#9=SHAPE_REPRESENTATION('',(" BALL("") "),<REPRESENTATION_CONTEXT('','')>);#8=DATUM(#77);");
  assert_contains(bp_context_notes(u->context), "NO UNIT");
  assert_contains(bp_context_notes(u->context), "#8 (DATUM): it refers to #77, which is missing");
}

static void layout_does_not_matter(void **state) {
  static const char *const breaks[] = {"\n", "\r\n", "\r"};
  unit *u = *state;
  const char *text = step_file(
      u, with_cube(u, "/* ' */ #9 = shape_representation ( '', ( #10 /*,*/ ),\t#2 ) ;ENDSEC;DATA('b',('c'));"));
  for (int i = 0; i < BP_LENGTH(breaks); i++) {
    bp_buffer wrapped = {.pool = u->pool};
    bp_buffer_text(&wrapped, "\xef\xbb\xbf");
    for (const char *at = text; *at; at++)
      bp_buffer_format(&wrapped, "%.*s%s", *at != '\n', at, (at - text) % 7 == i ? breaks[i] : "");
    assert_ok(u->context, step_read_bytes(u, wrapped.bytes, wrapped.size));
    assert_cube(u, 0, "Body1", bp_xyz(12.7, 12.7, 12.7), 25.4);
  }
}

static void faults_are_named(void **state) {
  static const char *const faults[][2] = {
      {SHAPE("#77"), "line 7: #9 (SHAPE_REPRESENTATION), in its items: it refers to #77, which is missing"},
      {SHAPE("#10") "\n#10=SURFACE_CURVE('',<SURFACE_CURVE('',#10,(),$)>,(),$);", "its reference to #10 is circular"},
      {PRODUCT(20, 21, "a", BALL(""), 1) PRODUCT(30, 31, "b", "#3", 1) OCCURRENCE(50, "#20,#30", "#31,#21", "#3,#3")
           OCCURRENCE(51, "#30,#20", "#21,#31", "#3,#3"),
       "it is circular: it makes an assembly a part of itself"},
      {SHAPE("<MAPPED_ITEM('',<REPRESENTATION_MAP(#3,#9)>,#3)>"), "circular"},
      {"#9=A();\n#9=B();", "line 8: #9 (B): line 7 has that number already"},
      {"#9=A(1 2);", "line 7: ',' or ')' is wanted in #9 before \"2);"},
      {"#9=A(1E999);", "a finite number"},
      {"#9=A(((((((((((((((((((((((((((((((((((((((;", "limit of 32 lists"},
      {"#9=DATUM('');", "holds no geometry, only 1 DATUM"},
      {SHAPE("<TESSELLATED_SOLID('',(),$)>"), "none of the geometry can be read (1 TESSELLATED_SOLID)"},
      {SHAPE("<CIRCLE('',#3,-1)>"), "(CIRCLE), in its circle radius: -1 mm is out of range"},
      {SHAPE("<CIRCLE('',[0,0,0],1)>"), "(CARTESIAN_POINT) is no kind of placement"},
      {SHAPE("<CIRCLE('',#3)>"), "a number is wanted"},
      {SHAPE("<ADVANCED_FACE('',(),<PLANE('',#3)>,.T.)>"), "(PLANE): the surface is without end"},
      {SHAPE("<B_SPLINE_CURVE_WITH_KNOTS('',1,([0,0,0],[1,0,0]),$,$,$,(2,3),(0,1),$)>"), "add up to 5, where 2 points"},
      {SHAPE("<B_SPLINE_CURVE_WITH_KNOTS('',1,([0,0,0],[1,0,0]),$,$,$,(2,2),(1,0),$)>"), "they go down"}};
  unit *u = *state;
  for (int i = 0; i < BP_LENGTH(faults); i++)
    assert_fails(u->context, step_try(u, faults[i][0]), BP_BAD_INPUT, faults[i][1]);
  assert_fails(u->context, step_read_bytes(u, "", 0), BP_BAD_INPUT, "line 1: the file is empty");
  assert_fails(u->context, step_read_bytes(u, bp_format(u->pool, "%72sS      1\n", ""), 81), BP_BAD_INPUT, "iges-read");
  const char *text = step_file(u, SHAPE(BALL("a")));
  for (size_t size = strlen("ISO-10303-21"); size < strlen(text) - strlen(";\n"); size++)
    assert_fails(u->context, step_read_bytes(u, text, size), BP_BAD_INPUT, "cut off");
}

/* Each level of these holds the next twice, or only once but very many times over. */
static void endless_nesting_is_refused(void **state) {
  unit *u = *state;
  for (int twice = 0; twice < 2; twice++) {
    int levels = twice ? 30 : 900;
    bp_buffer data = {.pool = u->pool};
    for (int i = 20; i < 20 + levels; i++) {
      bp_buffer_format(&data, "#%d=SHAPE_REPRESENTATION('',(#3", i);
      for (int k = 0; k <= twice; k++)
        bp_buffer_format(&data, ",<MAPPED_ITEM('',<REPRESENTATION_MAP(#3,#%d)>,#3)>", i + 1);
      bp_buffer_text(&data, "),#1);");
    }
    bp_buffer_format(&data, "#%d=SHAPE_REPRESENTATION('',(#10),#1);", 20 + levels);
    assert_fails(u->context, step_try(u, with_cube(u, data.bytes)), BP_BAD_INPUT,
                 twice ? "limit of 20000000 control points" : "limit of 100");
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {UNIT_TEST(nested_assemblies_in_mixed_units),
                                     UNIT_TEST(a_mapped_item_may_scale_and_mirror),
                                     UNIT_TEST(voids_point_inward_whatever_the_flag),
                                     UNIT_TEST(an_open_solid_is_a_sheet),
                                     UNIT_TEST(names_are_decoded_and_give_roles),
                                     UNIT_TEST(colours_go_to_bodies_and_faces),
                                     UNIT_TEST(what_is_skipped_is_counted),
                                     UNIT_TEST(layout_does_not_matter),
                                     UNIT_TEST(faults_are_named),
                                     UNIT_TEST(endless_nesting_is_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
