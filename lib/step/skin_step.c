
#include "blade/skin.h"
#include "blade/skin/gather.h"
#include "blade/wall_lines.h"
#include "step/step.h"

#include <string.h>

static const bp_option OPTIONS[] = {
    {"lambda", BP_OPTION_TEXT, "NUMBER", "how much to fair along the span, such as 1e-5 (default: 0, interpolate)"},
    {"max-deviation", BP_OPTION_LENGTH, "LENGTH", "fair as much as keeps the sections' points this near"},
    {"span", BP_OPTION_TEXT, "A:B", "fair only this part, from 0 at the root to 1 at the tip (default: 0:1)"},
    {"from", BP_OPTION_CHOICE, "sections|curves|surface", "what to skin (default: the first that the model has)"},
    {"body", BP_OPTION_TEXT, "NAME", "the body that holds the curves or the surface"},
    {"swap-edges", BP_OPTION_FLAG, NULL, "take the other edge for the leading edge"},
    {0}};

static const double LEAST_SPAN = 1e-3, MOST_LAMBDA = 1e6;

static bp_status read_request(bp_context *context, const bp_options *options, bp_skin_request *request) {
  *request = (bp_skin_request){.max_deviation = bp_option_number(options, "max-deviation"),
                               .span = {0, 1},
                               .swap_edges = bp_option_text(options, "swap-edges", 0) != NULL};
  const char *lambda = bp_option_text(options, "lambda", 0), *span = bp_option_text(options, "span", 0);
  if (lambda && !bp_parse_between(lambda, 0, MOST_LAMBDA, &request->lambda))
    return BP_FAIL(context, BP_BAD_ARGUMENT, "--lambda takes a number from 0 to 1e6, such as 1e-5, not '%s'", lambda);
  if (!span || (bp_parse_span(span, request->span) && request->span[1] - request->span[0] >= LEAST_SPAN)) return BP_OK;
  return BP_FAIL(context, BP_BAD_ARGUMENT, "--span takes two rising numbers from 0 to 1, such as 0.2:0.7, not '%s'",
                 span);
}

/* In place of any stack of that name. The list is a new one, as the old must outlast a failure. */
static void put_stack(bp_model *model, bp_stack stack) {
  bp_layout old = model->layout;
  memset(&model->layout.stacks, 0, sizeof model->layout.stacks);
  BP_EACH(other, old.stacks)
    if (strcmp(other->name, stack.name) != 0) BP_PUSH(model->pool, model->layout.stacks, *other);
  BP_PUSH(model->pool, model->layout.stacks, stack);
}

static bool gather_curves(bp_pool *scratch, bp_model *model, const char *name, bp_stack *stack) {
  bp_brep brep = bp_brep_copy(model->pool, &model->brep);
  *stack = (bp_stack){.name = "blade"};
  for (int i = 0; i < brep.bodies.count; i++) {
    bp_body *body = &brep.bodies.at[i];
    if (body->kind != BP_WIRE || (name && strcmp(body->name, name) != 0)) continue;
    bp_gather_curves(scratch, &brep, body, stack);
    if (body->edges.count + body->vertices.count == 0) bp_remove_body(&brep, i--);
  }
  if (stack->sections.count < 2) return false;
  model->brep = brep;
  return true;
}

/* The body of that NAME; without one, `blade` or the only body with faces. */
static int surface_body(const bp_brep *brep, const char *name) {
  int found = bp_find_body(brep, name ? name : "blade"), count = 0;
  if (name || found != BP_NONE) return found;
  for (int i = 0; i < brep->bodies.count; i++)
    if (brep->bodies.at[i].kind != BP_WIRE && count++ == 0) found = i;
  return count == 1 ? found : BP_NONE;
}

