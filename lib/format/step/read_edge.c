/* Vertices, edges and loops. An edge runs the way its curve does, and keeps that curve's parameters where it can. */
#include "format/step/read_geometry.h"

/* Shares of a curve's size: vertices so near each other are one, and so far from a line they are not on it. */
static const double coincident = 1e-7, off_line = 0.1;
/* In the file's unit. */
static const double no_radius = 1e-12;

int bp_stp_read_vertex(bp_stp_reader *reader, bp_stp_field field) {
  bp_stp_entity *entity = bp_stp_follow(field, STP_ENTITY);
  if (!bp_stp_is(entity, STP_POINT)) field = bp_stp_get(bp_stp_follow(field, STP_VERTEX_POINT), STP_VERTEX_GEOMETRY);
  if (reader->file->failed) return BP_NONE;
  bp_stp_made *made = bp_stp_made_of(reader, entity);
  if (made->index == BP_NONE) made->index = bp_add_vertex(&reader->parts, bp_stp_point(reader, field));
  return made->index;
}

/* The curve below those that only trim it or say on what it lies. It sets FORWARD to whether the edge runs its way. */
static bp_stp_entity *underlying_curve(const bp_stp_entity *edge, bool *forward) {
  bp_stp_entity *curve = bp_stp_child(edge, STP_EDGE_GEOMETRY, STP_CURVE);
  *forward = bp_stp_holds(edge, STP_EDGE_SENSE);
  for (;;) {
    bool trimmed = bp_stp_is(curve, STP_TRIMMED_CURVE);
    if (!trimmed && !bp_stp_is(curve, STP_SURFACE_CURVE)) return curve;
    bp_stp_entity *basis = bp_stp_child(curve, trimmed ? STP_BASIS_CURVE : STP_CURVE_3D, STP_CURVE);
    if (trimmed && bp_stp_is(basis, STP_PCURVE)) return curve;
    if (trimmed && !bp_stp_holds(curve, STP_SENSE_AGREEMENT)) *forward = !*forward;
    curve = basis;
  }
}

static int edge_on(bp_stp_reader *reader, const bp_stp_curve *curve, int start, int end) {
  bp_brep *brep = &reader->parts;
  if (curve->spline) return bp_add_edge_along(brep, curve->spline, start, end);
  bp_vec a = brep->vertices.at[start].point, b = brep->vertices.at[end].point;
  double from = bp_stp_parameter_of(curve, a), to = bp_stp_parameter_of(curve, b), apart = bp_distance(a, b);
  if (curve->form == STP_ELLIPTIC && apart <= coincident * bp_norm(curve->x)) to = from;
  bool backward = curve->form != STP_ELLIPTIC && from > to;
  const bp_curve *part = bp_stp_stretch(brep->pool, curve, backward ? to : from, backward ? from : to);
  if (part && backward) part = bp_curve_reverse(brep->pool, part);
  if (curve->form == STP_STRAIGHT && apart > 0 &&
      !(part && bp_distance(bp_curve_first(part), a) + bp_distance(bp_curve_last(part), b) <= off_line * apart))
    part = bp_curve_line(brep->pool, a, b);
  return part ? bp_add_edge(brep, part, start, end) : BP_NONE;
}

/* The file's curve in the parameters of a B-spline SURFACE. On others it is as quickly and more exactly computed; and
   of the two along a seam, nothing says which is which. */
static const bp_curve *given_uv(bp_stp_reader *reader, const bp_stp_entity *edge, const bp_curve *space,
                                const bp_stp_entity *surface) {
  const bp_stp_entity *curve = bp_stp_child(edge, STP_EDGE_GEOMETRY, STP_CURVE), *found = NULL;
  if (!bp_stp_is(surface, STP_B_SPLINE_SURFACE) || !bp_stp_is(curve, STP_SURFACE_CURVE)) return NULL;
  bp_stp_field item, list = bp_stp_get(curve, STP_ASSOCIATED_GEOMETRY);
  for (int i = 0; bp_stp_next(list, i, &item); i++) {
    const bp_stp_entity *pcurve = bp_stp_follow(item, STP_ENTITY);
    if (!bp_stp_is(pcurve, STP_PCURVE) || bp_stp_child(pcurve, STP_PCURVE_SURFACE, STP_ENTITY) != surface) continue;
    if (found) return NULL;
    found = pcurve;
  }
  if (!found) return NULL;
  bp_stp_curve flat = bp_stp_read_flat(reader, found);
  if (reader->file->failed || flat.surface) return NULL;
  double from = bp_curve_start(space), to = bp_curve_end(space);
  if (flat.spline && (from < bp_curve_start(flat.spline) || to > bp_curve_end(flat.spline))) return flat.spline;
  return bp_stp_stretch(reader->pool, &flat, from, to);
}

