/* Boundary representation. One bp_brep holds all the bodies of a model, so that they can share faces and edges. */
#ifndef BP_BREP_BREP_H
#define BP_BREP_BREP_H

#include "spline/surface.h"

enum { BP_NONE = -1 };

typedef struct {
  bp_vec point;
  double gap; /* measured: the farthest that the end of a curve or trim which meets here lies from the point */
} bp_vertex;

typedef struct {
  const bp_curve *curve; /* used whole */
  int start, end;        /* vertices */
  double gap;            /* measured: the farthest that any of its trims lies from the curve */
} bp_edge;

typedef enum {
  BP_TRIM_EDGE,
  BP_TRIM_SEAM, /* its edge is used twice by the one face */
  BP_TRIM_POLE  /* a stretch of the domain's border that is one point in space: it has a vertex and no edge */
} bp_trim_kind;

typedef struct {
  const bp_curve *uv; /* used whole; runs the way the loop does, with a parameter that need not be the edge's */
  bp_trim_kind kind;
  int edge;      /* BP_NONE at a pole */
  int vertex;    /* BP_NONE but at a pole */
  bool reversed; /* the loop runs against the edge */
} bp_trim;

/* Closed in (u, v) as well as in space, with the face on its left in (u, v). */
typedef BP_LIST(bp_trim) bp_loop;

typedef enum {
  BP_ROLE_NONE,
  BP_ROLE_PRESSURE,
  BP_ROLE_SUCTION,
  BP_ROLE_LEADING,
  BP_ROLE_TRAILING,
  BP_ROLE_ROOT,
  BP_ROLE_TIP,
  BP_ROLE_HUB,
  BP_ROLE_SHROUD,
  BP_ROLE_INLET,
  BP_ROLE_OUTLET,
  BP_ROLE_PERIODIC_1,
  BP_ROLE_PERIODIC_2,
  BP_ROLE_FILLET,
  BP_ROLE_CAVITY,
  BP_ROLE_SLOT,
  BP_ROLE_COUNT
} bp_role;

typedef struct {
  bool given;
  double red, green, blue; /* 0 to 1 */
} bp_colour;

typedef struct {
  const bp_surface *surface;
  BP_LIST(bp_loop) loops; /* the outer one first */
  bp_role role;
  const char *name; /* UTF-8, or null */
  bp_colour colour;
} bp_face;

typedef struct {
  int face;
  bool reversed; /* the body's outward normal is against the surface's natural one */
} bp_face_use;

typedef BP_LIST(bp_face_use) bp_shell;

typedef enum { BP_SOLID, BP_SHEET, BP_WIRE } bp_body_kind;

typedef struct {
  const char *name; /* UTF-8, never null */
  bp_body_kind kind;
  BP_LIST(bp_shell) shells; /* a solid's outer shell, then its voids; a sheet's faces, joined or not */
  bp_ints edges, vertices;  /* a wire's curves and lone points */
  bp_colour colour;
} bp_body;

/* The lists, the nested ones too, grow from POOL. Geometry and names live there or in a pool that outlasts it. */
typedef struct {
  bp_pool *pool;
  BP_LIST(bp_vertex) vertices;
  BP_LIST(bp_edge) edges;
  BP_LIST(bp_face) faces;
  BP_LIST(bp_body) bodies;
} bp_brep;

/* "" for BP_ROLE_NONE, which is also what an unknown name gives. */
const char *bp_role_name(bp_role role);
bp_role bp_role_named(const char *name);
/* The sides and the edges of a blade. */
static inline bool bp_role_is_skin(bp_role role) { return role >= BP_ROLE_PRESSURE && role <= BP_ROLE_TRAILING; }

int bp_add_vertex(bp_brep *brep, bp_vec point);
int bp_add_edge(bp_brep *brep, const bp_curve *curve, int start, int end);
int bp_add_face(bp_brep *brep, bp_face face);
/* With one empty shell unless it is a wire. The pointer holds until the next body is added. */
bp_body *bp_add_body(bp_brep *brep, const char *name, bp_body_kind kind);
/* Its faces and edges stay until bp_brep_compact. */
void bp_remove_body(bp_brep *brep, int body);

static inline bp_trim bp_edge_trim(const bp_curve *uv, int edge, bool reversed) {
  return (bp_trim){uv, BP_TRIM_EDGE, edge, BP_NONE, reversed};
}
static inline bp_trim bp_pole_trim(const bp_curve *uv, int vertex) {
  return (bp_trim){uv, BP_TRIM_POLE, BP_NONE, vertex, false};
}
/* The vertices at which the loop enters and leaves the trim. */
int bp_trim_start(const bp_brep *brep, const bp_trim *trim);
int bp_trim_end(const bp_brep *brep, const bp_trim *trim);
/* Sets each trim with an edge to BP_TRIM_SEAM or BP_TRIM_EDGE, as the face uses that edge twice or once. */
void bp_face_mark_seams(bp_face *face);
/* The parameter of TRIM at which it passes the point of its edge at EDGE_T. */
double bp_trim_locate(const bp_brep *brep, const bp_face *face, const bp_trim *trim, double edge_t);

/* BP_NONE if there is no such body. */
int bp_find_body(const bp_brep *brep, const char *name);
/* The faces of all its shells. */
bp_shell bp_body_faces(bp_pool *pool, const bp_body *body);
/* How many of its faces have ROLE. */
int bp_count_role(const bp_brep *brep, const bp_body *body, bp_role role);
/* Whether NAME is STEM, or that with a number as namesakes get one: "fluid", "fluid-2". */
bool bp_name_has_stem(const char *name, const char *stem);
/* "face 3 'name' (hub)", counted from 1, for messages. */
const char *bp_face_label(bp_pool *pool, const bp_brep *brep, int face);

/* Round the face's trims, in (u, v). */
bp_box bp_face_domain(const bp_face *face);
/* Holds the face, not tightly. */
bp_box bp_face_box(const bp_face *face);
bp_box bp_body_box(const bp_brep *brep, const bp_body *body);
/* The diagonal of the box round all faces, or round the wires if there are none: what tolerances are relative to. */
double bp_brep_size(const bp_brep *brep);

/* Which trims use each edge. It goes stale when the topology changes. */
typedef struct {
  int face, loop, trim;
} bp_trim_ref;
typedef BP_LIST(bp_trim_ref) bp_trim_refs;
/* One list an edge, counting only the faces in AMONG, or every face if that is null. */
bp_trim_refs *bp_edge_users(bp_pool *pool, const bp_brep *brep, const bp_shell *among);
static inline bp_trim *bp_trim_at(const bp_brep *brep, bp_trim_ref ref) {
  return &brep->faces.at[ref.face].loops.at[ref.loop].at[ref.trim];
}

/* Topology of its own in POOL, over the same geometry: a step works on a copy, so that failing changes nothing. */
bp_brep bp_brep_copy(bp_pool *pool, const bp_brep *brep);
/* Drops the faces, edges and vertices that no body uses; the rest keep their order. */
void bp_brep_compact(bp_brep *brep);

#endif
