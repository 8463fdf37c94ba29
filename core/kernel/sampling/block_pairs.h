/* Hands on the pairs of samples that a new block makes, where a line could lie between them. */
#ifndef CORE_KERNEL_SAMPLING_BLOCK_PAIRS_H
#define CORE_KERNEL_SAMPLING_BLOCK_PAIRS_H

#include "core/kernel/sampling/changes.h"
#include "core/kernel/sampling/grid.h"

INLINE End end_at(const Sampler *sampler, int column, int row, int i)
{
    return (End){{sampler->blocks[row * GRID + column], i},
                 (float)(sampler->grid.x0 + column * sampler->span) + sampler->pattern.x[i],
                 (float)(sampler->grid.y0 + row * sampler->span) + sampler->pattern.y[i]};
}

/* Each of `samples` with the one before it. A pair belongs to the tile of that one. */
static void add_pairs(Sampler *sampler, int column, int row, unsigned samples, Towards towards)
{
    const bool above = towards == TOWARDS_ABOVE;
    const int side = sampler->tracer.frame->side;
    FOR_EACH_LANE (i, samples) {
        const bool crosses = border_towards(towards) >> i & 1;
        const int x = column - (crosses && !above), y = row - (crosses && above);
        const int before = sample_before(i, towards);
        const End a = end_at(sampler, x, y, before);
        if (!rect_contains(sampler->tile->own, (int)floorf(a.x), (int)floorf(a.y)))
            continue;
        const Site site = {sampler->grid.x0 * side + x * BLOCK_SIDE + before % BLOCK_SIDE,
                           sampler->grid.y0 * side + y * BLOCK_SIDE + before / BLOCK_SIDE, above};
        add_pair(&sampler->tracer, sampler->pairs, a, end_at(sampler, column, row, i), site);
    }
}

/* Returns the samples that make such a pair with the one before them in the block. */
INLINE unsigned pair_towards(Sampler *sampler, int column, int row, Towards towards)
{
    const Frame *frame = sampler->tracer.frame;
    const int dx = towards == TOWARDS_LEFT, dy = !dx;
    const Layer *block = sampler->blocks[row * GRID + column];
    const Layer *after = block_at(sampler, column + dx, row + dy);
    const unsigned border = border_towards(towards);
    const unsigned changed = surface_changes(frame, block, block_at(sampler, column - dx, row - dy),
                                             (Partners){towards});
    if (frame->lines.any && changed)
        add_pairs(sampler, column, row, changed, towards);
    if (frame->lines.any && after)
        add_pairs(sampler, column + dx, row + dy,
                  surface_changes(frame, after, block, (Partners){towards}) & border, towards);
    return changed & ~border;
}

/* A bit for each sample that differs from the one before it in its block. */
typedef struct Changes {
    unsigned across, down;
} Changes;

static Changes pair_block(Sampler *sampler, int column, int row)
{
    const unsigned across = pair_towards(sampler, column, row, TOWARDS_LEFT);
    return (Changes){across, pair_towards(sampler, column, row, TOWARDS_ABOVE)};
}

#endif
