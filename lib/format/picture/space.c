/* The pictures that look at the model from somewhere. */
#include "format/picture/graded.h"
#include "format/picture/keys.h"
#include "format/picture/shading.h"

/* In ems. */
static const double ARROW_SPACING = 2.6, ARROW_LENGTH = 2.4;
/* In pixels: an outline is tested this far outside, clear of the facets that it grazes. */
static const double OUTLINE_CLEARANCE = 0.8;

typedef struct {
  const bp_subject *subject;
  bp_drawing *drawing;
  bp_camera camera;
  bp_shell faces; /* that may reach the frame */
  bp_mesh mesh;
  bp_viewport viewport;
} scene;

static bp_vec place_of(const scene *job, bp_vec point) { return bp_affine_point(&job->camera.view, point); }

/* Drops what faces the eye of the walls round a fluid, so that the picture looks into it. */
static void open_fluid(scene *job, const bp_vec *places) {
  const bp_brep *brep = &job->subject->model->brep;
  BP_EACH(use, job->faces) {
    bp_role role = brep->faces.at[use->face].role;
    if (role < BP_ROLE_HUB || role > BP_ROLE_PERIODIC_2 ||
        !bp_is_fluid(&brep->bodies.at[job->subject->owners[use->face]]))
      continue;
    bp_face_mesh *face = &job->mesh.faces[use->face];
    int kept = 0;
    BP_EACH(triangle, face->triangles) {
      bp_vec a = places[bp_corner(face, triangle, 0)->node], b = places[bp_corner(face, triangle, 1)->node];
      bool looks_away = bp_cross(bp_sub(b, a), bp_sub(places[bp_corner(face, triangle, 2)->node], a)).z > 0;
      if (looks_away != use->reversed) face->triangles.at[kept++] = *triangle;
    }
    face->triangles.count = kept;
  }
}

static bp_vec corner_of(const scene *job, const bp_facet *facet, int corner) {
  return job->viewport.places[facet->corners[corner % 3]->node];
}

/* Through a cut that faces the eye, the back of a closed solid's face is seen only where the cut runs through metal. */
static void set_cut(scene *job) {
  const bp_subject *subject = job->subject;
  bp_cutting_plane *cut = &job->viewport.cut;
  cut->normal = bp_unit(bp_affine_vector(&job->camera.view, subject->cut.normal));
  cut->height = bp_dot(cut->normal, place_of(job, bp_scale(subject->cut.normal, subject->cut.height)));
  BP_EACH(facet, job->viewport.facets) {
    const bp_body *body = &subject->model->brep.bodies.at[subject->owners[facet->use.face]];
    bp_vec first = corner_of(job, facet, 0);
    bool looks_away = bp_cross(bp_sub(corner_of(job, facet, 1), first), bp_sub(corner_of(job, facet, 2), first)).z > 0;
    bool closed =
        body->kind == BP_SOLID && !subject->request->hidden && (subject->request->opaque || !bp_is_fluid(body));
    facet->behind_cut = closed && cut->normal.z > 0 && looks_away != facet->use.reversed;
  }
}

static void draw_cut(scene *job, bp_pen pen) {
  BP_EACH(facet, job->viewport.facets) {
    bp_vec ends[2];
    int count = 0;
    for (int k = 0; k < 3; k++) {
      bp_vec a = corner_of(job, facet, k), b = corner_of(job, facet, k + 1);
      double from = bp_over_cut(job->viewport.cut, a), to = bp_over_cut(job->viewport.cut, b);
      if ((from > 0) != (to > 0)) ends[count++] = bp_lerp(a, b, from / (from - to));
    }
    if (count == 2) bp_viewport_draw(&job->viewport, job->drawing, pen, ends[0], ends[1], (bp_vec){0});
  }
}

static void set_viewport(bp_context *context, scene *job) {
  const bp_subject *subject = job->subject;
  BP_EACH(use, subject->faces) {
    bp_box box = bp_box_empty();
    BP_EACH(vertex, subject->mesh.faces[use->face].vertices)
      box = bp_box_add(box, place_of(job, subject->mesh.nodes.at[vertex->node]));
    box = bp_box_grow(box, 0.1 * bp_box_size(box));
    box.low.z = box.high.z = 0;
    if (bp_box_meets(box, job->drawing->frame)) BP_PUSH(subject->pool, job->faces, *use);
  }
  job->mesh = bp_subject_mesh(context, subject, &job->faces, job->camera.scale);
  bp_vec *places = BP_NEW(subject->pool, bp_vec, job->mesh.nodes.count);
  for (int i = 0; i < job->mesh.nodes.count; i++) places[i] = place_of(job, job->mesh.nodes.at[i]);
  if (!subject->request->opaque && subject->request->show != BP_SHOW_NORMALS) open_fluid(job, places);
  job->viewport = bp_viewport_new(job->drawing, &job->mesh, &job->faces, places);
  if (subject->cut_share > 0) set_cut(job);
}

