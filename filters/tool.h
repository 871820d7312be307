/* What the programs share that are no step of a pipeline. */
#ifndef BP_FILTERS_TOOL_H
#define BP_FILTERS_TOOL_H

#include "command.h"

typedef struct {
  bp_context *context;
  bp_pool *pool;
  bp_options options; /* checked */
  bp_words operands;  /* a null follows the last */
} bp_tool_call;

typedef struct {
  const char *name, *synopsis, *summary;
  const bp_option *options;
  bp_status (*work)(const bp_tool_call *call);
} bp_tool;

/* Returns the exit status. */
int bp_run_tool(const bp_tool *tool, int argc, char **argv);

#endif
