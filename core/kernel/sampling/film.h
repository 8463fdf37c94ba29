/* Averages samples into pixels. */
#ifndef CORE_KERNEL_SAMPLING_FILM_H
#define CORE_KERNEL_SAMPLING_FILM_H

#include "core/kernel/path/block.h"

/* Copies a block that has one sample to a pixel. `pixel` is its first in the film. */
static void film_copy_block(const Frame *frame, Film *film, int pixel, const Samples *samples)
{
    static const float whole[BLOCK_SIDE] = {1, 1, 1, 1};
    for (int at = 0; at < BLOCK; at += BLOCK_SIDE, pixel += GRID) {
        for (int c = 0; c < 4; c++)
            memcpy(film->fill[c] + pixel, samples->color[c] + at, sizeof whole);
        for (int c = 0; frame->stage->has_hulls && c < 4; c++)
            memcpy(film->hull[c] + pixel, samples->hull[c] + at, sizeof whole);
        memcpy(film->depth + pixel, samples->last_depth + at, sizeof whole);
        memcpy(film->slope + pixel, samples->last_slope + at, sizeof whole);
        memcpy(film->owner + pixel, samples->last_owner + at, sizeof whole);
        memcpy(film->share + pixel, whole, sizeof whole);
        if (frame->filters_maps)
            memcpy(film->filtered + pixel, samples->tones.paint_step + at, sizeof whole);
    }
}

/* Gives every pixel a block's first sample. */
static void film_fill(const Frame *frame, Film *film, const Samples *samples)
{
    for (int at = 0; at < GRID_PIXELS; at += LANES) {
        for (int c = 0; c < 4; c++)
            store(film->fill[c] + at, splat(samples->color[c][0]));
        for (int c = 0; frame->stage->has_hulls && c < 4; c++)
            store(film->hull[c] + at, splat(samples->hull[c][0]));
        store(film->depth + at, splat(samples->last_depth[0]));
        store(film->slope + at, splat(samples->last_slope[0]));
        store(film->owner + at, (vfloat)splat_int(samples->last_owner[0]));
        store(film->share + at, splat(1));
    }
}

/* One pixel's samples so far, lane by lane. */
typedef struct PixelSum {
    vfloat sum[4], clipped[3], least[3], most[3], weight;
    vfloat hull[4];
    int count;
} PixelSum;

INLINE PixelSum empty_sum(void)
{
    return (PixelSum){.least = {splat(INFINITY), splat(INFINITY), splat(INFINITY)}};
}

static void add_samples(const Frame *frame, PixelSum *pixel, const Samples *samples, unsigned which)
{
    pixel->count += __builtin_popcount(which);
    for (int at = 0; at < BLOCK; at += LANES) {
        const vint lanes = mask_of(which >> at);
        vfloat weight = one_if(lanes);
        for (int c = 0; frame->stage->has_hulls && c < 4; c++)
            pixel->hull[c] += only(lanes, load(samples->hull[c] + at));
        /* What lies under a hull counts only if all of the pixel does. */
        if (frame->stage->has_hulls)
            weight = choose(load(samples->hull[3] + at) > 0, weight * 1e-6f, weight);
        pixel->weight += weight;
        for (int c = 0; c < 4; c++)
            pixel->sum[c] += weight * load(samples->color[c] + at);
        for (int c = 0; c < 3; c++) {
            const vfloat value = load(samples->color[c] + at);
            pixel->clipped[c] += weight * at_most(value, 1);
            pixel->least[c] = vmin(choose(lanes, value, splat(INFINITY)), pixel->least[c]);
            pixel->most[c] = vmax(only(lanes, value), pixel->most[c]);
        }
    }
}

static void develop(const Frame *frame, Film *film, int at, const PixelSum *pixel)
{
    const float weight = sum_lanes(pixel->weight);
    for (int c = 0; c < 4; c++) {
        /* Light far above white would flood a pixel that it barely touches. */
        const bool clip = c < 3 && frame->stage->params.film_clamp_edges &&
                          any(pixel->least[c] < 1) && any(pixel->most[c] > 1.5f);
        film->fill[c][at] = sum_lanes(clip ? pixel->clipped[c] : pixel->sum[c]) / weight;
        if (frame->stage->has_hulls)
            film->hull[c][at] = sum_lanes(pixel->hull[c]) / (float)pixel->count;
    }
}

static void film_set_nearest(Film *film, int at, const Samples *samples, unsigned which)
{
    vfloat depths = splat(INFINITY);
    for (int first = 0; first < BLOCK; first += LANES)
        depths = choose(mask_of(which >> first), vmin(load(samples->last_depth + first), depths),
                        depths);
    const float least = least_of_lanes(depths);
    unsigned nearer = 0;
    for (int first = 0; first < BLOCK; first += LANES)
        nearer |= lane_bits(~(load(samples->last_depth + first) > least)) << first;
    const int nearest = __builtin_ctz(nearer & which);
    int alike = 0;
    film->depth[at] = samples->last_depth[nearest];
    film->slope[at] = samples->last_slope[nearest];
    film->owner[at] = samples->last_owner[nearest];
    for (int first = 0; first < BLOCK; first += LANES) {
        const vfloat reach = 3 * at_least(load(samples->last_slope + first), film->slope[at]);
        const vfloat depth = load(samples->last_depth + first);
        alike += count_lanes(mask_of(which >> first) & (depth <= film->depth[at] + reach) &
                             (depth < FARTHEST));
    }
    film->share[at] = (float)alike / (float)__builtin_popcount(which);
}

#endif
