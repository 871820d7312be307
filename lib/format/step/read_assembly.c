/* Which representations make up each product, and where the products stand in each other. */
#include "format/step/read_geometry.h"

#include <string.h>

/* What it counts as, in control points, to place a product or a body. */
static const double placing_cost = 40;

typedef struct node node;

typedef struct {
  node *other;
  bp_stp_entity *relation, *usage; /* the second may be null */
  bool turned;                     /* a component is the relation's second representation, not its first */
} relative;
typedef BP_LIST(relative) relatives;

/* A representation, or a product's definition. */
struct node {
  bp_stp_entity *entity;
  node *product;      /* of a representation: the definition that it belongs to, if any */
  node *shape;        /* of a definition: its first representation */
  relatives fellows;  /* in the same coordinates, and of the same product */
  relatives children; /* each in its own */
  relatives sources;  /* what says whose shape it is */
  bool own;           /* it is named as its product's shape */
  bool aspect;        /* it is named as the shape of a feature, a datum or the like */
  bool placed, open, read;
  int visit; /* the last that came by */
  bp_stp_units units;
  bp_ints bodies;
};
typedef BP_LIST(node *) nodes;

typedef struct {
  bp_stp_reader *reader;
  node **by_entity;
  nodes all;
  int visits;
  bp_ints body_visits; /* by planned body: the last that placed it */
  bp_stp_instances instances;
} assembly;

/* Where a product stands, and what its bodies have unless they have their own. */
typedef struct {
  bp_affine map;
  const char *name;
  bp_colour colour;
  int depth;
} place;

static node *node_of(assembly *job, bp_stp_entity *entity) {
  if (!entity) return NULL;
  node **known = &job->by_entity[entity - job->reader->file->entities.at];
  if (!*known) {
    *known = BP_CLONE(job->reader->scratch, &(node){.entity = entity}, 1);
    BP_PUSH(job->reader->scratch, job->all, *known);
  }
  return *known;
}

/* Null unless the attribute names an entity of TYPE. */
static bp_stp_entity *peek_if(const bp_stp_entity *entity, bp_stp_attribute attribute, bp_stp_type type) {
  bp_stp_field field = bp_stp_get(entity, attribute);
  bp_stp_entity *target = bp_stp_refers(field) ? bp_stp_peek(field, STP_ENTITY) : NULL;
  return bp_stp_is(target, type) ? target : NULL;
}

static node *product_at(assembly *job, const bp_stp_entity *usage, bp_stp_attribute attribute) {
  return node_of(job, peek_if(usage, attribute, STP_PRODUCT_DEFINITION));
}

static void join_fellows(const assembly *job, node *a, node *b, bp_stp_entity *relation) {
  BP_PUSH(job->reader->scratch, a->fellows, (relative){.other = b, .relation = relation});
  BP_PUSH(job->reader->scratch, b->fellows, (relative){.other = a, .relation = relation});
}

static void add_definition(assembly *job, bp_stp_entity *source) {
  node *shape = node_of(job, peek_if(source, STP_USED_REPRESENTATION, STP_REPRESENTATION));
  const bp_stp_entity *property = peek_if(source, STP_SHAPE_DEFINITION, STP_PRODUCT_DEFINITION_SHAPE);
  node *product = product_at(job, property, STP_DEFINITION);
  if (!shape) return;
  shape->aspect = !product && !shape->own;
  if (!product) return;
  BP_PUSH(job->reader->scratch, shape->sources, (relative){.relation = source});
  shape->own = true;
  if (!shape->product) shape->product = product;
  if (product->shape) join_fellows(job, product->shape, shape, source);
  if (!product->shape) product->shape = shape;
}

/* A mapped item may be listed only in the shape of its occurrence, which then is part of the assembly's. */
static void add_occurrence_shape(assembly *job, bp_stp_entity *source) {
  node *shape = node_of(job, peek_if(source, STP_USED_REPRESENTATION, STP_SHAPE_REPRESENTATION));
  const bp_stp_entity *usage = peek_if(peek_if(source, STP_SHAPE_DEFINITION, STP_PROPERTY_DEFINITION), STP_DEFINITION,
                                       STP_PRODUCT_DEFINITION_RELATIONSHIP);
  const node *parent = product_at(job, usage, STP_RELATING_PRODUCT);
  if (!shape || !parent || !parent->shape || shape->own) return;
  join_fellows(job, parent->shape, shape, source);
}

