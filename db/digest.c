#include "db/digest.h"

#include "base/loader.h"

#include <nettle/sha2.h>
#include <stdio.h>

#define NETTLE_FUNCTIONS(X) X(nettle_sha256_init) X(nettle_sha256_update) X(nettle_sha256_digest)
#define SYMBOL(name) BP_SYMBOL(lib, name)

static struct { NETTLE_FUNCTIONS(BP_DECLARE_SYMBOL) } lib;
static const bp_symbol SYMBOLS[] = {NETTLE_FUNCTIONS(SYMBOL){0}};
static bp_library nettle = {.title = "Nettle", .soname = BP_NETTLE_SONAME, .symbols = SYMBOLS};

bp_status bp_digest_of(bp_context *context, const void *bytes, size_t size, bp_digest *digest) {
  BP_TRY(bp_need_library(context, &nettle));
  struct sha256_ctx state;
  uint8_t sum[SHA256_DIGEST_SIZE];
  lib.nettle_sha256_init(&state);
  if (size) lib.nettle_sha256_update(&state, size, bytes);
  lib.nettle_sha256_digest(&state, sizeof sum, sum);
  for (size_t i = 0; i < sizeof sum; i++) (void)snprintf(digest->text + 2 * i, 3, "%02x", sum[i]);
  return BP_OK;
}
