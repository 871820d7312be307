/* Readers mend a wrong parameter curve in silence. Here each is put through its entity's definition instead. */
#include "support/unit.h"

#include "base/number.h"
#include "brep/measure.h"
#include "format/iges/iges_write_geometry.h"
#include "support/exported.h"
#include "support/stacks.h"

#include <stdlib.h>

enum { LINE = 81, DATA_COLUMNS = 64, MATRIX_COLUMN = 48 };
static const double ACCURACY = 1e-7;

typedef struct {
  bp_pool *pool;
  bp_iges_out out;
} sheet;

/* The entity's type and then its parameters. */
static const double *parameters(const sheet *file, double entity) {
  bp_doubles values = {0};
  const bp_buffer *text = &file->out.parameters;
  for (const char *line = text->bytes; line < text->bytes + text->size; line += LINE) {
    double value = 0;
    if (strtol(line + DATA_COLUMNS, NULL, 10) != (long)entity) continue;
    for (const char *at = line; (at = bp_parse_double(at, line + DATA_COLUMNS, &value)); at++)
      BP_PUSH(file->pool, values, value);
  }
  assert_non_null(values.at);
  return values.at;
}

static bp_vec triple(const double *values) { return bp_xyz(values[0], values[1], values[2]); }
static bp_vec pointed_at(const sheet *file, double entity) { return triple(parameters(file, entity) + 1); }

static bp_vec generatrix_point(const sheet *file, double entity, double t) {
  const double *p = parameters(file, entity);
  if (p[0] == 110) return bp_lerp(triple(p + 1), triple(p + 4), t);
  if (p[0] == 100) {
    const double *m = parameters(
        file, (double)strtol(file->out.directory.bytes + ((long)entity - 1) * LINE + MATRIX_COLUMN, NULL, 10));
    bp_vec on = bp_uv(p[4] * cos(t), p[4] * sin(t));
    return bp_xyz(bp_dot(triple(m + 1), on) + m[4], bp_dot(triple(m + 5), on) + m[8],
                  bp_dot(triple(m + 9), on) + m[12]);
  }
  bp_curve *curve = bp_curve_new(file->pool, (int)p[2], (int)p[1] + 1);
  const double *weights = p + 7 + bp_knot_count(&curve->basis);
  for (int i = 0; i < bp_knot_count(&curve->basis); i++) curve->basis.knots[i] = p[7 + i];
  for (int i = 0; i < curve->basis.count; i++)
    curve->points[i] = bp_weighted(triple(weights + curve->basis.count + 3 * i), weights[i]);
  return bp_curve_point(curve, t);
}

static bp_vec entity_point(const sheet *file, int entity, bp_vec uv) {
  const double *p = parameters(file, entity);
  int type = (int)p[0];
  if (type == 120) {
    const double *line = parameters(file, p[1]);
    assert_true(uv.y > p[3] - 1e-6 && uv.y < p[4] + 1e-6);
    bp_affine turn = bp_affine_rotation(triple(line + 1), bp_unit(bp_sub(triple(line + 4), triple(line + 1))), uv.y);
    return bp_affine_point(&turn, generatrix_point(file, p[2], uv.x));
  }
  const int reference[] = {3, 4, 5, 4, 5};
  bp_vec z = pointed_at(file, p[type == 196 ? 3 : 2]), x = pointed_at(file, p[reference[(type - 190) / 2]]);
  bp_affine frame = {x, bp_cross(z, x), z, pointed_at(file, p[1])};
  double u = uv.x * BP_DEGREE, v = uv.y * BP_DEGREE;
  if (type == 190) return bp_affine_point(&frame, uv);
  if (type == 196) return bp_affine_point(&frame, bp_scale(bp_xyz(cos(v) * cos(u), cos(v) * sin(u), sin(v)), p[2]));
  double radius = p[3] + (type == 198 ? p[4] * cos(u) : 0) + (type == 194 ? uv.y * tan(p[4] * BP_DEGREE) : 0);
  if (type == 198) return bp_affine_point(&frame, bp_xyz(radius * cos(v), -radius * sin(v), p[4] * sin(u)));
  return bp_affine_point(&frame, bp_xyz(radius * cos(u), radius * sin(u), uv.y));
}

