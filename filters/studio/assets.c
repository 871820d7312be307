#include "filters/studio/assets.h"

#include "base/file.h"
#include "format/sections/text_file.h"

#include <stdlib.h>
#include <string.h>

/* clang-format off */
#define PAGE_FILES(X) \
  X(camera, js) X(client, js) X(decoder, js) X(dom, js) X(editor, js) X(handles, js) X(icon, svg) X(index, html) \
  X(main, js) X(materials, js) X(overlay, js) X(panel, js) X(plot, js) X(scene, js) X(space, js) X(style, css) \
  X(ticks, js) X(types, js) X(viewer, js)

#define EMBED(stem, extension) \
  __asm__(".pushsection .rodata\n" \
          "bp_page_" #stem ": .incbin \"" BP_SOURCE_DIR "/filters/studio/page/" #stem "." #extension "\"\n" \
          "bp_page_" #stem "_end:\n" \
          ".popsection"); \
  extern const char bp_page_##stem[] __attribute__((visibility("hidden"))); \
  extern const char bp_page_##stem##_end[] __attribute__((visibility("hidden")));
#define LIST(stem, extension) {#stem "." #extension, bp_page_##stem, bp_page_##stem##_end},
/* clang-format on */

PAGE_FILES(EMBED)

bp_status bp_load_assets(bp_context *context, bp_pool *pool, bp_assets *assets) {
  static const bp_asset OURS[] = {PAGE_FILES(LIST)};
  static const char *const THREE[] = {"build/three.module.js", "examples/jsm/controls/OrbitControls.js"};
  const char *folder = getenv("BLADEPIPE_THREE");
  *assets = (bp_assets){0};
  for (int i = 0; i < BP_LENGTH(OURS); i++) BP_PUSH(pool, *assets, OURS[i]);
  for (int i = 0; i < BP_LENGTH(THREE); i++) {
    bp_buffer content;
    if (bp_read_file(context, pool, bp_format(pool, "%s/%s", folder && *folder ? folder : BP_THREE_DIR, THREE[i]),
                     &content) != BP_OK)
      return BP_FAIL(
          context, BP_IO_ERROR,
          "three.js is missing (%s); install the package libjs-three, or set BLADEPIPE_THREE to the folder of "
          "its release 111",
          bp_context_message(context));
    BP_PUSH(pool, *assets, {bp_format(pool, "three/%s", THREE[i]), content.bytes, content.bytes + content.size});
  }
  return BP_OK;
}

const bp_asset *bp_find_asset(const bp_assets *assets, const char *name) {
  BP_EACH(asset, *assets)
    if (strcmp(asset->name, name) == 0) return asset;
  return NULL;
}

const char *bp_asset_type(const bp_asset *asset) {
  static const char *const TYPES[][2] = {
      {"html", "text/html; charset=utf-8"}, {"css", "text/css; charset=utf-8"}, {"svg", "image/svg+xml"}};
  for (int i = 0; i < BP_LENGTH(TYPES); i++)
    if (bp_is_word(bp_extension(asset->name), TYPES[i][0])) return TYPES[i][1];
  return "text/javascript; charset=utf-8";
}
