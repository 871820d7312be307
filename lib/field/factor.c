#include "field/factor.h"

#include "field/lapack.h"
#include "field/strip.h"

#include <string.h>

static const double MOST_DIRECT_WORK = 5e8; /* size times bandwidth squared */
static const double LOOSE = 1e200;

bp_ties bp_volume_ties(const bp_volume *volume) {
  return (bp_ties){{volume->bases[0].count, volume->bases[1].count, volume->bases[2].count},
                   {bp_volume_is_pinched(volume, 0), bp_volume_is_pinched(volume, 1)}};
}

static bool is_tied(const bp_ties *ties, int index) {
  int i = index % ties->counts[0];
  return (i == 0 && ties->pinched[0]) || (i == ties->counts[0] - 1 && ties->pinched[1]);
}

int bp_tie_leader(const bp_ties *ties, int index) {
  return is_tied(ties, index) ? index - index / ties->counts[0] % ties->counts[1] * ties->counts[0] : index;
}

void bp_tie_values(const bp_ties *ties, double *values) {
  const int *counts = ties->counts;
  for (int end = 0; end < 2; end++)
    for (int k = 0; k < counts[2] && ties->pinched[end]; k++) {
      double *row = values + k * counts[0] * counts[1] + end * (counts[0] - 1), sum = 0;
      for (int j = 0; j < counts[1]; j++) sum += row[j * counts[0]];
      for (int j = 0; j < counts[1]; j++) row[j * counts[0]] = sum / counts[1];
    }
}

bool bp_is_on_side(const bp_ties *ties, int index, int side) {
  if (side / 2 == 1 && is_tied(ties, index)) return true;
  for (int d = 0; d < side / 2; d++) index /= ties->counts[d];
  return index % ties->counts[side / 2] == side % 2 * (ties->counts[side / 2] - 1);
}

struct bp_factor {
  bp_ties ties;
  int size;
  /* Cholesky's, in which only leaders that are not held take part. */
  int reach;
  double *band;
  int *unknowns; /* for each control point its leader, or -1 */
  /* Or else: for v and w, eigenvectors as columns; and for each pair of them Cholesky's band along u, with its
     diagonal inverted. */
  double *modes[3], *lines;
  const bp_net_strip *strips[2]; /* at pinched edges, or null */
  double *spare;
};

bool bp_factor_is_exact(const bp_factor *factor) { return factor->band != NULL; }

static void add_to_band(const bp_factor *factor, int from, int to, double entry) {
  int a = factor->unknowns[from], b = factor->unknowns[to];
  if (a < 0 || b < 0) return;
  int column = a < b ? a : b;
  factor->band[(ptrdiff_t)column * factor->reach + a + b - column] += a == b && from != to ? 2 * entry : entry;
}

static bool factorise_band(bp_pool *pool, const bp_stencil *matrix, unsigned held, bool floating, bp_factor *factor) {
  const int *counts = matrix->counts;
  int rows = factor->reach + 1;
  factor->band = BP_NEW(pool, double, (size_t)factor->size *rows);
  factor->unknowns = BP_NEW(pool, int, factor->size);
  for (int n = 0; n < factor->size; n++) {
    factor->unknowns[n] = bp_tie_leader(&factor->ties, n);
    for (int side = 0; side < BP_VOLUME_SIDES; side++)
      if (held >> side & 1 && bp_is_on_side(&factor->ties, n, side)) factor->unknowns[n] = -1;
    if (factor->unknowns[n] != n) factor->band[(ptrdiff_t)n * rows] = 1;
  }
  for (int diagonal = 0; diagonal < matrix->diagonals; diagonal++) {
    int steps[3];
    bp_diagonal_steps(matrix, diagonal, steps);
    int offset = steps[0] + counts[0] * (steps[1] + counts[1] * steps[2]);
    for (int line = 0; line < counts[1] * counts[2]; line++) {
      const double *row = bp_stencil_row(matrix, line, diagonal);
      for (int i = 0, n = line * counts[0]; i < counts[0]; i++, n++)
        if (row[i] != 0) add_to_band(factor, n, n + offset, row[i]);
    }
  }
  /* With nothing held the matrix is singular. A spring at one point mends that, and costs the iteration one step. */
  if (floating) factor->band[(ptrdiff_t)factor->unknowns[factor->size / 2] * rows] *= 2;
  return bp_banded_factorise(factor->band, factor->size, factor->reach);
}

