#include "asset/polygons.h"

#include "asset/triangulate.h"
#include "base/report.h"

#include <meshoptimizer.h>
#include <string.h>

/* Numbers the distinct corners, and returns how many there are. `spare` is zeros: one for each
 * point, and each corner, and two more. */
static size_t find_vertices(const Polygons *polygons, uint32_t *vertex_of_corner, uint32_t *spare)
{
    struct meshopt_Stream streams[ATTRIBUTE_COUNT] = {
        {polygons->points, sizeof(uint32_t), sizeof(uint32_t)}};
    size_t count = 1;
    for (int i = POSITION + 1; i < ATTRIBUTE_COUNT; i++) {
        size_t bytes = attribute_width(i) * sizeof(float);
        if (polygons->at_corners.values[i])
            streams[count++] =
                (struct meshopt_Stream){polygons->at_corners.values[i], bytes, bytes};
    }
    size_t corners = polygons->corner_count;
    if (count > 1) {
        for (size_t c = 0; c < corners; c++) /* meshoptimizer wants whole triangles */
            spare[c] = (uint32_t)c;
        return meshopt_generateVertexRemapMulti(vertex_of_corner, spare, (corners + 2) / 3 * 3,
                                                corners, streams, count);
    }
    /* A scan has millions of corners, and nothing to tell them apart but their points. */
    uint32_t vertices = 0;
    for (size_t c = 0; c < corners; c++) {
        uint32_t *number = &spare[polygons->points[c]];
        *number = *number ? *number : ++vertices;
        vertex_of_corner[c] = *number - 1;
    }
    return vertices;
}

static bool copy_attribute(Asset *asset, Mesh *mesh, const Polygons *polygons, int attribute,
                           const uint32_t *vertex_of_corner)
{
    const float *at_corners = polygons->at_corners.values[attribute];
    const float *values = at_corners ? at_corners : polygons->at_points.values[attribute];
    float *out = values ? mesh_attribute(asset, mesh, attribute) : NULL;
    size_t width = attribute_width(attribute);
    for (size_t c = 0; out && c < polygons->corner_count; c++)
        memcpy(out + vertex_of_corner[c] * width,
               values + (at_corners ? c : polygons->points[c]) * width, width * sizeof *out);
    return !failed();
}

static void cut_faces(Mesh *mesh, const Polygons *polygons, const uint32_t *vertex_of_corner)
{
    size_t first = 0, triangle = 0;
    for (uint32_t f = 0; f < polygons->face_count; first += polygons->sizes[f++]) {
        uint32_t size = polygons->sizes[f], *corners = mesh->triangles + 3 * triangle;
        if (size < 3) {
            warn("Points and lines are ignored, as they have no surface");
            continue;
        }
        triangulate(polygons->at_points.values[POSITION], polygons->points + first, size, corners);
        for (size_t c = 0; c < 3 * (size_t)(size - 2); c++)
            corners[c] = vertex_of_corner[first + corners[c]];
        for (uint32_t t = 0; mesh->slots && t < size - 2; t++)
            mesh->slots[triangle + t] = polygons->slots[f];
        triangle += size - 2;
    }
}

bool mesh_from_polygons(Asset *asset, Mesh *mesh, const Polygons *polygons, Arena *scratch,
                        const uint32_t **origins)
{
    uint64_t triangles = 0;
    for (uint32_t f = 0; f < polygons->face_count; f++)
        triangles += polygons->sizes[f] > 2 ? polygons->sizes[f] - 2 : 0;
    uint32_t *vertex_of_corner = CLAIM(scratch, uint32_t, polygons->corner_count);
    uint32_t *spare =
        CLAIM(scratch, uint32_t, (size_t)polygons->corner_count + polygons->point_count + 2);
    if (!vertex_of_corner || !spare ||
        !mesh_allocate(asset, mesh, find_vertices(polygons, vertex_of_corner, spare), triangles))
        return false;
    for (int attribute = 0; attribute < ATTRIBUTE_COUNT; attribute++)
        if (!copy_attribute(asset, mesh, polygons, attribute, vertex_of_corner))
            return false;
    cut_faces(mesh, polygons, vertex_of_corner);
    if (!origins)
        return true;
    uint32_t *points = CLAIM(scratch, uint32_t, mesh->vertex_count);
    for (size_t c = 0; points && c < polygons->corner_count; c++)
        points[vertex_of_corner[c]] = polygons->points[c];
    *origins = points;
    return points != NULL;
}
