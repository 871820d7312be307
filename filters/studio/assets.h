/* The files of the page. Ours are part of the program, so that it works wherever it is put; three.js is read once. */
#ifndef BP_FILTERS_STUDIO_ASSETS_H
#define BP_FILTERS_STUDIO_ASSETS_H

#include "base/context.h"

typedef struct {
  const char *name, *start, *end;
} bp_asset;
typedef BP_LIST(bp_asset) bp_assets;

BP_MUST_CHECK bp_status bp_load_assets(bp_context *context, bp_pool *pool, bp_assets *assets);
/* Null if there is none of that name. */
const bp_asset *bp_find_asset(const bp_assets *assets, const char *name);
const char *bp_asset_type(const bp_asset *asset);

#endif
