/* Finds where the cross-sections would cross one another, and eases them apart.

   In a hollow tighter than the ball the contact on the wall runs backwards: it is given a smoothed path. Round a
   thin edge that overhangs, the apex runs backwards: the sections are made to fan out about that edge. */
#include "brep/blend/ring.h"

enum { ROUNDS = 14, SAMPLES_PER_BREAK = 2, AVERAGED = 4 };
#define WIDENING 1.4
#define TIGHT 0.8 /* of the ball's travel is turning */

/* How far forward the wall contact must go, as a part of the blade contact's advance, and how near the apex may come to
   folding the surface, at 1. The first pair is aimed at; the second is accepted if that is out of reach. */
typedef struct {
  double wall, apex;
} margins;
static const margins WANTED = {0.1, 0.7}, NEEDED = {0.005, 0.98};

static bp_vec section_normal(const bp_cross_section *s) {
  return bp_unit(bp_cross(bp_sub(s->wall.point, s->apex), bp_sub(s->apex, s->blade.point)));
}

/* The sections' planes sweep FORWARD at a rate that is a quadratic across the section, with these coefficients. */
static bp_fold_kind judge_advance(const bp_section_rate *rate, double weight, bp_vec forward, const margins *margin) {
  double blade = bp_dot(rate->blade, forward), wall = bp_dot(rate->wall, forward),
         apex = weight * bp_dot(rate->apex, forward);
  if (!(weight > 0 && wall > margin->wall * bp_max(blade, 0))) return BP_WALL_FOLDS;
  double noise = 1e-3 * wall;
  return blade > -noise && apex > -margin->apex * sqrt(bp_max(blade, 0) * wall) - noise ? BP_UNFOLDED : BP_APEX_FOLDS;
}

bp_fold_kind bp_fold_at(const bp_cross_section *section, const bp_section_rate *rate) {
  return judge_advance(rate, section->weight, section_normal(section), &NEEDED);
}

static bp_fold_kind fold_between(const bp_cross_section *a, const bp_cross_section *b, const margins *margin) {
  bp_section_rate step = {bp_sub(b->wall.point, a->wall.point), bp_sub(b->apex, a->apex),
                          bp_sub(b->blade.point, a->blade.point), 0};
  return judge_advance(&step, a->weight, bp_unit(bp_add(section_normal(a), section_normal(b))), margin);
}

static void note_fold(bp_pool *pool, bp_folds *folds, bp_fold next) {
  if (folds->count > 0 && BP_LAST(*folds).kind == next.kind && BP_LAST(*folds).to >= next.from)
    BP_LAST(*folds).to = next.to;
  else
    BP_PUSH(pool, *folds, next);
}

static bp_folds find_folds(bp_pool *pool, const bp_ring *ring, const margins *margin) {
  bp_folds folds = {0};
  BP_EACH(piece, ring->pieces) {
    bp_doubles breaks = bp_piece_breaks(pool, ring, piece);
    bp_cross_section last = bp_ring_section(ring, piece, 0, NULL);
    /* Over a shorter way the ball's small misses would outweigh its advance. */
    double last_t = 0, shortest = bp_min(0.01 * bp_site_least_radius(ring->site), piece->length / 4);
    for (int i = 0; i < (breaks.count - 1) * SAMPLES_PER_BREAK; i++) {
      const double *span = &breaks.at[i / SAMPLES_PER_BREAK];
      double t = bp_mix(span[0], span[1], (i % SAMPLES_PER_BREAK + 1.0) / SAMPLES_PER_BREAK);
      if (t - last_t < shortest || (t < piece->length && piece->length - t < shortest)) continue;
      bp_cross_section next = bp_ring_section(ring, piece, t, NULL), compared = next;
      /* A step between faces of the wall is not the fillet's doing. */
      if (!bp_feet_share_face(&next.wall, &last.wall)) compared = bp_ring_section(ring, piece, t, &last);
      bp_fold_kind kind = fold_between(&last, &compared, margin);
      if (kind != BP_UNFOLDED)
        note_fold(pool, &folds, (bp_fold){kind, piece->start + last_t, piece->start + t, next.blade.point});
      last = next, last_t = t;
    }
  }
  return folds;
}

/* Whether the two come within their fades of each other; if so, OTHER is moved by whole turns to lie by ONE. */
static bool stretches_meet(const bp_ring *ring, const bp_ring_stretch *one, bp_ring_stretch *other, double fades) {
  double middle = (other->from + other->to) / 2, shift = bp_stretch_unwrap(ring, one, middle) - middle;
  double apart = bp_max(other->from + shift - one->to, one->from - other->to - shift);
  if (apart > fades * (one->fade + other->fade)) return false;
  other->from += shift, other->to += shift;
  return true;
}

static bp_ring_stretch joined(const bp_ring_stretch *a, const bp_ring_stretch *b) {
  return (bp_ring_stretch){bp_min(a->from, b->from), bp_max(a->to, b->to), bp_max(a->fade, b->fade)};
}