static void solve_band(const bp_factor *factor, double *values) {
  memset(factor->spare, 0, factor->size * sizeof *values);
  for (int n = 0; n < factor->size; n++)
    if (factor->unknowns[n] >= 0) factor->spare[factor->unknowns[n]] += values[n];
  bp_banded_solve(factor->band, factor->size, factor->reach, factor->spare);
  for (int n = 0; n < factor->size; n++) values[n] = factor->unknowns[n] < 0 ? 0 : factor->spare[factor->unknowns[n]];
}

/* The logarithms of uu, vv and ww of the metric, and of its values, each averaged over a plane through the cube. */
typedef struct {
  double of[4];
} log_metric;

static log_metric mean_over_plane(const bp_form *form, double hand, int direction, double at) {
  enum { SAMPLES = 4 };
  log_metric mean = {0};
  for (int i = 0; i < SAMPLES * SAMPLES; i++) {
    double place[3], metric[BP_METRIC_PARTS];
    int row = i / SAMPLES;
    place[direction] = at;
    place[(direction + 1) % 3] = (i % SAMPLES + 0.5) / SAMPLES;
    place[(direction + 2) % 3] = (row + 0.5) / SAMPLES;
    bp_volume_jet jet = bp_volume_derive(form->volume, bp_xyz(place[0], place[1], place[2]));
    if (!bp_form_metric(form, hand, &jet, bp_xyz(place[0], place[1], place[2]), metric)) continue;
    metric[3] = form->capacity > 0 ? metric[BP_METRIC_VALUES] : 1;
    for (int part = 0; part < 4; part++) mean.of[part] += log(metric[part]) / (SAMPLES * SAMPLES);
  }
  return mean;
}

static log_metric mean_over_cube(const bp_form *form, double hand) {
  enum { PLANES = 8 };
  log_metric mean = {0};
  for (int i = 0; i < PLANES; i++) {
    log_metric plane = mean_over_plane(form, hand, 0, (i + 0.5) / PLANES);
    for (int part = 0; part < 4; part++) mean.of[part] += plane.of[part] / PLANES;
  }
  return mean;
}

typedef struct {
  bp_pool *pool;
  const bp_form *form;
  double hand;
  log_metric whole;
  unsigned held;
  bool floating;
  bp_factor *factor;
  double *values[3]; /* the eigenvalues of v and w; infinite for a held end */
  double *along[4];  /* the bands of u, by part of log_metric */
  int *faults;
} separating;

static bool is_held(const separating *job, int direction, int end) { return job->held >> (2 * direction + end) & 1; }

/* Direction D's stiffness is weighted by how its own part of the metric varies along it, and its mass as that of u. */
static void diagonalise(const separating *job, int d, double **values) {
  const bp_basis *basis = &job->form->volume->bases[d];
  int count = basis->count, order = basis->degree + 1;
  double *stiffness = BP_NEW(job->pool, double, count *count), *mass = BP_NEW(job->pool, double, count *count);
  const bp_station *stations = bp_gauss_stations(job->pool, basis, order);
  for (const bp_station *s = stations; s < stations + bp_span_count(basis) * order; s++) {
    log_metric plane = mean_over_plane(job->form, job->hand, d, s->at);
    double own = s->weight * exp(plane.of[d] - job->whole.of[d]),
           shared = s->weight * exp(plane.of[0] - job->whole.of[0]);
    for (int a = 0; a < order; a++)
      for (int b = 0; b < order; b++) {
        stiffness[(s->first + a) * count + s->first + b] += own * s->values[1][a] * s->values[1][b];
        mass[(s->first + a) * count + s->first + b] += shared * s->values[0][a] * s->values[0][b];
      }
  }
  int first = is_held(job, d, 0), moving = count - first - is_held(job, d, 1);
  *values = BP_NEW(job->pool, double, count);
  job->faults[d] = !bp_find_modes(job->pool, stiffness + first * (count + 1), mass + first * (count + 1), moving, count,
                                  *values + first);
  if (moving == count) (*values)[0] = 0; /* the constant's, which rounding would let outweigh a thin blade's */
  for (int end = 0; end < 2; end++)
    for (int i = 0, gone = end * (count - 1); i < count && is_held(job, d, end); i++)
      stiffness[gone * count + i] = stiffness[i * count + gone] = 0, (*values)[gone] = INFINITY;
  job->factor->modes[d] = stiffness;
}

