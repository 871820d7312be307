/* IGES entities as curves, surfaces, faces and bodies. After a failure, results are empty or null. */
#ifndef BP_FORMAT_IGES_READ_GEOMETRY_H
#define BP_FORMAT_IGES_READ_GEOMETRY_H

#include "format/iges/read_file.h"
#include "format/import/import.h"

/* Where an entity stands in the model, in millimetres. What is read twice under one ID is shared. */
typedef struct {
  bp_affine map;
  int id;
} bp_iges_place;

/* One curve of a path, over the parameter range that IGES gives it. */
typedef struct {
  const bp_curve *curve;
  bool angular; /* IGES runs it by the angle, where the curve runs as bp_curve_arc does */
} bp_iges_segment;
typedef BP_LIST(bp_iges_segment) bp_iges_path;

/* What has been made of an entity, under the place with this id. */
typedef struct {
  int place, visited;
  int plan;
  int *items; /* for each vertex or edge of a list: a place, and what was made for it */
  bp_given_surface surface;
} bp_iges_made;

typedef struct {
  bp_iges_file *file;
  bp_pool *pool, *scratch; /* the model's, and the rest */
  bp_brep *brep;
  bool own_file; /* written by bladepipe, with its conventions for names and roles */
  int places;
  double budget; /* control points that may still be made */
  bp_iges_made *made;
  bp_import import;
} bp_iges_reader;

/* read_attributes.c */
/* MAP, after the entity's own transformations. */
bp_affine bp_iges_map(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_affine *map);
bp_iges_place bp_iges_enter(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_iges_place *place);
/* Fails if that is more than the file may expand to. */
void bp_iges_spend(bp_iges_reader *reader, const bp_iges_entity *entity, double points);
/* False, with a failure, if the points are too many for the file or too far away. */
bool bp_iges_admit(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_control *points, int count);
/* In the model's pool, or null. */
const char *bp_iges_kept_text(const bp_iges_reader *reader, const char *text);
const char *bp_iges_name(bp_iges_reader *reader, const bp_iges_entity *entity);
bp_role bp_iges_role(const bp_iges_reader *reader, const bp_iges_entity *entity);
bp_colour bp_iges_colour(bp_iges_reader *reader, const bp_iges_entity *entity);

/* read_spline.c: in the entity's own coordinates. */
const bp_curve *bp_iges_spline_curve(bp_iges_reader *reader, const bp_iges_entity *entity);
const bp_curve *bp_iges_power_curve(bp_iges_reader *reader, const bp_iges_entity *entity);
/* Over its stated parameter range if WHOLE; otherwise as far as its knots go, for a border may be anywhere. */
const bp_surface *bp_iges_spline_surface(bp_iges_reader *reader, const bp_iges_entity *entity, bool whole);
const bp_surface *bp_iges_power_surface(bp_iges_reader *reader, const bp_iges_entity *entity);

/* read_conic.c: likewise. */
bp_iges_segment bp_iges_circle(bp_iges_reader *reader, const bp_iges_entity *entity);
bp_iges_segment bp_iges_conic(bp_iges_reader *reader, const bp_iges_entity *entity);

/* read_curve.c */
bool bp_iges_is_curve(const bp_iges_entity *entity);
/* Whether it is one point or several. */
bool bp_iges_is_points(const bp_iges_entity *entity);
typedef BP_LIST(bp_vec) bp_iges_points;
bp_iges_points bp_iges_read_points(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_affine *map);
bp_iges_path bp_iges_read_path(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_affine *map);
/* Adds to CURVES those of the entity that parameter INDEX of PARENT points to, if it points to any. */
void bp_iges_add_curves(bp_iges_reader *reader, const bp_iges_entity *parent, int index, const bp_affine *map,
                        bp_curve_list *curves);
/* The curve that parameter INDEX of PARENT points to, in one piece. */
const bp_curve *bp_iges_read_curve(bp_iges_reader *reader, const bp_iges_entity *parent, int index,
                                   const bp_affine *map, bp_angle_ranges *arcs);
/* The borders of a 141 or 142, or of a plain closed curve. */
bp_border bp_iges_read_border(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_affine *map);

/* read_ruled.c, read_analytic.c, read_surface.c. MAP includes the entity's own transformation but in the last. */
bp_given_surface bp_iges_ruled(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_affine *map);
bp_given_surface bp_iges_analytic(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_affine *map,
                                  const bp_reach *reach);
bool bp_iges_is_surface(const bp_iges_entity *entity);
bp_given_surface bp_iges_read_surface(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_iges_place *place,
                                      const bp_reach *reach);

/* read_face.c */
/* Whether it makes one face. */
bool bp_iges_is_face(const bp_iges_file *file, const bp_iges_entity *entity);
/* Plans the face; its use is reversed under a mirror, so that outward stays outward. */
bp_face_use bp_iges_read_face(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_iges_place *place);

/* read_shell.c */
bp_shell bp_iges_read_shell(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_iges_place *place,
                            bool reversed);

/* read_loop.c */
bp_border bp_iges_read_loop(bp_iges_reader *reader, const bp_iges_entity *loop, const bp_iges_place *place);

/* read_tree.c: fills the reader's plans and bodies. */
void bp_iges_read_tree(bp_iges_reader *reader);

#endif
