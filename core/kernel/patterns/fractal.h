/* Octaves of noise, combined as by Musgrave in "Texturing and Modeling: A Procedural Approach". */
#ifndef CORE_KERNEL_PATTERNS_FRACTAL_H
#define CORE_KERNEL_PATTERNS_FRACTAL_H

#include "core/kernel/patterns/perlin.h"

enum { MAX_DETAIL = 15 };

typedef enum FractalType {
    FRACTAL_FBM,
    FRACTAL_MULTI,
    FRACTAL_HYBRID,
    FRACTAL_RIDGED,
    FRACTAL_TERRAIN
} FractalType;

typedef struct Fractal {
    vfloat octaves; /* 0 in lanes that do not count. A fraction fades the last one in */
    vfloat roughness, lacunarity, offset, gain;
    int dimensions;
    FractalType type;
    bool repeats, is_normalized;
} Fractal;

typedef struct Octave {
    vfloat frequency, amplitude, share, noise;
    vint lanes;
    int index;
} Octave;

INLINE vfloat octaves_of_detail(const Call *call, vfloat detail)
{
    return only(call->lanes, clamp(detail, 0, MAX_DETAIL) + 1);
}

INLINE bool next_octave(Octave *octave, const Fractal *fractal, const vpoint *point, vfloat count)
{
    const vfloat left = count - (float)octave->index;
    octave->lanes = left > 0;
    if (!any(octave->lanes))
        return false;
    octave->share = saturate(left);
    octave->frequency = octave->index ? octave->frequency * fractal->lacunarity : splat(1);
    octave->amplitude = octave->index ? octave->amplitude * fractal->roughness : splat(1);
    octave->noise =
        perlin(fractal->dimensions, point, octave->frequency, octave->lanes, fractal->repeats);
    return true;
}

#define FOR_EACH_OCTAVE(octave, fractal, point, count)                                             \
    for (Octave octave = {.index = 0}; next_octave(&(octave), fractal, point, count); /* NOLINT */ \
         (octave).index++)

/* What an octave adds, and 0 in lanes that have run out of them. */
INLINE vfloat faded(const Octave *octave, vfloat value)
{
    return only(octave->lanes, value * octave->amplitude * octave->share);
}

/* A fraction of an octave blends the results with and without it, each normalized by itself. */
INLINE vfloat brownian(const Fractal *fractal, const vpoint *point)
{
    vfloat sum = {0}, most = {0}, whole_sum = {0}, whole_most = {0};
    FOR_EACH_OCTAVE (octave, fractal, point, fractal->octaves) {
        sum += only(octave.lanes, octave.noise * octave.amplitude);
        most += only(octave.lanes, octave.amplitude);
        whole_sum = choose(octave.share == 1, sum, whole_sum);
        whole_most = choose(octave.share == 1, most, whole_most);
    }
    const vfloat fraction = vfract(fractal->octaves);
    if (!fractal->is_normalized)
        return mix(whole_sum, sum, fraction);
    return mix(whole_sum / whole_most, sum / most, fraction) * 0.5f + 0.5f;
}

INLINE vfloat multifractal(const Fractal *fractal, const vpoint *point)
{
    vfloat product = splat(1);
    FOR_EACH_OCTAVE (octave, fractal, point, fractal->octaves)
        product *= 1 + faded(&octave, octave.noise);
    return product;
}

INLINE vfloat hybrid_multifractal(const Fractal *fractal, const vpoint *point)
{
    vfloat sum = {0}, weight = splat(1), count = fractal->octaves;
    FOR_EACH_OCTAVE (octave, fractal, point, count) {
        const vfloat height = (octave.noise + fractal->offset) * at_most(weight, 1);
        sum += faded(&octave, height);
        weight = height * octave.amplitude * fractal->gain;
        count = only(weight > 0.001f, count);
    }
    return sum;
}

/* Whole octaves only, and at least one. */
INLINE vfloat ridged_multifractal(const Fractal *fractal, const vpoint *point)
{
    const vfloat count = at_least(vfloor(fractal->octaves), 1);
    vfloat sum = {0}, weight = splat(1);
    FOR_EACH_OCTAVE (octave, fractal, point, count) {
        const vfloat ridge = fractal->offset - vabs(octave.noise), height = ridge * ridge * weight;
        sum += faded(&octave, height);
        weight = saturate(height * fractal->gain);
    }
    return sum;
}

/* The first octave is always whole. */
INLINE vfloat hetero_terrain(const Fractal *fractal, const vpoint *point)
{
    const vfloat count = fractal->octaves + one_if(fractal->octaves < 1);
    vfloat height = {0};
    FOR_EACH_OCTAVE (octave, fractal, point, count)
        height +=
            faded(&octave, (octave.noise + fractal->offset) * (octave.index ? height : splat(1)));
    return height;
}

static vfloat fractal_noise(const Fractal *fractal, const vpoint *point)
{
    switch (fractal->type) {
    case FRACTAL_FBM:
        return brownian(fractal, point);
    case FRACTAL_MULTI:
        return multifractal(fractal, point);
    case FRACTAL_HYBRID:
        return hybrid_multifractal(fractal, point);
    case FRACTAL_RIDGED:
        return ridged_multifractal(fractal, point);
    default:
        return hetero_terrain(fractal, point);
    }
}

#endif
