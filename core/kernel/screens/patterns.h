/* The thresholds that halftone screens are made of. */
#ifndef CORE_KERNEL_SCREENS_PATTERNS_H
#define CORE_KERNEL_SCREENS_PATTERNS_H

#include "core/kernel/surface/surface.h"

/* The share of a unit square within a distance of its centre, and its derivative. */
INLINE vfloat dot_area(vfloat squared, vfloat *slope)
{
    /* Past a radius of 1/2, four caps fall outside. acos(1 / 2r) = atan(2 chord), fitted on 0..1.
     */
    const vfloat chord = vsqrt(at_least(4 * squared - 1, 0)), c2 = chord * chord;
    const vfloat cap = chord * (0.999214f + c2 * (-0.321175f + c2 * (0.146264f - 0.038905f * c2)));
    *slope = 2 * vsqrt(squared) * at_least(GLM_PIf - 4 * cap, 0);
    return squared * (GLM_PIf - 4 * cap) + chord;
}

INLINE vfloat stripe(vfloat at)
{
    return 1 - 2 * vabs(at - vfloor(at) - 0.5f);
}

/* Every built-in pattern takes each value from 0 to 1 equally often, so it keeps tone.
 * `slope` is that of dots, for each repeat; the others give 0. */
INLINE vfloat pattern_at(int pattern, vfloat u, vfloat v, vfloat *slope)
{
    const vfloat a = u - vfloor(u) - 0.5f, b = v - vfloor(v) - 0.5f;
    if (pattern == PATTERN_DOTS)
        return 1 - dot_area(a * a + b * b, slope);
    *slope = splat(0);
    if (pattern == PATTERN_LINES)
        return stripe(v);
    if (pattern == PATTERN_CROSSHATCH)
        return vmax(stripe(u) * stripe(u), stripe(v) * stripe(v));
    /* Bayer's 8 x 8 matrix, two squares to a pitch: interleaved bits of x ^ y and y, reversed. */
    const vint y = to_int(saturate(v / 4 - vfloor(v / 4)) * 8);
    const vint x = to_int(saturate(u / 4 - vfloor(u / 4)) * 8) ^ y;
    const vint rank =
        (x & 1) << 5 | (y & 1) << 4 | (x & 2) << 2 | (y & 2) << 1 | (x & 4) >> 1 | (y & 4) >> 2;
    return (to_float(rank) + 0.5f) / 64;
}

/* Noise that is fixed to the pixel. A constant in its place would give every dot one of a few
 * sizes, and a regular dither would beat with the screen. The mixing is MurmurHash3's last step. */
static vfloat pixel_grain(const Path *path)
{
    typedef uint32_t vunsigned __attribute__((vector_size(sizeof(vint))));
    vunsigned hash = (vunsigned)to_int(vfloor(path->y)) << 16 ^ (vunsigned)to_int(vfloor(path->x));
    hash = (hash ^ hash >> 16) * 0x85ebca6bu;
    hash = (hash ^ hash >> 13) * 0xc2b2ae35u;
    return (to_float((vint)(hash >> 16)) + 0.5f) / 65536;
}

#endif
