/* What the readers of the section formats share. */
#ifndef BP_FORMAT_SECTIONS_READER_H
#define BP_FORMAT_SECTIONS_READER_H

#include "base/bounds.h"
#include "format/sections/runs.h"
#include "format/sections/sections_read.h"
#include "format/sections/wording.h"

typedef struct {
  bp_runs runs;
  bp_end_style leading, trailing;
  bool is_flat; /* its runs are profiles in two dimensions, not yet scaled if there is a chord */
} bp_blade_draft;

typedef struct {
  bp_context *context;
  bp_pool *scratch;
  const bp_sections_request *request;
  bp_model *model;
  const char *units; /* the request's, or else what was stated last; null until then */
  char axis;         /* likewise */
  BP_LIST(bp_blade_draft) blades;
  BP_LIST(bp_text_file) headed; /* the tables of sections whose headings name their columns */
} bp_sections_reader;

/* The draft of the main blade (0) or of a splitter, made if need be. It holds until the next call. */
bp_blade_draft *bp_draft_of(bp_sections_reader *reader, int blade);

/* Takes what FILE states, unless the request overrides it. */
void bp_state_units(bp_sections_reader *reader, const bp_text_file *file, const char *symbol);
void bp_state_axis(bp_sections_reader *reader, char axis);
/* Likewise for whatever TEXT, a line of FILE, states in words. */
void bp_take_statements(bp_sections_reader *reader, const bp_text_file *file, const char *text);
BP_MUST_CHECK bp_status bp_need_axis(bp_sections_reader *reader, const bp_text_file *file);
/* Millimetres to the unit of FILE, or a failure that asks for it. */
BP_MUST_CHECK bp_status bp_need_units(bp_sections_reader *reader, const bp_text_file *file, double *scale);

/* The request names a file for that wall, which then replaces any other. */
bool bp_wall_is_given(const bp_sections_reader *reader, bp_which_wall which);
/* RUN holds (axial, radius, 0). */
BP_MUST_CHECK bp_status bp_set_wall(bp_sections_reader *reader, bp_which_wall which, const bp_run *run, bool straight);

/* If FILE is a table with a heading, tables like it that have none will be read by that. */
void bp_offer_heading(bp_sections_reader *reader, const bp_text_file *file);
/* BLADE is the first draft to add to. */
BP_MUST_CHECK bp_status bp_read_section_table(bp_sections_reader *reader, const bp_text_file *file, int blade);
BP_MUST_CHECK bp_status bp_read_wall_table(bp_sections_reader *reader, const bp_text_file *file, bp_which_wall which);
/* It could be a wall's table: its points do not come back as those of a section do. */
bool bp_is_wall_table(const bp_sections_reader *reader, const bp_text_file *file);

bool bp_is_inf(const bp_text_file *file);
BP_MUST_CHECK bp_status bp_read_inf(bp_sections_reader *reader, const bp_text_file *file, int blade);

bool bp_is_geomturbo(const bp_text_file *file);
BP_MUST_CHECK bp_status bp_read_geomturbo(bp_sections_reader *reader, const bp_text_file *file, int blade);

bool bp_is_ibl(const bp_text_file *file);
BP_MUST_CHECK bp_status bp_read_ibl(bp_sections_reader *reader, const bp_text_file *file, int blade);

bool bp_has_arrays(bp_pool *pool, const bp_text_file *file);
BP_MUST_CHECK bp_status bp_read_arrays(bp_sections_reader *reader, const bp_text_file *file, int blade);
BP_MUST_CHECK bp_status bp_read_wall_arrays(bp_sections_reader *reader, const bp_text_file *file, bp_which_wall which);

#endif
