/* The shadow of hair on a clean face, as it is drawn: the fringe's own outline, moved a little away
 * from the light. */
#ifndef CORE_KERNEL_SHADOWS_FACE_SHADOWS_H
#define CORE_KERNEL_SHADOWS_FACE_SHADOWS_H

#include "core/kernel/shadows/shadow_rays.h"

/* In radii. What lies closer to the skin, such as a lash, casts nothing. */
#define ON_SKIN 0.03f

static vfloat hair_shadow(const Tracer *tracer, const Surface *s, const Head *head, Link blockers,
                          vvec to_light, vint lanes)
{
    const float reach = s->params->face_hair_shadow, radius = head_radius(head);
    if (reach == 0)
        return splat(1);
    const vvec direction = unit(mix3(s->view, to_light, splat(reach)));
    return trace_casters(tracer, s, (Casters){blockers, head, .is_near_head = true}, lanes,
                         s->position, direction, splat(ON_SKIN * radius),
                         splat(2 * HEAD_ROOM * radius));
}

#endif
