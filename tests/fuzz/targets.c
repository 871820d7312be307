#include "fuzz/targets.h"

#include "base/archive.h"
#include "db/bundle.h"
#include "field/formula.h"
#include "filters/sweep/table.h"
#include "format/design/editor.h"
#include "format/materials/table.h"
#include "format/stream/stream.h"
#include "format/xml/parsers.h"
#include "fuzz/notation.h"
#include "step/step.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_FILES = 8 };

struct fuzz_trial {
  bp_context *context;
  bp_pool *scratch;
  const fuzz_target *target;
  const bp_buffer *input;
  bp_buffer file;
  bp_model *model;
};

static void require(bool holds, const char *rule, const char *detail) {
  if (holds) return;
  (void)fprintf(stderr, "FINDING: %s: %s\n", rule, detail);
  abort();
}

static bp_status check_outcome(const fuzz_trial *trial, bp_status status) {
  require(status != BP_NO_MEMORY, "memory ran out", bp_context_message(trial->context));
  require(status == BP_OK || *bp_context_message(trial->context), "a refusal has no message", "");
  return status;
}

/* The stream's reader checks every index, basis and range. */
static void check_model(const fuzz_trial *trial) {
  bp_buffer stream = {.pool = trial->scratch};
  bp_stream_write(trial->scratch, trial->model, &stream);
  bp_model again = {.pool = trial->scratch, .brep.pool = trial->scratch};
  bp_status status = bp_stream_read(trial->context, trial->scratch, "again.bpx", &stream, &again);
  require(status == BP_OK, "the next step cannot read the model", bp_context_message(trial->context));
}

static bool is_same_tree(const bp_xml_element *a, const bp_xml_element *b) {
  bool same = strcmp(a->name, b->name) == 0 && strcmp(a->text, b->text) == 0 && strcmp(a->tail, b->tail) == 0 &&
              a->line == b->line && a->attribute_count == b->attribute_count && a->child_count == b->child_count;
  for (int i = 0; same && i < a->attribute_count; i++)
    same = strcmp(a->attributes[i].name, b->attributes[i].name) == 0 &&
           strcmp(a->attributes[i].value, b->attributes[i].value) == 0;
  for (a = a->first, b = b->first; same && a && b; a = a->next, b = b->next) same = is_same_tree(a, b);
  return same;
}

static void check_xml_shortcut(const fuzz_trial *trial, const bp_buffer *content) {
  const bp_xml_element *ours = bp_xml_parse_plain(trial->scratch, content), *theirs = NULL;
  if (!ours) return;
  bp_status status = bp_xml_parse_any(trial->context, trial->scratch, "xml", content, &theirs);
  require(status == BP_OK && is_same_tree(ours, theirs), "libxml2 reads it otherwise",
          bp_context_message(trial->context));
}

/* An input that starts with "==" becomes a zip archive of the files in it. */
static bp_status read_cad(const fuzz_trial *trial, const bp_step *step) {
  bp_buffer file = trial->file;
  if (strncmp(file.bytes, "==", 2) == 0) {
    bp_outputs members = fuzz_split_files(trial->scratch, &file);
    BP_EACH(member, members) {
      if (!*member->path) member->path = "nameless";
      member->content = trial->target->file(trial->scratch, &member->content);
    }
    file = (bp_buffer){.pool = trial->scratch};
    BP_TRY(bp_zip(trial->context, &members, &file));
  }
  return bp_step_read(trial->context, trial->scratch, step, "part", &file, trial->model);
}

static bp_status read_iges(const fuzz_trial *trial) { return read_cad(trial, &bp_iges_read_step); }
static bp_status read_step(const fuzz_trial *trial) { return read_cad(trial, &bp_step_read_step); }

static char folder[FILENAME_MAX];

static void remove_folder(void) { rmdir(folder); }

