#include "model/summary_blades.h"

#include "blade/orderly.h"
#include "blade/slice.h"
#include "model/summary.h"

#include <string.h>

enum { COLUMN_WIDTH = 8 };

typedef struct {
  bp_pool *pool;
  const bp_row *row;
  const bp_stack *stack;
  bp_section_figures *figures;
  bool *measured;
} measuring;

static void measure_one(void *data, int index) {
  const measuring *job = data;
  bp_pool *pool = bp_pool_new(job->pool);
  job->measured[index] = bp_measure_section(pool, job->row, &job->stack->sections.at[index], &job->figures[index]);
  bp_pool_free(&pool);
}

/* The least distance between splitters is no throat. */
static void measure_stack(bp_context *context, bp_pool *pool, const bp_row *row, const bp_stack *stack,
                          const bp_doubles *spans, bp_blade_summary *blade) {
  int count = stack->sections.count;
  measuring job = {pool, row, stack, BP_NEW(pool, bp_section_figures, count), BP_NEW(pool, bool, count)};
  bp_parallel(context, count, measure_one, &job);
  for (int i = 0; i < spans->count; i++) {
    job.figures[i].span = spans->at[i];
    if (bp_name_has_stem(blade->name, "splitter")) job.figures[i].throat = NAN;
    if (job.measured[i]) BP_PUSH(pool, blade->sections, job.figures[i]);
  }
  if (!blade->sections.count) blade->fault = "its sections have no camber line";
}

/* The middle of its edges, in the meridional plane if there is one. */
static bp_vec section_place(const bp_row *row, const bp_section *section) {
  bp_vec sum = {0};
  double weight = 0;
  BP_EACH(item, section->points) {
    if (item->mark == BP_MARK_NONE) continue;
    double share = item->mark == BP_MARK_LEADING || item->mark == BP_MARK_TRAILING ? 1 : 0.5;
    sum = bp_along(sum, share, row->has_axis ? bp_row_meridional(row, item->point) : item->point);
    weight += share;
  }
  return bp_scale(sum, 1 / weight);
}

static bp_doubles stack_spans(bp_pool *pool, const bp_row *row, const bp_stack *stack) {
  bp_doubles spans = {0};
  double length = 0;
  BP_EACH(section, stack->sections) {
    if (spans.count) length += bp_distance(section_place(row, section - 1), section_place(row, section));
    BP_PUSH(pool, spans, length);
  }
  BP_EACH(span, spans) *span /= length;
  return spans;
}

static void keep_fault(const bp_context *context, bp_pool *pool, bp_blade_summary *blade) {
  blade->fault = bp_format(pool, "%s", bp_context_message(context));
}

static bp_blade_summary summarise_stack(bp_context *context, bp_pool *pool, const bp_model *model,
                                        const bp_stack *stack) {
  bp_blade_summary blade = {.name = stack->name};
  bp_stack orderly;
  if (bp_orderly_stack(context, pool, &model->row, &model->layout, stack, &orderly) != BP_OK) {
    keep_fault(context, pool, &blade);
    return blade;
  }
  bp_doubles spans = stack_spans(pool, &model->row, &orderly);
  measure_stack(context, pool, &model->row, &orderly, &spans, &blade);
  return blade;
}

bp_blade_summaries bp_summarise_blades(bp_context *context, bp_pool *pool, const bp_model *model, int count) {
  const bp_brep *brep = &model->brep;
  bp_blade_summaries blades = {0};
  bp_ints bodies = bp_bladed_bodies(pool, brep);
  if (!bodies.count) {
    BP_EACH(stack, model->layout.stacks) BP_PUSH(pool, blades, summarise_stack(context, pool, model, stack));
    return blades;
  }
  bp_layout layout = bp_layout_with_walls(pool, brep, &model->row, &model->layout);
  bp_found_blades found = bp_find_blades(pool, brep, &model->row, &bodies);
  BP_EACH(item, found) {
    bp_blade_summary blade = {.name = item->name, .body = brep->bodies.at[item->body].name};
    bp_slicer slicer;
    bp_stack stack;
    bp_doubles spans;
    if (bp_slicer_init(context, pool, brep, &model->row, &layout, item, &slicer) == BP_OK &&
        bp_slice_profiles(context, pool, &slicer, count, &stack, &spans) == BP_OK)
      measure_stack(context, pool, &model->row, &stack, &spans, &blade);
    else
      keep_fault(context, pool, &blade);
    BP_PUSH(pool, blades, blade);
  }
  return blades;
}

typedef struct {
  const char *key;
  const char *heading[2];
  const char *unit;
  double value;
} figure;
typedef struct {
  figure at[15];
} figure_list;

