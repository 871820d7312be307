#include "field/diffuse.h"

#include "field/solve.h"

/* Of Alexander's two-stage Runge-Kutta method, which is of second order, damps all that it cannot follow, and solves
   with one matrix. */
static const double GAMMA = 0.29289321881345248;
static const double SAME = 1e-9, MET = 1e-5; /* as fractions */

unsigned bp_held_sides(const bp_conditions *conditions) {
  unsigned held = 0;
  BP_EACH(constraint, conditions->constraints)
    if (constraint->kind == BP_ON_SIDE) held |= 1U << constraint->side;
  return held;
}

bp_status bp_check_conditions(bp_context *context, const bp_diffusion *diffusion, const bp_conditions *conditions) {
  if (!conditions->constraints.count && !(diffusion->time > 0 && conditions->supplies.count))
    return BP_FAIL(context, BP_IMPOSSIBLE,
                   "there is no constraint, so nothing determines the mixture; give --fix, --at or --region");
  BP_EACH(supply, conditions->supplies)
    if (supply->side != BP_THROUGHOUT && bp_held_sides(conditions) >> supply->side & 1)
      return BP_FAIL(context, BP_IMPOSSIBLE, "%s contradicts --fix %s; a face takes a value or a flux, not both",
                     supply->label, bp_side_names[supply->side]);
  return BP_OK;
}

bp_status bp_diffuser_init(bp_context *context, bp_pool *pool, const bp_diffusion *diffusion, unsigned held,
                           bp_diffuser *diffuser) {
  *diffuser = (bp_diffuser){.diffusion = *diffusion};
  bp_form form = {diffusion->volume, diffusion->diffusivity,
                  diffusion->time > 0 ? diffusion->steps / (GAMMA * diffusion->time) : 0};
  BP_TRY(bp_assemble(context, pool, &form, &diffuser->matrix, &diffuser->content));
  if (diffusion->time > 0)
    BP_TRY(bp_assemble(context, pool, &(bp_form){.volume = form.volume, .capacity = form.capacity}, &diffuser->mass,
                       &diffuser->content));
  return bp_factorise(context, pool, &form, &diffuser->matrix, held, &diffuser->factor);
}

typedef struct {
  bp_context *context;
  bp_pool *pool;
  const bp_diffuser *diffuser;
  const bp_conditions *conditions;
  bp_ties ties;
  int size;
  /* For each leading control point: the sides that give its value, as bits, and the last constraint that does. */
  unsigned char *sides;
  const bp_constraint **givers;
  const bp_constraint *on_side[BP_VOLUME_SIDES];
  const double **loads; /* by supply */
  double *ceiling;      /* what the materials so far have left */
} problem;

static bool agree(const bp_constraint *a, const bp_constraint *b) {
  for (int m = 0; m < BP_MOST_MATERIALS; m++)
    if (fabs(a->mixture.of[m] - b->mixture.of[m]) > SAME) return false;
  return true;
}

static bp_status refuse_pair(const problem *job, const bp_constraint *a, const bp_constraint *b, const char *why) {
  return BP_FAIL(job->context, BP_IMPOSSIBLE, "%s and %s contradict each other: %s", a->label, b->label, why);
}

/* The control points that count somewhere in the constraint's places, from LOW to HIGH each way. */
static void find_reach(const bp_volume *volume, const bp_constraint *constraint, int low[3], int high[3]) {
  for (int d = 0; d < 3; d++) {
    const bp_basis *basis = &volume->bases[d];
    if (constraint->kind == BP_ON_SIDE) {
      low[d] = constraint->side == 2 * d + 1 ? basis->count - 1 : 0;
      high[d] = constraint->side == 2 * d ? 0 : basis->count - 1;
      continue;
    }
    bp_station from = bp_station_at(basis, bp_component(constraint->places.low, d));
    bp_station to = bp_station_at(basis, bp_component(constraint->places.high, d));
    for (low[d] = from.first; from.values[0][low[d] - from.first] < SAME * SAME;) low[d]++;
    for (high[d] = to.first + basis->degree; to.values[0][high[d] - to.first] < SAME * SAME;) high[d]--;
  }
}

static bp_status give_values(problem *job, const bp_constraint *constraint) {
  const bp_volume *volume = job->diffuser->diffusion.volume;
  int low[3], high[3];
  find_reach(volume, constraint, low, high);
  const bp_constraint *neighbour = NULL;
  for (int k = low[2]; k <= high[2]; k++)
    for (int j = low[1]; j <= high[1]; j++)
      for (int i = low[0]; i <= high[0]; i++) {
        int n = bp_tie_leader(&job->ties, bp_volume_index(volume, i, j, k));
        const bp_constraint *other = job->givers[n];
        job->givers[n] = constraint;
        if (constraint->kind == BP_ON_SIDE) job->sides[n] |= (unsigned char)(1U << constraint->side);
        if (!other || agree(other, constraint)) continue;
        if (other->kind != BP_ON_SIDE || constraint->kind != BP_ON_SIDE)
          return refuse_pair(job, other, constraint,
                             "they overlap, or come too close for this net; part them, or refine --net");
        neighbour = other;
      }
  if (neighbour)
    bp_note(job->context, "%s and %s differ along the edge where they meet, so it takes their mean", neighbour->label,
            constraint->label);
  return BP_OK;
}

