#include "brep/mesh/fill.h"

#include "brep/mesh/delaunay.h"

enum { MOST_PASSES = 16, MOST_PUSHES = 7, PATIENT_ROUNDS = 64, LARGE_GRID = 64 /* points for each of the border */ };

/* Points of the grid keep this many steps from the border. */
static const double CLEARANCE = 0.4;
/* A triangle leans if the cosine between its normal and the surface's is less than this. */
static const double LEVEL = 0.995;
/* The first push apart of a tangled border, in steps; each further one is four times as long. */
static const double FIRST_PUSH = 2e-5;
/* Deviations are measured at a few points, and may be a little greater between them. */
static const double SHARE_OF_CHORD = 0.8;

typedef struct {
  bp_vec uv, point;
  int vertex; /* of the mesh; BP_NONE until it is needed */
} spot;

typedef struct {
  bp_pool *scratch, *pool; /* the second is for one triangulation */
  bp_filling *face;
  const bp_surface *surface;
  const bp_chart *chart;
  bp_mesh_border border; /* a point that has been cut off has BP_NONE as its next */
  double scale;          /* from the chart to the sites */
  bp_vec *places;        /* of the border's points on the chart */
  bool doubtful;
  bp_delaunay plane;
  int *site_of;        /* each point of the border */
  BP_LIST(spot) spots; /* by site */
} filling;

static int whole(const filling *job, double steps) { return (int)floor(steps * job->scale + 0.5); }

static bp_vec place_of(const filling *job, int site) {
  return bp_scale(bp_uv(job->plane.sites.at[site].x, job->plane.sites.at[site].y), 1 / job->scale);
}

static void note_spot(filling *job, bp_vec uv, int vertex) {
  BP_PUSH(job->pool, job->spots, (spot){uv, bp_surface_point(job->surface, uv), vertex});
}

static bool is_kept(const filling *job, int point) { return job->border.at[point].next != BP_NONE; }

static bool same_node(const bp_border_point *a, const bp_border_point *b) {
  return a->vertex == b->vertex && (a->vertex != BP_NONE || (a->edge == b->edge && a->point == b->point));
}

static int first_stride(int count) {
  int stride = 1;
  while (2 * stride < count) stride *= 2;
  return stride;
}

/* Here and in the grid, points go in from coarse to fine, which keeps both the walks and the flips few. */
static void add_border_sites(filling *job, bp_ints *tangled) {
  int site = 0, top = first_stride(job->border.count);
  for (int stride = top; stride; stride /= 2)
    for (int i = stride == top ? 0 : stride; i < job->border.count; i += stride == top ? stride : 2 * stride) {
      if (!is_kept(job, i)) continue;
      const bp_border_point *point = &job->border.at[i];
      bp_vec place = job->places[i];
      job->site_of[i] = site = bp_delaunay_add(&job->plane, whole(job, place.x), whole(job, place.y), site);
      if (site == job->spots.count)
        note_spot(job, point->uv, i);
      else if (!same_node(point, &job->border.at[job->spots.at[site].vertex]))
        BP_PUSH(job->pool, *tangled, i);
    }
}

/* By point of the grid: whether it is outside the border, or too near it. */
static bool *unwanted_points(const filling *job) {
  const bp_doubles *us = &job->chart->u.lines, *vs = &job->chart->v.lines;
  bool *unwanted = bp_alloc(job->pool, us->count, vs->count * sizeof(bool));
  int *windings = bp_alloc(job->pool, us->count, vs->count * sizeof(int)); /* as changes along each row */
  for (int k = 0; k < job->border.count; k++) {
    if (!is_kept(job, k)) continue;
    bp_vec a = job->places[k], b = job->places[job->border.at[k].next];
    bp_box box = bp_box_grow(bp_box_add((bp_box){a, a}, b), CLEARANCE);
    for (int j = bp_interval_of(vs, box.low.y); j < vs->count && vs->at[j] <= box.high.y; j++) {
      if ((a.y <= vs->at[j]) != (b.y <= vs->at[j]))
        windings[j * us->count + 1 + bp_interval_of(us, bp_mix(a.x, b.x, (vs->at[j] - a.y) / (b.y - a.y)))] +=
            a.y < b.y ? -1 : 1;
      for (int i = bp_interval_of(us, box.low.x); i < us->count && us->at[i] <= box.high.x; i++)
        unwanted[j * us->count + i] |= bp_segment_distance(a, b, bp_uv(us->at[i], vs->at[j])) < CLEARANCE;
    }
  }
  for (int j = 0; j < vs->count; j++)
    for (int i = 0, winding = 0; i < us->count; i++) {
      winding += windings[j * us->count + i];
      unwanted[j * us->count + i] |= !winding;
    }
  bp_release(job->pool, windings);
  return unwanted;
}

