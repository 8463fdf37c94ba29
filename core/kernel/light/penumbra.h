/* Soft shadows, with few rays where they cannot matter and many along the edge of a band. */
#ifndef CORE_KERNEL_LIGHT_PENUMBRA_H
#define CORE_KERNEL_LIGHT_PENUMBRA_H

#include "core/kernel/light/light_share.h"

/* A penumbra that changes by less than this across a packet is as good as linear there. */
#define WIDE_PENUMBRA 0.25f
/* About the most by which the coarse points misjudge a shadow. */
#define COARSE_ERROR 0.09f
/* A penumbra that changes by more than this in a pixel is too narrow for that error to show. */
#define STEEP_PENUMBRA 0.15f

/* Three lanes, far apart, and every lane's position as a blend of theirs. */
typedef struct Anchors {
    vfloat weights[2]; /* of the second and third */
    vint mask;
    int lanes[3];
} Anchors;

INLINE int largest_lane(vfloat values, vint lanes)
{
    int best = first_lane(lanes);
    FOR_EACH_LANE (lane, lane_bits(lanes))
        best = values[lane] > values[best] ? lane : best;
    return best;
}

/* False if the lanes are too few to gain from it, or do not lie near one plane. */
static bool find_anchors(const Surface *s, vint lanes, Anchors *anchors)
{
    if (count_lanes(lanes) < 4)
        return false;
    const int a = first_lane(lanes);
    const vvec offset = sub(s->position, splat3(lane3(s->position, a)));
    const int b = largest_lane(dot(offset, offset), lanes);
    const vvec first = splat3(lane3(offset, b));
    const vfloat size = at_least(dot(first, first), 1e-36f),
                 along_first = dot(offset, first) / size;
    const vvec aside = along(offset, first, -along_first);
    const int c = largest_lane(dot(aside, aside), lanes);
    const vvec second = splat3(lane3(aside, c));
    const vfloat height = dot(second, second);
    const vfloat along_second = only(height > 0.01f * size, dot(aside, second) / height);
    const vvec rest = along(aside, second, -along_second);
    *anchors = (Anchors){{along_first - along_second * along_first[c], along_second},
                         mask_of(1u << a | 1u << b | 1u << c),
                         {a, b, c}};
    return !any(lanes & (dot(rest, rest) > 0.02f * size));
}

INLINE vfloat spread_from(const Anchors *anchors, vfloat values)
{
    const float first = values[anchors->lanes[0]];
    return saturate(first + anchors->weights[0] * (values[anchors->lanes[1]] - first) +
                    anchors->weights[1] * (values[anchors->lanes[2]] - first));
}

INLINE float range_of(vfloat values, vint lanes)
{
    return values[largest_lane(values, lanes)] - values[largest_lane(-values, lanes)];
}

/* The lanes where an error in the coarse share could put the model in another band. */
static vint near_band_edge(const Surface *s, const BandEdges *edges, vfloat seen, vint lanes)
{
    const float pixels = glm_max(range_of(s->path->x, lanes), range_of(s->path->y, lanes));
    if (range_of(seen, lanes) > STEEP_PENUMBRA * pixels)
        return splat_int(0);
    vint near = mask_if(edges->anywhere);
    for (uint32_t i = 0; i < edges->steps.count; i++) {
        const Step *step = &edges->steps.items[i];
        const vfloat margin = edges->gain * COARSE_ERROR;
        near |= (vabs(edges->least + edges->gain * seen - step->threshold) < margin) &
                (step->softness < margin);
    }
    return near & lanes;
}

static vfloat soft_shadows(const Tracer *tracer, const Surface *s, const Incoming *in,
                           const ShadowStart *start, vint lanes)
{
    LightShare measure;
    light_share_init(&measure, tracer, s, in->light, start);
    /* Outside a penumbra, this is all that a soft shadow costs. */
    const vfloat glimpse = measure_in_turns(&measure, lanes);
    if (!any((glimpse >= 0) & (glimpse < 1)))
        return splat(1);
    if (!any(glimpse > 0))
        return splat(0);

    Anchors anchors;
    if (find_anchors(s, lanes, &anchors)) {
        const vfloat seen = measure_coarsely(&measure, anchors.mask);
        if (range_of(seen, anchors.mask) <= WIDE_PENUMBRA &&
            any(anchors.mask & (seen > 0) & (seen < 1))) {
            const vfloat spread = spread_from(&anchors, seen);
            return any(near_band_edge(s, &in->edges, spread, lanes))
                       ? spread_from(&anchors, measure_finely(&measure, anchors.mask))
                       : spread;
        }
    }
    const vfloat seen = measure_coarsely(&measure, lanes);
    const vint unsure = near_band_edge(s, &in->edges, seen, lanes) & (seen > 0) & (seen < 1);
    return any(unsure) ? choose(unsure, measure_finely(&measure, unsure), seen) : seen;
}

#endif
