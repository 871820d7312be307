#include "format/sections/columns.h"

#include "format/sections/wording.h"

#include <ctype.h>
#include <string.h>

static const char *const NAMES[BP_COLUMN_KINDS] = {[BP_COLUMN_X] = "x|xc",
                                                   [BP_COLUMN_Y] = "y|yc",
                                                   [BP_COLUMN_Z] = "z|zc|axial",
                                                   [BP_COLUMN_R] = "r|radius",
                                                   [BP_COLUMN_THETA] = "theta|th|phi|angle|theta1|th1|thetaps|thetap",
                                                   [BP_COLUMN_OTHER_THETA] = "theta2|th2|thetass|thetas",
                                                   [BP_COLUMN_ARC] = "rtheta|rth|rt|rtheta1|rth1|rthetaps",
                                                   [BP_COLUMN_OTHER_ARC] = "rtheta2|rth2|rthetass",
                                                   [BP_COLUMN_THICKNESS] = "thickness",
                                                   [BP_COLUMN_SECTION] =
                                                       "section|sectionid|sectionno|profile|layer|station|span",
                                                   [BP_COLUMN_BLADE] = "blade"};
static const char GREEK_THETA[] = "\xce\xb8", DEGREE_SIGN[] = "\xc2\xb0";

/* The letters and digits of NAME, in words that one blank parts. */
static char *plain_words(bp_pool *pool, const char *name) {
  char *words = BP_NEW(pool, char, 3 * strlen(name) + 1), *end = words;
  for (; *name; name++) {
    if (strncmp(name, GREEK_THETA, 2) == 0)
      end = stpcpy(end, "theta");
    else if (strncmp(name, DEGREE_SIGN, 2) == 0)
      end = stpcpy(end, " deg");
    else if (isalnum((unsigned char)*name))
      *end++ = *name;
    else if (end > words && end[-1] != ' ')
      *end++ = ' ';
  }
  if (end > words && end[-1] == ' ') end[-1] = '\0';
  return words;
}

/* NAME is such as "x", "R*THETA", "y_cm" or "Theta 1 [deg]". False if it is not known, or comes twice. */
static bool add_column(bp_pool *pool, const char *name, bp_columns *columns) {
  columns->count++;
  char *words = plain_words(pool, name), *last = strrchr(words, ' '), *end = words;
  const char *units = last ? bp_unit_symbol(last + 1) : NULL;
  double angle = last ? bp_angle_unit(last + 1) : 0;
  if (last && (units || angle > 0)) *last = '\0';
  for (const char *at = words; *at; at++)
    if (*at != ' ') *end++ = *at;
  *end = '\0';
  int kind = 0;
  while (kind < BP_COLUMN_KINDS && !bp_is_word(words, NAMES[kind])) kind++;
  if (kind == BP_COLUMN_KINDS || columns->place[kind]) return false;
  columns->place[kind] = columns->count;
  if (angle > 0) columns->angle = angle;
  if (units && kind < BP_COLUMN_SECTION) {
    columns->mixed_units |= columns->units && columns->units != units;
    columns->units = units;
  }
  return true;
}

static void find_form(bp_columns *columns) {
  const int *has = columns->place;
  int straight = 0, angles = !!has[BP_COLUMN_THETA] + !!has[BP_COLUMN_ARC];
  for (bp_column kind = BP_COLUMN_X; kind <= BP_COLUMN_Z; kind++) {
    straight += has[kind] > 0;
    if (has[kind]) columns->axial = kind;
  }
  int others = !!has[BP_COLUMN_OTHER_THETA] + !!has[BP_COLUMN_OTHER_ARC] + !!has[BP_COLUMN_THICKNESS];
  if (straight == 3)
    columns->form = BP_FORM_CARTESIAN;
  else if (straight == 2 && !has[BP_COLUMN_R] && !angles && !others)
    columns->form = BP_FORM_FLAT;
  else if (straight == 1 && has[BP_COLUMN_R] && !angles && !others)
    columns->form = BP_FORM_MERIDIONAL;
  else if (straight == 1 && has[BP_COLUMN_R] && angles == 1 && others <= 1)
    columns->form = BP_FORM_CYLINDRICAL;
  columns->two_sided = columns->form == BP_FORM_CYLINDRICAL && others;
  for (bp_column kind = BP_COLUMN_R; columns->form == BP_FORM_CARTESIAN && kind < BP_COLUMN_SECTION; kind++)
    columns->place[kind] = 0;
}

bp_status bp_parse_columns(bp_context *context, bp_pool *pool, const char *option, const char *list,
                           bp_columns *columns) {
  *columns = (bp_columns){0};
  for (char *rest = bp_format(pool, "%s", list); rest;) {
    char *name = strsep(&rest, strchr(list, ',') ? "," : " ;");
    if (!add_column(pool, name, columns) && !bp_is_word(plain_words(pool, name), "|skip|i|j|n|index|id"))
      return BP_FAIL(context, BP_BAD_ARGUMENT,
                     "--%s: '%s' is unknown or comes twice; the names are x, y, z, r, theta, rtheta, theta1, theta2, "
                     "rtheta1, rtheta2, thickness, section, blade, and - to skip a column",
                     option, name);
  }
  find_form(columns);
  if (columns->form != BP_FORM_NONE) return BP_OK;
  return BP_FAIL(context, BP_BAD_ARGUMENT,
                 "--%s %s gives no point; try such as x,y,z or z,r,theta or x,rtheta,r or z,r,theta1,theta2 or x,y",
                 option, list);
}

/* Blanks part the "1" of "THETA 1" and the unit of "x (mm)" from their names. */
static bool belongs_to_name(const bp_text_line *line, int index) {
  const char *text = bp_word(line, index);
  return (!line->separator || line->separator == '\t') && (bp_is_word(text, "1|2") || *text == '(' || *text == '[');
}

bp_columns bp_heading_columns(bp_pool *pool, const bp_text_line *line) {
  bp_columns columns = {0};
  for (int i = 0; i < line->cells.count;) {
    bp_buffer name = {.pool = pool};
    do bp_buffer_format(&name, " %s", bp_word(line, i++));
    while (belongs_to_name(line, i));
    add_column(pool, name.bytes, &columns);
  }
  find_form(&columns);
  return columns;
}

bp_vec bp_from_axis_frame(char axis, double axial, double first, double second) {
  if (axis == 'x') return bp_xyz(axial, first, second);
  return axis == 'y' ? bp_xyz(second, axial, first) : bp_xyz(first, second, axial);
}

bp_vec bp_from_cylindrical(char axis, double axial, double radius, double theta) {
  return bp_from_axis_frame(axis, axial, radius * cos(theta), radius * sin(theta));
}

bp_vec bp_to_meridional(char axis, bp_vec point) {
  bp_vec direction = bp_from_axis_frame(axis, 1, 0, 0);
  return bp_uv(bp_dot(point, direction), bp_norm(bp_across(point, direction)));
}
