/* Puts each camber line in its place, and interpolates what a section leaves out. */
#include "blade/design/layer.h"

enum { MOST_ROUNDS = 100, BLEND_STEPS = 48, RULING_ROUNDS = 3 };
static const double SETTLED = 1e-8, OVERRUN = 1e-6; /* of the chord */
static const double NEAR_AXIS = 1e-3;               /* of the stream curve's length */

typedef struct {
  int count;
  const bp_layer *layers[BP_MOST_BLENDED];
  double weights[BP_MOST_BLENDED];
} blend;

static bool states(const bp_layer *layer, bool camber) {
  return camber ? layer->given->camber.kind != BP_CAMBER_NONE : layer->given->thickness.kind != BP_THICKNESS_NONE;
}

/* The polynomial through the nearest REACH layers on each side that state it. Beyond the last, it stays as it is. */
static bp_status blend_for(const bp_layers *job, const bp_layer *layer, bool camber, int reach, blend *sum) {
  int found[2] = {0, 0};
  *sum = (blend){0};
  for (int distance = 1; distance < job->count; distance++)
    for (int side = 0; side < 2; side++) {
      int i = (int)(layer - job->layers) + (side ? distance : -distance);
      if (i < 0 || i >= job->count || found[side] == reach || !states(&job->layers[i], camber)) continue;
      sum->layers[sum->count++] = &job->layers[i];
      found[side]++;
    }
  if (!sum->count)
    return BP_BAD_PLACE(job->context, layer->given->place, "no section has a <%s>", camber ? "camber" : "thickness");
  if (!found[0] || !found[1]) sum->count = 1;
  for (int i = 0; i < sum->count; i++) {
    sum->weights[i] = 1;
    for (int k = 0; k < sum->count; k++)
      if (k != i)
        sum->weights[i] *= (layer->span - sum->layers[k]->span) / (sum->layers[i]->span - sum->layers[k]->span);
    if (!isfinite(sum->weights[i]))
      return BP_BAD_PLACE(job->context, layer->given->place, "two sections beside %s have one span; give each its own",
                          layer->profile.label);
  }
  return BP_OK;
}

static bp_status give_thickness(const bp_layers *job, bp_layer *layer) {
  blend sum = {1, {layer}, {1}};
  if (!states(layer, false)) BP_TRY(blend_for(job, layer, false, 2, &sum));
  bp_profile *profile = &layer->profile;
  profile->law_count = sum.count;
  for (int i = 0; i < sum.count; i++) {
    profile->laws[i] = &sum.layers[i]->law;
    profile->weights[i] = sum.weights[i];
    for (int end = 0; end < 2; end++) {
      profile->closures[end] = sum.layers[0]->given->thickness.closures[end];
      profile->ratios[end] += sum.weights[i] * sum.layers[i]->given->thickness.ratios[end];
    }
  }
  return BP_OK;
}

/* As (m, theta). */
static bp_vec camber_point(const bp_layer *layer, double fraction) {
  return bp_camber_at(&layer->camber, bp_camber_reaches(&layer->camber, fraction)).point;
}

/* Where the straight line between the camber lines of two layers has come SHARE of the way across the stream curves. */
static double ruled_theta(const blend *sum, double fraction) {
  bp_vec at[2], points[2], places[2];
  for (int i = 0; i < 2; i++) {
    at[i] = camber_point(sum->layers[i], fraction);
    points[i] = bp_streamline_point(&sum->layers[i]->stream, bp_uv(at[i].x, at[i].y - at[0].y));
    places[i] = bp_streamline_place(&sum->layers[i]->stream, at[i].x);
  }
  double share = sum->weights[1];
  for (int i = 0; i < RULING_ROUNDS; i++) {
    bp_vec point = bp_lerp(points[0], points[1], share);
    share += sum->weights[1] - bp_segment_nearest(places[0], places[1], bp_uv(point.z, hypot(point.x, point.y)));
  }
  bp_vec point = bp_lerp(points[0], points[1], share);
  return at[0].y + atan2(point.y, point.x);
}

