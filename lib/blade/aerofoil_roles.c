/* A blade is a thin sheet. Its sides look squarely out of that sheet, and its edges and ends lie round the rim. */
#include "blade/aerofoil.h"

#include "blade/axis.h"

static const double BLUR = 0.1;        /* the sheet's normal is averaged over this much of its width */
static const double STEADY = 0.01;     /* so it hardly turns over this much */
static const double LEAST_BOW = 1e-3;  /* of the chord */
static const double END_FACING = 0.5;  /* mean cosine between an end and the span */
static const double EDGE_FACING = 0.3; /* cosine between an edge and the root's camber line */
static const double WRAP_AREA = 0.2;   /* a larger share of the blade, on both sides of it, is no edge */
static const double WRAP_SQUARENESS = 0.6;
static const double BAND_SQUARENESS = 0.85, BAND_REACH = 0.5; /* nor is a band along so much of the chord */
enum { MOST_SAMPLES = 128, MOST_STRIDES = 48 };

typedef struct {
  bp_spots samples; /* their normals all on one side, and shorter where they lie along the sheet */
  double area;
} sheet;

/* One side of a blade faces forward round the axis, however it twists. */
static sheet sheet_of(bp_pool *pool, const bp_aerofoil *blade, const bp_row *row) {
  sheet made = {0};
  bp_face_surveys patches = {0};
  BP_EACH(face, blade->faces) {
    if (face->stance == BP_BLENDED) continue;
    made.area += face->patch->area;
    BP_PUSH(pool, patches, face->patch);
  }
  made.samples = bp_thin_spots(pool, &patches, MOST_SAMPLES);
  bp_vec prevailing = bp_prevailing_normal(&made.samples);
  BP_EACH(spot, made.samples) {
    bp_vec guide = row->has_axis ? bp_row_tangential(row, spot->point) : prevailing;
    spot->normal = bp_scale(spot->normal, spot->area * bp_dot(spot->normal, guide));
  }
  return made;
}

static bp_vec sheet_normal(const sheet *of, bp_vec point) {
  bp_vec sum = {0, 0, 0};
  BP_EACH(spot, of->samples) {
    double remoteness = bp_distance2(spot->point, point) / of->area + BLUR * BLUR;
    sum = bp_along(sum, 1 / (remoteness * remoteness), spot->normal);
  }
  return bp_unit(sum);
}

static bp_aspect aspect_of(const sheet *of, const bp_face_survey *patch) {
  bp_aspect aspect = {0, 0};
  const bp_spot *asked = NULL;
  bp_vec normal = {0, 0, 0};
  BP_EACH(spot, patch->spots) {
    if (!asked || bp_distance2(spot->point, asked->point) > STEADY * STEADY * of->area)
      normal = sheet_normal(of, (asked = spot)->point);
    double share = bp_dot(spot->normal, normal) * spot->area / patch->area;
    aspect.facing += share;
    aspect.squareness += fabs(share);
  }
  return aspect;
}

bp_aspect *bp_aerofoil_aspects(bp_pool *pool, const bp_aerofoil *blade, const bp_row *row) {
  sheet of = sheet_of(pool, blade, row);
  bp_aspect *aspects = BP_NEW(pool, bp_aspect, blade->faces.count);
  for (int i = 0; i < blade->faces.count; i++) aspects[i] = aspect_of(&of, blade->faces.at[i].patch);
  return aspects;
}

/* From root to tip, as the nearest wall has it. */
static bp_vec spanwise(const bp_aerofoil *blade, bp_vec point) {
  bp_vec up = {0, 0, 0};
  double least = INFINITY;
  BP_EACH(foot, blade->feet)
    for (int i = 0; i < foot->strides.count; i += 1 + foot->strides.count / MOST_STRIDES) {
      const bp_stride *stride = &foot->strides.at[i];
      double distance = bp_distance2(stride->from, point);
      if (distance < least) up = bp_scale(stride->up, foot == blade->feet.at ? 1 : -1);
      least = bp_min(least, distance);
    }
  return up;
}

static bp_role rim_role(const bp_aerofoil *blade, const bp_aerofoil_face *face) {
  const bp_footing *root = &blade->feet.at[0];
  bp_vec mean = {0, 0, 0};
  double rise = 0;
  BP_EACH(spot, face->patch->spots) {
    mean = bp_along(mean, spot->area, spot->normal);
    rise += bp_dot(spot->normal, spanwise(blade, spot->point)) * spot->area / face->patch->area;
  }
  if (face->stance == BP_ALOFT && fabs(rise) > END_FACING) {
    if (blade->ends_alike) return BP_ROLE_NONE;
    return rise > 0 ? BP_ROLE_TIP : BP_ROLE_ROOT;
  }
  if (root->leading == BP_NONE) return BP_ROLE_NONE;
  double ahead = bp_dot(bp_unit(mean), root->outward[root->leading]);
  double behind = bp_dot(bp_unit(mean), root->outward[1 - root->leading]);
  if (bp_max(ahead, behind) < EDGE_FACING) return BP_ROLE_NONE;
  return ahead > behind ? BP_ROLE_LEADING : BP_ROLE_TRAILING;
}

/* Whether a face that looks both ways has much of both sides, rather than being an edge. */
static bool wraps(const bp_aerofoil *blade, const bp_face_survey *patch, bp_aspect aspect, double blade_area) {
  if (aspect.squareness > WRAP_SQUARENESS && patch->area > WRAP_AREA * blade_area) return true;
  bp_vec chord = bp_sub(blade->feet.at[0].ends[1], blade->feet.at[0].ends[0]);
  bp_box reach = bp_box_empty();
  BP_EACH(spot, patch->spots) reach = bp_box_add(reach, bp_uv(bp_dot(spot->point, chord) / bp_dot(chord, chord), 0));
  return aspect.squareness > BAND_SQUARENESS && bp_box_size(reach) > BAND_REACH;
}

bp_role *bp_aerofoil_roles(bp_pool *pool, const bp_aerofoil *blade, const bp_row *row) {
  sheet of = sheet_of(pool, blade, row);
  double bow = 0;
  BP_EACH(foot, blade->feet)
    if (foot->slender) bow += bp_dot(foot->bow, sheet_normal(&of, foot->middle));
  bp_role *roles = BP_NEW(pool, bp_role, blade->faces.count);
  for (int i = 0; i < blade->faces.count; i++) {
    const bp_aerofoil_face *face = &blade->faces.at[i];
    bp_aspect aspect = aspect_of(&of, face->patch);
    if (face->stance == BP_BLENDED) {
      roles[i] = BP_ROLE_FILLET;
    } else if (fabs(aspect.facing) > BP_SIDE_FACING) {
      if (fabs(bow) > LEAST_BOW) roles[i] = aspect.facing * bow > 0 ? BP_ROLE_SUCTION : BP_ROLE_PRESSURE;
    } else if (!wraps(blade, face->patch, aspect, of.area)) {
      roles[i] = rim_role(blade, face);
    }
  }
  return roles;
}
