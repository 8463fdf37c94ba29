/* Elementary functions of any argument, to within a few units in the last place. */
#ifndef CORE_KERNEL_SIMD_FUNCTIONS_H
#define CORE_KERNEL_SIMD_FUNCTIONS_H

#include "core/kernel/simd/lanes.h"

typedef double vdouble __attribute__((vector_size(8 * LANES)));

#define WIDENED(value) __builtin_convertvector(value, vdouble)
#define NARROWED(value) __builtin_convertvector(value, vfloat)

/* 0 where `b` is. */
INLINE vfloat quotient(vfloat a, vfloat b)
{
    return only(b != 0, a / b);
}

INLINE vfloat clamp(vfloat value, float low, float high)
{
    return at_most(at_least(value, low), high);
}

INLINE vfloat with_sign_of(vfloat size, vfloat sign)
{
    return (vfloat)((vint)size ^ ((vint)sign & INT32_MIN));
}

INLINE vfloat vtrunc(vfloat value)
{
    return with_sign_of(vfloor(vabs(value)), value);
}

INLINE vfloat vfract(vfloat value)
{
    return value - vfloor(value);
}

/* As fmodf, but 0 where `b` is. */
INLINE vfloat vfmod(vfloat a, vfloat b)
{
    const vfloat size = vabs(b);
    const vfloat rest =
        NARROWED(WIDENED(vabs(a)) - WIDENED(vfloor(vabs(a) / size)) * WIDENED(size));
    return only(b != 0, with_sign_of(rest + only(rest < 0, size), a));
}

INLINE vfloat vexp2(vfloat power)
{
    const vfloat held = clamp(power, -126, 127.49f), whole = vfloor(held + 0.5f);
    const vfloat x = (held - whole) * GLM_LN2f;
    const vfloat tail = 1 / 24.0f + x * (1 / 120.0f + x * (1 / 720.0f + x * (1 / 5040.0f)));
    const vfloat rest = 1 + x * (1 + x * (1 / 2.0f + x * (1 / 6.0f + x * tail)));
    return only(power > -126, rest * (vfloat)((to_int(whole) + 127) << 23));
}

INLINE vfloat vexp(vfloat power)
{
    return vexp2(power * (1 / GLM_LN2f));
}

/* Of a positive number. */
INLINE vfloat vlog2(vfloat value)
{
    enum { ROOT_OF_HALF = 0x3f3504f3 };
    const vint bits = (vint)at_least(value, 1.2e-38f) - ROOT_OF_HALF;
    const vfloat mantissa = (vfloat)((bits & 0x7fffff) + ROOT_OF_HALF);
    const vfloat z = (mantissa - 1) / (mantissa + 1), z2 = z * z;
    const vfloat series = 1 + z2 * (1 / 3.0f + z2 * (1 / 5.0f + z2 * (1 / 7.0f + z2 * (1 / 9.0f))));
    return to_float(bits >> 23) + z * series * (2 / GLM_LN2f);
}

/* 0 where the result is not real, or where a base of 0 has any exponent but 0. */
INLINE vfloat vpower(vfloat base, vfloat exponent)
{
    const vfloat size = only(base != 0, vexp2(vlog2(vabs(base)) * exponent));
    const vfloat parity = vfract(exponent * 0.5f);
    const vfloat negative = only(parity == 0, size) - only(parity == 0.5f, size);
    const vfloat simple = choose(exponent == 1, base, choose(exponent == 2, base * base, splat(1)));
    return choose((exponent == 0) | (exponent == 1) | (exponent == 2), simple,
                  choose(base < 0, negative, size));
}

/* The angle is reduced in doubles, as people hash with the sines of large numbers. */
INLINE void vsincos(vfloat angle, vfloat *sine, vfloat *cosine)
{
    angle = only(vabs(angle) < 1e7f, angle);
    const vfloat quarters = vfloor(angle * (2 / GLM_PIf) + 0.5f);
    const vfloat x = NARROWED(WIDENED(angle) - WIDENED(quarters) * GLM_PI_2), x2 = x * x;
    const vfloat s =
        x + x * x2 * (-1 / 6.0f + x2 * (1 / 120.0f + x2 * (-1 / 5040.0f + x2 * (1 / 362880.0f))));
    const vfloat tail = -1 / 720.0f + x2 * (1 / 40320.0f - x2 * (1 / 3628800.0f));
    const vfloat c = 1 + x2 * (-1 / 2.0f + x2 * (1 / 24.0f + x2 * tail));
    const vint turn = to_int(quarters), odd = (turn & 1) != 0;
    const vfloat along = choose(odd, c, s), across = choose(odd, s, c);
    *sine = choose((turn & 2) != 0, -along, along);
    *cosine = choose(((turn + 1) & 2) != 0, -across, across);
}

INLINE vfloat vsin(vfloat angle)
{
    vfloat sine, cosine;
    vsincos(angle, &sine, &cosine);
    return sine;
}

INLINE vfloat vcos(vfloat angle)
{
    vfloat sine, cosine;
    vsincos(angle, &sine, &cosine);
    return cosine;
}

#endif
