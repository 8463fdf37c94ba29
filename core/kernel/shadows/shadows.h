/* How much of a light reaches a surface. */
#ifndef CORE_KERNEL_SHADOWS_SHADOWS_H
#define CORE_KERNEL_SHADOWS_SHADOWS_H

#include "core/kernel/shadows/face_shadows.h"
#include "core/kernel/shadows/glow_shadows.h"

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

static vfloat trace_to_light(const Tracer *tracer, const Surface *s, const Incoming *in,
                             const ShadowStart *start, vint lanes)
{
    const Light *light = in->light;
    if (light->type == LIGHT_GLOW)
        return glow_shadows(tracer, s, in, start->origin, lanes);
    if (light->radius > 0 && s->params->shadow_soft)
        return soft_shadows(tracer, s, in, start, lanes);
    if (light->type == LIGHT_SUN) {
        const bool stays_in = tracer->frame->room.count && tracer->stage->params.key_indoors &&
                              is_light(tracer, in, tracer->stage->key_light);
        return trace_from(tracer, s, start, lanes, in->direction,
                          stays_in ? leave_room(&tracer->frame->room, start->origin, light->axis)
                                   : in->distance);
    }
    const vvec offset = light->narrowing > 0
                            ? towards_points(light, start->origin, splat(0), splat(0))
                            : sub(splat3(light->position), start->origin);
    return trace_from(tracer, s, start, lanes, unit(offset), length(offset));
}

/* Nothing about the head casts its true shadow on a clean face. 1 outside `lanes`. */
OUTLINE vfloat face_visibility(const Tracer *tracer, const Surface *s, const Incoming *in,
                               vint lanes)
{
    const Head head = head_of(s);
    const vfloat by_hair = hair_shadow(tracer, s, &head, in->light->blockers, in->direction, lanes);
    ShadowStart start = {s->position, .casters = {in->light->blockers, &head}};
    if (in->light->type == LIGHT_GLOW)
        start.origin = along(start.origin, in->direction, splat(head_radius(&head)));
    const vint open = lanes & (by_hair > 0);
    const vfloat by_others = any(open) ? trace_to_light(tracer, s, in, &start, open) : splat(0);
    return choose(lanes, only(open, by_hair * by_others), splat(1));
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

    const vint face_lanes = lanes & (s->face_share > 0.5f);
    const vfloat on_face = any(face_lanes) ? face_visibility(tracer, s, in, face_lanes) : splat(1);
    lanes &= ~face_lanes;
    ShadowStart start = shadow_start(s, light, in->direction);
    const vint dark =
        lanes & start.far_side & mask_if(object->self_shadow && far_side == FAR_SIDE_DARK);
    if (far_side == FAR_SIDE_TRACED) {
        const vint behind = start.far_side & (dot(s->geometric, in->direction) < 0);
        start.origin =
            choose3(behind, along(s->position, s->geometric, -s->tolerance), start.origin);
        start.far_side = splat_int(0);
    }
    const vint traced = lanes & ~dark;
    const vfloat passed = any(traced) ? trace_to_light(tracer, s, in, &start, traced) : splat(1);
    return choose(lanes, only(~dark, passed), on_face);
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
