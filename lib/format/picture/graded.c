#include "format/picture/graded.h"

#include "format/picture/keys.h"
#include "format/picture/shading.h"

bp_status bp_graded_view_init(bp_context *context, const bp_subject *subject, const bp_camera *camera,
                              bp_graded_view *view) {
  const bp_model *model = subject->model;
  const bp_materials *materials = &model->grading->materials;
  *view = (bp_graded_view){subject, camera, bp_find_quantity(materials, subject->request->quantity),
                           .locator = bp_locator_new(subject->pool, model),
                           .is_graded = BP_NEW(subject->pool, bool, model->brep.faces.count)};
  if (bp_ints_find(&subject->bodies, bp_find_body(&model->brep, model->grading->body)) < 0)
    return BP_FAIL(context, BP_IMPOSSIBLE, "the graded material is in '%s', which is not drawn; name it with --body",
                   model->grading->body);
  bp_shell faces = bp_body_faces(subject->pool, bp_graded_body(model));
  BP_EACH(use, faces) view->is_graded[use->face] = true;
  const bp_range *range = &bp_grading_ranges(context, subject->pool, model->grading)[view->quantity];
  bp_report_array(context, "range");
  for (int end = 0; end < 2; end++) bp_report_number(context, NULL, view->range[end] = range->value[end]);
  bp_report_close(context);
  return BP_OK;
}

/* A field that is even but for rounding gets one colour. */
static bp_rgb colour_at(const bp_graded_view *view, bp_vec place) {
  const bp_grading *grading = view->locator.grading;
  bp_mixture mixture = bp_grading_at(grading, place);
  double value = bp_mixture_quantity(&grading->materials, &mixture, view->quantity),
         width = view->range[1] - view->range[0];
  return bp_series_colour(width > 1e-7 * fabs(view->range[1]) ? (value - view->range[0]) / width : 0.5);
}

/* The shares of a facet's corners in the point at UV. */
static bp_vec corner_shares(const bp_facet *facet, bp_vec uv) {
  bp_vec to[3];
  for (int k = 0; k < 3; k++) to[k] = bp_sub(bp_vertex_uv(facet->corners[k]), uv);
  bp_vec areas = {bp_cross(to[1], to[2]).z, bp_cross(to[2], to[0]).z, bp_cross(to[0], to[1]).z};
  double whole = areas.x + areas.y + areas.z;
  return whole != 0 ? bp_scale(areas, 1 / whole) : bp_xyz(1, 0, 0);
}

/* Lit only faintly, so that the colours can be read off the scale. What the volume does not cover is grey. */
static bp_rgb shade_skin(const void *data, const bp_fragment *fragment) {
  const bp_graded_view *view = data;
  const bp_subject *subject = view->subject;
  const bp_facet *facet = fragment->facet;
  bp_vec shares = corner_shares(facet, fragment->mean), place = {0}, eye = view->camera->eye;
  bp_vec point = bp_surface_point(subject->model->brep.faces.at[facet->use.face].surface, fragment->mean);
  for (int k = 0; k < 3; k++) place = bp_along(place, bp_component(shares, k), view->places[facet->corners[k]->node]);
  place = bp_box_nearest((bp_box){{0, 0, 0}, {1, 1, 1}}, place);
  if (facet->behind_cut)
    point = bp_along(point, -bp_over_cut(subject->cut, point) / bp_dot(eye, subject->cut.normal), eye);
  bool covered = view->is_graded[facet->use.face] && bp_locate(&view->locator, point, !facet->behind_cut, &place);
  bp_rgb colour = covered ? colour_at(view, place) : BP_CUT_COLOUR;
  if (facet->behind_cut) return colour;
  double facing = fabs(bp_dot(bp_outward_normal(subject, facet->use, fragment->mean), eye));
  return bp_rgb_mix(bp_hex(0), colour, 0.78 + 0.22 * facing);
}

