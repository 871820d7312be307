/* The .inf file of a TurboGrid set, which names the others. */
#include "format/sections/reader.h"

#include "base/file.h"
#include "base/number.h"

#include <ctype.h>
#include <dirent.h>
#include <limits.h>
#include <string.h>
#include <strings.h>

typedef struct {
  int line; /* 0 if the key is absent */
  const char *value;
} entry;

/* The first line with KEY after line AFTER. */
static entry find_entry(const bp_text_file *file, const char *key, int after) {
  size_t length = strlen(key);
  for (int i = after; i < file->lines.count; i++) {
    const char *text = file->lines.at[i].text;
    if (strncasecmp(text, key, length) != 0) continue;
    text += length + strspn(text + length, " \t");
    if (*text == ':') return (entry){i + 1, text + 1 + strspn(text + 1, " \t,;\"")};
  }
  return (entry){0, ""};
}

bool bp_is_inf(const bp_text_file *file) {
  return bp_is_word(bp_extension(file->name), "inf") || find_entry(file, "Profile Data File", 0).line;
}

/* Windows does not tell names apart by case. */
static const char *find_in_any_case(bp_pool *pool, const char *folder, const char *name) {
  char found[sizeof((struct dirent *)NULL)->d_name] = "";
  DIR *listing = opendir(*folder ? folder : ".");
  if (!listing) return NULL;
  for (const struct dirent *item = readdir(listing); item; item = readdir(listing))
    if (strcasecmp(item->d_name, name) == 0 && strcmp(item->d_name, found) > 0)
      memcpy(found, item->d_name, strlen(item->d_name) + 1);
  closedir(listing);
  return *found ? bp_format(pool, "%s%s", folder, found) : NULL;
}

/* A set that was moved keeps its old paths, so ever shorter tails of NAME are tried beside the .inf. */
static const char *find_named_file(bp_pool *pool, const bp_text_file *file, const char *name) {
  const char *folder = bp_format(pool, "%.*s", (int)(file->base_name - file->name), file->name);
  char *path = bp_format(pool, "%s", name);
  for (char *at = strchr(path, '\\'); at; at = strchr(at, '\\')) *at = '/';
  const char *tail = path;
  for (const char *slash = path; slash; slash = strchr(tail, '/')) {
    tail = slash + (*slash == '/');
    const char *beside = bp_format(pool, "%s%s", folder, tail);
    if (*tail && bp_file_exists(beside)) return beside;
  }
  return *path == '/' && bp_file_exists(path) ? path : find_in_any_case(pool, folder, tail);
}

static bp_status load_named_file(bp_sections_reader *reader, const bp_text_file *file, entry named,
                                 const bp_text_file **loaded) {
  const char *path = strlen(named.value) >= PATH_MAX ? NULL : find_named_file(reader->scratch, file, named.value);
  if (!path)
    return BP_BAD_LINE(reader->context, file, named.line, "there is no file '%.300s'; put it beside this one",
                       named.value);
  bp_text_file *text = BP_NEW(reader->scratch, bp_text_file, 1);
  *loaded = text;
  return bp_load_text(reader->context, reader->scratch, path, text);
}

static bp_status read_count(bp_sections_reader *reader, const bp_text_file *file, entry given, int *count) {
  if (!*given.value) return BP_OK;
  const char *end = given.value + strlen(given.value);
  double value = 0;
  if (bp_parse_double(given.value, end, &value) != end || value != floor(value) || value < 1 || value > BP_MOST_BLADES)
    return BP_BAD_LINE(reader->context, file, given.line, "'%.40s' is not a number of blades", given.value);
  *count = (int)value;
  return BP_OK;
}

static bp_status read_frame(bp_sections_reader *reader, const bp_text_file *file) {
  entry axis = find_entry(file, "Axis of Rotation", 0), units = find_entry(file, "Geometry Units", 0);
  entry hand = find_entry(file, "Coordinate System Orientation", 0);
  if (bp_is_word(axis.value, "x|y|z"))
    bp_state_axis(reader, (char)tolower(*axis.value));
  else if (*axis.value && !reader->axis)
    return BP_BAD_LINE(reader->context, file, axis.line, "the axis '%.40s' is not X, Y or Z; give --axis", axis.value);
  if (bp_unit_symbol(units.value))
    bp_state_units(reader, file, bp_unit_symbol(units.value));
  else if (*units.value && !reader->request->units)
    return BP_BAD_LINE(reader->context, file, units.line, "the unit '%.40s' is not known; give --units", units.value);
  if (strncasecmp(hand.value, "left", strlen("left")) == 0)
    bp_note(reader->context, "%s:%d: the frame is called left-handed; the coordinates are taken as they stand",
            file->name, hand.line);
  double scale = 0;
  BP_TRY(bp_need_units(reader, file, &scale));
  if (reader->request->blades) return BP_OK;
  return read_count(reader, file, find_entry(file, "Number of Blade Sets", 0), &reader->model->row.blades);
}

static bp_end_style end_style(entry given) {
  if (bp_is_word(given.value, "CutOffEnd|SquareEnd")) return BP_END_CUT;
  return bp_is_word(given.value, "EllipseEnd") ? BP_END_ROUND : BP_END_UNKNOWN;
}

/* CFturbo has written the key of the leading edge twice, meaning the trailing edge by the second. */
static void read_end_styles(bp_pool *pool, const bp_text_file *file, int number, bp_blade_draft *draft) {
  const char *key = bp_format(pool, "Blade %d LE", number);
  entry leading = find_entry(file, key, 0), trailing = find_entry(file, bp_format(pool, "Blade %d TE", number), 0);
  draft->leading = end_style(leading);
  draft->trailing = end_style(trailing.line ? trailing : find_entry(file, key, leading.line));
}

bp_status bp_read_inf(bp_sections_reader *reader, const bp_text_file *file, int blade) {
  static const char *const WALL_KEYS[] = {[BP_HUB_WALL] = "Hub Data File", [BP_SHROUD_WALL] = "Shroud Data File"};
  entry profile = find_entry(file, "Profile Data File", 0), per_set = find_entry(file, "Number of Blades Per Set", 0);
  if (!*profile.value)
    return BP_BAD_LINE(reader->context, file, 1, "no line 'Profile Data File: NAME' names the sections");
  BP_TRY(read_frame(reader, file));
  const bp_text_file *named = NULL;
  BP_TRY(load_named_file(reader, file, profile, &named));
  BP_TRY(bp_read_section_table(reader, named, blade));
  int found = reader->blades.count - blade, stated = found;
  BP_TRY(read_count(reader, file, per_set, &stated));
  if (stated != found)
    bp_note(reader->context, "%s:%d: a set has %d blades, but %s holds %d; a line that starts with ## opens each",
            file->name, per_set.line, stated, named->name, found);
  for (int i = 0; i < found && i <= BP_MOST_SPLITTERS; i++)
    read_end_styles(reader->scratch, file, i, bp_draft_of(reader, blade + i));
  for (bp_which_wall which = BP_HUB_WALL; which <= BP_SHROUD_WALL && !blade; which++) {
    entry wall = find_entry(file, WALL_KEYS[which], 0);
    if (!*wall.value || bp_wall_is_given(reader, which)) continue;
    BP_TRY(load_named_file(reader, file, wall, &named));
    BP_TRY(bp_read_wall_table(reader, named, which));
  }
  return BP_OK;
}
