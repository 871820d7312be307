/* Every kind of curve and surface, against closed forms. */
#include "support/step_text.h"

#include "brep/measure.h"

#define PI BP_PI
#define AT(x, y, z) "<AXIS2_PLACEMENT_3D('',[" #x "," #y "," #z "],$,$)>"
/* Its x is the model's, and its y the model's z. */
#define UPRIGHT(x) "<AXIS2_PLACEMENT_3D('',[" #x ",0,0],{0,-1,0},{1,0,0})>"
#define Z_AXIS "<AXIS1_PLACEMENT('',[0,0,0],$)>"
#define LINE(from, way) "<LINE('',[" from "],<VECTOR('',{" way "},1)>)>"
#define TRIM(curve, from, to, sense) "<TRIMMED_CURVE(''," curve ",(" from "),(" to ")," sense ",.UNSPECIFIED.)>"
#define T(value) "PARAMETER_VALUE(" #value ")"
#define SEGMENT(sense, curve) "<COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.," sense "," curve ")>"
#define PCURVE(surface, curve) "<PCURVE(''," surface ",<DEFINITIONAL_REPRESENTATION('',(" curve "),#1)>)>"
#define RECTANGLE(surface, ranges) "<RECTANGULAR_TRIMMED_SURFACE(''," surface "," ranges ")>"
#define USE(edge, sense) "<ORIENTED_EDGE('',*,*," edge "," sense ")>"
#define BOUND(uses) "<FACE_BOUND('',<EDGE_LOOP('',(" uses "))>,.T.)>"
#define FACE(bounds, surface, sense) "<ADVANCED_FACE('',(" bounds ")," surface "," sense ")>"
#define TIP(z) "<FACE_BOUND('',<VERTEX_LOOP('',<VERTEX_POINT('',[0,0," #z "])>)>,.T.)>"
/* A circle about the z axis, as edge ID. */
#define RIM(id, radius, z)                                                                                             \
  "#" #id "=EDGE_CURVE('',#" #id "0,#" #id "0,<CIRCLE(''," AT(0, 0, z) "," #radius ")>,.T.);"                          \
                                                                       "#" #id "0=VERTEX_POINT('',[0," #radius "," #z  \
                                                                       "]);"
#define FLOOR(edge, z) FACE(BOUND(USE(edge, ".F.")), "<PLANE(''," AT(0, 0, z) ")>", ".F.")
#define LID(edge, z) FACE(BOUND(USE(edge, ".T.")), "<PLANE(''," AT(0, 0, z) ")>", ".T.")
#define SQUARE_NET "(([0,0,0],[0,3,0]),([2,0,0],[2,3,0])),.UNSPECIFIED.,.F.,.F.,.F."

typedef struct {
  const char *text;
  double size;
} example;

/* ITEM, once in millimetres and radians or in inches and degrees. */
static const bp_body *read_item(unit *u, const char *others, const char *item, bool inches) {
  const bp_brep *brep =
      step_read(u, bp_format(u->pool, "%s#9=SHAPE_REPRESENTATION('',(%s),#%d);", others, item, 1 + inches));
  assert_string_equal(bp_context_notes(u->context), "");
  assert_int_equal(brep->bodies.count, 1);
  assert_true(bp_body_tolerance(brep, brep->bodies.at) < 1e-6 * bp_brep_size(brep));
  return brep->bodies.at;
}

static void check_sizes(unit *u, const example *examples, int count, bp_body_kind kind) {
  for (int i = 0; i < count; i++) {
    const bp_body *body = read_item(u, "", bp_format(u->pool, "<GEOMETRIC_SET('',(%s))>", examples[i].text), true);
    double size = bp_body_extent(u->context, &u->model->brep, body).area / (25.4 * 25.4);
    BP_EACH(edge, body->edges) size += bp_curve_length(u->model->brep.edges.at[*edge].curve) / 25.4;
    if (fabs(size / examples[i].size - 1) > 1e-6)
      fail_msg("%s: %.9g, not %.9g", examples[i].text, size, examples[i].size);
    assert_int_equal(body->kind, kind);
  }
}

