/* Creo's .ibl. Remarks after '!' may name a splitter, a wall, or the edge that a curve starts at. */
#include "format/sections/columns.h"
#include "format/sections/reader.h"

#include <string.h>

enum { LONGEST_REMARK = 200 };
static const double CURVES_MEET = 1e-6; /* as a share of their size */

typedef struct {
  bp_run run;
  const char *remark; /* of its section */
  double length;      /* once it is in a chain */
} curve;
typedef BP_LIST(curve) curves;

static bool begins(const bp_text_line *line, const char *what) {
  return !line->is_comment && bp_is_word(bp_word(line, 0), "begin") && bp_is_word(bp_word(line, 1), what);
}

bool bp_is_ibl(const bp_text_file *file) {
  BP_EACH(line, file->lines)
    if (begins(line, "curve")) return true;
  return bp_is_word(bp_extension(file->name), "ibl");
}

static const char *remark_of(const bp_text_line *line) {
  const char *sign = strchr(line->text, '!');
  return sign ? sign + 1 + strspn(sign + 1, " \t") : "";
}

static bp_status check_header_line(bp_sections_reader *reader, const bp_text_file *file, const bp_text_line *line) {
  BP_EACH(cell, line->cells)
    if (!bp_is_word(cell->text, "open|closed|index|arclength|pointwise"))
      return BP_BAD_LINE(
          reader->context, file, line->number,
          "'%.60s' is neither a point, as 'x y z' or 'number x y z', nor 'begin section' or 'begin curve'", line->text);
  return BP_OK;
}

static bp_status read_curves(bp_sections_reader *reader, const bp_text_file *file, double scale, curves *all) {
  const char *remark = "";
  bp_mark mark = BP_MARK_NONE;
  int width = 0; /* of the rows of the curve that is open; 0 before its first */
  BP_EACH(line, file->lines) {
    if (line->is_comment || !line->cells.count) continue;
    if (begins(line, "section|curve")) {
      if (begins(line, "section")) remark = bp_format(reader->scratch, "%.*s", LONGEST_REMARK, remark_of(line));
      mark = bp_mark_named(remark_of(line));
      width = 0;
      continue;
    }
    if (line->numbers != line->cells.count || line->numbers < 3 || line->numbers > 4) {
      BP_TRY(check_header_line(reader, file, line));
      continue;
    }
    if (width && width != line->numbers)
      return BP_BAD_LINE(reader->context, file, line->number, "the row has %d numbers, and the one before has %d",
                         line->numbers, width);
    if (!width) BP_PUSH(reader->scratch, *all, (curve){{.file = file, .line = line->number}, remark, 0});
    const bp_cell *cell = line->cells.at + line->numbers - 3;
    bp_vec point = bp_scale(bp_xyz(cell[0].value, cell[1].value, cell[2].value), scale);
    BP_PUSH(reader->scratch, BP_LAST(*all).run.points, (bp_section_point){point, width ? BP_MARK_NONE : mark});
    width = line->numbers;
  }
  return all->count ? BP_OK : BP_BAD_LINE(reader->context, file, 1, "the file has no points");
}

/* Adds NEXT to CHAIN if that is still open and they share an end. LENGTH is of both. */
static bool extend(bp_pool *pool, bp_run *chain, const bp_run *next, double length) {
  bp_vec start = chain->points.at[0].point, end = BP_LAST(chain->points).point;
  bp_vec from = next->points.at[0].point, to = BP_LAST(next->points).point;
  double near = CURVES_MEET * length;
  if (bp_distance(start, end) <= near || bp_distance(from, to) <= near) return false;
  bool forwards = bp_distance(end, from) <= near;
  if (!forwards && bp_distance(end, to) > near) {
    /* Two sides that share only their start, of a blade whose other edge is cut off. */
    if (bp_distance(start, from) > near || 2 * bp_distance(end, to) > bp_distance(from, to) || bp_run_is_loop(chain))
      return false;
  }
  bp_run_append(pool, chain, next, !forwards);
  return true;
}

static bp_status take_wall(bp_sections_reader *reader, bp_run *run, bp_which_wall which) {
  if (bp_wall_is_given(reader, which)) return BP_OK;
  BP_TRY(bp_need_axis(reader, run->file));
  BP_EACH(item, run->points) item->point = bp_to_meridional(reader->axis, item->point);
  return bp_set_wall(reader, which, run, false);
}

/* "splitter" is the blade after the main one, and "splitter-2" the next. */
static int blade_named(const char *remark) {
  const char *word = strcasestr(remark, "splitter");
  if (!word) return 0;
  word += strlen("splitter");
  return word[0] == '-' && word[1] > '1' && word[1] <= '9' ? word[1] - '0' : 1;
}

bp_status bp_read_ibl(bp_sections_reader *reader, const bp_text_file *file, int blade) {
  BP_EACH(line, file->lines) bp_take_statements(reader, file, remark_of(line));
  double scale = 0;
  BP_TRY(bp_need_units(reader, file, &scale));
  curves all = {0}, chains = {0};
  BP_TRY(read_curves(reader, file, scale, &all));
  BP_EACH(next, all) {
    next->length = bp_run_length(&next->run);
    curve *last = chains.count ? &BP_LAST(chains) : NULL;
    if (last && extend(reader->scratch, &last->run, &next->run, last->length + next->length))
      last->length += next->length;
    else
      BP_PUSH(reader->scratch, chains, *next);
  }
  int loops = 0;
  BP_EACH(chain, chains) loops += bp_run_is_loop(&chain->run);
  BP_EACH(chain, chains) {
    bp_which_wall which = BP_HUB_WALL;
    bool closed = bp_run_is_loop(&chain->run);
    if (closed) chain->run.kind = BP_RUN_SECTION;
    if (!closed && bp_names_wall(reader->scratch, chain->remark, &which))
      BP_TRY(take_wall(reader, &chain->run, which));
    else if (!closed && loops >= 2)
      bp_note(reader->context, "%s:%d: this curve does not close, so it is no section and is left out", file->name,
              chain->run.line);
    else
      BP_PUSH(reader->scratch, bp_draft_of(reader, blade + blade_named(chain->remark))->runs, chain->run);
  }
  return BP_OK;
}
