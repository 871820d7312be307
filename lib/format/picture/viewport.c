#include "format/picture/viewport.h"

enum { BAND_ROWS = 8, SAMPLES = BP_SAMPLING * BP_SAMPLING };

/* In pixels: how far behind a facet a line still shows, and how often that is tested. */
static const double LINE_DEPTH = 0.4, LINE_STEP = 1.5;
static const double ON_CUT = 1e-6;

bp_viewport bp_viewport_new(const bp_drawing *drawing, const bp_mesh *mesh, const bp_shell *faces,
                            const bp_vec *places) {
  bp_viewport viewport = {.mesh = mesh, .places = places};
  BP_LIST(bp_box) boxes = {0};
  BP_EACH(use, *faces)
    BP_EACH(triangle, mesh->faces[use->face].triangles) {
      bp_facet facet = {.use = *use};
      bp_box box = bp_box_empty();
      for (int k = 0; k < 3; k++) {
        facet.corners[k] = bp_corner(&mesh->faces[use->face], triangle, k);
        box = bp_box_add(box, bp_uv(places[facet.corners[k]->node].x, places[facet.corners[k]->node].y));
      }
      if (!bp_box_meets(box, drawing->frame)) continue;
      BP_PUSH(drawing->pool, viewport.facets, facet);
      BP_PUSH(drawing->pool, boxes, box);
    }
  viewport.tree = bp_box_tree_new(drawing->pool, boxes.at, boxes.count);
  return viewport;
}

static bp_vec corner_place(const bp_viewport *viewport, const bp_facet *facet, int corner) {
  return viewport->places[facet->corners[corner % 3]->node];
}

/* The shares of the facet's corners in a place; they are not numbers if it is seen edge on. */
static bp_vec weights_at(const bp_viewport *viewport, const bp_facet *facet, double x, double y) {
  double areas[3];
  for (int k = 0; k < 3; k++) {
    bp_vec a = corner_place(viewport, facet, k + 1), b = corner_place(viewport, facet, k + 2);
    areas[k] = (a.x - x) * (b.y - y) - (a.y - y) * (b.x - x);
  }
  return bp_scale(bp_xyz(areas[0], areas[1], areas[2]), 1 / (areas[0] + areas[1] + areas[2]));
}

/* Minus infinity outside the facet, and where it is cut away. */
static double depth_at(const bp_viewport *viewport, const bp_facet *facet, bp_vec weights) {
  if (!(weights.x >= 0 && weights.y >= 0 && weights.z >= 0)) return -INFINITY;
  bp_vec place = {0};
  for (int k = 0; k < 3; k++)
    place = bp_along(place, (double[]){weights.x, weights.y, weights.z}[k], corner_place(viewport, facet, k));
  return bp_over_cut(viewport->cut, place) > 0 ? -INFINITY : place.z;
}

static bp_vec uv_at(const bp_facet *facet, bp_vec weights) {
  const bp_mesh_vertex *const *at = facet->corners;
  return bp_uv(bp_dot(weights, bp_xyz(at[0]->u, at[1]->u, at[2]->u)),
               bp_dot(weights, bp_xyz(at[0]->v, at[1]->v, at[2]->v)));
}

typedef struct {
  const bp_viewport *viewport;
  bp_drawing *drawing;
  bp_rgb (*shade)(const void *, const bp_fragment *);
  const void *data;
} painting;

typedef struct {
  const bp_facet *facet;
  double depth;
} sample;

/* Some rows of the frame, counted in samples. */
typedef struct {
  int left, top, width, height;
  sample *samples;
} band;

static double sample_place(int index) { return (index + 0.5) / BP_SAMPLING; }

static void scan_facet(const bp_viewport *viewport, const bp_facet *facet, band *rows) {
  for (int row = 0; row < rows->height; row++) {
    double y = sample_place(rows->top + row), low = INFINITY, high = -INFINITY;
    for (int k = 0; k < 3; k++) {
      bp_vec a = corner_place(viewport, facet, k), b = corner_place(viewport, facet, k + 1);
      if ((a.y < y) == (b.y < y)) continue;
      double x = bp_mix(a.x, b.x, (y - a.y) / (b.y - a.y)) * BP_SAMPLING - rows->left;
      low = bp_min(low, x), high = bp_max(high, x);
    }
    int last = (int)bp_clamp(high, -1, rows->width - 1);
    for (int column = (int)bp_clamp(low, 0, rows->width); column <= last; column++) {
      double depth = depth_at(viewport, facet, weights_at(viewport, facet, sample_place(rows->left + column), y));
      sample *front = &rows->samples[row * rows->width + column];
      if (depth > (front->facet ? front->depth : -INFINITY)) *front = (sample){facet, depth};
    }
  }
}

/* Takes the samples that see FACET out of the pixel that starts at COLUMN and ROW. */
static void take_fragment(const bp_viewport *viewport, band *rows, int column, int row, const bp_facet *facet,
                          bp_fragment *fragment) {
  fragment->facet = facet;
  fragment->count = 0;
  bp_vec sum = {0};
  for (int i = 0; i < SAMPLES; i++) {
    int x = column + i % BP_SAMPLING, y = row + i / BP_SAMPLING;
    sample *front = &rows->samples[y * rows->width + x];
    if (front->facet != facet) continue;
    front->facet = NULL;
    bp_vec uv = uv_at(facet, weights_at(viewport, facet, sample_place(rows->left + x), sample_place(rows->top + y)));
    fragment->uvs[fragment->count++] = uv;
    sum = bp_add(sum, uv);
  }
  fragment->mean = bp_scale(sum, 1.0 / fragment->count);
}

