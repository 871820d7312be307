#include "base/json.h"

#include "base/utf8.h"

#include <string.h>

enum { INDENT = 2 };

bp_json bp_json_new(bp_pool *pool) { return (bp_json){.text = {.pool = pool}, .closers = {.pool = pool}}; }

void bp_json_clear(bp_json *json) {
  bp_buffer_cut(&json->text, 0);
  bp_buffer_cut(&json->closers, 0);
  json->end = 0;
}

const char *bp_json_text(const bp_json *json) { return json->text.size ? json->text.bytes : "{}\n"; }

void bp_json_quote(bp_buffer *text, const char *value) {
  bp_buffer_text(text, "\"");
  while (*value) {
    uint32_t character = 0;
    int length = bp_utf8_decode(value, &character);
    if (!length)
      bp_buffer_text(text, "\\ufffd");
    else if (character < ' ')
      bp_buffer_format(text, "\\u%04x", character);
    else if (character == '"' || character == '\\')
      bp_buffer_format(text, "\\%c", *value);
    else
      bp_buffer_add(text, value, (size_t)length);
    value += length ? length : 1;
  }
  bp_buffer_text(text, "\"");
}

static bool just_opened(const bp_buffer *text) { return strchr("{[", text->bytes[text->size - 1]) != NULL; }

static void break_line(bp_buffer *text, size_t depth) {
  bp_buffer_text(text, "\n");
  memset(bp_buffer_extend(text, INDENT * depth), ' ', INDENT * depth);
}

static void put_closer(bp_json *json, size_t depth) {
  if (!just_opened(&json->text)) break_line(&json->text, depth);
  bp_buffer_add(&json->text, json->closers.bytes + depth, 1);
}

static void begin_member(bp_json *json, const char *key) {
  bp_buffer_cut(&json->text, json->end);
  if (!json->end) {
    bp_buffer_text(&json->text, "{");
    bp_buffer_text(&json->closers, "}");
  }
  if (!just_opened(&json->text)) bp_buffer_text(&json->text, ",");
  break_line(&json->text, json->closers.size);
  if (!key) return;
  bp_json_quote(&json->text, key);
  bp_buffer_text(&json->text, ": ");
}

static void end_member(bp_json *json) {
  json->end = json->text.size;
  for (size_t depth = json->closers.size; depth-- > 0;) put_closer(json, depth);
  bp_buffer_text(&json->text, "\n");
}

void bp_json_literal(bp_json *json, const char *key, const char *literal) {
  begin_member(json, key);
  bp_buffer_text(&json->text, literal);
  end_member(json);
}

void bp_json_string(bp_json *json, const char *key, const char *value) {
  begin_member(json, key);
  if (value)
    bp_json_quote(&json->text, value);
  else
    bp_buffer_text(&json->text, "null");
  end_member(json);
}

void bp_json_open(bp_json *json, const char *key, const char *brackets) {
  begin_member(json, key);
  bp_buffer_add(&json->text, brackets, 1);
  bp_buffer_add(&json->closers, brackets + 1, 1);
  end_member(json);
}

void bp_json_close(bp_json *json) {
  if (json->closers.size < 2) return;
  bp_buffer_cut(&json->text, json->end);
  put_closer(json, json->closers.size - 1);
  bp_buffer_cut(&json->closers, json->closers.size - 1);
  end_member(json);
}
