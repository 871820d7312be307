#include "format/picture/lettering.h"

#include "base/loader.h"
#include "base/utf8.h"

#include <ft2build.h>
#include <stdlib.h>
#include FT_FREETYPE_H

/* Where Debian, Fedora, Arch, Alpine and openSUSE put it. */
static const char *const FONTS[] = {"/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf",
                                    "/usr/share/fonts/dejavu-sans-fonts/DejaVuSans.ttf",
                                    "/usr/share/fonts/TTF/DejaVuSans.ttf", "/usr/share/fonts/dejavu/DejaVuSans.ttf",
                                    "/usr/share/fonts/truetype/DejaVuSans.ttf"};
enum { SUBPIXELS = 64 };

#define FREETYPE_FUNCTIONS(X)                                                                                          \
  X(FT_Init_FreeType) X(FT_New_Face) X(FT_Set_Pixel_Sizes) X(FT_Set_Transform) X(FT_Load_Char) X(FT_Done_FreeType)
#define SYMBOL(name) BP_SYMBOL(lib, name)

static struct { FREETYPE_FUNCTIONS(BP_DECLARE_SYMBOL) } lib;
static const bp_symbol SYMBOLS[] = {FREETYPE_FUNCTIONS(SYMBOL){0}};
static bp_library freetype = {.title = "FreeType", .soname = "libfreetype.so.6", .symbols = SYMBOLS};

typedef struct {
  FT_Library library;
  FT_Face font;
} typesetter;

static bp_status open_font(bp_context *context, typesetter *type) {
  const char *chosen = getenv("BLADEPIPE_FONT");
  if (chosen && *chosen) {
    if (lib.FT_New_Face(type->library, chosen, 0, &type->font) == 0 && FT_IS_SCALABLE(type->font)) return BP_OK;
    return BP_FAIL(context, BP_IO_ERROR, "%s: cannot be read as a font; set BLADEPIPE_FONT to a .ttf or .otf file",
                   chosen);
  }
  for (int i = 0; i < BP_LENGTH(FONTS); i++)
    if (lib.FT_New_Face(type->library, FONTS[i], 0, &type->font) == 0) return BP_OK;
  return BP_FAIL(context, BP_IO_ERROR,
                 "there is no %s; install fonts-dejavu-core, set BLADEPIPE_FONT to a .ttf file, or write SVG",
                 FONTS[0]);
}

static void paint_glyph(bp_drawing *drawing, const FT_GlyphSlotRec *glyph, int x, int y, bp_rgb colour) {
  const FT_Bitmap *bitmap = &glyph->bitmap;
  for (int row = 0; row < (int)bitmap->rows; row++)
    for (int column = 0; column < (int)bitmap->width; column++) {
      int across = x + glyph->bitmap_left + column, down = y - glyph->bitmap_top + row;
      if (across < 0 || across >= drawing->width || down < 0 || down >= drawing->height) continue;
      bp_rgb *pixel = &drawing->pixels[down * drawing->width + across];
      *pixel = bp_rgb_mix(*pixel, colour, bitmap->buffer[row * bitmap->pitch + column] / (double)UINT8_MAX);
    }
}

/* Returns where the text ends, having started at X. It is painted unless DRAWING is null. */
static double set_text(const typesetter *type, const bp_ink *label, double x, bp_drawing *drawing) {
  uint32_t character = 0;
  for (const char *at = label->text; *at;) {
    at += bp_utf8_decode(at, &character);
    lib.FT_Set_Transform(type->font, NULL, &(FT_Vector){(FT_Pos)((x - floor(x)) * SUBPIXELS), 0});
    if (lib.FT_Load_Char(type->font, character,
                         FT_LOAD_NO_HINTING | FT_LOAD_NO_BITMAP | (drawing ? FT_LOAD_RENDER : 0)))
      continue;
    if (drawing) paint_glyph(drawing, type->font->glyph, (int)floor(x), (int)label->path.at[0].y, label->pen.colour);
    x += (double)type->font->glyph->advance.x / SUBPIXELS;
  }
  return x;
}

bp_status bp_paint_labels(bp_context *context, bp_drawing *drawing) {
  typesetter type = {0};
  BP_TRY(bp_need_library(context, &freetype));
  if (lib.FT_Init_FreeType(&type.library)) bp_memory_exhausted();
  bp_status status = open_font(context, &type);
  BP_EACH(mark, drawing->marks) {
    if (status != BP_OK || mark->kind != BP_LABEL || lib.FT_Set_Pixel_Sizes(type.font, 0, (FT_UInt)mark->pen.width))
      continue;
    double width = set_text(&type, mark, 0, NULL);
    set_text(&type, mark, mark->path.at[0].x - width * mark->alignment / BP_ALIGN_END, drawing);
  }
  lib.FT_Done_FreeType(type.library);
  return status;
}
