/* Where an outline's edges are. An edge is where the curve doubles back, so that points an equal way before and after
   it are near each other. That asks for no derivative, and so is steady on noisy points and from section to section. */
#include "blade/skin/outline.h"

enum { SURVEY = 128, REACH = SURVEY / 8, HALF_WINDOW = 8, MOST_SHIFTS = 60 };
/* A round edge is measured at the reach where it folds this much, which on a circle is so many radii. */
static const double EDGE_FOLD = 0.4, RADII = 1.66;
static const double SHRINK = 0.7, LEAST_REACH = 1e-6, SETTLED = 1e-4, CIRCULAR = 0.01;
static const double LEAST_STRAIGHTNESS = 0.5;
static const double SQUARISH = 0.7; /* the least ratio of its two chords */
static const double SHARP_TURN = 60 * BP_DEGREE, CUT_TURN = 75 * BP_DEGREE;

/* From 0 on a line to 1 at a cusp. */
static double fold(bp_vec before, bp_vec after, double reach) {
  return bp_max(1 - bp_distance(before, after) / (2 * reach), 0);
}

static double fold_at(const bp_skin_outline *outline, double t, double reach) {
  return fold(bp_outline_point(outline, t - reach), bp_outline_point(outline, t + reach), reach);
}

/* From A to B the short way round, signed. */
static double way(const bp_skin_outline *outline, double a, double b) {
  return bp_outline_wrap(outline, b - a + outline->perimeter / 2) - outline->perimeter / 2;
}

typedef struct {
  double at;
  bp_vec point;
} place;

static place place_at(const bp_skin_outline *outline, double t) { return (place){t, bp_outline_point(outline, t)}; }

/* The edges of a section that wraps once round the axis are near in space, but still far apart along it. */
static double remoteness2(const bp_skin_outline *outline, place a, place b) {
  return bp_max(bp_distance2(a.point, b.point), pow(LEAST_STRAIGHTNESS * way(outline, a.at, b.at), 2));
}

/* The middle of the fold near T. On a blunt nose, being far from the OPPOSITE edge decides. */
static double centre_of_fold(const bp_skin_outline *outline, double t, double reach, place opposite) {
  bp_vec points[4 * HALF_WINDOW + 1];
  double step = reach / HALF_WINDOW, moment = 0, total = 0;
  for (int i = 0; i < BP_LENGTH(points); i++) points[i] = bp_outline_point(outline, t + (i - 2 * HALF_WINDOW) * step);
  for (int i = -HALF_WINDOW; i <= HALF_WINDOW; i++) {
    const bp_vec *at = &points[i + 2 * HALF_WINDOW];
    double weight = fold(at[-HALF_WINDOW], at[HALF_WINDOW], reach) *
                    remoteness2(outline, (place){t + i * step, *at}, opposite) /
                    (outline->perimeter * outline->perimeter);
    weight *= weight;
    moment += i * weight * weight;
    total += weight * weight;
  }
  return total > 0 ? t + step * moment / total : t;
}

static double settle(const bp_skin_outline *outline, double t, double reach, place opposite) {
  for (int i = 0; i < MOST_SHIFTS; i++) {
    double was = t;
    t = centre_of_fold(outline, t, reach, opposite);
    if (fabs(t - was) < SETTLED * reach) break;
  }
  return t;
}

static void close_in(const bp_skin_outline *outline, bp_outline_end *end, place opposite) {
  double reach = outline->perimeter * REACH / SURVEY, t = settle(outline, end->at, reach, opposite);
  double folded = fold_at(outline, t, reach);
  while (folded > EDGE_FOLD && reach > LEAST_REACH * outline->perimeter) {
    t = centre_of_fold(outline, t, reach * SHRINK, opposite);
    double less = fold_at(outline, t, reach * SHRINK);
    reach *= less > EDGE_FOLD ? SHRINK : pow(SHRINK, (folded - EDGE_FOLD) / (folded - less));
    folded = less;
  }
  end->at = settle(outline, t, reach, opposite);
  end->radius = reach / RADII;
}

static double rank(const bp_skin_corner *corner) {
  if (!corner) return 0;
  bool marked = bp_mark_is_corner(corner->mark);
  return corner->turn + (marked ? BP_PI : 0);
}

static void take_corners(const bp_skin_outline *outline, bp_outline_end *end) {
  const bp_skin_corner *best = NULL, *second = NULL;
  BP_EACH(corner, outline->corners) {
    if (fabs(way(outline, end->at, corner->at)) > outline->perimeter / 5) continue;
    if (rank(corner) > rank(best)) {
      second = best;
      best = corner;
    } else if (rank(corner) > rank(second))
      second = corner;
  }
  if (best && second && rank(best) + rank(second) > CUT_TURN) {
    double base = way(outline, best->at, second->at);
    *end = (bp_outline_end){BP_CUT_EDGE, best->at + base / 2, fabs(base) / 2, 0, end->leading};
  } else if (best && rank(best) > SHARP_TURN)
    *end = (bp_outline_end){BP_SHARP_EDGE, best->at, 0, 0, end->leading};
}

