/* Measures the share of a light closely, for lanes that have surveyed all its coarse points. */
#ifndef CORE_KERNEL_SHADOWS_FINE_SHARE_H
#define CORE_KERNEL_SHADOWS_FINE_SHARE_H

#include "core/kernel/shadows/light_share.h"

enum { MOST_CROSSINGS = 96, BISECTIONS = 4 };

/* About the most by which the coarse points misjudge a shadow, and an outline before any bisection.
 */
#define COARSE_ERROR 0.09f
#define OUTLINE_ERROR 0.045f

/* In pixels, of the edge of a band. */
#define UNSEEN_SHIFT 0.15f

/* Where the outline of a shadow crosses the edges between a light's points, as one lane sees it. */
typedef struct Outline {
    int count;
    uint16_t edges[MOST_CROSSINGS];
    float along[MOST_CROSSINGS]; /* from the edge's first end */
    Sighting sightings[MOST_CROSSINGS / LANES];
} Outline;

/* The lanes where an error in the share could put the model in another band. */
INLINE vint may_change_band(const BandEdges *edges, vfloat seen, float error)
{
    vint near = mask_if(edges->anywhere);
    for (uint32_t i = 0; i < edges->steps.count; i++) {
        const Step *step = &edges->steps.items[i];
        const vfloat margin = edges->gain * error;
        near |= (vabs(edges->least + edges->gain * seen - step->threshold) < margin) &
                (step->softness < margin);
    }
    return near;
}

/* The lanes where the model gives the same for any share within `error` of what was seen. */
INLINE vint within_band(const BandEdges *edges, vfloat seen, float error)
{
    const vfloat low = edges->least + edges->gain * at_least(seen - error, 0);
    const vfloat high = edges->least + edges->gain * at_most(seen + error, 1);
    vint within = mask_if(edges->is_flat);
    for (uint32_t i = 0; edges->is_flat && i < edges->steps.count; i++) {
        const Step *step = &edges->steps.items[i];
        within &= ~((low <= step->threshold + step->softness / 2) &
                    (high >= step->threshold - step->softness / 2));
    }
    return within;
}

INLINE bool is_within_band(const BandEdges *edges, vfloat seen, float error, vint lanes)
{
    return !any(lanes & ~within_band(edges, seen, error));
}

/* False if the outline is too ragged to follow, as under leaves, or runs into the horizon. */
static bool find_crossings(const LightShare *measure, int lane, Outline *outline)
{
    const LightShape *shape = measure->shape;
    /* One straight outline crosses about 1.3 times the root of their number. */
    const int most = min_int((int)(2.8f * sqrtf((float)shape->edges.count)), MOST_CROSSINGS);
    outline->count = 0;
    for (size_t i = 0; i < shape->edges.count; i++) {
        const Sighting *from = &measure->corners[shape->edges.items[i].ends[0]];
        const Sighting *to = &measure->corners[shape->edges.items[i].ends[1]];
        if (from->passed[lane] == to->passed[lane])
            continue;
        if (outline->count == most || from->weight[lane] == 0 || to->weight[lane] == 0)
            return false;
        outline->along[outline->count] = 0.5f;
        outline->edges[outline->count++] = (uint16_t)i;
    }
    return true;
}

static void sight_crossings(LightShare *measure, int lane, Outline *outline)
{
    const LightShape *shape = measure->shape;
    for (int i = 0; i < outline->count; i++) {
        const uint16_t *ends = shape->edges.items[outline->edges[i]].ends;
        const float *from = shape->points.items[ends[0]].place;
        const float *to = shape->points.items[ends[1]].place;
        const float place[2] = {glm_lerp(from[0], to[0], outline->along[i]),
                                glm_lerp(from[1], to[1], outline->along[i])};
        send_ray(measure, lane, place, &outline->sightings[i / LANES], i % LANES);
    }
}

static void move_crossings(const LightShare *measure, int lane, float step, Outline *outline)
{
    for (int i = 0; i < outline->count; i++) {
        const uint16_t *ends = measure->shape->edges.items[outline->edges[i]].ends;
        const float seen = outline->sightings[i / LANES].passed[i % LANES];
        const bool is_further = fabsf(seen - measure->corners[ends[0]].passed[lane]) <
                                fabsf(seen - measure->corners[ends[1]].passed[lane]);
        outline->along[i] += is_further ? step : -step;
    }
}

/* As a share of one of its edges, from a corner. */
static float crossing_from(const LightShape *shape, const Outline *outline, int corner, int edge)
{
    int i = 0;
    while (i + 1 < outline->count && outline->edges[i] != edge)
        i++;
    return shape->edges.items[edge].ends[0] == corner ? outline->along[i] : 1 - outline->along[i];
}

