/* What one octave of Voronoi measures. The smooth minimum and the distance to an edge follow
 * Quilez, "Smooth Voronoi" and "Voronoi Edges". */
#ifndef CORE_KERNEL_PATTERNS_FEATURES_H
#define CORE_KERNEL_PATTERNS_FEATURES_H

#include "core/kernel/patterns/sites.h"

#include <float.h>

typedef enum Feature {
    FEATURE_NEAREST,
    FEATURE_SECOND,
    FEATURE_SMOOTH,
    FEATURE_EDGE,
    FEATURE_RADIUS
} Feature;

typedef struct SiteQuery {
    Sites sites;
    vfloat smoothness, farthest;
    Feature feature;
    bool wants_color, wants_position;
} SiteQuery;

typedef struct SiteFound {
    vfloat distance;
    vvec color;
    vpoint position;
} SiteFound;

typedef struct Ranked {
    vfloat remote, index; /* of the cell in its block */
} Ranked;

INLINE Ranked choose_ranked(vint mask, Ranked yes, Ranked no)
{
    return (Ranked){choose(mask, yes.remote, no.remote), choose(mask, yes.index, no.index)};
}

INLINE Ranked ranked_site(const SiteQuery *query, const SiteBlock *block, int dimensions)
{
    const Sites *sites = &query->sites;
    const vfloat limit = query->farthest, middle = splat((float)(block_size(1, dimensions) >> 1));
    Ranked first = {sites->metric == METRIC_EUCLIDEAN ? limit * limit : limit, middle};
    Ranked second = first;
    for (int index = 0; index < block_size(1, dimensions); index++) {
        const vpoint site = site_in(block, sites, index, dimensions);
        const Ranked next = {remoteness(sites, point_difference(site, sites->place), dimensions),
                             splat((float)index)};
        const vint is_first = next.remote < first.remote;
        if (query->feature == FEATURE_SECOND)
            second = choose_ranked(is_first, first,
                                   choose_ranked(next.remote < second.remote, next, second));
        first =
            (Ranked){vmin(next.remote, first.remote), choose(is_first, next.index, first.index)};
    }
    return query->feature == FEATURE_SECOND ? second : first;
}

INLINE vfloat distance_to_edge(const Sites *sites, const SiteBlock *block, vpoint nearest,
                               int dimensions)
{
    const vpoint doubled = point_difference(nearest, point_sum(sites->place, sites->place));
    /* Distances are compared as fractions of squares, so that one division serves for all. */
    vfloat above = splat(1), below = {0};
    for (int index = 0; index < block_size(1, dimensions); index++) {
        const vpoint site = site_in(block, sites, index, dimensions);
        const vpoint across = point_difference(site, nearest);
        const vfloat squared = point_dot(across, across, dimensions);
        const vfloat twice = point_dot(point_sum(site, doubled), across, dimensions);
        const vint is_nearer = (squared > 1e-4f) & (twice * twice * below < above * squared);
        above = choose(is_nearer, twice * twice, above);
        below = choose(is_nearer, squared, below);
    }
    return vsqrt(above / below) * 0.5f;
}

/* Half of the way from the nearest site to its own nearest. */
INLINE vfloat sphere_radius(const Sites *sites, SiteBlock *block, vpoint step, vpoint nearest,
                            int dimensions)
{
    Sites round_it = *sites;
    round_it.cell = point_sum(sites->cell, step);
    open_block(block, &round_it, 1, dimensions);
    const vpoint centre = point_difference(nearest, step);
    vfloat least = splat(FLT_MAX);
    for (int index = 0; index < block_size(1, dimensions); index++) {
        const vpoint site = site_in(block, &round_it, index, dimensions);
        const vpoint span = point_difference(site, centre);
        if (index != block_size(1, dimensions) >> 1)
            least = vmin(point_dot(span, span, dimensions), least);
    }
    return vsqrt(least) * 0.5f;
}

INLINE void blend_sites(const SiteQuery *query, SiteBlock *block, int dimensions, SiteFound *found)
{
    const Sites *sites = &query->sites;
    const vfloat softness = query->smoothness, steepness = 0.5f / at_least(softness, 1e-12f);
    const vfloat dip_share = 1 / (1 + 3 * softness);
    open_block(block, sites, 2, dimensions);
    SiteFound blend = {.distance = query->farthest};
    for (int index = 0; index < block_size(2, dimensions); index++) {
        const vpoint site = site_in(block, sites, index, dimensions);
        const vpoint span = point_difference(site, sites->place);
        const vfloat distance = distance_of(sites, remoteness(sites, span, dimensions));
        if (!any(sites->lanes & (distance < blend.distance + softness)))
            continue;
        const vfloat share = smooth(0.5f + (blend.distance - distance) * steepness);
        const vfloat dip = softness * share * (1 - share), other_dip = dip * dip_share;
        blend.distance = blend.distance * (1 - share) + distance * share - dip;
        if (query->wants_color) {
            const vpoint step = block_step(splat((float)index), 2, dimensions);
            blend.color =
                sub(mix3(blend.color, color_at(sites, step, dimensions), share), grey(other_dip));
        }
        FOR_EACH_AXIS (axis, dimensions)
            blend.position.at[axis] =
                mix(blend.position.at[axis], site.at[axis], share) - other_dip;
    }
    *found = blend;
}

INLINE void find_feature_of(int dimensions, const SiteQuery *query, SiteBlock *block,
                            SiteFound *found)
{
    const Sites *sites = &query->sites;
    if (query->feature == FEATURE_SMOOTH) {
        blend_sites(query, block, dimensions, found);
        return;
    }
    open_block(block, sites, 1, dimensions);
    const Ranked ranked = ranked_site(query, block, dimensions);
    const vpoint step = block_step(ranked.index, 1, dimensions);
    found->distance = distance_of(sites, ranked.remote);
    if (query->wants_color)
        found->color = color_at(sites, step, dimensions);
    if (!query->wants_position && query->feature < FEATURE_EDGE)
        return;
    const vpoint site = site_at(sites, step, dimensions);
    if (query->feature == FEATURE_EDGE)
        found->distance = distance_to_edge(sites, block, site, dimensions);
    else if (query->feature == FEATURE_RADIUS)
        found->distance = sphere_radius(sites, block, step, site, dimensions);
    else
        found->position = choose_point(found->distance < query->farthest, site, (vpoint){0});
}

/* Leaves alone what is not wanted. The position is from the corner of the point's cell. */
static void find_feature(int dimensions, const SiteQuery *query, SiteFound *found)
{
    SiteBlock block;
    switch (dimensions) {
    case 1:
        find_feature_of(1, query, &block, found);
        break;
    case 2:
        find_feature_of(2, query, &block, found);
        break;
    case 3:
        find_feature_of(3, query, &block, found);
        break;
    default:
        find_feature_of(4, query, &block, found);
    }
}

#endif
