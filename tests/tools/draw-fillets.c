/* draw-fillets FIRST COUNT < ROW: draws the fillets numbered from FIRST for a model of row-build's, and says what to
   expect of each. It measures the fluid's edges and normals, and uses nothing of the fillet code.

   In a corner that opens by the angle a, a ball of radius r touches both sides at r cot(a/2) from the root: its reach.
   The fillet's room is one of these:
     clear    all round the root it reaches under 70% of the way up the blade (35% if both ends get a fillet), under 75%
              of the way to the next blade and under 90% of the way to the wall's end or corner. Fillets on a blade and
              a splitter that are separate bodies cover under 90% of the way between them.
     crease   likewise, and it overlaps its neighbour
     end      likewise, but it reaches the wall's end or nearly
     none     everywhere it would reach beyond the blade's other end
   The first two can fit. A line has the number, radius, edge radius and wall, and then JSON. */
#include "model/model.h"
#include "support/shake.h"

#include <stdio.h>
#include <stdlib.h>

static const double UP_THE_BLADE = 0.7, TO_THE_NEXT = 0.75, TO_THE_END = 0.9, TO_ANOTHER_BODY = 0.9;
static const double LARGEST = 0.2; /* chords */
enum { HUB, SHROUD, FREE_TIP };
enum { SAMPLES = 100 }; /* on an edge */

/* A point of an edge between a blade's side and a wall or its own tip. */
typedef struct {
  bp_vec point;
  double length; /* that it stands for */
  double reach;  /* of a ball of radius 1 */
  int end, loop, body;
} sample;

typedef struct {
  bp_model *model;
  BP_LIST(sample) samples;
  BP_LIST(bp_vec) rims[2]; /* where each wall ends or turns a corner */
} survey;

/* At one wall: the radii at which each limit is reached. */
typedef struct {
  double span, beyond_span, neighbour, crease, end;
  double chord;
  double volumes[2]; /* the added volume is about the first times r^2 plus the second times r^3 */
} room;

static int end_of(bp_role role) {
  if (role == BP_ROLE_HUB) return HUB;
  if (role == BP_ROLE_SHROUD) return SHROUD;
  return role == BP_ROLE_TIP ? FREE_TIP : BP_NONE;
}

static bp_vec outward_normal(const bp_brep *brep, const bp_shell *shell, bp_trim_ref ref, double t) {
  const bp_face *face = &brep->faces.at[ref.face];
  const bp_trim *trim = bp_trim_at(brep, ref);
  bp_vec normal = bp_surface_normal(face->surface, bp_curve_point(trim->uv, bp_trim_locate(brep, face, trim, t)));
  BP_EACH(use, *shell)
    if (use->face == ref.face && use->reversed) normal = bp_scale(normal, -1);
  return normal;
}

/* The first solid that has the face. Blades come before their fluid, and a sector or wheel shares no face with it. */
static int owner_of(const bp_brep *brep, int face) {
  BP_EACH(body, brep->bodies)
    BP_EACH(use, body->shells.at[0])
      if (use->face == face) return (int)(body - brep->bodies.at);
  return BP_NONE;
}

static void sample_edge(survey *job, const bp_shell *fluid, const bp_curve *curve, bp_trim_ref end, bp_trim_ref other) {
  const bp_brep *brep = &job->model->brep;
  int which = end_of(brep->faces.at[end.face].role);
  bp_role role = brep->faces.at[other.face].role;
  if (which == BP_NONE || role == BP_ROLE_PERIODIC_1 || role == BP_ROLE_PERIODIC_2 || end.face == other.face) return;
  for (int i = 0; i < SAMPLES; i++) {
    double t = bp_curve_at(curve, (i + 0.5) / SAMPLES);
    sample it = {.point = bp_curve_point(curve, t), .end = which, .loop = end.loop, .body = owner_of(brep, other.face)};
    it.length = bp_distance(bp_curve_point(curve, bp_curve_at(curve, (double)i / SAMPLES)),
                            bp_curve_point(curve, bp_curve_at(curve, (i + 1.0) / SAMPLES)));
    it.reach = tan(bp_angle(outward_normal(brep, fluid, end, t), outward_normal(brep, fluid, other, t)) / 2);
    if (bp_role_is_skin(role))
      BP_PUSH(brep->pool, job->samples, it);
    else if (which != FREE_TIP)
      BP_PUSH(brep->pool, job->rims[which], it.point);
  }
}

static survey survey_row(bp_model *model) {
  const bp_brep *brep = &model->brep;
  survey job = {.model = model};
  const bp_shell *fluid = brep->bodies.at[bp_find_body(brep, "fluid")].shells.at;
  const bp_trim_refs *users = bp_edge_users(model->pool, brep, fluid);
  for (int edge = 0; edge < brep->edges.count; edge++)
    for (int k = 0; k < 2 && users[edge].count == 2; k++)
      sample_edge(&job, fluid, brep->edges.at[edge].curve, users[edge].at[k], users[edge].at[1 - k]);
  return job;
}

static void meet_neighbour(room *found, const sample *own, const sample *other, bp_vec place) {
  double distance = bp_distance(own->point, place);
  found->crease = bp_min(found->crease, distance / (own->reach + other->reach));
  found->neighbour = bp_min(found->neighbour, TO_THE_NEXT * distance / own->reach);
  if (own->body != other->body)
    found->neighbour = bp_min(found->neighbour, TO_ANOTHER_BODY * distance / (own->reach + other->reach));
}

