/* How much of a light reaches a surface. */
#ifndef CORE_KERNEL_LIGHT_SHADOWS_H
#define CORE_KERNEL_LIGHT_SHADOWS_H

#include "core/kernel/light/glow_shadows.h"

/* The cosines of the light's angle between which the terminator offset fades out. */
#define FULL_LIFT 0.35f
#define NO_LIFT 0.7f

/* What becomes of a point that faces away from the light. */
typedef enum FarSide {
    FAR_SIDE_DARK,
    FAR_SIDE_LIT,   /* unless another object is in the way */
    FAR_SIDE_TRACED /* a sheet is lit from behind, and a solid is not */
} FarSide;

static vfloat leave_room(const Room *room, vvec origin, vec3s direction)
{
    vfloat distance = splat(FARTHEST);
    for (const Plane *wall = room->walls; wall < room->walls + room->count; wall++) {
        const float approach = -glms_vec3_dot(wall->normal, direction);
        if (approach > 0.01f)
            distance =
                vmin((dot(origin, splat3(wall->normal)) - wall->offset) / approach, distance);
    }
    return distance;
}

/* The share of a light that reaches the lanes that need to know; 1 in the others. A model whose
 * light wraps round an object asks for the far side to be lit. */
static vfloat full_visibility(const Tracer *tracer, const Surface *s, const Incoming *in,
                              vint lanes, FarSide far_side)
{
    const Light *light = in->light;
    const Object *object = s->object;
    lanes &= in->lanes;
    if (!light->shadows || !object->receive_shadows || s->params->shadow_strength == 0 ||
        !any(lanes))
        return splat(1);

    const vfloat cosine = dot(s->smooth, in->direction);
    ShadowStart start = {along(s->position, s->geometric, s->tolerance), cosine <= 0,
                         light->blockers};
    vint dark = {0};
    if (object->self_shadow) {
        const vfloat lift =
            saturate((NO_LIFT - dot(s->form, in->direction)) / (NO_LIFT - FULL_LIFT));
        start.origin = along(start.origin, s->lift, lift * object->terminator_offset);
        dark = lanes & start.far_side & mask_if(far_side == FAR_SIDE_DARK);
    }
    if (far_side == FAR_SIDE_TRACED) {
        const vint behind = start.far_side & (dot(s->geometric, in->direction) < 0);
        start.origin =
            choose3(behind, along(s->position, s->geometric, -s->tolerance), start.origin);
        start.far_side = splat_int(0);
    }
    const vint traced = lanes & ~dark;
    vfloat passed = splat(1);
    if (any(traced) && light->type == LIGHT_GLOW) {
        passed = glow_shadows(tracer, s, in, start.origin, traced);
    } else if (any(traced) && light->radius > 0 && s->params->shadow_soft) {
        passed = soft_shadows(tracer, s, in, &start, traced);
    } else if (any(traced) && light->type == LIGHT_SUN) {
        const bool stays_in = tracer->frame->room.count && tracer->stage->params.key_indoors &&
                              is_light(tracer, in, tracer->stage->key_light);
        passed = trace_from(tracer, s, &start, traced, in->direction,
                            stays_in ? leave_room(&tracer->frame->room, start.origin, light->axis)
                                     : in->distance);
    } else if (any(traced)) {
        const vvec offset = light->narrowing > 0
                                ? towards_points(light, start.origin, splat(0), splat(0))
                                : sub(splat3(light->position), start.origin);
        passed = trace_from(tracer, s, &start, traced, unit(offset), length(offset));
    }
    return choose(lanes, only(~dark, passed), splat(1));
}

INLINE vfloat weakened(const Surface *s, vfloat passed)
{
    return 1 - s->params->shadow_strength * (1 - passed);
}

/* The same, at the material's shadow strength. */
INLINE vfloat visibility(const Tracer *tracer, const Surface *s, const Incoming *in, vint lanes,
                         FarSide far_side)
{
    return weakened(s, full_visibility(tracer, s, in, lanes, far_side));
}

#endif
