/* Edits of a design: what they do to its text, and that the geometry goes where it was asked to. */
#include "support/unit.h"

#include "base/file.h"
#include "format/design/editor.h"

#include <iconv.h>
#include <stdlib.h>
#include <string.h>

static const char *const EXAMPLES[] = {"fan", "compressor", "francis", "inducer"};
#ifdef __SANITIZE_ADDRESS__
enum { SAMPLE_STEP = 4 }; /* the sweeps take a sample */
#else
enum { SAMPLE_STEP = 1 };
#endif

static const char UNTIDY[] = "<?xml version='1.0'?>\n"
                             "<!-- <section name=\"no\"/> -->\n"
                             "<blade-design blades = '24' version=\"1\">\n"
                             "\t<section name=\"a&amp;b\"> <!-- the hub: Nabe für 𝛽₁ -->\n"
                             "\t\t<stream points=\"0.0,100.0\n"
                             "\t\t                50 , 100.00\n"
                             "\t\t                100,100\"/>\n"
                             "\t\t<camber inlet=\"50.0\"   exit=\"20\"\n"
                             "\t\t        chord=\"40\" stagger=\"35\" /> <!-- measured -->\n"
                             "\t\t<thickness points=\"0,0.05 1,0.05\"/>\n"
                             "\t</section> <!-- end of hub -->\n"
                             "\t<section name='tip'><stream points=\"0,160 100,160\"/></section>\n"
                             "</blade-design>\n"
                             "<!-- last -->";

static bp_buffer buffer_of(const unit *u, const char *text) {
  bp_buffer buffer = {.pool = u->pool};
  bp_buffer_text(&buffer, text);
  return buffer;
}

static bp_buffer example(unit *u, const char *name) {
  bp_buffer text;
  assert_ok(u->context,
            bp_read_file(u->context, u->pool,
                         bp_format(u->pool, BP_SOURCE_DIR "/contrib/examples/%s/%s.xml", name, name), &text));
  return text;
}

static bp_editor opened(unit *u, bp_buffer text, int section) {
  bp_editor editor;
  assert_ok(u->context, bp_editor_open(u->context, u->pool, "test.xml", &text, &editor));
  bp_editor_choose(&editor, section);
  return editor;
}

static bp_buffer edited(unit *u, bp_buffer text, int section, bp_edit edit) {
  bp_editor editor = opened(u, text, section);
  bp_buffer changed = {.pool = u->pool};
  assert_ok(u->context, bp_editor_edit(&editor, &edit, &changed));
  return changed;
}

static bp_edit setting(const char *name, const char *value) {
  return (bp_edit){BP_EDIT_SET, .name = name, .value = value};
}

static const char *replaced(const unit *u, const char *text, const char *old, const char *new) {
  const char *at = strstr(text, old);
  assert_non_null(at);
  return bp_format(u->pool, "%.*s%s%s", (int)(at - text), text, new, at + strlen(old));
}

static const bp_design_result *result_of(const bp_editor *editor) { return editor->sections.at[editor->chosen].result; }

/* With the line ends of Windows and a byte-order mark. */
static bp_buffer encoded(const unit *u, const char *text, const char *encoding) {
  bp_buffer narrow = buffer_of(u, "\xef\xbb\xbf"), bytes = {.pool = u->pool};
  for (; *text; text++) bp_buffer_text(&narrow, *text == '\n' ? "\r\n" : (char[]){*text, 0});
  size_t left = narrow.size, room = 2 * left;
  char *from = narrow.bytes, *to = bp_buffer_reserve(&bytes, room);
  iconv_t converter = iconv_open(encoding, "UTF-8");
  assert_int_equal(iconv(converter, &from, &left, &to, &room), 0);
  iconv_close(converter);
  bp_buffer_extend(&bytes, (size_t)(to - bytes.bytes));
  return bytes;
}

