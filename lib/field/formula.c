#include "field/formula.h"

#include "base/bounds.h"
#include "base/number.h"

#include <string.h>

enum { PLAIN_VARIABLES = 6 };

static const char *const VARIABLES[] = {"x", "y", "z", "u", "v", "w", "nx", "ny", "nz"};
static const struct {
  const char *name;
  double (*apply)(double);
} FUNCTIONS[] = {{"sin", sin}, {"cos", cos}, {"tanh", tanh}, {"exp", exp}, {"log", log}, {"sqrt", sqrt}, {"abs", fabs}};
/* From the loosest to the tightest; powers come after these. */
static const char *const OPERATORS[] = {"<>", "+-", "*/"};

struct bp_formula {
  enum { NUMBER, VARIABLE, FUNCTION, OPERATION } kind;
  int which; /* in the lists above, or an operator's sign */
  double value;
  const bp_formula *left, *right; /* a sign or a function has no left */
};

typedef struct {
  bp_pool *pool;
  const char *at, *fault;
  int variables;
} parser;

static double operate(int sign, double a, double b) {
  switch (sign) {
  case '+':
    return a + b;
  case '-':
    return a - b;
  case '*':
    return a * b;
  case '/':
    return a / b;
  case '<':
    return a < b;
  case '>':
    return a > b;
  default:
    return pow(a, b);
  }
}

double bp_formula_at(const bp_formula *formula, const bp_whereabouts *where) {
  if (formula->kind == NUMBER) return formula->value;
  if (formula->kind == VARIABLE)
    return (const double[]){BP_XYZ(where->point), BP_XYZ(where->place), BP_XYZ(where->normal)}[formula->which];
  double right = bp_formula_at(formula->right, where);
  if (formula->kind == FUNCTION) return FUNCTIONS[formula->which].apply(right);
  return operate(formula->which, formula->left ? bp_formula_at(formula->left, where) : 0, right);
}

bool bp_formula_is_constant(const bp_formula *formula) { return formula->kind == NUMBER; }

/* What is constant is worked out at once. */
static const bp_formula *keep(const parser *job, bp_formula node) {
  if (node.right && node.right->kind == NUMBER && (!node.left || node.left->kind == NUMBER))
    node = (bp_formula){.value = bp_formula_at(&node, NULL)};
  return BP_CLONE(job->pool, &node, 1);
}

static const bp_formula *fail(parser *job) {
  if (!job->fault) job->fault = job->at;
  return keep(job, (bp_formula){0});
}

/* The next character if it is one of SIGNS, else 0. */
static int take(parser *job, const char *signs) {
  job->at += strspn(job->at, " ");
  return !job->fault && *job->at && strchr(signs, *job->at) ? *job->at++ : 0;
}

static bool take_word(parser *job, const char *word) {
  size_t length = strspn(job->at, "abcdefghijklmnopqrstuvwxyz");
  if (length != strlen(word) || strncmp(job->at, word, length) != 0) return false;
  job->at += length;
  return true;
}

static const bp_formula *read_level(parser *job, int level);

static const bp_formula *read_bracket(parser *job) {
  const bp_formula *inner = read_level(job, 0);
  return take(job, ")") ? inner : fail(job);
}

static const bp_formula *read_atom(parser *job) {
  if (take(job, "(")) return read_bracket(job);
  if (take_word(job, "pi")) return keep(job, (bp_formula){.value = BP_PI});
  for (int i = 0; i < job->variables; i++)
    if (take_word(job, VARIABLES[i])) return keep(job, (bp_formula){.kind = VARIABLE, .which = i});
  for (int i = 0; i < BP_LENGTH(FUNCTIONS); i++)
    if (take_word(job, FUNCTIONS[i].name))
      return take(job, "(") ? keep(job, (bp_formula){FUNCTION, i, .right = read_bracket(job)}) : fail(job);
  double value = 0;
  const char *end = bp_parse_double(job->at, job->at + strlen(job->at), &value);
  if (!end) return fail(job);
  job->at = end;
  return keep(job, (bp_formula){.value = value});
}

static const bp_formula *read_power(parser *job) {
  int sign = take(job, "+-");
  if (sign) return keep(job, (bp_formula){OPERATION, sign, 0, NULL, read_power(job)});
  const bp_formula *base = read_atom(job);
  return take(job, "^") ? keep(job, (bp_formula){OPERATION, '^', 0, base, read_power(job)}) : base;
}

static const bp_formula *read_level(parser *job, int level) {
  if (level == BP_LENGTH(OPERATORS)) return read_power(job);
  const bp_formula *left = read_level(job, level + 1);
  for (int sign = 0; (sign = take(job, OPERATORS[level]));)
    left = keep(job, (bp_formula){OPERATION, sign, 0, left, read_level(job, level + 1)});
  return left;
}

bp_status bp_parse_formula(bp_context *context, bp_pool *pool, const char *text, bool on_face,
                           const bp_formula **formula) {
  if (strlen(text) > BP_LONGEST_FORMULA)
    return BP_FAIL(context, BP_BAD_ARGUMENT, "the formula is longer than the limit of %d characters",
                   BP_LONGEST_FORMULA);
  parser job = {pool, text, NULL, on_face ? BP_LENGTH(VARIABLES) : PLAIN_VARIABLES};
  *formula = read_level(&job, 0);
  if (*job.at) fail(&job);
  if (!job.fault) return BP_OK;
  return BP_FAIL(context, BP_BAD_ARGUMENT,
                 "the formula cannot be read %s; it may hold numbers, x y z u v w%s, pi, + - * / ^ < >, brackets, and "
                 "sin cos tanh exp log sqrt abs",
                 *job.fault ? bp_format(pool, "from '%s'", job.fault) : "to its end", on_face ? " nx ny nz" : "");
}