static room measure_room(const survey *job, int wall) {
  const bp_row *row = &job->model->row;
  bp_affine turns[2];
  for (int way = 0; way < 2; way++)
    turns[way] = bp_affine_rotation(row->origin, row->axis, (way ? 2 : -2) * BP_PI / row->blades);
  room found = {.span = INFINITY, .neighbour = INFINITY, .crease = INFINITY, .end = INFINITY};
  BP_EACH(own, job->samples) {
    if (own->end != wall) continue;
    double span = INFINITY, corner = 2 * atan(1 / own->reach);
    BP_EACH(other, job->samples) {
      double distance = bp_distance(own->point, other->point);
      if (other->end != wall) span = bp_min(span, distance);
      if (other->end != wall) continue;
      if (other->loop == own->loop) found.chord = bp_max(found.chord, distance);
      if (other->loop != own->loop) meet_neighbour(&found, own, other, other->point);
      for (int way = 0; way < 2; way++) meet_neighbour(&found, own, other, bp_affine_point(&turns[way], other->point));
    }
    BP_EACH(point, job->rims[wall])
      found.end = bp_min(found.end, TO_THE_END * bp_distance(own->point, *point) / own->reach);
    found.span = bp_min(found.span, UP_THE_BLADE * span / own->reach);
    found.beyond_span = bp_max(found.beyond_span, span / own->reach);
    found.volumes[0] += own->length * (own->reach - (BP_PI - corner) / 2);
    /* Each root is a hole in the wall. Pappus's rule adds this for going once round one, in a square corner. */
    found.volumes[1] = bp_max(found.volumes[1], own->loop * 2 * BP_PI * (5.0 / 6 - BP_PI / 4));
  }
  return found;
}

static room at_both(room hub, room shroud) {
  return (room){.span = bp_min(hub.span, shroud.span) / 2,
                .beyond_span = bp_max(hub.beyond_span, shroud.beyond_span),
                .neighbour = bp_min(hub.neighbour, shroud.neighbour),
                .crease = bp_min(hub.crease, shroud.crease),
                .end = bp_min(hub.end, shroud.end),
                .chord = bp_min(hub.chord, shroud.chord),
                .volumes = {hub.volumes[0] + shroud.volumes[0], hub.volumes[1] + shroud.volumes[1]}};
}

/* Whether the metal meets the shroud. A sector or wheel does so only with a rim. */
static bool is_shrouded(const survey *job) {
  const bp_brep *brep = &job->model->brep;
  BP_EACH(own, job->samples)
    if (own->end == SHROUD && own->body != bp_find_body(brep, "fluid")) return true;
  BP_EACH(use, brep->bodies.at[0].shells.at[0])
    if (brep->faces.at[use->face].role == BP_ROLE_SHROUD) return true;
  return false;
}

static double uniform(uint64_t *seed, double from, double to) {
  return bp_mix(from, to, (bp_random_signed(seed) + 1) / 2);
}
static double volume_at(const room *it, double r) { return (it->volumes[0] + it->volumes[1] * r) * r * r; }

/* One in twenty has no room. The others go from a hundredth of what the blades have room for to all of it. */
static void draw(int number, const room rooms[3], bool shrouded) {
  uint64_t seed = bp_seed_of((unsigned)number);
  double lot = uniform(&seed, 0, 1);
  int wall = !shrouded || lot < 0.7 ? 0 : 1 + (lot > 0.85);
  const room *it = &rooms[wall];
  double larger = pow(uniform(&seed, 0.1, 1), 2) * bp_min(LARGEST * it->chord, bp_min(it->span, it->neighbour));
  const char *kind = larger > it->crease ? "crease" : "clear";
  if (larger > it->end) kind = "end";
  double ratio = uniform(&seed, 0, 1) < 0.5 ? 1 : exp(uniform(&seed, log(0.25), log(1.5)));
  if (uniform(&seed, 0, 1) < 0.05) larger = uniform(&seed, 1.2, 2) * it->beyond_span, ratio = 1, kind = "none";
  double radius = larger / bp_max(ratio, 1), edge_radius = radius * ratio;
  printf("%d %.4g %.4g %s ", number, radius, edge_radius, (const char *[]){"hub", "shroud", "both"}[wall]);
  printf("{\"room\": \"%s\", \"chord\": %.4g, \"least\": %.4g, \"most\": %.4g}\n", kind, it->chord,
         volume_at(it, bp_min(radius, edge_radius)), volume_at(it, larger));
}

int main(int count, char **arguments) {
  bp_context *context = bp_context_new();
  bp_model *model = bp_model_new();
  bool read = count == 3 && context && model && bp_model_read(context, model, NULL) == BP_OK &&
              bp_find_body(&model->brep, "fluid") != BP_NONE;
  if (read) {
    survey job = survey_row(model);
    room hub = measure_room(&job, HUB), shroud = measure_room(&job, SHROUD);
    int first = (int)strtol(arguments[1], NULL, 10);
    for (int i = 0; i < strtol(arguments[2], NULL, 10); i++)
      draw(first + i, (room[]){hub, shroud, at_both(hub, shroud)}, is_shrouded(&job));
  }
  bp_model_free(&model);
  bp_context_free(&context);
  return !read;
}
