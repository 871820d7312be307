/* Runs the reader, and copies each part to its places in the model. */
#include "format/step/step_read.h"

#include "format/step/read_geometry.h"

#include <string.h>

static const char own_system[] = "bladepipe";

/* What a vertex, edge or face of the parts became in the last visit that needed it. */
typedef struct {
  int visit, index;
} copy;

typedef struct {
  const bp_brep *parts;
  bp_brep *brep;
  copy *vertices, *edges, *faces;
  const bp_stp_instance *instance;
  bool moved;
} placing;

static bool is_new(const placing *job, copy *made) {
  bool fresh = made->visit != job->instance->visit;
  made->visit = job->instance->visit;
  return fresh;
}

static int place_vertex(const placing *job, int index) {
  if (!is_new(job, &job->vertices[index])) return job->vertices[index].index;
  bp_vertex vertex = job->parts->vertices.at[index];
  const bp_affine *map = &job->instance->map;
  if (job->moved) vertex = (bp_vertex){bp_affine_point(map, vertex.point), vertex.gap * bp_norm(map->x)};
  BP_PUSH(job->brep->pool, job->brep->vertices, vertex);
  return job->vertices[index].index = job->brep->vertices.count - 1;
}

static int place_edge(const placing *job, int index) {
  if (!is_new(job, &job->edges[index])) return job->edges[index].index;
  bp_edge edge = job->parts->edges.at[index];
  if (job->moved) edge.curve = bp_curve_transform(job->brep->pool, edge.curve, &job->instance->map);
  edge.gap *= bp_norm(job->instance->map.x);
  edge.start = place_vertex(job, edge.start);
  edge.end = place_vertex(job, edge.end);
  BP_PUSH(job->brep->pool, job->brep->edges, edge);
  return job->edges[index].index = job->brep->edges.count - 1;
}

static int place_face(const placing *job, int index) {
  if (!is_new(job, &job->faces[index])) return job->faces[index].index;
  bp_pool *pool = job->brep->pool;
  const bp_face *part = &job->parts->faces.at[index];
  bp_face face = {.surface = part->surface, .role = part->role, .name = part->name, .colour = part->colour};
  if (job->moved) face.surface = bp_surface_transform(pool, face.surface, &job->instance->map);
  BP_EACH(given, part->loops) {
    bp_loop loop = {BP_CLONE(pool, given->at, given->count), given->count, given->count};
    BP_EACH(trim, loop) {
      if (trim->kind == BP_TRIM_POLE)
        trim->vertex = place_vertex(job, trim->vertex);
      else
        trim->edge = place_edge(job, trim->edge);
    }
    BP_PUSH(pool, face.loops, loop);
  }
  return job->faces[index].index = bp_add_face(job->brep, face);
}

static void place_body(const placing *job, const bp_body *part) {
  bp_pool *pool = job->brep->pool;
  bp_body body = {.name = job->instance->name ?: part->name, .kind = part->kind, .colour = job->instance->colour};
  bool mirrored = bp_affine_determinant(&job->instance->map) < 0;
  BP_EACH(given, part->shells) {
    bp_shell shell = {0};
    BP_EACH(use, *given) BP_PUSH(pool, shell, (bp_face_use){place_face(job, use->face), use->reversed != mirrored});
    BP_PUSH(pool, body.shells, shell);
  }
  BP_EACH(edge, part->edges) BP_PUSH(pool, body.edges, place_edge(job, *edge));
  BP_EACH(vertex, part->vertices) BP_PUSH(pool, body.vertices, place_vertex(job, *vertex));
  BP_PUSH(pool, job->brep->bodies, body);
}

static double points_in(const bp_brep *brep, const bp_body *body) {
  enum { EDGE_COST = 8 }; /* what an edge takes beside its points */
  double points = body->vertices.count;
  BP_EACH(edge, body->edges) points += EDGE_COST + brep->edges.at[*edge].curve->basis.count;
  BP_EACH(shell, body->shells)
    BP_EACH(use, *shell) {
      const bp_face *face = &brep->faces.at[use->face];
      points += face->surface->u.count * face->surface->v.count;
      BP_EACH(loop, face->loops)
        BP_EACH(trim, *loop) points += EDGE_COST + 2 * trim->uv->basis.count;
    }
  return points;
}

