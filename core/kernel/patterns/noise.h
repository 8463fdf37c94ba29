/* Noise, Musgrave and White Noise. */
#ifndef CORE_KERNEL_PATTERNS_NOISE_H
#define CORE_KERNEL_PATTERNS_NOISE_H

#include "core/kernel/patterns/fractal.h"

/* The point, 100 to 200 away along each axis, where the noise is unrelated. */
INLINE vpoint moved_elsewhere(vpoint point, int dimensions, int seed)
{
    const vfloat key = splat((float)seed), axes = to_float(lane_numbers());
    const vfloat random =
        dimensions == 1 ? random_of(1, key, key, key, key) : random_of(2, key, axes, key, key);
    const vfloat shifts = 100 + random * 100;
    FOR_EACH_AXIS (axis, 4)
        point.at[axis] += shifts[axis];
    return point;
}

OP(noise)
{
    enum { SCALE = 4, DETAIL, ROUGHNESS, LACUNARITY, OFFSET, GAIN, DISTORTION };
    const int dimensions = option(call, 0) + 1;
    const Fractal fractal = {
        .octaves = octaves_of_detail(call, in[DETAIL]),
        .roughness = at_least(in[ROUGHNESS], 0),
        .lacunarity = in[LACUNARITY],
        .offset = in[OFFSET],
        .gain = in[GAIN],
        .repeats = option(call, 2) == FAR_REPEAT,
        .dimensions = dimensions,
        .type = (FractalType)option(call, 1),
        .is_normalized = option(call, 3),
    };
    const vpoint start = scaled_point(take_point(in, dimensions), in[SCALE]);
    vpoint point = start;
    if (any(call->lanes & (in[DISTORTION] != 0)))
        for (int axis = 0; axis < dimensions; axis++) {
            const vpoint other = moved_elsewhere(start, dimensions, axis);
            point.at[axis] +=
                perlin(dimensions, &other, splat(1), call->lanes, fractal.repeats) * in[DISTORTION];
        }
    for (int channel = 0; channel < 3; channel++)
        if (is_wanted(call, channel, 1)) {
            const vpoint own =
                channel ? moved_elsewhere(point, dimensions, dimensions + channel - 1) : point;
            out[channel] = fractal_noise(&fractal, &own);
        }
}

OP(musgrave)
{
    enum { SCALE = 4, OCTAVES, DIMENSION, LACUNARITY, OFFSET, GAIN };
    const vfloat lacunarity = at_least(in[LACUNARITY], 1e-5f);
    const Fractal fractal = {
        .octaves = only(call->lanes, clamp(in[OCTAVES], 0, MAX_DETAIL)),
        .roughness = vexp2(-vlog2(lacunarity) * at_least(in[DIMENSION], 1e-5f)),
        .lacunarity = lacunarity,
        .offset = in[OFFSET],
        .gain = in[GAIN],
        .dimensions = option(call, 0) + 1,
        .type = (FractalType)option(call, 1),
    };
    const vpoint point = scaled_point(take_point(in, fractal.dimensions), in[SCALE]);
    out[0] = fractal_noise(&fractal, &point);
}

OP(white_noise)
{
    const int dimensions = option(call, 0) + 1;
    for (int channel = 0; channel < 3; channel++)
        if (is_wanted(call, channel, 1))
            out[channel] = random_channel(take_point(in, dimensions), dimensions, channel);
}

#endif
