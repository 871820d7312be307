/* The two supports of one fillet, and the ball that rests on them. Every normal here points to the ball's side. */
#ifndef BP_BLEND_SITE_H
#define BP_BLEND_SITE_H

#include "brep/face_map.h"
#include "brep/roots.h"

/* What all the roots of one body share. The arrays are indexed as the brep's faces and edges are. */
typedef struct {
  const bp_brep *brep;
  bool *flipped; /* the natural normal points away from the ball */
  bp_trim_refs *users;
  const bp_face_map **maps; /* of wall faces only */
} bp_terrain;

typedef struct {
  const bp_terrain *terrain;
  const bp_root *root;
  bp_ints wall;               /* the faces on which the ball may roll */
  bp_box *wall_boxes;         /* one for each of them */
  double wall_gap, wall_kink; /* the worst step and angle between them */
  bp_trim_refs rim;           /* the wall's trims where it ends, but at this root */
  bp_affine turns[2];         /* by one pitch each way; only if PERIODIC */
  bool periodic;              /* the wall goes on beyond a periodic face, as it does inside the other */
  bp_box box;                 /* round the root */
  bp_vec ends[2];             /* of the root's chord */
  bp_vec end_normals[2];      /* of the wall there */
  double chord;
  double radius, edge_radius;
  bool cautious; /* the sections keep less close to the ball, where doing so has spoilt the fillet */
  bool shy;      /* the border on the wall is drawn back a little, from whatever it only just reached */
} bp_site;

/* The foot of a point on a support. */
typedef struct {
  int face;
  bp_vec uv, point, normal;
  const bp_affine *turn; /* if not null, it is on the next pitch's face, which this takes to the body's own */
} bp_foot;

/* A ball that touches a face of the blade. */
typedef struct {
  bp_vec uv, contact, normal, centre;
  double radius;
  bp_foot foot;
  double clearance; /* above the wall: 0 where the ball rolls */
} bp_ball;

/* How a ball changes with (u, v). Lengths count both the contact's travel and the arc that the ball turns through,
   so that a thin edge is as long as the way round it. */
typedef struct {
  double uu, uv, vv;                /* the metric */
  bp_vec gradient;                  /* of the clearance */
  bp_vec heading;                   /* unit length, at constant clearance, anticlockwise round the blade */
  bp_vec contact_rate, normal_rate; /* along the heading */
  double radius_rate;
  bp_vec radius_gradient; /* by the place of the contact */
} bp_ball_motion;

bp_terrain *bp_terrain_new(bp_pool *pool, const bp_brep *brep, int body, bool in_fluid);
/* The radii and the turns are left for the caller to set. */
bp_site bp_site_new(bp_pool *pool, bp_terrain *terrain, const bp_root *root);

bp_vec bp_terrain_normal(const bp_terrain *terrain, int face, bp_vec uv);
/* The other trim on the edge of TRIM; its face is BP_NONE if there is not just one. */
bp_trim_ref bp_terrain_mate(const bp_terrain *terrain, bp_trim_ref trim);
/* Of the trim's face, where its edge is at FRACTION of its domain. */
bp_vec bp_terrain_edge_normal(const bp_terrain *terrain, bp_trim_ref ref, double fraction);
bool bp_site_is_root_edge(const bp_site *site, int edge);
/* Whether the blade goes on beyond an end of its open root; if so it sets PLACE to that end. */
bool bp_site_overhangs(bp_pool *pool, const bp_site *site, bp_vec *place);

/* Searches the whole wall if NEAR is null or on another face. Beyond its end the wall is continued. */
bp_foot bp_site_foot(const bp_site *site, bp_vec point, const bp_foot *near);
/* Stays on NEAR's face or its continuation, and so is a smooth function of the point. */
bp_foot bp_site_foot_beside(const bp_site *site, bp_vec point, const bp_foot *near);

typedef bp_foot bp_foot_finder(const bp_site *site, bp_vec point, const bp_foot *near);
/* MOTION may be null. */
bp_ball bp_site_ball(const bp_site *site, int face, bp_vec uv, bp_foot_finder *find, const bp_foot *near,
                     bp_ball_motion *motion);

static inline bool bp_feet_share_face(const bp_foot *a, const bp_foot *b) {
  return a->face == b->face && a->turn == b->turn;
}
static inline bool bp_role_is_periodic(bp_role role) {
  return role == BP_ROLE_PERIODIC_1 || role == BP_ROLE_PERIODIC_2;
}
static inline double bp_motion_dot(const bp_ball_motion *motion, bp_vec a, bp_vec b) {
  return motion->uu * a.x * b.x + motion->uv * (a.x * b.y + a.y * b.x) + motion->vv * a.y * b.y;
}
static inline double bp_site_least_radius(const bp_site *site) { return bp_min(site->radius, site->edge_radius); }
static inline double bp_site_most_radius(const bp_site *site) { return bp_max(site->radius, site->edge_radius); }

#endif
