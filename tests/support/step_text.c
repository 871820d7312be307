#include "support/step_text.h"

#include "base/buffer.h"
#include "brep/check.h"
#include "format/step/step_read.h"

#include <string.h>

enum { FIRST_NESTED = 1000 };

static const char common[] =
    "#1=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#4,#5))REPRESENTATION_CONTEXT('',''));\n"
    "#2=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(("
    "<(CONVERSION_BASED_UNIT('INCH',<LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#4)>)LENGTH_UNIT()NAMED_UNIT(*))>,"
    "<(CONVERSION_BASED_UNIT('DEGREE',<PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.01745),#5)>)"
    "NAMED_UNIT(*)PLANE_ANGLE_UNIT())>))REPRESENTATION_CONTEXT('',''));\n"
    "#3=AXIS2_PLACEMENT_3D('',[0,0,0],$,$);\n"
    "#4=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));\n"
    "#5=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));\n";

typedef struct {
  const char *at;
  bp_buffer nested;
  int next;
} expansion;

static void expand(expansion *job, char closing, bp_buffer *out) {
  static const char openings[] = "<[{", closings[] = ">]}";
  static const char *const starts[] = {"", "CARTESIAN_POINT('',(", "DIRECTION('',("};
  while (*job->at && *job->at != closing) {
    const char *opening = strchr(openings, *job->at++);
    if (!opening) {
      bp_buffer_add(out, job->at - 1, 1);
      continue;
    }
    bp_buffer inner = {.pool = out->pool};
    bp_buffer_text(&inner, "");
    expand(job, closings[opening - openings], &inner);
    job->at += *job->at != '\0';
    bp_buffer_format(&job->nested, "#%d=%s%s%s;\n", job->next, starts[opening - openings], inner.bytes,
                     opening == openings ? "" : "))");
    bp_buffer_format(out, "#%d", job->next++);
  }
}

const char *step_file(unit *u, const char *data) {
  expansion job = {bp_format(u->pool, "%s\n%s", data, common), {.pool = u->pool}, FIRST_NESTED};
  bp_buffer text = {.pool = u->pool};
  bp_buffer_text(&text, "ISO-10303-21;\nHEADER;\nFILE_NAME('','',(''),(''),'','test','');\n"
                        "FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n");
  expand(&job, '\0', &text);
  bp_buffer_format(&text, "%sENDSEC;\nEND-ISO-10303-21;\n", job.nested.bytes);
  return text.bytes;
}

bp_status step_read_bytes(unit *u, const char *bytes, size_t size) {
  bp_model_free(&u->model);
  u->model = bp_model_new();
  bp_context_clear(u->context);
  bp_pool *scratch = bp_pool_new(u->pool);
  bp_buffer copy = {.pool = scratch};
  bp_buffer_add(&copy, bytes, size);
  bp_status status = bp_step_file_read(u->context, scratch, "part.stp", copy.bytes, size, u->model);
  bp_pool_free(&scratch);
  if (status == BP_OK) assert_ok(u->context, bp_check_structure(u->context, &u->model->brep));
  return status;
}

bp_status step_try(unit *u, const char *data) {
  const char *text = step_file(u, data);
  return step_read_bytes(u, text, strlen(text));
}

const bp_brep *step_read(unit *u, const char *data) {
  assert_ok(u->context, step_try(u, data));
  const bp_brep *brep = &u->model->brep;
  BP_EACH(body, brep->bodies) assert_ok(u->context, bp_check_body(u->context, u->pool, brep, body, NULL));
  return brep;
}

const char *step_cube(unit *u, int first, const char *name, double low, double high) {
  static const int sides[6][4] = {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}};
  bp_buffer text = {.pool = u->pool};
  bp_buffer_format(&text, "#%d=FACETED_BREP('%s',#%d);\n#%d=CLOSED_SHELL('',(", first, name, first + 9, first + 9);
  for (int i = 0; i < BP_LENGTH(sides); i++)
    bp_buffer_format(&text, "%s<FACE('',(<FACE_OUTER_BOUND('',<POLY_LOOP('',(#%d,#%d,#%d,#%d))>,.T.)>))>", i ? "," : "",
                     first + 1 + sides[i][0], first + 1 + sides[i][1], first + 1 + sides[i][2],
                     first + 1 + sides[i][3]);
  bp_buffer_text(&text, "));\n");
  for (int i = 0; i < 8; i++)
    bp_buffer_format(&text, "#%d=CARTESIAN_POINT('',(%g,%g,%g));\n", first + 1 + i, i & 1 ? high : low,
                     i & 2 ? high : low, i & 4 ? high : low);
  return text.bytes;
}
