/* The spellings that the format allows or that transfers cause, and files that must be refused. */
#include "support/iges_text.h"

#include "base/buffer.h"

#include <string.h>

static const char clean[] = "128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,1,1,1,1,0,0,0,21,0,0,0,0.5,0,21,0.5,0,0,1,0,1";

static void assert_reads_clean(unit *u, const char *bytes, size_t size) {
  assert_ok(u->context, iges_read_bytes(u, bytes, size));
  assert_int_equal(u->model->brep.faces.count, 1);
  assert_vec_near(bp_control_point(u->model->brep.faces.at[0].surface->points[3]), bp_xyz(21, 0.5, 0), 0);
  assert_close(iges_extent(u).area, 10.5, 1e-12);
}

static void assert_text_reads_clean(const iges_text *text) {
  const char *bytes = iges_bytes(text);
  assert_reads_clean(text->u, bytes, strlen(bytes));
}

static iges_text clean_text(void **state) {
  iges_text text = iges_new(state);
  iges_add(&text, 0, "%s", clean);
  return text;
}

static char *replaced(unit *u, const char *text, const char *old, const char *new) {
  const char *at = strstr(text, old);
  assert_non_null(at);
  return bp_format(u->pool, "%.*s%s%s", (int)(at - text), text, new, at + strlen(old));
}

static void numbers_have_many_spellings(void **state) {
  const char *records[] = {
      "128,1,1,1,1,0,0,1,0,0,0.,0.,1.,1.,0,0,1,1,1,1,1,1,0,0,0,2.1D1,0,0,0,.5,0,+210.e-1,5.d-1,0,0,1,0,1",
      "128, 1., 1, 1, 1,,,,,,,, 1, 1,,, 1, 1, 1, 1, 1, 1,,,, 21 ,,,, 0.5,, 21, 0.5,;",
      "128,1,1,1,1,0,0,1,0,0,0,0,1,1,0,0,1,1,0,0,0,0,0,0,0,21,0,0,0,0.5,0,21,0.5,0; 3H, a comment, 7;"};
  for (int i = 0; i < BP_LENGTH(records); i++) {
    iges_text text = iges_new(state);
    iges_add(&text, 0, "%s", records[i]);
    assert_text_reads_clean(&text);
  }
}

static void the_header_may_be_blank_or_hold_delimiters(void **state) {
  const char *globals[] = {
      ",,,,,,,,,,,,,2;", "1H,,,,,,,,,,,,,, 2 ,2HMM;", ",1H;,,,,,,,,,,,1.D0,2,,,,,,,,,,,;",
      ",,9Htoo short a count,99Htoo long a count,,,,,,,,,1.,2;",
      ",,80Ha name, with; delimiters, that is long enough to run from one line on; to 2H,,xx,,,,,,,,,,1.,2;"};
  iges_text text = clean_text(state);
  for (int i = 0; i < BP_LENGTH(globals); i++) {
    text.global = globals[i];
    assert_text_reads_clean(&text);
  }
  assert_string_equal(text.u->model->name,
                      "a name, with; delimiters, that is long enough to run from one line on; to 2H,,xx");
}

static void delimiters_may_be_chosen(void **state) {
  iges_text text = iges_new(state);
  char *record = bp_format(text.u->pool, "%s#;", clean);
  for (char *c = strchr(record, ','); c; c = strchr(c, ',')) *c = '/';
  iges_add(&text, 0, "%s", record);
  text.global = "1H//1H#/5Ha/b#c//////////1./2#";
  assert_text_reads_clean(&text);
  assert_string_equal(text.u->model->name, "a/b#c");
}

static void lines_may_end_in_any_way(void **state) {
  const char *ends[] = {"\r\n", "\r", "", "  \n", "\n\n", "\r\r\n"}, *tails[] = {"", "\n\n  \r\n", "\x1a"};
  iges_text text = clean_text(state);
  for (int i = 0; i < BP_LENGTH(ends); i++)
    for (int k = 0; k < BP_LENGTH(tails); k++) {
      text.line_end = ends[i];
      const char *bytes = bp_format(text.u->pool, "%s%s%s", k == 1 ? "\xef\xbb\xbf" : "", iges_bytes(&text), tails[k]);
      assert_reads_clean(text.u, bytes, strlen(bytes));
    }
}

static void trimmed_lines_and_overlong_data_are_read(void **state) {
  iges_text text = clean_text(state);
  bp_buffer trimmed = {.pool = text.u->pool};
  for (const char *c = iges_bytes(&text); *c; c++)
    if (*c != ' ' || (trimmed.size > 0 && trimmed.bytes[trimmed.size - 1] != '\n')) bp_buffer_add(&trimmed, c, 1);
  assert_reads_clean(text.u, trimmed.bytes, trimmed.size);

  const char *overlong = replaced(text.u, iges_bytes(&text), "0.5       1P      1\n,0,", "0.5,0,    1P      1\n   ");
  assert_reads_clean(text.u, overlong, strlen(overlong));
}

