#include "blade/design/plane.h"

bp_vec bp_to_plane(const bp_layer *layer, bp_vec at) {
  bp_vec origin = bp_camber_end(&layer->camber, 0);
  return bp_uv(bp_table_at(&layer->stream.by_length, at.x).point.x - origin.z, at.y - origin.y);
}

double bp_chord_to(const bp_layer *layer, bp_vec end) {
  bp_vec origin = bp_camber_end(&layer->camber, 0);
  double extent = bp_table_at(&layer->stream.by_conformal, origin.z + end.x).point.x - origin.x;
  return extent * hypot(end.x, end.y) / end.x;
}

bp_plane_line *bp_plane_line_of(bp_pool *pool, const bp_layer *layer, bp_design_measure along) {
  bp_plane_line *line = BP_NEW(pool, bp_plane_line, 1);
  const bp_knot_point *entries = layer->camber.entries;
  double length = 0;
  for (int i = 0; i <= BP_CAMBER_STEPS; i++) {
    bp_vec gone = bp_sub(entries[i].point, entries[0].point), point = bp_uv(gone.z, gone.y);
    if (i) length += bp_distance(point, line->steps[i - 1].point);
    double measures[] = {[BP_ALONG_CAMBER] = length, [BP_ALONG_MERIDIONAL] = gone.x, [BP_ALONG_CONFORMAL] = gone.z};
    line->steps[i] = (bp_plane_step){measures[along], bp_metal_angle(entries[i]), point};
  }
  for (int i = 0; i <= BP_CAMBER_STEPS; i++) line->steps[i].position /= line->steps[BP_CAMBER_STEPS].position;
  return line;
}

bp_plane_step bp_plane_line_at(const bp_plane_line *line, double position) {
  const bp_plane_step *low = line->steps;
  while (low < line->steps + BP_CAMBER_STEPS - 1 && low[1].position < position) low++;
  double share = (position - low->position) / (low[1].position - low->position);
  return (bp_plane_step){position, bp_mix(low->angle, low[1].angle, share), bp_lerp(low->point, low[1].point, share)};
}

double bp_plane_line_reaches(const bp_plane_line *line, double conformal) {
  const bp_plane_step *low = line->steps;
  while (low < line->steps + BP_CAMBER_STEPS - 1 && low[1].point.x < conformal) low++;
  return bp_mix(low->position, low[1].position, (conformal - low->point.x) / (low[1].point.x - low->point.x));
}

/* The m of the point of LINE that is nearest to PLACE. */
static double nearest_length(const bp_streamline *line, bp_vec place) {
  double least = INFINITY, m = 0;
  for (const bp_vec *node = line->nodes.at; node < &BP_LAST(line->nodes); node++) {
    double share = bp_segment_nearest(bp_uv(node->x, node->y), bp_uv(node[1].x, node[1].y), place);
    bp_vec foot = bp_lerp(node[0], node[1], share);
    double distance = bp_distance2(bp_uv(foot.x, foot.y), place);
    if (distance < least) least = distance, m = foot.z;
  }
  return m;
}

bp_section bp_outline_on(bp_pool *pool, const bp_layer *layer, const bp_design_result *other) {
  bp_section outline = other->flat;
  if (other->layer == layer) return outline;
  outline.points.at = BP_CLONE(pool, outline.points.at, outline.points.count);
  BP_EACH(item, outline.points)
    item->point.x = nearest_length(&layer->stream, bp_streamline_place(&other->layer->stream, item->point.x));
  return outline;
}

/* An outline whose first point is repeated last. */
typedef struct {
  int count;
  bp_vec *flat, *points;
} ring;

static ring ring_of(bp_pool *pool, const bp_streamline *stream, const bp_section *outline, double turn) {
  int count = outline->points.count;
  ring made = {count, BP_NEW(pool, bp_vec, count + 1), BP_NEW(pool, bp_vec, count + 1)};
  for (int i = 0; i <= count; i++) {
    made.flat[i] = bp_add(outline->points.at[i < count ? i : 0].point, bp_uv(0, turn));
    made.points[i] = bp_streamline_point(stream, made.flat[i]);
  }
  return made;
}

static bool straddles(const bp_vec *line, const bp_vec *other) {
  bp_vec along = bp_sub(line[1], line[0]);
  return bp_cross(along, bp_sub(other[0], line[0])).z * bp_cross(along, bp_sub(other[1], line[0])).z < 0;
}

/* Narrows THROAT to the least distance from the points of one ring to the segments of the other. */
static void narrow(const ring *from, const ring *to, bp_throat *throat) {
  for (int i = 0; i < from->count; i++)
    for (int k = 0; k < to->count; k++) {
      /* A long blade meets its neighbour again after a whole turn, but not in the plane. */
      if (fabs(from->flat[i].y - to->flat[k].y) > 2 * BP_PI - BP_PI / 2) continue;
      double share = bp_segment_nearest(to->points[k], to->points[k + 1], from->points[i]);
      double square = bp_distance2(from->points[i], bp_lerp(to->points[k], to->points[k + 1], share));
      if (straddles(&from->flat[i], &to->flat[k]) && straddles(&to->flat[k], &from->flat[i])) square = 0;
      if (square < throat->width * throat->width)
        *throat = (bp_throat){sqrt(square), {from->flat[i], bp_lerp(to->flat[k], to->flat[k + 1], share)}};
    }
}

bp_throat bp_find_throat(bp_pool *pool, const bp_streamline *stream, const bp_section *first, const bp_section *second,
                         double turn) {
  ring rings[2] = {ring_of(pool, stream, first, 0), ring_of(pool, stream, second, turn)};
  bp_throat throat = {.width = INFINITY};
  narrow(&rings[0], &rings[1], &throat);
  narrow(&rings[1], &rings[0], &throat);
  return throat;
}
