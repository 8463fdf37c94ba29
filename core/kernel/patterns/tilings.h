/* Checker and Brick. */
#ifndef CORE_KERNEL_PATTERNS_TILINGS_H
#define CORE_KERNEL_PATTERNS_TILINGS_H

#include "core/kernel/patterns/hashes.h"

/* A face that lies exactly between two cells would flicker from one to the other. */
INLINE vvec off_the_boundary(vvec point)
{
    return scale(add(point, grey(splat(1e-6f))), splat(0.999999f));
}

OP(checker)
{
    const vvec point = off_the_boundary(scale(take3(in), in[3]));
    const vuint parity =
        cell_number(vfloor(point.x)) ^ cell_number(vfloor(point.y)) ^ cell_number(vfloor(point.z));
    out[0] = to_float((vint)parity & 1);
}

/* Hugo Elias's integer noise, from 0 to 1. */
INLINE vfloat brick_tint(vfloat row, vfloat column)
{
    vuint key = ((cell_number(row) << 16) + (cell_number(column) & 0xffff) + 1013) & INT32_MAX;
    key ^= key >> 13;
    return to_float((vint)(key * (key * key * 60493 + 19990303) + 1376312589) & INT32_MAX) *
           0x1p-31f;
}

INLINE vint is_multiple(vfloat row, vfloat period)
{
    return vfloor(row / period + 0.5f) * period == row;
}

OP(brick)
{
    enum {
        SCALE = 3,
        MORTAR,
        SMOOTH,
        BIAS,
        WIDTH,
        HEIGHT,
        OFFSET,
        OFFSET_ROWS,
        SQUASH,
        SQUASH_ROWS
    };
    const vint has_periods = (in[OFFSET_ROWS] != 0) & (in[SQUASH_ROWS] != 0);
    const vfloat y = in[1] * in[SCALE], row = vfloor(y / in[HEIGHT]);
    const vfloat width =
        in[WIDTH] * choose(has_periods & is_multiple(row, in[SQUASH_ROWS]), in[SQUASH], splat(1));
    const vfloat x = in[0] * in[SCALE] +
                     only(has_periods & is_multiple(row, in[OFFSET_ROWS]), width * in[OFFSET]);
    const vfloat column = vfloor(x / width);
    const vfloat across = x - column * width, up = y - row * in[HEIGHT];
    const vfloat to_joint = vmin(vmin(across, up), vmin(width - across, in[HEIGHT] - up));
    const vfloat depth = (1 - to_joint / in[MORTAR]) / in[SMOOTH];
    out[0] = saturate(brick_tint(row, column) + in[BIAS]);
    out[1] = only(to_joint < in[MORTAR], choose(in[SMOOTH] == 0, splat(1), smooth(depth)));
}

#endif
