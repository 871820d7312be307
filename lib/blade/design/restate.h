/* What a section has come to, stated in another form: exactly where that form can, and else as nearly as a few control
   points allow. */
#ifndef BP_BLADE_DESIGN_RESTATE_H
#define BP_BLADE_DESIGN_RESTATE_H

#include "blade/design/layer.h"

/* It has the same end angles, and the chord and theta that keep it in its place. */
bp_camber bp_restate_camber(bp_pool *pool, const bp_layer *layer, bp_camber_kind kind);

/* How the layer's thickness is measured and closed; a blended one goes along camber. It has no values. */
bp_thickness bp_thickness_frame(const bp_layer *layer);
/* In the terms of that frame. */
double bp_layer_thickness(const bp_layer *layer, double position);
/* Likewise, as (position, thickness). */
bp_vec bp_greatest_thickness(const bp_layer *layer);
bp_thickness bp_restate_thickness(bp_pool *pool, const bp_layer *layer, bp_thickness_kind kind);

/* A few points of the stream curve that lies SHARE of the way from one layer's to another's. */
bp_design_curve bp_restate_stream(bp_pool *pool, const bp_layer *from, const bp_layer *to, double share);

#endif