static void names_come_in_any_encoding(void **state) {
  iges_text text = clean_text(state);
  text.global = ",,8HL\xe4ufer,1,,,,,,,,,,1.,2;";
  const char *latin = iges_bytes(&text), *recoded = replaced(text.u, latin, "\xe4", "\xc3\xa4");
  size_t size = strlen(latin);
  for (int variant = 0; variant < 6; variant++) {
    bool big = variant & 1, marked = variant & 2;
    char *wide = BP_NEW(text.u->pool, char, 2 * size + 2);
    wide[big] = '\xff';
    wide[!big] = '\xfe';
    for (size_t i = 0; i < size; i++) wide[2 + 2 * i + big] = latin[i];
    if (variant < 4)
      assert_reads_clean(text.u, marked ? wide : wide + 2, 2 * size + (marked ? 2 : 0));
    else
      assert_reads_clean(text.u, big ? latin : recoded, size + !big);
    assert_string_equal(text.u->model->name, "L\xc3\xa4ufer,1");
  }
}

static void assert_refused(unit *u, const char *bytes, const char *message) {
  assert_fails(u->context, iges_read_bytes(u, bytes, strlen(bytes)), BP_BAD_INPUT, message);
}

static void foreign_files_are_named(void **state) {
  unit *u = *state;
  assert_refused(u, "", "part.igs, line 1: the file is empty");
  assert_refused(u, " \r\n\n", "is empty");
  assert_refused(u, "ISO-10303-21;\nHEADER;\n", "a STEP file");
  assert_refused(u, "<?xml version='1.0'?>", "XML");
  assert_refused(u, "x y z\n1 2 3\n", "line 1: this is not an IGES file");
  assert_refused(u, bp_format(u->pool, "%72sC      1\n", ""), "compressed form of IGES");
  assert_refused(u, bp_format(u->pool, "%-72sB      1", "B\x01"), "binary form of IGES");
  iges_text text = iges_new(state);
  assert_refused(u, iges_bytes(&text), "holds no geometry");
  iges_add(&text, 0, "158,5,0,0,0");
  assert_refused(u, iges_bytes(&text), "line 3: none of the geometry can be read (1 of type 158)");
}

static void a_file_cut_off_at_any_byte_is_refused(void **state) {
  iges_text text = clean_text(state);
  const char *bytes = iges_bytes(&text);
  for (size_t size = 0; size + 1 < strlen(bytes); size++)
    assert_fails(text.u->context, iges_read_bytes(text.u, bytes, size), BP_BAD_INPUT,
                 size < 80 ? "line 1: " : "cut off");
}

static void damaged_sections_are_refused(void **state) {
  static const char *const cases[][3] = {{"P      1\n", "P      2\n", "line 5: line P2 stands where P1 should"},
                                         {"D      2\n", "D\n", "line 4: the line does not end in a section letter"},
                                         {"     128       1", "     128      91",
                                          "line 3: entity D1 (type 128): its parameters are said to be at line P91"},
                                         {"     128       1", "     128       2",
                                          "line 6: entity D1 (type 128): its parameters do not start with its type"},
                                         {"     128       1", "     1x8       1", "line 3: columns 1 to 8"},
                                         {"1.,2,2HMM", "1.,3,2HYD", "line 2: the unit"},
                                         {"1.,2,2HMM", "-1,2,2HMM", "line 2: the model scale"},
                                         {"1.,2,2HMM", "1.,x,2HMM", "line 2: global parameter 14 is 'x'"},
                                         {"1H,,1H;", "1H..1H;", "line 2: the delimiters"}};
  iges_text text = clean_text(state);
  for (int i = 0; i < BP_LENGTH(cases); i++)
    assert_refused(text.u, replaced(text.u, iges_bytes(&text), cases[i][0], cases[i][1]), cases[i][2]);
}

