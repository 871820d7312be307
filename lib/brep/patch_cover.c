/* A face is sampled at and between its knots. Blocks of samples are halved until they are flat, and sampled more
   finely when too few are left to halve. */
#include "brep/patch.h"

#include "spline/lattice.h"

enum { MOST_REFINEMENTS = 11, LEAST_CELLS = 4, FIRST_CELLS = 16, GLANCES = 5, MOST_FLIPS = 4096 };
/* How far unit normals and tangents may stray from the middle one of their row. */
static const double FLAT = 0.25;
/* Of the face's size. Shorter steps between samples, as at a pole, have no direction. */
static const double GRAIN = 1e-7;

typedef struct {
  bp_vec point, normal, chords[2]; /* unit vectors or zero; the chords lead to the next sample each way */
} node;

typedef struct {
  bp_doubles at[2];
  node *nodes;
  int refinements;
} grid;

/* Ends included. */
typedef struct {
  int low[2], high[2];
} block;

typedef struct {
  bp_pool *pool, *scratch;
  const bp_surface *surface;
  int owner;
  double grain;
  bp_cover cover;
} covering;

/* The node at place ALONG of the line ACROSS that runs in WAY. */
static node *node_at(const grid *samples, int way, int along, int across) {
  return &samples->nodes[way == BP_ALONG_U ? across * samples->at[0].count + along
                                           : along * samples->at[0].count + across];
}

static bp_vec uv_at(const grid *samples, int way, int along, int across) {
  double first = samples->at[way].at[along], second = samples->at[!way].at[across];
  return way == BP_ALONG_U ? bp_uv(first, second) : bp_uv(second, first);
}

static void link_line(const covering *job, grid *samples, int way, int across) {
  bool moved = false;
  for (int i = 0; i < samples->at[way].count; i++) {
    node *here = node_at(samples, way, i, across);
    bp_vec chord =
        i + 1 < samples->at[way].count ? bp_sub(node_at(samples, way, i + 1, across)->point, here->point) : (bp_vec){0};
    double length = bp_norm(chord);
    if (length > job->grain) here->chords[way] = bp_scale(chord, 1 / length);
    if (!moved && !(length > job->grain)) here->normal = (bp_vec){0};
    moved = length > job->grain;
  }
}

static bool is_zero(bp_vec unit) { return bp_dot(unit, unit) < 0.5; }

static void note_flips(covering *job, const grid *samples, int way, int across) {
  for (int i = 0, last = BP_NONE; i < samples->at[way].count; i++) {
    bp_vec normal = node_at(samples, way, i, across)->normal;
    if (is_zero(normal)) continue;
    if (last != BP_NONE && bp_dot(normal, node_at(samples, way, last, across)->normal) < 0 &&
        job->cover.flips.count < MOST_FLIPS)
      BP_PUSH(job->pool, job->cover.flips, {uv_at(samples, way, last, across), uv_at(samples, way, i, across)});
    last = i;
  }
}

static void fill_grid(covering *job, grid *samples) {
  int count = samples->at[0].count * samples->at[1].count;
  bp_lattice_point *points = BP_RAW(job->scratch, bp_lattice_point, count);
  bp_surface_lattice(job->surface, samples->at[0].at, samples->at[0].count, samples->at[1].at, samples->at[1].count,
                     points);
  samples->nodes = BP_NEW(job->scratch, node, count);
  for (int i = 0; i < count; i++) {
    /* The normal's length is an area per unit of (u, v); where it vanishes, its direction is noise. */
    double cell = (BP_LAST(samples->at[0]) - samples->at[0].at[0]) * (BP_LAST(samples->at[1]) - samples->at[1].at[0]);
    double length = bp_norm(points[i].normal);
    samples->nodes[i].point = points[i].point;
    if (length * cell > job->grain * job->grain) samples->nodes[i].normal = bp_scale(points[i].normal, 1 / length);
  }
  bp_release(job->scratch, points);
  for (int way = 0; way < 2; way++)
    for (int across = 0; across < samples->at[!way].count; across++) link_line(job, samples, way, across);
  for (int way = 0; way < 2; way++)
    for (int across = 0; across < samples->at[!way].count; across++) note_flips(job, samples, way, across);
}

