/* Running other programs, and being interrupted while they run. */
#ifndef BP_FILTERS_SWEEP_PROCESS_H
#define BP_FILTERS_SWEEP_PROCESS_H

#include "base/clock.h"
#include "base/context.h"

#include <sys/types.h>

/* From here on the interrupts of base/interrupts.h only end a pause and are noted. */
void bp_defer_interrupts(void);
/* The first that has come, or 0. */
int bp_interrupt(void);
/* Ends the process by that signal, if there was one. */
void bp_yield_to_interrupt(void);
/* Returns early when an interrupt comes. */
void bp_pause(double seconds);

typedef struct {
  const char *const *words;    /* a null ends them */
  const char *folder;          /* to run in */
  const char *output, *errors; /* files for those streams; null to leave them */
  bool apart;                  /* in a process group of its own, and with none of our descriptors */
} bp_launch;

/* Its standard input is empty. If the program cannot be run, the child says so and exits with 127. */
BP_MUST_CHECK bp_status bp_start_child(bp_context *context, const bp_launch *launch, pid_t *child);
/* Waits up to SECONDS, or until an interrupt comes. If it has ended, it is still there to be reaped. */
bool bp_child_ends(pid_t child, double seconds);
/* Waits for its end, and gives its status as waitpid does. */
int bp_reap_child(pid_t child);

/* Fails unless the shell would find and could run PROGRAM. */
BP_MUST_CHECK bp_status bp_need_program(bp_context *context, bp_pool *pool, const char *program, const char *advice);

#endif
