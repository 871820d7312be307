/* NUMECA's .geomTurbo. */
#include "format/sections/columns.h"
#include "format/sections/reader.h"

#include "base/buffer.h"
#include "base/number.h"

#include <string.h>
#include <strings.h>

static const double METRE = 1000, SAME_FACTOR = 1e-6;

typedef struct {
  const char *name;
  bp_run run;
  bool straight;
} basic_curve;

typedef struct {
  bp_sections_reader *reader;
  const bp_text_file *file;
  int next; /* the index of the line to read */
  double scale;
  bool cascade;
  BP_LIST(basic_curve) curves;
} parser;

static bool has_key(const bp_text_line *line, const char *key) {
  return !line->is_comment && bp_is_word(bp_word(line, 0), key);
}

static bool begins(const bp_text_line *line, const char *block) {
  return has_key(line, "NI_BEGIN") && bp_is_word(bp_word(line, 1), block);
}

static bool ends(const bp_text_line *line, const char *block) {
  return has_key(line, "NI_END") && bp_is_word(bp_word(line, 1), block);
}

static const bp_text_line *find_key(const bp_text_file *file, const char *key) {
  BP_EACH(line, file->lines)
    if (has_key(line, key)) return line;
  return NULL;
}

bool bp_is_geomturbo(const bp_text_file *file) {
  return bp_is_word(bp_extension(file->name), "geomturbo") || find_key(file, "NI_BEGIN|SECTIONAL");
}

/* Null at the end of the file. */
static const bp_text_line *next_line(parser *p) {
  while (p->next < p->file->lines.count) {
    const bp_text_line *line = &p->file->lines.at[p->next++];
    if (line->cells.count && !line->is_comment) return line;
  }
  return NULL;
}

static bp_status need_line(parser *p, const char *what, const bp_text_line **line) {
  *line = next_line(p);
  if (*line) return BP_OK;
  return BP_BAD_LINE(p->reader->context, p->file, p->next, "the file is cut off before %s; copy or export it again",
                     what);
}

static bp_status read_count(parser *p, const char *what, int *count) {
  const bp_text_line *line = NULL;
  BP_TRY(need_line(p, what, &line));
  if (line->cells.count != 1 || !bp_is_count(line, 0, 1))
    return BP_BAD_LINE(p->reader->context, p->file, line->number, "'%.60s' stands where %s should", line->text, what);
  *count = (int)line->cells.at[0].value;
  return BP_OK;
}

/* A count, and as many rows of WIDTH numbers, which are not yet scaled. */
static bp_status read_points(parser *p, int width, bp_run *run) {
  int count = 0;
  BP_TRY(read_count(p, "a count of points", &count));
  int count_line = p->next;
  *run = (bp_run){.file = p->file, .line = count_line + 1, .kind = BP_RUN_SECTION};
  for (int i = 0; i < count; i++) {
    const bp_text_line *line = NULL;
    BP_TRY(need_line(p, "the last point of a curve", &line));
    if (line->numbers != width || line->cells.count != width)
      return BP_BAD_LINE(p->reader->context, p->file, line->number,
                         "'%.60s' is not %d numbers, as point %d of the %d that line %d announces should be",
                         line->text, width, i + 1, count, count_line);
    const bp_cell *cell = line->cells.at;
    BP_PUSH(p->reader->scratch, run->points,
            (bp_section_point){.point = {cell[0].value, cell[1].value, width > 2 ? cell[2].value : 0}});
  }
  int after = p->next;
  const bp_text_line *more = next_line(p);
  p->next = after;
  if (!more || more->numbers != width || more->cells.count != width) return BP_OK;
  return BP_BAD_LINE(p->reader->context, p->file, more->number,
                     "there are more points than the %d that line %d announces", count, count_line);
}

