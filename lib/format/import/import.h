/* What the CAD readers do alike: from planned faces and bodies to bodies that are what they claim to be. */
#ifndef BP_FORMAT_IMPORT_IMPORT_H
#define BP_FORMAT_IMPORT_IMPORT_H

#include "format/import/given.h"

/* A format and its argument, for a reader's failure. */
#define BP_TOO_MANY_POINTS                                                                                             \
  "it expands to more than the limit of %d control points and one for each byte of the file; export a smaller part",   \
      BP_SPARE_CONTROL_POINTS
#define BP_TOO_LONG_A_CURVE "its parts together have more than the limit of %d control points", BP_MOST_CURVE_POINTS
/* A name counts as one control point for every so many bytes. */
enum { BP_BYTES_A_POINT = 16 };

typedef struct {
  bp_given_surface surface;
  const void *entity;
  bool by_loops; /* its loops agree with its neighbours', and so count for more than its flag in the shell */
} bp_face_source;

/* Its shells hold the indices of plans until the faces are built. */
typedef struct {
  bp_body body;
  const void *entity; /* may be null unless it is a solid */
  int index;          /* afterwards: in the brep, or BP_NONE if nothing is left of it */
} bp_planned_body;

typedef struct {
  bp_context *context;
  bp_pool *scratch;
  bp_brep *brep;
  const char *file_name;
  const void *file;
  const char *(*locate)(const void *file, const void *entity); /* "line 7: entity D3 (type 128)" */
  BP_LIST(bp_face_plan) plans;                                 /* with curves in the file's parameters */
  BP_LIST(bp_face_source) sources;                             /* one a plan */
  BP_LIST(bp_planned_body) bodies;
} bp_import;

void bp_border_reverse(bp_border *border);
/* Whether the loops of FACES, each reversed if its use is and FLAGGED is set, run along every edge once each way. */
bool bp_import_is_closed(const bp_import *job, const bp_shell *faces, bool flagged);
/* Builds the faces and adds the bodies to the brep, with notes on what fell short. A solid that is not sound becomes a
   sheet, and a body without a name is called by its kind. Fails if there were faces and none could be built. */
BP_MUST_CHECK bp_status bp_import_build(bp_import *job);
/* range.c. They fail unless the model may hold all of BREP; or its vertices and gaps. */
BP_MUST_CHECK bp_status bp_import_check_range(const bp_import *job, const bp_brep *brep);
BP_MUST_CHECK bp_status bp_import_check_gaps(const bp_import *job, const bp_brep *brep);

/* Namesakes are numbered: "bolt", "bolt-2". */
void bp_number_namesakes(bp_pool *scratch, bp_brep *brep);

#endif
