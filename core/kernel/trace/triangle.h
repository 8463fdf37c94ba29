/* Reads a mesh at the points that a packet has hit. */
#ifndef CORE_KERNEL_TRACE_TRIANGLE_H
#define CORE_KERNEL_TRACE_TRIANGLE_H

#include "core/kernel/trace/tracer.h"

/* Points on the primitives of one mesh. Idle lanes repeat a busy one. */
typedef struct Triangles {
    vint primitive;
    vfloat u, v; /* the weights of the second and third corner */
    const Mesh *mesh;
    bool uniform; /* all on one primitive, which is common and needs no gather */
} Triangles;

/* Where an attribute's values for the three corners start. */
typedef struct Corners {
    vint at[3];
    const float *values;
    bool uniform;
} Corners;

INLINE Triangles triangles_of(const Mesh *mesh, const Hits *hits, vint lanes)
{
    const int32_t first = hits->primitive[first_lane(lanes)];
    const vint primitive = choose_int(lanes, hits->primitive, splat_int(first));
    /* A curve can report a hit on its end cap as lying past the end. */
    return (Triangles){primitive, saturate(hits->u), mesh->curves ? splat(0) : hits->v, mesh,
                       !any(primitive != first)};
}

INLINE vfloat fetch(const void *words, vint index, bool uniform)
{
    if (!uniform)
        return gather(words, index);
    int32_t word = 0;
    memcpy(&word, (const char *)words + (ptrdiff_t)4 * index[0], 4);
    return (vfloat)splat_int(word);
}

INLINE Corners corners_of(const Triangles *triangles, const Attribute *attribute)
{
    Corners corners = {.values = attribute->values, .uniform = triangles->uniform};
    for (int k = 0; k < 3; k++) {
        vint corner = 3 * triangles->primitive + k;
        if (attribute->indices)
            corner = (vint)fetch(attribute->indices, corner, triangles->uniform);
        corners.at[k] = corner * attribute->components;
    }
    return corners;
}

INLINE vfloat corner_value(const Corners *corners, int corner, int component)
{
    return fetch(corners->values + component, corners->at[corner], corners->uniform);
}

INLINE vvec corner_vector(const Corners *corners, int corner)
{
    return (vvec){corner_value(corners, corner, 0), corner_value(corners, corner, 1),
                  corner_value(corners, corner, 2)};
}

INLINE vfloat interpolate(const Triangles *triangles, const Corners *corners, int component)
{
    const vfloat first = corner_value(corners, 0, component);
    return first + (corner_value(corners, 1, component) - first) * triangles->u +
           (corner_value(corners, 2, component) - first) * triangles->v;
}

INLINE vvec interpolate3(const Triangles *triangles, const Corners *corners)
{
    return (vvec){interpolate(triangles, corners, 0), interpolate(triangles, corners, 1),
                  interpolate(triangles, corners, 2)};
}

INLINE vint shaders_of(const Stage *stage, const Object *object, const Triangles *triangles)
{
    const int32_t *shaders = stage->slot_shaders.items + object->first_slot;
    const Mesh *mesh = triangles->mesh;
    if (!mesh->slots)
        return splat_int(shaders[mesh->only_slot]);
    const vint slot = (vint)fetch(mesh->slots, triangles->primitive, triangles->uniform);
    return (vint)fetch(shaders, slot, triangles->uniform);
}

#endif
