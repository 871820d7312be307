#include "format/import/import.h"

#include "base/namesakes.h"
#include "brep/check.h"
#include "brep/measure.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_NOTES = 10 };
/* A share of the model's size. */
static const double gap_worth_a_note = 1e-3;

bool bp_import_is_closed(const bp_import *job, const bp_shell *faces, bool flagged) {
  bp_doubles runs = {0};
  BP_EACH(use, *faces)
    BP_EACH(border, job->plans.at[use->face].borders)
      BP_EACH(edge, border->uses)
        BP_PUSH(job->scratch, runs, 2.0 * edge->edge + (edge->reversed != (flagged && use->reversed)));
  if (runs.count == 0 || runs.count % 2 != 0) return false;
  bp_sort_doubles(runs.at, runs.count);
  for (int i = 0; i < runs.count; i += 2)
    if (fmod(runs.at[i], 2) != 0 || runs.at[i + 1] != runs.at[i] + 1) return false;
  return true;
}

void bp_border_reverse(bp_border *border) {
  for (int i = 0, k = border->uses.count - 1; i < k; i++, k--) {
    bp_border_edge first = border->uses.at[i];
    border->uses.at[i] = border->uses.at[k];
    border->uses.at[k] = first;
  }
  BP_EACH(edge, border->uses) edge->reversed = !edge->reversed;
}

static void map_curves(const bp_import *job, int plan, bp_curve_list *curves) {
  BP_EACH(curve, *curves) *curve = bp_given_uv(job->brep->pool, &job->sources.at[plan].surface, *curve);
}

static void map_parameters(void *data, int plan) {
  const bp_import *job = data;
  BP_EACH(border, job->plans.at[plan].borders) {
    map_curves(job, plan, &border->uv);
    BP_EACH(use, border->uses) map_curves(job, plan, &use->uv);
  }
}

static void note_entity(const bp_import *job, const void *entity, const char *remark) {
  bp_note(job->context, "%s, %s: %s", job->file_name, job->locate(job->file, entity), remark);
}

static bp_status report_plans(const bp_import *job) {
  int lost = 0, bridged = 0;
  for (int i = 0; i < job->plans.count; i++) {
    const bp_face_plan *plan = &job->plans.at[i];
    const void *entity = job->sources.at[i].entity;
    if (plan->fault && job->brep->faces.count == 0)
      return BP_FAIL(job->context, BP_BAD_INPUT, "%s, %s: %s", job->file_name, job->locate(job->file, entity),
                     plan->fault);
    if (plan->fault && lost++ < MOST_NOTES)
      note_entity(job, entity, bp_format(job->scratch, "FACE LEFT OUT: %s", plan->fault));
    if (!plan->fault && plan->bridged > 0 && bridged++ < MOST_NOTES)
      note_entity(job, entity,
                  bp_format(job->scratch, "a gap of %.3g mm in its border was closed with an edge", plan->bridged));
  }
  if (lost > MOST_NOTES) bp_note(job->context, "%s: %d FACES LEFT OUT in all", job->file_name, lost);
  if (bridged > MOST_NOTES) bp_note(job->context, "%s: %d faces in all had such gaps", job->file_name, bridged);
  bp_report_number(job->context, "faces_left_out", lost);
  bp_report_number(job->context, "faces_with_bridged_gaps", bridged);
  return BP_OK;
}

static void make_sheet(bp_pool *pool, bp_body *body) {
  body->kind = BP_SHEET;
  body->shells.at[0] = bp_body_faces(pool, body);
  body->shells.count = 1;
}

/* False if nothing is left of the body. */
static bool resolve_faces(const bp_import *job, bp_body *body) {
  bp_body planned = *body;
  bool lost = false;
  body->shells = (__typeof__(body->shells)){0};
  BP_EACH(shell, planned.shells) {
    bp_shell faces = {0};
    BP_EACH(use, *shell) {
      const bp_face_plan *plan = &job->plans.at[use->face];
      bool reversed = use->reversed != (plan->turned && job->sources.at[use->face].by_loops);
      if (plan->face_count == 0 && planned.shells.count > 1) lost = true;
      for (int i = 0; i < plan->face_count; i++)
        BP_PUSH(job->brep->pool, faces, (bp_face_use){plan->first_face + i, reversed});
    }
    if (faces.count > 0) BP_PUSH(job->brep->pool, body->shells, faces);
  }
  /* Without one of its shells a solid would be sound, and wrong. */
  if (lost && body->shells.count > 0) make_sheet(job->brep->pool, body);
  return body->kind == BP_WIRE || body->shells.count > 0;
}