/* Returns the site, or one near it if that is too near in space for another. */
static int add_grid_site(filling *job, bp_vec place, int near) {
  int x = whole(job, place.x), y = whole(job, place.y), triangle = bp_delaunay_find(&job->plane, x, y, near);
  spot made = {.uv = bp_chart_uv(job->chart, place), .vertex = BP_NONE};
  made.point = bp_surface_point(job->surface, made.uv);
  double spacing = BP_NODE_SPACING * job->face->chord;
  for (int k = 0; k < 3; k++) {
    near = job->plane.sides.at[3 * triangle + k].from;
    if (near >= BP_FRAME_SITES && bp_distance2(job->spots.at[near].point, made.point) < spacing * spacing) return near;
  }
  int site = bp_delaunay_add_in(&job->plane, x, y, triangle);
  if (site == job->spots.count) BP_PUSH(job->pool, job->spots, made);
  return site;
}

static int grid_size(const filling *job) { return job->chart->u.lines.count * job->chart->v.lines.count; }

/* With some to spare for refining. SKIPPED is null if there is to be no grid. */
static void reserve_sites(filling *job, const bool *skipped) {
  int count = job->border.count + job->face->seeds.count + BP_FRAME_SITES;
  for (int i = 0; skipped && i < grid_size(job); i++) count += !skipped[i];
  bp_delaunay_reserve(&job->plane, count + count / 8);
  BP_RESERVE(job->pool, job->spots, count + count / 8);
}

static void add_grid_sites(filling *job, bool *skipped) {
  const bp_doubles *us = &job->chart->u.lines, *vs = &job->chart->v.lines;
  int row_start = 0;
  for (int stride = first_stride(us->count + vs->count); stride; stride /= 2)
    for (int j = stride; j + 1 < vs->count; j += stride)
      for (int i = stride, site = BP_NONE; i + 1 < us->count; i += stride) {
        if (skipped[j * us->count + i]) continue;
        skipped[j * us->count + i] = true;
        bool first = site == BP_NONE;
        site = add_grid_site(job, bp_uv(us->at[i], vs->at[j]), first ? row_start : site);
        if (first) row_start = site;
      }
}

static void add_seed_sites(filling *job) {
  int site = 0;
  BP_EACH(seed, job->face->seeds) {
    site = bp_delaunay_add(&job->plane, whole(job, seed->x), whole(job, seed->y), site);
    if (site == job->spots.count) note_spot(job, bp_chart_uv(job->chart, *seed), BP_NONE);
  }
}

static bp_ints try_triangulation(filling *job, bool with_grid) {
  bp_ints tangled = {0};
  bp_pool_free(&job->pool);
  job->pool = bp_pool_new(job->scratch);
  job->plane = bp_delaunay_new(job->pool);
  job->spots.at = NULL, job->spots.count = job->spots.room = 0;
  bool *skipped = with_grid ? unwanted_points(job) : NULL;
  reserve_sites(job, skipped);
  for (int i = 0; i < BP_FRAME_SITES; i++) BP_PUSH(job->pool, job->spots, (spot){.vertex = BP_NONE});
  add_border_sites(job, &tangled);
  if (tangled.count) return tangled;
  if (with_grid) add_grid_sites(job, skipped);
  add_seed_sites(job);
  for (int i = 0; i < job->border.count; i++) {
    if (!is_kept(job, i)) continue;
    int from = job->site_of[i], to = job->site_of[job->border.at[i].next], obstacle = BP_NONE;
    if (from == to || bp_delaunay_border(&job->plane, from, to, i, &obstacle)) continue;
    BP_PUSH(job->pool, tangled, i);
    if (obstacle != BP_NONE) BP_PUSH(job->pool, tangled, obstacle);
  }
  if (!tangled.count) bp_delaunay_flood(&job->plane, &tangled);
  return tangled;
}

