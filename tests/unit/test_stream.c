#include "support/unit.h"

#include "format/stream/coding.h"
#include "format/stream/stream.h"
#include "support/sampler.h"
#include "support/shapes.h"

#include <string.h>

#define assert_same_bits(a, b) assert_memory_equal(&(a), &(b), sizeof(a))

static bp_buffer written(const unit *u, const bp_model *model) {
  bp_buffer text = {.pool = u->pool};
  bp_stream_write(u->pool, model, &text);
  return text;
}

static bp_status read_text(const unit *u, bp_buffer text, bp_model *model) {
  *model = (bp_model){.pool = u->pool, .brep = {.pool = u->pool}};
  return bp_stream_read(u->context, u->pool, "in.bpx", &text, model);
}

static bp_buffer edited(const unit *u, bp_buffer text, const char *old, const char *replacement) {
  const char *at = strstr(text.bytes, old);
  assert_contains(text.bytes, old);
  bp_buffer result = {.pool = u->pool};
  bp_buffer_format(&result, "%.*s%s%s", (int)(at - text.bytes), text.bytes, replacement, at + strlen(old));
  return result;
}

static bp_buffer sampler_text(const unit *u) {
  bp_make_sampler(u->model);
  return written(u, u->model);
}

static void assert_same_name(const char *a, const char *b) {
  assert_int_equal(!a, !b);
  if (a && b) assert_string_equal(a, b);
}

static void assert_same_colour(bp_colour a, bp_colour b) {
  assert_true(a.given == b.given && a.red == b.red && a.green == b.green && a.blue == b.blue);
}

static void assert_same_basis(const bp_basis *a, const bp_basis *b) {
  assert_true(a->degree == b->degree && a->count == b->count);
  assert_memory_equal(a->knots, b->knots, (size_t)bp_knot_count(a) * sizeof(double));
}

static void assert_same_curve(const bp_curve *a, const bp_curve *b) {
  assert_same_basis(&a->basis, &b->basis);
  assert_memory_equal(a->points, b->points, (size_t)a->basis.count * sizeof(bp_control));
}

static void assert_same_surface(const bp_surface *a, const bp_surface *b) {
  assert_same_basis(&a->u, &b->u);
  assert_same_basis(&a->v, &b->v);
  assert_memory_equal(a->points, b->points, (size_t)(a->u.count * a->v.count) * sizeof(bp_control));
  assert_int_equal(a->shape.kind, b->shape.kind);
  if (a->shape.kind != BP_FREEFORM)
    assert_memory_equal(&a->shape.origin, &b->shape.origin, sizeof(bp_shape) - offsetof(bp_shape, origin));
}

static void assert_same_face(const bp_face *a, const bp_face *b) {
  assert_same_surface(a->surface, b->surface);
  assert_same_name(a->name, b->name);
  assert_same_colour(a->colour, b->colour);
  assert_true(a->role == b->role && a->loops.count == b->loops.count);
  for (int i = 0; i < a->loops.count; i++) {
    assert_int_equal(a->loops.at[i].count, b->loops.at[i].count);
    for (int j = 0; j < a->loops.at[i].count; j++) {
      bp_trim x = a->loops.at[i].at[j], y = b->loops.at[i].at[j];
      assert_true(x.kind == y.kind && x.edge == y.edge && x.vertex == y.vertex && x.reversed == y.reversed);
      assert_same_curve(x.uv, y.uv);
    }
  }
}

static void assert_same_body(const bp_body *a, const bp_body *b) {
  assert_same_name(a->name, b->name);
  assert_same_colour(a->colour, b->colour);
  assert_true(a->kind == b->kind && a->shells.count == b->shells.count);
  assert_true(a->edges.count == b->edges.count && a->vertices.count == b->vertices.count);
  for (int i = 0; i < a->edges.count; i++) assert_int_equal(a->edges.at[i], b->edges.at[i]);
  for (int i = 0; i < a->vertices.count; i++) assert_int_equal(a->vertices.at[i], b->vertices.at[i]);
  for (int i = 0; i < a->shells.count; i++) {
    const bp_shell *x = &a->shells.at[i], *y = &b->shells.at[i];
    assert_int_equal(x->count, y->count);
    for (int j = 0; j < x->count; j++)
      assert_true(x->at[j].face == y->at[j].face && x->at[j].reversed == y->at[j].reversed);
  }
}

static void assert_same_brep(const bp_brep *a, const bp_brep *b) {
  assert_true(a->vertices.count == b->vertices.count && a->edges.count == b->edges.count);
  assert_true(a->faces.count == b->faces.count && a->bodies.count == b->bodies.count);
  for (int i = 0; i < a->vertices.count; i++) assert_same_bits(a->vertices.at[i], b->vertices.at[i]);
  for (int i = 0; i < a->edges.count; i++) {
    bp_edge x = a->edges.at[i], y = b->edges.at[i];
    assert_true(x.start == y.start && x.end == y.end && x.gap == y.gap);
    assert_same_curve(x.curve, y.curve);
  }
  for (int i = 0; i < a->faces.count; i++) assert_same_face(&a->faces.at[i], &b->faces.at[i]);
  for (int i = 0; i < a->bodies.count; i++) assert_same_body(&a->bodies.at[i], &b->bodies.at[i]);
}

