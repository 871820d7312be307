/* What a call has to say: its status, the message for a failure, notes, a report and progress. */
#ifndef BP_BASE_CONTEXT_H
#define BP_BASE_CONTEXT_H

#include "base/pool.h"
#include "base/vec.h"
#include "bladepipe.h"

#define BP_MUST_CHECK __attribute__((warn_unused_result))
#define BP_TRY(call)                                                                                                   \
  do {                                                                                                                 \
    bp_status tried_ = (call);                                                                                         \
    if (tried_ != BP_OK) return tried_;                                                                                \
  } while (0)

/* Forgets the message, the notes and the report. */
void bp_context_clear(bp_context *context);

/* Runs WORK with a scratch pool that is freed afterwards, and turns exhausted memory into BP_NO_MEMORY.
   Meanwhile the thread and its tasks are in the C locale, whatever the program has set. */
BP_MUST_CHECK bp_status bp_guard(bp_context *context, bp_status (*work)(bp_context *, bp_pool *scratch, void *data),
                                 void *data);

/* Replaces the message, which the arguments may quote. Name the place, the cause and what would work. */
__attribute__((format(printf, 2, 3))) void bp_set_message(bp_context *context, const char *format, ...);
#define BP_FAIL(context, status, ...) (bp_set_message(context, __VA_ARGS__), (status))
/* Something that the user should know though the step succeeded. */
__attribute__((format(printf, 2, 3))) void bp_note(bp_context *context, const char *format, ...);
void bp_progress(bp_context *context, const char *stage, int done, int total);

/* For messages: "near " BP_POINT_FORMAT, BP_XYZ(p). */
#define BP_POINT_FORMAT "(%.6g, %.6g, %.6g)"
#define BP_XYZ(p) (p).x, (p).y, (p).z

/* A step may leave out what is slow to measure if nobody will read the report. By default it is wanted. */
void bp_report_set_wanted(bp_context *context, bool wanted);
bool bp_report_is_wanted(const bp_context *context);
/* The report is a JSON object, written in order. KEY is null inside an array. */
void bp_report_number(bp_context *context, const char *key, double value);
void bp_report_text(bp_context *context, const char *key, const char *value);
void bp_report_flag(bp_context *context, const char *key, bool value);
void bp_report_point(bp_context *context, const char *key, bp_vec value);
void bp_report_object(bp_context *context, const char *key);
void bp_report_array(bp_context *context, const char *key);
void bp_report_close(bp_context *context);

/* Calls TASK for each index on the context's threads. A task writes only what belongs to its index and leaves the
   context alone, so that results do not depend on the thread count. A task may call this again; idle threads then help
   it. */
void bp_parallel(bp_context *context, int count, void (*task)(void *data, int index), void *data);

typedef struct {
  void (*run)(void *data);
  void *data;
} bp_chore;
/* Likewise for two different tasks, one of which may set the message. FIRST runs on the calling thread. */
void bp_side_by_side(bp_context *context, bp_chore first, bp_chore second);

#endif
