/* Measures how much of a light's shape some lanes can see. Rays are dealt into full packets,
 * however few lanes ask. */
#ifndef CORE_KERNEL_SHADOWS_LIGHT_SHARE_H
#define CORE_KERNEL_SHADOWS_LIGHT_SHARE_H

#include "core/kernel/shadows/shadow_rays.h"

/* What each lane found towards one point. The weight is the cosine, so that the part of a light
 * below the horizon is no shadow. */
typedef struct Sighting {
    _Alignas(64) float passed[LANES];
    float weight[LANES];
} Sighting;

typedef struct LightShare {
    const Tracer *tracer;
    const Surface *surface;
    const Light *light;
    const ShadowStart *start;
    const LightShape *shape;
    int coarse_count;
    float reach; /* of its rays */
    /* Rays that wait for a packet to fill */
    int32_t owners[LANES];
    float places[2][LANES];
    Sighting *sightings[LANES];
    int slots[LANES], waiting;
    Sighting corners[MAX_LIGHT_CORNERS];
} LightShare;

static void light_share_init(LightShare *measure, const Tracer *tracer, const Surface *s,
                             const Light *light, const ShadowStart *start)
{
    const bool square = light->type == LIGHT_AREA && !light->ellipse;
    measure->tracer = tracer;
    measure->surface = s;
    measure->light = light;
    measure->start = start;
    measure->shape = &tracer->stage->light_shapes[square ? SHAPE_RECTANGLE : SHAPE_ELLIPSE];
    measure->coarse_count = tracer->stage->params.shadow_samples;
    measure->reach = FARTHEST;
    measure->waiting = 0;
    store(measure->owners, splat(0));
    store(measure->places[0], splat(0));
    store(measure->places[1], splat(0));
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
    if (!measure->waiting)
        return;
    const Surface *s = measure->surface;
    const vint owner = load_int(measure->owners);
    const ShadowStart dealt = {lanes3_at(measure->start->origin, owner),
                               (vint)lanes_at((vfloat)measure->start->far_side, owner),
                               measure->start->casters};
    const vvec offset = towards_points(measure->light, dealt.origin, load(measure->places[0]),
                                       load(measure->places[1]));
    const vfloat distance = length(offset);
    const vvec direction = scale(offset, 1 / distance);
    const vfloat weight =
        choose(dealt.far_side, splat(1), at_least(dot(lanes3_at(s->smooth, owner), direction), 0));
    const vint sent = (lane_numbers() < measure->waiting) & (weight > 0) &
                      mask_if(!is_cancelled(measure->tracer));
    const vfloat passed =
        trace_from(measure->tracer, s, &dealt, sent, direction,
                   measure->light->type == LIGHT_SUN ? splat(measure->reach)
                                                     : at_most(distance, measure->reach));
    for (int i = 0; i < measure->waiting; i++) {
        Sighting *sighting = measure->sightings[i];
        sighting->passed[measure->slots[i]] = passed[i];
        sighting->weight[measure->slots[i]] = weight[i];
    }
    measure->waiting = 0;
}

/* The answer goes into a slot of the sighting, by the next trace_waiting at the latest. */
INLINE void send_ray(LightShare *measure, int lane, const float place[2], Sighting *sighting,
                     int slot)
{
    const int at = measure->waiting++;
    measure->owners[at] = lane;
    measure->places[0][at] = place[0];
    measure->places[1][at] = place[1];
    measure->sightings[at] = sighting;
    measure->slots[at] = slot;
    if (measure->waiting == LANES)
        trace_waiting(measure);
}

INLINE void sight_corner(LightShare *measure, int lane, int point)
{
    send_ray(measure, lane, measure->shape->points.items[point].place, &measure->corners[point],
             lane);
}

typedef struct Tally {
    vfloat passed, weight;
} Tally;

INLINE void count_sighting(Tally *tally, const Sighting *sighting, vint lanes)
{
    tally->passed += only(lanes, load(sighting->passed) * load(sighting->weight));
    tally->weight += only(lanes, load(sighting->weight));
}

/* A lane that has all of the light below its horizon is in no shadow. */
INLINE vfloat share_of(Tally tally)
{
    return choose(tally.weight > 0, tally.passed / tally.weight, splat(1));
}

enum { SAW_LIGHT = 1, SAW_SHADOW = 2 };

/* The lanes take every other coarse point in turns, from the `first`. Returns what they saw. */
static unsigned glimpse(LightShare *measure, vint lanes, int first)
{
    const unsigned bits = lane_bits(lanes);
    const int count = max_int((measure->coarse_count + 1 - first) / 2, count_lanes(lanes));
    unsigned seen = 0, left = 0;
    for (int sent = 0, point = first; sent < count; sent += LANES) {
        Sighting sighting = {0};
        for (int slot = 0; slot < min_int(count - sent, LANES); slot++, left &= left - 1) {
            left = left ? left : bits;
            send_ray(measure, __builtin_ctz(left), measure->shape->points.items[point].place,
                     &sighting, slot);
            point = point + 2 < measure->coarse_count ? point + 2 : first;
        }
        trace_waiting(measure);
        const vint counted = load(sighting.weight) > 0;
        seen |= (any(counted & (load(sighting.passed) > 0)) ? SAW_LIGHT : 0) |
                (any(counted & (load(sighting.passed) < 1)) ? SAW_SHADOW : 0);
    }
    return seen;
}

/* The coarse points come in this many sets, each of which is spread over the whole shape. */
enum { POINT_SETS = 4 };

/* Adds some sets to the tally, a bit for each. With `staggered`, each lane has them in another
 * order, so that a pixel's samples take all of them between them. */
static void survey(LightShare *measure, vint lanes, unsigned sets, bool staggered, Tally *tally)
{
    const unsigned bits = lane_bits(lanes);
    const int count = measure->coarse_count;
    for (int point = 0; point < count; point++)
        FOR_EACH_LANE (lane, sets >> point % POINT_SETS & 1 ? bits : 0) {
            const int shift = staggered ? (lane + lane / 4 * 2 + lane / 8) % POINT_SETS : 0;
            send_ray(measure, lane, measure->shape->points.items[(point + shift) % count].place,
                     &measure->corners[point], lane);
        }
    trace_waiting(measure);
    for (int point = 0; point < count; point++)
        if (sets >> point % POINT_SETS & 1)
            count_sighting(tally, &measure->corners[point], lanes);
}

#endif