void bp_number_namesakes(bp_pool *scratch, bp_brep *brep) {
  const char **names = BP_NEW(scratch, const char *, brep->bodies.count);
  for (int i = 0; i < brep->bodies.count; i++) names[i] = brep->bodies.at[i].name;
  bp_make_distinct(brep->pool, names, brep->bodies.count, '-');
  for (int i = 0; i < brep->bodies.count; i++) brep->bodies.at[i].name = names[i];
}

/* Files differ on which way a void's faces point, and some turn a whole solid inside out: the volume tells.
   Returns whether any shell was turned. */
static bool turn_outward(const bp_import *job, bp_body *body) {
  bool turned = false;
  for (int i = 0; i < body->shells.count; i++) {
    if ((bp_shell_extent(job->context, job->brep, &body->shells.at[i]).volume > 0) == (i == 0)) continue;
    BP_EACH(use, body->shells.at[i]) use->reversed = !use->reversed;
    turned = true;
  }
  return turned;
}

/* With gaps as wide as the solid its trims are noise, and the check would compare each piece of them with every other.
 */
static bool has_wild_gaps(const bp_import *job, const bp_body *body) {
  const double wild = 0.25;
  bp_box box = bp_box_empty();
  bp_shell faces = bp_body_faces(job->scratch, body);
  BP_EACH(use, faces)
    BP_EACH(loop, job->brep->faces.at[use->face].loops)
      BP_EACH(trim, *loop)
        if (trim->kind != BP_TRIM_POLE) box = bp_box_join(box, bp_curve_box(job->brep->edges.at[trim->edge].curve));
  return bp_box_size(box) > 0 && bp_body_tolerance(job->brep, body) > wild * bp_box_size(box);
}

/* Why the body is no sound solid, or null. */
static const char *solid_fault(const bp_import *job, bp_body *body) {
  bp_context *context = job->context;
  if (has_wild_gaps(job, body))
    return bp_format(job->scratch, "it has a gap of %.3g mm, about as wide as itself",
                     bp_body_tolerance(job->brep, body));
  if (bp_check_body(context, job->scratch, job->brep, body, NULL) == BP_OK) return NULL;
  if (turn_outward(job, body) && bp_check_body(context, job->scratch, job->brep, body, NULL) == BP_OK) return NULL;
  return bp_context_message(context);
}

static void settle_solid(const bp_import *job, bp_body *body, const void *entity) {
  const char *fault = solid_fault(job, body);
  if (!fault) return;
  note_entity(job, entity, bp_format(job->scratch, "NOT A SOUND SOLID, so it is read as a sheet: %s", fault));
  make_sheet(job->brep->pool, body);
}

static void report_gaps(const bp_import *job) {
  const bp_vertex *worst = NULL;
  double gap = 0;
  BP_EACH(edge, job->brep->edges) {
    const bp_vertex *start = &job->brep->vertices.at[edge->start];
    if (!(bp_max(edge->gap, start->gap) > gap)) continue;
    gap = bp_max(edge->gap, start->gap);
    worst = start;
  }
  bp_report_number(job->context, "tolerance", gap);
  if (worst && gap > gap_worth_a_note * bp_brep_size(job->brep))
    bp_note(job->context, "%s: the edge from " BP_POINT_FORMAT " misses its face or vertex by %.3g mm", job->file_name,
            BP_XYZ(worst->point), gap);
}

bp_status bp_import_build(bp_import *job) {
  static const char *const plain_names[] = {[BP_SOLID] = "solid", [BP_SHEET] = "sheet", [BP_WIRE] = "wire"};
  bp_brep *brep = job->brep;
  bp_parallel(job->context, job->plans.count, map_parameters, job);
  bp_build_faces(job->context, job->scratch, brep, job->plans.at, job->plans.count);
  BP_TRY(report_plans(job));
  BP_EACH(made, job->bodies) {
    bp_body body = made->body;
    made->index = resolve_faces(job, &body) ? brep->bodies.count : BP_NONE;
    if (!body.name) body.name = plain_names[body.kind];
    if (made->index != BP_NONE) BP_PUSH(brep->pool, brep->bodies, body);
  }
  bp_brep_compact(brep);
  if (bp_check_structure(job->context, brep) != BP_OK)
    return BP_FAIL(job->context, BP_BAD_INPUT, "%s: its topology contradicts itself: %s", job->file_name,
                   bp_context_message(job->context));
  BP_TRY(bp_import_check_range(job, brep));
  bp_measure_gaps(job->context, brep, NULL);
  BP_TRY(bp_import_check_gaps(job, brep));
  report_gaps(job);
  BP_EACH(made, job->bodies)
    if (made->index != BP_NONE && brep->bodies.at[made->index].kind == BP_SOLID)
      settle_solid(job, &brep->bodies.at[made->index], made->entity);
  return BP_OK;
}
