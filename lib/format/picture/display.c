#include "format/picture/display.h"

#include "brep/measure.h"
#include "format/picture/shading.h"
#include "model/graded_body.h"

#include <string.h>

/* Stripes and colours change within a triangle that is flat enough to shade, so each is cut up to so many times along
   a side, while the whole stays below so many triangles. */
enum { MOST_CUTS = 5, MOST_TRIANGLES = 120000, RANGE_PROBES = 4000 };
static const double CHORD = 3e-4, TURN = 15 * BP_DEGREE; /* the chord is a fraction of the model's size */
static const double PROFILE_TURN = 3 * BP_DEGREE, REVOLVED_STEP = 4 * BP_DEGREE;

typedef enum { NO_VALUES, GAUSS, MEAN, MATERIAL } value_kind;

/* One face as one body uses it. */
typedef struct {
  bp_face_use use;
  int body;
  BP_LIST(bp_vec) uvs;
  bp_display_part part;
} sheet;

typedef struct {
  bp_pool *pool;
  const bp_model *model;
  bp_mesh mesh;
  value_kind values;
  int cuts, quantity, graded_body;
  bp_locator locator;
  BP_LIST(sheet) sheets;
} showing;

void bp_push_floats(bp_pool *pool, bp_floats *list, bp_vec point) {
  BP_PUSH(pool, *list, (float)point.x);
  BP_PUSH(pool, *list, (float)point.y);
  BP_PUSH(pool, *list, (float)point.z);
}

static void add_triangle(bp_pool *pool, bp_ints *triangles, bool reversed, int a, int b, int c) {
  BP_PUSH(pool, *triangles, a);
  BP_PUSH(pool, *triangles, reversed ? c : b);
  BP_PUSH(pool, *triangles, reversed ? b : c);
}

static void cut_triangle(const showing *job, const bp_face_mesh *mesh, const bp_triangle *triangle, sheet *own) {
  bp_vec corners[3];
  for (int k = 0; k < 3; k++) corners[k] = bp_vertex_uv(bp_corner(mesh, triangle, k));
  for (int row = 0; row <= job->cuts; row++)
    for (int i = 0; i <= row; i++) {
      int here = own->uvs.count, above = here - row;
      bp_vec start = bp_lerp(corners[0], corners[1], (double)row / job->cuts);
      BP_PUSH(job->pool, own->uvs, bp_along(start, (double)i / job->cuts, bp_sub(corners[2], corners[1])));
      if (i) add_triangle(job->pool, &own->part.triangles, own->use.reversed, above - 1, here - 1, here);
      if (i && i < row) add_triangle(job->pool, &own->part.triangles, own->use.reversed, above - 1, here, above);
    }
}

/* PLACE is where the last vertex lay in the volume. */
static double material_at(const showing *job, const sheet *own, bp_vec point, bool guessed, bp_vec *place) {
  if (own->body != job->graded_body || !bp_locate(&job->locator, point, guessed, place)) return NAN;
  bp_mixture mixture = bp_grading_at(job->model->grading, *place);
  return bp_mixture_quantity(&job->model->grading->materials, &mixture, job->quantity);
}

static void fill_sheet(void *data, int index) {
  const showing *job = data;
  sheet *own = &job->sheets.at[index];
  const bp_brep *brep = &job->model->brep;
  const bp_face_mesh *mesh = &job->mesh.faces[own->use.face];
  BP_EACH(triangle, mesh->triangles) {
    const int *corners = triangle->corners;
    if (job->cuts > 1)
      cut_triangle(job, mesh, triangle, own);
    else
      add_triangle(job->pool, &own->part.triangles, own->use.reversed, corners[0], corners[1], corners[2]);
  }
  for (int i = 0; i < mesh->vertices.count && job->cuts == 1; i++)
    BP_PUSH(job->pool, own->uvs, bp_vertex_uv(&mesh->vertices.at[i]));
  int per_triangle = job->cuts > 1 ? (job->cuts + 1) * (job->cuts + 2) / 2 : 1;
  bp_vec place = {0, 0, 0};
  for (int i = 0; i < own->uvs.count; i++) {
    bp_vec normal, point = job->cuts > 1 ? bp_surface_point(brep->faces.at[own->use.face].surface, own->uvs.at[i])
                                         : job->mesh.nodes.at[mesh->vertices.at[i].node];
    double value = bp_face_curvature(brep, own->use, job->values == GAUSS, own->uvs.at[i], &normal);
    if (job->values == MATERIAL) value = material_at(job, own, point, i % per_triangle != 0, &place);
    bp_push_floats(job->pool, &own->part.positions, point);
    bp_push_floats(job->pool, &own->part.normals, normal);
    if (job->values != NO_VALUES) BP_PUSH(job->pool, own->part.values, fabs(value) < 1e30 ? (float)value : NAN);
  }
}

