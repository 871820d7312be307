#include "brep/blend/skin.h"

#define TANGENCY (0.02 * BP_DEGREE)
/* How far a control curve may stray from its true path, as a part of the radius, and how far ahead or behind it may be
   on that path, which only skews the cross-section. */
#define SHAPE_ERROR 5e-5
#define PACE_ERROR 4e-3
enum { DEEPEST = 14, MOST_NODES = 10000 };

/* The control curves. The apex is interpolated with its weight, as the surface will do, from a point nearby. */
enum { WALL, APEX, BLADE, WEIGHT, CURVES };

typedef struct {
  bp_cross_section section;
  bp_knot_point curves[CURVES];
  bool folded;
} node;

typedef struct {
  bp_pool *pool;
  const bp_ring *ring;
  const bp_piece *piece;
  bp_vec origin;
  double accuracy;
  bp_folds *folds;
  BP_LIST(bp_knot_point) points[CURVES];
} skinner;

double bp_skin_accuracy(const bp_site *site) {
  /* A gap along the border shows in the volume in proportion to the part's size, and the fillet's own volume goes with
     the square of its radius. */
  double radius = bp_site_least_radius(site);
  return bp_clamp(2e-4 * radius * radius / site->chord, 1e-9 * site->chord, 5e-7 * site->chord);
}

static node node_at(const skinner *job, double t, const bp_cross_section *s, double scale) {
  bp_section_rate rate = bp_section_rate_at(job->ring, job->piece, t, s, scale);
  bp_vec apex = bp_sub(s->apex, job->origin);
  bp_fold_kind fold = bp_fold_at(s, &rate);
  if (fold != BP_UNFOLDED)
    BP_PUSH(job->ring->pool, *job->folds, {fold, job->piece->start + t, job->piece->start + t, s->blade.point});
  node it = {.section = *s, .folded = fold != BP_UNFOLDED};
  it.curves[WALL] = (bp_knot_point){t, s->wall.point, rate.wall};
  it.curves[APEX] =
      (bp_knot_point){t, bp_scale(apex, s->weight), bp_along(bp_scale(apex, rate.weight), s->weight, rate.apex)};
  it.curves[BLADE] = (bp_knot_point){t, s->blade.point, rate.blade};
  it.curves[WEIGHT] = (bp_knot_point){t, {.x = s->weight}, {.x = rate.weight}};
  return it;
}

/* The cross-section of the cubics between two nodes. */
typedef struct {
  bp_knot_point wall, blade;
  bp_vec apex;
  double weight;
} fitted_section;

static fitted_section fitted_at(const skinner *job, const node *a, const node *b, double share) {
  bp_knot_point at[CURVES];
  for (int c = 0; c < CURVES; c++)
    at[c] = bp_hermite_at(&a->curves[c], &b->curves[c], bp_mix(a->curves[c].t, b->curves[c].t, share));
  return (fitted_section){at[WALL], at[BLADE], bp_along(job->origin, 1 / at[WEIGHT].point.x, at[APEX].point),
                          at[WEIGHT].point.x};
}

typedef struct {
  double distance, angle;
} limits;

static bool keeps_path(bp_vec fitted, bp_vec from, bp_vec truth, bp_vec to, double across, double along) {
  bp_vec offset = bp_sub(fitted, truth);
  return bp_norm(offset) <= along + across && bp_norm(bp_across(offset, bp_unit(bp_sub(to, from)))) <= across;
}

/* A cubic whose end is three times as steep as its chord doubles back. */
static bool is_steady(const bp_knot_point *a, const bp_knot_point *b) {
  return bp_max(bp_norm(a->slope), bp_norm(b->slope)) * (b->t - a->t) <= 2.6 * bp_distance(a->point, b->point);
}

static bool keeps_shape(const skinner *job, const node *a, const bp_cross_section *middle, const node *b,
                        double slack) {
  fitted_section fitted = fitted_at(job, a, b, 0.5);
  const bp_cross_section *from = &a->section, *to = &b->section;
  double radius = bp_distance(middle->blade.point, middle->wall.point) / sqrt(2);
  double across = SHAPE_ERROR * radius + slack, along = PACE_ERROR * radius;
  return is_steady(&a->curves[WALL], &b->curves[WALL]) && is_steady(&a->curves[BLADE], &b->curves[BLADE]) &&
         keeps_path(fitted.wall.point, from->wall.point, middle->wall.point, to->wall.point, across, along) &&
         keeps_path(fitted.blade.point, from->blade.point, middle->blade.point, to->blade.point, 4 * across, along) &&
         keeps_path(fitted.apex, from->apex, middle->apex, to->apex, 4 * across, along) &&
         fabs(fitted.weight - middle->weight) * radius <= 4 * across;
}

/* Whether the border lies on its support and is tangent to it. ACROSS is the fillet's direction from the wall to the
   blade there, and the foot is about SHARE of the way from A to B. */
