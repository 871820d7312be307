#include "format/mesh/facets.h"

#include "base/namesakes.h"
#include "base/number.h"
#include "base/utf8.h"

#include <string.h>

/* Readers of STL and OBJ keep a line in a buffer of fixed size. */
enum { LONGEST_WORD = 200 };
enum { LAST_CONTROL = 0xa0, FIRST_SPACE = 0x2000, LAST_SPACE = 0x202f, WIDE_SPACE = 0x3000 };

void bp_add_meshed_body(bp_facets *facets, const bp_brep *brep, int body) {
  bp_meshed_body meshed = {.body = &brep->bodies.at[body], .number = body + 1};
  bp_panel_group groups[BP_ROLE_COUNT] = {0};
  BP_EACH(shell, meshed.body->shells)
    BP_EACH(use, *shell) {
      bp_panel panel = {&brep->faces.at[use->face], &facets->mesh.faces[use->face], use->face + 1, use->reversed};
      if (panel.mesh->triangles.count) BP_PUSH(facets->pool, groups[panel.face->role].panels, panel);
      meshed.triangles += panel.mesh->triangles.count;
    }
  for (int role = 0; role < BP_ROLE_COUNT; role++) {
    groups[role].role = (bp_role)role;
    if (groups[role].panels.count) BP_PUSH(facets->pool, meshed.groups, groups[role]);
  }
  facets->triangles += meshed.triangles;
  if (meshed.triangles) BP_PUSH(facets->pool, facets->bodies, meshed);
}

bp_vec bp_facets_place(const bp_facets *facets, int node) {
  return bp_scale(bp_add(facets->mesh.nodes.at[node], facets->origin), bp_unit_length(facets->units));
}

static void number_panel(bp_pool *pool, const bp_panel *panel, bp_node_numbers *numbers) {
  BP_EACH(triangle, panel->mesh->triangles)
    for (int k = 0; k < 3; k++) {
      int node = bp_panel_node(panel, triangle, k), place = numbers->places[node];
      if (place < numbers->nodes.count && numbers->nodes.at[place] == node) continue;
      numbers->places[node] = numbers->nodes.count;
      BP_PUSH(pool, numbers->nodes, node);
    }
}

void bp_number_nodes(const bp_facets *facets, const bp_meshed_body *bodies, int count, bp_node_numbers *numbers) {
  if (!numbers->places) numbers->places = BP_NEW(facets->pool, int, facets->mesh.nodes.count);
  numbers->nodes.count = 0;
  for (int i = 0; i < count; i++) BP_EACH_PANEL(panel, &bodies[i]) number_panel(facets->pool, panel, numbers);
}

static bool is_word_character(uint32_t c) {
  if (c > LAST_CONTROL) return (c < FIRST_SPACE || c > LAST_SPACE) && c != WIDE_SPACE;
  return (c >= '0' && c <= '9') || (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') || c == '-' || c == '.';
}

const char *bp_name_as_word(bp_pool *pool, const char *name, bool ascii) {
  bp_buffer word = {.pool = pool};
  while (*name && word.size < LONGEST_WORD) {
    uint32_t character = 0;
    int length = bp_utf8_decode(name, &character);
    if (!length || !is_word_character(character))
      bp_buffer_text(&word, "_");
    else if (length == 1 || !ascii)
      bp_buffer_add(&word, name, (size_t)length);
    else
      for (int i = 0; i < length; i++) bp_buffer_format(&word, "%%%02X", (unsigned char)name[i]);
    name += length ? length : 1;
  }
  return word.size ? word.bytes : "body";
}

const char **bp_group_words(const bp_facets *facets, bool ascii) {
  const char **words = BP_NEW(facets->pool, const char *, facets->bodies.count *BP_ROLE_COUNT);
  int count = 0;
  BP_EACH(meshed, facets->bodies) {
    const char *name = bp_name_as_word(facets->pool, meshed->body->name, ascii);
    BP_EACH(group, meshed->groups) {
      const char *role = bp_role_name(group->role);
      if (!*role)
        words[count++] = name;
      else
        words[count++] = facets->bodies.count > 1 ? bp_format(facets->pool, "%s_%s", name, role) : role;
    }
  }
  bp_make_distinct(facets->pool, words, count, '_');
  return words;
}

int bp_panel_finish(bp_pool *pool, bp_finishes *finishes, const bp_meshed_body *meshed, const bp_panel *panel) {
  static const bp_colour GREY = {true, 0.75, 0.75, 0.75};
  bp_colour colour = panel->face->colour.given ? panel->face->colour : meshed->body->colour;
  if (!colour.given) colour = GREY;
  const double parts[3] = {colour.red, colour.green, colour.blue};
  bp_finish finish = {.role = panel->face->role};
  for (int k = 0; k < 3; k++) finish.rgb[k] = (int)lround(UINT8_MAX * bp_clamp(parts[k], 0, 1));
  BP_EACH(known, *finishes)
    if (known->role == finish.role && memcmp(known->rgb, finish.rgb, sizeof finish.rgb) == 0)
      return (int)(known - finishes->at);
  BP_PUSH(pool, *finishes, finish);
  return finishes->count - 1;
}

const char *bp_finish_name(const bp_finish *finish) {
  return finish->role == BP_ROLE_NONE ? "surface" : bp_role_name(finish->role);
}

void bp_put_index(bp_buffer *out, int value) {
  size_t length = 1;
  for (int rest = value; rest >= 10; rest /= 10) length++;
  for (char *digits = bp_buffer_extend(out, length); length--; value /= 10) digits[length] = (char)('0' + value % 10);
}

void bp_put_coordinates(bp_buffer *out, bp_vec point) {
  const double coordinates[3] = {point.x, point.y, point.z};
  for (int k = 0; k < 3; k++) {
    bp_buffer_add(out, " ", 1);
    bp_buffer_number(out, coordinates[k]);
  }
}
