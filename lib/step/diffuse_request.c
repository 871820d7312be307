#include "step/diffuse_request.h"

#include "base/number.h"
#include "format/materials/table.h"

#include <string.h>

enum { MOST_STEPS = 100000, MOST_UNKNOWNS = 30 * 1000 * 1000 };

static const bp_setting DEFAULTS[] = {
    {"materials", "Al6061,SiC"}, {"net", "10x10x10"}, {"degree", "2"}, {"diffusivity", "1"}};
static const bp_setting TIMED_DEFAULTS[] = {{"initial", "0"}, {"steps", "32"}};

typedef struct {
  bp_context *context;
  bp_pool *pool;
  bp_diffuse_request *request;
  const char *label; /* the option in hand, as it was typed */
} reader;

static bp_status refuse(const reader *job, const char *wanted) {
  return BP_FAIL(job->context, BP_BAD_ARGUMENT, "%s: it takes %s", job->label, wanted);
}

static bp_status in_option(const reader *job, bp_status status) {
  return status == BP_OK ? BP_OK
                         : BP_FAIL(job->context, status, "%s: %s", job->label, bp_context_message(job->context));
}

/* A copy of the value, which may be cut up. */
static char *take(reader *job, const char *name, const char *value) {
  job->label = bp_format(job->pool, "--%s %s", name, value);
  return bp_format(job->pool, "%s", value);
}

static char *take_last(reader *job, const bp_options *options, const char *name) {
  return take(job, name, bp_option_text(options, name, 0));
}

static bool parse_place(const char *text, bp_vec *place) {
  const char *end = text ? text + strlen(text) : NULL;
  double parts[3] = {0};
  for (int d = 0; d < 3; d++) {
    text = text ? bp_parse_double(text, end, &parts[d]) : NULL;
    if (!text || *text++ != (d < 2 ? ',' : '\0') || parts[d] < 0 || parts[d] > 1) return false;
  }
  *place = bp_xyz(parts[0], parts[1], parts[2]);
  return true;
}

static bp_status read_materials(reader *job, const bp_options *options, const bp_options *effective) {
  bp_pool *lasting = effective->pool;
  bp_materials table = {0}, *chosen = &job->request->materials;
  BP_TRY(bp_read_materials(job->context, job->pool, NULL, &table));
  BP_EACH(setting, options->settings)
    if (strcmp(setting->name, "table") == 0) BP_TRY(bp_read_materials(job->context, job->pool, setting->value, &table));
  for (char *names = take_last(job, effective, "materials"); names;) {
    const char *name = strsep(&names, ",");
    int found = bp_find_quantity(&table, name);
    if (found < 0 || found >= table.count)
      return BP_FAIL(job->context, BP_BAD_INPUT, "unknown material '%s'; the table has %s, and --table adds others",
                     name, bp_list_quantities(job->pool, &table, table.count));
    if (bp_find_quantity(chosen, name) >= 0) return refuse(job, "each material once");
    BP_PUSH(lasting, *chosen, table.at[found]);
    BP_LAST(*chosen).name = bp_format(lasting, "%s", table.at[found].name);
  }
  job->request->diffusion.materials = chosen->count;
  if (chosen->count >= 2 && chosen->count <= BP_MOST_MATERIALS) return BP_OK;
  return refuse(job, bp_format(job->pool, "2 to %d materials, with commas between", BP_MOST_MATERIALS));
}

static bp_status read_net(reader *job, const bp_options *options) {
  bp_diffuse_request *request = job->request;
  take_last(job, options, "degree");
  request->degree = (int)bp_option_number(options, "degree");
  if (request->degree > BP_VOLUME_DEGREE) return refuse(job, "1, 2, 3 or 4");
  if (bp_parse_counts(take_last(job, options, "net"), request->degree + 1, MOST_UNKNOWNS, request->counts))
    return BP_OK;
  return refuse(job,
                bp_format(job->pool,
                          "three counts such as 10x10x10, each from %d (the degree and 1) to %d, and %d million in all",
                          request->degree + 1, BP_LONGEST_ROW, MOST_UNKNOWNS / 1000 / 1000));
}

