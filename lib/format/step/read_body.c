/* Plans for faces, shells and the bodies of one representation. */
#include "format/step/read_geometry.h"

#include <string.h>

/* What a face counts as, in control points. */
static const double face_cost = 30;

/* The plane of a face that has only its polygons, with the largest anticlockwise about its normal. */
static bp_stp_surface polygon_plane(bp_stp_reader *reader, const bp_stp_entity *entity, const bp_reach *reach) {
  bp_vec origin = reach->space.count > 0 ? bp_curve_first(reach->space.at[0]) : bp_xyz(0, 0, 0), normal = {0};
  BP_EACH(curve, reach->space)
    normal = bp_add(normal, bp_cross(bp_sub(bp_curve_first(*curve), origin), bp_sub(bp_curve_last(*curve), origin)));
  bp_vec z = bp_unit(normal), x = bp_any_perpendicular(z);
  bp_analytic job = {.pool = reader->pool, .reach = reach, .frame = {x, bp_cross(z, x), z, origin}};
  job.to_frame = bp_affine_undo(&job.frame);
  if (!isnormal(bp_dot(normal, normal))) job.fault = "it has no surface, and its borders span no plane";
  bp_stp_surface plane = {bp_analytic_plane(&job), false};
  if (job.fault) bp_stp_fail(entity, "%s", job.fault);
  return plane;
}

static void add_bounds(bp_stp_reader *reader, const bp_stp_entity *face, const bp_stp_entity *surface,
                       bp_face_plan *plan) {
  bp_stp_field item, bounds = bp_stp_get(face, STP_BOUNDS);
  for (int i = 0; bp_stp_next(bounds, i, &item); i++) {
    const bp_stp_entity *bound = bp_stp_follow(item, STP_FACE_BOUND);
    bp_border border = bp_stp_read_loop(reader, bp_stp_child(bound, STP_BOUND, STP_ENTITY), surface);
    if (!bp_stp_holds(bound, STP_BOUND_ORIENTATION)) bp_border_reverse(&border);
    if (border.uses.count > 0) BP_PUSH(reader->scratch, plan->borders, border);
  }
}

/* Of a face or a bounded surface. In the file a loop runs about the face's normal, and in a plan about the surface's.
 */
static bp_face_use plan_face(bp_stp_reader *reader, bp_stp_entity *entity) {
  bp_stp_entity *surface = bp_stp_is(entity, STP_SURFACE) ? entity : NULL;
  bool reversed = false;
  if (bp_stp_is(entity, STP_FACE_SURFACE)) {
    surface = bp_stp_child(entity, STP_FACE_GEOMETRY, STP_SURFACE);
    reversed = !bp_stp_holds(entity, STP_SAME_SENSE);
  }
  bp_face_plan plan = {.face = bp_stp_dressed_face(reader, entity)};
  if (surface != entity) add_bounds(reader, entity, surface, &plan);
  if (surface && plan.borders.count == 0) bp_stp_add_own_borders(reader, surface, &plan);
  if (!bp_stp_spend(entity, face_cost)) return (bp_face_use){BP_NONE, false};
  bp_pool *pool = bp_pool_new(reader->scratch);
  bp_reach reach = bp_plan_reach(pool, &reader->parts, &plan);
  bp_stp_surface made = surface ? bp_stp_read_surface(reader, surface, &reach) : polygon_plane(reader, entity, &reach);
  bp_pool_free(&pool);
  if (reader->file->failed) return (bp_face_use){BP_NONE, false};
  reversed = reversed != made.flipped;
  if (reversed)
    BP_EACH(border, plan.borders) bp_border_reverse(border);
  plan.face.surface = made.given.surface;
  if (!plan.face.colour.given) plan.face.colour = bp_stp_colour(reader, surface);
  BP_PUSH(reader->scratch, reader->import.plans, plan);
  BP_PUSH(reader->scratch, reader->import.sources, (bp_face_source){made.given, entity, false});
  return (bp_face_use){reader->import.plans.count - 1, reversed};
}

static void add_face(bp_stp_reader *reader, bp_stp_entity *entity, bool reversed, bp_shell *shell) {
  while (bp_stp_is(entity, STP_ORIENTED_FACE)) {
    reversed = reversed == bp_stp_holds(entity, STP_FACE_ORIENTATION);
    entity = bp_stp_child(entity, STP_FACE_ELEMENT, STP_FACE);
  }
  if (!entity || !bp_stp_spend(entity, 1)) return;
  bp_stp_made *made = bp_stp_made_of(reader, entity);
  if (made->index == BP_NONE) {
    bp_face_use use = plan_face(reader, entity);
    made->index = use.face;
    made->reversed = use.reversed;
  }
  if (made->index != BP_NONE) BP_PUSH(reader->scratch, *shell, (bp_face_use){made->index, made->reversed != reversed});
}

