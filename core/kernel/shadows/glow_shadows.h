/* How much of a glow some lanes can see. Rays go to its patches as evenly as its light comes. */
#ifndef CORE_KERNEL_SHADOWS_GLOW_SHADOWS_H
#define CORE_KERNEL_SHADOWS_GLOW_SHADOWS_H

#include "core/kernel/shadows/penumbra.h"

enum { FINE_GLOW_RAYS = 16 }; /* times as many, along the edge of a band */

/* Walks along the light that a lane has from the cut. */
typedef struct GlowDealer {
    const GlowCut *cut;
    const GlowPatch *patches;
    int lane, at;
    float step, next; /* in light */
} GlowDealer;

INLINE const GlowPatch *deal_patch(GlowDealer *dealer)
{
    const GlowCut *cut = dealer->cut;
    while (dealer->at + 1 < cut->count && !(dealer->next < cut->light[dealer->at][dealer->lane]))
        dealer->next -= cut->light[dealer->at++][dealer->lane];
    const GlowCluster *cluster = cut->clusters[dealer->at];
    const float share =
        fminf(fmaxf(dealer->next / cut->light[dealer->at][dealer->lane], 0), 0.9999f);
    dealer->next += dealer->step;
    return &dealer->patches[cluster->first + (int32_t)(share * (float)cluster->count)];
}

/* The share of `count` rays that pass. They start from `origin`, lane by lane, and aim as the lane
 * `guide` would. */
static float glow_seen(const Tracer *tracer, const Surface *s, const GlowCut *cut, int guide,
                       vvec origin, vvec normal, int count, float reach)
{
    float total = 0;
    for (int i = 0; i < cut->count; i++)
        total += cut->light[i][guide];
    const float step = total / (float)count;
    GlowDealer dealer = {cut, tracer->stage->glow.patches.items, guide, 0, step, step / 2};
    vfloat passed = {0}, sent = {0};
    for (int first = 0; first < count && !is_cancelled(tracer); first += LANES) {
        vvec target = {0}, front = {0};
        for (int lane = 0; lane < min_int(LANES, count - first); lane++) {
            const GlowPatch *patch = deal_patch(&dealer);
            set_lane3(&target, lane, patch->position);
            if (patch->one_sided)
                set_lane3(&front, lane, patch->normal);
        }
        const vvec offset = sub(target, origin);
        const vint lanes = (lane_numbers() < count - first) & (dot(offset, normal) > 0) &
                           (dot(offset, front) <= 0);
        sent += one_if(lanes);
        passed += only(lanes, trace_shadows(tracer, s, lanes, origin, unit(offset), splat(0),
                                            at_most(length(offset) * SHORT_OF_LAMP, reach)));
    }
    return sum_lanes(sent) > 0 ? sum_lanes(passed) / sum_lanes(sent) : 0;
}

static vfloat glow_seen_by_each(const Tracer *tracer, const Surface *s, const GlowCut *cut,
                                vvec origin, vint lanes, int count, float reach)
{
    vfloat seen = {0};
    FOR_EACH_LANE (lane, lane_bits(lanes))
        seen[lane] = glow_seen(tracer, s, cut, lane, splat3(lane3(origin, lane)),
                               splat3(lane3(s->smooth, lane)), count, reach);
    return seen;
}

static vfloat meter_glow(const Tracer *tracer, const Surface *s, const Light *light,
                         const ShadowStart *start, vint lanes, float tolerance, float reach)
{
    GlowCut cut;
    cut_glow(s, light->clusters, light->root, &cut);
    const int times = tolerance < COARSE_ERROR
                          ? (int)glm_min(2 * COARSE_ERROR / tolerance + 0.5f, FINE_GLOW_RAYS)
                          : 1;
    return glow_seen_by_each(tracer, s, &cut, start->origin, lanes,
                             times * tracer->stage->params.shadow_samples, reach);
}

/* The mean width of its clusters, seen from a lane. Many small bulbs cast many sharp shadows. */
static float glow_angle(const Surface *s, const GlowCut *cut, int lane)
{
    float sum = 0, total = 1e-30f;
    for (int i = 0; i < cut->count; i++) {
        const GlowCluster *cluster = cut->clusters[i];
        const float squared = glms_vec3_distance2(cluster->centre, lane3(s->position, lane));
        sum += cut->light[i][lane] * 3 * sqrtf(cluster->spread / glm_max(squared, 1e-30f));
        total += cut->light[i][lane];
    }
    return sum / total;
}

static vfloat measure_glow(const Tracer *tracer, const Surface *s, const Incoming *in, vvec origin,
                           vint lanes)
{
    const GlowCut *cut = &in->glow;
    const int coarse = tracer->stage->params.shadow_samples, fine = FINE_GLOW_RAYS * coarse;
    Anchors anchors;
    if (find_anchors(s, lanes, &anchors)) {
        vfloat seen = glow_seen_by_each(tracer, s, cut, origin, anchors.mask, coarse, FARTHEST);
        if (range_of(seen, anchors.mask) <= WIDE_PENUMBRA) {
            if (any(near_band_edge(s, &in->edges, spread_from(&anchors, seen), lanes)))
                seen = glow_seen_by_each(tracer, s, cut, origin, anchors.mask, fine, FARTHEST);
            return spread_from(&anchors, seen);
        }
    }
    const vfloat seen = glow_seen_by_each(tracer, s, cut, origin, lanes, coarse, FARTHEST);
    const vint unsure = near_band_edge(s, &in->edges, seen, lanes) & (seen > 0) & (seen < 1);
    return choose(unsure, glow_seen_by_each(tracer, s, cut, origin, unsure, fine, FARTHEST), seen);
}

static vfloat glow_shadows(const Tracer *tracer, const Surface *s, const Incoming *in, vvec origin,
                           vint lanes)
{
    const GlowCut *cut = &in->glow;
    const int first = first_lane(lanes), coarse = tracer->stage->params.shadow_samples;
    const vint from = choose_int(lanes, lane_numbers(), splat_int(first));
    const vvec starts = lanes3_at(origin, from), normals = lanes3_at(s->smooth, from);
    float glimpse = glow_seen(tracer, s, cut, first, starts, normals, coarse, FARTHEST);
    /* Where a shadow only begins, few rays meet it by chance, and would fray a band's edge. */
    if (glimpse == 1 && any(lanes & may_change_band(&in->edges, splat(1), 1.5f / (float)coarse)))
        glimpse = glow_seen(tracer, s, cut, first, starts, normals, FINE_GLOW_RAYS / 2 * coarse,
                            FARTHEST);
    if (glimpse == 0 || glimpse == 1)
        return splat(glimpse);
    const float clearance = clearance_for(tracer, s, in, lanes, glow_angle(s, cut, first));
    vfloat shares = {0};
    if (clearance > 0 &&
        glow_seen(tracer, s, cut, first, starts, normals, (coarse + 1) / 2, clearance) == 1)
        lanes &= ~blend_corners(tracer, s, in, lanes, meter_glow, clearance, &shares);
    return any(lanes) ? choose(lanes, measure_glow(tracer, s, in, origin, lanes), shares) : shares;
}

#endif
