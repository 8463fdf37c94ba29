/* The scattered sites round a point: Worley, "A Cellular Texture Basis Function". */
#ifndef CORE_KERNEL_PATTERNS_SITES_H
#define CORE_KERNEL_PATTERNS_SITES_H

#include "core/kernel/patterns/hashes.h"

typedef enum Metric {
    METRIC_EUCLIDEAN,
    METRIC_MANHATTAN,
    METRIC_CHEBYCHEV,
    METRIC_MINKOWSKI
} Metric;

/* Each cell of the lattice has one site. Places are measured from the corner of `cell`. */
typedef struct Sites {
    vpoint cell, place;
    vfloat randomness, exponent;
    vint lanes;
    Metric metric;
    bool uses_pcg;
} Sites;

static vfloat minkowski_length(const vpoint *span, int dimensions, vfloat exponent)
{
    vfloat sum = {0};
    for (int axis = 0; axis < dimensions; axis++)
        sum += vpower(vabs(span->at[axis]), exponent);
    return vpower(sum, 1 / exponent);
}

/* Rises with the distance, and needs no square root. */
INLINE vfloat remoteness(const Sites *sites, vpoint span, int dimensions)
{
    if (sites->metric == METRIC_EUCLIDEAN)
        return point_dot(span, span, dimensions);
    if (sites->metric == METRIC_MINKOWSKI) {
        const vpoint in_memory = span;
        return minkowski_length(&in_memory, dimensions, sites->exponent);
    }
    vfloat sum = {0}, most = {0};
    FOR_EACH_AXIS (axis, dimensions) {
        sum += vabs(span.at[axis]);
        most = vmax(vabs(span.at[axis]), most);
    }
    return sites->metric == METRIC_MANHATTAN ? sum : most;
}

INLINE vfloat distance_of(const Sites *sites, vfloat remote)
{
    return sites->metric == METRIC_EUCLIDEAN ? vsqrt(remote) : remote;
}

/* A block of cells, `reach` to each side of the middle one, is numbered along x first. */
INLINE int block_size(int reach, int dimensions)
{
    int count = 1;
    FOR_EACH_AXIS (axis, dimensions)
        count *= 2 * reach + 1;
    return count;
}

INLINE vpoint block_step(vfloat index, int reach, int dimensions)
{
    const float side = (float)(2 * reach + 1);
    vpoint step = {0};
    FOR_EACH_AXIS (axis, dimensions) {
        const vfloat rest = vfloor((index + 0.5f) * (1 / side));
        step.at[axis] = index - rest * side - (float)reach;
        index = rest;
    }
    return step;
}

INLINE vpoint site_at(const Sites *sites, vpoint step, int dimensions)
{
    const vpoint cell = point_sum(sites->cell, step);
    const vpoint random = sites->uses_pcg && dimensions > 1 ? pcg_point(cell, dimensions)
                                                            : jenkins_point(cell, dimensions);
    return point_sum(step, scaled_point(random, sites->randomness));
}

INLINE vvec color_at(const Sites *sites, vpoint step, int dimensions)
{
    vpoint cell = point_sum(sites->cell, step);
    if (!sites->uses_pcg || dimensions == 1)
        return random_color(cell, dimensions);
    if (dimensions == 2)
        cell.at[2] = splat(0);
    return take3(pcg_point(cell, dimensions == 4 ? 4 : 3).at);
}

enum { LARGEST_BLOCK = 640 }; /* 5 ^ 4, in whole packets */

/* The sites of the cells round a point. Where all lanes have one cell, they are listed once, each
 * lane hashing another cell of the block. */
typedef struct SiteBlock {
    float listed[4][LARGEST_BLOCK];
    bool is_listed;
    int reach;
} SiteBlock;

INLINE void open_block(SiteBlock *block, const Sites *sites, int reach, int dimensions)
{
    Sites shared = {.uses_pcg = sites->uses_pcg};
    vpoint randomness;
    block->reach = reach;
    block->is_listed = is_shared(sites->cell, dimensions, sites->lanes, &shared.cell) &&
                       is_shared((vpoint){{sites->randomness}}, 1, sites->lanes, &randomness);
    if (!block->is_listed)
        return;
    shared.randomness = randomness.at[0];
    for (int first = 0; first < block_size(reach, dimensions); first += LANES) {
        const vpoint steps = block_step(to_float(first + lane_numbers()), reach, dimensions);
        const vpoint batch = site_at(&shared, steps, dimensions);
        FOR_EACH_AXIS (axis, dimensions)
            store(&block->listed[axis][first], batch.at[axis]);
    }
}

INLINE vpoint site_in(const SiteBlock *block, const Sites *sites, int index, int dimensions)
{
    if (__builtin_expect(!block->is_listed, 0))
        return site_at(sites, block_step(splat((float)index), block->reach, dimensions),
                       dimensions);
    vpoint site = {0};
    FOR_EACH_AXIS (axis, dimensions)
        site.at[axis] = splat(block->listed[axis][index]);
    return site;
}

#endif
