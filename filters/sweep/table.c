#include "filters/sweep/table.h"

#include "base/number.h"
#include "filters/sweep/csv.h"
#include "format/sections/text_file.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char PREFIX[] = "CASE", MINUS_SIGN[] = "\xe2\x88\x92", DIGITS[] = "0123456789";
enum { THOUSANDS = 3, LONGEST_VALUE = 100000 /* Linux passes no variable of over 128 KiB */ };

typedef struct {
  bp_context *context;
  bp_pool *pool;
  const char *name;
  bp_csv csv;
  const bp_csv_row *header;
  int name_column; /* or -1 */
} table;

const char *bp_case_variable(bp_pool *pool, const char *column) {
  bp_buffer variable = {.pool = pool};
  bp_buffer_text(&variable, PREFIX);
  for (const unsigned char *at = (const unsigned char *)column; *at; at++)
    if (isalnum(*at))
      bp_buffer_format(&variable, "%s%c", at > (const unsigned char *)column && isalnum(at[-1]) ? "" : "_",
                       toupper(*at));
  return variable.bytes;
}

/* With or without a unit of length. */
static bool is_number(const char *text) {
  double value = 0;
  return bp_parse_length(text, &value);
}

static char *cell_of(const bp_csv_row *row, int column) {
  static char nothing[1];
  return column < row->cells.count ? row->cells.at[column] : nothing;
}

/* Rows of one cell above a wider table are its title. */
static const bp_csv_row *find_header(const table *job) {
  const bp_csv_row *first = job->csv.rows.at;
  BP_EACH(row, job->csv.rows) {
    if (row->filled < 2) continue;
    return row > first && is_number(cell_of(row, row->cells.count - 1)) ? row - 1 : row;
  }
  return first;
}

static bp_status check_column(const table *job, int column, const char **variables) {
  const char *name = job->header->cells.at[column];
  int line = job->header->line;
  variables[column] = bp_case_variable(job->pool, name);
  const char *own = variables[column] + strlen(PREFIX);
  if (is_number(name) || !own[strspn(own, "_0123456789")])
    return BP_FAIL(job->context, BP_BAD_INPUT,
                   "%s:%d: '%s' cannot name a column; the first row holds names in Latin letters, such as radius",
                   job->name, line, name);
  for (int i = 0; i < column; i++)
    if (variables[i] && strcmp(variables[i], variables[column]) == 0)
      return BP_FAIL(job->context, BP_BAD_INPUT, "%s:%d: the columns '%s' and '%s' would both be $%s; rename one",
                     job->name, line, job->header->cells.at[i], name, variables[i]);
  return BP_OK;
}

static bp_status check_header(table *job) {
  enum { MOST_COLUMNS = 1000 };
  int count = job->header->cells.count;
  if (count > MOST_COLUMNS)
    return BP_FAIL(job->context, BP_BAD_INPUT, "%s:%d: there are over %d columns; a case is a row", job->name,
                   job->header->line, MOST_COLUMNS);
  const char **variables = BP_NEW(job->pool, const char *, count);
  for (int i = 0; i < count; i++) {
    if (*job->header->cells.at[i]) BP_TRY(check_column(job, i, variables));
    if (bp_is_word(job->header->cells.at[i], "case")) job->name_column = i;
  }
  return BP_OK;
}

/* Where CELL has a comma that would make it a number if it were a point. */
static char *decimal_comma(char *cell) {
  char *comma = strchr(cell, ',');
  if (!comma) return NULL;
  *comma = '.';
  bool fits = is_number(cell);
  *comma = ',';
  return fits ? comma : NULL;
}

typedef struct {
  BP_LIST(char *) commas;
  int comma_line, point_line;
  bool sure; /* that the commas do not group thousands */
} decimal_marks;

