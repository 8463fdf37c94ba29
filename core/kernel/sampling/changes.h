/* Finds the neighbouring samples that differ, a block at a time. */
#ifndef CORE_KERNEL_SAMPLING_CHANGES_H
#define CORE_KERNEL_SAMPLING_CHANGES_H

#include "core/kernel/path/layers.h"

typedef enum Towards { TOWARDS_RIGHT, TOWARDS_BELOW } Towards;

/* Sets of a block's samples, a bit each. */
enum { FIRST_COLUMN = 0x1111, LAST_COLUMN = 0x8888, FIRST_ROW = 0x000f, LAST_ROW = 0xf000 };

/* Reads a packet of samples and the neighbour of each, some of which are in the next block. */
typedef struct Pairing {
    vint crosses;
    const char *own, *within, *beyond;
} Pairing;

INLINE Pairing pair_up(const Layer *block, const Layer *next, Towards towards, int at)
{
    const bool right = towards == TOWARDS_RIGHT;
    const ptrdiff_t word = sizeof(float), step = right ? 1 : BLOCK_SIDE;
    return (Pairing){mask_of((right ? LAST_COLUMN : LAST_ROW) >> at),
                     (const char *)block + word * at, (const char *)block + word * (at + step),
                     (const char *)(next ? next : block) + word * (at - (BLOCK_SIDE - 1) * step)};
}

INLINE vfloat own_row(const Pairing *pairing, size_t offset)
{
    return load(pairing->own + offset);
}

INLINE vfloat next_row(const Pairing *pairing, size_t offset)
{
    return choose(pairing->crosses, load(pairing->beyond + offset), load(pairing->within + offset));
}

#define ROW(which, field) which##_row(&pairing, offsetof(Layer, field))
#define ROWS(which, field)                                                                         \
    ((vvec){ROW(which, field[0]), ROW(which, field[1]), ROW(which, field[2])}) /* NOLINT */

INLINE unsigned without_missing(unsigned samples, const Layer *next, Towards towards)
{
    return next ? samples
                : samples & ~(unsigned)(towards == TOWARDS_RIGHT ? LAST_COLUMN : LAST_ROW);
}

/* The samples that could have a line between them and their neighbour, in any layer. */
static unsigned surface_changes(const Frame *frame, const Layer *block, const Layer *next,
                                Towards towards)
{
    const LineLimits *limits = &frame->lines;
    unsigned changed = 0;
    for (; block; block = block->next, next = next ? next->next : NULL) {
        unsigned samples = 0;
        for (int at = 0; at < BLOCK; at += LANES) {
            const Pairing pairing = pair_up(block, next, towards, at);
            const vint a = (vint)ROW(own, instance), b = (vint)ROW(next, instance);
            vint differs = (vint)ROW(own, shader) != (vint)ROW(next, shader);
            if (limits->any) {
                const vvec gap = sub(ROWS(next, position), ROWS(own, position));
                const vvec face_a = ROWS(own, geometric), face_b = ROWS(next, geometric);
                const vfloat depth = vmin(ROW(own, depth), ROW(next, depth));
                const vint first = (vint)ROW(own, primitive), second = (vint)ROW(next, primitive);
                differs |= (vmax(vabs(dot(gap, face_a)), vabs(dot(gap, face_b))) >
                            limits->depth_step * footprint(&frame->camera, depth)) |
                           (dot(ROWS(own, smooth), ROWS(next, smooth)) < limits->cos_shading) |
                           (dot(face_a, face_b) < limits->cos_geometric) |
                           ((((first | second) & HAS_MARK) != 0) & (first != second));
                if (frame->stage->has_shade_lines)
                    differs |= vabs(ROW(own, light) - ROW(next, light)) > SHADE_STEP;
            }
            const vint both = (a != SAW_NOTHING) & (b != SAW_NOTHING);
            samples |= lane_bits(both & ((a != b) | ((a >= 0) & differs))) << at;
        }
        changed |= without_missing(samples, next, towards);
    }
    return changed;
}

/* The samples whose colour differs from their neighbour's. */
static unsigned tone_changes(const Frame *frame, const Layer *block, const Layer *next,
                             Towards towards)
{
    unsigned samples = 0;
    for (int at = 0; at < BLOCK; at += LANES) {
        const Pairing pairing = pair_up(block, next, towards, at);
        const vfloat difference = largest(abs3(sub(ROWS(own, tone), ROWS(next, tone))));
        samples |= lane_bits(difference > frame->stage->params.film_threshold) << at;
    }
    return without_missing(samples, next, towards);
}

/* Both samples of each pair that differs in any way, as far as they lie in `block`; those in
 * `next` go to `changed_next`. */
INLINE unsigned any_changes(const Frame *frame, const Layer *block, const Layer *next,
                            Towards towards, unsigned *changed_next)
{
    const unsigned first =
        surface_changes(frame, block, next, towards) |
        (frame->finds_only_lines ? 0 : tone_changes(frame, block, next, towards));
    const unsigned last = towards == TOWARDS_RIGHT ? LAST_COLUMN : LAST_ROW;
    const int step = towards == TOWARDS_RIGHT ? 1 : BLOCK_SIDE;
    if (changed_next)
        *changed_next |= (first & last) >> (BLOCK_SIDE - 1) * step;
    return first | (first & ~last) << step;
}

#undef ROW
#undef ROWS

#endif