/* Where the loops of a shell agree with each other, they count for more than the faces' flags. */
static void add_shell(bp_stp_reader *reader, const bp_stp_entity *entity, bp_shell *faces) {
  bool reversed = false;
  bp_colour colour = bp_stp_colour(reader, entity);
  while (bp_stp_is(entity, STP_ORIENTED_CLOSED_SHELL) || bp_stp_is(entity, STP_ORIENTED_OPEN_SHELL)) {
    bool closed = bp_stp_is(entity, STP_CLOSED_SHELL);
    reversed = reversed == bp_stp_holds(entity, closed ? STP_CLOSED_SHELL_ORIENTATION : STP_OPEN_SHELL_ORIENTATION);
    entity = bp_stp_child(entity, closed ? STP_CLOSED_SHELL_ELEMENT : STP_OPEN_SHELL_ELEMENT, STP_CONNECTED_FACE_SET);
  }
  bp_shell shell = {0};
  bp_stp_field item, list = bp_stp_get(entity, STP_FACES);
  for (int i = 0; bp_stp_next(list, i, &item); i++) add_face(reader, bp_stp_follow(item, STP_FACE), reversed, &shell);
  if (shell.count == 0) bp_stp_fail(entity, "it has no faces");
  if (reader->file->failed) return;
  bool by_loops = bp_import_is_closed(&reader->import, &shell, true);
  BP_EACH(use, shell) {
    bp_face *face = &reader->import.plans.at[use->face].face;
    if (!face->colour.given) face->colour = colour;
    if (by_loops) reader->import.sources.at[use->face].by_loops = true;
    BP_PUSH(reader->scratch, *faces, *use);
  }
}

/* The sheet and the wire that loose things go to. */
typedef struct {
  bp_shell faces;
  bp_ints edges, vertices;
  bp_colour wire_colour;
} heap;

static void add_wire_edge(bp_stp_reader *reader, int edge, heap *loose) {
  if (edge != BP_NONE) BP_PUSH(reader->pool, loose->edges, edge);
}

/* False if it has no ends. */
static bool add_curve(bp_stp_reader *reader, bp_stp_entity *entity, heap *loose) {
  bp_brep *brep = &reader->parts;
  bp_curve_list curves = {0};
  if (bp_stp_is(entity, STP_COMPOSITE_CURVE))
    curves = bp_stp_segments(reader, entity);
  else
    BP_PUSH(reader->scratch, curves, bp_stp_whole_curve(reader, entity));
  BP_EACH(curve, curves) {
    if (!*curve) return false;
    if (bp_box_size(bp_curve_box(*curve)) == 0) continue;
    int start = bp_add_vertex(brep, bp_curve_first(*curve));
    int end = bp_curve_is_closed(*curve) ? start : bp_add_vertex(brep, bp_curve_last(*curve));
    add_wire_edge(reader, bp_add_edge(brep, *curve, start, end), loose);
  }
  return true;
}

static bool is_annotation(const bp_stp_entity *entity) {
  static const char *const words[] = {"ANNOTATION",
                                      "DRAUGHTING",
                                      "CALLOUT",
                                      "LEADER",
                                      "CAMERA",
                                      "TEXT",
                                      "STYLED",
                                      "DIRECTION",
                                      "VECTOR",
                                      "PLACEMENT",
                                      "MAPPED",
                                      "SYMBOL",
                                      "REPRESENTATION_ITEM",
                                      "TRANSFORMATION"};
  for (int i = 0; i < BP_LENGTH(words); i++)
    if (strstr(bp_stp_type_name(entity), words[i])) return true;
  return false;
}

static void add_loose(bp_stp_reader *reader, bp_stp_field field, heap *loose);

/* False if it is no set, model or shell that only lists other things. */
static bool add_members(bp_stp_reader *reader, const bp_stp_entity *entity, heap *loose) {
  static const bp_stp_attribute lists[] = {
      STP_ELEMENTS,          STP_SHELLS,    STP_FACE_SETS,           STP_WIRE_SHELLS, STP_EDGE_SETS, STP_EDGES,
      STP_WIRE_SHELL_EXTENT, STP_EDGE_LIST, STP_VERTEX_SHELL_EXTENT, STP_LOOP_VERTEX};
  for (int k = 0; k < BP_LENGTH(lists); k++) {
    bp_stp_field item, list = bp_stp_get(entity, lists[k]);
    if (!bp_stp_given(list)) continue;
    if (bp_stp_refers(list)) add_loose(reader, list, loose);
    for (int i = 0; !bp_stp_refers(list) && bp_stp_next(list, i, &item); i++) add_loose(reader, item, loose);
    return true;
  }
  return false;
}

static void add_loose(bp_stp_reader *reader, bp_stp_field field, heap *loose) {
  bp_stp_entity *entity = bp_stp_follow(field, STP_ENTITY);
  if (!entity || !bp_stp_spend(entity, 1)) return;
  if (bp_stp_is(entity, STP_FACE) || (bp_stp_is(entity, STP_SURFACE) && bp_stp_is_bounded_surface(entity))) {
    add_face(reader, entity, false, &loose->faces);
  } else if (bp_stp_is(entity, STP_CONNECTED_FACE_SET)) {
    add_shell(reader, entity, &loose->faces);
  } else if (bp_stp_is(entity, STP_CURVE)) {
    if (!loose->wire_colour.given) loose->wire_colour = bp_stp_colour(reader, entity);
    if (!add_curve(reader, entity, loose)) entity->left_out = true;
  } else if (bp_stp_is(entity, STP_EDGE)) {
    add_wire_edge(reader, bp_stp_read_edge(reader, entity, NULL).edge, loose);
  } else if (bp_stp_is(entity, STP_POINT) || bp_stp_is(entity, STP_VERTEX_POINT)) {
    BP_PUSH(reader->pool, loose->vertices, bp_stp_read_vertex(reader, field));
  } else if (!add_members(reader, entity, loose) && !is_annotation(entity)) {
    entity->left_out = true;
  }
}

