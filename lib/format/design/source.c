#include "format/design/source.h"

#include "base/text.h"
#include "base/utf8.h"
#include "format/design/tree.h"

#include <string.h>

static const char BLANKS[] = " \t\r\n";

/* Where an element stands in the text. */
typedef struct tag {
  const bp_xml_element *element;
  bp_xml_element was;
  const char *start, *attributes_end, *open_end, *end;
  BP_LIST(struct tag) children;
} tag;

struct bp_design_source {
  const char *text, *end; /* in UTF-8 if the file's units are wide */
  bp_text_form form;
  bool is_utf8;
  const char *line_end;
  tag root;
};

static bool starts(const char *text, const char *word) { return strncmp(text, word, strlen(word)) == 0; }

static const char *behind(const char *text, const char *word) {
  const char *found = strstr(text, word);
  return found ? found + strlen(word) : text + strlen(text);
}

/* The next start tag or end tag, or the end of the text. */
static const char *next_tag(const char *at) {
  static const char *const PASSED[][2] = {{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}};
  at += strcspn(at, "<");
  for (int i = 0; i < BP_LENGTH(PASSED); i++)
    if (starts(at, PASSED[i][0])) {
      at = behind(at + strlen(PASSED[i][0]), PASSED[i][1]);
      at += strcspn(at, "<");
      i = -1;
    }
  return at;
}

typedef struct {
  const char *name, *name_end, *value, *value_end;
} spelling;

/* The attribute that follows AT in a start tag, if one does. */
static bool next_attribute(const char *at, spelling *found) {
  found->name = at + strspn(at, BLANKS);
  if (strchr("/>", *found->name)) return false;
  found->name_end = found->name + strcspn(found->name, "= \t\r\n");
  const char *quote = found->name_end + strcspn(found->name_end, "\"'");
  found->value = quote + 1;
  found->value_end = *quote ? strchr(found->value, *quote) : NULL;
  return found->value_end != NULL;
}

static bool scan_element(bp_pool *pool, const char *from, const bp_xml_element *element, tag *found) {
  *found = (tag){element, *element, .start = next_tag(from)};
  if (!*found->start || !starts(found->start + 1, element->name)) return false;
  const char *at = found->start + 1 + strlen(element->name);
  for (spelling attribute; next_attribute(at, &attribute);) at = attribute.value_end + 1;
  found->attributes_end = at;
  found->end = found->open_end = at = behind(at, ">");
  if (at[-2] == '/') return !element->first;
  BP_XML_EACH(child, element) {
    tag inner;
    if (!scan_element(pool, at, child, &inner)) return false;
    BP_PUSH(pool, found->children, inner);
    at = inner.end;
  }
  at = next_tag(at);
  found->end = behind(at, ">");
  return starts(at, "</");
}

static bool declares_utf8(const char *text) {
  const char *end = starts(text, "<?xml") ? behind(text, "?>") : text, *name = behind(text, "encoding");
  return name >= end || strncasecmp(name + strspn(name, "=\"' \t\r\n"), "utf-8", strlen("utf-8")) == 0;
}

bp_status bp_design_source_scan(bp_context *context, const bp_design_file *file, const bp_buffer *content,
                                const bp_design_source **source) {
  bp_design_source *made = BP_NEW(file->pool, bp_design_source, 1);
  *source = made;
  made->text = content->bytes;
  made->end = content->bytes + content->size;
  made->form = bp_narrow_text(file->pool, &made->text, &made->end);
  made->is_utf8 = made->form.width > 1 || declares_utf8(made->text);
  bp_buffer again = {.pool = file->pool};
  bp_widen_text(&again, made->text, made->end, made->form);
  bool comes_back = again.size == content->size && memcmp(again.bytes, content->bytes, again.size) == 0;
  made->line_end = strstr(made->text, "\r\n") ? "\r\n" : "\n";
  if (comes_back && scan_element(file->pool, made->text, file->root, &made->root)) return BP_OK;
  return BP_FAIL(context, BP_BAD_INPUT, "%s: a file in this encoding cannot be edited; save it as UTF-8", file->name);
}