/* CONTEXT, which names the occurrence, may be null. Without that or a transformation, a relation joins fellows. */
static void add_relation(assembly *job, bp_stp_entity *relation, bp_stp_entity *context) {
  node *first = node_of(job, peek_if(relation, STP_REP_1, STP_SHAPE_REPRESENTATION));
  node *second = node_of(job, peek_if(relation, STP_REP_2, STP_SHAPE_REPRESENTATION));
  if (!first || !second) return;
  if (context || bp_stp_is(relation, STP_REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION))
    BP_PUSH(job->reader->scratch, second->children, (relative){first, relation, context, false});
  else if (bp_stp_is(relation, STP_SHAPE_REPRESENTATION_RELATIONSHIP))
    join_fellows(job, first, second, relation);
}

/* START and its fellows, but for those that are another product's own. */
static nodes gather(assembly *job, node *start) {
  nodes found = {0};
  start->visit = ++job->visits;
  BP_PUSH(job->reader->scratch, found, start);
  for (int i = 0; i < found.count; i++)
    BP_EACH(fellow, found.at[i]->fellows) {
      node *other = fellow->other;
      if (!bp_stp_spend(fellow->relation, 1)) return found;
      if (other->visit == job->visits || (other->own && start->product && other->product != start->product)) continue;
      other->visit = job->visits;
      BP_PUSH(job->reader->scratch, found, other);
    }
  return found;
}

static void link_representations(assembly *job) {
  bp_stp_file *file = job->reader->file;
  bp_stp_entity **contexts = BP_NEW(file->scratch, bp_stp_entity *, file->entities.count);
  BP_LIST(bp_stp_entity *) sources = {0}, relations = {0};
  BP_EACH(entity, file->entities) {
    if (bp_stp_is(entity, STP_REPRESENTATION_ITEM)) continue;
    if (bp_stp_is(entity, STP_SHAPE_REPRESENTATION)) node_of(job, entity);
    if (bp_stp_is(entity, STP_SHAPE_DEFINITION_REPRESENTATION)) BP_PUSH(file->scratch, sources, entity);
    if (bp_stp_is(entity, STP_REPRESENTATION_RELATIONSHIP)) BP_PUSH(file->scratch, relations, entity);
    const bp_stp_entity *relation = peek_if(entity, STP_REPRESENTATION_RELATION, STP_REPRESENTATION_RELATIONSHIP);
    if (relation) contexts[relation - file->entities.at] = entity;
  }
  BP_EACH(source, sources) add_definition(job, *source);
  BP_EACH(source, sources) add_occurrence_shape(job, *source);
  BP_EACH(relation, relations) add_relation(job, *relation, contexts[*relation - file->entities.at]);
  BP_EACH(each, job->all) {
    if (!(*each)->shape) continue;
    nodes fellows = gather(job, (*each)->shape);
    BP_EACH(fellow, fellows)
      if (!(*fellow)->product) (*fellow)->product = *each;
  }
}

/* The component should be a relation's first representation, but it is the products that tell. */
static bool is_turned(assembly *job, const node *second, const relative *relation) {
  const bp_stp_entity *usage =
      peek_if(peek_if(relation->usage, STP_REPRESENTED_PRODUCT_RELATION, STP_PROPERTY_DEFINITION), STP_DEFINITION,
              STP_PRODUCT_DEFINITION_RELATIONSHIP);
  const node *parent = product_at(job, usage, STP_RELATING_PRODUCT),
             *child = product_at(job, usage, STP_RELATED_PRODUCT);
  return !relation->turned && parent && parent != child && relation->other->product == parent &&
         second->product == child;
}

static node *mapped_node(assembly *job, const bp_stp_entity *item) {
  return node_of(job, peek_if(peek_if(item, STP_MAPPING_SOURCE, STP_REPRESENTATION_MAP), STP_MAPPED_REPRESENTATION,
                              STP_REPRESENTATION));
}

