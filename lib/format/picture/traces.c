#include "format/picture/traces.h"

#include "blade/slice.h"
#include "format/picture/camera.h"

/* Curves are sampled, and faces meshed, as if the subject were this many pixels across. */
static const double DETAIL = 6000;

static bp_trace_line line_of(bp_pool *pool, const bp_section *section, bool closed) {
  bp_trace_line line = {.closed = closed};
  BP_EACH(point, section->points) BP_PUSH(pool, line.points, point->point);
  return line;
}

/* A level for each section of the first stack, with the section of each other stack that is as far through it. */
static void trace_stacks(bp_pool *pool, const bp_stack *stacks, int stack_count, bp_traces *traces) {
  int count = stacks[0].sections.count;
  for (int i = 0; i < count; i++) {
    bp_level level = {bp_format(pool, "section %d", i + 1), i / bp_max(1, count - 1), {0}};
    for (const bp_stack *stack = stacks; stack < stacks + stack_count; stack++)
      if (stack->sections.count) {
        BP_PUSH(pool, level.lines,
                line_of(pool, &stack->sections.at[lround(level.height * (stack->sections.count - 1))], true));
        if (stack > stacks) BP_LAST(level.lines).splitter = stack->name;
      }
    BP_PUSH(pool, traces->levels, level);
  }
}

static bp_trace_line sample_curve(const bp_subject *subject, const bp_curve *curve) {
  bp_doubles ts = bp_curve_flatten(subject->pool, curve, 0.1 * subject->size / DETAIL, 3 * BP_DEGREE);
  double same = 1e-9 * subject->size;
  bp_trace_line line = {0};
  BP_EACH(t, ts) {
    bp_vec point = bp_curve_point(curve, *t);
    if (!line.points.count || bp_distance(point, BP_LAST(line.points)) > same)
      BP_PUSH(subject->pool, line.points, point);
  }
  line.closed = line.points.count > 3 && bp_distance(line.points.at[0], BP_LAST(line.points)) <= same;
  line.points.count -= line.closed;
  return line;
}

static bool ends_meet(const bp_subject *subject, const bp_path *a, const bp_path *b) {
  for (int i = 0; i < 4 && a->at && b->at; i++)
    if (bp_distance(i & 1 ? a->at[0] : BP_LAST(*a), i & 2 ? b->at[0] : BP_LAST(*b)) <= 1e-4 * subject->size)
      return true;
  return false;
}

/* A curve that goes on from the one before it is of the same level. */
static void trace_wires(const bp_subject *subject, bp_traces *traces) {
  bp_pool *pool = subject->pool;
  BP_EACH(edge, subject->wires) {
    bp_trace_line line = sample_curve(subject, subject->model->brep.edges.at[*edge].curve);
    if (!traces->levels.count || !ends_meet(subject, &BP_LAST(BP_LAST(traces->levels).lines).points, &line.points))
      BP_PUSH(pool, traces->levels, (bp_level){.label = bp_format(pool, "curve %d", traces->levels.count + 1)});
    BP_PUSH(pool, BP_LAST(traces->levels).lines, line);
  }
  for (int i = 0; i < traces->levels.count; i++) traces->levels.at[i].height = i / bp_max(1, traces->levels.count - 1);
}

/* Through the middles of COUNT equal slices, so that no plane grazes an end. */
static void trace_planes(bp_context *context, const bp_subject *subject, int count, bp_traces *traces) {
  bp_vec normal = bp_norm(subject->request->up) > 0 ? bp_unit(subject->request->up) : bp_find_bearings(subject).up;
  double low = INFINITY, high = -INFINITY;
  BP_EACH(point, subject->cloud) low = bp_min(low, bp_dot(*point, normal)), high = bp_max(high, bp_dot(*point, normal));
  bp_mesh mesh = bp_subject_mesh(context, subject, &subject->faces, DETAIL / subject->size);
  bp_span planes = bp_span_of_planes(normal, low, high);
  bp_cutter cutter = bp_cutter_new(context, subject->pool, &subject->model->brep, &subject->faces, &mesh, &planes);
  for (int i = 0; i < count; i++) {
    double share = (i + 0.5) / count;
    bp_level level = {bp_format(subject->pool, "%.0f%% up", 100 * share), i / bp_max(1, count - 1), {0}};
    bp_cut_lines lines = bp_cut_at(subject->pool, &cutter, share, share);
    BP_EACH(line, lines) BP_PUSH(subject->pool, level.lines, line_of(subject->pool, &line->section, line->closed));
    if (level.lines.count) BP_PUSH(subject->pool, traces->levels, level);
  }
}