static bp_status place_constraints(problem *job) {
  BP_EACH(constraint, job->conditions->constraints) {
    if (constraint->kind == BP_ON_SIDE) {
      const bp_constraint *other = job->on_side[constraint->side];
      if (other && !agree(other, constraint)) return refuse_pair(job, other, constraint, "a face has one mixture");
      job->on_side[constraint->side] = constraint;
    }
    if (constraint->kind != BP_AT_POINT) BP_TRY(give_values(job, constraint));
  }
  return BP_OK;
}

static double given_value(const problem *job, int leader, int material) {
  double sum = 0;
  int count = 0;
  for (int side = 0; side < BP_VOLUME_SIDES; side++)
    if (job->sides[leader] >> side & 1) sum += job->on_side[side]->mixture.of[material], count++;
  return count ? sum / count : job->givers[leader]->mixture.of[material];
}

static bp_status gather_loads(problem *job) {
  job->loads = BP_NEW(job->pool, const double *, job->conditions->supplies.count);
  const double **load = job->loads;
  BP_EACH(supply, job->conditions->supplies) {
    if (supply->side != BP_THROUGHOUT && supply->side < 2 && job->ties.pinched[supply->side])
      return BP_FAIL(job->context, BP_IMPOSSIBLE,
                     "%s: this edge is not cut off, so it is a line and has no area for a flux; put the flux on "
                     "pressure and suction, with a factor such as (u<0.05)",
                     supply->label);
    *load = bp_assemble_load(job->context, job->pool, job->diffuser->diffusion.volume, supply->side, supply->rate);
    if (!*load++)
      return BP_FAIL(job->context, BP_IMPOSSIBLE, "%s is not finite everywhere in the blade", supply->label);
  }
  return BP_OK;
}

static double *material_load(const problem *job, bp_pool *pool, int material) {
  double *load = BP_NEW(pool, double, job->size);
  const double **part = job->loads;
  BP_EACH(supply, job->conditions->supplies) {
    double share = supply->material == material ? 1 : -1.0 / (job->diffuser->diffusion.materials - 1);
    for (int n = 0; n < job->size; n++) load[n] += share * (*part)[n];
    part++;
  }
  return load;
}

/* Each stage is a steady problem, loaded by the state that it starts from. Without supplies or pins nothing drives the
   fractions out of bounds, and holding back the ripples of the first steps would only add an error. */
static bp_status march(const problem *job, bp_pool *pool, int material, bp_system *system) {
  const bp_diffusion *diffusion = &job->diffuser->diffusion;
  const double *supplied = system->load;
  double *state = bp_padded_vector(pool, job->size), *load = BP_NEW(pool, double, job->size);
  for (int n = 0; n < job->size; n++) state[n] = diffusion->initial.of[material];
  system->load = load;
  bool driven = job->conditions->supplies.count || system->pin_count;
  for (int stage = 0; stage < 2 * diffusion->steps; stage++) {
    bp_progress(job->context, "diffusing", stage, 2 * diffusion->steps);
    bp_stencil_apply(job->context, &job->diffuser->mass, state, load);
    for (int n = 0; n < job->size; n++) load[n] += supplied[n];
    system->ceiling = driven || stage + 1 == 2 * diffusion->steps ? job->ceiling : NULL;
    BP_TRY(bp_solve(job->context, pool, system));
    for (int n = 0; n < job->size; n++)
      state[n] = stage % 2 ? system->values[n] : bp_mix(state[n], system->values[n], (1 - GAMMA) / GAMMA);
  }
  return BP_OK;
}

static bp_status refuse_point(const problem *job, const bp_constraint *point, const bp_pin *pin) {
  static const char WHY[] = "they are at one place, or too close for this net; part them, or refine --net";
  const bp_constraint *nearest = NULL;
  double most = 0, least = INFINITY;
  for (int i = 0; i < pin->support.count; i++) {
    const bp_constraint *giver = job->givers[bp_tie_leader(&job->ties, pin->support.indices[i])];
    if (giver && pin->support.shares[i] > most && !agree(giver, point)) nearest = giver, most = pin->support.shares[i];
  }
  if (nearest) return refuse_pair(job, nearest, point, WHY);
  BP_EACH(other, job->conditions->constraints) {
    double distance = other->kind == BP_AT_POINT ? bp_distance(other->places.low, point->places.low) : INFINITY;
    if (!agree(other, point) && distance < least) nearest = other, least = distance;
  }
  if (nearest) return refuse_pair(job, nearest, point, WHY);
  return BP_FAIL(job->context, BP_IMPOSSIBLE,
                 "%s cannot be met within the bounds of 0 and 1; weaken any sources and fluxes, or refine --net",
                 point->label);
}

