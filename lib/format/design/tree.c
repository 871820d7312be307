#include "format/design/tree.h"

#include "base/number.h"

#include <ctype.h>
#include <string.h>

#define DRAWN "points controls iges curve axis reverse"
#define BLADE_PARTS "leading-edge trailing-edge stack section"

/* design.rng says the same. */
static const bp_design_element ELEMENTS[] = {
    {"blade-design", "version name units blades tip-gap ruled", "hub shroud " BLADE_PARTS " splitter"},
    {"hub", DRAWN, ""},
    {"shroud", DRAWN, ""},
    {"leading-edge", DRAWN, ""},
    {"trailing-edge", DRAWN, ""},
    {"stream", DRAWN, ""},
    {"stack", DRAWN " at lean sweep bow", ""},
    {"section", "name span", "stream camber thickness"},
    {"camber", "form inlet exit stagger points controls along chord solidity theta", ""},
    {"thickness",
     "leading leading-at max max-at trailing trailing-at points controls along in leading-edge trailing-edge "
     "leading-ratio trailing-ratio",
     ""},
    {"splitter", "pitch start leading-ratio ruled", BLADE_PARTS}};

enum { LONGEST_WORD = 32, NEAR_MISS = 2 };

const bp_design_element *bp_design_element_named(const char *name) {
  for (int i = 0; i < BP_LENGTH(ELEMENTS); i++)
    if (strcmp(ELEMENTS[i].name, name) == 0) return &ELEMENTS[i];
  return NULL;
}

int bp_list_position(const char *list, const char *word) {
  for (int position = 0; *list; position++) {
    size_t length = strcspn(list, " ");
    if (length == strlen(word) && strncmp(list, word, length) == 0) return position;
    list += length + (list[length] != '\0');
  }
  return -1;
}

/* How many letters must be added, dropped or changed to make WORD of the LENGTH letters of KNOWN. */
static int edits(const char *known, int length, const char *word) {
  int row[LONGEST_WORD + 1] = {0};
  for (int k = 0; k <= length; k++) row[k] = k;
  for (; *word; word++) {
    int diagonal = row[0]++;
    for (int k = 1; k <= length; k++) {
      int changed = diagonal + (tolower((unsigned char)*word) != known[k - 1]);
      diagonal = row[k];
      row[k] = (int)bp_min(changed, 1 + bp_min(row[k], row[k - 1]));
    }
  }
  return row[length];
}

const char *bp_suggest(bp_pool *pool, const char *list, const char *word) {
  bp_buffer all = {.pool = pool};
  const char *guess = "";
  for (int least = NEAR_MISS + 1; *list;) {
    int length = (int)strcspn(list, " "), distance = edits(list, length, word);
    if (distance < least) guess = bp_format(pool, " (is '%.*s' meant?)", length, list);
    if (distance < least) least = distance;
    bp_buffer_format(&all, "%s%.*s", !all.size ? "" : list[length] ? ", " : " or ", length, list);
    list += length + (list[length] != '\0');
  }
  return bp_format(pool, "%s; it takes %s", guess, all.size ? all.bytes : "none");
}

bp_xml_element *bp_tree_detached(bp_pool *pool, bp_xml_element *parent, const char *name, int line) {
  bp_xml_element *element = BP_NEW(pool, bp_xml_element, 1);
  *element = (bp_xml_element){.name = name, .line = line, .text = "", .tail = "", .parent = parent};
  return element;
}

void bp_tree_attach(bp_xml_element *element, bp_xml_element *after) {
  bp_xml_element *parent = element->parent, **link = after ? &after->next : &parent->first;
  element->next = *link;
  *link = element;
  if (!element->next) parent->last = element;
  parent->child_count++;
}

bp_xml_element *bp_tree_add(bp_pool *pool, bp_xml_element *parent, const char *name, int line) {
  bp_xml_element *element = bp_tree_detached(pool, parent, name, line);
  if (parent) bp_tree_attach(element, parent->last);
  return element;
}

void bp_tree_remove(bp_xml_element *element) {
  bp_xml_element *parent = element->parent, *before = NULL;
  for (bp_xml_element *child = parent->first; child != element; child = child->next) before = child;
  *(before ? &before->next : &parent->first) = element->next;
  if (parent->last == element) parent->last = before;
  parent->child_count--;
  element->next = NULL;
}

bool bp_tree_is_attached(const bp_xml_element *element) {
  return !element->parent || element->next || element->parent->last == element;
}

bp_xml_element *bp_tree_child(const bp_xml_element *parent, const char *name) {
  bp_xml_element *child = parent ? parent->first : NULL;
  while (child && strcmp(child->name, name) != 0) child = child->next;
  return child;
}

void bp_tree_set(bp_pool *pool, bp_xml_element *element, const char *attribute, const char *value) {
  bp_xml_attribute *kept = BP_NEW(pool, bp_xml_attribute, element->attribute_count + 1), added = {attribute, value};
  int count = 0;
  for (int i = 0; i < element->attribute_count; i++) {
    bool replaced = strcmp(element->attributes[i].name, attribute) == 0;
    if (!replaced || value) kept[count++] = replaced ? added : element->attributes[i];
  }
  if (value && !bp_xml_value(element, attribute)) kept[count++] = added;
  element->attributes = kept;
  element->attribute_count = count;
}

void bp_tree_set_number(bp_pool *pool, bp_xml_element *element, const char *attribute, double value) {
  bp_buffer text = {.pool = pool};
  bp_buffer_number(&text, value);
  bp_tree_set(pool, element, attribute, text.bytes);
}

void bp_tree_set_points(bp_pool *pool, bp_xml_element *element, const bp_tree_points *points) {
  bp_buffer text = {.pool = pool};
  bp_buffer_text(&text, "");
  BP_EACH(point, *points) {
    if (text.size) bp_buffer_text(&text, " ");
    bp_buffer_number(&text, point->x);
    bp_buffer_text(&text, ",");
    bp_buffer_number(&text, point->y);
  }
  bp_tree_set(pool, element, "points", text.bytes);
}
