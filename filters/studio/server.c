#include "filters/studio/server.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <unistd.h>

enum { MOST_BODY_BYTES = 1 << 20, MOST_CONNECTIONS = 64, IDLE_SECONDS = 120, TOO_LARGE = 413, PLAIN_PORT = 80 };
static const char TOO_LARGE_TEXT[] = "The request is larger than 1 MiB.\n";

static const char *const HEADERS[][2] = {
    {"Content-Security-Policy", "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
                                "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"Referrer-Policy", "same-origin"},
    {"X-Content-Type-Options", "nosniff"},
    {"Cache-Control", "no-store"}};

/* A request whose body is arriving. */
typedef struct {
  char *bytes;
  size_t size;
  bool too_large;
} upload;

static enum MHD_Result send_reply(struct MHD_Connection *connection, bp_reply reply) {
  struct MHD_Response *response =
      MHD_create_response_from_buffer(reply.size, (void *)reply.bytes, MHD_RESPMEM_MUST_COPY);
  if (!response) return MHD_NO;
  enum MHD_Result result = MHD_add_response_header(response, "Content-Type", reply.type);
  for (int i = 0; i < BP_LENGTH(HEADERS) && result == MHD_YES; i++)
    result = MHD_add_response_header(response, HEADERS[i][0], HEADERS[i][1]);
  if (result == MHD_YES) result = MHD_queue_response(connection, reply.status, response);
  MHD_destroy_response(response);
  return result;
}

static enum MHD_Result refuse(struct MHD_Connection *connection, unsigned status, const char *why) {
  return send_reply(connection, (bp_reply){status, "text/plain", why, strlen(why)});
}

static const char *header(struct MHD_Connection *connection, const char *name) {
  return MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
}

/* Any other name could be one that a stranger has pointed at this machine. */
static bool is_own_host(const bp_server *server, const char *host) {
  static const char *const NAMES[] = {"127.0.0.1", "localhost"};
  for (int i = 0; i < BP_LENGTH(NAMES) && host; i++) {
    char own[sizeof "localhost:-2147483648"];
    snprintf(own, sizeof own, "%s:%d", NAMES[i], server->port);
    if (strcmp(host, own) == 0 || (server->port == PLAIN_PORT && strcmp(host, NAMES[i]) == 0)) return true;
  }
  return false;
}

static bool is_own_origin(const char *origin, const char *host) {
  static const char SCHEME[] = "http://";
  return !origin || (strncmp(origin, SCHEME, strlen(SCHEME)) == 0 && strcmp(origin + strlen(SCHEME), host) == 0);
}

/* The time that it takes does not tell how many digits were right. */
static bool has_token(const bp_server *server, const char *url) {
  if (strlen(url) < BP_TOKEN_DIGITS + 2 || url[0] != '/' || url[BP_TOKEN_DIGITS + 1] != '/') return false;
  volatile int difference = 0;
  for (int i = 0; i < BP_TOKEN_DIGITS; i++) difference |= url[i + 1] ^ server->token[i];
  return difference == 0;
}

/* Answers at once, before any of the body is read, unless the request may go on. */
static enum MHD_Result admit(const bp_server *server, struct MHD_Connection *connection, const char *url,
                             void **state) {
  const char *host = header(connection, "Host"), *length = header(connection, "Content-Length");
  if (!is_own_host(server, host) || !is_own_origin(header(connection, "Origin"), host))
    return refuse(connection, MHD_HTTP_FORBIDDEN, "blade-studio answers only its own page, on its own address.\n");
  if (!has_token(server, url))
    return refuse(connection, MHD_HTTP_FORBIDDEN, "Use the whole address that blade-studio printed.\n");
  if (length && strtoull(length, NULL, 10) > MOST_BODY_BYTES) return refuse(connection, TOO_LARGE, TOO_LARGE_TEXT);
  *state = calloc(1, sizeof(upload));
  return *state ? MHD_YES : MHD_NO;
}

/* A body in chunks states no length, and cannot be answered before its end: what is too much is dropped. */
static enum MHD_Result receive(upload *body, const char *bytes, size_t size) {
  body->too_large |= size > MOST_BODY_BYTES - body->size;
  if (body->too_large) return MHD_YES;
  char *grown = realloc(body->bytes, body->size + size);
  if (!grown) return MHD_NO;
  memcpy(grown + body->size, bytes, size);
  *body = (upload){grown, body->size + size, false};
  return MHD_YES;
}

typedef struct {
  const bp_server *server;
  bp_request request;
  const upload *body;
  enum MHD_Result result;
} exchange;

static bp_status respond(bp_context *context, bp_pool *scratch, void *data) {
  exchange *job = data;
  bp_buffer body = {.pool = scratch};
  bp_buffer_add(&body, job->body->bytes ? job->body->bytes : "", job->body->size);
  bp_request request = job->request;
  request.body = &body;
  bp_context_clear(context);
  job->result = send_reply(request.connection, bp_route(job->server->session, job->server->assets, scratch, &request));
  bp_context_clear(context);
  return BP_OK;
}

static enum MHD_Result on_request(void *data, struct MHD_Connection *connection, const char *url, const char *method,
                                  const char *version, const char *bytes, size_t *size, void **state) {
  const bp_server *server = data;
  upload *body = *state;
  (void)version;
  if (!body) return admit(server, connection, url, state);
  size_t arrived = *size;
  *size = 0;
  if (arrived) return receive(body, bytes, arrived);
  if (body->too_large) return refuse(connection, TOO_LARGE, TOO_LARGE_TEXT);
  exchange job = {server, {connection, method, url + BP_TOKEN_DIGITS + 2, NULL}, body, MHD_NO};
  if (bp_guard(server->session->context, respond, &job) == BP_OK) return job.result;
  return refuse(connection, MHD_HTTP_INTERNAL_SERVER_ERROR, bp_context_message(server->session->context));
}

static void on_completed(void *data, struct MHD_Connection *connection, void **state,
                         enum MHD_RequestTerminationCode code) {
  upload *body = *state;
  (void)data, (void)connection, (void)code;
  if (body) free(body->bytes);
  free(body);
  *state = NULL;
}

static bp_status make_token(bp_context *context, bp_server *server) {
  unsigned char bytes[BP_TOKEN_DIGITS / 2];
  if (getentropy(bytes, sizeof bytes) != 0)
    return BP_FAIL(context, BP_IO_ERROR, "cannot get random bytes for the token: %s", strerror(errno));
  for (int i = 0; i < BP_LENGTH(bytes); i++) snprintf(server->token + 2 * i, sizeof "ff", "%02x", bytes[i]);
  return BP_OK;
}

static bp_status listen_on_loopback(bp_context *context, bp_server *server, int *listener) {
  struct sockaddr_in address = {
      .sin_family = AF_INET, .sin_port = htons((uint16_t)server->port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof address;
  *listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
  if (*listener >= 0 && setsockopt(*listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
      bind(*listener, (struct sockaddr *)&address, size) == 0 && listen(*listener, MOST_CONNECTIONS) == 0 &&
      getsockname(*listener, (struct sockaddr *)&address, &size) == 0) {
    server->port = ntohs(address.sin_port);
    return BP_OK;
  }
  int error = errno;
  if (*listener >= 0) close(*listener);
  return BP_FAIL(context, BP_IO_ERROR, "cannot listen on 127.0.0.1:%d: %s%s", server->port, strerror(error),
                 server->port ? "; --port 0 picks a free one" : "");
}

bp_status bp_server_start(bp_context *context, bp_server *server) {
  int listener = -1;
  BP_TRY(make_token(context, server));
  BP_TRY(listen_on_loopback(context, server, &listener));
  server->daemon = MHD_start_daemon(MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL, on_request, server,
                                    MHD_OPTION_LISTEN_SOCKET, listener, MHD_OPTION_NOTIFY_COMPLETED, on_completed, NULL,
                                    MHD_OPTION_CONNECTION_LIMIT, (unsigned)MOST_CONNECTIONS,
                                    MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS, MHD_OPTION_END);
  return server->daemon ? BP_OK : BP_FAIL(context, BP_IO_ERROR, "cannot start the HTTP server");
}

void bp_server_stop(bp_server *server) {
  MHD_stop_daemon(server->daemon);
  server->daemon = NULL;
}