static bp_status read_units(parser *p) {
  static const char *const SYMBOLS[] = {"m", "cm", "mm", "um", "in", "ft", "mil"};
  bp_sections_reader *reader = p->reader;
  const char *symbol = NULL;
  BP_EACH(line, p->file->lines)
    if (!symbol && has_key(line, "UNITS")) symbol = bp_unit_symbol(bp_word(line, 1));
  const bp_text_line *factor = symbol ? NULL : find_key(p->file, "UNITS-FACTOR");
  for (int i = 0; factor && factor->numbers == 1 && i < BP_LENGTH(SYMBOLS); i++)
    if (fabs(BP_LAST(factor->cells).value * METRE / bp_unit_length(SYMBOLS[i]) - 1) < SAME_FACTOR) symbol = SYMBOLS[i];
  if (factor && symbol && !reader->request->units)
    bp_note(reader->context, "%s:%d: UNITS-FACTOR is taken as metres to the unit, which makes it %s", p->file->name,
            factor->number, symbol);
  if (symbol) bp_state_units(reader, p->file, symbol);
  return bp_need_units(reader, p->file, &p->scale);
}

static bp_status read_basic_curve(parser *p) {
  basic_curve curve = {.name = ""};
  const bp_text_line *line = NULL;
  do {
    BP_TRY(need_line(p, "NI_END basic_curve", &line));
    if (has_key(line, "NAME")) curve.name = bp_word(line, 1);
    if (!has_key(line, "ZR")) continue;
    curve.straight = bp_is_word(bp_word(line, 1), "polyline");
    BP_TRY(read_points(p, 2, &curve.run));
    BP_EACH(item, curve.run.points) item->point = bp_scale(item->point, p->scale);
  } while (!ends(line, "basic_curve"));
  if (curve.run.points.count) BP_PUSH(p->reader->scratch, p->curves, curve);
  if (p->curves.count <= BP_MOST_SECTIONS) return BP_OK;
  return BP_BAD_LINE(p->reader->context, p->file, line->number, "there are more than the limit of %d curves",
                     BP_MOST_SECTIONS);
}

static const basic_curve *find_curve(const parser *p, const char *name) {
  BP_EACH(curve, p->curves)
    if (strcmp(curve->name, name) == 0) return curve;
  return NULL;
}

/* After the first, each vertex ends a piece, which is the whole of the curve that it names. */
static bp_status read_wall(parser *p, const bp_text_line *line) {
  bp_which_wall which = bp_is_word(bp_word(line, 2), "hub") ? BP_HUB_WALL : BP_SHROUD_WALL;
  if (!bp_is_word(bp_word(line, 2), "hub|shroud") || p->cascade || bp_wall_is_given(p->reader, which)) return BP_OK;
  bp_run run = {.file = p->file, .line = line->number};
  bool straight = true;
  for (int vertices = 0; !ends(line, "channel_curve");) {
    BP_TRY(need_line(p, "NI_END channel_curve", &line));
    if (!has_key(line, "VERTEX")) continue;
    const basic_curve *curve = find_curve(p, bp_word(line, 2));
    if (!curve)
      return BP_BAD_LINE(p->reader->context, p->file, line->number, "no ZR curve before this is called '%.40s'",
                         bp_word(line, 2));
    if (!bp_is_count(line, 3, 0) || line->cells.at[3].value > 1 || !vertices++) continue;
    bp_run_append(p->reader->scratch, &run, &curve->run, line->cells.at[3].value == 0);
    straight &= curve->straight;
    if (run.points.count > BP_MOST_CURVE_POINTS)
      return BP_BAD_LINE(p->reader->context, p->file, line->number, "the wall has more than the limit of %d points",
                         BP_MOST_CURVE_POINTS);
  }
  return bp_set_wall(p->reader, which, &run, straight);
}