static void assert_chart(const sheet *file, const bp_brep *brep, const bp_face *face, const bp_iges_chart *chart) {
  BP_EACH(trim, face->loops.at[0]) {
    const bp_curve *uv = bp_iges_trim_curve(file->pool, brep, face, trim, chart, ACCURACY);
    for (int i = 0; i <= 13; i++) {
      const bp_curve *edge = trim->kind == BP_TRIM_POLE ? NULL : brep->edges.at[trim->edge].curve;
      double share = bp_iges_runs_back(trim, chart) ? 1 - i / 13.0 : i / 13.0;
      bp_vec expected = edge ? bp_curve_point(edge, bp_curve_at(edge, share)) : brep->vertices.at[trim->vertex].point;
      bp_vec found = entity_point(file, chart->entity, bp_curve_point(uv, bp_curve_at(uv, i / 13.0)));
      assert_vec_near(bp_scale(found, file->out.unit), expected, 3 * ACCURACY);
    }
  }
  bp_vec ours = bp_box_centre(bp_face_domain(face)), at = ours, slope = {0};
  bp_chart_bend(&chart->map, &at, &slope);
  at = bp_affine_point(&chart->map.linear, at);
  bp_vec centre = entity_point(file, chart->entity, at);
  bp_vec du = bp_sub(entity_point(file, chart->entity, bp_add(at, bp_uv(1e-4, 0))), centre);
  bp_vec dv = bp_sub(entity_point(file, chart->entity, bp_add(at, bp_uv(0, 1e-4))), centre);
  assert_near(bp_dot(bp_unit(bp_cross(du, dv)), bp_surface_normal(face->surface, ours)), chart->map.mirrored ? -1 : 1,
              1e-6);
}

static void assert_every_chart(unit *u) {
  bp_brep *brep = &u->model->brep;
  bp_set_askew(u);
  BP_EACH(face, brep->faces)
    for (int way = 0; way < 3; way++) {
      sheet file = {u->pool, bp_iges_out_new(u->pool, 25.4)};
      bp_iges_chart chart = way == 2 ? bp_iges_add_face_surface(&file.out, u->pool, face->surface)
                                     : bp_iges_add_base_surface(&file.out, u->pool, face->surface, way == 1);
      assert_true(way == 2 || chart.map.mirrored == (way == 1));
      assert_chart(&file, brep, face, &chart);
    }
}

static void whole_turns(void **state) {
  unit *u = *state;
  bp_add_chessman(u->context, &u->model->brep, false);
  bp_add_chessman(u->context, &u->model->brep, true);
  assert_every_chart(u);
}

static void part_turns_and_whole_tubes(void **state) {
  unit *u = *state;
  bp_add_part_turns(u);
  assert_every_chart(u);
}

static void trims_are_brought_into_step_with_their_edges(void **state) {
  unit *u = *state;
  bp_add_chessman(u->context, &u->model->brep, false);
  BP_EACH(edge, u->model->brep.edges) {
    double cut = bp_curve_at(edge->curve, 0.3);
    const bp_curve *parts[] = {
        bp_curve_with_domain(u->pool, bp_curve_part(u->pool, edge->curve, bp_curve_start(edge->curve), cut), -20, 0),
        bp_curve_part(u->pool, edge->curve, cut, bp_curve_end(edge->curve))};
    edge->curve = bp_curve_join(u->pool, parts, 2);
  }
  assert_every_chart(u);
}

int main(void) {
  const struct CMUnitTest tests[] = {UNIT_TEST(whole_turns), UNIT_TEST(part_turns_and_whole_tubes),
                                     UNIT_TEST(trims_are_brought_into_step_with_their_edges)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
