#include "blade/skin/align.h"

#include "blade/unroll.h"

enum { LEAST_POINTS = 3 };
/* Of a section's size: points nearer than this are one. */
static const double SAME_POINT = 1e-7;
static const double BACKWARD = 150 * BP_DEGREE;
/* Of the perimeter. */
static const double LEAST_SIDE = 1e-3;

const char *bp_outline_label(bp_pool *pool, const bp_skin_outline *outline) {
  const char *name = outline->section->name;
  return name ? bp_format(pool, "section %d (%s)", outline->number, name)
              : bp_format(pool, "section %d", outline->number);
}

/* Two neighbours in the wrong order make the section step back along itself. */
static void mend_back_steps(bp_section *section) {
  int count = section->points.count;
  bp_section_point *at = section->points.at;
  for (int i = 0; i < count && count > LEAST_POINTS + 1; i++) {
    bp_section_point *a = &at[(i + 1) % count], *b = &at[(i + 2) % count];
    bp_vec step = bp_sub(b->point, a->point);
    if (bp_angle(bp_sub(a->point, at[i].point), step) < BACKWARD ||
        bp_angle(step, bp_sub(at[(i + 3) % count].point, b->point)) < BACKWARD)
      continue;
    bp_section_point kept = *a;
    *a = *b;
    *b = kept;
  }
}

static const bp_section *without_repeats(bp_pool *pool, const bp_section *section) {
  bp_box box = bp_box_empty();
  BP_EACH(point, section->points) box = bp_box_add(box, point->point);
  double same = SAME_POINT * bp_box_size(box);
  bp_section *clean = BP_CLONE(pool, &(bp_section){.name = section->name}, 1);
  BP_EACH(point, section->points) {
    if (clean->points.count == 0 || bp_distance(point->point, BP_LAST(clean->points).point) > same)
      BP_PUSH(pool, clean->points, *point);
    else if (point->mark != BP_MARK_NONE)
      BP_LAST(clean->points).mark = point->mark;
  }
  while (clean->points.count > 1 && bp_distance(clean->points.at[0].point, BP_LAST(clean->points).point) <= same) {
    if (BP_LAST(clean->points).mark != BP_MARK_NONE) clean->points.at[0].mark = BP_LAST(clean->points).mark;
    clean->points.count--;
  }
  mend_back_steps(clean);
  return clean;
}

typedef struct {
  const char *cause;
  bp_vec where;
} fault;

typedef struct {
  bp_pool *pool;
  const bp_stack *stack;
  bp_unwinding unwinding;
  bp_skin_outline *outlines;
  fault *faults;
} tracing;

static const char *trace(bp_pool *pool, const bp_section *section, const bp_unwinding *unwinding,
                         bp_skin_outline *outline, bp_vec *where) {
  outline->section = section;
  if (section->points.count > 0) *where = section->points.at[0].point;
  if (section->points.count < LEAST_POINTS) return "has fewer than three points";
  if (!bp_outline_trace(pool, section, unwinding, outline) || !isfinite(outline->perimeter))
    return "has points that no curve can be laid through";
  bp_outline_find_ends(outline);
  if (!(bp_min(bp_outline_side(outline, 0), bp_outline_side(outline, 1)) > LEAST_SIDE * outline->perimeter))
    return "does not have two sides between two edges";
  if (bp_outline_crosses(pool, outline, where)) return "has sides that cross";
  return bp_norm(outline->normal) > 0 ? NULL : "encloses no area";
}

static void trace_one(void *data, int i) {
  const tracing *job = data;
  bp_pool *pool = bp_pool_new(job->pool);
  job->faults[i].cause = trace(pool, without_repeats(pool, &job->stack->sections.at[i]), &job->unwinding,
                               &job->outlines[i], &job->faults[i].where);
  job->outlines[i].number = i + 1;
}

bp_status bp_align_sections(bp_context *context, bp_pool *pool, const bp_stack *stack, const bp_skin_setting *setting,
                            bp_skin_outlines *outlines) {
  int count = stack->sections.count;
  *outlines = (bp_skin_outlines){BP_NEW(pool, bp_skin_outline, count), count, count};
  tracing job = {pool, stack, bp_stack_unwinding(pool, stack, setting->row), outlines->at, BP_NEW(pool, fault, count)};
  bp_parallel(context, count, trace_one, &job);
  for (int i = 0; i < count; i++)
    if (job.faults[i].cause)
      return BP_FAIL(context, BP_BAD_INPUT,
                     "%s %s, near " BP_POINT_FORMAT "; a section's points must go once round a profile, in order",
                     bp_outline_label(pool, &outlines->at[i]), job.faults[i].cause, BP_XYZ(job.faults[i].where));
  if (count > 1) BP_TRY(bp_order_outlines(context, pool, setting, outlines));
  if (outlines->count < 2)
    return BP_FAIL(context, BP_BAD_INPUT, "it has %s section, and a skin needs two or more", count ? "only one" : "no");
  bp_match_ends(stack, setting, outlines);
  return BP_OK;
}

double bp_wall_distance(const bp_row *row, const bp_wall_line *wall, bp_vec point, double *along) {
  bp_vec target = bp_row_place(row, point);
  double nearest = INFINITY, before = 0;
  for (int i = 0; i + 1 < wall->points.count; i++) {
    bp_vec a = wall->points.at[i], b = wall->points.at[i + 1];
    double share = bp_segment_nearest(a, b, target), distance = bp_distance(bp_lerp(a, b, share), target);
    if (distance < nearest && along) *along = before + share * bp_distance(a, b);
    nearest = bp_min(nearest, distance);
    before += bp_distance(a, b);
  }
  return nearest;
}
