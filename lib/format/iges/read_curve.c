/* Points, curves of every kind, and the borders that they make. */
#include "format/iges/read_geometry.h"

enum { LAST_POINTS_FORM = 3, FIRST_PATH_FORM = 11, LAST_PATH_FORM = 13, CLOSED_PATH_FORM = 63 };

bool bp_iges_is_points(const bp_iges_entity *entity) {
  return entity->type == IGES_POINT || entity->type == IGES_CONNECT_POINT ||
         (entity->type == IGES_COPIOUS && entity->form <= LAST_POINTS_FORM);
}

bool bp_iges_is_curve(const bp_iges_entity *entity) {
  int type = entity->type, form = entity->form;
  if (type == IGES_COPIOUS) return (form >= FIRST_PATH_FORM && form <= LAST_PATH_FORM) || form == CLOSED_PATH_FORM;
  return type == IGES_ARC || type == IGES_COMPOSITE || type == IGES_CONIC || type == IGES_LINE ||
         type == IGES_POWER_CURVE || type == IGES_SPLINE_CURVE || type == IGES_CURVE_ON_SURFACE ||
         type == IGES_BOUNDARY;
}

static bp_iges_points own_points(bp_iges_reader *reader, const bp_iges_entity *entity) {
  bp_iges_file *file = reader->file;
  bp_iges_points points = {0};
  if (entity->type != IGES_COPIOUS) {
    BP_PUSH(reader->scratch, points, bp_iges_vector(file, entity, 1));
    return points;
  }
  int kind = bp_iges_integer(file, entity, 1);
  if (kind < 1 || kind > 3) bp_iges_fail(file, entity, 1, "its kind of data is %d, not 1, 2 or 3", kind);
  if (file->failed) return points;
  int first = kind == 1 ? 4 : 3, each = kind == 1 ? 2 : 3 * (kind - 1),
      count = bp_iges_count(file, entity, 2, first, each);
  for (int i = 0, at = first; i < count; i++, at += each) {
    double x = bp_iges_number(file, entity, at), y = bp_iges_number(file, entity, at + 1);
    BP_PUSH(reader->scratch, points, bp_xyz(x, y, bp_iges_number(file, entity, kind == 1 ? 3 : at + 2)));
  }
  return points;
}

bp_iges_points bp_iges_read_points(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_affine *map) {
  bp_affine own = bp_iges_map(reader, entity, map);
  bp_iges_points points = own_points(reader, entity);
  BP_EACH(point, points) {
    *point = bp_affine_point(&own, *point);
    bp_control control = bp_weighted(*point, 1);
    if (!bp_iges_admit(reader, entity, &control, 1)) return (bp_iges_points){0};
  }
  return points;
}

static const bp_curve *polyline(bp_iges_reader *reader, const bp_iges_entity *entity) {
  bp_iges_points points = own_points(reader, entity);
  if (points.count < 2) bp_iges_fail(reader->file, entity, 2, "a path needs two points, but it has %d", points.count);
  if (reader->file->failed) return NULL;
  if (entity->form == CLOSED_PATH_FORM && bp_distance2(points.at[0], BP_LAST(points)) > 0)
    BP_PUSH(reader->scratch, points, points.at[0]);
  bp_curve *curve = bp_curve_new(reader->scratch, 1, points.count);
  for (int i = 0; i < points.count; i++) curve->points[i] = bp_weighted(points.at[i], 1);
  return bp_curve_with_domain(reader->scratch, curve, 0, points.count - 1);
}

