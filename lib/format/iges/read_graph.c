/* Which entities point to which. */
#include "format/iges/read_file.h"

#include "format/import/import.h"

/* Where an entity's pointers are: at fixed parameters, and in a list of COUNT items of EACH parameters from FIRST. */
static const struct {
  int type, fixed[3], count, first, each;
} layouts[] = {{IGES_COMPOSITE, {0}, 1, 2, 1},
               {IGES_PLANE, {5}, 0, 0, 0},
               {IGES_RULED, {1, 2}, 0, 0, 0},
               {IGES_REVOLVED, {1, 2}, 0, 0, 0},
               {IGES_EXTRUDED, {1}, 0, 0, 0},
               {IGES_OFFSET_CURVE, {1}, 0, 0, 0},
               {IGES_OFFSET_SURFACE, {5}, 0, 0, 0},
               {IGES_BOUNDARY, {3}, 0, 0, 0},
               {IGES_CURVE_ON_SURFACE, {2, 3, 4}, 0, 0, 0},
               {IGES_BOUNDED, {2}, 3, 4, 1},
               {IGES_TRIMMED, {1, 4}, 3, 5, 1},
               {IGES_ASSEMBLY, {0}, 1, 2, 1},
               {IGES_SOLID, {1}, 3, 4, 2},
               {IGES_PLANE_SURFACE, {1, 2}, 0, 0, 0},
               {IGES_CYLINDER, {1, 2}, 0, 0, 0},
               {IGES_CONE, {1, 2}, 0, 0, 0},
               {IGES_SPHERE, {1}, 0, 0, 0},
               {IGES_TORUS, {1, 2}, 0, 0, 0},
               {IGES_SUBFIGURE, {0}, 3, 4, 1},
               {IGES_INSTANCE, {1}, 0, 0, 0},
               {IGES_SOLID_INSTANCE, {1}, 0, 0, 0},
               {IGES_FACE, {1}, 2, 4, 1},
               {IGES_SHELL, {0}, 1, 2, 2}};

bool bp_iges_is_group(const bp_iges_entity *entity) {
  return entity->type == IGES_GROUP &&
         (entity->form == 1 || entity->form == 7 || entity->form == 14 || entity->form == 15);
}

static bool only_lists(const bp_iges_entity *entity) {
  return bp_iges_is_group(entity) || entity->type == IGES_SUBFIGURE;
}

static bool names_its_surface(const bp_iges_entity *entity, int index) {
  return (entity->type == IGES_CURVE_ON_SURFACE && index == 2) || (entity->type == IGES_BOUNDARY && index == 3);
}

static void add_child(bp_iges_file *file, bp_iges_entity *entity, int index) {
  bp_iges_entity *child = bp_iges_optional(file, entity, index);
  if (!child) return;
  /* A surface does not vanish because a curve is drawn on it. */
  if (only_lists(entity))
    child->grouped = true;
  else if (child->dependent || !names_its_surface(entity, index))
    child->owned = true;
  BP_PUSH(file->scratch, entity->children, child->pointer / 2);
}

static void add_children(bp_iges_file *file, bp_iges_entity *entity, int count_index, int first, int each, int offset) {
  int count = bp_iges_count(file, entity, count_index, first, each);
  for (int i = 0; i < count; i++) add_child(file, entity, first + i * each + offset);
}

/* Boundaries and loops: each item is HEAD parameters, the last of which counts curves of EACH parameters. */
static void add_ragged(bp_iges_file *file, bp_iges_entity *entity, int count_index, int head, int each) {
  int count = bp_iges_count(file, entity, count_index, count_index + 1, head);
  for (int i = 0, at = count_index + 1; i < count && bp_iges_reaches(file, entity, count_index, at + head - 1); i++) {
    add_child(file, entity, at + each - 1);
    add_children(file, entity, at + head - 1, at + head, each, each - 1);
    at += head + each * bp_iges_count(file, entity, at + head - 1, at + head, each);
  }
}

static void add_irregular(bp_iges_file *file, bp_iges_entity *entity) {
  int type = entity->type;
  if (type == IGES_BOUNDARY) add_ragged(file, entity, 4, 3, 1);
  if (type == IGES_LOOP) add_ragged(file, entity, 1, 5, 2);
  if (bp_iges_is_group(entity)) add_children(file, entity, 1, 2, 1, 0);
  if (type == IGES_GROUP && entity->form == IGES_PERFORATED) {
    add_child(file, entity, 3);
    add_children(file, entity, 2, 4, 1, 0);
  }
  for (int offset = 0; type == IGES_EDGE_LIST && offset < 4; offset += 1 + offset)
    add_children(file, entity, 1, 2, 5, offset);
  if (entity->form != 1) return;
  if (type == IGES_PLANE_SURFACE || type == IGES_SPHERE) add_child(file, entity, 3);
  if (type == IGES_CYLINDER || type == IGES_SPHERE) add_child(file, entity, 4);
  if (type == IGES_CONE || type == IGES_TORUS) add_child(file, entity, 5);
}

