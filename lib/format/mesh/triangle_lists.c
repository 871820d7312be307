/* STL and Wavefront OBJ, which are little more than lists of triangles. */
#include "format/mesh/writers.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { STL_HEADER = 80, STL_RECORD = 50 };

static char *put_floats(char *at, bp_vec value) {
  const float parts[3] = {(float)value.x, (float)value.y, (float)value.z};
  memcpy(at, parts, sizeof parts);
  return at + sizeof parts;
}

typedef struct {
  const bp_facets *facets;
  const bp_panel *panel;
  char *records;
} stl_part;

static void put_binary_part(void *parts, int index) {
  const stl_part *part = (const stl_part *)parts + index;
  char *at = part->records;
  BP_EACH(triangle, part->panel->mesh->triangles) {
    bp_vec corners[3];
    at = put_floats(at, bp_unit(bp_panel_corners(part->facets, part->panel, triangle, corners)));
    for (int k = 0; k < 3; k++) at = put_floats(at, corners[k]);
    *at++ = 0, *at++ = 0;
  }
}

void bp_put_binary_stl(bp_context *context, const bp_facets *facets, bp_buffer *out) {
  uint32_t count = (uint32_t)facets->triangles;
  char *at = bp_buffer_extend(out, STL_HEADER + sizeof count + (size_t)count * STL_RECORD);
  /* A header that began with "solid" would pass for text. */
  memset(at, 0, STL_HEADER);
  (void)snprintf(at, STL_HEADER, PACKAGE_NAME " mesh, UNITS=%s", facets->units);
  memcpy(at + STL_HEADER, &count, sizeof count);
  at += STL_HEADER + sizeof count;
  BP_LIST(stl_part) parts = {0};
  BP_EACH(meshed, facets->bodies) BP_EACH_PANEL(panel, meshed) {
      BP_PUSH(facets->pool, parts, (stl_part){facets, panel, at});
      at += (size_t)panel->mesh->triangles.count * STL_RECORD;
    }
  bp_parallel(context, parts.count, put_binary_part, parts.at);
}

/* Nine digits name a float, and are half of what its exact value would take. */
static double shortened(double value) {
  enum { DIGITS = 9, EXACT_TENS = 22 };
  if (value == 0) return 0;
  double tens = DIGITS - 1 - floor(log10(fabs(value)));
  if (tens < 0 || tens > EXACT_TENS) return value;
  double scale = pow(10, tens);
  return round(value * scale) / scale;
}

static void put_short_point(bp_buffer *out, bp_vec point) {
  bp_put_coordinates(out, bp_xyz(shortened(point.x), shortened(point.y), shortened(point.z)));
}

static void put_ascii_panel(const bp_facets *facets, const bp_panel *panel, bp_buffer *out) {
  BP_EACH(triangle, panel->mesh->triangles) {
    bp_vec corners[3];
    bp_buffer_text(out, " facet normal");
    put_short_point(out, bp_unit(bp_panel_corners(facets, panel, triangle, corners)));
    bp_buffer_text(out, "\n  outer loop");
    for (int k = 0; k < 3; k++) {
      bp_buffer_text(out, "\n   vertex");
      put_short_point(out, corners[k]);
    }
    bp_buffer_text(out, "\n  endloop\n endfacet\n");
  }
}

void bp_put_ascii_stl(const bp_facets *facets, bp_buffer *out) {
  const char **word = bp_group_words(facets, true);
  BP_EACH(meshed, facets->bodies)
    BP_EACH(group, meshed->groups) {
      bp_buffer_format(out, "solid %s\n", *word);
      BP_EACH(panel, group->panels) put_ascii_panel(facets, panel, out);
      bp_buffer_format(out, "endsolid %s\n", *word++);
    }
}

static void put_obj_panel(const bp_panel *panel, const int *places, bp_buffer *out) {
  BP_EACH(triangle, panel->mesh->triangles)
    for (int k = 0; k < 3; k++) {
      bp_buffer_text(out, k ? " " : "f ");
      bp_put_index(out, 1 + places[bp_panel_node(panel, triangle, k)]);
      if (k == 2) bp_buffer_text(out, "\n");
    }
}

void bp_put_obj(const bp_facets *facets, bp_buffer *out) {
  bp_node_numbers numbers = {0};
  bp_number_nodes(facets, facets->bodies.at, facets->bodies.count, &numbers);
  bp_buffer_format(out, "# " PACKAGE_NAME " mesh, in %s\n", facets->units);
  BP_EACH(node, numbers.nodes) {
    bp_buffer_text(out, "v");
    bp_put_coordinates(out, facets->mesh.nodes.at[*node]);
    bp_buffer_text(out, "\n");
  }
  const char **word = bp_group_words(facets, false);
  BP_EACH(meshed, facets->bodies) {
    bp_buffer_format(out, "o %s\n", bp_name_as_word(facets->pool, meshed->body->name, false));
    BP_EACH(group, meshed->groups) {
      bp_buffer_format(out, "g %s\n", *word++);
      BP_EACH(panel, group->panels) put_obj_panel(panel, numbers.places, out);
    }
  }
}