/* All but seams, which are no feature of the shape. */
static void draw_edges(scene *job, bp_pen pen) {
  const bp_brep *brep = &job->subject->model->brep;
  bool *seams = BP_NEW(job->subject->pool, bool, brep->edges.count);
  BP_EACH(use, job->faces)
    BP_EACH(loop, brep->faces.at[use->face].loops)
      BP_EACH(trim, *loop)
        if (trim->kind == BP_TRIM_SEAM) seams[trim->edge] = true;
  for (int i = 0; i < brep->edges.count; i++) {
    const bp_ints *nodes = &job->mesh.edges[i];
    for (int k = 1; k < nodes->count && !seams[i]; k++)
      bp_viewport_draw(&job->viewport, job->drawing, pen, job->viewport.places[nodes->at[k - 1]],
                       job->viewport.places[nodes->at[k]], (bp_vec){0});
  }
}

/* Where the surface turns away from the eye. */
static void draw_outline(scene *job, bp_face_use use, bp_pen pen) {
  static const double EDGE_ON = 1e-6;
  const bp_face_mesh *face = &job->mesh.faces[use.face];
  bp_vec *normals = BP_NEW(job->subject->pool, bp_vec, face->vertices.count);
  for (int i = 0; i < face->vertices.count; i++) {
    bp_vec normal = bp_outward_normal(job->subject, use, bp_vertex_uv(&face->vertices.at[i]));
    normals[i] = bp_unit(bp_affine_vector(&job->camera.view, normal));
  }
  BP_EACH(triangle, face->triangles) {
    bp_vec ends[2], aside = {0};
    int count = 0;
    for (int k = 0; k < 3; k++) {
      bp_vec a = normals[triangle->corners[k]], b = normals[triangle->corners[(k + 1) % 3]];
      if ((a.z > EDGE_ON) == (b.z > EDGE_ON)) continue;
      double t = (a.z - EDGE_ON) / (a.z - b.z);
      ends[count++] = bp_lerp(job->viewport.places[bp_corner(face, triangle, k)->node],
                              job->viewport.places[bp_corner(face, triangle, k + 1)->node], t);
      aside = bp_add(aside, bp_lerp(a, b, t));
    }
    if (count < 2) continue;
    aside = bp_scale(bp_unit(aside), OUTLINE_CLEARANCE);
    /* A fluid's outline round a blade is on the other side of its surface. */
    bp_vec middle = bp_lerp(ends[0], ends[1], 0.5);
    if (bp_viewport_pick(&job->viewport, bp_add(middle, aside)).depth > middle.z) aside = bp_scale(aside, -1);
    bp_viewport_draw(&job->viewport, job->drawing, pen, ends[0], ends[1], aside);
  }
}

static void draw_loose_parts(scene *job) {
  bp_drawing *drawing = job->drawing;
  BP_EACH(point, job->subject->points) {
    bp_vec place = place_of(job, *point);
    bp_viewport_draw(&job->viewport, drawing, bp_pen_of(drawing, BP_INK, 4), place, place, (bp_vec){0});
  }
  BP_EACH(stack, job->subject->stacks)
    for (int i = 0; i < stack->sections.count; i++) {
      const bp_section *section = &stack->sections.at[i];
      bp_pen pen = bp_pen_of(drawing, bp_series_colour(i / bp_max(1, stack->sections.count - 1)), 1);
      for (int k = 0; k < section->points.count; k++)
        bp_draw_framed(drawing, pen, place_of(job, section->points.at[k].point),
                       place_of(job, section->points.at[(k + 1) % section->points.count].point));
    }
}

/* From a staggered grid of places, so that they are evenly spread however the faces are cut. */
static void draw_normals(scene *job) {
  bp_drawing *drawing = job->drawing;
  bp_pen pen = bp_pen_of(drawing, bp_hex(0x17408b), 1);
  double spacing = ARROW_SPACING * drawing->em;
  bp_vec room = bp_scale(bp_sub(drawing->frame.high, drawing->frame.low), 1 / spacing);
  for (int row = 0; row + 0.5 < room.y; row++)
    for (int column = 0; column + 0.75 < room.x; column++) {
      bp_vec foot = bp_along(drawing->frame.low, spacing, bp_uv(column + (row % 2 ? 0.25 : 0.75), row + 0.5));
      bp_hit hit = bp_viewport_pick(&job->viewport, foot);
      if (!hit.facet || hit.facet->behind_cut) continue;
      foot.z = hit.depth;
      bp_vec normal = bp_affine_vector(&job->camera.view, bp_outward_normal(job->subject, hit.facet->use, hit.uv));
      bp_vec tip = bp_along(foot, ARROW_LENGTH * drawing->em, bp_unit(normal)), framed = tip;
      bp_draw_line(drawing, bp_pen_of(drawing, pen.colour, 2.5), foot, foot);
      bp_viewport_draw(&job->viewport, drawing, pen, foot, tip, (bp_vec){0});
      if (bp_clip_to_frame(drawing, &framed, &framed) && bp_viewport_pick(&job->viewport, tip).depth < tip.z)
        bp_draw_arrowhead(drawing, pen, foot, tip);
    }
}

