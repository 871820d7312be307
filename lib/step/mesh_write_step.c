#include "base/archive.h"
#include "format/gmsh/gmsh_write.h"
#include "format/mesh/hexahedra.h"
#include "format/mesh/layers.h"
#include "format/mesh/mesh_write.h"
#include "format/sections/text_file.h"
#include "model/graded_body.h"

#include "step/step.h"

#include <string.h>
#include <strings.h>

enum { WIDEST_ANGLE = 90, USUAL_GRADES = 100, MOST_GRADES = 1000000, MOST_CELLS = 30 * 1000 * 1000 };

static const bp_option OPTIONS[] = {
    {"format", BP_OPTION_CHOICE, "stl|obj|vtp|vtu|gltf|glb|3mf|geo|inp|png|zip",
     "(default: by the output's extension, or stl)"},
    {"ascii", BP_OPTION_FLAG, NULL, "STL as text, with a named solid for each role; VTK as text"},
    {"body", BP_OPTION_TEXT, "NAME", "write only this body (default: all)"},
    {"chord", BP_OPTION_LENGTH, "LENGTH", "how far the mesh may lie from the surface (default: by the part's size)"},
    {"angle", BP_OPTION_COUNT, "DEGREES", "about how far the surface may turn in one step (default: 15)"},
    {"units", BP_OPTION_CHOICE, "mm|cm|m|um|in|ft|mil", "the file's unit of length (default: mm; glTF is in m)"},
    {"surface", BP_OPTION_FLAG, NULL, "vtu: triangles, though the model has a graded material"},
    {"cells", BP_OPTION_TEXT, "UxVxW",
     "vtu, inp: hexahedra along chord, thickness and span (default: 40x6x40 or more)"},
    {"grades", BP_OPTION_COUNT, "N", "inp: round fractions to multiples of 1/N (default: 100)"},
    {"pixel", BP_OPTION_LENGTH, "LENGTH", "png, zip: the side of a pixel (default: by the part's size)"},
    {"layer", BP_OPTION_LENGTH, "LENGTH", "png, zip: the height of a layer (default: a pixel)"},
    {"up", BP_OPTION_CHOICE, "x|y|z", "png, zip: the direction of building (default: z)"},
    {"dither", BP_OPTION_FLAG, NULL, "png, zip: one picture a layer, with one material in each pixel"},
    {0}};

/* By bp_mesh_format. */
static const char *const FORMATS[] = {"stl", "obj", "vtp", "vtu", "gltf", "glb", "3mf"};

static bp_status write_script(bp_context *context, bp_pool *scratch, const bp_model *model, const bp_options *options,
                              const char *path, bp_outputs *files) {
  const char *units = bp_option_text(options, "units", 0);
  if ((units && strcmp(units, "mm") != 0) || bp_option_text(options, "angle", 0))
    return BP_FAIL(context, BP_BAD_ARGUMENT,
                   "a gmsh script is in mm and sized by --chord; leave out --units and --angle");
  bp_report_text(context, "format", "geo");
  return bp_gmsh_write(context, scratch, model, bp_option_text(options, "body", 0), bp_option_number(options, "chord"),
                       path, files);
}

/* Some options belong to some kinds of output only. */
typedef enum { TRIANGLES = 1, GRID = 2, DECK = 4, LAYERS = 8 } output_kind;

static output_kind kind_of_output(const bp_model *model, const bp_options *options, const char *format) {
  const char *body = bp_option_text(options, "body", 0);
  if (strcasecmp(format, "inp") == 0) return DECK;
  if (strcasecmp(format, "png") == 0 || strcasecmp(format, "zip") == 0) return LAYERS;
  if (strcasecmp(format, "vtu") != 0 || bp_option_text(options, "surface", 0)) return TRIANGLES;
  bool graded = model->grading && (!body || strcmp(body, model->grading->body) == 0);
  return graded || bp_option_text(options, "cells", 0) ? GRID : TRIANGLES;
}

static void note_unused(bp_context *context, const bp_options *options, output_kind kind) {
  static const struct {
    const char *name;
    unsigned kinds;
  } USES[] = {{"chord", TRIANGLES},   {"angle", TRIANGLES},   {"ascii", TRIANGLES | GRID | DECK},
              {"surface", TRIANGLES}, {"cells", GRID | DECK}, {"grades", DECK},
              {"pixel", LAYERS},      {"layer", LAYERS},      {"up", LAYERS},
              {"dither", LAYERS}};
  for (int i = 0; i < BP_LENGTH(USES); i++)
    if (!(USES[i].kinds & kind) && bp_option_text(options, USES[i].name, 0))
      bp_note(context, "--%s does nothing in this kind of file", USES[i].name);
}

