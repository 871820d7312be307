#include "blade/cool/guide.h"

#include "blade/skin.h"
#include "blade/slice.h"
#include "spline/band.h"

enum { TABLE = 512, SPAN_STEPS = 16, WALL_PROBES = 24, SLICES = 32 };
static const double ON_BORDER = 1e-9, MEETING = 1e-5; /* of the domain; of a piece's size */
static const double END_SHARE = 0.3;                  /* of the span, in which a wall is looked for */

bp_surface_jet bp_guide_at(const bp_guide *guide, double u, double v) {
  u -= guide->count * floor(u / guide->count);
  double inside = bp_clamp(v, 0, 1);
  bp_surface_jet jet;
  bp_surface_derive(guide->pieces[(int)bp_min(bp_max(0, u), guide->count - 1)], bp_uv(u, inside), 1, &jet);
  jet.point = bp_along(jet.point, v - inside, jet.dv);
  return jet;
}

static void tabulate(const bp_guide *guide, double from, double to, double lengths[TABLE + 1]) {
  bp_vec last = bp_guide_at(guide, from, 0.5).point;
  lengths[0] = 0;
  for (int i = 1; i <= TABLE; i++) {
    bp_vec point = bp_guide_at(guide, bp_mix(from, to, (double)i / TABLE), 0.5).point;
    lengths[i] = lengths[i - 1] + bp_distance(last, point);
    last = point;
  }
}

double bp_guide_length(const bp_guide *guide, double from, double to) {
  double lengths[TABLE + 1];
  tabulate(guide, from, to, lengths);
  return lengths[TABLE];
}

void bp_guide_divide(const bp_guide *guide, double from, double to, int steps, double *us) {
  double lengths[TABLE + 1];
  tabulate(guide, from, to, lengths);
  for (int k = 0, i = 0; k < steps; k++) {
    double wanted = lengths[TABLE] * k / steps;
    while (i + 1 < TABLE && lengths[i + 1] <= wanted) i++;
    us[k] = bp_mix(from, to, (i + (wanted - lengths[i]) / (lengths[i + 1] - lengths[i])) / TABLE);
  }
  us[steps] = to;
}

/* Which piece of a skin the face is, or BP_NONE. Slots may have cut into it. */
static int piece_of(const bp_face *face) {
  bp_box own = bp_face_domain(face), whole = bp_surface_domain(face->surface);
  double piece = round(whole.low.x);
  bool fits = bp_distance(whole.low, bp_uv(piece, 0)) + bp_distance(whole.high, bp_uv(piece + 1, 1)) < ON_BORDER;
  bool full = fabs(own.low.y) + fabs(own.high.y - 1) < MEETING;
  return fits && full && piece >= 0 && piece < BP_GUIDE_PIECES ? (int)piece : BP_NONE;
}

static bool closes(const bp_guide *guide) {
  for (int k = 0; k < guide->count; k++)
    if (!guide->pieces[k]) return false;
  for (int k = 0; k < guide->count; k++) {
    bp_vec end = bp_surface_point(guide->pieces[k], bp_uv(k + 1, 0.5));
    if (bp_distance(end, bp_guide_at(guide, k + 1, 0.5).point) >
        MEETING * bp_box_size(bp_surface_box(guide->pieces[k])))
      return false;
  }
  return true;
}

/* Whether the body is laid out as skin-fair lays it out. */
static bool take_skin(const bp_brep *brep, const bp_shell *faces, bp_guide *guide) {
  bp_role roles[BP_GUIDE_PIECES + 1] = {BP_ROLE_NONE};
  *guide = (bp_guide){0};
  BP_EACH(use, *faces) {
    const bp_face *face = &brep->faces.at[use->face];
    if (bp_role_is_cooling(face->role) || face->role == BP_ROLE_ROOT || face->role == BP_ROLE_TIP) continue;
    int piece = bp_role_is_skin(face->role) && !use->reversed ? piece_of(face) : BP_NONE;
    if (piece == BP_NONE || guide->pieces[piece]) return false;
    guide->pieces[piece] = face->surface;
    roles[piece] = face->role;
    guide->count++;
  }
  int second = roles[1] == BP_ROLE_TRAILING ? 2 : 1, bases = roles[second + 1] == BP_ROLE_LEADING;
  guide->suction = roles[second] == BP_ROLE_SUCTION;
  guide->edges[0] = -0.5 * bases;
  guide->edges[1] = (1 + second) / 2.0;
  guide->edges[2] = guide->edges[0] + guide->count;
  return guide->count == second + 1 + bases && roles[guide->suction ? 0 : second] == BP_ROLE_PRESSURE &&
         roles[guide->suction ? second : 0] == BP_ROLE_SUCTION && closes(guide);
}

typedef struct {
  bp_pool *pool;
  const bp_row *row;
  bp_layout layout;
  bp_guide *guide;
} reskinning;

static bp_status reskin(bp_context *context, bp_pool *scratch, void *data) {
  reskinning *job = data;
  bp_brep brep = {.pool = job->pool};
  BP_TRY(bp_skin_stacks(context, scratch, &brep, job->row, &job->layout, &(bp_skin_request){.span = {0, 1}}));
  if (take_skin(&brep, &brep.bodies.at[0].shells.at[0], job->guide)) return BP_OK;
  return BP_FAIL(context, BP_IMPOSSIBLE, "its sections have no pressure and suction side");
}