static bp_status read_side_section(parser *p, bp_run *run) {
  const bp_text_line *line = NULL;
  BP_TRY(need_line(p, "the next section", &line));
  bool cylindrical = has_key(line, "ZRTH|RTHZ"), radius_first = has_key(line, "RTHZ");
  if (!cylindrical && !has_key(line, "XYZ"))
    return BP_BAD_LINE(p->reader->context, p->file, line->number,
                       "'%.40s' stands where a section should start with XYZ, ZRTH or RTHZ", line->text);
  if (cylindrical && !p->reader->request->angles)
    return BP_BAD_LINE(p->reader->context, p->file, line->number,
                       "the file does not state the unit of its angles; give --angles rad or --angles deg");
  BP_TRY(read_points(p, 3, run));
  double angle = cylindrical ? bp_angle_unit(p->reader->request->angles) : 0;
  BP_EACH(item, run->points) {
    bp_vec given = radius_first ? bp_xyz(item->point.z, item->point.x, item->point.y) : item->point;
    if (cylindrical)
      given = bp_from_cylindrical(p->reader->axis ? p->reader->axis : 'z', given.x, given.y, given.z * angle);
    item->point = bp_scale(given, p->scale);
  }
  return BP_OK;
}

static bp_status read_side(parser *p, bp_runs *side) {
  const bp_text_line *line = NULL;
  BP_TRY(need_line(p, "SECTIONAL", &line));
  if (!has_key(line, "SECTIONAL"))
    return BP_BAD_LINE(p->reader->context, p->file, line->number,
                       "the side is given as '%.40s', and only SECTIONAL is read; export the blade as sections",
                       line->text);
  int count = 0;
  BP_TRY(read_count(p, "a count of sections", &count));
  for (int i = 0; i < count; i++) {
    bp_run run;
    BP_TRY(read_side_section(p, &run));
    BP_PUSH(p->reader->scratch, *side, run);
  }
  return BP_OK;
}

/* Sides that do not meet leave an edge that is cut off. */
static void mark_ends(bp_section_point *a, bp_section_point *b, double same, bp_mark met, bp_mark apart) {
  a->mark = b->mark = bp_distance(a->point, b->point) <= same ? met : apart;
}

static bp_status read_blade(parser *p, const bp_text_line *line, int blade) {
  static const double SIDES_MEET = 1e-5; /* as a share of the chord */
  bp_runs first = {0}, second = {0};
  const char *other = has_key(line, "suction") ? "pressure" : "suction";
  BP_TRY(read_side(p, &first));
  BP_TRY(need_line(p, "the blade's other side", &line));
  if (!has_key(line, other))
    return BP_BAD_LINE(p->reader->context, p->file, line->number,
                       "'%.40s' stands where '%s' should, after the %d sections announced", line->text, other,
                       first.count);
  BP_TRY(read_side(p, &second));
  if (first.count != second.count)
    return BP_BAD_LINE(p->reader->context, p->file, line->number, "this side has %d sections, and the other has %d",
                       second.count, first.count);
  for (int i = 0; i < first.count; i++) {
    bp_run *a = &first.at[i], *b = &second.at[i];
    double same = SIDES_MEET * bp_distance(a->points.at[0].point, BP_LAST(a->points).point);
    mark_ends(a->points.at, b->points.at, same, BP_MARK_LEADING, BP_MARK_LEADING_CORNER);
    mark_ends(&BP_LAST(a->points), &BP_LAST(b->points), same, BP_MARK_TRAILING, BP_MARK_TRAILING_CORNER);
    if (b->points.at[0].mark == BP_MARK_LEADING) b->points.at[0] = a->points.at[0];
    if (BP_LAST(b->points).mark == BP_MARK_TRAILING) BP_LAST(b->points) = BP_LAST(a->points);
    bp_run_append(p->reader->scratch, a, b, true);
    BP_PUSH(p->reader->scratch, bp_draft_of(p->reader, blade)->runs, *a);
  }
  return BP_OK;
}

static bp_status read_tip_gap(parser *p) {
  const bp_text_line *line = NULL;
  do {
    BP_TRY(need_line(p, "NI_END NITipGap", &line));
    if (!has_key(line, "WIDTH_AT_LEADING_EDGE|WIDTH_AT_TRAILING_EDGE")) continue;
    if (line->numbers != 1 || BP_LAST(line->cells).value < 0)
      return BP_BAD_LINE(p->reader->context, p->file, line->number, "'%.40s' is not a width", bp_word(line, 1));
    p->reader->model->layout.tip_gap[has_key(line, "WIDTH_AT_TRAILING_EDGE")] = BP_LAST(line->cells).value * p->scale;
  } while (!ends(line, "NITipGap"));
  return BP_OK;
}

