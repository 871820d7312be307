#include "blade/slice_find.h"

#include "base/disjoint.h"
#include "brep/measure.h"

#include <string.h>

enum { EDGE_SAMPLES = 8, MOST_BESIDE = 4 };
/* Of the largest blade's size: what copies may differ by, and what is too small to be a blade. */
static const double ALIKE = 0.02, FRAGMENT = 0.2;
static const double OFF_PITCH = 0.05; /* of a pitch: how far a copy may be from its place */

typedef struct {
  bp_found_blade blade;
  bool whole_body;
  BP_LIST(bp_vec) points; /* on the edges of its skin */
  bp_box outline;         /* round them; in the meridional plane if there is an axis */
  double angle;           /* ahead of the largest */
  bool taken;
} piece;
typedef BP_LIST(piece) pieces;

static bool has_role(const bp_brep *brep, const bp_shell *faces, bp_role first, bp_role last) {
  BP_EACH(use, *faces)
    if (brep->faces.at[use->face].role >= first && brep->faces.at[use->face].role <= last) return true;
  return false;
}

bp_ints bp_bladed_bodies(bp_pool *pool, const bp_brep *brep) {
  bp_ints metal = {0}, fluids = {0};
  for (int i = 0; i < brep->bodies.count; i++) {
    bp_shell faces = bp_body_faces(pool, &brep->bodies.at[i]);
    bp_ints *kind = bp_name_has_stem(brep->bodies.at[i].name, "fluid") ? &fluids : &metal;
    if (has_role(brep, &faces, BP_ROLE_PRESSURE, BP_ROLE_TIP)) BP_PUSH(pool, *kind, i);
  }
  return metal.count ? metal : fluids;
}

static bool is_fillet(const bp_brep *brep, int face) { return brep->faces.at[face].role == BP_ROLE_FILLET; }

/* A face that has no owner takes that of the nearest which has. */
static void spread_owners(bp_pool *pool, const bp_brep *brep, const bp_trim_refs *users, int *owners) {
  for (bool grew = true; grew;) {
    const int *before = BP_CLONE(pool, owners, brep->faces.count);
    grew = false;
    for (int i = 0; i < 2 * brep->edges.count; i++) {
      if (users[i / 2].count != 2) continue;
      int from = users[i / 2].at[i % 2].face, to = users[i / 2].at[1 - i % 2].face;
      if (before[from] == BP_NONE || owners[to] != BP_NONE) continue;
      owners[to] = before[from];
      grew = true;
    }
  }
}

/* For each face, the first of the skin that it belongs to, or BP_NONE. Fillets that meet do not join their blades. */
static int *find_owners(bp_pool *pool, const bp_brep *brep, const bp_shell *faces) {
  const bp_trim_refs *users = bp_edge_users(pool, brep, faces);
  int *owners = bp_disjoint_new(pool, brep->faces.count);
  for (int i = 0; i < brep->edges.count; i++)
    if (users[i].count == 2 && !is_fillet(brep, users[i].at[0].face) && !is_fillet(brep, users[i].at[1].face))
      bp_disjoint_join(owners, users[i].at[0].face, users[i].at[1].face);
  BP_EACH(use, *faces) owners[use->face] = is_fillet(brep, use->face) ? BP_NONE : bp_disjoint_find(owners, use->face);
  bool *has_skin = BP_NEW(pool, bool, brep->faces.count);
  BP_EACH(use, *faces)
    if (owners[use->face] != BP_NONE && brep->faces.at[use->face].role != BP_ROLE_TIP)
      has_skin[owners[use->face]] = true;
  BP_EACH(use, *faces)
    if (owners[use->face] != BP_NONE && !has_skin[owners[use->face]]) owners[use->face] = BP_NONE;
  spread_owners(pool, brep, users, owners);
  return owners;
}

static void add_face(bp_pool *pool, const bp_brep *brep, const bp_row *row, bp_face_use use, piece *part) {
  bp_shell *kind = brep->faces.at[use.face].role == BP_ROLE_TIP ? &part->blade.tips : &part->blade.faces;
  BP_PUSH(pool, *kind, use);
  if (is_fillet(brep, use.face)) return;
  BP_EACH(trim, brep->faces.at[use.face].loops.at[0])
    for (int i = 0; i <= EDGE_SAMPLES && trim->edge != BP_NONE; i++) {
      const bp_curve *curve = brep->edges.at[trim->edge].curve;
      bp_vec point = bp_curve_point_at(curve, (double)i / EDGE_SAMPLES);
      BP_PUSH(pool, part->points, point);
      part->outline = bp_box_add(part->outline, row->has_axis ? bp_row_meridional(row, point) : point);
    }
}