static bool touches(const skinner *job, const bp_knot_point *border, bp_vec across, const bp_foot *a, const bp_foot *b,
                    double share, limits limit) {
  if (a->face == BP_NONE || b->face == BP_NONE) return true;
  bp_box domain = bp_surface_domain(job->ring->site->terrain->brep->faces.at[a->face].surface);
  bp_vec apart = bp_sub(b->uv, a->uv), extent = bp_sub(domain.high, domain.low);
  bool over_seam = fabs(apart.x) > extent.x / 2 || fabs(apart.y) > extent.y / 2;
  bp_foot near = share < 0.5 ? *a : *b;
  if (bp_feet_share_face(a, b) && !over_seam) near.uv = bp_lerp(a->uv, b->uv, share);
  bp_foot foot = bp_site_foot_beside(job->ring->site, border->point, &near);
  return bp_distance(foot.point, border->point) <= limit.distance &&
         bp_distance(bp_unit(bp_cross(border->slope, across)), foot.normal) <= limit.angle;
}

static bool follows(const skinner *job, const node *a, const bp_cross_section *middle, const node *b) {
  const bp_site *site = job->ring->site;
  const bp_cross_section *truths[] = {&a->section, middle, &b->section};
  /* Halving cannot resolve the step or the kink between two faces of the wall. */
  bool bridges =
      !bp_feet_share_face(&truths[0]->wall, &middle->wall) || !bp_feet_share_face(&truths[2]->wall, &middle->wall);
  double step = bridges ? 2 * site->wall_gap : 0, kink = bridges ? site->wall_kink : 0;
  double radius = bp_site_most_radius(site), width = bp_distance(truths[0]->wall.point, truths[2]->wall.point);
  if (!keeps_shape(job, a, middle, b, step + 3 * kink * radius)) return false;
  limits on_wall = {job->accuracy + step + kink * radius / 20, TANGENCY + kink + 2 * step / width};
  /* A cubic strays most in the middle, and its slope about a fifth of the way from either end. */
  const double shares[] = {0.5, 0.21, 0.79};
  for (int i = 0; i < BP_LENGTH(shares); i++) {
    fitted_section fitted = fitted_at(job, a, b, shares[i]);
    const bp_cross_section *const *half = truths + (shares[i] > 0.5);
    double share = 2 * shares[i] - (shares[i] > 0.5);
    if (!touches(job, &fitted.wall, bp_sub(fitted.apex, fitted.wall.point), &half[0]->wall, &half[1]->wall, share,
                 on_wall))
      return false;
    if (!touches(job, &fitted.blade, bp_sub(fitted.blade.point, fitted.apex), &half[0]->blade, &half[1]->blade, share,
                 (limits){job->accuracy, TANGENCY}))
      return false;
  }
  return true;
}

static void keep(skinner *job, const node *it) {
  for (int c = 0; c < CURVES; c++) BP_PUSH(job->pool, job->points[c], it->curves[c]);
}

static void fill_between(skinner *job, const node *a, const node *b, int depth) {
  double from = a->curves[0].t, to = b->curves[0].t;
  if (depth < DEEPEST && job->points[0].count < MOST_NODES && !a->folded && !b->folded &&
      to - from > 20 * bp_section_resolution(&a->section)) {
    bp_cross_section section = bp_ring_section(job->ring, job->piece, (from + to) / 2, NULL);
    if (!follows(job, a, &section, b)) {
      node middle = node_at(job, (from + to) / 2, &section, (to - from) / 2);
      fill_between(job, a, &middle, depth + 1);
      fill_between(job, &middle, b, depth + 1);
      return;
    }
  }
  keep(job, b);
}

static const bp_surface *surface_through(bp_pool *pool, const skinner *job) {
  const bp_curve *curves[CURVES];
  for (int c = 0; c < CURVES; c++) curves[c] = bp_curve_hermite(job->pool, job->points[c].at, job->points[c].count);
  bp_curve *apex = bp_curve_copy(job->pool, curves[APEX]);
  for (int i = 0; i < apex->basis.count; i++) {
    double weight = curves[WEIGHT]->points[i].x;
    apex->points[i] = bp_weighted(bp_along(job->origin, 1 / weight, bp_control_part(apex->points[i])), weight);
  }
  return bp_surface_from_rows(pool, (const bp_curve *[]){curves[WALL], apex, curves[BLADE]}, bp_basis_new(pool, 2, 3));
}

const bp_surface *bp_piece_skin(bp_pool *pool, const bp_ring *ring, const bp_piece *piece, bp_folds *folds) {
  skinner job = {.folds = folds,
                 .pool = bp_pool_new(pool),
                 .ring = ring,
                 .piece = piece,
                 .origin = piece->from.ball.contact,
                 .accuracy = bp_skin_accuracy(ring->site)};
  bp_doubles breaks = bp_piece_breaks(job.pool, ring, piece);
  bp_cross_section section = bp_ring_section(ring, piece, 0, NULL);
  node last = node_at(&job, 0, &section, breaks.at[1]);
  keep(&job, &last);
  for (int i = 1; i < breaks.count; i++) {
    double before = breaks.at[i] - breaks.at[i - 1],
           after = i + 1 < breaks.count ? breaks.at[i + 1] - breaks.at[i] : before;
    section = bp_ring_section(ring, piece, breaks.at[i], NULL);
    node next = node_at(&job, breaks.at[i], &section, bp_min(before, after));
    fill_between(&job, &last, &next, 0);
    last = next;
  }
  const bp_surface *surface = surface_through(pool, &job);
  bp_pool_free(&job.pool);
  return surface;
}
