/* How much of its surroundings a point sees. A normal plus a point of the unit sphere is a
 * direction of the cosine distribution. The points are the same everywhere, so there is no noise,
 * and nothing crawls. */
#ifndef CORE_KERNEL_SHADOWS_OCCLUSION_H
#define CORE_KERNEL_SHADOWS_OCCLUSION_H

#include "core/kernel/shadows/penumbra.h"

enum { FINE_OCCLUSION = 8 }; /* times as many rays, where an edge depends on them */

typedef struct Hemispheres {
    vvec origin, normal;
    vvec side; /* no ray goes below this plane */
    vfloat distance;
    int count;     /* of directions */
    bool own_only; /* only the surface's own instance is in the way */
} Hemispheres;

typedef struct OwnInstance {
    const Stage *stage;
    int32_t index;
} OwnInstance;

static unsigned filter_own(void *user, const BvhCandidates *found, unsigned lanes)
{
    const OwnInstance *own = user;
    const Hits hits = hits_of(found);
    const vint mine = mask_of(lanes) & (hits.instance == own->index);
    if (!any(mine))
        return 0;
    const Object *object = object_of(own->stage, own->index);
    const Triangles triangles = triangles_of(object->mesh, &hits, mine);
    const vint shaders = shaders_of(own->stage, object, &triangles);
    unsigned blocked = 0;
    FOR_EACH_DISTINCT (group, shaders, mine)
        blocked |= own->stage->shaders.items[group.value].is_shell ? 0 : lane_bits(group.lanes);
    return blocked;
}

/* Of the Fibonacci sphere. */
INLINE vvec sphere_point(vfloat index, int count)
{
    const vfloat height = 1 - (2 * index + 1) / (float)count;
    const vfloat ring = vsqrt(at_least(1 - height * height, 0));
    vfloat sine, cosine;
    vsincos(2.39996323f * index, &sine, &cosine);
    return (vvec){ring * cosine, ring * sine, height};
}

/* Sends each lane its direction of that index. Adds to `open` what passed, and to `sent` one. */
static void feel(const Tracer *tracer, const Surface *s, const Hemispheres *over, vint lanes,
                 vfloat index, vfloat *open, vfloat *sent)
{
    const vvec direction = unit(add(over->normal, sphere_point(index, over->count)));
    lanes &= (dot(direction, over->side) > 0) & (index < (float)over->count);
    *sent += one_if(lanes);
    if (!over->own_only) {
        *open += only(lanes, trace_shadows(tracer, s, lanes, over->origin, direction, splat(0),
                                           over->distance));
        return;
    }
    OwnInstance own = {tracer->stage, s->instance_index};
    Rays rays;
    const vint aimed = aim(&rays, lanes, over->origin, direction, splat(0), over->distance,
                           splat_int(RAY_SHADOW_OPAQUE | RAY_SHADOW_SHEER));
    *open += one_if(lanes & ~occlude(tracer, &rays, aimed, filter_own, &own));
}

/* The lanes share the directions out. `open` and `sent` are the sums over all of them. */
static void feel_together(const Tracer *tracer, const Surface *s, const Hemispheres *over,
                          float *open, float *sent)
{
    vfloat passed = {0}, all = {0};
    Tracer scattering = *tracer;
    scattering.scatters = true;
    for (int i = 0; i < over->count; i += LANES)
        feel(&scattering, s, over, splat_int(-1), to_float(i + lane_numbers()), &passed, &all);
    *open = sum_lanes(passed);
    *sent = sum_lanes(all);
}

static vfloat open_in_lanes(const Tracer *tracer, const Surface *s, const Hemispheres *over,
                            vint lanes)
{
    vfloat open = {0}, sent = {0};
    if (2 * count_lanes(lanes) > LANES) {
        for (int i = 0; i < over->count; i++)
            feel(tracer, s, over, lanes, splat((float)i), &open, &sent);
        return choose(sent > 0, open / sent, splat(1));
    }
    /* Too few lanes to fill a packet: each gets packets of its own. */
    FOR_EACH_LANE (lane, lane_bits(lanes)) {
        const Hemispheres one = {splat3(lane3(over->origin, lane)),
                                 splat3(lane3(over->normal, lane)),
                                 splat3(lane3(over->side, lane)),
                                 splat(over->distance[lane]),
                                 over->count,
                                 over->own_only};
        float passed = 0, all = 0;
        feel_together(tracer, s, &one, &passed, &all);
        open[lane] = passed;
        sent[lane] = all;
    }
    return choose(sent > 0, open / sent, splat(1));
}

/* Where it changes slowly, three lanes stand for all. */
static vfloat open_share(const Tracer *tracer, const Surface *s, const Hemispheres *over,
                         vint lanes)
{
    Anchors anchors;
    const vvec first = splat3(lane3(over->normal, first_lane(lanes)));
    if (LANES > 4 && !any(lanes & (dot(over->normal, first) < 0.98f)) &&
        find_anchors(s, lanes, &anchors)) {
        const vfloat open = open_in_lanes(tracer, s, over, anchors.mask);
        if (range_of(open, anchors.mask) <= WIDE_PENUMBRA / 2)
            return spread_from(&anchors, open);
    }
    return open_in_lanes(tracer, s, over, lanes);
}

#endif