static double breadth(const bp_brep *brep, int face) {
  double border = 0;
  BP_EACH(trim, brep->faces.at[face].loops.at[0])
    if (trim->edge != BP_NONE) border += bp_curve_length(brep->edges.at[trim->edge].curve);
  return bp_face_extent(&brep->faces.at[face], bp_xyz(0, 0, 0)).area / border;
}

static bool touches_side(const bp_brep *brep, const bp_trim_refs *users, int face) {
  BP_EACH(trim, brep->faces.at[face].loops.at[0]) {
    if (trim->edge == BP_NONE) continue;
    BP_EACH(user, users[trim->edge])
      if (bp_role_is_skin(brep->faces.at[user->face].role)) return true;
  }
  return false;
}

/* A blade whose ends are alike has no root or tip. Its caps are the two broadest faces that have no role and meet its
   sides, which those of a cavity do not. */
static void drop_caps(const bp_brep *brep, const bp_trim_refs *users, bp_shell *faces) {
  for (int cap = 0; cap < 2; cap++) {
    bp_face_use *broadest = NULL;
    double most = 0;
    BP_EACH(use, *faces) {
      bool may_be = brep->faces.at[use->face].role == BP_ROLE_NONE && touches_side(brep, users, use->face);
      double own = may_be ? breadth(brep, use->face) : 0;
      if (own > most) broadest = use;
      most = bp_max(most, own);
    }
    if (broadest) *broadest = faces->at[--faces->count];
  }
}

/* Whether FACE lies between the sides or the tip of one blade, rather than on a disc that touches many. */
static bool is_between_sides(bp_pool *pool, const bp_brep *brep, const bp_trim_refs *users, int face) {
  bp_ints beside = {0};
  BP_EACH(trim, brep->faces.at[face].loops.at[0]) {
    if (trim->edge == BP_NONE) continue;
    BP_EACH(user, users[trim->edge]) {
      bp_role role = brep->faces.at[user->face].role;
      if (role == BP_ROLE_PRESSURE || role == BP_ROLE_SUCTION || role == BP_ROLE_TIP)
        bp_ints_add_once(pool, &beside, user->face);
    }
  }
  return beside.count >= 2 && beside.count <= MOST_BESIDE;
}

/* Among walls, a face with no role may be part of a disc. All count where no side has one, as on a symmetric blade. */
static void add_pieces(bp_pool *pool, const bp_brep *brep, const bp_row *row, int body, pieces *all) {
  bp_shell faces = bp_body_faces(pool, &brep->bodies.at[body]), wetted = {0};
  bool walled = has_role(brep, &faces, BP_ROLE_HUB, BP_ROLE_SHROUD);
  const bp_trim_refs *users = bp_edge_users(pool, brep, &faces);
  bool sided = has_role(brep, &faces, BP_ROLE_PRESSURE, BP_ROLE_SUCTION);
  BP_EACH(use, faces) {
    bp_role role = brep->faces.at[use->face].role;
    if (role == BP_ROLE_NONE ? !walled || !sided || is_between_sides(pool, brep, users, use->face)
                             : role <= BP_ROLE_TRAILING || role == BP_ROLE_TIP || role == BP_ROLE_FILLET)
      BP_PUSH(pool, wetted, *use);
  }
  if (sided && !has_role(brep, &faces, BP_ROLE_ROOT, BP_ROLE_SHROUD)) drop_caps(brep, users, &wetted);
  const int *owners = find_owners(pool, brep, &wetted);
  bp_shell *owned = BP_NEW(pool, bp_shell, brep->faces.count);
  BP_EACH(use, wetted)
    if (owners[use->face] != BP_NONE) BP_PUSH(pool, owned[owners[use->face]], *use);
  BP_EACH(first, wetted) {
    if (owners[first->face] != first->face) continue;
    piece part = {
        .blade = {brep->bodies.at[body].name, body, {0}, {0}}, .whole_body = !walled, .outline = bp_box_empty()};
    BP_EACH(use, owned[first->face]) add_face(pool, brep, row, *use, &part);
    if (part.points.count && (!walled || sided || part.blade.tips.count)) BP_PUSH(pool, *all, part);
  }
}

static double size_of(const piece *part) { return bp_box_size(part->outline); }

/* Without an axis, blades that are bodies of their own are all wanted. */
static bool is_copy(const bp_row *row, const piece *part, const piece *of) {
  if (!row->has_axis) return !part->whole_body;
  double apart =
      bp_max(bp_distance(part->outline.low, of->outline.low), bp_distance(part->outline.high, of->outline.high));
  return apart <= ALIKE * size_of(of) && fabs(remainder(part->angle * row->blades / (2 * BP_PI), 1)) < OFF_PITCH;
}

