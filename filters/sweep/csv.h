/* Rows of text, as editors and spreadsheets save them. Unlike the reader of sections, this leaves a cell's text be. */
#ifndef BP_FILTERS_SWEEP_CSV_H
#define BP_FILTERS_SWEEP_CSV_H

#include "base/buffer.h"
#include "base/context.h"

typedef struct {
  int line;
  BP_LIST(char *) cells; /* in UTF-8; the last is not empty */
  int filled;            /* how many are not empty */
} bp_csv_row;

typedef struct {
  char separator;
  BP_LIST(bp_csv_row) rows; /* without empty rows and comments */
} bp_csv;

/* NAME is for messages. */
BP_MUST_CHECK bp_status bp_parse_csv(bp_context *context, bp_pool *pool, const char *name, const bp_buffer *content,
                                     bp_csv *csv);

#endif
