#include "model/summary.h"

#include "blade/orient.h"
#include "brep/check.h"
#include "brep/measure.h"
#include "brep/sampled_box.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  const bp_brep *brep;
  bp_body_summary *summary;
} face_job;

static void measure_face(void *data, int index) {
  const face_job *job = data;
  const bp_face *face = &job->brep->faces.at[job->summary->faces.at[index].face];
  job->summary->face_areas[index] = bp_face_extent(face, bp_xyz(0, 0, 0)).area;
}

bp_body_summary bp_summarise_body(bp_context *context, bp_pool *pool, const bp_brep *brep, const bp_body *body,
                                  bool each_face) {
  bp_mass mass = body->kind == BP_SOLID ? bp_body_mass(context, brep, body) : (bp_mass){0};
  bp_extent extent = body->kind == BP_SOLID ? mass.extent : bp_body_extent(context, brep, body);
  bp_pool *scratch = bp_pool_new(pool);
  bp_body_summary summary = {.faces = bp_body_faces(pool, body),
                             .free_edges = bp_body_free_edges(scratch, brep, body).count,
                             .box = bp_body_sampled_box(scratch, brep, body),
                             .mass = mass,
                             .area = extent.area,
                             .volume = extent.volume,
                             .tolerance = bp_body_tolerance(brep, body)};
  bp_pool_free(&scratch);
  BP_EACH(use, summary.faces) summary.roles[brep->faces.at[use->face].role]++;
  if (each_face) {
    summary.face_areas = BP_NEW(pool, double, summary.faces.count);
    bp_parallel(context, summary.faces.count, measure_face, &(face_job){brep, &summary});
  }
  return summary;
}

bp_status bp_check_model(bp_context *context, bp_pool *scratch, const bp_model *model) {
  const bp_brep *brep = &model->brep;
  BP_TRY(bp_check_structure(context, brep));
  for (int i = 0; i < brep->bodies.count; i++) {
    bp_progress(context, "checking bodies", i, brep->bodies.count);
    bp_pool *pool = bp_pool_new(scratch);
    BP_TRY(bp_check_body(context, pool, brep, &brep->bodies.at[i], NULL));
    bp_pool_free(&pool);
  }
  return BP_OK;
}

