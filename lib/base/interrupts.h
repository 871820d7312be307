/* The signals by which a user or a scheduler asks a process to end. */
#ifndef BP_BASE_INTERRUPTS_H
#define BP_BASE_INTERRUPTS_H

#include <signal.h>

/* Blocks those that are neither ignored nor blocked already, and returns them. */
sigset_t bp_hold_interrupts(void);

#endif
