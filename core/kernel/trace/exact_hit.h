/* Before AVX-512, Embree divides by an estimate of the reciprocal, whose last bits differ between
 * Intel and AMD. So where a ray met its triangle is worked out again here, by true division. */
#ifndef CORE_KERNEL_TRACE_EXACT_HIT_H
#define CORE_KERNEL_TRACE_EXACT_HIT_H

#include "core/kernel/trace/triangle.h"

/* A triangle in world space. */
typedef struct Face {
    vvec edge1, edge2; /* from the first corner to the others */
    vvec offset;       /* of the first corner from the instance's origin */
} Face;

INLINE Face face_of(const Instance *instance, const Triangles *triangles, const float *points)
{
    Attribute attribute = triangles->mesh->points;
    attribute.values = (float *)points;
    const Corners corners = corners_of(triangles, &attribute, 3);
    const mat3s *linear = &instance->to_world.linear;
    const vvec first = corner_vector(&corners, 0);
    return (Face){transformed(linear, sub(corner_vector(&corners, 1), first)),
                  transformed(linear, sub(corner_vector(&corners, 2), first)),
                  transformed(linear, first)};
}

/* Of the face's plane, and of any length. In a shared tree, Embree has it from rounded corners. */
INLINE vvec hit_normal(const Instance *instance, const Face *face, const Hits *hits)
{
    if (instance->tree != TREE_OF_INSTANCES) {
        const vfloat size = 1 / at_least(largest(abs3(face->edge1)), 1e-36f);
        return cross(scale(face->edge1, instance->is_mirrored ? -size : size),
                     rescaled(face->edge2));
    }
    return transformed(&instance->normal_to_world, rescaled(hits->normal));
}

/* Sets the triangles' u and v, and returns the distance. Where rounding swamps the sums, as on a
 * face seen edge on, Embree's numbers stand. */
INLINE vfloat exact_hit(const Instance *instance, const Face *face, vvec normal, const Path *path,
                        vfloat distance, Triangles *triangles)
{
    if (LANES == 16 || triangles->mesh->curves)
        return distance;
    const vvec from = sub(sub(path->origin, splat3(instance->to_world.translation)), face->offset);
    const vfloat exact = -dot(from, normal) / dot(path->direction, normal);
    const vvec point = along(from, path->direction, exact);
    const vvec across1 = cross(normal, face->edge1), across2 = cross(face->edge2, normal);
    const vfloat per_area = 1 / dot(face->edge1, across2);
    const vfloat u = dot(point, across2) * per_area, v = dot(point, across1) * per_area;
    const vint sound = vabs(u - triangles->u) + vabs(v - triangles->v) < 0.02f;
    triangles->u = choose(sound, saturate(u), triangles->u);
    triangles->v = choose(sound, saturate(v), triangles->v);
    return choose(vabs(exact - distance) < 1e-3f * distance, exact, distance);
}

/* The same, for a caller that has no other use for the face. */
INLINE vfloat settle_hit(const Instance *instance, const float *points, const Hits *hits,
                         const Path *path, vfloat distance, Triangles *triangles)
{
    const Face face = face_of(instance, triangles, points);
    return exact_hit(instance, &face, hit_normal(instance, &face, hits), path, distance, triangles);
}

#endif
