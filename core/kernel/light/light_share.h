/* Measures how much of a light's shape some lanes can see. Rays are dealt into full packets,
 * however few lanes ask. */
#ifndef CORE_KERNEL_LIGHT_LIGHT_SHARE_H
#define CORE_KERNEL_LIGHT_LIGHT_SHARE_H

#include "core/kernel/light/shadow_rays.h"

typedef struct LightShare {
    const Tracer *tracer;
    const Surface *surface;
    const Light *light;
    const ShadowStart *start;
    const LightPoint *points;
    int coarse_count;
    /* Rays that wait for a packet to fill */
    int32_t owners[LANES], targets[LANES];
    int waiting;
    float passed_sum[LANES], weight_sum[LANES];
    /* What each lane found at each coarse point */
    float passed[MAX_COARSE_POINTS][LANES], weight[MAX_COARSE_POINTS][LANES];
} LightShare;

static void light_share_init(LightShare *measure, const Tracer *tracer, const Surface *s,
                             const Light *light, const ShadowStart *start)
{
    const Stage *stage = tracer->stage;

    const bool square = light->type == LIGHT_AREA && !light->ellipse;
    measure->tracer = tracer;
    measure->surface = s;
    measure->light = light;
    measure->start = start;
    measure->points = stage->light_points.items + (square ? 0 : stage->light_points.count / 2);
    measure->coarse_count = stage->params.shadow_samples;
    measure->waiting = 0;
    store(measure->owners, splat(0));
    store(measure->targets, splat(0));
    store(measure->passed_sum, splat(0));
    store(measure->weight_sum, splat(0));
}

/* From `origin` to points on the light; for a sun, only the direction means anything. */
static vvec towards_points(const Light *light, vvec origin, vfloat a, vfloat b)
{
    const vvec centre =
        light->type == LIGHT_SUN ? splat3(light->axis) : sub(splat3(light->position), origin);
    if (light->narrowing > 0) {
        a = place_in_beam(light, light->side, centre, a);
        b = place_in_beam(light, light->up, centre, b);
    }
    if (light->type == LIGHT_AREA)
        return along(along(centre, splat3(light->side), a), splat3(light->up), b);
    /* A fixed disc is turned to face the point. The turn is smooth for every direction but one,
     * which is from below whether Y or Z is up. */
    const float half = sqrtf(0.5f);
    const vvec flat = {a, half * b, -half * b}, axis = unit(centre);
    const vvec sum = add(axis, splat3((vec3s){{0, half, half}}));
    const vvec disc = along(flat, sum, -2 * dot(flat, axis) / at_least(dot(sum, sum), 1e-6f));
    return along(centre, disc, splat(light->radius));
}

static void trace_waiting(LightShare *measure)
{
    const Surface *s = measure->surface;
    const vint owner = load_int(measure->owners);
    const vint at = load_int(measure->targets) * (int)(sizeof(LightPoint) / sizeof(float));
    const ShadowStart dealt = {gather3(&measure->start->origin, owner),
                               (vint)gather(&measure->start->far_side, owner),
                               measure->start->casters};
    const vvec offset =
        towards_points(measure->light, dealt.origin, gather(measure->points->place, at),
                       gather(measure->points->place + 1, at));
    const vfloat distance = length(offset);
    const vvec direction = scale(offset, 1 / distance);
    /* Weighted by the cosine, so that the part of a light below the horizon is no shadow. */
    const vfloat weight =
        choose(dealt.far_side, splat(1), at_least(dot(gather3(&s->smooth, owner), direction), 0));
    const vint sent = (lane_numbers() < measure->waiting) & (weight > 0) &
                      mask_if(!is_cancelled(measure->tracer));
    const vfloat passed =
        trace_from(measure->tracer, s, &dealt, sent, direction,
                   measure->light->type == LIGHT_SUN ? splat(FARTHEST) : distance);
    for (int i = 0; i < measure->waiting; i++) {
        const int lane = measure->owners[i], point = measure->targets[i];
        float counted = weight[i];
        if (point < measure->coarse_count) {
            measure->passed[point][lane] = passed[i];
            measure->weight[point][lane] = counted;
        } else if (counted > 0) {
            counted = measure->weight[measure->points[point].nearest[0]][lane];
        }
        measure->passed_sum[lane] += passed[i] * counted;
        measure->weight_sum[lane] += counted;
    }
    measure->waiting = 0;
}

INLINE void send_ray(LightShare *measure, int lane, int point)
{
    measure->owners[measure->waiting] = lane;
    measure->targets[measure->waiting] = point;
    if (++measure->waiting == LANES)
        trace_waiting(measure);
}

/* The share that each lane has seen since the last call, or -1 if it has not looked. */
static vfloat take_shares(LightShare *measure)
{
    if (measure->waiting)
        trace_waiting(measure);
    const vfloat passed = load(measure->passed_sum), weight = load(measure->weight_sum);
    store(measure->passed_sum, splat(0));
    store(measure->weight_sum, splat(0));
    return choose(weight > 0, passed / weight, splat(-1));
}

/* The lanes take the coarse points in turns. */
static vfloat measure_in_turns(LightShare *measure, vint lanes)
{
    for (int sent = 0; sent < measure->coarse_count;)
        FOR_EACH_LANE (lane, lane_bits(lanes))
            send_ray(measure, lane, sent++ % measure->coarse_count);
    return take_shares(measure);
}

static vfloat measure_coarsely(LightShare *measure, vint lanes)
{
    const unsigned bits = lane_bits(lanes);
    for (int point = 0; point < measure->coarse_count; point++)
        FOR_EACH_LANE (lane, bits)
            send_ray(measure, lane, point);
    return vabs(take_shares(measure));
}

/* For lanes that have been surveyed coarsely. A fine point needs a ray only where the coarse points
 * round it disagree. */
static vfloat measure_finely(LightShare *measure, vint lanes)
{
    const int first = measure->coarse_count;
    vfloat passed = {0}, weight = {0};
    for (int point = first; point < first * (1 + FINE_LIGHT_POINTS); point++) {
        const uint8_t *nearest = measure->points[point].nearest;
        const vfloat known = load(measure->passed[nearest[0]]);
        const vint agree = lanes & (known == load(measure->passed[nearest[1]])) &
                           (known == load(measure->passed[nearest[2]])) &
                           (known == load(measure->passed[nearest[3]]));
        passed += only(agree, known * load(measure->weight[nearest[0]]));
        weight += only(agree, load(measure->weight[nearest[0]]));
        FOR_EACH_LANE (lane, lane_bits(lanes & ~agree))
            send_ray(measure, lane, point);
    }
    store(measure->passed_sum, load(measure->passed_sum) + passed);
    store(measure->weight_sum, load(measure->weight_sum) + weight);
    return vabs(take_shares(measure));
}

#endif
