#include "format/xml/parsers.h"

#include "base/loader.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

enum { FAULT_ROOM = 256, ATTRIBUTE_FIELDS = 5 };

#define LIBXML_FUNCTIONS(X)                                                                                            \
  X(xmlInitParser)                                                                                                     \
  X(xmlCreateIOParserCtxt)                                                                                             \
  X(xmlCtxtUseOptions)                                                                                                 \
  X(xmlParseDocument)                                                                                                  \
  X(xmlStopParser)                                                                                                     \
  X(xmlSAX2GetLineNumber)                                                                                              \
  X(xmlFreeParserCtxt) X(xmlSetStructuredErrorFunc) X(__xmlStructuredError) X(__xmlStructuredErrorContext)
#define SYMBOL(name) BP_SYMBOL(libxml, name)

static struct { LIBXML_FUNCTIONS(BP_DECLARE_SYMBOL) } libxml;
static const bp_symbol SYMBOLS[] = {LIBXML_FUNCTIONS(SYMBOL){0}};
static bp_library library = {.title = "libxml2", .soname = BP_XML_SONAME, .symbols = SYMBOLS};

static void load(void) {
  if (bp_load_library(&library)) libxml.xmlInitParser();
}

typedef struct {
  bp_pool *pool;
  xmlParserCtxt *parser;
  const char *unread, *end;
  bp_xml_element *root, *open;
  int depth;
  bp_buffer text; /* since the last tag */
  bool exhausted;
  int fault_line;
  char fault[FAULT_ROOM];
} builder;

/* The arguments of a callback. Each is handled under a catch, so that no jump leaves libxml2's frames. */
typedef struct {
  builder *tree;
  const xmlChar *name, *prefix, **namespaces, **attributes, *text;
  int namespace_count, attribute_count, text_size;
} event;

static void handle(void (*handler)(void *), event happened) {
  if (happened.tree->exhausted || bp_catch_exhaustion(handler, &happened)) return;
  happened.tree->exhausted = true;
  libxml.xmlStopParser(happened.tree->parser);
}

static void note_fault(builder *tree, int line, const char *message) {
  if (*tree->fault) return;
  tree->fault_line = line;
  snprintf(tree->fault, sizeof tree->fault, "%.*s", (int)strcspn(message, "\n"), message);
}

static void refuse(builder *tree, const char *message) {
  note_fault(tree, libxml.xmlSAX2GetLineNumber(tree->parser), message);
  libxml.xmlStopParser(tree->parser);
}

static char *copy_text(bp_pool *pool, const void *text, size_t size) {
  char *copy = bp_resize(pool, NULL, size + 1, 1);
  copy[size] = '\0';
  return memcpy(copy, text, size);
}

static const char *qualified(bp_pool *pool, const void *prefix, const void *name) {
  return prefix ? bp_format(pool, "%s:%s", (const char *)prefix, (const char *)name)
                : copy_text(pool, name, strlen(name));
}

/* With entity substitution off, libxml2 leaves this one reference in attribute values. */
static const char *attribute_value(bp_pool *pool, const void *text, size_t size) {
  static const char AMPERSAND[] = "&#38;";
  char *value = copy_text(pool, text, size), *to = strchr(value, '&');
  if (!to) return value;
  for (const char *from = to; *from;) {
    size_t step = strncmp(from, AMPERSAND, strlen(AMPERSAND)) == 0 ? strlen(AMPERSAND) : 1;
    *to++ = *from;
    from += step;
  }
  *to = '\0';
  return value;
}

static void take_attributes(bp_pool *pool, const event *start, bp_xml_element *element) {
  element->attribute_count = start->namespace_count + start->attribute_count;
  if (!element->attribute_count) return;
  bp_xml_attribute *next = element->attributes = BP_NEW(pool, bp_xml_attribute, element->attribute_count);
  for (int i = 0; i < start->namespace_count; i++, next++) {
    const xmlChar *prefix = start->namespaces[2 * i];
    const char *uri = (const char *)start->namespaces[2 * i + 1];
    next->name = prefix ? qualified(pool, "xmlns", prefix) : "xmlns";
    next->value = uri ? attribute_value(pool, uri, strlen(uri)) : "";
  }
  for (int i = 0; i < start->attribute_count; i++, next++) {
    const xmlChar **field = start->attributes + ATTRIBUTE_FIELDS * i; /* name, prefix, URI, value, its end */
    next->name = qualified(pool, field[1], field[0]);
    next->value = attribute_value(pool, field[3], (size_t)(field[4] - field[3]));
  }
}

static void settle_text(builder *tree) {
  if (!tree->text.size || !tree->open) return;
  const char *text = copy_text(tree->pool, tree->text.bytes, tree->text.size);
  *(tree->open->last ? &tree->open->last->tail : &tree->open->text) = text;
  bp_buffer_cut(&tree->text, 0);
}

static void open_element(void *data) {
  const event *start = data;
  builder *tree = start->tree;
  settle_text(tree);
  bp_xml_element *element = bp_xml_add(tree->pool, tree->open, qualified(tree->pool, start->prefix, start->name));
  element->line = libxml.xmlSAX2GetLineNumber(tree->parser);
  take_attributes(tree->pool, start, element);
  if (!tree->open) tree->root = element;
  tree->open = element;
  if (++tree->depth > BP_DEEPEST_ELEMENT)
    refuse(tree, bp_format(tree->pool, "its elements are nested deeper than the limit of %d", BP_DEEPEST_ELEMENT));
}

