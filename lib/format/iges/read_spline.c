/* B-splines (126, 128) and splines in powers (112, 114). */
#include "format/iges/read_geometry.h"

enum { CUBIC = 3, ORDER = CUBIC + 1, CURVE_TERMS = 3 * ORDER, PATCH_TERMS = 3 * ORDER * ORDER };
/* A share of the domain: a range that ends so near a knot ends there. */
static const double range_rounding = 1e-7;

static bool sound_counts(bp_iges_file *file, const bp_iges_entity *entity, int last, int degree) {
  if (degree < 1 || degree > BP_MAX_DEGREE)
    bp_iges_fail(file, entity, 1, "its degree is %d, not between 1 and the limit of %d", degree, BP_MAX_DEGREE);
  else if (last < degree)
    bp_iges_fail(file, entity, 1, "%d control points are too few for degree %d", last + 1, degree);
  return !file->failed;
}

/* The knots may be unclamped. */
static bp_basis read_knots(bp_iges_reader *reader, const bp_iges_entity *entity, int first, int degree, int count) {
  bp_basis basis = {degree, count, BP_NEW(reader->scratch, double, count + degree + 1)};
  double *knots = basis.knots;
  for (int i = 0; i < bp_knot_count(&basis); i++) knots[i] = bp_iges_number(reader->file, entity, first + i);
  int down = bp_settle_knots(&basis);
  if (down > 0)
    bp_iges_fail(reader->file, entity, first + down, "its knots go down, from %.12g to %.12g at parameter %d",
                 knots[down - 1], knots[down], first + down);
  if (!bp_basis_has_width(&basis)) bp_iges_fail(reader->file, entity, first, "its knots span no parameter range");
  return basis;
}

static bp_control *read_controls(bp_iges_reader *reader, const bp_iges_entity *entity, int first, int count,
                                 bool polynomial) {
  bp_iges_file *file = reader->file;
  bp_control *points = BP_NEW(reader->scratch, bp_control, count);
  double leading = bp_iges_number(file, entity, first);
  bool equal = true;
  for (int i = 0; i < count; i++) equal = equal && bp_iges_number(file, entity, first + i) == leading;
  for (int i = 0; i < count; i++) {
    double weight = equal && (polynomial || leading > 0) ? 1 : bp_iges_number(file, entity, first + i);
    if (!(weight >= 1 / BP_HEAVIEST_WEIGHT && weight <= BP_HEAVIEST_WEIGHT))
      bp_iges_fail(file, entity, first + i, "the weight at parameter %d is %g; it must be positive and of a usual size",
                   first + i, weight);
    points[i] = bp_weighted(bp_iges_vector(file, entity, first + count + 3 * i), weight);
  }
  return points;
}

/* Narrows RANGE, the knots' domain, to what the parameters at INDEX state, if they state anything of sense. */
static void read_range(bp_iges_file *file, const bp_iges_entity *entity, int index, const bp_basis *basis,
                       double range[2]) {
  double stated[2], width = range[1] - range[0];
  for (int end = 0; end < 2; end++) {
    stated[end] = bp_clamp(bp_iges_number(file, entity, index + end), range[0], range[1]);
    for (int i = basis->degree; i <= basis->count; i++)
      if (fabs(stated[end] - basis->knots[i]) <= range_rounding * width) stated[end] = basis->knots[i];
  }
  if (!bp_iges_given(entity, index + 1) || stated[1] - stated[0] <= range_rounding * width) return;
  range[0] = stated[0];
  range[1] = stated[1];
}

