/* A mesh as modelling programs store it, and its way to triangles. */
#ifndef CLI_POLYGONS_H
#define CLI_POLYGONS_H

#include "asset/asset.h"

typedef struct Polygons {
    uint32_t point_count, face_count, corner_count;
    uint32_t *sizes;                /* each face's corners */
    uint32_t *slots;                /* each face's, unless the mesh has only one */
    uint32_t *points;               /* each corner's, below point_count */
    Vertices at_points, at_corners; /* positions are at the points */
} Polygons;

/* The mesh has its name and slot_count. A point becomes several vertices where its corners differ.
 * `origins`, unless NULL, gets each vertex's point. */
bool mesh_from_polygons(Asset *asset, Mesh *mesh, const Polygons *polygons, Arena *scratch,
                        const uint32_t **origins);

#endif
