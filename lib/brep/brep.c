/* Building a brep and finding one's way in it. */
#include "brep/brep.h"

#include <string.h>

static const char *const ROLE_NAMES[BP_ROLE_COUNT] = {
    "",       "pressure", "suction", "leading",    "trailing",   "root",   "tip",    "hub",
    "shroud", "inlet",    "outlet",  "periodic-1", "periodic-2", "fillet", "cavity", "slot"};

const char *bp_role_name(bp_role role) { return ROLE_NAMES[role]; }

bp_role bp_role_named(const char *name) {
  for (int role = 1; role < BP_ROLE_COUNT; role++)
    if (strcmp(name, ROLE_NAMES[role]) == 0) return (bp_role)role;
  return BP_ROLE_NONE;
}

int bp_add_vertex(bp_brep *brep, bp_vec point) {
  BP_PUSH(brep->pool, brep->vertices, {.point = point});
  return brep->vertices.count - 1;
}

int bp_add_edge(bp_brep *brep, const bp_curve *curve, int start, int end) {
  BP_PUSH(brep->pool, brep->edges, {.curve = curve, .start = start, .end = end});
  return brep->edges.count - 1;
}

int bp_add_face(bp_brep *brep, bp_face face) {
  BP_PUSH(brep->pool, brep->faces, face);
  return brep->faces.count - 1;
}

bp_body *bp_add_body(bp_brep *brep, const char *name, bp_body_kind kind) {
  bp_body body = {.name = bp_format(brep->pool, "%s", name), .kind = kind};
  if (kind != BP_WIRE) BP_PUSH(brep->pool, body.shells, {0});
  BP_PUSH(brep->pool, brep->bodies, body);
  return &BP_LAST(brep->bodies);
}

int bp_trim_start(const bp_brep *brep, const bp_trim *trim) {
  if (trim->kind == BP_TRIM_POLE) return trim->vertex;
  return trim->reversed ? brep->edges.at[trim->edge].end : brep->edges.at[trim->edge].start;
}

int bp_trim_end(const bp_brep *brep, const bp_trim *trim) {
  if (trim->kind == BP_TRIM_POLE) return trim->vertex;
  return trim->reversed ? brep->edges.at[trim->edge].start : brep->edges.at[trim->edge].end;
}

void bp_face_mark_seams(bp_face *face) {
  bp_pool *pool = bp_pool_temporary();
  bp_ints edges = {0};
  BP_EACH(loop, face->loops)
    BP_EACH(trim, *loop) BP_PUSH(pool, edges, trim->edge);
  bp_sort_ints(edges.at, edges.count);
  BP_EACH(loop, face->loops)
    BP_EACH(trim, *loop) {
      if (trim->kind == BP_TRIM_POLE) continue;
      int uses =
          bp_sorted_place(edges.at, edges.count, trim->edge + 1) - bp_sorted_place(edges.at, edges.count, trim->edge);
      trim->kind = uses > 1 ? BP_TRIM_SEAM : BP_TRIM_EDGE;
    }
  bp_pool_free(&pool);
}

/* Gauss-Newton along the trim as it lies in space. */
static double descend_trim(const bp_surface *surface, const bp_curve *uv, bp_vec target, double t, double *distance) {
  double start = bp_curve_start(uv), end = bp_curve_end(uv), best = t, step = 0;
  *distance = INFINITY;
  for (int iteration = 0; iteration < 40; iteration++) {
    bp_vec at[2];
    bp_surface_jet jet;
    bp_curve_derive(uv, t, 1, at);
    bp_surface_derive(surface, at[0], 1, &jet);
    double here = bp_distance(jet.point, target);
    if (here < *distance) {
      bp_vec slope = bp_along(bp_scale(jet.du, at[1].x), at[1].y, jet.dv);
      double speed2 = bp_dot(slope, slope);
      best = t, *distance = here;
      step = speed2 > 0 ? bp_clamp(t + bp_dot(bp_sub(target, jet.point), slope) / speed2, start, end) - t : 0;
    } else {
      step /= 4;
    }
    if (!(fabs(step) > 1e-13 * (end - start))) break;
    t = best + step;
  }
  return best;
}

double bp_trim_locate(const bp_brep *brep, const bp_face *face, const bp_trim *trim, double edge_t) {
  const bp_edge *edge = &brep->edges.at[trim->edge];
  double start = bp_curve_start(edge->curve), fraction = (edge_t - start) / (bp_curve_end(edge->curve) - start);
  double guess = bp_curve_at(trim->uv, bp_clamp(trim->reversed ? 1 - fraction : fraction, 0, 1)), best_distance;
  if (fraction <= 0 || fraction >= 1) return guess;
  bp_vec target = bp_curve_point(edge->curve, edge_t);
  double best = descend_trim(face->surface, trim->uv, target, guess, &best_distance);
  if (best_distance <= 1.5 * edge->gap + 1e-9 * bp_distance(target, bp_curve_first(edge->curve))) return best;
  /* The parameters differ too much, or the gap is not known: start from each sample that is nearer than its neighbours.
   */
  int steps = (int)bp_clamp(2.0 * (trim->uv->basis.count + edge->curve->basis.count), 16, 256);
  double before = INFINITY, here = INFINITY;
  for (int i = 0; i <= steps + 1; i++) {
    bp_vec uv = bp_curve_point_at(trim->uv, bp_min(1, (double)i / steps));
    double after = i <= steps ? bp_distance2(bp_surface_point(face->surface, uv), target) : INFINITY;
    if (here < before && here <= after) {
      double distance, from = bp_curve_at(trim->uv, bp_clamp(i - 1, 0.1, steps - 0.1) / steps);
      double t = descend_trim(face->surface, trim->uv, target, from, &distance);
      if (distance < best_distance) best = t, best_distance = distance;
    }
    before = here, here = after;
  }
  return best;
}

