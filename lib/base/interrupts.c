#include "base/interrupts.h"

#include "base/pool.h"

#include <pthread.h>

sigset_t bp_hold_interrupts(void) {
  static const int INTERRUPTS[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};
  sigset_t blocked, held;
  sigemptyset(&held);
  pthread_sigmask(SIG_BLOCK, NULL, &blocked);
  for (int i = 0; i < BP_LENGTH(INTERRUPTS); i++) {
    struct sigaction action;
    if (sigaction(INTERRUPTS[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN &&
        !sigismember(&blocked, INTERRUPTS[i]))
      sigaddset(&held, INTERRUPTS[i]);
  }
  pthread_sigmask(SIG_BLOCK, &held, NULL);
  return held;
}
