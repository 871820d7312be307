/* BladeGen's mean lines and thicknesses, as a design. blade-stack(1) says which readings are inferred. */
#include "format/design/tree.h"

#include "base/bounds.h"
#include "blade/row.h"

#include <assert.h>

/* Of the blade's length: points nearer than this give the mean line no sure direction. */
static const double CROWDED = 4e-3;
/* Of a pitch: a splitter this near to the main blade has not been turned yet. */
static const double UNTURNED = 0.15;

typedef struct {
  bp_vec place; /* (z, r) */
  double theta, thickness;
  double length; /* of the mean line up to it */
} station;

typedef struct {
  int line;
  double span;
  bool gives_angle, gives_thickness;
  BP_LIST(station) stations;
  int ends[2]; /* the stations at the blade's edges */
} layer;
typedef BP_LIST(layer) layer_list;

typedef struct {
  bp_context *context;
  bp_pool *pool;
  const bp_text_file *text;
  int line, cell; /* the next to read */
} reading;

/* The next value, wherever it stands; null at the end of the file. */
static const bp_cell *peek(reading *in) {
  for (; in->line < in->text->lines.count; in->line++, in->cell = 0) {
    const bp_text_line *line = &in->text->lines.at[in->line];
    if (!line->is_comment && in->cell < line->cells.count) return &line->cells.at[in->cell];
  }
  return NULL;
}

static int line_number(const reading *in) { return in->line + (in->line < in->text->lines.count); }

static bp_status take(reading *in, const char *what, double *value) {
  const bp_cell *cell = peek(in);
  if (!cell) return BP_BAD_LINE(in->context, in->text, line_number(in), "the file ends where %s should be", what);
  if (!cell->is_number)
    return BP_BAD_LINE(in->context, in->text, line_number(in), "'%.40s' stands where %s should be", cell->text, what);
  *value = cell->value;
  in->cell++;
  return BP_OK;
}

static bp_status take_count(reading *in, const char *what, int least, int most, int *count) {
  double value = 0;
  BP_TRY(take(in, what, &value));
  if (!bp_is_count(&in->text->lines.at[in->line], in->cell - 1, least) || value > most)
    return BP_BAD_LINE(in->context, in->text, line_number(in),
                       "%s is %g; it must be a whole number from %d to the limit of %d", what, value, least, most);
  *count = (int)value;
  return BP_OK;
}

static bool take_word(reading *in, const char *words) {
  const bp_cell *cell = peek(in);
  bool found = cell && bp_is_word(cell->text, words);
  in->cell += found;
  return found;
}

static bp_status take_station(reading *in, layer *level) {
  station at = {0};
  BP_TRY(take(in, "a radius", &at.place.y));
  BP_TRY(take(in, "theta", &at.theta));
  BP_TRY(take(in, "z", &at.place.x));
  BP_TRY(take(in, "a thickness", &at.thickness));
  if (at.place.y < 0 || at.thickness < 0)
    return BP_BAD_LINE(in->context, in->text, line_number(in), "%s is below 0; a point is r, theta, z and thickness",
                       at.place.y < 0 ? "the radius" : "the sides cross, as the thickness");
  if (level->stations.at) {
    const station *last = &BP_LAST(level->stations);
    if (last->thickness > 0) at.theta = last->theta + remainder(at.theta - last->theta, 2 * BP_PI);
    double step = bp_distance(at.place, last->place);
    if (step == 0 && (last->thickness > 0 || at.thickness == 0)) return BP_OK;
    at.length = last->length + hypot(step, (at.place.y + last->place.y) / 2 * (at.theta - last->theta));
    level->stations.count -= step == 0;
  }
  BP_PUSH(in->pool, level->stations, at);
  return BP_OK;
}

/* Whether the thickness closes at the station beyond END, going by STEP, and does not just stop. */
static bool closes(const layer *level, int end, int step) {
  if (end + step < 0 || end + step >= level->stations.count) return false;
  const station *at = &level->stations.at[end];
  double outer = fabs(at[step].length - at->length), inner = fabs(at[-step].length - at->length);
  double whole = level->stations.at[level->ends[1]].length - level->stations.at[level->ends[0]].length;
  bool is_last = end + step == 0 || end + step == level->stations.count - 1;
  /* The share of the thickness that would go if it fell on as it does: all for a wedge, a third for a round edge. */
  double fall = (at[-step].thickness / at->thickness - 1) * outer / inner;
  return fall > 0.2 && fall < 1.5 && outer < 3 * inner && (is_last || outer < whole / 20);
}

