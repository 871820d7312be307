/* Whether a solid is closed, oriented and tight; and what the searches of check_flaw.h find in it. */
#include "brep/check.h"

#include "base/disjoint.h"
#include "brep/check_flaw.h"
#include "brep/edge_uses.h"
#include "brep/rough_extent.h"

/* Parts of the body's size: the widest gap that a solid may have, and one too narrow to speak of. */
static const double WIDEST_GAP = 1e-2, NEGLIGIBLE = 1e-6;
static const double WILD_GAP = 0.1;
/* Gaps are measured by sampling, so a stored one may fall a little short. */
static const double GAP_DOUBT = 2;
/* How many times its own doubt a rough volume must be, for its sign to count. */
static const double ROUGH_MARGIN = 10;

typedef struct {
  bp_context *context;
  bp_pool *pool;
  const bp_brep *brep;
  const bp_body *body;
  double size, tolerance;
} inspection;

static const char *label(const inspection *job, int face) { return bp_face_label(job->pool, job->brep, face); }

static bp_vec edge_middle(const inspection *job, int edge) {
  const bp_curve *curve = job->brep->edges.at[edge].curve;
  return bp_curve_point(curve, bp_curve_at(curve, 0.5));
}

static bp_status check_edge(const inspection *job, const bp_shell *shell, const bp_edge_use *uses, int count) {
  bool runs_back[2] = {false, false};
  for (int i = 0; i < count && i < 2; i++)
    runs_back[i] = bp_trim_at(job->brep, uses[i].trim)->reversed != shell->at[uses[i].place].reversed;
  if (count == 2 && runs_back[0] != runs_back[1]) return BP_OK;
  bp_vec point = edge_middle(job, uses->edge);
  const char *first = label(job, uses->trim.face);
  if (count == 1)
    return BP_FAIL(job->context, BP_UNSOUND, "is not closed: %s has no neighbour near " BP_POINT_FORMAT, first,
                   BP_XYZ(point));
  if (count > 2)
    return BP_FAIL(job->context, BP_UNSOUND, "is not manifold: %s and %d more meet at one edge near " BP_POINT_FORMAT,
                   first, count - 1, BP_XYZ(point));
  return BP_FAIL(job->context, BP_UNSOUND,
                 "is not consistently oriented: %s and %s face opposite ways near " BP_POINT_FORMAT, first,
                 label(job, uses[1].trim.face), BP_XYZ(point));
}

static bp_status check_closed(const inspection *job, const bp_shell *shell) {
  bp_edge_uses uses = bp_sorted_edge_uses(job->pool, job->brep, shell);
  int *pieces = bp_disjoint_new(job->pool, shell->count);
  for (int i = 0; i < uses.count; i += 2) {
    BP_TRY(check_edge(job, shell, uses.at + i, bp_edge_use_run(&uses, i)));
    bp_disjoint_join(pieces, uses.at[i].place, uses.at[i + 1].place);
  }
  for (int i = 1; i < shell->count; i++)
    if (bp_disjoint_find(pieces, i) != bp_disjoint_find(pieces, 0))
      return BP_FAIL(job->context, BP_UNSOUND, "has a shell in several pieces: nothing joins %s to %s",
                     label(job, shell->at[i].face), label(job, shell->at[0].face));
  return BP_OK;
}

/* What one task finds out about one face. */
typedef struct {
  double gap; /* the widest, as measured now */
  bp_vec widest_at;
  bp_flaw flaw;
} finding;

static void note_gap(finding *found, bp_vec point, double gap) {
  if (gap < found->gap) return;
  found->gap = gap;
  found->widest_at = point;
}

static void measure_trim(const bp_brep *brep, const bp_face *face, const bp_trim *trim, double harmless,
                         finding *found) {
  const bp_curve *edge = trim->kind == BP_TRIM_POLE ? NULL : brep->edges.at[trim->edge].curve;
  for (int last = 0; last < 2; last++) {
    bp_vec vertex = brep->vertices.at[(last ? bp_trim_end : bp_trim_start)(brep, trim)].point;
    bp_vec uv = last ? bp_curve_last(trim->uv) : bp_curve_first(trim->uv);
    note_gap(found, vertex, bp_distance(vertex, bp_surface_point(face->surface, uv)));
    if (edge)
      note_gap(found, vertex, bp_distance(vertex, last != trim->reversed ? bp_curve_last(edge) : bp_curve_first(edge)));
  }
  if (!edge) return;
  bp_vec point;
  double gap = bp_trim_gap_beyond(brep, face, trim, harmless, &point);
  note_gap(found, point, gap);
}

