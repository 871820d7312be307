/* Where a picture cuts its subject open. */
#include "format/picture/camera.h"

static const double USUAL_CUT = 0.6;
static const double LEVEL = 0.5; /* of a slot's height: its ends rise by less than this, and its walls by more */

typedef struct {
  double low, high;
} heights;

static heights face_heights(const bp_subject *subject, int face, bp_vec up, heights range) {
  BP_EACH(vertex, subject->mesh.faces[face].vertices) {
    double height = bp_dot(subject->mesh.nodes.at[vertex->node], up);
    range = (heights){bp_min(range.low, height), bp_max(range.high, height)};
  }
  return range;
}

/* Of the blade's skin if there is one, and otherwise of everything. */
static heights whole_heights(const bp_subject *subject, bp_vec up) {
  heights skin = {INFINITY, -INFINITY}, all = skin;
  BP_EACH(use, subject->faces) {
    all = face_heights(subject, use->face, up, all);
    if (bp_role_is_skin(subject->model->brep.faces.at[use->face].role))
      skin = face_heights(subject, use->face, up, skin);
  }
  return skin.low < skin.high ? skin : all;
}

/* The middle of the slot that is nearest to HEIGHT, or that itself if there are none. */
static double through_a_slot(const bp_subject *subject, bp_vec up, double height) {
  double best = height, least = INFINITY, tallest = 0;
  for (int pass = 0; pass < 2; pass++)
    BP_EACH(use, subject->faces) {
      if (subject->model->brep.faces.at[use->face].role != BP_ROLE_SLOT) continue;
      heights own = face_heights(subject, use->face, up, (heights){INFINITY, -INFINITY});
      double middle = (own.low + own.high) / 2;
      tallest = bp_max(tallest, own.high - own.low);
      if (pass == 1 && own.high - own.low > LEVEL * tallest && fabs(middle - height) < least)
        best = middle, least = fabs(middle - height);
    }
  return best;
}

static bool shows_hollow_metal(const bp_subject *subject) {
  const bp_brep *brep = &subject->model->brep;
  bool hollow = false;
  BP_EACH(use, subject->faces) hollow |= brep->faces.at[use->face].role == BP_ROLE_CAVITY;
  BP_EACH(body, subject->bodies) hollow &= !bp_is_core(&brep->bodies.at[*body]);
  return hollow;
}

void bp_choose_cut(bp_subject *subject) {
  const bp_plot_request *request = subject->request;
  bool unasked =
      request->cut == 0 && request->show == BP_SHOW_SHADED && !request->hidden && shows_hollow_metal(subject);
  if (!subject->faces.count || request->show >= BP_SHOW_COMB || request->cut >= 1 || (request->cut == 0 && !unasked))
    return;
  bp_bearings bearings = bp_find_bearings(subject);
  if (unasked && bearings.kind != BP_BLADE) return;
  bp_vec up = bp_norm(request->up) > 0 ? bp_unit(request->up) : bearings.up;
  heights range = whole_heights(subject, up);
  double height = bp_mix(range.low, range.high, unasked ? USUAL_CUT : request->cut);
  if (unasked) height = through_a_slot(subject, up, height);
  subject->cut = (bp_cutting_plane){up, height};
  subject->cut_share = (height - range.low) / (range.high - range.low);
  BP_EACH(point, subject->cloud) *point = bp_along(*point, -bp_max(0, bp_over_cut(subject->cut, *point)), up);
}
