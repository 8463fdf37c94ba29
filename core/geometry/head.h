/* The ball that stands for a head. */
#ifndef CORE_GEOMETRY_HEAD_H
#define CORE_GEOMETRY_HEAD_H

#include "core/scene/mesh.h"

typedef struct Head {
    vec3s centre, left, up, forward; /* the three are as long as the radius */
    float chin;                      /* its height, in radii */
    bool is_flat;                    /* no ball stands for it, so it keeps its normals */
} Head;

typedef struct HeadQuery {
    const Mesh *mesh;
    uint32_t slot;
    mat3s to_world;    /* in which the head is round */
    vec3s up, forward; /* a forward of 0 is to be found */
    vec3s usual_forward;
    float neck; /* NAN, or the height below which nothing counts */
} HeadQuery;

/* In the mesh's rest positions, if it has any. False if the slot is not shaped like a head, and
 * there is no neck to say that it is one. */
bool fit_head(const HeadQuery *query, Head *head);

static inline Head head_transformed(const Head *head, const Transform *transform)
{
    return (Head){transform_point(transform, head->centre),
                  glms_mat3_mulv(transform->linear, head->left),
                  glms_mat3_mulv(transform->linear, head->up),
                  glms_mat3_mulv(transform->linear, head->forward),
                  head->chin,
                  head->is_flat};
}

/* 0 where there is none. */
static inline float head_radius(const Head *head)
{
    return glms_vec3_norm(head->left);
}

#endif
