#include "base/archive.h"

#include "base/loader.h"

#include <archive.h>
#include <archive_entry.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { FAULT_ROOM = 256, READ_STEP = 1 << 16, MOST_LISTED = 5 };

/* clang-format off */
#define LIBARCHIVE_FUNCTIONS(X)                                                                                        \
  X(archive_error_string) X(archive_free) X(archive_read_new) X(archive_read_support_filter_gzip)                      \
  X(archive_read_support_filter_bzip2) X(archive_read_support_filter_xz) X(archive_read_support_format_raw)            \
  X(archive_read_support_format_zip) X(archive_read_support_format_tar) X(archive_read_open_memory)                    \
  X(archive_read_next_header) X(archive_read_data) X(archive_write_new) X(archive_write_set_format_zip)                \
  X(archive_write_set_bytes_in_last_block) X(archive_write_open_memory) X(archive_write_header) X(archive_write_data)  \
  X(archive_write_close) X(archive_entry_new) X(archive_entry_free) X(archive_entry_pathname)                          \
  X(archive_entry_filetype) X(archive_entry_set_pathname) X(archive_entry_set_mode) X(archive_write_set_options)      \
  X(archive_filter_count) X(archive_write_set_format_ustar) X(archive_write_add_filter_gzip) X(archive_entry_set_size)
/* clang-format on */
#define SYMBOL(name) BP_SYMBOL(lib, name)

static struct {
  LIBARCHIVE_FUNCTIONS(BP_DECLARE_SYMBOL)
  unsigned long (*crc32)(unsigned long, const void *, unsigned); /* zlib's, which libarchive brings along */
} lib;
static const bp_symbol SYMBOLS[] = {LIBARCHIVE_FUNCTIONS(SYMBOL) SYMBOL(crc32){0}};
static bp_library libarchive = {.title = "libarchive", .soname = BP_ARCHIVE_SONAME, .symbols = SYMBOLS};

static const char *fault_of(struct archive *archive) {
  const char *fault = lib.archive_error_string(archive);
  return fault ? fault : "libarchive gives no reason";
}

static bool has_mark(const bp_buffer *content, size_t offset, const char *mark) {
  return content->size >= offset + strlen(mark) && memcmp(content->bytes + offset, mark, strlen(mark)) == 0;
}

static bool is_gzip(const bp_buffer *content) { return has_mark(content, 0, "\037\213"); }

static bool is_compressed(const bp_buffer *content) {
  return is_gzip(content) || has_mark(content, 0, "\3757zXZ") ||
         (has_mark(content, 0, "BZh") && has_mark(content, 4, "1AY&SY"));
}

static bool is_archive(const bp_buffer *content) {
  enum { TAR_NAME_END = 99, TAR_MARK = 257 };
  return has_mark(content, 0, "PK\3\4") || has_mark(content, 0, "PK\5\6") ||
         (has_mark(content, TAR_MARK, "ustar") && content->bytes[TAR_NAME_END] == '\0');
}

/* The work on one layer of packing. */
typedef struct {
  bp_context *context;
  bp_pool *pool;
  const bp_wanted_file *wanted;
  bp_output *file;
  struct archive *archive;
  size_t packed, unpacked; /* the first is the size of the outermost layer */
  bp_status status;
} unpacking;

static bp_status damaged(const unpacking *job, const char *fault) {
  return BP_FAIL(job->context, BP_BAD_INPUT, "%s: it cannot be unpacked, being cut off, damaged or encrypted (%.*s)",
                 job->file->path, (int)strcspn(fault, "\n"), fault);
}

/* Reads on in the current member until CONTENT has ENOUGH bytes, or to its end. */
static bp_status read_on(unpacking *job, bp_buffer *content, size_t enough) {
  while (content->size < enough) {
    la_ssize_t count = lib.archive_read_data(job->archive, bp_buffer_reserve(content, READ_STEP), READ_STEP);
    if (count < 0) return damaged(job, fault_of(job->archive));
    bp_buffer_extend(content, (size_t)count);
    if (count == 0) break;
    job->unpacked += (size_t)count;
    if (job->unpacked > job->wanted->most_bytes)
      return BP_FAIL(job->context, BP_BAD_INPUT, "%s: it unpacks to more than the limit of %zu MiB; export it in parts",
                     job->file->path, job->wanted->most_bytes >> 20);
    if (job->unpacked > BP_SPARE_UNPACKED + BP_MOST_UNPACKING * job->packed)
      return BP_FAIL(job->context, BP_BAD_INPUT,
                     "%s: it unpacks to more than the limit of %d MiB and %d times its size; unpack it first",
                     job->file->path, BP_SPARE_UNPACKED / BP_MIB, BP_MOST_UNPACKING);
  }
  return BP_OK;
}