/* Returns the pieces of the border that cross others or are the wrong way round. Untangling takes many tries, so the
   grid is left out until the border is clear, if it is large or the border is being forced. */
static bp_ints triangulate(filling *job) {
  bp_ints tangled = {0};
  if (job->doubtful || grid_size(job) / LARGE_GRID > job->border.count) tangled = try_triangulation(job, false);
  return tangled.count ? tangled : try_triangulation(job, true);
}

static void place_border(filling *job) {
  for (int i = 0; i < job->border.count; i++) job->places[i] = bp_chart_place(job->chart, job->border.at[i].uv);
}

/* Where a face is pinched to less than its edges' gaps, its border overlaps itself. Moving the ends of those pieces
   outward, on the chart alone, opens the pinch at the cost of a sliver as thin as the overlap. */
static void push_apart(filling *job, const bp_ints *pieces, double distance) {
  const bp_border_point *at = job->border.at;
  bp_vec *moves = BP_NEW(job->pool, bp_vec, job->border.count);
  BP_EACH(piece, *pieces)
    for (int end = 0, point = *piece; end < 2; end++, point = at[point].next) {
      bp_vec in = bp_unit(bp_sub(job->places[point], job->places[at[point].previous]));
      bp_vec along = bp_unit(bp_add(in, bp_unit(bp_sub(job->places[at[point].next], job->places[point]))));
      moves[point] = bp_uv(along.y, -along.x);
    }
  for (int i = 0; i < job->border.count; i++) job->places[i] = bp_along(job->places[i], distance, moves[i]);
}

static double corner_area(const filling *job, int point) {
  const bp_border_point *at = job->border.at;
  bp_vec corners[3] = {at[at[point].previous].uv, at[point].uv, at[at[point].next].uv};
  for (int i = 0; i < 3; i++) corners[i] = bp_surface_point(job->surface, corners[i]);
  return bp_norm(bp_cross(bp_sub(corners[0], corners[1]), bp_sub(corners[2], corners[1])));
}

/* Takes the end of PIECE that matters less out of its loop, and the whole loop if only a line is left. Returns the
   piece that then leads past it. */
static int cut_corner(bp_pool *pool, filling *job, int piece, bp_face_mesh *mesh) {
  bp_border_point *at = job->border.at;
  int point = corner_area(job, piece) <= corner_area(job, at[piece].next) ? piece : at[piece].next;
  int before = at[point].previous, after = at[point].next;
  if (before != after) BP_PUSH(pool, mesh->triangles, (bp_triangle){{before, point, after}});
  at[before].next = after;
  at[after].previous = before;
  at[point].next = BP_NONE;
  if (before == after || at[after].next == before) at[before].next = at[after].next = BP_NONE;
  return before;
}

/* Triangulates, whatever it takes, a border whose pieces FAULTS are tangled. */
static void force_border(bp_pool *pool, filling *job, bp_ints faults, bp_face_mesh *mesh) {
  job->doubtful = true;
  double unit = bp_min(1, BP_SITE_RANGE / job->scale); /* a step, or the whole chart if that is less */
  for (int push = 0; push < MOST_PUSHES && faults.count; push++) {
    push_apart(job, &faults, unit * ldexp(FIRST_PUSH, 2 * push));
    faults = triangulate(job);
  }
  if (!faults.count) return;
  place_border(job);
  /* A long tangle may show only one fault a round, so later rounds cut more. */
  for (int round = 0, cuts = 1; (faults = triangulate(job)).count; round++) {
    if (round >= PATIENT_ROUNDS && cuts < job->border.count) cuts *= 2;
    BP_EACH(piece, faults)
      for (int i = 0, at = *piece; i < cuts && is_kept(job, at); i++) at = cut_corner(pool, job, at, mesh);
  }
}

typedef struct {
  double distance; /* from the surface */
  bp_vec normal;   /* the surface's, or zero */
} sample;

