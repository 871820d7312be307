/* Checked values from the stream's elements. The first fault is kept, and later calls give harmless values, so that a
   caller need only look at the status before it relies on them. */
#ifndef BP_FORMAT_STREAM_FIELDS_H
#define BP_FORMAT_STREAM_FIELDS_H

#include "base/bounds.h"
#include "format/xml/xml.h"
#include "model/model.h"

typedef struct {
  bp_context *context;
  const char *file_name;
  bp_model *model;
  bp_status status;
  bp_buffer bytes;
  bp_curve *curves;
  bp_surface *surfaces;
  int curve_count, surface_count;
} bp_stream_reader;

__attribute__((format(printf, 3, 4))) void bp_field_fault(bp_stream_reader *reader, const bp_xml_element *element,
                                                          const char *format, ...);

/* ELEMENT is a NAME with at most ATTRIBUTES, a list such as "curve start end", and holds only what is said. */
typedef enum { BP_HOLDS_NOTHING, BP_HOLDS_ELEMENTS, BP_HOLDS_TEXT } bp_content;
bool bp_field_expect(bp_stream_reader *reader, const bp_xml_element *element, const char *name, const char *attributes,
                     bp_content content);

/* In the model's pool; null if it is absent. */
const char *bp_field_name(bp_stream_reader *reader, const bp_xml_element *element, const char *attribute, bool needed);
/* The position of the value in CHOICES, which a null ends. */
int bp_field_choice(bp_stream_reader *reader, const bp_xml_element *element, const char *attribute,
                    const char *const *choices);
int bp_field_whole(bp_stream_reader *reader, const bp_xml_element *element, const char *attribute, int low, int high);
/* The stream counts from 1, and the result from 0. */
int bp_field_index(bp_stream_reader *reader, const bp_xml_element *element, const char *attribute, int count);
bp_vec bp_field_vec(bp_stream_reader *reader, const bp_xml_element *element, const char *attribute);
bp_vec bp_field_direction(bp_stream_reader *reader, const bp_xml_element *element, const char *attribute);

/* These attributes may be absent, which gives zero. */
double bp_field_number(bp_stream_reader *reader, const bp_xml_element *element, const char *attribute, double low);
bool bp_field_flag(bp_stream_reader *reader, const bp_xml_element *element, const char *attribute);
bp_colour bp_field_colour(bp_stream_reader *reader, const bp_xml_element *element);

/* The doubles in the element's text, which hold until the next call. */
const double *bp_field_array(bp_stream_reader *reader, const bp_xml_element *element, int *count);

bp_basis bp_stream_read_basis(bp_stream_reader *reader, const bp_xml_element *element);
/* Each fills the reader's array from the children of LIST. */
void bp_stream_read_curves(bp_stream_reader *reader, const bp_xml_element *list);
void bp_stream_read_surfaces(bp_stream_reader *reader, const bp_xml_element *list);

void bp_stream_read_layout(bp_stream_reader *reader, const bp_xml_element *element);
/* Writes nothing if LAYOUT is empty. */
void bp_stream_write_layout(bp_pool *scratch, const bp_layout *layout, bp_buffer *out);

/* After the bodies. */
void bp_stream_read_grading(bp_stream_reader *reader, const bp_xml_element *element);
/* Writes nothing if GRADING is null. */
void bp_stream_write_grading(const bp_grading *grading, bp_buffer *out);

#endif
