#include "support/unit.h"

#include "format/xml/parsers.h"

#include <string.h>

static const char SAMPLE[] = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- one\n -->\n"
                             "<a-b x=\"1\n\t2\" y='\"' z=\"\"\n>t<!-- two -->e\nxt<c/>tail<d.1 e=\"a>b\" f='' />\n"
                             " <_e>\n<c x=\"\"></c>AB+/=</_e></a-b>\n<!---->\n";

static void assert_same_tree(const bp_xml_element *ours, const bp_xml_element *theirs) {
  assert_string_equal(ours->name, theirs->name);
  assert_string_equal(ours->text, theirs->text);
  assert_string_equal(ours->tail, theirs->tail);
  assert_int_equal(ours->line, theirs->line);
  assert_int_equal(ours->attribute_count, theirs->attribute_count);
  for (int i = 0; i < ours->attribute_count; i++) {
    assert_string_equal(ours->attributes[i].name, theirs->attributes[i].name);
    assert_string_equal(ours->attributes[i].value, theirs->attributes[i].value);
  }
  assert_int_equal(ours->child_count, theirs->child_count);
  for (const bp_xml_element *a = ours->first, *b = theirs->first; a && b; a = a->next, b = b->next)
    assert_same_tree(a, b);
}

/* Whether the shortcut takes TEXT. If so, libxml2 must read the same. */
static bool takes_shortcut(const unit *u, const char *text) {
  bp_buffer content = {.pool = bp_pool_new(u->pool)};
  bp_buffer_text(&content, text);
  const bp_xml_element *ours = bp_xml_parse_plain(content.pool, &content), *theirs = NULL;
  if (ours) {
    assert_ok(u->context, bp_xml_parse_any(u->context, content.pool, text, &content, &theirs));
    assert_same_tree(ours, theirs);
  }
  bp_pool_free(&content.pool);
  return ours != NULL;
}

static void the_shortcut_agrees_with_libxml2_on_every_small_edit(void **state) {
  const unit *u = *state;
  static const char *const INSERTS[] = {"",
                                        "<",
                                        ">",
                                        "/",
                                        "\"",
                                        "'",
                                        "=",
                                        " ",
                                        "\n",
                                        "\r",
                                        "\t",
                                        "-",
                                        ":",
                                        "1",
                                        "x",
                                        "&",
                                        "?",
                                        "!",
                                        "--",
                                        "]]>",
                                        "<!--",
                                        "-->",
                                        "&amp;",
                                        "\x01",
                                        "\xC3\xA9",
                                        "\xFF",
                                        " x=\"2\"",
                                        " xmlns=\"a\"",
                                        "<c>",
                                        "</c>",
                                        "<c/>",
                                        "<?p?>",
                                        "<![CDATA[]]>",
                                        "<!-- -->"};
  assert_true(takes_shortcut(u, SAMPLE));
  int taken = 0, left = 0;
  for (int at = 0; SAMPLE[at]; at++) {
    takes_shortcut(u, bp_format(u->pool, "%.*s", at, SAMPLE));
    for (int edit = 0; edit < 2 * BP_LENGTH(INSERTS); edit++) {
      const char *text = bp_format(u->pool, "%.*s%s%s", at, SAMPLE, INSERTS[edit / 2], SAMPLE + at + edit % 2);
      *(takes_shortcut(u, text) ? &taken : &left) += 1;
    }
  }
  assert_true(taken > 1000 && left > 1000);
}

static void both_ways_stop_at_the_same_depth(void **state) {
  const unit *u = *state;
  const char *text = "";
  for (int depth = 0; depth < BP_DEEPEST_ELEMENT; depth++) text = bp_format(u->pool, "<a>%s</a>", text);
  assert_true(takes_shortcut(u, text));
  bp_buffer deeper = {.pool = u->pool};
  bp_buffer_format(&deeper, "<a>%s</a>", text);
  const bp_xml_element *root = NULL;
  assert_fails(u->context, bp_xml_parse(u->context, u->pool, "deep", &deeper, &root), BP_BAD_INPUT, "nested");
}

int main(void) {
  const struct CMUnitTest tests[] = {UNIT_TEST(the_shortcut_agrees_with_libxml2_on_every_small_edit),
                                     UNIT_TEST(both_ways_stop_at_the_same_depth)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