static void settle_children(assembly *job, node *parent) {
  bp_pool *pool = job->reader->scratch;
  relatives given = parent->children;
  parent->children = (relatives){0};
  BP_EACH(child, given) {
    if (is_turned(job, parent, child))
      BP_PUSH(pool, child->other->children, (relative){parent, child->relation, child->usage, true});
    else
      BP_PUSH(pool, parent->children, *child);
  }
  bp_stp_field item, items = bp_stp_get(parent->entity, STP_ITEMS);
  for (int i = 0; bp_stp_given(items) && (parent->product || !parent->aspect) && bp_stp_next(items, i, &item); i++) {
    bp_stp_entity *entity = bp_stp_peek(item, STP_ENTITY);
    if (!bp_stp_is(entity, STP_MAPPED_ITEM)) continue;
    node *child = mapped_node(job, entity);
    if (!child) bp_stp_fail(entity, "it maps no representation");
    if (child) BP_PUSH(pool, parent->children, (relative){.other = child, .relation = entity});
  }
}

static bp_affine frame_in(assembly *job, node *owner, bp_stp_field field) {
  if (owner->units.length == 0) owner->units = bp_stp_read_units(job->reader, owner->entity);
  job->reader->units = owner->units;
  return bp_stp_frame(job->reader, field);
}

static bool lists(const node *owner, bp_stp_field field) {
  bp_stp_field item, items = bp_stp_get(owner->entity, STP_ITEMS);
  for (int i = 0; bp_stp_next(items, i, &item); i++)
    if (bp_stp_peek(item, STP_ENTITY) == bp_stp_peek(field, STP_ENTITY)) return true;
  return false;
}

/* From the child's coordinates to the parent's. */
static bp_affine read_placement(assembly *job, node *parent, const relative *child) {
  const bp_stp_entity *relation = child->relation;
  bp_stp_field from, to = bp_stp_get(relation, STP_TRANSFORMATION_OPERATOR);
  if (bp_stp_is(relation, STP_MAPPED_ITEM)) {
    from = bp_stp_get(bp_stp_child(relation, STP_MAPPING_SOURCE, STP_REPRESENTATION_MAP), STP_MAPPING_ORIGIN);
    to = bp_stp_get(relation, STP_MAPPING_TARGET);
  } else if (!bp_stp_is(relation, STP_REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION)) {
    return bp_affine_scaling(1);
  } else if (!bp_stp_is(bp_stp_follow(to, STP_ENTITY), STP_ITEM_DEFINED_TRANSFORMATION)) {
    bp_affine map = frame_in(job, child->turned ? child->other : parent, to);
    return child->turned ? bp_affine_undo(&map) : map;
  } else {
    const bp_stp_entity *pair = bp_stp_follow(to, STP_ENTITY);
    bp_stp_field items[] = {bp_stp_get(pair, STP_TRANSFORM_ITEM_1), bp_stp_get(pair, STP_TRANSFORM_ITEM_2)};
    bool turned = child->turned;
    if (!lists(child->other, items[turned]) && lists(child->other, items[!turned])) turned = !turned;
    from = items[turned];
    to = items[!turned];
  }
  bp_affine own = frame_in(job, child->other, from), target = frame_in(job, parent, to), back = bp_affine_undo(&own);
  return bp_affine_then(&back, &target);
}

static const char *product_name(const assembly *job, const node *shape) {
  if (!shape->product) return NULL;
  const bp_stp_entity *product = peek_if(
      peek_if(shape->product->entity, STP_FORMATION, STP_PRODUCT_DEFINITION_FORMATION), STP_OF_PRODUCT, STP_PRODUCT);
  return bp_stp_name(job->reader, bp_stp_get(product, STP_PRODUCT_NAME))
             ?: bp_stp_name(job->reader, bp_stp_get(product, STP_PRODUCT_ID));
}

static void read_node(assembly *job, node *shape) {
  if (shape->read) return;
  shape->read = shape->entity->used = true;
  BP_EACH(source, shape->sources) source->relation->used = true;
  if (shape->units.length == 0) shape->units = bp_stp_read_units(job->reader, shape->entity);
  job->reader->units = shape->units;
  shape->bodies = bp_stp_read_bodies(job->reader, shape->entity, shape->aspect);
  while (job->body_visits.count < job->reader->import.bodies.count) BP_PUSH(job->reader->scratch, job->body_visits, 0);
}

