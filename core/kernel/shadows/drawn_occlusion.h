/* Occlusion as flat areas with a clean edge: where the sky is shut out, and in creases. */
#ifndef CORE_KERNEL_SHADOWS_DRAWN_OCCLUSION_H
#define CORE_KERNEL_SHADOWS_DRAWN_OCCLUSION_H

#include "core/kernel/shadows/occlusion.h"

/* The open share of its surroundings below which a point has no light of the world. */
#define SHELTERED 0.12f

/* One set of rays, sent from all the lanes in turns. */
static float glimpse_open(const Tracer *tracer, const Surface *s, const Hemispheres *over,
                          vint lanes)
{
    const vint from = choose_int(lanes, lane_numbers(), splat_int(first_lane(lanes)));
    const Hemispheres dealt = {lanes3_at(over->origin, from), lanes3_at(over->normal, from),
                               lanes3_at(over->side, from), over->distance, over->count};
    float open = 0, sent = 0;
    feel_together(tracer, s, &dealt, &open, &sent);
    return open / glm_max(sent, 1);
}

/* The lanes that face as the first does, and lie within `reach` of it. */
INLINE vint beside_first(const Surface *s, vint lanes, float reach)
{
    const int first = first_lane(lanes);
    const vvec offset = sub(s->position, splat3(lane3(s->position, first)));
    const vfloat alike = dot(s->smooth, splat3(lane3(s->smooth, first)));
    return (lanes & (dot(offset, offset) < reach * reach) & (alike > 0.95f)) | mask_of(1u << first);
}

/* Ever more rays, while the open share is nearer to the threshold than so many can tell. */
static vfloat open_near_threshold(const Tracer *tracer, const Surface *s, Hemispheres *over,
                                  vint lanes, float threshold)
{
    static const struct {
        int rays;
        float error;
    } glimpses[] = {{16, 0.14f}, {64, 0.045f}};
    for (size_t i = 0; i < COUNT_OF(glimpses); i++) {
        over->count = glimpses[i].rays;
        const float open = glimpse_open(tracer, s, over, lanes);
        /* A few lanes by themselves lie on a sliver, where no edge has room to show. */
        if (fabsf(open - threshold) > glimpses[i].error || (open == 0 && threshold < 0.5f) ||
            (i && 2 * count_lanes(
                          s->lanes &
                          (dot(s->smooth, splat3(lane3(s->smooth, first_lane(lanes)))) > 0.95f)) <
                      LANES))
            return splat(open);
    }
    over->count = 256;
    return open_share(tracer, s, over, lanes);
}

static vint is_closed_in(const Tracer *tracer, const Surface *s, vint lanes, float distance,
                         float threshold)
{
    Hemispheres over = {along(add(s->position, s->lift), s->geometric, s->tolerance), s->smooth,
                        s->geometric, splat(distance), 0};
    const float reach = fminf(distance, s->depth[first_lane(lanes)] / 4) / 12;
    vfloat open = {0};
    for (vint waiting = lanes; any(waiting);) {
        const vint group = beside_first(s, waiting, reach);
        waiting &= ~group;
        open = choose(group, open_near_threshold(tracer, s, &over, group, threshold), open);
    }
    return lanes & (open < threshold);
}

INLINE bool takes_occlusion(const Tracer *tracer, const Surface *s)
{
    const int mode = s->params->occlusion_mode;
    return (mode == OCCLUSION_ON || (mode == OCCLUSION_INDOORS && tracer->frame->room.count)) &&
           tracer->purpose != FOR_PROBE && s->object->receive_shadows && !s->params->surface_unlit;
}

#endif
