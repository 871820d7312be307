/* The HTTP server and its guards. One thread of its own answers every request, in turn. */
#ifndef BP_FILTERS_STUDIO_SERVER_H
#define BP_FILTERS_STUDIO_SERVER_H

#include "filters/studio/routes.h"

enum { BP_TOKEN_DIGITS = 32 };

typedef struct {
  bp_session *session;
  const bp_assets *assets;
  int port; /* 0 until one has been picked */
  char token[BP_TOKEN_DIGITS + 1];
  struct MHD_Daemon *daemon;
} bp_server;

/* SERVER has its session, assets and port. Until it stops, the session and its context are the server's alone. */
BP_MUST_CHECK bp_status bp_server_start(bp_context *context, bp_server *server);
/* After the request in hand has been answered. */
void bp_server_stop(bp_server *server);

#endif
