#include "blade/skin/tube.h"

#include "spline/project.h"

enum { ARRANGEMENTS = 8, PROBES = 4, CAPS = 2 };
/* How near borders must be to meet, as a part of a surface's size, and a trim to a border, as a part of the domain. */
static const double MEETING = 1e-3, ON_BORDER = 1e-6;

/* The part of its surface that a face is, if that is a rectangle in (u, v). */
static const bp_surface *whole_surface(bp_pool *pool, const bp_face *face) {
  if (face->loops.count != 1) return NULL;
  bp_box domain = bp_face_domain(face), all = bp_surface_domain(face->surface);
  bp_vec slack = bp_scale(bp_sub(domain.high, domain.low), ON_BORDER);
  BP_EACH(trim, face->loops.at[0]) {
    bp_box box = bp_curve_box(trim->uv);
    if (box.high.x > domain.low.x + slack.x && box.low.x < domain.high.x - slack.x &&
        box.high.y > domain.low.y + slack.y && box.low.y < domain.high.y - slack.y)
      return NULL;
  }
  domain = (bp_box){bp_box_nearest(all, domain.low), bp_box_nearest(all, domain.high)};
  return domain.low.x < domain.high.x && domain.low.y < domain.high.y ? bp_surface_part(pool, face->surface, domain)
                                                                      : NULL;
}

/* One of the eight ways to lay u and v on a surface. */
static const bp_surface *arranged(bp_pool *pool, const bp_surface *surface, int way) {
  if (way & 1) surface = bp_surface_swap(pool, surface);
  if (way & 2) surface = bp_surface_reverse(pool, surface, BP_ALONG_U);
  return way & 4 ? bp_surface_reverse(pool, surface, BP_ALONG_V) : surface;
}

/* Where the first border along v of that arrangement starts (END 0) or ends. */
static bp_vec arranged_corner(const bp_surface *surface, int way, int end) {
  bool far_across = way & 2, far_along = !!(way & 4) != end;
  int i = (way & 1 ? far_along : far_across) * (surface->u.count - 1),
      j = (way & 1 ? far_across : far_along) * (surface->v.count - 1);
  return bp_control_point(surface->points[j * surface->u.count + i]);
}

static const bp_curve *first_border(bp_pool *pool, const bp_surface *surface) {
  return bp_surface_iso(pool, surface, BP_ALONG_V, bp_basis_start(&surface->u));
}

/* SURFACE arranged to start from BORDER, or null. */
static const bp_surface *starting_from(bp_pool *pool, const bp_surface *surface, const bp_curve *border,
                                       double tolerance) {
  for (int way = 0; way < ARRANGEMENTS; way++) {
    if (bp_distance(arranged_corner(surface, way, 0), bp_curve_first(border)) > tolerance ||
        bp_distance(arranged_corner(surface, way, 1), bp_curve_last(border)) > tolerance)
      continue;
    const bp_surface *next = arranged(pool, surface, way);
    const bp_curve *own = first_border(pool, next);
    bool follows = true;
    for (int i = 1; i < PROBES && follows; i++) {
      bp_vec point = bp_curve_point_at(border, (double)i / PROBES);
      follows = bp_distance(point, bp_curve_point(own, bp_curve_project(own, point))) <= tolerance;
    }
    if (follows) return next;
  }
  return NULL;
}

/* Walks on along u from FIRST, over the OTHERS, until it is back. Empty if it does not get back. */
static bp_tube tube_from(bp_pool *pool, const bp_surface *first, const bp_tube *others) {
  double tolerance = MEETING * bp_box_size(bp_surface_box(first));
  bool *taken = BP_NEW(pool, bool, others->count);
  bp_tube tube = {0};
  for (const bp_surface *next = first; next;) {
    BP_PUSH(pool, tube, next);
    const bp_curve *border = bp_surface_iso(pool, next, BP_ALONG_V, bp_basis_end(&next->u));
    if (bp_distance(bp_curve_first(border), bp_curve_last(border)) <= tolerance) break;
    if (bp_distance(bp_curve_first(border), arranged_corner(first, 0, 0)) <= tolerance &&
        bp_distance(bp_curve_last(border), arranged_corner(first, 0, 1)) <= tolerance)
      return tube;
    next = NULL;
    for (int i = 0; i < others->count && !next; i++) {
      next = taken[i] ? NULL : starting_from(pool, others->at[i], border, tolerance);
      taken[i] = taken[i] || next;
    }
  }
  return (bp_tube){0};
}

/* Starts from the largest. A box is a tube both ways; a blade's sides are the way with fewer faces. */
static bp_tube best_tube(bp_pool *pool, bp_tube sides) {
  bp_tube best = {0};
  if (sides.count == 0) return best;
  int largest = 0;
  for (int i = 1; i < sides.count; i++)
    if (bp_box_size(bp_surface_box(sides.at[i])) > bp_box_size(bp_surface_box(sides.at[largest]))) largest = i;
  const bp_surface *first = sides.at[largest];
  sides.at[largest] = sides.at[--sides.count];
  for (int way = 0; way < 2; way++) {
    bp_tube tube = tube_from(pool, arranged(pool, first, way), &sides);
    if (tube.count > 0 && (best.count == 0 || tube.count < best.count)) best = tube;
  }
  return best;
}

bp_tube bp_whole_tube(bp_pool *pool, const bp_brep *brep, const bp_body *body) {
  bp_tube sides = {0};
  bp_shell faces = bp_body_faces(pool, body);
  BP_EACH(use, faces) {
    const bp_face *face = &brep->faces.at[use->face];
    const bp_surface *whole =
        face->role == BP_ROLE_NONE || bp_role_is_skin(face->role) ? whole_surface(pool, face) : NULL;
    if (whole) BP_PUSH(pool, sides, whole);
  }
  bp_tube tube = best_tube(pool, sides);
  return faces.count > tube.count + CAPS ? (bp_tube){0} : tube;
}

bp_tube bp_trimmed_tube(bp_pool *pool, const bp_brep *brep, const bp_body *body, bp_shell *sides) {
  bp_tube surfaces = {0};
  bp_shell faces = bp_body_faces(pool, body);
  BP_EACH(use, faces) {
    const bp_face *face = &brep->faces.at[use->face];
    if (face->role == BP_ROLE_ROOT || face->role == BP_ROLE_TIP) continue;
    if (!bp_role_is_skin(face->role)) return (bp_tube){0};
    BP_PUSH(pool, *sides, *use);
    BP_PUSH(pool, surfaces, face->surface);
  }
  return best_tube(pool, surfaces);
}
