#include "format/xml/parsers.h"

#include <string.h>

bp_xml_element *bp_xml_add(bp_pool *pool, bp_xml_element *parent, const char *name) {
  bp_xml_element *element = BP_NEW(pool, bp_xml_element, 1);
  *element = (bp_xml_element){.name = name, .text = "", .tail = "", .parent = parent};
  if (!parent) return element;
  *(parent->last ? &parent->last->next : &parent->first) = element;
  parent->last = element;
  parent->child_count++;
  return element;
}

bp_status bp_xml_parse(bp_context *context, bp_pool *pool, const char *file_name, const bp_buffer *content,
                       const bp_xml_element **root) {
  *root = bp_xml_parse_plain(pool, content);
  return *root ? BP_OK : bp_xml_parse_any(context, pool, file_name, content, root);
}

const char *bp_xml_value(const bp_xml_element *element, const char *attribute) {
  for (int i = 0; i < element->attribute_count; i++)
    if (strcmp(element->attributes[i].name, attribute) == 0) return element->attributes[i].value;
  return NULL;
}
