#include "core/geometry/mesh_edges.h"

#include "core/geometry/triangles.h"

/* The lower or the higher of the two vertices of the edge from a corner. */
static uint32_t vertex_of(const MeshEdges *edges, const Mesh *mesh, uint32_t corner, bool higher)
{
    const uint32_t a = welded_vertex(edges, mesh, corner);
    const uint32_t b = welded_vertex(edges, mesh, next_corner(corner));
    return (a > b) == higher ? a : b;
}

static bool is_whole(const MeshEdges *edges, const Mesh *mesh, uint32_t primitive)
{
    bool whole = true;
    for (uint32_t corner = 3 * primitive; corner < 3 * primitive + 3; corner++)
        whole &= all_within(attribute_at(&mesh->points, corner), 3, FARTHEST) &&
                 vertex_of(edges, mesh, corner, false) != vertex_of(edges, mesh, corner, true);
    return whole;
}

static void sort_corners(const MeshEdges *edges, const Mesh *mesh, const uint32_t *corners,
                         uint32_t *sorted, size_t count, bool by_higher, uint32_t *places)
{
    memset(places, 0, ((size_t)mesh->vertex_count + 1) * sizeof *places);
    for (size_t i = 0; i < count; i++)
        places[vertex_of(edges, mesh, corners[i], by_higher) + 1]++;
    for (size_t i = 1; i < mesh->vertex_count; i++)
        places[i] += places[i - 1];
    for (size_t i = 0; i < count; i++)
        sorted[places[vertex_of(edges, mesh, corners[i], by_higher)]++] = corners[i];
}

static bool share_edge(const MeshEdges *edges, const Mesh *mesh, uint32_t a, uint32_t b)
{
    return vertex_of(edges, mesh, a, false) == vertex_of(edges, mesh, b, false) &&
           vertex_of(edges, mesh, a, true) == vertex_of(edges, mesh, b, true);
}

bool mesh_edges_find(const Memory *memory, const Mesh *mesh, MeshEdges *edges)
{
    const size_t most = 3 * (size_t)mesh->primitive_count;
    *edges = (MeshEdges){.corners = memory_alloc(memory, most, sizeof(uint32_t)),
                         .starts = memory_alloc(memory, most + 1, sizeof(uint32_t)),
                         .welded = weld_vertices(memory, mesh)};
    uint32_t *places = memory_alloc(memory, (size_t)mesh->vertex_count + 1, sizeof *places);
    const bool ok = edges->corners && edges->starts && edges->welded && places;
    if (ok) {
        uint32_t count = 0;
        for (uint32_t primitive = 0; primitive < mesh->primitive_count; primitive++)
            for (uint32_t k = is_whole(edges, mesh, primitive) ? 0 : 3; k < 3; k++)
                edges->corners[count++] = 3 * primitive + k;
        sort_corners(edges, mesh, edges->corners, edges->starts, count, true, places);
        sort_corners(edges, mesh, edges->starts, edges->corners, count, false, places);
        for (uint32_t i = 0; i < count; i++)
            if (i == 0 || !share_edge(edges, mesh, edges->corners[i - 1], edges->corners[i]))
                edges->starts[edges->count++] = i;
        edges->starts[edges->count] = count;
    }
    memory_free(memory, places);
    return ok;
}

void mesh_edges_free(const Memory *memory, MeshEdges *edges)
{
    memory_free(memory, edges->corners);
    memory_free(memory, edges->starts);
    memory_free(memory, edges->welded);
    *edges = (MeshEdges){0};
}