/* At the mean of the first COUNT of SITES. */
__attribute__((always_inline)) static inline sample sample_at(const filling *job, const int *sites, int count) {
  bp_vec uv = {0}, point = {0};
  for (int i = 0; i < count; i++) {
    uv = bp_along(uv, 1.0 / count, job->spots.at[sites[i]].uv);
    point = bp_along(point, 1.0 / count, job->spots.at[sites[i]].point);
  }
  bp_surface_jet jet;
  bp_surface_derive(job->surface, uv, 1, &jet);
  bp_vec normal = bp_unit(bp_cross(jet.du, jet.dv));
  return (sample){fabs(bp_dot(bp_sub(point, jet.point), normal)), normal};
}

static bp_vec mean_place(const filling *job, const int *sites, int count) {
  bp_vec place = {0};
  for (int i = 0; i < count; i++) place = bp_along(place, 1.0 / count, place_of(job, sites[i]));
  return place;
}

/* The cosine between NORMAL and that of the triangle of SITES; 1 for one that a pole will do away with. */
static float level_of(const filling *job, const int *sites, bp_vec normal) {
  bp_vec nodes[3];
  for (int k = 0; k < 3; k++) {
    const spot *it = &job->spots.at[sites[k]];
    nodes[k] = it->vertex == BP_NONE ? it->point : job->border.at[it->vertex].node;
  }
  for (int k = 0; k < 3; k++)
    if (bp_distance2(nodes[k], nodes[(k + 1) % 3]) == 0) return 1;
  return (float)bp_dot(normal, bp_unit(bp_cross(bp_sub(nodes[1], nodes[0]), bp_sub(nodes[2], nodes[0]))));
}

/* Adds a site where TRIANGLE strays most, if that is beyond LIMIT. */
static bool refine_triangle(filling *job, int triangle, double limit) {
  const bp_tile_side *sides = &job->plane.sides.at[3 * triangle];
  int sites[4] = {sides[0].from, sides[1].from, sides[2].from, sides[0].from}, side = BP_NONE;
  sample middle = sample_at(job, sites, 3);
  double worst = middle.distance;
  job->plane.tiles.at[triangle].level = level_of(job, sites, middle.normal);
  for (int i = 0; i < 3; i++) {
    if (bp_side_is_fixed(&job->plane, 3 * triangle + i) || job->plane.tiles.at[sides[i].twin / 3].settled) continue;
    double distance = sample_at(job, &sites[i], 2).distance;
    if (distance > worst || (distance > limit && side == BP_NONE)) side = i, worst = distance;
  }
  if (!(worst > limit)) return false;
  bp_vec best = side == BP_NONE ? mean_place(job, sites, 3) : mean_place(job, &sites[side], 2);
  if (!bp_delaunay_refine(&job->plane, whole(job, best.x), whole(job, best.y), triangle)) {
    job->doubtful = true;
    return false;
  }
  note_spot(job, bp_chart_uv(job->chart, best), BP_NONE);
  return true;
}

static void refine(filling *job, double limit) {
  for (int pass = 0, added = 1; pass < MOST_PASSES && added; pass++) {
    added = 0;
    for (int i = 0, count = job->plane.tiles.count; i < count; i++) {
      if (!job->plane.tiles.at[i].inside || job->plane.tiles.at[i].settled) continue;
      if (refine_triangle(job, i, limit))
        added++;
      else
        job->plane.tiles.at[i].settled = true;
    }
    if (added && pass + 1 == MOST_PASSES) job->doubtful = true;
  }
}

/* Flips SIDE if the triangle that leans more then leans less, and both keep within LIMIT. */
static bool flip_to_level(filling *job, int side, double limit) {
  if (!bp_delaunay_can_flip(&job->plane, side)) return false;
  const bp_tile_side *sides = job->plane.sides.at;
  int twin = sides[side].twin, c = sides[bp_previous_side(side)].from, d = sides[bp_previous_side(twin)].from;
  const int made[2][3] = {{d, c, sides[side].from}, {c, d, sides[twin].from}};
  bp_tile *tiles[2] = {&job->plane.tiles.at[side / 3], &job->plane.tiles.at[twin / 3]};
  float levels[2];
  for (int i = 0; i < 2; i++) {
    sample middle = sample_at(job, made[i], 3);
    levels[i] = level_of(job, made[i], middle.normal);
    if (!(levels[i] > bp_min(tiles[0]->level, tiles[1]->level) && middle.distance <= limit)) return false;
  }
  if (!(sample_at(job, made[0], 2).distance <= limit)) return false;
  bp_delaunay_flip(&job->plane, side);
  for (int i = 0; i < 2; i++) tiles[i]->level = levels[i];
  return true;
}

