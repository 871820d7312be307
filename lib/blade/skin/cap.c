/* A cap is a smooth sheet fitted through the section over a chart in which the section is a simple loop. Unlike a
   surface ruled between the sides it has no poles, and cannot fold however the blade is cambered. */
#include "blade/skin/solid.h"

#include "spline/band.h"
#include "spline/fit.h"

enum { CUBIC = 3, TERMS = 4, SAMPLES_A_SPAN = 4, FIRST_SPANS = 16, MOST_SPANS = 128, MOST_ACROSS = 12 };
enum { ARCS = 96, ARC_STEPS = 6 };
/* Of the section's size: how flat a plane cap's section is, the gap to aim at, and the widest to accept. */
static const double FLAT = 1e-7, CLOSE = 2e-6, WIDEST = 1e-3;
/* Likewise: how far the sheet reaches beyond the loop, and how near to a surface of revolution is on it. */
static const double MARGIN = 0.02, REVOLVED = 3e-4;
static const double GUIDE_WEIGHT = 1e-3;
/* The sheet resists change of curvature, so that it follows a cylinder inside the loop, and bending just a little. */
static const double SMOOTHING = 1e-4, BENDING = 1e-4;
/* A loop that climbs more steeply than this over its plane is charted round the axis. So is one that wraps this far,
   whose surface may turn over across the loop though the loop itself climbs gently. */
static const double STEEPEST = 60 * BP_DEGREE, FAR_WRAP = 150 * BP_DEGREE;

typedef BP_LIST(bp_vec) point_list;

typedef struct {
  bp_vec point, uv;
} guide;

typedef struct {
  point_list points;
  bp_vec *uvs;
  BP_LIST(guide) guides; /* inside the loop */
  bool wrapped;
  bp_vec origin, x, y, normal; /* the plane that the loop is nearest to, x being its length */
  double size, thickness, steepness;
  bp_box domain;
} chart;

static point_list sample(bp_pool *pool, const bp_curve *const *curves, int count) {
  point_list points = {0};
  for (int k = 0; k < count; k++) {
    bp_doubles at =
        bp_basis_breaks(pool, &curves[k]->basis, bp_curve_start(curves[k]), bp_curve_end(curves[k]), SAMPLES_A_SPAN);
    for (int i = 0; i + 1 < at.count; i++) BP_PUSH(pool, points, bp_curve_point(curves[k], at.at[i]));
  }
  return points;
}

static bp_vec farthest(const bp_vec *points, int count, bp_vec from) {
  return points[bp_farthest(points, count, from)];
}

static void set_domain(chart *c) {
  bp_box box = bp_box_of(c->uvs, c->points.count);
  bp_vec margin = bp_uv(MARGIN * c->size, MARGIN * c->size);
  c->domain = (bp_box){bp_sub(box.low, margin), bp_add(box.high, margin)};
}

static bp_vec on_plane(const chart *c, bp_vec point) {
  bp_vec offset = bp_sub(point, c->origin);
  return bp_uv(bp_dot(offset, c->x), bp_dot(offset, c->y));
}

static chart plane_chart(bp_pool *pool, point_list points) {
  int count = points.count;
  chart c = {.points = points, .uvs = BP_NEW(pool, bp_vec, count), .origin = points.at[0]};
  bp_vec length = bp_sub(farthest(points.at, count, c.origin), c.origin);
  c.size = bp_norm(length);
  c.normal = bp_polygon_normal(points.at, count);
  c.x = bp_unit(bp_across(length, c.normal));
  c.y = bp_cross(c.normal, c.x);
  for (int i = 0; i < count; i++) {
    bp_vec offset = bp_sub(points.at[i], c.origin), step = bp_sub(points.at[(i + 1) % count], points.at[i]);
    c.uvs[i] = on_plane(&c, points.at[i]);
    c.thickness = bp_max(c.thickness, fabs(bp_dot(offset, c.normal)));
    c.steepness = bp_max(c.steepness, fabs(BP_PI / 2 - bp_angle(step, c.normal)));
  }
  set_domain(&c);
  return c;
}

