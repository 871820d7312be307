#include "field/strip.h"

#include "field/lapack.h"

enum { SHARE_OF_NET = 8, WIDEST = 16 };

struct bp_net_strip {
  bp_pool *pool;
  const bp_stencil *matrix;
  int first[2], counts[2]; /* along u and v */
  int size, reach, layers; /* of one mode's band, and how many there are */
  const double *modes;
  const double *pairs; /* for each mode, its products at each layer and those within the degree of it */
  double *bands, *values, *spare;
  bool *usable; /* by mode */
};

static double *band_of(const bp_net_strip *strip, int mode) {
  return strip->bands + (ptrdiff_t)mode * strip->size * (strip->reach + 1);
}

static const double *pair_modes(const bp_net_strip *strip) {
  int layers = strip->layers, degree = strip->matrix->degree;
  double *pairs = BP_NEW(strip->pool, double, layers *layers *(2 * degree + 1)), *next = pairs;
  for (const double *mode = strip->modes; mode < strip->modes + layers * layers; mode += layers)
    for (int k = 0; k < layers; k++)
      for (int other = k - degree; other <= k + degree; other++)
        *next++ = other >= 0 && other < layers ? mode[k] * mode[other] : 0;
  return pairs;
}

/* What joins row J of the strip to the points DI and DJ on, in the order of the pairs. */
static void gather_entries(const bp_net_strip *strip, int j, int di, int dj, double *entries) {
  const bp_stencil *matrix = strip->matrix;
  for (int k = 0; k < strip->layers; k++)
    for (int dk = -matrix->degree; dk <= matrix->degree; dk++, entries += strip->counts[0]) {
      if (k + dk < 0 || k + dk >= strip->layers) continue;
      const double *row = bp_stencil_entries(matrix, strip->first[1] + j + k * matrix->counts[1], di, dj, dk);
      for (int i = 0; i < strip->counts[0]; i++) entries[i] = row[strip->first[0] + i];
    }
}

static void project_row(void *data, int j) {
  const bp_net_strip *strip = data;
  int width = strip->counts[0], degree = strip->matrix->degree, inner = strip->layers * (2 * degree + 1);
  bp_pool *pool = bp_pool_new(strip->pool);
  double *entries = BP_NEW(pool, double, width *inner), *sums = BP_NEW(pool, double, width * strip->layers);
  for (int dj = 0; dj <= degree && j + dj < strip->counts[1]; dj++)
    for (int di = dj ? -degree : 0; di <= degree; di++) {
      gather_entries(strip, j, di, dj, entries);
      bp_multiply("NN", width, strip->layers, inner, entries, width, strip->pairs, inner, sums, width);
      for (int n = 0; n < width * strip->layers; n++) {
        int i = n % width;
        if (i + di >= 0 && i + di < width)
          band_of(strip, n / width)[(i + j * width) * (strip->reach + 1) + di + dj * width] = sums[n];
      }
    }
  bp_pool_free(&pool);
}

/* A held end's mode is zero, and has no factorisation. */
static void factorise_mode(void *data, int mode) {
  const bp_net_strip *strip = data;
  strip->usable[mode] = bp_banded_factorise(band_of(strip, mode), strip->size, strip->reach);
}

const bp_net_strip *bp_strip_new(bp_context *context, bp_pool *pool, const bp_stencil *matrix, const double *modes,
                                 int end, unsigned held) {
  int width = (int)bp_min(WIDEST, floor((double)matrix->counts[0] / SHARE_OF_NET)), from = (int)(held >> 2 & 1);
  int rows = matrix->counts[1] - from - (int)(held >> 3 & 1);
  if (width < 1 || rows < 1) return NULL;
  bp_net_strip *strip = BP_NEW(pool, bp_net_strip, 1);
  *strip = (bp_net_strip){pool,
                          matrix,
                          {end ? matrix->counts[0] - 1 - width : 1, from},
                          {width, rows},
                          width * rows,
                          matrix->degree * (width + 1),
                          matrix->counts[2],
                          .modes = modes};
  strip->pairs = pair_modes(strip);
  strip->bands = BP_NEW(pool, double, (size_t)strip->layers * strip->size * (strip->reach + 1));
  strip->values = BP_NEW(pool, double, strip->layers * strip->size);
  strip->spare = BP_NEW(pool, double, strip->layers * strip->size);
  strip->usable = BP_NEW(pool, bool, strip->layers);
  bp_parallel(context, rows, project_row, strip);
  bp_parallel(context, strip->layers, factorise_mode, strip);
  return strip;
}

/* Where the strip's row ROW, counted through all layers, starts in the net. */
static int row_start(const bp_net_strip *strip, int row) {
  const int *counts = strip->matrix->counts;
  return strip->first[0] + counts[0] * (strip->first[1] + row % strip->counts[1] + row / strip->counts[1] * counts[1]);
}

static void solve_mode(void *data, int mode) {
  const bp_net_strip *strip = data;
  double *values = strip->spare + mode * strip->size;
  if (strip->usable[mode]) bp_banded_solve(band_of(strip, mode), strip->size, strip->reach, values);
  for (int n = 0; n < strip->size && !strip->usable[mode]; n++) values[n] = 0;
}

void bp_strip_solve(bp_context *context, const bp_net_strip *strip, const double *residual) {
  int width = strip->counts[0], size = strip->size, layers = strip->layers;
  for (int row = 0; row < strip->counts[1] * layers; row++)
    for (int i = 0, start = row_start(strip, row); i < width; i++) strip->values[row * width + i] = residual[start + i];
  bp_multiply("NN", size, layers, layers, strip->values, size, strip->modes, layers, strip->spare, size);
  bp_net_strip job = *strip;
  bp_parallel(context, layers, solve_mode, &job);
  bp_multiply("NT", size, layers, layers, strip->spare, size, strip->modes, layers, strip->values, size);
}

void bp_strip_add(const bp_net_strip *strip, double *values) {
  int width = strip->counts[0];
  for (int row = 0; row < strip->counts[1] * strip->layers; row++)
    for (int i = 0, start = row_start(strip, row); i < width; i++) values[start + i] += strip->values[row * width + i];
}
