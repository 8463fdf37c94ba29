/* Colour models and ramps. */
#ifndef CORE_KERNEL_NODES_COLORS_H
#define CORE_KERNEL_NODES_COLORS_H

#include "core/kernel/simd/call.h"
#include "core/scene/graph.h"

INLINE vfloat smallest(vvec v)
{
    return vmin(v.x, vmin(v.y, v.z));
}

INLINE vfloat hue_of(vvec color, vfloat most, vfloat range)
{
    const vfloat sixths = choose(
        color.x == most, (color.y - color.z) / range,
        choose(color.y == most, 2 + (color.z - color.x) / range, 4 + (color.x - color.y) / range));
    return only(range != 0, sixths / 6 + one_if(sixths < 0));
}

INLINE vvec pure_hue(vfloat hue)
{
    const vfloat sixths = 6 * hue;
    return clamp3((vvec){vabs(sixths - 3) - 1, 2 - vabs(sixths - 2), 2 - vabs(sixths - 4)}, 0, 1);
}

OP(rgb_to_hsv)
{
    const vvec color = take3(in);
    const vfloat most = largest(color), range = most - smallest(color);
    put3(out, (vvec){only(most != 0, hue_of(color, most, range)), quotient(range, most), most});
}

OP(hsv_to_rgb)
{
    /* Outside 0 to 1, Cycles takes every hue to lie in the last sixth. */
    const vvec beyond = {splat(1), splat(0), 1 - vfract(6 * in[0])};
    const vvec hue = choose3((in[0] < 0) | (in[0] > 1), beyond, pure_hue(in[0]));
    put3(out, scale(mix3(grey(splat(1)), hue, in[1]), in[2]));
}

OP(rgb_to_hsl)
{
    const vvec color = take3(in);
    const vfloat most = largest(color), least = smallest(color), range = most - least;
    const vfloat lightness = at_most((most + least) / 2, 1);
    const vfloat room = choose(lightness > 0.5f, 2 - most - least, most + least);
    put3(out, (vvec){hue_of(color, most, range), quotient(range, room), lightness});
}

OP(hsl_to_rgb)
{
    const vfloat chroma = (1 - vabs(2 * in[2] - 1)) * in[1];
    put3(out, along(grey(in[2]), sub(pure_hue(in[0]), grey(splat(0.5f))), chroma));
}

/* Where the numbers begin of the last stop at or before each position, among the first `count`. */
static vint find_stops(const float *stops, int count, vfloat position)
{
    vint at = {0};
    if (count <= 12) {
        for (int i = 1; i < count; i++)
            at += (position >= stops[STOP_NUMBERS * i]) & STOP_NUMBERS;
        return at;
    }
    for (; count > 1; count -= count / 2) {
        const vint middle = at + count / 2 * STOP_NUMBERS;
        at = choose_int(position >= gather(stops, middle), middle, at);
    }
    return at;
}

OP(ramp)
{
    enum { CONSTANT, LINEAR, EASE, EXTRAPOLATED };
    const float *stops = call->instruction->stops;
    const int count = (int)call->instruction->stop_count;
    const bool blends = option(call, 0) != CONSTANT && count > 1;
    const vint at = find_stops(stops, count - blends, in[0]);
    vfloat share = {0};
    if (blends) {
        const vfloat left = gather(stops, at), width = gather(stops + STOP_NUMBERS, at) - left;
        share = choose(width > 0, (in[0] - left) / width, one_if(in[0] >= left));
        if (option(call, 0) != EXTRAPOLATED)
            share = option(call, 0) == EASE ? smooth(share) : saturate(share);
    }
    for (int c = 0; c < 4; c++) {
        if (!is_wanted(call, c, 1))
            continue;
        out[c] = gather(stops + 1 + c, at);
        if (blends)
            out[c] = mix(out[c], gather(stops + STOP_NUMBERS + 1 + c, at), share);
    }
}

#endif