static bp_status write_hexahedra(bp_context *context, bp_pool *scratch, const bp_model *model,
                                 const bp_options *options, output_kind kind, bp_buffer *out) {
  const char *cells = bp_option_text(options, "cells", 0), *units = bp_option_text(options, "units", 0);
  int counts[3] = {0}, grades = (int)bp_option_number(options, "grades");
  if (cells && !bp_parse_counts(cells, 1, MOST_CELLS, counts))
    return BP_FAIL(context, BP_BAD_ARGUMENT,
                   "--cells takes three counts up to 2000 and %d in all, such as 40x6x40, not '%s'", MOST_CELLS, cells);
  if (grades > MOST_GRADES) return BP_FAIL(context, BP_BAD_ARGUMENT, "--grades takes at most %d", MOST_GRADES);
  bp_hex_mesh mesh;
  BP_TRY(bp_mesh_grading(context, scratch, model, counts, &mesh));
  if (kind == DECK)
    bp_put_inp(context, &mesh, grades ? grades : USUAL_GRADES, out);
  else
    bp_put_vtk_hexahedra(&mesh, units ? units : "mm", bp_option_text(options, "ascii", 0) != NULL, out);
  return BP_OK;
}

static bp_status write_layers(bp_context *context, bp_pool *scratch, const bp_model *model, const bp_options *options,
                              bool zipped, const char *path, bp_outputs *files) {
  const char *up = bp_option_text(options, "up", 0);
  bp_layer_request request = {bp_option_number(options, "pixel"), bp_option_number(options, "layer"),
                              up ? *up - 'x' : 2, bp_option_text(options, "dither", 0) != NULL, "layer"};
  if (zipped) {
    bp_outputs members = {0};
    BP_TRY(bp_write_layers(context, scratch, model, &request, &members));
    BP_PUSH(scratch, *files, (bp_output){path, {.pool = scratch}});
    return bp_zip(context, &members, &BP_LAST(*files).content);
  }
  if (bp_is_standard_stream(path))
    return BP_FAIL(context, BP_BAD_ARGUMENT, "layers are many files; name them with -o, or give --format zip");
  size_t suffix = strcasecmp(bp_extension(path), "png") == 0 ? strlen(".png") : 0;
  request.stem = bp_format(scratch, "%.*s", (int)(strlen(path) - suffix), path);
  return bp_write_layers(context, scratch, model, &request, files);
}

static bp_status write_graded(bp_context *context, bp_pool *scratch, const bp_model *model, const bp_options *options,
                              const char *format, const char *path, bp_outputs *files) {
  const char *body = bp_option_text(options, "body", 0), *units = bp_option_text(options, "units", 0);
  output_kind kind = kind_of_output(model, options, format);
  if (kind != GRID && units && strcmp(units, "mm") != 0)
    return BP_FAIL(context, BP_BAD_ARGUMENT, "%s is always in mm; leave out --units", format);
  BP_TRY(bp_need_grading(context, model));
  if (body && strcmp(body, model->grading->body) != 0)
    return BP_FAIL(context, BP_IMPOSSIBLE,
                   "the graded material is in '%s', not '%s'; hom-diffuse --body grades another", model->grading->body,
                   body);
  bp_report_text(context, "format", format);
  if (kind == LAYERS)
    return write_layers(context, scratch, model, options, strcasecmp(format, "zip") == 0, path, files);
  BP_PUSH(scratch, *files, (bp_output){path, {.pool = scratch}});
  return write_hexahedra(context, scratch, model, options, kind, &BP_LAST(*files).content);
}

static bp_status write_mesh(bp_context *context, bp_pool *scratch, const bp_model *model, const bp_options *options,
                            const char *path, bp_outputs *files) {
  const char *format = bp_option_text(options, "format", 0);
  if (!format) format = bp_is_standard_stream(path) ? FORMATS[BP_AS_STL] : bp_extension(path);
  output_kind kind = kind_of_output(model, options, format);
  note_unused(context, options, kind);
  if (kind != TRIANGLES) return write_graded(context, scratch, model, options, format, path, files);
  if (strcasecmp(format, "geo") == 0) return write_script(context, scratch, model, options, path, files);
  int known = 0;
  while (known < BP_LENGTH(FORMATS) && strcasecmp(format, FORMATS[known]) != 0) known++;
  if (known == BP_LENGTH(FORMATS))
    return BP_FAIL(
        context, BP_BAD_ARGUMENT,
        "%s does not end in .stl, .obj, .vtp, .vtu, .gltf, .glb, .3mf, .geo, .inp, .png or .zip; give --format", path);
  bp_mesh_request request = {.format = (bp_mesh_format)known,
                             .ascii = bp_option_text(options, "ascii", 0) != NULL,
                             .body = bp_option_text(options, "body", 0),
                             .units = bp_option_text(options, "units", 0),
                             .chord = bp_option_number(options, "chord"),
                             .turn = bp_option_number(options, "angle") * BP_DEGREE};
  if (request.ascii && (request.format == BP_AS_GLB || request.format == BP_AS_3MF))
    return BP_FAIL(context, BP_BAD_ARGUMENT, "%s has no text form; leave out --ascii", FORMATS[known]);
  if (bp_option_number(options, "angle") > WIDEST_ANGLE)
    return BP_FAIL(context, BP_BAD_ARGUMENT, "--angle takes 1 to %d degrees", WIDEST_ANGLE);
  bp_report_text(context, "format", FORMATS[known]);
  BP_PUSH(scratch, *files, (bp_output){path, {.pool = scratch}});
  return bp_mesh_write(context, scratch, model, &request, &BP_LAST(*files).content);
}

const bp_step bp_mesh_write_step = {.name = "mesh-write", .options = OPTIONS, .write_files = write_mesh};
