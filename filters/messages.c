#include "messages.h"

#include <linux/magic.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

static bool failure_is_explained;

/* Each line in one write, so that the stages of a pipeline do not mingle. A name from a file must not steer the
   terminal, so a line stops at a control character and goes on after it. */
void bp_say(const char *program, const char *text) {
  while (*text) {
    int length = 0;
    while ((unsigned char)text[length] >= ' ' || text[length] == '\t') length++;
    if (length) fprintf(stderr, "%s: %.*s\n", program, length, text);
    text += length + (text[length] != '\0');
  }
}

/* A program that fails must write no byte, yet the next one should learn that the user has been told. Both ends of a
   pipe share its modification time, so that is set to a moment long past, which also says where the message went.
   Where this does not work, each program of the pipeline says that its input is empty. */
static bool failure_mark(int pipe_end, struct timespec *mark) {
  enum { MARK_SECOND = 0x62706462 % 1000000, NANOSECONDS = 1000000000, STIR = 1000003 };
  struct statfs system;
  struct stat messages;
  if (fstatfs(pipe_end, &system) != 0 || system.f_type != PIPEFS_MAGIC || fstat(STDERR_FILENO, &messages) != 0)
    return false;
  *mark = (struct timespec){MARK_SECOND, (long)(((uint64_t)messages.st_dev * STIR + messages.st_ino) % NANOSECONDS)};
  return true;
}

bool bp_input_has_failed(void) {
  struct timespec mark;
  struct stat input;
  failure_is_explained = failure_mark(STDIN_FILENO, &mark) && fstat(STDIN_FILENO, &input) == 0 &&
                         input.st_mtim.tv_sec == mark.tv_sec && input.st_mtim.tv_nsec == mark.tv_nsec;
  return failure_is_explained;
}

int bp_exit_status(const bp_context *context, bp_status status, const char *program, const char *synopsis) {
  if (status == BP_OK) return BP_EXIT_DONE;
  if (!failure_is_explained) bp_say(program, bp_context_message(context));
  if (status == BP_BAD_ARGUMENT) fprintf(stderr, "Usage: %s %s; --help lists the options.\n", program, synopsis);
  struct timespec times[2] = {{.tv_nsec = UTIME_OMIT}};
  if (failure_mark(STDOUT_FILENO, &times[1])) (void)futimens(STDOUT_FILENO, times);
  return status == BP_BAD_ARGUMENT ? BP_EXIT_USAGE : BP_EXIT_REFUSED;
}
