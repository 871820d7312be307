#include "blade/skin.h"

#include "blade/skin/align.h"
#include "blade/skin/solid.h"
#include "blade/skin/survey.h"
#include "brep/check.h"
#include "spline/band.h"
#include "spline/fair.h"

#include <string.h>

enum { SEARCH_STEPS = 12 };
/* Below the first, fairing does nothing; above the second it has made every row straight. */
static const double LEAST_LAMBDA = 1e-14, MOST_LAMBDA = 10;
static const char *const STYLE_NAMES[] = {"round", "sharp", "cut"};

typedef struct {
  bp_context *context;
  bp_pool *pool;
  const bp_skin_request *request;
  bp_skin_source source;
  const bp_surface *tube;
} skinning;

/* The tube in pieces, each of which starts with exactly the control points that the one before ends with. */
static bp_skin_faces cut_tube(bp_pool *pool, const bp_surface *tube, int pieces) {
  bp_skin_faces faces = {{NULL}};
  for (int k = 0; k < pieces; k++) faces.at[k] = bp_surface_part(pool, tube, (bp_box){bp_uv(k, 0), bp_uv(k + 1, 1)});
  for (int k = 0; k < pieces; k++) {
    const bp_surface *face = faces.at[k], *next = faces.at[(k + 1) % pieces];
    for (ptrdiff_t j = 0; j < face->v.count; j++)
      face->points[(j + 1) * face->u.count - 1] = next->points[j * next->u.count];
  }
  return faces;
}

static bp_status unsolvable(bp_context *context) {
  return BP_FAIL(context, BP_IMPOSSIBLE, "no spline can be fitted to its sections; look for a stray point among them");
}

/* The faces go into POOL. */
static bp_status fair(const skinning *job, bp_pool *pool, double lambda, bp_skin_faces *faces) {
  bp_pool *scratch = bp_pool_new(job->pool);
  const double *span = job->request->span;
  const bp_surface *tube = lambda > 0 ? bp_surface_fair(scratch, job->tube, lambda, span[0], span[1]) : job->tube;
  if (!tube) return unsolvable(job->context);
  *faces = cut_tube(pool, tube, job->source.rows.pieces);
  bp_pool_free(&scratch);
  return BP_OK;
}

static bp_status try_lambda(const skinning *job, double lambda, bool *keeps_within) {
  bp_pool *scratch = bp_pool_new(job->pool);
  bp_skin_faces faces;
  BP_TRY(fair(job, scratch, lambda, &faces));
  *keeps_within = bp_skin_deviation(job->context, scratch, &job->source, &faces).most <= job->request->max_deviation;
  bp_pool_free(&scratch);
  return BP_OK;
}

static bp_status choose_lambda(const skinning *job, double unfaired, double *lambda) {
  *lambda = job->request->lambda;
  if (job->request->max_deviation == 0) return BP_OK;
  if (unfaired > job->request->max_deviation)
    return BP_FAIL(job->context, BP_IMPOSSIBLE,
                   "even unfaired it lies %.3g mm from its points; give a --max-deviation above that", unfaired);
  double low = LEAST_LAMBDA, high = *lambda > 0 ? *lambda : MOST_LAMBDA;
  bool keeps_within = false;
  BP_TRY(try_lambda(job, high, &keeps_within));
  *lambda = keeps_within ? high : 0;
  for (int step = 0; step < SEARCH_STEPS && *lambda < high && low < high; step++) {
    double middle = sqrt(low * high);
    bp_progress(job->context, "choosing lambda", step, SEARCH_STEPS);
    BP_TRY(try_lambda(job, middle, &keeps_within));
    if (keeps_within)
      *lambda = low = middle;
    else
      high = middle;
  }
  return BP_OK;
}

/* The suction side is the longer. */
static void give_roles(const bp_skin_source *source, bp_role *roles) {
  double excess = 0;
  BP_EACH(outline, source->outlines) excess += bp_outline_side(outline, 0) - bp_outline_side(outline, 1);
  int second = source->rows.second_side;
  for (int k = 0; k < source->rows.pieces; k++) roles[k] = k < second ? BP_ROLE_TRAILING : BP_ROLE_LEADING;
  roles[0] = excess > 0 ? BP_ROLE_SUCTION : BP_ROLE_PRESSURE;
  roles[second] = excess > 0 ? BP_ROLE_PRESSURE : BP_ROLE_SUCTION;
}

typedef struct {
  bp_skin_misses deviation;
  bp_curvature_spread spread;
} quality;

static quality quality_of(const skinning *job, const bp_skin_faces *faces) {
  return (quality){bp_skin_deviation(job->context, job->pool, &job->source, faces),
                   bp_skin_spread(job->context, job->pool, &job->source, faces)};
}

static void report_quality(bp_context *context, const char *key, const quality *q) {
  bp_report_object(context, key);
  bp_report_number(context, "deviation", q->deviation.most);
  bp_report_number(context, "mean_deviation", q->deviation.mean);
  bp_report_number(context, "worst_section", q->deviation.section);
  bp_report_number(context, "gaussian_spread", q->spread.gaussian);
  bp_report_number(context, "mean_spread", q->spread.mean);
  bp_report_close(context);
}

