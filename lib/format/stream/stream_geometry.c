/* Reading the stream's curves and surfaces. */
#include "format/stream/fields.h"

#include <string.h>

static const double SQUARE_SLACK = 1e-6;

bp_basis bp_stream_read_basis(bp_stream_reader *reader, const bp_xml_element *element) {
  bp_field_expect(reader, element, "knots", "degree", BP_HOLDS_TEXT);
  int degree = bp_field_whole(reader, element, "degree", 1, BP_MAX_DEGREE), count = 0;
  const double *knots = bp_field_array(reader, element, &count);
  bp_basis basis = {degree, count - degree - 1, BP_CLONE(reader->model->pool, knots, count)};
  const char *fault = bp_basis_fault(&basis);
  if (fault) bp_field_fault(reader, element, "%s", fault);
  return basis;
}

static bp_control *read_points(bp_stream_reader *reader, const bp_xml_element *element, long expected) {
  static const char *const layouts[] = {"xy", "xyz", "xyw", "xyzw", NULL};
  bp_field_expect(reader, element, "points", "layout", BP_HOLDS_TEXT);
  const char *layout = layouts[bp_field_choice(reader, element, "layout", layouts)];
  bool has_z = strchr(layout, 'z') != NULL, has_w = strchr(layout, 'w') != NULL;
  int width = (int)strlen(layout), count = 0;
  const double *values = bp_field_array(reader, element, &count);
  if (count % width || count / width != expected)
    bp_field_fault(reader, element, "it holds %d numbers, where the knots call for %ld points", count, expected);
  if (reader->status != BP_OK) return NULL;
  bp_control *points = bp_resize(reader->model->pool, NULL, (size_t)expected, sizeof *points);
  for (long i = 0; i < expected; i++, values += width) {
    points[i] = (bp_control){values[0], values[1], has_z ? values[2] : 0, has_w ? values[width - 1] : 1};
    double reach = fabs(points[i].x) + fabs(points[i].y) + fabs(points[i].z) + 1;
    if (has_w && reach > BP_LARGEST_NUMBER * points[i].w)
      bp_field_fault(reader, element, "the weight of point %ld is %g, which is too low", i + 1, points[i].w);
  }
  return points;
}

static bool expect_parts(bp_stream_reader *reader, const bp_xml_element *element, const char *name, int least,
                         int most) {
  bp_field_expect(reader, element, name, "", BP_HOLDS_ELEMENTS);
  if (element->child_count < least || element->child_count > most)
    bp_field_fault(reader, element, "it has too %s parts", element->child_count < least ? "few" : "many");
  return reader->status == BP_OK;
}

void bp_stream_read_curves(bp_stream_reader *reader, const bp_xml_element *list) {
  reader->curves = BP_NEW(reader->model->pool, bp_curve, list->child_count);
  BP_XML_EACH(element, list) {
    if (!expect_parts(reader, element, "curve", 2, 2)) return;
    bp_curve *curve = &reader->curves[reader->curve_count++];
    curve->basis = bp_stream_read_basis(reader, element->first);
    curve->points = read_points(reader, element->last, curve->basis.count);
  }
}

/* Writers take the layout that a shape promises for granted. */
static bool suits_shape(const bp_surface *surface) {
  if (surface->shape.kind == BP_FREEFORM) return true;
  if (surface->shape.kind == BP_PLANE) return surface->u.count == 2 && surface->v.count == 2;
  return surface->u.degree == 2 && surface->u.count % 2 == 1;
}

static void read_shape(bp_stream_reader *reader, const bp_xml_element *element, bp_surface *surface) {
  bp_field_expect(reader, element, "shape", "kind origin axis reference radius minor-radius half-angle",
                  BP_HOLDS_NOTHING);
  bp_shape *shape = &surface->shape;
  shape->kind = bp_field_choice(reader, element, "kind", bp_shape_names);
  shape->origin = bp_field_vec(reader, element, "origin");
  shape->axis = bp_field_direction(reader, element, "axis");
  shape->reference = bp_field_direction(reader, element, "reference");
  shape->radius = bp_field_number(reader, element, "radius", -BP_LARGEST_NUMBER);
  shape->minor_radius = bp_field_number(reader, element, "minor-radius", 0);
  shape->half_angle = bp_field_number(reader, element, "half-angle", -BP_PI);
  if (fabs(bp_dot(shape->axis, shape->reference)) > SQUARE_SLACK)
    bp_field_fault(reader, element, "its axis and reference are not perpendicular");
  if (!suits_shape(surface)) bp_field_fault(reader, element, "the surface's knots are not those of its kind");
}

void bp_stream_read_surfaces(bp_stream_reader *reader, const bp_xml_element *list) {
  reader->surfaces = BP_NEW(reader->model->pool, bp_surface, list->child_count);
  BP_XML_EACH(element, list) {
    if (!expect_parts(reader, element, "surface", 3, 4)) return;
    bp_surface *surface = &reader->surfaces[reader->surface_count++];
    const bp_xml_element *points = element->first->next->next;
    surface->u = bp_stream_read_basis(reader, element->first);
    surface->v = bp_stream_read_basis(reader, element->first->next);
    surface->points = read_points(reader, points, (long)surface->u.count * surface->v.count);
    if (points->next) read_shape(reader, points->next, surface);
  }
}
