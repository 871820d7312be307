/* Green's theorem with few points, blind to knots: each point of a trim adds the strip between it and the least u. */
#include "brep/rough_extent.h"

#include "spline/lattice.h"

enum { NODES = BP_ROUGH_NODES, FINE_PANELS = 2 };

typedef struct {
  const bp_surface *surface;
  bp_vec origin;
  double least_u;
  int count;
  double places[FINE_PANELS * NODES], weights[FINE_PANELS * NODES]; /* a rule over [0, 1] */
  bp_extent sum;
} rough_sum;

static void add_strip(rough_sum *job, bp_vec uv, double height) {
  double us[FINE_PANELS * NODES], width = uv.x - job->least_u;
  bp_lattice_point points[FINE_PANELS * NODES];
  if (height == 0 || !(width > 0)) return;
  for (int i = 0; i < job->count; i++) us[i] = job->least_u + width * job->places[i];
  bp_surface_lattice(job->surface, us, job->count, &uv.y, 1, points);
  for (int i = 0; i < job->count; i++) {
    double weight = height * width * job->weights[i];
    job->sum.area += weight * bp_norm(points[i].normal);
    job->sum.volume += weight * bp_dot(bp_sub(points[i].point, job->origin), points[i].normal) / 3;
  }
}

static bp_extent sum_face(const bp_face *face, bp_vec origin, const bp_gauss_rule *rule, int panels) {
  rough_sum job = {face->surface, origin, bp_face_domain(face).low.x, .count = panels * NODES};
  for (int panel = 0; panel < panels; panel++)
    for (int i = 0; i < NODES; i++) {
      job.places[panel * NODES + i] = (panel + (1 + rule->nodes[i]) / 2) / panels;
      job.weights[panel * NODES + i] = rule->weights[i] / (2 * panels);
    }
  BP_EACH(loop, face->loops)
    BP_EACH(trim, *loop) {
      if (bp_curve_box(trim->uv).low.y == bp_curve_box(trim->uv).high.y) continue;
      for (int i = 0; i < job.count; i++) {
        bp_vec jet[2];
        bp_curve_derive(trim->uv, bp_curve_at(trim->uv, job.places[i]), 1, jet);
        add_strip(&job, jet[0], jet[1].y * job.weights[i] * (bp_curve_end(trim->uv) - bp_curve_start(trim->uv)));
      }
    }
  return job.sum;
}

bp_extent bp_face_rough_extent(const bp_face *face, bp_vec origin, const bp_gauss_rule *rule, double *doubt) {
  *doubt = 0;
  /* A flat face is measured exactly in less time. */
  if (face->surface->u.count == 2 && face->surface->v.count == 2) return bp_face_extent(face, origin);
  bp_extent coarse = sum_face(face, origin, rule, 1), fine = sum_face(face, origin, rule, FINE_PANELS);
  *doubt = fabs(fine.volume - coarse.volume);
  return fine;
}