static void place_node(void *data, int node) {
  const bp_graded_view *view = data;
  bp_locate(&view->locator, view->viewport->mesh->nodes.at[node], false, &view->places[node]);
}

void bp_paint_graded_skin(bp_context *context, bp_graded_view *view, const bp_viewport *viewport, bp_drawing *drawing) {
  view->viewport = viewport;
  view->places = BP_NEW(drawing->pool, bp_vec, viewport->mesh->nodes.count);
  bp_parallel(context, viewport->mesh->nodes.count, place_node, view);
  bp_viewport_paint(context, viewport, drawing, shade_skin, view);
}

typedef struct {
  const bp_graded_view *view;
  int count;
  const bp_body_skin *skin; /* null unless the body is hollow */
} sectioning;

/* The ends are taken from just inside, where a cavity that opens there can be told. */
static double section_level(int index, int count) {
  return count > 1 ? bp_mix(0.001, 0.999, index / (count - 1.0)) : 0.5;
}

static bp_rgb shade_section(const void *data, const bp_fragment *fragment) {
  const sectioning *job = data;
  bp_vec place = {fragment->mean.x, fragment->mean.y, section_level(fragment->facet->use.face, job->count)};
  if (job->skin && bp_is_in_hollow(job->skin, bp_volume_derive(&job->view->locator.grading->volume, place).point))
    return bp_hex(0xffffff);
  return colour_at(job->view, place);
}

static void mesh_section(bp_pool *pool, const bp_volume *volume, double w, bp_mesh *mesh, bp_face_mesh *face) {
  enum { ALONG = 96, ACROSS = 4, ROW = ALONG + 1 };
  const bp_station *stations = bp_even_stations(pool, &volume->bases[0], ALONG);
  for (int n = 0; n < ROW * (ACROSS + 1); n++) {
    int row = n / ROW;
    bp_vec place = {stations[n % ROW].at, (double)row / ACROSS, w};
    BP_PUSH(pool, face->vertices, (bp_mesh_vertex){place.x, place.y, mesh->nodes.count});
    BP_PUSH(pool, mesh->nodes, bp_volume_derive(volume, place).point);
    if (!row || n % ROW == 0) continue;
    BP_PUSH(pool, face->triangles, (bp_triangle){{n - ROW - 1, n - ROW, n}});
    BP_PUSH(pool, face->triangles, (bp_triangle){{n - ROW - 1, n, n - 1}});
  }
}

void bp_paint_graded_sections(bp_context *context, const bp_graded_view *view, int count, bp_drawing *drawing) {
  bp_pool *pool = drawing->pool;
  const bp_model *model = view->subject->model;
  bp_mesh *mesh = BP_NEW(pool, bp_mesh, 1);
  mesh->faces = BP_NEW(pool, bp_face_mesh, count);
  bp_shell faces = {0};
  for (int i = 0; i < count; i++) {
    mesh_section(pool, &model->grading->volume, section_level(i, count), mesh, &mesh->faces[i]);
    BP_PUSH(pool, faces, (bp_face_use){i, false});
  }
  BP_EACH(node, mesh->nodes) *node = bp_affine_point(&view->camera->view, *node);
  bp_viewport viewport = bp_viewport_new(drawing, mesh, &faces, mesh->nodes.at);
  bool hollow = model->grading->hollow;
  bp_body_skin skin = hollow ? bp_graded_skin(context, pool, model) : (bp_body_skin){0};
  bp_viewport_paint(context, &viewport, drawing, shade_section, &(sectioning){view, count, hollow ? &skin : NULL});
}

void bp_draw_graded_scale(const bp_graded_view *view, bp_drawing *drawing) {
  const bp_materials *materials = &view->locator.grading->materials;
  bp_draw_series_scale(drawing, view->range,
                       view->quantity < materials->count ? "by volume" : bp_quantity_unit(materials, view->quantity));
}