static int add_body(bp_stp_reader *reader, const bp_stp_entity *entity, bp_body body) {
  body.name = bp_stp_name(reader, bp_stp_get(entity, STP_NAME));
  if (bp_stp_colour(reader, entity).given) body.colour = bp_stp_colour(reader, entity);
  BP_PUSH(reader->scratch, reader->import.bodies, (bp_planned_body){body, entity, BP_NONE});
  return reader->import.bodies.count - 1;
}

/* Several shells of a wireframe name the same edges. */
static void drop_repeats(bp_pool *pool, bp_ints *list) {
  bp_doubles sorted = {0};
  BP_EACH(index, *list) BP_PUSH(pool, sorted, *index);
  bp_sort_doubles(sorted.at, sorted.count);
  list->count = 0;
  BP_EACH(index, sorted)
    if (index == sorted.at || *index != index[-1]) list->at[list->count++] = (int)*index;
}

static void add_heap(bp_stp_reader *reader, const bp_stp_entity *entity, heap *loose, bp_ints *bodies) {
  bp_body sheet = {.kind = BP_SHEET};
  BP_PUSH(reader->scratch, sheet.shells, loose->faces);
  if (loose->faces.count > 0) BP_PUSH(reader->scratch, *bodies, add_body(reader, entity, sheet));
  drop_repeats(reader->scratch, &loose->edges);
  drop_repeats(reader->scratch, &loose->vertices);
  bp_body wire = {.kind = BP_WIRE, .edges = loose->edges, .vertices = loose->vertices, .colour = loose->wire_colour};
  if (wire.edges.count + wire.vertices.count > 0) BP_PUSH(reader->scratch, *bodies, add_body(reader, entity, wire));
}

static int add_solid(bp_stp_reader *reader, const bp_stp_entity *entity) {
  bp_body solid = {.kind = BP_SOLID};
  bp_stp_field item = bp_stp_get(entity, STP_OUTER), voids = bp_stp_get(entity, STP_VOIDS);
  int next = 0;
  do {
    bp_shell shell = {0};
    add_shell(reader, bp_stp_follow(item, STP_CONNECTED_FACE_SET), &shell);
    BP_PUSH(reader->scratch, solid.shells, shell);
  } while (bp_stp_is(entity, STP_BREP_WITH_VOIDS) && bp_stp_next(voids, next++, &item));
  return add_body(reader, entity, solid);
}

static bool is_own_body(const bp_stp_reader *reader, const bp_stp_entity *entity) {
  if (bp_stp_is(entity, STP_GEOMETRIC_SET)) return bp_stp_name(reader, bp_stp_get(entity, STP_NAME)) != NULL;
  return bp_stp_is(entity, STP_MANIFOLD_SOLID_BREP) || bp_stp_is(entity, STP_SHELL_BASED_SURFACE_MODEL) ||
         bp_stp_is(entity, STP_FACE_BASED_SURFACE_MODEL) || bp_stp_is(entity, STP_SHELL_BASED_WIREFRAME_MODEL) ||
         bp_stp_is(entity, STP_EDGE_BASED_WIREFRAME_MODEL);
}

static const bp_ints *bodies_of(bp_stp_reader *reader, bp_stp_field field) {
  bp_stp_entity *entity = bp_stp_follow(field, STP_ENTITY);
  bp_stp_made *made = bp_stp_made_of(reader, entity);
  if (made->members.count > 0) return &made->members;
  heap own = {0};
  if (bp_stp_is(entity, STP_MANIFOLD_SOLID_BREP))
    BP_PUSH(reader->scratch, made->members, add_solid(reader, entity));
  else
    add_loose(reader, field, &own);
  add_heap(reader, entity, &own, &made->members);
  return &made->members;
}

bp_ints bp_stp_read_bodies(bp_stp_reader *reader, const bp_stp_entity *representation, bool aspect) {
  bp_ints bodies = {0};
  heap loose = {0};
  bp_stp_field item, items = bp_stp_get(representation, STP_ITEMS);
  for (int i = 0; bp_stp_next(items, i, &item); i++) {
    const bp_stp_entity *entity = bp_stp_peek(item, STP_ENTITY);
    if (is_own_body(reader, entity)) {
      const bp_ints *own = bodies_of(reader, item);
      BP_EACH(body, *own) BP_PUSH(reader->scratch, bodies, *body);
    } else if (!aspect || bp_stp_is(entity, STP_GEOMETRIC_SET)) {
      add_loose(reader, item, &loose);
    }
  }
  add_heap(reader, representation, &loose, &bodies);
  return bodies;
}
