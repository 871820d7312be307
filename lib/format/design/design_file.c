#include "format/design/tree.h"

#include "base/number.h"
#include "base/text.h"

#include <string.h>

bool bp_is_design_xml(const bp_design_file *file, const bp_buffer *content) {
  const char *at = content->bytes, *end = at + content->size;
  bp_narrow_text(file->pool, &at, &end);
  while (at < end && *at && strchr(" \t\r\n", *at)) at++;
  return (at < end && *at == '<') || bp_is_word(bp_extension(file->name), "xml");
}

bp_status bp_design_file_parse(bp_context *context, bp_design_file *file, const bp_buffer *content,
                               const bp_design_hints *hints) {
  if (bp_is_design_xml(file, content)) {
    if (hints->units || hints->thickness)
      return BP_FAIL(context, BP_BAD_ARGUMENT, "--units and --thickness are for BladeGen's files; %s states its own",
                     file->name);
    const bp_xml_element *root = NULL;
    BP_TRY(bp_xml_parse(context, file->pool, file->name, content, &root));
    file->root = (bp_xml_element *)root;
    if (strcmp(root->name, "blade-design") == 0) return BP_OK;
    return BP_FAIL(context, BP_BAD_INPUT, "%s:%d: the document is a <%s>, and not a <blade-design>", file->name,
                   root->line, root->name);
  }
  bp_text_file text;
  BP_TRY(bp_parse_text(context, file->pool, file->name, content, &text));
  file->root = bp_tree_add(file->pool, NULL, "blade-design", 1);
  bp_tree_set(file->pool, file->root, "version", "1");
  return bp_is_bgi(&text) ? bp_bgi_read(context, &text, hints, file) : bp_rtzt_read(context, &text, hints, file);
}

static void put_element(const bp_xml_element *element, int depth, bp_buffer *out) {
  bp_xml_element bare = *element;
  bare.first = NULL;
  bare.text = "";
  bp_buffer_format(out, "%*s", 2 * depth, "");
  bp_xml_write(out, &bare);
  if (element->first) {
    bp_buffer_cut(out, out->size - strlen("/>"));
    bp_buffer_text(out, ">\n");
    BP_XML_EACH(child, element) put_element(child, depth + 1, out);
    bp_buffer_format(out, "%*s</%s>", 2 * depth, "", element->name);
  }
  bp_buffer_text(out, "\n");
}

