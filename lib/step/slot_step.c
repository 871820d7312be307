#include "base/number.h"
#include "blade/cool/slot.h"
#include "step/step.h"

#include <string.h>

static const bp_option OPTIONS[] = {
    {"count", BP_OPTION_COUNT, "N", "how many slots (default: from the span and the cavity's tail)"},
    {"land", BP_OPTION_LENGTH, "LENGTH", "the metal between two slots (default: 30% of their pitch)"},
    {"cutback", BP_OPTION_LENGTH, "LENGTH",
     "from the trailing edge to the lip on the pressure side (default: from the slot's length)"},
    {"span", BP_OPTION_TEXT, "A:B",
     "where the slots begin and end, from 0 at the root to 1 at the tip (default: most of the cavity)"},
    {"turn", BP_OPTION_TEXT, "DEGREES", "the most that a wall may turn from the cavity's tangent (default: 45)"},
    {"seed", BP_OPTION_TEXT, "N", "for the annealing of the bridge points (default: 1)"},
    {0}};

static const double USUAL_TURN = 45, MOST_TURN = 80;

static bp_status read_design(bp_context *context, const bp_options *options, bp_slot_design *design) {
  *design = (bp_slot_design){.count = (int)bp_option_number(options, "count"),
                             .land = bp_option_number(options, "land"),
                             .cutback = bp_option_number(options, "cutback"),
                             .turn = USUAL_TURN,
                             .seed = 1};
  const char *seed = bp_option_text(options, "seed", 0), *turn = bp_option_text(options, "turn", 0),
             *span = bp_option_text(options, "span", 0);
  if (seed && (bp_parse_int(seed, strchr(seed, 0), &design->seed) != strchr(seed, 0) || design->seed < 0))
    return BP_FAIL(context, BP_BAD_ARGUMENT, "--seed takes a whole number from 0 to 2147483647, not '%s'", seed);
  if (turn && !bp_parse_between(turn, 0, MOST_TURN, &design->turn))
    return BP_FAIL(context, BP_BAD_ARGUMENT, "--turn takes from 0 to %g degrees, not '%s'", MOST_TURN, turn);
  if (!span || bp_parse_span(span, design->span)) return BP_OK;
  return BP_FAIL(context, BP_BAD_ARGUMENT, "--span takes two rising numbers from 0 to 1, such as 0.1:0.9, not '%s'",
                 span);
}

static bp_status slot(bp_context *context, bp_pool *scratch, bp_model *model, const bp_options *options,
                      bp_options *effective) {
  bp_slot_design design;
  BP_TRY(read_design(context, options, &design));
  bp_cooling job = {context, scratch, &model->brep, &model->row, &model->layout, bp_find_cooled(scratch, &model->brep)};
  if (job.body == BP_NONE)
    return BP_FAIL(context, BP_IMPOSSIBLE, "the model has no hollow blade with its core; core-offset makes them");
  BP_TRY(bp_cut_slots(&job, &design));

  bp_options_push_number(effective, "count", design.count);
  bp_options_push_number(effective, "land", design.land);
  bp_options_push_number(effective, "cutback", design.cutback);
  bp_options_push_two(effective, "span", design.span, ':');
  bp_options_push_number(effective, "turn", design.turn);
  bp_options_push(effective, "seed", bp_format(effective->pool, "%d", design.seed));
  return BP_OK;
}

const bp_step bp_slot_step = {.name = "te-slot", .options = OPTIONS, .change = slot};