/* The squared distance between unit vectors; the first that is not zero becomes the REFERENCE if that is. */
static double stray2(bp_vec *reference, bp_vec unit) {
  if (is_zero(*reference)) *reference = unit;
  return is_zero(unit) ? 0 : bp_distance2(*reference, unit);
}

/* Looks at every sample, or if HASTY at a few each way. */
static double bend2(const grid *samples, block part, int way, bool hasty) {
  int step = hasty ? 1 + (part.high[way] - part.low[way]) / GLANCES : 1;
  int lines = hasty ? 1 + (part.high[!way] - part.low[!way]) / GLANCES : 1;
  double worst = 0;
  for (int across = part.low[!way]; across <= part.high[!way]; across += lines) {
    const node *middle = node_at(samples, way, (part.low[way] + part.high[way]) / 2, across);
    bp_vec normal = middle->normal, chord = middle->chords[way];
    for (int i = part.low[way]; i <= part.high[way]; i += step) {
      const node *here = node_at(samples, way, i, across);
      worst = bp_max(worst, stray2(&normal, here->normal));
      if (i < part.high[way]) worst = bp_max(worst, stray2(&chord, here->chords[way]));
    }
  }
  return worst;
}

static bp_vec block_span(const grid *samples, block part, int way) {
  int across = (part.low[!way] + part.high[!way]) / 2;
  return bp_sub(node_at(samples, way, part.high[way], across)->point,
                node_at(samples, way, part.low[way], across)->point);
}

static bp_affine choose_axes(const grid *samples, block part, bp_patch *patch) {
  bp_vec sum = {0}, spans[2] = {block_span(samples, part, 0), block_span(samples, part, 1)};
  for (int j = part.low[1]; j <= part.high[1]; j++)
    for (int i = part.low[0]; i <= part.high[0]; i++) sum = bp_add(sum, node_at(samples, BP_ALONG_U, i, j)->normal);
  bp_vec z = bp_norm(sum) > 0.5 ? bp_unit(sum) : bp_xyz(0, 0, 1);
  bp_vec longer = spans[bp_norm(spans[1]) > bp_norm(spans[0])], x = bp_across(longer, z);
  x = bp_norm(x) > 0.01 * bp_norm(longer) ? bp_unit(x) : bp_any_perpendicular(z);
  bp_vec y = bp_cross(z, x);
  patch->axes[0] = x, patch->axes[1] = y, patch->axes[2] = z;
  return (bp_affine){{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}, {0, 0, 0}};
}

/* How far, along each axis, the surface may bulge between samples that follow each other in WAY: twice what a
   parabola through three of them does. */
static bp_vec bulge(const grid *samples, block part, int way, const bp_affine *local) {
  bp_box reach = {{0, 0, 0}, {0, 0, 0}};
  for (int i = part.low[way] + 1; i < part.high[way]; i++) {
    const double *t = samples->at[way].at + i;
    double share = (t[0] - t[-1]) / (t[1] - t[-1]), factor = bp_max(share / (1 - share), (1 - share) / share) / 2;
    for (int across = part.low[!way]; across <= part.high[!way]; across++) {
      bp_vec level =
          bp_lerp(node_at(samples, way, i - 1, across)->point, node_at(samples, way, i + 1, across)->point, share);
      bp_vec off = bp_affine_vector(local, bp_sub(node_at(samples, way, i, across)->point, level));
      reach = bp_box_add(reach, bp_scale(bp_xyz(fabs(off.x), fabs(off.y), fabs(off.z)), bp_min(factor, 2)));
    }
  }
  return reach.high;
}