/* From 0 to a whole turn, between points that are neighbours in the meridional plane: blades may wrap far round. */
static double angle_ahead(const bp_row *row, const piece *from, const piece *to) {
  bp_vec point = to->points.at[0], place = bp_row_meridional(row, point), nearest = point;
  double least = INFINITY;
  BP_EACH(other, from->points) {
    double distance = bp_distance(bp_row_meridional(row, *other), place);
    if (distance < least) nearest = *other;
    least = bp_min(least, distance);
  }
  double angle = bp_row_angle(row, nearest, point);
  return angle < 0 ? angle + 2 * BP_PI : angle;
}

static piece *largest_of(const pieces *all) {
  piece *largest = all->at;
  BP_EACH(part, *all)
    if (size_of(part) > (1 + ALIKE) * size_of(largest)) largest = part;
  return largest;
}

/* The nearest ahead of those not yet taken. */
static piece *next_ahead(const pieces *all) {
  piece *next = NULL;
  BP_EACH(part, *all)
    if (!part->taken && (!next || part->angle < next->angle)) next = part;
  return next;
}

bp_found_blades bp_find_blades(bp_pool *pool, const bp_brep *brep, const bp_row *row, const bp_ints *bodies) {
  pieces all = {0};
  bp_found_blades found = {0};
  BP_EACH(body, *bodies) add_pieces(pool, brep, row, *body, &all);
  if (!all.at) return found;
  const piece *largest = largest_of(&all);
  int copies = 0, others = 0;
  BP_EACH(part, all) {
    if (row->has_axis) part->angle = angle_ahead(row, largest, part);
    bool copy = part == largest || is_copy(row, part, largest);
    part->taken = copy || size_of(part) < FRAGMENT * size_of(largest);
    copies += copy;
    others += !part->taken;
  }
  BP_PUSH(pool, found, largest->blade);
  if (!largest->whole_body) found.at[0].name = "blade";
  for (piece *next = next_ahead(&all); next && found.count <= lround(others / bp_max(copies, 1));
       next = next_ahead(&all)) {
    next->taken = true;
    if (!next->whole_body)
      next->blade.name = found.count > 1 ? bp_format(pool, "splitter-%d", found.count) : "splitter";
    BP_PUSH(pool, found, next->blade);
  }
  return found;
}

typedef struct {
  int place;
  bp_vec point, normal;
  double area;
} flat_face;

static bool is_flat(const bp_face *face, flat_face *flat) {
  static const double FLAT = 1e-5; /* of its size */
  const bp_surface *surface = face->surface;
  bp_vec middle = bp_box_centre(bp_face_domain(face));
  flat->point = bp_surface_point(surface, middle), flat->normal = bp_surface_normal(surface, middle);
  double slack = FLAT * bp_box_size(bp_face_box(face));
  for (int i = 0; i < surface->u.count * surface->v.count; i++)
    if (fabs(bp_dot(bp_sub(bp_control_point(surface->points[i]), flat->point), flat->normal)) > slack) return false;
  flat->area = bp_face_extent(face, flat->point).area;
  return true;
}

void bp_drop_flat_ends(bp_pool *pool, const bp_brep *brep, bp_found_blade *blade) {
  static const double PARALLEL = 0.9, LONGER_IS_BETTER = 1.01;
  bp_shell faces = bp_body_faces(pool, &brep->bodies.at[blade->body]);
  if (has_role(brep, &faces, BP_ROLE_PRESSURE, BP_ROLE_SUCTION) || has_role(brep, &faces, BP_ROLE_ROOT, BP_ROLE_SHROUD))
    return;
  BP_LIST(flat_face) flats = {0};
  for (int i = 0; i < blade->faces.count; i++) {
    flat_face flat = {.place = i};
    if (is_flat(&brep->faces.at[blade->faces.at[i].face], &flat)) BP_PUSH(pool, flats, flat);
  }
  int ends[2] = {0};
  double most = 0;
  BP_EACH(a, flats)
    for (const flat_face *b = flats.at; b < a; b++) {
      double length = fabs(bp_dot(bp_sub(a->point, b->point), a->normal));
      double swept = bp_min(a->area, b->area) * pow(length, LONGER_IS_BETTER);
      if (fabs(bp_dot(a->normal, b->normal)) > PARALLEL && swept > most)
        most = swept, ends[0] = a->place, ends[1] = b->place;
    }
  for (int end = 0; end < 2 && most > 0; end++) blade->faces.at[ends[end]] = blade->faces.at[--blade->faces.count];
}
