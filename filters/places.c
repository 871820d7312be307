#include "places.h"

#include "db/stage.h"
#include "format/sections/text_file.h"
#include "messages.h"

#include <ctype.h>
#include <string.h>

/* A program runs one step. */
static struct {
  bp_context *context;
  bp_pool *pool;
  const char *input_path; /* null unless a stage is to be written, which wants to know its parent */
  bp_stage input;
  BP_LIST(bp_new_stage) waiting;
} places;

static bp_status fetch(bp_context *context, bp_pool *pool, const char *path, bp_stage *found) {
  bp_place place;
  if (bp_split_place(pool, path, &place)) return bp_fetch_stage(context, pool, &place, found);
  *found = (bp_stage){0};
  BP_TRY(bp_read_plain_file(context, pool, path, &found->content));
  if (bp_is_standard_stream(path) && !found->content.size && bp_input_has_failed())
    return BP_FAIL(context, BP_BAD_INPUT, "the step before this one failed");
  return BP_OK;
}

bp_status bp_read_place(bp_context *context, bp_pool *pool, const char *path, bp_buffer *content) {
  bp_stage found;
  BP_TRY(fetch(context, pool, path, &found));
  *content = found.content;
  if (!places.input_path || strcmp(path ? path : "-", places.input_path) != 0) return BP_OK;
  places.input = (bp_stage){.uid = found.uid ? bp_format(places.pool, "%s", found.uid) : NULL, .digest = found.digest};
  return found.uid ? BP_OK : bp_digest_of(context, content->bytes, content->size, &places.input.digest);
}

/* It is stored with the output, so that a step that fails stores nothing. */
static bp_status write_later(bp_context *context, const char *path, const void *bytes, size_t size) {
  bp_new_stage stage = {.content = {.pool = places.pool}};
  bp_split_place(places.pool, bp_format(places.pool, "%s", path), &stage.place);
  bp_buffer_add(&stage.content, bytes, size);
  BP_PUSH(places.pool, places.waiting, stage);
  return bp_check_stage_name(context, &stage.place);
}

static bool stage_exists(const char *path) {
  bp_place place;
  bp_stage found;
  return bp_split_place(places.pool, path, &place) &&
         bp_identify_stage(places.context, places.pool, &place, &found) == BP_OK;
}

bp_status bp_open_places(bp_context *context, bp_pool *pool, const bp_command *command) {
  static const bp_stage_access ACCESS = {bp_read_place, write_later, stage_exists};
  places.context = context;
  places.pool = pool;
  bp_set_stage_access(&ACCESS);
  const char *outputs[] = {command->output, command->report};
  for (int i = 0; i < BP_LENGTH(outputs); i++) {
    bp_place place;
    if (!bp_split_place(pool, outputs[i], &place)) continue;
    BP_TRY(bp_check_stage_name(context, &place));
    BP_TRY(bp_check_project(context, place.project, BP_TO_CREATE));
    places.input_path = command->inputs.at[0];
  }
  return BP_OK;
}

/* The end of "r0.5" or "r0.5-mesh" names no format. */
static bool has_extension(const char *stage) {
  const char *extension = bp_extension(stage);
  for (const char *at = extension; *at; at++)
    if (!isalnum((unsigned char)*at)) return false;
  return isalpha((unsigned char)*extension) || bp_is_word(extension, "3mf");
}

/* A stage takes what the pipe would, unless its name or --format says otherwise. */
const char *bp_output_name(const bp_command *command) {
  const char *stage = bp_stage_name(command->output);
  if (!stage) return command->output;
  return has_extension(stage) || bp_option_text(&command->options, "format", 0) ? stage : NULL;
}

static void add_outputs(const bp_step *step, const char *output, const bp_outputs *files) {
  bp_place named;
  bp_split_place(places.pool, output, &named);
  BP_EACH(file, *files) {
    /* Of several files the last is the one that lists the others. */
    bp_new_stage stage = {named, file->content, !step->write && !step->write_files, file == &BP_LAST(*files)};
    if (file->path) stage.place.stage = file->path;
    BP_PUSH(places.pool, places.waiting, stage);
  }
}

static bp_status store_waiting(bp_context *context, const bp_step *step, const bp_model *model,
                               const bp_options *options) {
  if (!places.waiting.count) return BP_OK;
  bp_history_step writer = {.program = step->name, .version = bp_version()};
  BP_EACH(setting, options->settings) BP_PUSH(places.pool, writer.options, *setting);
  bp_making making = {.program = step->name,
                      .report = bp_context_report(context),
                      .input = *places.input.digest.text ? &places.input : NULL,
                      .model = model,
                      .writer = step->write || step->write_files ? &writer : NULL};
  return bp_store_stages(context, places.pool, &making, places.waiting.at, places.waiting.count);
}

/* The output goes last, so that whatever else fails leaves the old one. */
bp_status bp_deliver(bp_context *context, const bp_step *step, const bp_model *model, const bp_command *command,
                     const bp_outputs *files) {
  const char *report = bp_context_report(context);
  bool to_stage = bp_stage_name(command->output) != NULL;
  if (command->report) BP_TRY(bp_write_file(context, places.pool, command->report, report, strlen(report)));
  if (to_stage) add_outputs(step, command->output, files);
  BP_TRY(store_waiting(context, step, model, &command->options));
  return to_stage ? BP_OK : bp_write_files(context, places.pool, files);
}
