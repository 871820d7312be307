#include "spline/band.h"

#include "base/loader.h"

#include <pthread.h>
#include <sched.h>

static struct {
  void (*dgbsv)(const int *count, const int *below, const int *above, const int *sides, double *entries,
                const int *entry_stride, int *pivots, double *values, const int *value_stride, int *fault);
  void (*dpbsv)(const char *half, const int *count, const int *reach, const int *sides, double *entries,
                const int *entry_stride, double *values, const int *value_stride, int *fault, size_t half_length);
} lapack;
static const bp_symbol SYMBOLS[] = {{"dgbsv_", (void *)&lapack.dgbsv}, {"dpbsv_", (void *)&lapack.dpbsv}, {0}};
static bp_library openblas = {.title = "OpenBLAS", .soname = BP_LAPACK_SONAME, .symbols = SYMBOLS};

/* As it loads, OpenBLAS starts a thread for each further processor that the caller may run on. Narrowing this thread
   to one for that moment prevents it, and unlike setting OPENBLAS_NUM_THREADS is safe beside other threads. */
static void load(void) {
  cpu_set_t allowed, one;
  int processor = sched_getcpu();
  CPU_ZERO(&one);
  if (processor >= 0) CPU_SET(processor, &one);
  bool narrowed = sched_getaffinity(0, sizeof allowed, &allowed) == 0 && sched_setaffinity(0, sizeof one, &one) == 0;
  bp_load_library(&openblas);
  if (narrowed) sched_setaffinity(0, sizeof allowed, &allowed);
}

static bool is_loaded(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, load);
  return openblas.handle != NULL;
}

bp_status bp_band_load(bp_context *context) { return is_loaded() ? BP_OK : bp_need_library(context, &openblas); }

void *bp_lapack_routine(const char *name) { return is_loaded() ? bp_find_symbol(&openblas, name) : NULL; }

bp_band bp_band_new(bp_pool *pool, int count, int reach, int sides) {
  return (bp_band){count,
                   reach,
                   sides,
                   bp_alloc(pool, count, (3 * reach + 1) * sizeof(double)),
                   bp_alloc(pool, count, sides * sizeof(bp_vec)),
                   BP_NEW(pool, int, count),
                   3 * reach + 1,
                   2 * reach};
}

bp_band bp_band_new_definite(bp_pool *pool, int count, int reach, int sides) {
  return (bp_band){count,
                   reach,
                   sides,
                   bp_alloc(pool, count, (reach + 1) * sizeof(double)),
                   bp_alloc(pool, count, sides * sizeof(bp_vec)),
                   .stride = reach + 1};
}

void bp_band_observe(bp_band *band, int terms, const int *places, const double *factors, bp_vec target, double weight) {
  for (int i = 0; i < terms; i++) {
    double share = weight * factors[i];
    bp_band_add_value(band, places[i], 0, bp_scale(target, share));
    for (int j = 0; j < terms; j++) bp_band_add(band, places[j], places[i], share * factors[j]);
  }
}

bool bp_band_solve(bp_band *band) {
  if (band->count == 0) return true;
  if (!is_loaded()) return false;
  int columns = 3 * band->sides, fault = 0;
  if (band->pivots)
    lapack.dgbsv(&band->count, &band->reach, &band->reach, &columns, band->entries, &band->stride, band->pivots,
                 band->values, &band->count, &fault);
  else
    lapack.dpbsv("L", &band->count, &band->reach, &columns, band->entries, &band->stride, band->values, &band->count,
                 &fault, 1);
  return fault == 0;
}
