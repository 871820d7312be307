#include "format/stream/fields.h"

#include "base/number.h"
#include "format/stream/coding.h"

#include <string.h>

static const char SPACES[] = " \t\r\n";
static const double UNIT_SLACK = 1e-6;

void bp_field_fault(bp_stream_reader *reader, const bp_xml_element *element, const char *format, ...) {
  if (reader->status != BP_OK) return;
  bp_buffer cause = {.pool = reader->bytes.pool};
  va_list arguments;
  va_start(arguments, format);
  bp_buffer_vformat(&cause, format, arguments);
  va_end(arguments);
  reader->status = BP_FAIL(reader->context, BP_BAD_INPUT, "%s:%d: <%s>: %s; the stream is damaged, so make it again",
                           reader->file_name, element->line, element->name, cause.bytes);
}

static bool is_listed(const char *word, const char *list) {
  size_t length = strlen(word);
  for (const char *at = strstr(list, word); at; at = strstr(at + 1, word))
    if ((at == list || at[-1] == ' ') && (at[length] == ' ' || !at[length])) return true;
  return false;
}

static bool is_blank(const char *text) { return !text[strspn(text, SPACES)]; }

bool bp_field_expect(bp_stream_reader *reader, const bp_xml_element *element, const char *name, const char *attributes,
                     bp_content content) {
  if (strcmp(element->name, name) != 0) bp_field_fault(reader, element, "<%s> should stand here", name);
  for (int i = 0; i < element->attribute_count; i++)
    if (!is_listed(element->attributes[i].name, attributes))
      bp_field_fault(reader, element, "it takes no attribute '%s'", element->attributes[i].name);
  if (content != BP_HOLDS_ELEMENTS && element->first) bp_field_fault(reader, element, "it takes no elements");
  if ((content != BP_HOLDS_TEXT && !is_blank(element->text)) || !is_blank(element->tail))
    bp_field_fault(reader, element, "there is stray text in or after it");
  return reader->status == BP_OK;
}

static const char *needed_value(bp_stream_reader *reader, const bp_xml_element *element, const char *attribute) {
  const char *value = bp_xml_value(element, attribute);
  if (!value) bp_field_fault(reader, element, "it has no '%s'", attribute);
  return value ? value : "";
}

const char *bp_field_name(bp_stream_reader *reader, const bp_xml_element *element, const char *attribute, bool needed) {
  const char *value = needed ? needed_value(reader, element, attribute) : bp_xml_value(element, attribute);
  return value ? bp_decode_name(reader->model->pool, value) : NULL;
}

int bp_field_choice(bp_stream_reader *reader, const bp_xml_element *element, const char *attribute,
                    const char *const *choices) {
  const char *value = needed_value(reader, element, attribute);
  int choice = bp_find_word(choices, value);
  if (choice < 0) bp_field_fault(reader, element, "%s=\"%.40s\" is not known", attribute, value);
  return choice < 0 ? 0 : choice;
}

int bp_field_whole(bp_stream_reader *reader, const bp_xml_element *element, const char *attribute, int low, int high) {
  const char *text = needed_value(reader, element, attribute), *end = text + strlen(text);
  int value = 0;
  if (bp_parse_int(text, end, &value) == end && value >= low && value <= high) return value;
  bp_field_fault(reader, element, "%s=\"%.40s\" is not a whole number from %d to %d", attribute, text, low, high);
  return low;
}

int bp_field_index(bp_stream_reader *reader, const bp_xml_element *element, const char *attribute, int count) {
  return bp_field_whole(reader, element, attribute, 1, count) - 1;
}

static void read_numbers(bp_stream_reader *reader, const bp_xml_element *element, const char *attribute, double low,
                         double high, double *values, int count) {
  const char *text = needed_value(reader, element, attribute), *end = text + strlen(text), *at = text;
  for (int i = 0; i < count && at; i++) {
    size_t spaces = strspn(at, SPACES);
    at = i && !spaces ? NULL : bp_parse_double(at + spaces, end, &values[i]);
    if (values[i] < low || values[i] > high) at = NULL;
  }
  if (at && is_blank(at)) return;
  bp_field_fault(reader, element, "%s=\"%.80s\" is not %s from %g to %g", attribute, text,
                 count == 1 ? "a number" : "three numbers", low, high);
}

bp_vec bp_field_vec(bp_stream_reader *reader, const bp_xml_element *element, const char *attribute) {
  double values[3] = {0};
  read_numbers(reader, element, attribute, -BP_LARGEST_NUMBER, BP_LARGEST_NUMBER, values, 3);
  return bp_xyz(values[0], values[1], values[2]);
}

bp_vec bp_field_direction(bp_stream_reader *reader, const bp_xml_element *element, const char *attribute) {
  bp_vec direction = bp_field_vec(reader, element, attribute);
  if (fabs(bp_norm(direction) - 1) > UNIT_SLACK) bp_field_fault(reader, element, "'%s' is no unit vector", attribute);
  return direction;
}

double bp_field_number(bp_stream_reader *reader, const bp_xml_element *element, const char *attribute, double low) {
  double value = 0;
  if (bp_xml_value(element, attribute)) read_numbers(reader, element, attribute, low, BP_LARGEST_NUMBER, &value, 1);
  return value;
}

bool bp_field_flag(bp_stream_reader *reader, const bp_xml_element *element, const char *attribute) {
  static const char *const choices[] = {"false", "true", NULL};
  return bp_xml_value(element, attribute) && bp_field_choice(reader, element, attribute, choices);
}

bp_colour bp_field_colour(bp_stream_reader *reader, const bp_xml_element *element) {
  double values[3] = {0};
  bool given = bp_xml_value(element, "colour") != NULL;
  if (given) read_numbers(reader, element, "colour", 0, 1, values, 3);
  return (bp_colour){given, values[0], values[1], values[2]};
}

const double *bp_field_array(bp_stream_reader *reader, const bp_xml_element *element, int *count) {
  if (!bp_decode_doubles(element->text, &reader->bytes)) bp_field_fault(reader, element, "it is not doubles in base64");
  const double *values = (const double *)reader->bytes.bytes;
  size_t size = reader->bytes.size / sizeof *values;
  for (size_t i = 0; i < size; i++)
    if (!(fabs(values[i]) <= BP_LARGEST_NUMBER))
      bp_field_fault(reader, element, "number %zu is %g, which is out of range", i + 1, values[i]);
  *count = reader->status == BP_OK ? (int)size : 0;
  return values;
}
