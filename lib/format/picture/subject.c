#include "format/picture/subject.h"

#include <string.h>

enum { MOST_NAMES_IN_TITLE = 3 };

/* Fractions of the subject's size; the last is in pixels. */
static const double COARSE_CHORD = 2e-3, FINEST_CHORD = 2e-5, VISIBLE_CHORD = 0.3;
static const double COARSE_TURN = 30 * BP_DEGREE, FINE_TURN = 12 * BP_DEGREE;

typedef BP_LIST(const char *) words;

static words split_at_commas(bp_pool *pool, const char *text) {
  words found = {0};
  for (; text; text = strchr(text, ',') ? strchr(text, ',') + 1 : NULL)
    BP_PUSH(pool, found, bp_format(pool, "%.*s", (int)strcspn(text, ","), text));
  return found;
}

bool bp_is_fluid(const bp_body *body) { return bp_name_has_stem(body->name, "fluid"); }

bool bp_is_core(const bp_body *body) { return strcmp(body->name, "core") == 0; }

/* The fluid would hide the blade, a core would fill it, and the curves that a body was made from would clutter it. */
static int prominence(const bp_body *body) {
  if (body->kind == BP_WIRE) return 0;
  return bp_is_fluid(body) || bp_is_core(body) ? 1 : 2;
}

static void choose_default_bodies(bp_subject *subject) {
  const bp_brep *brep = &subject->model->brep;
  int most = 0;
  BP_EACH(body, brep->bodies)
    if (prominence(body) > most) most = prominence(body);
  for (int i = 0; i < brep->bodies.count; i++)
    if (prominence(&brep->bodies.at[i]) == most) BP_PUSH(subject->pool, subject->bodies, i);
  if (!brep->bodies.count)
    BP_EACH(stack, subject->model->layout.stacks) BP_PUSH(subject->pool, subject->stacks, *stack);
}

static bool choose_named(bp_subject *subject, const char *name) {
  const bp_model *model = subject->model;
  int body = bp_find_body(&model->brep, name);
  if (body != BP_NONE) bp_ints_add_once(subject->pool, &subject->bodies, body);
  if (model->brep.bodies.count) return body != BP_NONE;
  BP_EACH(stack, model->layout.stacks) {
    if (strcmp(stack->name, name) != 0) continue;
    BP_PUSH(subject->pool, subject->stacks, *stack);
    return true;
  }
  return false;
}

static const char *list_names(const bp_subject *subject, int most, const char *quote) {
  bp_buffer names = {.pool = subject->pool};
  int count = subject->bodies.count + subject->stacks.count;
  for (int i = 0; i < count && i < most; i++) {
    const char *name =
        subject->bodies.count ? subject->model->brep.bodies.at[subject->bodies.at[i]].name : subject->stacks.at[i].name;
    bp_buffer_format(&names, "%s%s%s%s", i ? ", " : "", quote, name, quote);
  }
  if (count > most) bp_buffer_format(&names, " and %d more", count - most);
  return names.bytes ? names.bytes : "";
}

static bp_status refuse_name(bp_context *context, const bp_subject *subject, const char *name) {
  enum { MOST_NAMES_LISTED = 20 };
  bp_subject all = {.pool = subject->pool, .model = subject->model};
  for (int i = 0; i < all.model->brep.bodies.count; i++) BP_PUSH(all.pool, all.bodies, i);
  if (!all.bodies.count) choose_default_bodies(&all);
  const char *names = list_names(&all, MOST_NAMES_LISTED, "'");
  return BP_FAIL(context, BP_IMPOSSIBLE, "there is no body '%s'; the model has %s", name, *names ? names : "none");
}

static bp_status choose_bodies(bp_context *context, bp_subject *subject) {
  const char *wanted = subject->request->bodies;
  if (!wanted) choose_default_bodies(subject);
  if (!wanted || choose_named(subject, wanted)) return BP_OK;
  words names = split_at_commas(subject->pool, wanted);
  BP_EACH(name, names)
    if (!choose_named(subject, *name)) return refuse_name(context, subject, *name);
  return BP_OK;
}

