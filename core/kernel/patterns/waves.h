/* Wave, Magic and Gradient: smooth functions of the place. */
#ifndef CORE_KERNEL_PATTERNS_WAVES_H
#define CORE_KERNEL_PATTERNS_WAVES_H

#include "core/kernel/patterns/fractal.h"
#include "core/kernel/patterns/tilings.h"

INLINE vfloat wave_phase(vvec point, bool is_rings, int axis)
{
    enum { ALL_AXES = 3 };
    vfloat parts[] = {point.x, point.y, point.z, (point.x + point.y + point.z) * 0.5f};
    if (!is_rings)
        return parts[axis] * 20;
    if (axis != ALL_AXES)
        parts[axis] = splat(0);
    return length(take3(parts)) * 20;
}

OP(wave)
{
    enum { SCALE = 3, DISTORTION, DETAIL, DETAIL_SCALE, ROUGHNESS, PHASE };
    enum { SINE, SAW };
    const vvec point = off_the_boundary(scale(take3(in), in[SCALE]));
    vfloat phase = wave_phase(point, option(call, 0), option(call, 1)) + in[PHASE];
    if (any(call->lanes & (in[DISTORTION] != 0))) {
        const Fractal fractal = {
            .octaves = octaves_of_detail(call, in[DETAIL]),
            .roughness = in[ROUGHNESS],
            .lacunarity = splat(2),
            .repeats = option(call, 3) == FAR_REPEAT,
            .dimensions = 3,
            .is_normalized = true,
        };
        const vpoint at = scaled_point((vpoint){{point.x, point.y, point.z}}, in[DETAIL_SCALE]);
        phase += only(in[DISTORTION] != 0, in[DISTORTION] * (fractal_noise(&fractal, &at) * 2 - 1));
    }
    const vfloat turns = phase / (2 * GLM_PIf);
    if (option(call, 2) == SINE)
        out[0] = 0.5f - 0.5f * vcos(phase);
    else
        out[0] = option(call, 2) == SAW ? vfract(turns) : vabs(turns - vfloor(turns + 0.5f)) * 2;
}

/* Sets a channel to a sine or cosine of the three, each added or taken away. */
typedef struct MagicStep {
    int channel;
    float sign;
    bool is_sine;
    vec3s weights;
} MagicStep;

INLINE vfloat magic_step(const MagicStep *step, vvec from, float frequency)
{
    vfloat sine, cosine;
    vsincos(dot(from, splat3(step->weights)) * frequency, &sine, &cosine);
    return (step->is_sine ? sine : cosine) * step->sign;
}

OP(magic)
{
    enum { SCALE = 3, DISTORTION };
    static const MagicStep starts[] = {
        {0, 1, true, {{1, 1, 1}}}, {1, 1, false, {{-1, 1, -1}}}, {2, -1, false, {{-1, -1, 1}}}};
    static const MagicStep steps[] = {{1, -1, false, {{1, -1, 1}}},  {0, 1, false, {{1, -1, -1}}},
                                      {2, 1, true, {{-1, -1, -1}}},  {0, -1, false, {{-1, 1, -1}}},
                                      {1, -1, true, {{-1, 1, 1}}},   {1, -1, false, {{-1, 1, 1}}},
                                      {0, 1, false, {{1, 1, 1}}},    {2, 1, true, {{1, 1, -1}}},
                                      {0, -1, false, {{-1, -1, 1}}}, {1, -1, true, {{1, -1, 1}}}};
    const int depth = option(call, 0);
    const vfloat turn = splat(2 * GLM_PIf), distortion = in[DISTORTION];
    vfloat place[3], color[3];
    for (int i = 0; i < 3; i++)
        place[i] =
            option(call, 1) ? vfmod(in[i], turn) * in[SCALE] : vfmod(in[i] * in[SCALE], turn);
    for (int i = 0; i < 3; i++)
        color[i] = magic_step(&starts[i], take3(place), 5) * (depth ? distortion : splat(1));
    for (int i = 0; i < depth; i++)
        color[steps[i].channel] = magic_step(&steps[i], take3(color), 1) * distortion;
    const vfloat shrink = choose(distortion != 0, 0.5f / distortion, splat(1));
    put3(out, along(grey(splat(0.5f)), take3(color), -shrink));
}

OP(gradient)
{
    enum { LINEAR, QUADRATIC, EASING, DIAGONAL, RADIAL, QUADRATIC_SPHERE };
    const int type = option(call, 0);
    vfloat value = in[0];
    if (type == DIAGONAL)
        value = (in[0] + in[1]) * 0.5f;
    else if (type == RADIAL)
        value = vatan2(in[1], in[0]) * (0.5f / GLM_PIf) + 0.5f;
    else if (type >= QUADRATIC_SPHERE)
        value = 0.999999f - length(take3(in)); /* so that a unit vector gives exactly 0 */
    value = type == EASING ? smooth(value) : saturate(value);
    out[0] = type == QUADRATIC || type == QUADRATIC_SPHERE ? value * value : value;
}

#endif
