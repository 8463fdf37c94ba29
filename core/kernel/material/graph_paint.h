/* The mean over whole pixels of a colour that a graph makes of images, from one ray to each. */
#ifndef CORE_KERNEL_MATERIAL_GRAPH_PAINT_H
#define CORE_KERNEL_MATERIAL_GRAPH_PAINT_H

#include "core/kernel/nodes/run.h"

/* A pixel's 16 samples, after four that are spread evenly round its centre. */
enum { FIRST_TAPS = 4 };
static const uint8_t TAP_ORDER[] = {1, 7, 8, 14, 0, 2, 3, 4, 5, 6, 9, 10, 11, 12, 13, 15};

/* The colour at one of the samples of each lane's pixel, were that on the same triangle. */
static vvec color_at_sample(Surface *s, int sample)
{
    const int side = s->frame->side;
    const vec2s place = place_in_pixel(sample % side, sample / side, side);
    const vfloat right = vfloor(s->path->x) - s->path->x + place.x;
    const vfloat down = vfloor(s->path->y) - s->path->y + place.y;
    const vvec position = s->position;
    const vfloat u = s->triangles.u, v = s->triangles.v;
    const Patch moved = moved_by(s->motion, right, down);
    s->position = along(along(position, s->dp_dx, right), s->dp_dy, down);
    s->triangles.u += moved.u, s->triangles.v += moved.v;
    vvec color = {0};
    run_program(&s->shader->graph->programs[USE_PAINT],
                &(Call){s->lanes, .surface = s, .frame = s->frame}, &color);
    s->position = position;
    s->triangles.u = u, s->triangles.v = v;
    return clamp3(color, 0, 1e6f);
}

/* `own` is the colour where the rays are. */
static vvec mean_over_pixels(Surface *s, vvec own)
{
    const int count = s->frame->side * s->frame->side;
    const float threshold = s->frame->stage->params.film_threshold;
    vvec sum = {0};
    bool has_detail = false;
    int taken = 0;
    for (; taken < count && (taken < FIRST_TAPS || has_detail); taken++) {
        const vvec color = color_at_sample(s, count > FIRST_TAPS ? TAP_ORDER[taken] : taken);
        has_detail |= any(s->lanes & colors_differ(color, own, threshold));
        sum = add(sum, color);
    }
    return scale(sum, splat(1 / (float)taken));
}

/* As read_color_map, for the colour that the graph has fed. */
static bool read_graph_paint(Surface *s, vvec *color)
{
    if (!has_paint_graph(s->shader) || !counts_as_paint(s, *color))
        return false;
    if (s->reading == READ_PIXELS)
        *color = mean_over_pixels(s, *color);
    vvec place = {0};
    run_program(&s->shader->graph->programs[USE_PLACE],
                &(Call){s->lanes, .surface = s, .frame = s->frame}, &place);
    s->paint.place += place.x + 1;
    s->paint.step += vabs(place.y) + vabs(place.z);
    return true;
}

#endif