static bp_status read_diffusivity(reader *job, const bp_options *options) {
  bp_diffusivity *diffusivity = &job->request->diffusion.diffusivity;
  char *parts = take_last(job, options, "diffusivity");
  while (parts && diffusivity->count < BP_TENSOR_PARTS)
    BP_TRY(in_option(job, bp_parse_formula(job->context, job->pool, strsep(&parts, ","), false,
                                           &diffusivity->parts[diffusivity->count++])));
  if (!parts && (diffusivity->count == 1 || diffusivity->count % 3 == 0)) return BP_OK;
  return refuse(job, "one formula, or XX,YY,ZZ, or XX,YY,ZZ,XY,YZ,XZ");
}

static bp_status read_mixture(const reader *job, const char *text, bp_mixture *mixture) {
  return in_option(job, bp_parse_mixture(job->context, job->pool, &job->request->materials, text, mixture));
}

static bp_status read_time(reader *job, const bp_options *options) {
  bp_diffusion *diffusion = &job->request->diffusion;
  if (!bp_option_text(options, "time", 0))
    return bp_option_text(options, "initial", 0) || bp_option_text(options, "steps", 0)
               ? BP_FAIL(job->context, BP_BAD_ARGUMENT, "--initial and --steps need --time; a steady state has neither")
               : BP_OK;
  if (!bp_parse_between(take_last(job, options, "time"), 1e-30, 1e30, &diffusion->time))
    return refuse(job, "a number above zero");
  take_last(job, options, "steps");
  diffusion->steps = (int)bp_option_number(options, "steps");
  if (diffusion->steps > MOST_STEPS) return refuse(job, bp_format(job->pool, "at most %d", MOST_STEPS));
  return read_mixture(job, take_last(job, options, "initial"), &diffusion->initial);
}

/* Cuts "FACE:" off TEXT. */
static bp_status read_side(const reader *job, char **text, int *side) {
  const char *name = strsep(text, ":");
  if (!*text) return refuse(job, "a face, a colon and a value, such as root:1");
  *side = bp_find_word(bp_side_names, name);
  if (*side >= 0) return BP_OK;
  return BP_FAIL(job->context, bp_role_named(name) ? BP_IMPOSSIBLE : BP_BAD_ARGUMENT,
                 "%s: the volume has no face '%s'; it has root, tip, pressure, suction, leading and trailing",
                 job->label, name);
}

static bp_status read_constraint(const reader *job, const char *name, char *text, bp_conditions *conditions) {
  bp_constraint constraint = {.label = job->label};
  bp_vec corners[2];
  if (strcmp(name, "fix") == 0) {
    BP_TRY(read_side(job, &text, &constraint.side));
  } else if (strcmp(name, "at") == 0) {
    constraint.kind = BP_AT_POINT;
    if (!parse_place(strsep(&text, ":"), &constraint.places.low) || !text)
      return refuse(job, "U,V,W:MIXTURE, with u, v and w from 0 to 1");
  } else {
    constraint.kind = BP_IN_REGION;
    if (!parse_place(strsep(&text, ":"), &corners[0]) || !parse_place(strsep(&text, ":"), &corners[1]) || !text)
      return refuse(job, "two corners and a mixture, U,V,W:U,V,W:MIXTURE, with u, v and w from 0 to 1");
    constraint.places = bp_box_add(bp_box_at(corners[0]), corners[1]);
  }
  BP_TRY(read_mixture(job, text, &constraint.mixture));
  BP_PUSH(job->pool, conditions->constraints, constraint);
  return BP_OK;
}

