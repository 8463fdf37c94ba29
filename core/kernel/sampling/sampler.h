/* Samples one tile: a first sample for every pixel, all the samples where something changes, then
 * lines.
 */
#ifndef CORE_KERNEL_SAMPLING_SAMPLER_H
#define CORE_KERNEL_SAMPLING_SAMPLER_H

#include "core/kernel/lines/edges.h"
#include "core/kernel/sampling/changes.h"
#include "core/kernel/sampling/data_passes.h"
#include "core/kernel/sampling/film.h"
#include "core/kernel/sampling/first_samples.h"

enum { COARSE = GRID / BLOCK_SIDE }; /* blocks along the grid, at one sample to a pixel */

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
    uint16_t queue[GRID_PIXELS];
    int queued, sampled;
} Sampler;

static void want_block(Sampler *sampler, int column, int row)
{
    const int at = row * GRID + column;
    if (column < 0 || row < 0 || column >= sampler->columns || row >= sampler->rows ||
        sampler->wanted[at])
        return;
    sampler->wanted[at] = true;
    sampler->queue[sampler->queued++] = (uint16_t)at;
}

/* Takes one sample in every pixel of the grid. `blocks`, in rows of `stride`, may be NULL. */
static void sample_every_pixel(Sampler *sampler, Tracer *tracer, const Places *pattern,
                               Layer **blocks, int stride)
{
    const Frame *frame = tracer->frame;
    const Rect grid = sampler->grid;
    const bool centred = tracer->purpose == FOR_DATA || frame->side == 1;
    for (int y = 0; grid.y0 + y < grid.y1; y += BLOCK_SIDE)
        for (int x = 0; grid.x0 + x < grid.x1 && !is_cancelled(tracer); x += BLOCK_SIDE) {
            const Places places = places_at(pattern, grid.x0 + x, grid.y0 + y);
            Layer *layers = blocks ? new_layer(tracer) : NULL;
            Samples samples;
            trace_block(tracer, &places, BLOCK, layers, &samples);
            if (blocks)
                blocks[y / BLOCK_SIDE * stride + x / BLOCK_SIDE] = layers;
            if (blocks && sampler->tile->film)
                film_copy_block(frame, sampler->tile->film, y * GRID + x, &samples);
            if (blocks && layers && sampler->tile->film && frame->filters_maps)
                film_mark_filtered(sampler->tile->film, y * GRID + x, layers);
            if (centred && frame->wants_data)
                write_centres(frame, sampler->shown, grid.x0 + x, grid.y0 + y, &samples);
        }
}

static void take_first_samples(Sampler *sampler)
{
    Tracer *tracer = &sampler->tracer;
    const Places pattern = first_sample_pattern();
    /* A spare column and row, so that every block has neighbours to look up. */
    Layer *blocks[COARSE + 1][COARSE + 1] = {0};
    unsigned changed[COARSE + 1][COARSE + 1] = {0};
    tracer->scouting = true;
    sample_every_pixel(sampler, tracer, &pattern, &blocks[0][0], COARSE + 1);
    tracer->skips_overlays = !tracer->met_overlay;
    for (int y = 0; y < COARSE; y++)
        for (int x = 0; x < COARSE && blocks[y][x]; x++) {
            changed[y][x] |= any_changes(tracer, blocks[y][x], blocks[y][x + 1],
                                         TOWARDS_RIGHT, &changed[y][x + 1]) |
                             any_changes(tracer, blocks[y][x], blocks[y + 1][x],
                                         TOWARDS_BELOW, &changed[y + 1][x]);
            FOR_EACH_LANE (i, changed[y][x])
                want_block(sampler, (x * BLOCK_SIDE + i % BLOCK_SIDE) / sampler->span,
                           (y * BLOCK_SIDE + i / BLOCK_SIDE) / sampler->span);
        }
    tracer->scouting = false;
    /* Dots are already those of the pixel's centre. */
    if (!tracer->screened && sampler->tile->film)
        centre_first_samples(tracer->frame, sampler->tile->film, &pattern, sampler->grid.x1 - sampler->grid.x0,
                             sampler->grid.y1 - sampler->grid.y0);
    tracer->worker->layers_used = 0;
}

/* The pattern again, shifted within the pixel by a low-discrepancy step (Roberts' R2). */
static Places shifted_pattern(const Places *pattern, int repeat)
{
    Places places;
    for (int i = 0; i < BLOCK; i++) {
        places.x[i] = glm_min(fmodf(pattern->x[i] + 0.75487767f * (float)repeat, 1), 0.99f);
        places.y[i] = glm_min(fmodf(pattern->y[i] + 0.56984029f * (float)repeat, 1), 0.99f);
    }
    return places;
}