void bp_design_file_write(const bp_design_file *file, bp_buffer *out) {
  bp_buffer_text(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
  put_element(file->root, 0, out);
}

typedef struct {
  bp_context *context;
  bp_pool *pool;
  const char *text, *value;
  int changes;
} setting;

static bp_status assign(setting *job, bp_xml_element *element, const char *attribute) {
  static const char *const RIVALS[][4] = {{"chord", "solidity"}, {"points", "controls", "iges"}};
  const bp_design_element *known = bp_design_element_named(element->name);
  if (known && bp_list_position(known->attributes, attribute) < 0)
    return BP_FAIL(job->context, BP_BAD_INPUT, "--set %s: <%s> has no attribute '%s'%s", job->text, element->name,
                   attribute, bp_suggest(job->pool, known->attributes, attribute));
  for (int i = 0; i < BP_LENGTH(RIVALS) && *job->value; i++) {
    bool among = false;
    for (const char *const *rival = RIVALS[i]; *rival; rival++) among |= strcmp(*rival, attribute) == 0;
    for (const char *const *rival = RIVALS[i]; *rival && among; rival++)
      if (strcmp(*rival, attribute) != 0) bp_tree_set(job->pool, element, *rival, NULL);
  }
  bp_tree_set(job->pool, element, attribute, *job->value ? job->value : NULL);
  job->changes++;
  return BP_OK;
}

/* What follows NAME and a dot in PATH, or null. */
static const char *after(const char *path, const char *name) {
  size_t length = name ? strlen(name) : 0;
  return length && strncmp(path, name, length) == 0 && path[length] == '.' ? path + length + 1 : NULL;
}

/* A section may be called "hub", as a wall is: what follows tells which is meant. */
static bool leads_into_section(const char *rest) {
  return rest && (strchr(rest, '.') || bp_list_position(bp_design_element_named("section")->attributes, rest) >= 0);
}

/* The child of PARENT that PATH starts with, or null. Names of sections come before numbers. */
static bp_xml_element *step_into(bp_pool *pool, const bp_xml_element *parent, const char *path, const char **rest) {
  for (bp_xml_element *child = parent->first; child; child = child->next)
    if (strcmp(child->name, "section") == 0 && leads_into_section(*rest = after(path, bp_xml_value(child, "name"))))
      return child;
  int sections = 0, splitters = 0;
  for (bp_xml_element *child = parent->first; child; child = child->next) {
    const char *name = child->name;
    if (strcmp(name, "section") == 0) name = bp_format(pool, "%d", ++sections);
    if (strcmp(child->name, "splitter") == 0 && ++splitters > 1) name = bp_format(pool, "splitter-%d", splitters);
    *rest = after(path, name);
    if (*rest) return child;
  }
  return NULL;
}

static bp_status no_such_part(const setting *job, const bp_xml_element *parent, const char *name) {
  const bp_design_element *known = bp_design_element_named(parent->name);
  bp_buffer names = {.pool = job->pool};
  int number = 0;
  BP_XML_EACH(child, parent) {
    if (strcmp(child->name, "section") != 0) continue;
    const char *own = bp_xml_value(child, "name");
    number++;
    bp_buffer_format(&names, "%s%s", names.size ? ", " : "", own ? own : bp_format(job->pool, "%d", number));
  }
  if (number)
    return BP_FAIL(job->context, BP_BAD_INPUT, "--set %s: there is no section or element '%s'; the sections are %s",
                   job->text, name, names.bytes);
  return BP_FAIL(job->context, BP_BAD_INPUT, "--set %s: <%s> has no element '%s'%s", job->text, parent->name, name,
                 bp_suggest(job->pool, known ? known->children : "", name));
}

/* An element that is missing is added, unless the path has come through a star. */
static bp_status follow(setting *job, bp_xml_element *element, const char *path, bool may_add) {
  const char *rest = after(path, "*");
  for (bp_xml_element *child = element->first; rest && child; child = child->next) {
    if (strcmp(child->name, "section") == 0) BP_TRY(follow(job, child, rest, false));
    if (strcmp(child->name, "splitter") == 0) BP_TRY(follow(job, child, path, false));
  }
  if (rest) return BP_OK;
  if (!strchr(path, '.')) return assign(job, element, path);
  bp_xml_element *child = step_into(job->pool, element, path, &rest);
  if (child) return follow(job, child, rest, may_add);
  const char *name = bp_format(job->pool, "%.*s", (int)strcspn(path, "."), path);
  const bp_design_element *known = bp_design_element_named(element->name);
  rest = after(path, name);
  if (!rest || !known || bp_list_position(known->children, name) < 0 || strcmp(name, "section") == 0 ||
      strchr(rest, '.'))
    return no_such_part(job, element, name);
  return may_add ? assign(job, bp_tree_add(job->pool, element, name, element->line), rest) : BP_OK;
}

bp_status bp_design_file_set(bp_context *context, bp_design_file *file, const char *text) {
  const char *sign = strchr(text, '=');
  if (!sign || sign == text)
    return BP_FAIL(context, BP_BAD_ARGUMENT, "--set takes SECTION.ELEMENT.ATTRIBUTE=VALUE, not '%s'", text);
  const char *value = bp_clean_text(file->pool, sign + 1, (int)strlen(sign + 1));
  setting job = {context, file->pool, text, value ? value : "", 0};
  BP_TRY(follow(&job, file->root, bp_format(file->pool, "%.*s", (int)(sign - text), text), true));
  return job.changes ? BP_OK : BP_FAIL(context, BP_BAD_INPUT, "--set %s: no section has that element", text);
}