static void append(bp_pool *pool, bp_floats *to, const bp_floats *from) {
  BP_EACH(value, *from) BP_PUSH(pool, *to, *value);
}

static void join_part(bp_pool *pool, bp_display_body *body, const bp_display_part *part) {
  BP_EACH(other, body->parts) {
    if (other->role != part->role || memcmp(&other->colour, &part->colour, sizeof part->colour) != 0) continue;
    BP_EACH(vertex, part->triangles) BP_PUSH(pool, other->triangles, *vertex + other->positions.count / 3);
    append(pool, &other->positions, &part->positions);
    append(pool, &other->normals, &part->normals);
    append(pool, &other->values, &part->values);
    return;
  }
  if (part->triangles.count) BP_PUSH(pool, body->parts, *part);
}

static void add_segments(const showing *job, bp_floats *segments, int edge) {
  const bp_ints *nodes = &job->mesh.edges[edge];
  for (int i = 1; i < nodes->count; i++)
    for (int k = i - 1; k <= i; k++) bp_push_floats(job->pool, segments, job->mesh.nodes.at[nodes->at[k]]);
}

/* DRAWN_BY has, for each edge, one more than the last body that drew it. */
static bp_display_body outline_body(const showing *job, int index, int *drawn_by) {
  const bp_brep *brep = &job->model->brep;
  const bp_body *body = &brep->bodies.at[index];
  bp_shell faces = bp_body_faces(job->pool, body);
  bp_ints free = body->kind == BP_WIRE ? (bp_ints){0} : bp_body_free_edges(job->pool, brep, body);
  bp_display_body shown = {.body = body, .faces = faces.count, .free_edge_count = free.count};
  BP_EACH(edge, free) add_segments(job, &shown.free_edges, *edge);
  BP_EACH(edge, body->edges) add_segments(job, &shown.edges, *edge);
  BP_EACH(vertex, body->vertices) bp_push_floats(job->pool, &shown.points, brep->vertices.at[*vertex].point);
  BP_EACH(use, faces)
    BP_EACH(loop, brep->faces.at[use->face].loops)
      BP_EACH(trim, *loop) {
        if (trim->kind != BP_TRIM_EDGE || drawn_by[trim->edge] == index + 1) continue;
        drawn_by[trim->edge] = index + 1;
        add_segments(job, &shown.edges, trim->edge);
      }
  return shown;
}

static double triangle_area(const bp_display_part *part, int first) {
  bp_vec corners[3];
  for (int k = 0; k < 3; k++) {
    const float *at = part->positions.at + 3 * part->triangles.at[first + k];
    corners[k] = bp_xyz(at[0], at[1], at[2]);
  }
  return bp_norm(bp_cross(bp_sub(corners[1], corners[0]), bp_sub(corners[2], corners[0]))) / 2;
}

/* Adds to SIZES, if that is not null, the curvature at every STEP of area. Returns the area. */
static double probe(const showing *job, bool only_skin, double step, double flat, bp_doubles *sizes) {
  double area = 0;
  int probes = 0;
  BP_EACH(own, job->sheets)
    for (int i = 0; i < own->part.triangles.count && (!only_skin || bp_role_is_skin(own->part.role)); i += 3) {
      double size = fabs((double)own->part.values.at[own->part.triangles.at[i]]);
      area += triangle_area(&own->part, i);
      for (; sizes && probes < RANGE_PROBES && (probes + 0.5) * step < area; probes++)
        if (size > flat) BP_PUSH(job->pool, *sizes, size);
    }
  return area;
}

/* It holds most of the blade's skin, or of whatever there is. */
static double curvature_range(const showing *job, double size) {
  double power = job->values == GAUSS ? -2 : -1;
  bool has_skin = probe(job, true, 0, 0, NULL) > 0;
  bp_doubles sizes = {0};
  probe(job, has_skin, probe(job, has_skin, 0, 0, NULL) / RANGE_PROBES, pow(BP_FLAT_RADIUS * size, power), &sizes);
  return bp_range_holding(&sizes, pow(size, power));
}

