/* Reads a mesh at the points that a packet has hit. */
#ifndef CORE_KERNEL_TRACE_TRIANGLE_H
#define CORE_KERNEL_TRACE_TRIANGLE_H

#include "core/kernel/trace/tracer.h"

/* Points on the primitives of one mesh. Idle lanes repeat a busy one. */
typedef struct Triangles {
    vint primitive;
    vfloat u, v; /* the weights of the second and third corner */
    const Mesh *mesh;
} Triangles;

/* An attribute's values at the three corners. */
typedef struct Corners {
    vfloat values[3][4];
} Corners;

INLINE Triangles triangles_of(const Mesh *mesh, const Hits *hits, vint lanes)
{
    const int32_t first = hits->primitive[first_lane(lanes)];
    const vint primitive = choose_int(lanes, hits->primitive, splat_int(first));
    /* A curve can report a hit on its end cap as lying past the end. */
    return (Triangles){primitive, saturate(hits->u), mesh->curves ? splat(0) : hits->v, mesh};
}

/* Reads the first `count` components. A packet meets few primitives, so this goes through them one
 * by one, which is several times as fast as gathering. */
INLINE Corners corners_of(const Triangles *triangles, const Attribute *attribute, int count)
{
    Corners corners;
    const int32_t first = triangles->primitive[0];
    for (int k = 0; k < 3; k++) {
        const float *values = attribute_at(attribute, 3 * (size_t)first + (size_t)k);
        for (int c = 0; c < count; c++)
            corners.values[k][c] = splat(values[c]);
    }
    for (unsigned left = lane_bits(triangles->primitive != first); left;) {
        const int32_t primitive = triangles->primitive[__builtin_ctz(left)];
        const vint lanes = triangles->primitive == primitive;
        left &= ~lane_bits(lanes);
        for (int k = 0; k < 3; k++) {
            const float *values = attribute_at(attribute, 3 * (size_t)primitive + (size_t)k);
            for (int c = 0; c < count; c++)
                corners.values[k][c] = choose(lanes, splat(values[c]), corners.values[k][c]);
        }
    }
    return corners;
}

INLINE vfloat corner_value(const Corners *corners, int corner, int component)
{
    return corners->values[corner][component];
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
    vint found = {0};
    FOR_EACH_DISTINCT (primitive, triangles->primitive, splat_int(-1))
        found |= primitive.lanes & shaders[mesh->slots[primitive.value]];
    return found;
}

#endif
