/* From a soup of faces to named, oriented bodies whose faces have roles. */
#ifndef BP_BLADE_ORIENT_H
#define BP_BLADE_ORIENT_H

#include "base/context.h"
#include "blade/row.h"
#include "brep/brep.h"

/* Sews BREP, makes `blade` and `fluid` of a passage, finds what ROW does not yet hold, gives roles to the faces that
   have none, checks every solid and reports. A TOLERANCE of 0 is found from the gaps and set to the one used.
   On failure BREP and ROW are as they were. */
BP_MUST_CHECK bp_status bp_orient(bp_context *context, bp_pool *scratch, bp_brep *brep, bp_row *row, double *tolerance);

/* What it finds, as members of the report: `axis` and `blades` where they are known; and a body's `roles`. */
void bp_report_row(bp_context *context, const bp_row *row);
void bp_report_roles(bp_context *context, const bp_brep *brep, const bp_body *body);

#endif
