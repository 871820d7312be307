#include "format/mesh/mesh_write.h"

#include "base/disjoint.h"
#include "format/exchange/export.h"
#include "format/mesh/inspect.h"
#include "format/mesh/review.h"
#include "format/mesh/settle.h"
#include "format/mesh/writers.h"

#include <float.h>
#include <string.h>

enum { MOST_ATTEMPTS = 4, MOST_TRIANGLES = 50 * 1000 * 1000 };

static const double USUAL_TURN = 15 * BP_DEGREE;
/* Chords, as parts of the size of what is meshed. Above SAFE_CHORD there is no need to count the triangles first. */
static const double COARSEST_CHORD = 1e-2, USUAL_CHORD = 2e-4, SAFE_CHORD = 1e-5, FINEST_CHORD = 1e-9;
/* A solid that is meshed again gets no more than this part of the root of its area. */
static const double OWN_CHORD = 1e-3;
/* With no chord given: the error in a solid's volume that is aimed for, and the most that is allowed. */
static const double VOLUME_AIM = 0.005, VOLUME_LIMIT = 0.02;
/* The chord is at least this many steps between floats, where the file has floats. */
static const double FLOAT_STEPS = 4;

typedef struct {
  bp_context *context;
  bp_pool *pool;
  const bp_brep *brep;
  const bp_mesh_request *request;
  bool *chosen;   /* by body */
  bp_ints bodies; /* those and all that are joined to them, so that what they share is meshed alike in every run */
  bp_shell faces;
  bp_box box;
  double unit, chord; /* millimetres, like what follows */
  double float_step;  /* 0 if the file holds doubles */
  double *chords;     /* by body; a solid's volume may ask for less than CHORD */
  bp_facets facets;
} mesh_job;

static bool is_gltf(bp_mesh_format format) { return format == BP_AS_GLTF || format == BP_AS_GLB; }

static bp_status choose_units(mesh_job *job) {
  const bp_mesh_request *request = job->request;
  const char *usual = is_gltf(request->format) ? "m" : "mm", *units = request->units ? request->units : usual;
  job->facets.units = units;
  job->unit = bp_unit_length(units);
  if (is_gltf(request->format) && strcmp(units, usual) != 0)
    return BP_FAIL(job->context, BP_BAD_ARGUMENT, "glTF is always in metres; leave out --units");
  if (request->format == BP_AS_3MF && !bp_3mf_unit(units))
    return BP_FAIL(job->context, BP_BAD_ARGUMENT, "3MF has no unit '%s'; use um, mm, cm, m, in or ft", units);
  return BP_OK;
}

static bp_status choose_bodies(mesh_job *job) {
  const bp_brep *brep = job->brep;
  const char *name = job->request->body;
  job->chosen = BP_NEW(job->pool, bool, brep->bodies.count);
  int count = 0, wires = 0;
  for (int i = 0; i < brep->bodies.count; i++) {
    const bp_body *body = &brep->bodies.at[i];
    if (name && strcmp(name, body->name) != 0) continue;
    job->chosen[i] = bp_body_faces(job->pool, body).count > 0;
    count += job->chosen[i];
    wires += body->kind == BP_WIRE;
  }
  if (!count) return BP_FAIL(job->context, BP_IMPOSSIBLE, "there are no faces to mesh; step-write writes curves");
  if (wires) bp_note(job->context, "curves and points are left out of a mesh");
  return BP_OK;
}

/* The sets are of the bodies, and after them the vertices. */
static void join_by_vertices(const mesh_job *job, int body, int *sets) {
  const bp_brep *brep = job->brep;
  bp_shell faces = bp_body_faces(job->pool, &brep->bodies.at[body]);
  BP_EACH(use, faces)
    BP_EACH(loop, brep->faces.at[use->face].loops)
      BP_EACH(trim, *loop) bp_disjoint_join(sets, body, brep->bodies.count + bp_trim_start(brep, trim));
}

