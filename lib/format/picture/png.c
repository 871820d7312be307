#include "format/picture/png.h"

#include "base/loader.h"

#include <png.h>

#define QUOTED(number) #number
#define SONAME(number) "libpng" QUOTED(number) ".so." QUOTED(number)

static __typeof__(png_image_write_to_memory) *encode;
static const bp_symbol SYMBOLS[] = {{"png_image_write_to_memory", (void *)&encode}, {0}};
static bp_library libpng = {.title = "libpng", .soname = SONAME(PNG_LIBPNG_VER_SONUM), .symbols = SYMBOLS};

bp_status bp_encode_pixels(bp_context *context, int width, int height, bool grey, const void *pixels, bp_buffer *out) {
  BP_TRY(bp_need_library(context, &libpng));
  png_image image = {.version = PNG_IMAGE_VERSION,
                     .width = width,
                     .height = height,
                     .format = grey ? PNG_FORMAT_GRAY : PNG_FORMAT_RGB};
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  if (!encode(&image, bp_buffer_reserve(out, size), &size, 0, pixels, 0, NULL))
    return BP_FAIL(context, BP_IO_ERROR, "libpng cannot encode the picture: %s", image.message);
  bp_buffer_extend(out, size);
  return BP_OK;
}

bp_status bp_encode_png(bp_context *context, const bp_drawing *drawing, bp_buffer *out) {
  return bp_encode_pixels(context, drawing->width, drawing->height, false, drawing->pixels, out);
}
