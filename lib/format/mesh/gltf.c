/* glTF 2.0: a node and a mesh for each body, and a primitive for each finish in it. */
#include "base/json.h"
#include "base/number.h"
#include "format/mesh/writers.h"
#include "format/stream/coding.h"

#include <stdint.h>
#include <string.h>

enum { UNSIGNED_INT = 5125, FLOAT = 5126, ARRAY_BUFFER = 34962, ELEMENT_ARRAY_BUFFER = 34963 };
enum { GLB_VERSION = 2, GLB_HEADER = 12, CHUNK_HEADER = 8 };
/* Each is a view of the one buffer, and each primitive has an accessor into each. */
enum { POSITIONS, NORMALS, INDICES, ARRAYS };

typedef struct {
  int finish;
  size_t starts[ARRAYS];
  int vertices, indices;
  bp_box box;
} primitive;

typedef struct {
  const bp_facets *facets;
  bp_buffer arrays[ARRAYS];
  bp_finishes finishes;
  BP_LIST(primitive) primitives;
  bp_ints body_ends; /* among the primitives */
  bp_json json;
} gltf_file;

static void put_floats(bp_buffer *out, bp_vec value) {
  const float parts[3] = {(float)value.x, (float)value.y, (float)value.z};
  bp_buffer_add(out, parts, sizeof parts);
}

static void put_word(bp_buffer *out, size_t value) {
  bp_buffer_add(out, &(uint32_t){(uint32_t)value}, sizeof(uint32_t));
}

/* The normal is taken a little way into the triangle, where a pole or a crease leaves no doubt of it. */
static void add_vertex(gltf_file *file, const bp_panel *panel, const bp_triangle *triangle, int corner, primitive *to) {
  static const double INWARD = 1e-4;
  bp_vec corners[3], uvs[3], flat = bp_unit(bp_panel_corners(file->facets, panel, triangle, corners));
  for (int k = 0; k < 3; k++)
    uvs[k] = bp_vertex_uv(&panel->mesh->vertices.at[bp_panel_vertex(panel, triangle, (corner + k) % 3)]);
  bp_vec normal = bp_surface_normal(panel->face->surface, bp_lerp(uvs[0], bp_lerp(uvs[1], uvs[2], 0.5), INWARD));
  put_floats(&file->arrays[POSITIONS], corners[corner]);
  put_floats(&file->arrays[NORMALS], bp_norm(normal) > 0.5 ? bp_scale(normal, panel->reversed ? -1 : 1) : flat);
  to->box = bp_box_add(to->box, corners[corner]);
  to->vertices++;
}

/* Each face has vertices of its own, for their normals. */
static void add_panel(gltf_file *file, const bp_panel *panel, primitive *to) {
  int *counted = BP_NEW(file->facets->pool, int, panel->mesh->vertices.count);
  BP_EACH(triangle, panel->mesh->triangles)
    for (int k = 0; k < 3; k++) {
      int *count = &counted[bp_panel_vertex(panel, triangle, k)];
      if (!*count) {
        add_vertex(file, panel, triangle, k, to);
        *count = to->vertices;
      }
      put_word(&file->arrays[INDICES], *count - 1);
      to->indices++;
    }
}

static void add_body(gltf_file *file, const bp_meshed_body *meshed) {
  bp_pool *pool = file->facets->pool;
  bp_ints finishes = {0}, distinct = {0};
  BP_EACH_PANEL(panel, meshed) {
    BP_PUSH(pool, finishes, bp_panel_finish(pool, &file->finishes, meshed, panel));
    bp_ints_add_once(pool, &distinct, BP_LAST(finishes));
  }
  BP_EACH(finish, distinct) {
    primitive made = {.finish = *finish, .box = bp_box_empty()};
    for (int k = 0; k < ARRAYS; k++) made.starts[k] = file->arrays[k].size;
    int place = 0;
    BP_EACH_PANEL(panel, meshed)
    if (finishes.at[place++] == *finish) add_panel(file, panel, &made);
    BP_PUSH(pool, file->primitives, made);
  }
  BP_PUSH(pool, file->body_ends, file->primitives.count);
}

