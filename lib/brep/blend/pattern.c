#include "brep/blend/pattern.h"

#include "brep/blend/twins.h"
#include "brep/boss.h"
#include "brep/image.h"

#define REACH 0.25 /* pitches: how far beyond its blade a fillet may go round the axis */
enum { LEAST_BLADES = 6 };

typedef struct {
  bp_boss boss;
  const bp_face **faces; /* the image of each face of its kind's first; null where there is no such member yet */
  bool spare;
} member;

/* Blades that are alike, by their number of pitches from the first. */
typedef struct {
  member *members;
  int model;
  bp_vec middle; /* a radial direction through the first */
  bp_box angles; /* x holds those that the first covers, from MIDDLE */
} kind;

struct bp_pattern {
  bp_pool *pool;
  int body, blades;
  bp_vec origin, axis;
  double pitch, tolerance;
  BP_LIST(kind) kinds;
};

static bp_vec radial_of(const bp_pattern *pattern, bp_vec point) {
  return bp_across(bp_sub(point, pattern->origin), pattern->axis);
}

static bp_box angles_of(const bp_pattern *pattern, const bp_brep *brep, const bp_boss *boss, bp_vec middle) {
  bp_box angles = bp_box_empty();
  BP_EACH(use, boss->faces)
    BP_EACH(loop, brep->faces.at[use->face].loops)
      BP_EACH(trim, *loop) {
        const bp_curve *curve = trim->kind == BP_TRIM_POLE ? NULL : brep->edges.at[trim->edge].curve;
        for (int i = 0; curve && i < curve->basis.count; i++)
          angles = bp_box_add(
              angles,
              bp_uv(bp_turn_about(pattern->axis, middle, radial_of(pattern, bp_control_point(curve->points[i]))), 0));
      }
  return angles;
}

static bool has_image(const bp_pattern *pattern, const bp_brep *brep, const bp_face *face, const bp_affine *turn,
                      bp_vec point) {
  point = bp_affine_point(turn, point);
  BP_EACH(loop, face->loops)
    BP_EACH(trim, *loop)
      if (bp_distance(brep->vertices.at[bp_trim_start(brep, trim)].point, point) <= pattern->tolerance) return true;
  return false;
}

static bool trimmed_alike(const bp_pattern *pattern, const bp_brep *brep, const bp_face *face, const bp_face *image,
                          const bp_affine *turn) {
  BP_EACH(loop, face->loops)
    BP_EACH(trim, *loop)
      if (!has_image(pattern, brep, image, turn, brep->vertices.at[bp_trim_start(brep, trim)].point)) return false;
  return face->loops.count == image->loops.count;
}

/* Null unless BOSS is FIRST, so many pitches on. A seam cuts a blade's edges, so then only the surfaces can tell. */
static const bp_face **match_faces(const bp_pattern *pattern, const bp_brep *brep, const bp_boss *first,
                                   const bp_boss *boss, int pitches) {
  if (!boss->at_seam && (boss->faces.count != first->faces.count || boss->holes.count != first->holes.count))
    return NULL;
  bp_affine turn = bp_affine_rotation(pattern->origin, pattern->axis, pitches * pattern->pitch);
  const bp_face **images = BP_NEW(pattern->pool, const bp_face *, first->faces.count);
  for (int i = 0; i < first->faces.count; i++) {
    const bp_face *face = &brep->faces.at[first->faces.at[i].face];
    BP_EACH(use, boss->faces) {
      const bp_face *other = &brep->faces.at[use->face];
      if (!images[i] && other->role == face->role &&
          bp_surface_is_image(face->surface, other->surface, &turn, pattern->tolerance) &&
          (boss->at_seam || trimmed_alike(pattern, brep, face, other, &turn)))
        images[i] = BP_CLONE(pattern->pool, other, 1);
    }
    if (!images[i]) return NULL;
  }
  return images;
}

static bool join_kind(const bp_pattern *pattern, const bp_brep *brep, const kind *family, const bp_boss *boss) {
  const bp_surface *first = brep->faces.at[family->members[0].boss.faces.at->face].surface;
  BP_EACH(use, boss->faces) {
    double angle = bp_twin_angle(first, brep->faces.at[use->face].surface, pattern->origin, pattern->axis);
    int pitches = ((int)lround(angle / pattern->pitch) + pattern->blades) % pattern->blades;
    member *place = &family->members[pitches];
    if (place->faces) continue;
    place->faces = match_faces(pattern, brep, &family->members[0].boss, boss, pitches);
    if (!place->faces) continue;
    place->boss = *boss;
    return true;
  }
  return false;
}

