/* A map's mean over whole pixels, from one ray to each. */
#ifndef CORE_KERNEL_TRACE_PIXEL_FILTER_H
#define CORE_KERNEL_TRACE_PIXEL_FILTER_H

#include "core/kernel/trace/maps.h"

/* Where one of a pixel's `side` x `side` samples lies from its corner. The grid is sheared, so that
 * no two share a row or column. */
INLINE vec2s place_in_pixel(int column, int row, int side)
{
    const float step = 1 / (float)side;
    return (vec2s){{((float)column + ((float)row + 0.5f) * step) * step,
                    ((float)row + ((float)(side - column) - 0.5f) * step) * step}};
}

/* By more than the threshold, roughly as displayed. */
INLINE vint colors_differ(vvec a, vvec b, float threshold)
{
    const vvec change = sub(a, b), least = scale(add(a, b), splat(2 * threshold * threshold));
    return largest(sub(mul(change, change), least)) > 0;
}

INLINE Patch moved_by(Patch at, vfloat right, vfloat down)
{
    at.u += at.du_dx * right + at.du_dy * down;
    at.v += at.dv_dx * right + at.dv_dy * down;
    return at;
}

/* The look-ups along each side of a pixel. Few are enough where its texels are large. */
INLINE int taps_for(const Map *map, const Patch *at, vint lanes, int side)
{
    const vfloat texels = only(lanes, texels_across(map->texture, at));
    const int taps = map->filter == INK_FILTER_NEAREST || any(texels > 2.5f) ? 4
                     : any(texels > 1.2f)                                    ? 3
                                                                             : 2;
    return min_int(taps, side);
}

/* `at` is for the places (x, y) in the frame, and `side` is Frame.side. The look-ups lie as a
 * block's samples do, so that a pixel gets the colour that all its rays would give. */
OUTLINE vvec sample_pixels(const Map *map, const Patch *at, vfloat x, vfloat y, int side,
                           vint lanes)
{
    const Patch corner = moved_by(*at, vfloor(x) - x, vfloor(y) - y);
    const int taps = taps_for(map, at, lanes, side);
    const float step = 1 / (float)taps;
    vvec sum = {0};
    for (int row = 0; row < taps; row++)
        for (int column = 0; column < taps; column++) {
            const vec2s place = place_in_pixel(column, row, taps);
            const Patch tap = moved_by(corner, splat(place.x), splat(place.y));
            sum = add(sum, sample_texture(map, &tap, 1 / (float)side, lanes).rgb);
        }
    return scale(sum, splat(step * step));
}

#endif
