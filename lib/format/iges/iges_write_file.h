/* The records of an IGES file as it is written: an entity is begun, given its parameters and ended. */
#ifndef BP_FORMAT_IGES_IGES_WRITE_FILE_H
#define BP_FORMAT_IGES_IGES_WRITE_FILE_H

#include "base/buffer.h"
#include "format/exchange/export.h"

/* Status numbers, as the directory spells them. */
typedef enum {
  BP_IGES_INDEPENDENT = 0,
  BP_IGES_DEFINITION = 200,
  BP_IGES_PART = 10000,
  BP_IGES_PART_IN_UV = 10500,
  BP_IGES_GROUPED = 20000
} bp_iges_status;

typedef struct {
  int type, form;
  bp_iges_status use;
  int matrix, colour; /* entities, or 0 */
  bp_role role;
} bp_iges_heading;

typedef struct {
  bp_colour colour;
  int entity;
} bp_iges_paint;

/* An entity is known by the number of its first directory line. */
typedef struct {
  bp_pool *pool;
  double unit; /* in millimetres */
  bp_buffer directory, parameters;
  bp_iges_heading heading; /* of the entity in hand */
  size_t first_line;
  int column;
  bool finite; /* every number so far */
  BP_LIST(bp_iges_paint) palette;
} bp_iges_out;

bp_iges_out bp_iges_out_new(bp_pool *pool, double unit);

void bp_iges_begin(bp_iges_out *out, bp_iges_heading heading);
void bp_iges_put_int(bp_iges_out *out, int value);
void bp_iges_put_real(bp_iges_out *out, double value);
/* These two turn millimetres into the file's unit. */
void bp_iges_put_length(bp_iges_out *out, double millimetres);
void bp_iges_put_point(bp_iges_out *out, bp_vec point);
void bp_iges_put_vector(bp_iges_out *out, bp_vec vector);
/* NAME is from bp_iges_add_name. Returns the entity. */
int bp_iges_end(bp_iges_out *out, int name);

/* Whole entities, or 0 if there is nothing to say. */
int bp_iges_add_name(bp_iges_out *out, const char *name);
int bp_iges_add_colour(bp_iges_out *out, bp_colour colour);

/* Puts the start and global sections before the entities and the terminate section after them. FILE takes over OUT's
 * memory. */
BP_MUST_CHECK bp_status bp_iges_finish(bp_context *context, const bp_iges_out *out, const bp_export *plan,
                                       bp_buffer *file);

#endif
