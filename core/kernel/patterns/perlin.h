/* One octave of gradient noise: Perlin, "Improving Noise", with Blender's hash and gradients. */
#ifndef CORE_KERNEL_PATTERNS_PERLIN_H
#define CORE_KERNEL_PATTERNS_PERLIN_H

#include "core/kernel/patterns/lattice.h"

enum { FAR_REPEAT, FAR_UNBOUNDED };

INLINE vfloat flipped_by(vfloat value, vuint hash, int bit)
{
    return (vfloat)((vuint)value ^ (hash << (31 - bit) & 0x80000000u));
}

/* The height, at an offset from a corner, of the slope that the corner's hash picks. */
INLINE vfloat corner_height(int dimensions, vuint hash, vpoint offset)
{
    const vfloat x = offset.at[0], y = offset.at[1], z = offset.at[2], w = offset.at[3];
    const vint pick = (vint)hash & ((2 << dimensions) - 1);
    switch (dimensions) {
    case 1:
        return flipped_by(to_float(((vint)hash & 7) + 1), hash, 3) * x;
    case 2:
        return flipped_by(choose(pick < 4, x, y), hash, 0) +
               flipped_by(choose(pick < 4, y, x), hash, 1) * 2;
    case 3: {
#if LANES == 16
        const vfloat along_x = {1, -1, 1, -1, 1, -1, 1, -1, 0, 0, 0, 0, 1, 0, -1, 0};
        const vfloat along_y = {1, 1, -1, -1, 0, 0, 0, 0, 1, -1, 1, -1, 1, -1, 1, -1};
        const vfloat along_z = {0, 0, 0, 0, 1, 1, -1, -1, 1, 1, -1, -1, 0, 1, 0, -1};
        return _mm512_permutexvar_ps((__m512i)hash, along_x) * x +
               _mm512_permutexvar_ps((__m512i)hash, along_y) * y +
               _mm512_permutexvar_ps((__m512i)hash, along_z) * z;
#else
        return flipped_by(choose(pick < 8, x, y), hash, 0) +
               flipped_by(choose(pick < 4, y, choose((pick & 13) == 12, x, z)), hash, 1);
#endif
    }
    default:
        return flipped_by(choose(pick < 24, x, y), hash, 0) +
               flipped_by(choose(pick < 16, y, z), hash, 1) +
               flipped_by(choose(pick < 8, z, w), hash, 2);
    }
}

/* Far out, where floats have no fraction left, the pattern starts again. */
INLINE vpoint brought_near(vpoint point, int dimensions, vint lanes)
{
    vfloat farthest = {0};
    FOR_EACH_AXIS (axis, dimensions)
        farthest = vmax(vabs(point.at[axis]), farthest);
    if (any(lanes & (farthest >= 1e5f)))
        FOR_EACH_AXIS (axis, dimensions)
            point.at[axis] = vfmod(point.at[axis], splat(1e5f)) +
                             only(vabs(point.at[axis]) >= 1e6f, splat(0.5f));
    return point;
}

INLINE vfloat perlin_of(int dimensions, vpoint point, vint repeating)
{
    static const float to_unit_range[] = {0.25f, 0.6616f, 0.982f, 0.8344f};
    vuint cell[4] = {0};
    vpoint within = {0};
    point = brought_near(point, dimensions, repeating);
    FOR_EACH_AXIS (axis, dimensions) {
        const vfloat whole = vfloor(point.at[axis]);
        cell[axis] = cell_number(whole);
        within.at[axis] = point.at[axis] - whole;
    }
    vfloat heights[16];
#pragma GCC unroll 16
    for (unsigned corner = 0; corner < 1u << dimensions; corner++) {
        vpoint offset = within;
        FOR_EACH_AXIS (axis, dimensions)
            offset.at[axis] -= (float)(corner >> axis & 1);
        const vuint hash = jenkins(dimensions, cell[0] + (corner & 1), cell[1] + (corner >> 1 & 1),
                                   cell[2] + (corner >> 2 & 1), cell[3] + (corner >> 3));
        heights[corner] = corner_height(dimensions, hash, offset);
    }
    FOR_EACH_AXIS (axis, dimensions) {
        const vfloat t = within.at[axis], eased = t * t * t * (t * (t * 6 - 15) + 10);
#pragma GCC unroll 8
        for (int pair = 0; pair < 1 << dimensions >> (axis + 1); pair++)
            heights[pair] = mix(heights[2 * pair], heights[2 * pair + 1], eased);
    }
    return only(vabs(heights[0]) < INFINITY, heights[0] * to_unit_range[dimensions - 1]);
}

/* From about -1 to 1. `repeating` has the lanes in which the pattern repeats far out. */
static vfloat perlin(int dimensions, const vpoint *point, vfloat frequency, vint repeating)
{
    const vpoint at = scaled_point(*point, frequency);
    switch (dimensions) {
    case 1:
        return perlin_of(1, at, repeating);
    case 2:
        return perlin_of(2, at, repeating);
    case 3:
        return perlin_of(3, at, repeating);
    default:
        return perlin_of(4, at, repeating);
    }
}

#endif