static figure_list list_figures(const bp_section_figures *of) {
  const bp_edge_figures *leading = &of->edges[0], *trailing = &of->edges[1];
  return (figure_list){{{"span", {"", "span"}, "%", of->span},
                        {"radius", {"", "radius"}, "mm", of->radius},
                        {"chord", {"", "chord"}, "mm", of->chord},
                        {"stagger", {"", "stagger"}, "deg", of->stagger / BP_DEGREE},
                        {"inlet_angle", {"inlet", "angle"}, "deg", leading->angle / BP_DEGREE},
                        {"exit_angle", {"exit", "angle"}, "deg", trailing->angle / BP_DEGREE},
                        {"camber", {"", "camber"}, "deg", of->camber / BP_DEGREE},
                        {"max_thickness", {"max", "thick"}, "mm", of->thickness},
                        {"max_thickness_at", {"at", "chord"}, "%", of->thickness_at},
                        {"leading_radius", {"LE", "radius"}, "mm", leading->radius},
                        {"leading_base", {"LE", "base"}, "mm", leading->base},
                        {"trailing_radius", {"TE", "radius"}, "mm", trailing->radius},
                        {"trailing_base", {"TE", "base"}, "mm", trailing->base},
                        {"pitch", {"", "pitch"}, "mm", of->pitch},
                        {"throat", {"", "throat"}, "mm", of->throat}}};
}

static void report_section(bp_context *context, const bp_section_figures *section) {
  figure_list figures = list_figures(section);
  bp_report_object(context, NULL);
  for (int i = 0; i < BP_LENGTH(figures.at); i++)
    if (isfinite(figures.at[i].value)) bp_report_number(context, figures.at[i].key, figures.at[i].value);
  bp_report_close(context);
}

void bp_report_blades(bp_context *context, const bp_blade_summaries *blades) {
  bp_report_array(context, "blade_figures");
  BP_EACH(blade, *blades) {
    bp_report_object(context, NULL);
    bp_report_text(context, "name", blade->name);
    bp_report_text(context, "body", blade->body);
    if (blade->fault) bp_report_text(context, "not_measured", blade->fault);
    bp_report_array(context, "sections");
    BP_EACH(section, blade->sections) report_section(context, section);
    bp_report_close(context);
    bp_report_close(context);
  }
  bp_report_close(context);
}

static void put_cell(bp_buffer *out, const figure *cell) {
  bool is_length = strcmp(cell->unit, "mm") == 0, is_share = strcmp(cell->unit, "%") == 0;
  if (!isfinite(cell->value))
    bp_buffer_format(out, "%*s", COLUMN_WIDTH, "-");
  else if (is_length)
    bp_buffer_format(out, " %*.*f", COLUMN_WIDTH - 1, cell->value < 100 ? 3 : cell->value < 1e4 ? 2 : 0, cell->value);
  else
    bp_buffer_format(out, " %*.*f", COLUMN_WIDTH - 1, is_share ? 1 : 2, is_share ? 100 * cell->value : cell->value);
}

/* A column that no section has a value for is left out. */
static void put_table(bp_buffer *out, const bp_blade_summary *blade) {
  figure_list figures = {0};
  bool shown[BP_LENGTH(figures.at)] = {0};
  BP_EACH(section, blade->sections) {
    figures = list_figures(section);
    for (int i = 0; i < BP_LENGTH(shown); i++) shown[i] |= isfinite(figures.at[i].value);
  }
  for (int line = 0; line < 3; line++) {
    int end = BP_LENGTH(shown);
    while (line == 0 && end > 0 && (!shown[end - 1] || !*figures.at[end - 1].heading[0])) end--;
    for (int i = 0; i < end; i++)
      if (shown[i])
        bp_buffer_format(out, "%*s", COLUMN_WIDTH, line < 2 ? figures.at[i].heading[line] : figures.at[i].unit);
    bp_buffer_text(out, "\n");
  }
  BP_EACH(section, blade->sections) {
    figures = list_figures(section);
    for (int i = 0; i < BP_LENGTH(shown); i++)
      if (shown[i]) put_cell(out, &figures.at[i]);
    bp_buffer_text(out, "\n");
  }
}

void bp_describe_blades(bp_buffer *out, const bp_blade_summaries *blades) {
  BP_EACH(blade, *blades) {
    bp_put_printable(out, "\nsections of ", blade->name);
    if (blade->body && strcmp(blade->body, blade->name) != 0) bp_put_printable(out, " in ", blade->body);
    if (blade->fault) bp_put_printable(out, "\n  not measured: ", blade->fault);
    bp_buffer_text(out, "\n");
    if (!blade->fault) put_table(out, blade);
  }
}