static bp_status take_layer(reading *in, layer *level) {
  int count = 0;
  BP_TRY(take(in, "a span fraction", &level->span));
  level->line = line_number(in);
  BP_TRY(take_count(in, "the number of points", 2, BP_MOST_CURVE_POINTS, &count));
  bool angle = take_word(in, "a"), thickness = take_word(in, "t"), both = take_word(in, "b|at") || angle == thickness;
  level->gives_angle = angle || both;
  level->gives_thickness = thickness || both;
  for (int i = 0; i < count; i++) BP_TRY(take_station(in, level));
  int *ends = level->ends;
  for (ends[1] = level->stations.count - 1; ends[1] > 0 && level->stations.at[ends[1]].thickness == 0;) ends[1]--;
  while (ends[0] < ends[1] && level->stations.at[ends[0]].thickness == 0) ends[0]++;
  if (ends[0] == ends[1] && !level->gives_thickness) ends[0] = 0, ends[1] = level->stations.count - 1;
  if (ends[0] == ends[1])
    return BP_BAD_LINE(in->context, in->text, level->line, "the layer has fewer than two points with a thickness");
  bool closed[2] = {closes(level, ends[0], -1), closes(level, ends[1], 1)};
  ends[0] -= closed[0];
  ends[1] += closed[1];
  return BP_OK;
}

/* The stations that are far enough apart. The blade's edges and the layer's ends are among them. */
static bp_ints spaced(bp_pool *pool, const layer *level) {
  const station *all = level->stations.at;
  double least = CROWDED * (all[level->ends[1]].length - all[level->ends[0]].length);
  bp_ints kept = {0};
  for (int i = 0; i < level->stations.count; i++) {
    int next = i <= level->ends[0] ? level->ends[0] : i <= level->ends[1] ? level->ends[1] : level->stations.count - 1;
    if (!kept.at || i == next ||
        (all[i].length - all[BP_LAST(kept)].length > least && all[next].length - all[i].length > least))
      BP_PUSH(pool, kept, i);
  }
  return kept;
}

/* The meridional length up to each station. */
static double *meridional_lengths(bp_pool *pool, const layer *level) {
  const station *all = level->stations.at;
  int count = level->stations.count;
  double *lengths = BP_NEW(pool, double, count), *bends = BP_NEW(pool, double, count);
  for (int i = 1; i + 1 < count; i++)
    bends[i] = 2 * sin(bp_angle(bp_sub(all[i].place, all[i - 1].place), bp_sub(all[i + 1].place, all[i].place))) /
               bp_distance(all[i - 1].place, all[i + 1].place);
  for (int i = 1; i < count; i++) {
    double step = bp_distance(all[i - 1].place, all[i].place);
    double turn = step * bp_min(bends[i > 1 ? i - 1 : i], bends[i + 1 < count ? i : i - 1]);
    lengths[i] = lengths[i - 1] + step * (1 + turn * turn / 24);
  }
  return lengths;
}

/* The integral of dm / r up to each station of the blade, as a fraction of the whole. A constant metal angle makes
   theta a straight line over it. */
static double *conformal_shares(bp_pool *pool, const layer *level, const double *lengths) {
  double *shares = BP_NEW(pool, double, level->stations.count), least = CROWDED * lengths[level->ends[1]] / 100;
  for (int i = level->ends[0] + 1; i <= level->ends[1]; i++) {
    double from = bp_max(level->stations.at[i - 1].place.y, least), to = bp_max(level->stations.at[i].place.y, least);
    shares[i] = shares[i - 1] + (lengths[i] - lengths[i - 1]) * (1 / from + 8 / (from + to) + 1 / to);
  }
  for (int i = level->ends[0]; i <= level->ends[1]; i++) shares[i] /= shares[level->ends[1]];
  return shares;
}

static double normal_share(const layer *level, const double *lengths, int i) {
  int before = i - (i > level->ends[0]), after = i + (i < level->ends[1]);
  const station *all = level->stations.at;
  return cos(atan2(all[i].place.y * (all[after].theta - all[before].theta), lengths[after] - lengths[before]));
}

static void add_section(bp_pool *pool, const layer *level, bool tangential, bp_xml_element *parent) {
  const station *all = level->stations.at;
  const double *lengths = meridional_lengths(pool, level), *shares = conformal_shares(pool, level, lengths);
  double start = lengths[level->ends[0]], whole = lengths[level->ends[1]] - start;
  bp_tree_points stream = {0}, wrap = {0}, thickness = {0};
  bp_ints kept = spaced(pool, level);
  BP_EACH(i, kept) {
    BP_PUSH(pool, stream, all[*i].place);
    if (*i >= level->ends[0] && *i <= level->ends[1]) BP_PUSH(pool, wrap, bp_uv(shares[*i], all[*i].theta / BP_DEGREE));
  }
  for (int i = level->ends[0]; i <= level->ends[1]; i++)
    BP_PUSH(pool, thickness,
            bp_uv((lengths[i] - start) / whole, all[i].thickness * (tangential ? normal_share(level, lengths, i) : 1)));
  bp_xml_element *section = bp_tree_add(pool, parent, "section", level->line);
  bp_tree_set_number(pool, section, "span", level->span);
  bp_tree_set_points(pool, bp_tree_add(pool, section, "stream", level->line), &stream);
  if (level->gives_angle) {
    bp_xml_element *camber = bp_tree_add(pool, section, "camber", level->line);
    bp_tree_set(pool, camber, "form", "wrap");
    bp_tree_set(pool, camber, "along", "conformal");
    bp_tree_set_points(pool, camber, &wrap);
  }
  if (!level->gives_thickness) return;
  bp_xml_element *element = bp_tree_add(pool, section, "thickness", level->line);
  bp_tree_set(pool, element, "in", "length");
  bp_tree_set(pool, element, "along", "meridional");
  if (tangential) bp_tree_set(pool, element, "trailing-edge", "rim");
  bp_tree_set_points(pool, element, &thickness);
}

