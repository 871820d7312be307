/* A STEP file as entities and their attributes. The first failure is kept; after it, results are empty, zero or null,
   and every function takes a null entity. */
#ifndef BP_FORMAT_STEP_READ_FILE_H
#define BP_FORMAT_STEP_READ_FILE_H

#include "base/context.h"
#include "format/step/read_schema.h"

#include <stdint.h>

typedef struct bp_stp_file bp_stp_file;

typedef enum {
  STP_IS_UNSET, /* $ or * */
  STP_IS_NUMBER,
  STP_IS_STRING,
  STP_IS_WORD, /* .T. */
  STP_IS_LIST,
  STP_IS_RECORD, /* a type's name and a list: an entity, a part of a complex one, or LENGTH_MEASURE(1.) */
  STP_IS_DANGLING,
  STP_IS_REFERENCE /* what a dangling one becomes when its entity is found */
} bp_stp_kind;

typedef struct {
  bp_stp_kind kind;
  int count; /* of items, or of bytes */
  union {
    double number;
    int64_t id; /* dangling */
    struct {
      int first; /* the index of the first item, of the first byte, or of the entity */
      int type;  /* a record's */
    };
  };
} bp_stp_value;

typedef struct {
  bp_stp_file *file;
  int64_t id;
  int offset;          /* in the text */
  int type;            /* of a complex entity, its most special known type */
  int first, count;    /* its records; only a complex entity has several */
  int values;          /* where the values start that it holds at any depth; they end at FIRST */
  int made;            /* for the reader: 0, or 1 more than the index of what it knows of the entity */
  short height;        /* of the references below it */
  bool complex;        /* each record has only the attributes that its type adds */
  bool used, left_out; /* what the reader has followed, and what it has passed over though it is geometry */
} bp_stp_entity;

typedef struct {
  const char *name;
  int supertype, first_attribute; /* that position counts the attributes of its supertypes */
} bp_stp_type_info;

struct bp_stp_file {
  bp_context *context;
  bp_pool *scratch;
  const char *name;
  bool failed;
  double budget;       /* control points that may still be made; other work counts as some too */
  char *text;          /* without line breaks, which mean nothing anywhere; a zero ends it */
  bp_ints line_starts; /* in the text */
  BP_LIST(bp_stp_type_info) types;
  int *type_table, type_room; /* hashed by name: a type, or 0 */
  struct {
    int type, index;
  } attributes[STP_ATTRIBUTE_COUNT];
  BP_LIST(bp_stp_value) values;
  BP_LIST(bp_stp_entity) header, entities;
};

/* An attribute, or an item of one. */
typedef struct {
  const bp_stp_entity *owner;
  bp_stp_attribute attribute;
  bp_stp_value value;
} bp_stp_field;

/* read_text.c */
void bp_stp_parse(bp_stp_file *file, char *bytes, size_t size);
/* Gives back the memory of the values. Entities can then be named in messages, but not read. */
void bp_stp_forget_values(bp_stp_file *file);

/* read_string.c: UTF-8 in POOL, or null if it is unset or empty. */
const char *bp_stp_text(bp_pool *pool, bp_stp_field field);

/* read_graph.c */
/* Finds what the references name, and refuses those that go round or too deep: the reader may then recurse. */
void bp_stp_link(bp_stp_file *file);
/* Notes and reports by type what was not used. Fails if that is all the geometry. */
void bp_stp_report_skipped(bp_stp_file *file, bool nothing_read);

/* read_entity.c */
void bp_stp_start_types(bp_stp_file *file);
/* The type called by these capitals, which is added if it is new. */
int bp_stp_type_named(bp_stp_file *file, const char *name, int size);
int bp_stp_line(const bp_stp_file *file, int offset);
int bp_stp_main_type(const bp_stp_entity *entity);
const char *bp_stp_type_name(const bp_stp_entity *entity);
/* "line 7: #12 (CIRCLE)" */
const char *bp_stp_locate(const bp_stp_entity *entity);
__attribute__((format(printf, 3, 4))) void bp_stp_fail_at(bp_stp_file *file, int offset, const char *format, ...);
__attribute__((format(printf, 2, 3))) void bp_stp_fail(const bp_stp_entity *entity, const char *format, ...);
/* The message names the attribute too. */
__attribute__((format(printf, 2, 3))) void bp_stp_fail_field(bp_stp_field field, const char *format, ...);

/* False, with a failure, if that is more than the file may expand to. */
bool bp_stp_spend(const bp_stp_entity *entity, double points);

/* Whether it is of TYPE or a subtype. */
bool bp_stp_is(const bp_stp_entity *entity, bp_stp_type type);
/* Unset if the entity has no such attribute. */
bp_stp_field bp_stp_get(const bp_stp_entity *entity, bp_stp_attribute attribute);
static inline bool bp_stp_given(bp_stp_field field) { return field.value.kind != STP_IS_UNSET; }
static inline bool bp_stp_refers(bp_stp_field field) { return field.value.kind >= STP_IS_DANGLING; }
int bp_stp_count(bp_stp_field list);
/* Unset if there is no such item. */
bp_stp_field bp_stp_item(bp_stp_field list, int index);
double bp_stp_number(bp_stp_field field);
bool bp_stp_is_word(bp_stp_field field, const char *word);
/* True unless it is .F. */
bool bp_stp_flag(bp_stp_field field);
/* The entity that FIELD names, which must be of TYPE. */
bp_stp_entity *bp_stp_peek(bp_stp_field field, bp_stp_type type);
/* Likewise, and the entity counts as used. */
bp_stp_entity *bp_stp_follow(bp_stp_field field, bp_stp_type type);

static inline bp_stp_entity *bp_stp_child(const bp_stp_entity *entity, bp_stp_attribute attribute, bp_stp_type type) {
  return bp_stp_follow(bp_stp_get(entity, attribute), type);
}
static inline double bp_stp_real(const bp_stp_entity *entity, bp_stp_attribute attribute) {
  return bp_stp_number(bp_stp_get(entity, attribute));
}
static inline bool bp_stp_holds(const bp_stp_entity *entity, bp_stp_attribute attribute) {
  return bp_stp_flag(bp_stp_get(entity, attribute));
}

/* For a loop over a list: sets ITEM to number INDEX and returns true, unless there is none or there was a failure.
   Each item is paid for, since many entities may name one that has a long list. */
bool bp_stp_next(bp_stp_field list, int index, bp_stp_field *item);

#endif