static void curves_have_their_lengths(void **state) {
  const example curves[] = {
      {"<CIRCLE('',#3,2)>", 4 * PI},
      {TRIM("<CIRCLE('',#3,2)>", T(350), T(80), ".T."), PI},
      {TRIM("<CIRCLE('',#3,2)>", T(350), T(80), ".F."), 3 * PI},
      {TRIM("<CIRCLE('',#3,2)>", T(0), T(360), ".T."), 4 * PI},
      {TRIM("<CIRCLE('',#3,2)>", "[2,0,0]," T(0), "[0,2,0]," T(1.57), ".T."), PI},
      {TRIM(TRIM("<CIRCLE('',#3,2)>", T(20), T(200), ".T."), T(10), T(40), ".T."), PI / 3},
      {TRIM("<ELLIPSE('',#3,5,3)>", T(0), T(90), ".T."), 25.5269988633981 / 4},
      {TRIM("<LINE('',[1,1,1],<VECTOR('',{0,3,4},2)>)>", T(4), T(1), ".F."), 6},
      {TRIM("<PARABOLA('',#3,2)>", T(0), "[2,4,0]", ".T."), 2 * (sqrt(2) + asinh(1))},
      {TRIM("<HYPERBOLA('',#3,1,1)>", T(0), T(1), ".T."), 1.317189382140 /* by quadrature */},
      {"<POLYLINE('',([0,0,0],[3,4,0],[3,4,2]))>", 7},
      {TRIM("<POLYLINE('',([0,0,0],[3,4,0],[3,4,2]))>", T(0.2), T(1.5), ".T."), 5},
      {TRIM("<POLYLINE('',([0,0,0],[3,0,0],[3,4,0],[0,0,0]))>", T(2), T(1), ".T."), 8},
      {"<UNIFORM_CURVE('',2,([0,0,0],[2,0,0],[4,0,0],[8,0,0]),.UNSPECIFIED.,.F.,.F.)>", 5},
      {TRIM("<QUASI_UNIFORM_CURVE('',2,([0,0,0],[2,0,0],[4,0,0],[8,0,0]),.UNSPECIFIED.,.F.,.F.)>", T(1), T(2), ".T."),
       5},
      {TRIM("<BEZIER_CURVE('',2,([0,0,0],[1,0,0],[2,0,0],[2,2,0],[2,4,0]),.UNSPECIFIED.,.F.,.F.)>", T(0.5), T(2),
            ".T."),
       5},
      {"<(BOUNDED_CURVE()B_SPLINE_CURVE(2,([1,0,0],[1,1,0],[0,1,0]),.CIRCULAR_ARC.,.F.,.F.)"
       "B_SPLINE_CURVE_WITH_KNOTS((3,3),(0.,1.),.UNSPECIFIED.)CURVE()GEOMETRIC_REPRESENTATION_ITEM()"
       "RATIONAL_B_SPLINE_CURVE((1.,0.7071067811865476,1.))REPRESENTATION_ITEM(''))>",
       PI / 2},
      {"<COMPOSITE_CURVE('',(" SEGMENT(".T.", TRIM("<CIRCLE('',#3,1)>", T(0), T(180), ".T.")) "," SEGMENT(
           ".F.", "<POLYLINE('',([1,0,0],[-1,0,0]))>") "),.F.)>",
       PI + 2},
      {"<OFFSET_CURVE_3D('',<CIRCLE('',#3,3)>,1,.F.,{0,0,1})>", 4 * PI},
      {"<CURVE_REPLICA('',<CIRCLE('',#3,1)>,<CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,$,[1,2,3],3,$)>)>",
       6 * PI},
      {PCURVE("<CYLINDRICAL_SURFACE('',#3,2)>", "<POLYLINE('',([300,0],[480,3]))>"), hypot(2 * PI, 3)},
      {TRIM(PCURVE("<CYLINDRICAL_SURFACE('',#3,2)>", LINE("0,1", "1,0")), T(0), T(90), ".T."), PI}};
  check_sizes(*state, curves, BP_LENGTH(curves), BP_WIRE);
}

