/* One octave of gradient noise: Perlin, "Improving Noise", with Blender's hash and gradients. */
#ifndef CORE_KERNEL_PATTERNS_PERLIN_H
#define CORE_KERNEL_PATTERNS_PERLIN_H

#include "core/kernel/patterns/hashes.h"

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

/* A cell's corners are numbered by a bit for each axis. */
INLINE vuint corner_hash(int dimensions, const vuint *cell, vuint corner)
{
    return jenkins(dimensions, cell[0] + (corner & 1), cell[1] + (corner >> 1 & 1),
                   cell[2] + (corner >> 2 & 1), cell[3] + (corner >> 3));
}

INLINE vpoint from_corner(vpoint within, unsigned corner)
{
    FOR_EACH_AXIS (axis, 4)
        within.at[axis] -= (float)(corner >> axis & 1);
    return within;
}

INLINE void heights_in_own_cells(int dimensions, vpoint whole, vpoint within, vfloat *heights)
{
    vuint cell[4] = {0};
    FOR_EACH_AXIS (axis, dimensions)
        cell[axis] = cell_number(whole.at[axis]);
    const unsigned corners = 1u << dimensions;
#pragma GCC unroll 16
    for (unsigned corner = 0; corner < corners; corner++)
        heights[corner] =
            corner_height(dimensions, corner_hash(dimensions, cell, (vuint){0} + corner),
                          from_corner(within, corner));
}

/* The same bits, where all lanes have one cell: each lane hashes another corner. */
INLINE void heights_in_one_cell(int dimensions, vpoint whole, vpoint within, vfloat *heights)
{
    vuint cell[4] = {0};
    float slopes[4][16];
    FOR_EACH_AXIS (axis, dimensions)
        cell[axis] = cell_number(whole.at[axis]);
    for (int first = 0; first < 1 << dimensions; first += LANES) {
        const vuint hash = corner_hash(dimensions, cell, (vuint)(first + lane_numbers()));
        FOR_EACH_AXIS (axis, dimensions) {
            vpoint step = {0};
            step.at[axis] = splat(1);
            store(&slopes[axis][first], corner_height(dimensions, hash, step));
        }
    }
    /* Spreading a number over the lanes is free from memory, and a shuffle from a register. */
    __asm__("" : "+m"(slopes));
    const unsigned corners = 1u << dimensions;
#pragma GCC unroll 16
    for (unsigned corner = 0; corner < corners; corner++) {
        vpoint slope = {0};
        FOR_EACH_AXIS (axis, dimensions)
            slope.at[axis] = splat(slopes[axis][corner]);
        heights[corner] = point_dot(slope, from_corner(within, corner), dimensions);
    }
}

INLINE vfloat perlin_of(int dimensions, vpoint point, vint lanes, bool repeats)
{
    static const float to_unit_range[] = {0.25f, 0.6616f, 0.982f, 0.8344f};
    vpoint whole = {0}, within = {0}, shared;
    if (repeats)
        point = brought_near(point, dimensions, lanes);
    FOR_EACH_AXIS (axis, dimensions) {
        whole.at[axis] = vfloor(point.at[axis]);
        within.at[axis] = point.at[axis] - whole.at[axis];
    }
    vfloat heights[16];
    if (is_shared(whole, dimensions, lanes, &shared))
        heights_in_one_cell(dimensions, shared, within, heights);
    else
        heights_in_own_cells(dimensions, whole, within, heights);
    FOR_EACH_AXIS (axis, dimensions) {
        const vfloat t = within.at[axis], eased = t * t * t * (t * (t * 6 - 15) + 10);
        const int pairs = 1 << dimensions >> (axis + 1);
#pragma GCC unroll 8
        for (int pair = 0; pair < pairs; pair++)
            heights[pair] = mix(heights[2 * pair], heights[2 * pair + 1], eased);
    }
    return only(vabs(heights[0]) < INFINITY, heights[0] * to_unit_range[dimensions - 1]);
}

/* From about -1 to 1. */
static vfloat perlin(int dimensions, const vpoint *point, vfloat frequency, vint lanes,
                     bool repeats)
{
    const vpoint at = scaled_point(*point, frequency);
    switch (dimensions) {
    case 1:
        return perlin_of(1, at, lanes, repeats);
    case 2:
        return perlin_of(2, at, lanes, repeats);
    case 3:
        return perlin_of(3, at, lanes, repeats);
    default:
        return perlin_of(4, at, lanes, repeats);
    }
}

#endif