static void changes_only_what_is_edited(void **state) {
  unit *u = *state;
  const struct {
    int section;
    bp_edit edit;
    const char *old, *new;
  } CASES[] = {{0, setting("camber.inlet", "50"), "", ""},
               {0, setting("camber.exit", "22.5"), "exit=\"20\"", "exit=\"22.5\""},
               {0, setting("camber.solidity", "1.5"), "chord=\"40\"", "solidity=\"1.5\""},
               {0, setting("row.blades", "7"), "'24'", "'7'"},
               {0, setting("section.name", "a&c"), "a&amp;b", "a&amp;c"},
               {1, setting("section.name", "it's <\"x\">"), "'tip'", "'it&#39;s &lt;&quot;x&quot;&gt;'"},
               {1, setting("section.name", "tête 𝛽"), "'tip'", "'tête 𝛽'"},
               {0, {BP_EDIT_MOVE, BP_DIAGRAM_MERIDIONAL, "stream-1-2", .to = {50, 104, 0}}, "50 , 100.00", "50,104"},
               {0, setting("stack.lean", "3"), "version=\"1\">\n", "version=\"1\">\n\t<stack lean=\"3\"/>\n"},
               {0, setting("thickness.leading-edge", "cut"), "1,0.05\"", "1,0.05\" leading-edge=\"cut\""},
               {0,
                {BP_EDIT_ADD_SECTION, .value = "0.5"},
                "hub -->\n\t<section",
                "hub -->\n\t<section span=\"0.5\"/>\n\t<section"}};
  for (int i = 0; i < BP_LENGTH(CASES); i++) {
    const char *expected = replaced(u, UNTIDY, CASES[i].old, CASES[i].new);
    assert_string_equal(edited(u, buffer_of(u, UNTIDY), CASES[i].section, CASES[i].edit).bytes, expected);
    for (const char *const *form = (const char *[]){"UTF-8", "UTF-16LE", "UTF-16BE", NULL}; *form; form++) {
      bp_buffer made = edited(u, encoded(u, UNTIDY, *form), CASES[i].section, CASES[i].edit);
      bp_buffer wanted = encoded(u, expected, *form);
      assert_int_equal(made.size, wanted.size);
      assert_memory_equal(made.bytes, wanted.bytes, made.size);
    }
  }
}

static void keeps_a_declared_encoding(void **state) {
  unit *u = *state;
  const char *latin = replaced(u, replaced(u, UNTIDY, "'1.0'", "'1.0' encoding='ISO-8859-1'"), "measured", "5 \xb5m");
  bp_buffer text = edited(u, buffer_of(u, latin), 1, setting("section.name", "té"));
  assert_string_equal(text.bytes, replaced(u, latin, "'tip'", "'t&#233;'"));
  assert_string_equal(opened(u, text, 1).design.blades.at[0].sections.at[1].name, "té");
}

static void elements_come_and_go_with_their_lines(void **state) {
  unit *u = *state;
  bp_buffer fan = example(u, "fan"), text = edited(u, fan, 0, (bp_edit){BP_EDIT_ADD_SECTION, .value = "0.6"});
  assert_contains(text.bytes, "  </section>\n  <section span=\"0.6\"/>\n  <section span=\"0.75\"/>\n");
  text = edited(u, text, 3, setting("camber.form", "arc"));
  assert_contains(text.bytes, "\n  <section span=\"0.6\">\n    <camber inlet=");
  assert_contains(text.bytes, "\"/>\n  </section>\n  <section span=\"0.75\"/>\n");
  assert_string_equal(edited(u, text, 3, (bp_edit){.kind = BP_EDIT_REMOVE_SECTION}).bytes, fan.bytes);
}

static const bp_handle *handle_in(const bp_diagram *diagram, const char *name) {
  BP_EACH(handle, diagram->handles)
    if (strcmp(handle->name, name) == 0) return handle;
  fail_msg("no handle %s", name);
  abort();
}

/* The direction, if any, in which a handle that was moved TO settles by itself. */
static bp_vec free_direction(const bp_diagram *diagram, const char *name, bp_vec to) {
  if (strcmp(name, "sweep") == 0) return bp_uv(0, 1);
  if (diagram->aspect == 0 || !strstr("inlet exit middle", name)) return bp_uv(0, 0);
  bp_vec end = handle_in(diagram, "end")->at;
  return bp_unit(*name == 'i' ? to : *name == 'e' ? bp_sub(end, to) : end);
}

