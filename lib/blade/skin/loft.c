/* Interpolation along the span. */
#include "blade/skin/rows.h"

#include "spline/interpolate.h"

#include <string.h>

/* Two sections this many times nearer than the next would set the slope of the whole interval beside them, and any
   noise in them would be magnified. */
static const double CROWDED = 12;
/* An end interval is a prism if its sections differ in shape this many times less than those of the next. */
static const double PRISMATIC = 50;
/* Of a row's size. */
static const double FIT_NOISE = 1e-5;
enum { MOST_HOLDS = 24 };

static const bp_vec *row_at(const bp_stations *in, int station) { return in->points + (ptrdiff_t)station * in->width; }

static double gap(const bp_stations *in, int interval) {
  return interval < 0 || interval + 1 >= in->count ? 0 : in->at[interval + 1] - in->at[interval];
}

/* How fast the row changes otherwise than by a shift. */
static double reshaping(const bp_stations *in, int interval) {
  const bp_vec *a = row_at(in, interval), *b = row_at(in, interval + 1);
  double sum = 0;
  for (int i = 1; i < in->width; i++) sum += bp_distance(bp_sub(b[i], a[i]), bp_sub(b[0], a[0]));
  return sum / gap(in, interval);
}

static const bp_surface *interpolate(bp_pool *pool, bp_stations in) {
  for (int end = 0; end < 2 && in.count > 2; end++)
    in.straight[end] |= PRISMATIC * reshaping(&in, end ? in.count - 2 : 0) < reshaping(&in, end ? in.count - 3 : 1);
  bp_box box = bp_box_of(in.points, in.width);
  in.noise = FIT_NOISE * bp_box_size(box);
  bp_surface *surface = BP_NEW(pool, bp_surface, 1);
  surface->u = bp_basis_new(pool, 1, in.width);
  surface->points = bp_interpolate(pool, &in, &surface->v);
  return surface->points ? surface : NULL;
}

typedef struct {
  bp_pool *pool;
  bp_stations stations;
  double *at;
  bp_vec *points;
} collection;

static collection collection_new(bp_pool *pool, int room, int width) {
  double *at = BP_NEW(pool, double, room);
  bp_vec *points = BP_NEW(pool, bp_vec, room * width);
  return (collection){pool, {.width = width, .at = at, .points = points}, at, points};
}

/* Returns the new station's row, to be filled. */
static bp_vec *add_station(collection *all, double v) {
  all->at[all->stations.count] = v;
  return all->points + (ptrdiff_t)all->stations.count++ * all->stations.width;
}

static void copy_station(collection *all, const bp_stations *in, int station) {
  memcpy(add_station(all, in->at[station]), row_at(in, station), in->width * sizeof(bp_vec));
}

static void hold(collection *all, const bp_surface *guide, double v) {
  const bp_curve *row = bp_surface_iso(all->pool, guide, BP_ALONG_U, v);
  bp_vec *points = add_station(all, v);
  for (int i = 0; i < all->stations.width; i++) points[i] = bp_control_part(row->points[i]);
}

/* If STATION is crowded by the one behind it, as seen towards SIDE (1 or -1): how far into the long interval on that
   side it may be felt. Otherwise 0. */
static double influence(const bp_stations *in, int station, int side) {
  double ahead = gap(in, side > 0 ? station : station - 1), behind = gap(in, side > 0 ? station - 1 : station);
  return behind > 0 && ahead > CROWDED * behind ? bp_min(sqrt(ahead * behind), bp_min(CROWDED * behind, ahead / 7)) : 0;
}

/* Holds the long interval on that side to the GUIDE, at steps that grow towards its middle. */
static void hold_beside(collection *all, const bp_surface *guide, const bp_stations *in, int station, int side) {
  double width = influence(in, station, side), middle = gap(in, side > 0 ? station : station - 1) / 2;
  double offsets[MOST_HOLDS + 1] = {width};
  int count = 0;
  for (; width > 0 && count < MOST_HOLDS && offsets[count] < 0.9 * middle; count++)
    offsets[count + 1] = offsets[count] + bp_max(width, offsets[count] / 2);
  for (int k = 0; k < count; k++) hold(all, guide, in->at[station] + side * offsets[side > 0 ? k : count - 1 - k]);
}

/* Crowded sections are first left out. The loft through the others then holds the long intervals in place. */
static const bp_surface *loft(bp_pool *pool, const bp_stations *in) {
  collection spaced = collection_new(pool, in->count, in->width);
  for (int j = 0; j < in->count; j++) {
    bool left_out = influence(in, j, 1) > 0 || (influence(in, j, -1) > 0 && influence(in, j + 1, 1) == 0);
    if (!left_out) copy_station(&spaced, in, j);
  }
  int crowded = in->count - spaced.stations.count;
  if (crowded == 0) return interpolate(pool, *in);
  const bp_surface *guide = loft(pool, &spaced.stations);
  if (!guide) return NULL;
  collection all = collection_new(pool, in->count + 2 * MOST_HOLDS * crowded, in->width);
  for (int j = 0; j < in->count; j++) {
    hold_beside(&all, guide, in, j, -1);
    copy_station(&all, in, j);
    hold_beside(&all, guide, in, j, 1);
  }
  memcpy(all.stations.straight, in->straight, sizeof in->straight);
  return interpolate(pool, all.stations);
}

const bp_surface *bp_loft_rows(bp_pool *pool, const bp_skin_rows *rows, bool straight_ends, double *heights) {
  bp_stations in = {rows->count, rows->basis.count, heights, rows->points, {straight_ends, straight_ends}, 0};
  const double *knots = rows->basis.knots;
  heights[0] = 0;
  for (int j = 1; j < in.count; j++) {
    heights[j] = heights[j - 1];
    for (int i = 0; i + rows->basis.degree < in.width; i++)
      heights[j] +=
          (knots[i + rows->basis.degree + 1] - knots[i]) * bp_distance(row_at(&in, j - 1)[i], row_at(&in, j)[i]);
  }
  for (int j = 1; j < in.count; j++) heights[j] /= heights[in.count - 1];
  const bp_surface *lofted = loft(pool, &in);
  if (!lofted) return NULL;
  return BP_CLONE(pool, (&(bp_surface){.u = rows->basis, .v = lofted->v, .points = lofted->points}), 1);
}