/* Round a few points of each face. Control points may reach much farther, and a close box takes long. */
static bp_box rough_box(const bp_brep *brep, const bp_shell *faces) {
  enum { SAMPLES = 8 };
  bp_box box = bp_box_empty();
  BP_EACH(use, *faces) {
    const bp_face *face = &brep->faces.at[use->face];
    box = bp_box_add(box, bp_surface_point(face->surface, bp_box_centre(bp_face_domain(face))));
    BP_EACH(loop, face->loops)
      BP_EACH(trim, *loop)
        for (int i = 0; i < SAMPLES && trim->kind != BP_TRIM_POLE; i++) {
          const bp_curve *curve = brep->edges.at[trim->edge].curve;
          box = bp_box_add(box, bp_curve_point(curve, bp_curve_at(curve, i / (SAMPLES - 1.0))));
        }
  }
  return box;
}

static void gather_faces(mesh_job *job) {
  const bp_brep *brep = job->brep;
  int count = brep->bodies.count, *sets = bp_disjoint_new(job->pool, count + brep->vertices.count);
  bool *wanted = BP_NEW(job->pool, bool, count + brep->vertices.count);
  for (int i = 0; i < count; i++) join_by_vertices(job, i, sets);
  for (int i = 0; i < count; i++) wanted[bp_disjoint_find(sets, i)] |= job->chosen[i];
  for (int i = 0; i < count; i++) {
    if (!wanted[bp_disjoint_find(sets, i)]) continue;
    BP_PUSH(job->pool, job->bodies, i);
    BP_EACH(shell, brep->bodies.at[i].shells)
      BP_EACH(use, *shell) BP_PUSH(job->pool, job->faces, *use);
  }
  job->box = rough_box(brep, &job->faces);
}

static bp_fineness fineness_of(const mesh_job *job) {
  return (bp_fineness){job->chord, job->request->turn > 0 ? job->request->turn : USUAL_TURN};
}

/* A spike between the points of the rough box shows in the control points. */
static double likely_size(const mesh_job *job) {
  static const double USUAL_OVERREACH = 10;
  double size = bp_box_size(job->box);
  BP_EACH(use, job->faces)
    size = bp_max(size, bp_box_size(bp_face_box(&job->brep->faces.at[use->face])) / USUAL_OVERREACH);
  return size;
}

static bp_status check_effort(const mesh_job *job) {
  double size = bp_box_size(job->box);
  if (job->chord < FINEST_CHORD * size)
    return BP_FAIL(job->context, BP_IMPOSSIBLE, "a chord of %g mm is too fine for a part of %.4g mm; try --chord %.1g",
                   job->chord, size, SAFE_CHORD * size);
  if (job->chord >= SAFE_CHORD * likely_size(job) && fineness_of(job).turn >= USUAL_TURN) return BP_OK;
  double triangles = bp_guess_triangles(job->context, job->pool, job->brep, &job->faces, fineness_of(job));
  if (triangles <= MOST_TRIANGLES) return BP_OK;
  return BP_FAIL(job->context, BP_IMPOSSIBLE,
                 "a chord of %g mm would take some %.0f million triangles, and the most is %d million; try --chord "
                 "%.1g%s",
                 job->chord, triangles / 1e6, MOST_TRIANGLES / 1000 / 1000, 4 * job->chord * triangles / MOST_TRIANGLES,
                 fineness_of(job).turn < USUAL_TURN ? " or a wider --angle" : "");
}