static bp_status read_blade_count(parser *p, const bp_text_line *line) {
  bp_row *row = &p->reader->model->row;
  if (row->blades || p->cascade || p->reader->request->blades) return BP_OK;
  if (!bp_is_count(line, 1, 1) || line->cells.at[1].value > BP_MOST_BLADES)
    return BP_BAD_LINE(p->reader->context, p->file, line->number, "'%.40s' is not a number of blades; give --blades",
                       bp_word(line, 1));
  row->blades = (int)line->cells.at[1].value;
  return BP_OK;
}

static bp_status check_row_choice(const parser *p) {
  bp_buffer names = {.pool = p->reader->scratch};
  int rows = 0, wanted = p->reader->request->row;
  bool unnamed = false;
  BP_EACH(line, p->file->lines) {
    if (begins(line, "NIRow")) bp_buffer_format(&names, "%s%d", rows ? ", " : "", rows + 1);
    if (unnamed && has_key(line, "NAME"))
      bp_buffer_format(&names, " (%s)", line->text + strlen("NAME") + strspn(line->text + strlen("NAME"), " \t"));
    unnamed = begins(line, "NIRow") || (unnamed && !has_key(line, "NAME|NI_BEGIN"));
    rows += begins(line, "NIRow");
  }
  if (wanted > 1 && rows <= 1)
    return BP_FAIL(p->reader->context, BP_IMPOSSIBLE, "%s holds only one row", p->file->name);
  if (rows <= 1 || (wanted && wanted <= rows)) return BP_OK;
  return BP_FAIL(p->reader->context, BP_IMPOSSIBLE, "%s holds %d rows; choose with --row among %s", p->file->name, rows,
                 names.bytes);
}

static bp_status read_row_line(parser *p, const bp_text_line *line, int *blade) {
  if (has_key(line, "PERIODICITY|number_of_blades")) return read_blade_count(p, line);
  if (begins(line, "NITipGap") && !*blade) return read_tip_gap(p);
  if (has_key(line, "suction|pressure") && line->cells.count == 1) return read_blade(p, line, (*blade)++);
  if (begins(line, "NIHubGap"))
    bp_note(p->reader->context, "%s:%d: the gap at the hub is not read", p->file->name, line->number);
  return BP_OK;
}

bp_status bp_read_geomturbo(bp_sections_reader *reader, const bp_text_file *file, int blade) {
  const bp_text_line *cascade = find_key(file, "cascade");
  parser p = {.reader = reader, .file = file, .cascade = cascade && bp_is_word(bp_word(cascade, 1), "yes")};
  BP_TRY(check_row_choice(&p));
  BP_TRY(read_units(&p));
  if (p.cascade)
    bp_note(reader->context, "%s:%d: a cascade has no axis, so its walls and pitch are not read", file->name,
            cascade->number);
  else
    bp_state_axis(reader, 'z');
  int first = blade, row = 0, wanted = reader->request->row ? reader->request->row : 1;
  for (const bp_text_line *line = next_line(&p); line; line = next_line(&p)) {
    row += begins(line, "NIRow");
    if (begins(line, "basic_curve"))
      BP_TRY(read_basic_curve(&p));
    else if (begins(line, "channel_curve") && !first)
      BP_TRY(read_wall(&p, line));
    else if (!row || row == wanted)
      BP_TRY(read_row_line(&p, line, &blade));
    if (row == wanted && ends(line, "NIRow")) wanted = -1;
  }
  if (blade == first)
    return BP_BAD_LINE(reader->context, file, p.next, "the file ends without a blade's 'suction' and 'pressure' sides");
  if (row && wanted > 0)
    return BP_BAD_LINE(reader->context, file, p.next,
                       "the file is cut off before NI_END NIRow; copy or export it again");
  return BP_OK;
}
