#include "base/number.h"
#include "format/picture/plot.h"
#include "model/graded_body.h"
#include "step/step.h"

#include <string.h>
#include <strings.h>

enum { DEFAULT_WIDTH = 1400, DEFAULT_HEIGHT = 1050, SMALLEST_SIDE = 200, LARGEST_SIDE = 8000, MOST_SECTIONS = 200 };
static const double LEAST_ZOOM = 0.01, MOST_ZOOM = 1e4, LARGEST_NUMBER = 1e12;

static const bp_option OPTIONS[] = {
    {"show", BP_OPTION_TEXT, "shaded|zebra|gauss|mean|comb|normals|sections|meridional|FIELD",
     "the kind of picture, or a graded material or property (default: shaded)"},
    {"body", BP_OPTION_TEXT, "NAMES",
     "the bodies to draw, with commas (default: all but the fluid, the core and wires)"},
    {"hide", BP_OPTION_TEXT, "FACES", "faces to leave out: roles or names, with commas"},
    {"cut", BP_OPTION_TEXT, "FRACTION",
     "cut away what is above this part of the span; 1 keeps all (default: a cooled blade is cut through a slot)"},
    {"opaque", BP_OPTION_FLAG, NULL, "keep the fluid's near walls, which hide the blade"},
    {"view", BP_OPTION_TEXT, "FROM", "x, -y, X,Y,Z, or suction, pressure, leading, trailing, tip or root"},
    {"up", BP_OPTION_TEXT, "DIRECTION", "what is upwards: z, -y or X,Y,Z (default: the span)"},
    {"at", BP_OPTION_TEXT, "POINT", "zoom in on X,Y,Z, or on the faces with a role; on a flat plot, X,Y"},
    {"zoom", BP_OPTION_TEXT, "FACTOR", "magnify (default: 1; with --at, 6)"},
    {"range", BP_OPTION_TEXT, "LIMIT", "the colour scale's ends, in 1/mm or 1/mm^2 (default: from the picture)"},
    {"sections", BP_OPTION_COUNT, "N", "how many sections to draw (default: 7; with combs, 3)"},
    {"size", BP_OPTION_TEXT, "WxH", "in pixels (default: 1400x1050)"},
    {"title", BP_OPTION_TEXT, "TEXT", "the heading (default: the bodies and what is shown)"},
    {"format", BP_OPTION_CHOICE, "png|svg", "(default: by the output's extension; on standard output, png)"},
    {0}};

/* By bp_show. */
static const char *const SHOW_NAMES[] = {"shaded", "zebra", "gauss",    "mean",       "normals",
                                         "field",  "comb",  "sections", "meridional", NULL};

/* Two or three lengths with commas between; returns how many, or 0. */
static int parse_point(bp_pool *pool, const char *text, bp_vec *point) {
  double parts[3] = {0};
  int count = 0;
  for (bool more = true; more; count++) {
    size_t length = strcspn(text, ",");
    if (count == 3 || !bp_parse_length(bp_format(pool, "%.*s", (int)length, text), &parts[count]) ||
        fabs(parts[count]) > LARGEST_NUMBER)
      return 0;
    more = text[length] == ',';
    text += length + more;
  }
  *point = bp_xyz(parts[0], parts[1], parts[2]);
  return count;
}

static bool parse_direction(bp_pool *pool, const char *text, bp_vec *direction) {
  const char *letter = text + (*text == '-' || *text == '+');
  if (strlen(letter) != 1 || !strchr("xyz", *letter))
    return parse_point(pool, text, direction) == 3 && bp_norm(*direction) > 0;
  *direction = bp_scale(bp_xyz(*letter == 'x', *letter == 'y', *letter == 'z'), *text == '-' ? -1 : 1);
  return true;
}

static bp_status refuse(bp_context *context, const char *option, const char *wanted, const char *given) {
  return BP_FAIL(context, BP_BAD_ARGUMENT, "--%s takes %s, not '%s'", option, wanted, given);
}

