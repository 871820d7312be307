/* What a picture is of, and the kinds of picture that can be made of it. */
#ifndef BP_FORMAT_PICTURE_SUBJECT_H
#define BP_FORMAT_PICTURE_SUBJECT_H

#include "brep/tessellate.h"
#include "format/picture/plot.h"

typedef struct {
  bp_pool *pool;
  const bp_model *model;
  const bp_plot_request *request;
  const char *names;
  bp_ints bodies;
  bp_shell faces;           /* each once */
  int *owners;              /* for each face of the brep, the first of BODIES that shows it, or BP_NONE */
  bp_ints wires;            /* edges */
  bp_path points;           /* that stand alone */
  BP_LIST(bp_stack) stacks; /* only if there are no bodies */
  bp_mesh mesh;             /* coarse */
  bp_path cloud;            /* the points of all the above */
  double size;              /* above zero */
  bp_cutting_plane cut;
  double cut_share; /* of the height that is kept; 0 if there is no cut */
} bp_subject;

BP_MUST_CHECK bp_status bp_choose_subject(bp_context *context, bp_pool *pool, const bp_model *model,
                                          const bp_plot_request *request, bp_subject *subject);
/* Sets the cut that is asked for, or one that opens a cooled blade, and brings the cloud under it. */
void bp_choose_cut(bp_subject *subject);
/* A mesh of FACES and the wires that looks smooth at SCALE, in pixels a millimetre. */
bp_mesh bp_subject_mesh(bp_context *context, const bp_subject *subject, const bp_shell *faces, double scale);
bool bp_is_fluid(const bp_body *body);
bool bp_is_core(const bp_body *body);
BP_MUST_CHECK bp_status bp_plot_in_space(bp_context *context, const bp_subject *subject, bp_drawing *drawing);
BP_MUST_CHECK bp_status bp_plot_sections(bp_context *context, const bp_subject *subject, bp_drawing *drawing);
BP_MUST_CHECK bp_status bp_plot_combs(bp_context *context, const bp_subject *subject, bp_drawing *drawing);
BP_MUST_CHECK bp_status bp_plot_meridional(bp_context *context, const bp_subject *subject, bp_drawing *drawing);

#endif
