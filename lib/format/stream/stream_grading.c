/* The stream's graded material. */
#include "format/stream/coding.h"
#include "format/stream/fields.h"

void bp_stream_write_grading(const bp_grading *grading, bp_buffer *out) {
  if (!grading) return;
  size_t size = (size_t)bp_volume_size(&grading->volume);
  bp_buffer_text(out, "<field");
  bp_put_name(out, "body", grading->body);
  bp_put_numbers(out, "deviation", &grading->deviation, 1);
  bp_buffer_text(out, grading->hollow ? " hollow=\"true\">\n" : ">\n");
  for (const bp_basis *basis = grading->volume.bases; basis < grading->volume.bases + 3; basis++) {
    bp_buffer_format(out, " <knots degree=\"%d\">", basis->degree);
    bp_encode_doubles(out, basis->knots, (size_t)bp_knot_count(basis));
    bp_buffer_text(out, "</knots>\n");
  }
  bp_buffer_text(out, " <net>");
  bp_encode_doubles(out, (const double *)grading->volume.points, 3 * size);
  bp_buffer_text(out, "</net>\n <fractions>");
  bp_encode_doubles(out, grading->fractions, (size_t)(grading->materials.count - 1) * size);
  bp_buffer_text(out, "</fractions>\n");
  BP_EACH(material, grading->materials) {
    bp_buffer_format(out, " <material name=\"%s\"", material->name);
    for (int p = 0; p < BP_PROPERTY_COUNT; p++) bp_put_numbers(out, bp_properties[p].name, &material->properties[p], 1);
    bp_buffer_text(out, "/>\n");
  }
  bp_buffer_text(out, "</field>\n");
}

static bool suits_volume(const bp_basis *basis, int degree) {
  if (basis->degree != degree || degree > BP_VOLUME_DEGREE || bp_basis_start(basis) != 0 || bp_basis_end(basis) != 1)
    return false;
  for (int i = degree; i < basis->count; i++)
    if (basis->knots[i + 1] - basis->knots[i] < 1e-12) return false;
  return true;
}

static void *read_numbers(bp_stream_reader *reader, const bp_xml_element *element, const char *name, double expected) {
  int count = 0;
  bp_field_expect(reader, element, name, "", BP_HOLDS_TEXT);
  const double *values = bp_field_array(reader, element, &count);
  if (count != expected) bp_field_fault(reader, element, "it holds %d numbers, where %.0f are due", count, expected);
  return BP_CLONE(reader->model->pool, values, count);
}

static void read_material(bp_stream_reader *reader, const bp_xml_element *element, bp_materials *materials) {
  bp_field_expect(reader, element, "material", "name " BP_PROPERTY_NAMES, BP_HOLDS_NOTHING);
  bp_material material = {.name = bp_field_name(reader, element, "name", true)};
  if (!bp_is_material_name(material.name) || bp_find_quantity(materials, material.name) >= 0)
    bp_field_fault(reader, element, "its name is taken, or is not one for a material");
  for (int p = 0; p < BP_PROPERTY_COUNT; p++) {
    const bp_property_kind *kind = &bp_properties[p];
    material.properties[p] = bp_field_number(reader, element, kind->name, kind->least);
    if (!bp_xml_value(element, kind->name) || material.properties[p] > kind->most)
      bp_field_fault(reader, element, "its %s is missing or over %g", kind->name, kind->most);
  }
  BP_PUSH(reader->model->pool, *materials, material);
}

static void check_fractions(bp_stream_reader *reader, const bp_xml_element *element, const bp_grading *grading) {
  int size = reader->status == BP_OK ? bp_volume_size(&grading->volume) : 0;
  for (int n = 0; n < size; n++) {
    double rest = 1;
    for (int m = 0; m + 1 < grading->materials.count; m++) {
      double fraction = grading->fractions[m * size + n];
      if (fraction < 0 || fraction > rest + 1e-12)
        bp_field_fault(reader, element, "at control point %d the fractions are negative or add up to over 1", n + 1);
      rest -= fraction;
    }
  }
}

void bp_stream_read_grading(bp_stream_reader *reader, const bp_xml_element *element) {
  enum { FIXED_PARTS = 5 };
  bp_field_expect(reader, element, "field", "body deviation hollow", BP_HOLDS_ELEMENTS);
  bp_grading *grading = BP_NEW(reader->model->pool, bp_grading, 1);
  grading->body = bp_field_name(reader, element, "body", true);
  grading->deviation = bp_field_number(reader, element, "deviation", 0);
  grading->hollow = bp_field_flag(reader, element, "hollow");
  int materials = element->child_count - FIXED_PARTS, body = bp_find_body(&reader->model->brep, grading->body);
  if (body == BP_NONE || reader->model->brep.bodies.at[body].kind == BP_WIRE)
    bp_field_fault(reader, element, "there is no body '%.40s' with faces", grading->body);
  if (materials < 2 || materials > BP_MOST_MATERIALS)
    bp_field_fault(reader, element, "it needs three <knots>, <net>, <fractions> and 2 to %d materials",
                   BP_MOST_MATERIALS);
  if (reader->status != BP_OK) return;
  const bp_xml_element *part = element->first;
  double size = 1;
  for (bp_basis *basis = grading->volume.bases; basis < grading->volume.bases + 3; basis++, part = part->next) {
    *basis = bp_stream_read_basis(reader, part);
    if (reader->status == BP_OK && !suits_volume(basis, grading->volume.bases[0].degree))
      bp_field_fault(reader, part,
                     "a field's knots run from 0 to 1 with none repeated between, and have one degree of at most %d",
                     BP_VOLUME_DEGREE);
    size *= basis->count;
  }
  grading->volume.points = read_numbers(reader, part, "net", 3 * size);
  grading->fractions = read_numbers(reader, part->next, "fractions", (materials - 1) * size);
  for (const bp_xml_element *item = part->next->next; item; item = item->next)
    read_material(reader, item, &grading->materials);
  check_fractions(reader, part->next, grading);
  reader->model->grading = grading;
}