/* Resolves one of a block's pixels: the samples `which`, and any repeats of them. */
static void resolve_pixel(Sampler *sampler, int x, int y, const Samples *first, unsigned which)
{
    const Frame *frame = sampler->tracer.frame;
    if (!rect_contains(sampler->shown, x, y))
        return;
    Film *film = sampler->tile->film;
    const int at = (y - sampler->grid.y0) * GRID + x - sampler->grid.x0;
    PixelSum sum = empty_sum();
    PixelData data;
    clear_data(frame, &data);
    Samples more;
    for (int repeat = 0; repeat < frame->repeats; repeat++) {
        if (repeat) {
            const Places pattern = shifted_pattern(&sampler->pattern, repeat);
            const Places places = places_at(&pattern, x, y);
            trace_block(&sampler->tracer, &places, BLOCK, NULL, &more);
        }
        add_samples(frame, &sum, repeat ? &more : first, which);
        if (frame->wants_data)
            add_data(frame, &data, repeat ? &more : first, which);
    }
    develop(frame, film, at, &sum);
    if (frame->lines.any || frame->drawing)
        film_set_nearest(film, at, first, which);
    if (frame->wants_data)
        write_data(frame, x, y, &data);
}

/* What crosses a block's border goes on in the next one, whether or not the first samples saw it
 * there. This follows a wire or the tip of a hair from any one sample on it. */
static void follow_changes(Sampler *sampler, int column, int row, const Layer *block)
{
    const Tracer *tracer = &sampler->tracer;
    const unsigned changed = any_changes(tracer, block, NULL, TOWARDS_RIGHT, NULL) |
                             any_changes(tracer, block, NULL, TOWARDS_BELOW, NULL);
    if (changed & FIRST_COLUMN)
        want_block(sampler, column - 1, row);
    if (changed & LAST_COLUMN)
        want_block(sampler, column + 1, row);
    if (changed & FIRST_ROW)
        want_block(sampler, column, row - 1);
    if (changed & LAST_ROW)
        want_block(sampler, column, row + 1);
}

static void sample_block(Sampler *sampler, int column, int row)
{
    Tracer *tracer = &sampler->tracer;
    const int x = sampler->grid.x0 + column * sampler->span;
    const int y = sampler->grid.y0 + row * sampler->span;
    const Places places = places_at(&sampler->pattern, x, y);
    Layer *block = sampler->blocks[row * GRID + column] = new_layer(tracer);
    if (!block)
        return;
    Samples samples;
    trace_block(tracer, &places, BLOCK, block, &samples);
    if (sampler->span == 1)
        resolve_pixel(sampler, x, y, &samples, 0xffff);
    for (int k = 0; sampler->span == 2 && k < 4; k++)
        resolve_pixel(sampler, x + k % 2, y + k / 2, &samples, 0x33u << (k % 2 * 2 + k / 2 * 8));
    if (tracer->frame->adaptive)
        follow_changes(sampler, column, row, block);
}

/* The apron is there to lead changes into the tile, and to end the pairs of its last column and
 * row. Where the tile has found the change already, the rest of it is left to its own tile. */
static bool is_needless(const Sampler *sampler, int column, int row)
{
    const Rect own = sampler->own_blocks;
    const int nearest_column = max_int(own.x0, min_int(column, own.x1 - 1));
    const int nearest_row = max_int(own.y0, min_int(row, own.y1 - 1));
    return !rect_contains((Rect){own.x0, own.y0, own.x1 + 1, own.y1 + 1}, column, row) &&
           sampler->wanted[nearest_row * GRID + nearest_column];
}

static void sample_wanted_blocks(Sampler *sampler)
{
    while (sampler->sampled < sampler->queued && !is_cancelled(&sampler->tracer)) {
        const int at = sampler->queue[sampler->sampled++], column = at % GRID, row = at / GRID;
        if (!is_needless(sampler, column, row))
            sample_block(sampler, column, row);
    }
}

/* A lone block between two that changed lies in fine detail, where a speck can hide from one
 * sample.
 */
static void want_gaps(Sampler *sampler)
{
    bool changed[GRID_PIXELS];
    memcpy(changed, sampler->wanted, sizeof changed);
    for (int row = 1; row < sampler->rows - 1; row++)
        for (int column = 1; column < sampler->columns - 1; column++) {
            const int at = row * GRID + column;
            if ((changed[at - 1] && changed[at + 1]) || (changed[at - GRID] && changed[at + GRID]))
                want_block(sampler, column, row);
        }
}

INLINE End end_at(const Sampler *sampler, int column, int row, int i)
{
    return (End){{sampler->blocks[row * GRID + column], i},
                 (float)(sampler->grid.x0 + column * sampler->span) + sampler->pattern.x[i],
                 (float)(sampler->grid.y0 + row * sampler->span) + sampler->pattern.y[i]};
}

