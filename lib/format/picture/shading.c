#include "format/picture/shading.h"

#include "format/picture/keys.h"

/* From one white stripe to the next, as an angle of the reflected ray. */
static const double STRIPE_PERIOD = 7.5 * BP_DEGREE;
static const double SHARE_IN_RANGE = 0.85;

static const bp_face *face_of(const bp_subject *subject, bp_face_use use) {
  return &subject->model->brep.faces.at[use.face];
}

bp_vec bp_outward_normal(const bp_subject *subject, bp_face_use use, bp_vec uv) {
  return bp_scale(bp_surface_normal(face_of(subject, use)->surface, uv), use.reversed ? -1 : 1);
}

double bp_face_curvature(const bp_brep *brep, bp_face_use use, bool gaussian, bp_vec uv, bp_vec *normal) {
  const bp_surface *surface = brep->faces.at[use.face].surface;
  bp_surface_jet jet;
  bp_surface_derive(surface, uv, 2, &jet);
  if (bp_jet_is_singular(surface, &jet))
    bp_surface_derive(surface, bp_lerp(uv, bp_box_centre(bp_surface_domain(surface)), 1e-4), 2, &jet);
  bp_vec cross = bp_cross(jet.du, jet.dv);
  *normal = bp_scale(bp_unit(cross), use.reversed ? -1 : 1);
  double l = bp_dot(jet.duu, *normal), m = bp_dot(jet.duv, *normal), n = bp_dot(jet.dvv, *normal);
  double area2 = bp_dot(cross, cross);
  if (gaussian) return (l * n - m * m) / area2;
  return (2 * m * bp_dot(jet.du, jet.dv) - l * bp_dot(jet.dv, jet.dv) - n * bp_dot(jet.du, jet.du)) / (2 * area2);
}

static double curvature(const bp_subject *subject, bp_face_use use, bp_vec uv, bp_vec *normal) {
  return bp_face_curvature(&subject->model->brep, use, subject->request->show == BP_SHOW_GAUSS, uv, normal);
}

/* Right, up and towards the eye, on whichever side the eye is. */
static bp_vec as_seen(const bp_camera *camera, bp_vec normal) {
  bp_vec seen = {bp_dot(normal, camera->right), bp_dot(normal, camera->up), bp_dot(normal, camera->eye)};
  return seen.z < 0 ? bp_scale(seen, -1) : seen;
}

/* A key light from the upper left with a highlight, a fill from the right, and a little from the eye. */
static bp_rgb lit(bp_rgb colour, bp_vec normal) {
  static const bp_vec KEY = {-0.48, 0.6, 0.64}, FILL = {0.8, -0.1, 0.59}, HIGHLIGHT = {-0.265, 0.331, 0.906};
  double light = 0.4 + 0.46 * bp_max(0, bp_dot(normal, KEY)) + 0.15 * bp_max(0, bp_dot(normal, FILL)) + 0.16 * normal.z;
  double gloss = bp_max(0, bp_dot(normal, HIGHLIGHT));
  for (int i = 0; i < 5; i++) gloss *= gloss;
  return bp_rgb_mix(bp_rgb_mix(bp_hex(0), colour, bp_min(light, 1)), bp_hex(0xffffff), 0.28 * gloss);
}

bp_rgb bp_face_colour(const bp_body *body, const bp_face *face) {
  bp_colour given = face->colour.given ? face->colour : body->colour;
  if (face->role || !given.given) return bp_role_colour(face->role);
  bp_vec bytes = bp_box_nearest((bp_box){{0, 0, 0}, {UINT8_MAX, UINT8_MAX, UINT8_MAX}},
                                bp_scale(bp_xyz(given.red, given.green, given.blue), UINT8_MAX));
  /* Pure black or a pure hue would take no shading. */
  return bp_rgb_mix((bp_rgb){(uint8_t)bytes.x, (uint8_t)bytes.y, (uint8_t)bytes.z}, bp_hex(0xd0d0d0), 0.35);
}