static void surfaces_have_their_areas(void **state) {
  const example surfaces[] = {
      {"<SPHERICAL_SURFACE('',#3,2)>", 16 * PI},
      {"<TOROIDAL_SURFACE('',#3,3,1)>", 12 * PI * PI},
      {"<DEGENERATE_TOROIDAL_SURFACE('',#3,1,2,.T.)>", 8 * PI * (2 * PI / 3 + sqrt(3))},
      {"<DEGENERATE_TOROIDAL_SURFACE('',#3,1,2,.F.)>", 8 * PI * (sqrt(3) - PI / 3)},
      {RECTANGLE("<PLANE('',#3)>", "1,3,7,2,.T.,.F."), 10},
      {RECTANGLE("<CYLINDRICAL_SURFACE('',#3,2)>", "300,30,0,5,.T.,.T."), 5 * PI},
      {RECTANGLE("<CYLINDRICAL_SURFACE('',#3,2)>", "0,360,0,5,.T.,.T."), 20 * PI},
      {RECTANGLE("<CONICAL_SURFACE('',#3,1,45)>", "0,180,-1,2,.T.,.T."), 4.5 * sqrt(2) * PI},
      {RECTANGLE("<SPHERICAL_SURFACE('',#3,2)>", "0,360,30,90,.T.,.T."), 4 * PI},
      {RECTANGLE("<TOROIDAL_SURFACE('',#3,3,1)>", "0,90,270,90,.T.,.T."), PI / 2 * (3 * PI + 2)},
      {RECTANGLE("<SURFACE_OF_LINEAR_EXTRUSION('',<CIRCLE('',#3,2)>,<VECTOR('',{0,0,1},3)>)>", "10,100,-1,1,.T.,.T."),
       6 * PI},
      {RECTANGLE("<SURFACE_OF_LINEAR_EXTRUSION(''," LINE("0,0,0", "1,0,0") ",<VECTOR('',{3,4,0},5)>)>",
                 "0,2,0,1,.T.,.T."),
       8},
      {RECTANGLE("<SURFACE_OF_REVOLUTION(''," LINE("2,0,0", "0,0,1") "," Z_AXIS ")>", "0,90,1,4,.T.,.T."), 3 * PI},
      {"<SURFACE_OF_REVOLUTION('',<CIRCLE(''," UPRIGHT(3) ",1)>," Z_AXIS ")>", 12 * PI * PI},
      {"<SURFACE_OF_REVOLUTION('',<CIRCLE(''," UPRIGHT(0) ",1)>," Z_AXIS ")>", 4 * PI},
      {"<BEZIER_SURFACE('',1,1," SQUARE_NET ")>", 6},
      {"<UNIFORM_SURFACE('',1,1," SQUARE_NET ")>", 6},
      {RECTANGLE("<QUASI_UNIFORM_SURFACE('',1,1," SQUARE_NET ")>", "0,0.5,0,1,.T.,.T."), 3},
      {"<OFFSET_SURFACE('',<SPHERICAL_SURFACE('',#3,2)>,1,.F.)>", 36 * PI},
      {"<OFFSET_SURFACE(''," RECTANGLE("<CYLINDRICAL_SURFACE('',#3,2)>", "90,0,0,4,.F.,.T.") ",1,.F.)>", 2 * PI},
      {RECTANGLE("<OFFSET_SURFACE('',<CONICAL_SURFACE('',#3,1,30)>,2,.F.)>", "0,360,0,3,.T.,.T."),
       PI * (2 + 3 * sqrt(3)) * 2 * sqrt(3)},
      {"<OFFSET_SURFACE('',<SURFACE_OF_REVOLUTION('',<CIRCLE(''," UPRIGHT(3) ",1)>," Z_AXIS ")>,0.5,.F.)>",
       18 * PI * PI},
      {"<SURFACE_REPLICA('',<SPHERICAL_SURFACE('',#3,1)>,<CARTESIAN_TRANSFORMATION_OPERATOR_3D('',$,$,[1,2,3],2,$)>)>",
       16 * PI},
      {"<CURVE_BOUNDED_SURFACE('',<PLANE('',#3)>,(<OUTER_BOUNDARY_CURVE('',(" SEGMENT(
           ".T.", "<CIRCLE('',#3,3)>") "),.F.)>,"
                                       "<BOUNDARY_CURVE('',(" SEGMENT(
                                           ".F.",
                                           PCURVE("<PLANE('',#3)>",
                                                  "<CIRCLE('',<AXIS2_PLACEMENT_2D('',[1,0],$)>,1)>")) "),.F.)>),.F.)>",
       8 * PI},
      {"<CURVE_BOUNDED_SURFACE('',<BEZIER_SURFACE('',1,1," SQUARE_NET
       ")>,(<BOUNDARY_CURVE('',(" SEGMENT(".F.", "<CIRCLE(''," AT(1, 1, 0) ",0.5)>") "),.F.)>),.T.)>",
       6 - PI / 4}};
  check_sizes(*state, surfaces, BP_LENGTH(surfaces), BP_SHEET);
}