static uint32_t little_endian(const char *bytes) {
  uint32_t value = 0;
  for (int i = 3; i >= 0; i--) value = value << 8 | (unsigned char)bytes[i];
  return value;
}

/* libarchive passes over the sum and size that end a gzip file. They cover its last part, which is usually all. */
static bool gzip_sum_holds(const bp_buffer *packed, const bp_buffer *plain) {
  if (packed->size < 8) return false;
  uint32_t sum = little_endian(packed->bytes + packed->size - 8),
           size = little_endian(packed->bytes + packed->size - 4);
  return size <= plain->size && lib.crc32(0, plain->bytes + plain->size - size, size) == sum;
}

static bp_status decompress(unpacking *job) {
  struct archive_entry *entry;
  bp_buffer plain = {.pool = job->pool};
  if (lib.archive_read_next_header(job->archive, &entry) != ARCHIVE_OK) return damaged(job, fault_of(job->archive));
  BP_TRY(read_on(job, &plain, SIZE_MAX));
  bool once = lib.archive_filter_count(job->archive) == 2; /* reading the memory counts as one */
  if (is_gzip(&job->file->content) && once && !gzip_sum_holds(&job->file->content, &plain))
    return damaged(job, "its check sum is wrong");
  job->file->content = plain;
  return BP_OK;
}

static const char *printable(bp_pool *pool, const char *name) {
  char *copy = bp_format(pool, "%s", name ? name : "?");
  for (char *at = copy; *at; at++)
    if ((unsigned char)*at < ' ') *at = '?';
  return copy;
}

static const char *listed(bp_pool *pool, const bp_outputs *members) {
  bp_buffer words = {.pool = pool};
  for (int i = 0; i < members->count && i < MOST_LISTED; i++)
    bp_buffer_format(&words, "%s%s", i > 0 ? ", " : "", members->at[i].path);
  if (members->count > MOST_LISTED) bp_buffer_format(&words, " and %d more", members->count - MOST_LISTED);
  return words.bytes ? words.bytes : "nothing";
}

static bp_status choose(const unpacking *job, const bp_outputs *fitting, const bp_outputs *others) {
  const bp_output *chosen = fitting->count == 1 ? fitting->at : NULL;
  const char *path = job->file->path, *kind = job->wanted->kind;
  BP_EACH(member, *fitting)
    if (job->wanted->root && strcmp(member->path, job->wanted->root) == 0) chosen = member;
  if (fitting->count == 0)
    return BP_FAIL(job->context, BP_BAD_INPUT, "%s: the archive holds no %s file; it holds %s", path, kind,
                   listed(job->pool, others));
  if (!chosen)
    return BP_FAIL(job->context, BP_BAD_INPUT,
                   "%s: the archive holds %d %s files (%s); unpack the one that you want, as with unzip -p", path,
                   fitting->count, kind, listed(job->pool, fitting));
  if (fitting->count > 1)
    bp_note(job->context, "%s: of %s, only %s is read", path, listed(job->pool, fitting), chosen->path);
  *job->file = (bp_output){bp_format(job->pool, "%s(%s)", path, chosen->path), chosen->content};
  return BP_OK;
}

static bp_status extract(unpacking *job) {
  bp_outputs fitting = {0}, others = {0};
  bp_buffer content = {.pool = job->pool};
  struct archive_entry *entry;
  for (int status; (status = lib.archive_read_next_header(job->archive, &entry)) != ARCHIVE_EOF;) {
    /* A warning is about the spelling of a name. */
    if (status != ARCHIVE_OK && status != ARCHIVE_WARN) return damaged(job, fault_of(job->archive));
    if (lib.archive_entry_filetype(entry) != AE_IFREG) continue;
    bp_output member = {.path = printable(job->pool, lib.archive_entry_pathname(entry))};
    BP_TRY(read_on(job, &content, READ_STEP));
    if (!job->wanted->fits(content.bytes, content.size)) {
      BP_PUSH(job->pool, others, member);
      bp_buffer_cut(&content, 0);
      continue;
    }
    BP_TRY(read_on(job, &content, SIZE_MAX));
    member.content = content;
    BP_PUSH(job->pool, fitting, member);
    content = (bp_buffer){.pool = job->pool};
  }
  return choose(job, &fitting, &others);
}

