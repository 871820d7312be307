#include "format/sections/runs.h"

#include "base/bounds.h"

enum { LEAST_POINTS = 3, LEAST_UNMARKED_SECTION = 8 };
/* As shares of a run's length. */
static const double SAME_POINT = 1e-6, EXACT_RETURN = 1e-9, WIDEST_OPENING = 0.2, WIDEST_UNMARKED_OPENING = 0.1,
                    WIDEST_SIDE_GAPS = 0.5;
/* A section is about twice as long as it is large, and turns once. A helical one is longer, and a noisy one turns more;
   points in no order do both. */
static const double CLOUD_LENGTH = 4.5, CLOUD_TURNING = 16 * BP_PI;

static bp_vec point_of(const bp_run *run, int index) { return run->points.at[index].point; }
static bp_vec first_of(const bp_run *run) { return point_of(run, 0); }
static bp_vec last_of(const bp_run *run) { return BP_LAST(run->points).point; }
static double step_before(const bp_run *run, int index) {
  return bp_distance(point_of(run, index - 1), point_of(run, index));
}
static double opening(const bp_run *run) { return bp_distance(first_of(run), last_of(run)); }

double bp_run_length(const bp_run *run) {
  double length = 0;
  for (int i = 1; i < run->points.count; i++) length += step_before(run, i);
  return length;
}

/* The index of the point that it leads to. RUN has two points or more. */
static int longest_step(const bp_run *run) {
  int longest = 1;
  for (int i = 2; i < run->points.count; i++)
    if (step_before(run, i) > step_before(run, longest)) longest = i;
  return longest;
}

double bp_run_resolution(const bp_run *run) { return SAME_POINT * bp_run_length(run); }

static bool comes_back(const bp_run *run, double length) { return opening(run) <= WIDEST_OPENING * length; }

static bool is_loop(const bp_run *run, double length) {
  if (run->kind == BP_RUN_SECTION) return true;
  if (run->points.count < LEAST_POINTS) return false;
  if (comes_back(run, length)) return true;
  /* A polygon of a few corners, whose last side is like the others. */
  return run->points.count > LEAST_POINTS && run->points.count < LEAST_UNMARKED_SECTION &&
         opening(run) <= step_before(run, longest_step(run)) * (1 + SAME_POINT);
}

bool bp_run_is_loop(const bp_run *run) { return is_loop(run, bp_run_length(run)); }

void bp_run_append(bp_pool *pool, bp_run *run, const bp_run *more, bool backwards) {
  for (int i = 0; i < more->points.count; i++)
    BP_PUSH(pool, run->points, more->points.at[backwards ? more->points.count - 1 - i : i]);
}

/* A view of COUNT points, which must not grow. Rows are taken to be one a line. */
static bp_run part_of(const bp_run *run, int first, int count) {
  return (bp_run){run->file, run->line + first, run->kind, {run->points.at + first, count, count}};
}

static bp_run joined(bp_pool *pool, const bp_run *first, const bp_run *second, bool backwards) {
  bp_run run = {first->file, first->line, first->kind, {0}};
  bp_run_append(pool, &run, first, false);
  bp_run_append(pool, &run, second, backwards);
  return run;
}

/* Of a run that grows, so that it need not be measured again for each piece. */
typedef struct {
  double length, longest_step;
} run_size;

/* NEXT is more of RUN, and only a stray line came between. */
static bool goes_on(const bp_run *run, run_size size, const bp_run *next) {
  if (run->file != next->file || run->kind == BP_RUN_SECTION || next->kind == BP_RUN_SECTION) return false;
  if (run->points.count < LEAST_POINTS) return next->kind == BP_RUN_AFTER_BLANK;
  if (opening(run) == 0) return false;
  double jump = bp_distance(last_of(run), first_of(next));
  if (next->points.count < LEAST_POINTS) return jump <= 2 * size.longest_step;
  if (is_loop(run, size.length) && bp_run_is_loop(next)) {
    /* The halves of a thin section look closed too, but they meet at both ends and lie on either hand. */
    bp_vec out = bp_sub(point_of(run, run->points.count / 2), first_of(run));
    bp_vec on = bp_sub(point_of(next, next->points.count / 2), first_of(next));
    return next->kind == BP_RUN_AFTER_BLANK && bp_dot(out, on) < 0 &&
           jump <= 2 * step_before(run, run->points.count - 1);
  }
  /* The step across is like those beside it, and is no jump back to the start. */
  return jump <= 2 * bp_max(step_before(run, run->points.count - 1), step_before(next, 1)) &&
         bp_distance(first_of(run), first_of(next)) > jump / 4;
}

