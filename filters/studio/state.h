/* All that the page shows, as JSON; page/types.js describes it. */
#ifndef BP_FILTERS_STUDIO_STATE_H
#define BP_FILTERS_STUDIO_STATE_H

#include "base/json.h"
#include "filters/studio/session.h"

typedef struct {
  const char *show; /* as for bp_display_model */
  bool rough;       /* a drag is under way */
  bool streams;     /* the stream surfaces are wanted */
  bp_fillet_wish fillet;
} bp_view_wish;

BP_MUST_CHECK bp_status bp_write_state(bp_session *session, bp_pool *pool, const bp_view_wish *wish, bp_json *json);

#endif