static const char *in_folder(bp_pool *pool, const char *name) {
  if (!*folder) {
    (void)snprintf(folder, sizeof folder, "%s/bladepipe-fuzz-XXXXXX", getenv("TMPDIR") ?: "/tmp");
    require(mkdtemp(folder) && atexit(remove_folder) == 0, "no folder can be made", folder);
  }
  char *path = bp_format(pool, "%s/%.100s", folder, name);
  for (char *at = path + strlen(folder) + 1; (at = strchr(at, '/'));) *at = '_';
  return path;
}

/* An .inf or a design may name other files. None of them is to be outside the folder. */
static void confine_paths(const bp_buffer *text) {
  for (char *at = text->bytes + 1; at < text->bytes + text->size; at++)
    if ((*at == '/' || *at == '\\') && at[1] != '>' && (at[-1] <= ' ' || strchr("\"'.:,;", at[-1]))) *at = '_';
}

/* WORDS are files' names, and settings such as "units=mm". */
static bp_status gather_files(const fuzz_trial *trial, const bp_step *step, char *words) {
  bp_options options = {.pool = trial->scratch};
  const char *paths[MOST_FILES + 1] = {0};
  for (int count = 0; words && count < MOST_FILES;) {
    char *value = strsep(&words, " \n"), *name = strsep(&value, "=");
    const bp_option *option = bp_find_option(step->options, name);
    if (value && option && strcmp(option->argument, "FILE") == 0)
      bp_options_push(&options, name, strcmp(name, "save-design") ? in_folder(trial->scratch, value) : "/dev/null");
    else if (value)
      bp_options_push(&options, name, value);
    else if (*name)
      paths[count++] = in_folder(trial->scratch, name);
  }
  BP_TRY(bp_options_check(trial->context, &options, step->options));
  if (!paths[0]) return BP_FAIL(trial->context, BP_BAD_ARGUMENT, "no file is named");
  return bp_step_gather(trial->context, trial->scratch, step, paths, &options, trial->model);
}

/* The table is the file "table", and each of the WORDS a formula and a mixture. */
static bp_status read_materials(const fuzz_trial *trial, char *words) {
  bp_materials table = {0};
  BP_TRY(bp_read_materials(trial->context, trial->scratch, NULL, &table));
  BP_TRY(bp_read_materials(trial->context, trial->scratch, in_folder(trial->scratch, "table"), &table));
  if (table.count > BP_MOST_MATERIALS) table.count = BP_MOST_MATERIALS;
  while (words) {
    const char *word = strsep(&words, "\n");
    const bp_formula *formula = NULL;
    if (check_outcome(trial, bp_parse_formula(trial->context, trial->scratch, word, true, &formula)) == BP_OK)
      bp_formula_at(formula, &(bp_whereabouts){{1, 2, 3}, {0, 0.5, 1}, {0, 0, 1}});
    else
      check_outcome(trial, bp_parse_mixture(trial->context, trial->scratch, &table, word, &(bp_mixture){0}));
  }
  return BP_OK;
}

/* "@WORDS", and then files as for fuzz_split_files. */
static bp_status read_folder(const fuzz_trial *trial, const bp_step *step) {
  bp_outputs files = fuzz_split_files(trial->scratch, &trial->file);
  char *words = files.at[0].content.bytes;
  if (*words++ != '@' || files.count > MOST_FILES) return BP_FAIL(trial->context, BP_BAD_ARGUMENT, "not the notation");
  for (bp_output *file = files.at + 1; file < files.at + files.count; file++) {
    file->path = in_folder(trial->scratch, file->path);
    confine_paths(&file->content);
    check_xml_shortcut(trial, &file->content);
    FILE *out = fopen(file->path, "wb");
    if (!out) continue;
    (void)fwrite(file->content.bytes, 1, file->content.size, out);
    (void)fclose(out);
  }
  bp_status status = *words == '\n' ? read_materials(trial, words) : gather_files(trial, step, words);
  for (int i = 1; i < files.count; i++) unlink(files.at[i].path);
  return status;
}

