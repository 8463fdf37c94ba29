/* Operations on numbers and vectors. Where a result is not real, they give 0, as Blender's do. */
#ifndef CORE_KERNEL_NODES_ARITHMETIC_H
#define CORE_KERNEL_NODES_ARITHMETIC_H

#include "core/kernel/simd/call.h"

#define FORMULA(name, value)                                                                       \
    OP(name)                                                                                       \
    {                                                                                              \
        out[0] = (value);                                                                          \
    }

INLINE vfloat sine_of_complement(vfloat value)
{
    return vsqrt(at_least((1 - value) * (1 + value), 0));
}

FORMULA(add, in[0] + in[1])
FORMULA(subtract, in[0] - in[1])
FORMULA(multiply, in[0] * in[1])
FORMULA(divide, quotient(in[0], in[1]))
FORMULA(multiply_add, in[0] * in[1] + in[2])
FORMULA(mix, choose(in[2] == 1, in[1], mix(in[0], in[1], in[2])))
FORMULA(choose, choose(in[0] != 0, in[1], in[2]))
FORMULA(saturate, saturate(in[0]))
FORMULA(minimum, vmin(in[0], in[1]))
FORMULA(maximum, vmax(in[0], in[1]))
FORMULA(absolute, vabs(in[0]))
FORMULA(sign, one_if(in[0] > 0) - one_if(in[0] < 0))
FORMULA(less_than, one_if(in[0] < in[1]))
FORMULA(compare, one_if((in[0] == in[1]) | (vabs(in[0] - in[1]) <= at_least(in[2], FLT_EPSILON))))
FORMULA(round, vfloor(in[0] + 0.5f))
FORMULA(floor, vfloor(in[0]))
FORMULA(ceiling, -vfloor(-in[0]))
FORMULA(truncate, vtrunc(in[0]))
FORMULA(fraction, vfract(in[0]))
FORMULA(modulo, vfmod(in[0], in[1]))
FORMULA(floored_modulo, only(in[1] != 0, in[0] - vfloor(in[0] / in[1]) * in[1]))
FORMULA(ping_pong,
        only(in[1] != 0, vabs(vfract((in[0] - in[1]) / (2 * in[1])) * 2 * in[1] - in[1])))
FORMULA(power, vpower(in[0], in[1]))
FORMULA(exponential, vexp(in[0]))
FORMULA(logarithm, only((in[0] > 0) & (in[1] > 0), quotient(vlog2(in[0]), vlog2(in[1]))))
FORMULA(square_root, vsqrt(at_least(in[0], 0)))
FORMULA(sine, vsin(in[0]))
FORMULA(cosine, vcos(in[0]))
FORMULA(arcsine, vatan2(in[0], sine_of_complement(in[0])))
FORMULA(arccosine, vatan2(sine_of_complement(in[0]), in[0]))
FORMULA(arctangent, vatan2(in[0], in[1]))
FORMULA(dot, dot(take3(in), take3(in + 3)))
FORMULA(length, length(take3(in)))

OP(tangent)
{
    vfloat sine, cosine;
    vsincos(in[0], &sine, &cosine);
    out[0] = sine / cosine;
}

/* Inigo Quilez's cubic one. */
OP(smooth_minimum)
{
    const vfloat near = quotient(at_least(in[2] - vabs(in[0] - in[1]), 0), in[2]);
    out[0] = vmin(in[0], in[1]) - near * near * near * in[2] * (1 / 6.0f);
}

OP(cross)
{
    put3(out, cross(take3(in), take3(in + 3)));
}

OP(normalize)
{
    put3(out, unit(take3(in)));
}

OP(euler_axes)
{
    vfloat sx, cx, sy, cy, sz, cz;
    vsincos(in[0], &sx, &cx);
    vsincos(in[1], &sy, &cy);
    vsincos(in[2], &sz, &cz);
    put3(out, (vvec){cy * cz, cy * sz, -sy});
    put3(out + 3, (vvec){sy * sx * cz - cx * sz, sy * sx * sz + cx * cz, cy * sx});
    put3(out + 6, (vvec){sy * cx * cz + sx * sz, sy * cx * sz - sx * cz, cy * cx});
}

OP(fresnel)
{
    const vfloat c = vabs(in[0]), squared = in[1] * in[1] - 1 + c * c;
    const vfloat g = vsqrt(at_least(squared, 0));
    const vfloat a = (g - c) / (g + c), b = (c * (g + c) - 1) / (c * (g - c) + 1);
    out[0] = choose(squared > 0, 0.5f * a * a * (1 + b * b), splat(1));
}

#endif
