#include "db/digest.h"

#include "base/loader.h"

#include <errno.h>
#include <nettle/sha2.h>
#include <stdio.h>
#include <string.h>

#define NETTLE_FUNCTIONS(X) X(nettle_sha256_init) X(nettle_sha256_update) X(nettle_sha256_digest)
#define SYMBOL(name) BP_SYMBOL(lib, name)

static struct { NETTLE_FUNCTIONS(BP_DECLARE_SYMBOL) } lib;
static const bp_symbol SYMBOLS[] = {NETTLE_FUNCTIONS(SYMBOL){0}};
static bp_library nettle = {.title = "Nettle", .soname = BP_NETTLE_SONAME, .symbols = SYMBOLS};

static bp_digest finish(struct sha256_ctx *state) {
  bp_digest digest;
  uint8_t sum[SHA256_DIGEST_SIZE];
  lib.nettle_sha256_digest(state, sizeof sum, sum);
  for (size_t i = 0; i < sizeof sum; i++) (void)snprintf(digest.text + 2 * i, 3, "%02x", sum[i]);
  return digest;
}

bp_status bp_digest_of(bp_context *context, const void *bytes, size_t size, bp_digest *digest) {
  BP_TRY(bp_need_library(context, &nettle));
  struct sha256_ctx state;
  lib.nettle_sha256_init(&state);
  if (size) lib.nettle_sha256_update(&state, size, bytes);
  *digest = finish(&state);
  return BP_OK;
}

bp_status bp_digest_file(bp_context *context, const char *path, bp_digest *digest) {
  BP_TRY(bp_need_library(context, &nettle));
  FILE *file = fopen(path, "rbe");
  if (!file) return BP_FAIL(context, BP_IO_ERROR, "cannot read %s: %s", path, strerror(errno));
  struct sha256_ctx state;
  uint8_t piece[1 << 16];
  lib.nettle_sha256_init(&state);
  for (size_t size = sizeof piece; size == sizeof piece;) {
    size = fread(piece, 1, sizeof piece, file);
    lib.nettle_sha256_update(&state, size, piece);
  }
  int error = ferror(file) ? errno : 0;
  (void)fclose(file);
  *digest = finish(&state);
  return error ? BP_FAIL(context, BP_IO_ERROR, "cannot read %s: %s", path, strerror(error)) : BP_OK;
}