static bp_status slice(const bp_cooling *job, int care, bp_stack *stack) {
  bp_ints bodies = {0};
  BP_PUSH(job->pool, bodies, job->body);
  bp_found_blades blades = bp_find_blades(job->pool, job->brep, job->row, &bodies);
  if (!blades.count || !bp_faces_with_role(job->pool, job->brep, job->body, BP_ROLE_PRESSURE).count)
    return BP_FAIL(job->context, BP_IMPOSSIBLE, "it has no pressure or suction side; topo-orient finds them");
  bp_layout layout = bp_layout_with_walls(job->pool, job->brep, job->row, job->layout);
  bp_slicer slicer;
  bp_doubles spans;
  BP_TRY(bp_slicer_init(job->context, job->pool, job->brep, job->row, &layout, blades.at, &slicer));
  return bp_slice_profiles(job->context, job->pool, &slicer, 1 + (SLICES << 2 * care), stack, &spans);
}

/* The body's own roles count, where the two sides are so alike that the skin might name them otherwise. */
static void follow_roles(const bp_cooling *job, bp_guide *guide) {
  bp_face_set sides = bp_side_set(job->pool, job->brep, job->body);
  bp_face_foot foot;
  bp_vec middle = bp_guide_at(guide, (guide->edges[0] + guide->edges[1]) / 2, 0.5).point;
  int place = bp_face_set_nearest(&sides, middle, INFINITY, &foot);
  bp_role role = place == BP_NONE ? BP_ROLE_NONE : bp_face_set_face(&sides, place)->role;
  if (role == BP_ROLE_PRESSURE || role == BP_ROLE_SUCTION) guide->suction = role == BP_ROLE_PRESSURE;
}

/* The skinning has a context of its own, as its notes and report are not the user's. */
static bp_status skin_sections(const bp_cooling *cooling, int care, bp_guide *guide) {
  bp_stack stack;
  BP_TRY(slice(cooling, care, &stack));
  reskinning job = {cooling->pool, cooling->row, *cooling->layout, guide};
  job.layout.stacks.at = &stack;
  job.layout.stacks.count = 1;
  bp_context *quiet = bp_context_new();
  if (!quiet) bp_memory_exhausted();
  bp_context_set_threads(quiet, 1);
  bp_report_set_wanted(quiet, false);
  bp_status status = bp_guard(quiet, reskin, &job);
  if (status != BP_OK) bp_set_message(cooling->context, "%s", bp_context_message(quiet));
  bp_context_free(&quiet);
  if (status == BP_OK) follow_roles(cooling, guide);
  return status;
}

/* How far from A to B, both as in bp_row_meridional, the wall is crossed; 0 if it is not. */
static double wall_crossing(const bp_wall_line *wall, bp_vec a, bp_vec b) {
  bp_vec from = bp_uv(a.y, a.x), run = bp_uv(b.y - a.y, b.x - a.x);
  for (int i = 0; i + 1 < wall->points.count; i++) {
    bp_vec piece = bp_sub(wall->points.at[i + 1], wall->points.at[i]), offset = bp_sub(wall->points.at[i], from);
    double area = bp_cross(run, piece).z;
    if (area == 0) continue;
    double share = bp_cross(offset, piece).z / area, along = bp_cross(offset, run).z / area;
    if (share >= 0 && share <= 1 && along >= 0 && along <= 1) return share;
  }
  return 0;
}

static void find_wetted(const bp_row *row, const bp_layout *layout, bp_guide *guide) {
  for (int end = 0; end < 2; end++) {
    double buried = 0;
    for (int i = 0; i < WALL_PROBES && row->has_axis; i++) {
      double u = (double)guide->count * i / WALL_PROBES;
      bp_vec outer = bp_row_meridional(row, bp_guide_at(guide, u, end).point);
      bp_vec inner = bp_row_meridional(row, bp_guide_at(guide, u, fabs(end - END_SHARE)).point);
      buried = bp_max(buried, END_SHARE * wall_crossing(end ? &layout->shroud : &layout->hub, outer, inner));
    }
    guide->wetted[end] = end ? 1 - buried - bp_max(layout->tip_gap[0], layout->tip_gap[1]) / guide->span : buried;
  }
}

bp_status bp_find_guide(const bp_cooling *job, int care, bp_guide *guide) {
  BP_TRY(bp_band_load(job->context));
  bp_shell faces = bp_body_faces(job->pool, &job->brep->bodies.at[job->body]);
  if (take_skin(job->brep, &faces, guide))
    guide->exact = true;
  else
    BP_TRY(skin_sections(job, care, guide));
  for (int i = 0; i < SPAN_STEPS; i++)
    guide->span += bp_norm(bp_guide_at(guide, guide->edges[1], (i + 0.5) / SPAN_STEPS).dv) / SPAN_STEPS;
  find_wetted(job->row, job->layout, guide);
  return BP_OK;
}