static void put_number(bp_json *json, const char *key, double value) {
  char text[BP_NUMBER_ROOM];
  bp_print_double(text, value);
  bp_json_literal(json, key, text);
}

static void put_numbers(bp_json *json, const char *key, const double *values, int count) {
  bp_json_open(json, key, "[]");
  for (int i = 0; i < count; i++) put_number(json, NULL, values[i]);
  bp_json_close(json);
}

static void put_vector(bp_json *json, const char *key, bp_vec value) {
  put_numbers(json, key, (const double[]){value.x, value.y, value.z}, 3);
}

static void put_scene(const bp_facets *facets, bp_json *json) {
  bp_json_open(json, "asset", "{}");
  bp_json_string(json, "version", "2.0");
  bp_json_string(json, "generator", PACKAGE_NAME " " PACKAGE_VERSION);
  bp_json_close(json);
  put_number(json, "scene", 0);
  bp_json_open(json, "scenes", "[]");
  bp_json_open(json, NULL, "{}");
  if (facets->title) bp_json_string(json, "name", facets->title);
  bp_json_open(json, "nodes", "[]");
  for (int i = 0; i < facets->bodies.count; i++) put_number(json, NULL, i);
  for (int depth = 0; depth < 3; depth++) bp_json_close(json);
  bp_json_open(json, "nodes", "[]");
  for (int i = 0; i < facets->bodies.count; i++) {
    bp_json_open(json, NULL, "{}");
    bp_json_string(json, "name", facets->bodies.at[i].body->name);
    put_number(json, "mesh", i);
    if (bp_norm(facets->origin) > 0) put_vector(json, "translation", facets->origin);
    bp_json_close(json);
  }
  bp_json_close(json);
}

static void put_meshes(gltf_file *file) {
  bp_json *json = &file->json;
  bp_json_open(json, "meshes", "[]");
  for (int body = 0, i = 0; body < file->body_ends.count; body++) {
    bp_json_open(json, NULL, "{}");
    bp_json_string(json, "name", file->facets->bodies.at[body].body->name);
    bp_json_open(json, "primitives", "[]");
    for (; i < file->body_ends.at[body]; i++) {
      bp_json_open(json, NULL, "{}");
      bp_json_open(json, "attributes", "{}");
      put_number(json, "POSITION", ARRAYS * i + POSITIONS);
      put_number(json, "NORMAL", ARRAYS * i + NORMALS);
      bp_json_close(json);
      put_number(json, "indices", ARRAYS * i + INDICES);
      put_number(json, "material", file->primitives.at[i].finish);
      bp_json_close(json);
    }
    bp_json_close(json);
    bp_json_close(json);
  }
  bp_json_close(json);
}

/* From sRGB, to four places. */
static double linear_light(int level) {
  double value = level / (double)UINT8_MAX;
  return round(1e4 * (value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4))) / 1e4;
}

static void put_materials(gltf_file *file) {
  static const double ROUGHNESS = 0.5;
  bp_json *json = &file->json;
  bool any_sheet = false;
  BP_EACH(meshed, file->facets->bodies) any_sheet |= meshed->body->kind != BP_SOLID;
  bp_json_open(json, "materials", "[]");
  BP_EACH(finish, file->finishes) {
    const double colour[4] = {linear_light(finish->rgb[0]), linear_light(finish->rgb[1]), linear_light(finish->rgb[2]),
                              1};
    bp_json_open(json, NULL, "{}");
    bp_json_string(json, "name", bp_finish_name(finish));
    if (any_sheet) bp_json_literal(json, "doubleSided", "true");
    bp_json_open(json, "pbrMetallicRoughness", "{}");
    put_numbers(json, "baseColorFactor", colour, 4);
    put_number(json, "metallicFactor", 0);
    put_number(json, "roughnessFactor", ROUGHNESS);
    bp_json_close(json);
    bp_json_close(json);
  }
  bp_json_close(json);
}

