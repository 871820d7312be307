#include "fuzz/notation.h"

#include "db/project.h"
#include "format/stream/coding.h"
#include "support/iges_text.h"
#include "support/step_text.h"

#include <stdlib.h>
#include <string.h>

static bp_buffer buffer_of(bp_pool *pool, const char *text) {
  bp_buffer buffer = {.pool = pool};
  bp_buffer_text(&buffer, text);
  return buffer;
}

bp_buffer fuzz_iges_file(bp_pool *pool, const bp_buffer *input) {
  if (*input->bytes != '@') return *input;
  char *rest = bp_format(pool, "%s", input->bytes + 1), *global = strsep(&rest, "\n");
  iges_text text = {.u = &(unit){.pool = pool}, .global = *global ? global : NULL, .line_end = "\n"};
  while (rest && *rest) {
    char *line = strsep(&rest, "\n"), *end = strrchr(line, ';');
    int pointer = iges_add(&text, 0, "%.*s;", (int)(end ? (size_t)(end - line) : strlen(line)), line);
    if (!end) continue;
    iges_entry *entry = iges_entry_at(&text, pointer);
    entry->form = (int)strtol(end + 1, &end, 10);
    entry->matrix = (int)strtol(end, &end, 10);
    entry->colour = (int)strtol(end, &end, 10);
    entry->status = bp_format(pool, "%08d", (int)strtol(end, &end, 10));
    entry->label = end + (*end == ' ');
  }
  return buffer_of(pool, iges_bytes(&text));
}

bp_buffer fuzz_step_file(bp_pool *pool, const bp_buffer *input) {
  return *input->bytes == '@' ? buffer_of(pool, step_file(&(unit){.pool = pool}, input->bytes + 1)) : *input;
}

bp_buffer fuzz_stream_file(bp_pool *pool, const bp_buffer *input) {
  if (*input->bytes != '@') return *input;
  bp_buffer file = buffer_of(pool, "");
  char *rest = bp_format(pool, "%s", input->bytes);
  for (strsep(&rest, "\n"); rest;) {
    bp_buffer_text(&file, strsep(&rest, "{"));
    bp_doubles values = {0};
    for (char *array = strsep(&rest, "}"); array;) {
      const char *word = strsep(&array, " ");
      if (*word) BP_PUSH(pool, values, strtod(word, NULL));
    }
    if (values.at) bp_encode_doubles(&file, values.at, (size_t)values.count);
  }
  return file;
}

bp_buffer fuzz_stream_notation(bp_pool *pool, const char *step, const bp_buffer *stream) {
  bp_buffer notation = {.pool = pool}, array = {.pool = pool};
  bp_buffer_format(&notation, "@%s\n", step);
  for (const char *at = stream->bytes; *at;) {
    int length = (int)strcspn(at, "<>");
    const char *piece = bp_format(pool, "%.*s", length, at);
    bool is_array = at[length] == '<' && bp_decode_doubles(piece, &array) && array.size > 0;
    for (size_t i = 0; is_array && i < array.size / sizeof(double); i++) {
      bp_buffer_text(&notation, i ? " " : "{");
      bp_buffer_number(&notation, ((const double *)array.bytes)[i]);
    }
    bp_buffer_text(&notation, is_array ? "}" : piece);
    at += length;
    if (*at) bp_buffer_add(&notation, at++, 1);
  }
  return notation;
}

typedef struct {
  char *statements;
  bp_buffer image;
} scripting;

static bp_status run_statements(bp_project *project, void *data) {
  scripting *job = data;
  while (job->statements) {
    const char *statement = strsep(&job->statements, "\n");
    /* These could open a file, or run for ever. */
    if (strcasestr(statement, "attach") || strcasestr(statement, "vacuum") || strcasestr(statement, "pragma") ||
        (strcasestr(statement, "recursive") && strncmp(statement, "CREATE VIEW", strlen("CREATE VIEW")) != 0))
      continue;
    bp_sql_script(project, statement);
    project->status = BP_OK;
  }
  return bp_project_image(project, &job->image);
}

bp_buffer fuzz_project_file(bp_pool *pool, const bp_buffer *input) {
  if (*input->bytes != '@') return *input;
  scripting job = {bp_format(pool, "%s", input->bytes + 1), buffer_of(pool, "")};
  bp_context *context = bp_context_new();
  if (bp_with_opening(context, &(bp_opening){"new", BP_TO_CREATE, .in_memory = true}, run_statements, &job) != BP_OK)
    bp_buffer_cut(&job.image, 0);
  bp_context_free(&context);
  return job.image;
}

bp_outputs fuzz_split_files(bp_pool *pool, const bp_buffer *input) {
  static const char MARK[] = "\n==";
  bp_outputs files = {0};
  const char *name = "", *at = input->bytes, *end = at + input->size;
  for (;;) {
    const char *mark = memmem(at, (size_t)(end - at), MARK, strlen(MARK));
    BP_PUSH(pool, files, (bp_output){name, {.pool = pool}});
    bp_buffer_add(&BP_LAST(files).content, at, (size_t)((mark ? mark + 1 : end) - at));
    if (!mark) return files;
    at = mark + strlen(MARK);
    name = bp_format(pool, "%.*s", (int)strcspn(at, "\n"), at);
    at += strlen(name);
    at += at < end;
  }
}
