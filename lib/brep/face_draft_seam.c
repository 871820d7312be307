/* Rings on a closed surface: which way they run, and where the seam is least in their way. */
#include "brep/face_draft.h"

enum { MOST_CANDIDATES = 48, BISECTIONS = 48 };
/* What it costs that a seam meets a ring at a vertex, or so that a piece has to be divided. */
enum { VERTEX_COST = 1, DIVIDING_COST = 3 };

typedef struct {
  bp_vec uv, slack;
  bool vertex;
} station;

/* A ring laid out in the plane that the domain tiles. The last station is the first again, TURNS periods on. */
typedef struct {
  BP_LIST(station) stations;
  int turns[2];
  bool touches[2]; /* the low and the high pole */
} outline;

/* With the face on its left, a ring runs this way in coordinate D when the face lies towards more of the other. */
static int sense_below(int d) { return d == 0 ? 1 : -1; }

static bool retraces(const bp_draft *draft, const bp_draft_piece *before, const bp_draft_piece *after) {
  bp_vec middle = bp_curve_point_at(before->space, 0.5);
  return bp_distance(middle, bp_curve_point(after->space, bp_curve_project(after->space, middle))) <= draft->noise;
}

/* What is to be added to the trace of AFTER, for it to go on from END. A pole is passed with the face on the left. */
static bp_vec shift_after(const bp_draft *draft, const bp_draft_piece *before, const bp_draft_piece *after,
                          bp_vec end) {
  const double cusp = 1e-3;
  int pole = bp_draft_pole_at(draft, bp_curve_first(after->space));
  bp_vec shift = {0};
  for (int d = 0; d < 2; d++) {
    if (!draft->closed[d]) continue;
    double turns = bp_uv_get(bp_sub(end, after->trace.at[0].uv), d) / bp_draft_width(draft, d), whole = round(turns);
    if (pole != BP_NONE) {
      int way = pole % 2 == 0 ? sense_below(d) : -sense_below(d);
      if (fabs(turns - whole) < cusp ? retraces(draft, before, after) : (whole - turns) * way < 0) whole += way;
    }
    shift = bp_uv_with(shift, d, whole * bp_draft_width(draft, d));
  }
  return shift;
}

static outline lay_out(const bp_draft *draft, const bp_draft_ring *ring) {
  outline line = {0};
  bp_vec shift = {0};
  station again = {ring->at[0].trace.at[0].uv, ring->at[0].trace.at[0].slack, true}, end = again;
  for (int i = 0; i < ring->count; i++) {
    const bp_draft_piece *piece = &ring->at[i], *next = bp_ring_next(ring, i);
    BP_EACH(foot, piece->trace) {
      bool at_end = foot == piece->trace.at || foot == &BP_LAST(piece->trace);
      end = (station){bp_add(foot->uv, shift), foot->slack, at_end};
      BP_PUSH(draft->scratch, line.stations, end);
    }

    shift = shift_after(draft, piece, next, end.uv);
    int pole = bp_draft_pole_at(draft, bp_curve_first(next->space));
    if (pole != BP_NONE) line.touches[pole % 2] = true;
    end.uv = bp_lerp(end.uv, bp_add(next->trace.at[0].uv, shift), 0.5);
    BP_PUSH(draft->scratch, line.stations, end);
  }

  again.uv = bp_add(again.uv, shift);
  BP_PUSH(draft->scratch, line.stations, again);
  for (int d = 0; d < 2; d++) line.turns[d] = (int)lround(bp_uv_get(shift, d) / bp_draft_width(draft, d));
  return line;
}

/* The signed area between the outline and the pole that it touches, or else the low side. */
static double swept_area(const bp_draft *draft, const outline *line, int d) {
  double base = (line->touches[1] ? draft->high : draft->low)[1 - d], area = 0;
  for (int i = 1; i < line->stations.count; i++) {
    bp_vec a = line->stations.at[i - 1].uv, b = line->stations.at[i].uv;
    area -= (bp_uv_get(bp_lerp(a, b, 0.5), 1 - d) - base) * bp_uv_get(bp_sub(b, a), d);
  }
  return area * sense_below(d);
}