/* The contact on the wall, or if there is an OWN piece its (u, v, weight), held at that piece's ends. */
static bp_vec value_at(const bp_ring *ring, const bp_piece *own, double t) {
  if (!own) {
    const bp_piece *piece = bp_ring_piece_at(ring, &t);
    return bp_ring_section(ring, piece, t, NULL).wall.point;
  }
  t = bp_stretch_unwrap(ring, &(bp_ring_stretch){own->start, own->start + own->length, 0}, t);
  bp_cross_section section = bp_ring_section(ring, own, bp_clamp(t - own->start, 0, own->length), NULL);
  return bp_xyz(section.blade.uv.x, section.blade.uv.y, section.weight);
}

/* A uniform cubic spline through moving averages of that value, half a fade apart. */
static const bp_curve *smoothed_path(const bp_ring *ring, const bp_ring_stretch *stretch, const bp_piece *own) {
  bp_ring plain = *ring;
  plain.shortcuts.count = 0;
  double spacing = stretch->fade / 2, first = stretch->from - stretch->fade - spacing;
  bp_curve *path = bp_curve_new(ring->pool, 3, 8 + (int)((stretch->to - stretch->from) / spacing));
  for (int i = 0; i < bp_knot_count(&path->basis); i++) path->basis.knots[i] = first + (i - 2) * spacing;
  for (int i = 0; i < path->basis.count; i++) {
    bp_vec sum = {0};
    for (int k = 0; k < AVERAGED; k++)
      sum = bp_add(sum, value_at(&plain, own, first + spacing * (i - 0.5 + (k + 0.5) / AVERAGED)));
    path->points[i] = bp_weighted(bp_scale(sum, 1.0 / AVERAGED), 1);
  }
  return path;
}

static void lay_shortcut(const bp_ring *ring, bp_shortcut *shortcut) {
  shortcut->path = smoothed_path(ring, &shortcut->stretch, NULL);
  if (!ring->site->cautious) return;
  shortcut->on_blade = BP_NEW(ring->pool, const bp_curve *, ring->pieces.count);
  BP_EACH(piece, ring->pieces)
    if (!piece->pivots && piece->run_out[0] + piece->run_out[1] == 0 &&
        stretches_meet(ring, &shortcut->stretch, &(bp_ring_stretch){piece->start, piece->start + piece->length, 0}, 1))
      shortcut->on_blade[piece - ring->pieces.at] = smoothed_path(ring, &shortcut->stretch, piece);
}

/* Shortcuts that it touches are taken into the new one, and widened if they have been tried already. */
static void add_shortcut(bp_ring *ring, const bp_fold *it) {
  double fade = bp_max(it->to - it->from, 0.1 * bp_site_least_radius(ring->site));
  bp_ring_stretch stretch = {it->from - fade / 2, it->to + fade / 2, fade};
  for (int i = 0; i < ring->shortcuts.count;) {
    bp_shortcut old = ring->shortcuts.at[i++];
    if (!stretches_meet(ring, &stretch, &old.stretch, 0.5)) continue;
    if (old.path) {
      double more = old.stretch.fade * (WIDENING - 1);
      old.stretch = (bp_ring_stretch){old.stretch.from - more / 2, old.stretch.to + more / 2, old.stretch.fade + more};
    }
    stretch = joined(&stretch, &old.stretch);
    ring->shortcuts.at[i - 1] = ring->shortcuts.at[--ring->shortcuts.count];
    i = 0;
  }
  BP_PUSH(ring->pool, ring->shortcuts, {.stretch = stretch});
}

/* The share of the ball's travel at T that is turning, and the axis of that turn, pointing away from the wall. */
static double turning_at(const bp_ring *ring, double t, bp_vec *axis, bp_ball *ball) {
  const bp_piece *piece = bp_ring_piece_at(ring, &t);
  bp_ball_motion motion;
  *ball = bp_piece_ball(ring, piece, t, &motion);
  if (piece->pivots) return 0;
  *axis = bp_unit(bp_cross(ball->normal, motion.normal_rate));
  if (bp_dot(*axis, ball->foot.normal) < 0) *axis = bp_scale(*axis, -1);
  return ball->radius * bp_norm(motion.normal_rate);
}

static bool turns_tightly(const bp_ring *ring, double t) {
  bp_ball ball;
  bp_vec axis;
  return turning_at(ring, t, &axis, &ball) > TIGHT;
}

/* The whole of the tight turn in which the fold lies. */
static bp_ring_stretch turn_round(const bp_ring *ring, const bp_fold *it) {
  bp_ring_stretch turn = {it->from, it->to, 0};
  double step = bp_site_least_radius(ring->site) / 10;
  while (it->from - turn.from < ring->length / 8 && turns_tightly(ring, turn.from)) turn.from -= step;
  while (turn.to - it->to < ring->length / 8 && turns_tightly(ring, turn.to)) turn.to += step;
  return turn;
}

