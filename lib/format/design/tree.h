/* What may stand in a design file, and how its tree is built. */
#ifndef BP_FORMAT_DESIGN_TREE_H
#define BP_FORMAT_DESIGN_TREE_H

#include "format/design/design_file.h"
#include "format/sections/text_file.h"

/* Lists are words with a blank between. */
typedef struct {
  const char *name, *attributes, *children;
} bp_design_element;
/* Null if there is no such element. */
const bp_design_element *bp_design_element_named(const char *name);
/* The position of WORD in LIST, or -1. */
int bp_list_position(const char *list, const char *word);
/* "a, b or c", after a guess at what the unknown WORD was meant to be. */
const char *bp_suggest(bp_pool *pool, const char *list, const char *word);

/* PARENT is null for the root. */
bp_xml_element *bp_tree_add(bp_pool *pool, bp_xml_element *parent, const char *name, int line);
/* An element that is not yet among the children of PARENT. */
bp_xml_element *bp_tree_detached(bp_pool *pool, bp_xml_element *parent, const char *name, int line);
/* Puts such an element behind the child AFTER, or first if that is null. */
void bp_tree_attach(bp_xml_element *element, bp_xml_element *after);
void bp_tree_remove(bp_xml_element *element);
bool bp_tree_is_attached(const bp_xml_element *element);
/* The first of that name, or null. */
bp_xml_element *bp_tree_child(const bp_xml_element *parent, const char *name);
/* A null VALUE removes it. */
void bp_tree_set(bp_pool *pool, bp_xml_element *element, const char *attribute, const char *value);
void bp_tree_set_number(bp_pool *pool, bp_xml_element *element, const char *attribute, double value);
typedef BP_LIST(bp_vec) bp_tree_points;
void bp_tree_set_points(bp_pool *pool, bp_xml_element *element, const bp_tree_points *points);

bool bp_is_bgi(const bp_text_file *text);
BP_MUST_CHECK bp_status bp_bgi_read(bp_context *context, const bp_text_file *text, const bp_design_hints *hints,
                                    bp_design_file *file);
BP_MUST_CHECK bp_status bp_rtzt_read(bp_context *context, const bp_text_file *text, const bp_design_hints *hints,
                                     bp_design_file *file);

/* The curve that ELEMENT, at PLACE, takes from an IGES file: IN_SPACE, or else as (z, r). */
BP_MUST_CHECK bp_status bp_design_iges_curve(bp_context *context, const bp_design_file *file,
                                             const bp_xml_element *element, bool in_space, bp_design_curve *curve);

#endif
