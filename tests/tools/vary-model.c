/* vary-model CHANGE... < MODEL: writes the model changed, one CHANGE after another.
     turn=SEED      turns it about the origin, by any angle and axis
     shift=LENGTH   moves it that far, in a direction that the last seed decides
     scale=FACTOR
     scramble=SEED  reorders the faces, and turns the parameters of most of them over; shells keep their sense
     lean=DEGREES   shears each stack of sections round the axis, so that it leans that much more where it is steepest
 */
#include "model/model.h"
#include "support/breps.h"
#include "support/shake.h"
#include "support/shapes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* MAP is a similarity that scales by FACTOR. */
static void transform(bp_model *model, bp_affine map, double factor) {
  bp_layout *layout = &model->layout;
  bp_brep_transform(&model->brep, &map);
  model->row.origin = bp_affine_point(&map, model->row.origin);
  model->row.axis = bp_unit(bp_affine_vector(&map, model->row.axis));
  BP_EACH(stack, layout->stacks)
    BP_EACH(section, stack->sections)
      BP_EACH(at, section->points) at->point = bp_affine_point(&map, at->point);
  BP_EACH(point, layout->hub.points) *point = bp_scale(*point, factor);
  BP_EACH(point, layout->shroud.points) *point = bp_scale(*point, factor);
  for (int i = 0; i < 2; i++) layout->tip_gap[i] *= factor;
}

static void scramble(bp_brep *brep, uint64_t *seed) {
  int count = brep->faces.count, *places = BP_NEW(brep->pool, int, count);
  bool *turned = BP_NEW(brep->pool, bool, count);
  for (int i = 0; i < count; i++) {
    int other = (int)bp_random_below(seed, i + 1), how = (int)bp_random_below(seed, 4);
    places[i] = places[other];
    places[other] = i;
    if (how & 1) bp_swap_face(brep, i);
    if (how & 2) bp_flip_face(brep, i);
    turned[i] = how == 1 || how == 2;
  }
  const bp_face *old = BP_CLONE(brep->pool, brep->faces.at, count);
  for (int i = 0; i < count; i++) brep->faces.at[places[i]] = old[i];
  BP_EACH(body, brep->bodies)
    BP_EACH(shell, body->shells)
      for (int i = 0; i < shell->count; i++) {
        bp_face_use use = shell->at[i];
        int other = (int)bp_random_below(seed, i + 1);
        shell->at[i] = shell->at[other];
        shell->at[other] =
            (bp_face_use){places[use.face], use.reversed != (turned[use.face] && body->kind == BP_SOLID)};
      }
}

/* In the meridional plane. */
static double height_over(const bp_row *row, const bp_section *base, bp_vec point) {
  bp_vec flat = bp_row_meridional(row, point), a = bp_row_meridional(row, BP_LAST(base->points).point);
  double least = INFINITY;
  BP_EACH(at, base->points) {
    bp_vec b = bp_row_meridional(row, at->point);
    least = bp_min(least, bp_segment_distance(a, b, flat));
    a = b;
  }
  return least;
}

static double mean_height(const bp_row *row, const bp_stack *stack, const bp_section *section) {
  double sum = 0;
  BP_EACH(at, section->points) sum += height_over(row, stack->sections.at, at->point);
  return sum / section->points.count;
}

/* Each section keeps its shape, and splitters turn as the main blade does. */
static void lean(bp_model *model, double angle) {
  const bp_row *row = &model->row;
  const bp_stack *main = model->layout.stacks.at;
  double least = INFINITY;
  if (!main) return;
  BP_EACH(at, BP_LAST(main->sections).points)
    least = bp_min(least, height_over(row, main->sections.at, at->point) / bp_row_meridional(row, at->point).x);
  BP_EACH(stack, model->layout.stacks) {
    double rate = tan(angle) * least / mean_height(row, stack, &BP_LAST(stack->sections));
    BP_EACH(section, stack->sections) {
      bp_affine turn = bp_affine_rotation(row->origin, row->axis, rate * mean_height(row, stack, section));
      BP_EACH(at, section->points) at->point = bp_affine_point(&turn, at->point);
    }
  }
}

static bool apply(bp_model *model, const char *change, uint64_t *seed) {
  const char *equals = strchr(change, '=');
  if (!equals) return false;
  const char *name = bp_format(model->pool, "%.*s", (int)(equals - change), change);
  double value = strtod(equals + 1, NULL);
  bp_affine map = bp_affine_scaling(1);
  if (strcmp(name, "turn") == 0) {
    *seed = bp_seed_of((unsigned)value);
    bp_vec axis = bp_next_direction(seed);
    transform(model, bp_affine_rotation(map.origin, axis, BP_PI * bp_random_signed(seed)), 1);
  } else if (strcmp(name, "shift") == 0) {
    map.origin = bp_scale(bp_next_direction(seed), value);
    transform(model, map, 1);
  } else if (strcmp(name, "scale") == 0) {
    transform(model, bp_affine_scaling(value), value);
  } else if (strcmp(name, "scramble") == 0) {
    *seed = bp_seed_of((unsigned)value);
    scramble(&model->brep, seed);
  } else if (strcmp(name, "lean") == 0) {
    lean(model, value * BP_DEGREE);
  } else {
    return false;
  }
  return true;
}

int main(int count, char **arguments) {
  bp_context *context = bp_context_new();
  bp_model *model = bp_model_new();
  if (!context || !model) return 1;
  uint64_t seed = 1;
  bp_status status = bp_model_read(context, model, NULL);
  for (int i = 1; i < count && status == BP_OK; i++)
    if (!apply(model, arguments[i], &seed)) status = BP_FAIL(context, BP_BAD_ARGUMENT, "bad change '%s'", arguments[i]);
  if (status == BP_OK) status = bp_model_write(context, model, NULL);
  if (status != BP_OK) fprintf(stderr, "vary-model: %s\n", bp_context_message(context));
  bp_model_free(&model);
  bp_context_free(&context);
  return status != BP_OK;
}