static int compare_names(const void *a, const void *b) {
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void report_face_names(bp_context *context, bp_pool *scratch, const bp_brep *brep, const bp_shell *faces) {
  const char **names = BP_NEW(scratch, const char *, faces->count);
  size_t count = 0;
  BP_EACH(use, *faces)
    if (brep->faces.at[use->face].name) names[count++] = brep->faces.at[use->face].name;
  qsort(names, count, sizeof *names, compare_names);
  bp_report_array(context, "names");
  for (size_t i = 0; i < count; i++)
    if (!i || strcmp(names[i - 1], names[i]) != 0) bp_report_text(context, NULL, names[i]);
  bp_report_close(context);
}

static void report_colour(bp_context *context, bp_colour colour) {
  if (colour.given) bp_report_point(context, "colour", bp_xyz(colour.red, colour.green, colour.blue));
}

static void report_faces(bp_context *context, const bp_brep *brep, const bp_body_summary *summary) {
  bp_report_array(context, "face_list");
  for (int i = 0; i < summary->faces.count; i++) {
    const bp_face *face = &brep->faces.at[summary->faces.at[i].face];
    bp_report_object(context, NULL);
    bp_report_number(context, "number", summary->faces.at[i].face + 1);
    bp_report_text(context, "name", face->name);
    bp_report_text(context, "role", face->role == BP_ROLE_NONE ? NULL : bp_role_name(face->role));
    bp_report_text(context, "surface", bp_shape_names[face->surface->shape.kind]);
    bp_report_number(context, "area", summary->face_areas[i]);
    report_colour(context, face->colour);
    bp_report_close(context);
  }
  bp_report_close(context);
}

static void report_box(bp_context *context, bp_box box) {
  bp_report_object(context, "box");
  bp_report_point(context, "low", box.low);
  bp_report_point(context, "high", box.high);
  bp_report_close(context);
}

/* What takes a volume to a mass in kilograms; 1 if the density is not known. */
static double weight_of(const bp_body_summary *summary) { return summary->density > 0 ? 1e-9 * summary->density : 1; }

static const char *inertia_unit(const bp_body_summary *summary) { return summary->density > 0 ? "kg mm^2" : "mm^5"; }

static void report_mass(bp_context *context, const bp_row *row, const bp_body_summary *summary) {
  const bp_mass *mass = &summary->mass;
  double weight = weight_of(summary);
  if (summary->density > 0) {
    bp_report_number(context, "density", summary->density);
    bp_report_number(context, "mass", weight * summary->volume);
  }
  bp_report_point(context, "centroid", mass->centroid);
  bp_report_object(context, "inertia");
  bp_report_text(context, "unit", inertia_unit(summary));
  bp_report_array(context, "tensor");
  const bp_vec rows[] = {mass->inertia.x, mass->inertia.y, mass->inertia.z};
  for (int i = 0; i < BP_LENGTH(rows); i++) bp_report_point(context, NULL, bp_scale(rows[i], weight));
  bp_report_close(context);
  bp_report_point(context, "principal", bp_scale(bp_principal_moments(mass), weight));
  if (row->has_axis) bp_report_number(context, "about_axis", weight * bp_moment_about(mass, row->origin, row->axis));
  bp_report_close(context);
}

static void report_body(bp_context *context, bp_pool *scratch, const bp_model *model, const bp_body *body,
                        const bp_body_summary *summary) {
  const bp_brep *brep = &model->brep;
  bp_report_object(context, NULL);
  bp_report_text(context, "name", body->name);
  bp_report_text(context, "kind", bp_body_kind_names[body->kind]);
  bp_report_number(context, "faces", summary->faces.count);
  bp_report_number(context, "area", summary->area);
  bp_report_number(context, "volume", summary->volume);
  bp_report_number(context, "free_edges", summary->free_edges);
  bp_report_number(context, "tolerance", summary->tolerance);
  bp_report_number(context, "shells", body->shells.count);
  bp_report_number(context, "curves", body->edges.count);
  bp_report_number(context, "points", body->vertices.count);
  report_box(context, summary->box);
  if (summary->volume > 0) report_mass(context, &model->row, summary);
  report_colour(context, body->colour);
  bp_report_roles(context, brep, body);
  report_face_names(context, scratch, brep, &summary->faces);
  if (summary->face_areas) report_faces(context, brep, summary);
  bp_report_close(context);
}

static bool continues_option(const bp_history_step *step, int index) {
  return index > 0 && strcmp(step->options.at[index - 1].name, step->options.at[index].name) == 0;
}

/* An option with several values becomes an array. */
static void report_step(bp_context *context, const bp_history_step *step) {
  bp_report_object(context, NULL);
  bp_report_text(context, "program", step->program);
  bp_report_text(context, "version", step->version);
  bp_report_object(context, "options");
  for (int i = 0; i < step->options.count; i++) {
    const bp_setting *option = &step->options.at[i];
    bool earlier = continues_option(step, i), later = i + 1 < step->options.count && continues_option(step, i + 1);
    if (later && !earlier) bp_report_array(context, option->name);
    bp_report_text(context, earlier || later ? NULL : option->name, option->value);
    if (earlier && !later) bp_report_close(context);
  }
  bp_report_close(context);
  bp_report_close(context);
}

static int stack_points(const bp_stack *stack) {
  int count = 0;
  BP_EACH(section, stack->sections) count += section->points.count;
  return count;
}

static bp_box stack_box(const bp_stack *stack) {
  bp_box box = bp_box_empty();
  BP_EACH(section, stack->sections) box = bp_box_join(box, bp_section_box(section));
  return box;
}

void bp_report_layout(bp_context *context, const bp_layout *layout) {
  if (layout->stacks.count) {
    bp_report_array(context, "stacks");
    BP_EACH(stack, layout->stacks) {
      bp_report_object(context, NULL);
      bp_report_text(context, "name", stack->name);
      bp_report_number(context, "sections", stack->sections.count);
      bp_report_number(context, "points", stack_points(stack));
      report_box(context, stack_box(stack));
      bp_report_close(context);
    }
    bp_report_close(context);
  }
  if (layout->hub.points.count) bp_report_number(context, "hub_points", layout->hub.points.count);
  if (layout->shroud.points.count) bp_report_number(context, "shroud_points", layout->shroud.points.count);
  if (layout->tip_gap[0] == 0 && layout->tip_gap[1] == 0) return;
  bp_report_array(context, "tip_gap");
  for (int i = 0; i < 2; i++) bp_report_number(context, NULL, layout->tip_gap[i]);
  bp_report_close(context);
}

void bp_report_model(bp_context *context, bp_pool *scratch, const bp_model *model, const bp_body_summary *summaries) {
  bp_report_text(context, "name", model->name);
  bp_report_row(context, &model->row);
  bp_report_layout(context, &model->layout);
  bp_report_array(context, "bodies");
  for (int i = 0; i < model->brep.bodies.count; i++)
    report_body(context, scratch, model, &model->brep.bodies.at[i], &summaries[i]);
  bp_report_close(context);
  bp_report_array(context, "history");
  BP_EACH(step, model->history) report_step(context, step);
  bp_report_close(context);
}

void bp_put_printable(bp_buffer *out, const char *before, const char *text) {
  bp_buffer_text(out, before);
  for (; *text; text++) bp_buffer_add(out, (unsigned char)*text < ' ' ? "?" : text, 1);
}

static void describe_faces(bp_buffer *out, const bp_brep *brep, const bp_body_summary *summary) {
  const char *separator = "  roles       ";
  for (bp_role role = BP_ROLE_NONE + 1; role < BP_ROLE_COUNT; role++) {
    if (!summary->roles[role]) continue;
    bp_buffer_format(out, "%s%s %d", separator, bp_role_name(role), summary->roles[role]);
    separator = ", ";
  }
  if (summary->roles[BP_ROLE_NONE] < summary->faces.count) bp_buffer_text(out, "\n");
  for (int i = 0; summary->face_areas && i < summary->faces.count; i++) {
    int face = summary->faces.at[i].face;
    bp_put_printable(out, "  ", bp_face_label(out->pool, brep, face));
    bp_buffer_format(out, ": %s, %.9g mm^2\n", bp_shape_names[brep->faces.at[face].surface->shape.kind],
                     summary->face_areas[i]);
  }
}

/* Rounding is not shown as a tiny number. */
static bp_vec without_noise(bp_vec value, double size) {
  double least = 1e-9 * size;
  return bp_xyz(fabs(value.x) > least ? value.x : 0, fabs(value.y) > least ? value.y : 0,
                fabs(value.z) > least ? value.z : 0);
}

static void describe_mass(bp_buffer *out, const bp_row *row, const bp_body_summary *summary) {
  double weight = weight_of(summary);
  bp_vec centroid = without_noise(summary->mass.centroid, bp_box_size(summary->box));
  bp_vec principal = bp_scale(bp_principal_moments(&summary->mass), weight);
  if (summary->density > 0)
    bp_buffer_format(out, "  mass        %.6g kg at %.6g kg/m^3\n", weight * summary->volume, summary->density);
  bp_buffer_format(out, "  centroid    " BP_POINT_FORMAT "\n  inertia     principal %.6g, %.6g, %.6g", BP_XYZ(centroid),
                   BP_XYZ(principal));
  if (row->has_axis)
    bp_buffer_format(out, "; about the axis %.6g", weight * bp_moment_about(&summary->mass, row->origin, row->axis));
  bp_buffer_format(out, " %s\n", inertia_unit(summary));
}

static void describe_body(bp_buffer *out, const bp_model *model, const bp_body *body, const bp_body_summary *summary) {
  bp_buffer_format(out, "\n%s", bp_body_kind_names[body->kind]);
  bp_put_printable(out, " ", body->name);
  if (body->kind == BP_WIRE)
    bp_buffer_format(out, "\n  curves      %d\n  points      %d\n", body->edges.count, body->vertices.count);
  else
    bp_buffer_format(out, "\n  faces       %d\n  free edges  %d\n  area        %.9g mm^2\n", summary->faces.count,
                     summary->free_edges, summary->area);
  if (body->kind == BP_SOLID) bp_buffer_format(out, "  volume      %.9g mm^3\n", summary->volume);
  if (summary->volume > 0) describe_mass(out, &model->row, summary);
  if (body->kind == BP_SOLID && body->shells.count > 1)
    bp_buffer_format(out, "  voids       %d\n", body->shells.count - 1);
  bp_buffer_format(out, "  tolerance   %.3g mm\n  box         " BP_POINT_FORMAT " to " BP_POINT_FORMAT "\n",
                   summary->tolerance, BP_XYZ(summary->box.low), BP_XYZ(summary->box.high));
  describe_faces(out, &model->brep, summary);
}

static void describe_layout(bp_buffer *out, const bp_layout *layout) {
  BP_EACH(stack, layout->stacks) {
    bp_put_printable(out, "  stack       ", stack->name);
    bp_buffer_format(out, ": %d sections, %d points\n", stack->sections.count, stack_points(stack));
  }
  if (layout->hub.points.count) bp_buffer_format(out, "  hub         %d points\n", layout->hub.points.count);
  if (layout->shroud.points.count) bp_buffer_format(out, "  shroud      %d points\n", layout->shroud.points.count);
  if (layout->tip_gap[0] != 0 || layout->tip_gap[1] != 0)
    bp_buffer_format(out, "  tip gap     %.6g to %.6g mm, not yet cut\n", layout->tip_gap[0], layout->tip_gap[1]);
}

void bp_describe_model(bp_buffer *out, const bp_model *model, const bp_body_summary *summaries) {
  const bp_row *row = &model->row;
  bp_put_printable(out, "model         ", model->name ? model->name : "(no name)");
  bp_buffer_format(out, "\n  bodies      %d\n", model->brep.bodies.count);
  if (row->has_axis)
    bp_buffer_format(out, "  axis        " BP_POINT_FORMAT " through " BP_POINT_FORMAT "\n", BP_XYZ(row->axis),
                     BP_XYZ(row->origin));
  if (row->blades) bp_buffer_format(out, "  blades      %d\n", row->blades);
  describe_layout(out, &model->layout);
  BP_EACH(step, model->history) {
    bp_put_printable(out, step == model->history.at ? "  made by     " : "              ", step->program);
    for (int i = 0; i < step->options.count; i++) {
      if (!continues_option(step, i)) bp_put_printable(out, " --", step->options.at[i].name);
      bp_put_printable(out, " ", step->options.at[i].value);
    }
    bp_put_printable(out, " (", step->version);
    bp_buffer_text(out, ")\n");
  }
  for (int i = 0; i < model->brep.bodies.count; i++)
    describe_body(out, model, &model->brep.bodies.at[i], &summaries[i]);
}
