#include "blade/survey.h"

#include "spline/lattice.h"

enum { COARSE = 8, FINE = 20, ENOUGH_SPOTS = 12 };
static const double FLAT_ANGLE = 1e-3;

typedef struct {
  bp_pool *pool;
  const bp_brep *brep;
  bp_body_survey *survey;
} surveying;

static bp_spots spots_on_grid(bp_pool *pool, const bp_face_survey *patch, bp_box domain, int steps) {
  double us[FINE], vs[FINE];
  for (int i = 0; i < steps; i++) {
    us[i] = bp_mix(domain.low.x, domain.high.x, (i + 0.5) / steps);
    vs[i] = bp_mix(domain.low.y, domain.high.y, (i + 0.5) / steps);
  }
  bp_lattice_point grid[FINE * FINE];
  bp_surface_lattice(patch->surface, us, steps, vs, steps, grid);
  double cell = (domain.high.x - domain.low.x) * (domain.high.y - domain.low.y) / (steps * steps);
  bp_spots spots = {0};
  for (int i = 0; i < steps * steps; i++) {
    double area = bp_norm(grid[i].normal) * cell;
    if (area > 0 && bp_face_contains(patch->map, bp_uv(us[i % steps], vs[i / steps])))
      BP_PUSH(pool, spots, (bp_spot){grid[i].point, bp_unit(grid[i].normal), area});
  }
  return spots;
}

static void survey_face(void *data, int place) {
  const surveying *job = data;
  bp_face_use use = job->survey->faces.at[place];
  const bp_face *face = &job->brep->faces.at[use.face];
  bp_face_survey *patch = &job->survey->patches[place];
  *patch = (bp_face_survey){
      .face = use.face, .surface = face->surface, .map = bp_face_map_new(job->pool, face), .flat = true};
  bp_box domain = bp_face_domain(face);
  patch->spots = spots_on_grid(job->pool, patch, domain, COARSE);
  if (patch->spots.count < ENOUGH_SPOTS) patch->spots = spots_on_grid(job->pool, patch, domain, FINE);
  if (patch->spots.count == 0) {
    bp_vec uv = bp_face_inner_point(patch->map);
    double speck = pow(bp_box_size(bp_face_box(face)) / (FINE * FINE), 2);
    BP_PUSH(job->pool, patch->spots,
            (bp_spot){bp_surface_point(face->surface, uv), bp_surface_normal(face->surface, uv), speck});
  }
  BP_EACH(spot, patch->spots) {
    if (use.reversed) spot->normal = bp_scale(spot->normal, -1);
    patch->area += spot->area;
    patch->centre = bp_lerp(patch->centre, spot->point, patch->area > 0 ? spot->area / patch->area : 1);
    patch->flat &= bp_distance(spot->normal, patch->spots.at[0].normal) < FLAT_ANGLE;
  }
}

bp_body_survey bp_survey_body(bp_context *context, bp_pool *pool, const bp_brep *brep, const bp_body *body) {
  bp_body_survey survey = {.faces = bp_body_faces(pool, body)};
  survey.patches = BP_NEW(pool, bp_face_survey, survey.faces.count);
  bp_parallel(context, survey.faces.count, survey_face, &(surveying){pool, brep, &survey});
  survey.joints = bp_joints_of(pool, brep, &survey.faces);
  for (int i = 0; i < survey.joints.count; i++)
    for (int k = 0; k < 2; k++) BP_PUSH(pool, survey.patches[survey.joints.at[i].sides[k].place].joints, i);
  for (const bp_face_survey *patch = survey.patches; patch < survey.patches + survey.faces.count; patch++) {
    survey.area += patch->area;
    if (survey.area > 0) survey.centre = bp_lerp(survey.centre, patch->centre, patch->area / survey.area);
  }
  for (int place = 0; place < survey.faces.count; place++)
    BP_EACH(spot, survey.patches[place].spots)
      survey.size = bp_max(survey.size, 2 * bp_distance(spot->point, survey.centre));
  return survey;
}

void bp_survey_turn_over(bp_body_survey *survey) {
  bp_joints_turn_over(&survey->joints);
  for (int place = 0; place < survey->faces.count; place++)
    BP_EACH(spot, survey->patches[place].spots) spot->normal = bp_scale(spot->normal, -1);
}

void bp_survey_gather(bp_pool *pool, const bp_body_survey *survey, bp_face_surveys *patches) {
  for (int place = 0; place < survey->faces.count; place++) BP_PUSH(pool, *patches, &survey->patches[place]);
}

bp_spots bp_thin_spots(bp_pool *pool, const bp_face_surveys *patches, int count) {
  double area = 0, due = 0.5;
  BP_EACH(patch, *patches) area += (*patch)->area;
  bp_spots kept = {0};
  BP_EACH(patch, *patches)
    BP_EACH(spot, (*patch)->spots) {
      due += spot->area / area * count;
      if (due >= 1) BP_PUSH(pool, kept, (bp_spot){spot->point, spot->normal, floor(due) / count});
      due -= floor(due);
    }
  return kept;
}