/* Its fade is no shorter than the stretch's. */
static bp_fan fan_over(const bp_ring *ring, bp_ring_stretch stretch) {
  bp_fan fan = {.stretch = stretch};
  bp_ball ball;
  bp_vec axis;
  double height = 0;
  for (int i = 0; i <= 16; i++) {
    double turning = turning_at(ring, bp_mix(stretch.from, stretch.to, i / 16.0), &axis, &ball);
    if (turning > 0) fan.axis = bp_along(fan.axis, pow(turning, 8), axis);
    height = bp_max(height, bp_dot(bp_sub(ball.contact, ball.foot.point), ball.foot.normal));
  }
  fan.axis = bp_unit(fan.axis);
  fan.stretch.fade = bp_max(stretch.fade, ball.radius / 2 + 2.5 * height * tan(bp_angle(fan.axis, ball.foot.normal)));
  return fan;
}

static void add_fan(bp_ring *ring, const bp_fold *it, bool *widened, int old_count) {
  bp_ring_stretch stretch = {it->from, it->to, 0};
  bool covered = false, tight = turns_tightly(ring, (it->from + it->to) / 2);
  for (int i = 0; i < ring->fans.count; i++) {
    bp_ring_stretch *own = &ring->fans.at[i].stretch;
    if (!stretches_meet(ring, own, &stretch, 1)) continue;
    /* A fan says nothing of another tight turn in its fade, unless that is right beside a crease. */
    covered |= ring->fans.at[i].at_crease ? stretches_meet(ring, own, &stretch, 0.25)
                                          : !tight || stretches_meet(ring, own, &stretch, 0);
    if (i >= old_count || widened[i]) continue;
    widened[i] = true;
    own->fade *= WIDENING;
  }
  if (!covered) BP_PUSH(ring->pool, ring->fans, fan_over(ring, turn_round(ring, it)));
}

/* A ripple can break one tight turn into several. The sections would jump from one fan's axis to the next's. */
static void merge_fans(bp_ring *ring) {
  bp_fan *fans = ring->fans.at;
  double near = bp_site_least_radius(ring->site) / 2;
  for (int i = 0; i < ring->fans.count; i++)
    for (int k = i + 1; k < ring->fans.count && !fans[i].at_crease; k++) {
      bp_ring_stretch widened = {fans[i].stretch.from - near, fans[i].stretch.to + near, 0};
      if (fans[k].at_crease || !stretches_meet(ring, &widened, &fans[k].stretch, 0)) continue;
      fans[i] = fan_over(ring, joined(&fans[i].stretch, &fans[k].stretch));
      fans[k] = fans[--ring->fans.count];
      k = i;
    }
}

static bool fits_ring(const bp_ring *ring, const bp_ring_stretch *stretch) {
  return stretch->to - stretch->from + 2 * stretch->fade <= ring->length;
}

/* False if there is no more room to ease. */
static bool ease_folds(bp_pool *scratch, bp_ring *ring, const bp_folds *folds) {
  int old_fans = ring->fans.count;
  bool *widened = BP_NEW(scratch, bool, old_fans);
  BP_EACH(it, *folds) {
    if (it->kind == BP_WALL_FOLDS) add_shortcut(ring, it);
    if (it->kind == BP_APEX_FOLDS) add_fan(ring, it, widened, old_fans);
  }
  merge_fans(ring);
  BP_EACH(fan, ring->fans) {
    fan->stretch.fade = bp_min(fan->stretch.fade, (ring->length - (fan->stretch.to - fan->stretch.from)) / 2);
    if (!(fan->stretch.fade > 0 && bp_norm(fan->axis) > 0)) return false;
  }
  BP_EACH(shortcut, ring->shortcuts) {
    if (!fits_ring(ring, &shortcut->stretch)) return false;
    if (!shortcut->path) lay_shortcut(ring, shortcut);
  }
  return true;
}

/* Returns the folds that are left. For the first AMBITIOUS rounds it aims at the wider margins. */
static bp_folds ease_in_rounds(bp_pool *scratch, bp_ring *ring, bp_folds folds, int ambitious) {
  for (int round = 0; round < ROUNDS && ease_folds(scratch, ring, &folds); round++) {
    bp_ring_smooth_joints(ring);
    folds = find_folds(scratch, ring, round < ambitious ? &WANTED : &NEEDED);
    if (folds.count == 0) break;
  }
  return folds;
}

bool bp_ring_unfold(bp_ring *ring, const bp_folds *known) {
  bp_pool *scratch = bp_pool_new(ring->pool);
  bp_ring before = *ring;
  before.fans.at = BP_CLONE(ring->pool, ring->fans.at, ring->fans.count);
  before.shortcuts.at = BP_CLONE(ring->pool, ring->shortcuts.at, ring->shortcuts.count);
  before.fans.room = before.fans.count, before.shortcuts.room = before.shortcuts.count;
  bp_folds folds = ease_in_rounds(scratch, ring, *known, ROUNDS / 2);
  if (folds.count > 0) {
    /* Easing what was merely near to folding may itself have made the fold. */
    *ring = before;
    folds = ease_in_rounds(scratch, ring, *known, 0);
  }
  if (folds.count > 0)
    (void)bp_ring_fail(ring,
                       folds.at[0].kind == BP_WALL_FOLDS ? "the ball does not fit the hollow in the blade"
                                                         : "the fillet would fold where the blade overhangs the wall",
                       folds.at[0].place);
  bp_pool_free(&scratch);
  return folds.count == 0;
}
