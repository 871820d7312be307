#ifndef BP_FILTERS_HEAP_H
#define BP_FILTERS_HEAP_H

/* Tunes malloc for a short run. Call it first, before any thread starts. */
void bp_prepare_heap(void);

#endif
