/* The scattered sites round a point: Worley, "A Cellular Texture Basis Function". */
#ifndef CORE_KERNEL_PATTERNS_SITES_H
#define CORE_KERNEL_PATTERNS_SITES_H

#include "core/kernel/patterns/lattice.h"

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

INLINE vpoint point_sum(vpoint a, vpoint b)
{
    FOR_EACH_AXIS (axis, 4)
        a.at[axis] += b.at[axis];
    return a;
}

INLINE vpoint point_difference(vpoint a, vpoint b)
{
    FOR_EACH_AXIS (axis, 4)
        a.at[axis] -= b.at[axis];
    return a;
}

INLINE vpoint choose_point(vint mask, vpoint yes, vpoint no)
{
    FOR_EACH_AXIS (axis, 4)
        no.at[axis] = choose(mask, yes.at[axis], no.at[axis]);
    return no;
}

INLINE vfloat point_dot(vpoint a, vpoint b, int dimensions)
{
    vfloat sum = a.at[0] * b.at[0];
    FOR_EACH_AXIS (axis, dimensions - 1)
        sum += a.at[(axis + 1) % 4] * b.at[(axis + 1) % 4];
    return sum;
}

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

/* The sites of a block, in turn. The rays of a packet mostly fall in one cell: then each lane
 * hashes another cell of the block, and the packet shares them. */
typedef struct SiteWalk {
    vpoint batch, site;
    int index, shared_lane; /* the latter is -1 if lanes differ */
} SiteWalk;

INLINE SiteWalk start_walk(const Sites *sites, int dimensions)
{
    const int lane = any(sites->lanes) ? first_lane(sites->lanes) : 0;
    vint differs = sites->randomness != sites->randomness[lane];
    FOR_EACH_AXIS (axis, dimensions)
        differs |= sites->cell.at[axis] != sites->cell.at[axis][lane];
    return (SiteWalk){.shared_lane = any(sites->lanes & differs) ? -1 : lane};
}

INLINE bool next_site(SiteWalk *walk, const Sites *sites, int reach, int dimensions)
{
    if (walk->index == block_size(reach, dimensions))
        return false;
    const vfloat index = splat((float)walk->index);
    if (walk->shared_lane < 0) {
        walk->site = site_at(sites, block_step(index, reach, dimensions), dimensions);
        return true;
    }
    const int slot = walk->index % LANES;
    if (slot == 0) {
        Sites shared = {.randomness = splat(sites->randomness[walk->shared_lane]),
                        .uses_pcg = sites->uses_pcg};
        FOR_EACH_AXIS (axis, dimensions)
            shared.cell.at[axis] = splat(sites->cell.at[axis][walk->shared_lane]);
        const vpoint steps = block_step(index + to_float(lane_numbers()), reach, dimensions);
        walk->batch = site_at(&shared, steps, dimensions);
    }
    FOR_EACH_AXIS (axis, dimensions)
        walk->site.at[axis] = splat(walk->batch.at[axis][slot]);
    return true;
}

#define FOR_EACH_SITE(walk, sites, reach, dimensions)                                              \
    for (SiteWalk walk = start_walk(sites, dimensions); /* NOLINT(bugprone-macro-parentheses) */   \
         next_site(&(walk), sites, reach, dimensions); (walk).index++)

#endif
