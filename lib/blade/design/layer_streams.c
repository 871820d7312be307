/* The stream surfaces of a blade, and where its edge curves and stacking curve meet them. */
#include "blade/design/layer.h"

/* The part of its length by which a curve may stop short of a stream surface. */
static const double EDGE_SLACK = 0.02, STACK_SLACK = 1e-4;
static const double BEYOND_EDGES = 0.25; /* of the blade's length: the reach of a stream curve between the walls */
static const double SAME_CURVE = 1e-7;   /* of its length */

bp_status bp_meet_edge(bp_context *context, const bp_design_curve *given, const bp_curve *curve,
                       const bp_streamline *stream, const char *label, double *m) {
  bp_vec at;
  if (!bp_streamline_meets(stream, curve, false, EDGE_SLACK, &at))
    return BP_BAD_PLACE(context, given->place, "the edge curve misses the stream curve of %s; lengthen one of them",
                        label);
  *m = at.x;
  return BP_OK;
}

bp_status bp_check_apart(bp_context *context, const bp_streamline *a, const bp_streamline *b) {
  bp_vec where;
  if (!bp_streamlines_cross(a, b, &where)) return BP_OK;
  return BP_BAD_PLACE(context, b->place, "this stream curve crosses the one at %s, near z = %.6g, r = %.6g mm",
                      a->place ? a->place : "its side", where.x, where.y);
}

static bp_status find_stretch(const bp_layers *job, const bp_curve *const edges[2], const bp_streamline *stream,
                              const char *label, bp_vec *stretch) {
  *stretch = bp_uv(0, stream->length);
  if (!edges[0]) return BP_OK;
  BP_TRY(bp_meet_edge(job->context, &job->blade->edges[0], edges[0], stream, label, &stretch->x));
  BP_TRY(bp_meet_edge(job->context, &job->blade->edges[1], edges[1], stream, label, &stretch->y));
  if (stretch->y - stretch->x > SAME_CURVE * stream->length) return BP_OK;
  return BP_BAD_PLACE(job->context, job->blade->edges[1].place,
                      "the trailing edge is not downstream of the leading edge on %s; stream curves run from inlet to "
                      "outlet",
                      label);
}

static bp_status find_stream(const bp_layers *job, const bp_curve *const edges[2], bp_layer *layer) {
  const bp_design_section *given = layer->given;
  if (bp_is_drawn(&given->stream)) return bp_streamline_draw(job->context, job->pool, &given->stream, &layer->stream);
  if (!given->has_span)
    return BP_BAD_PLACE(job->context, given->place, "%s needs a <stream> or a span", layer->profile.label);
  layer->blended = given->span != 0 && given->span != 1;
  layer->stream = job->walls[given->span > 0];
  if (!layer->blended) return BP_OK;
  bp_vec stretches[2];
  BP_TRY(find_stretch(job, edges, &job->walls[0], "the hub", &stretches[0]));
  BP_TRY(find_stretch(job, edges, &job->walls[1], "the shroud", &stretches[1]));
  layer->stream = bp_streamline_between(job->pool, job->walls, stretches, edges[0] ? BEYOND_EDGES : 0, given->span);
  layer->stream.place = given->place;
  if (layer->stream.length > 0) return BP_OK;
  return BP_BAD_PLACE(job->context, given->place, "the hub and the shroud run opposite ways; draw both downstream");
}

static bp_vec stacked_place(const bp_layer *layer) { return bp_streamline_place(&layer->stream, layer->stacked.x); }

static bp_vec stream_direction(const bp_layer *layer) {
  const bp_streamline *stream = &layer->stream;
  return bp_curve_tangent(stream->curve, bp_table_at(&stream->by_length, layer->stacked.x).point.z);
}

static bp_status check_order(const bp_layers *job) {
  double hand = 0;
  for (const bp_layer *layer = job->layers + 1; layer < job->layers + job->count; layer++) {
    const bp_layer *before = layer - 1;
    const char *label = layer->profile.label, *other = before->profile.label;
    bp_vec directions[2] = {stream_direction(before), stream_direction(layer)};
    double apart =
        bp_cross(bp_add(directions[0], directions[1]), bp_sub(stacked_place(layer), stacked_place(before))).z;
    if (bp_dot(directions[0], directions[1]) < 0)
      return BP_BAD_PLACE(job->context, layer->stream.place,
                          "the stream curve of %s runs against that of %s; draw both from inlet to outlet", label,
                          other);
    if (fabs(apart) < SAME_CURVE * layer->stream.length)
      return BP_BAD_PLACE(job->context, layer->stream.place, "%s has the same stream curve as %s", label, other);
    if (apart * hand < 0)
      return BP_BAD_PLACE(job->context, layer->given->place,
                          "%s is not beyond %s; list the sections from hub to shroud", label, other);
    hand = apart;
  }
  return BP_OK;
}

static bp_status meet_stack(const bp_layers *job) {
  const bp_stacking *stacking = &job->blade->stacking;
  const bp_curve *curve = NULL;
  if (bp_is_drawn(&stacking->curve)) BP_TRY(bp_draw_curve(job->context, job->pool, &stacking->curve, &curve));
  for (int i = 0; i < job->count; i++) {
    bp_layer *layer = &job->layers[i];
    layer->stacked = bp_uv((layer->stretch.x + layer->stretch.y) / 2, 0);
    if (curve && !bp_streamline_meets(&layer->stream, curve, true, STACK_SLACK, &layer->stacked))
      return BP_BAD_PLACE(job->context, stacking->curve.place,
                          "the stacking curve misses the stream surface of %s (%s); lengthen it until it crosses",
                          layer->profile.label, layer->stream.place ? layer->stream.place : "as drawn");
    if (i) layer->stacked.y = layer[-1].stacked.y + remainder(layer->stacked.y - layer[-1].stacked.y, 2 * BP_PI);
  }
  return BP_OK;
}

static void lean_stack(const bp_layers *job) {
  const bp_stacking *stacking = &job->blade->stacking;
  bp_layer *last = &job->layers[job->count - 1];
  for (bp_layer *layer = job->layers + 1; layer <= last; layer++)
    layer->height = layer[-1].height + bp_distance(stacked_place(layer - 1), stacked_place(layer));
  for (bp_layer *layer = job->layers + 1; layer <= last; layer++) {
    double share = layer->height / last->height;
    layer->stacked.x += layer->height * tan(stacking->sweep);
    layer->lever = bp_table_at(&layer->stream.by_length, layer->stacked.x).point.y;
    layer->stacked.y += (layer->height * tan(stacking->lean) + 4 * stacking->bow * share * (1 - share)) / layer->lever;
  }
}

bp_status bp_find_streams(const bp_layers *job) {
  const bp_curve *edges[2] = {NULL, NULL};
  for (int end = 0; end < 2 && bp_has_edges(job->blade); end++)
    BP_TRY(bp_draw_curve(job->context, job->pool, &job->blade->edges[end], &edges[end]));
  const bp_layer *drawn = NULL;
  for (bp_layer *layer = job->layers; layer < job->layers + job->count; layer++) {
    BP_TRY(find_stream(job, edges, layer));
    if (drawn && !layer->blended) BP_TRY(bp_check_apart(job->context, &drawn->stream, &layer->stream));
    if (!layer->blended) drawn = layer;
    BP_TRY(find_stretch(job, edges, &layer->stream, layer->profile.label, &layer->stretch));
  }
  BP_TRY(meet_stack(job));
  BP_TRY(check_order(job));
  lean_stack(job);
  return BP_OK;
}
