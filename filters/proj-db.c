#include "db/bundle.h"
#include "db/merge.h"
#include "db/query.h"
#include "db/stage.h"
#include "format/sections/text_file.h"
#include "format/stream/stream.h"
#include "places.h"
#include "tool.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char SUMMARY[] = "Looks into projects, which hold models and results as stages, and tends them.\n\n"
                              "  ls PROJECT                       list the stages\n"
                              "  log PROJECT [STAGE]              list every version, with how it was made\n"
                              "  cat PROJECT STAGE                write a stage's bytes; STAGE@N is its version N\n"
                              "  digest PROJECT STAGE             write their SHA-256; -o FILE only if that differs\n"
                              "  query PROJECT SQL [VALUE...]     answer a SELECT, with a VALUE for each ?\n"
                              "  put PROJECT STAGE [FILE]         store a file as a stage\n"
                              "  set PROJECT STAGE NAME=VALUE...  give a stage results from outside\n"
                              "  rm PROJECT STAGE...              remove stages, with all their versions\n"
                              "  merge PROJECT OTHER...           add what other projects have\n"
                              "  pack PROJECT -o BUNDLE           write it as a .tar.gz or .zip archive\n"
                              "  unpack PROJECT [BUNDLE]          add what a bundle has";

static const bp_option OPTIONS[] = {
    {"output", BP_OPTION_TEXT, "FILE", "write FILE, whole or not at all (default: standard output)"},
    {"csv", BP_OPTION_FLAG, NULL, "ls, log, query: write CSV for a spreadsheet (query's default)"},
    {"json", BP_OPTION_FLAG, NULL, "ls, log, query: write JSON"},
    {"plain", BP_OPTION_FLAG, NULL, "query: write bare values between tabs, for a script"},
    {"no-header", BP_OPTION_FLAG, NULL, "leave out the first line of CSV"},
    {"parent", BP_OPTION_TEXT, "STAGE", "put: the stage that the file was made from"},
    {"quiet", BP_OPTION_FLAG, NULL, "show no notes"},
    {0}};

/* The options that a command takes, as bits in the order of the table. */
enum { WRITES = 1 << 0, TABLE = WRITES | 1 << 1 | 1 << 2 | 1 << 4, PLAIN = 1 << 3, PARENT = 1 << 5, ANY = 1 << 6 };

typedef struct {
  bp_context *context;
  bp_pool *pool;
  const bp_options *options;
  bp_place place;          /* its stage is null unless the command takes one */
  const char *const *rest; /* the other operands, and then a null */
  int count;
  bp_buffer out;
} request;

static const char *option(const request *job, const char *name) { return bp_option_text(job->options, name, 0); }

static bp_table_form form_of(const request *job, bp_table_form usual) {
  if (option(job, "json")) return BP_AS_JSON;
  if (option(job, "csv")) return BP_AS_CSV;
  return option(job, "plain") ? BP_AS_LINES : usual;
}

static bp_status write_out(const request *job) {
  return bp_write_file(job->context, job->pool, option(job, "output"), job->out.bytes, job->out.size);
}

static bp_status answer(request *job, const char *sql, bp_table_form form) {
  bp_query query = {sql, job->rest, form, form == BP_AS_LINES || option(job, "no-header")};
  BP_TRY(bp_query_project(job->context, job->place.project, &query, &job->out));
  return write_out(job);
}

static bp_status query(request *job) { return answer(job, *job->rest++, form_of(job, BP_AS_CSV)); }

#define DESCRIPTION                                                                                                    \
  "SELECT v.stage, v.version, v.kind, v.size, v.written, v.program, "                                                  \
  "(SELECT stage || '@' || version FROM versions WHERE id = v.parent) AS parent, "                                     \
  "(SELECT group_concat('--' || name || CASE text WHEN '' THEN '' ELSE ' ' || text END, ' ') FROM options "            \
  "WHERE id = v.id AND step = (SELECT max(step) FROM steps WHERE id = v.id)) AS options, v.digest "

static bp_status list(request *job) {
  bp_table_form form = form_of(job, BP_AS_LINES);
  return answer(job,
                form == BP_AS_LINES ? "SELECT DISTINCT stage FROM versions ORDER BY stage"
                                    : DESCRIPTION "FROM stages AS v ORDER BY v.stage",
                form);
}

static void put_log_line(bp_buffer *out, sqlite3_stmt *row) {
  enum { STAGE, VERSION, KIND, SIZE, WRITTEN, PROGRAM, FROM, SETTINGS };
  bp_put_printable(out, "", bp_column_text(row, WRITTEN));
  bp_put_printable(out, "  ", bp_column_text(row, STAGE));
  bp_put_printable(out, "@", bp_column_text(row, VERSION));
  bp_put_printable(out, "  ", bp_column_text(row, PROGRAM));
  if (*bp_column_text(row, SETTINGS)) bp_put_printable(out, " ", bp_column_text(row, SETTINGS));
  if (*bp_column_text(row, FROM)) bp_put_printable(out, "  from ", bp_column_text(row, FROM));
  bp_buffer_format(out, "  (%lld bytes)\n", (long long)bp_column_integer(row, SIZE));
}