/* A pair of samples belongs to the tile of its left or upper one. */
static void pair_block(Sampler *sampler, Pairs *pairs, int column, int row, Towards towards)
{
    const bool right = towards == TOWARDS_RIGHT;
    const int next_column = column + right, next_row = row + !right;
    const int step = right ? 1 : BLOCK_SIDE;
    const Layer *next = next_column < sampler->columns && next_row < sampler->rows
                            ? sampler->blocks[next_row * GRID + next_column]
                            : NULL;
    const unsigned changed =
        surface_changes(sampler->tracer.frame, sampler->blocks[row * GRID + column], next, towards);
    FOR_EACH_LANE (i, changed) {
        const End a = end_at(sampler, column, row, i);
        if (!rect_contains(sampler->tile->own, (int)floorf(a.x), (int)floorf(a.y)))
            continue;
        const bool crosses = (right ? LAST_COLUMN : LAST_ROW) >> i & 1;
        const int side = sampler->tracer.frame->side;
        const Site site = {sampler->grid.x0 * side + column * BLOCK_SIDE + i % BLOCK_SIDE,
                           sampler->grid.y0 * side + row * BLOCK_SIDE + i / BLOCK_SIDE, !right};
        add_pair(&sampler->tracer, pairs, a,
                 crosses ? end_at(sampler, next_column, next_row, i - (BLOCK_SIDE - 1) * step)
                         : end_at(sampler, column, row, i + step),
                 site);
    }
}

static void find_edges(Sampler *sampler)
{
    Pairs pairs;
    pairs.count = 0;
    pairs.tile = sampler->tile;
    for (int row = 0; row < sampler->rows && !is_cancelled(&sampler->tracer); row++)
        for (int column = 0; column < sampler->columns; column++)
            if (sampler->blocks[row * GRID + column]) {
                pair_block(sampler, &pairs, column, row, TOWARDS_RIGHT);
                pair_block(sampler, &pairs, column, row, TOWARDS_BELOW);
            }
    flush_pairs(&sampler->tracer, &pairs);
}

static bool list_lights(const Frame *frame, Worker *worker, Rect grid)
{
    const Stage *stage = frame->stage;
    worker->lights.count = 0;
    if (!LIST_RESERVE(frame->memory, worker->lights, stage->lights.count))
        return false;
    for (size_t i = 0; i < stage->lights.count; i++) {
        const Light *light = &stage->lights.items[i];
        if (light->type == LIGHT_SUN ||
            camera_may_see(&frame->camera, light->position, light->range, (float)grid.x0,
                           (float)grid.y0, (float)grid.x1, (float)grid.y1))
            worker->lights.items[worker->lights.count++] = (int32_t)i;
    }
    return true;
}

static void trace_tile(const Frame *frame, Worker *worker, Tile *tile)
{
    Sampler sampler = {
        .pattern = block_pattern(frame->side),
        .tracer = {frame, frame->stage, worker, frame->finds_only_lines ? FOR_LINES : FOR_PICTURE},
        .tile = tile,
        .grid = rect_grown(tile->own, frame->apron),
        .shown = rect_overlap(tile->own, frame->region),
        .span = BLOCK_SIDE / frame->side};
    sampler.tracer.creases = &sampler.creases;
    Rect *grid = &sampler.grid;
    const int after = max_int(frame->apron, 1) + BLOCK_SIDE - 1;
    grid->x1 = grid->x0 + (tile->own.x1 - grid->x0 + after) / BLOCK_SIDE * BLOCK_SIDE;
    grid->y1 = grid->y0 + (tile->own.y1 - grid->y0 + after) / BLOCK_SIDE * BLOCK_SIDE;
    sampler.columns = (grid->x1 - grid->x0) / sampler.span;
    sampler.rows = (grid->y1 - grid->y0) / sampler.span;
    const int first = frame->apron / sampler.span, round_up = sampler.span - 1;
    sampler.own_blocks = (Rect){first, first, (tile->own.x1 - grid->x0 + round_up) / sampler.span,
                                (tile->own.y1 - grid->y0 + round_up) / sampler.span};
    worker->layers_used = 0;
    if (!list_lights(frame, worker, *grid)) {
        worker->out_of_memory = true;
        return;
    }

    const Places centres = block_pattern(1);
    if (frame->side == 1) {
        sample_every_pixel(&sampler, &sampler.tracer, &centres, sampler.blocks, GRID);
    } else {
        Tracer for_data = {frame, frame->stage, worker, FOR_DATA};
        if (frame->wants_data && !rect_is_empty(sampler.shown))
            sample_every_pixel(&sampler, &for_data, &centres, NULL, 0);
        if (frame->adaptive)
            take_first_samples(&sampler);
        for (int i = 0; !frame->adaptive && i < sampler.rows * sampler.columns; i++)
            want_block(&sampler, i % sampler.columns, i / sampler.columns);
        sample_wanted_blocks(&sampler);
        want_gaps(&sampler);
        sample_wanted_blocks(&sampler);
    }
    if (frame->lines.any)
        find_edges(&sampler);
}

#endif