const bp_curve *bp_iges_spline_curve(bp_iges_reader *reader, const bp_iges_entity *entity) {
  enum { POLYNOMIAL = 5, KNOTS = 7 };
  bp_iges_file *file = reader->file;
  int last = bp_iges_integer(file, entity, 1), degree = bp_iges_integer(file, entity, 2);
  if (!sound_counts(file, entity, last, degree) || !bp_iges_reaches(file, entity, 1, KNOTS + degree + 5 * (last + 1.0)))
    return NULL;
  int count = last + 1, weights = KNOTS + count + degree + 1;
  bp_curve curve = {read_knots(reader, entity, KNOTS, degree, count),
                    read_controls(reader, entity, weights, count, bp_iges_number(file, entity, POLYNOMIAL) == 1)};
  double range[2] = {bp_curve_start(&curve), bp_curve_end(&curve)};
  read_range(file, entity, weights + 4 * count, &curve.basis, range);
  if (file->failed) return NULL;
  if (!bp_basis_fault(&curve.basis) && range[0] == bp_curve_start(&curve) && range[1] == bp_curve_end(&curve))
    return BP_CLONE(reader->scratch, &curve, 1);
  return bp_curve_part(reader->scratch, &curve, range[0], range[1]);
}

const bp_surface *bp_iges_spline_surface(bp_iges_reader *reader, const bp_iges_entity *entity, bool whole) {
  enum { POLYNOMIAL = 7, KNOTS = 10 };
  bp_iges_file *file = reader->file;
  int last[2], degree[2];
  for (int d = 0; d < 2; d++) {
    last[d] = bp_iges_integer(file, entity, 1 + d);
    degree[d] = bp_iges_integer(file, entity, 3 + d);
    if (!sound_counts(file, entity, last[d], degree[d])) return NULL;
  }
  double knots = 4.0 + last[0] + degree[0] + last[1] + degree[1], points = (last[0] + 1.0) * (last[1] + 1.0);
  if (!bp_iges_reaches(file, entity, 1, KNOTS - 1 + knots + 4 * points)) return NULL;
  int weights = KNOTS + (int)knots, count = (int)points, ranges = weights + 4 * count;
  bp_surface surface = {.u = read_knots(reader, entity, KNOTS, degree[0], last[0] + 1)};
  surface.v = read_knots(reader, entity, KNOTS + bp_knot_count(&surface.u), degree[1], last[1] + 1);
  surface.points = read_controls(reader, entity, weights, count, bp_iges_number(file, entity, POLYNOMIAL) == 1);
  bp_box domain = bp_surface_domain(&surface);
  double u[2] = {domain.low.x, domain.high.x}, v[2] = {domain.low.y, domain.high.y};
  if (whole && ranges + 3 < entity->record.count) {
    read_range(file, entity, ranges, &surface.u, u);
    read_range(file, entity, ranges + 2, &surface.v, v);
  }
  if (file->failed) return NULL;
  bp_box range = {bp_uv(u[0], v[0]), bp_uv(u[1], v[1])};
  if (!bp_basis_fault(&surface.u) && !bp_basis_fault(&surface.v) && bp_distance2(range.low, domain.low) == 0 &&
      bp_distance2(range.high, domain.high) == 0)
    return BP_CLONE(reader->scratch, &surface, 1);
  return bp_surface_part(reader->scratch, &surface, range);
}

/* The knots of cubic Bezier pieces between the breaks at FIRST. */
static void read_breaks(bp_iges_file *file, const bp_iges_entity *entity, int first, bp_basis *basis) {
  int pieces = basis->count / CUBIC;
  for (int i = 0; i < bp_knot_count(basis); i++)
    basis->knots[i] = bp_iges_number(file, entity, first + (int)bp_clamp((i - 1 - (i - 1) % CUBIC) / 3.0, 0, pieces));
  if (bp_basis_fault(basis)) bp_iges_fail(file, entity, first, "its break points do not ascend");
}

static double piece_width(const bp_basis *basis, int piece) {
  return basis->knots[CUBIC * piece + ORDER] - basis->knots[CUBIC * piece + CUBIC];
}