static void unpack_layer(void *data) {
  unpacking *job = data;
  const bp_buffer *content = &job->file->content;
  bool compressed = is_compressed(content);
  if (!compressed) {
    lib.archive_read_support_format_zip(job->archive);
    lib.archive_read_support_format_tar(job->archive);
  } else {
    lib.archive_read_support_format_raw(job->archive);
    if (is_gzip(content))
      lib.archive_read_support_filter_gzip(job->archive);
    else if (*content->bytes == 'B')
      lib.archive_read_support_filter_bzip2(job->archive);
    else
      lib.archive_read_support_filter_xz(job->archive);
  }
  if (lib.archive_read_open_memory(job->archive, content->bytes, content->size) != ARCHIVE_OK)
    job->status = damaged(job, fault_of(job->archive));
  else
    job->status = compressed ? decompress(job) : extract(job);
}

bp_status bp_unpack(bp_context *context, bp_pool *pool, const bp_wanted_file *wanted, bp_output *file) {
  size_t packed = file->content.size;
  for (int layer = 0; is_compressed(&file->content) || is_archive(&file->content); layer++) {
    if (layer == BP_MOST_PACKINGS)
      return BP_FAIL(context, BP_BAD_INPUT, "%s: it is packed more often than the limit of %d times over", file->path,
                     BP_MOST_PACKINGS);
    BP_TRY(bp_need_library(context, &libarchive));
    unpacking job = {.context = context,
                     .pool = pool,
                     .wanted = wanted,
                     .file = file,
                     .packed = packed,
                     .archive = lib.archive_read_new()};
    bool completed = job.archive && bp_catch_exhaustion(unpack_layer, &job);
    lib.archive_free(job.archive);
    if (!completed) bp_memory_exhausted();
    BP_TRY(job.status);
  }
  return BP_OK;
}

/* In a zip archive the size is left unsaid: it follows the data, and strict readers refuse a header that gives it as
   well. */
static bool add_member(struct archive *archive, bool is_zip, const bp_output *member) {
  const bp_buffer *content = &member->content;
  struct archive_entry *entry = lib.archive_entry_new();
  if (!entry) return false;
  lib.archive_entry_set_pathname(entry, member->path);
  lib.archive_entry_set_mode(entry, AE_IFREG | 0644);
  if (!is_zip) lib.archive_entry_set_size(entry, (la_int64_t)content->size);
  bool added = lib.archive_write_header(archive, entry) == ARCHIVE_OK;
  lib.archive_entry_free(entry);
  for (size_t done = 0; added && done < content->size;) {
    la_ssize_t count = lib.archive_write_data(archive, content->bytes + done, content->size - done);
    added = count > 0;
    done += (size_t)count;
  }
  return added;
}

static bool choose_format(struct archive *archive, bool is_zip) {
  if (is_zip)
    return lib.archive_write_set_format_zip(archive) == ARCHIVE_OK &&
           lib.archive_write_set_options(archive, "zip:!zip64") == ARCHIVE_OK;
  return lib.archive_write_set_format_ustar(archive) == ARCHIVE_OK &&
         lib.archive_write_add_filter_gzip(archive) == ARCHIVE_OK &&
         lib.archive_write_set_options(archive, "gzip:!timestamp") == ARCHIVE_OK;
}

static bp_status pack(bp_context *context, bool is_zip, const bp_outputs *members, bp_buffer *out) {
  enum { HEADER_ROOM = 512, WORST_GROWTH = 64 };
  BP_TRY(bp_need_library(context, &libarchive));
  size_t room = HEADER_ROOM, used = 0;
  BP_EACH(member, *members)
    room += HEADER_ROOM + 2 * strlen(member->path) + member->content.size + member->content.size / WORST_GROWTH;
  char *bytes = bp_buffer_reserve(out, room), fault[FAULT_ROOM];
  struct archive *archive = lib.archive_write_new();
  if (!archive) bp_memory_exhausted();
  bool written = choose_format(archive, is_zip) &&
                 lib.archive_write_set_bytes_in_last_block(archive, 1) == ARCHIVE_OK &&
                 lib.archive_write_open_memory(archive, bytes, room, &used) == ARCHIVE_OK;
  BP_EACH(member, *members) written = written && add_member(archive, is_zip, member);
  written = written && lib.archive_write_close(archive) == ARCHIVE_OK;
  (void)snprintf(fault, sizeof fault, "%s", fault_of(archive));
  lib.archive_free(archive);
  if (!written) return BP_FAIL(context, BP_IO_ERROR, "cannot make an archive: %s", fault);
  bp_buffer_extend(out, used);
  return BP_OK;
}

bp_status bp_zip(bp_context *context, const bp_outputs *members, bp_buffer *out) {
  return pack(context, true, members, out);
}

bp_status bp_tar_gz(bp_context *context, const bp_outputs *members, bp_buffer *out) {
  return pack(context, false, members, out);
}
