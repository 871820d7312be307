/* Tables as old reports print them: each quantity is an array under its own heading, wrapped over several lines. */
#include "format/sections/columns.h"
#include "format/sections/reader.h"

#include <string.h>

typedef enum { AXIAL, RADIUS, ARC, THICKNESS, QUANTITIES } quantity;
enum { LEAST_ARRAY = 2, NO_WALL = -1 };

typedef struct {
  quantity what;
  int wall, line;
  bp_doubles values;
} array;
typedef BP_LIST(array) arrays;

/* Such as "Zhub", "R shroud", "Axial Distance" or "Radius*Theta". QUANTITIES if it names none. */
static array read_heading(bp_pool *pool, const bp_text_line *line) {
  array found = {QUANTITIES, NO_WALL, line->number, {0}};
  if (line->numbers || !line->cells.count || !*line->text) return found;
  const char *text = line->text;
  bp_which_wall which = BP_HUB_WALL;
  const char *rest = text + 1 + strspn(text + 1, " _");
  if (bp_is_word(rest, "hub|shroud|casing") && bp_names_wall(pool, rest, &which)) {
    found.wall = (int)which;
    if (strchr("ZzXx", *text)) found.what = AXIAL;
    if (strchr("Rr", *text)) found.what = RADIUS;
  } else if (strcasestr(text, "tangential thickness")) {
    found.what = THICKNESS;
  } else if (strcasestr(text, "radius*theta") == text || strcasestr(text, "r*theta") == text) {
    found.what = ARC;
  } else if (bp_is_word(text, "axial distance|axial|radius")) {
    found.what = bp_is_word(text, "radius") ? RADIUS : AXIAL;
  }
  return found;
}

/* A count such as "31 points", or a lone scale factor, may come first. *STRAY becomes a line that breaks an array. */
static arrays find_arrays(bp_pool *pool, const bp_text_file *file, const bp_text_line **stray) {
  arrays all = {0};
  array open = {.what = QUANTITIES};
  double factor = 1;
  BP_EACH(line, file->lines) {
    if (!line->cells.count) continue;
    bool fresh = !open.values.count;
    if (line->numbers < line->cells.count) {
      if (fresh && line->numbers == 1 && bp_is_word(bp_word(line, 1), "points")) continue;
      if (open.what != QUANTITIES && 2 * line->numbers > line->cells.count && !*stray) *stray = line;
      if (open.values.count >= LEAST_ARRAY) BP_PUSH(pool, all, open);
      open = read_heading(pool, line);
      factor = 1;
    } else if (fresh && line->numbers == 1 && line + 1 < file->lines.at + file->lines.count && line[1].numbers > 1) {
      factor = line->cells.at[0].value;
    } else if (open.what != QUANTITIES) {
      BP_EACH(cell, line->cells) BP_PUSH(pool, open.values, factor * cell->value);
    }
  }
  if (open.values.count >= LEAST_ARRAY) BP_PUSH(pool, all, open);
  return all;
}

bool bp_has_arrays(bp_pool *pool, const bp_text_file *file) {
  const bp_text_line *stray = NULL;
  arrays all = find_arrays(pool, file, &stray);
  bool axial = false, radius = false;
  BP_EACH(item, all) {
    axial |= item->what == AXIAL;
    radius |= item->what == RADIUS;
  }
  return axial && radius;
}

/* One array of each quantity: a wall, or a stream surface through the blade. */
typedef struct {
  const array *of[QUANTITIES];
  int wall, line, count;
} surface;
typedef BP_LIST(surface) surfaces;

static bp_status read_surfaces(bp_sections_reader *reader, const bp_text_file *file, surfaces *list) {
  const bp_text_line *stray = NULL;
  arrays all = find_arrays(reader->scratch, file, &stray);
  if (stray) return BP_BAD_LINE(reader->context, file, stray->number, "'%.80s' is not all numbers", stray->text);
  for (int i = 0; all.count && i < all.at[0].line; i++) bp_take_statements(reader, file, file->lines.at[i].text);
  BP_EACH(item, all) {
    if (!list->count || BP_LAST(*list).of[item->what] || BP_LAST(*list).wall != item->wall)
      BP_PUSH(reader->scratch, *list, (surface){.wall = item->wall, .line = item->line, .count = item->values.count});
    surface *last = &BP_LAST(*list);
    last->of[item->what] = item;
    if (item->values.count != last->count)
      return BP_BAD_LINE(reader->context, file, item->line, "this array has %d numbers, and the one at line %d has %d",
                         item->values.count, last->line, last->count);
  }
  BP_EACH(item, *list)
    if (!item->of[AXIAL] || !item->of[RADIUS] || (item->wall == NO_WALL && (!item->of[ARC] || !item->of[THICKNESS])))
      return BP_BAD_LINE(reader->context, file, item->line, "the arrays from here on do not give all of %s",
                         item->wall == NO_WALL ? "axial distance, radius*theta, tangential thickness and radius"
                                               : "Z and R");
  return BP_OK;
}

