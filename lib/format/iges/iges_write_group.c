/* Bodies without topology: trimmed surfaces (144), curves and points in a group (402). */
#include "format/iges/iges_write_body.h"

enum { PREFER_PARAMETERS = 1, PREFER_SPACE = 2, UNORDERED_GROUP = 7 };

static int add_composite(bp_iges_out *out, const bp_ints *curves, bp_iges_status use) {
  if (curves->count < 2) return curves->count ? curves->at[0] : 0;
  bp_iges_begin(out, (bp_iges_heading){.type = 102, .use = use});
  bp_iges_put_int(out, curves->count);
  BP_EACH(curve, *curves) bp_iges_put_int(out, *curve);
  return bp_iges_end(out, 0);
}

static int add_boundary(const bp_iges_writer *writer, bp_pool *pool, const bp_face *face, const bp_loop *loop,
                        const bp_iges_chart *chart) {
  bp_iges_out *out = writer->out;
  bp_ints in_space = {0}, in_uv = {0};
  for (int i = 0; i < loop->count; i++) {
    const bp_trim *trim = bp_iges_trim_at(loop, chart, i);
    if (trim->kind != BP_TRIM_POLE) {
      const bp_curve *curve = writer->brep->edges.at[trim->edge].curve;
      BP_PUSH(pool, in_space,
              bp_iges_add_curve(out, bp_iges_runs_back(trim, chart) ? bp_curve_reverse(pool, curve) : curve,
                                (bp_iges_heading){.use = BP_IGES_PART}));
    }
    if (!chart->has_curves) continue;
    const bp_curve *uv = bp_iges_trim_curve(pool, writer->brep, face, trim, chart, writer->accuracy);
    BP_PUSH(pool, in_uv, bp_iges_add_uv_curve(out, uv));
  }
  int uv = add_composite(out, &in_uv, BP_IGES_PART_IN_UV), space = add_composite(out, &in_space, BP_IGES_PART);
  const int fields[] = {0, chart->entity, uv, space, uv ? PREFER_PARAMETERS : PREFER_SPACE};
  bp_iges_begin(out, (bp_iges_heading){.type = 142, .use = BP_IGES_PART});
  for (int i = 0; i < BP_LENGTH(fields); i++) bp_iges_put_int(out, fields[i]);
  return bp_iges_end(out, 0);
}

static bool is_untrimmed(const bp_face *face) {
  bp_box domain = bp_surface_domain(face->surface);
  BP_EACH(loop, face->loops)
    BP_EACH(trim, *loop) {
      bp_box box = bp_curve_box(trim->uv);
      if (box.high.x > domain.low.x && box.low.x < domain.high.x && box.high.y > domain.low.y &&
          box.low.y < domain.high.y)
        return false;
    }
  return true;
}

static int add_trimmed(const bp_iges_writer *writer, bp_face_use use) {
  bp_iges_out *out = writer->out;
  const bp_face *face = &writer->brep->faces.at[use.face];
  bp_pool *pool = bp_pool_new(out->pool);
  bp_iges_chart chart = bp_iges_add_base_surface(out, pool, face->surface, use.reversed);
  int count = !chart.unbounded && is_untrimmed(face) ? 0 : face->loops.count;
  int *loops = BP_NEW(pool, int, face->loops.count), name = bp_iges_add_name(out, face->name);
  for (int i = 0; i < count; i++) loops[i] = add_boundary(writer, pool, face, &face->loops.at[i], &chart);
  bp_iges_begin(out, (bp_iges_heading){.type = 144,
                                       .use = BP_IGES_GROUPED,
                                       .colour = bp_iges_add_colour(out, face->colour),
                                       .role = face->role});
  bp_iges_put_int(out, chart.entity);
  bp_iges_put_int(out, count > 0); /* otherwise the surface's own border bounds it */
  bp_iges_put_int(out, face->loops.count - 1);
  for (int i = 0; i < face->loops.count; i++) bp_iges_put_int(out, loops[i]);
  bp_pool_free(&pool);
  return bp_iges_end(out, name);
}

void bp_iges_add_group(const bp_iges_writer *writer, const bp_body *body) {
  bp_iges_out *out = writer->out;
  const bp_brep *brep = writer->brep;
  int colour = bp_iges_add_colour(out, body->colour), name = bp_iges_add_name(out, body->name);
  bp_iges_heading member = {.use = BP_IGES_GROUPED, .colour = colour};
  bp_ints members = {0};
  BP_EACH(shell, body->shells)
    BP_EACH(use, *shell) BP_PUSH(out->pool, members, add_trimmed(writer, *use));
  BP_EACH(edge, body->edges) BP_PUSH(out->pool, members, bp_iges_add_curve(out, brep->edges.at[*edge].curve, member));
  BP_EACH(vertex, body->vertices)
    BP_PUSH(out->pool, members, bp_iges_add_point(out, brep->vertices.at[*vertex].point, member));
  bp_iges_begin(out, (bp_iges_heading){.type = 402, .form = UNORDERED_GROUP, .colour = colour});
  bp_iges_put_int(out, members.count);
  BP_EACH(entity, members) bp_iges_put_int(out, *entity);
  bp_iges_end(out, name);
}
