/* make-quilt CUTS NET: writes a model as large as is wanted. It is a rippled cube of a million mm3, as a scrambled
   soup: each side is cut into CUTS by CUTS faces, each with NET by NET control points. */
#include "model/model.h"
#include "support/shapes.h"

#include <stdio.h>
#include <stdlib.h>

enum { DEGREE = 3, SIDE = 100, MOST = 1000 };

/* Each upright line slides as a whole, which keeps the volume. The turn gives the numbers all their digits. */
static bp_control rippled(const double at[3]) {
  bp_vec point = bp_xyz(at[0], at[1], at[2] + 5 * sin(at[0] / 9) * cos(at[1] / 7));
  return bp_weighted(bp_rotate(point, bp_unit(bp_xyz(1, 2, 3)), 0.4), 1);
}

static void add_patch(bp_brep *brep, int side, int row, int column, int cuts, int net) {
  bp_surface *surface = bp_surface_new(brep->pool, DEGREE, net, DEGREE, net);
  for (int i = 0; i < net * net; i++) {
    double at[3];
    at[side % 3] = side < 3 ? 0 : SIDE;
    at[(side + 1) % 3] = (column + bp_greville(&surface->u, i % net)) * SIDE / cuts;
    at[(side + 2) % 3] = (row + bp_greville(&surface->v, i / net)) * SIDE / cuts;
    surface->points[i] = rippled(at);
  }
  bp_add_whole_face(brep, surface, 1e-9);
}

int main(int count, char **arguments) {
  long cuts = count == 3 ? strtol(arguments[1], NULL, 10) : 0, net = count == 3 ? strtol(arguments[2], NULL, 10) : 0;
  if (cuts < 1 || cuts > MOST || net <= DEGREE || net > MOST) {
    fputs("usage: make-quilt CUTS NET, with NET at least 4\n", stderr);
    return 2;
  }
  bp_context *context = bp_context_new();
  bp_model *model = bp_model_new();
  if (!context || !model) return 1;
  bp_shell *faces = bp_add_body(&model->brep, "quilt", BP_SHEET)->shells.at;
  for (int i = 0; i < 6 * cuts * cuts; i++) {
    add_patch(&model->brep, i % 6, (int)(i / 6 % cuts), (int)(i / 6 / cuts), (int)cuts, (int)net);
    BP_PUSH(model->brep.pool, *faces, (bp_face_use){i, false});
  }

  bp_scramble(&model->brep, 1);
  bp_status status = bp_model_write(context, model, NULL);
  if (status != BP_OK) fprintf(stderr, "make-quilt: %s\n", bp_context_message(context));
  bp_model_free(&model);
  bp_context_free(&context);
  return status != BP_OK;
}