static bp_status choose_chord(mesh_job *job) {
  double size = bp_box_size(job->box), asked = job->request->chord;
  bp_vec centre = bp_box_centre(job->box);
  if (!(size > 0 && (bp_norm(centre) + size) / job->unit < sqrtf(FLT_MAX)))
    return BP_FAIL(job->context, BP_IMPOSSIBLE, "faces that span %g mm cannot be meshed; check the model's units",
                   size);
  if (is_gltf(job->request->format) && bp_norm(centre) > size) job->facets.origin = bp_scale(centre, 1 / job->unit);
  bp_box held = {bp_sub(bp_scale(job->box.low, 1 / job->unit), job->facets.origin),
                 bp_sub(bp_scale(job->box.high, 1 / job->unit), job->facets.origin)};
  double step = job->facets.single ? job->unit * bp_float_step(held) : 0;
  job->chord = bp_min(asked > 0 ? asked : bp_max(USUAL_CHORD * size, FLOAT_STEPS * step), COARSEST_CHORD * size);
  if (job->chord < FLOAT_STEPS * step)
    return BP_FAIL(job->context, BP_IMPOSSIBLE,
                   "this format has single precision, which near " BP_POINT_FORMAT " comes in steps of %.2g mm, too "
                   "coarse for a chord of %.3g mm; OBJ and VTK have double precision",
                   BP_XYZ(centre), step, job->chord);
  job->float_step = step;
  job->chords = BP_NEW(job->pool, double, job->brep->bodies.count);
  BP_EACH(body, job->bodies) job->chords[*body] = job->chord;
  return BP_OK;
}

static void make_facets(mesh_job *job) {
  /* Rounding that is this small beside the chord fits in the tessellator's margin. */
  static const double NEGLIGIBLE = 0.02;
  double *chords = BP_CLONE(job->pool, job->chords, job->brep->bodies.count);
  BP_EACH(body, job->bodies)
    if (job->float_step > NEGLIGIBLE * chords[*body]) chords[*body] -= job->float_step;
  bp_facets *facets = &job->facets;
  bp_pool_free(&facets->pool);
  *facets = (bp_facets){bp_pool_new(job->pool), facets->title, facets->units, facets->single, .origin = facets->origin};
  facets->mesh =
      bp_tessellate_bodies(job->context, facets->pool, job->brep, &job->bodies, chords, fineness_of(job).turn);
  BP_EACH(node, facets->mesh.nodes) *node = bp_sub(bp_scale(*node, 1 / job->unit), facets->origin);
  BP_EACH(body, job->bodies) bp_add_meshed_body(facets, job->brep, *body);
}

/* As a part of the true volume, which is kept by body in VOLUMES. It is 0 where the chord alone vouches for it. */
static double volume_error(const mesh_job *job, const bp_meshed_body *meshed, double *volumes) {
  if (meshed->body->kind != BP_SOLID) return 0;
  bp_extent extent = bp_meshed_extent(&job->facets, meshed);
  if (job->chords[meshed->number - 1] * extent.area <= VOLUME_AIM * extent.volume) return 0;
  double *exact = &volumes[meshed->number - 1];
  if (*exact == 0) *exact = bp_body_extent(job->context, job->brep, meshed->body).volume;
  return *exact > 0 ? fabs(extent.volume / *exact - 1) : 0;
}

/* Thin parts, and small ones among large, need a finer chord than their box suggests. */
static bp_status mesh_to_volume(mesh_job *job) {
  double *volumes = BP_NEW(job->pool, double, job->brep->bodies.count);
  bool again = true;
  for (int attempt = 1; again; attempt++) {
    make_facets(job);
    again = false;
    BP_EACH(meshed, job->facets.bodies) {
      double error = volume_error(job, meshed, volumes), *chord = &job->chords[meshed->number - 1];
      if (error <= VOLUME_AIM) continue;
      double own = OWN_CHORD * sqrt(bp_meshed_extent(&job->facets, meshed).area);
      double finer = bp_max(bp_clamp(own, FINEST_CHORD * job->chord, *chord / 4), FLOAT_STEPS * job->float_step);
      if (attempt < MOST_ATTEMPTS && finer < *chord)
        *chord = finer, again = true;
      else if (error > VOLUME_LIMIT && job->chosen[meshed->number - 1])
        return BP_FAIL(job->context, BP_IMPOSSIBLE,
                       "the mesh of '%s' misses its volume by %.2g%% even at a chord of %.2g mm; model-info --check "
                       "looks for the cause, and with --chord the mesh is written regardless",
                       meshed->body->name, 100 * error, *chord);
    }
  }
  return BP_OK;
}