static void separate(void *data, int d) {
  separating *job = data;
  if (d > 0) {
    diagonalise(job, d, &job->values[d]);
    return;
  }
  const bp_basis *basis = &job->form->volume->bases[0];
  int order = basis->degree + 1;
  for (int part = 0; part < 4; part++) job->along[part] = BP_NEW(job->pool, double, basis->count *order);
  const bp_station *stations = bp_gauss_stations(job->pool, basis, order);
  for (const bp_station *s = stations; s < stations + bp_span_count(basis) * order; s++) {
    log_metric plane = mean_over_plane(job->form, job->hand, 0, s->at);
    for (int part = 0; part < 3 + (job->form->capacity > 0); part++)
      for (int a = 0; a < order; a++)
        for (int b = a; b < order; b++)
          job->along[part][(s->first + a) * order + b - a] +=
              s->weight * exp(plane.of[part]) * s->values[!part][a] * s->values[!part][b];
  }
}

/* The line along u of modes J and K. An unknown that has no part in it is cut loose, by a huge diagonal. */
static void fill_line(const separating *job, int j, int k, double *band) {
  const bp_ties *ties = &job->factor->ties;
  int count = ties->counts[0], order = job->factor->reach + 1;
  double across = job->values[1][j], up = job->values[2][k];
  for (int i = 0; i < count * order && isfinite(across + up); i++)
    band[i] = job->along[0][i] + across * job->along[1][i] + up * job->along[2][i] + job->along[3][i];
  if (job->floating && j == 0 && k == 0) band[count / 2 * order] *= 2;
  for (int i = 0; i < count; i++) {
    int end = i == count - 1;
    /* At a pinch only the mode that is constant across v is left. */
    bool gone = (i == 0 || end) && (is_held(job, 0, end) || (ties->pinched[end] && across != 0));
    if (gone || !isfinite(across + up)) band[i * order] = LOOSE;
  }
}

static void factorise_sheet(void *data, int j) {
  const separating *job = data;
  const bp_factor *factor = job->factor;
  int nu = factor->ties.counts[0], size = nu * factor->ties.counts[2], order = factor->reach + 1;
  double *band = factor->lines + j * size * order;
  for (int k = 0; k < factor->ties.counts[2]; k++) fill_line(job, j, k, band + k * nu * order);
  job->faults[3 + j] = !bp_banded_factorise(band, size, factor->reach);
  for (int i = 0; i < size; i++) band[i * order] = band[i * order] > sqrt(LOOSE) / 2 ? 0 : 1 / band[i * order];
  for (int i = 0; i < size; i++)
    for (int b = 1; b < order; b++)
      if (i + b >= size || band[i * order] == 0) band[i * order + b] = 0;
}

/* Whether lines along u and v meet at so small an angle, near this edge, that no tensor product is like the matrix. */
static bool is_blunt(const bp_form *form, double hand, int end) {
  static const double LEAST_SINE2 = 0.1;
  const bp_basis *basis = &form->volume->bases[0];
  const double *ends = basis->knots + (end ? basis->count - 1 : basis->degree);
  for (int side = 0; side < 2; side++) {
    bp_vec place = {(ends[0] + ends[1]) / 2, side, 0.5};
    bp_volume_jet jet = bp_volume_derive(form->volume, place);
    double metric[BP_METRIC_PARTS];
    if (!bp_form_metric(form, hand, &jet, place, metric) ||
        metric[3] * metric[3] > (1 - LEAST_SINE2) * metric[0] * metric[1])
      return true;
  }
  return false;
}

static bool factorise_tensor(bp_context *context, bp_pool *pool, const bp_form *form, const bp_stencil *matrix,
                             unsigned held, bool floating, bp_factor *factor) {
  double hand = bp_volume_hand(form->volume);
  int sheets = factor->ties.counts[1];
  separating job = {pool, form,     hand,   mean_over_cube(form, hand),
                    held, floating, factor, .faults = BP_NEW(pool, int, 3 + sheets)};
  factor->reach = form->volume->bases[0].degree;
  factor->lines = BP_NEW(pool, double, (size_t)factor->size *(factor->reach + 1));
  bp_parallel(context, 3, separate, &job);
  bp_parallel(context, sheets, factorise_sheet, &job);
  for (int i = 0; i < 3 + sheets; i++)
    if (job.faults[i]) return false;
  for (int end = 0; end < 2; end++)
    if (factor->ties.pinched[end] && is_blunt(form, hand, end))
      factor->strips[end] = bp_strip_new(context, pool, matrix, factor->modes[2], end, held);
  return true;
}