/* The loop seen round the axis: for each point its angle, and its way along and across the meridional line from end
   to end, all as lengths. */
typedef struct {
  bp_vec *at;
  double radius; /* that the angles are multiplied by */
} unrolled;

static unrolled unroll(bp_pool *pool, const point_list *points, const bp_row *row) {
  int count = points->count;
  unrolled flat = {BP_NEW(pool, bp_vec, count), 0};
  bp_vec *meridional = BP_NEW(pool, bp_vec, count), last = {0, 0, 0};
  for (int i = 0; i < count; i++) {
    bp_vec offset = bp_sub(points->at[i], row->origin), radial = bp_across(offset, row->axis);
    if (i > 0) flat.at[i].x = flat.at[i - 1].x + bp_turn_about(row->axis, last, radial);
    last = radial;
    meridional[i] = bp_uv(bp_dot(offset, row->axis), bp_norm(radial));
    flat.radius += bp_norm(radial) / count;
  }
  bp_vec from = farthest(meridional, count, meridional[0]);
  bp_vec along = bp_unit(bp_sub(farthest(meridional, count, from), from));
  for (int i = 0; i < count; i++) {
    bp_vec offset = bp_sub(meridional[i], from);
    flat.at[i] = bp_xyz(flat.at[i].x * flat.radius, bp_dot(offset, along), bp_cross(along, offset).z);
  }
  return flat;
}

static bool wraps_far(const unrolled *flat, int count) {
  bp_box box = bp_box_of(flat->at, count);
  bool encircles_axis = fabs(flat->at[count - 1].x) > BP_PI * flat->radius;
  return !encircles_axis && box.high.x - box.low.x > FAR_WRAP * flat->radius;
}

static void chart_round_axis(chart *c, const unrolled *flat) {
  int count = c->points.count;
  for (int i = 0; i < count; i++) c->uvs[i] = bp_uv(flat->at[i].x, flat->at[i].y);
  bp_vec x = bp_unit(bp_sub(farthest(c->uvs, count, c->uvs[0]), c->uvs[0]));
  bp_vec y = bp_cross(bp_polygon_normal(c->uvs, count), x);
  for (int i = 0; i < count; i++) c->uvs[i] = bp_uv(bp_dot(c->uvs[i], x), bp_dot(c->uvs[i], y));
  c->wrapped = true;
  set_domain(c);
}

typedef struct {
  bp_vec point, uv, flat;
} crossing;

/* At T from A to B, which is ANGLE further round the axis, along the arc rather than the chord. */
static bp_vec round_to(const bp_row *row, bp_vec a, bp_vec b, double angle, double t) {
  return bp_add(row->origin, bp_lerp(bp_rotate(bp_sub(a, row->origin), row->axis, t * angle),
                                     bp_rotate(bp_sub(b, row->origin), row->axis, (t - 1) * angle), t));
}

/* The first and the last place where the loop has gone WAY along the meridional line. */
static void cross_at(const chart *c, const unrolled *flat, const bp_row *row, double way, crossing *ends) {
  for (int i = 0, found = 0; i < c->points.count; i++) {
    int j = (i + 1) % c->points.count;
    bp_vec a = flat->at[i], b = flat->at[j];
    if ((a.y < way) == (b.y < way)) continue;
    double t = (way - a.y) / (b.y - a.y);
    ends[found++ > 0] = (crossing){round_to(row, c->points.at[i], c->points.at[j], (b.x - a.x) / flat->radius, t),
                                   bp_lerp(c->uvs[i], c->uvs[j], t), bp_lerp(a, b, t)};
  }
}