static void survey_cell(bp_pool *pool, char *cell, int line, decimal_marks *marks) {
  size_t sign = strlen(MINUS_SIGN);
  if (strncmp(cell, MINUS_SIGN, sign) == 0 && (is_number(cell + sign) || decimal_comma(cell + sign))) {
    *cell = '-';
    memmove(cell + 1, cell + sign, strlen(cell + sign) + 1);
  }
  if (strchr(cell, '.') && is_number(cell)) marks->point_line = line;
  char *comma = decimal_comma(cell);
  if (!comma) return;
  BP_PUSH(pool, marks->commas, comma);
  marks->comma_line = line;
  marks->sure |= strspn(comma + 1, DIGITS) != THOUSANDS || cell[*cell == '-'] == '0';
}

/* The programs take numbers with a point. Between commas, a quoted "1,5" may as well be a list, and is left alone. */
static bp_status respell_numbers(const table *job) {
  decimal_marks marks = {.sure = job->csv.separator == ';'};
  for (const bp_csv_row *row = job->header + 1; row <= &BP_LAST(job->csv.rows); row++)
    for (int i = 0; i < row->cells.count; i++)
      if (i != job->name_column) survey_cell(job->pool, row->cells.at[i], row->line, &marks);
  if (!marks.commas.count || job->csv.separator == ',') return BP_OK;
  if (marks.point_line)
    return BP_FAIL(
        job->context, BP_BAD_INPUT,
        "%s:%d: decimal commas are mixed with decimal points (line %d); use one kind, and no separator for thousands",
        job->name, marks.comma_line, marks.point_line);
  if (!marks.sure)
    return BP_FAIL(
        job->context, BP_BAD_INPUT,
        "%s:%d: the comma in a number may be decimal or part thousands; write it with a point or with neither",
        job->name, marks.comma_line);
  BP_EACH(comma, marks.commas) **comma = '.';
  bp_note(job->context, "%s: decimal commas are passed on as points", job->name);
  return BP_OK;
}

/* As in 1.200,5 or 1 200,5. */
static bool has_grouped_digits(const char *cell) {
  const char *at = cell + (*cell == '-');
  size_t lead = strspn(at, DIGITS), groups = 0;
  for (at += lead;; groups++) {
    size_t gap = strspn(at, ". '\xc2\xa0\xe2\x80\xaf");
    if (!gap || strspn(at + gap, DIGITS) != THOUSANDS) break;
    at += gap + THOUSANDS;
  }
  return lead && lead <= THOUSANDS && groups && *at == ',' && at[1] && !at[1 + strspn(at + 1, DIGITS)];
}

static bool is_unit(const char *cell) {
  return strchr("[(", *cell) || bp_unit_length(cell) > 0 || bp_is_word(cell, "-|%|deg|rad|rpm|pa|mpa|bar");
}

/* Sheets have rows that are no cases, under the names or at the foot. */
static bp_status check_ends(const table *job) {
  const bp_csv_row *first = job->header + 1, *last = &BP_LAST(job->csv.rows);
  bool units = first < last, numbers_below = false;
  for (int i = 0; units && i < first->cells.count; i++) {
    units = is_unit(first->cells.at[i]);
    numbers_below |= *first->cells.at[i] && is_number(cell_of(first + 1, i));
  }
  bool totals = first < last && bp_is_word(last->cells.at[0], "total|totals|sum|average");
  if (!totals && !(units && numbers_below)) return BP_OK;
  return BP_FAIL(
      job->context, BP_BAD_INPUT, "%s:%d: this looks like a row of %s", job->name, (totals ? last : first)->line,
      totals ? "totals; remove it, or give the case another name" : "units; remove it, and write lengths as in 0.1in");
}

