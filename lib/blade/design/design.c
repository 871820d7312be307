#include "blade/design/layer.h"

/* A wall with so many points is handed on as it was given, so that its scatter can be told from its shape. */
enum { DENSE_WALL = 40 };

static bp_status draw_walls(bp_context *context, bp_pool *pool, const bp_design *design, bp_streamline walls[2],
                            const bp_design_curve *given[2]) {
  const bp_design_blade *blade = &design->blades.at[0];
  const bp_design_section *sections[2] = {&blade->sections.at[0], &BP_LAST(blade->sections)};
  given[0] = &design->hub;
  given[1] = &design->shroud;
  for (int i = 0; i < 2; i++) {
    if (!bp_is_drawn(given[i])) given[i] = &sections[i]->stream;
    if (!bp_is_drawn(given[i]))
      return BP_BAD_PLACE(context, sections[i]->place, "the %s section needs a <stream>, or the design a <%s>",
                          i ? "last" : "first", i ? "shroud" : "hub");
    BP_TRY(bp_streamline_draw(context, pool, given[i], &walls[i]));
  }
  return bp_check_apart(context, &walls[0], &walls[1]);
}

static bp_wall_line wall_line(bp_pool *pool, const bp_design_curve *given, const bp_streamline *stream) {
  bp_wall_line wall = {.straight = stream->curve->basis.degree == 1};
  if (wall.straight) {
    for (int i = 0; i < stream->curve->basis.count; i++)
      BP_PUSH(pool, wall.points, bp_control_point(stream->curve->points[i]));
  } else if (!given->controls && given->points.count >= DENSE_WALL) {
    BP_EACH(point, given->points)
      if (!wall.points.count || bp_distance(*point, BP_LAST(wall.points)) > 0) BP_PUSH(pool, wall.points, *point);
  } else {
    BP_EACH(node, stream->nodes) BP_PUSH(pool, wall.points, bp_uv(node->x, node->y));
  }
  BP_EACH(point, wall.points) point->y = bp_max(point->y, 0);
  return wall;
}

static bp_status work_out(bp_layers *job) {
  const bp_design_blade *blade = job->blade;
  job->count = blade->sections.count;
  job->layers = BP_NEW(job->pool, bp_layer, job->count);
  for (int i = 0; i < job->count; i++) {
    bp_layer *layer = &job->layers[i];
    const bp_design_section *given = layer->given = &blade->sections.at[i];
    layer->span = given->has_span ? given->span : i / (job->count - 1.0);
    layer->profile = (bp_profile){.label = given->name ? bp_format(job->pool, "section '%s'", given->name)
                                                       : bp_format(job->pool, "section %d", i + 1),
                                  .stream = &layer->stream,
                                  .camber = &layer->camber};
  }
  BP_TRY(bp_find_streams(job));
  return bp_place_layers(job);
}

/* Makes PROFILE, which is that of LAYER in the main blade, the splitter's. */
static bp_status cut_back(const bp_layers *job, const bp_layer *layer, bp_profile *profile) {
  const bp_design_blade *splitter = job->blade;
  double fraction = bp_mix(splitter->starts[0], splitter->starts[1], layer->span);
  if (bp_is_drawn(&splitter->edges[0])) {
    const bp_curve *edge = NULL;
    double m = 0, from = bp_camber_end(&layer->camber, 0).x;
    BP_TRY(bp_draw_curve(job->context, job->pool, &splitter->edges[0], &edge));
    BP_TRY(bp_meet_edge(job->context, &splitter->edges[0], edge, &layer->stream, profile->label, &m));
    fraction = (m - from) / (bp_camber_end(&layer->camber, 1).x - from);
  }
  if (!(fraction > -1e-3 && fraction < 1 - 1e-3))
    return BP_BAD_PLACE(job->context, splitter->place, "on %s the splitter starts %s the main blade", profile->label,
                        fraction < 0 ? "ahead of" : "at the end of, or behind,");
  profile->start = bp_camber_reaches(&layer->camber, fraction);
  profile->closures[0] = BP_CLOSE_ROUND;
  profile->ratios[0] = bp_mix(splitter->ratios[0], splitter->ratios[1], layer->span);
  profile->label = bp_format(job->pool, "the splitter's %s", profile->label);
  return BP_OK;
}