static void draw_keys(scene *job, double range) {
  bp_drawing *drawing = job->drawing;
  bp_show show = job->subject->request->show;
  if (show == BP_SHOW_GAUSS) bp_draw_colour_scale(drawing, range, "mm⁻²", (const char *[]){"saddle", "dome or bowl"});
  if (show == BP_SHOW_MEAN) bp_draw_colour_scale(drawing, range, "mm⁻¹", (const char *[]){"concave", "convex"});
  if (show == BP_SHOW_NORMALS) {
    bp_draw_swatch(drawing, 0, BP_OUTSIDE_COLOUR, "outside");
    bp_draw_swatch(drawing, 1, BP_INSIDE_COLOUR, "inside");
  }
  bool present[BP_ROLE_COUNT] = {0};
  BP_EACH(facet, job->viewport.facets)
    if (bp_over_cut(job->viewport.cut, corner_of(job, facet, 0)) <= 0)
      present[job->subject->model->brep.faces.at[facet->use.face].role] = true;
  for (int role = BP_ROLE_NONE + 1, row = 0; role < BP_ROLE_COUNT && show == BP_SHOW_SHADED; role++)
    if (present[role]) bp_draw_swatch(drawing, row++, bp_role_colour(role), bp_role_name(role));
  for (int last = 0; last < 2 && job->subject->stacks.count; last++)
    bp_draw_line_key(drawing, !last, bp_pen_of(drawing, bp_series_colour(last), 2),
                     bp_format(drawing->pool, "section %d", last ? job->subject->stacks.at[0].sections.count : 1));
  bp_draw_scale_bar(drawing, job->camera.scale);
  bp_draw_triad(drawing, &job->camera.view);
}

/* Sections take the place of the faces, whose edges remain as a frame. */
static bp_status paint_field(bp_context *context, scene *job) {
  bp_graded_view view;
  BP_TRY(bp_graded_view_init(context, job->subject, &job->camera, &view));
  if (job->subject->request->sections) {
    bp_paint_graded_sections(context, &view, job->subject->request->sections, job->drawing);
    job->viewport = bp_viewport_new(job->drawing, &job->mesh, &(bp_shell){0}, job->viewport.places);
  } else {
    bp_paint_graded_skin(context, &view, &job->viewport, job->drawing);
  }
  bp_draw_graded_scale(&view, job->drawing);
  return BP_OK;
}

bp_status bp_plot_in_space(bp_context *context, const bp_subject *subject, bp_drawing *drawing) {
  const bp_plot_request *request = subject->request;
  if (request->show != BP_SHOW_SHADED && !subject->faces.count)
    return BP_FAIL(context, BP_IMPOSSIBLE,
                   "this picture is of faces, and '%s' has none; show comb or sections, or run skin-fair first",
                   subject->names);
  scene job = {.subject = subject, .drawing = drawing};
  BP_TRY(bp_aim_camera(context, subject, drawing, &job.camera));
  set_viewport(context, &job);
  if (subject->faces.count && !job.viewport.facets.count)
    bp_note(context, "no face is in the frame; check --at and --zoom");
  bp_shading shading = {subject, &job.camera, request->range};
  if (request->show == BP_SHOW_GAUSS || request->show == BP_SHOW_MEAN) {
    if (shading.range == 0) shading.range = bp_curvature_range(&shading, &job.viewport, drawing);
    bp_report_number(context, "range", shading.range);
  }
  if (request->show == BP_SHOW_FIELD)
    BP_TRY(paint_field(context, &job));
  else
    bp_viewport_paint(context, &job.viewport, drawing, bp_shade, &shading);
  /* Black edges would be lost among the stripes. */
  bp_pen pen = bp_pen_of(drawing, request->show == BP_SHOW_ZEBRA ? bp_hex(0xd9480f) : BP_INK, 0.9);
  BP_EACH(use, job.faces) draw_outline(&job, *use, bp_pen_of(drawing, BP_INK, 0.9));
  draw_edges(&job, pen);
  if (subject->cut_share > 0) draw_cut(&job, pen);
  draw_loose_parts(&job);
  if (request->show == BP_SHOW_NORMALS) draw_normals(&job);
  draw_keys(&job, shading.range);
  bp_report_point(context, "view", job.camera.eye);
  bp_report_point(context, "up", job.camera.up);
  bp_report_number(context, "scale", job.camera.scale);
  bp_report_number(context, "triangles", job.viewport.facets.count);
  return BP_OK;
}