static double value_of(const surface *from, quantity what, int index) { return from->of[what]->values.at[index]; }

static bp_status take_wall(bp_sections_reader *reader, const bp_text_file *file, const surface *from,
                           bp_which_wall which) {
  double scale = 0;
  BP_TRY(bp_need_units(reader, file, &scale));
  bp_run run = {.file = file, .line = from->line};
  for (int i = 0; i < from->count; i++)
    BP_PUSH(reader->scratch, run.points,
            (bp_section_point){.point = bp_scale(bp_uv(value_of(from, AXIAL, i), value_of(from, RADIUS, i)), scale)});
  return bp_set_wall(reader, which, &run, false);
}

bp_status bp_read_wall_arrays(bp_sections_reader *reader, const bp_text_file *file, bp_which_wall which) {
  surfaces list = {0};
  BP_TRY(read_surfaces(reader, file, &list));
  BP_EACH(item, list)
    if (item->wall == (int)which) return take_wall(reader, file, item, which);
  const char *name = which == BP_HUB_WALL ? "hub" : "shroud";
  return BP_BAD_LINE(reader->context, file, 1, "the file has no arrays Z%s and R%s", name, name);
}

/* The blade is where there is thickness. *REACHES_ON says that the surface runs on beyond it at both ends. */
static bp_status take_section(bp_sections_reader *reader, const bp_text_file *file, const surface *from, int blade,
                              bool *reaches_on) {
  double scale = 0;
  BP_TRY(bp_need_units(reader, file, &scale));
  int first = 0, last = from->count - 1;
  while (first < last && value_of(from, THICKNESS, first) == 0 && value_of(from, THICKNESS, first + 1) == 0) first++;
  while (first < last && value_of(from, THICKNESS, last) == 0 && value_of(from, THICKNESS, last - 1) == 0) last--;
  if (first == last)
    return BP_BAD_LINE(reader->context, file, from->of[THICKNESS]->line, "the thickness is zero throughout");
  *reaches_on &= first > 0 && last < from->count - 1;
  bp_run run = {.file = file, .line = from->line, .kind = BP_RUN_SECTION};
  for (int step = first; step <= 2 * last - first + 1; step++) {
    int i = step <= last ? step : 2 * last + 1 - step;
    double radius = value_of(from, RADIUS, i);
    double arc = value_of(from, ARC, i) - (step <= last ? 0 : value_of(from, THICKNESS, i));
    if (radius <= 0)
      return BP_BAD_LINE(reader->context, file, from->of[RADIUS]->line, "radius %d is not above zero", i + 1);
    bp_vec point = bp_from_cylindrical(reader->axis, value_of(from, AXIAL, i), radius, arc / radius);
    BP_PUSH(reader->scratch, run.points, (bp_section_point){.point = bp_scale(point, scale)});
  }
  BP_PUSH(reader->scratch, bp_draft_of(reader, blade)->runs, run);
  return BP_OK;
}

bp_status bp_read_arrays(bp_sections_reader *reader, const bp_text_file *file, int blade) {
  surfaces list = {0};
  BP_TRY(read_surfaces(reader, file, &list));
  bp_state_axis(reader, 'z');
  bool walls = !blade && list.count > 1;
  BP_EACH(item, list) {
    if (item->wall == NO_WALL) {
      BP_TRY(take_section(reader, file, item, blade, &walls));
      continue;
    }
    walls = false;
    if (!bp_wall_is_given(reader, item->wall)) BP_TRY(take_wall(reader, file, item, item->wall));
  }
  for (bp_which_wall which = BP_HUB_WALL; walls && which <= BP_SHROUD_WALL; which++)
    if (!bp_wall_is_given(reader, which))
      BP_TRY(take_wall(reader, file, which == BP_HUB_WALL ? list.at : &BP_LAST(list), which));
  return BP_OK;
}
