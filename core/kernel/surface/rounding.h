/* Simpler normals than the mesh's: a ball's on a face, and the whole body's on fine hair. */
#ifndef CORE_KERNEL_SURFACE_ROUNDING_H
#define CORE_KERNEL_SURFACE_ROUNDING_H

#include "core/kernel/surface/surface.h"

/* In radii. The jaw rises from the chin to the nape, and the mesh's own normals return under it. */
#define CHIN_AHEAD 0.7f
#define JAW_SLOPE 0.55f
#define UNDER_JAW 0.3f
#define BEYOND_EARS 2.0f

INLINE bool is_on_face(const Shader *shader)
{
    return shader->part == PART_FACE || shader->part == PART_FEATURE;
}

INLINE Head head_of(const Surface *s)
{
    return head_transformed(&s->shader->head, &s->instance->to_world);
}

/* To the left, up and ahead, in radii. */
INLINE vvec in_head(const Head *head, vvec position)
{
    const mat3s inverse = glms_mat3_inv((mat3s){.col = {head->left, head->up, head->forward}});
    return transformed(&inverse, sub(position, splat3(head->centre)));
}

/* By rest positions where there are any, so that a hand of the same skin stays a hand. */
static vfloat share_of_face(const Surface *s, const Head *head)
{
    vvec q = in_head(head, s->position);
    if (head_radius(&s->shader->rest_head) > 0) {
        const Corners corners =
            corners_of(&s->triangles, &s->object->mesh->attributes[INK_ATTRIBUTE_REST_POSITION], 3);
        q = in_head(&s->shader->rest_head, interpolate3(&s->triangles, &corners));
    }
    const vfloat jaw = head->chin + JAW_SLOPE * at_least(CHIN_AHEAD - q.z, 0);
    return smooth(saturate(1 + (q.y - jaw) / UNDER_JAW)) *
           smooth(saturate(2 * (BEYOND_EARS + 0.5f - length(q))));
}

/* Flatter than a ball in front, where a drawn face stays lit, and nearly upright at the chin. */
OUTLINE void round_face(Surface *s)
{
    const Head head = head_of(s);
    const vvec q = in_head(&head, s->position);
    const mat3s axes = {.col = {head.left, head.up, head.forward}};
    s->rounded = unit(transformed(&axes, (vvec){q.x, 0.3f * q.y, q.z + 0.15f}));
    s->face_share = s->shader->part == PART_FACE ? share_of_face(s, &head) : splat(1);
    if (s->shader->part == PART_FACE && !head.is_flat)
        s->smooth = choose3(s->lanes, unit(mix3(s->smooth, s->rounded, s->face_share)), s->smooth);
}

/* Shadow rays start from outside the strands, whose own shadows would be noise. */
OUTLINE void round_strands(Surface *s)
{
    const Mass *mass = s->object->shape->mass;
    const mat3s to_object = glms_mat3_transpose(s->instance->normal_to_world);
    const vvec local =
        transformed(&to_object, sub(s->position, splat3(s->instance->to_world.translation)));
    const vvec place =
        clamp3(only3(s->lanes, scale(sub(local, splat3(mass->corner)), splat(1 / mass->cell))), 0,
               MASS_SIDE - 1.001f);
    const vvec part = {vfract(place.x), vfract(place.y), vfract(place.z)};
    const vint first =
        (to_int(place.z) * MASS_SIDE + to_int(place.y)) * MASS_SIDE + to_int(place.x);
    vvec sum = {0};
    for (int i = 0; i < 8; i++) {
        const vint at = first + ((i >> 2) * MASS_SIDE + (i >> 1 & 1)) * MASS_SIDE + (i & 1);
        sum = along(sum,
                    (vvec){gather(mass->outward[0], at), gather(mass->outward[1], at),
                           gather(mass->outward[2], at)},
                    (i & 1 ? part.x : 1 - part.x) * (i & 2 ? part.y : 1 - part.y) *
                        (i & 4 ? part.z : 1 - part.z));
    }
    const vint lanes = s->lanes & (dot(sum, sum) > 0);
    s->smooth = choose3(lanes, unit(transformed(&s->instance->normal_to_world, sum)), s->smooth);
    s->lift = choose3(
        lanes,
        transformed(&s->instance->to_world.linear, scale(unit(sum), splat(1.5f * mass->cell))),
        s->lift);
}

INLINE bool is_in_mass(const Surface *s)
{
    return s->params->hair_mass && s->object->shape->mass;
}

#endif
