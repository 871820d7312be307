/* What an editor shows of a design, and what its edits mean. An edit takes the text of a design file to another text.
   Lengths in diagrams and fields are in the file's unit, and angles in degrees; points in space are in millimetres. */
#ifndef BP_FORMAT_DESIGN_EDITOR_H
#define BP_FORMAT_DESIGN_EDITOR_H

#include "format/design/source.h"

/* A design's text, worked out, with one of its sections chosen. */
typedef struct {
  bp_context *context;
  bp_pool *pool;
  bp_design_file file;
  const bp_design_source *source;
  bp_design design;
  bp_layout layout;
  bp_design_results results;
  const char *units;
  double unit;                                /* in millimetres */
  BP_LIST(struct bp_editor_section) sections; /* of every blade that has its own */
  int chosen;
} bp_editor;

typedef struct bp_editor_section {
  bp_xml_element *element;
  const bp_design_result *result;
} bp_editor_section;

/* Makes TEXT of a design file, a .bgi or an .rtzt. If it had to be CONVERTED, it is no longer CONTENT. */
BP_MUST_CHECK bp_status bp_design_text(bp_context *context, bp_pool *pool, const char *name, const bp_buffer *content,
                                       bp_buffer *text, bool *converted);
/* NAME is as in bp_design_file. TEXT is copied. */
BP_MUST_CHECK bp_status bp_editor_open(bp_context *context, bp_pool *pool, const char *name, const bp_buffer *text,
                                       bp_editor *editor);
/* The nearest that there is. */
void bp_editor_choose(bp_editor *editor, int section);

typedef BP_LIST(const char *) bp_file_names;
/* Adds the IGES files that the design in TEXT names, as it spells them. None is opened. */
BP_MUST_CHECK bp_status bp_design_named_files(bp_context *context, bp_pool *pool, const char *name,
                                              const bp_buffer *text, bp_file_names *names);

typedef enum {
  BP_DIAGRAM_MERIDIONAL, /* (z, r) */
  BP_DIAGRAM_AXIAL,      /* (theta, r) */
  BP_DIAGRAM_SECTION,    /* (m', theta) from the leading edge */
  BP_DIAGRAM_ANGLE,      /* (position, metal angle) */
  BP_DIAGRAM_THICKNESS,  /* (position, thickness) */
  BP_DIAGRAM_COUNT
} bp_diagram_kind;
/* A null ends the list. */
extern const char *const bp_diagram_names[];

typedef struct {
  const char *kind; /* a word for how to draw it, such as "wall" or "polygon" */
  BP_LIST(bp_vec) points;
} bp_diagram_line;
typedef BP_LIST(bp_diagram_line) bp_diagram_lines;

typedef struct bp_handle {
  const char *name, *label, *kind;
  bp_vec at;
  bp_vec point;  /* in space, on the meridional and the axial diagram */
  bool fixed[2]; /* it does not move that way */
  bool listed;   /* it is one of a list, to which points may be added */

  bp_xml_element *element; /* that it changes; if it is not attached, moving the handle restates the section as that */
  int index;
  bp_status (*move)(bp_editor *editor, const struct bp_handle *handle, bp_vec to);
} bp_handle;

typedef struct {
  const char *axes[2], *units[2], *caption;
  double aspect; /* how much of y is as long as 1 of x; 0 if they are not alike */
  bp_box frame;  /* round what matters */
  bp_diagram_lines lines;
  BP_LIST(bp_handle) handles;
} bp_diagram;

bp_diagram bp_editor_diagram(const bp_editor *editor, bp_diagram_kind kind);
/* The sections, and the stream, edge and stacking curves. */
bp_diagram_lines bp_editor_lines_in_space(const bp_editor *editor);

/* The stream curve of a section as (z, r), and the angles between which its surface shows the blade well. */
typedef struct {
  const bp_vec *places;
  int count;
  double angles[2];
} bp_stream_patch;
bp_stream_patch bp_editor_stream(const bp_editor *editor, int section);
/* As it is stated, or as it counts if it is not. */
double bp_editor_span(const bp_editor *editor, int section);

typedef struct bp_design_field {
  const char *group, *name, *label, *unit, *value;
  const char *choices; /* with blanks between, or null */
  bool stated;         /* the file says so; otherwise it follows from the rest */

  bp_xml_element *element;
  const char *attribute;
  bp_status (*set)(bp_editor *editor, const struct bp_design_field *field,
                   const char *value); /* null if it is only shown */
} bp_design_field;
typedef BP_LIST(bp_design_field) bp_design_fields;

bp_design_fields bp_editor_fields(const bp_editor *editor);

typedef enum {
  BP_EDIT_MOVE,
  BP_EDIT_ADD_POINT,
  BP_EDIT_REMOVE_POINT,
  BP_EDIT_SET,
  BP_EDIT_ADD_SECTION, /* at the span VALUE */
  BP_EDIT_REMOVE_SECTION
} bp_edit_kind;
/* A null ends the list. */
extern const char *const bp_edit_names[];

typedef struct {
  bp_edit_kind kind;
  bp_diagram_kind diagram;
  const char *name, *value; /* of the handle or field */
  bp_vec to;
  bool in_space; /* TO is a point in space, in the plane that the diagram has through the handle */
} bp_edit;

/* Writes the changed design to TEXT, which has yet to prove possible. Of EDITOR only the choice is of use afterwards.
 */
BP_MUST_CHECK bp_status bp_editor_edit(bp_editor *editor, const bp_edit *edit, bp_buffer *text);

#endif
