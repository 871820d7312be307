/* Runs of points as a file gives them, and the closed sections that they make. */
#ifndef BP_FORMAT_SECTIONS_RUNS_H
#define BP_FORMAT_SECTIONS_RUNS_H

#include "blade/sections.h"
#include "format/sections/text_file.h"

typedef enum {
  BP_RUN_AFTER_HEADING, /* or at the start of a file: a section, a side, several sections, or part of one */
  BP_RUN_AFTER_BLANK,   /* the same, on weaker evidence */
  BP_RUN_SECTION        /* known to be one whole section */
} bp_run_kind;

typedef struct {
  const bp_text_file *file;
  int line; /* of its first point */
  bp_run_kind kind;
  BP_LIST(bp_section_point) points; /* at least one */
} bp_run;
typedef BP_LIST(bp_run) bp_runs;

double bp_run_length(const bp_run *run);
/* Points that are no farther apart are one. */
double bp_run_resolution(const bp_run *run);
/* It comes back to near its start, as a section does and a side or a wall does not. */
bool bp_run_is_loop(const bp_run *run);
void bp_run_append(bp_pool *pool, bp_run *run, const bp_run *more, bool backwards);

/* Replaces RUNS with one for each section: joins what stray lines broke, parts what nothing separates, and pairs sides.
   Refuses sides that have no partner, and points that are in no order. */
BP_MUST_CHECK bp_status bp_close_runs(bp_context *context, bp_pool *pool, bp_runs *runs);
/* Fails if a point is beyond the limit, or is no number, as after a division by a radius of next to nothing. */
BP_MUST_CHECK bp_status bp_check_reach(bp_context *context, const bp_run *run);
/* Without repeated points, whose marks are kept. */
BP_MUST_CHECK bp_status bp_run_to_section(bp_context *context, bp_pool *pool, const bp_run *run, bp_section *section);

#endif
