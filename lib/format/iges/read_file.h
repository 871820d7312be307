/* An IGES file as entities with parameters, before any of it is taken as geometry. */
#ifndef BP_FORMAT_IGES_READ_FILE_H
#define BP_FORMAT_IGES_READ_FILE_H

#include "base/context.h"

enum {
  IGES_ARC = 100,
  IGES_COMPOSITE = 102,
  IGES_CONIC = 104,
  IGES_COPIOUS = 106,
  IGES_PLANE = 108,
  IGES_LINE = 110,
  IGES_POWER_CURVE = 112,
  IGES_POWER_SURFACE = 114,
  IGES_POINT = 116,
  IGES_RULED = 118,
  IGES_REVOLVED = 120,
  IGES_EXTRUDED = 122,
  IGES_DIRECTION = 123,
  IGES_MATRIX = 124,
  IGES_SPLINE_CURVE = 126,
  IGES_SPLINE_SURFACE = 128,
  IGES_OFFSET_CURVE = 130,
  IGES_CONNECT_POINT = 132,
  IGES_OFFSET_SURFACE = 140,
  IGES_BOUNDARY = 141,
  IGES_CURVE_ON_SURFACE = 142,
  IGES_BOUNDED = 143,
  IGES_TRIMMED = 144,
  IGES_ASSEMBLY = 184,
  IGES_SOLID = 186,
  IGES_PLANE_SURFACE = 190,
  IGES_CYLINDER = 192,
  IGES_CONE = 194,
  IGES_SPHERE = 196,
  IGES_TORUS = 198,
  IGES_SUBFIGURE = 308,
  IGES_COLOUR = 314,
  IGES_GROUP = 402,
  IGES_PROPERTY = 406,
  IGES_INSTANCE = 408,
  IGES_SOLID_INSTANCE = 430,
  IGES_VERTEX_LIST = 502,
  IGES_EDGE_LIST = 504,
  IGES_LOOP = 508,
  IGES_FACE = 510,
  IGES_SHELL = 514
};
/* The form of a 402 that is a plane with holes. */
enum { IGES_PERFORATED = 9 };

/* The columns of a line that come before its section letter. */
typedef struct {
  const char *text;
  int width, number;
} bp_iges_line;
typedef BP_LIST(bp_iges_line) bp_iges_lines;

typedef struct {
  int index;
  const char *text; /* UTF-8 */
} bp_iges_string;

/* Parameters are numbered as in the standard: 0 is the entity's type. */
typedef struct {
  const bp_iges_line *lines;
  int line_count;
  bool global;
  double *values; /* NAN where a parameter is left blank, and -INFINITY where it is a string */
  int count;
  BP_LIST(bp_iges_string) strings;
  const char *fault; /* why parameter COUNT cannot be read; null if the record just ends there */
} bp_iges_record;

typedef struct {
  int pointer, line; /* of its directory entry */
  int type, form, matrix, colour, subscript;
  bool dependent, annotation, parametric;
  const char *label; /* or null */
  bp_iges_record record;

  bp_ints children; /* the positions among the entities of those that it points to */
  bool owned;       /* it is part of another's geometry */
  bool grouped;
  bool used;
} bp_iges_entity;

typedef struct {
  bp_context *context;
  bp_pool *scratch;
  const char *name;
  bool failed; /* once set, the first message stands and whatever is read is harmless */
  bp_iges_lines global, directory, parameters;
  char delimiter, terminator;
  BP_LIST(bp_iges_entity) entities;
  const char *product, *system, *unit_name; /* null if not given */
  double unit, scale;                       /* millimetres in a unit; the model's size over the real one */
} bp_iges_file;

/* read_lines.c */
void bp_iges_split_lines(bp_iges_file *file, const char *bytes, size_t size);

/* read_record.c */
__attribute__((format(printf, 3, 4))) void bp_iges_fail_at(bp_iges_file *file, int line, const char *format, ...);
/* With the line of parameter INDEX, or of the directory entry if that is 0. */
__attribute__((format(printf, 4, 5))) void bp_iges_fail(bp_iges_file *file, const bp_iges_entity *entity, int index,
                                                        const char *format, ...);
/* "entity D35 (type 144)" */
const char *bp_iges_describe(const bp_iges_file *file, const bp_iges_entity *entity);
/* Fills RECORD from its lines. It leaves FILE alone, so that threads may do this. */
void bp_iges_lex(const bp_iges_file *file, bp_iges_record *record);
int bp_iges_parameter_line(const bp_iges_file *file, const bp_iges_record *record, int index);
/* Null unless the parameter is a string with something in it. */
const char *bp_iges_text(const bp_iges_record *record, int index);

bool bp_iges_given(const bp_iges_entity *entity, int index);
/* A parameter that is left out is 0. */
double bp_iges_number(bp_iges_file *file, const bp_iges_entity *entity, int index);
int bp_iges_integer(bp_iges_file *file, const bp_iges_entity *entity, int index);
bp_vec bp_iges_vector(bp_iges_file *file, const bp_iges_entity *entity, int index);
/* Fails unless the record reaches parameter LAST, which the counts at parameter INDEX call for. */
bool bp_iges_reaches(bp_iges_file *file, const bp_iges_entity *entity, int index, double last);
/* The count at INDEX, of items of EACH parameters from FIRST on; 0 after a failure. */
int bp_iges_count(bp_iges_file *file, const bp_iges_entity *entity, int index, int first, int each);
/* Null if POINTER leads to no entity. */
bp_iges_entity *bp_iges_entity_at(const bp_iges_file *file, int pointer);
/* What parameter INDEX points to: null if it is 0, or after a failure. */
bp_iges_entity *bp_iges_optional(bp_iges_file *file, const bp_iges_entity *entity, int index);
/* Likewise, but it must be there, and be of TYPE unless that is 0. */
bp_iges_entity *bp_iges_follow(bp_iges_file *file, const bp_iges_entity *entity, int index, int type);

/* read_sections.c */
void bp_iges_read_sections(bp_iges_file *file);

/* read_graph.c */
/* Finds each entity's children, and refuses pointers that dangle, go round, nest too deep or multiply too much. */
void bp_iges_link(bp_iges_file *file, double most_points);
/* Marks ENTITY, and all that is part of it, as read. */
void bp_iges_use(bp_iges_file *file, bp_iges_entity *entity);
bool bp_iges_is_group(const bp_iges_entity *entity);

#endif
