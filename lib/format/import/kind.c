#include "format/import/kind.h"

#include "base/pool.h"

#include <string.h>
#include <strings.h>

enum { IGES_LETTER = 72, IGES_CARD = 80 };

static bool is_iges_card(const char *card) {
  const char *digit = card + IGES_LETTER + 1;
  while (digit < card + IGES_CARD - 1 && (*digit == ' ' || *digit == '0')) digit++;
  return card[IGES_LETTER] == 'S' && *digit == '1' && digit > card + IGES_LETTER + 1 &&
         !memchr(card, '\n', IGES_LETTER);
}

const char *bp_foreign_kind(const char *at, const char *end) {
  static const struct {
    const char *mark, *kind;
  } KINDS[] = {{"ISO-10303-21", "a STEP file; use step-read"},
               {"<?xml", "an XML document; a model stream needs no reader, and blade-stack reads a design"},
               {"SQLite format 3", "a project; name a stage of it, as in PROJECT.bpdb:STAGE"}};
  size_t size = (size_t)(end - at);
  for (int i = 0; i < BP_LENGTH(KINDS); i++)
    if (size >= strlen(KINDS[i].mark) && strncasecmp(at, KINDS[i].mark, strlen(KINDS[i].mark)) == 0)
      return KINDS[i].kind;
  if (size >= IGES_CARD && is_iges_card(at)) return "an IGES file; use iges-read";
  bool is_stl = size > strlen("solid") && strncasecmp(at, "solid", strlen("solid")) == 0 &&
                (memmem(at, size, "facet", strlen("facet")) || memchr(at, 0, size));
  return is_stl ? "an STL mesh, which has no surfaces; export the part as STEP or IGES" : NULL;
}
