#include "format/design/bgi_blocks.h"

#include "base/bounds.h"
#include "base/number.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static const char BLANKS[] = " \t";

const bp_bgi_block *bp_bgi_child(const bp_bgi_block *block, const char *name) {
  for (int i = 0; block && i < block->blocks.count; i++)
    if (bp_is_word(block->blocks.at[i]->name, name)) return block->blocks.at[i];
  return NULL;
}

const bp_bgi_setting *bp_bgi_find(const bp_bgi_block *block, const char *name) {
  for (int i = block ? block->settings.count - 1 : -1; i >= 0; i--)
    if (strcasecmp(block->settings.at[i].name, name) == 0) return &block->settings.at[i];
  return NULL;
}

static const char *squeezed(bp_pool *pool, const char *text, size_t length) {
  char *copy = BP_NEW(pool, char, length + 1), *out = copy;
  for (size_t i = 0; i < length; i++)
    if (!strchr(" \t\"", text[i])) *out++ = text[i];
  return copy;
}

/* The name of the block, if LINE is one of the WORDS and a name. */
static const char *after_word(bp_pool *pool, const bp_text_line *line, const char *words) {
  size_t length = strcspn(line->text, BLANKS);
  if (!line->text[length] || strchr(line->text, '=') || !bp_is_word(squeezed(pool, line->text, length), words))
    return NULL;
  return squeezed(pool, line->text + length, strcspn(line->text + length, "!"));
}

bool bp_is_bgi(const bp_text_file *text) {
  BP_EACH(line, text->lines)
    if (!line->is_comment && bp_is_word(bp_word(line, 0), "begin|new")) return true;
  return bp_is_word(bp_extension(text->name), "bgi");
}

static const char *resolved(const bp_bgi_block *root, const char *value) {
  const bp_bgi_setting *variable =
      isalpha((unsigned char)*value) ? bp_bgi_find(bp_bgi_child(root, "Defaults"), value) : NULL;
  return variable ? variable->value : value;
}

static bool read_point(bp_pool *pool, const bp_bgi_block *root, const char *text, bp_vec *point) {
  double values[2];
  for (int i = 0; i < 2; i++) {
    if (*text != "(,"[i]) return false;
    size_t length = strcspn(++text, ",)");
    const char *word = resolved(root, squeezed(pool, text, length)), *end = word + strlen(word);
    if (bp_parse_double(word, end, &values[i]) != end) return false;
    text += length;
  }
  *point = bp_uv(values[0], values[1]);
  return *text == ')';
}

static bp_bgi_setting read_setting(bp_pool *pool, const bp_bgi_block *root, const bp_text_line *line) {
  size_t length = strcspn(line->text, "=");
  const char *value = line->text[length] ? line->text + length + 1 : "T";
  value += strspn(value, " \t\"");
  return (bp_bgi_setting){squeezed(pool, line->text, length), resolved(root, squeezed(pool, value, strlen(value))),
                          value, line->number};
}

static bp_status take_line(bp_context *context, bp_pool *pool, const bp_text_file *text, const bp_text_line *line,
                           bp_bgi_block *root, bp_bgi_block **open) {
  const char *opened = after_word(pool, line, "begin|new"), *closed = after_word(pool, line, "end");
  bp_bgi_block *block = *open;
  bp_vec point;
  if (closed) {
    if (block == root || strcasecmp(closed, block->name) != 0)
      return BP_BAD_LINE(context, text, line->number, "this ends %s, but the open block is %s", closed,
                         block == root ? "none" : bp_format(pool, "%s, from line %d", block->name, block->line));
    *open = block->parent;
  } else if (opened) {
    *open = BP_NEW(pool, bp_bgi_block, 1);
    **open = (bp_bgi_block){.name = opened, .line = line->number, .parent = block};
    BP_PUSH(pool, block->blocks, *open);
  } else if (block->parent == root && bp_is_word(block->name, "Equations")) {
    return BP_BAD_LINE(context, text, line->number, "Equations are not handled; put their results in Defaults");
  } else if (bp_is_word(block->name, "Data")) {
    if (!read_point(pool, root, line->text, &point))
      return BP_BAD_LINE(context, text, line->number, "'%.60s' is not a point such as ( 1.5,20 )", line->text);
    BP_PUSH(pool, block->points, point);
  } else {
    BP_PUSH(pool, block->settings, read_setting(pool, root, line));
  }
  if (block->blocks.count + block->settings.count <= BP_MOST_BLOCK_ITEMS) return BP_OK;
  return BP_BAD_LINE(context, text, line->number, "%.60s holds more than the limit of %d settings and blocks",
                     block->name, BP_MOST_BLOCK_ITEMS);
}

bp_status bp_bgi_parse(bp_context *context, bp_pool *pool, const bp_text_file *text, bp_bgi_block *root) {
  *root = (bp_bgi_block){.name = "the file", .line = 1};
  bp_bgi_block *open = root;
  BP_EACH(line, text->lines) {
    if (line->is_comment || !*line->text) continue;
    const char *closed = after_word(pool, line, "end");
    bool is_skipped = open->parent == root && bp_is_word(open->name, "PlusData");
    if (!is_skipped || (closed && bp_is_word(closed, "PlusData")))
      BP_TRY(take_line(context, pool, text, line, root, &open));
  }
  if (open == root) return BP_OK;
  return BP_BAD_LINE(context, text, open->line, "the block %s has no End; the file may be cut off", open->name);
}
