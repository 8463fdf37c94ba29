/* The blocks of the tile that is being sampled. */
#ifndef CORE_KERNEL_SAMPLING_GRID_H
#define CORE_KERNEL_SAMPLING_GRID_H

#include "core/kernel/lines/edges.h"

typedef struct Sampler {
    Places pattern;
    Tracer tracer;
    CreaseCorners creases;
    Tile *tile;
    Rect grid;                  /* the tile and its apron, in whole blocks */
    Rect shown;                 /* the tile's part of the region */
    Rect own_blocks;            /* the tile, as columns and rows */
    int span;                   /* pixels along a side of a block */
    int columns, rows;          /* of blocks */
    Layer *blocks[GRID_PIXELS]; /* in rows of GRID; NULL where the first samples were enough */
    bool wanted[GRID_PIXELS];
    /* Blocks are sampled row by row, while their neighbours are still in the cache. Those that are
     * wanted once the sweep has passed them wait in `late`. */
    int swept, late_count;
    uint16_t late[GRID_PIXELS];
    Pairs *pairs;
} Sampler;

INLINE bool has_block(const Sampler *sampler, int column, int row)
{
    return column >= 0 && row >= 0 && column < sampler->columns && row < sampler->rows;
}

/* NULL if it has not been sampled. */
INLINE const Layer *block_at(const Sampler *sampler, int column, int row)
{
    return has_block(sampler, column, row) ? sampler->blocks[row * GRID + column] : NULL;
}

INLINE void want_block(Sampler *sampler, int column, int row)
{
    const int at = row * GRID + column;
    if (!has_block(sampler, column, row) || sampler->wanted[at])
        return;
    sampler->wanted[at] = true;
    if (at < sampler->swept)
        sampler->late[sampler->late_count++] = (uint16_t)at;
}

#endif