static void check_solid(unit *u, const char *edges, const char *faces, double volume) {
  const bp_body *body =
      read_item(u, edges, bp_format(u->pool, "<MANIFOLD_SOLID_BREP('',<CLOSED_SHELL('',(%s))>)>", faces), false);
  assert_int_equal(body->kind, BP_SOLID);
  assert_close(bp_body_extent(u->context, &u->model->brep, body).volume, volume, 1e-6);
}

/* A face on SURFACE between a floor at z = 0 and a lid at z = 3, which have the edges #10 and #11. */
#define BAND(surface, sense)                                                                                           \
  FLOOR("#10", 0) "," LID("#11", 3) "," FACE(BOUND(USE("#10", ".T.")) "," BOUND(USE("#11", ".F.")), surface, sense)

static void bands_get_their_seams(void **state) {
  const char *even = RIM(10, 2, 0) RIM(11, 2, 3), *tapered = RIM(10, 4, 0) RIM(11, 1, 3);
  check_solid(*state, even, BAND("<CYLINDRICAL_SURFACE('',#3,2)>", ".T."), 12 * PI);
  /* The loops agree with each other, and the flag does not. */
  check_solid(*state, even, BAND("<CYLINDRICAL_SURFACE('',#3,2)>", ".F."), 12 * PI);
  check_solid(*state, even, BAND("<OFFSET_SURFACE('',<CYLINDRICAL_SURFACE('',#3,3)>,-1,.F.)>", ".T."), 12 * PI);
  assert_int_equal(BP_LAST(((unit *)*state)->model->brep.faces).surface->shape.kind, BP_CYLINDER);
  check_solid(*state, even,
              BAND("<SURFACE_OF_LINEAR_EXTRUSION('',<CIRCLE(''," AT(0, 0, 9) ",2)>,<VECTOR('',{0,0,-1},1)>)>", ".F."),
              12 * PI);
  check_solid(*state, tapered, BAND("<CONICAL_SURFACE('',#3,4,-0.7853981633974483)>", ".T."), 21 * PI);
  /* Beyond the apex. */
  check_solid(*state, tapered, BAND("<CONICAL_SURFACE(''," AT(0, 0, 5) ",1,0.7853981633974483)>", ".T."), 21 * PI);
  check_solid(*state, tapered, BAND("<SURFACE_OF_REVOLUTION(''," LINE("-1,0,5", "1,0,-1") "," Z_AXIS ")>", ".F."),
              21 * PI);
  /* A hyperboloid, from a skew line. */
  check_solid(*state, RIM(10, 4, 0) RIM(11, 5, 3),
              BAND("<SURFACE_OF_REVOLUTION(''," LINE("4,0,0", "0,1,1") "," Z_AXIS ")>", ".T."), 57 * PI);
  check_solid(*state, RIM(10, 4, 0) RIM(11, 5, 3),
              BAND("<SURFACE_OF_REVOLUTION('',<HYPERBOLA(''," UPRIGHT(0) ",4,4)>," Z_AXIS ")>", ".T."), 57 * PI);
}

/* A face on SURFACE that closes the floor at z = 0, which has the edge #10. */
#define CAP(surface, sense) FLOOR("#10", 0) "," FACE(BOUND(USE("#10", ".T.")), surface, sense)