static bp_status put_log(bp_project *project, void *data) {
  request *job = data;
  int64_t id = 0;
  if (job->place.stage) BP_TRY(bp_find_version(project, job->place.stage, &id));
  sqlite3_stmt *row =
      BP_SQL(project,
             DESCRIPTION "FROM versions AS v WHERE ?1 IS NULL OR "
                         "(v.stage = (SELECT stage FROM versions WHERE id = ?1) AND v.id <= ?1) ORDER BY v.id",
             bp_row_id(id));
  bp_table_form form = form_of(job, BP_AS_LINES);
  if (form != BP_AS_LINES)
    bp_put_rows(project, row, form, !option(job, "no-header"), &job->out);
  else
    while (bp_sql_next(project, row)) put_log_line(&job->out, row);
  return BP_OK;
}

static bp_status show_log(request *job) {
  BP_TRY(bp_with_project(job->context, job->place.project, BP_TO_READ, put_log, job));
  return write_out(job);
}

static bp_status cat(request *job) {
  bp_stage stage;
  BP_TRY(bp_fetch_stage(job->context, job->pool, &job->place, &stage));
  job->out = stage.content;
  return write_out(job);
}

/* Make goes by the file's time, which must move only when the stage does. */
static bp_status digest(request *job) {
  bp_stage stage;
  BP_TRY(bp_identify_stage(job->context, job->pool, &job->place, &stage));
  bp_buffer_format(&job->out, "%s\n", stage.digest.text);
  const char *stamp = option(job, "output");
  struct stat old;
  bp_buffer kept;
  bool same = !bp_is_standard_stream(stamp) && stat(stamp, &old) == 0 && (size_t)old.st_size == job->out.size &&
              bp_read_file(job->context, job->pool, stamp, &kept) == BP_OK && strcmp(kept.bytes, job->out.bytes) == 0;
  return same ? BP_OK : write_out(job);
}

static bp_status read_operand(const request *job, bp_buffer *content) {
  if (!job->count && isatty(STDIN_FILENO))
    return BP_FAIL(job->context, BP_BAD_ARGUMENT, "no input: name a file, or pipe one in");
  return bp_read_place(job->context, job->pool, *job->rest, content);
}

static bp_status put(request *job) {
  bp_new_stage stage = {.place = job->place, .is_main = true};
  bp_making making = {.program = "proj-db"};
  bp_model model = {.pool = job->pool, .brep.pool = job->pool};
  bp_stage parent;
  BP_TRY(bp_check_stage_name(job->context, &job->place));
  BP_TRY(read_operand(job, &stage.content));
  if (!stage.content.size && !job->count)
    return BP_FAIL(job->context, BP_BAD_INPUT, "standard input is empty; to store nothing, name - or an empty file");
  if (option(job, "parent")) {
    BP_TRY(bp_identify_stage(job->context, job->pool, &(bp_place){job->place.project, option(job, "parent")}, &parent));
    making.input = &parent;
  }
  stage.is_model = strncmp(stage.content.bytes, BP_STREAM_START, strlen(BP_STREAM_START)) == 0;
  if (stage.is_model) {
    BP_TRY(bp_stream_read(job->context, job->pool, bp_input_name(*job->rest), &stage.content, &model));
    making.model = &model;
    if (model.history.count) making.program = BP_LAST(model.history).program;
  }
  return bp_store_stages(job->context, job->pool, &making, &stage, 1);
}

static bp_status set(request *job) {
  bp_setting *results = BP_NEW(job->pool, bp_setting, job->count);
  for (int i = 0; i < job->count; i++) {
    const char *word = job->rest[i], *sign = strchr(word, '=');
    if (!sign || sign == word || !sign[1])
      return BP_FAIL(job->context, BP_BAD_ARGUMENT, "set takes NAME=VALUE, not '%s'", word);
    results[i] = (bp_setting){bp_format(job->pool, "%.*s", (int)(sign - word), word), sign + 1};
  }
  return bp_set_measurements(job->context, &job->place, results, job->count);
}

static bp_status remove_stages(request *job) {
  const char **names = BP_NEW(job->pool, const char *, job->count + 2);
  names[0] = job->place.stage;
  for (int i = 0; i < job->count; i++) names[i + 1] = job->rest[i];
  return bp_remove_stages(job->context, job->place.project, names);
}

static bp_status merge(request *job) {
  return bp_merge_projects(job->context, job->pool, job->place.project, job->rest, job->count);
}

static bp_status pack(request *job) {
  const char *bundle = option(job, "output");
  if (!bundle && isatty(STDOUT_FILENO)) return BP_FAIL(job->context, BP_BAD_ARGUMENT, "name the bundle with -o");
  bool as_zip = bundle && bp_is_word(bp_extension(bundle), "zip");
  BP_TRY(bp_pack_project(job->context, job->pool, job->place.project, as_zip, &job->out));
  return write_out(job);
}