static void report(const skinning *job, const char *name, const bp_skin_faces *faces, double lambda,
                   const quality *before, const quality *after) {
  bp_context *context = job->context;
  const bp_skin_outlines *outlines = &job->source.outlines;
  double chord = INFINITY;
  int around = 0;
  BP_EACH(outline, *outlines) chord = bp_min(chord, outline->chord);
  for (int k = 0; k < job->source.rows.pieces; k++) around += faces->at[k]->u.count;
  bp_report_object(context, NULL);
  bp_report_text(context, "name", name);
  bp_report_array(context, "sections");
  BP_EACH(outline, *outlines) bp_report_number(context, NULL, outline->number);
  bp_report_close(context);
  bp_report_number(context, "least_chord", chord);
  bp_report_text(context, "leading_edge", STYLE_NAMES[outlines->at[0].ends[0].style]);
  bp_report_text(context, "trailing_edge", STYLE_NAMES[outlines->at[0].ends[1].style]);
  bp_report_point(context, "root_leading_point", bp_outline_end_point(&outlines->at[0], 0));
  bp_report_number(context, "net_around", around);
  bp_report_number(context, "net_along", faces->at[0]->v.count);
  bp_report_number(context, "lambda", lambda);
  report_quality(context, "before", before);
  report_quality(context, "after", after);
  bp_report_close(context);
  if (lambda > 0)
    bp_note(context,
            "%s: lambda %.3g takes the deviation from %.2g to %.2g mm (section %d), and the spread of Gaussian "
            "curvature from %.2g to %.2g per mm2",
            name, lambda, before->deviation.most, after->deviation.most, after->deviation.section,
            before->spread.gaussian, after->spread.gaussian);
  else
    bp_note(context, "%s: %d sections, deviation %.2g mm, spread of Gaussian curvature %.2g per mm2", name,
            outlines->count, after->deviation.most, after->spread.gaussian);
}

static bp_status check(const skinning *job, const bp_brep *brep, double lambda) {
  bp_status status = bp_check_body(job->context, job->pool, brep, &BP_LAST(brep->bodies), NULL);
  if (status == BP_OK) return BP_OK;
  return BP_FAIL(job->context, status, "%s; %s", bp_context_message(job->context),
                 lambda > 0 ? "try less fairing" : "look at the sections there, or add some between them");
}

static bp_status loft(skinning *job, bp_brep *brep, const char *name, const bp_row *row, bool straight_ends) {
  job->tube = bp_loft_rows(job->pool, &job->source.rows, straight_ends, job->source.heights);
  if (!job->tube) return unsolvable(job->context);
  bool faired = job->request->lambda > 0 || job->request->max_deviation > 0;
  bp_skin_faces faces;
  BP_TRY(fair(job, faired ? job->pool : brep->pool, 0, &faces));
  bool reported = faired || !job->request->unreported;
  quality before = reported ? quality_of(job, &faces) : (quality){0}, after = before;
  double lambda = 0;
  if (faired) {
    BP_TRY(choose_lambda(job, before.deviation.most, &lambda));
    BP_TRY(fair(job, brep->pool, lambda, &faces));
    after = quality_of(job, &faces);
  }
  bp_role roles[BP_MOST_PIECES];
  give_roles(&job->source, roles);
  BP_TRY(bp_skin_solid(job->context, job->pool, brep, row, name, faces.at, roles, job->source.rows.pieces));
  BP_TRY(check(job, brep, lambda));
  if (reported) report(job, name, &faces, lambda, &before, &after);
  return BP_OK;
}

static bp_status skin(skinning *job, bp_brep *brep, const bp_stack *stack, const bp_skin_setting *setting) {
  bp_skin_source *source = &job->source;
  BP_TRY(bp_align_sections(job->context, job->pool, stack, setting, &source->outlines));
  if (!bp_fit_rows(job->context, job->pool, &source->outlines, &source->rows)) return unsolvable(job->context);
  source->heights = BP_NEW(job->pool, double, source->outlines.count);
  bp_status status = loft(job, brep, stack->name, setting->row, false);
  if (status != BP_UNSOUND || source->outlines.count == 2) return status;
  /* Sections that take in a fillet meet the cap at a tangent, and a free end dips through it. */
  bp_remove_body(brep, brep->bodies.count - 1);
  bp_brep_compact(brep);
  BP_TRY(loft(job, brep, stack->name, setting->row, true));
  bp_note(job->context, "%s: it runs straight between the two sections at each end, or it would pass through itself",
          stack->name);
  return BP_OK;
}

bp_status bp_skin_stacks(bp_context *context, bp_pool *scratch, bp_brep *brep, const bp_row *row,
                         const bp_layout *layout, const bp_skin_request *request) {
  BP_TRY(bp_band_load(context));
  bp_skin_setting setting = {row, layout, request->swap_edges};
  BP_EACH(stack, layout->stacks) {
    int old = bp_find_body(brep, stack->name);
    if (old != BP_NONE) bp_remove_body(brep, old);
  }
  bp_brep_compact(brep);
  bp_report_array(context, "blades");
  BP_EACH(stack, layout->stacks) {
    skinning job = {.context = context, .pool = bp_pool_new(scratch), .request = request};
    bp_progress(context, "skinning", (int)(stack - layout->stacks.at), layout->stacks.count);
    bp_status status = skin(&job, brep, stack, &setting);
    bp_pool_free(&job.pool);
    if (status != BP_OK)
      return BP_FAIL(context, status, "cannot skin '%s': %s", stack->name, bp_context_message(context));
  }
  bp_report_close(context);
  return BP_OK;
}