/* Each moves by up to a hundredth of the frame. */
static int follow_handles(unit *u, bp_buffer text, int section, bp_diagram_kind kind) {
  bp_editor editor = opened(u, text, section);
  bp_diagram before = bp_editor_diagram(&editor, kind);
  bp_vec step = bp_scale(bp_sub(before.frame.high, before.frame.low), 0.01);
  BP_EACH(handle, before.handles) {

    bp_vec to = bp_add(handle->at, bp_uv(handle->fixed[0] ? 0 : step.x / 4, handle->fixed[1] ? 0 : step.y));
    /* An edge curve must still reach the walls. */
    if (strstr(handle->name, "edge") || strstr(handle->name, "hub") || strstr(handle->name, "shroud"))
      to = bp_lerp(handle->at, to, 0.3);
    bp_pool *pool = u->pool;
    u->pool = bp_pool_new(pool);
    editor = opened(u, edited(u, text, section, (bp_edit){BP_EDIT_MOVE, kind, handle->name, .to = to}), section);
    bp_diagram after = bp_editor_diagram(&editor, kind);
    bp_vec miss = bp_sub(handle_in(&after, handle->name)->at, to), way = bp_sub(to, handle->at);
    miss = bp_across(miss, free_direction(&after, handle->name, to));
    double share = hypot(miss.x / step.x, miss.y / step.y) / hypot(way.x / step.x, way.y / step.y);
    if (!(share < 0.1)) fail_msg("%s of %s misses by %g of its move", handle->name, bp_diagram_names[kind], share);
    bp_pool_free(&u->pool);
    u->pool = pool;
  }
  return before.handles.count;
}

static void every_handle_follows(void **state) {
  unit *u = *state;
  for (int i = 0; i < BP_LENGTH(EXAMPLES); i += SAMPLE_STEP)
    for (int kind = 0; kind < BP_DIAGRAM_COUNT; kind++)
      for (int section = kind < BP_DIAGRAM_SECTION; section < 2; section++)
        assert_true(follow_handles(u, example(u, EXAMPLES[i]), section, (bp_diagram_kind)kind) > 0);
}

static void drags_in_space_and_in_inches(void **state) {
  unit *u = *state;
  const char *inches = replaced(u, example(u, "fan").bytes, "units=\"mm\"", "units=\"in\"");
  bp_edit edit = {BP_EDIT_MOVE, BP_DIAGRAM_MERIDIONAL, "hub-2", .to = {85 * 25.4, 3, 75 * 25.4}, .in_space = true};
  assert_contains(edited(u, buffer_of(u, inches), 0, edit).bytes, "<hub points=\"-70,80 75,85\"/>");
  bp_vec to = bp_rotate(bp_xyz(220 * 25.4, 0, 9), bp_xyz(0, 0, 1), 7 * BP_DEGREE);
  edit = (bp_edit){BP_EDIT_MOVE, BP_DIAGRAM_AXIAL, "stack-2", .to = to, .in_space = true};
  assert_contains(edited(u, buffer_of(u, inches), 0, edit).bytes, "points=\"0,70,0 0,220,7\"");
  edit = (bp_edit){BP_EDIT_MOVE, BP_DIAGRAM_SECTION, "end", .to = {0.8, 0.6 / BP_DEGREE, 0}};
  assert_contains(edited(u, buffer_of(u, inches), 0, edit).bytes, "stagger=\"36.87\" chord=\"80\"");
}

static void the_arc_passes_through_its_middle_point(void **state) {
  unit *u = *state;
  bp_buffer text = edited(u, buffer_of(u, UNTIDY), 0, setting("camber.form", "arc"));
  text = edited(u, text, 0, (bp_edit){BP_EDIT_MOVE, BP_DIAGRAM_SECTION, "end", .to = {0.4, 0, 0}});
  /* On the circle of radius 0.25 round (0.2, -0.15), which leaves the origin at asin(0.8). */
  bp_edit edit = {BP_EDIT_MOVE, BP_DIAGRAM_SECTION, "middle", .to = {0.35, 0.05 / BP_DEGREE, 0}};
  assert_contains(edited(u, text, 0, edit).bytes, "inlet=\"53.13\"   exit=\"-53.13\"");
}

/* The farthest that a point of one section lies from the outline of the other. */
static double apart(const bp_editor *a, const bp_editor *b) {
  const bp_section *from = &a->layout.stacks.at[0].sections.at[a->chosen],
                   *to = &b->layout.stacks.at[0].sections.at[b->chosen];
  double most = 0;
  BP_EACH(item, from->points) {
    double least = INFINITY;
    for (int k = 0; k < to->points.count; k++) {
      bp_vec start = to->points.at[k].point, end = to->points.at[(k + 1) % to->points.count].point;
      least = bp_min(least, bp_distance(item->point, bp_lerp(start, end, bp_segment_nearest(start, end, item->point))));
    }
    most = bp_max(most, least);
  }
  return most;
}

