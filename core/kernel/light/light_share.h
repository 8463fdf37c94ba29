/* Measures how much of a light's shape some lanes can see. Rays are dealt into full packets,
 * however few lanes ask. */
#ifndef CORE_KERNEL_LIGHT_LIGHT_SHARE_H
#define CORE_KERNEL_LIGHT_LIGHT_SHARE_H

#include "core/kernel/light/shadow_rays.h"

typedef struct Survey {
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
} Survey;

static void survey_init(Survey *survey, const Tracer *tracer, const Surface *s, const Light *light,
                        const ShadowStart *start)
{
    const Stage *stage = tracer->stage;

    const bool square = light->type == LIGHT_AREA && !light->ellipse;
    survey->tracer = tracer;
    survey->surface = s;
    survey->light = light;
    survey->start = start;
    survey->points = stage->light_points.items + (square ? 0 : stage->light_points.count / 2);
    survey->coarse_count = stage->params.shadow_samples;
    survey->waiting = 0;
    store(survey->owners, splat(0));
    store(survey->targets, splat(0));
    store(survey->passed_sum, splat(0));
    store(survey->weight_sum, splat(0));
}

/* From `origin` to points on the light; for a sun, only the direction means anything. */
static vvec towards_points(const Light *light, vvec origin, vfloat a, vfloat b)
{
    const vvec centre =
        light->type == LIGHT_SUN ? splat3(light->axis) : sub(splat3(light->position), origin);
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

static void trace_waiting(Survey *survey)
{
    const Surface *s = survey->surface;
    const vint owner = load_int(survey->owners);
    const vint at = load_int(survey->targets) * (int)(sizeof(LightPoint) / sizeof(float));
    const ShadowStart dealt = {gather3(&survey->start->origin, owner),
                               (vint)gather(&survey->start->far_side, owner)};
    const vvec offset =
        towards_points(survey->light, dealt.origin, gather(survey->points->place, at),
                       gather(survey->points->place + 1, at));
    const vfloat distance = length(offset);
    const vvec direction = scale(offset, 1 / distance);
    /* Weighted by the cosine, so that the part of a light below the horizon is no shadow. */
    const vfloat weight =
        choose(dealt.far_side, splat(1), at_least(dot(gather3(&s->smooth, owner), direction), 0));
    const vint sent =
        (lane_numbers() < survey->waiting) & (weight > 0) & mask_if(!is_cancelled(survey->tracer));
    const vfloat passed = trace_from(survey->tracer, s, &dealt, sent, direction,
                                     survey->light->type == LIGHT_SUN ? splat(FARTHEST) : distance);
    for (int i = 0; i < survey->waiting; i++) {
        const int lane = survey->owners[i], point = survey->targets[i];
        float counted = weight[i];
        if (point < survey->coarse_count) {
            survey->passed[point][lane] = passed[i];
            survey->weight[point][lane] = counted;
        } else if (counted > 0) {
            counted = survey->weight[survey->points[point].nearest[0]][lane];
        }
        survey->passed_sum[lane] += passed[i] * counted;
        survey->weight_sum[lane] += counted;
    }
    survey->waiting = 0;
}

INLINE void send_ray(Survey *survey, int lane, int point)
{
    survey->owners[survey->waiting] = lane;
    survey->targets[survey->waiting] = point;
    if (++survey->waiting == LANES)
        trace_waiting(survey);
}

/* The share that each lane has seen since the last call, or -1 if it has not looked. */
static vfloat take_shares(Survey *survey)
{
    if (survey->waiting)
        trace_waiting(survey);
    const vfloat passed = load(survey->passed_sum), weight = load(survey->weight_sum);
    store(survey->passed_sum, splat(0));
    store(survey->weight_sum, splat(0));
    return choose(weight > 0, passed / weight, splat(-1));
}

/* The lanes take the coarse points in turns. */
static vfloat survey_in_turns(Survey *survey, vint lanes)
{
    for (int sent = 0; sent < survey->coarse_count;)
        FOR_EACH_LANE (lane, lane_bits(lanes))
            send_ray(survey, lane, sent++ % survey->coarse_count);
    return take_shares(survey);
}

static vfloat survey_coarsely(Survey *survey, vint lanes)
{
    const unsigned bits = lane_bits(lanes);
    for (int point = 0; point < survey->coarse_count; point++)
        FOR_EACH_LANE (lane, bits)
            send_ray(survey, lane, point);
    return vabs(take_shares(survey));
}

/* For lanes that have been surveyed coarsely. A fine point needs a ray only where the coarse points
 * round it disagree. */
static vfloat survey_finely(Survey *survey, vint lanes)
{
    const int first = survey->coarse_count;
    vfloat passed = {0}, weight = {0};
    for (int point = first; point < first * (1 + FINE_LIGHT_POINTS); point++) {
        const uint8_t *nearest = survey->points[point].nearest;
        const vfloat known = load(survey->passed[nearest[0]]);
        const vint agree = lanes & (known == load(survey->passed[nearest[1]])) &
                           (known == load(survey->passed[nearest[2]])) &
                           (known == load(survey->passed[nearest[3]]));
        passed += only(agree, known * load(survey->weight[nearest[0]]));
        weight += only(agree, load(survey->weight[nearest[0]]));
        FOR_EACH_LANE (lane, lane_bits(lanes & ~agree))
            send_ray(survey, lane, point);
    }
    store(survey->passed_sum, load(survey->passed_sum) + passed);
    store(survey->weight_sum, load(survey->weight_sum) + weight);
    return vabs(take_shares(survey));
}

#endif
