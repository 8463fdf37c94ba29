#include "core/geometry/triangles.h"

uint32_t *weld_vertices(const Memory *memory, const Mesh *mesh)
{
    const size_t components = (size_t)mesh->points.components;
    size_t buckets = 2;
    while (buckets < 2 * (size_t)mesh->vertex_count)
        buckets *= 2;
    uint32_t *table = memory_zeroed(memory, buckets, sizeof *table); /* vertex + 1 */
    uint32_t *first = table ? memory_alloc(memory, mesh->vertex_count, sizeof *first) : NULL;
    for (uint32_t i = 0; first && i < mesh->vertex_count; i++) {
        /* Adding zero makes -0 hash like 0. */
        const vec3s point = glms_vec3_adds(vec3_of(mesh->points.values + i * components), 0);
        first[i] = i;
        if (isnan(point.x))
            continue;
        size_t at = (hash_bytes(HASH_SEED, &point, sizeof point) >> 16) & (buckets - 1);
        while (table[at] &&
               !glms_vec3_eqv(point, vec3_of(mesh->points.values + (table[at] - 1) * components)))
            at = (at + 1) & (buckets - 1);
        if (!table[at])
            table[at] = i + 1;
        first[i] = table[at] - 1;
    }
    memory_free(memory, table);
    return first;
}