static void paint_pixel(const painting *job, band *rows, int column, int row) {
  bp_rgb colour = {0};
  int covered = 0;
  for (int i = 0; i < SAMPLES; i++) {
    const bp_facet *facet = rows->samples[(row + i / BP_SAMPLING) * rows->width + column + i % BP_SAMPLING].facet;
    if (!facet) continue;
    bp_fragment fragment;
    take_fragment(job->viewport, rows, column, row, facet, &fragment);
    covered += fragment.count;
    colour = bp_rgb_mix(colour, job->shade(job->data, &fragment), (double)fragment.count / covered);
  }
  int x = (rows->left + column) / BP_SAMPLING, y = (rows->top + row) / BP_SAMPLING;
  bp_rgb *pixel = &job->drawing->pixels[y * job->drawing->width + x];
  if (covered) *pixel = bp_rgb_mix(*pixel, colour, (double)covered / SAMPLES);
}

static void paint_band(void *data, int index) {
  const painting *job = data;
  bp_pool *pool = bp_pool_new(job->drawing->pool);
  bp_box box = job->drawing->frame;
  box.low.y += index * BAND_ROWS;
  box.high.y = bp_min(box.high.y, box.low.y + BAND_ROWS);
  bp_vec start = bp_scale(box.low, BP_SAMPLING), extent = bp_scale(bp_sub(box.high, box.low), BP_SAMPLING);
  band rows = {(int)start.x, (int)start.y, (int)extent.x, (int)extent.y, BP_NEW(pool, sample, extent.x * extent.y)};
  bp_ints found = {0};
  bp_box_tree_find(pool, job->viewport->tree, box, &found);
  BP_EACH(facet, found) scan_facet(job->viewport, &job->viewport->facets.at[*facet], &rows);
  for (int row = 0; found.count && row < rows.height; row += BP_SAMPLING)
    for (int column = 0; column < rows.width; column += BP_SAMPLING) paint_pixel(job, &rows, column, row);
  bp_pool_free(&pool);
}

void bp_viewport_paint(bp_context *context, const bp_viewport *viewport, bp_drawing *drawing,
                       bp_rgb (*shade)(const void *data, const bp_fragment *fragment), const void *data) {
  if (!viewport->facets.count) return;
  bp_drawing_pixels(drawing);
  int bands = (int)ceil((drawing->frame.high.y - drawing->frame.low.y) / BAND_ROWS);
  bp_parallel(context, bands, paint_band, &(painting){viewport, drawing, shade, data});
}

typedef struct {
  const bp_viewport *viewport;
  bp_vec place;
  bp_hit hit;
} picking;

static double try_facet(void *data, int index) {
  picking *job = data;
  const bp_facet *facet = &job->viewport->facets.at[index];
  bp_vec weights = weights_at(job->viewport, facet, job->place.x, job->place.y);
  double depth = depth_at(job->viewport, facet, weights);
  if (depth > job->hit.depth) job->hit = (bp_hit){facet, uv_at(facet, weights), depth};
  return 0;
}

bp_hit bp_viewport_pick(const bp_viewport *viewport, bp_vec place) {
  picking job = {viewport, bp_uv(place.x, place.y), {.depth = -INFINITY}};
  bp_box_tree_near(viewport->tree, job.place, 0, try_facet, &job);
  return job.hit;
}

/* On the line itself a facet behind the cut and one that is not may be equally near, so it is judged from both sides.
 */
static bool is_behind_cut(const bp_viewport *viewport, bp_vec place, bp_vec along) {
  if (viewport->cut.normal.z <= 0 || bp_over_cut(viewport->cut, place) > -LINE_DEPTH) return false;
  for (int way = -1; way <= 1; way += 2) {
    const bp_facet *front =
        bp_viewport_pick(viewport, bp_along(place, way * LINE_DEPTH, bp_unit(bp_uv(-along.y, along.x)))).facet;
    if (!front || !front->behind_cut) return false;
  }
  return true;
}

void bp_viewport_draw(const bp_viewport *viewport, bp_drawing *drawing, bp_pen pen, bp_vec from, bp_vec to,
                      bp_vec aside) {
  double over[] = {bp_over_cut(viewport->cut, from), bp_over_cut(viewport->cut, to)};
  if (bp_min(over[0], over[1]) > ON_CUT) return;
  if (bp_max(over[0], over[1]) > ON_CUT)
    *(over[0] > over[1] ? &from : &to) = bp_lerp(from, to, over[0] / (over[0] - over[1]));
  if (!bp_clip_to_frame(drawing, &from, &to)) return;
  int steps = 1 + (int)(hypot(to.x - from.x, to.y - from.y) / LINE_STEP), first = 0;
  for (int i = 0; i <= steps; i++) {
    bp_vec place = bp_add(bp_lerp(from, to, (i + 0.5) / steps), aside);
    if (i < steps && bp_viewport_pick(viewport, place).depth <= place.z + LINE_DEPTH &&
        !is_behind_cut(viewport, bp_sub(place, aside), bp_sub(to, from)))
      continue;
    if (i > first)
      bp_draw_line(drawing, pen, bp_lerp(from, to, (double)first / steps), bp_lerp(from, to, (double)i / steps));
    first = i + 1;
  }
}
