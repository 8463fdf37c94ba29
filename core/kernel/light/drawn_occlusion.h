/* Occlusion as flat areas with a clean edge: where the sky is shut out, and in creases. */
#ifndef CORE_KERNEL_LIGHT_DRAWN_OCCLUSION_H
#define CORE_KERNEL_LIGHT_DRAWN_OCCLUSION_H

#include "core/kernel/light/occlusion.h"

/* The open share of its surroundings below which a point lies in a crease. Where two walls meet, it
 * is a half. */
#define IN_CREASE 0.78f
/* The same, for a point that has no light of the world. */
#define SHELTERED 0.12f
#define OCCLUSION_ERROR 0.1f

/* A few rays from all the lanes in turns. */
static float glimpse_open(const Tracer *tracer, const Surface *s, const Hemispheres *over, vint lanes)
{
    const vint from = choose_int(lanes, lane_numbers(), splat_int(first_lane(lanes)));
    const Hemispheres dealt = {gather3(&over->origin, from), gather3(&over->normal, from),
                               gather3(&over->side, from), over->distance, over->count};
    vfloat open = {0}, sent = {0};
    for (int i = 0; i < over->count; i += LANES)
        feel(tracer, s, &dealt, splat_int(-1), to_float(i + lane_numbers()), &open, &sent);
    return sum_lanes(open) / glm_max(sum_lanes(sent), 1);
}

static vint is_closed_in(const Tracer *tracer, const Surface *s, float distance, float threshold)
{
    Hemispheres over = {along(add(s->position, s->lift), s->geometric, s->tolerance), s->smooth,
                        s->geometric, splat(distance), tracer->stage->params.shadow_samples};
    const float glimpse = glimpse_open(tracer, s, &over, s->lanes);
    if (glimpse == 0 || glimpse == 1)
        return mask_if(glimpse == 0);
    Anchors anchors;
    if (fabsf(glimpse - threshold) > 2 * OCCLUSION_ERROR && find_anchors(s, s->lanes, &anchors) &&
        range_of(s->depth, s->lanes) < distance / 8)
        return mask_if(glimpse < threshold);
    const vfloat open = open_share(tracer, s, &over, s->lanes);
    const vint unsure = s->lanes & (vabs(open - threshold) < OCCLUSION_ERROR);
    if (!any(unsure))
        return open < threshold;
    over.count *= FINE_OCCLUSION;
    return choose(unsure, open_share(tracer, s, &over, s->lanes), open) < threshold;
}

INLINE bool takes_occlusion(const Tracer *tracer, const Surface *s)
{
    const int mode = s->params->occlusion_mode;
    return (mode == OCCLUSION_ON || (mode == OCCLUSION_INDOORS && tracer->frame->room.count)) &&
           tracer->purpose != FOR_PROBE && s->object->receive_shadows && !s->params->surface_unlit;
}

#endif