/* The middle of the points that the source marks as one edge. */
static bool find_marked(const bp_skin_outline *outline, int leading, bp_outline_end *end) {
  bp_mark plain = leading > 0 ? BP_MARK_LEADING : BP_MARK_TRAILING;
  bp_mark corner = leading > 0 ? BP_MARK_LEADING_CORNER : BP_MARK_TRAILING_CORNER;
  int found = 0;
  for (int i = 0; i < outline->section->points.count; i++) {
    bp_mark mark = outline->section->points.at[i].mark;
    if (mark != plain && mark != corner) continue;
    if (found++ == 0) *end = (bp_outline_end){.at = outline->at[i], .leading = leading};
    end->at += way(outline, end->at, outline->at[i]) / found;
  }
  return found > 0;
}

typedef struct {
  bp_vec points[SURVEY];
  double folds[SURVEY], step, least;
  int most;
} survey;

static survey survey_of(const bp_skin_outline *outline) {
  survey all = {.step = outline->perimeter / SURVEY, .least = 1};
  for (int i = 0; i < SURVEY; i++) all.points[i] = bp_outline_point(outline, i * all.step);
  for (int i = 0; i < SURVEY; i++) {
    all.folds[i] = fold(all.points[(i + SURVEY - REACH) % SURVEY], all.points[(i + REACH) % SURVEY], REACH * all.step);
    all.least = bp_min(all.least, all.folds[i]);
    if (all.folds[i] > all.folds[all.most]) all.most = i;
  }
  return all;
}

static double opposite_of(const bp_skin_outline *outline, const survey *all, double t) {
  place from = place_at(outline, t);
  double best = -1, at = 0;
  for (int i = 0; i < SURVEY; i++) {
    double score = all->folds[i] * remoteness2(outline, (place){i * all->step, all->points[i]}, from);
    if (fabs(way(outline, t, i * all->step)) < outline->perimeter / 4 || score <= best) continue;
    best = score;
    at = i * all->step;
  }
  return at;
}

static bool is_quadrangle(const bp_skin_outline *outline) {
  BP_EACH(corner, outline->corners)
    if (corner->turn < CUT_TURN || corner->mark != BP_MARK_NONE) return false;
  return outline->corners.count == 4;
}

/* The edges become the sides that start at corner FIRST and at the opposite one. */
static void cut_quadrangle(bp_skin_outline *outline, int first) {
  const bp_skin_corner *corners = outline->corners.at;
  for (int end = 0; end < 2; end++) {
    int from = first + 2 * end;
    double base = bp_outline_wrap(outline, corners[(from + 1) % 4].at - corners[from].at);
    outline->ends[end] = (bp_outline_end){.style = BP_CUT_EDGE, .at = corners[from].at + base / 2, .half = base / 2};
  }
  outline->chord = bp_distance(bp_outline_end_point(outline, 0), bp_outline_end_point(outline, 1));
}

static double alignment(const bp_skin_outline *outline, bp_vec chord) {
  return fabs(bp_dot(bp_unit(bp_sub(bp_outline_end_point(outline, 1), bp_outline_end_point(outline, 0))), chord));
}

void bp_outline_square_to(bp_skin_outline *outline, bp_vec chord) {
  for (int first = 0; first < 2 && is_quadrangle(outline); first++) {
    bp_skin_outline other = *outline;
    cut_quadrangle(&other, first);
    if (other.chord > SQUARISH * outline->chord && alignment(&other, chord) > alignment(outline, chord))
      *outline = other;
  }
}

void bp_outline_find_ends(bp_skin_outline *outline) {
  survey all = survey_of(outline);
  bp_outline_end *ends = outline->ends;
  int known = find_marked(outline, 1, &ends[0]);
  known += find_marked(outline, -1, &ends[known]);
  if (known == 2 && fabs(way(outline, ends[0].at, ends[1].at)) < outline->perimeter / 4) known = 0;
  outline->circular = known == 0 && all.folds[all.most] - all.least < CIRCULAR;
  if (known < 1) ends[0] = (bp_outline_end){.at = all.most * all.step};
  if (known < 2) ends[1] = (bp_outline_end){.at = opposite_of(outline, &all, ends[0].at)};
  for (int end = 0; end < 2; end++) take_corners(outline, &ends[end]);
  if (known == 0 && ends[0].style == BP_SHARP_EDGE && ends[1].style == BP_SHARP_EDGE && is_quadrangle(outline))
    cut_quadrangle(outline, 0);
  /* Each round edge depends a little on where the other is. */
  for (int turn = 0; turn < 3; turn++) {
    int end = !(turn % 2);
    if (ends[end].style == BP_ROUND_EDGE) close_in(outline, &ends[end], place_at(outline, ends[!end].at));
  }
  outline->chord = bp_distance(bp_outline_end_point(outline, 0), bp_outline_end_point(outline, 1));
}