/* Before any copy is made. Returns whether any is enlarged. */
static bool check_instances(bp_stp_reader *reader, const bp_stp_instances *instances) {
  const double widest_scale = 1e12, same_size = 1e-6;
  bool enlarged = false;
  double *points = BP_NEW(reader->scratch, double, reader->parts.bodies.count);
  BP_EACH(instance, *instances) {
    const bp_planned_body *planned = &reader->import.bodies.at[instance->body];
    if (planned->index == BP_NONE) continue;
    double scale = bp_norm(instance->map.x);
    if (!(scale >= 1 / widest_scale && scale <= widest_scale && bp_norm(instance->map.origin) <= BP_FARTHEST_POINT))
      bp_stp_fail(planned->entity, "its placements move or scale it out of all range");
    enlarged |= scale > 1 + same_size;
    /* The first is paid for. */
    bp_stp_spend(planned->entity, points[planned->index]);
    if (points[planned->index] == 0)
      points[planned->index] = points_in(&reader->parts, &reader->parts.bodies.at[planned->index]);
  }
  return enlarged;
}

static void place_all(const bp_stp_reader *reader, const bp_stp_instances *instances, bp_brep *brep) {
  const bp_brep *parts = &reader->parts;
  placing job = {.parts = parts,
                 .brep = brep,
                 .vertices = BP_NEW(reader->scratch, copy, parts->vertices.count),
                 .edges = BP_NEW(reader->scratch, copy, parts->edges.count),
                 .faces = BP_NEW(reader->scratch, copy, parts->faces.count)};
  BP_EACH(instance, *instances) {
    const bp_affine *map = &instance->map;
    int index = reader->import.bodies.at[instance->body].index;
    job.instance = instance;
    job.moved = bp_distance(map->x, bp_xyz(1, 0, 0)) + bp_distance(map->y, bp_xyz(0, 1, 0)) +
                    bp_distance(map->z, bp_xyz(0, 0, 1)) + bp_norm(map->origin) >
                0;
    if (index != BP_NONE) place_body(&job, &parts->bodies.at[index]);
  }
}

static void read_header(bp_stp_reader *reader) {
  const char *system = NULL, *schema = NULL;
  BP_EACH(entity, reader->file->header) {
    bp_stp_field schemas = bp_stp_get(entity, STP_SCHEMA_IDENTIFIERS);
    if (!system) system = bp_stp_text(reader->scratch, bp_stp_get(entity, STP_ORIGINATING_SYSTEM));
    if (!system) system = bp_stp_text(reader->scratch, bp_stp_get(entity, STP_PREPROCESSOR));
    if (schemas.value.kind == STP_IS_LIST) schema = bp_stp_text(reader->scratch, bp_stp_item(schemas, 0));
  }
  reader->own_file = system && strncmp(system, own_system, strlen(own_system)) == 0;
  bp_report_text(reader->file->context, "written_by", system);
  bp_report_text(reader->file->context, "schema", schema);
  bp_report_number(reader->file->context, "entities", reader->file->entities.count);
}

static const char *locate(const void *file, const void *entity) {
  (void)file;
  return bp_stp_locate(entity);
}

bp_status bp_step_file_read(bp_context *context, bp_pool *scratch, const char *file_name, char *bytes, size_t size,
                            bp_model *model) {
  bp_stp_file file = {
      .context = context, .scratch = scratch, .name = file_name, .budget = BP_SPARE_CONTROL_POINTS + (double)size};
  bp_stp_parse(&file, bytes, size);
  if (!file.failed) bp_stp_link(&file);
  if (file.failed) return BP_BAD_INPUT;

  bp_stp_reader reader = {.file = &file,
                          .pool = model->pool,
                          .scratch = scratch,
                          .parts = {.pool = model->pool},
                          .import = {context, scratch, &reader.parts, file_name, .locate = locate},
                          .units = {1, 1}};
  read_header(&reader);
  bp_stp_read_colours(&reader);
  bp_stp_instances instances = bp_stp_read_assembly(&reader, &model->name);
  bp_stp_use_styles(&reader);
  if (!file.failed) bp_stp_report_skipped(&file, instances.count == 0);
  if (file.failed) return BP_BAD_INPUT;
  bp_stp_forget_values(&file);
  BP_TRY(bp_import_build(&reader.import));
  bool enlarged = check_instances(&reader, &instances);
  if (file.failed) return BP_BAD_INPUT;
  place_all(&reader, &instances, &model->brep);
  if (enlarged) BP_TRY(bp_import_check_range(&reader.import, &model->brep));
  bp_number_namesakes(scratch, &model->brep);
  bp_report_number(context, "bodies", model->brep.bodies.count);
  bp_report_number(context, "faces", model->brep.faces.count);
  return BP_OK;
}
