#include "format/sections/sections_read.h"

#include "base/file.h"
#include "format/sections/columns.h"
#include "format/sections/reader.h"

#include <string.h>

static bp_status load(bp_sections_reader *reader, const char *path, const bp_text_file **loaded) {
  bp_text_file *file = BP_NEW(reader->scratch, bp_text_file, 1);
  *loaded = file;
  return bp_load_text(reader->context, reader->scratch, path, file);
}

typedef BP_LIST(bp_text_file) file_list;

/* The files by what they hold. */
typedef struct {
  file_list blade, splitters, walls;
} sorted_files;

static bool is_whole_set(const bp_text_file *file) { return bp_is_inf(file) || bp_is_geomturbo(file); }

/* Among several inputs, a file's name may say that it is a wall or a splitter. */
static void sort_input(const bp_sections_reader *reader, const bp_text_file *file, bool among_others,
                       sorted_files *files) {
  bp_which_wall which = BP_HUB_WALL;
  file_list *list = &files->blade;
  if (among_others && !is_whole_set(file)) {
    if (bp_names_wall(reader->scratch, file->base_name, &which) && bp_is_wall_table(reader, file))
      list = &files->walls;
    else if (strcasestr(file->base_name, "splitter") && !strcasestr(file->base_name, "main"))
      list = &files->splitters;
  }
  BP_PUSH(reader->scratch, *list, *file);
}

static bp_status sort_files(bp_sections_reader *reader, sorted_files *files) {
  const bp_sections_request *request = reader->request;
  const bp_text_file *file = NULL;
  BP_EACH(path, request->inputs) {
    BP_TRY(load(reader, *path, &file));
    sort_input(reader, file, request->inputs.count > 1, files);
  }
  if (!files->blade.count) {
    files->blade = files->splitters;
    files->splitters = (file_list){0};
  }
  BP_EACH(path, request->splitters) {
    BP_TRY(load(reader, *path, &file));
    BP_PUSH(reader->scratch, files->splitters, *file);
  }
  BP_EACH(item, files->blade)
    if (files->blade.count > 1 && is_whole_set(item))
      return BP_FAIL(reader->context, BP_BAD_ARGUMENT, "%s is a whole row; give it without other sections", item->name);
  return BP_OK;
}

static bp_status read_blade_file(bp_sections_reader *reader, const bp_text_file *file, int blade) {
  if (bp_is_geomturbo(file)) return bp_read_geomturbo(reader, file, blade);
  if (reader->request->row > 1) return BP_FAIL(reader->context, BP_IMPOSSIBLE, "%s holds only one row", file->name);
  if (bp_is_word(bp_extension(file->name), "bgi|rtzt"))
    return BP_BAD_LINE(reader->context, file, 1, "the file holds a design, not sections; use blade-stack");
  if (bp_is_inf(file)) return bp_read_inf(reader, file, blade);
  if (bp_is_ibl(file)) return bp_read_ibl(reader, file, blade);
  if (bp_has_arrays(reader->scratch, file)) return bp_read_arrays(reader, file, blade);
  return bp_read_section_table(reader, file, blade);
}

static bp_status read_wall_file(bp_sections_reader *reader, const bp_text_file *file, bp_which_wall which) {
  if (bp_has_arrays(reader->scratch, file)) return bp_read_wall_arrays(reader, file, which);
  return bp_read_wall_table(reader, file, which);
}

static int whole_sections(const bp_runs *runs, int first) {
  int count = 0;
  for (int i = first; i < runs->count; i++) count += bp_run_is_loop(&runs->at[i]);
  return count;
}

/* A file of several whole sections is a splitter by itself; the others make one together. */
static bp_status read_splitters(bp_sections_reader *reader, const file_list *files) {
  int splitter = reader->blades.count;
  BP_EACH(file, *files) {
    int before = bp_draft_of(reader, splitter)->runs.count;
    BP_TRY(read_blade_file(reader, file, splitter));
    if (whole_sections(&bp_draft_of(reader, splitter)->runs, before) > 1) splitter = reader->blades.count;
  }
  return BP_OK;
}

static bp_status read_files(bp_sections_reader *reader) {
  sorted_files files = {0};
  BP_TRY(sort_files(reader, &files));
  BP_EACH(file, files.blade) bp_offer_heading(reader, file);
  BP_EACH(file, files.splitters) bp_offer_heading(reader, file);
  BP_EACH(file, files.blade) BP_TRY(read_blade_file(reader, file, 0));
  BP_TRY(read_splitters(reader, &files.splitters));
  BP_EACH(file, files.walls) {
    bp_which_wall which = BP_HUB_WALL;
    if (bp_names_wall(reader->scratch, file->base_name, &which) && !bp_wall_is_given(reader, which))
      BP_TRY(read_wall_file(reader, file, which));
  }
  for (bp_which_wall which = BP_HUB_WALL; which <= BP_SHROUD_WALL; which++) {
    if (!bp_wall_is_given(reader, which)) continue;
    const bp_text_file *file = NULL;
    BP_TRY(load(reader, which == BP_HUB_WALL ? reader->request->hub : reader->request->shroud, &file));
    BP_TRY(read_wall_file(reader, file, which));
  }
  return BP_OK;
}

