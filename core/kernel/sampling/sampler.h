/* Samples one tile: a first sample for every pixel, all the samples where something changes, then
 * lines.
 */
#ifndef CORE_KERNEL_SAMPLING_SAMPLER_H
#define CORE_KERNEL_SAMPLING_SAMPLER_H

#include "core/frame/sight.h"
#include "core/kernel/sampling/data_passes.h"
#include "core/kernel/sampling/first_samples.h"
#include "core/kernel/sampling/following.h"

/* Takes one sample at the centre of every pixel of the grid. */
static void sample_centres(Sampler *sampler, Tracer *tracer)
{
    const Frame *frame = tracer->frame;
    const Rect grid = sampler->grid;
    const Places centres = block_pattern(1);
    const bool is_picture = tracer->purpose != FOR_DATA;
    for (int y = 0; grid.y0 + y < grid.y1; y += BLOCK_SIDE)
        for (int x = 0; grid.x0 + x < grid.x1 && !is_cancelled(tracer); x += BLOCK_SIDE) {
            const Places places = places_at(&centres, grid.x0 + x, grid.y0 + y);
            const int column = x / BLOCK_SIDE, row = y / BLOCK_SIDE;
            Layer *layers = is_picture ? new_layer(tracer) : NULL;
            Samples samples;
            trace_block(tracer, &places, BLOCK, layers, &samples);
            if (is_picture && sampler->tile->film)
                film_copy_block(frame, sampler->tile->film, y * GRID + x, &samples);
            if (frame->wants_data)
                write_centres(frame, sampler->shown, grid.x0 + x, grid.y0 + y, &samples);
            if (layers && frame->lines.any) {
                sampler->blocks[row * GRID + column] = layers;
                pair_block(sampler, column, row);
            }
        }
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
    const Changes changes = pair_block(sampler, column, row);
    if (tracer->frame->adaptive)
        follow_changes(sampler, column, row, changes, &samples.tones);
}

/* The apron is there to lead changes into the tile, and to end the pairs of its last column and
 * row. Where the tile has found the change already, the rest of it is left to its own tile. */
static bool is_needless(const Sampler *sampler, int column, int row)
{
    const Rect own = sampler->own_blocks;
    const int nearest_column = max_int(own.x0, min_int(column, own.x1 - 1));
    const int nearest_row = max_int(own.y0, min_int(row, own.y1 - 1));
    return !rect_contains((Rect){own.x0, own.y0, own.x1 + 1, own.y1 + 1}, column, row) &&
           is_block_wanted(sampler, nearest_column, nearest_row);
}

/* And all the blocks that it leads to. */
static void sample_from(Sampler *sampler, int column, int row)
{
    want_block(sampler, column, row);
    /* From the top down, so that most of a block's neighbours are still in the cache. */
    while (sampler->waiting_rows && !is_cancelled(&sampler->tracer)) {
        row = __builtin_ctzll(sampler->waiting_rows);
        PixelRow *waiting = &sampler->waiting[row];
        column = __builtin_ctzll(*waiting);
        *waiting &= *waiting - 1;
        if (!*waiting)
            sampler->waiting_rows &= ~((uint64_t)1 << row);
        if (!is_needless(sampler, column, row))
            sample_block(sampler, column, row);
    }
}

static void sample_adaptively(Sampler *sampler)
{
    take_first_samples(sampler);
    for (int row = 0; row < sampler->rows; row++)
        for (PixelRow left; (left = starting_blocks(sampler, row));)
            sample_from(sampler, __builtin_ctzll(left), row);
    PixelRow gaps[GRID];
    find_gaps(sampler, gaps);
    for (int row = 1; row < sampler->rows - 1; row++)
        for (PixelRow left = gaps[row]; left; left &= left - 1)
            sample_from(sampler, __builtin_ctzll(left), row);
}

static void sample_uniformly(Sampler *sampler)
{
    for (int row = 0; row < sampler->rows; row++)
        for (int column = 0; column < sampler->columns; column++)
            if (!is_cancelled(&sampler->tracer))
                sample_block(sampler, column, row);
}

/* Whether one block can stand for all of a tile. */
static bool is_blank(const Sampler *sampler)
{
    const Frame *frame = sampler->tracer.frame;
    /* At one sample, data passes come from the picture's own rays. */
    return (frame->adaptive || (frame->side == 1 && !frame->wants_data)) &&
           (!sampler->tile->film || has_plain_background(frame->stage)) &&
           !may_show_objects(frame, sampler->grid);
}

static void sample_blank(Sampler *sampler)
{
    Film *film = sampler->tile->film;
    if (!film)
        return;
    const Places places = places_at(&sampler->pattern, sampler->grid.x0, sampler->grid.y0);
    Layer *layers = new_layer(&sampler->tracer);
    Samples samples;
    trace_block(&sampler->tracer, &places, BLOCK, layers, &samples);
    film_fill(sampler->tracer.frame, film, &samples);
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
    Pairs pairs;
    pairs.count = 0;
    pairs.tile = tile;
    FirstSamples first_samples;
    Sampler sampler = {
        .pairs = &pairs,
        .first = &first_samples,
        .pattern = block_pattern(frame->side),
        .tracer = {frame, frame->stage, worker, frame->finds_only_lines ? FOR_LINES : FOR_PICTURE},
        .tile = tile,
        .grid = rect_grown(tile->own, frame->apron),
        .shown = rect_overlap(tile->own, frame->region),
        .span = BLOCK_SIDE / frame->side};
    sampler.tracer.creases = &sampler.creases;
    ShadowCorners shadow_corners;
    shadow_corners.is_cleared = false;
    sampler.tracer.shadow_corners = &shadow_corners;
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

    if (frame->wants_data && frame->side > 1 && !rect_is_empty(sampler.shown))
        sample_centres(&sampler, &(Tracer){frame, frame->stage, worker, FOR_DATA,
                                           .shadow_corners = &shadow_corners});
    shadow_corners.is_cleared = false; /* so that asking for a pass changes no bit of the picture */
    if (is_blank(&sampler))
        sample_blank(&sampler);
    else if (frame->side == 1)
        sample_centres(&sampler, &sampler.tracer);
    else if (frame->adaptive)
        sample_adaptively(&sampler);
    else
        sample_uniformly(&sampler);
    if (pairs.count && !is_cancelled(&sampler.tracer))
        flush_pairs(&sampler.tracer, &pairs);
}

#endif