typedef struct {
  bp_pool *pool;
  const bp_survey *survey;
  finding *findings;
} face_job;

static void inspect_face(void *data, int place) {
  const face_job *job = data;
  const bp_face *face = bp_survey_face(job->survey, place);
  finding *found = &job->findings[place];
  BP_EACH(loop, face->loops)
    BP_EACH(trim, *loop) measure_trim(job->survey->brep, face, trim, job->survey->slack[place], found);
  if (!job->survey->suspect[place]) return;
  bp_pool *pool = bp_pool_new(job->pool);
  found->flaw = bp_find_loop_flaw(pool, job->survey, place);
  if (!found->flaw.cause) found->flaw = bp_find_fold(job->survey, place);
  bp_pool_free(&pool);
}

static bp_status check_gap(const inspection *job, int face, const finding *found) {
  double widest = bp_max(found->gap, bp_face_tolerance(job->brep, &job->brep->faces.at[face]));
  bp_vec point = found->widest_at;
  if (!(widest <= WIDEST_GAP * job->size))
    return BP_FAIL(job->context, BP_UNSOUND,
                   "has a gap of %.3g mm at %s near " BP_POINT_FORMAT ", too wide for its size of %.3g mm", widest,
                   label(job, face), BP_XYZ(point), job->size);
  if (found->gap > GAP_DOUBT * job->tolerance + NEGLIGIBLE * job->size)
    return BP_FAIL(job->context, BP_UNSOUND,
                   "has a gap of %.3g mm at %s near " BP_POINT_FORMAT ", beyond its tolerance of %.3g mm", found->gap,
                   label(job, face), BP_XYZ(point), job->tolerance);
  return BP_OK;
}

static bp_status judge_flaw(const inspection *job, const bp_survey *survey, bp_flaw flaw) {
  if (!flaw.cause) return BP_OK;
  const char *other =
      flaw.other == BP_NONE ? "" : bp_format(job->pool, " %s", label(job, survey->faces.at[flaw.other].face));
  return BP_FAIL(job->context, BP_UNSOUND, "is not sound: %s %s%s near " BP_POINT_FORMAT,
                 label(job, survey->faces.at[flaw.face].face), flaw.cause, other, BP_XYZ(flaw.point));
}

static bp_status check_faces(const inspection *job, const bp_survey *survey) {
  face_job each = {job->pool, survey, BP_NEW(job->pool, finding, survey->faces.count)};
  bp_parallel(job->context, survey->faces.count, inspect_face, &each);
  for (int i = 0; i < survey->faces.count; i++) BP_TRY(check_gap(job, survey->faces.at[i].face, &each.findings[i]));
  for (int i = 0; i < survey->faces.count; i++) BP_TRY(judge_flaw(job, survey, each.findings[i].flaw));
  return BP_OK;
}

/* Whether there is material just behind the face and none just before it. */
static bool faces_outward(const inspection *job, const bp_survey *survey, int place) {
  const bp_surface *surface = bp_survey_face(survey, place)->surface;
  bp_vec uv = bp_face_inner_point(survey->hull->maps[place]), point = bp_surface_point(surface, uv);
  bp_vec step =
      bp_scale(bp_surface_normal(surface, uv), (survey->faces.at[place].reversed ? -1 : 1) * NEGLIGIBLE * job->size);
  return bp_hull_holds(survey->hull, bp_sub(point, step), 0, 0) &&
         !bp_hull_holds(survey->hull, bp_add(point, step), 0, 0);
}

static bp_status check_volume(const inspection *job, const bp_shell *shell, bool outer) {
  bp_extent extent = bp_shell_extent(job->context, job->brep, shell);
  if ((outer ? extent.volume : -extent.volume) > 1e-12 * job->size * extent.area) return BP_OK;
  return BP_FAIL(job->context, BP_UNSOUND, "is inside out: the %s with %s encloses %.6g mm3",
                 outer ? "outer shell" : "void", label(job, shell->at[0].face), outer ? extent.volume : -extent.volume);
}

/* Shells that do not cross lie wholly inside or outside each other, so one point of each tells. The volume is slower
   to find, and is asked only where that point raises a doubt. */