/* A fluid would keep the shape of the old blade. */
static void remove_with_neighbours(bp_context *context, bp_pool *scratch, bp_brep *brep, int index) {
  bool *owned = BP_NEW(scratch, bool, brep->faces.count);
  bp_shell faces = bp_body_faces(scratch, &brep->bodies.at[index]);
  BP_EACH(use, faces) owned[use->face] = true;
  for (int i = brep->bodies.count - 1; i >= 0; i--) {
    bool shares = false;
    faces = bp_body_faces(scratch, &brep->bodies.at[i]);
    BP_EACH(use, faces) shares = shares || owned[use->face];
    if (!shares) continue;
    if (i != index) bp_note(context, "'%s' shared faces with the old blade, and is left out", brep->bodies.at[i].name);
    bp_remove_body(brep, i);
  }
}

static bp_status gather_surface(bp_context *context, bp_pool *scratch, bp_model *model, const char *name,
                                bp_stack *stack) {
  int index = surface_body(&model->brep, name);
  if (index == BP_NONE || model->brep.bodies.at[index].kind == BP_WIRE)
    return BP_FAIL(context, BP_IMPOSSIBLE,
                   "there is nothing to skin; give sections from sect-read, two or more closed curves, or a blade's "
                   "surface, and if there are several bodies, name it with --body");
  const bp_body *body = &model->brep.bodies.at[index];
  *stack = (bp_stack){.name = bp_name_has_stem(body->name, "splitter") ? body->name : "blade"};
  if (!bp_gather_surface(scratch, &model->brep, body, stack))
    return BP_FAIL(context, BP_IMPOSSIBLE,
                   "cannot refair '%s': it must be a tube of side surfaces that meet along their borders, with a root "
                   "and a tip and no fillet; topo-orient finds those",
                   body->name);
  remove_with_neighbours(context, scratch, &model->brep, index);
  return BP_OK;
}

/* Sets FROM to what was found. */
static bp_status gather(bp_context *context, bp_pool *scratch, bp_model *model, const char *name, const char **from,
                        bp_stack *stack) {
  if (name && bp_find_body(&model->brep, name) == BP_NONE)
    return BP_FAIL(context, BP_IMPOSSIBLE, "there is no body '%s'; model-info lists them", name);
  if ((!*from || strcmp(*from, "curves") == 0) && gather_curves(scratch, model, name, stack)) {
    *from = "curves";
    return BP_OK;
  }
  if (*from && strcmp(*from, "surface") != 0)
    return BP_FAIL(context, BP_IMPOSSIBLE,
                   "the model has no %s to skin; sect-read gives sections, and iges-read curves, of which two or more "
                   "must be closed",
                   *from);
  *from = "surface";
  return gather_surface(context, scratch, model, name, stack);
}

static bp_status skin(bp_context *context, bp_pool *scratch, bp_model *model, const bp_options *options,
                      bp_options *effective) {
  bp_skin_request request;
  BP_TRY(read_request(context, options, &request));
  const char *from = bp_option_text(options, "from", 0), *name = bp_option_text(options, "body", 0);
  bp_take_passage_layout(model->pool, &model->brep, &model->row, &model->layout);
  bp_layout chosen = model->layout;
  bp_stack gathered;
  if (chosen.stacks.count > 0 && (from ? strcmp(from, "sections") == 0 : !name))
    from = "sections";
  else {
    BP_TRY(gather(context, scratch, model, name, &from, &gathered));
    put_stack(model, gathered);
    chosen.stacks.at = &gathered;
    chosen.stacks.count = 1;
  }
  BP_EACH(stack, chosen.stacks) {
    int old = bp_find_body(&model->brep, stack->name);
    if (old != BP_NONE) remove_with_neighbours(context, scratch, &model->brep, old);
  }
  BP_TRY(bp_skin_stacks(context, scratch, &model->brep, &model->row, &chosen, &request));
  bp_options_push(effective, "from", from);
  if (name) bp_options_push(effective, "body", name);
  if (request.max_deviation > 0) bp_options_push_number(effective, "max-deviation", request.max_deviation);
  if (request.lambda > 0 || request.max_deviation == 0) bp_options_push_number(effective, "lambda", request.lambda);
  const char *span = bp_option_text(options, "span", 0);
  bp_options_push(effective, "span", span ? span : "0:1");
  if (request.swap_edges) bp_options_push(effective, "swap-edges", "");
  return BP_OK;
}

const bp_step bp_skin_step = {.name = "skin-fair", .options = OPTIONS, .change = skin};