/* A loop on a surface of revolution gets arcs from side to side, so that the cap follows that surface between. */
static void add_arcs(bp_pool *pool, chart *c, const unrolled *flat, const bp_row *row) {
  double length = 0;
  for (int i = 0; i < c->points.count; i++) length = bp_max(length, flat->at[i].y);
  for (int arc = 0; arc < ARCS && length > 0; arc++) {
    crossing ends[2] = {0};
    cross_at(c, flat, row, length * (arc + 0.5) / ARCS, ends);
    if (fabs(ends[1].flat.z - ends[0].flat.z) > REVOLVED * c->size) {
      c->guides.count = 0;
      return;
    }
    double angle = (ends[1].flat.x - ends[0].flat.x) / flat->radius;
    for (int k = 1; k < ARC_STEPS; k++) {
      double t = (double)k / ARC_STEPS;
      bp_vec point = round_to(row, ends[0].point, ends[1].point, angle, t);
      bp_vec uv = c->wrapped ? bp_lerp(ends[0].uv, ends[1].uv, t) : on_plane(c, point);
      if (bp_box_holds(c->domain, uv)) BP_PUSH(pool, c->guides, (guide){point, uv});
    }
  }
}

/* Uniform and not clamped, so that differences of control points are derivatives. */
static bp_basis even_basis(bp_pool *pool, double from, double to, int spans) {
  bp_basis basis = bp_basis_new(pool, CUBIC, spans + CUBIC);
  for (int i = 0; i < bp_knot_count(&basis); i++) basis.knots[i] = bp_mix(from, to, (double)(i - CUBIC) / spans);
  return basis;
}

/* Observes the product of two rows of factors, one along u from control point I and one along v from J: the lower half
   of the normal equations. It takes most of a cap's time, so its loops are unrolled where their lengths are known. */
__attribute__((always_inline)) static inline void observe(bp_band *system, const bp_surface *sheet, int i,
                                                          const double *u, int u_terms, int j, const double *v,
                                                          int v_terms, bp_vec target, double weight) {
  ptrdiff_t width = sheet->v.count;
#pragma GCC unroll 4
  for (int a = 0; a < u_terms; a++)
#pragma GCC unroll 4
    for (int b = 0; b < v_terms; b++) {
      int column = (i + a) * sheet->v.count + j + b;
      double share = weight * u[a] * v[b], *below = bp_band_entry(system, column, column);
      bp_band_add_value(system, column, 0, bp_scale(target, share));
      for (int c = a; c < u_terms; c++)
        for (int d = c == a ? b : 0; d < v_terms; d++) below[(c - a) * width + d - b] += share * u[c] * v[d];
    }
}

static void observe_point(bp_band *system, const bp_surface *sheet, bp_vec uv, bp_vec target, double weight) {
  double u[1][BP_MAX_DEGREE + 1], v[1][BP_MAX_DEGREE + 1];
  int i = bp_basis_span(&sheet->u, uv.x), j = bp_basis_span(&sheet->v, uv.y);
  bp_basis_evaluate(&sheet->u, i, uv.x, 0, u);
  bp_basis_evaluate(&sheet->v, j, uv.y, 0, v);
  observe(system, sheet, i - CUBIC, u[0], TERMS, j - CUBIC, v[0], TERMS, target, weight);
}

static void resist(bp_band *system, const bp_surface *sheet, int order, double weight) {
  static const double DIFFERENCES[TERMS][TERMS] = {{1}, {-1, 1}, {1, -2, 1}, {-1, 3, -3, 1}};
  double aspect = (sheet->u.knots[1] - sheet->u.knots[0]) / (sheet->v.knots[1] - sheet->v.knots[0]);
  for (int in_u = 0; in_u <= order; in_u++) {
    int in_v = order - in_u;
    double share = weight * fabs(DIFFERENCES[order][in_u]) * pow(aspect, 2 * in_v);
    for (int i = 0; i + in_u < sheet->u.count; i++)
      for (int j = 0; j + in_v < sheet->v.count; j++)
        observe(system, sheet, i, DIFFERENCES[in_u], in_u + 1, j, DIFFERENCES[in_v], in_v + 1, bp_xyz(0, 0, 0), share);
  }
}

