#include "format/mesh/review.h"

#include "base/number.h"
#include "brep/mesh/uncross.h"
#include "format/mesh/inspect.h"
#include "model/model.h"

/* A mesh that strays by more than the chord gets a note, and one that strays by this many chords is refused. */
static const double MOST_CHORDS = 4;

typedef struct {
  bp_unpaired unpaired;
  bp_extent extent;
  int nodes;
} body_measures;

typedef struct {
  bp_context *context;
  bp_pool *pool;
  const bp_brep *brep;
  const bp_facets *facets;
  const double *chords;
  bp_face_pairings pairs;
  body_measures *measures; /* as the facets list the bodies */
} review;

typedef struct {
  const bp_facets *facets;
  BP_LIST(const bp_panel *) panels;
  bp_deviation *found;
} deviation_search;

static void measure_panel(void *data, int index) {
  deviation_search *search = data;
  search->found[index] = bp_panel_deviation(search->facets, search->panels.at[index]);
}

/* The tessellator has measured the faces that it does not doubt; they are measured again only for the report. */
static bp_status check_deviation(const review *job, const bp_meshed_body *meshed, double *deviation) {
  deviation_search search = {.facets = job->facets};
  BP_EACH_PANEL(panel, meshed)
  if (panel->mesh->doubtful || bp_report_is_wanted(job->context)) BP_PUSH(job->pool, search.panels, panel);
  search.found = BP_NEW(job->pool, bp_deviation, search.panels.count);
  bp_parallel(job->context, search.panels.count, measure_panel, &search);
  int worst = BP_NONE;
  double chord = job->chords[meshed->number - 1], most = chord;
  for (int i = 0; i < search.panels.count; i++) {
    double beyond = search.found[i].distance - bp_face_tolerance(job->brep, search.panels.at[i]->face);
    *deviation = bp_max(*deviation, search.found[i].distance);
    if (beyond > most) most = beyond, worst = i;
  }
  if (worst == BP_NONE) return BP_OK;
  const char *said = bp_format(job->pool, "the mesh strays %.2g mm from %s near " BP_POINT_FORMAT, most,
                               bp_face_label(job->pool, job->brep, search.panels.at[worst]->number - 1),
                               BP_XYZ(search.found[worst].point));
  if (most > MOST_CHORDS * chord)
    return BP_FAIL(job->context, BP_UNSOUND, "%s; model-info --check looks for the cause, and --chord %.1g allows it",
                   said, 2 * most);
  bp_note(job->context, "%s, more than the chord of %.2g mm", said, chord);
  return BP_OK;
}

/* Returns how many there are. */
static int note_crossings(const review *job, const bp_meshed_body *meshed) {
  const bp_face_pairing *first = NULL;
  int count = 0;
  BP_EACH(pair, job->pairs) {
    if (pair->body != meshed->number - 1) continue;
    if (!count) first = pair;
    count += pair->found.count;
  }
  if (!count) return 0;
  bp_vec point = bp_scale(bp_add(first->found.at->point, job->facets->origin), bp_unit_length(job->facets->units));
  bp_note(job->context,
          "%d pairs of triangles of '%s' cross, the first on %s near " BP_POINT_FORMAT ", and a volume mesher may "
          "refuse them; %s",
          count, meshed->body->name, bp_face_label(job->pool, job->brep, first->uses[0].face), BP_XYZ(point),
          job->facets->single ? "if single precision is the cause, OBJ and VTK are free of them"
                              : "the faces may overlap there, within their gaps");
  return count;
}

static void measure_bodies(void *data) {
  const review *job = data;
  bp_node_numbers numbers = {0};
  body_measures *next = job->measures;
  BP_EACH(meshed, job->facets->bodies) {
    bp_unpaired unpaired = bp_find_unpaired(job->facets, meshed, &numbers);
    *next++ = (body_measures){unpaired, bp_meshed_extent(job->facets, meshed), numbers.nodes.count};
  }
}

static void find_crossings(void *data) {
  review *job = data;
  bp_ints bodies = {0};
  BP_EACH(meshed, job->facets->bodies) BP_PUSH(job->pool, bodies, meshed->number - 1);
  job->pairs = bp_find_crossings(job->context, job->pool, job->brep, &bodies, &job->facets->mesh);
}

static bp_status check_body(const review *job, const bp_meshed_body *meshed) {
  bp_context *context = job->context;
  const bp_body *body = meshed->body;
  const body_measures *measures = &job->measures[meshed - job->facets->bodies.at];
  bp_unpaired unpaired = measures->unpaired;
  bp_extent extent = measures->extent;
  if (body->kind == BP_SOLID && unpaired.count)
    return BP_FAIL(context, BP_UNSOUND,
                   "the mesh of the solid '%s' does not close at %s, near " BP_POINT_FORMAT
                   "; topo-orient sews and orients faces",
                   body->name, bp_face_label(job->pool, job->brep, unpaired.face),
                   BP_XYZ(bp_facets_place(job->facets, unpaired.node)));
  if (body->kind == BP_SOLID && !(extent.volume > 0))
    return BP_FAIL(context, BP_UNSOUND,
                   "the mesh of the solid '%s' has a volume of %g mm3; topo-orient turns faces outward, and a thin "
                   "part needs a finer --chord",
                   body->name, extent.volume);
  double deviation = 0;
  BP_TRY(check_deviation(job, meshed, &deviation));
  bp_report_object(context, NULL);
  bp_report_text(context, "name", body->name);
  bp_report_text(context, "kind", bp_body_kind_names[body->kind]);
  bp_report_number(context, "chord", job->chords[meshed->number - 1]);
  bp_report_number(context, "triangles", meshed->triangles);
  bp_report_number(context, "vertices", measures->nodes);
  bp_report_number(context, "free_edges", unpaired.count);
  bp_report_number(context, "crossings", note_crossings(job, meshed));
  bp_report_number(context, "area", extent.area);
  bp_report_number(context, "volume", extent.volume);
  bp_report_number(context, "deviation", deviation);
  bp_report_number(context, "tolerance", bp_body_tolerance(job->brep, body));
  bp_report_close(context);
  return BP_OK;
}

bp_status bp_review_facets(bp_context *context, const bp_brep *brep, const bp_facets *facets, const double *chords) {
  bp_pool *scratch = bp_pool_new(facets->pool);
  review job = {context, scratch, brep, facets, chords, {0}, BP_NEW(scratch, body_measures, facets->bodies.count)};
  bp_side_by_side(context, (bp_chore){find_crossings, &job}, (bp_chore){measure_bodies, &job});
  const char *sheet = NULL;
  bp_report_array(context, "bodies");
  BP_EACH(meshed, facets->bodies) {
    BP_TRY(check_body(&job, meshed));
    if (meshed->body->kind != BP_SOLID && !sheet) sheet = meshed->body->name;
  }
  bp_report_close(context);
  if (sheet)
    bp_note(context, "body '%s' is a sheet, so its mesh need not close; topo-orient makes solids of what does", sheet);
  bp_pool_free(&scratch);
  return BP_OK;
}