static bp_iges_segment own_segment(bp_iges_reader *reader, const bp_iges_entity *entity) {
  switch (entity->type) {
  case IGES_ARC:
    return bp_iges_circle(reader, entity);
  case IGES_CONIC:
    return bp_iges_conic(reader, entity);
  case IGES_COPIOUS:
    return (bp_iges_segment){polyline(reader, entity), false};
  case IGES_POWER_CURVE:
    return (bp_iges_segment){bp_iges_power_curve(reader, entity), false};
  case IGES_SPLINE_CURVE:
    return (bp_iges_segment){bp_iges_spline_curve(reader, entity), false};
  default:
    break;
  }
  bp_vec start = bp_iges_vector(reader->file, entity, 1);
  return (bp_iges_segment){bp_curve_line(reader->scratch, start, bp_iges_vector(reader->file, entity, 4)), false};
}

/* A 141 or 142 as a curve in space. */
static void add_drawn(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_affine *map, bp_iges_path *path) {
  bp_border border = bp_iges_read_border(reader, entity, map);
  BP_EACH(curve, border.space) BP_PUSH(reader->scratch, *path, (bp_iges_segment){*curve, false});
  if (border.space.count > 0) return;
  const bp_iges_entity *support = bp_iges_follow(reader->file, entity, entity->type == IGES_BOUNDARY ? 3 : 2, 0);
  if (!support) return;
  bp_reach reach = {.uv = bp_box_empty()};
  BP_EACH(curve, border.uv) reach.uv = bp_box_join(reach.uv, bp_curve_box(*curve));
  bp_iges_place place = {bp_iges_map(reader, entity, map), ++reader->places};
  bp_given_surface surface = bp_iges_read_surface(reader, support, &place, &reach);
  if (!surface.surface) return;
  BP_EACH(curve, border.uv) {
    const bp_curve *lifted = reader->file->failed ? NULL : bp_given_lift(reader->pool, &surface, *curve);
    if (!lifted)
      bp_iges_fail(reader->file, entity, 0, "it is given only in its surface's parameters, and leaves their range");
    else if (bp_iges_admit(reader, entity, lifted->points, lifted->basis.count))
      BP_PUSH(reader->scratch, *path, (bp_iges_segment){lifted, false});
  }
}

static void add_path(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_affine *map, bp_iges_path *path) {
  bp_iges_file *file = reader->file;
  bp_affine own = bp_iges_map(reader, entity, map);
  if (!bp_iges_is_curve(entity) && entity->type != IGES_COPIOUS) {
    bp_iges_fail(file, entity, 0, "it is used as a curve, but is of no kind of curve that can be read");
  } else if (entity->type == IGES_CURVE_ON_SURFACE || entity->type == IGES_BOUNDARY) {
    add_drawn(reader, entity, map, path);
  } else if (entity->type == IGES_COMPOSITE) {
    for (int i = 0, count = bp_iges_count(file, entity, 1, 2, 1); i < count && !file->failed; i++) {
      const bp_iges_entity *part = bp_iges_follow(file, entity, 2 + i, 0);
      if (part && part->type != IGES_POINT && part->type != IGES_CONNECT_POINT) add_path(reader, part, &own, path);
    }
  } else {
    bp_iges_segment segment = own_segment(reader, entity);
    if (file->failed) return;
    segment.curve = bp_curve_transform(reader->pool, segment.curve, &own);
    const char *fault = bp_basis_fault(&segment.curve->basis);
    if (fault) bp_iges_fail(file, entity, 1, "%s", fault);
    if (bp_iges_admit(reader, entity, segment.curve->points, segment.curve->basis.count))
      BP_PUSH(reader->scratch, *path, segment);
  }
}

bp_iges_path bp_iges_read_path(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_affine *map) {
  bp_iges_path path = {0};
  if (entity) add_path(reader, entity, map, &path);
  return reader->file->failed ? (bp_iges_path){0} : path;
}

void bp_iges_add_curves(bp_iges_reader *reader, const bp_iges_entity *parent, int index, const bp_affine *map,
                        bp_curve_list *curves) {
  const bp_iges_entity *entity = bp_iges_optional(reader->file, parent, index);
  if (entity && entity->type == IGES_POINT) return;
  bp_iges_path path = bp_iges_read_path(reader, entity, map);
  BP_EACH(segment, path) BP_PUSH(reader->scratch, *curves, segment->curve);
}

