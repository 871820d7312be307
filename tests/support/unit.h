/* What every cmocka program shares. A test is
     static void adds_up(void **state) { unit *u = *state; ... }
   and main lists it as UNIT_TEST(adds_up). */
#ifndef BP_TESTS_UNIT_H
#define BP_TESTS_UNIT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "model/model.h"
#include "support/breps.h"

/* Fresh for each test. */
typedef struct {
  bp_context *context;
  bp_pool *pool;
  bp_model *model; /* empty */
  const char *folder;
} unit;

int unit_setup(void **state);
int unit_teardown(void **state);
#define UNIT_TEST(test) cmocka_unit_test_setup_teardown(test, unit_setup, unit_teardown)

/* A path in a folder of the test's own, which is removed afterwards. */
const char *unit_path(unit *u, const char *name);
/* The path of NAME, such as "cad/rhino-sphere.igs", in the corpus. Skips the test if it is not there. */
const char *unit_corpus(const unit *u, const char *name);

#define assert_near(actual, expected, tolerance) unit_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)
/* Within FRACTION of EXPECTED. */
#define assert_close(actual, expected, fraction) assert_near(actual, expected, fabs((double)(expected)) * (fraction))
#define assert_vec_near(actual, expected, tolerance) assert_near(bp_distance(actual, expected), 0, tolerance)
#define assert_contains(text, part) unit_contains(text, part, __FILE__, __LINE__)
/* These show the context's message when they fail. */
#define assert_ok(context, call) unit_status(context, call, BP_OK, "", __FILE__, __LINE__)
#define assert_fails(context, call, status, part) unit_status(context, call, status, part, __FILE__, __LINE__)

void unit_near(double actual, double expected, double tolerance, const char *what, const char *file, int line);
void unit_contains(const char *text, const char *part, const char *file, int line);
void unit_status(const bp_context *context, bp_status actual, bp_status expected, const char *part, const char *file,
                 int line);

#endif