static void add_blade(bp_pool *pool, const layer_list *layers, bool tangential, bp_xml_element *parent) {
  for (int end = 0; end < 2; end++) {
    bp_tree_points edge = {0};
    BP_EACH(level, *layers) BP_PUSH(pool, edge, level->stations.at[level->ends[end]].place);
    bp_tree_set_points(pool, bp_tree_add(pool, parent, end ? "trailing-edge" : "leading-edge", parent->line), &edge);
  }
  BP_EACH(level, *layers) add_section(pool, level, tangential, parent);
}

static bp_status take_blade(reading *in, const bp_design_hints *hints, layer_list *layers, bool *tangential) {
  int count = 0;
  BP_TRY(take_count(in, "the number of layers", 2, BP_MOST_DESIGN_SECTIONS, &count));
  int line = line_number(in);
  bool normal = take_word(in, "n");
  *tangential = !normal && take_word(in, "t");
  if (hints->thickness)
    *tangential = *hints->thickness == 't';
  else if (!normal && !*tangential)
    return BP_BAD_LINE(in->context, in->text, line,
                       "no N or T says how the thickness is measured; give --thickness normal or tangential");
  for (int i = 0; i < count; i++) {
    layer level = {0};
    BP_TRY(take_layer(in, &level));
    BP_PUSH(in->pool, *layers, level);
  }
  return BP_OK;
}

/* How far, in turns, the middle of a splitter's root is from the main blade's. */
static double turns_apart(const layer *blade, const layer *splitter) {
  const station *middle = &splitter->stations.at[(splitter->ends[0] + splitter->ends[1]) / 2];
  double least = INFINITY, theta = 0;
  for (const station *at = blade->stations.at + blade->ends[0]; at < blade->stations.at + blade->ends[1]; at++) {
    double share = bp_segment_nearest(at[0].place, at[1].place, middle->place);
    double distance = bp_distance(bp_lerp(at[0].place, at[1].place, share), middle->place);
    if (distance < least) theta = bp_mix(at[0].theta, at[1].theta, share);
    least = bp_min(least, distance);
  }
  return (middle->theta - theta) / (2 * BP_PI);
}

bp_status bp_rtzt_read(bp_context *context, const bp_text_file *text, const bp_design_hints *hints,
                       bp_design_file *file) {
  reading in = {context, file->pool, text, 0, 0};
  if (!peek(&in) || !peek(&in)->is_number)
    return BP_BAD_LINE(context, text, line_number(&in),
                       "this starts neither a design file, a .bgi nor an .rtzt; sect-read takes sections as points");
  int blades = 0, splitters = 0;
  BP_TRY(take_count(&in, "the number of blades", 1, BP_MOST_BLADES, &blades));
  BP_TRY(take_count(&in, "the number of splitters", 0, BP_MOST_SPLITTERS, &splitters));
  bp_tree_set(file->pool, file->root, "units", hints->units ? hints->units : "mm");
  bp_tree_set_number(file->pool, file->root, "blades", blades);
  const layer *root_layer = NULL;
  for (int i = 0; i <= splitters; i++) {
    double pitch = 0;
    bool tangential = false;
    layer_list layers = {0};
    BP_TRY(take(&in, "a pitch fraction", &pitch));
    bp_xml_element *blade = i ? bp_tree_add(file->pool, file->root, "splitter", line_number(&in)) : file->root;
    BP_TRY(take_blade(&in, hints, &layers, &tangential));
    assert(layers.at);
    if (!i) root_layer = layers.at;
    double apart = remainder(turns_apart(root_layer, layers.at) * blades, 1);
    bool is_turned = fabs(apart) > bp_min(UNTURNED, fabs(remainder(apart - pitch, 1)));
    if (i) bp_tree_set_number(file->pool, blade, "pitch", is_turned ? 0 : pitch);
    add_blade(file->pool, &layers, tangential, blade);
  }
  if (peek(&in))
    return BP_BAD_LINE(context, text, line_number(&in), "'%.40s' follows the last point; a count may be too low",
                       peek(&in)->text);
  if (!hints->units) bp_note(context, "%s states no unit, and is taken to be in mm; --units gives another", text->name);
  return BP_OK;
}
