/* Writes one JSON object. Its text is complete after every call. */
#ifndef BP_BASE_JSON_H
#define BP_BASE_JSON_H

#include "base/buffer.h"

typedef struct {
  bp_buffer text;
  bp_buffer closers; /* the brackets that are open, outermost first */
  size_t end;        /* where the next member goes, before them */
} bp_json;

bp_json bp_json_new(bp_pool *pool);
void bp_json_clear(bp_json *json);
const char *bp_json_text(const bp_json *json);

/* KEY is null inside an array. */
void bp_json_literal(bp_json *json, const char *key, const char *literal);
/* A null VALUE is written as null, and a byte that is not UTF-8 as U+FFFD. */
void bp_json_string(bp_json *json, const char *key, const char *value);
/* BRACKETS is "{}" or "[]". */
void bp_json_open(bp_json *json, const char *key, const char *brackets);
void bp_json_close(bp_json *json);

/* Adds VALUE to TEXT as a JSON string. */
void bp_json_quote(bp_buffer *text, const char *value);

#endif
