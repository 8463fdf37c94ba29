/* Reads a packet of a block's samples, and the sample before each. */
#ifndef CORE_KERNEL_SAMPLING_NEIGHBOURS_H
#define CORE_KERNEL_SAMPLING_NEIGHBOURS_H

#include "core/kernel/path/layers.h"

typedef enum Towards { TOWARDS_LEFT, TOWARDS_ABOVE } Towards;

/* What a block's samples are compared with: each with the one before it, or all with one sample of
 * another block. */
typedef struct Partners {
    Towards towards;
    bool is_one;
    int sample;
} Partners;

/* Sets of a block's samples, a bit each. */
enum { FIRST_COLUMN = 0x1111, LAST_COLUMN = 0x8888, FIRST_ROW = 0x000f, LAST_ROW = 0xf000 };

/* The samples whose neighbour is in another block. */
INLINE unsigned border_towards(Towards towards)
{
    return towards == TOWARDS_LEFT ? FIRST_COLUMN : FIRST_ROW;
}

INLINE int step_towards(Towards towards)
{
    return towards == TOWARDS_LEFT ? 1 : BLOCK_SIDE;
}

/* Adds to some samples those of their neighbours that lie in the same block. */
INLINE unsigned with_neighbours(unsigned samples, Towards towards)
{
    return samples | (samples & ~border_towards(towards)) >> step_towards(towards);
}

/* In the same block, or in the one before. */
INLINE int sample_before(int sample, Towards towards)
{
    const int step = step_towards(towards);
    return border_towards(towards) >> sample & 1 ? sample + (BLOCK_SIDE - 1) * step : sample - step;
}

/* In two structs of one type, which are made of rows of a block's samples. */
typedef struct Pairing {
    const char *own, *before;
    Partners partners;
} Pairing;

/* Without a block before, the border gets junk. */
INLINE Pairing pair_up(const void *block, const void *before, Partners partners, int at)
{
    const ptrdiff_t word = sizeof(float);
    const char *other = before ? before : block, *own = (const char *)block + word * at;
    return (Pairing){own,
                     partners.is_one                    ? other + word * partners.sample
                     : partners.towards == TOWARDS_LEFT ? other + word * at
                     : at                               ? own - word * LANES
                                                        : other + word * (BLOCK - LANES),
                     partners};
}

/* Where each lane finds its neighbour, among the lanes before and then its own. */
#if LANES == 16
#define TO_THE_LEFT 3, 16, 17, 18, 7, 20, 21, 22, 11, 24, 25, 26, 15, 28, 29, 30
#define ABOVE 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27
#elif LANES == 8
#define TO_THE_LEFT 3, 8, 9, 10, 7, 12, 13, 14
#define ABOVE 4, 5, 6, 7, 8, 9, 10, 11
#else
#define TO_THE_LEFT 3, 4, 5, 6
#define ABOVE 0, 1, 2, 3
#endif

INLINE vfloat own_row(const Pairing *pairing, size_t offset)
{
    return load(pairing->own + offset);
}

INLINE vfloat other_row(const Pairing *pairing, size_t offset)
{
    if (pairing->partners.is_one) {
        int32_t word = 0;
        memcpy(&word, pairing->before + offset, sizeof word);
        return (vfloat)splat_int(word);
    }
    const vfloat own = load(pairing->own + offset), before = load(pairing->before + offset);
    return pairing->partners.towards == TOWARDS_LEFT
               ? __builtin_shufflevector(before, own, TO_THE_LEFT)
               : __builtin_shufflevector(before, own, ABOVE);
}

#undef TO_THE_LEFT
#undef ABOVE

#endif
