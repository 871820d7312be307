#include "brep/roots.h"

#include "base/disjoint.h"
#include "brep/hollows.h"

#include <string.h>

static const double FLAT = 1e-4; /* walls whose bulges differ by less curve alike */

typedef struct {
  bp_pool *pool;
  const bp_brep *brep;
  int *owners; /* how many solids have each face */
  bool *taken; /* for each edge */
  bp_roots roots;
} search;

bool bp_is_called_fluid(const bp_brep *brep, const bp_body *body, const bp_shell *faces) {
  BP_EACH(use, *faces) {
    bp_role role = brep->faces.at[use->face].role;
    if (role == BP_ROLE_INLET || role == BP_ROLE_OUTLET) return true;
  }
  return bp_name_has_stem(body->name, "fluid");
}

static bp_role given_wall(const bp_brep *brep, const bp_hollow *chain) {
  BP_EACH(link, chain->links) {
    bp_role role = brep->faces.at[bp_link_wall(*link).trim.face].role;
    if (role != BP_ROLE_NONE) return role;
  }
  return BP_ROLE_NONE;
}

/* The angle by which the wall falls away round the root: positive on a drum and negative inside a ring. */
static double bulge(const bp_hollow *chain, bp_vec *centre) {
  double length = bp_stations_length(&chain->stations, centre), sum = 0;
  for (const bp_joint_point *at = chain->stations.at + 1; at < chain->stations.at + chain->stations.count; at++) {
    bp_vec offset = bp_sub(bp_lerp(at[-1].point, at->point, 0.5), *centre);
    sum += bp_distance(at[-1].point, at->point) *
           bp_dot(offset, bp_lerp(at[-1].normals[BP_RIGHT], at->normals[BP_RIGHT], 0.5));
  }
  return sum / (length * length);
}

/* Of a blade's two walls the hub is the one that bulges more, or else the lower. */
static bool is_shroud(const bp_brep *brep, const bp_hollow *chain, const bp_hollow *other) {
  bp_role known = given_wall(brep, other);
  if (known != BP_ROLE_NONE) return known == BP_ROLE_HUB;
  bp_vec here, there;
  double excess = bulge(other, &there) - bulge(chain, &here);
  if (fabs(excess) > FLAT) return excess > 0;
  bp_vec up = chain->stations.at[0].normals[BP_RIGHT];
  return bp_dot(up, bp_canonical_direction(up)) < 0;
}

/* For each chain, another on the same blade, or BP_NONE. */
static int *partners(bp_pool *pool, const bp_joints *joints, int face_count, const bp_hollows *chains) {
  bool *is_root = BP_NEW(pool, bool, joints->count);
  BP_EACH(chain, *chains)
    BP_EACH(link, chain->links) is_root[link->joint - joints->at] = true;
  int *parts = bp_disjoint_new(pool, face_count), *seen = BP_NEW(pool, int, face_count);
  for (int i = 0; i < joints->count; i++)
    if (!is_root[i]) bp_disjoint_join(parts, joints->at[i].sides[BP_LEFT].place, joints->at[i].sides[BP_RIGHT].place);
  int *partner = BP_NEW(pool, int, chains->count);
  for (int i = 0; i < chains->count; i++) {
    int *last = &seen[bp_disjoint_find(parts, bp_link_blade(chains->at[i].links.at[0]).place)];
    partner[i] = chains->at[i].open ? BP_NONE : *last - 1;
    if (partner[i] != BP_NONE) partner[partner[i]] = i;
    if (!chains->at[i].open) *last = i + 1;
  }
  return partner;
}

static bp_root_side root_side(bp_joint_side side) { return (bp_root_side){side.trim, side.flipped}; }

/* With ONLY_FILLED, just the roots of blades that are solids of their own. */
static void add_roots(search *found, int body, const bp_shell *faces, const bp_joints *joints, bool in_fluid,
                      bool only_filled) {
  bp_hollows chains = bp_find_hollows(found->pool, found->brep, faces, joints);
  const int *partner = partners(found->pool, joints, faces->count, &chains);
  for (int i = 0; i < chains.count; i++) {
    const bp_hollow *chain = &chains.at[i];
    bp_link first = chain->links.at[0];
    if (found->taken[first.joint->edge] || (only_filled && found->owners[bp_link_blade(first).trim.face] < 2)) continue;
    bp_root root = {.body = body, .in_fluid = in_fluid, .wall = given_wall(found->brep, chain), .open = chain->open};
    if (root.wall == BP_ROLE_NONE)
      root.wall =
          partner[i] != BP_NONE && is_shroud(found->brep, chain, &chains.at[partner[i]]) ? BP_ROLE_SHROUD : BP_ROLE_HUB;
    BP_EACH(link, chain->links) {
      found->taken[link->joint->edge] = true;
      BP_PUSH(found->pool, root.edges,
              (bp_root_edge){link->joint->edge, link->reversed, root_side(bp_link_blade(*link)),
                             root_side(bp_link_wall(*link))});
    }
    BP_PUSH(found->pool, found->roots, root);
  }
}

static void search_solid(search *found, int body) {
  bp_shell faces = bp_body_faces(found->pool, &found->brep->bodies.at[body]);
  bp_joints joints = bp_joints_of(found->pool, found->brep, &faces);
  bool fluid = bp_is_called_fluid(found->brep, &found->brep->bodies.at[body], &faces), shares = false;
  int before = found->roots.count;
  if (!fluid) add_roots(found, body, &faces, &joints, false, false);
  BP_EACH(use, faces) shares |= found->owners[use->face] > 1;
  if (!fluid && (!shares || found->roots.count > before)) return;
  bp_joints_turn_over(&joints);
  add_roots(found, body, &faces, &joints, true, !fluid);
}

bp_roots bp_find_roots(bp_pool *pool, const bp_brep *brep) {
  search found = {.pool = pool,
                  .brep = brep,
                  .owners = BP_NEW(pool, int, brep->faces.count),
                  .taken = BP_NEW(pool, bool, brep->edges.count)};
  BP_EACH(body, brep->bodies)
    BP_EACH(shell, body->shells)
      BP_EACH(use, *shell) found.owners[use->face] += body->kind == BP_SOLID;
  for (int body = 0; body < brep->bodies.count; body++)
    if (brep->bodies.at[body].kind == BP_SOLID) search_solid(&found, body);
  return found.roots;
}