static void add_to_nearest(bp_pool *pool, bp_traces *traces, double span, bp_trace_line line) {
  bp_level *nearest = traces->levels.at;
  BP_EACH(level, traces->levels)
    if (fabs(level->height - span) < fabs(nearest->height - span)) nearest = level;
  if (nearest) BP_PUSH(pool, nearest->lines, line);
}

/* The blades of one pitch, at the spans where model-info measures them. False if there are none that can be cut. */
static bool trace_blades(bp_context *context, const bp_subject *subject, int count, bp_traces *traces) {
  const bp_model *model = subject->model;
  bp_pool *pool = subject->pool;
  bp_ints bladed = {0};
  BP_EACH(use, subject->faces)
    if (bp_role_is_skin(model->brep.faces.at[use->face].role))
      bp_ints_add_once(pool, &bladed, subject->owners[use->face]);
  bp_found_blades blades = bp_find_blades(pool, &model->brep, &model->row, &bladed);
  BP_EACH(blade, blades) {
    bp_slicer slicer;
    bp_stack stack;
    bp_doubles spans;
    if (bp_slicer_init(context, pool, &model->brep, &model->row, &model->layout, blade, &slicer) != BP_OK ||
        bp_slice_profiles(context, pool, &slicer, count > 1 ? count : 3, &stack, &spans) != BP_OK)
      break;
    for (int i = 0; i < spans.count; i++) {
      if (blade == blades.at)
        BP_PUSH(pool, traces->levels, (bp_level){bp_format(pool, "%.0f%% span", 100 * spans.at[i]), spans.at[i], {0}});
      bp_trace_line line = line_of(pool, &stack.sections.at[i], true);
      if (blade > blades.at) line.splitter = blade->name;
      add_to_nearest(pool, traces, spans.at[i], line);
    }
  }
  return traces->levels.count > 0;
}

static void trace_faces(bp_context *context, const bp_subject *subject, int count, bp_traces *traces) {
  if (bp_norm(subject->request->up) > 0 || !trace_blades(context, subject, count, traces))
    trace_planes(context, subject, count, traces);
}

static void thin_out(bp_traces *traces, int count) {
  int had = traces->levels.count;
  if (had <= count) return;
  for (int i = 0; i < count; i++)
    traces->levels.at[i] = traces->levels.at[count == 1 ? had / 2 : lround(i * (had - 1.0) / (count - 1))];
  traces->levels.count = count;
}

bp_status bp_find_traces(bp_context *context, const bp_subject *subject, int count, bool all_given, bp_traces *traces) {
  *traces = (bp_traces){0};
  if (subject->faces.count)
    trace_faces(context, subject, count, traces);
  else if (subject->stacks.count)
    trace_stacks(subject->pool, subject->stacks.at, subject->stacks.count, traces);
  else
    trace_wires(subject, traces);
  if (!traces->levels.count)
    return BP_FAIL(context, BP_IMPOSSIBLE, "'%s' has no sections: %s", subject->names,
                   subject->faces.count ? "no plane cuts it; try another --up" : "it is only points; show it shaded");
  if (!all_given) thin_out(traces, count);
  bp_flatten_traces(subject, traces);
  bp_report_array(context, "sections");
  BP_EACH(level, traces->levels) bp_report_text(context, NULL, level->label);
  bp_report_close(context);
  return BP_OK;
}