/* Scales the profiles and spreads them evenly over the span. One profile serves for both ends. */
static bp_status raise_profiles(bp_sections_reader *reader, bp_runs *runs) {
  const bp_sections_request *request = reader->request;
  if (request->span == 0)
    return BP_FAIL(reader->context, BP_BAD_INPUT,
                   "%s is a profile in two dimensions; give the blade's height with --span", runs->at[0].file->name);
  if (runs->count == 1) {
    bp_run copy = {runs->at[0].file, runs->at[0].line, BP_RUN_SECTION, {0}};
    bp_run_append(reader->scratch, &copy, &runs->at[0], false);
    BP_PUSH(reader->scratch, *runs, copy);
  }
  for (int i = 0; i < runs->count; i++) {
    bp_run *run = &runs->at[i];
    bp_box box = bp_box_empty();
    BP_EACH(item, run->points) box = bp_box_add(box, item->point);
    if (box.high.x <= box.low.x)
      return BP_BAD_LINE(reader->context, run->file, run->line, "the profile has no length along x; check --columns");
    double scale = request->chord > 0 ? request->chord / (box.high.x - box.low.x) : 1;
    double height = request->root + request->span * i / (runs->count - 1);
    BP_EACH(item, run->points)
      item->point =
          bp_from_axis_frame(reader->axis ? reader->axis : 'x', scale * item->point.x, scale * item->point.y, height);
  }
  return BP_OK;
}

static const char *stack_name(bp_pool *pool, int index) {
  if (index < 2) return index ? "splitter" : "blade";
  return bp_format(pool, "splitter-%d", index);
}

static bp_status add_stack(bp_sections_reader *reader, bp_blade_draft *draft) {
  const bp_sections_request *request = reader->request;
  bp_pool *pool = reader->model->pool;
  bp_layout *layout = &reader->model->layout;
  BP_TRY(bp_close_runs(reader->context, reader->scratch, &draft->runs));
  const bp_run *first = draft->runs.at;
  if (layout->stacks.count > BP_MOST_SPLITTERS)
    return BP_BAD_LINE(reader->context, first->file, first->line,
                       "this is past the limit of %d splitters; give the blades of one pitch", BP_MOST_SPLITTERS);
  if (draft->runs.count > BP_MOST_SECTIONS)
    return BP_BAD_LINE(reader->context, first[BP_MOST_SECTIONS].file, first[BP_MOST_SECTIONS].line,
                       "this is past the limit of %d sections in a blade; leave some out", BP_MOST_SECTIONS);
  if (draft->is_flat)
    BP_TRY(raise_profiles(reader, &draft->runs));
  else if (request->span > 0 || request->chord > 0 || request->root > 0)
    return BP_BAD_LINE(reader->context, first->file, first->line,
                       "--span, --chord and --root are for profiles in two dimensions, and this one has three; leave "
                       "them out, or choose two with --columns, such as -,x,y");
  else if (draft->runs.count < 2)
    return BP_BAD_LINE(reader->context, first->file, first->line,
                       "this is the blade's only section, and it needs two; name the files of all of them, part them "
                       "with blank lines, or make this a profile with --columns, such as -,x,y, and --span");
  bp_stack stack = {
      .name = stack_name(pool, layout->stacks.count), .leading = draft->leading, .trailing = draft->trailing};
  BP_EACH(run, draft->runs) {
    bp_section section;
    BP_TRY(bp_run_to_section(reader->context, pool, run, &section));
    BP_PUSH(pool, stack.sections, section);
  }
  BP_PUSH(pool, layout->stacks, stack);
  return BP_OK;
}

static const char *model_name(bp_pool *pool, const char *path) {
  if (bp_is_standard_stream(path)) return NULL;
  const char *name = bp_base_name(path);
  size_t extension = strlen(bp_extension(name));
  return bp_format(pool, "%.*s", (int)(strlen(name) - extension - (extension > 0)), name);
}

bp_status bp_read_sections(bp_context *context, bp_pool *scratch, bp_sections_request *request, bp_model *model) {
  bp_sections_reader reader = {context, scratch, request, model, request->units, request->axis, {0}, {0}};
  BP_TRY(read_files(&reader));
  BP_EACH(draft, reader.blades)
    if (draft->runs.count) BP_TRY(add_stack(&reader, draft));
  if (request->inputs.count && !model->layout.stacks.count)
    return BP_FAIL(context, BP_BAD_INPUT, "%s holds only a wall; name the blade's sections too",
                   bp_input_name(request->inputs.at[0]));
  if (request->inputs.count) model->name = model_name(model->pool, request->inputs.at[0]);
  model->row.has_axis = reader.axis != 0;
  if (reader.axis) model->row.axis = bp_from_axis_frame(reader.axis, 1, 0, 0);
  if (request->blades) model->row.blades = request->blades;
  request->units = reader.units;
  request->axis = reader.axis;
  return BP_OK;
}
