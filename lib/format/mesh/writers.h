/* The mesh formats. Each adds a whole file to OUT; FACETS has been settled and has a triangle or more. */
#ifndef BP_FORMAT_MESH_WRITERS_H
#define BP_FORMAT_MESH_WRITERS_H

#include "format/mesh/facets.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "binary formats are copied from memory");

void bp_put_binary_stl(bp_context *context, const bp_facets *facets, bp_buffer *out);
void bp_put_ascii_stl(const bp_facets *facets, bp_buffer *out);
void bp_put_obj(const bp_facets *facets, bp_buffer *out);
/* An unstructured grid (.vtu) if AS_GRID, or else polygons (.vtp). */
void bp_put_vtk(const bp_facets *facets, bool as_grid, bool ascii, bp_buffer *out);
/* The points are in metres. Only this format takes an origin other than zero. */
void bp_put_gltf(const bp_facets *facets, bool binary, bp_buffer *out);

/* What 3MF calls UNITS, or null if it has no such unit. */
const char *bp_3mf_unit(const char *units);
BP_MUST_CHECK bp_status bp_put_3mf(bp_context *context, const bp_facets *facets, bp_buffer *out);

#endif
