#include "db/bundle.h"

#include "db/merge.h"

static const char MEMBER[] = "project.bpdb";

typedef struct {
  bp_opening source;
  bp_buffer *image; /* or null */
} rebuilding;

static bp_status copy_source(bp_project *copy, void *data) {
  const rebuilding *job = data;
  BP_TRY(bp_merge_into(copy, &job->source, 1));
  return job->image ? bp_project_image(copy, job->image) : BP_OK;
}

/* Merges SOURCE into a new project in memory. */
static bp_status rebuild(bp_context *context, bp_opening source, bp_buffer *image) {
  return bp_with_opening(context, &(bp_opening){source.name, BP_TO_CREATE, .in_memory = true}, copy_source,
                         &(rebuilding){source, image});
}

static bp_status check_size(bp_project *project, void *data) {
  /* The archive's headers count towards the limit when it is unpacked. */
  enum { MARGIN = 1 << 20 };
  (void)data;
  int64_t pages = bp_sql_integer(project, "PRAGMA page_count") - bp_sql_integer(project, "PRAGMA freelist_count");
  if (pages * bp_sql_integer(project, "PRAGMA page_size") < BP_MOST_BYTES - MARGIN) return BP_OK;
  return BP_FAIL(project->context, BP_IMPOSSIBLE, "%s is over a bundle's limit of %d MiB; copy the file itself",
                 project->name, BP_MOST_BYTES / BP_MIB);
}

bp_status bp_pack_project(bp_context *context, bp_pool *scratch, const char *path, bool as_zip, bp_buffer *out) {
  bp_outputs members = {0};
  BP_PUSH(scratch, members, (bp_output){MEMBER, {.pool = scratch}});
  BP_TRY(bp_with_project(context, path, BP_TO_READ, check_size, NULL));
  BP_TRY(rebuild(context, (bp_opening){.name = path, .purpose = BP_TO_COPY}, &members.at[0].content));
  return as_zip ? bp_zip(context, &members, out) : bp_tar_gz(context, &members, out);
}

/* On return FILE is the project that it held. Members' names are only ever printed. */
static bp_status open_bundle(bp_context *context, bp_pool *scratch, size_t most_bytes, bp_output *file) {
  BP_TRY(bp_unpack(context, scratch, &(bp_wanted_file){"project", bp_is_database, MEMBER, most_bytes}, file));
  if (!bp_is_database(file->content.bytes, file->content.size))
    return BP_FAIL(context, BP_BAD_INPUT, "%s is %s; proj-db pack makes one", file->path,
                   file->content.size ? "not a bundle" : "empty, not a bundle");
  return rebuild(context, (bp_opening){file->path, BP_TO_COPY, true, &file->content, NULL}, NULL);
}

bp_status bp_check_bundle(bp_context *context, bp_pool *scratch, const char *name, const bp_buffer *bytes,
                          size_t most_bytes) {
  return open_bundle(context, scratch, most_bytes, &(bp_output){name, *bytes});
}

bp_status bp_unpack_bundle(bp_context *context, bp_pool *scratch, const char *name, const bp_buffer *bytes,
                           const char *path) {
  bp_output file = {name, *bytes};
  BP_TRY(open_bundle(context, scratch, BP_MOST_BYTES, &file));
  return bp_with_project(context, path, BP_TO_CREATE, copy_source,
                         &(rebuilding){{file.path, BP_TO_COPY, true, &file.content, NULL}, NULL});
}