static void another_form_keeps_the_section(void **state) {
  static const char *const FORMS[][2] = {{"camber.form", "line"},
                                         {"camber.form", "metal-angle"},
                                         {"camber.form", "wrap"},
                                         {"thickness.form", "curve"},
                                         {"section.stream", "own"}};
  unit *u = *state;
  for (int i = 0; i < BP_LENGTH(EXAMPLES); i += SAMPLE_STEP)
    for (int section = 1; section < 5; section += 3) {
      bp_buffer text = example(u, EXAMPLES[i]);
      bp_editor before = opened(u, text, section);
      for (int k = 0; k < BP_LENGTH(FORMS); k++) {
        bp_editor after = opened(u, edited(u, text, section, setting(FORMS[k][0], FORMS[k][1])), section);
        double share = apart(&before, &after) / result_of(&before)->chord;
        if (!(share < 2e-3)) fail_msg("%s %d as %s moves by %g of its chord", EXAMPLES[i], section, FORMS[k][1], share);
        for (int end = 0; end < 2; end++)
          if (fabs(result_of(&after)->angles[end] - result_of(&before)->angles[end]) > 0.1 * BP_DEGREE)
            fail_msg("%s %d as %s has another edge angle", EXAMPLES[i], section, FORMS[k][1]);
        assert_close(result_of(&after)->thickness, result_of(&before)->thickness, 0.015);
      }
    }
}

static void typed_values_are_met_in_every_form(void **state) {
  static const char *const FORMS[] = {"interpolated", "cubic", "arc", "line", "metal-angle", "wrap"};
  unit *u = *state;
  for (int k = 0; k < BP_LENGTH(FORMS); k += SAMPLE_STEP) {
    bp_buffer text = edited(u, example(u, "francis"), 2, setting("camber.form", FORMS[k]));
    bp_editor editor = opened(u, edited(u, text, 2, setting("camber.inlet", "35")), 2);
    assert_near(result_of(&editor)->angles[0] / BP_DEGREE, 35, 0.01);
    editor = opened(u, edited(u, text, 2, setting("camber.exit", "58")), 2);
    assert_near(result_of(&editor)->angles[1] / BP_DEGREE, 58, 0.01);
    editor = opened(u, edited(u, text, 2, setting("camber.stagger", "44")), 2);
    assert_near(result_of(&editor)->stagger / BP_DEGREE, 44, 0.01);
  }
  bp_editor editor = opened(u, edited(u, example(u, "fan"), 1, setting("camber.solidity", "1.2")), 1);
  assert_close(result_of(&editor)->chord, 1.2 * 2 * BP_PI * 110 / 9, 1e-6);
  editor = opened(u, edited(u, example(u, "francis"), 1, setting("thickness.max", "15")), 1);
  assert_close(result_of(&editor)->thickness, 15, 0.015);
  editor = opened(u, edited(u, example(u, "francis"), 0, setting("thickness.form", "values")), 0);
  assert_close(result_of(&editor)->thickness, 13, 0.002);
}

static void points_are_added_on_the_curve_and_removed(void **state) {
  unit *u = *state;
  bp_buffer inducer = example(u, "inducer");
  bp_buffer text = edited(u, inducer, 0, (bp_edit){BP_EDIT_ADD_POINT, BP_DIAGRAM_SECTION, .name = "point-2"});
  assert_contains(text.bytes, "\"0,0 0.5,240 0.75,345 1,440\""); /* on the parabola */
  assert_string_equal(edited(u, text, 0, (bp_edit){BP_EDIT_REMOVE_POINT, BP_DIAGRAM_SECTION, .name = "point-3"}).bytes,
                      inducer.bytes);
  text = edited(u, inducer, 0, (bp_edit){BP_EDIT_ADD_POINT, BP_DIAGRAM_MERIDIONAL, .name = "shroud-2"});
  assert_contains(text.bytes, "\"-25,50 32.5,50 90,50\"");
  text =
      edited(u, example(u, "compressor"), 0, (bp_edit){BP_EDIT_MOVE, BP_DIAGRAM_MERIDIONAL, "hub-2", .to = {0, 11, 0}});
  assert_contains(text.bytes, "\"-15,12 0,11 0,11 20,12 "); /* a corner stays one */
}