static bp_status unpack(request *job) {
  bp_buffer bytes;
  const char *bundle = *job->rest, *stage = bp_stage_name(bundle);
  BP_TRY(bp_check_project(job->context, job->place.project, BP_TO_CREATE));
  BP_TRY(stage && !*stage ? bp_read_plain_file(job->context, job->pool, bundle, &bytes) : read_operand(job, &bytes));
  return bp_unpack_bundle(job->context, job->pool, bp_input_name(bundle), &bytes, job->place.project);
}

typedef struct {
  const char *name, *operands;
  bp_status (*work)(request *job);
  enum { NO_STAGE, MAY_NAME_STAGE, NAMES_STAGE } stage;
  int least, most; /* operands after the project and the stage */
  unsigned options;
} command;

static const command COMMANDS[] = {{"ls", "PROJECT", list, NO_STAGE, 0, 0, TABLE},
                                   {"log", "PROJECT [STAGE]", show_log, MAY_NAME_STAGE, 0, 0, TABLE},
                                   {"cat", "PROJECT STAGE", cat, NAMES_STAGE, 0, 0, WRITES},
                                   {"digest", "PROJECT STAGE", digest, NAMES_STAGE, 0, 0, WRITES},
                                   {"query", "PROJECT SQL [VALUE...]", query, NO_STAGE, 1, INT_MAX, TABLE | PLAIN},
                                   {"put", "PROJECT STAGE [FILE]", put, NAMES_STAGE, 0, 1, PARENT},
                                   {"set", "PROJECT STAGE NAME=VALUE...", set, NAMES_STAGE, 1, INT_MAX, 0},
                                   {"rm", "PROJECT STAGE...", remove_stages, NAMES_STAGE, 0, INT_MAX, 0},
                                   {"merge", "PROJECT OTHER...", merge, NO_STAGE, 1, INT_MAX, 0},
                                   {"pack", "PROJECT -o BUNDLE", pack, NO_STAGE, 0, 0, WRITES},
                                   {"unpack", "PROJECT [BUNDLE]", unpack, NO_STAGE, 0, 1, 0}};

static bp_status check_options(const request *job, const command *chosen) {
  for (int i = 0; OPTIONS[i].name; i++)
    if (option(job, OPTIONS[i].name) && !((chosen->options | ANY) >> i & 1))
      return BP_FAIL(job->context, BP_BAD_ARGUMENT, "%s does not take --%s", chosen->name, OPTIONS[i].name);
  if (!!option(job, "csv") + !!option(job, "json") + !!option(job, "plain") > 1)
    return BP_FAIL(job->context, BP_BAD_ARGUMENT, "give one of --csv, --json and --plain");
  if (bp_stage_name(option(job, "output")))
    return BP_FAIL(job->context, BP_BAD_ARGUMENT, "-o takes a file that is no project; proj-db put stores a stage");
  return BP_OK;
}

static bp_status refuse_operands(const request *job, const command *chosen) {
  return BP_FAIL(job->context, BP_BAD_ARGUMENT, "%s takes %s", chosen->name, chosen->operands);
}

/* The stage is the word after the project, or is joined to it as other programs take it. */
static bp_status take_operands(request *job, const command *chosen, const bp_words *operands) {
  int taken = 2;
  if (operands->count < taken) return refuse_operands(job, chosen);
  job->place.project = operands->at[1];
  if (bp_split_place(job->pool, operands->at[1], &job->place) && !*job->place.stage) job->place.stage = NULL;
  if (!job->place.stage && chosen->stage != NO_STAGE && operands->count > taken)
    job->place.stage = operands->at[taken++];
  job->rest = operands->at + taken;
  job->count = operands->count - taken;
  if (job->count < chosen->least || job->count > chosen->most ||
      chosen->stage == (job->place.stage ? NO_STAGE : NAMES_STAGE))
    return refuse_operands(job, chosen);
  /* Or no other program could name its stages; and operands in the wrong order stop here. */
  if (!bp_stage_name(job->place.project) && access(job->place.project, F_OK) != 0)
    return BP_FAIL(job->context, BP_BAD_INPUT, "there is no project %s, and the name of a new one ends in .bpdb",
                   job->place.project);
  return BP_OK;
}

static bp_status run(const bp_tool_call *call) {
  request job = {.context = call->context, .pool = call->pool, .options = &call->options, .out = {.pool = call->pool}};
  const char *name = call->operands.at[0];
  for (int i = 0; name && i < BP_LENGTH(COMMANDS); i++) {
    if (strcmp(COMMANDS[i].name, name) != 0) continue;
    BP_TRY(check_options(&job, &COMMANDS[i]));
    BP_TRY(take_operands(&job, &COMMANDS[i], &call->operands));
    return COMMANDS[i].work(&job);
  }
  return BP_FAIL(call->context, BP_BAD_ARGUMENT,
                 "%s%s%sthe commands are ls, log, cat, digest, query, put, set, rm, merge, pack and unpack",
                 name ? "unknown command '" : "", name ? name : "", name ? "'; " : "");
}

int main(int argc, char **argv) {
  return bp_run_tool(&(bp_tool){"proj-db", "COMMAND [options] PROJECT [OPERAND...]", SUMMARY, OPTIONS, run}, argc,
                     argv);
}