static bp_model round_trip(const unit *u) {
  bp_model copy;
  bp_buffer text = written(u, u->model);
  assert_ok(u->context, read_text(u, text, &copy));
  assert_same_brep(&u->model->brep, &copy.brep);
  assert_same_name(u->model->name, copy.name);
  const char *again = written(u, &copy).bytes;
  assert_true(strcmp(text.bytes, again) == 0);
  return copy;
}

static void carries_everything_bit_for_bit(void **state) {
  unit *u = *state;
  bp_make_sampler(u->model);
  bp_shape *shape = &((bp_surface *)u->model->brep.faces.at[0].surface)->shape;
  shape->minor_radius = 1.0 / 3;
  shape->half_angle = -0.1;
  bp_model copy = round_trip(u);
  assert_true(copy.row.has_axis && copy.row.blades == 7);
  assert_same_bits(copy.row.origin, u->model->row.origin);
  assert_same_bits(copy.row.axis, u->model->row.axis);
  assert_true(copy.history.count == 1 && copy.history.at[0].options.count == 3);
  assert_string_equal(copy.history.at[0].options.at[2].value, "pressure,suction");
  const bp_edge *last = &BP_LAST(copy.brep.edges);
  assert_ptr_equal(last[0].curve, last[-1].curve);
}

static void carries_a_wheel_and_an_empty_model(void **state) {
  unit *u = *state;
  assert_false(round_trip(u).row.has_axis);
  u->model->brep = bp_make_specimen(u->model->pool, "kind=wheel wall=cone twist=20 blades=7 scramble=1", NULL);
  assert_true(round_trip(u).brep.faces.count > 7);
}

static void any_name_survives(void **state) {
  unit *u = *state;
  char every_byte[256] = {0};
  for (int i = 1; i < 256; i++) every_byte[i - 1] = (char)i;
  const char *names[] = {every_byte,
                         "",
                         " a  b ",
                         "%41 %00 50% %",
                         "&#38; &amp;",
                         "]]> </bladepipe-model>",
                         "\xef\xbf\xbe\xed\xa0\x80\xc0\x80",
                         "\xf0\x9f\x8c\x80\xc2\x85\xe2\x80\xa8"};
  for (int i = 0; i < BP_LENGTH(names); i++) {
    u->model->name = names[i];
    assert_string_equal(round_trip(u).name, names[i]);
  }
}

/* libxml2 stops at 10 MB of text unless told otherwise. */
static void carries_a_huge_array(void **state) {
  enum { COUNT = 400000 };
  unit *u = *state;
  bp_make_sampler(u->model);
  bp_curve *curve = bp_curve_new(u->pool, 3, COUNT);
  for (int i = 0; i < COUNT; i++) curve->points[i] = (bp_control){i, 1, 2, 3};
  BP_LAST(u->model->brep.edges).curve = curve;
  assert_int_equal(BP_LAST(round_trip(u).brep.edges).curve->basis.count, COUNT);
}

static void arrays_are_standard_base64(void **state) {
  unit *u = *state;
  bp_buffer text = {.pool = u->pool}, bytes = {.pool = u->pool};
  const double values[] = {1, -2};
  bp_encode_doubles(&text, values, 2);
  assert_string_equal(text.bytes, "AAAAAAAA8D8AAAAAAAAAwA==");
  assert_true(bp_decode_doubles("AAAAAA\n AA8D8AAAAAAAAAwA==\n", &bytes));
  assert_int_equal(bytes.size, sizeof values);
  assert_memory_equal(bytes.bytes, values, sizeof values);
  const char *bad[] = {"AAAA", "AAAAAAAA8D8=AAAA", "AAAA*AAA8D8="};
  for (int i = 0; i < BP_LENGTH(bad); i++) assert_false(bp_decode_doubles(bad[i], &bytes));
}

static void hands_on_parts_that_it_does_not_know(void **state) {
  unit *u = *state;
  const char *later =
      "</bodies>\n<x:walls xmlns:x=\"urn:x\" a=\"&lt;&amp;&#10;\">one<w/>two &amp; <w>3</w></x:walls>\n<fields/>";
  bp_buffer text = edited(u, sampler_text(u), "</bodies>", later);
  bp_model copy;
  assert_ok(u->context, read_text(u, text, &copy));
  assert_string_equal(written(u, &copy).bytes, text.bytes);
}