/* The mirror image of upright bars of light. Each sample has a normal of its own, from the one evaluation. */
static bp_rgb zebra(const bp_shading *shading, const bp_fragment *fragment) {
  bp_surface_jet jet;
  bp_surface_derive(face_of(shading->subject, fragment->facet->use)->surface, fragment->mean, 2, &jet);
  int white = 0;
  bp_vec normal = {0};
  for (int i = 0; i < fragment->count; i++) {
    bp_vec step = bp_sub(fragment->uvs[i], fragment->mean);
    bp_vec du = bp_along(bp_along(jet.du, step.x, jet.duu), step.y, jet.duv);
    bp_vec dv = bp_along(bp_along(jet.dv, step.x, jet.duv), step.y, jet.dvv);
    normal = as_seen(shading->camera, bp_unit(bp_cross(du, dv)));
    double phase = 2 * atan2(normal.x, normal.z) / STRIPE_PERIOD + 0.25;
    white += phase - floor(phase) < 0.5;
  }
  bp_rgb stripe = bp_rgb_mix(bp_hex(0x2a2f38), bp_hex(0xf6f6f3), (double)white / fragment->count);
  return bp_rgb_mix(bp_hex(0), stripe, 0.75 + 0.25 * normal.z);
}

bp_rgb bp_shade(const void *data, const bp_fragment *fragment) {
  const bp_shading *shading = data;
  const bp_subject *subject = shading->subject;
  bp_face_use use = fragment->facet->use;
  bp_show show = subject->request->show;
  bp_vec normal;
  if (fragment->facet->behind_cut) return BP_CUT_COLOUR;
  if (show == BP_SHOW_ZEBRA) return zebra(shading, fragment);
  if (show == BP_SHOW_GAUSS || show == BP_SHOW_MEAN) {
    /* Lit only faintly, so that the colours can be read off the scale. */
    bp_rgb colour = bp_signed_colour(curvature(subject, use, fragment->mean, &normal) / shading->range);
    return bp_rgb_mix(bp_hex(0), colour, 0.84 + 0.16 * as_seen(shading->camera, normal).z);
  }
  normal = bp_outward_normal(subject, use, fragment->mean);
  /* On the outline a facet may face the eye where its surface does not quite. */
  bool inside = bp_dot(normal, shading->camera->eye) < -0.15;
  bp_rgb side = inside ? BP_INSIDE_COLOUR : BP_OUTSIDE_COLOUR;
  bp_rgb own = bp_face_colour(&subject->model->brep.bodies.at[subject->owners[use.face]], face_of(subject, use));
  return lit(show == BP_SHOW_NORMALS ? side : own, as_seen(shading->camera, normal));
}

/* The least round figure above VALUE, whose half is round too. */
static double round_up(double value) {
  static const double FIGURES[] = {1, 1.2, 1.6, 2, 3, 4, 5, 6, 8, 10};
  double power = pow(10, floor(log10(value)));
  int i = 0;
  while (i + 1 < BP_LENGTH(FIGURES) && FIGURES[i] * power < value) i++;
  return FIGURES[i] * power;
}

double bp_range_holding(bp_doubles *sizes, double otherwise) {
  if (!sizes->count) return round_up(otherwise);
  bp_sort_doubles(sizes->at, sizes->count);
  return round_up(1.01 * sizes->at[(int)(SHARE_IN_RANGE * sizes->count)]);
}

double bp_curvature_range(const bp_shading *shading, const bp_viewport *viewport, const bp_drawing *drawing) {
  enum { PROBES = 120 };
  const bp_subject *subject = shading->subject;
  int power = subject->request->show == BP_SHOW_GAUSS ? 2 : 1;
  double flat = pow(BP_FLAT_RADIUS * subject->size, -power);
  bp_doubles sizes[2] = {{0}, {0}}; /* anywhere, and on the blade's skin */
  for (int i = 0; i < PROBES * PROBES; i++) {
    int row = i / PROBES;
    bp_box frame = drawing->frame;
    bp_hit hit = bp_viewport_pick(viewport, bp_uv(bp_mix(frame.low.x, frame.high.x, (i % PROBES + 0.5) / PROBES),
                                                  bp_mix(frame.low.y, frame.high.y, (row + 0.5) / PROBES)));
    bp_vec normal;
    if (!hit.facet) continue;
    double size = fabs(curvature(subject, hit.facet->use, hit.uv, &normal));
    if (!(size > flat && isfinite(size))) continue;
    BP_PUSH(subject->pool, sizes[0], size);
    if (bp_role_is_skin(face_of(subject, hit.facet->use)->role)) BP_PUSH(subject->pool, sizes[1], size);
  }
  /* A whole picture is about the skin; a close-up is about whatever is in it. */
  return bp_range_holding(&sizes[sizes[1].count && !subject->request->has_centre], pow(subject->size, -power));
}
