/* STEP entities as curves, surfaces, faces and bodies. After a failure, results are empty or null.
   Each body is made once, in millimetres but in its own coordinates, and then copied to its places. */
#ifndef BP_FORMAT_STEP_READ_GEOMETRY_H
#define BP_FORMAT_STEP_READ_GEOMETRY_H

#include "format/import/import.h"
#include "format/step/read_file.h"

/* In millimetres and radians. */
typedef struct {
  double length, angle;
} bp_stp_units;

/* What the reader knows of an entity. */
typedef struct {
  bp_colour colour;
  double length;         /* the unit in which the rest was made */
  int index;             /* of a vertex, an edge or a plan; BP_NONE if there is none */
  const bp_curve *curve; /* a spline or a composite */
  const bp_surface *surface;
  bp_ints members; /* the edges of polygons at a point; the planned bodies of a solid, model or set */
  bool reversed;   /* a face, against its surface */
} bp_stp_made;

typedef struct {
  bp_stp_file *file;
  bp_pool *pool, *scratch; /* the model's, and the rest */
  bp_brep parts;
  bp_import import;
  bp_stp_units units; /* of the representation being read */
  bool own_file;      /* written by bladepipe, with its convention for roles */
  bool unit_guessed;
  BP_LIST(bp_stp_made *) made;
} bp_stp_reader;

typedef enum { STP_BOUNDED, STP_STRAIGHT, STP_ELLIPTIC, STP_PARABOLIC, STP_HYPERBOLIC } bp_stp_form;

/* At t, origin plus: t x; cos t x + sin t y; t^2 x + 2 t y; cosh t x + sinh t y. */
typedef struct {
  bp_stp_form form;
  bp_vec origin, x, y;
  const bp_curve *spline; /* if it is bounded */
  bp_angle_ranges arcs;
  double unit;            /* t for 1 of the file's parameter */
  bp_stp_entity *surface; /* not null: all this is in that surface's parameters */
} bp_stp_curve;

typedef struct {
  bp_given_surface given;
  bool flipped; /* its normal in the file is against the natural one */
} bp_stp_surface;

/* A planned body in one of its places. Those of one VISIT share what they share as parts. */
typedef struct {
  int body, visit;
  bp_affine map;
  const char *name; /* or null */
  bp_colour colour;
} bp_stp_instance;
typedef BP_LIST(bp_stp_instance) bp_stp_instances;

/* read_attributes.c */
/* Only its colour is kept from another unit. */
bp_stp_made *bp_stp_made_of(bp_stp_reader *reader, bp_stp_entity *entity);
bp_stp_units bp_stp_read_units(bp_stp_reader *reader, const bp_stp_entity *representation);
/* In the model's pool; null if the writer had none to give. */
const char *bp_stp_name(const bp_stp_reader *reader, bp_stp_field field);
/* Name, role and colour. */
bp_face bp_stp_dressed_face(bp_stp_reader *reader, const bp_stp_entity *entity);
void bp_stp_read_colours(bp_stp_reader *reader);
bp_colour bp_stp_colour(const bp_stp_reader *reader, const bp_stp_entity *entity);
/* Counts as used the styles of what was read. */
void bp_stp_use_styles(const bp_stp_reader *reader);

/* read_spline.c: these are in millimetres. */
bp_vec bp_stp_point(const bp_stp_reader *reader, bp_stp_field field);
bp_vec bp_stp_direction(bp_stp_field field);
bp_vec bp_stp_vector(const bp_stp_reader *reader, bp_stp_field field);
/* Of a placement or a transformation operator. */
bp_affine bp_stp_frame(const bp_stp_reader *reader, bp_stp_field field);
/* Of a B-spline or a polyline. */
const bp_curve *bp_stp_spline_curve(bp_stp_reader *reader, bp_stp_entity *entity);
const bp_surface *bp_stp_spline_surface(bp_stp_reader *reader, bp_stp_entity *entity);

/* read_curve.c */
/* In millimetres; positive unless the attribute may be otherwise. */
double bp_stp_length(const bp_stp_reader *reader, const bp_stp_entity *entity, bp_stp_attribute attribute);
bp_stp_curve bp_stp_read_curve(bp_stp_reader *reader, bp_stp_entity *entity);
/* A pcurve, as it is in its surface's parameters. */
bp_stp_curve bp_stp_read_flat(bp_stp_reader *reader, const bp_stp_entity *pcurve);
/* Of a composite curve, without those of no length. */
bp_curve_list bp_stp_segments(bp_stp_reader *reader, const bp_stp_entity *entity);
/* The parameter of the point that is nearest, or near enough if POINT is on the curve. */
double bp_stp_parameter_of(const bp_stp_curve *curve, bp_vec point);
/* From FROM up to TO, over those parameters; a closed curve goes on round. Null if that is nothing. */
const bp_curve *bp_stp_stretch(bp_pool *pool, const bp_stp_curve *curve, double from, double to);
/* All of it, in space; null, without a failure, if it has no ends and is not closed. */
const bp_curve *bp_stp_whole_curve(bp_stp_reader *reader, bp_stp_entity *entity);

/* read_surface.c */
bp_stp_surface bp_stp_read_surface(bp_stp_reader *reader, bp_stp_entity *entity, const bp_reach *reach);
/* Whether it makes a face without being given borders. */
bool bp_stp_is_bounded_surface(const bp_stp_entity *entity);
/* Gives PLAN the borders that the surface has of its own. */
void bp_stp_add_own_borders(bp_stp_reader *reader, const bp_stp_entity *entity, bp_face_plan *plan);

/* read_swept.c */
bp_given_surface bp_stp_extruded(bp_stp_reader *reader, const bp_stp_entity *entity, const bp_reach *reach);
bp_given_surface bp_stp_revolved(bp_stp_reader *reader, const bp_stp_entity *entity, const bp_reach *reach);

/* read_edge.c */
/* Of a vertex or a point. */
int bp_stp_read_vertex(bp_stp_reader *reader, bp_stp_field field);
/* With its curve in the parameters of SURFACE, if the file has one of use. BP_NONE for an edge of no length. */
bp_border_edge bp_stp_read_edge(bp_stp_reader *reader, bp_stp_entity *entity, const bp_stp_entity *surface);
bp_border bp_stp_read_loop(bp_stp_reader *reader, bp_stp_entity *loop, const bp_stp_entity *surface);

/* read_body.c */
/* Plans the bodies that the representation's items make, and returns their indices. Of one that only describes an
   aspect of a shape, lone faces, edges and points are taken to be part of that shape. */
bp_ints bp_stp_read_bodies(bp_stp_reader *reader, const bp_stp_entity *representation, bool aspect);

/* read_assembly.c: plans all the bodies and finds their places, and the name of the whole. */
bp_stp_instances bp_stp_read_assembly(bp_stp_reader *reader, const char **name);

#endif