static bp_status blend_camber(const bp_layers *job, const bp_layer *layer, bp_camber *camber) {
  blend sum;
  BP_TRY(blend_for(job, layer, true, job->blade->ruled ? 1 : 2, &sum));
  if (sum.count == 1) { /* The same theta at another radius would be other angles. */
    *camber = sum.layers[0]->given->camber;
    if (!bp_has_edges(job->blade)) camber->chord = sum.layers[0]->camber.chord;
    return BP_OK;
  }
  *camber = (bp_camber){.place = layer->given->place, .kind = BP_CAMBER_WRAP, .along = BP_ALONG_MERIDIONAL};
  for (int i = 0; i < sum.count && !bp_has_edges(job->blade); i++)
    camber->chord += sum.weights[i] * sum.layers[i]->camber.chord;
  for (int k = 0; k <= BLEND_STEPS; k++) {
    double fraction = (1 - cos(BP_PI * k / BLEND_STEPS)) / 2, theta = 0;
    for (int i = 0; i < sum.count; i++) theta += sum.weights[i] * camber_point(sum.layers[i], fraction).y;
    if (job->blade->ruled && sum.count == 2) theta = ruled_theta(&sum, fraction);
    BP_PUSH(job->pool, camber->curve.points, bp_uv(fraction, theta));
  }
  return BP_OK;
}

/* The point of the section that goes on the stacking curve. */
static bp_status find_anchor(const bp_layers *job, const bp_layer *layer, bp_vec *anchor) {
  const bp_stacking *stacking = &job->blade->stacking;
  *anchor = bp_camber_at(&layer->camber, (stacking->given ? stacking->at : 0.5) * layer->camber.length).point;
  return stacking->at_centroid ? bp_profile_centroid(job->context, &layer->profile, anchor) : BP_OK;
}

static bp_status place_between_edges(const bp_layers *job, bp_layer *layer, const bp_camber *camber) {
  const bp_stacking *stacking = &job->blade->stacking;
  if (camber->chord > 0 || camber->solidity > 0)
    return BP_BAD_PLACE(job->context, camber->place, "the edge curves set the chord; leave out chord and solidity");
  bp_camber_lay(&layer->camber, &layer->stream, layer->stretch.x, layer->stretch.y);
  bp_vec anchor;
  if (bp_is_drawn(&stacking->curve)) {
    double fraction = (layer->stacked.x - layer->stretch.x) / (layer->stretch.y - layer->stretch.x);
    if (fabs(fraction - 0.5) > 0.5 + NEAR_AXIS)
      return BP_BAD_PLACE(job->context, stacking->curve.place, "the stacking curve passes %s the edges of %s",
                          fraction < 0 ? "ahead of" : "behind", layer->profile.label);
    anchor = camber_point(layer, fraction);
  } else {
    BP_TRY(find_anchor(job, layer, &anchor));
  }
  if (!stacking->given) layer->stacked.y = anchor.y + camber->theta;
  layer->stacked.x = anchor.x;
  bp_camber_turn(&layer->camber, layer->stacked.y - anchor.y);
  return BP_OK;
}

static double wanted_chord(const bp_layers *job, const bp_layer *layer, const bp_camber *camber, bp_vec stretch) {
  if (camber->chord > 0) return camber->chord;
  const bp_streamline *stream = &layer->stream;
  double radii = bp_streamline_place(stream, bp_clamp(stretch.x, 0, stream->length)).y +
                 bp_streamline_place(stream, bp_clamp(stretch.y, 0, stream->length)).y;
  return camber->solidity * BP_PI * radii / job->design->count;
}

static bp_status check_room(const bp_layers *job, const bp_layer *layer, const bp_camber *camber, bp_vec stretch) {
  double length = layer->stream.length, ahead = -stretch.x, behind = stretch.y - length;
  if (bp_max(ahead, behind) <= OVERRUN * layer->camber.chord) return BP_OK;
  if (stretch.y - stretch.x > length)
    return BP_BAD_PLACE(job->context, camber->place,
                        "%s is longer than its stream curve: it needs %.4g mm of the %.4g; shorten the chord or "
                        "lengthen the curve",
                        layer->profile.label, stretch.y - stretch.x, length);
  return BP_BAD_PLACE(job->context, camber->place,
                      "%s is longer than its stream curve allows: it runs %.4g mm beyond the %s; shorten the chord, "
                      "move the stacking curve or lengthen the stream curve",
                      layer->profile.label, bp_max(ahead, behind), ahead > behind ? "inlet" : "outlet");
}

