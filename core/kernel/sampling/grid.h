/* The blocks of the tile that is being sampled. */
#ifndef CORE_KERNEL_SAMPLING_GRID_H
#define CORE_KERNEL_SAMPLING_GRID_H

#include "core/kernel/lines/edges.h"

enum { COARSE = GRID / BLOCK_SIDE }; /* blocks along the grid, at one sample to a pixel */

/* A bit for each pixel of a row. */
typedef uint64_t PixelRow;
_Static_assert(8 * sizeof(PixelRow) == GRID, "a row is a word");

typedef struct FirstSamples {
    Tones tones[COARSE * COARSE];
    const Layer *layers[COARSE * COARSE];
    /* The pixels that differ from the one to their left, and above. The last row is empty. */
    PixelRow across[GRID + 1], down[GRID + 1];
} FirstSamples;

/* Those that differ from any neighbour. */
INLINE PixelRow differing_pixels(const FirstSamples *first, int y)
{
    return first->across[y] | first->across[y] >> 1 | first->down[y] | first->down[y + 1];
}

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
    PixelRow wanted[GRID];
    PixelRow changed[GRID]; /* sampled, and found to hold a change */
    PixelRow waiting[GRID]; /* wanted, and not yet sampled */
    uint64_t waiting_rows;
    Pairs *pairs;
    FirstSamples *first;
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

INLINE bool is_block_wanted(const Sampler *sampler, int column, int row)
{
    return sampler->wanted[row] >> column & 1;
}

INLINE void want_block(Sampler *sampler, int column, int row)
{
    if (!has_block(sampler, column, row) || is_block_wanted(sampler, column, row))
        return;
    sampler->wanted[row] |= (PixelRow)1 << column;
    sampler->waiting[row] |= (PixelRow)1 << column;
    sampler->waiting_rows |= (uint64_t)1 << row;
}

#endif
