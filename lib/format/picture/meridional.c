/* Everything turned about the axis into one half-plane. */
#include "blade/slice.h"
#include "blade/unroll.h"
#include "format/picture/graph.h"
#include "format/picture/keys.h"
#include "format/picture/viewport.h"

typedef struct {
  const bp_subject *subject;
  bp_drawing *drawing;
  bp_affine map;
  int keys;
} meridian;

#define BLADE_LINE bp_hex(0x24568f)

static bp_vec turned(const bp_subject *subject, bp_vec point) { return bp_row_place(&subject->model->row, point); }

static bp_path wall_path(bp_wall_line line) { return (bp_path){line.points.at, line.points.count, line.points.count}; }

/* Faces that stand for the same outline lie one over another: fillets on top, then the skin. */
static int layer_of(bp_role role) { return role == BP_ROLE_FILLET ? 2 : bp_role_is_skin(role); }

static bp_rgb layer_colour(int layer) {
  return layer == 2 ? bp_role_colour(BP_ROLE_FILLET) : bp_hex(layer ? 0xb7d2ee : 0xe6e4df);
}

static bp_rgb flat_colour(const void *data, const bp_fragment *fragment) {
  (void)fragment;
  return layer_colour(*(const int *)data);
}

static void fill_faces(bp_context *context, meridian *job, const bp_mesh *mesh) {
  static const char *const NAMES[] = {"other faces", "blade", "fillet"};
  const bp_subject *subject = job->subject;
  bp_vec *places = BP_NEW(subject->pool, bp_vec, mesh->nodes.count);
  for (int i = 0; i < mesh->nodes.count; i++)
    places[i] = bp_affine_point(&job->map, turned(subject, mesh->nodes.at[i]));
  for (int layer = 0; layer < BP_LENGTH(NAMES); layer++) {
    bp_shell faces = {0};
    BP_EACH(use, subject->faces) {
      bp_role role = subject->model->brep.faces.at[use->face].role;
      bool is_line = role >= BP_ROLE_ROOT && role <= BP_ROLE_SHROUD;
      if (layer_of(role) == layer && !is_line) BP_PUSH(subject->pool, faces, *use);
    }
    bp_viewport viewport = bp_viewport_new(job->drawing, mesh, &faces, places);
    bp_viewport_paint(context, &viewport, job->drawing, flat_colour, &layer);
    if (faces.count) bp_draw_swatch(job->drawing, job->keys++, layer_colour(layer), NAMES[layer]);
  }
}

/* A straight piece of an edge is a curve in the half-plane. */
static void draw_edges(meridian *job, const bp_mesh *mesh) {
  enum { MOST_STEPS = 32, PIXELS_A_STEP = 12 };
  const bp_subject *subject = job->subject;
  for (int i = 0; i < subject->model->brep.edges.count; i++) {
    const bp_ints *nodes = &mesh->edges[i];
    bp_path path = {0};
    for (int k = 1; k < nodes->count; k++) {
      bp_vec a = mesh->nodes.at[nodes->at[k - 1]], b = mesh->nodes.at[nodes->at[k]];
      int steps = (int)bp_clamp(bp_distance(a, b) * job->map.x.x / PIXELS_A_STEP, 1, MOST_STEPS);
      for (int step = k > 1; step <= steps; step++)
        BP_PUSH(subject->pool, path, turned(subject, bp_lerp(a, b, (double)step / steps)));
    }
    bp_graph_path(job->drawing, &job->map, bp_pen_of(job->drawing, BLADE_LINE, 0.9), &path, false);
  }
}

/* A disc's flat end is a line here, and has no edge along it. */
static void draw_flat_faces(meridian *job, const bp_mesh *mesh) {
  const bp_subject *subject = job->subject;
  BP_EACH(use, subject->faces) {
    bp_path places = {0};
    BP_EACH(vertex, mesh->faces[use->face].vertices)
      BP_PUSH(subject->pool, places, bp_affine_point(&job->map, turned(subject, mesh->nodes.at[vertex->node])));
    if (!places.at) continue;
    int ends[2];
    bp_farthest_pair(places.at, places.count, ends);
    bp_vec from = places.at[ends[0]], to = places.at[ends[1]];
    double stray = 0;
    BP_EACH(place, places) stray = bp_max(stray, bp_segment_distance(from, to, *place));
    if (stray < 0.5) bp_draw_framed(job->drawing, bp_pen_of(job->drawing, BLADE_LINE, 0.9), from, to);
  }
}

static void draw_stacks(meridian *job) {
  const bp_subject *subject = job->subject;
  for (int i = 0; i < subject->stacks.count; i++) {
    bp_pen pen = bp_pen_of(job->drawing, i ? bp_series_colour(1 - (i - 1.0) / subject->stacks.count) : BLADE_LINE, 0.9);
    BP_EACH(section, subject->stacks.at[i].sections) {
      bp_path path = {0};
      BP_EACH(point, section->points) BP_PUSH(subject->pool, path, turned(subject, point->point));
      bp_graph_path(job->drawing, &job->map, pen, &path, true);
    }
    bp_draw_line_key(job->drawing, job->keys++, pen, subject->stacks.at[i].name);
  }
}

bp_status bp_plot_meridional(bp_context *context, const bp_subject *subject, bp_drawing *drawing) {
  if (!subject->model->row.has_axis)
    return BP_FAIL(
        context, BP_IMPOSSIBLE,
        "the model has no axis to turn about; topo-orient finds it from the walls, and sect-read takes --axis");
  const bp_model *model = subject->model;
  bp_layout layout = bp_layout_with_walls(subject->pool, &model->brep, &model->row, &model->layout);
  bp_path walls[] = {wall_path(layout.shroud), wall_path(layout.hub)};
  bp_box box = bp_box_empty();
  BP_EACH(point, subject->cloud) box = bp_box_add(box, turned(subject, *point));
  /* Walls may run on through a whole machine. */
  bp_box near = bp_box_grow(box, bp_box_size(box));
  for (int i = 0; i < 2; i++)
    BP_EACH(point, walls[i]) box = bp_box_add(box, bp_box_nearest(near, *point));
  meridian job = {.subject = subject, .drawing = drawing};
  bp_graph_fit(context, subject, drawing, box, &job.map);
  bp_graph_axes(drawing, &job.map, "along the axis (mm)", "radius (mm)");
  bp_mesh mesh = bp_subject_mesh(context, subject, &subject->faces, job.map.x.x);
  fill_faces(context, &job, &mesh);
  draw_edges(&job, &mesh);
  draw_flat_faces(&job, &mesh);
  draw_stacks(&job);
  BP_EACH(point, subject->points) {
    bp_vec place = bp_affine_point(&job.map, turned(subject, *point));
    bp_draw_framed(drawing, bp_pen_of(drawing, BP_INK, 4), place, place);
  }
  for (int i = 0; i < 2; i++) {
    bp_pen pen = bp_pen_of(drawing, i ? BP_INK : bp_hex(0x8a4b2a), 1.8);
    bp_graph_path(drawing, &job.map, pen, &walls[i], false);
    if (walls[i].count) bp_draw_line_key(drawing, job.keys++, pen, i ? "hub" : "shroud");
  }
  return BP_OK;
}
