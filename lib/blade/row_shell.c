#include "blade/row_shell.h"

#define LEVEL 1e-9                  /* the slope below which a line is along the axis or square to it */
#define SPARE_ANGLE (2 * BP_DEGREE) /* by which a surface is wider than its face */
#define CAP_SPARE 0.3               /* of a cap's own width: room for a fillet */

/* A placed blade's edges are numbered a side at a time. */
enum { SPANWISE = 2, EDGES_A_SIDE };

static int edge_of(const bp_placed_blade *placed, int side, int which) {
  return placed->first_edge + EDGES_A_SIDE * (side % placed->blade->sides.count) + which;
}

static void add_side(bp_brep *brep, const bp_placed_blade *placed, int index, const bp_affine *turn) {
  const bp_blade_side *side = &placed->blade->sides.at[index];
  const bp_curve *root = side->uv[BP_AT_ROOT], *tip = side->uv[BP_AT_TIP];
  const bp_curve *uvs[] = {root, bp_curve_line(brep->pool, bp_curve_last(root), bp_curve_last(tip)),
                           bp_curve_reverse(brep->pool, tip),
                           bp_curve_line(brep->pool, bp_curve_first(tip), bp_curve_first(root))};
  const int edges[] = {edge_of(placed, index, BP_AT_ROOT), edge_of(placed, index + 1, SPANWISE),
                       edge_of(placed, index, BP_AT_TIP), edge_of(placed, index, SPANWISE)};
  bp_loop loop = {0};
  for (int i = 0; i < BP_LENGTH(edges); i++) BP_PUSH(brep->pool, loop, bp_edge_trim(uvs[i], edges[i], i >= 2));
  bp_face face = side->face;
  face.surface = bp_surface_transform(brep->pool, face.surface, turn);
  BP_PUSH(brep->pool, face.loops, loop);
  bp_face_mark_seams(&face);
  bp_add_face(brep, face);
}

void bp_place_blade(bp_row_shell *shell, const bp_row_blade *blade, double angle) {
  bp_brep *brep = shell->brep;
  bp_placed_blade placed = {blade, brep->faces.count, brep->edges.count, angle, {0}};
  bp_affine turn = bp_frame_turn(shell->frame, angle + blade->turn);
  int count = blade->sides.count, first_vertex = brep->vertices.count;
  for (int i = 0; i < count; i++) {
    const bp_blade_side *side = &blade->sides.at[i];
    for (int end = BP_AT_ROOT; end <= BP_AT_TIP; end++) {
      const bp_curve *curve = bp_curve_transform(brep->pool, side->edge[end], &turn);
      bp_add_edge(brep, curve, bp_add_vertex(brep, bp_curve_first(curve)), first_vertex + 2 * ((i + 1) % count) + end);
    }
    bp_vec root = bp_curve_first(side->uv[BP_AT_ROOT]), tip = bp_curve_first(side->uv[BP_AT_TIP]);
    const bp_curve *rise =
        bp_curve_part(shell->pool, bp_surface_iso(shell->pool, side->face.surface, BP_ALONG_V, root.x), root.y, tip.y);
    bp_add_edge(brep, bp_curve_transform(brep->pool, rise, &turn), first_vertex + 2 * i, first_vertex + 2 * i + 1);
  }
  for (int i = 0; i < count; i++) add_side(brep, &placed, i, &turn);
  BP_PUSH(shell->pool, shell->blades, placed);
}

static void add_use(bp_row_shell *shell, bp_border *border, int edge, bool reversed) {
  if (edge != BP_NONE) BP_PUSH(shell->pool, border->uses, {.edge = edge, .reversed = reversed});
}

/* Anticlockwise seen from the tip, unless REVERSED. */
static bp_border end_border(bp_row_shell *shell, const bp_placed_blade *placed, bp_blade_end end, bool reversed) {
  bp_border border = {0};
  int count = placed->blade->sides.count;
  for (int i = 0; i < count; i++) add_use(shell, &border, edge_of(placed, reversed ? count - 1 - i : i, end), reversed);
  return border;
}

static bool is_flat_ring(const bp_curve *flat) {
  bp_vec run = bp_sub(bp_curve_last(flat), bp_curve_first(flat));
  return flat->basis.count == 2 && fabs(run.x) < LEVEL * fabs(run.y);
}

/* A plane that holds the whole ring which the line sweeps out. */
static const bp_surface *flat_ring(const bp_row_shell *shell, bp_vec from, bp_vec to) {
  double reach = (1 + CAP_SPARE) * bp_max(from.y, to.y);
  return bp_surface_plane(shell->brep->pool, bp_frame_point(shell->frame, bp_uv(from.x, 0), 0), shell->frame->zero,
                          bp_frame_radial(shell->frame, copysign(BP_PI / 2, from.y - to.y)),
                          (bp_box){bp_uv(-reach, -reach), bp_uv(reach, reach)});
}