static void add_patch(covering *job, const grid *samples, block part) {
  bp_patch patch = {.surface = job->surface,
                    .owner = job->owner,
                    .domain = {uv_at(samples, BP_ALONG_U, part.low[0], part.low[1]),
                               uv_at(samples, BP_ALONG_U, part.high[0], part.high[1])}};
  bp_affine local = choose_axes(samples, part, &patch);
  bp_box box = bp_box_empty();
  double spread2 = 0;
  for (int j = part.low[1]; j <= part.high[1]; j++)
    for (int i = part.low[0]; i <= part.high[0]; i++) {
      const node *here = node_at(samples, BP_ALONG_U, i, j);
      box = bp_box_add(box, bp_affine_vector(&local, here->point));
      spread2 = bp_max(spread2, stray2(&patch.axes[2], here->normal));
    }
  bp_vec middle = bp_box_centre(box), half = bp_sub(bp_box_grow(box, job->grain).high, middle);
  half = bp_add(half, bp_add(bulge(samples, part, 0, &local), bulge(samples, part, 1, &local)));
  patch.centre = bp_affine_vector(&(bp_affine){patch.axes[0], patch.axes[1], patch.axes[2], {0, 0, 0}}, middle);
  patch.half[0] = half.x, patch.half[1] = half.y, patch.half[2] = half.z;
  patch.spread = sqrt(spread2);
  BP_PUSH(job->pool, job->cover.patches, patch);
}

static block whole_of(const grid *samples) {
  return (block){{0, 0}, {samples->at[0].count - 1, samples->at[1].count - 1}};
}

static grid refined(covering *job, const grid *samples, block part, int finer) {
  grid result = {.refinements = samples->refinements + 1};
  for (int way = 0; way < 2; way++)
    for (int i = part.low[way]; i <= part.high[way]; i++) {
      const double *t = samples->at[way].at + i;
      if (way == finer && i > part.low[way]) BP_PUSH(job->scratch, result.at[way], (t[-1] + t[0]) / 2);
      BP_PUSH(job->scratch, result.at[way], t[0]);
    }
  fill_grid(job, &result);
  return result;
}

static void cover_block(covering *job, const grid *samples, block part) {
  double bends[2] = {0, 0};
  for (int hasty = 1; hasty >= 0 && bp_max(bends[0], bends[1]) <= FLAT * FLAT; hasty--)
    for (int way = 0; way < 2; way++) bends[way] = bend2(samples, part, way, hasty);
  int way = bends[1] > bends[0], cells = part.high[way] - part.low[way];
  if (bends[way] <= FLAT * FLAT || (cells < LEAST_CELLS && samples->refinements == MOST_REFINEMENTS)) {
    add_patch(job, samples, part);
  } else if (cells < LEAST_CELLS) {
    grid finer = refined(job, samples, part, way);
    cover_block(job, &finer, whole_of(&finer));
    bp_release(job->scratch, finer.nodes);
  } else {
    block first = part, second = part;
    first.high[way] = second.low[way] = part.low[way] + cells / 2;
    cover_block(job, samples, first);
    cover_block(job, samples, second);
  }
}

/* The knots, and more between those that are far apart or of a high degree. */
static bp_doubles first_samples(bp_pool *pool, const bp_basis *basis, double from, double to) {
  bp_doubles knots = bp_basis_breaks(pool, basis, from, to, 1), samples = {0};
  if (basis->degree == 1) return knots;
  for (int i = 1; i < knots.count; i++) {
    double width = knots.at[i] - knots.at[i - 1];
    int parts = (int)bp_min(ceil(FIRST_CELLS * width / (to - from)), LEAST_CELLS) * (1 + basis->degree / 4);
    for (int k = 0; k < parts; k++) BP_PUSH(pool, samples, knots.at[i - 1] + width * k / parts);
  }
  BP_PUSH(pool, samples, to);
  return samples;
}

bp_cover bp_cover_face(bp_pool *pool, const bp_face *face, int owner) {
  bp_box domain = bp_face_domain(face);
  if (!(domain.low.x < domain.high.x && domain.low.y < domain.high.y)) return (bp_cover){0};
  covering job = {.pool = pool,
                  .scratch = bp_pool_new(pool),
                  .surface = face->surface,
                  .owner = owner,
                  .grain = GRAIN * bp_box_size(bp_face_box(face))};
  grid samples = {.at = {first_samples(job.scratch, &face->surface->u, domain.low.x, domain.high.x),
                         first_samples(job.scratch, &face->surface->v, domain.low.y, domain.high.y)}};
  fill_grid(&job, &samples);
  cover_block(&job, &samples, whole_of(&samples));
  bp_pool_free(&job.scratch);
  return job.cover;
}
