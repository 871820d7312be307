/* XML documents: read into a small tree, and written as text. */
#ifndef BP_FORMAT_XML_XML_H
#define BP_FORMAT_XML_XML_H

#include "base/buffer.h"
#include "base/context.h"

typedef struct {
  const char *name, *value;
} bp_xml_attribute;

/* Names keep their prefixes, and namespace declarations count as attributes. Comments are dropped. */
typedef struct bp_xml_element {
  const char *name;
  int line, attribute_count, child_count;
  bp_xml_attribute *attributes;
  const char *text, *tail; /* what follows the start tag and the end tag; never null */
  struct bp_xml_element *parent, *first, *last, *next;
} bp_xml_element;

#define BP_XML_EACH(child, element)                                                                                    \
  for (const bp_xml_element *(child) = (element)->first; child; (child) = (child)->next)

/* Document types are refused, so no entity is expanded and nothing else is opened. After BP_BAD_INPUT, ROOT holds what
   came before the fault, or is null. */
BP_MUST_CHECK bp_status bp_xml_parse(bp_context *context, bp_pool *pool, const char *file_name,
                                     const bp_buffer *content, const bp_xml_element **root);
/* Null if it is absent. */
const char *bp_xml_value(const bp_xml_element *element, const char *attribute);

/* TEXT holds only characters that XML allows. */
void bp_xml_escape(bp_buffer *out, const char *text, size_t size, bool in_attribute);
/* The element and all within it. */
void bp_xml_write(bp_buffer *out, const bp_xml_element *element);

#endif