typedef struct {
  const bp_factor *factor;
  double *values;
  bool back;
} transform;

/* To the modes of v, into the spare vector, or back from there. */
static void transform_layer(void *data, int k) {
  const transform *job = data;
  const bp_factor *factor = job->factor;
  int nu = factor->ties.counts[0], nv = factor->ties.counts[1];
  double *layer = job->values + k * nu * nv, *spare = factor->spare + k * nu * nv;
  bp_multiply(job->back ? "NT" : "NN", nu, nv, nv, job->back ? spare : layer, nu, factor->modes[1], nv,
              job->back ? layer : spare, nu);
}

/* To the modes of w, along each line, and back. The lines go side by side, so that none waits for its own last step. */
static void solve_sheet(void *data, int j) {
  const transform *job = data;
  const bp_factor *factor = job->factor;
  int nu = factor->ties.counts[0], nw = factor->ties.counts[2], layer = nu * factor->ties.counts[1];
  int order = factor->reach + 1;
  double *sheet = factor->spare + j * nu, *x = job->values + j * nu * nw;
  const double *band = factor->lines + j * nu * nw * order;
  bp_multiply("NN", nu, nw, nw, sheet, layer, factor->modes[2], nw, x, nu);
  for (int i = 0; i < nu; i++)
    for (int n = i, reach = nu - i < order ? nu - i : order; n < nu * nw; n += nu) {
      double own = x[n] *= band[n * order];
      for (int b = 1; b < reach; b++) x[n + b] -= band[n * order + b] * own;
    }
  for (int i = nu - 1; i >= 0; i--)
    for (int n = i, reach = nu - i < order ? nu - i : order; n < nu * nw; n += nu) {
      double own = x[n];
      for (int b = 1; b < reach; b++) own -= band[n * order + b] * x[n + b];
      x[n] = own * band[n * order];
    }
  bp_multiply("NT", nu, nw, nw, x, nu, factor->modes[2], nw, sheet, layer);
}

void bp_factor_solve(bp_context *context, const bp_factor *factor, double *values) {
  if (factor->band) {
    solve_band(factor, values);
    return;
  }
  for (int end = 0; end < 2; end++)
    if (factor->strips[end]) bp_strip_solve(context, factor->strips[end], values);
  bp_parallel(context, factor->ties.counts[2], transform_layer, &(transform){factor, values, false});
  bp_parallel(context, factor->ties.counts[1], solve_sheet, &(transform){factor, values, false});
  bp_parallel(context, factor->ties.counts[2], transform_layer, &(transform){factor, values, true});
  for (int end = 0; end < 2; end++)
    if (factor->strips[end]) bp_strip_add(factor->strips[end], values);
  bp_tie_values(&factor->ties, values);
}

bp_status bp_factorise(bp_context *context, bp_pool *pool, const bp_form *form, const bp_stencil *matrix, unsigned held,
                       const bp_factor **factor) {
  BP_TRY(bp_lapack_load(context));
  bp_factor *made = BP_NEW(pool, bp_factor, 1);
  *made = (bp_factor){.ties = bp_volume_ties(form->volume), .size = bp_stencil_size(matrix)};
  made->spare = BP_NEW(pool, double, made->size);
  made->reach =
      (int)bp_min(made->size - 1, (matrix->degree + 1) * matrix->counts[0] * matrix->counts[1] + matrix->degree);
  *factor = made;
  bool floating = !held && form->capacity == 0;
  if ((double)made->size * made->reach * made->reach <= MOST_DIRECT_WORK
          ? factorise_band(pool, matrix, held, floating, made)
          : factorise_tensor(context, pool, form, matrix, held, floating, made))
    return BP_OK;
  return BP_FAIL(
      context, BP_IMPOSSIBLE,
      "the equations are too ill-conditioned to solve; keep the diffusivity and the time within a few powers "
      "of ten of what suits the blade");
}