static bp_status read_sections(const fuzz_trial *trial) { return read_folder(trial, &bp_sect_read_step); }
static bp_status read_design(const fuzz_trial *trial) { return read_folder(trial, &bp_stack_step); }

/* A line of words, a line that is passed over, and then the file. */
static bp_buffer split_heading(const fuzz_trial *trial, char **words) {
  char *rest = trial->file.bytes;
  *words = strsep(&rest, "\n");
  if (rest) strsep(&rest, "\n");
  char *end = trial->file.bytes + trial->file.size;
  return (bp_buffer){trial->scratch, rest ?: end, (size_t)(end - (rest ?: end)), 0};
}

static bp_status read_cases(const fuzz_trial *trial) {
  char *words = NULL;
  bp_buffer table = split_heading(trial, &words);
  return bp_read_cases(trial->context, trial->scratch, "cases.csv", &table, &(bp_cases){0});
}

static double next_number(char **words) { return *words ? strtod(strsep(words, " "), NULL) : 0; }

static int next_choice(char **words, const char *const *choices) {
  return (int)bp_max(0, *words ? bp_find_word(choices, strsep(words, " ")) : 0);
}

/* The words are: section, edit, diagram, x, y, name, value. */
static bp_status edit_design(const fuzz_trial *trial) {
  char *words = NULL;
  bp_buffer text = split_heading(trial, &words), same = {.pool = trial->scratch}, changed = same;
  confine_paths(&text);
  bp_design_file file = {trial->scratch, in_folder(trial->scratch, "d.xml"), NULL};
  bp_editor editor;
  BP_TRY(bp_design_text(trial->context, trial->scratch, file.name, &text, &text, &(bool){false}));
  BP_TRY(bp_editor_open(trial->context, trial->scratch, file.name, &text, &editor));
  bp_design_source_write(editor.source, &same);
  require(same.size == text.size && memcmp(same.bytes, text.bytes, text.size) == 0, "saving changes the text", "");
  bp_editor_choose(&editor, (int)bp_max(0, bp_min(MOST_FILES, next_number(&words))));
  bp_edit edit = {.kind = next_choice(&words, bp_edit_names)};
  edit.diagram = next_choice(&words, bp_diagram_names);
  edit.to.x = next_number(&words);
  edit.to.y = next_number(&words);
  edit.name = strsep(&words, " ") ?: "";
  edit.value = words ?: "";
  if (!isfinite(edit.to.x + edit.to.y)) return BP_FAIL(trial->context, BP_BAD_ARGUMENT, "no place");
  BP_TRY(bp_editor_edit(&editor, &edit, &changed));
  bp_status status = bp_design_file_parse(trial->context, &file, &changed, &(bp_design_hints){0});
  require(status == BP_OK, "the edited text cannot be parsed", bp_context_message(trial->context));
  return BP_OK;
}

static bp_status run_step(const fuzz_trial *trial, const bp_step *step, const bp_options *options) {
  BP_TRY(bp_step_change(trial->context, trial->scratch, step, trial->model, options));
  if (step->change) check_model(trial);
  return bp_step_write(trial->context, trial->scratch, step, trial->model, options, NULL, &(bp_outputs){0});
}

/* A step may refuse the model, but must not fault. A mesh of absurd geometry takes long, so it runs in a process of its
   own, which is given up after a second. */
static void survive_step(const fuzz_trial *trial, const bp_step *step, const bp_options *options) {
  pid_t child = fork();
  if (child == 0) {
    (void)signal(SIGPROF, SIG_DFL);
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = 1}, NULL);
    check_outcome(trial, run_step(trial, step, options));
    _exit(0);
  }
  int status = 0;
  while (waitpid(child, &status, 0) < 0) require(errno == EINTR, "no process can be started", strerror(errno));
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGPROF)
    (void)fprintf(stderr, "given up: %s\n", step->name);
  else
    require(status == 0, "a later step failed", step->name);
}

