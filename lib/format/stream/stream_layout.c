/* The stream's sections and wall lines. */
#include "format/stream/coding.h"
#include "format/stream/fields.h"

#include <string.h>

enum { LEAST_SECTION = 3, LEAST_WALL = 2 };

static const char *const MARKS[] = {"leading", "trailing", "leading-corner", "trailing-corner", NULL};
static const char *const END_STYLES[] = {"round", "cut", NULL};

static void put_section(bp_pool *scratch, bp_buffer *out, const bp_section *section) {
  double *values = BP_NEW(scratch, double, 3 * section->points.count), *next = values;
  BP_EACH(item, section->points) {
    *next++ = item->point.x;
    *next++ = item->point.y;
    *next++ = item->point.z;
  }
  bp_buffer_text(out, "  <section");
  bp_put_name(out, "name", section->name);
  bp_buffer_text(out, "><points>");
  bp_encode_doubles(out, values, (size_t)(next - values));
  bp_buffer_text(out, "</points>");
  for (int i = 0; i < section->points.count; i++) {
    bp_mark mark = section->points.at[i].mark;
    if (mark != BP_MARK_NONE) bp_buffer_format(out, "<mark point=\"%d\" kind=\"%s\"/>", i + 1, MARKS[mark - 1]);
  }
  bp_buffer_text(out, "</section>\n");
}

static void put_wall(bp_pool *scratch, bp_buffer *out, const char *name, const bp_wall_line *wall) {
  if (!wall->points.count) return;
  double *values = BP_NEW(scratch, double, 2 * wall->points.count), *next = values;
  BP_EACH(point, wall->points) {
    *next++ = point->x;
    *next++ = point->y;
  }
  bp_buffer_format(out, " <%s%s>", name, wall->straight ? " straight=\"true\"" : "");
  bp_encode_doubles(out, values, (size_t)(next - values));
  bp_buffer_format(out, "</%s>\n", name);
}

void bp_stream_write_layout(bp_pool *scratch, const bp_layout *layout, bp_buffer *out) {
  bool gap = layout->tip_gap[0] != 0 || layout->tip_gap[1] != 0;
  if (!layout->stacks.count && !layout->hub.points.count && !layout->shroud.points.count && !gap) return;
  bp_buffer_text(out, "<layout");
  for (int end = 0; end < 2; end++)
    if (layout->tip_gap[end] != 0)
      bp_put_numbers(out, end ? "trailing-tip-gap" : "leading-tip-gap", &layout->tip_gap[end], 1);
  bp_buffer_text(out, ">\n");
  BP_EACH(stack, layout->stacks) {
    bp_buffer_text(out, " <stack");
    bp_put_name(out, "name", stack->name);
    if (stack->leading != BP_END_UNKNOWN) bp_put_name(out, "leading", END_STYLES[stack->leading - 1]);
    if (stack->trailing != BP_END_UNKNOWN) bp_put_name(out, "trailing", END_STYLES[stack->trailing - 1]);
    bp_buffer_text(out, ">\n");
    BP_EACH(section, stack->sections) put_section(scratch, out, section);
    bp_buffer_text(out, " </stack>\n");
  }
  put_wall(scratch, out, "hub", &layout->hub);
  put_wall(scratch, out, "shroud", &layout->shroud);
  bp_buffer_text(out, "</layout>\n");
}

/* Gives the count of points, each of WIDTH numbers; 0 after a fault. */
static int read_points(bp_stream_reader *reader, const bp_xml_element *element, int width, int least,
                       const double **values) {
  int count = 0;
  *values = bp_field_array(reader, element, &count);
  if (count % width || count < least * width)
    bp_field_fault(reader, element, "it needs at least %d points of %d numbers each", least, width);
  for (int i = width; i < count && reader->status == BP_OK; i += width)
    if (memcmp(*values + i - width, *values + i, (size_t)width * sizeof **values) == 0)
      bp_field_fault(reader, element, "point %d is given twice", i / width);
  return reader->status == BP_OK ? count / width : 0;
}

static bp_section read_section(bp_stream_reader *reader, const bp_xml_element *element) {
  bp_field_expect(reader, element, "section", "name", BP_HOLDS_ELEMENTS);
  bp_section section = {.name = bp_field_name(reader, element, "name", false)};
  if (!element->first) bp_field_fault(reader, element, "it has no <points>");
  if (!element->first || !bp_field_expect(reader, element->first, "points", "", BP_HOLDS_TEXT)) return section;
  const double *values = NULL;
  int count = read_points(reader, element->first, 3, LEAST_SECTION, &values);
  for (int i = 0; i < count; i++, values += 3)
    BP_PUSH(reader->model->pool, section.points, (bp_section_point){.point = {values[0], values[1], values[2]}});
  for (const bp_xml_element *mark = element->first->next; mark && section.points.at; mark = mark->next) {
    bp_field_expect(reader, mark, "mark", "point kind", BP_HOLDS_NOTHING);
    int point = bp_field_index(reader, mark, "point", count);
    section.points.at[point].mark = (bp_mark)(1 + bp_field_choice(reader, mark, "kind", MARKS));
  }
  return section;
}

static bp_end_style read_end_style(bp_stream_reader *reader, const bp_xml_element *element, const char *attribute) {
  if (!bp_xml_value(element, attribute)) return BP_END_UNKNOWN;
  return (bp_end_style)(1 + bp_field_choice(reader, element, attribute, END_STYLES));
}

static bp_stack read_stack(bp_stream_reader *reader, const bp_xml_element *element) {
  bp_field_expect(reader, element, "stack", "name leading trailing", BP_HOLDS_ELEMENTS);
  bp_stack stack = {.name = bp_field_name(reader, element, "name", true)};
  stack.leading = read_end_style(reader, element, "leading");
  stack.trailing = read_end_style(reader, element, "trailing");
  if (!element->first) bp_field_fault(reader, element, "it has no section");
  BP_XML_EACH(child, element) BP_PUSH(reader->model->pool, stack.sections, read_section(reader, child));
  return stack;
}

static void read_wall(bp_stream_reader *reader, const bp_xml_element *element, bp_wall_line *wall) {
  bp_field_expect(reader, element, element->name, "straight", BP_HOLDS_TEXT);
  if (wall->points.count) bp_field_fault(reader, element, "there is more than one");
  wall->straight = bp_field_flag(reader, element, "straight");
  const double *values = NULL;
  int count = read_points(reader, element, 2, LEAST_WALL, &values);
  for (int i = 0; i < count; i++, values += 2) {
    if (values[1] < 0) bp_field_fault(reader, element, "point %d has a negative radius", i + 1);
    BP_PUSH(reader->model->pool, wall->points, bp_uv(values[0], values[1]));
  }
}

void bp_stream_read_layout(bp_stream_reader *reader, const bp_xml_element *element) {
  bp_layout *layout = &reader->model->layout;
  bp_field_expect(reader, element, "layout", "leading-tip-gap trailing-tip-gap", BP_HOLDS_ELEMENTS);
  layout->tip_gap[0] = bp_field_number(reader, element, "leading-tip-gap", 0);
  layout->tip_gap[1] = bp_field_number(reader, element, "trailing-tip-gap", 0);
  BP_XML_EACH(child, element) {
    if (strcmp(child->name, "hub") == 0)
      read_wall(reader, child, &layout->hub);
    else if (strcmp(child->name, "shroud") == 0)
      read_wall(reader, child, &layout->shroud);
    else
      BP_PUSH(reader->model->pool, layout->stacks, read_stack(reader, child));
  }
}