static void describe(const bp_profile *profile, bp_vec turn, int blades, bp_design_result *result) {
  bp_knot_point ends[2] = {bp_camber_at(profile->camber, profile->start),
                           bp_camber_at(profile->camber, profile->camber->length)};
  bp_vec extent = bp_sub(ends[1].point, ends[0].point);
  double radii = 0;
  for (int end = 0; end < 2; end++) {
    result->angles[end] = bp_metal_angle(ends[end]);
    result->edges[end] = bp_streamline_point(profile->stream, bp_add(ends[end].point, turn));
    radii += hypot(result->edges[end].x, result->edges[end].y);
  }
  result->wrap = extent.y;
  result->stagger = atan2(extent.y, extent.z);
  result->chord = extent.x / cos(result->stagger);
  result->solidity = result->chord * blades / (BP_PI * radii);
}

static bp_status add_stack(const bp_layers *job, bp_layout *layout, bp_design_results *results) {
  int index = layout->stacks.count, blades = job->design->count;
  bp_stack stack = {.name = index > 1 ? bp_format(job->pool, "splitter-%d", index) : index ? "splitter" : "blade"};
  bp_vec turn = bp_uv(0, index ? 2 * BP_PI * job->blade->pitch / blades : 0);
  for (int i = 0; i < job->count; i++) {
    const bp_layer *layer = &job->layers[i];
    bp_profile profile = layer->profile;
    if (!job->blade->sections.count) BP_TRY(cut_back(job, layer, &profile));
    bp_section section = {0};
    bp_design_result result = {index, i, .stacked = bp_streamline_point(&layer->stream, bp_add(layer->stacked, turn)),
                               .layer = layer};
    BP_TRY(bp_profile_outline(job->context, job->pool, &profile, &result.flat, &result.thickness));
    BP_EACH(item, result.flat.points) {
      item->point = bp_add(item->point, turn);
      BP_PUSH(job->pool, section.points, {bp_streamline_point(&layer->stream, item->point), item->mark});
    }
    if (layer->given->name) section.name = bp_format(job->pool, "%s", layer->given->name);
    describe(&profile, turn, blades, &result);
    BP_PUSH(job->pool, stack.sections, section);
    BP_PUSH(job->pool, *results, result);
  }
  BP_PUSH(job->pool, layout->stacks, stack);
  return BP_OK;
}

static bp_status check_blades(bp_context *context, const bp_design *design) {
  if (!design->blades.count) return BP_BAD_PLACE(context, NULL, "the design has no blade");
  BP_EACH(blade, design->blades) {
    bool is_splitter = blade > design->blades.at, follows = is_splitter && !blade->sections.count;
    if (!follows && blade->sections.count < 2)
      return BP_BAD_PLACE(context, blade->place, "a blade needs two or more sections");
    if (is_splitter && design->count < 1) return BP_BAD_PLACE(context, blade->place, "a splitter needs a blade count");
    if (follows && (bp_is_drawn(&blade->edges[1]) || blade->stacking.given))
      return BP_BAD_PLACE(context, blade->place,
                          "a splitter without sections has the main blade's trailing edge and stacking");
    if (!follows && bp_is_drawn(&blade->edges[0]) != bp_is_drawn(&blade->edges[1]))
      return BP_BAD_PLACE(context, blade->edges[!bp_has_edges(blade)].place,
                          "give both a <leading-edge> and a <trailing-edge>, or a chord and neither");
    if (bp_has_edges(blade) && blade->stacking.sweep != 0)
      return BP_BAD_PLACE(context, blade->stacking.curve.place, "the edge curves set the sweep; leave it out");
  }
  return BP_OK;
}

bp_status bp_design_layout(bp_context *context, bp_pool *pool, const bp_design *design, bp_layout *layout,
                           bp_design_results *results) {
  *layout = (bp_layout){.tip_gap = {design->tip_gap, design->tip_gap}};
  *results = (bp_design_results){0};
  BP_TRY(check_blades(context, design));
  bp_streamline walls[2];
  const bp_design_curve *given[2];
  BP_TRY(draw_walls(context, pool, design, walls, given));
  /* Sections that were listed from the tip inwards. */
  bool swapped = !bp_is_drawn(&design->hub) && !bp_is_drawn(&design->shroud) &&
                 walls[0].nodes.at[0].y > 1.001 * walls[1].nodes.at[0].y &&
                 BP_LAST(walls[0].nodes).y > 1.001 * BP_LAST(walls[1].nodes).y;
  layout->hub = wall_line(pool, given[swapped], &walls[swapped]);
  layout->shroud = wall_line(pool, given[!swapped], &walls[!swapped]);
  bp_layers first = {context, pool, design, design->blades.at, walls, NULL, 0};
  BP_TRY(work_out(&first));
  BP_EACH(blade, design->blades) {
    bp_layers job = first;
    job.blade = blade;
    if (blade != first.blade && blade->sections.count) BP_TRY(work_out(&job));
    BP_TRY(add_stack(&job, layout, results));
  }
  return BP_OK;
}
