/* How the surfaces under two neighbouring samples lie to each other. */
#ifndef CORE_KERNEL_LINES_SAMPLE_PAIR_H
#define CORE_KERNEL_LINES_SAMPLE_PAIR_H

#include "core/kernel/path/layers.h"

typedef struct Sample {
    const Layer *layer;
    int index;
} Sample;

#define VECTOR_OF(sample, field) SAMPLE3((sample).layer, field, (sample).index)

INLINE int32_t instance_of(Sample sample)
{
    return sample.layer->instance[sample.index];
}

INLINE float depth_of(Sample sample)
{
    return sample.layer->depth[sample.index];
}

INLINE const Shader *shader_of(const Stage *stage, Sample sample)
{
    return &stage->shaders.items[sample.layer->shader[sample.index]];
}

INLINE size_t primitive_of(Sample sample)
{
    return (size_t)(sample.layer->primitive[sample.index] & ~(HAS_MARK | IS_HOLE));
}

INLINE const Mesh *mesh_of(const Stage *stage, Sample sample)
{
    return object_of(stage, instance_of(sample))->mesh;
}

/* In object space. */
INLINE vec3s corner_of(const Mesh *mesh, Sample sample, size_t corner)
{
    return vec3_of(attribute_at(&mesh->points, 3 * primitive_of(sample) + corner));
}

/* Whether two samples see the same triangle, or the background, and nothing beyond. */
INLINE bool on_one_triangle(Sample a, Sample b)
{
    return !a.layer->next && !b.layer->next && instance_of(a) == instance_of(b) &&
           (instance_of(a) < 0 || primitive_of(a) == primitive_of(b));
}

typedef struct DepthStep {
    float size;    /* 0 where the surface only bends */
    bool coplanar; /* as far as rounding can tell */
} DepthStep;

/* Depth is measured from each surface's tangent plane, so a floor has no steps at any angle. At a
 * bend, each point lies on the same side of the other's plane; at a step, on opposite sides. */
static DepthStep depth_step_between(const Stage *stage, Sample a, Sample b)
{
    const vec3s gap = glms_vec3_sub(VECTOR_OF(b, position), VECTOR_OF(a, position));
    const vec3s normal_a = VECTOR_OF(a, geometric), normal_b = VECTOR_OF(b, geometric);
    const float above_a = glms_vec3_dot(gap, normal_a), above_b = -glms_vec3_dot(gap, normal_b);
    const float rounding = stage->instances.items[instance_of(a)].tolerance +
                           stage->instances.items[instance_of(b)].tolerance +
                           2e-6f * fabsf(depth_of(a));
    const float apart = glm_max(fabsf(above_a), fabsf(above_b)) - rounding;
    return (DepthStep){(above_a > 0) == (above_b > 0) ? 0 : apart,
                       apart < 0 && glms_vec3_dot(normal_a, normal_b) > 0.99999f};
}

/* The way from one sample to another, in the first one's triangle. Edge i runs from corner i to the
 * next, and is where the weight of the corner across from it is 0. */
typedef struct Crossing {
    float weights[3], changes[3];
} Crossing;

static Crossing crossing_of(const Stage *stage, Sample from, Sample to)
{
    const Mesh *mesh = mesh_of(stage, from);
    const mat3s linear = stage->instances.items[instance_of(from)].to_world.linear;
    const vec3s first = corner_of(mesh, from, 0);
    const vec3s edge1 = glms_mat3_mulv(linear, glms_vec3_sub(corner_of(mesh, from, 1), first));
    const vec3s edge2 = glms_mat3_mulv(linear, glms_vec3_sub(corner_of(mesh, from, 2), first));
    const vec3s normal = VECTOR_OF(from, geometric);
    const vec3s gap = glms_vec3_sub(VECTOR_OF(to, position), VECTOR_OF(from, position));
    const float area = glms_vec3_dot(glms_vec3_cross(edge1, edge2), normal);
    const float du = glms_vec3_dot(glms_vec3_cross(gap, edge2), normal) / area;
    const float dv = glms_vec3_dot(glms_vec3_cross(edge1, gap), normal) / area;
    const float u = from.layer->u[from.index], v = from.layer->v[from.index];
    return (Crossing){{v, 1 - u - v, u}, {dv, -du - dv, du}};
}

/* Whether a sample's triangle goes on under the other sample. */
static bool reaches(const Stage *stage, Sample from, Sample to)
{
    const Crossing way = crossing_of(stage, from, to);
    bool inside = true;
    for (int edge = 0; edge < 3; edge++)
        inside &= way.weights[edge] + way.changes[edge] > 0;
    return inside;
}

/* Whether the way from one sample to the other leaves the first one's triangle by a marked edge. */
static bool leaves_by_mark(const Stage *stage, Sample from, Sample to)
{
    if (!(from.layer->primitive[from.index] & HAS_MARK))
        return false;
    const Crossing way = crossing_of(stage, from, to);
    int crossed = -1;
    for (int edge = 0; edge < 3; edge++)
        if (way.changes[edge] < 0 && (crossed < 0 || way.weights[edge] * way.changes[crossed] >
                                                         way.weights[crossed] * way.changes[edge]))
            crossed = edge;
    return crossed >= 0 && mesh_of(stage, from)->marked_edges[primitive_of(from)] >> crossed & 1;
}

typedef enum Contact { APART, JOINED, AT_A_TIP } Contact;

/* A triangle's tip is where one corner has more than this weight. */
#define TIP_WEIGHT 0.97f

INLINE bool is_on_tip(Sample sample)
{
    const float u = sample.layer->u[sample.index], v = sample.layer->v[sample.index];
    return glm_max(glm_max(u, v), 1 - u - v) > TIP_WEIGHT;
}

/* How the triangles under two samples of one instance join there: along an edge, or at a vertex a
 * few pixels off. Vertices are compared by position, as seams and split normals copy them. */
static Contact contact_between(const Stage *stage, Sample a, Sample b, float pixel)
{
    const Mesh *mesh = mesh_of(stage, a);
    int shared = 0;
    vec3s vertex = {{0}};
    for (size_t i = 0; i < 3; i++)
        for (size_t j = 0; j < 3; j++)
            if (glms_vec3_eqv(corner_of(mesh, a, i), corner_of(mesh, b, j))) {
                vertex = corner_of(mesh, a, i);
                shared++;
            }
    if (shared != 1)
        return shared ? JOINED : APART;
    vertex = transform_point(&stage->instances.items[instance_of(a)].to_world, vertex);
    const float distance = glms_vec3_distance(vertex, VECTOR_OF(a, position));
    if (distance < pixel / 2 && is_on_tip(a) && is_on_tip(b))
        return AT_A_TIP;
    return distance < 3 * pixel ? JOINED : APART;
}

#endif