static bp_status read_stream(const fuzz_trial *trial) {
  static const struct {
    const char *name;
    const bp_step *step;
    const char *settings[4];
  } LATER[] = {{"@check\n", &bp_info_step, {"check", "", "json", ""}},
               {"@faces\n", &bp_info_step, {"faces", ""}},
               {"@orient\n", &bp_orient_step, {0}},
               {"@skin\n", &bp_skin_step, {0}},
               {"@row\n", &bp_row_step, {0}},
               {"@blend\n", &bp_blend_step, {0}},
               {"@core\n", &bp_core_step, {0}},
               {"@slot\n", &bp_slot_step, {0}},
               {"@diffuse\n", &bp_diffuse_step, {"net", "3x3x3", "fix", "root:1"}},
               {"@iges\n", &bp_iges_write_step, {0}},
               {"@trimmed\n", &bp_iges_write_step, {"form", "trimmed"}},
               {"@step\n", &bp_step_write_step, {0}},
               {"@sections\n", &bp_sect_write_step, {"format", "geomturbo"}},
               {"@mesh\n", &bp_mesh_write_step, {"format", "obj", "angle", "45"}},
               {"@field\n", &bp_mesh_write_step, {"format", "vtu", "cells", "2x2x2"}},
               {"@plot\n", &bp_plot_step, {"format", "svg", "show", "meridional"}}};
  check_xml_shortcut(trial, &trial->file);
  BP_TRY(bp_stream_read(trial->context, trial->scratch, "in.bpx", &trial->file, trial->model));
  for (int i = 0; i < BP_LENGTH(LATER); i++) {
    if (strncmp(trial->input->bytes, LATER[i].name, strlen(LATER[i].name)) != 0) continue;
    bp_options options = {.pool = trial->scratch};
    for (int k = 0; k < BP_LENGTH(LATER[i].settings) && LATER[i].settings[k]; k += 2)
      bp_options_push(&options, LATER[i].settings[k], LATER[i].settings[k + 1]);
    survive_step(trial, LATER[i].step, &options);
  }
  return BP_OK;
}

static bp_status read_bundle(const fuzz_trial *trial) {
  return bp_check_bundle(trial->context, trial->scratch, "bundle", &trial->file, BP_MOST_BYTES);
}

const fuzz_target *fuzz_find_target(const char *name) {
  static const fuzz_target TARGETS[] = {{"iges", fuzz_iges_file, read_iges},
                                        {"step", fuzz_step_file, read_step},
                                        {"sections", NULL, read_sections},
                                        {"bladegen", NULL, read_design},
                                        {"design", NULL, read_design},
                                        {"editor", NULL, edit_design},
                                        {"cases", NULL, read_cases},
                                        {"stream", fuzz_stream_file, read_stream},
                                        {"bundle", fuzz_project_file, read_bundle}};
  int i = 0;
  while (i < BP_LENGTH(TARGETS) && strcmp(TARGETS[i].name, name) != 0) i++;
  require(i < BP_LENGTH(TARGETS), "there is no such target", name);
  return &TARGETS[i];
}

static bp_status try_input(bp_context *context, bp_pool *scratch, void *data) {
  fuzz_trial *trial = data;
  bp_buffer file = trial->target->file ? trial->target->file(scratch, trial->input) : *trial->input;
  trial->context = context;
  trial->scratch = scratch;
  /* A copy of just that size, so that a sanitizer sees a read past the closing zero. */
  trial->file = (bp_buffer){scratch, BP_CLONE(scratch, file.bytes, file.size + 1), file.size, file.size + 1};
  BP_TRY(trial->target->read(trial));
  check_model(trial);
  return BP_OK;
}

bool fuzz_run(const fuzz_target *target, const bp_buffer *input) {
  bp_context *context = bp_context_new();
  bp_context_set_threads(context, 1);
  fuzz_trial trial = {.target = target, .input = input, .model = bp_model_new()};
  bp_status status = bp_guard(context, try_input, &trial);
  check_outcome(&trial, status);
  bp_model_free(&trial.model);
  bp_context_free(&context);
  return status == BP_OK;
}
