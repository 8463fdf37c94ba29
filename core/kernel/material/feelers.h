/* The rays that a graph sends to learn what lies near. */
#ifndef CORE_KERNEL_MATERIAL_FEELERS_H
#define CORE_KERNEL_MATERIAL_FEELERS_H

#include "core/kernel/material/lighting.h"
#include "core/kernel/shadows/occlusion.h"
#include "core/kernel/visibility/nearest_hit.h"

static void measure_occlusion(const Call *call, const vfloat *in, vfloat *out)
{
    Lighting *lighting = call->tracing;
    const Tracer *tracer = lighting->tracer;
    Share spare, *share = share_for(lighting, call->instruction, &spare);
    const vint lanes = call->lanes & ~share->known;
    const Surface *s = call->surface;
    const vfloat outward = splat(option(call, 0) ? -1 : 1);
    const Hemispheres over = {along(s->position, s->geometric, outward * s->tolerance),
                              scale(unit(take3(in)), outward),
                              scale(s->geometric, outward),
                              at_most(in[3], FARTHEST),
                              tracer->stage->params.shadow_samples *
                                  (lighting->finely ? FINE_OCCLUSION : 1),
                              option(call, 1)};
    if (any(lanes))
        remember(share, lanes, open_share(tracer, s, &over, lanes));
    out[0] = nudged(lighting, share);
}

static void cast_ray(const Call *call, const vfloat *in, vfloat *out)
{
    const Tracer *tracer = ((const Lighting *)call->tracing)->tracer;
    const Surface *s = call->surface;
    const Path path = {.origin = take3(in), .direction = unit(take3(in + 3))};
    OwnInstance own = {tracer->stage, s->instance_index};
    Packet packet;
    const vint lanes = aim(&packet.rays, call->lanes & (dot(path.direction, path.direction) > 0),
                           path.origin, path.direction, 2 * s->tolerance, at_most(in[6], FARTHEST),
                           splat_int(RAY_SHADOW_OPAQUE | RAY_SHADOW_SHEER));
    intersect(tracer, &packet, lanes, option(call, 0) ? filter_own : NULL, &own);
    const vint hit = packet.hits.instance != BVH_MISS;
    vvec position = {0}, normal = {0};
    FOR_EACH_DISTINCT (instance, packet.hits.instance, hit) {
        Surface met;
        surface_init(&met, tracer, &path, &packet, &instance);
        position = choose3(instance.lanes, met.position, position);
        normal = choose3(instance.lanes, met.smooth, normal);
    }
    out[0] = one_if(hit);
    out[1] = one_if(packet.hits.instance == own.index);
    out[2] = choose(hit, length(sub(position, path.origin)), in[6]);
    put3(out + 3, position);
    put3(out + 6, normal);
}

#endif