typedef struct {
  const bp_design_source *source;
  bp_buffer *out;
  const char *step; /* of indentation */
} writing;

static void copy(const writing *job, const char *from, const char *to) {
  bp_buffer_add(job->out, from, (size_t)(to - from));
}

static void add(const writing *job, const char *text) { bp_buffer_text(job->out, text); }

static void add_value(const writing *job, const char *from, const char *to, char quote) {
  bp_buffer text = {.pool = job->out->pool};
  while (from < to) {
    uint32_t character = 0;
    int size = bp_utf8_decode(from, &character);
    if (character == (uint32_t)quote || (size > 1 && !job->source->is_utf8))
      bp_buffer_format(&text, "&#%u;", character);
    else
      bp_xml_escape(&text, from, (size_t)size, true);
    from += size ? size : 1;
  }
  if (text.size) add(job, text.bytes);
}

/* Whether the character at WRITTEN stands for READ and for nothing more. A parser reads any blank as a space. */
static bool reads_as(const char *written, char read) {
  if (strchr(BLANKS, *written)) return read == ' ';
  return *written == read && (unsigned char)read < 0x80 && !strchr("&;?", read);
}

/* What is the same at both ends is kept as it was written, and so are the line breaks in a long list of points. */
static void replace_value(const writing *job, const spelling *old, const char *value) {
  const char *from = old->value, *to = old->value_end, *end = value + strlen(value);
  for (; from < to && value < end && reads_as(from, *value); value++) from += 1 + starts(from, "\r\n");
  for (; from < to && value < end && reads_as(to - 1, end[-1]); end--)
    to -= 1 + (to - from > 1 && starts(to - 2, "\r\n"));
  copy(job, old->name, from);
  add_value(job, value, end, *old->value_end);
  copy(job, to, old->value_end + 1);
}

/* Those that WAS lacks, the first behind the blanks of GAP if there is one. Returns how many. */
static int add_attributes(const writing *job, const bp_xml_element *element, const bp_xml_element *was,
                          const char *gap) {
  int count = 0;
  for (int i = 0; i < element->attribute_count; i++) {
    const bp_xml_attribute *attribute = &element->attributes[i];
    if (bp_xml_value(was, attribute->name)) continue;
    if (count++ || !gap)
      add(job, " ");
    else
      copy(job, gap, gap + strspn(gap, BLANKS));
    add(job, attribute->name);
    add(job, "=\"");
    add_value(job, attribute->value, attribute->value + strlen(attribute->value), '"');
    add(job, "\"");
  }
  return count;
}

/* New attributes take the place of the first that has gone. */
static void put_attributes(const writing *job, const tag *own) {
  const char *at = own->start + 1 + strlen(own->was.name);
  bool added = false;
  copy(job, own->start, at);
  for (spelling old; next_attribute(at, &old); at = old.value_end + 1) {
    const char *name = bp_format(job->out->pool, "%.*s", (int)(old.name_end - old.name), old.name);
    const char *value = bp_xml_value(own->element, name), *was = bp_xml_value(&own->was, name);
    if (!was || (value && strcmp(value, was) == 0)) {
      copy(job, at, old.value_end + 1);
    } else if (value) {
      copy(job, at, old.name);
      replace_value(job, &old, value);
    } else if (!added) {
      added = add_attributes(job, own->element, &own->was, at) > 0;
    }
  }
  if (!added) add_attributes(job, own->element, &own->was, NULL);
}

static const char *blanks_before(const writing *job, const char *at) {
  while (at > job->source->text && strchr(" \t", at[-1])) at--;
  return at;
}

static bool starts_line(const writing *job, const char *at) {
  at = blanks_before(job, at);
  return at == job->source->text || at[-1] == '\n';
}