typedef struct {
  double area;
  int turns;   /* round the surface, without touching a pole */
  bool either; /* it runs from pole to pole, so that only its given sense tells */
} ring_course;

static ring_course course_of(const bp_draft *draft, const outline *line, int d) {
  return (ring_course){swept_area(draft, line, d), line->touches[0] || line->touches[1] ? 0 : line->turns[d],
                       line->touches[0] && line->touches[1]};
}

/* The way that the ring ROUND[0] must run, of one or two that go round the surface. */
static int first_way(const bp_draft *draft, const ring_course *courses, const bp_ints *round, int d) {
  const ring_course *first = &courses[round->at[0]];
  const bool *pole = draft->pole[1 - d];
  if (draft->closed[1 - d]) return first->turns;
  if (round->count == 2) return fabs(first->area) < fabs(courses[round->at[1]].area) ? sense_below(d) : -sense_below(d);
  if (pole[0] != pole[1] && !draft->plan->holes_only) return pole[1] ? sense_below(d) : -sense_below(d);
  return draft->plan->holes_only ? -first->turns : first->turns;
}

static void turn_rings(bp_draft *draft, const ring_course *courses, const bp_ints *round, int d) {
  int outer = BP_NONE, way = round->count > 0 ? first_way(draft, courses, round, d) : 0;
  for (int i = 0; i < draft->rings.count && round->count == 0 && !draft->plan->holes_only; i++)
    if (outer == BP_NONE || courses[i].either ||
        (!courses[outer].either && fabs(courses[i].area) > fabs(courses[outer].area)))
      outer = i;
  for (int i = 0; i < draft->rings.count; i++) {
    const ring_course *course = &courses[i];
    bool right = (course->area > 0) == (i == outer);
    if (course->turns != 0) right = course->turns == (i == round->at[0] ? way : -way);
    if (!right && !course->either) bp_draft_turn_ring(draft, i);
  }
}

static outline *lay_out_all(const bp_draft *draft) {
  outline *lines = BP_NEW(draft->scratch, outline, draft->rings.count);
  for (int i = 0; i < draft->rings.count; i++) lines[i] = lay_out(draft, &draft->rings.at[i]);
  return lines;
}

static bool orient(bp_draft *draft) {
  const outline *lines = lay_out_all(draft);
  int d = draft->closed[0] ? 0 : 1;
  for (int i = 0; i < draft->rings.count; i++)
    if (lines[i].turns[1] != 0) d = 1;
  ring_course *courses = BP_NEW(draft->scratch, ring_course, draft->rings.count);
  bp_ints round = {0};
  bool simple = true;
  for (int i = 0; i < draft->rings.count; i++) {
    courses[i] = course_of(draft, &lines[i], d);
    if (courses[i].turns != 0) BP_PUSH(draft->scratch, round, i);
    simple = simple && courses[i].turns >= -1 && courses[i].turns <= 1;
  }
  if (!simple || round.count > 2 || (round.count == 1 && draft->closed[1 - d])) {
    draft->plan->fault = "its borders wind round its surface without enclosing one part of it";
    return false;
  }
  if (!(draft->sensed && bp_draft_is_borderless(draft))) turn_rings(draft, courses, &round, d);
  return true;
}

/* Which tile holds VALUE, when there are seams at AT; NAN on a seam. */
static double tile_of(double value, double slack, double at, double width) {
  return fabs(remainder(value - at, width)) <= slack ? NAN : floor((value - at) / width);
}

static int seam_cost(const outline *line, int d, double at, double width) {
  int cost = 0, count = line->stations.count - 1;
  double tile = NAN;
  bool by_vertex = false;
  /* Twice round, counting the second time, so that a crossing at the start is seen. */
  for (int i = 0; i < 2 * count; i++) {
    const station *here = &line->stations.at[i % count];
    double next = tile_of(bp_uv_get(here->uv, d), bp_uv_get(here->slack, d), at, width);
    if (isnan(next)) {
      by_vertex = by_vertex || here->vertex;
      continue;
    }
    if (i >= count) next += line->turns[d];
    if (i >= count && next != tile) cost += by_vertex ? VERTEX_COST : DIVIDING_COST;
    tile = next;
    by_vertex = false;
  }
  return cost;
}

