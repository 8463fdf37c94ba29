/* The edges of a mesh of triangles, each with the faces that meet there. */
#ifndef CORE_GEOMETRY_MESH_EDGES_H
#define CORE_GEOMETRY_MESH_EDGES_H

#include "core/scene/mesh.h"

/* Edge i has `corners` from starts[i] up to starts[i + 1]: one of each of its triangles, from which
 * it runs to the next. */
typedef struct MeshEdges {
    uint32_t *corners, *starts;
    size_t count;
    uint32_t *welded; /* see weld_vertices */
} MeshEdges;

/* False if memory ran out; free them either way. */
bool mesh_edges_find(const Memory *memory, const Mesh *mesh, MeshEdges *edges);
void mesh_edges_free(const Memory *memory, MeshEdges *edges);

static inline uint32_t next_corner(uint32_t corner)
{
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

static inline uint32_t welded_vertex(const MeshEdges *edges, const Mesh *mesh, uint32_t corner)
{
    return edges->welded[mesh->points.indices[corner]];
}

#endif
