/* A step's options. One table drives the library's checks, the command line and the help. */
#ifndef BP_STEP_OPTIONS_H
#define BP_STEP_OPTIONS_H

#include "model/model.h"

typedef enum {
  BP_OPTION_FLAG,   /* takes no value */
  BP_OPTION_TEXT,   /* not empty */
  BP_OPTION_PAIR,   /* two texts */
  BP_OPTION_CHOICE, /* one of the words in ARGUMENT, "hub|shroud" */
  BP_OPTION_LENGTH, /* above zero, with an optional unit */
  BP_OPTION_COUNT   /* a whole number above zero */
} bp_option_kind;

/* A table ends with a null name. */
typedef struct {
  const char *name;
  bp_option_kind kind;
  const char *argument, *help;
} bp_option;

struct bp_options {
  bp_pool *pool;
  BP_LIST(bp_setting) settings;
};

/* Null if it is not in TABLE, which may be null. */
const bp_option *bp_find_option(const bp_option *table, const char *name);
int bp_option_arity(const bp_option *option);

/* Copies both texts. */
void bp_options_push(bp_options *options, const char *name, const char *value);
void bp_options_push_number(bp_options *options, const char *name, double value);
/* Two that are equal are given once. */
void bp_options_push_two(bp_options *options, const char *name, const double values[2], char between);
/* BP_BAD_ARGUMENT unless every setting is in TABLE and has a value of its kind. */
BP_MUST_CHECK bp_status bp_options_check(bp_context *context, const bp_options *options, const bp_option *table);

/* Of checked options. The last setting counts, and BACK steps to earlier ones. An absent option is null, or 0. */
const char *bp_option_text(const bp_options *options, const char *name, int back);
double bp_option_number(const bp_options *options, const char *name);
/* --sections, for cutting a blade. */
BP_MUST_CHECK bp_status bp_option_sections(bp_context *context, const bp_options *options, int *count);

/* Each of these reads the whole of TEXT, and is false unless it is of that form. */
bool bp_parse_between(const char *text, double least, double most, double *value);
/* "A:B", rising within 0 to 1. */
bool bp_parse_span(const char *text, double span[2]);
/* "A,B", or one length for both. */
bool bp_parse_two_lengths(bp_pool *pool, const char *text, double lengths[2]);
enum { BP_LONGEST_ROW = 2000 };
/* Three whole numbers from LEAST to that, such as "10x4x10", whose product is at most MOST. */
bool bp_parse_counts(const char *text, int least, double most, int counts[3]);

#endif
