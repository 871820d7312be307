/* What blade-studio has open: a design with its history, or a model. These are the only parts that touch files. */
#ifndef BP_FILTERS_STUDIO_SESSION_H
#define BP_FILTERS_STUDIO_SESSION_H

#include "format/design/editor.h"
#include "model/model.h"

enum { BP_GESTURE_ROOM = 40 };

typedef struct {
  bp_pool *pool;
  bp_buffer text;
  int chosen; /* the section that was edited to get it */
} bp_revision;

/* A null RADIUS means none, and "auto" the default of blend-roll(1). */
typedef struct {
  const char *radius;
  bool both; /* at the shroud too */
} bp_fillet_wish;

typedef struct {
  bp_context *context;
  bp_pool *pool;
  const char *input;
  const char *path; /* where the design is saved; null for a model */

  bp_pool *built; /* owns these three */
  bp_editor editor;
  bp_model model;
  struct {
    bp_pool *pool;
    bp_fillet_wish wish;
    bp_model model;
  } preview;

  BP_LIST(bp_revision) history;
  int now;
  char gesture[BP_GESTURE_ROOM]; /* the one that made the last revision, while it may go on */
  bp_revision saved; /* what PATH held when it was last read or written; no pool if there was no such file */
  bp_file_names named, exported;
} bp_session;

/* CONTENT is that of INPUT, which is null for standard input. */
BP_MUST_CHECK bp_status bp_session_open(bp_context *context, bp_pool *pool, const char *input, const bp_buffer *content,
                                        bp_session *session);

/* A call that fails leaves the session as it was. */

/* Edits with one GESTURE, which may be null, each start from before the first, and are undone together. */
BP_MUST_CHECK bp_status bp_session_edit(bp_session *session, bp_pool *scratch, const bp_edit *edit,
                                        const char *gesture);
/* By -1 or 1. */
BP_MUST_CHECK bp_status bp_session_travel(bp_session *session, int step);
BP_MUST_CHECK bp_status bp_session_reload(bp_session *session, bp_pool *scratch);
/* Takes a design that the browser has read from a file called NAME. */
BP_MUST_CHECK bp_status bp_session_take(bp_session *session, bp_pool *scratch, const char *name,
                                        const bp_buffer *content);

bool bp_session_is_unsaved(const bp_session *session);
/* Whether another program has written or removed the design's file. */
bool bp_session_is_overtaken(const bp_session *session, bp_pool *scratch);

/* These set *CONFLICT and fail, rather than replace what another program wrote, unless they are to OVERWRITE. */
BP_MUST_CHECK bp_status bp_session_save(bp_session *session, bp_pool *scratch, bool overwrite, bool *conflict);

typedef struct {
  const char *part;   /* blade, sector, wheel or fluid */
  const char *format; /* iges or step */
  bp_fillet_wish fillet;
  bool overwrite;
} bp_export_wish;
/* Sets PATH to the file that it wrote. */
BP_MUST_CHECK bp_status bp_session_export(bp_session *session, bp_pool *scratch, const bp_export_wish *wish,
                                          const char **path, bool *conflict);

/* One filleted sector. */
BP_MUST_CHECK bp_status bp_session_preview(bp_session *session, bp_pool *scratch, bp_fillet_wish wish,
                                           const bp_model **model);

/* The input's name without its extension. */
const char *bp_session_stem(const bp_session *session, bp_pool *pool);

#endif
