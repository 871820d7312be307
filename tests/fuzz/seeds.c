/* Each target's first inputs. */
#include "fuzz/targets.h"

#include "base/archive.h"
#include "format/stream/stream.h"
#include "fuzz/notation.h"
#include "step/step.h"
#include "support/sampler.h"
#include "support/shapes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  bp_context *context;
  bp_pool *pool;
  const fuzz_target *target;
  fuzz_inputs seeds;
} sowing;

static void must(const sowing *job, bp_status status) {
  if (status == BP_OK) return;
  (void)fprintf(stderr, "no seeds: %s\n", bp_context_message(job->context));
  abort();
}

static bp_buffer source_file(const sowing *job, const char *name) {
  bp_buffer content;
  must(job, bp_read_file(job->context, job->pool, bp_format(job->pool, BP_SOURCE_DIR "/%s", name), &content));
  return content;
}

/* A line "<< PATH" stands for that file of the source. */
static void add_listed(sowing *job) {
  char *rest = source_file(job, bp_format(job->pool, "tests/fuzz/seeds/%s.txt", job->target->name)).bytes;
  for (bp_buffer seed = {.pool = job->pool}; rest;) {
    const char *line = strsep(&rest, "\n");
    if (!rest || strcmp(line, "%%") == 0) {
      BP_PUSH(job->pool, job->seeds, seed);
      seed = (bp_buffer){.pool = job->pool};
    } else if (strncmp(line, "<< ", strlen("<< ")) == 0) {
      bp_buffer content = source_file(job, line + strlen("<< "));
      bp_buffer_add(&seed, content.bytes, content.size);
    } else {
      bp_buffer_format(&seed, "%s\n", line);
    }
  }
}

static void add_written(sowing *job, const bp_step *step, const char *form) {
  bp_model *model = bp_model_new();
  bp_make_sampler(model);
  bp_options options = {.pool = job->pool};
  if (form) bp_options_push(&options, "form", form);
  bp_outputs files;
  must(job, bp_step_write(job->context, job->pool, step, model, &options, NULL, &files));
  BP_PUSH(job->pool, job->seeds, files.at[0].content);
  bp_model_free(&model);
}

/* The first seed as a plain file, in UTF-16, and in an archive. */
static void add_saved_forms(sowing *job) {
  bp_buffer first = job->seeds.at[0], file = job->target->file ? job->target->file(job->pool, &first) : first;
  bp_buffer wide = {.pool = job->pool}, archive = {.pool = job->pool};
  const char *body = job->target->file ? file.bytes : strchr(strchr(file.bytes, '\n') + 1, '\n') + 1;
  bp_buffer_format(&wide, "%.*s\xff\xfe", (int)(body - file.bytes), file.bytes);
  for (; *body; body++) bp_buffer_add(&wide, (char[]){*body, 0}, 2);
  BP_PUSH(job->pool, job->seeds, wide);
  if (!job->target->file) return;
  bp_buffer_format(&archive, "==\n==part\n%s==notes\nnone\n", first.bytes);
  BP_PUSH(job->pool, job->seeds, file);
  BP_PUSH(job->pool, job->seeds, archive);
}

static void add_specimen(sowing *job, const char *settings, bool oriented, const char *steps) {
  bp_model model = {.pool = job->pool, .brep = bp_make_specimen(job->pool, settings, NULL)};
  if (oriented) must(job, bp_step_change(job->context, job->pool, &bp_orient_step, &model, &(bp_options){0}));
  bp_buffer seed = {.pool = job->pool};
  bp_buffer_format(&seed, "%s\n", steps);
  bp_stream_write(job->pool, &model, &seed);
  BP_PUSH(job->pool, job->seeds, seed);
}

/* The first line of each listed seed names the steps that it is for. */
static void spread_streams(sowing *job) {
  add_specimen(job, "kind=box", false, "orient");
  add_specimen(job, "kind=box", true, "check mesh iges trimmed step");
  add_specimen(job, "kind=plate skins=1", true, "blend");
  fuzz_inputs listed = job->seeds;
  job->seeds = (fuzz_inputs){0};
  BP_EACH(seed, listed) {
    char *stream = seed->bytes, *steps = strsep(&stream, "\n");
    while (steps)
      BP_PUSH(job->pool, job->seeds,
              fuzz_stream_notation(job->pool, strsep(&steps, " "), &(bp_buffer){.bytes = stream}));
  }
  BP_PUSH(job->pool, job->seeds, fuzz_stream_file(job->pool, job->seeds.at));
}

/* The first seed as a database, and as both kinds of bundle. */
static void add_bundles(sowing *job) {
  bp_outputs members = {0};
  bp_buffer zip = {.pool = job->pool}, tar = {.pool = job->pool};
  BP_PUSH(job->pool, members, (bp_output){"project.bpdb", fuzz_project_file(job->pool, job->seeds.at)});
  must(job, bp_zip(job->context, &members, &zip));
  must(job, bp_tar_gz(job->context, &members, &tar));
  BP_PUSH(job->pool, job->seeds, members.at[0].content);
  BP_PUSH(job->pool, job->seeds, zip);
  BP_PUSH(job->pool, job->seeds, tar);
}

fuzz_inputs fuzz_seeds(bp_pool *pool, const fuzz_target *target) {
  sowing job = {bp_context_new(), pool, target, {0}};
  add_listed(&job);
  if (!job.seeds.at) abort();
  if (strcmp(target->name, "iges") == 0) {
    add_written(&job, &bp_iges_write_step, "solid");
    add_written(&job, &bp_iges_write_step, "trimmed");
  }
  if (strcmp(target->name, "step") == 0) add_written(&job, &bp_step_write_step, NULL);
  if (strcmp(target->name, "stream") == 0)
    spread_streams(&job);
  else if (strcmp(target->name, "bundle") == 0)
    add_bundles(&job);
  else
    add_saved_forms(&job);
  bp_context_free(&job.context);
  return job.seeds;
}