void bp_remove_body(bp_brep *brep, int body) {
  brep->bodies.count--;
  for (int i = body; i < brep->bodies.count; i++) brep->bodies.at[i] = brep->bodies.at[i + 1];
}

int bp_find_body(const bp_brep *brep, const char *name) {
  for (int i = 0; i < brep->bodies.count; i++)
    if (strcmp(brep->bodies.at[i].name, name) == 0) return i;
  return BP_NONE;
}

bp_shell bp_body_faces(bp_pool *pool, const bp_body *body) {
  bp_shell all = {0};
  BP_EACH(shell, body->shells)
    BP_EACH(use, *shell) BP_PUSH(pool, all, *use);
  return all;
}

const char *bp_face_label(bp_pool *pool, const bp_brep *brep, int face) {
  const bp_face *it = &brep->faces.at[face];
  return bp_format(pool, "face %d%s%s", face + 1, it->name ? bp_format(pool, " '%s'", it->name) : "",
                   it->role ? bp_format(pool, " (%s)", bp_role_name(it->role)) : "");
}

bp_box bp_face_domain(const bp_face *face) {
  bp_box box = bp_box_empty(), whole = bp_surface_domain(face->surface);
  BP_EACH(loop, face->loops)
    BP_EACH(trim, *loop) box = bp_box_join(box, bp_curve_box(trim->uv));
  return (bp_box){bp_box_nearest(whole, box.low), bp_box_nearest(whole, box.high)};
}

bp_box bp_face_box(const bp_face *face) {
  const bp_surface *surface = face->surface;
  bp_box domain = bp_face_domain(face), box = bp_box_empty();
  /* A plane is often far larger than its face. */
  if (surface->u.count == 2 && surface->v.count == 2) {
    for (int i = 0; i < 4; i++)
      box = bp_box_add(box, bp_surface_point(surface, bp_uv(i % 2 ? domain.high.x : domain.low.x,
                                                            i / 2 ? domain.high.y : domain.low.y)));
    return box;
  }
  int left = bp_basis_span(&surface->u, domain.low.x) - surface->u.degree;
  int width = bp_basis_span(&surface->u, domain.high.x) + 1 - left, top = bp_basis_span(&surface->v, domain.high.y);
  for (ptrdiff_t j = bp_basis_span(&surface->v, domain.low.y) - surface->v.degree; j <= top; j++)
    box = bp_box_join(box, bp_controls_box(surface->points + j * surface->u.count + left, width));
  return box;
}

bp_box bp_body_box(const bp_brep *brep, const bp_body *body) {
  bp_box box = bp_box_empty();
  BP_EACH(shell, body->shells)
    BP_EACH(use, *shell) box = bp_box_join(box, bp_face_box(&brep->faces.at[use->face]));
  BP_EACH(edge, body->edges) box = bp_box_join(box, bp_curve_box(brep->edges.at[*edge].curve));
  BP_EACH(vertex, body->vertices) box = bp_box_add(box, brep->vertices.at[*vertex].point);
  return box;
}

double bp_brep_size(const bp_brep *brep) {
  bp_box faces = bp_box_empty(), wires = bp_box_empty();
  BP_EACH(body, brep->bodies) {
    bp_box *box = body->kind == BP_WIRE ? &wires : &faces;
    *box = bp_box_join(*box, bp_body_box(brep, body));
  }
  return bp_box_size(faces) > 0 ? bp_box_size(faces) : bp_box_size(wires);
}

bp_trim_refs *bp_edge_users(bp_pool *pool, const bp_brep *brep, const bp_shell *among) {
  bp_trim_refs *users = BP_NEW(pool, bp_trim_refs, brep->edges.count);
  for (int i = 0; i < (among ? among->count : brep->faces.count); i++) {
    int face = among ? among->at[i].face : i;
    for (int loop = 0; loop < brep->faces.at[face].loops.count; loop++) {
      const bp_loop *trims = &brep->faces.at[face].loops.at[loop];
      for (int trim = 0; trim < trims->count; trim++)
        if (trims->at[trim].kind != BP_TRIM_POLE) BP_PUSH(pool, users[trims->at[trim].edge], {face, loop, trim});
    }
  }
  return users;
}

int bp_count_role(const bp_brep *brep, const bp_body *body, bp_role role) {
  int count = 0;
  BP_EACH(shell, body->shells)
    BP_EACH(use, *shell) count += brep->faces.at[use->face].role == role;
  return count;
}

bool bp_name_has_stem(const char *name, const char *stem) {
  if (strncmp(name, stem, strlen(stem)) != 0) return false;
  const char *rest = name + strlen(stem);
  return !*rest || (rest[0] == '-' && rest[1] && !rest[1 + strspn(rest + 1, "0123456789")]);
}
