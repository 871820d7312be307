#include "base/file.h"

#include "base/bounds.h"
#include "base/number.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
  READ_STEP = 1 << 16,
  PIPE_ROOM = 1 << 20, /* the most that Linux grants by default */
  MAX_LINKS = 40,
  MAX_NAME_TRIES = 1000
};

bool bp_is_standard_stream(const char *path) { return !path || strcmp(path, "-") == 0; }
const char *bp_input_name(const char *path) { return bp_is_standard_stream(path) ? "standard input" : path; }

static const bp_stage_access *stage_access;

void bp_set_stage_access(const bp_stage_access *access) { stage_access = access; }

const char *bp_stage_name(const char *path) {
  static const char SUFFIX[] = ".bpdb";
  for (const char *at = path ? strstr(path, SUFFIX) : NULL; at; at = strstr(at, SUFFIX)) {
    at += strlen(SUFFIX);
    if (*at == ':' || !*at) return at + (*at == ':');
  }
  return NULL;
}

static bp_status refuse_stage(bp_context *context, const char *path) {
  return BP_FAIL(context, BP_IMPOSSIBLE,
                 "%s: only the programs open projects (.bpdb); use a file, with proj-db cat or proj-db put", path);
}

bool bp_file_exists(const char *path) {
  return stage_access && bp_stage_name(path) ? stage_access->exists(path) : access(path, F_OK) == 0;
}

/* The helpers here return 0 or an errno. */
typedef struct {
  int descriptor, error;
  bp_buffer *content;
  bool too_large, zeros;
} reading;

static bool is_all_zeros(const char *bytes, size_t size) { return !*bytes && memcmp(bytes, bytes + 1, size - 1) == 0; }

/* A buffer doubles, which at the last step would take twice the limit. */
static char *make_room(bp_buffer *content) {
  size_t most = BP_MOST_BYTES + 2 * (size_t)READ_STEP;
  if (content->size + READ_STEP >= content->room && 2 * content->room > most) {
    content->bytes = bp_resize(content->pool, content->bytes, most, 1);
    content->room = most;
  }
  return bp_buffer_reserve(content, READ_STEP);
}

static void read_all(void *data) {
  reading *job = data;
  bp_buffer *content = job->content;
  struct stat status;
  bool sized = fstat(job->descriptor, &status) == 0 && S_ISREG(status.st_mode);
  job->too_large = sized && status.st_size > BP_MOST_BYTES;
  if (job->too_large) return;
  bp_buffer_reserve(content, sized ? (size_t)status.st_size + READ_STEP : PIPE_ROOM);
  for (ssize_t count = -1; count && !job->error && !job->too_large && !job->zeros;) {
    bool unchecked = content->size <= BP_MOST_LEADING_ZEROS;
    char *end = make_room(content);
    count = read(job->descriptor, end, content->room - content->size - 1);
    if (count > 0) bp_buffer_extend(content, (size_t)count);
    if (count < 0 && errno != EINTR) job->error = errno;
    job->too_large = content->size > BP_MOST_BYTES;
    job->zeros =
        unchecked && content->size > BP_MOST_LEADING_ZEROS && is_all_zeros(content->bytes, BP_MOST_LEADING_ZEROS + 1);
  }
}

bp_status bp_read_plain_file(bp_context *context, bp_pool *pool, const char *path, bp_buffer *content) {
  *content = (bp_buffer){.pool = pool};
  bool standard = bp_is_standard_stream(path);
  reading job = {standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC), .content = content};
  if (job.descriptor < 0) return BP_FAIL(context, BP_IO_ERROR, "cannot read %s: %s", path, strerror(errno));
  bool completed = bp_catch_exhaustion(read_all, &job);
  if (!standard) close(job.descriptor);
  const char *name = bp_input_name(path);
  if (!completed && content->size == 0) bp_memory_exhausted();
  if (!completed)
    return BP_FAIL(context, BP_NO_MEMORY,
                   "%s: out of memory after %zu MiB, with no end yet; the limit on input is %d MiB", name,
                   content->size / BP_MIB, BP_MOST_BYTES / BP_MIB);
  if (job.error) return BP_FAIL(context, BP_IO_ERROR, "cannot read %s: %s", name, strerror(job.error));
  if (job.too_large)
    return BP_FAIL(context, BP_BAD_INPUT, "%s is larger than the limit of %d MiB; export it in parts", name,
                   BP_MOST_BYTES / BP_MIB);
  if (job.zeros)
    return BP_FAIL(context, BP_BAD_INPUT, "%s starts with more zero bytes than the limit of %d MiB, as no format does",
                   name, BP_MOST_LEADING_ZEROS / BP_MIB);
  return BP_OK;
}

bp_status bp_read_file(bp_context *context, bp_pool *pool, const char *path, bp_buffer *content) {
  if (stage_access) return stage_access->read(context, pool, path, content);
  return bp_stage_name(path) ? refuse_stage(context, path) : bp_read_plain_file(context, pool, path, content);
}

static int write_all(int descriptor, const char *bytes, size_t size) {
  while (size) {
    ssize_t count = write(descriptor, bytes, size);
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return errno;
    bytes += count;
    size -= (size_t)count;
  }
  return 0;
}

static int write_and_close(int descriptor, const char *bytes, size_t size) {
  int error = write_all(descriptor, bytes, size);
  return close(descriptor) != 0 && !error ? errno : error;
}

static int write_descriptor(int descriptor, const char *bytes, size_t size) {
#ifdef F_SETPIPE_SZ
  (void)fcntl(descriptor, F_SETPIPE_SZ, PIPE_ROOM); /* so that a stage hands its model over in one go */
#endif
  return write_all(descriptor, bytes, size);
}