/* Within each facet the outline is straight, and cuts off the corner that differs. */
static float share_within(const LightShare *measure, int lane, const Outline *outline)
{
    const LightShape *shape = measure->shape;
    float passed = 0, total = 0;
    for (const LightFacet *facet = shape->facets.items;
         facet < shape->facets.items + shape->facets.count; facet++) {
        float values[3], weight = 0;
        for (int k = 0; k < 3; k++) {
            values[k] = measure->corners[facet->corners[k]].passed[lane];
            weight += facet->area * measure->corners[facet->corners[k]].weight[lane];
        }
        const int odd = values[0] == values[1] ? 2 : values[0] == values[2] ? 1 : 0;
        const int a = (odd + 1) % 3, b = (odd + 2) % 3, corner = facet->corners[odd];
        float value = values[a];
        if (values[a] != values[b])
            value = (values[0] + values[1] + values[2]) / 3;
        else if (values[odd] != value)
            value += (values[odd] - value) *
                     crossing_from(shape, outline, corner, facet->edges[a]) *
                     crossing_from(shape, outline, corner, facet->edges[b]);
        passed += value * weight;
        total += weight;
    }
    return total > 0 ? passed / total : 1;
}

/* The lanes that a measurement is for, and where their model steps. */
typedef struct Asking {
    vint lanes;
    const BandEdges *edges;
    float tolerance; /* an error that would not show */
} Asking;

/* For a share that changes by `range` over some pixels. */
INLINE float tolerance_for(const Tracer *tracer, float range, float pixels)
{
    /* First samples need only find the pixel that the edge lies in. */
    return (tracer->scouting ? 3 * UNSEEN_SHIFT : UNSEEN_SHIFT) * range / glm_max(pixels, 1e-3f);
}

/* Lanes are taken to lie within the span of the measured ones, or half as far again outside it. */
static bool is_settled(const Asking *asking, vfloat shares, unsigned measured, float error)
{
    float least = 1, most = 0;
    FOR_EACH_LANE (lane, measured)
        least = glm_min(least, shares[lane]), most = glm_max(most, shares[lane]);
    return is_within_band(asking->edges, splat((least + most) / 2), most - least + error,
                          asking->lanes);
}

/* Follows the outline for up to four lanes, which fill packets together. Returns those where that
 * failed. */
static unsigned measure_outlines(LightShare *measure, const Asking *asking, unsigned lanes,
                                 vfloat *shares)
{
    Outline outlines[4];
    unsigned ragged = 0;
    Outline *outline = outlines;
    FOR_EACH_LANE (lane, lanes) {
        const bool is_simple = find_crossings(measure, lane, outline);
        ragged |= (unsigned)!is_simple << lane;
        outline += is_simple;
    }
    for (int round = 0;; round++) {
        outline = outlines;
        FOR_EACH_LANE (lane, lanes & ~ragged)
            (*shares)[lane] = share_within(measure, lane, outline++);
        const float error = OUTLINE_ERROR / (float)(1 << round);
        if (round == BISECTIONS || error <= asking->tolerance ||
            (!ragged && is_settled(asking, *shares, lanes, error)))
            return ragged;
        outline = outlines;
        FOR_EACH_LANE (lane, lanes & ~ragged)
            sight_crossings(measure, lane, outline++);
        trace_waiting(measure);
        outline = outlines;
        FOR_EACH_LANE (lane, lanes & ~ragged)
            move_crossings(measure, lane, 0.25f / (float)(1 << round), outline++);
    }
}

/* A fine point needs a ray only where the coarse points round it disagree. */
static vfloat measure_by_points(LightShare *measure, vint lanes)
{
    const LightShape *shape = measure->shape;
    const LightPoint *end = shape->points.items + shape->points.count;
    Tally tally = {0};
    for (const LightPoint *points = end - measure->coarse_count * FINE_LIGHT_POINTS; points < end;
         points += 4 * FINE_LIGHT_POINTS) {
        Sighting sightings[4 * FINE_LIGHT_POINTS];
        const int count = min_int((int)(end - points), 4 * FINE_LIGHT_POINTS);
        for (int i = 0; i < count; i++) {
            const uint8_t *nearest = points[i].nearest;
            sightings[i] = measure->corners[nearest[0]];
            vint differ = {0};
            for (int k = 1; k < 4; k++)
                differ |= load(sightings[i].passed) != load(measure->corners[nearest[k]].passed);
            FOR_EACH_LANE (lane, lane_bits(lanes & differ))
                send_ray(measure, lane, points[i].place, &sightings[i], lane);
        }
        trace_waiting(measure);
        for (int i = 0; i < count; i++)
            count_sighting(&tally, &sightings[i], lanes);
    }
    return share_of(tally);
}

static vfloat measure_finely(LightShare *measure, const Asking *asking, vint lanes)
{
    for (int i = 0; i < RIM_LIGHT_POINTS; i++)
        FOR_EACH_LANE (lane, lane_bits(lanes))
            sight_corner(measure, lane, measure->coarse_count + i);
    trace_waiting(measure);
    vfloat shares = {0};
    unsigned ragged = 0;
    for (unsigned left = lane_bits(lanes), rest = left; left; left = rest) {
        for (int i = 0; i < 4; i++)
            rest &= rest - 1;
        ragged |= measure_outlines(measure, asking, left & ~rest, &shares);
    }
    return ragged ? choose(mask_of(ragged), measure_by_points(measure, mask_of(ragged)), shares)
                  : shares;
}

#endif