/* A pin at the very floor or ceiling leaves its control points no choice, and no bound could tell when to let go. */
static void hold_extreme(const problem *job, const bp_pin *pin, const bp_system *system) {
  bool at_floor = pin->value < SAME;
  if (!at_floor && bp_pin_miss(pin, job->ceiling) > SAME) return;
  for (int i = 0; i < pin->support.count; i++) {
    int n = bp_tie_leader(&job->ties, pin->support.indices[i]);
    if (pin->support.shares[i] < SAME || system->holds[n] == BP_GIVEN) continue;
    system->holds[n] = BP_GIVEN;
    system->values[n] = at_floor ? 0 : job->ceiling[n];
  }
}

static void set_up(const problem *job, bp_pool *pool, int material, bp_system *system) {
  const bp_diffusion *diffusion = &job->diffuser->diffusion;
  double start =
      diffusion->time > 0 ? diffusion->initial.of[material] : job->conditions->constraints.at[0].mixture.of[material];
  for (int n = 0; n < job->size; n++) {
    system->holds[n] = job->givers[n] ? BP_GIVEN : BP_FREE;
    system->values[n] = job->givers[n] ? given_value(job, n, material) : start;
  }
  bp_pin *pins = BP_NEW(pool, bp_pin, job->conditions->constraints.count);
  system->pins = pins;
  BP_EACH(constraint, job->conditions->constraints) {
    if (constraint->kind != BP_AT_POINT) continue;
    bp_pin *pin = &pins[system->pin_count++];
    bp_volume_support(diffusion->volume, constraint->places.low, &pin->support);
    pin->value = constraint->mixture.of[material];
    hold_extreme(job, pin, system);
  }
  for (int n = 0; n < job->size; n++) {
    int leader = bp_tie_leader(&job->ties, n);
    system->holds[n] = system->holds[leader], system->values[n] = system->values[leader];
  }
}

static bp_status solve_material(const problem *job, int material, double *fractions, bp_effort *effort) {
  bp_pool *pool = bp_pool_new(job->pool);
  bp_system system = {.matrix = &job->diffuser->matrix,
                      .factor = job->diffuser->factor,
                      .ties = job->ties,
                      .load = material_load(job, pool, material),
                      .ceiling = job->ceiling,
                      .holds = BP_NEW(pool, unsigned char, job->size),
                      .values = bp_padded_vector(pool, job->size)};
  set_up(job, pool, material, &system);
  BP_TRY(job->diffuser->diffusion.time > 0 ? march(job, pool, material, &system)
                                           : bp_solve(job->context, pool, &system));
  const bp_pin *pin = system.pins;
  BP_EACH(constraint, job->conditions->constraints) {
    if (constraint->kind != BP_AT_POINT) continue;
    if (fabs(bp_pin_miss(pin, system.values)) > MET) return refuse_point(job, constraint, pin);
    pin++;
  }
  for (int n = 0; n < job->size; n++) {
    fractions[n] = system.values[n];
    job->ceiling[n] -= system.values[n];
    effort->bounded += system.holds[n] >= BP_AT_FLOOR;
  }
  effort->iterations += system.iterations;
  bp_pool_free(&pool);
  return BP_OK;
}

/* Each material is solved under the ceiling that those before it have left. */
bp_status bp_diffuse(bp_context *context, bp_pool *pool, const bp_diffuser *diffuser, const bp_conditions *conditions,
                     double *fractions, bp_effort *effort) {
  const bp_volume *volume = diffuser->diffusion.volume;
  problem job = {context,    bp_pool_new(pool),      diffuser,
                 conditions, bp_volume_ties(volume), .size = bp_volume_size(volume)};
  job.sides = BP_NEW(job.pool, unsigned char, job.size);
  job.givers = BP_NEW(job.pool, const bp_constraint *, job.size);
  job.ceiling = BP_NEW(job.pool, double, job.size);
  for (int n = 0; n < job.size; n++) job.ceiling[n] = 1;
  *effort = (bp_effort){0};
  BP_TRY(place_constraints(&job));
  BP_TRY(gather_loads(&job));
  for (int m = 0; m + 1 < diffuser->diffusion.materials; m++)
    BP_TRY(solve_material(&job, m, fractions + m * job.size, effort));
  bp_pool_free(&job.pool);
  return BP_OK;
}