const bp_curve *bp_iges_read_curve(bp_iges_reader *reader, const bp_iges_entity *parent, int index,
                                   const bp_affine *map, bp_angle_ranges *arcs) {
  const bp_iges_entity *entity = bp_iges_follow(reader->file, parent, index, 0);
  bp_iges_path path = bp_iges_read_path(reader, entity, map);
  if (path.count == 0) {
    bp_iges_fail(reader->file, parent, index, "the curve that parameter %d points to is empty", index);
    return NULL;
  }
  const bp_curve **curves = BP_NEW(reader->scratch, const bp_curve *, path.count);
  double start = entity->type == IGES_COMPOSITE ? 0 : bp_curve_start(path.at[0].curve), end = start;
  for (int i = 0; i < path.count; i++) {
    curves[i] = path.at[i].curve;
    bp_angle_range range = {end, end + (bp_curve_end(curves[i]) - bp_curve_start(curves[i]))};
    if (path.at[i].angular) BP_PUSH(reader->scratch, *arcs, range);
    end = range.end;
  }
  const bp_curve *joined = bp_given_join(reader->pool, curves, path.count);
  if (!joined) {
    bp_iges_fail(reader->file, entity, 1, BP_TOO_LONG_A_CURVE);
    return NULL;
  }
  if (entity->type == IGES_COMPOSITE) joined = bp_curve_with_domain(reader->pool, joined, start, end);
  if (bp_curve_is_in_range(joined)) return joined;
  bp_iges_fail(reader->file, entity, 1, "its parameter ranges or weights are too large, or too unlike to be joined");
  return NULL;
}

static void reverse_from(bp_pool *pool, bp_curve_list *curves, int first) {
  for (int i = first, k = curves->count - 1; i <= k; i++, k--) {
    const bp_curve *early = bp_curve_reverse(pool, curves->at[i]);
    if (i < k) curves->at[i] = bp_curve_reverse(pool, curves->at[k]);
    curves->at[k] = early;
  }
}

static void read_boundary(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_affine *map,
                          bp_border *border) {
  enum { COUNT = 4, HEAD = 3, BACKWARDS = 2 };
  bp_iges_file *file = reader->file;
  bp_affine same = bp_affine_scaling(1);
  int count = bp_iges_count(file, entity, COUNT, COUNT + 1, HEAD);
  for (int i = 0, at = COUNT + 1; i < count && !file->failed; i++) {
    int first = border->space.count, uv_count = bp_iges_count(file, entity, at + 2, at + HEAD, 1);
    bp_iges_add_curves(reader, entity, at, map, &border->space);
    if (bp_iges_integer(file, entity, at + 1) == BACKWARDS) reverse_from(reader->pool, &border->space, first);
    for (int k = 0; k < uv_count; k++) bp_iges_add_curves(reader, entity, at + HEAD + k, &same, &border->uv);
    at += HEAD + uv_count;
  }
}

bp_border bp_iges_read_border(bp_iges_reader *reader, const bp_iges_entity *entity, const bp_affine *map) {
  bp_border border = {0};
  bp_affine own = bp_iges_map(reader, entity, map), same = bp_affine_scaling(1);
  if (entity->type == IGES_BOUNDARY) {
    read_boundary(reader, entity, &own, &border);
  } else if (entity->type == IGES_CURVE_ON_SURFACE) {
    bp_iges_add_curves(reader, entity, 3, &same, &border.uv);
    bp_iges_add_curves(reader, entity, 4, &own, &border.space);
  } else {
    bp_iges_path path = bp_iges_read_path(reader, entity, map);
    BP_EACH(segment, path) BP_PUSH(reader->scratch, border.space, segment->curve);
  }
  if (border.space.count == 0 && border.uv.count == 0) bp_iges_fail(reader->file, entity, 1, "it has no curve");
  return border;
}