static void bad_parameters_are_refused(void **state) {
  static const char *const cases[][2] = {
      {"110,0,0,NaN,1,1,1", "line 5: entity D1 (type 110): parameter 3 is 'NaN', which is not a finite number"},
      {"110,0,0,1e999,1,1,1", "parameter 3 is '1e999'"},
      {"110,0,0,1e200,1,1,1", "beyond reason"},
      {"110,0,0,1e30,1,1,1", "from the origin"},
      {"110,0,0,2Hab,1,1,1", "parameter 3 is a string"},
      {"110,0.00000000000000000000000000000,0.00000000000000000000000000000,1.2.3,1,1,1", "line 6: "},
      {"126,2000000000,3,0,0,1,0,0,0", "its counts call for"},
      {"128,60000,60000,3,3,0,0,1,0,0", "its counts call for"},
      {"126,1,99,0,0,1,0", "its degree is 99"},
      {"126,1,3,0,0,1,0", "2 control points are too few"},
      {"126,1,1,0,0,1,0,0,2,1,1,1,1,0,0,0,1,1,1,0,1", "its knots go down, from 2 to 1"},
      {"126,1,1,0,0,1,0,1,1,1,1,1,1,0,0,0,1,1,1,0,1", "its knots span no parameter range"},
      {"126,1,1,0,0,0,0,0,0,1,1,1,-1,0,0,0,1,1,1,0,1", "the weight at parameter 12 is -1"},
      {"112,3,2,3,1,1,1,0,1,0,0,0,0,1,0,0,0,0,1", "its break points do not ascend"},
      {"104,1,0,1,0,0,1,0,1,0,0,1", "describe no arc of a conic"},
      {"102,-4", "a count, is -4"},
      {"102,1e12", "cannot be a count"},
      {"102,1,99", "line 5: entity D1 (type 102): parameter 2 is a dangling pointer: there is no entity D99"},
      {"102,1,2", "there is no entity D2"},
      {"102,1,1", "its pointer to entity D1 (type 102) is circular"},
      {"144,0,0,0,0", "parameter 1 must point to an entity"}};
  for (int i = 0; i < BP_LENGTH(cases); i++) {
    iges_text text = iges_new(state);
    iges_add(&text, 0, "%s", cases[i][0]);
    assert_refused(text.u, iges_bytes(&text), cases[i][1]);
  }
}

static void pointers_that_go_round_or_astray_are_refused(void **state) {
  iges_text text = clean_text(state);
  iges_entry_at(&text, 1)->matrix = 77;
  assert_refused(text.u, iges_bytes(&text), "its transformation is a dangling pointer");
  iges_entry_at(&text, 1)->matrix = 0;
  iges_place(&text, iges_place(&text, 1, bp_affine_scaling(1)), bp_affine_scaling(1));
  iges_entry_at(&text, 5)->matrix = 3;
  assert_refused(text.u, iges_bytes(&text), "is circular");

  text = clean_text(state);
  iges_add(&text, 0, "408,%d,0,0,0", iges_add(&text, 0, "308,0,1Ha,2,1,5"));
  assert_refused(text.u, iges_bytes(&text), "is circular");

  text = clean_text(state);
  iges_trimmed(&text, iges_add(&text, 0, "116,0,0,0"), 0, iges_arc(&text, 0, 1, 0, 0));
  assert_refused(text.u, iges_bytes(&text), "(type 116): it is used as a surface");

  text = clean_text(state);
  int edges = iges_add(&text, 1, "504,0");
  iges_add(&text, 1, "510,1,1,1,%d", iges_add(&text, 1, "508,1,0,%d,4,1,0", edges));
  assert_refused(text.u, iges_bytes(&text), "it asks for item 4 of the 0 in D3");
}

static void nesting_without_measure_is_refused(void **state) {
  for (int copies = 1; copies <= 2; copies++) {
    iges_text text = clean_text(state);
    for (int level = 0, first = 1, second = 1; level < (copies == 1 ? 5000 : 40); level++) {
      int figure = iges_add(&text, 0, "308,0,1Ha,%d,%d,%d", copies, first, second);
      first = iges_add(&text, 0, "408,%d,0,0,0", figure);
      if (copies == 2) second = iges_add(&text, 0, "408,%d,1,0,0", figure);
    }
    assert_refused(text.u, iges_bytes(&text), copies == 1 ? "deeper than the limit of 100" : "instances expand to");
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      UNIT_TEST(numbers_have_many_spellings),
      UNIT_TEST(the_header_may_be_blank_or_hold_delimiters),
      UNIT_TEST(delimiters_may_be_chosen),
      UNIT_TEST(lines_may_end_in_any_way),
      UNIT_TEST(trimmed_lines_and_overlong_data_are_read),
      UNIT_TEST(names_come_in_any_encoding),
      UNIT_TEST(foreign_files_are_named),
      UNIT_TEST(a_file_cut_off_at_any_byte_is_refused),
      UNIT_TEST(damaged_sections_are_refused),
      UNIT_TEST(bad_parameters_are_refused),
      UNIT_TEST(pointers_that_go_round_or_astray_are_refused),
      UNIT_TEST(nesting_without_measure_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