/* The open descriptor that PATH stands for, or -1. Opening it afresh would lose its position in a file. */
static int named_descriptor(const char *path) {
  static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
  const char *end = path + strlen(path);
  for (int i = 0; i < BP_LENGTH(folders); i++) {
    size_t length = strlen(folders[i]);
    int descriptor = -1;
    if (strncmp(path, folders[i], length) == 0 && bp_parse_int(path + length, end, &descriptor) == end)
      return descriptor;
  }
  return -1;
}

static int folder_length(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? (int)(slash + 1 - path) : 0;
}

/* What the links from PATH lead to, which need not exist; null if they go round. */
static const char *follow_links(bp_pool *pool, const char *path) {
  for (int i = 0; i < MAX_LINKS; i++) {
    char target[PATH_MAX];
    ssize_t length = named_descriptor(path) < 0 ? readlink(path, target, sizeof target) : -1;
    if (length <= 0) return path;
    path = bp_format(pool, "%.*s%.*s", target[0] == '/' ? 0 : folder_length(path), path, (int)length, target);
  }
  return NULL;
}

typedef struct {
  const char *target;
  const struct stat *old; /* null if the file is new */
  const char *bytes;
  size_t size;
  char temporary[PATH_MAX + BP_NUMBER_ROOM];
} replacement;

static int write_beside(replacement *file) {
  const char *path = file->target;
  if (file->old && access(path, W_OK) != 0) return errno;
  int descriptor = -1;
  for (int i = 0; descriptor < 0; i++) {
    (void)snprintf(file->temporary, sizeof file->temporary, "%.*s.bladepipe-%d-%d", folder_length(path), path,
                   (int)getpid(), i);
    descriptor =
        open(file->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, file->old ? S_IRUSR | S_IWUSR : DEFFILEMODE);
    if (descriptor < 0 && (errno != EEXIST || i == MAX_NAME_TRIES)) return errno;
  }
  if (file->old) (void)fchmod(descriptor, file->old->st_mode & ACCESSPERMS);
  int error = write_and_close(descriptor, file->bytes, file->size);
  if (error) unlink(file->temporary);
  return error;
}

/* An interrupt waits until the temporary files are gone. After an error, *FAILED is the file that had it. */
static int replace_all(replacement *files, int count, int *failed) {
  sigset_t all, before;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &before);
  int error = 0, written = 0;
  for (; written < count && !error; written += !error) {
    *failed = written;
    error = write_beside(&files[written]);
  }
  for (int i = 0; i < written; i++) {
    if (!error && rename(files[i].temporary, files[i].target) != 0) {
      error = errno;
      *failed = i;
    }
    if (error) unlink(files[i].temporary);
  }
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return error;
}

static int replace(const char *path, const struct stat *old, const char *bytes, size_t size) {
  int failed = 0;
  return replace_all(&(replacement){path, old, bytes, size, ""}, 1, &failed);
}

static int write_path(bp_pool *scratch, const char *path, const char *bytes, size_t size) {
  const char *target = follow_links(scratch, path);
  if (!target) return ELOOP;
  int descriptor = named_descriptor(target);
  if (descriptor >= 0) return write_descriptor(descriptor, bytes, size);
  struct stat old;
  if (stat(path, &old) != 0) return errno == ENOENT ? replace(target, NULL, bytes, size) : errno;
  if (S_ISREG(old.st_mode)) return replace(target, &old, bytes, size);
  descriptor = open(path, O_WRONLY | O_CLOEXEC);
  return descriptor < 0 ? errno : write_and_close(descriptor, bytes, size);
}

bp_status bp_write_file(bp_context *context, bp_pool *scratch, const char *path, const void *bytes, size_t size) {
  if (bp_stage_name(path))
    return stage_access ? stage_access->write(context, path, bytes, size) : refuse_stage(context, path);
  bool standard = bp_is_standard_stream(path);
  int error = standard ? write_descriptor(STDOUT_FILENO, bytes, size) : write_path(scratch, path, bytes, size);
  if (!error) return BP_OK;
  return BP_FAIL(context, BP_IO_ERROR, "cannot write %s: %s", standard ? "standard output" : path, strerror(error));
}

static int plan_replacement(bp_pool *scratch, const bp_output *file, replacement *plan) {
  *plan = (replacement){follow_links(scratch, file->path), NULL, file->content.bytes, file->content.size, ""};
  if (!plan->target) return ELOOP;
  struct stat *old = BP_NEW(scratch, struct stat, 1);
  if (stat(file->path, old) != 0) return errno == ENOENT ? 0 : errno;
  plan->old = old;
  if (S_ISDIR(old->st_mode)) return EISDIR;
  return S_ISREG(old->st_mode) ? 0 : ENOTSUP;
}

bp_status bp_write_files(bp_context *context, bp_pool *scratch, const bp_outputs *files) {
  const bp_output *first = files->at;
  if (files->count == 1) return bp_write_file(context, scratch, first->path, first->content.bytes, first->content.size);
  BP_EACH(file, *files)
    if (bp_stage_name(file->path)) return refuse_stage(context, file->path);
  replacement *plans = BP_NEW(scratch, replacement, files->count);
  int error = 0, failed = 0;
  for (int i = 0; i < files->count && !error; i++) {
    failed = i;
    error = plan_replacement(scratch, &files->at[i], &plans[i]);
  }
  if (!error) error = replace_all(plans, files->count, &failed);
  if (!error) return BP_OK;
  return BP_FAIL(context, BP_IO_ERROR, "cannot write %s: %s", files->at[failed].path, strerror(error));
}
