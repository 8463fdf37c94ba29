/* Lays ink on a tile: discs for plain lines, and segments for strokes. */
#ifndef CORE_KERNEL_LINES_MARKS_H
#define CORE_KERNEL_LINES_MARKS_H

#include "core/kernel/lines/brush.h"

typedef struct Ink {
    _Alignas(64) float rgba[4][GRID_PIXELS];
} Ink;

/* A line lies at most about twice its radius behind the tangent plane of the surface that it
 * outlines, however that curves. Further behind a surface than this many radii, it is hidden. */
#define HIDING_RADII 3

/* The share of a pixel that a straight stroke at this distance covers. */
INLINE vfloat cover_at(vfloat distance, vfloat radius)
{
    return saturate(radius + 0.5f - distance) - saturate(0.5f - radius - distance);
}

/* The share of the pixels at `at` where no surface is in front of a line. */
INLINE vfloat share_in_sight(const Film *film, int at, vfloat depth, vfloat radius, int32_t owner)
{
    const vint hidden =
        (depth > load(film->depth + at) + HIDING_RADII * (radius + 1) * load(film->slope + at)) &
        (load_int(film->owner + at) != owner);
    return 1 - only(hidden, load(film->share + at));
}

/* Marks come nearest first, and each adds only what is not yet covered. So the nearer line wins,
 * and the many marks of one line join without darkening its smooth edge. */
INLINE void add_ink(Ink *ink, int at, vfloat wanted, vec3s color)
{
    const vfloat alpha = load(ink->rgba[3] + at), gain = at_least(wanted - alpha, 0);
    for (int c = 0; c < 3; c++)
        store(ink->rgba[c] + at, load(ink->rgba[c] + at) + gain * color.raw[c]);
    store(ink->rgba[3] + at, vmax(wanted, alpha));
}

static void draw_disc(Ink *ink, const Film *film, Rect grid, Rect shown, const Edge *edge)
{
    const float radius = edge->radius, reach = radius + 0.5f;
    const Rect box =
        rect_overlap(shown, (Rect){(int)floorf(edge->x - radius), (int)floorf(edge->y - radius),
                                   (int)ceilf(edge->x + radius), (int)ceilf(edge->y + radius)});
    if (rect_is_empty(box))
        return;
    for (int column = (box.x0 - grid.x0) / LANES * LANES; column < box.x1 - grid.x0;
         column += LANES) {
        const vfloat dx = to_float(grid.x0 + column + lane_numbers()) + 0.5f - edge->x;
        for (int y = box.y0; y < box.y1; y++) {
            const int at = (y - grid.y0) * GRID + column;
            const float dy = (float)y + 0.5f - edge->y;
            const vfloat squared = dx * dx + dy * dy;
            if (!any((squared < reach * reach) & (load(ink->rgba[3] + at) < edge->opacity)))
                continue;
            const vfloat in_sight =
                share_in_sight(film, at, splat(edge->depth), splat(radius), edge->owner);
            add_ink(ink, at, cover_at(vsqrt(squared), splat(radius)) * edge->opacity * in_sight,
                    edge->color);
        }
    }
}

static void draw_segment(const Frame *frame, Ink *ink, const Film *film, Rect grid, Rect shown,
                         const Segment *segment)
{
    const Params *params = &frame->stage->shaders.items[segment->shader].params;
    const Pen *pen = &frame->pens[segment->shader];
    const Nib from = segment->from, to = segment->to;
    const float run = to.x - from.x, fall = to.y - from.y, length = hypotf(run, fall);
    const float per_length = length > 1e-3f ? 1 / length : 0;
    const float way_x = per_length > 0 ? run * per_length : 1, way_y = fall * per_length;
    const Rect bounds = bounds_of_segment(segment), box = rect_overlap(shown, bounds);
    for (int column = (box.x0 - grid.x0) / LANES * LANES; column < box.x1 - grid.x0;
         column += LANES) {
        const vint x = grid.x0 + column + lane_numbers();
        const vfloat dx = to_float(x) + 0.5f - from.x;
        for (int y = box.y0; y < box.y1; y++) {
            const int at = (y - grid.y0) * GRID + column;
            const float dy = (float)y + 0.5f - from.y;
            const vfloat ahead = dx * way_x + dy * way_y, across = dy * way_x - dx * way_y;
            const vfloat share = saturate(ahead * per_length), past = ahead - share * length;
            const vfloat distance = vsqrt(past * past + across * across);
            const vfloat radius = from.radius + (to.radius - from.radius) * share;
            const vint near = (distance < WIDEST_BRUSH * radius + 0.5f) & (x >= bounds.x0) &
                              (x < bounds.x1) & (load(ink->rgba[3] + at) < params->lines_opacity);
            if (!any(near))
                continue;
            Dab brush = {splat(1), splat(1)};
            if (pen->has_brush) {
                const vfloat along =
                    from.along + (to.along - from.along) * share + past / segment->brush_length;
                brush = dab(params, pen, (Bristles){along, across, radius, segment->brush_length},
                            segment->halving);
            }
            vfloat wanted = cover_at(distance, radius * brush.spread) * brush.ink;
            if (!segment->is_hidden)
                wanted *= share_in_sight(film, at, from.depth + (to.depth - from.depth) * share,
                                         radius + pen->stray, segment->owner);
            add_ink(ink, at, only(near, wanted * params->lines_opacity), segment->color);
        }
    }
}

#endif
