#include "format/iges/iges_read.h"

#include "base/file.h"
#include "format/iges/read_geometry.h"

#include <string.h>

static const char own_system[] = "bladepipe";

/* Whether the entity would have put a shape in the model. */
static bool is_geometry(const bp_iges_entity *entity) {
  enum { LAST_SHAPE = 199, RECTANGULAR_ARRAY = 412, CIRCULAR_ARRAY = 414, EXTERNAL_REFERENCE = 416 };
  int type = entity->type;
  if (entity->annotation || entity->parametric || type == IGES_MATRIX || type == IGES_DIRECTION) return false;
  if (type == IGES_PLANE) return entity->form != 0;
  if (type == IGES_COPIOUS) return bp_iges_is_curve(entity) || bp_iges_is_points(entity);
  return (type >= IGES_ARC && type <= LAST_SHAPE) || (type >= IGES_VERTEX_LIST && type <= IGES_SHELL) ||
         type == RECTANGULAR_ARRAY || type == CIRCULAR_ARRAY || type == EXTERNAL_REFERENCE;
}

/* Reports by type what was skipped, of geometry or of the rest, and returns it in words; null if nothing was. */
static const char *count_skipped(const bp_iges_file *file, bool geometry) {
  bp_doubles types = {0};
  BP_EACH(entity, file->entities)
    if (!entity->used && entity->type != 0 && is_geometry(entity) == geometry)
      BP_PUSH(file->scratch, types, entity->type);
  if (types.count > 0) bp_sort_doubles(types.at, types.count);
  bp_buffer words = {.pool = file->scratch};
  bp_report_object(file->context, geometry ? "skipped_geometry" : "skipped");
  for (int first = 0, next = 0; first < types.count; first = next) {
    while (next < types.count && types.at[next] == types.at[first]) next++;
    bp_buffer_format(&words, "%s%d of type %.0f", first > 0 ? ", " : "", next - first, types.at[first]);
    bp_report_number(file->context, bp_format(file->scratch, "%.0f", types.at[first]), next - first);
  }
  bp_report_close(file->context);
  return words.bytes;
}

static void report_skipped(bp_iges_file *file, bool nothing_read) {
  const char *geometry = count_skipped(file, true), *rest = count_skipped(file, false);
  const bp_iges_entity *first = file->entities.at;
  while (geometry && (first->used || !is_geometry(first))) first++;
  if (nothing_read && geometry)
    bp_iges_fail_at(file, first->line,
                    "none of the geometry can be read (%s); export it as trimmed surfaces or B-rep solids", geometry);
  else if (nothing_read)
    bp_iges_fail_at(file, first ? first->line : BP_LAST(file->global).number, "the file holds no geometry, only %s",
                    rest ? rest : "a header");
  if (file->failed) return;
  if (geometry)
    bp_note(file->context,
            "%s, from line %d: GEOMETRY LEFT OUT, of a kind that is not read or placed by nothing that is: %s",
            file->name, first->line, geometry);
  if (rest) bp_note(file->context, "%s: skipped what is not geometry: %s", file->name, rest);
}

static const char *locate(const void *data, const void *item) {
  const bp_iges_file *file = data;
  const bp_iges_entity *entity = item;
  return bp_format(file->scratch, "line %d: %s", entity->line, bp_iges_describe(file, entity));
}

bp_status bp_iges_read(bp_context *context, bp_pool *scratch, const char *file_name, const char *bytes, size_t size,
                       bp_model *model) {
  bp_iges_file file = {.context = context, .scratch = scratch, .name = file_name};
  bp_iges_split_lines(&file, bytes, size);
  if (!file.failed) bp_iges_read_sections(&file);
  double most_points = BP_SPARE_CONTROL_POINTS + (double)size;
  if (!file.failed) bp_iges_link(&file, most_points);
  if (file.failed) return BP_BAD_INPUT;

  bp_iges_reader reader = {.file = &file,
                           .pool = model->pool,
                           .scratch = scratch,
                           .brep = &model->brep,
                           .own_file = file.system && strncmp(file.system, own_system, strlen(own_system)) == 0,
                           .budget = most_points,
                           .made = BP_NEW(scratch, bp_iges_made, file.entities.count),
                           .import = {context, scratch, &model->brep, file_name, &file, .locate = locate}};
  if (!model->name) model->name = bp_iges_kept_text(&reader, file.product);
  bp_report_text(context, "written_by", file.system);
  bp_report_text(context, "unit", file.unit_name);
  bp_report_number(context, "model_scale", file.scale);
  bp_report_number(context, "entities", file.entities.count);
  bp_iges_read_tree(&reader);
  if (!file.failed) report_skipped(&file, reader.import.bodies.count == 0);
  if (file.failed) return BP_BAD_INPUT;
  BP_TRY(bp_import_build(&reader.import));
  bp_number_namesakes(scratch, &model->brep);
  bp_report_number(context, "bodies", model->brep.bodies.count);
  bp_report_number(context, "faces", model->brep.faces.count);
  return BP_OK;
}

bp_status bp_iges_read_curves(bp_context *context, bp_pool *pool, const char *path, bp_curve_list *curves) {
  bp_buffer content;
  bp_model model = {.pool = pool, .brep.pool = pool};
  /* The reader's report is not this step's. */
  bp_context *own = bp_context_new();
  if (!own) bp_memory_exhausted();
  bp_status status = bp_read_file(own, pool, path, &content);
  if (status == BP_OK) status = bp_iges_read(own, pool, path, content.bytes, content.size, &model);
  if (status != BP_OK) bp_set_message(context, "%s", bp_context_message(own));
  bp_context_free(&own);
  BP_TRY(status);
  BP_EACH(body, model.brep.bodies)
    BP_EACH(edge, body->edges) BP_PUSH(pool, *curves, model.brep.edges.at[*edge].curve);
  return BP_OK;
}