/* Turns the coefficients of 1, s, s^2 and s^3, STRIDE apart, into Bezier points for s up to WIDTH. */
static void powers_to_bezier(bp_vec *terms, int stride, double width) {
  bp_vec a = terms[0], b = bp_scale(terms[stride], width), c = bp_scale(terms[2 * stride], width * width);
  terms[3 * stride] = bp_along(bp_add(bp_add(a, b), c), width * width * width, terms[3 * stride]);
  terms[2 * stride] = bp_along(bp_along(a, 2.0 / 3, b), 1.0 / 3, c);
  terms[stride] = bp_along(a, 1.0 / 3, b);
}

/* COUNT coefficients for x, then for y, then for z. */
static void read_terms(bp_iges_file *file, const bp_iges_entity *entity, int first, bp_vec *terms, int count) {
  for (int i = 0; i < count; i++) {
    double x = bp_iges_number(file, entity, first + i), y = bp_iges_number(file, entity, first + count + i);
    terms[i] = bp_xyz(x, y, bp_iges_number(file, entity, first + 2 * count + i));
  }
}

const bp_curve *bp_iges_power_curve(bp_iges_reader *reader, const bp_iges_entity *entity) {
  enum { PIECES = 4, BREAKS = 5 };
  bp_iges_file *file = reader->file;
  int pieces = bp_iges_count(file, entity, PIECES, BREAKS + 1, CURVE_TERMS + 1);
  if (pieces == 0) bp_iges_fail(file, entity, PIECES, "it has no segments");
  if (file->failed) return NULL;
  bp_curve *curve = bp_curve_new(reader->scratch, CUBIC, CUBIC * pieces + 1);
  read_breaks(file, entity, BREAKS, &curve->basis);
  for (int piece = 0; piece < pieces; piece++) {
    bp_vec terms[ORDER];
    read_terms(file, entity, BREAKS + pieces + 1 + piece * CURVE_TERMS, terms, ORDER);
    powers_to_bezier(terms, 1, piece_width(&curve->basis, piece));
    for (int i = 0; i < ORDER; i++) curve->points[CUBIC * piece + i] = bp_weighted(terms[i], 1);
  }
  return file->failed ? NULL : curve;
}

const bp_surface *bp_iges_power_surface(bp_iges_reader *reader, const bp_iges_entity *entity) {
  enum { BREAKS = 5 };
  bp_iges_file *file = reader->file;
  int columns = bp_iges_count(file, entity, 3, BREAKS, 1), rows = bp_iges_count(file, entity, 4, BREAKS, 1);
  int first = BREAKS + columns + rows + 2;
  if (columns == 0 || rows == 0) bp_iges_fail(file, entity, 3, "it has no patches");
  /* Each column of patches is followed by one that means nothing. */
  if (!bp_iges_reaches(file, entity, 3, first - 1 + PATCH_TERMS * (columns * (rows + 1.0) - 1))) return NULL;
  bp_surface *surface = bp_surface_new(reader->scratch, CUBIC, CUBIC * columns + 1, CUBIC, CUBIC * rows + 1);
  read_breaks(file, entity, BREAKS, &surface->u);
  read_breaks(file, entity, BREAKS + columns + 1, &surface->v);
  for (int column = 0; column < columns; column++)
    for (int row = 0; row < rows; row++) {
      bp_vec terms[ORDER * ORDER];
      read_terms(file, entity, first + PATCH_TERMS * (column * (rows + 1) + row), terms, ORDER * ORDER);
      for (int k = 0; k < ORDER; k++) powers_to_bezier(terms + ORDER * k, 1, piece_width(&surface->u, column));
      for (int k = 0; k < ORDER; k++) powers_to_bezier(terms + k, ORDER, piece_width(&surface->v, row));
      for (int k = 0; k < ORDER * ORDER; k++)
        surface->points[(CUBIC * row + k / ORDER) * surface->u.count + CUBIC * column + k % ORDER] =
            bp_weighted(terms[k], 1);
    }
  return file->failed ? NULL : surface;
}