static const bp_surface *fit_sheet(bp_pool *pool, const chart *c, int spans) {
  bp_vec extent = bp_sub(c->domain.high, c->domain.low);
  bp_surface sheet = {.u = even_basis(pool, c->domain.low.x, c->domain.high.x, spans),
                      .v = even_basis(pool, c->domain.low.y, c->domain.high.y,
                                      (int)bp_clamp(ceil(spans * extent.y / extent.x), 1, MOST_ACROSS))};
  bp_band system = bp_band_new_definite(pool, sheet.u.count * sheet.v.count, CUBIC * (sheet.v.count + 1), 1);
  for (int k = 0; k < c->points.count; k++)
    observe_point(&system, &sheet, c->uvs[k], bp_sub(c->points.at[k], c->origin), 1);
  BP_EACH(inner, c->guides) observe_point(&system, &sheet, inner->uv, bp_sub(inner->point, c->origin), GUIDE_WEIGHT);
  resist(&system, &sheet, 3, SMOOTHING);
  resist(&system, &sheet, 2, SMOOTHING * BENDING / (spans * spans));
  if (!bp_band_solve(&system)) return NULL;
  sheet.points = BP_NEW(pool, bp_control, system.count);
  for (int j = 0; j < sheet.v.count; j++)
    for (int i = 0; i < sheet.u.count; i++)
      sheet.points[j * sheet.u.count + i] =
          bp_weighted(bp_add(c->origin, bp_band_value(&system, i * sheet.v.count + j, 0)), 1);
  return BP_CLONE(pool, &sheet, 1);
}

/* Refines for as long as that pays. */
static const bp_surface *closest_sheet(bp_pool *pool, const chart *c) {
  const bp_surface *best = NULL;
  double least = INFINITY;
  for (int spans = FIRST_SPANS; spans <= MOST_SPANS && least > CLOSE * c->size; spans *= 2) {
    const bp_surface *sheet = fit_sheet(pool, c, spans);
    if (!sheet) break;
    double gap = 0;
    for (int k = 0; k < c->points.count; k++)
      gap = bp_max(gap, bp_distance(bp_surface_point(sheet, c->uvs[k]), c->points.at[k]));
    if (!(gap < 0.7 * least)) continue;
    best = sheet;
    least = gap;
  }
  return least < WIDEST * c->size ? best : NULL;
}

static void project(bp_pool *pool, const chart *c, const bp_curve *const *curves, int count, const bp_curve **uvs) {
  bp_affine shift = bp_affine_scaling(1),
            turn = {bp_uv(c->x.x, c->y.x), bp_uv(c->x.y, c->y.y), bp_uv(c->x.z, c->y.z), {0, 0, 0}};
  shift.origin = bp_scale(c->origin, -1);
  bp_affine map = bp_affine_then(&shift, &turn);
  for (int k = 0; k < count; k++) uvs[k] = bp_curve_transform(pool, curves[k], &map);
}

static void pull(bp_pool *pool, const chart *c, const bp_surface *sheet, const bp_curve *const *curves, int count,
                 const bp_curve **uvs) {
  for (int k = 0; k < count; k++)
    uvs[k] = bp_curve_pull(pool, sheet, curves[k], k ? bp_curve_last(uvs[k - 1]) : c->uvs[0], CLOSE * c->size);
}

const bp_surface *bp_cap_surface(bp_pool *pool, const bp_row *row, const bp_curve *const *curves, int count,
                                 const bp_curve **uvs) {
  bp_pool *scratch = bp_pool_new(pool);
  point_list points = sample(scratch, curves, count);
  if (points.count == 0) return NULL;
  chart c = plane_chart(scratch, points);
  bool flat = c.thickness <= FLAT * c.size;
  if (!flat && row->has_axis) {
    unrolled around = unroll(scratch, &points, row);
    if (c.steepness > STEEPEST || wraps_far(&around, points.count)) chart_round_axis(&c, &around);
    add_arcs(scratch, &c, &around, row);
  }
  const bp_surface *cap = flat ? bp_surface_plane(pool, c.origin, c.x, c.y, c.domain) : closest_sheet(scratch, &c);
  if (cap && !flat) cap = bp_surface_part(pool, cap, c.domain);
  if (cap && c.wrapped) pull(pool, &c, cap, curves, count, uvs);
  if (cap && !c.wrapped) project(pool, &c, curves, count, uvs);
  bp_pool_free(&scratch);
  return cap;
}
