#include "blade/orient.h"

#include "blade/passage.h"
#include "brep/check.h"
#include "brep/sew.h"
#include "brep/wire_copies.h"

static const double SAME_CURVE = 1e-6; /* of the model's size */

static bp_status withhold_unsound(bp_context *context, bp_pool *scratch, bp_brep *brep) {
  BP_EACH(body, brep->bodies) {
    if (body->kind != BP_SOLID) continue;
    bp_status status = bp_check_body(context, scratch, brep, body, NULL);
    if (status == BP_OK) continue;
    if (status != BP_UNSOUND) return status;
    bp_note(context, "'%s' is closed but not sound, and stays a sheet: %s", body->name, bp_context_message(context));
    body->kind = BP_SHEET;
  }
  return BP_OK;
}

static bp_status check_changed(bp_context *context, bp_pool *scratch, const bp_brep *brep, const bp_ints *changed) {
  BP_EACH(body, *changed) {
    bp_status status = bp_check_body(context, scratch, brep, &brep->bodies.at[*body], NULL);
    if (status != BP_OK)
      return BP_FAIL(context, status, "taking the blade out of its passage leaves no sound solid: %s",
                     bp_context_message(context));
  }
  return BP_OK;
}

void bp_report_roles(bp_context *context, const bp_brep *brep, const bp_body *body) {
  bp_report_object(context, "roles");
  for (bp_role role = BP_ROLE_NONE + 1; role < BP_ROLE_COUNT; role++) {
    int count = bp_count_role(brep, body, role);
    if (count) bp_report_number(context, bp_role_name(role), count);
  }
  bp_report_close(context);
}

static void report_body(bp_context *context, const bp_brep *brep, const bp_body *body) {
  int faces = 0;
  BP_EACH(shell, body->shells) faces += shell->count;
  bp_report_object(context, NULL);
  bp_report_text(context, "name", body->name);
  bp_report_flag(context, "solid", body->kind == BP_SOLID);
  bp_report_number(context, "faces", faces);
  bp_report_roles(context, brep, body);
  bp_report_close(context);
}

void bp_report_row(bp_context *context, const bp_row *row) {
  if (row->has_axis) {
    bp_report_object(context, "axis");
    bp_report_point(context, "origin", row->origin);
    bp_report_point(context, "direction", row->axis);
    bp_report_close(context);
  }
  if (row->blades > 0) bp_report_number(context, "blades", row->blades);
}

static void report(bp_context *context, const bp_brep *brep, const bp_row *row) {
  bp_report_row(context, row);
  bp_report_array(context, "bodies");
  BP_EACH(body, brep->bodies) report_body(context, brep, body);
  bp_report_close(context);
}

bp_status bp_orient(bp_context *context, bp_pool *scratch, bp_brep *brep, bp_row *row, double *tolerance) {
  bp_brep work = bp_brep_copy(brep->pool, brep);
  bp_reunite_passages(context, scratch, &work, row);
  BP_TRY(bp_sew(context, scratch, &work, tolerance));
  BP_TRY(withhold_unsound(context, scratch, &work));
  int copies = bp_drop_wire_copies(scratch, &work, bp_max(*tolerance, SAME_CURVE * bp_brep_size(&work)));
  if (copies > 0) bp_note(context, "left out %d loose curves and points that repeat the solids' edges", copies);
  bp_machine machine = bp_study_machine(context, scratch, &work, row);
  bp_ints changed = {0};
  BP_TRY(bp_clear_passages(context, scratch, &work, &machine, &changed));
  if (changed.count > 0) {
    bp_brep_compact(&work);
    BP_TRY(check_changed(context, scratch, &work, &changed));
    machine = bp_study_machine(context, scratch, &work, row);
  }
  bp_assign_roles(scratch, &machine, &work, row);
  bp_name_bodies(scratch, &machine, &work);
  *brep = work;
  *row = machine.row;
  report(context, brep, row);
  return BP_OK;
}