static bp_status settle(mesh_job *job) {
  bp_facets *facets = &job->facets;
  int stuck = bp_settle_points(job->context, facets), kept = 0;
  if (stuck != BP_NONE)
    return BP_FAIL(job->context, BP_IMPOSSIBLE,
                   "near " BP_POINT_FORMAT " the mesh is finer than single precision can hold; try a larger --chord",
                   BP_XYZ(bp_facets_place(facets, stuck)));
  facets->triangles = 0;
  BP_EACH(meshed, facets->bodies) {
    if (!job->chosen[meshed->number - 1]) continue;
    facets->triangles += meshed->triangles;
    facets->bodies.at[kept++] = *meshed;
  }
  facets->bodies.count = kept;
  return kept ? BP_OK : BP_FAIL(job->context, BP_IMPOSSIBLE, "the faces have no area, so there is nothing to mesh");
}

static bool bodies_meet(const bp_facets *facets) {
  if (facets->bodies.count == 1) return false;
  bp_node_numbers numbers = {0};
  int apart = 0;
  BP_EACH(meshed, facets->bodies) {
    bp_number_nodes(facets, meshed, 1, &numbers);
    apart += numbers.nodes.count;
  }
  bp_number_nodes(facets, facets->bodies.at, facets->bodies.count, &numbers);
  return numbers.nodes.count < apart;
}

static bp_status put_file(const mesh_job *job, bp_buffer *out) {
  bp_mesh_format format = job->request->format;
  if (format == BP_AS_3MF) return bp_put_3mf(job->context, &job->facets, out);
  if (format == BP_AS_STL && job->request->ascii)
    bp_put_ascii_stl(&job->facets, out);
  else if (format == BP_AS_STL)
    bp_put_binary_stl(job->context, &job->facets, out);
  else if (format == BP_AS_OBJ)
    bp_put_obj(&job->facets, out);
  else if (is_gltf(format))
    bp_put_gltf(&job->facets, format == BP_AS_GLB, out);
  else
    bp_put_vtk(&job->facets, format == BP_AS_VTU, job->request->ascii, out);
  return BP_OK;
}

bp_status bp_mesh_write(bp_context *context, bp_pool *scratch, const bp_model *model, const bp_mesh_request *request,
                        bp_buffer *out) {
  mesh_job job = {.context = context,
                  .pool = scratch,
                  .brep = &model->brep,
                  .request = request,
                  .facets = {.title = model->name && *model->name ? model->name : NULL,
                             .single = request->format == BP_AS_STL || is_gltf(request->format)}};
  BP_TRY(choose_units(&job));
  if (!job.brep->bodies.count && model->layout.stacks.count)
    return BP_FAIL(context, BP_IMPOSSIBLE, "the model has only sections; skin-fair makes a solid of them");
  BP_TRY(bp_plan_export(context, scratch, model, request->body, job.facets.units, &(bp_export){0}));
  BP_TRY(choose_bodies(&job));
  gather_faces(&job);
  BP_TRY(choose_chord(&job));
  BP_TRY(check_effort(&job));
  if (request->chord > 0)
    make_facets(&job);
  else
    BP_TRY(mesh_to_volume(&job));
  BP_TRY(settle(&job));
  bp_report_text(context, "units", job.facets.units);
  bp_report_number(context, "chord", job.chord);
  bp_report_number(context, "triangles", job.facets.triangles);
  BP_TRY(bp_review_facets(context, job.brep, &job.facets, job.chords));
  if (request->format == BP_AS_STL && bodies_meet(&job.facets))
    bp_note(context, "bodies meet in this file and STL does not keep them apart; --body writes one");
  BP_TRY(put_file(&job, out));
  bp_report_number(context, "bytes", (double)out->size);
  return BP_OK;
}
