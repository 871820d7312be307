#include "brep/mesh/delaunay.h"

#include <limits.h>
#include <stdint.h>

__extension__ typedef __int128 wide;

static const bp_plane_site *start_of(const bp_delaunay *plane, int side) {
  return &plane->sites.at[plane->sides.at[side].from];
}

/* Positive if C is to the left of AB. */
static int64_t leftness(const bp_plane_site *a, const bp_plane_site *b, const bp_plane_site *c) {
  return (int64_t)(b->x - a->x) * (c->y - a->y) - (int64_t)(b->y - a->y) * (c->x - a->x);
}

static int64_t dot(const bp_plane_site *origin, const bp_plane_site *a, const bp_plane_site *b) {
  return (int64_t)(a->x - origin->x) * (b->x - origin->x) + (int64_t)(a->y - origin->y) * (b->y - origin->y);
}

static bool circle_holds(const bp_plane_site *a, const bp_plane_site *b, const bp_plane_site *c,
                         const bp_plane_site *p) {
  wide sum = (wide)dot(p, a, a) * leftness(p, b, c) + (wide)dot(p, b, b) * leftness(p, c, a);
  return sum + (wide)dot(p, c, c) * leftness(p, a, b) > 0;
}

/* Makes SIDES the sides of TRIANGLE, and tells their twins and sites. */
static inline void set_triangle(bp_delaunay *plane, int triangle, bp_tile_side a, bp_tile_side b, bp_tile_side c) {
  bp_tile_side sides[3] = {a, b, c};
#pragma GCC unroll 3
  for (int i = 0; i < 3; i++) {
    int side = 3 * triangle + i;
    plane->sides.at[side] = sides[i];
    plane->sites.at[sides[i].from].side = side;
    if (sides[i].twin >= 0) plane->sides.at[sides[i].twin].twin = side;
  }
  plane->tiles.at[triangle].settled = false;
}

void bp_delaunay_reserve(bp_delaunay *plane, int sites) {
  if (sites > INT_MAX / 6) bp_memory_exhausted();
  BP_RESERVE(plane->pool, plane->sites, sites);
  BP_RESERVE(plane->pool, plane->tiles, 2 * sites);
  BP_RESERVE(plane->pool, plane->sides, 6 * sites);
}

/* Its sides are yet to be set. */
static int add_triangle(bp_delaunay *plane, bool inside) {
  if (plane->tiles.count == plane->tiles.room) bp_delaunay_reserve(plane, plane->sites.count + plane->sites.count / 2);
  plane->sides.count += 3;
  plane->tiles.at[plane->tiles.count] = (bp_tile){.inside = inside};
  return plane->tiles.count++;
}

static bp_tile_side inner_side(int from, int twin) { return (bp_tile_side){from, twin, -1}; }

bp_delaunay bp_delaunay_new(bp_pool *pool) {
  bp_delaunay plane = {.pool = pool};
  BP_PUSH(pool, plane.sites, (bp_plane_site){-BP_SITE_RANGE, -BP_SITE_RANGE, 0});
  BP_PUSH(pool, plane.sites, (bp_plane_site){5 * BP_SITE_RANGE, -BP_SITE_RANGE, 0});
  BP_PUSH(pool, plane.sites, (bp_plane_site){-BP_SITE_RANGE, 5 * BP_SITE_RANGE, 0});
  set_triangle(&plane, add_triangle(&plane, false), inner_side(0, -1), inner_side(1, -1), inner_side(2, -1));
  return plane;
}

/* Afterwards side 2 of both triangles is the new diagonal; that of SIDE's triangle leaves the twin's old apex. */
void bp_delaunay_flip(bp_delaunay *plane, int side) {
  const bp_tile_side *sides = plane->sides.at;
  int twin = sides[side].twin, left = side / 3, right = twin / 3;
  bp_tile_side bc = sides[bp_next_side(side)], ca = sides[bp_previous_side(side)];
  bp_tile_side ad = sides[bp_next_side(twin)], db = sides[bp_previous_side(twin)];
  set_triangle(plane, left, ca, ad, inner_side(db.from, 3 * right + 2));
  set_triangle(plane, right, db, bc, inner_side(ca.from, 3 * left + 2));
}

bool bp_delaunay_can_flip(const bp_delaunay *plane, int side) {
  if (bp_side_is_fixed(plane, side)) return false;
  int twin = plane->sides.at[side].twin;
  const bp_plane_site *c = start_of(plane, bp_previous_side(side)), *d = start_of(plane, bp_previous_side(twin));
  return leftness(c, start_of(plane, side), d) > 0 && leftness(d, start_of(plane, twin), c) > 0;
}

