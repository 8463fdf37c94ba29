/* Triangles, curve segments or spheres, with their attributes. */
#ifndef CORE_SCENE_MESH_H
#define CORE_SCENE_MESH_H

#include "core/base/maths.h"
#include "core/scene/attributes.h"

enum {
    ATTRIBUTE_UV = INK_ATTRIBUTE_REST_POSITION + 1,
    ATTRIBUTE_COUNT = ATTRIBUTE_UV + INK_MAX_UV_SETS
};

typedef struct Mesh {
    bool curves;
    bool spheres; /* curves whose segments are single points */
    uint32_t vertex_count, primitive_count, corner_count;
    uint32_t skipped; /* primitives with a vertex that is not finite */
    uint32_t slot_count;
    /* xyz, and a radius for curves. A segment is stored as the triangle (i, i + 1, i + 1), so
     * that attributes are interpolated alike. */
    Attribute points;
    uint32_t *corners;
    int32_t *slots; /* NULL: all have `only_slot` */
    uint32_t only_slot;
    uint8_t *marked_edges;
    Attribute attributes[ATTRIBUTE_COUNT];
    NamedAttributes named;
    Box bounds;
    /* These rise with each change, so that what was made from the mesh can be made again. */
    uint64_t shape_revision, revision;
} Mesh;

InkStatus mesh_set_triangles(const Memory *memory, Mesh *mesh, const InkMeshDesc *desc,
                             InkError *error);
InkStatus mesh_set_curves(const Memory *memory, Mesh *mesh, const InkCurvesDesc *desc,
                          InkError *error);
InkStatus mesh_set_spheres(const Memory *memory, Mesh *mesh, const float *positions,
                           const float *radii, uint32_t count, InkError *error);

typedef struct AttributeSource {
    uint32_t attribute; /* an InkAttribute */
    InkDomain domain;
    const float *values;
    uint32_t count, stride;
    const char *name; /* if this is not NULL, `components` counts and `attribute` does not */
    uint32_t components;
} AttributeSource;

/* `repaired` is the number of values that were not finite, and became 0. */
InkStatus mesh_set_attribute(const Memory *memory, Mesh *mesh, const AttributeSource *source,
                             size_t *repaired, InkError *error);
void mesh_free(const Memory *memory, Mesh *mesh);

/* Extra numbers at the end of arrays that Embree reads. */
enum { BVH_PADDING = 4 };

static inline uint32_t mesh_slot(const Mesh *mesh, size_t primitive)
{
    return mesh->slots ? (uint32_t)mesh->slots[primitive] : mesh->only_slot;
}

static inline const float *attribute_at(const Attribute *attribute, size_t corner)
{
    return attribute->values +
           (attribute->indices ? attribute->indices[corner] : corner) * attribute->components;
}

#endif