static bp_status read_supply(const reader *job, bool is_flux, char *text, bp_conditions *conditions) {
  const bp_materials *materials = &job->request->materials;
  bp_supply supply = {.label = job->label, .side = BP_THROUGHOUT};
  if (is_flux) BP_TRY(read_side(job, &text, &supply.side));
  if (strchr(text, '=')) {
    const char *name = strsep(&text, "=");
    supply.material = bp_find_quantity(materials, name);
    if (supply.material < 0 || supply.material >= materials->count)
      return BP_FAIL(job->context, BP_BAD_INPUT, "%s: unknown material '%s'; this run has %s", job->label, name,
                     bp_list_quantities(job->pool, materials, materials->count));
  }
  BP_TRY(in_option(job, bp_parse_formula(job->context, job->pool, text, is_flux, &supply.rate)));
  if (!bp_formula_is_constant(supply.rate) || bp_formula_at(supply.rate, NULL) != 0)
    BP_PUSH(job->pool, conditions->supplies, supply);
  return BP_OK;
}

static bp_status read_condition(reader *job, const bp_setting *setting, bp_conditions *conditions) {
  static const char *const CONSTRAINTS[] = {"fix", "at", "region", NULL}, *const SUPPLIES[] = {"source", "flux", NULL};
  char *text = take(job, setting->name, setting->value);
  int supply = bp_find_word(SUPPLIES, setting->name);
  if (supply >= 0) return read_supply(job, supply == 1, text, conditions);
  if (bp_find_word(CONSTRAINTS, setting->name) >= 0) return read_constraint(job, setting->name, text, conditions);
  if (strcmp(setting->name, "probe") != 0) return BP_OK;
  bp_vec place;
  if (!parse_place(text, &place)) return refuse(job, "U,V,W, each from 0 to 1");
  BP_PUSH(job->pool, job->request->probes, place);
  return BP_OK;
}

/* What comes before the first --case belongs to all of them. */
static bp_status read_cases(reader *job, const bp_options *options) {
  bp_diffuse_request *request = job->request;
  bp_conditions shared = {0};
  BP_EACH(setting, options->settings) {
    if (strcmp(setting->name, "case") != 0) {
      BP_TRY(read_condition(job, setting, request->cases.at ? &BP_LAST(request->cases) : &shared));
      continue;
    }
    bp_conditions next = {.name = setting->value};
    BP_EACH(constraint, shared.constraints) BP_PUSH(job->pool, next.constraints, *constraint);
    BP_EACH(supply, shared.supplies) BP_PUSH(job->pool, next.supplies, *supply);
    BP_PUSH(job->pool, request->cases, next);
  }
  if (!request->cases.count) BP_PUSH(job->pool, request->cases, shared);
  return BP_OK;
}

static void add_defaults(const bp_options *options, const bp_setting *defaults, int count, bp_options *effective) {
  for (int i = 0; i < count; i++)
    if (!bp_option_text(options, defaults[i].name, 0)) bp_options_push(effective, defaults[i].name, defaults[i].value);
}

bp_status bp_read_diffuse_request(bp_context *context, bp_pool *pool, const bp_options *options, bp_options *effective,
                                  bp_diffuse_request *request) {
  *request = (bp_diffuse_request){0};
  add_defaults(options, DEFAULTS, BP_LENGTH(DEFAULTS), effective);
  if (bp_option_text(options, "time", 0)) add_defaults(options, TIMED_DEFAULTS, BP_LENGTH(TIMED_DEFAULTS), effective);
  /* The history holds no paths; the field has the materials themselves. */
  BP_EACH(setting, options->settings)
    if (strcmp(setting->name, "table") != 0) bp_options_push(effective, setting->name, setting->value);
  reader job = {context, pool, request, NULL};
  BP_TRY(read_net(&job, effective));
  BP_TRY(read_materials(&job, options, effective));
  BP_TRY(read_diffusivity(&job, effective));
  BP_TRY(read_time(&job, effective));
  return read_cases(&job, effective);
}
