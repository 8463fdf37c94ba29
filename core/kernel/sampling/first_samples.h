/* The one sample that every pixel gets before adaptive sampling decides where more are needed. */
#ifndef CORE_KERNEL_SAMPLING_FIRST_SAMPLES_H
#define CORE_KERNEL_SAMPLING_FIRST_SAMPLES_H

#include "core/kernel/sampling/changes.h"
#include "core/kernel/sampling/film.h"
#include "core/kernel/sampling/grid.h"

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
 * neighbours give where they are alike. Without this, the pattern would show in smooth shading. */
static void centre_first_samples(const Sampler *sampler, const Places *pattern, int columns,
                                 int rows)
{
    const FirstSamples *first = sampler->first;
    Film *film = sampler->tile->film;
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
    /* Each row is moved once the next has read it. */
    _Alignas(64) float moved[2][4][GRID];
    for (int y = 1; y < rows; y++) {
        for (int x = 0; y < rows - 1 && x < columns; x += LANES) {
            vint skipped = {0};
            if (sampler->tracer.frame->filters_maps)
                skipped = load(film->filtered + y * GRID + x) > 0;
            const PixelRow across = first->across[y] | first->across[y] >> 1;
            const PixelRow down = first->down[y] | first->down[y + 1];
            const vfloat by_x =
                only(~(skipped | mask_of((unsigned)(across >> x))), load(along_x[y % BLOCK_SIDE]));
            const vfloat by_y =
                only(~(skipped | mask_of((unsigned)(down >> x))), load(along_y[y % BLOCK_SIDE]));
            for (int c = 0; c < 4; c++) {
                const float *at = film->fill[c] + y * GRID + x;
                const vfloat value = load(at) + by_x * (load(at + 1) - load(at - 1)) +
                                     by_y * (load(at + GRID) - load(at - GRID));
                store(moved[y % 2][c] + x, c < 3 ? at_least(value, 0) : saturate(value));
            }
        }
        for (int c = 0; y > 1 && c < 4; c++)
            for (int x = 0; x < columns; x += LANES)
                store(film->fill[c] + (y - 1) * GRID + x, load(moved[(y - 1) % 2][c] + x));
    }
}

/* `at` counts blocks in rows of COARSE. */
INLINE void note_changes(Sampler *sampler, int at, Towards towards)
{
    const Tracer *tracer = &sampler->tracer;
    FirstSamples *first = sampler->first;
    const int column = at % COARSE, row = at / COARSE;
    const int before = towards == TOWARDS_LEFT ? at - 1 : at - COARSE;
    const bool has_before = towards == TOWARDS_LEFT ? column : row;
    const Partners partners = {towards};
    const Layer *layers = first->layers[at], *others = has_before ? first->layers[before] : NULL;
    const unsigned changed = surface_changes(tracer->frame, layers, others, partners) |
                             tone_changes(tracer, &first->tones[at],
                                          has_before ? &first->tones[before] : NULL, partners);
    PixelRow *rows = (towards == TOWARDS_LEFT ? first->across : first->down) + row * BLOCK_SIDE;
    for (int y = 0; changed && y < BLOCK_SIDE; y++)
        rows[y] |= (PixelRow)(changed >> y * BLOCK_SIDE & FIRST_ROW) << column * BLOCK_SIDE;
}

static void scout_block(Sampler *sampler, const Places *pattern, int x, int y)
{
    Tracer *tracer = &sampler->tracer;
    const int at = y / BLOCK_SIDE * COARSE + x / BLOCK_SIDE;
    const Places places = places_at(pattern, sampler->grid.x0 + x, sampler->grid.y0 + y);
    Layer *layers = new_layer(tracer);
    if (!layers)
        return;
    Samples samples;
    trace_block(tracer, &places, BLOCK, layers, &samples);
    if (sampler->tile->film)
        film_copy_block(tracer->frame, sampler->tile->film, y * GRID + x, &samples);
    sampler->first->layers[at] = layers;
    sampler->first->tones[at] = samples.tones;
    note_changes(sampler, at, TOWARDS_LEFT);
    note_changes(sampler, at, TOWARDS_ABOVE);
}

static void take_first_samples(Sampler *sampler)
{
    Tracer *tracer = &sampler->tracer;
    const Places pattern = first_sample_pattern();
    const int columns = sampler->grid.x1 - sampler->grid.x0;
    const int rows = sampler->grid.y1 - sampler->grid.y0;
    memset(sampler->first->across, 0, sizeof sampler->first->across);
    memset(sampler->first->down, 0, sizeof sampler->first->down);
    tracer->scouting = true;
    for (int y = 0; y < rows; y += BLOCK_SIDE)
        for (int x = 0; x < columns && !is_cancelled(tracer); x += BLOCK_SIDE)
            scout_block(sampler, &pattern, x, y);
    tracer->scouting = false;
    tracer->skips_overlays = !tracer->met_overlay;
    /* Dots are already those of the pixel's centre. */
    if (!tracer->screened && sampler->tile->film && !is_cancelled(tracer))
        centre_first_samples(sampler, &pattern, columns, rows);
}

#endif