/* What is well shaped on the chart may be a sliver that stands on edge in space. */
static void level_triangles(filling *job, double limit) {
  for (int pass = 0, flipped = 1; pass < MOST_PASSES && flipped; pass++) {
    flipped = 0;
    for (int i = 0; i < job->plane.tiles.count; i++) {
      const bp_tile *tile = &job->plane.tiles.at[i];
      for (int k = 0; k < 3 && tile->inside && tile->level < LEVEL; k++)
        flipped += flip_to_level(job, 3 * i + k, limit);
    }
  }
}

static void add_vertex(bp_pool *pool, bp_filling *face, const spot *it, bp_vec place) {
  BP_PUSH(pool, face->mesh->vertices, (bp_mesh_vertex){it->uv.x, it->uv.y, BP_NONE});
  BP_PUSH(face->pool, face->points, it->point);
  BP_PUSH(face->pool, face->places, place);
}

static void collect(bp_pool *pool, filling *job, bp_face_mesh *mesh) {
  int triangles = mesh->triangles.count, vertices = job->border.count;
  BP_EACH(tile, job->plane.tiles) triangles += tile->inside;
  BP_EACH(it, job->spots) vertices += it->vertex == BP_NONE;
  BP_RESERVE(pool, mesh->triangles, triangles);
  BP_RESERVE(pool, mesh->vertices, vertices);
  BP_RESERVE(job->face->pool, job->face->points, vertices);
  BP_RESERVE(job->face->pool, job->face->places, vertices);
  for (int i = 0; i < job->border.count; i++)
    add_vertex(pool, job->face, &(spot){job->border.at[i].uv, job->border.at[i].node, i}, job->places[i]);
  for (int i = 0; i < job->plane.tiles.count; i++) {
    if (!job->plane.tiles.at[i].inside) continue;
    bp_triangle triangle;
    for (int k = 0; k < 3; k++) {
      int site = job->plane.sides.at[3 * i + k].from;
      spot *corner = &job->spots.at[site];
      if (corner->vertex == BP_NONE) {
        corner->vertex = mesh->vertices.count;
        add_vertex(pool, job->face, corner, place_of(job, site));
      }
      triangle.corners[k] = corner->vertex;
    }
    BP_PUSH(pool, mesh->triangles, triangle);
  }
}

bool bp_fill_face(bp_pool *pool, bp_pool *scratch, bp_filling *face, bool force) {
  const bp_mesh_border *border = &face->border;
  bp_pool *own = bp_pool_new(scratch);
  filling job = {.scratch = own,
                 .face = face,
                 .surface = face->surface,
                 .chart = face->chart,
                 .border = {BP_CLONE(own, border->at, border->count), border->count, border->count},
                 .scale = BP_SITE_RANGE / bp_max(BP_LAST(face->chart->u.steps), BP_LAST(face->chart->v.steps)),
                 .places = BP_NEW(own, bp_vec, border->count),
                 .site_of = BP_NEW(own, int, border->count)};
  bp_pool_free(&face->pool);
  face->pool = bp_pool_new(scratch);
  face->points = face->places = (bp_vec_list){0};
  face->mesh->vertices.count = face->mesh->triangles.count = 0;
  place_border(&job);
  bp_ints faults = triangulate(&job);
  bool filled = force || !faults.count;
  if (filled) {
    if (faults.count) force_border(pool, &job, faults, face->mesh);
    int site = job.spots.count;
    refine(&job, SHARE_OF_CHORD * face->chord);
    for (; site < job.spots.count; site++) BP_PUSH(scratch, face->seeds, place_of(&job, site));
    level_triangles(&job, SHARE_OF_CHORD * face->chord);
    collect(pool, &job, face->mesh);
    face->mesh->doubtful = job.doubtful;
  } else {
    BP_EACH(piece, faults) BP_PUSH(scratch, face->to_halve, *piece);
  }
  bp_pool_free(&own);
  return filled;
}