/* Flips the pending sides, and those that this unsettles, until all are Delaunay. Where all of them face one NEW_SITE,
   the sides that meet there need no second look. */
static void restore(bp_delaunay *plane, bool new_site) {
  while (plane->pending.count) {
    int side = plane->pending.at[--plane->pending.count], twin = plane->sides.at[side].twin;
    if (bp_side_is_fixed(plane, side) ||
        !circle_holds(start_of(plane, side), start_of(plane, twin), start_of(plane, bp_previous_side(side)),
                      start_of(plane, bp_previous_side(twin))))
      continue;
    bp_delaunay_flip(plane, side);
    int left = side / 3 * 3, right = twin / 3 * 3;
    if (!new_site) BP_PUSH(plane->pool, plane->pending, left);
    BP_PUSH(plane->pool, plane->pending, right);
    BP_PUSH(plane->pool, plane->pending, left + 1);
    if (!new_site) BP_PUSH(plane->pool, plane->pending, right + 1);
  }
}

/* The triangle that holds P, or -1 if the way there from TRIANGLE is barred. */
static int walk(const bp_delaunay *plane, const bp_plane_site *p, int triangle) {
  for (int step = 0; step <= plane->tiles.count; step++) {
    const bp_plane_site *a = start_of(plane, 3 * triangle), *b = start_of(plane, 3 * triangle + 1),
                        *c = start_of(plane, 3 * triangle + 2);
    unsigned beyond = (leftness(a, b, p) < 0) | (leftness(b, c, p) < 0) << 1 | (leftness(c, a, p) < 0) << 2;
    if (!beyond) return triangle;
    /* Of two ways out, each step prefers another, lest it go round. */
    int first = step % 3, exit = 3 * triangle + (first + __builtin_ctz((beyond | beyond << 3) >> first)) % 3;
    if (bp_side_is_fixed(plane, exit)) break;
    triangle = plane->sides.at[exit].twin / 3;
  }
  return -1;
}

static int site_at(const bp_delaunay *plane, const bp_plane_site *p, int triangle) {
  for (int side = 3 * triangle; side < 3 * triangle + 3; side++)
    if (start_of(plane, side)->x == p->x && start_of(plane, side)->y == p->y) return plane->sides.at[side].from;
  return -1;
}

/* A site on a side leaves a triangle with no area, which the first flip removes. */
static int split(bp_delaunay *plane, bp_plane_site p, int triangle) {
  int site = plane->sites.count;
  BP_PUSH(plane->pool, plane->sites, p);
  bool inside = plane->tiles.at[triangle].inside;
  int parts[3] = {triangle, add_triangle(plane, inside), 0};
  parts[2] = add_triangle(plane, inside);
  bp_tile_side old[3];
  for (int i = 0; i < 3; i++) old[i] = plane->sides.at[3 * triangle + i];
  for (int i = 0; i < 3; i++) {
    set_triangle(plane, parts[i], old[i], inner_side(old[(i + 1) % 3].from, 3 * parts[(i + 1) % 3] + 2),
                 inner_side(site, 3 * parts[(i + 2) % 3] + 1));
    BP_PUSH(plane->pool, plane->pending, 3 * parts[i]);
  }
  restore(plane, true);
  return site;
}

int bp_delaunay_add_in(bp_delaunay *plane, int x, int y, int triangle) {
  bp_plane_site p = {x, y, 0};
  int site = site_at(plane, &p, triangle);
  return site >= 0 ? site : split(plane, p, triangle);
}

int bp_delaunay_add(bp_delaunay *plane, int x, int y, int near) {
  return bp_delaunay_add_in(plane, x, y, bp_delaunay_find(plane, x, y, near));
}

int bp_delaunay_find(const bp_delaunay *plane, int x, int y, int near) {
  return walk(plane, &(bp_plane_site){x, y, 0}, plane->sites.at[near].side / 3);
}

bool bp_delaunay_refine(bp_delaunay *plane, int x, int y, int triangle) {
  bp_plane_site p = {x, y, 0};
  triangle = walk(plane, &p, triangle);
  if (triangle < 0 || site_at(plane, &p, triangle) >= 0) return false;
  for (int side = 3 * triangle; side < 3 * triangle + 3; side++)
    if (bp_side_is_fixed(plane, side) && leftness(start_of(plane, side), start_of(plane, bp_next_side(side)), &p) == 0)
      return false;
  split(plane, p, triangle);
  return true;
}

static int end_site(const bp_delaunay *plane, int side) { return plane->sides.at[bp_next_side(side)].from; }