static bp_status check_cell(const table *job, const bp_csv_row *row, int column) {
  const char *cell = row->cells.at[column];
  if (*cell && !*cell_of(job->header, column))
    return BP_FAIL(
        job->context, BP_BAD_INPUT,
        "%s:%d: '%.40s' is in column %d, which has no name in line %d; name it, or quote a cell that holds a '%c'",
        job->name, row->line, cell, column + 1, job->header->line, job->csv.separator);
  if (*cell == '#' && bp_is_failed_cell(cell))
    return BP_FAIL(job->context, BP_BAD_INPUT, "%s:%d: %.40s is a spreadsheet's error, not a value", job->name,
                   row->line, cell);
  if (job->csv.separator != ',' && column != job->name_column && has_grouped_digits(cell))
    return BP_FAIL(job->context, BP_BAD_INPUT, "%s:%d: write %.40s with no separator for thousands", job->name,
                   row->line, cell);
  if (strlen(cell) > LONGEST_VALUE)
    return BP_FAIL(job->context, BP_BAD_INPUT, "%s:%d: a cell is over %d bytes long; put it in a file and name that",
                   job->name, row->line, LONGEST_VALUE);
  return BP_OK;
}

/* A case without a name is called after its values, so that it stays the same case wherever its row is moved. */
static bp_status make_case(const table *job, const bp_csv_row *row, bp_case *made) {
  bp_buffer name = {.pool = job->pool};
  for (int i = 0; i < row->cells.count; i++) BP_TRY(check_cell(job, row, i));
  for (int i = 0; i < job->header->cells.count; i++) {
    bp_setting parameter = {job->header->cells.at[i], cell_of(row, i)};
    if (!*parameter.name || i == job->name_column) continue;
    BP_PUSH(job->pool, made->parameters, parameter);
    bp_buffer_format(&name, "%s%s=%s", name.size ? "," : "", parameter.name, parameter.value);
  }
  char *text = job->name_column >= 0 && *cell_of(row, job->name_column) ? cell_of(row, job->name_column) : name.bytes;
  for (char *at = text; at && *at; at++)
    if (iscntrl((unsigned char)*at)) *at = ' ';
  made->name = text;
  return BP_OK;
}

typedef struct {
  const char *name;
  int line;
} naming;

static int compare_namings(const void *a, const void *b) {
  const naming *first = a, *second = b;
  int order = strcmp(first->name, second->name);
  return order ? order : first->line - second->line;
}

static bp_status check_names(const table *job, const bp_cases *cases) {
  naming *names = BP_NEW(job->pool, naming, cases->count);
  for (int i = 0; i < cases->count; i++) names[i] = (naming){cases->at[i].name, job->header[i + 1].line};
  qsort(names, (size_t)cases->count, sizeof *names, compare_namings);
  for (int i = 1; i < cases->count; i++)
    if (strcmp(names[i - 1].name, names[i].name) == 0)
      return BP_FAIL(job->context, BP_BAD_INPUT,
                     "%s:%d: the case '%s' is in line %d too; remove one, or tell them apart in a column called case",
                     job->name, names[i].line, names[i].name, names[i - 1].line);
  return BP_OK;
}

bp_status bp_read_cases(bp_context *context, bp_pool *pool, const char *name, const bp_buffer *content,
                        bp_cases *cases) {
  table job = {context, pool, name, .name_column = -1};
  *cases = (bp_cases){0};
  BP_TRY(bp_parse_csv(context, pool, name, content, &job.csv));
  job.header = find_header(&job);
  if (job.header) BP_TRY(check_header(&job));
  if (!job.header || job.header == &BP_LAST(job.csv.rows))
    return BP_FAIL(context, BP_BAD_INPUT, "%s has no cases; give a row of names, and then a row for each case", name);
  if (job.header > job.csv.rows.at)
    bp_note(context, "%s: what is above line %d is taken for a title", name, job.header->line);
  BP_TRY(respell_numbers(&job));
  BP_TRY(check_ends(&job));
  for (const bp_csv_row *row = job.header + 1; row <= &BP_LAST(job.csv.rows); row++) {
    BP_PUSH(pool, *cases, (bp_case){0});
    BP_TRY(make_case(&job, row, &BP_LAST(*cases)));
  }
  return check_names(&job, cases);
}
