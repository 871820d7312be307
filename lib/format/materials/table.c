#include "format/materials/table.h"

#include "base/bounds.h"
#include "base/file.h"
#include "base/number.h"
#include "format/xml/xml.h"

#include <string.h>

/* In the program, so that it needs no file. hom-diffuse(1) shows it, and says where the values come from. */
static const char BUILT_IN[] = "<materials>\n"
                               " <material name='Al6061' conductivity='180' tensile='145' compressive='145'\n"
                               "   density='2700' stiffness='68900' poisson='0.33' expansion='23.6e-6'/>\n"
                               " <material name='SiC' conductivity='25' tensile='0' compressive='8300'\n"
                               "   density='3210' stiffness='410000' poisson='0.14' expansion='4e-6'/>\n"
                               " <material name='Ti6Al4V' conductivity='6.7' tensile='950' compressive='970'\n"
                               "   density='4430' stiffness='113800' poisson='0.342' expansion='8.6e-6'/>\n"
                               "</materials>\n";

static int find_material(const bp_materials *table, const char *name) {
  int found = bp_find_quantity(table, name);
  return found < table->count ? found : -1;
}

/* What is wrong, or null. */
static const char *read_property(bp_pool *pool, const bp_xml_attribute *attribute, bp_material *material) {
  int property = bp_find_quantity(&(bp_materials){0}, attribute->name);
  if (property < 0) return bp_format(pool, "'%s' is none of name like " BP_PROPERTY_NAMES, attribute->name);
  const bp_property_kind *kind = &bp_properties[property];
  const char *text = attribute->value + strspn(attribute->value, " ");
  double *value = &material->properties[property];
  const char *end = bp_parse_double(text, text + strlen(text), value);
  if (end && !end[strspn(end, " ")] && *value >= kind->least && *value <= kind->most) return NULL;
  return bp_format(pool, "%s=\"%.40s\" is not a number from %g to %g %s", kind->name, text, kind->least, kind->most,
                   kind->unit);
}

static const char *read_material(bp_pool *pool, const bp_xml_element *element, bp_materials *table) {
  const char *name = bp_xml_value(element, "name"), *like = bp_xml_value(element, "like");
  if (strcmp(element->name, "material") != 0 || element->first) return "only an empty <material> may stand here";
  if (!name || !bp_is_material_name(name))
    return "a material needs a name of up to 40 letters, digits and _-.+ that starts with a letter and is no "
           "property's";
  bp_material material = {0};
  for (int p = 0; p < BP_PROPERTY_COUNT; p++) material.properties[p] = NAN;
  if (like) {
    int model = find_material(table, like);
    if (model < 0 || !table->at) return bp_format(pool, "it is like '%.40s', which is an unknown material", like);
    material = table->at[model];
  }
  material.name = bp_format(pool, "%s", name);
  for (const bp_xml_attribute *item = element->attributes; item < element->attributes + element->attribute_count;
       item++) {
    const char *fault = item->value == name || item->value == like ? NULL : read_property(pool, item, &material);
    if (fault) return fault;
  }
  for (int p = 0; p < BP_PROPERTY_COUNT; p++)
    if (isnan(material.properties[p]))
      return bp_format(pool, "%s has no %s; give it, or like=\"MATERIAL\" to borrow what is missing", name,
                       bp_properties[p].name);
  int place = find_material(table, name);
  if (place < 0 || !table->at)
    BP_PUSH(pool, *table, material);
  else
    table->at[place] = material;
  return NULL;
}

bp_status bp_read_materials(bp_context *context, bp_pool *pool, const char *path, bp_materials *table) {
  bp_buffer content = {.pool = pool};
  if (path)
    BP_TRY(bp_read_file(context, pool, path, &content));
  else
    bp_buffer_text(&content, BUILT_IN);
  const char *name = path ? bp_input_name(path) : "the built-in table";
  const bp_xml_element *root = NULL;
  BP_TRY(bp_xml_parse(context, pool, name, &content, &root));
  if (strcmp(root->name, "materials") != 0)
    return BP_FAIL(context, BP_BAD_INPUT, "%s is not a table of materials, which starts with <materials>", name);
  if (root->child_count > BP_MOST_TABLE_MATERIALS)
    return BP_FAIL(context, BP_BAD_INPUT, "%s holds more than the limit of %d materials; keep those that are used",
                   name, BP_MOST_TABLE_MATERIALS);
  BP_XML_EACH(element, root) {
    const char *fault = read_material(pool, element, table);
    if (fault) return BP_FAIL(context, BP_BAD_INPUT, "%s:%d: %s", name, element->line, fault);
  }
  return BP_OK;
}