static bool answers_to(const bp_face *face, const char *word) {
  return (face->role && bp_role_named(word) == face->role) || (face->name && strcmp(face->name, word) == 0);
}

/* Sets a flag for each face of the brep. */
static bp_status find_hidden(bp_context *context, const bp_subject *subject, bool *hidden) {
  const bp_brep *brep = &subject->model->brep;
  words names = split_at_commas(subject->pool, subject->request->hidden);
  BP_EACH(name, names) {
    bool known = bp_role_named(*name) != BP_ROLE_NONE;
    for (int i = 0; i < brep->faces.count; i++)
      if (answers_to(&brep->faces.at[i], *name)) known = hidden[i] = true;
    if (!known)
      return BP_FAIL(context, BP_IMPOSSIBLE,
                     "--hide: '%s' is neither a role nor a face's name; model-info --faces lists them", *name);
  }
  return BP_OK;
}

/* Returns the box round them. */
static bp_box gather_parts(bp_subject *subject, const bool *hidden) {
  const bp_brep *brep = &subject->model->brep;
  bp_pool *pool = subject->pool;
  bp_box box = bp_box_empty();
  subject->owners = BP_NEW(pool, int, brep->faces.count);
  for (int i = 0; i < brep->faces.count; i++) subject->owners[i] = BP_NONE;
  BP_EACH(index, subject->bodies) {
    const bp_body *body = &brep->bodies.at[*index];
    bp_shell faces = bp_body_faces(pool, body);
    BP_EACH(use, faces) {
      if (hidden[use->face] || subject->owners[use->face] != BP_NONE) continue;
      subject->owners[use->face] = *index;
      BP_PUSH(pool, subject->faces, *use);
    }
    BP_EACH(edge, body->edges) BP_PUSH(pool, subject->wires, *edge);
    BP_EACH(vertex, body->vertices) BP_PUSH(pool, subject->points, brep->vertices.at[*vertex].point);
    box = bp_box_join(box, bp_body_box(brep, body));
  }
  return box;
}

static void gather_cloud(bp_subject *subject) {
  bp_pool *pool = subject->pool;
  BP_EACH(node, subject->mesh.nodes) BP_PUSH(pool, subject->cloud, *node);
  BP_EACH(point, subject->points) BP_PUSH(pool, subject->cloud, *point);
  BP_EACH(stack, subject->stacks)
    BP_EACH(section, stack->sections)
      BP_EACH(point, section->points) BP_PUSH(pool, subject->cloud, point->point);
}

static double size_of(bp_box box) { return bp_box_size(box) > 0 ? bp_box_size(box) : 1; }

bp_status bp_choose_subject(bp_context *context, bp_pool *pool, const bp_model *model, const bp_plot_request *request,
                            bp_subject *subject) {
  *subject = (bp_subject){.pool = pool, .model = model, .request = request};
  bool *hidden = BP_NEW(pool, bool, model->brep.faces.count);
  BP_TRY(choose_bodies(context, subject));
  BP_TRY(find_hidden(context, subject, hidden));
  subject->names = list_names(subject, MOST_NAMES_IN_TITLE, "");
  bp_fineness coarse = {COARSE_CHORD * size_of(gather_parts(subject, hidden)), COARSE_TURN};
  subject->mesh = bp_tessellate(context, pool, &model->brep, &subject->faces, &subject->wires, coarse);
  gather_cloud(subject);
  if (!subject->cloud.count)
    return BP_FAIL(context, BP_IMPOSSIBLE, "there is nothing to draw: %s",
                   request->hidden ? "--hide takes every face" : "the model has no faces, curves or sections");
  bp_box box = bp_box_empty();
  BP_EACH(point, subject->cloud) box = bp_box_add(box, *point);
  subject->size = size_of(box);
  return BP_OK;
}

bp_mesh bp_subject_mesh(bp_context *context, const bp_subject *subject, const bp_shell *faces, double scale) {
  bp_fineness fine = {bp_max(VISIBLE_CHORD / scale, FINEST_CHORD * subject->size), FINE_TURN};
  return bp_tessellate(context, subject->pool, &subject->model->brep, faces, &subject->wires, fine);
}
