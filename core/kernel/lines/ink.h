/* Draws a tile's lines over its fill, and writes the colour passes. */
#ifndef CORE_KERNEL_LINES_INK_H
#define CORE_KERNEL_LINES_INK_H

#include "core/kernel/lines/line_plates.h"
#include "core/kernel/lines/marks.h"

/* One row of a pass, channel by channel. */
typedef struct Row {
    _Alignas(64) float rgba[4][GRID];
} Row;

INLINE void store_pixels(Row *row, int x, vvec color, vfloat alpha, bool one_bit)
{
    if (one_bit) {
        const vint opaque = alpha >= 0.5f;
        color = grey(one_if(opaque & (brightness(color) > 0.5f * alpha)));
        alpha = one_if(opaque);
    }
    store(row->rgba[0] + x, color.x);
    store(row->rgba[1] + x, color.y);
    store(row->rgba[2] + x, color.z);
    store(row->rgba[3] + x, alpha);
}

static void write_row(const Frame *frame, Pass pass, const Row *row, int first, Rect shown, int y)
{
    if (!frame->outputs[pass].pixels)
        return;
    float *out = output_pixel(frame, pass, shown.x0, y);
    const ptrdiff_t stride = frame->outputs[pass].pixel_stride;
    for (int i = first; i < first + shown.x1 - shown.x0; i++, out += stride) {
        const float pixel[4] = {row->rgba[0][i], row->rgba[1][i], row->rgba[2][i], row->rgba[3][i]};
        memcpy(out, pixel, sizeof pixel);
    }
}

static void write_hull_row(const Frame *frame, const Film *film, Rect grid, Rect shown, int y)
{
    Row row = {0};
    for (int c = 0; frame->stage->has_hulls && c < 4; c++)
        memcpy(row.rgba[c], film->hull[c] + (y - grid.y0) * GRID, sizeof row.rgba[c]);
    write_row(frame, PASS_HULL, &row, shown.x0 - grid.x0, shown, y);
}

#define PLANES(planes, at)                                                                         \
    ((vvec){load((planes)[0] + (at)), load((planes)[1] + (at)), load((planes)[2] + (at))})

static void ink_tile(const Frame *frame, const Worker *worker, const Tile *tile)
{
    const Film *film = tile->film;
    const Params *params = &frame->stage->params;
    const Rect grid = rect_grown(tile->own, frame->apron);
    const Rect shown = rect_overlap(tile->own, frame->region);
    const size_t count = frame->drawing ? worker->segments.count : worker->edges.count;
    Ink ink;
    if (count)
        memset(&ink, 0, sizeof ink);
    for (size_t i = 0; i < count && !atomic_load_explicit(frame->cancel, memory_order_relaxed); i++)
        if (frame->drawing)
            draw_segment(frame, &ink, film, grid, shown, worker->segments.items[i]);
        else
            draw_disc(&ink, film, grid, shown,
                      &worker->edges.items[(uint32_t)worker->order.items[i]]);

    for (int y = shown.y0; y < shown.y1; y++) {
        Row color, lines, fill;
        for (int x = 0; x < GRID; x += LANES) {
            const int at = (y - grid.y0) * GRID + x;
            vvec line = count ? PLANES(ink.rgba, at) : (vvec){0}, under = PLANES(film->fill, at);
            vfloat cover = count ? load(ink.rgba[3] + at) : splat(0);
            const vfloat alpha = load(film->fill[3] + at);
            if (frame->stage->has_hulls) {
                line = along(line, PLANES(film->hull, at), 1 - cover);
                cover += load(film->hull[3] + at) * (1 - cover);
            }
            /* Light far above white would show through the smooth edge of a line as a stair. */
            if (params->film_clamp_edges)
                under = choose3(cover > 0, min3(under, grey(splat(1))), under);
            store_pixels(&color, x, along(line, under, 1 - cover), alpha + cover * (1 - alpha),
                         params->print_one_bit);
            store_pixels(&lines, x, line, cover, params->print_one_bit);
            store_pixels(&fill, x, under, alpha, params->print_one_bit);
            if (frame->outputs[PASS_PLATES].pixels)
                plate_lines(frame, shown, grid.x0 + x, y, line, cover);
        }
        write_row(frame, PASS_COLOR, &color, shown.x0 - grid.x0, shown, y);
        write_row(frame, PASS_LINES, &lines, shown.x0 - grid.x0, shown, y);
        write_row(frame, PASS_FILL, &fill, shown.x0 - grid.x0, shown, y);
        if (frame->outputs[PASS_HULL].pixels)
            write_hull_row(frame, film, grid, shown, y);
    }
}

#undef PLANES

#endif
