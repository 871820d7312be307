/* Blades as measured or designed: stacks of closed sections, and the walls that they stand between. */
#ifndef BP_BLADE_SECTIONS_H
#define BP_BLADE_SECTIONS_H

#include "base/pool.h"
#include "base/vec.h"

/* What the source says of a point. A cut-off edge has two corners. */
typedef enum {
  BP_MARK_NONE,
  BP_MARK_LEADING,
  BP_MARK_TRAILING,
  BP_MARK_LEADING_CORNER,
  BP_MARK_TRAILING_CORNER
} bp_mark;
static inline bool bp_mark_is_corner(bp_mark mark) {
  return mark == BP_MARK_LEADING_CORNER || mark == BP_MARK_TRAILING_CORNER;
}

typedef struct {
  bp_vec point;
  bp_mark mark;
} bp_section_point;

/* Once round, from anywhere and either way. No point follows its equal, and the first is not repeated. */
typedef struct {
  const char *name; /* for messages, such as "profile.curve:312"; may be null */
  BP_LIST(bp_section_point) points;
} bp_section;

static inline bp_box bp_section_box(const bp_section *section) {
  bp_box box = bp_box_empty();
  BP_EACH(item, section->points) box = bp_box_add(box, item->point);
  return box;
}

typedef enum { BP_END_UNKNOWN, BP_END_ROUND, BP_END_CUT } bp_end_style;

typedef struct {
  const char *name;             /* of the body that it becomes: "blade", "splitter", "splitter-2" */
  BP_LIST(bp_section) sections; /* as they came: usually, not always, from hub to shroud */
  bp_end_style leading, trailing;
} bp_stack;

/* From inlet to outlet, each point as (position along the row's axis, radius, 0). Empty if it is not known. */
typedef struct {
  BP_LIST(bp_vec) points;
  bool straight; /* the source says to join the points by lines */
} bp_wall_line;

typedef struct {
  BP_LIST(bp_stack) stacks;
  bp_wall_line hub, shroud;
  double tip_gap[2]; /* that the source asks for at the leading and the trailing edge, and has not cut */
} bp_layout;

#endif