static void caps_get_their_poles(void **state) {
  const char *rim = RIM(10, 4, 0);
  check_solid(*state, "", FACE(TIP(2), "<SPHERICAL_SURFACE('',#3,2)>", ".T."), 32 * PI / 3);
  check_solid(*state, "", FACE("", "<TOROIDAL_SURFACE('',#3,3,1)>", ".F."), 6 * PI * PI);
  check_solid(*state, rim, CAP("<SPHERICAL_SURFACE(''," AT(0, 0, 3) ",5)>", ".T."), PI * 64 * 7 / 3);
  check_solid(*state, rim, CAP("<SPHERICAL_SURFACE('',<AXIS2_PLACEMENT_3D('',[0,0,-3],{1,2,0},$)>,5)>", ".T."),
              PI * 4 * 13 / 3);
  check_solid(*state, rim,
              FLOOR("#10", 0) "," FACE(TIP(4) "," BOUND(USE("#10", ".T.")),
                                       "<CONICAL_SURFACE('',#3,4,-0.7853981633974483)>", ".T."),
              64 * PI / 3);
  check_solid(*state, rim, CAP("<SURFACE_OF_REVOLUTION(''," LINE("4,0,0", "-1,0,10") "," Z_AXIS ")>", ".T."),
              640 * PI / 3);
  check_solid(*state, rim,
              CAP("<SURFACE_OF_REVOLUTION('',<PARABOLA('',<AXIS2_PLACEMENT_3D('',[0,0,4],{0,1,0},{0,0,-1})>,1)>," Z_AXIS
                  ")>",
                  ".T."),
              32 * PI);
  /* The upper halves of a lemon and an apple, with a tube of radius 2 at 1 from the axis. */
  double lemon = PI * (3 * sqrt(3) - 4 * PI / 3);
  check_solid(*state, RIM(10, 1, 0), CAP("<DEGENERATE_TOROIDAL_SURFACE('',#3,1,2,.F.)>", ".T."), lemon);
  check_solid(*state, RIM(10, 1, 0), CAP("<TOROIDAL_SURFACE('',#3,-1,2)>", ".T."), lemon);
  check_solid(*state, RIM(10, 3, 0), CAP("<DEGENERATE_TOROIDAL_SURFACE('',#3,1,2,.T.)>", ".T."), lemon + 4 * PI * PI);
}

/* A part of a closed curve whose own ends are at neither vertex. */
static void edges_are_cut_from_their_curves(void **state) {
  static const char *const senses[] = {".T.", ".F."};
  unit *u = *state;
  for (int i = 0; i < BP_LENGTH(senses); i++) {
    const char *edges =
        bp_format(u->pool,
                  "#10=POLYLINE('',([0,0,0],[4,0,0],[4,2,0],[0,2,0],[0,0,0]));"
                  "#11=VERTEX_POINT('',[1,0,0]);#12=VERTEX_POINT('',[1,2,0]);"
                  "#13=EDGE_CURVE('',#11,#12,#10,%s);#14=EDGE_CURVE('',#12,#11," LINE("1,7,0", "0,1,0") ",.T.);",
                  senses[i]);
    const bp_body *body =
        read_item(u, edges, FACE(BOUND(USE("#13", ".T.") "," USE("#14", ".T.")), "<PLANE('',#3)>", ".T."), false);
    assert_close(bp_body_extent(u->context, &u->model->brep, body).area, i == 0 ? 6 : 2, 1e-9);
  }
}

static void loops_are_put_in_order_or_left_out(void **state) {
  static const char *const sides =
      "#10=VERTEX_POINT('',[0,0,0]);#11=VERTEX_POINT('',[4,0,0]);#12=VERTEX_POINT('',[4,3,0]);#13=VERTEX_POINT('',[0,3,"
      "0]);"
      "#20=EDGE_CURVE('',#10,#11," LINE("0,0,0", "1,0,0") ",.T.);#21=EDGE_CURVE('',#11,#12," LINE(
          "4,0,0", "0,1,0") ",.T.);"
                            "#22=EDGE_CURVE('',#12,#13," LINE("0,3,0", "1,0,0") ",.F.);#23=EDGE_CURVE('',#13,#10," LINE(
                                "0,0,0", "0,1,0") ",.F.);";
  unit *u = *state;
  const bp_body *body =
      read_item(u, sides,
                FACE(BOUND(USE("#20", ".F.") "," USE("#23", ".T.") "," USE("#21", ".T.") "," USE("#22", ".T.")),
                     "<PLANE('',#3)>", ".T."),
                false);
  assert_close(bp_body_extent(u->context, &u->model->brep, body).area, 12, 1e-9);
  const char *open = FACE(BOUND(USE("#20", ".T.") "," USE("#21", ".T.")), "<PLANE('',#3)>", ".T.");
  assert_fails(u->context, step_try(u, bp_format(u->pool, "%s#9=SHAPE_REPRESENTATION('',(%s),#1);", sides, open)),
               BP_BAD_INPUT, "(ADVANCED_FACE): its edges leave a gap of 5 mm");
}