static bp_status choose_values(bp_context *context, showing *job, const char *show, bp_display *display) {
  static const char *const SHOWS[] = {"shaded", "gauss", "mean", "zebra", NULL};
  int known = bp_find_word(SHOWS, show);
  if (known == GAUSS || known == MEAN) {
    job->values = (value_kind)known;
    *display = (bp_display){.unit = known == GAUSS ? "1/mm²" : "1/mm", .is_signed = true};
  }
  if (known >= 0) return BP_OK;
  const bp_grading *grading = job->model->grading;
  job->quantity = grading ? bp_find_quantity(&grading->materials, show) : -1;
  if (job->quantity < 0) return BP_FAIL(context, BP_BAD_ARGUMENT, "the model has no '%.40s' to show", show);
  job->values = MATERIAL;
  job->graded_body = bp_find_body(&job->model->brep, grading->body);
  job->locator = bp_locator_new(job->pool, job->model);
  memcpy(display->range, bp_grading_ranges(context, job->pool, grading)[job->quantity].value, sizeof display->range);
  display->unit =
      job->quantity < grading->materials.count ? "by volume" : bp_quantity_unit(&grading->materials, job->quantity);
  return BP_OK;
}

static void mesh_bodies(bp_context *context, showing *job, double size) {
  const bp_brep *brep = &job->model->brep;
  bp_shell faces = {0};
  bp_ints wires = {0};
  BP_EACH(body, brep->bodies) {
    bp_shell own = bp_body_faces(job->pool, body);
    BP_EACH(use, own) {
      const bp_face *face = &brep->faces.at[use->face];
      BP_PUSH(job->pool, faces, *use);
      BP_PUSH(
          job->pool, job->sheets,
          {*use, (int)(body - brep->bodies.at), .part = {.role = face->role, .colour = bp_face_colour(body, face)}});
    }
    BP_EACH(edge, body->edges) BP_PUSH(job->pool, wires, *edge);
  }
  job->mesh = bp_tessellate(context, job->pool, brep, &faces, &wires, (bp_fineness){CHORD * size, TURN});
}

bp_status bp_display_model(bp_context *context, bp_pool *pool, const bp_model *model, const char *show, bool rough,
                           bp_display *display) {
  showing job = {.pool = pool, .model = model, .cuts = 1};
  *display = (bp_display){0};
  BP_TRY(choose_values(context, &job, show, display));
  double size = bp_brep_size(&model->brep) > 0 ? bp_brep_size(&model->brep) : 1, triangles = 1;
  mesh_bodies(context, &job, size);
  BP_EACH(own, job.sheets) triangles += job.mesh.faces[own->use.face].triangles.count;
  if (!rough && strcmp(show, "shaded") != 0) job.cuts = (int)bp_clamp(sqrt(MOST_TRIANGLES / triangles), 1, MOST_CUTS);
  bp_parallel(context, job.sheets.count, fill_sheet, &job);
  if (display->is_signed) {
    display->range[1] = curvature_range(&job, size);
    display->range[0] = -display->range[1];
  }
  int *drawn_by = BP_NEW(pool, int, model->brep.edges.count);
  for (int i = 0; i < model->brep.bodies.count; i++) BP_PUSH(pool, display->bodies, outline_body(&job, i, drawn_by));
  BP_EACH(own, job.sheets) join_part(pool, &display->bodies.at[own->body], &own->part);
  return BP_OK;
}

/* Adds the circle through PLACE, and the band from the one before. */
static void add_ring(bp_pool *pool, bp_display_part *part, bp_vec place, bp_vec tangent, const double angles[2]) {
  int steps = (int)ceil((angles[1] - angles[0]) / REVOLVED_STEP), first = part->positions.count / 3;
  for (int k = 0; k <= steps; k++) {
    double angle = bp_mix(angles[0], angles[1], (double)k / steps);
    bp_vec outward = bp_uv(cos(angle), sin(angle));
    bp_push_floats(pool, &part->positions, bp_along(bp_xyz(0, 0, place.x), place.y, outward));
    bp_push_floats(pool, &part->normals, bp_along(bp_xyz(0, 0, -tangent.y), tangent.x, outward));
    if (!first || !k) continue;
    int here = first + k, before = here - steps - 1;
    add_triangle(pool, &part->triangles, false, before - 1, before, here);
    add_triangle(pool, &part->triangles, false, before - 1, here, here - 1);
  }
}

bp_display_part bp_display_revolved(bp_pool *pool, const bp_vec *places, int count, const double angles[2]) {
  bp_display_part part = {0};
  bp_vec kept = {0, 0, 0};
  for (int i = 0; i < count; i++) {
    bp_vec step = bp_sub(places[i + (i < count - 1)], places[i - (i > 0)]), tangent = bp_unit(bp_uv(step.x, step.y));
    if (i > 0 && i < count - 1 && bp_angle(tangent, kept) < PROFILE_TURN) continue;
    add_ring(pool, &part, places[i], tangent, angles);
    kept = tangent;
  }
  return part;
}
