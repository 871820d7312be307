/* Every normal of a surface of revolution meets the axis. For a line with direction d and moment m that is linear:
   d . (p x n) + m . n = 0, so that least squares find the axis of a freeform face. */
#include "blade/axis.h"

#include <stdlib.h>

static const double TURNED_SLANT = 4e-3;              /* root mean square of the normal's tangential part */
static const double SAME_AXIS = 2e-3;                 /* radians, and of the size */
static const double TWINS = 0.03;                     /* how far the estimated areas and places of copies may differ */
static const double DAMPING = 1e-10;                  /* a cylinder says nothing of the moment along itself */
static const double TIDY_SLACK = 4, ROUNDING = 1e-24; /* of squared slants */
enum { MOST_CANDIDATES = 24, TWIN_REACH = 8, SQUARINGS = 8 };

typedef struct {
  bp_vec centre;
  double size;
} frame;

/* The integral of the square of the normal's tangential part, which it gives up at ENOUGH. */
static double slant_of(const bp_face_survey *patch, const bp_row *row, double enough) {
  double sum = 0;
  BP_EACH(spot, patch->spots) {
    double slant = bp_dot(spot->normal, bp_row_tangential(row, spot->point));
    sum += spot->area * slant * slant;
    if (sum > enough) break;
  }
  return sum;
}

bool bp_patch_is_turned(const bp_face_survey *patch, const bp_row *row) {
  double most = patch->area * TURNED_SLANT * TURNED_SLANT;
  return row->has_axis && slant_of(patch, row, most) <= most;
}

/* The matrices are the linear parts of affine maps. */
static void add_product(bp_affine *sum, double weight, bp_vec column, bp_vec row) {
  sum->x = bp_along(sum->x, weight * row.x, column);
  sum->y = bp_along(sum->y, weight * row.y, column);
  sum->z = bp_along(sum->z, weight * row.z, column);
}

static bp_affine symmetric_adjugate(const bp_affine *m) {
  return (bp_affine){.x = bp_cross(m->y, m->z), .y = bp_cross(m->z, m->x), .z = bp_cross(m->x, m->y)};
}

static bp_vec principal_direction(bp_affine matrix) {
  for (int i = 0; i < SQUARINGS; i++) {
    double trace = matrix.x.x + matrix.y.y + matrix.z.z;
    bp_affine shrink = bp_affine_scaling(trace != 0 ? 1 / trace : 0);
    matrix = bp_affine_then(&matrix, &shrink);
    matrix = bp_affine_then(&matrix, &matrix);
  }
  if (matrix.x.x >= matrix.y.y && matrix.x.x >= matrix.z.z) return bp_unit(matrix.x);
  return bp_unit(matrix.y.y >= matrix.z.z ? matrix.y : matrix.z);
}

bp_vec bp_prevailing_normal(const bp_spots *spots) {
  bp_affine sum = bp_affine_scaling(0);
  BP_EACH(spot, *spots) add_product(&sum, spot->area, spot->normal, spot->normal);
  return principal_direction(sum);
}

static frame frame_of(const bp_face_surveys *patches) {
  bp_box box = bp_box_empty();
  BP_EACH(patch, *patches)
    BP_EACH(spot, (*patch)->spots) box = bp_box_add(box, spot->point);
  return (frame){bp_box_centre(box), bp_box_size(box)};
}

static bp_row row_through(bp_vec point, bp_vec direction) {
  if (!(bp_norm(direction) > 0) || !isfinite(bp_norm(point))) return (bp_row){0};
  bp_vec no_negative_zeros = bp_add(bp_canonical_direction(direction), bp_xyz(0, 0, 0));
  return (bp_row){.has_axis = true, .origin = point, .axis = no_negative_zeros};
}

static bp_vec moment_of(const bp_spot *spot, frame local) {
  return bp_cross(bp_scale(bp_sub(spot->point, local.centre), 1 / local.size), spot->normal);
}

/* The best moment is linear in the direction, which leaves the least eigenvector of a 3 by 3 matrix to find. */
static bp_row fit_axis(const bp_face_surveys *patches) {
  frame local = frame_of(patches);
  bp_affine normals = bp_affine_scaling(0), mixed = normals, errors = normals;
  double area = 0;
  BP_EACH(patch, *patches) area += (*patch)->area;
  if (!(area > 0 && local.size > 0)) return (bp_row){0};
  normals = bp_affine_scaling(DAMPING);
  BP_EACH(patch, *patches)
    BP_EACH(spot, (*patch)->spots) {
      add_product(&normals, spot->area / area, spot->normal, spot->normal);
      add_product(&mixed, spot->area / area, moment_of(spot, local), spot->normal);
    }
  bp_affine inverse = symmetric_adjugate(&normals), shrink = bp_affine_scaling(1 / bp_affine_determinant(&normals));
  inverse = bp_affine_then(&inverse, &shrink);
  bp_affine explained = bp_affine_then(&inverse, &mixed);
  BP_EACH(patch, *patches)
    BP_EACH(spot, (*patch)->spots) {
      bp_vec rest = bp_sub(moment_of(spot, local), bp_affine_vector(&explained, spot->normal));
      add_product(&errors, spot->area / area, rest, rest);
    }
  bp_vec direction = principal_direction(symmetric_adjugate(&errors));
  bp_vec moment = {-bp_dot(explained.x, direction), -bp_dot(explained.y, direction), -bp_dot(explained.z, direction)};
  return row_through(bp_along(local.centre, local.size, bp_cross(direction, moment)), direction);
}

