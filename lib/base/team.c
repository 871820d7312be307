#include "base/team.h"

#include "base/clock.h"
#include "base/number.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>

/* Waking a thread takes as long as many a task, so one with nothing to do first keeps looking for this long. */
static const double LOOKING_SECONDS = 3e-4;

typedef struct job {
  void (*task)(void *data, int index);
  void *data;
  int count;
  atomic_long next;
  atomic_bool exhausted;
  int helpers; /* other threads that are in it */
  struct job *older;
} job;

typedef struct {
  bp_team *team;
  pthread_t thread;
} worker;

struct bp_team {
  pthread_mutex_t lock;
  pthread_cond_t changed;
  atomic_uint changes;
  job *newest; /* several are open when tasks post jobs of their own */
  bool dismissed;
  int processors, size, wanted; /* only the first WANTED workers take part */
  cpu_set_t allowed;
  worker workers[BP_MAX_THREADS];
};

int bp_processor_count(void) {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

bp_team *bp_team_new(bp_pool *pool) {
  bp_team *team = BP_NEW(pool, bp_team, 1);
  team->lock = (pthread_mutex_t)PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP;
  pthread_cond_init(&team->changed, NULL);
  team->processors = bp_processor_count();
  return team;
}

/* With the lock held, as is await_change. */
static void announce_change(bp_team *team) {
  team->changes++;
  pthread_cond_broadcast(&team->changed);
}

static void await_change(bp_team *team) {
  unsigned seen = team->changes;
  pthread_mutex_unlock(&team->lock);
  for (double end = bp_seconds_now() + LOOKING_SECONDS; team->changes == seen && bp_seconds_now() < end;) sched_yield();
  pthread_mutex_lock(&team->lock);
  while (team->changes == seen) pthread_cond_wait(&team->changed, &team->lock);
}

void bp_team_dismiss(bp_team *team) {
  pthread_mutex_lock(&team->lock);
  team->dismissed = true;
  announce_change(team);
  pthread_mutex_unlock(&team->lock);
  for (int i = 0; i < team->size; i++) pthread_join(team->workers[i].thread, NULL);
  pthread_cond_destroy(&team->changed);
  pthread_mutex_destroy(&team->lock);
}

static void take_tasks(void *data) {
  job *work = data;
  for (long index = work->next++; index < work->count && !work->exhausted; index = work->next++)
    work->task(work->data, (int)index);
}

static void take_first_task_too(void *data) {
  const job *work = data;
  work->task(work->data, 0);
  take_tasks(data);
}

static void take_part(job *work, void (*part)(void *work)) {
  if (!bp_catch_exhaustion(part, work)) work->exhausted = true;
}

/* With the lock held: helps with the oldest job that has tasks left and is newer than OWN, which may be null; or else
   waits for a change. */
static void help_or_wait(bp_team *team, const job *own) {
  job *chosen = NULL;
  for (job *open = team->newest; open != own; open = open->older)
    if (open->next < open->count && !open->exhausted) chosen = open;
  if (!chosen) {
    await_change(team);
    return;
  }
  chosen->helpers++;
  pthread_mutex_unlock(&team->lock);
  take_part(chosen, take_tasks);
  pthread_mutex_lock(&team->lock);
  if (--chosen->helpers == 0) announce_change(team);
}

static void *serve(void *data) {
  const worker *self = data;
  bp_team *team = self->team;
  uselocale(bp_c_locale());
  (void)sched_setaffinity(0, sizeof team->allowed, &team->allowed);
  pthread_mutex_lock(&team->lock);
  while (!team->dismissed) {
    if (self - team->workers < team->wanted)
      help_or_wait(team, NULL);
    else
      await_change(team);
  }
  pthread_mutex_unlock(&team->lock);
  return NULL;
}

/* Linux tends to queue a new thread behind its maker for some milliseconds, which is most of a small step. So a worker
   starts on any other processor, and then lifts that limit. */
static void start_elsewhere(bp_team *team, pthread_attr_t *attributes) {
  if (!team->size && sched_getaffinity(0, sizeof team->allowed, &team->allowed) != 0) return;
  cpu_set_t others = team->allowed;
  int own = sched_getcpu();
  if (own >= 0 && own < CPU_SETSIZE) CPU_CLR(own, &others);
  if (CPU_COUNT(&others)) (void)pthread_attr_setaffinity_np(attributes, sizeof others, &others);
}

/* Workers leave signals to the program's own threads. If the system refuses one, fewer do the work. */
static void recruit(bp_team *team, int size) {
  sigset_t all, before;
  sigfillset(&all);
  sigdelset(&all, SIGSEGV);
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  start_elsewhere(team, &attributes);
  pthread_sigmask(SIG_BLOCK, &all, &before);
  for (; team->size < size; team->size++) {
    worker *fresh = &team->workers[team->size];
    fresh->team = team;
    if (pthread_create(&fresh->thread, &attributes, serve, fresh) != 0 &&
        pthread_create(&fresh->thread, NULL, serve, fresh) != 0)
      break;
  }
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  pthread_attr_destroy(&attributes);
}

static void post(bp_team *team, job *work, int threads) {
  pthread_mutex_lock(&team->lock);
  team->wanted = threads - 1;
  work->older = team->newest;
  team->newest = work;
  long useful = 0;
  for (const job *open = work; open; open = open->older) useful += open->count - 1;
  if (team->size < team->wanted && team->size < useful)
    recruit(team, useful < team->wanted ? (int)useful : team->wanted);
  announce_change(team);
  pthread_mutex_unlock(&team->lock);
}

/* Waits only for those that joined in, so that a worker which is slow to wake delays nobody. */
static void withdraw(bp_team *team, const job *work) {
  pthread_mutex_lock(&team->lock);
  while (work->helpers) help_or_wait(team, work);
  job **link = &team->newest;
  while (*link != work) link = &(*link)->older;
  *link = work->older;
  pthread_mutex_unlock(&team->lock);
}

void bp_team_run(bp_team *team, int threads, int count, void (*task)(void *data, int index), void *data) {
  if (threads <= 0) threads = team->processors;
  if (threads > BP_MAX_THREADS) threads = BP_MAX_THREADS;
  if (threads < 2 || count < 2) {
    for (int i = 0; i < count; i++) task(data, i);
    return;
  }
  job work = {.task = task, .data = data, .count = count, .next = 1};
  post(team, &work, threads);
  take_part(&work, take_first_task_too);
  withdraw(team, &work);
  if (work.exhausted) bp_memory_exhausted();
}
