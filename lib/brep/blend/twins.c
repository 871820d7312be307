#include "brep/blend/twins.h"

#include "brep/blend/skin.h"
#include "brep/image.h"

double bp_twin_angle(const bp_surface *a, const bp_surface *b, bp_vec origin, bp_vec axis) {
  return bp_turn_about(axis, bp_across(bp_sub(bp_control_point(a->points[0]), origin), axis),
                       bp_across(bp_sub(bp_control_point(b->points[0]), origin), axis));
}

static const bp_surface *side_of(const bp_site *site, int edge) {
  return site->terrain->brep->faces.at[site->root->edges.at[edge].blade.trim.face].surface;
}

/* Null unless the whole wall is turned about one axis. */
static const bp_shape *wall_axis(const bp_site *site) {
  const bp_face *faces = site->terrain->brep->faces.at;
  const bp_shape *first = &faces[site->wall.at[0]].surface->shape;
  BP_EACH(face, site->wall) {
    const bp_shape *shape = &faces[*face].surface->shape;
    if (shape->kind == BP_FREEFORM || shape->kind == BP_PLANE ||
        bp_norm(bp_cross(shape->axis, first->axis)) > BP_TWIN_TOLERANCE ||
        bp_norm(bp_across(bp_sub(shape->origin, first->origin), first->axis)) > BP_TWIN_TOLERANCE * site->chord)
      return NULL;
  }
  return first;
}

static bool sides_match(const bp_site *model, const bp_site *site, const bp_likeness *likeness) {
  for (int edge = 0, count = site->root->edges.count; edge < count; edge++)
    if (!bp_surface_is_image(side_of(model, edge), side_of(site, (edge + likeness->shift) % count), &likeness->turn,
                             BP_TWIN_TOLERANCE * site->chord))
      return false;
  return true;
}

bool bp_sites_are_twins(const bp_site *model, const bp_site *site, bp_likeness *likeness) {
  const bp_shape *hub = wall_axis(model);
  bool one_body = model->terrain == site->terrain;
  if (model->root->open || site->root->open || model->root->edges.count != site->root->edges.count ||
      model->root->wall != site->root->wall || (one_body && (!hub || bp_ints_find(&model->wall, site->wall.at[0]) < 0)))
    return false;
  for (int shift = 0; shift < (one_body ? 1 : site->root->edges.count); shift++) {
    *likeness = (bp_likeness){bp_affine_scaling(1), shift};
    if (hub)
      likeness->turn = bp_affine_rotation(
          hub->origin, hub->axis, bp_twin_angle(side_of(model, 0), side_of(site, shift), hub->origin, hub->axis));
    if (sides_match(model, site, likeness)) return true;
  }
  return false;
}

/* Whether SITE's wall is where MODEL's ball rolled, and faces the same way. */
static bool has_same_wall(const bp_site *site, const bp_ring *model, const bp_affine *turn) {
  bp_foot foot = {.face = BP_NONE};
  BP_EACH(piece, model->pieces)
    BP_EACH(waypoint, piece->way) {
      bp_vec point = bp_affine_point(turn, waypoint->foot.point);
      foot = bp_site_foot(site, point, foot.face == BP_NONE ? NULL : &foot);
      if (bp_distance(foot.point, point) > bp_skin_accuracy(site) ||
          bp_dot(foot.normal, bp_affine_vector(turn, waypoint->foot.normal)) < 0)
        return false;
    }
  return true;
}

bool bp_ring_follow_twin(bp_ring *ring, const bp_ring *model, const bp_likeness *likeness) {
  if (ring->site->terrain != model->site->terrain && !has_same_wall(ring->site, model, &likeness->turn)) return false;
  bp_ring twin = *model;
  twin.pool = ring->pool, twin.site = ring->site;
  twin.pieces.at = BP_CLONE(ring->pool, model->pieces.at, model->pieces.count);
  BP_EACH(piece, twin.pieces) {
    const bp_root *root = model->site->root;
    int edge = 0;
    while (edge < root->edges.count && root->edges.at[edge].blade.trim.face != piece->from.trim.face) edge++;
    if (edge == root->edges.count) return false;
    piece->from.trim.face = ring->site->root->edges.at[(edge + likeness->shift) % root->edges.count].blade.trim.face;
  }
  *ring = twin;
  return true;
}
