#include "filters/sweep/fingerprint.h"

#include "base/number.h"
#include "db/stage.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
  const char *word;
  bp_digest digest; /* empty if the word names nothing */
} source;

typedef struct {
  bp_context *context;
  bp_pool *pool;
  void *known; /* a tree of sources, since a thousand rows may name one large file */
} survey;

static bp_status digest_place(const survey *job, const char *path, bp_digest *digest) {
  bp_place place;
  bp_stage stage;
  if (!bp_split_place(job->pool, path, &place)) return bp_digest_file(job->context, path, digest);
  BP_TRY(bp_identify_stage(job->context, job->pool, &place, &stage));
  *digest = stage.digest;
  return BP_OK;
}

static bool may_name_input(const char *word) {
  const char *stage = bp_stage_name(word);
  struct stat found;
  double number = 0;
  if (stage) return *stage != '\0';
  return !bp_is_standard_stream(word) && !bp_parse_length(word, &number) && stat(word, &found) == 0 &&
         S_ISREG(found.st_mode);
}

static int compare_sources(const void *a, const void *b) {
  return strcmp(((const source *)a)->word, ((const source *)b)->word);
}

static void add_text(bp_buffer *record, const char *text) { bp_buffer_add(record, text, strlen(text) + 1); }

/* What cannot be read counts as absent; the case will say so if it matters. */
static void add_word(survey *job, bp_buffer *record, const char *word) {
  add_text(record, word);
  if (!may_name_input(word)) {
    add_text(record, "");
    return;
  }
  source *fresh = BP_NEW(job->pool, source, 1);
  fresh->word = word;
  source *const *kept = (source *const *)tsearch(fresh, &job->known, compare_sources);
  if (!kept) bp_memory_exhausted();
  if (*kept == fresh && digest_place(job, word, &fresh->digest) != BP_OK) fresh->digest = (bp_digest){""};
  add_text(record, (*kept)->digest.text);
}

static int compare_settings(const void *a, const void *b) {
  return strcmp(((const bp_setting *)a)->name, ((const bp_setting *)b)->name);
}

static bp_status fingerprint(survey *job, const bp_words *command, const bp_words *depends, bp_cases *cases) {
  bp_buffer record = {.pool = job->pool};
  bp_digest shared;
  BP_EACH(word, *command) add_word(job, &record, *word);
  BP_EACH(path, *depends) {
    BP_TRY(digest_place(job, *path, &shared));
    add_text(&record, shared.text);
  }
  BP_TRY(bp_digest_of(job->context, record.bytes, record.size, &shared));
  BP_EACH(each, *cases) {
    bp_buffer_cut(&record, 0);
    add_text(&record, shared.text);
    add_text(&record, each->name);
    if (each->parameters.count)
      qsort(each->parameters.at, each->parameters.count, sizeof(bp_setting), compare_settings);
    BP_EACH(parameter, each->parameters) {
      add_text(&record, parameter->name);
      add_word(job, &record, parameter->value);
    }
    BP_TRY(bp_digest_of(job->context, record.bytes, record.size, &each->fingerprint));
  }
  return BP_OK;
}

static void keep(void *item) { (void)item; }

bp_status bp_fingerprint_cases(bp_context *context, bp_pool *pool, const bp_words *command, const bp_words *depends,
                               bp_cases *cases) {
  survey job = {context, pool, NULL};
  bp_status status = fingerprint(&job, command, depends, cases);
  tdestroy(job.known, keep);
  return status;
}
