/* The steps, as both the programs and the public interface run them. Call these under bp_guard. */
#ifndef BP_STEP_STEP_H
#define BP_STEP_STEP_H

#include "base/file.h"
#include "step/options.h"

/* A step reads, changes and writes a model. Without READ or WRITE it uses the stream; CHANGE is optional too. */
typedef struct {
  const char *name;
  const bp_option *options;
  bp_status (*read)(bp_context *, bp_pool *scratch, const char *file_name, const bp_buffer *content, bp_model *);
  /* In place of READ, for a step that takes several files and opens them itself. A null ends PATHS. */
  bp_status (*gather)(bp_context *, bp_pool *scratch, const char *const *paths, const bp_options *, bp_model *,
                      bp_options *effective);
  /* Adds the options that it used, defaults included, to EFFECTIVE. */
  bp_status (*change)(bp_context *, bp_pool *scratch, bp_model *, const bp_options *, bp_options *effective);
  bp_status (*write)(bp_context *, bp_pool *scratch, const bp_model *, const bp_options *, bp_buffer *out);
  /* In place of WRITE, for a step whose files depend on the name of the output. PATH may be null. */
  bp_status (*write_files)(bp_context *, bp_pool *scratch, const bp_model *, const bp_options *, const char *path,
                           bp_outputs *files);
} bp_step;

extern const bp_step bp_iges_read_step, bp_step_read_step, bp_sect_read_step, bp_stack_step;
extern const bp_step bp_orient_step, bp_skin_step, bp_row_step, bp_blend_step, bp_core_step, bp_slot_step;
extern const bp_step bp_iges_write_step, bp_step_write_step, bp_sect_write_step, bp_mesh_write_step;
extern const bp_step bp_diffuse_step, bp_info_step, bp_plot_step;

/* Fills the empty MODEL, which after a failure is only good for freeing. CONTENT may be overwritten. */
BP_MUST_CHECK bp_status bp_step_read(bp_context *context, bp_pool *scratch, const bp_step *step, const char *path,
                                     const bp_buffer *content, bp_model *model);
/* Likewise, for a step that gathers. */
BP_MUST_CHECK bp_status bp_step_gather(bp_context *context, bp_pool *scratch, const bp_step *step,
                                       const char *const *paths, const bp_options *options, bp_model *model);
/* OPTIONS have been checked. A failure leaves MODEL as it was. */
BP_MUST_CHECK bp_status bp_step_change(bp_context *context, bp_pool *scratch, const bp_step *step, bp_model *model,
                                       const bp_options *options);
/* What is to be written, given that the output is called PATH. */
BP_MUST_CHECK bp_status bp_step_write(bp_context *context, bp_pool *scratch, const bp_step *step, const bp_model *model,
                                      const bp_options *options, const char *path, bp_outputs *files);

#endif
