/* The tables of a project; see bpdb(5). */
#ifndef BP_DB_SCHEMA_H
#define BP_DB_SCHEMA_H

enum { BP_APPLICATION_ID = 0x62706462 }; /* "bpdb" */

/* Migration N takes a project from version N to N + 1; an empty file is of version 0. */
typedef struct {
  const char *const *migrations;
  int version;
} bp_schema;

extern const bp_schema bp_current_schema;

#endif
