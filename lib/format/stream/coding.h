/* How the stream spells arrays, names and kinds. */
#ifndef BP_FORMAT_STREAM_CODING_H
#define BP_FORMAT_STREAM_CODING_H

#include "base/buffer.h"
#include "brep/brep.h"

void bp_encode_base64(bp_buffer *out, const void *content, size_t size);
/* Base64 of little-endian doubles. */
void bp_encode_doubles(bp_buffer *out, const double *values, size_t count);
/* Replaces BYTES with the doubles in TEXT, where white space is ignored. False unless it holds just that. */
bool bp_decode_doubles(const char *text, bp_buffer *bytes);

/* Each adds an attribute, with the blank before it. Numbers are parted by blanks. */
void bp_put_numbers(bp_buffer *out, const char *attribute, const double *values, int count);
/* Nothing if NAME is null. */
void bp_put_name(bp_buffer *out, const char *attribute, const char *name);

/* For an attribute. A byte that XML cannot hold becomes %XX, as does a '%' that would be mistaken for that. */
void bp_encode_name(bp_buffer *out, const char *name);
const char *bp_decode_name(bp_pool *pool, const char *text);

/* By bp_trim_kind; null ends the list. */
extern const char *const bp_trim_elements[];

#endif