/* The chord and the anchor depend on the radii that the section covers. This is a fixed point, found with the secant
   through the last two rounds, as a wrap curve's stagger may depend on its length too strongly for plain repetition. */
static bp_status place_by_chord(const bp_layers *job, bp_layer *layer, const bp_camber *camber) {
  if (!(camber->chord > 0 || (camber->solidity > 0 && job->design->count > 0)))
    return BP_BAD_PLACE(job->context, camber->place, "%s needs a chord, or a solidity and a blade count",
                        layer->profile.label);
  double at = layer->stacked.x, first = wanted_chord(job, layer, camber, bp_uv(at, at)) / 4;
  bp_vec guess = bp_uv(0.5, log(2 * first)), last_next = guess, last_change = {0, 0, 0}, anchor = {0, 0, 0};
  for (int round = 0; round < MOST_ROUNDS && fabs(guess.y - log(first)) < -log(OVERRUN); round++) {
    double extent = exp(guess.y);
    bp_vec stretch = bp_uv(at - guess.x * extent, at + (1 - guess.x) * extent);
    bp_camber_lay(&layer->camber, &layer->stream, stretch.x, stretch.y);
    BP_TRY(find_anchor(job, layer, &anchor));
    bp_vec next = bp_uv((anchor.x - stretch.x) / extent,
                        log(wanted_chord(job, layer, camber, stretch) * cos(layer->camber.stagger)));
    bp_vec change = bp_sub(next, guess), gain = bp_sub(change, last_change);
    if (bp_norm(change) < SETTLED) {
      bp_camber_turn(&layer->camber, layer->stacked.y - anchor.y);
      return check_room(job, layer, camber, stretch);
    }
    double back = round > 0 && bp_norm(gain) > 0 ? bp_clamp(bp_dot(change, gain) / bp_dot(gain, gain), -100, 1) : 0;
    bp_vec step = bp_sub(bp_lerp(next, last_next, back), guess);
    guess = bp_along(guess, bp_min(1, 1 / bp_norm(step)), step);
    last_next = next;
    last_change = change;
  }
  return BP_BAD_PLACE(
      job->context, camber->place,
      "%s cannot have that chord on its stream curve: it wraps further than the chord is long, or comes "
      "too near the axis",
      layer->profile.label);
}

static bp_status place(const bp_layers *job, bp_layer *layer) {
  bp_camber camber = layer->given->camber;
  if (!states(layer, true)) BP_TRY(blend_camber(job, layer, &camber));
  BP_TRY(bp_camber_prepare(job->context, job->pool, &camber, &layer->camber));
  BP_TRY(bp_has_edges(job->blade) ? place_between_edges(job, layer, &camber) : place_by_chord(job, layer, &camber));
  for (int i = 0; i <= BP_CAMBER_STEPS; i++)
    if (!(bp_table_at(&layer->stream.by_length, layer->camber.entries[i].point.x).point.y >
          NEAR_AXIS * layer->stream.length))
      return BP_BAD_PLACE(job->context, camber.place, "%s reaches the axis; move it to where its stream curve is clear",
                          layer->profile.label);
  return BP_OK;
}

bp_status bp_place_layers(const bp_layers *job) {
  const bp_layer *end = job->layers + job->count;
  for (bp_layer *layer = job->layers; layer < end; layer++) {
    if (states(layer, false))
      BP_TRY(bp_thickness_prepare(job->context, job->pool, &layer->given->thickness, &layer->law));
    BP_TRY(give_thickness(job, layer));
  }
  for (int stated = 1; stated >= 0; stated--)
    for (bp_layer *layer = job->layers; layer < end; layer++)
      if (states(layer, true) == stated) BP_TRY(place(job, layer));
  return BP_OK;
}
