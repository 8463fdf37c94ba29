/* The rays that a graph sends to learn what lies near. */
#ifndef CORE_KERNEL_MATERIAL_FEELERS_H
#define CORE_KERNEL_MATERIAL_FEELERS_H

#include "core/kernel/material/lighting.h"
#include "core/kernel/visibility/nearest_hit.h"

enum { FINE_OCCLUSION = 16 }; /* times as many rays, where a graph makes an edge of them */

static unsigned filter_own(void *user, const BvhCandidates *found, unsigned lanes)
{
    return lanes & lane_bits(load_int(found->instance) == *(const int32_t *)user);
}

/* A normal plus a point of the unit sphere is a direction of the cosine distribution. The points
 * are the same everywhere, so there is no noise, and nothing crawls. */
static vfloat open_share(const Tracer *tracer, const Surface *s, vint lanes, vvec normal,
                         vfloat distance, bool inside, bool own_only, int count)
{
    const vvec side = scale(s->geometric, splat(inside ? -1 : 1));
    const vvec origin = along(s->position, side, s->tolerance);
    int32_t own = s->instance_index;
    vfloat open = {0}, sent = {0};
    for (int first = 0, by_lanes = count_lanes(lanes) * 2 > LANES; first < count;) {
        vvec point;
        const vfloat k = by_lanes ? splat((float)first) : to_float(first + lane_numbers());
        point.z = 1 - (2 * k + 1) / (float)count;
        vsincos(2.39996323f * k, &point.x, &point.y);
        point.x *= vsqrt(at_least(1 - point.z * point.z, 0));
        point.y *= vsqrt(at_least(1 - point.z * point.z, 0));
        /* Either a ray for each lane, or a packet for each of a few lanes. */
        FOR_EACH_LANE (lane, by_lanes ? 1 : lane_bits(lanes)) {
#define OWN(value) (by_lanes ? (value) : splat3(lane3(value, lane)))
            const vvec direction = unit(add(OWN(normal), point)), start = OWN(origin);
            const vint above =
                (by_lanes ? lanes : k < (float)count) & (dot(direction, OWN(side)) > 0);
#undef OWN
            const vfloat far = by_lanes ? distance : splat(distance[lane]);
            Rays rays;
            const vint mask = splat_int(RAY_SHADOW_OPAQUE | RAY_SHADOW_SHEER);
            const vfloat passed =
                own_only ? one_if(~occlude(tracer, &rays,
                                           aim(&rays, above, start, direction, splat(0), far, mask),
                                           filter_own, &own))
                         : trace_shadows(tracer, s, above, start, direction, splat(0), far);
            if (by_lanes) {
                open += only(above, passed);
                sent += one_if(above);
            } else {
                open[lane] += sum_lanes(only(above, passed));
                sent[lane] += (float)count_lanes(above);
            }
        }
        first += by_lanes ? 1 : LANES;
    }
    return choose(sent > 0, open / sent, splat(1));
}

static void measure_occlusion(const Call *call, const vfloat *in, vfloat *out)
{
    Lighting *lighting = call->tracing;
    const Tracer *tracer = lighting->tracer;
    Share spare, *share = share_for(lighting, call->instruction, &spare);
    const vint lanes = call->lanes & ~share->known;
    const bool inside = option(call, 0);
    const int count =
        tracer->stage->params.shadow_samples * (lighting->finely ? FINE_OCCLUSION : 1);
    if (any(lanes))
        remember(share, lanes,
                 open_share(tracer, call->surface, lanes,
                            scale(unit(take3(in)), splat(inside ? -1 : 1)),
                            at_most(in[3], FARTHEST), inside, option(call, 1), count));
    out[0] = nudged(lighting, share);
}

static void cast_ray(const Call *call, const vfloat *in, vfloat *out)
{
    const Tracer *tracer = ((const Lighting *)call->tracing)->tracer;
    const Surface *s = call->surface;
    const Path path = {.origin = take3(in), .direction = unit(take3(in + 3))};
    int32_t own = s->instance_index;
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
    out[1] = one_if(packet.hits.instance == own);
    out[2] = choose(hit, length(sub(position, path.origin)), in[6]);
    put3(out + 3, position);
    put3(out + 6, normal);
}

#endif