/* A square tube, whose surface misses closing by 0.001. */
static void a_given_seam_closes_a_rough_surface(void **state) {
  unit *u = *state;
  const char *edges = "#11=VERTEX_POINT('',[0,0,3]);"
                      "#20=EDGE_CURVE('',#10,#10,<POLYLINE('',([0,0,0],[2,0,0],[2,2,0],[0,2,0],[0,0,0]))>,.T.);"
                      "#21=EDGE_CURVE('',#11,#11,<POLYLINE('',([0,0,3],[2,0,3],[2,2,3],[0,2,3],[0,0,3]))>,.T.);"
                      "#22=EDGE_CURVE('',#10,#11," LINE("0,0,0", "0,0,1") ",.T.);";
  const char *faces = FLOOR("#20", 0) "," LID("#21", 3) "," FACE(
      BOUND(USE("#20", ".T.") "," USE("#22", ".T.") "," USE("#21", ".F.") "," USE("#22", ".F.")),
      "<SURFACE_OF_LINEAR_EXTRUSION('',<POLYLINE('',([0,0,0],[2,0,0],[2,2,0],[0,2,0],[0,0.001,0]))>,<VECTOR('',{0,0,1},"
      "1)>)>",
      ".T.");
  const char *solid = bp_format(
      u->pool, "%s#9=SHAPE_REPRESENTATION('',(<MANIFOLD_SOLID_BREP('',<CLOSED_SHELL('',(%s))>)>),#1);", edges, faces);
  const bp_brep *brep = step_read(u, bp_format(u->pool, "#10=VERTEX_POINT('',[0,0,0]);%s", solid));
  assert_close(bp_body_extent(u->context, brep, brep->bodies.at).volume, 12, 1e-3);
  /* A vertex far from its edges is told at once. */
  brep = step_read(u, bp_format(u->pool, "#10=VERTEX_POINT('',[0,0,-90]);%s", solid));
  assert_int_equal(brep->bodies.at[0].kind, BP_SHEET);
  assert_contains(bp_context_notes(u->context), "about as wide as itself");
}

/* The degree of the trim tells whether it is the file's. */
static void pcurves_are_kept_only_if_good(void **state) {
  static const char *const corners[] = {"0.25,0.5", "0.3,0.4"};
  unit *u = *state;
  for (int i = 0; i < BP_LENGTH(corners); i++) {
    const char *edges =
        bp_format(u->pool,
                  "#10=BEZIER_SURFACE('',1,1,(([0,0,0],[0,2,0]),([4,0,0],[4,2,1E-3])),.UNSPECIFIED.,.F.,.F.,.F.);"
                  "#11=VERTEX_POINT('',[0,0,0]);#12=EDGE_CURVE('',#11,#11,<SURFACE_CURVE('',"
                  "<POLYLINE('',([0,0,0],[1,0,0],[1,1,1.25E-4],[0,1,0],[0,0,0]))>,"
                  "(" PCURVE("#10", "<POLYLINE('',([0,0],[0.25,0],[%s],[0,0.5],[0,0]))>") "),.PCURVE_S1.)>,.T.);",
                  corners[i]);
    const bp_body *body = read_item(u, edges, FACE(BOUND(USE("#12", ".T.")), "#10", ".T."), false);
    assert_close(bp_body_extent(u->context, &u->model->brep, body).area, 1, 1e-6);
    assert_int_equal(u->model->brep.faces.at[0].loops.at[0].at[0].uv->basis.degree, i == 0 ? 1 : 3);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {UNIT_TEST(curves_have_their_lengths),
                                     UNIT_TEST(surfaces_have_their_areas),
                                     UNIT_TEST(bands_get_their_seams),
                                     UNIT_TEST(caps_get_their_poles),
                                     UNIT_TEST(edges_are_cut_from_their_curves),
                                     UNIT_TEST(loops_are_put_in_order_or_left_out),
                                     UNIT_TEST(a_given_seam_closes_a_rough_surface),
                                     UNIT_TEST(pcurves_are_kept_only_if_good)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