static bp_status read_view(bp_context *context, bp_pool *pool, const bp_options *options, bp_plot_request *request) {
  const char *view = bp_option_text(options, "view", 0), *up = bp_option_text(options, "up", 0);
  if (view) {
    request->from_role = bp_role_named(view);
    request->viewpoint = request->from_role && request->from_role <= BP_ROLE_TIP ? BP_FROM_ROLE : BP_FROM_DIRECTION;
    if (request->viewpoint == BP_FROM_DIRECTION && !parse_direction(pool, view, &request->from))
      return refuse(context, "view", "x, -x, y, -y, z, -z, X,Y,Z, suction, pressure, leading, trailing, tip or root",
                    view);
  }
  if (up && !parse_direction(pool, up, &request->up)) return refuse(context, "up", "x, -x, y, -y, z, -z or X,Y,Z", up);
  return BP_OK;
}

static bp_status read_zoom(bp_context *context, bp_pool *pool, const bp_options *options, bp_plot_request *request) {
  const char *at = bp_option_text(options, "at", 0), *zoom = bp_option_text(options, "zoom", 0);
  bool flat = request->show >= BP_SHOW_COMB;
  if (at) {
    request->has_centre = true;
    if (!flat) request->centre_role = bp_role_named(at);
    if (!request->centre_role && parse_point(pool, at, &request->centre) != (flat ? 2 : 3))
      return refuse(context, "at", flat ? "a place on this plot's axes, X,Y" : "a point, X,Y,Z, or a role", at);
  }
  if (zoom && !bp_parse_between(zoom, LEAST_ZOOM, MOST_ZOOM, &request->zoom))
    return refuse(context, "zoom", bp_format(pool, "a factor from %g to %g", LEAST_ZOOM, MOST_ZOOM), zoom);
  return BP_OK;
}

/* Notes the options that this kind of picture has no use for. */
static void note_unused(bp_context *context, const bp_options *options, bp_show show) {
  const struct {
    const char *name;
    bool used;
  } uses[] = {{"view", show < BP_SHOW_COMB},
              {"cut", show < BP_SHOW_COMB},
              {"up", show != BP_SHOW_MERIDIONAL},
              {"range", show == BP_SHOW_GAUSS || show == BP_SHOW_MEAN},
              {"sections", show == BP_SHOW_FIELD || show == BP_SHOW_COMB || show == BP_SHOW_SECTIONS}};
  for (int i = 0; i < BP_LENGTH(uses); i++)
    if (!uses[i].used && bp_option_text(options, uses[i].name, 0))
      bp_note(context, "--%s does nothing with --show %s", uses[i].name, SHOW_NAMES[show]);
}

/* "field" alone is the first material's fraction. */
static bp_status read_show(bp_context *context, bp_pool *pool, const bp_model *model, const char *show,
                           bp_plot_request *request) {
  int kind = show ? bp_find_word(SHOW_NAMES, show) : BP_SHOW_SHADED;
  request->show = kind < 0 ? BP_SHOW_FIELD : (bp_show)kind;
  if (request->show != BP_SHOW_FIELD) return BP_OK;
  const bp_materials *materials = model->grading ? &model->grading->materials : &(bp_materials){0};
  int quantity = kind < 0 ? bp_find_quantity(materials, show) : 0;
  if (quantity < 0)
    return refuse(context, "show",
                  bp_format(pool, "shaded, zebra, gauss, mean, comb, normals, sections, meridional, or %s%s",
                            model->grading ? "" : "after hom-diffuse a material, ",
                            bp_list_quantities(pool, materials, bp_quantity_count(materials))),
                  show);
  request->quantity = bp_quantity_name(materials, quantity);
  if (request->sections && request->cut > 0)
    return BP_FAIL(context, BP_BAD_ARGUMENT, "a field is drawn with --sections or with --cut, not both");
  return bp_need_grading(context, model);
}

