/* Puts in order the surfaces that lie in one place, such as a blush and the face under it. */
#ifndef CORE_KERNEL_VISIBILITY_OVERLAYS_H
#define CORE_KERNEL_VISIBILITY_OVERLAYS_H

#include "core/kernel/surface/bounce.h"
#include "core/kernel/visibility/nearest_hit.h"

typedef struct Stack {
    Search search;
    vint first_shader; /* of the hit that was found first */
    Hits top;          /* the uppermost of the others */
    vint rank;         /* of `top`, or UNDERMOST */
} Stack;

/* UNDERMOST, but for the sheets that are there and have not been passed. */
static vint rank_hits(const Search *search, const Hits *hits, vfloat distance, vint lanes,
                      vint ignored_shader)
{
    const Stage *stage = search->tracer->stage;
    vint ranks = splat_int(UNDERMOST);
    FOR_EACH_DISTINCT (instance, hits->instance, lanes) {
        const Object *object = object_of(stage, instance.value);
        const Meeting meeting = meeting_of(search->tracer, search->path, hits, distance,
                                           instance.value, instance.lanes);
        const vint shaders = shaders_of(stage, object, &meeting.triangles);
        FOR_EACH_DISTINCT (group, shaders, instance.lanes & (shaders != ignored_shader))
            if (stage->shaders.items[group.value].is_sheet) {
                vint rank;
                const vint real = real_lanes(search, &meeting, &group, &rank);
                ranks = choose_int(real, rank, ranks);
            }
    }
    return ranks;
}

static unsigned filter_overlays(void *user, const BvhCandidates *found, unsigned lanes)
{
    Stack *stack = user;
    const Hits hits = hits_of(found);
    const vint ranks = rank_hits(&stack->search, &hits, load(found->distance), mask_of(lanes),
                                 stack->first_shader);
    const vint higher = ranks < stack->rank;
    if (any(higher)) {
        take_hits(&stack->top, &hits, higher);
        stack->rank = choose_int(higher, ranks, stack->rank);
    }
    return 0;
}

INLINE vint may_be_on_sheet(const Stage *stage, const Path *path, vfloat distance)
{
    const vvec way = scale(path->direction, distance), point = add(path->origin, way);
    const vvec outside = max3(sub(splat3(stage->sheet_bounds.low), point),
                              sub(point, splat3(stage->sheet_bounds.high)));
    return largest(outside) <= 2 * COINCIDENT * largest(abs3(way));
}

/* Replaces each hit by the uppermost sheet in its place. Returns what the path will have passed. */
static vint raise_overlays(Tracer *tracer, const Path *path, vint active, Packet *packet)
{
    const Stage *stage = tracer->stage;
    if (tracer->skips_overlays)
        return splat_int(UNDERMOST);
    const vfloat distance = packet->rays.far;
    active &= may_be_on_sheet(stage, path, distance);
    if (!any(active))
        return splat_int(UNDERMOST);
    Stack stack = {{tracer, path}, .rank = splat_int(UNDERMOST)};
    vint lanes = {0};
    FOR_EACH_DISTINCT (instance, packet->hits.instance,
                       active & (packet->hits.instance != BVH_MISS)) {
        const Object *object = object_of(stage, instance.value);
        if (!object->meets_sheets)
            continue;
        const Triangles triangles = triangles_of(object->mesh, &packet->hits, instance.lanes);
        stack.first_shader =
            choose_int(instance.lanes, shaders_of(stage, object, &triangles), stack.first_shader);
        lanes |= instance.lanes;
    }
    if (!any(lanes))
        return stack.rank;
    Rays rays;
    lanes = aim(&rays, lanes, path->origin, path->direction,
                vmax(distance * (1 - COINCIDENT), path->near), distance * (1 + COINCIDENT),
                packet->rays.mask << RAY_SHEET_SHIFT);
    occlude(tracer, &rays, lanes, filter_overlays, &stack);
    const vint stacked = stack.rank != UNDERMOST;
    if (!any(stacked))
        return stack.rank;
    tracer->met_overlay = true;
    const vint first = rank_hits(&stack.search, &packet->hits, distance, stacked, splat_int(-1));
    take_hits(&packet->hits, &stack.top, stack.rank < first);
    return choose_int(stack.rank < first, stack.rank, first);
}

#endif