bp_border_edge bp_stp_read_edge(bp_stp_reader *reader, bp_stp_entity *entity, const bp_stp_entity *surface) {
  bp_border_edge use = {.edge = BP_NONE};
  if (bp_stp_is(entity, STP_ORIENTED_EDGE)) {
    use = bp_stp_read_edge(reader, bp_stp_child(entity, STP_EDGE_ELEMENT, STP_EDGE), surface);
    use.reversed = use.reversed == bp_stp_holds(entity, STP_EDGE_ORIENTATION);
    return use;
  }
  const bp_stp_entity *whole = entity;
  while (bp_stp_is(whole, STP_SUBEDGE)) whole = bp_stp_child(whole, STP_PARENT_EDGE, STP_EDGE);
  bool forward;
  bp_stp_entity *geometry = underlying_curve(whole, &forward);
  /* Some writers draw a pole as a circle of no size. */
  bool pole = bp_stp_is(geometry, STP_CIRCLE) && fabs(bp_stp_real(geometry, STP_CIRCLE_RADIUS)) < no_radius;
  if (pole || reader->file->failed) return use;
  bp_stp_made *made = bp_stp_made_of(reader, entity);
  if (made->index == BP_NONE) {
    int start = bp_stp_read_vertex(reader, bp_stp_get(entity, forward ? STP_EDGE_START : STP_EDGE_END));
    int end = bp_stp_read_vertex(reader, bp_stp_get(entity, forward ? STP_EDGE_END : STP_EDGE_START));
    bp_stp_curve curve = bp_stp_read_curve(reader, geometry);
    if (curve.surface) bp_stp_fail(entity, "its curve is given only in a surface's parameters, and without ends");
    if (reader->file->failed) return use;
    made->index = edge_on(reader, &curve, start, end);
  }
  if (made->index == BP_NONE) return use;
  const bp_curve *space = reader->parts.edges.at[made->index].curve, *uv = given_uv(reader, whole, space, surface);
  if (uv) BP_PUSH(reader->scratch, use.uv, uv);
  bp_stp_spend(entity, space->basis.count);
  return (bp_border_edge){made->index, !forward, use.uv};
}

/* Polygons that name the same two points share the edge between them. */
static bp_border_edge polygon_edge(bp_stp_reader *reader, bp_stp_field first, bp_stp_field second) {
  bp_brep *brep = &reader->parts;
  int start = bp_stp_read_vertex(reader, first), end = bp_stp_read_vertex(reader, second);
  if (reader->file->failed || bp_distance(brep->vertices.at[start].point, brep->vertices.at[end].point) == 0)
    return (bp_border_edge){.edge = BP_NONE};
  bp_ints *lists[] = {&bp_stp_made_of(reader, bp_stp_follow(first, STP_ENTITY))->members,
                      &bp_stp_made_of(reader, bp_stp_follow(second, STP_ENTITY))->members};
  bool reversed = start < end;
  int from = reversed ? end : start, to = reversed ? start : end;
  /* The hub of a fan has a long list. */
  BP_EACH(edge, *lists[lists[1]->count < lists[0]->count])
    if (brep->edges.at[*edge].start == from && brep->edges.at[*edge].end == to)
      return (bp_border_edge){.edge = *edge, .reversed = reversed};
  const bp_curve *line = bp_curve_line(brep->pool, brep->vertices.at[from].point, brep->vertices.at[to].point);
  int edge = bp_add_edge(brep, line, from, to);
  for (int i = 0; i < 2; i++) BP_PUSH(reader->scratch, *lists[i], edge);
  return (bp_border_edge){.edge = edge, .reversed = reversed};
}

/* A loop of one vertex stands for a pole, which the surface shows as well. */
bp_border bp_stp_read_loop(bp_stp_reader *reader, bp_stp_entity *loop, const bp_stp_entity *surface) {
  bp_border border = {0};
  bool polygon = bp_stp_is(loop, STP_POLY_LOOP);
  if (bp_stp_is(loop, STP_VERTEX_LOOP)) {
    bp_stp_read_vertex(reader, bp_stp_get(loop, STP_LOOP_VERTEX));
    return border;
  }
  if (!polygon && !bp_stp_is(loop, STP_PATH)) bp_stp_fail(loop, "it is used as a loop, but is none");
  bp_stp_field item, list = bp_stp_get(loop, polygon ? STP_POLYGON : STP_EDGE_LIST);
  for (int i = 0; bp_stp_next(list, i, &item); i++) {
    bp_border_edge use = polygon ? polygon_edge(reader, item, bp_stp_item(list, (i + 1) % list.value.count))
                                 : bp_stp_read_edge(reader, bp_stp_follow(item, STP_EDGE), surface);
    if (use.edge != BP_NONE) BP_PUSH(reader->scratch, border.uses, use);
  }
  return border;
}
