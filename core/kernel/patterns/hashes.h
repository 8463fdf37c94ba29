/* The hashes that give each point, or cell of a lattice, its random numbers. */
#ifndef CORE_KERNEL_PATTERNS_HASHES_H
#define CORE_KERNEL_PATTERNS_HASHES_H

#include "core/kernel/patterns/points.h"

typedef uint32_t vuint __attribute__((vector_size(4 * LANES)));

/* A whole number in two's complement, whatever the lane holds. */
INLINE vuint cell_number(vfloat whole)
{
    return (vuint)to_int(clamp(whole, -2147483648.0f, 2147483520.0f));
}

INLINE vuint rotated_bits(vuint bits, int by)
{
    return bits << by | bits >> (32 - by);
}

INLINE void stir(vuint *word, vuint *by, vuint next, int turn)
{
    *word = (*word - *by) ^ rotated_bits(*by, turn);
    *by += next;
}

INLINE vuint folded_in(vuint word, vuint by, int turn)
{
    return (word ^ by) - rotated_bits(by, turn);
}

/* hashword() of Bob Jenkins's lookup3, seeded with 13, of the first `count` words. */
INLINE vuint jenkins(int count, vuint x, vuint y, vuint z, vuint w)
{
    const vuint start = (vuint){0} + (0xdeadbeefu + 4 * (unsigned)count + 13);
    vuint a = start + x, b = count > 1 ? start + y : start, c = count > 2 ? start + z : start;
    if (count > 3) {
        stir(&a, &c, b, 4);
        stir(&b, &a, c, 6);
        stir(&c, &b, a, 8);
        stir(&a, &c, b, 16);
        stir(&b, &a, c, 19);
        stir(&c, &b, a, 4);
        a += w;
    }
    c = folded_in(c, b, 14);
    a = folded_in(a, c, 11);
    b = folded_in(b, a, 25);
    c = folded_in(c, b, 16);
    a = folded_in(a, c, 4);
    b = folded_in(b, a, 14);
    return folded_in(c, b, 24);
}

/* From 0 to 1, by the bits of the first `count` numbers. */
INLINE vfloat random_of(int count, vfloat x, vfloat y, vfloat z, vfloat w)
{
    const vuint bits = jenkins(count, (vuint)x, (vuint)y, (vuint)z, (vuint)w);
    return __builtin_convertvector(bits, vfloat) * 0x1p-32f;
}

/* Channels after the first add their number to the key, or shuffle a key that is full. */
INLINE vfloat random_channel(vpoint key, int dimensions, int channel)
{
    const vfloat x = key.at[0], y = key.at[1], z = key.at[2], w = key.at[3];
    const vfloat number = splat((float)channel);
    if (channel == 0)
        return random_of(dimensions, x, y, z, w);
    if (dimensions == 4)
        return channel == 1 ? random_of(4, z, x, w, y) : random_of(4, w, z, y, x);
    return random_of(dimensions + 1, x, dimensions > 1 ? y : number, dimensions > 2 ? z : number,
                     number);
}

INLINE vvec random_color(vpoint key, int dimensions)
{
    return (vvec){random_channel(key, dimensions, 0), random_channel(key, dimensions, 1),
                  random_channel(key, dimensions, 2)};
}

INLINE vpoint jenkins_point(vpoint key, int dimensions)
{
    vpoint point = {0};
    FOR_EACH_AXIS (axis, dimensions)
        point.at[axis] = dimensions < 4
                             ? random_channel(key, dimensions, axis)
                             : random_of(4, key.at[(4 - axis) % 4], key.at[(5 - axis) % 4],
                                         key.at[(6 - axis) % 4], key.at[(7 - axis) % 4]);
    return point;
}

INLINE void pcg_round(vuint *words, int dimensions)
{
    if (dimensions == 2) {
        words[0] += words[1] * 1664525;
        words[1] += words[0] * 1664525;
        return;
    }
    words[0] += words[1] * words[dimensions - 1];
    words[1] += words[2] * words[0];
    words[2] += words[0] * words[1];
    if (dimensions == 4)
        words[3] += words[1] * words[2];
}

/* pcg2d to pcg4d of Jarzynski and Olano, "Hash Functions for GPU Rendering", on signed words. */
INLINE vpoint pcg_point(vpoint cell, int dimensions)
{
    vuint words[4] = {0};
    vpoint point = {0};
    FOR_EACH_AXIS (axis, dimensions)
        words[axis] = cell_number(cell.at[axis]) * 1664525 + 1013904223;
    pcg_round(words, dimensions);
    FOR_EACH_AXIS (axis, dimensions)
        words[axis] ^= (vuint)((vint)words[axis] >> 16);
    pcg_round(words, dimensions);
    FOR_EACH_AXIS (axis, dimensions)
        point.at[axis] = to_float((vint)words[axis] & INT32_MAX) * 0x1p-31f;
    return point;
}

#endif
