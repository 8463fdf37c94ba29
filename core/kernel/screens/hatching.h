/* What makes ruled lines look hatched by hand. */
#ifndef CORE_KERNEL_SCREENS_HATCHING_H
#define CORE_KERNEL_SCREENS_HATCHING_H

#include "core/kernel/patterns/hashes.h"
#include "core/kernel/screens/patterns.h"

/* In pitches: the mean length of one stroke of the pencil. */
#define HATCH_LENGTH 11.0f

typedef struct Hatch {
    vfloat shift;    /* across the lines, in pitches */
    vfloat pressure; /* from -1 to 1, and 0 on average */
} Hatch;

/* Each line is a row of strokes, which lean a little and thin towards their ends. */
static Hatch hatch_at(vfloat along, vfloat across, float layer, vfloat grain)
{
    const vfloat row = vfloor(across), none = {0};
    const vfloat of_row = random_of(2, row, splat(layer), none, none);
    const vfloat strokes = along / HATCH_LENGTH * (0.7f + 0.6f * of_row) + 17 * of_row;
    const vfloat number = vfloor(strokes), share = strokes - number;
    const vfloat chance = random_of(3, row, number, splat(layer), none);
    const vfloat lean = vfract(61 * chance) - 0.5f, offset = vfract(977 * chance) - 0.5f;
    const vfloat weight = 6 * share * (1 - share) * (0.75f + 0.5f * chance) * (0.6f + 0.8f * grain);
    return (Hatch){0.5f * lean * (share - 0.5f) + 0.3f * offset, at_most(weight - 1, 1)};
}

/* Paper stays clean and solids stay solid. */
INLINE vfloat pressed(vfloat bare, vfloat pressure)
{
    return bare - pressure * vmin(bare, 1 - bare);
}

/* The share of the paper that the first layer leaves bare. Only darker tones get a second. */
INLINE vfloat first_hatching(vfloat bare)
{
    return vmax(bare, 0.85f * vsqrt(bare));
}

#endif
