/* Octaves of Voronoi. */
#ifndef CORE_KERNEL_PATTERNS_VORONOI_H
#define CORE_KERNEL_PATTERNS_VORONOI_H

#include "core/kernel/patterns/features.h"
#include "core/kernel/patterns/fractal.h"

/* What an octave's distance is expected to stay under. */
INLINE vfloat usual_distance(const SiteQuery *query, int dimensions)
{
    const Sites *sites = &query->sites;
    const vfloat side = 0.5f + 0.5f * sites->randomness;
    if (query->feature == FEATURE_EDGE)
        return side;
    const vfloat diagonal = remoteness(sites, (vpoint){{side, side, side, side}}, dimensions);
    return distance_of(sites, diagonal) * (query->feature == FEATURE_SECOND ? 2.0f : 1.0f);
}

INLINE void move_query(SiteQuery *query, vpoint point, vint lanes)
{
    query->sites.lanes = lanes;
    FOR_EACH_AXIS (axis, 4) {
        query->sites.cell.at[axis] = vfloor(point.at[axis]);
        query->sites.place.at[axis] = point.at[axis] - query->sites.cell.at[axis];
    }
}

INLINE void blend_into(vfloat *total, vfloat value, vfloat weight)
{
    *total = choose(weight > 0, mix(*total, value, weight), *total);
}

OP(voronoi)
{
    enum {
        SCALE = 4,
        DETAIL,
        ROUGHNESS,
        LACUNARITY,
        SMOOTHNESS,
        EXPONENT,
        RANDOMNESS,
        NORMALIZE,
        LIMIT
    };
    enum { DISTANCE, COLOR, POSITION = 4, W = 7 };
    const int dimensions = option(call, 0) + 1;
    const Feature feature = (Feature)option(call, 1);
    const bool has_site = feature < FEATURE_EDGE;
    SiteQuery query = {
        .sites = {.randomness = saturate(in[RANDOMNESS]),
                  .exponent = in[EXPONENT],
                  .metric = has_site && dimensions > 1 ? (Metric)option(call, 2) : METRIC_EUCLIDEAN,
                  .uses_pcg = option(call, 3)},
        .smoothness = saturate(in[SMOOTHNESS]) * 0.5f,
        .farthest = clamp(in[LIMIT], 0, 1e18f),
        .feature = feature,
        .wants_color = has_site && is_wanted(call, COLOR, 3),
        .wants_position = has_site && is_wanted(call, POSITION, 4),
    };
    const vpoint point = scaled_point(take_point(in, dimensions), in[SCALE]);
    const vfloat octaves =
        octaves_of_detail(call, feature == FEATURE_RADIUS ? splat(0) : in[DETAIL]);
    const vint normalized = call->lanes & (in[NORMALIZE] != 0) & mask_if(feature != FEATURE_RADIUS);
    const vfloat usual = any(normalized) ? usual_distance(&query, dimensions) : splat(1);

    SiteFound total = {.distance = splat(feature == FEATURE_EDGE ? 8 : 0)}, found = {0};
    vfloat frequency = splat(1), amplitude = splat(1), weights = {0}, usual_edge = usual;
    for (int octave = 0;; octave++) {
        const vfloat weight = amplitude * saturate(octaves - (float)octave);
        if (!any(weight > 0))
            break;
        move_query(&query, scaled_point(point, frequency), weight > 0);
        find_feature(dimensions, &query, &found);
        weights += weight;
        if (feature == FEATURE_EDGE) {
            blend_into(&usual_edge, usual / frequency, weight);
            blend_into(&total.distance, vmin(found.distance / frequency, total.distance), weight);
        } else {
            total.distance += only(weight > 0, found.distance * weight);
            total.color = add(total.color, only3(weight > 0, scale(found.color, weight)));
        }
        for (int axis = 0; query.wants_position && axis < dimensions; axis++)
            blend_into(&total.position.at[axis],
                       (found.position.at[axis] + query.sites.cell.at[axis]) / frequency, weight);
        frequency *= in[LACUNARITY];
        amplitude *= saturate(in[ROUGHNESS]);
    }

    const vfloat most = feature == FEATURE_EDGE ? usual_edge : usual * weights;
    out[DISTANCE] = choose(normalized, total.distance / most, total.distance);
    if (is_wanted(call, COLOR, 3))
        put3(out + COLOR, scale(total.color, choose(normalized, 1 / weights, splat(1))));
    for (int axis = 0; is_wanted(call, POSITION, 4) && axis < 4; axis++)
        out[dimensions == 1 ? W - axis : POSITION + axis] =
            quotient(total.position.at[axis], in[SCALE]);
}

#endif