static bp_runs mend(bp_pool *pool, const bp_runs *runs) {
  bp_runs whole = {0};
  run_size size = {0};
  BP_EACH(piece, *runs) {
    if (!whole.count || !goes_on(&BP_LAST(whole), size, piece)) {
      BP_PUSH(pool, whole, (bp_run){piece->file, piece->line, piece->kind, {0}});
      size = (run_size){0};
    }
    bp_run *run = &BP_LAST(whole);
    int known = run->points.count;
    bp_run_append(pool, run, piece, false);
    for (int i = known ? known : 1; i < run->points.count; i++)
      size = (run_size){size.length + step_before(run, i), bp_max(size.longest_step, step_before(run, i))};
  }
  return whole;
}

static double side_gaps(const bp_run *a, const bp_run *b, bool *same_way) {
  double along = bp_distance(first_of(a), first_of(b)) + bp_distance(last_of(a), last_of(b));
  double against = bp_distance(first_of(a), last_of(b)) + bp_distance(last_of(a), first_of(b));
  *same_way = along <= against;
  return bp_min(along, against);
}

/* Two sides that run the same way, with only the jump back to part them. */
static bool part_sides(bp_pool *pool, const bp_run *run, bp_runs *parts) {
  if (run->points.count < 2 * LEAST_POINTS || comes_back(run, bp_run_length(run))) return false;
  int jump = longest_step(run);
  bp_run first = part_of(run, 0, jump), second = part_of(run, jump, run->points.count - jump);
  bool same_way = false;
  if (jump < LEAST_POINTS || second.points.count < LEAST_POINTS || bp_run_is_loop(&first) ||
      side_gaps(&first, &second, &same_way) > WIDEST_SIDE_GAPS * bp_run_length(&first))
    return false;
  BP_PUSH(pool, *parts, first);
  BP_PUSH(pool, *parts, second);
  return true;
}

/* Sections that each end on their first point. */
static bool part_at_returns(bp_pool *pool, const bp_run *run, bp_runs *parts) {
  int start = 0, before = parts->count;
  double same = EXACT_RETURN * bp_run_length(run);
  for (int i = LEAST_POINTS; i + LEAST_POINTS < run->points.count; i++) {
    if (i < start + LEAST_POINTS || bp_distance(point_of(run, start), point_of(run, i)) > same ||
        step_before(run, i + 1) <= same || step_before(run, i) <= same)
      continue;
    BP_PUSH(pool, *parts, part_of(run, start, i + 1 - start));
    start = i + 1;
  }
  bp_run rest = part_of(run, start, run->points.count - start);
  if (start && opening(&rest) <= same)
    BP_PUSH(pool, *parts, rest);
  else
    parts->count = before;
  return parts->count > before;
}

static bool repeats_every(const bp_run *run, int size) {
  bp_vec way = {0};
  for (int start = 0; start < run->points.count; start += size) {
    bp_run part = part_of(run, start, size);
    bp_vec across = bp_sub(point_of(&part, size / 2), first_of(&part));
    double length = bp_run_length(&part);
    if (opening(&part) > WIDEST_UNMARKED_OPENING * length || bp_norm(across) < WIDEST_OPENING * length ||
        (start && bp_dot(across, way) <= 0))
      return false;
    /* Each side of one section that wraps once round the axis nearly comes back too. */
    if (opening(&part) > 2 * opening(run)) return false;
    way = across;
  }
  return true;
}

/* Sections that all have one number of points. */
static bool part_evenly(bp_pool *pool, const bp_run *run, bp_runs *parts) {
  int count = run->points.count;
  for (int size = LEAST_UNMARKED_SECTION; 2 * size <= count; size++) {
    if (count % size || !repeats_every(run, size)) continue;
    for (int start = 0; start < count; start += size) BP_PUSH(pool, *parts, part_of(run, start, size));
    return true;
  }
  return false;
}

static bp_status refuse_cloud(bp_context *context, const bp_run *run) {
  bp_box box = bp_box_empty();
  double turning = 0;
  for (int i = 0; i < run->points.count; i++) {
    box = bp_box_add(box, point_of(run, i));
    if (i < 2) continue;
    turning +=
        bp_angle(bp_sub(point_of(run, i - 1), point_of(run, i - 2)), bp_sub(point_of(run, i), point_of(run, i - 1)));
  }
  if (bp_run_length(run) <= CLOUD_LENGTH * bp_box_size(box) || turning <= CLOUD_TURNING) return BP_OK;
  return BP_BAD_LINE(context, run->file, run->line,
                     "the %d points from here on do not go once round a section: their path is %.0f times as long as "
                     "their extent. An unordered point cloud cannot be read. List each section's points in order, with "
                     "a blank line between sections, and check --columns",
                     run->points.count, bp_run_length(run) / bp_box_size(box));
}

