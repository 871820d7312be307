/* The two ways to a tree. Loading libxml2 takes longer than a small step's geometry, so it is left for the documents
   that need it. Those that bladepipe writes mostly do not. */
#ifndef BP_FORMAT_XML_PARSERS_H
#define BP_FORMAT_XML_PARSERS_H

#include "base/bounds.h"
#include "format/xml/xml.h"

/* A new last child of PARENT, or a root if that is null. */
bp_xml_element *bp_xml_add(bp_pool *pool, bp_xml_element *parent, const char *name);

/* Null unless CONTENT is well-formed ASCII with only elements, attributes, text and comments. */
const bp_xml_element *bp_xml_parse_plain(bp_pool *pool, const bp_buffer *content);
/* As bp_xml_parse, always through libxml2. */
BP_MUST_CHECK bp_status bp_xml_parse_any(bp_context *context, bp_pool *pool, const char *file_name,
                                         const bp_buffer *content, const bp_xml_element **root);

#endif