static bool place_boss(bp_pattern *pattern, const bp_brep *brep, const bp_boss *boss) {
  BP_EACH(family, pattern->kinds)
    if (join_kind(pattern, brep, family, boss)) return true;
  if (boss->at_seam || boss->holes.count == 0) return false;
  bp_vec corner = brep->vertices.at[bp_trim_start(brep, bp_trim_at(brep, boss->holes.at[0]))].point;
  kind family = {BP_NEW(pattern->pool, member, pattern->blades), .middle = radial_of(pattern, corner)};
  family.angles = angles_of(pattern, brep, boss, family.middle);
  family.members[0].boss = *boss;
  BP_PUSH(pattern->pool, pattern->kinds, family);
  return family.angles.high.x - family.angles.low.x < BP_PI && join_kind(pattern, brep, &family, boss);
}

/* False unless all that is not a wall is in kinds that go evenly round. */
static bool find_kinds(bp_pattern *pattern, const bp_wheel *wheel) {
  bool *seen = BP_NEW(pattern->pool, bool, wheel->brep->faces.count);
  BP_LIST(bp_boss) at_seam = {0};
  int bosses = 0;
  BP_EACH(use, *wheel->shell) {
    if (seen[use->face] || wheel->is_wall[use->face]) continue;
    bp_boss boss = bp_boss_of(pattern->pool, wheel, use->face);
    BP_EACH(own, boss.faces) seen[own->face] = true;
    bosses++;
    if (boss.at_seam)
      BP_PUSH(pattern->pool, at_seam, boss);
    else if (!place_boss(pattern, wheel->brep, &boss))
      return false;
  }
  BP_EACH(boss, at_seam)
    if (!place_boss(pattern, wheel->brep, boss)) return false;
  return bosses > 0 && bosses == pattern->kinds.count * pattern->blades;
}

static bool is_near(const bp_pattern *pattern, const kind *family, int pitches, bp_vec direction,
                    double pitches_aside) {
  double angle = bp_turn_about(pattern->axis, family->middle, direction) - pitches * pattern->pitch;
  return fabs(remainder(angle - bp_box_centre(family->angles).x, 2 * BP_PI)) <=
         (family->angles.high.x - family->angles.low.x) / 2 + pitches_aside * pattern->pitch;
}

/* Those round PLACE stay, with those near a seam and one that is clear of both. False if that leaves none to spare. */
static bool choose_spares(const bp_pattern *pattern, const bp_brep *brep, kind *family, bp_vec place) {
  int spares = 0;
  family->model = BP_NONE;
  for (int i = 0; i < pattern->blades; i++) {
    member *one = &family->members[i];
    bool stays = one->boss.at_seam || is_near(pattern, family, i, place, 0.5 + REACH);
    BP_EACH(hole, one->boss.holes) {
      const bp_shape *wall = &brep->faces.at[hole->face].surface->shape;
      stays |= wall->kind != BP_PLANE && is_near(pattern, family, i, wall->reference, REACH);
    }
    one->spare = !stays && family->model != BP_NONE;
    if (!stays && family->model == BP_NONE) family->model = i;
    spares += one->spare;
  }
  return spares > 0;
}

static void remove_spares(const bp_pattern *pattern, const bp_wheel *wheel) {
  bp_brep *brep = wheel->brep;
  bool *gone = BP_NEW(pattern->pool, bool, brep->faces.count);
  BP_EACH(family, pattern->kinds)
    for (const member *one = family->members; one < family->members + pattern->blades; one++) {
      if (!one->spare) continue;
      BP_EACH(use, one->boss.faces) gone[use->face] = true;
      BP_EACH(hole, one->boss.holes) brep->faces.at[hole->face].loops.at[hole->loop].count = 0;
    }
  int faces = 0;
  BP_EACH(use, *wheel->shell) {
    if (gone[use->face]) continue;
    bp_face *face = &brep->faces.at[use->face];
    int loops = 0;
    BP_EACH(loop, face->loops)
      if (loop->count > 0) face->loops.at[loops++] = *loop;
    face->loops.count = loops;
    wheel->shell->at[faces++] = *use;
  }
  wheel->shell->count = faces;
  bp_brep_compact(brep);
}

static bool shares_faces(bp_pool *pool, const bp_brep *brep, int index) {
  bool *own = BP_NEW(pool, bool, brep->faces.count);
  BP_EACH(use, brep->bodies.at[index].shells.at[0]) own[use->face] = true;
  BP_EACH(body, brep->bodies)
    BP_EACH(shell, body->shells)
      BP_EACH(use, *shell)
        if (body != &brep->bodies.at[index] && own[use->face]) return true;
  return false;
}

