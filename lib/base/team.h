/* The worker threads behind bp_parallel. They start when there is first work for them. */
#ifndef BP_BASE_TEAM_H
#define BP_BASE_TEAM_H

#include "base/pool.h"

enum { BP_MAX_THREADS = 256 };

typedef struct bp_team bp_team;

/* Those that this process may use. */
int bp_processor_count(void);

bp_team *bp_team_new(bp_pool *pool);
/* Joins the workers. Call it before the pool is freed. */
void bp_team_dismiss(bp_team *team);
/* On up to THREADS threads, the caller's among them, which takes index 0. No THREADS means one for each processor. */
void bp_team_run(bp_team *team, int threads, int count, void (*task)(void *data, int index), void *data);

#endif