/* Its natural normal is to the left of FLAT. */
static const bp_surface *turned_surface(const bp_row_shell *shell, const bp_curve *flat, double from, double to) {
  const bp_frame *frame = shell->frame;
  bp_pool *pool = shell->brep->pool;
  bp_vec first = bp_curve_first(flat), run = bp_sub(bp_curve_last(flat), first);
  if (is_flat_ring(flat)) return flat_ring(shell, first, bp_curve_last(flat));
  bp_affine place = {frame->axis, bp_frame_radial(frame, from), {0, 0, 0}, frame->origin};
  bp_surface *surface =
      bp_surface_revolve(pool, bp_curve_transform(pool, flat, &place), frame->origin, frame->axis, 0, to - from);
  if (flat->basis.count == 2) {
    bp_vec wide = run.y > 0 ? bp_curve_last(flat) : first;
    surface->shape.kind = fabs(run.y) < LEVEL * fabs(run.x) ? BP_CYLINDER : BP_CONE;
    surface->shape.origin = bp_frame_point(frame, bp_uv(wide.x, 0), 0);
    surface->shape.radius = wide.y;
    if (surface->shape.kind == BP_CONE) surface->shape.half_angle = atan(run.y / run.x);
  }
  return surface;
}

/* One pitch beside the divider, TURN on. Its lines wind with the divider, so it does not lie on itself however far they
   wrap, and a point on it has only one pair of parameters. */
static const bp_surface *winding_surface(const bp_row_shell *shell, const bp_curve *flat, double turn) {
  const bp_divider *divider = shell->divider;
  const bp_curve *edge = bp_trace_divider(shell->pool, divider, flat, shell->accuracy / 4).edge;
  bp_surface *surface = bp_surface_revolve(shell->brep->pool, edge, shell->frame->origin, shell->frame->axis,
                                           turn - SPARE_ANGLE, turn + divider->pitch + SPARE_ANGLE);
  surface->shape = (bp_shape){.kind = BP_FREEFORM};
  return surface;
}

/* For a face between the angles FROM and TO in the pitch that is TURN on. Widens them by SPARE, but not to a whole
 * turn. */
static const bp_surface *roomy_surface(const bp_row_shell *shell, const bp_curve *flat, double turn, double from,
                                       double to, double spare) {
  double left = 2 * BP_PI - (to - from);
  if (left < 4 * SPARE_ANGLE && !is_flat_ring(flat)) return winding_surface(shell, flat, turn);
  spare = bp_min(spare, left / 4);
  return turned_surface(shell, flat, turn + from - spare, turn + to + spare);
}

void bp_plan_cap(bp_row_shell *shell, const bp_placed_blade *placed, bp_blade_end end, const bp_wall *wall) {
  const bp_row_blade *blade = placed->blade;
  double range[2];
  bp_end_angles(blade, end, range);
  const bp_curve *flat = wall->pieces.at[wall->seat];
  flat = bp_curve_part(shell->pool, flat, bp_max(wall->ends[0], bp_curve_start(flat)),
                       bp_min(wall->ends[1], bp_curve_end(flat)));
  bp_face_plan plan = {.face = blade->caps[end]};
  plan.face.surface = roomy_surface(shell, wall->side > 0 ? bp_curve_reverse(shell->pool, flat) : flat, placed->turn,
                                    range[0], range[1], SPARE_ANGLE + CAP_SPARE * (range[1] - range[0]));
  BP_PUSH(shell->pool, plan.borders, end_border(shell, placed, end, end == BP_AT_ROOT));
  BP_PUSH(shell->pool, shell->plans, plan);
}

static void plan_piece(bp_row_shell *shell, const bp_profile_piece *piece, bp_face_plan plan, bool passage) {
  plan.face.role = piece->role;
  BP_EACH(placed, shell->blades)
    if (piece->seat != BP_AT_NEITHER)
      BP_PUSH(shell->pool, plan.borders, end_border(shell, placed, piece->seat, (piece->seat == BP_AT_TIP) == passage));
  BP_PUSH(shell->pool, shell->plans, plan);
}

/* From VERTICES[0] to VERTICES[1], or none on the axis. */
static int add_arc(bp_row_shell *shell, bp_vec flat, double from, double by, int vertices[2]) {
  const bp_frame *frame = shell->frame;
  bp_brep *brep = shell->brep;
  vertices[0] = vertices[1] = bp_add_vertex(brep, bp_frame_point(frame, flat, from));
  if (flat.y == 0) return BP_NONE;
  if (by < 2 * BP_PI) vertices[1] = bp_add_vertex(brep, bp_frame_point(frame, flat, from + by));
  const bp_curve *arc = bp_curve_arc(brep->pool, bp_frame_point(frame, bp_uv(flat.x, 0), 0),
                                     bp_scale(bp_frame_radial(frame, from), flat.y),
                                     bp_scale(bp_frame_radial(frame, from + BP_PI / 2), flat.y), 0, by);
  return bp_add_edge(brep, arc, vertices[0], vertices[1]);
}

