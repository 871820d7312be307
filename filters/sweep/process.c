#include "filters/sweep/process.h"

#include "base/interrupts.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { CANNOT_RUN = 127, LONGEST_PAUSE = 3600 };

static sigset_t awaited, original;
static int interrupt;

void bp_defer_interrupts(void) {
  signal(SIGCHLD, SIG_DFL); /* if it were ignored, children would leave no status */
  pthread_sigmask(SIG_BLOCK, NULL, &original);
  awaited = bp_hold_interrupts();
  sigaddset(&awaited, SIGCHLD);
  pthread_sigmask(SIG_BLOCK, &awaited, NULL);
}

static void take_signal(const sigset_t *wanted, double seconds) {
  seconds = bp_clamp(seconds, 0, LONGEST_PAUSE);
  int number =
      sigtimedwait(wanted, NULL, &(struct timespec){(time_t)seconds, (long)(fmod(seconds, 1) * BP_NANOSECONDS)});
  if (number > 0 && number != SIGCHLD && !interrupt) interrupt = number;
}

void bp_pause(double seconds) {
  sigset_t interrupts = awaited;
  sigdelset(&interrupts, SIGCHLD);
  take_signal(&interrupts, seconds);
}

int bp_interrupt(void) {
  if (!interrupt) bp_pause(0);
  return interrupt;
}

void bp_yield_to_interrupt(void) {
  if (sigisemptyset(&awaited)) return;
  if (bp_interrupt()) (void)raise(interrupt);
  pthread_sigmask(SIG_SETMASK, &original, NULL);
}

static bool redirect(int stream, const char *path, int flags) {
  if (!path) return true;
  int descriptor = open(path, flags, DEFFILEMODE);
  return descriptor == stream || (descriptor >= 0 && dup2(descriptor, stream) >= 0 && close(descriptor) == 0);
}

__attribute__((noreturn)) static void become(const bp_launch *launch) {
  if (launch->apart) {
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    closefrom(STDERR_FILENO + 1);
  }
  signal(SIGXFSZ, SIG_DFL);
  pthread_sigmask(SIG_SETMASK, &original, NULL);
  bool ready = redirect(STDIN_FILENO, "/dev/null", O_RDONLY) &&
               redirect(STDOUT_FILENO, launch->output, O_WRONLY | O_CREAT | O_TRUNC) &&
               redirect(STDERR_FILENO, launch->errors, O_WRONLY | O_CREAT | O_TRUNC) && chdir(launch->folder) == 0;
  if (ready) execvp(launch->words[0], (char *const *)launch->words);
  dprintf(STDERR_FILENO, "cannot run %s in %s: %s\n", launch->words[0], launch->folder, strerror(errno));
  _exit(CANNOT_RUN);
}

bp_status bp_start_child(bp_context *context, const bp_launch *launch, pid_t *child) {
  *child = fork();
  if (*child < 0) return BP_FAIL(context, BP_IO_ERROR, "cannot start %s: %s", launch->words[0], strerror(errno));
  if (*child == 0) become(launch);
  if (launch->apart) setpgid(*child, *child); /* whichever of the two runs first */
  return BP_OK;
}

bool bp_child_ends(pid_t child, double seconds) {
  double deadline = bp_seconds_now() + seconds;
  for (int before = interrupt;; take_signal(&awaited, deadline - bp_seconds_now())) {
    siginfo_t ending = {0};
    if (waitid(P_PID, (id_t)child, &ending, WEXITED | WNOHANG | WNOWAIT) != 0 || ending.si_pid) return true;
    if (interrupt != before || bp_seconds_now() >= deadline) return false;
  }
}

int bp_reap_child(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  return status;
}

static bool can_run(const char *path) {
  struct stat found;
  return stat(path, &found) == 0 && S_ISREG(found.st_mode) && access(path, X_OK) == 0;
}

bp_status bp_need_program(bp_context *context, bp_pool *pool, const char *program, const char *advice) {
  const char *path = getenv("PATH");
  char *folders = strchr(program, '/') ? NULL : bp_format(pool, "%s", path ? path : "/bin:/usr/bin");
  bool found = !folders && can_run(program);
  while (folders && !found) {
    const char *folder = strsep(&folders, ":");
    found = can_run(bp_format(pool, "%s/%s", *folder ? folder : ".", program));
  }
  return found ? BP_OK : BP_FAIL(context, BP_IO_ERROR, "there is no program '%s' to run; %s", program, advice);
}