static void find_children(bp_iges_file *file, bp_iges_entity *entity) {
  for (int i = 0; i < BP_LENGTH(layouts); i++) {
    if (layouts[i].type != entity->type) continue;
    for (int k = 0; k < BP_LENGTH(layouts[i].fixed) && layouts[i].fixed[k]; k++)
      add_child(file, entity, layouts[i].fixed[k]);
    if (layouts[i].count) add_children(file, entity, layouts[i].count, layouts[i].first, layouts[i].each, 0);
  }
  add_irregular(file, entity);
  if (entity->matrix == 0) return;
  const bp_iges_entity *matrix = bp_iges_entity_at(file, entity->matrix);
  if (!matrix)
    bp_iges_fail(file, entity, 0, "its transformation is a dangling pointer: there is no entity D%d", entity->matrix);
  else if (matrix->type != IGES_MATRIX)
    bp_iges_fail(file, entity, 0, "its transformation points to %s, where type 124 belongs",
                 bp_iges_describe(file, matrix));
  else
    BP_PUSH(file->scratch, entity->children, entity->matrix / 2);
}

typedef struct {
  double entities; /* that it stands for once every instance is copied; 0 until that is known */
  double copies;   /* how often it is made, at the least */
  int height;
  bool open;
} expansion;

typedef struct {
  bp_iges_file *file;
  expansion *all;
  bp_ints order; /* each entity after its children */
} expanding;

static void expand(expanding *job, const bp_iges_entity *entity, int depth) {
  bp_iges_file *file = job->file;
  int index = entity->pointer / 2;
  expansion *all = job->all, sum = {.entities = 1, .height = 1};
  all[index].open = true;
  BP_EACH(child, entity->children) {
    const bp_iges_entity *target = &file->entities.at[*child];
    if (all[*child].open)
      bp_iges_fail(file, entity, 0, "its pointer to %s is circular: that leads back here",
                   bp_iges_describe(file, target));
    if (depth + all[*child].height > BP_DEEPEST_REFERENCE)
      bp_iges_fail(file, entity, 0, "entities are nested deeper than the limit of %d here", BP_DEEPEST_REFERENCE);
    if (file->failed) return;
    if (all[*child].entities == 0) expand(job, target, depth + 1);
    /* A loop takes one edge from its list. */
    sum.entities += target->type == IGES_EDGE_LIST ? 1 : all[*child].entities;
    if (all[*child].height >= sum.height) sum.height = all[*child].height + 1;
  }
  all[index] = sum;
  BP_PUSH(file->scratch, job->order, index);
}

static bool stands_alone(const bp_iges_entity *entity) {
  return !entity->owned && !entity->grouped && entity->type != IGES_SUBFIGURE;
}

/* Before any copy is made. Faces share what they name, but instances and composite curves copy it. */
static void check_copies(const expanding *job, double most_points) {
  enum { NUMBERS_A_POINT = 5 };
  double points = 0;
  for (int i = job->order.count - 1; i >= 0 && !job->file->failed; i--) {
    const bp_iges_entity *entity = &job->file->entities.at[job->order.at[i]];
    double copies = job->all[job->order.at[i]].copies + stands_alone(entity);
    int type = entity->type;
    bool adds = type == IGES_INSTANCE || type == IGES_SOLID_INSTANCE || type == IGES_ASSEMBLY || type == IGES_COMPOSITE;
    BP_EACH(child, entity->children) {
      double *theirs = &job->all[*child].copies;
      *theirs = adds ? *theirs + copies : bp_max(*theirs, copies);
    }
    points += copies * entity->record.count / NUMBERS_A_POINT;
    if (points > most_points) bp_iges_fail(job->file, entity, 0, BP_TOO_MANY_POINTS);
  }
}

void bp_iges_link(bp_iges_file *file, double most_points) {
  BP_EACH(entity, file->entities)
    if (!file->failed) find_children(file, entity);
  expanding job = {.file = file, .all = BP_NEW(file->scratch, expansion, file->entities.count)};
  double total = 0;
  BP_EACH(entity, file->entities) {
    if (file->failed) return;
    const expansion *own = &job.all[entity->pointer / 2];
    if (own->entities == 0) expand(&job, entity, 0);
    if (stands_alone(entity) || entity->type == IGES_EDGE_LIST) total += own->entities;
    if (total > BP_SPARE_ENTITIES + (double)BP_MOST_INSTANCING * file->entities.count)
      bp_iges_fail(file, entity, 0,
                   "its instances expand to %.3g entities, over the limit of %d and %d for each in the file; export a "
                   "smaller part",
                   total, BP_SPARE_ENTITIES, BP_MOST_INSTANCING);
  }
  check_copies(&job, most_points);
}

void bp_iges_use(bp_iges_file *file, bp_iges_entity *entity) {
  if (entity->used) return;
  entity->used = true;
  BP_EACH(child, entity->children) {
    bp_iges_entity *part = &file->entities.at[*child];
    bool member = only_lists(entity) || entity->type == IGES_ASSEMBLY || entity->type == IGES_SOLID_INSTANCE;
    if (!member || part->type == IGES_MATRIX) bp_iges_use(file, part);
  }
}