static bool is_axis(const bp_profile_piece *piece) { return bp_curve_box(piece->curve).high.y == 0; }

/* A piece of a profile, as it lies on the two periodic faces. */
typedef struct {
  bp_divider_trace trace;
  int vertices[2], arc; /* at its start */
  int edges[2];
} rib;

static void add_periodic_faces(bp_row_shell *shell, const rib *ribs, int count) {
  const bp_divider *divider = shell->divider;
  bp_pool *pool = shell->brep->pool;
  for (int side = 0; side < 2; side++) {
    bp_affine turn = bp_frame_turn(shell->frame, side * divider->pitch);
    bp_face face = {.surface = bp_surface_transform(pool, divider->surface, &turn),
                    .role = side ? BP_ROLE_PERIODIC_2 : BP_ROLE_PERIODIC_1};
    bp_loop loop = {0};
    for (int i = count - 1; i >= 0; i--)
      BP_PUSH(pool, loop, bp_edge_trim(bp_curve_reverse(pool, ribs[i].trace.uv), ribs[i].edges[side], true));
    BP_PUSH(pool, face.loops, loop);
    BP_PUSH(shell->pool, shell->faces, {bp_add_face(shell->brep, face), side == 0});
  }
}

void bp_plan_sector(bp_row_shell *shell, const bp_wall_profile *profile, bool passage) {
  const bp_divider *divider = shell->divider;
  bp_brep *brep = shell->brep;
  rib *ribs = BP_NEW(shell->pool, rib, profile->count);
  for (int i = 0; i < profile->count; i++) {
    const bp_curve *flat = profile->at[i].curve;
    ribs[i].trace = bp_trace_divider(brep->pool, divider, flat, shell->accuracy);
    ribs[i].arc = add_arc(shell, bp_curve_first(flat), ribs[i].trace.angles[0], divider->pitch, ribs[i].vertices);
  }
  bp_affine turn = bp_frame_turn(shell->frame, divider->pitch);
  for (int i = 0; i < profile->count; i++) {
    rib *own = &ribs[i];
    const rib *next = &ribs[(i + 1) % profile->count];
    own->edges[0] = own->edges[1] = bp_add_edge(brep, own->trace.edge, own->vertices[0], next->vertices[0]);
    if (is_axis(&profile->at[i])) continue;
    own->edges[1] =
        bp_add_edge(brep, bp_curve_transform(brep->pool, own->trace.edge, &turn), own->vertices[1], next->vertices[1]);
    bp_face_plan plan = {.face.surface = roomy_surface(shell, profile->at[i].curve, 0, own->trace.least,
                                                       own->trace.most + divider->pitch, SPARE_ANGLE)};
    bp_border border = {0};
    add_use(shell, &border, own->arc, false);
    add_use(shell, &border, own->edges[1], false);
    add_use(shell, &border, next->arc, true);
    add_use(shell, &border, own->edges[0], true);
    BP_PUSH(shell->pool, plan.borders, border);
    plan_piece(shell, &profile->at[i], plan, passage);
  }
  add_periodic_faces(shell, ribs, profile->count);
}

void bp_plan_wheel(bp_row_shell *shell, const bp_wall_profile *profile, double seam) {
  int *circles = BP_NEW(shell->pool, int, profile->count), vertices[2];
  for (int i = 0; i < profile->count; i++)
    circles[i] = add_arc(shell, bp_curve_first(profile->at[i].curve), seam, 2 * BP_PI, vertices);
  for (int i = 0; i < profile->count; i++) {
    const bp_curve *flat = profile->at[i].curve;
    if (is_axis(&profile->at[i])) continue;
    bp_face_plan plan = {.face.surface = turned_surface(shell, flat, seam, seam + 2 * BP_PI), .keep_seam = true};
    /* The wider circle first: on a plane it is the outer border. */
    bool widens = bp_curve_last(flat).y > bp_curve_first(flat).y;
    for (int k = 0; k < 2; k++) {
      bool last = widens == (k == 0);
      bp_border border = {0};
      add_use(shell, &border, circles[(i + last) % profile->count], last);
      if (border.uses.count) BP_PUSH(shell->pool, plan.borders, border);
    }
    plan.holes_only = plan.borders.count == 0;
    plan_piece(shell, &profile->at[i], plan, false);
  }
}