static const bp_pattern *thin_body(bp_pool *pool, bp_brep *brep, int index, const bp_blend_request *request) {
  bp_body *body = &brep->bodies.at[index];
  if (body->kind != BP_SOLID || body->shells.count != 1 || body->shells.at[0].count < request->blades ||
      shares_faces(pool, brep, index))
    return NULL;
  bp_pattern pattern = {pool,
                        index,
                        request->blades,
                        request->origin,
                        request->axis,
                        2 * BP_PI / request->blades,
                        BP_TWIN_TOLERANCE * bp_box_size(bp_body_box(brep, body)),
                        {0}};
  bp_wheel wheel = bp_wheel_of(pool, brep, &body->shells.at[0], request->origin, request->axis);
  if (!find_kinds(&pattern, &wheel) || !pattern.kinds.at) return NULL;
  bp_vec place = brep->faces.at[pattern.kinds.at->members->boss.holes.at->face].surface->shape.reference;
  BP_EACH(family, pattern.kinds)
    if (!choose_spares(&pattern, brep, family, place)) return NULL;
  remove_spares(&pattern, &wheel);
  return BP_CLONE(pool, &pattern, 1);
}

const bp_pattern *bp_thin_wheel(bp_pool *pool, bp_brep *brep, const bp_blend_request *request) {
  const bp_pattern *pattern = NULL;
  /* Names may pick out single blades. */
  if (request->blades < LEAST_BLADES || request->between[0]) return NULL;
  for (int body = 0; body < brep->bodies.count && !pattern; body++) pattern = thin_body(pool, brep, body, request);
  return pattern;
}

/* The place among the member's faces of one that has SURFACE, or BP_NONE. */
static int find_surface(const kind *family, const member *one, const bp_surface *surface) {
  for (int i = 0; i < family->members[0].boss.faces.count; i++)
    if (one->faces[i]->surface == surface) return i;
  return BP_NONE;
}

static bp_boss filleted_boss(bp_pool *pool, const bp_wheel *wheel, const kind *family, const member *one) {
  BP_EACH(use, *wheel->shell)
    if (find_surface(family, one, wheel->brep->faces.at[use->face].surface) != BP_NONE)
      return bp_boss_of(pool, wheel, use->face);
  return (bp_boss){0};
}

static bool stand_apart(bp_pool *pool, const bp_wheel *wheel, const bp_pattern *pattern) {
  bool *taken = BP_NEW(pool, bool, wheel->brep->faces.count);
  BP_EACH(family, pattern->kinds)
    for (const member *one = family->members; one < family->members + pattern->blades; one++) {
      if (one->spare) continue;
      bp_boss boss = filleted_boss(pool, wheel, family, one);
      if (!boss.faces.at || taken[boss.faces.at->face]) return false;
      BP_EACH(use, boss.faces) taken[use->face] = true;
    }
  return true;
}

static bool copy_model(bp_context *context, bp_pool *pool, const bp_wheel *wheel, const bp_pattern *pattern,
                       const kind *family, double accuracy) {
  const member *model = &family->members[family->model];
  bp_boss boss = filleted_boss(pool, wheel, family, model);
  bp_box angles =
      angles_of(pattern, wheel->brep, &boss, bp_rotate(family->middle, pattern->axis, family->model * pattern->pitch));
  if (boss.at_seam ||
      bp_max(angles.high.x - family->angles.high.x, family->angles.low.x - angles.low.x) > REACH * pattern->pitch)
    return false;
  BP_LIST(bp_boss_copy) copies = {0};
  for (int i = 0; i < pattern->blades; i++) {
    if (!family->members[i].spare) continue;
    const bp_face **likes = BP_NEW(pool, const bp_face *, boss.faces.count);
    for (int k = 0; k < boss.faces.count; k++) {
      int place = find_surface(family, model, wheel->brep->faces.at[boss.faces.at[k].face].surface);
      if (place != BP_NONE) likes[k] = family->members[i].faces[place];
    }
    BP_PUSH(pool, copies, {(i - family->model) * pattern->pitch, likes});
  }
  return bp_copy_boss(context, pool, wheel, &boss, copies.at, copies.count, accuracy);
}

bool bp_fill_wheel(bp_context *context, bp_pool *scratch, bp_brep *brep, const bp_pattern *pattern, double accuracy) {
  BP_EACH(family, pattern->kinds) {
    bp_wheel wheel =
        bp_wheel_of(scratch, brep, &brep->bodies.at[pattern->body].shells.at[0], pattern->origin, pattern->axis);
    if (family == pattern->kinds.at && !stand_apart(scratch, &wheel, pattern)) return false;
    if (!copy_model(context, scratch, &wheel, pattern, family, accuracy)) return false;
  }
  return true;
}

bp_doubles bp_pattern_angles(bp_pool *pool, const bp_pattern *pattern, const bp_surface *surface) {
  bp_doubles angles = {0};
  if (!pattern) return angles;
  BP_EACH(family, pattern->kinds) {
    if (find_surface(family, &family->members[family->model], surface) == BP_NONE) continue;
    for (int i = 0; i < pattern->blades; i++)
      if (family->members[i].spare) BP_PUSH(pool, angles, (i - family->model) * pattern->pitch);
  }
  return angles;
}
