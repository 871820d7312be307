/* The shortcut for plain documents. It never names a fault: at anything unusual it gives up, and libxml2 decides. */
#include "format/xml/parsers.h"

#include <string.h>

enum { LONGEST_NAME = 100, MOST_ATTRIBUTES = 32, CHUNK = 64 };

/* Names and text are cut out of one copy of the document, by writing zeros into it. */
typedef struct {
  bp_pool *pool;
  char *at;
  int line;
  bool ended; /* the last text ran to the end of the document */
} scanner;

static unsigned char is_unusual(unsigned char c) {
  return (unsigned char)(((c < ' ') & (c != '\n') & (c != '\t')) | (c > '~') | (c == '&'));
}

static bool has_plain_bytes(const unsigned char *bytes, size_t size) {
  unsigned char unusual = 0;
  /* A fixed count lets the compiler use vector instructions. */
  for (; size >= CHUNK && !unusual; size -= CHUNK, bytes += CHUNK)
    for (int i = 0; i < CHUNK; i++) unusual |= is_unusual(bytes[i]);
  for (size_t i = 0; i < size && !unusual; i++) unusual = is_unusual(bytes[i]);
  return !unusual;
}

static bool take(scanner *s, const char *word) {
  size_t length = strlen(word);
  if (strncmp(s->at, word, length) != 0) return false;
  s->at += length;
  return true;
}

static void pass_to(scanner *s, char *end) {
  for (const char *at = s->at; (at = memchr(at, '\n', (size_t)(end - at))); at++) s->line++;
  s->at = end;
}

static bool take_space(scanner *s) {
  const char *start = s->at;
  for (; *s->at == ' ' || *s->at == '\n' || *s->at == '\t'; s->at++) s->line += *s->at == '\n';
  return s->at != start;
}

static bool starts_name(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

/* Those that begin with "xml" have meanings of their own. */
static bool take_name(scanner *s) {
  const char *start = s->at;
  if (!starts_name(*start) || strncmp(start, "xml", 3) == 0) return false;
  while (starts_name(*s->at) || (*s->at >= '0' && *s->at <= '9') || *s->at == '-' || *s->at == '.') s->at++;
  return s->at - start <= LONGEST_NAME;
}

/* What comes before the next tag, less comments. It passes that tag's '<'. */
static const char *take_text(scanner *s) {
  char *text = s->at, *filled = text;
  for (;;) {
    char *start = s->at, *end = strchrnul(start, '<');
    size_t size = (size_t)(end - start);
    if (memchr(start, '>', size)) return NULL;
    pass_to(s, end);
    if (filled != start) memmove(filled, start, size);
    filled += size;
    if (!take(s, "<!--")) break;
    char *dashes = strstr(s->at, "--");
    if (!dashes) return NULL;
    pass_to(s, dashes);
    if (!take(s, "-->")) return NULL;
  }
  s->ended = !take(s, "<");
  *filled = '\0';
  return text;
}

static bool take_attribute(scanner *s, bp_xml_attribute *attribute) {
  attribute->name = s->at;
  if (!take_name(s) || *s->at != '=' || (s->at[1] != '"' && s->at[1] != '\'')) return false;
  char quote = s->at[1];
  *s->at = '\0';
  attribute->value = s->at += 2;
  for (; *s->at != quote; s->at++) {
    if (!*s->at || *s->at == '<') return false;
    s->line += *s->at == '\n';
    if (*s->at < ' ') *s->at = ' ';
  }
  *s->at++ = '\0';
  return true;
}

static bool take_attributes(scanner *s, bp_xml_element *element) {
  bp_xml_attribute found[MOST_ATTRIBUTES];
  int count = 0;
  for (; take_space(s) && *s->at != '>' && *s->at != '/'; count++) {
    if (count == MOST_ATTRIBUTES || !take_attribute(s, &found[count])) return false;
    for (int i = 0; i < count; i++)
      if (strcmp(found[i].name, found[count].name) == 0) return false;
  }
  element->attribute_count = count;
  if (count) element->attributes = BP_CLONE(s->pool, found, count);
  return true;
}

/* From just after its '<'. */
static bp_xml_element *take_element(scanner *s, bp_xml_element *parent, int depth) {
  const char *name = s->at;
  if (depth > BP_DEEPEST_ELEMENT || !take_name(s)) return NULL;
  char *name_end = s->at;
  bp_xml_element *element = bp_xml_add(s->pool, parent, name);
  if (!take_attributes(s, element)) return NULL;
  element->line = s->line;
  bool empty = take(s, "/");
  if (!take(s, ">")) return NULL;
  *name_end = '\0';
  if (empty) return element;
  for (const char **text = &element->text;; text = &element->last->tail) {
    *text = take_text(s);
    if (!*text || s->ended) return NULL;
    if (take(s, "/")) break;
    if (!take_element(s, element, depth + 1)) return NULL;
  }
  return take(s, name) && take(s, ">") ? element : NULL;
}

static bool take_blank(scanner *s) {
  const char *text = take_text(s);
  return text && !text[strspn(text, " \n\t")];
}

const bp_xml_element *bp_xml_parse_plain(bp_pool *pool, const bp_buffer *content) {
  if (!content->size || !has_plain_bytes((const unsigned char *)content->bytes, content->size)) return NULL;
  scanner s = {.pool = bp_pool_new(pool), .line = 1};
  s.at = memcpy(bp_resize(s.pool, NULL, content->size + 1, 1), content->bytes, content->size);
  s.at[content->size] = '\0';
  if (!take(&s, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>")) take(&s, "<?xml version=\"1.0\"?>");
  const bp_xml_element *root = take_blank(&s) && !s.ended ? take_element(&s, NULL, 1) : NULL;
  if (root && take_blank(&s) && s.ended) return root;
  bp_pool_free(&s.pool);
  return NULL;
}
