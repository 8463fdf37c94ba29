/* The one sample that every pixel gets before adaptive sampling decides where more are needed. */
#ifndef CORE_KERNEL_SAMPLING_FIRST_SAMPLES_H
#define CORE_KERNEL_SAMPLING_FIRST_SAMPLES_H

#include "core/kernel/sampling/changes.h"
#include "core/kernel/sampling/film.h"
#include "core/kernel/sampling/grid.h"

enum { COARSE = GRID / BLOCK_SIDE }; /* blocks along the grid, at one sample to a pixel */

/* Pixel centres would miss a thin wire along its whole length. Instead, each of 4 x 4 pixels takes
 * one of its 16 samples, found by search so that a strip half a pixel wide, at any angle, meets one
 * at least every 9 pixels. */
static Places first_sample_pattern(void)
{
    static const int choice[BLOCK] = {5, 11, 2, 12, 14, 15, 0, 11, 1, 9, 12, 2, 6, 12, 10, 0};
    const Places within = block_pattern(BLOCK_SIDE);
    Places places = block_pattern(1);
    for (int i = 0; i < BLOCK; i++) {
        places.x[i] += within.x[choice[i]] - 0.5f;
        places.y[i] += within.y[choice[i]] - 0.5f;
    }
    return places;
}

/* How far a sample lies from the one `dx`, `dy` pixels on. */
static vec3s first_sample_offset(const Places *pattern, int i, int dx, int dy)
{
    const int column = i % BLOCK_SIDE + dx, row = i / BLOCK_SIDE + dy;
    const int other = (row & 3) * BLOCK_SIDE + (column & 3);
    return (vec3s){{pattern->x[other] + (float)(column - (column & 3)) - pattern->x[i],
                    pattern->y[other] + (float)(row - (row & 3)) - pattern->y[i]}};
}

/* Moves each colour from its sample to its pixel's centre, along the gradient that the four
 * neighbours give. Without this, the pattern would show in smooth shading. */
static void centre_first_samples(const Frame *frame, Film *film, const Places *pattern, int columns,
                                 int rows)
{
    const Places centres = block_pattern(1);
    _Alignas(64) float along_x[BLOCK_SIDE][LANES], along_y[BLOCK_SIDE][LANES];
    for (int i = 0; i < BLOCK; i++) {
        const vec3s a = glms_vec3_sub(first_sample_offset(pattern, i, 1, 0),
                                      first_sample_offset(pattern, i, -1, 0));
        const vec3s b = glms_vec3_sub(first_sample_offset(pattern, i, 0, 1),
                                      first_sample_offset(pattern, i, 0, -1));
        const float x = centres.x[i] - pattern->x[i], y = centres.y[i] - pattern->y[i];
        const float area = a.x * b.y - a.y * b.x;
        for (int lane = i % BLOCK_SIDE; lane < LANES; lane += BLOCK_SIDE) {
            along_x[i / BLOCK_SIDE][lane] = (x * b.y - y * b.x) / area;
            along_y[i / BLOCK_SIDE][lane] = (y * a.x - x * a.y) / area;
        }
    }
    for (int c = 0; c < 4; c++) {
        float before[GRID_PIXELS];
        memcpy(before, film->fill[c], sizeof before);
        for (int y = 1; y < rows - 1; y++)
            for (int x = 0; x < columns; x += LANES) {
                const float *at = before + y * GRID + x;
                vfloat moved = load(at) +
                               load(along_x[y % BLOCK_SIDE]) * (load(at + 1) - load(at - 1)) +
                               load(along_y[y % BLOCK_SIDE]) * (load(at + GRID) - load(at - GRID));
                if (frame->filters_maps)
                    moved = choose(load(film->filtered + y * GRID + x) > 0, load(at), moved);
                store(film->fill[c] + y * GRID + x, c < 3 ? at_least(moved, 0) : saturate(moved));
            }
    }
}

/* A block of first samples. */
typedef struct Scouted {
    Tones tones;
    const Layer *layers;
} Scouted;

/* (x, y) is the block's first pixel in the grid. */
static void want_pixels(Sampler *sampler, int x, int y, unsigned samples)
{
    FOR_EACH_LANE (i, samples)
        want_block(sampler, (x + i % BLOCK_SIDE) / sampler->span,
                   (y + i / BLOCK_SIDE) / sampler->span);
}

INLINE void want_changes(Sampler *sampler, int x, int y, const Layer *layers, const Tones *tones,
                         const Scouted *before, Towards towards)
{
    const Tracer *tracer = &sampler->tracer;
    const unsigned changed =
        surface_changes(tracer->frame, layers, before ? before->layers : NULL, towards) |
        tone_changes(tracer, tones, before ? &before->tones : NULL, towards);
    if (!changed)
        return;
    want_pixels(sampler, x, y, with_neighbours(changed, towards));
    want_pixels(sampler, towards == TOWARDS_LEFT ? x - BLOCK_SIDE : x,
                towards == TOWARDS_LEFT ? y : y - BLOCK_SIDE, neighbours_before(changed, towards));
}

/* `last` has the row above, and then gets this one. */
static void scout_row(Sampler *sampler, const Places *pattern, int y, Scouted last[COARSE])
{
    Tracer *tracer = &sampler->tracer;
    const Rect grid = sampler->grid;
    /* Two rows' layers are enough, and stay in the cache. */
    tracer->worker->layers_used = (size_t)(y / BLOCK_SIDE % 2) * COARSE * MAX_LAYERS;
    for (int x = 0; grid.x0 + x < grid.x1 && !is_cancelled(tracer); x += BLOCK_SIDE, last++) {
        const Places places = places_at(pattern, grid.x0 + x, grid.y0 + y);
        Layer *layers = new_layer(tracer);
        if (!layers)
            return;
        Samples samples;
        trace_block(tracer, &places, BLOCK, layers, &samples);
        if (sampler->tile->film)
            film_copy_block(tracer->frame, sampler->tile->film, y * GRID + x, &samples);
        want_changes(sampler, x, y, layers, &samples.tones, x ? last - 1 : NULL, TOWARDS_LEFT);
        want_changes(sampler, x, y, layers, &samples.tones, y ? last : NULL, TOWARDS_ABOVE);
        *last = (Scouted){samples.tones, layers};
    }
}

static void take_first_samples(Sampler *sampler)
{
    Tracer *tracer = &sampler->tracer;
    const Places pattern = first_sample_pattern();
    const int columns = sampler->grid.x1 - sampler->grid.x0;
    const int rows = sampler->grid.y1 - sampler->grid.y0;
    Scouted last[COARSE];
    tracer->scouting = true;
    for (int y = 0; y < rows; y += BLOCK_SIDE)
        scout_row(sampler, &pattern, y, last);
    tracer->scouting = false;
    tracer->skips_overlays = !tracer->met_overlay;
    tracer->worker->layers_used = 0;
    /* Dots are already those of the pixel's centre. */
    if (!tracer->screened && sampler->tile->film)
        centre_first_samples(tracer->frame, sampler->tile->film, &pattern, columns, rows);
}

#endif
