/* What the page may ask for. */
#ifndef BP_FILTERS_STUDIO_ROUTES_H
#define BP_FILTERS_STUDIO_ROUTES_H

#include "filters/studio/assets.h"
#include "filters/studio/session.h"

#include <microhttpd.h>

typedef struct {
  struct MHD_Connection *connection;
  const char *method, *path; /* after the token and its slash */
  const bp_buffer *body;
} bp_request;

typedef struct {
  unsigned status;
  const char *type, *bytes;
  size_t size;
} bp_reply;

/* For a request that has passed the guards. The reply lasts as long as POOL. */
bp_reply bp_route(bp_session *session, const bp_assets *assets, bp_pool *pool, const bp_request *request);

#endif
