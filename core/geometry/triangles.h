/* A mesh's triangles, and the vertices that they share. */
#ifndef CORE_GEOMETRY_TRIANGLES_H
#define CORE_GEOMETRY_TRIANGLES_H

#include "core/scene/mesh.h"

typedef struct Triangle {
    vec3s first, edge1, edge2;
} Triangle;

static inline Triangle triangle_at(const Attribute *points, size_t primitive)
{
    const vec3s first = vec3_of(attribute_at(points, 3 * primitive));
    return (Triangle){first, glms_vec3_sub(vec3_of(attribute_at(points, 3 * primitive + 1)), first),
                      glms_vec3_sub(vec3_of(attribute_at(points, 3 * primitive + 2)), first)};
}

/* The front's normal, as long as twice the area. */
static inline vec3s triangle_normal(const Triangle *triangle)
{
    return glms_vec3_cross(triangle->edge1, triangle->edge2);
}

static inline vec3s triangle_point(const Triangle *triangle, float u, float v)
{
    return glms_vec3_muladds(triangle->edge2, v,
                             glms_vec3_muladds(triangle->edge1, u, triangle->first));
}

/* The point of that number, in a series that covers any triangle evenly (Roberts' R2). */
static inline void spread_in_triangle(int number, float *u, float *v)
{
    const float root = sqrtf(fmodf(0.5f + 0.7548777f * (float)number, 1));
    *u = root * fmodf(0.5f + 0.5698403f * (float)number, 1);
    *v = 1 - root;
}

/* Of length 1, or else 0. cglm's gives up on the normal of a small triangle. */
static inline vec3s direction_of(vec3s vector)
{
    const float size = glms_vec3_max(glms_vec3_abs(vector));
    return size > 1e-30f && size < INFINITY ? glms_vec3_normalize(glms_vec3_divs(vector, size))
                                            : glms_vec3_zero();
}

/* Maps each vertex to the first at its position, across split normals and UV seams. NULL if memory
 * ran out. */
uint32_t *weld_vertices(const Memory *memory, const Mesh *mesh);

#endif