static bp_status check_nesting(const inspection *job, const bp_survey *survey) {
  for (int i = 0, first = 0; i < job->body->shells.count; i++) {
    const bp_shell *shell = &job->body->shells.at[i];
    bp_vec point =
        bp_surface_point(bp_survey_face(survey, first)->surface, bp_face_inner_point(survey->hull->maps[first]));
    if (i > 0 && !bp_hull_holds(survey->hull, point, first, first + shell->count))
      return judge_flaw(job, survey,
                        (bp_flaw){"belongs to a void that lies outside the material", first, BP_NONE, point});
    if (!faces_outward(job, survey, first)) BP_TRY(check_volume(job, shell, i == 0));
    first += shell->count;
  }
  return BP_OK;
}

static bool is_plainly_outward(const inspection *job, const bp_shell *faces) {
  bp_gauss_rule rule;
  bp_gauss_rule_init(&rule, BP_ROUGH_NODES);
  bp_vec origin = bp_box_centre(bp_body_box(job->brep, job->body));
  double volume = 0, doubt = 0;
  BP_EACH(use, *faces) {
    double own_doubt = 0;
    bp_extent extent = bp_face_rough_extent(&job->brep->faces.at[use->face], origin, &rule, &own_doubt);
    volume += use->reversed ? -extent.volume : extent.volume;
    doubt += ROUGH_MARGIN * own_doubt + (job->tolerance + NEGLIGIBLE * job->size) * extent.area;
  }
  return volume > doubt;
}

static bp_survey survey_of(const inspection *job, const bp_ints *suspects) {
  bp_shell faces = bp_body_faces(job->pool, job->body);
  bool *suspect = BP_NEW(job->pool, bool, faces.count),
       *named = BP_NEW(job->pool, bool, suspects && suspects->count ? job->brep->faces.count : 0);
  double *slack = BP_NEW(job->pool, double, faces.count);
  for (int i = 0; suspects && i < suspects->count; i++) named[suspects->at[i]] = true;
  for (int i = 0; i < faces.count; i++) {
    suspect[i] = !suspects || (suspects->count && named[faces.at[i].face]);
    slack[i] = bp_face_tolerance(job->brep, &job->brep->faces.at[faces.at[i].face]) + NEGLIGIBLE * job->size;
  }
  return (bp_survey){job->brep, faces, NULL, suspect, slack};
}

static bp_status check_solid(const inspection *job, const bp_ints *suspects) {
  BP_EACH(shell, job->body->shells) BP_TRY(check_closed(job, shell));
  bp_survey survey = survey_of(job, suspects);
  bool searched = !suspects || suspects->count > 0;
  /* The hull takes longer than all the rest, and a lone shell with no suspects seldom needs it. */
  if (searched || job->body->shells.count != 1 || !is_plainly_outward(job, &survey.faces))
    survey.hull = bp_hull_new(job->context, job->pool, job->brep, &survey.faces);
  BP_TRY(check_faces(job, &survey));
  if (searched) BP_TRY(judge_flaw(job, &survey, bp_find_crossing(job->context, job->pool, &survey)));
  return survey.hull ? check_nesting(job, &survey) : BP_OK;
}

bp_status bp_check_body(bp_context *context, bp_pool *scratch, const bp_brep *brep, const bp_body *body,
                        const bp_ints *suspects) {
  if (body->kind != BP_SOLID) return BP_OK;
  inspection job = {
      context, bp_pool_new(scratch), brep, body, bp_box_size(bp_body_box(brep, body)), bp_body_tolerance(brep, body)};
  bp_status status = check_solid(&job, suspects);
  bp_pool_free(&job.pool);
  return status == BP_UNSOUND ? BP_FAIL(context, status, "solid '%s' %s", body->name, bp_context_message(context))
                              : status;
}

bp_status bp_check_wild_gaps(bp_context *context, bp_pool *scratch, const bp_brep *brep, const bp_shell *faces) {
  bp_box box = bp_box_empty();
  BP_EACH(use, *faces) box = bp_box_join(box, bp_face_box(&brep->faces.at[use->face]));
  double size = bp_box_size(box);
  BP_EACH(use, *faces) {
    const bp_face *face = &brep->faces.at[use->face];
    finding found = {0};
    BP_EACH(loop, face->loops)
      BP_EACH(trim, *loop) measure_trim(brep, face, trim, WILD_GAP * size, &found);
    if (found.gap > WILD_GAP * size)
      return BP_FAIL(context, BP_UNSOUND,
                     "%s misses its edge by %.3g mm near " BP_POINT_FORMAT
                     ", in a part of %.3g mm; the model is damaged, so make it again",
                     bp_face_label(scratch, brep, use->face), found.gap, BP_XYZ(found.widest_at), size);
  }
  return BP_OK;
}