static bool is_described(const bp_face_survey *patch) {
  bp_shape_kind kind = patch->surface->shape.kind;
  return kind != BP_FREEFORM && kind != BP_PLANE && kind != BP_SPHERE;
}

static bp_row own_axis(const bp_face_survey *patch) {
  if (is_described(patch)) return row_through(patch->surface->shape.origin, patch->surface->shape.axis);
  if (patch->flat) return (bp_row){0};
  bp_row fitted = fit_axis(&(bp_face_surveys){.at = &patch, .count = 1});
  return bp_patch_is_turned(patch, &fitted) ? fitted : (bp_row){0};
}

static bool same_axis(const bp_row *a, const bp_row *b, frame whole) {
  bp_vec near = bp_sub(whole.centre, bp_across(bp_sub(whole.centre, a->origin), a->axis));
  return bp_norm(bp_cross(a->axis, b->axis)) < SAME_AXIS && bp_row_meridional(b, near).x < SAME_AXIS * whole.size;
}

static bool are_twins(const bp_face_survey *a, const bp_face_survey *b, const bp_row *row) {
  double apart = bp_distance(bp_row_meridional(row, a->centre), bp_row_meridional(row, b->centre));
  return a->face != b->face && fabs(a->area - b->area) < TWINS * a->area && apart < TWINS * sqrt(a->area) &&
         apart < TWINS * bp_distance(a->centre, b->centre);
}

/* PATCHES are in order of area, so that copies are neighbours. */
static double symmetric_area(const bp_face_surveys *patches, const bp_row *row) {
  double sum = 0;
  for (int i = 0; i < patches->count; i++) {
    bool counts = bp_patch_is_turned(patches->at[i], row);
    for (int k = i > TWIN_REACH ? i - TWIN_REACH : 0; !counts && k <= i + TWIN_REACH && k < patches->count; k++)
      counts = are_twins(patches->at[i], patches->at[k], row);
    if (counts) sum += patches->at[i]->area;
  }
  return sum;
}

/* Approximated walls blur the fit. A coordinate axis that suits them about as well is what was meant. */
static bp_row tidy(const bp_face_surveys *turned, bp_row fitted) {
  bp_row plain =
      row_through(bp_xyz(0, 0, 0), bp_unit(bp_xyz(round(fitted.axis.x), round(fitted.axis.y), round(fitted.axis.z))));
  double excess = 0;
  BP_EACH(patch, *turned)
    excess += slant_of(*patch, &plain, INFINITY) - TIDY_SLACK * slant_of(*patch, &fitted, INFINITY) -
              ROUNDING * (*patch)->area;
  return excess <= 0 ? plain : fitted;
}

/* A description is exact; failing that, all the turned faces together know better than one. */
static bp_row refine(bp_pool *pool, const bp_face_surveys *patches, bp_row row, frame whole) {
  bp_face_surveys turned = {0};
  BP_EACH(patch, *patches) {
    if (!bp_patch_is_turned(*patch, &row)) continue;
    bp_row described = is_described(*patch) ? own_axis(*patch) : (bp_row){0};
    if (described.has_axis && same_axis(&row, &described, whole)) return described;
    BP_PUSH(pool, turned, *patch);
  }
  bp_row fitted = fit_axis(&turned);
  BP_EACH(patch, turned)
    if (!bp_patch_is_turned(*patch, &fitted)) return row;
  return tidy(&turned, fitted);
}

static int larger_first(const void *first, const void *second) {
  const bp_face_survey *a = *(const bp_face_survey *const *)first, *b = *(const bp_face_survey *const *)second;
  if (a->area != b->area) return a->area > b->area ? -1 : 1;
  return a->face - b->face;
}

bp_row bp_find_axis(bp_pool *pool, const bp_face_surveys *patches) {
  bp_row best = {0}, tried[MOST_CANDIDATES];
  if (patches->count == 0) return best;
  size_t item = sizeof(const bp_face_survey *);
  bp_face_surveys sorted = {bp_clone(pool, patches->at, patches->count, item), patches->count, patches->count};
  qsort(sorted.at, sorted.count, item, larger_first);
  frame whole = frame_of(patches);
  int count = 0;
  double most = 0;
  for (int i = 0; i < sorted.count && count < MOST_CANDIDATES; i++) {
    bp_row row = own_axis(sorted.at[i]);
    for (int k = 0; k < count && row.has_axis; k++) row.has_axis = !same_axis(&row, &tried[k], whole);
    if (!row.has_axis) continue;
    tried[count++] = row;
    double area = symmetric_area(&sorted, &row);
    if (area > most) best = row;
    most = bp_max(most, area);
  }
  if (!best.has_axis) return best;
  best = refine(pool, &sorted, best, whole);
  best.origin = bp_across(best.origin, best.axis);
  return best;
}