static void close_element(void *data) {
  builder *tree = ((event *)data)->tree;
  settle_text(tree);
  if (tree->open) tree->open = tree->open->parent;
  tree->depth--;
}

static void add_text(void *data) {
  const event *piece = data;
  bp_buffer_add(&piece->tree->text, piece->text, (size_t)piece->text_size);
}

static void on_start(void *tree, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri, int namespace_count,
                     const xmlChar **namespaces, int attribute_count, int defaulted, const xmlChar **attributes) {
  (void)uri, (void)defaulted;
  handle(open_element, (event){tree, name, prefix, namespaces, attributes, NULL, namespace_count, attribute_count, 0});
}

static void on_end(void *tree, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri) {
  (void)name, (void)prefix, (void)uri;
  handle(close_element, (event){.tree = tree});
}

static void on_text(void *tree, const xmlChar *text, int size) {
  handle(add_text, (event){.tree = tree, .text = text, .text_size = size});
}

static void on_document_type(void *tree, const xmlChar *name, const xmlChar *public_id, const xmlChar *system_id) {
  (void)name, (void)public_id, (void)system_id;
  refuse(tree, "a DOCTYPE is not accepted, since the limit on declared entities is 0; remove it");
}

#if LIBXML_VERSION >= 21200
typedef const xmlError reported_error;
#else
typedef xmlError reported_error;
#endif

static void on_error(void *data, reported_error *error) {
  builder *tree = data;
  if (error->code == XML_ERR_NO_MEMORY) tree->exhausted = true;
  if (error->level >= XML_ERR_ERROR) note_fault(tree, error->line, error->message ? error->message : "it is malformed");
}

static int on_read(void *data, char *bytes, int room) {
  builder *tree = data;
  int count = tree->end - tree->unread < room ? (int)(tree->end - tree->unread) : room;
  memcpy(bytes, tree->unread, (size_t)count);
  tree->unread += count;
  return count;
}

static void run_parser(builder *tree) {
  xmlSAXHandler handlers = {.initialized = XML_SAX2_MAGIC,
                            .startElementNs = on_start,
                            .endElementNs = on_end,
                            .characters = on_text,
                            .ignorableWhitespace = on_text,
                            .internalSubset = on_document_type,
                            .serror = on_error};
  tree->parser = libxml.xmlCreateIOParserCtxt(&handlers, tree, on_read, NULL, tree, XML_CHAR_ENCODING_NONE);
  if (!tree->parser) {
    tree->exhausted = true;
    return;
  }
  libxml.xmlCtxtUseOptions(tree->parser, XML_PARSE_NONET | XML_PARSE_HUGE);
  if (libxml.xmlParseDocument(tree->parser) != 0 || !tree->root) note_fault(tree, 1, "it is not well formed");
  libxml.xmlFreeParserCtxt(tree->parser);
}

/* libxml2 compares each attribute of a tag with every other before it tells of any. Returns the tag's line, or 0. */
static int find_crowded_tag(const bp_buffer *content) {
  const char *end = content->bytes + content->size, *last = content->bytes;
  int count = 0, line = 1;
  for (const char *at = last; count <= BP_MOST_ATTRIBUTES; last = at) {
    if (at == end || !(at = memchr(at, '=', (size_t)(end - at)))) return 0;
    if (memchr(last, '<', (size_t)(at - last))) count = 0;
    for (at++; at < end && (unsigned char)*at <= ' ';) at++;
    count += at < end && (*at == '"' || *at == '\'');
  }
  for (const char *at = content->bytes; at < last; at++) line += *at == '\n';
  return line;
}

bp_status bp_xml_parse_any(bp_context *context, bp_pool *pool, const char *file_name, const bp_buffer *content,
                           const bp_xml_element **root) {
  *root = NULL;
  int crowded = find_crowded_tag(content);
  if (crowded)
    return BP_FAIL(context, BP_BAD_INPUT, "%s:%d: an element has more than the limit of %d attributes", file_name,
                   crowded, BP_MOST_ATTRIBUTES);
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, load);
  BP_TRY(bp_need_library(context, &library));
  builder tree = {
      .pool = pool, .unread = content->bytes, .end = content->bytes + content->size, .text = {.pool = pool}};
  /* Faults of encoding go to the thread's handler, which by default prints them. */
  void *callers_data = *libxml.__xmlStructuredErrorContext();
  xmlStructuredErrorFunc callers = *libxml.__xmlStructuredError();
  libxml.xmlSetStructuredErrorFunc(&tree, on_error);
  run_parser(&tree);
  libxml.xmlSetStructuredErrorFunc(callers_data, callers);
  if (tree.exhausted) bp_memory_exhausted();
  *root = tree.root;
  if (*tree.fault) return BP_FAIL(context, BP_BAD_INPUT, "%s:%d: bad XML: %s", file_name, tree.fault_line, tree.fault);
  return BP_OK;
}
