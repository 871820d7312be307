/* What the parts of the editor share. */
#ifndef BP_FORMAT_DESIGN_EDITOR_PARTS_H
#define BP_FORMAT_DESIGN_EDITOR_PARTS_H

#include "blade/design/plane.h"
#include "format/design/editor.h"
#include "format/design/tree.h"

/* Works the design out afresh from its tree. */
BP_MUST_CHECK bp_status bp_editor_refresh(bp_editor *editor);

static inline const bp_editor_section *bp_chosen(const bp_editor *editor) {
  return &editor->sections.at[editor->chosen];
}
static inline const bp_layer *bp_chosen_layer(const bp_editor *editor) { return bp_chosen(editor)->result->layer; }
static inline const bp_design_blade *bp_chosen_blade(const bp_editor *editor) {
  return &editor->design.blades.at[bp_chosen(editor)->result->blade];
}

/* By how much the chosen blade is turned from where its layers lie. */
static inline double bp_chosen_turn(const bp_editor *editor) {
  return bp_chosen(editor)->result->blade ? 2 * BP_PI * bp_chosen_blade(editor)->pitch / editor->design.count : 0;
}

/* Values, in the file's terms. */

/* To DIGITS significant digits of SIZE. */
double bp_round_like(double value, double size, int digits);
static inline double bp_round_angle(double radians) { return bp_round_like(radians / BP_DEGREE, 1, 3); }
double bp_editor_length(const bp_editor *editor, double millimetres);

/* The child of that NAME, or else a detached one with no attributes. */
bp_xml_element *bp_editor_part(const bp_editor *editor, bp_xml_element *parent, const char *name);
/* Returns the element of the tree that ELEMENT stands for. A detached one joins it, or hands on its attributes. */
bp_xml_element *bp_editor_adopt(bp_xml_element *element);
void bp_editor_set(const bp_editor *editor, bp_xml_element *element, const char *attribute, double value);

typedef struct {
  bp_vec point;
  const char *blanks, *spelling; /* before it, and its own; null once it has changed */
} bp_listed_point;

/* The points or controls of an element, as they are written. */
typedef struct {
  bp_xml_element *element;
  bool controls;
  int width;
  BP_LIST(bp_listed_point) points;
} bp_point_list;

bp_point_list bp_list_read(const bp_editor *editor, bp_xml_element *element);
/* Points that make a corner move together. */
void bp_list_move(bp_point_list *list, int index, bp_vec to);

void bp_list_write(const bp_editor *editor, const bp_point_list *list);
BP_MUST_CHECK bp_status bp_list_add_point(bp_editor *editor, const bp_handle *handle);
BP_MUST_CHECK bp_status bp_list_remove_point(bp_editor *editor, const bp_handle *handle);
/* For a handle whose place is the first two coordinates of its point. */
BP_MUST_CHECK bp_status bp_move_listed(bp_editor *editor, const bp_handle *handle, bp_vec to);

/* The chosen section in a given form. */

#define BP_CAMBER_FORMS "interpolated cubic arc line metal-angle wrap"
#define BP_THICKNESS_FORMS "interpolated values curve"

/* What the section states, if it is of that kind and has few enough points to edit; else a detached restatement. */
typedef struct {
  bp_camber camber;
  bp_xml_element *element;
} bp_camber_form;
typedef struct {
  bp_thickness thickness;
  bp_xml_element *element;
} bp_thickness_form;

bp_camber_form bp_camber_as(const bp_editor *editor, bp_camber_kind kind);
bp_thickness_form bp_thickness_as(const bp_editor *editor, bp_thickness_kind kind);
/* Always detached. */
bp_camber_form bp_camber_restated(const bp_editor *editor, bp_camber_kind kind);
/* The section's own, or that of the nearest section that has one. */
bp_camber_kind bp_usual_camber(const bp_editor *editor);
bp_thickness_kind bp_usual_thickness(const bp_editor *editor);
/* A detached <stream> for SECTION, SHARE of the way from one layer's to another's. */
bp_xml_element *bp_stream_between(const bp_editor *editor, bp_xml_element *section, const bp_layer *from,
                                  const bp_layer *to, double share);

/* Diagrams. */

/* The pointers hold until the next of their kind is added. */
bp_diagram_line *bp_add_line(const bp_editor *editor, bp_diagram_lines *lines, const char *kind);
bp_handle *bp_add_handle(const bp_editor *editor, bp_diagram *diagram, bp_handle handle);
/* Widens the frame round the handles and the lines that it has so far. */
void bp_frame_diagram(bp_diagram *diagram);

bp_diagram bp_meridional_diagram(const bp_editor *editor);
bp_diagram bp_axial_diagram(const bp_editor *editor);
bp_diagram bp_section_diagram(const bp_editor *editor);
bp_diagram bp_angle_diagram(const bp_editor *editor);
bp_diagram bp_thickness_diagram(const bp_editor *editor);
/* To the next main blade. Its width is not finite if there is none. */
bp_throat bp_chosen_throat(const bp_editor *editor);

#endif