/* The line break and the indentation before AT. */
static const char *margin_at(const writing *job, const char *at) {
  const char *from = starts_line(job, at) ? blanks_before(job, at) : at;
  return bp_format(job->out->pool, "%s%.*s", job->source->line_end, (int)(at - from), from);
}

static void put_new(const writing *job, const bp_xml_element *element, const char *margin);

/* From the end of the attributes on, for an element whose children are all new. */
static void put_new_content(const writing *job, const bp_xml_element *element, const char *margin) {
  add(job, element->first ? ">" : "/>");
  if (!element->first) return;
  BP_XML_EACH(child, element) put_new(job, child, bp_format(job->out->pool, "%s%s", margin, *margin ? job->step : ""));
  add(job, bp_format(job->out->pool, "%s</%s>", margin, element->name));
}

static void put_new(const writing *job, const bp_xml_element *element, const char *margin) {
  add(job, bp_format(job->out->pool, "%s<%s", margin, element->name));
  add_attributes(job, element, &(bp_xml_element){0}, NULL);
  put_new_content(job, element, margin);
}

/* Where the line ends, if only comments follow AT on it; else null. */
static const char *bare_line_end(const char *at) {
  for (at += strspn(at, " \t"); starts(at, "<!--"); at += strspn(at, " \t")) at = behind(at + strlen("<!--"), "-->");
  return *at == '\r' || *at == '\n' ? at : NULL;
}

/* Writes the new children from *CHILD up to UNTIL, below the line that *AT is on, as its comment is not theirs. */
static void put_newcomers(const writing *job, const tag *own, const bp_xml_element **child, const bp_xml_element *until,
                          const char **at) {
  if (*child == until) return;
  const char *line_end = bare_line_end(*at), *margin = "";
  if (line_end) {
    copy(job, *at, line_end);
    *at = line_end;
    margin = own->children.count ? margin_at(job, own->children.at[0].start)
                                 : bp_format(job->out->pool, "%s%s", margin_at(job, own->start), job->step);
  }
  for (; *child != until; *child = (*child)->next) put_new(job, *child, margin);
}

/* Where the text before an element that has gone is to stop: its line goes too, if it had that to itself. */
static const char *before_gone(const writing *job, const char *at, const tag *gone) {
  if (!starts_line(job, gone->start) || !strchr("\r\n", gone->end[strspn(gone->end, " \t")])) return gone->start;
  const char *to = blanks_before(job, gone->start);
  to -= to > at && to[-1] == '\n';
  return to - (to > at && to[-1] == '\r');
}

static void put_element(const writing *job, const tag *own) {
  const bp_xml_element *child = own->element->first;
  const char *at = own->attributes_end;
  put_attributes(job, own);
  if (own->open_end == own->end && child) {
    put_new_content(job, own->element, starts_line(job, own->start) ? margin_at(job, own->start) : "");
    return;
  }
  copy(job, at, own->open_end);
  at = own->open_end;
  BP_EACH(inner, own->children) {
    if (bp_tree_is_attached(inner->element)) {
      put_newcomers(job, own, &child, inner->element, &at);
      copy(job, at, inner->start);
      put_element(job, inner);
      child = inner->element->next;
    } else {
      copy(job, at, before_gone(job, at, inner));
    }
    at = inner->end;
  }
  put_newcomers(job, own, &child, NULL, &at);
  copy(job, at, own->end);
}

void bp_design_source_write(const bp_design_source *source, bp_buffer *out) {
  bp_buffer narrow = {.pool = out->pool};
  writing job = {source, &narrow, "  "};
  const tag *root = &source->root;
  if (root->children.count && starts_line(&job, root->children.at[0].start))
    job.step = margin_at(&job, root->children.at[0].start) + strlen(source->line_end);

  copy(&job, source->text, root->start);
  put_element(&job, root);
  copy(&job, root->end, source->end);
  bp_widen_text(out, narrow.bytes, narrow.bytes + narrow.size, source->form);
}