/* A component's only solid is called by the component, for its own name is "Body1" in every part. */
static void place_bodies(assembly *job, const nodes *fellows, const place *where) {
  bp_stp_reader *reader = job->reader;
  int first = job->instances.count, solids = 0, solid = 0;
  BP_EACH(fellow, *fellows) {
    read_node(job, *fellow);
    BP_EACH(index, (*fellow)->bodies) {
      const bp_body *body = &reader->import.bodies.at[*index].body;
      double names = (double)(strlen(body->name ?: "") + strlen(where->name ?: "")) / BP_BYTES_A_POINT;
      if (!bp_stp_spend((*fellow)->entity, placing_cost + names) || job->body_visits.at[*index] == job->visits)
        continue;
      job->body_visits.at[*index] = job->visits;
      bp_colour colour = body->colour.given ? body->colour : bp_stp_colour(reader, (*fellow)->entity);
      const char *name =
          body->kind == BP_WIRE && where->name ? bp_format(reader->pool, "%s-wire", where->name) : where->name;
      if (body->kind == BP_SOLID && solids++ == 0) solid = job->instances.count;
      BP_PUSH(reader->scratch, job->instances,
              (bp_stp_instance){*index, job->visits, where->map, body->name ?: name,
                                colour.given ? colour : where->colour});
    }
    BP_EACH(other, (*fellow)->fellows)
      if (other->other->visit == job->visits) other->relation->used = true;
  }
  if (solids == 1 && where->depth > 0 && where->name) job->instances.at[solid].name = where->name;
  bool empty = job->instances.count == first;
  BP_EACH(fellow, *fellows) empty = empty && (*fellow)->children.count == 0;
  /* Such a component is in another file. */
  if (empty && where->depth > 0 && fellows->at[0]->product) fellows->at[0]->product->entity->left_out = true;
}

static void walk(assembly *job, node *shape, place where) {
  if (where.depth > BP_DEEPEST_REFERENCE)
    bp_stp_fail(shape->entity, "it is nested deeper than the limit of %d", BP_DEEPEST_REFERENCE);
  if (!bp_stp_spend(shape->entity, placing_cost)) return;
  where.name = product_name(job, shape) ?: where.name;
  nodes fellows = gather(job, shape);
  place_bodies(job, &fellows, &where);
  /* One mapped item may be listed by several of the fellows. */
  relatives children = {0};
  nodes parents = {0};
  BP_EACH(fellow, fellows)
    BP_EACH(child, (*fellow)->children) {
      node *once = node_of(job, child->relation);
      if (once->visit == job->visits) continue;
      once->visit = job->visits;
      BP_PUSH(job->reader->scratch, children, *child);
      BP_PUSH(job->reader->scratch, parents, *fellow);
    }
  shape->open = true;
  for (int i = 0; i < children.count && !job->reader->file->failed; i++) {
    const relative *child = &children.at[i];
    if (child->other->open) bp_stp_fail(child->relation, "it is circular: it makes an assembly a part of itself");
    child->relation->used = true;
    if (child->usage) child->usage->used = true;
    bp_affine map = read_placement(job, parents.at[i], child);
    bp_colour colour = bp_stp_colour(job->reader, child->relation);
    walk(job, child->other,
         (place){bp_affine_then(&map, &where.map), where.name, colour.given ? colour : where.colour, where.depth + 1});
  }
  shape->open = false;
}

static void mark_placed(assembly *job) {
  for (int i = 0; i < job->all.count; i++) settle_children(job, job->all.at[i]);
  BP_EACH(parent, job->all)
    BP_EACH(child, (*parent)->children) {
      if (child->other->placed) continue;
      nodes fellows = gather(job, child->other);
      BP_EACH(fellow, fellows) (*fellow)->placed = true;
    }
}

bp_stp_instances bp_stp_read_assembly(bp_stp_reader *reader, const char **name) {
  enum { PRODUCTS, STRAYS, CIRCLES, ROUNDS };
  assembly job = {.reader = reader, .by_entity = BP_NEW(reader->scratch, node *, reader->file->entities.count)};
  link_representations(&job);
  mark_placed(&job);
  /* What has components and is still unread after the second round is placed only by itself, and will be refused. */
  for (int round = PRODUCTS; round < ROUNDS; round++)
    for (int i = 0; i < job.all.count && !reader->file->failed; i++) {
      node *shape = job.all.at[i];
      bool stray = !shape->product && !shape->aspect && bp_stp_is(shape->entity, STP_SHAPE_REPRESENTATION);
      bool due[] = {shape->own && !shape->placed, stray && !shape->placed, shape->children.count > 0 && !shape->aspect};
      if (shape->read || !due[round]) continue;
      int before = job.instances.count;
      walk(&job, shape, (place){.map = bp_affine_scaling(1)});
      if (!*name && job.instances.count > before) *name = product_name(&job, shape);
    }
  return job.instances;
}