static void put_accessors(gltf_file *file) {
  bp_json *json = &file->json;
  bp_json_open(json, "accessors", "[]");
  BP_EACH(part, file->primitives)
    for (int k = 0; k < ARRAYS; k++) {
      bp_json_open(json, NULL, "{}");
      put_number(json, "bufferView", k);
      put_number(json, "byteOffset", (double)part->starts[k]);
      put_number(json, "componentType", k == INDICES ? UNSIGNED_INT : FLOAT);
      put_number(json, "count", k == INDICES ? part->indices : part->vertices);
      bp_json_string(json, "type", k == INDICES ? "SCALAR" : "VEC3");
      if (k == POSITIONS) {
        put_vector(json, "min", part->box.low);
        put_vector(json, "max", part->box.high);
      }
      bp_json_close(json);
    }
  bp_json_close(json);
}

/* Returns the buffer's content. */
static bp_buffer put_views(gltf_file *file) {
  bp_json *json = &file->json;
  bp_buffer content = {.pool = file->facets->pool};
  bp_json_open(json, "bufferViews", "[]");
  for (int k = 0; k < ARRAYS; k++) {
    bp_json_open(json, NULL, "{}");
    put_number(json, "buffer", 0);
    put_number(json, "byteOffset", (double)content.size);
    put_number(json, "byteLength", (double)file->arrays[k].size);
    if (k != INDICES) put_number(json, "byteStride", 3 * sizeof(float));
    put_number(json, "target", k == INDICES ? ELEMENT_ARRAY_BUFFER : ARRAY_BUFFER);
    bp_json_close(json);
    bp_buffer_add(&content, file->arrays[k].bytes, file->arrays[k].size);
  }
  bp_json_close(json);
  return content;
}

static void put_container(const char *json, const bp_buffer *content, bp_buffer *out) {
  size_t length = strlen(json), padded = (length + 3) / 4 * 4;
  bp_buffer_text(out, "glTF");
  put_word(out, GLB_VERSION);
  put_word(out, GLB_HEADER + CHUNK_HEADER + padded + CHUNK_HEADER + content->size);
  put_word(out, padded);
  bp_buffer_text(out, "JSON");
  bp_buffer_text(out, json);
  bp_buffer_add(out, "   ", padded - length);
  put_word(out, content->size);
  bp_buffer_add(out, "BIN", sizeof "BIN");
  bp_buffer_add(out, content->bytes, content->size);
}

void bp_put_gltf(const bp_facets *facets, bool binary, bp_buffer *out) {
  gltf_file file = {.facets = facets, .json = bp_json_new(facets->pool)};
  for (int k = 0; k < ARRAYS; k++) file.arrays[k].pool = facets->pool;
  BP_EACH(meshed, facets->bodies) add_body(&file, meshed);
  put_scene(facets, &file.json);
  put_meshes(&file);
  put_materials(&file);
  put_accessors(&file);
  bp_buffer content = put_views(&file);
  bp_json_open(&file.json, "buffers", "[]");
  bp_json_open(&file.json, NULL, "{}");
  put_number(&file.json, "byteLength", (double)content.size);
  if (binary) {
    put_container(bp_json_text(&file.json), &content, out);
    return;
  }
  bp_buffer uri = {.pool = facets->pool};
  bp_buffer_text(&uri, "\"data:application/octet-stream;base64,");
  bp_encode_base64(&uri, content.bytes, content.size);
  bp_buffer_text(&uri, "\"");
  bp_json_literal(&file.json, "uri", uri.bytes);
  bp_buffer_text(out, bp_json_text(&file.json));
}