/* The seam as it is, then where the file has it, then the far side of each ring, then the vertices. */
static bp_doubles seam_candidates(const bp_draft *draft, const outline *lines, int d) {
  bp_doubles candidates = {0};
  BP_PUSH(draft->scratch, candidates, draft->low[d]);
  BP_EACH(ring, draft->rings)
    BP_EACH(piece, *ring) {
      if (draft->given_seam != BP_NONE && piece->edge == draft->given_seam && candidates.count == 1)
        BP_PUSH(draft->scratch, candidates, bp_uv_get(piece->trace.at[piece->trace.count / 2].uv, d));
    }
  for (int i = 0; i < draft->rings.count && candidates.count < MOST_CANDIDATES / 2; i++) {
    bp_box box = bp_box_empty();
    BP_EACH(here, lines[i].stations) box = bp_box_add(box, here->uv);
    if (lines[i].turns[d] == 0)
      BP_PUSH(draft->scratch, candidates, bp_uv_get(bp_box_centre(box), d) + bp_draft_width(draft, d) / 2);
  }
  BP_EACH(ring, draft->rings)
    BP_EACH(piece, *ring) {
      if (candidates.count < MOST_CANDIDATES) BP_PUSH(draft->scratch, candidates, bp_uv_get(piece->trace.at[0].uv, d));
    }
  return candidates;
}

static double best_seam(const bp_draft *draft, int d) {
  const outline *lines = lay_out_all(draft);
  bp_doubles candidates = seam_candidates(draft, lines, d);
  double best = draft->low[d];
  int least = -1;
  for (int k = 0; k < candidates.count && least != 0; k++) {
    int cost = 0;
    for (int i = 0; i < draft->rings.count; i++)
      cost += seam_cost(&lines[i], d, candidates.at[k], bp_draft_width(draft, d));
    if (least >= 0 && cost >= least) continue;
    least = cost;
    best = candidates.at[k];
  }
  return best;
}

/* Where coordinate D passes LEVEL, between two feet that are on either side of it. */
static double crossing(bp_draft *draft, const bp_curve *curve, bp_border_foot a, bp_border_foot b, int d,
                       double level) {
  for (int i = 0; i < BISECTIONS; i++) {
    double t = (a.t + b.t) / 2;
    bp_border_foot middle = bp_draft_foot(draft, bp_curve_point(curve, t), &a.uv);
    middle.t = t;
    *((bp_uv_get(middle.uv, d) < level) == (bp_uv_get(a.uv, d) < level) ? &a : &b) = middle;
  }
  return (a.t + b.t) / 2;
}

static bp_doubles seam_crossings(bp_draft *draft, const bp_draft_piece *piece, int d) {
  bp_doubles cuts = {0};
  const bp_border_foot *last = NULL;
  double tile = 0, width = bp_draft_width(draft, d);
  BP_EACH(foot, piece->trace) {
    double next = tile_of(bp_uv_get(foot->uv, d), bp_uv_get(foot->slack, d), draft->low[d], width);
    if (isnan(next)) continue;
    if (last && next != tile)
      BP_PUSH(draft->scratch, cuts,
              crossing(draft, piece->space, *last, *foot, d, draft->low[d] + bp_max(next, tile) * width));
    last = foot;
    tile = next;
  }
  return cuts;
}

bool bp_draft_unwind(bp_draft *draft) {
  if (!orient(draft)) return false;
  for (int d = 0; d < 2; d++) {
    if (draft->closed[d] && !draft->plan->keep_seam) bp_draft_move_seam(draft, d, best_seam(draft, d));
    if (!bp_draft_trace_all(draft)) return false;
  }
  for (int d = 0; d < 2; d++) {
    if (draft->closed[d]) bp_draft_divide(draft, seam_crossings, d);
    if (!bp_draft_trace_all(draft)) return false;
  }
  return true;
}