static bp_status read_request(bp_context *context, bp_pool *pool, const bp_model *model, const bp_options *options,
                              bp_plot_request *request) {
  const char *range = bp_option_text(options, "range", 0);
  *request = (bp_plot_request){.bodies = bp_option_text(options, "body", 0),
                               .hidden = bp_option_text(options, "hide", 0),
                               .opaque = bp_option_text(options, "opaque", 0) != NULL,
                               .title = bp_option_text(options, "title", 0),
                               .sections = (int)bp_option_number(options, "sections")};
  if (request->sections > MOST_SECTIONS)
    return refuse(context, "sections", bp_format(pool, "at most %d", MOST_SECTIONS),
                  bp_option_text(options, "sections", 0));
  if (range && !bp_parse_between(range, 1 / (LARGEST_NUMBER * LARGEST_NUMBER), LARGEST_NUMBER, &request->range))
    return refuse(context, "range", "a curvature above zero, such as 0.01", range);
  const char *cut = bp_option_text(options, "cut", 0);
  if (cut && !(bp_parse_between(cut, 0, 1, &request->cut) && request->cut > 0))
    return refuse(context, "cut", "a part of the span above 0 and up to 1, such as 0.5", cut);
  BP_TRY(read_show(context, pool, model, bp_option_text(options, "show", 0), request));
  BP_TRY(read_view(context, pool, options, request));
  BP_TRY(read_zoom(context, pool, options, request));
  note_unused(context, options, request->show);
  return BP_OK;
}

static bp_status start_drawing(bp_context *context, bp_pool *pool, const char *size, bp_drawing *drawing) {
  int sides[2] = {DEFAULT_WIDTH, DEFAULT_HEIGHT};
  if (size) {
    const char *end = size + strlen(size), *cross = bp_parse_int(size, end, &sides[0]);
    if (!cross || *cross != 'x' || bp_parse_int(cross + 1, end, &sides[1]) != end ||
        bp_min(sides[0], sides[1]) < SMALLEST_SIDE || bp_max(sides[0], sides[1]) > LARGEST_SIDE)
      return refuse(context, "size",
                    bp_format(pool, "a width and a height from %d to %d, such as 800x600", SMALLEST_SIDE, LARGEST_SIDE),
                    size);
  }
  *drawing = bp_drawing_new(pool, sides[0], sides[1]);
  return BP_OK;
}

static bp_status choose_format(bp_context *context, const bp_options *options, const char *path, bool *is_svg) {
  const char *format = bp_option_text(options, "format", 0), *dot = path ? strrchr(path, '.') : NULL;
  if (!format) format = dot && !strchr(dot, '/') ? dot + 1 : "png";
  *is_svg = strcasecmp(format, "svg") == 0;
  if (*is_svg || strcasecmp(format, "png") == 0) return BP_OK;
  return BP_FAIL(context, BP_BAD_ARGUMENT, "%s: cannot write .%s; end the name in .png or .svg, or give --format", path,
                 format);
}

static bp_status plot(bp_context *context, bp_pool *scratch, const bp_model *model, const bp_options *options,
                      const char *path, bp_outputs *files) {
  bp_plot_request request;
  bp_drawing drawing;
  bool is_svg = false;
  BP_TRY(choose_format(context, options, path, &is_svg));
  BP_TRY(read_request(context, scratch, model, options, &request));
  BP_TRY(start_drawing(context, scratch, bp_option_text(options, "size", 0), &drawing));
  BP_TRY(bp_plot(context, model, &request, &drawing));
  BP_PUSH(scratch, *files, (bp_output){path, {.pool = scratch}});
  bp_buffer *out = &BP_LAST(*files).content;
  return is_svg ? bp_drawing_svg(context, &drawing, out) : bp_drawing_png(context, &drawing, out);
}

const bp_step bp_plot_step = {.name = "model-plot", .options = OPTIONS, .write_files = plot};