/* The side from FROM that points at TO, or else the last before that direction, anticlockwise. */
static int side_towards(const bp_delaunay *plane, int from, int to) {
  const bp_plane_site *a = &plane->sites.at[from], *b = &plane->sites.at[to];
  int side = a->side;
  while (leftness(a, start_of(plane, bp_next_side(side)), b) < 0 ||
         leftness(a, start_of(plane, bp_previous_side(side)), b) >= 0)
    side = plane->sides.at[bp_previous_side(side)].twin;
  return side;
}

/* Lists the sides that the line between two sites crosses. False if a border or a site is in the way. */
static bool find_crossed(bp_delaunay *plane, int from, int to, bp_ints *crossed, int *obstacle) {
  const bp_plane_site *a = &plane->sites.at[from], *b = &plane->sites.at[to];
  int side = side_towards(plane, from, to);
  crossed->count = 0;
  if (leftness(a, b, start_of(plane, bp_next_side(side))) == 0) return end_site(plane, side) == to;
  for (side = bp_next_side(side);;) {
    int twin = plane->sides.at[side].twin, apex = bp_previous_side(twin);
    if (bp_side_is_fixed(plane, side)) {
      *obstacle = plane->sides.at[plane->sides.at[side].border >= 0 ? side : twin].border;
      return false;
    }
    BP_PUSH(plane->pool, *crossed, side);
    int64_t hand = leftness(a, b, start_of(plane, apex));
    if (hand == 0) return plane->sides.at[apex].from == to;
    side = hand > 0 ? bp_next_side(twin) : apex;
  }
}

/* Flips one of the CROSSED sides: one that then crosses no more if there is one, else the first from TURN on. */
static void flip_one(bp_delaunay *plane, const bp_plane_site *a, const bp_plane_site *b, const bp_ints *crossed,
                     unsigned turn) {
  int choice = -1;
  for (int i = 0; i < crossed->count; i++) {
    int side = crossed->at[(i + turn) % crossed->count], twin = plane->sides.at[side].twin;
    const bp_plane_site *c = start_of(plane, bp_previous_side(side)), *d = start_of(plane, bp_previous_side(twin));
    if (!bp_delaunay_can_flip(plane, side)) continue;
    int64_t hand_c = leftness(a, b, c), hand_d = leftness(a, b, d);
    bool clears = (hand_c >= 0 && hand_d >= 0) || (hand_c <= 0 && hand_d <= 0);
    if (choice < 0 || clears) choice = side;
    if (clears) break;
  }
  int twin = plane->sides.at[choice].twin;
  bp_delaunay_flip(plane, choice);
  for (int i = 0; i < 3; i++) {
    BP_PUSH(plane->pool, plane->pending, choice / 3 * 3 + i);
    BP_PUSH(plane->pool, plane->pending, twin / 3 * 3 + i);
  }
}

bool bp_delaunay_border(bp_delaunay *plane, int from, int to, int tag, int *obstacle) {
  bp_ints crossed = {0};
  *obstacle = -1;
  /* The turns are scattered so that two flips cannot undo each other for ever. */
  for (unsigned turn = 0;; turn = turn * 1664525U + 1013904223U) {
    if (!find_crossed(plane, from, to, &crossed, obstacle)) return false;
    if (!crossed.count) break;
    flip_one(plane, &plane->sites.at[from], &plane->sites.at[to], &crossed, turn >> 16);
  }
  bp_tile_side *side = &plane->sides.at[side_towards(plane, from, to)];
  *obstacle = side->border;
  if (*obstacle < 0) side->border = tag;
  restore(plane, false);
  return *obstacle < 0;
}

void bp_delaunay_flood(bp_delaunay *plane, bp_ints *astray) {
  int *winding = BP_NEW(plane->pool, int, plane->tiles.count);
  for (int i = 0; i < plane->tiles.count; i++) winding[i] = INT_MIN;
  int first = plane->sites.at[0].side / 3;
  winding[first] = 0;
  BP_PUSH(plane->pool, plane->pending, first);
  while (plane->pending.count) {
    int triangle = plane->pending.at[--plane->pending.count];
    plane->tiles.at[triangle].inside = winding[triangle] == 1;
    for (int i = 0; i < 3; i++) {
      const bp_tile_side *side = &plane->sides.at[3 * triangle + i];
      if (side->border >= 0 && winding[triangle] != 1) BP_PUSH(plane->pool, *astray, side->border);
      if (side->twin < 0 || winding[side->twin / 3] != INT_MIN) continue;
      winding[side->twin / 3] = winding[triangle] - (side->border >= 0) + (plane->sides.at[side->twin].border >= 0);
      BP_PUSH(plane->pool, plane->pending, side->twin / 3);
    }
  }
}
