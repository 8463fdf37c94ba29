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

/* The shading is not quite linear in the colour, so this share of a change in the paint may show in
 * the light as well. */
#define PAINT_SLACK 0.15f
/* A filter takes the maps to lie evenly. Their scale may change by this share to the next sample. */
#define STEP_SLACK 0.3f

/* How far the tones differ by more than their paint does. */
INLINE vfloat change_of_light(vfloat tone_a, vfloat paint_a, vfloat tone_b, vfloat paint_b)
{
    return vabs(tone_a * paint_b - tone_b * paint_a) / vmin(paint_a, paint_b) -
           PAINT_SLACK * vabs(paint_a - paint_b);
}

/* The lanes where nothing changes but the colour maps. `apart` is the samples' spacing in pixels. */
INLINE vint only_paint_changes(Pairing pairing, float apart, float threshold)
{
    const vfloat step = vmin(ROW(own, paint_step), ROW(next, paint_step));
    const vfloat longer = vmax(ROW(own, paint_step), ROW(next, paint_step));
    const vfloat moved = vabs(ROW(own, paint_place) - ROW(next, paint_place));
    const vint joined = (longer < (1 + STEP_SLACK) * step) & (moved < 2.2f * apart * step + 2e-5f);
    if (!any(joined))
        return joined;
    const vvec a = ROWS(own, tone), b = ROWS(next, tone);
    const vvec paint_a = ROWS(own, paint), paint_b = ROWS(next, paint);
    const vvec change = {change_of_light(a.x, paint_a.x, b.x, paint_b.x),
                         change_of_light(a.y, paint_a.y, b.y, paint_b.y),
                         change_of_light(a.z, paint_a.z, b.z, paint_b.z)};
    return joined & (largest(change) <= threshold);
}

/* The samples whose colour differs from their neighbour's, in a way that only rays can resolve. */
static unsigned tone_changes(const Tracer *tracer, const Layer *block, const Layer *next,
                             Towards towards)
{
    const Frame *frame = tracer->frame;
    const float threshold = frame->stage->params.film_threshold;
    const float apart = tracer->scouting ? 1 : 1 / (float)frame->side;
    unsigned samples = 0;
    for (int at = 0; at < BLOCK; at += LANES) {
        const Pairing pairing = pair_up(block, next, towards, at);
        vint differs = largest(abs3(sub(ROWS(own, tone), ROWS(next, tone)))) > threshold;
        if (frame->filters_maps && any(differs))
            differs &= ~only_paint_changes(pairing, apart, threshold);
        samples |= lane_bits(differs) << at;
    }
    return without_missing(samples, next, towards);
}

/* Both samples of each pair that differs in any way, as far as they lie in `block`; those in
 * `next` go to `changed_next`. */
INLINE unsigned any_changes(const Tracer *tracer, const Layer *block, const Layer *next,
                            Towards towards, unsigned *changed_next)
{
    const Frame *frame = tracer->frame;
    const unsigned first =
        surface_changes(frame, block, next, towards) |
        (frame->finds_only_lines ? 0 : tone_changes(tracer, block, next, towards));
    const unsigned last = towards == TOWARDS_RIGHT ? LAST_COLUMN : LAST_ROW;
    const int step = towards == TOWARDS_RIGHT ? 1 : BLOCK_SIDE;
    if (changed_next)
        *changed_next |= (first & last) >> (BLOCK_SIDE - 1) * step;
    return first | (first & ~last) << step;
}

#undef ROW
#undef ROWS

#endif
