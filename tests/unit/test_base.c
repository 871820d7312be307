#include "support/unit.h"

#include "base/file.h"
#include "base/namesakes.h"

#include <pthread.h>
#include <string.h>

enum { MANY = 1000 };

static void pools_nest_and_lists_grow(void **state) {
  unit *u = *state;
  bp_pool *child = bp_pool_new(u->pool);
  bp_ints list = {0};
  for (int i = 0; i < MANY; i++) BP_PUSH(child, list, i ? list.at[i - 1] + 2 : 0);
  assert_int_equal(bp_ints_find(&list, 2 * (MANY - 1)), MANY - 1);
  assert_int_equal(bp_ints_find(&list, 1), -1);
  const long double *block = BP_NEW(bp_pool_new(child), long double, MANY);
  assert_true(block[MANY - 1] == 0 && (uintptr_t)block % _Alignof(max_align_t) == 0);
  bp_pool_free(&child);
  assert_null(child);
  assert_int_equal(strlen(bp_format(u->pool, "%*d", MANY, 1)), MANY);
}

static void the_report_is_json_at_every_point(void **state) {
  bp_context *context = ((unit *)*state)->context;
  assert_string_equal(bp_context_report(context), "{}\n");
  bp_report_text(context, "a\"", "\\\n\xff{");
  bp_report_array(context, "list");
  bp_report_object(context, NULL);
  bp_report_close(context);
  bp_report_point(context, NULL, bp_xyz(0.1, -2, INFINITY));
  assert_string_equal(
      bp_context_report(context),
      "{\n  \"a\\\"\": \"\\\\\\u000a\\ufffd{\",\n  \"list\": [\n    {},\n    [0.1, -2, null]\n  ]\n}\n");
  bp_report_close(context);
  bp_report_flag(context, "done", true);
  assert_contains(bp_context_report(context), "]\n  ],\n  \"done\": true\n}\n");
}

static void a_message_may_quote_itself(void **state) {
  bp_context *context = ((unit *)*state)->context;
  bp_set_message(context, "inner");
  bp_set_message(context, "outer: %s", bp_context_message(context));
  assert_string_equal(bp_context_message(context), "outer: inner");
  bp_note(context, "one");
  bp_note(context, "%d", 2);
  assert_string_equal(bp_context_notes(context), "one\n2\n");
  bp_context_clear(context);
  assert_string_equal(bp_context_notes(context), "");
}

typedef struct {
  bp_context *context;
  bp_pool *pool;
  int *rows[MANY];
  int greedy; /* the task that asks for too much */
} table;

static void add_one(void *data, int index) { ((int *)data)[index]++; }

static void fill_row(void *data, int index) {
  table *job = data;
  job->rows[index] = bp_alloc(job->pool, index == job->greedy ? SIZE_MAX : 3, sizeof(int));
  bp_parallel(job->context, 3, add_one, job->rows[index]);
}

static bp_status fill_table(bp_context *context, bp_pool *scratch, void *data) {
  table *job = data;
  job->pool = scratch;
  bp_parallel(context, MANY, fill_row, job);
  for (int i = 0; i < MANY; i++) assert_memory_equal(job->rows[i], ((int[]){1, 1, 1}), 3 * sizeof(int));
  return BP_OK;
}

static void tasks_run_once_each_and_may_exhaust_memory(void **state) {
  unit *u = *state;
  for (int threads = 0; threads < 9; threads++) {
    bp_context_set_threads(u->context, threads);
    assert_fails(u->context, bp_guard(u->context, fill_table, &(table){u->context, .greedy = MANY - 1 - threads}),
                 BP_NO_MEMORY, "out of memory");
    assert_ok(u->context, bp_guard(u->context, fill_table, &(table){u->context, .greedy = -1}));
  }
}

typedef struct {
  bp_context *context;
  pthread_barrier_t meeting;
  pthread_t first;
} rendezvous;

static void meet(void *data, int index) {
  (void)index;
  pthread_barrier_wait(&((rendezvous *)data)->meeting);
}

static void note_thread(void *data) { ((rendezvous *)data)->first = pthread_self(); }
static void call_meeting(void *data) { bp_parallel(((rendezvous *)data)->context, 3, meet, data); }

/* The meeting ends only when three threads are in it at once. */
static void idle_threads_help_a_task_with_its_own_tasks(void **state) {
  unit *u = *state;
  rendezvous job = {.context = u->context};
  pthread_barrier_init(&job.meeting, NULL, 3);
  bp_context_set_threads(u->context, 3);
  for (int round = 0; round < MANY; round++) {
    bp_side_by_side(u->context, (bp_chore){note_thread, &job}, (bp_chore){call_meeting, &job});
    assert_true(pthread_equal(job.first, pthread_self()));
  }
  pthread_barrier_destroy(&job.meeting);
}

static void namesakes_get_numbers_that_no_other_has(void **state) {
  unit *u = *state;
  const char *names[] = {"a", "b", "a", "a-2", "a"}, *wanted[] = {"a", "b", "a-2", "a-2-2", "a-3"};
  bp_make_distinct(u->pool, names, BP_LENGTH(names), '-');
  for (int i = 0; i < BP_LENGTH(names); i++) assert_string_equal(names[i], wanted[i]);
}

static void files_come_back_as_written(void **state) {
  unit *u = *state;
  const char *path = unit_path(u, "file");
  bp_buffer content;
  for (size_t size = 0; size < 4; size += 3) {
    assert_ok(u->context, bp_write_file(u->context, u->pool, path, "a\0b", size));
    assert_ok(u->context, bp_read_file(u->context, u->pool, path, &content));
    assert_int_equal(content.size, size);
    assert_memory_equal(content.bytes, size ? "a\0b" : "", size + 1);
  }
}

static void ints_are_sorted_and_found_at_any_count(void **state) {
  unit *u = *state;
  for (int count = 0; count < 40; count++) {
    bp_ints list = {0};
    BP_RESERVE(u->pool, list, count);
    assert_int_equal(list.room, count);
    for (int i = count - 1; i >= 0; i--) BP_PUSH(u->pool, list, i / 2);
    bp_sort_ints(list.at, count);
    for (int i = 0; i < count; i++) assert_int_equal(bp_sorted_place(list.at, count, list.at[i]), i - i % 2);
    assert_int_equal(bp_sorted_place(list.at, count, count), count);
  }
}

static void only_a_number_may_follow_a_stem(void **state) {
  (void)state;
  assert_true(bp_name_has_stem("fluid", "fluid") && bp_name_has_stem("fluid-12", "fluid"));
  const char *const others[] = {"flu", "fluidic", "fluid-", "fluid-2a", "fluid-valve"};
  for (int i = 0; i < BP_LENGTH(others); i++) assert_false(bp_name_has_stem(others[i], "fluid"));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      UNIT_TEST(pools_nest_and_lists_grow),
      UNIT_TEST(ints_are_sorted_and_found_at_any_count),
      UNIT_TEST(only_a_number_may_follow_a_stem),
      UNIT_TEST(the_report_is_json_at_every_point),
      UNIT_TEST(a_message_may_quote_itself),
      UNIT_TEST(tasks_run_once_each_and_may_exhaust_memory),
      UNIT_TEST(idle_threads_help_a_task_with_its_own_tasks),
      UNIT_TEST(namesakes_get_numbers_that_no_other_has),
      UNIT_TEST(files_come_back_as_written),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
