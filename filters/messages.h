/* What a program says on standard error, and its exit status. */
#ifndef BP_FILTERS_MESSAGES_H
#define BP_FILTERS_MESSAGES_H

#include "base/context.h"

enum { BP_EXIT_DONE, BP_EXIT_REFUSED, BP_EXIT_USAGE };

void bp_say(const char *program, const char *text);
/* Shows the context's message if STATUS is a failure. SYNOPSIS follows the program's name after bad usage. */
int bp_exit_status(const bp_context *context, bp_status status, const char *program, const char *synopsis);

/* Call this when standard input has ended without a byte. It is true if the program that feeds it has failed and said
   why where our own messages go; a failure of this one then passes in silence. */
bool bp_input_has_failed(void);

#endif