static void every_cut_is_refused(void **state) {
  unit *u = *state;
  bp_buffer text = sampler_text(u);
  bp_model copy;
  for (size_t size = text.size - 2; size > 0; size -= size > 100 && size < text.size - 30 ? 37 : 1)
    assert_fails(u->context, read_text(u, (bp_buffer){.bytes = text.bytes, .size = size}, &copy), BP_BAD_INPUT,
                 "in.bpx is cut off");
  assert_fails(u->context, read_text(u, (bp_buffer){.bytes = text.bytes}, &copy), BP_BAD_INPUT, "in.bpx is empty");
}

static void damage_is_named(void **state) {
  static const char *const cases[][3] = {
      {"version=\"1\" name", "version=\"2\" future=\"1\" name", "version 2"},
      {"version=\"1\" name", "name", "in.bpx:2: <bladepipe-model>: it has no 'version'"},
      {"<bladepipe-model", "<!DOCTYPE a [<!ENTITY e \"x\">]><bladepipe-model", "DOCTYPE"},
      {"name=\"ball\"", "name=\"&e;\"", "bad XML"},
      {"<curves>", "<curves><oops>", "bad XML"},
      {"</bodies>", "</bodies><faces/>", "more than one"},
      {"<row", "<wall/><row", "<row> should stand here"},
      {"axis=\"0 0.6 0.8\"", "axis=\"0 0 0\"", "no unit vector"},
      {"blades=\"7\"", "blades=\"-1\"", "whole number"},
      {"degree=\"2\"", "degree=\"32\"", "from 1 to 31"},
      {"degree=\"2\"", "degree=\"1\"", "knot repeats"},
      {"degree=\"2\"", "degree=\"9\"", "too few control points"},
      {"layout=\"xyzw\"", "layout=\"xyz\"", "the knots call for"},
      {"layout=\"xyzw\">", "layout=\"xyzw\">!", "base64"},
      {"layout=\"xyzw\">", "layout=\"xyzw\">AAAAAAAA+H8AAAAAAAD4fwAAAAAAAPh/", "number 1 is nan"},
      {"kind=\"sphere\"", "kind=\"plane\"", "not those of its kind"},
      {"<vertex point=\"", "<vertex point=\"1 ", "three numbers"},
      {"gap=\"1e-9\"", "gap=\"-1\"", "not a number from 0"},
      {"gap=\"1e-9\"", "gap=\"1e300\"", "not a number from 0"},
      {"<edge curve=\"1\"", "<edge curve=\"99\"", "curve=\"99\""},
      {"<edge curve=\"1\"", "<edge weight=\"1\" curve=\"1\"", "no attribute 'weight'"},
      {"<face surface=\"1\"", "<face surface=\"0\"", "surface=\"0\""},
      {"role=\"cavity\"", "role=\"lid\"", "not known"},
      {"<loop>", "<loop></loop><loop>", "in.bpx is damaged"},
      {"<loop>", "<loop>text", "stray text"},
      {"<use face=\"1\"", "<use face=\"4\"", "from 1 to 3"},
      {"kind=\"wire\"", "kind=\"solid\"", "<shell> should stand here"},
      {"colour=\"1 0.5 0\"", "colour=\"255 128 0\"", "from 0 to 1"},
  };
  unit *u = *state;
  bp_buffer text = sampler_text(u);
  bp_model copy;
  for (int i = 0; i < BP_LENGTH(cases); i++)
    assert_fails(u->context, read_text(u, edited(u, text, cases[i][0], cases[i][1]), &copy), BP_BAD_INPUT, cases[i][2]);
}

static void weights_must_be_positive(void **state) {
  unit *u = *state;
  bp_make_sampler(u->model);
  bp_model copy;
  const double weights[] = {0, -1, 1e-300};
  for (int i = 0; i < BP_LENGTH(weights); i++) {
    u->model->brep.faces.at[0].surface->points[1].w = weights[i];
    assert_fails(u->context, read_text(u, written(u, u->model), &copy), BP_BAD_INPUT, "the weight of point 2");
  }
}

static void deep_nesting_is_refused(void **state) {
  enum { DEPTH = 10000 };
  unit *u = *state;
  bp_buffer nest = {.pool = u->pool};
  bp_buffer_text(&nest, "</bodies>");
  for (int i = 0; i < 2 * DEPTH; i++) bp_buffer_text(&nest, i < DEPTH ? "<a>" : "</a>");
  bp_model copy;
  assert_fails(u->context, read_text(u, edited(u, sampler_text(u), "</bodies>", nest.bytes), &copy), BP_BAD_INPUT,
               "deeper than the limit of 64");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      UNIT_TEST(carries_everything_bit_for_bit),
      UNIT_TEST(carries_a_wheel_and_an_empty_model),
      UNIT_TEST(any_name_survives),
      UNIT_TEST(carries_a_huge_array),
      UNIT_TEST(arrays_are_standard_base64),
      UNIT_TEST(hands_on_parts_that_it_does_not_know),
      UNIT_TEST(every_cut_is_refused),
      UNIT_TEST(damage_is_named),
      UNIT_TEST(weights_must_be_positive),
      UNIT_TEST(deep_nesting_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
