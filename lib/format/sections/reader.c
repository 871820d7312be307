#include "format/sections/reader.h"

#include "base/number.h"

#include <string.h>

bp_blade_draft *bp_draft_of(bp_sections_reader *reader, int blade) {
  while (reader->blades.count <= blade) BP_PUSH(reader->scratch, reader->blades, (bp_blade_draft){0});
  return &reader->blades.at[blade];
}

void bp_state_units(bp_sections_reader *reader, const bp_text_file *file, const char *symbol) {
  if (!reader->request->units)
    reader->units = symbol;
  else if (strcmp(symbol, reader->units) != 0)
    bp_note(reader->context, "%s states its unit as %s, and is read in %s as asked", file->name, symbol, reader->units);
}

void bp_state_axis(bp_sections_reader *reader, char axis) {
  if (!reader->axis) reader->axis = axis;
}

void bp_take_statements(bp_sections_reader *reader, const bp_text_file *file, const char *text) {
  bp_statements stated = bp_find_statements(reader->scratch, text);
  if (stated.units) bp_state_units(reader, file, stated.units);
  bp_state_axis(reader, stated.axis);
  if (!reader->model->row.blades) reader->model->row.blades = stated.blades;
}

bp_status bp_need_axis(bp_sections_reader *reader, const bp_text_file *file) {
  if (reader->axis) return BP_OK;
  return BP_FAIL(reader->context, BP_BAD_INPUT, "%s does not say what axis the walls turn about; give --axis x, y or z",
                 file->name);
}

bp_status bp_need_units(bp_sections_reader *reader, const bp_text_file *file, double *scale) {
  if (!reader->units)
    return BP_FAIL(reader->context, BP_BAD_INPUT,
                   "%s does not state its unit of length; give --units with " BP_UNIT_NAMES, file->name);
  *scale = bp_unit_length(reader->units);
  return BP_OK;
}

bool bp_wall_is_given(const bp_sections_reader *reader, bp_which_wall which) {
  return (which == BP_HUB_WALL ? reader->request->hub : reader->request->shroud) != NULL;
}

bp_status bp_set_wall(bp_sections_reader *reader, bp_which_wall which, const bp_run *run, bool straight) {
  bp_layout *layout = &reader->model->layout;
  bp_wall_line *wall = which == BP_HUB_WALL ? &layout->hub : &layout->shroud;
  const char *name = which == BP_HUB_WALL ? "hub" : "shroud";
  if (wall->points.count)
    return BP_BAD_LINE(reader->context, run->file, run->line, "this is a second %s; choose one with --%s", name, name);
  BP_TRY(bp_check_reach(reader->context, run));
  wall->straight = straight;
  double same = bp_run_resolution(run);
  BP_EACH(item, run->points) {
    if (item->point.y < 0)
      return BP_BAD_LINE(reader->context, run->file, run->line,
                         "the %s has a negative radius at its point %d; name its columns with --wall-columns", name,
                         (int)(item - run->points.at) + 1);
    if (!wall->points.count || bp_distance(BP_LAST(wall->points), item->point) > same)
      BP_PUSH(reader->model->pool, wall->points, item->point);
  }
  if (wall->points.count >= 2) return BP_OK;
  return BP_BAD_LINE(reader->context, run->file, run->line,
                     "the %s needs two points that differ in axial position or radius", name);
}
