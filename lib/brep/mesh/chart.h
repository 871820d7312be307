/* A face's (u, v), each stretched so that one unit is one step of the mesh. Triangles that are well shaped on the chart
   are long and narrow on the surface just where it bends one way only, as along a blade's edge. */
#ifndef BP_BREP_MESH_CHART_H
#define BP_BREP_MESH_CHART_H

#include "brep/tessellate.h"

/* Nodes keep this part of the chord apart where they can, for a step on the chart may be next to nothing in space. */
#define BP_NODE_SPACING (1.0 / 32)

typedef struct {
  bp_doubles parameters, steps; /* both ascend, the steps from 0; it is linear between them */
  bp_doubles lines;             /* of the grid, in steps, the ends among them; every crease has one */
  double wanted;                /* how many steps it would have if there were no limit */
} bp_ruler;

typedef struct {
  bp_ruler u, v;
} bp_chart;

bp_chart bp_chart_new(bp_pool *pool, const bp_face *face, bp_fineness fineness);
/* From (u, v) to the chart, and back. */
bp_vec bp_chart_place(const bp_chart *chart, bp_vec uv);
bp_vec bp_chart_uv(const bp_chart *chart, bp_vec place);

/* How many steps it takes to follow a curve of LENGTH that turns by ANGLE. */
double bp_steps_round(double length, double angle, bp_fineness fineness);

#endif