static void a_new_section_lies_between_its_neighbours(void **state) {
  unit *u = *state;
  bp_buffer text = buffer_of(
      u, replaced(u, UNTIDY, "\t<section name='tip'>", "<section><stream points='0,110 100,110'/></section><section>"));
  text = edited(u, text, 0, (bp_edit){BP_EDIT_ADD_SECTION, .value = "0.25"});
  assert_contains(text.bytes, "<stream points=\"0,105 50,105 100,105\"/>");
  assert_contains(text.bytes, "<section span=\"0.5\"><stream points='0,110");
  bp_editor editor = opened(u, text, 0);
  assert_fails(u->context, bp_editor_edit(&editor, &(bp_edit){BP_EDIT_ADD_SECTION, .value = "0.25"}, &text),
               BP_IMPOSSIBLE, "at that span already");
}

static void a_splitter_is_edited_in_its_own_place(void **state) {
  unit *u = *state;
  bp_buffer text = buffer_of(
      u,
      replaced(
          u, example(u, "fan").bytes, "</blade-design>",
          "<splitter pitch='0.25'><stack points='0,70,0 0,210,0'/><section span='0'>"
          "<camber inlet='30' exit='20' chord='30'/><thickness points='0,0.05 1,0.05'/>"
          "</section><section span='1'><camber inlet='60' exit='50' chord='30'/></section></splitter></blade-design>"));
  bp_editor editor = opened(u, text, 5);
  assert_vec_near(bp_editor_diagram(&editor, BP_DIAGRAM_SECTION).lines.at[0].points.at[0], bp_uv(0, 0), 1e-9);
  bp_diagram axial = bp_editor_diagram(&editor, BP_DIAGRAM_AXIAL);
  assert_vec_near(handle_in(&axial, "stack-1")->point, bp_rotate(bp_xyz(70, 0, 0), bp_xyz(0, 0, 1), 10 * BP_DEGREE),
                  1e-9);
  assert_int_equal(follow_handles(u, text, 5, BP_DIAGRAM_SECTION), 2);
}

static void stacking_replaces_the_sections_own_turns(void **state) {
  unit *u = *state;
  bp_buffer text = edited(u, example(u, "inducer"), 4, setting("camber.form", "metal-angle"));
  assert_contains(text.bytes, "theta=\"40\"");
  bp_editor editor = opened(u, edited(u, text, 4, setting("stack.at", "trailing")), 4);
  assert_near(result_of(&editor)->edges[1].y, 0, 1e-6);
}

/* Flat plates, on a cylinder so wide that it is all but a plane. */
static void the_throat_of_flat_plates(void **state) {
  unit *u = *state;
  for (int thick = 2; thick < 20; thick += 15) {
    const char *text = bp_format(u->pool,
                                 "<blade-design blades='2000'><section><stream points='0,10000 200,10000'/>"
                                 "<camber inlet='60' exit='60' chord='100'/><thickness in='length' points='0,%d 1,%d'/>"
                                 "</section><section><stream points='0,10050 200,10050'/></section></blade-design>",
                                 thick, thick);
    bp_editor editor = opened(u, buffer_of(u, text), 0);
    const char *caption = bp_editor_diagram(&editor, BP_DIAGRAM_SECTION).caption;
    double throat = 10 * BP_PI * cos(60 * BP_DEGREE) - thick;
    if (throat > 0)
      assert_near(strtod(caption + strlen("throat "), NULL), throat, 0.01);
    else
      assert_contains(caption, "run into each other");
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {UNIT_TEST(changes_only_what_is_edited),
                                     UNIT_TEST(keeps_a_declared_encoding),
                                     UNIT_TEST(elements_come_and_go_with_their_lines),
                                     UNIT_TEST(every_handle_follows),
                                     UNIT_TEST(drags_in_space_and_in_inches),
                                     UNIT_TEST(the_arc_passes_through_its_middle_point),
                                     UNIT_TEST(another_form_keeps_the_section),
                                     UNIT_TEST(typed_values_are_met_in_every_form),
                                     UNIT_TEST(points_are_added_on_the_curve_and_removed),
                                     UNIT_TEST(a_new_section_lies_between_its_neighbours),
                                     UNIT_TEST(a_splitter_is_edited_in_its_own_place),
                                     UNIT_TEST(stacking_replaces_the_sections_own_turns),
                                     UNIT_TEST(the_throat_of_flat_plates)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