/* The sides come in pairs, or all of one kind come first. */
static int partner_distance(const bp_runs *runs, const bp_ints *sides) {
  int half = sides->count / 2;
  double in_pairs = 0, in_halves = 0;
  bool same_way = false;
  for (int i = 0; i < half; i++) {
    int pair = 2 * i;
    in_pairs += side_gaps(&runs->at[sides->at[pair]], &runs->at[sides->at[pair + 1]], &same_way);
    in_halves += side_gaps(&runs->at[sides->at[i]], &runs->at[sides->at[i + half]], &same_way);
  }
  return in_halves < in_pairs ? half : 1;
}

static bp_status refuse_side(bp_context *context, const bp_run *side) {
  if (side->points.count < LEAST_POINTS)
    return BP_BAD_LINE(context, side->file, side->line,
                       "%s too few for a section; a blank line, a heading or a change of label parts it from the next",
                       side->points.count == 1 ? "one point is" : "two points are");
  return BP_BAD_LINE(context, side->file, side->line,
                     "the %d points from here on end %.3g%% of their length from their start, and no other side closes "
                     "them. Give whole sections or both sides of each, in order and parted by blank lines, and check "
                     "--columns; a wall goes after --hub or --shroud",
                     side->points.count, 100 * opening(side) / bp_run_length(side));
}

/* The second of each pair is left without points. */
static bp_status pair_sides(bp_context *context, bp_pool *pool, bp_runs *runs) {
  bp_ints sides = {0};
  for (int i = 0; i < runs->count; i++)
    if (!bp_run_is_loop(&runs->at[i])) BP_PUSH(pool, sides, i);
  int distance = partner_distance(runs, &sides);
  for (int i = 0; i < sides.count; i++) {
    bp_run *side = &runs->at[sides.at[i]];
    if (!side->points.count) continue;
    if (i + distance >= sides.count) return refuse_side(context, side);
    bp_run *other = &runs->at[sides.at[i + distance]];
    bool same_way = false;
    if (!other->points.count || side_gaps(side, other, &same_way) >= WIDEST_SIDE_GAPS * bp_run_length(side))
      return refuse_side(context, side);
    *side = joined(pool, side, other, same_way);
    other->points.count = 0;
  }
  return BP_OK;
}

bp_status bp_close_runs(bp_context *context, bp_pool *pool, bp_runs *runs) {
  bp_runs whole = mend(pool, runs), parts = {0};
  BP_EACH(run, whole)
    if (run->kind == BP_RUN_SECTION ||
        !(part_at_returns(pool, run, &parts) || part_evenly(pool, run, &parts) || part_sides(pool, run, &parts)))
      BP_PUSH(pool, parts, *run);
  BP_EACH(run, parts) BP_TRY(refuse_cloud(context, run));
  BP_TRY(pair_sides(context, pool, &parts));
  *runs = (bp_runs){0};
  BP_EACH(run, parts)
    if (run->points.count) BP_PUSH(pool, *runs, *run);
  return BP_OK;
}

static bool absorbs(bp_section_point *kept, bp_section_point other, double same) {
  if (bp_distance(kept->point, other.point) > same) return false;
  if (kept->mark == BP_MARK_NONE) kept->mark = other.mark;
  return true;
}

bp_status bp_check_reach(bp_context *context, const bp_run *run) {
  for (int i = 0; i < run->points.count; i++)
    if (!(bp_norm(point_of(run, i)) <= BP_FARTHEST_POINT))
      return BP_BAD_LINE(context, run->file, run->line,
                         "point %d from here on comes to lie beyond the limit of %g mm from the origin; check its "
                         "numbers and the unit",
                         i + 1, BP_FARTHEST_POINT);
  return BP_OK;
}

bp_status bp_run_to_section(bp_context *context, bp_pool *pool, const bp_run *run, bp_section *section) {
  BP_TRY(bp_check_reach(context, run));
  *section = (bp_section){.name = bp_format(pool, "%s:%d", run->file->base_name, run->line)};
  double same = bp_run_resolution(run);
  BP_EACH(item, run->points)
    if (!section->points.count || !absorbs(&BP_LAST(section->points), *item, same))
      BP_PUSH(pool, section->points, *item);
  while (section->points.count > 1 && absorbs(section->points.at, BP_LAST(section->points), same))
    section->points.count--;
  if (section->points.count >= LEAST_POINTS) return BP_OK;
  return BP_BAD_LINE(context, run->file, run->line, "a section needs at least %d different points", LEAST_POINTS);
}
