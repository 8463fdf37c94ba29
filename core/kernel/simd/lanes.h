/* Numbers side by side in a vector register: a lane for each ray of a packet. A mask is a vint of
 * -1 and 0, as comparisons give. Lanes outside a mask hold junk, which must never be an index. */
#ifndef CORE_KERNEL_SIMD_LANES_H
#define CORE_KERNEL_SIMD_LANES_H

#include "core/base/maths.h"

#if defined(__AVX512F__)
#include <immintrin.h>
#define LANES 16
#define NATIVE(operation) _mm512_##operation##_ps
#elif defined(__AVX2__)
#include <immintrin.h>
#define LANES 8
#define NATIVE(operation) _mm256_##operation##_ps
#else
#define LANES 4
#endif

/* Instrumented, the kernel takes minutes to compile if all is inlined. */
#ifdef SANITIZED
#define INLINE static inline __attribute__((unused))
#else
#define INLINE static inline __attribute__((always_inline, unused))
#endif
/* For a larger function, in a header that not every unit uses all of. */
#define OUTLINE static __attribute__((unused))

typedef float vfloat __attribute__((vector_size(4 * LANES)));
typedef int32_t vint __attribute__((vector_size(4 * LANES)));

INLINE vfloat splat(float value)
{
    return value - (vfloat){0};
}

INLINE vint splat_int(int32_t value)
{
    return value - (vint){0};
}

INLINE vfloat load(const void *from)
{
    vfloat value;
    memcpy(&value, from, sizeof value);
    return value;
}

INLINE vint load_int(const void *from)
{
    return (vint)load(from);
}

INLINE void store(void *to, vfloat value)
{
    memcpy(to, &value, sizeof value);
}

INLINE vint lane_numbers(void)
{
    static const int32_t numbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return load_int(numbers);
}

INLINE vint choose_int(vint mask, vint yes, vint no)
{
    return (mask & yes) | (~mask & no);
}

INLINE vfloat choose(vint mask, vfloat yes, vfloat no)
{
    return (vfloat)choose_int(mask, (vint)yes, (vint)no);
}

/* The value within the mask, and 0 outside. */
INLINE vfloat only(vint mask, vfloat value)
{
    return (vfloat)(mask & (vint)value);
}

INLINE vfloat one_if(vint mask)
{
    return only(mask, splat(1));
}

INLINE vint mask_if(bool condition)
{
    return splat_int(-(int32_t)condition);
}

INLINE unsigned lane_bits(vint mask)
{
#if LANES == 16
    return _mm512_movepi32_mask((__m512i)mask);
#elif LANES == 8
    return (unsigned)_mm256_movemask_ps((__m256)mask);
#else
    return (mask[0] & 1) | (mask[1] & 2) | (mask[2] & 4) | (mask[3] & 8);
#endif
}

INLINE vint mask_of(unsigned bits)
{
    return (splat_int((int32_t)bits) & splat_int(1) << lane_numbers()) != 0;
}

INLINE bool any(vint mask)
{
    return lane_bits(mask) != 0;
}

INLINE int first_lane(vint mask)
{
    return __builtin_ctz(lane_bits(mask));
}

INLINE int count_lanes(vint mask)
{
    return __builtin_popcount(lane_bits(mask));
}

#define FOR_EACH_LANE(lane, bits)                                                                  \
    for (int lane##_left = (int)(bits), lane; /* NOLINT(bugprone-macro-parentheses) */             \
         lane##_left && ((lane) = __builtin_ctz((unsigned)lane##_left), 1);                        \
         lane##_left &= lane##_left - 1)

/* The lanes of a mask that share a value. */
typedef struct Group {
    vint lanes, left;
    int32_t value;
} Group;

INLINE bool next_group(Group *group, vint values)
{
    if (!any(group->left))
        return false;
    group->value = values[first_lane(group->left)];
    group->lanes = group->left & (values == group->value);
    group->left &= ~group->lanes;
    return true;
}

#define FOR_EACH_DISTINCT(group, values, mask)                                                     \
    for (Group group = {.left = (mask)}; next_group(&(group), values);) /* NOLINT */

/* Both give `b` where `a` is NaN. */
INLINE vfloat vmin(vfloat a, vfloat b)
{
#ifdef NATIVE
    return NATIVE(min)(a, b);
#else
    return choose(a < b, a, b);
#endif
}

INLINE vfloat vmax(vfloat a, vfloat b)
{
#ifdef NATIVE
    return NATIVE(max)(a, b);
#else
    return choose(a > b, a, b);
#endif
}

INLINE vfloat at_least(vfloat value, float least)
{
    return vmax(value, splat(least));
}

INLINE vfloat at_most(vfloat value, float most)
{
    return vmin(value, splat(most));
}

INLINE vfloat saturate(vfloat value)
{
    return at_most(at_least(value, 0), 1);
}

INLINE vfloat vabs(vfloat value)
{
    return only(splat_int(INT32_MAX), value);
}

INLINE vfloat vsqrt(vfloat value)
{
#ifdef NATIVE
    return NATIVE(sqrt)(value);
#else
    for (int i = 0; i < LANES; i++)
        value[i] = sqrtf(value[i]);
    return value;
#endif
}

INLINE vfloat to_float(vint value)
{
    return __builtin_convertvector(value, vfloat);
}

INLINE vint to_int(vfloat value)
{
    return __builtin_convertvector(value, vint);
}

INLINE vfloat vfloor(vfloat value)
{
#ifdef NATIVE
    return NATIVE(floor)(value);
#else
    const vint has_fraction = vabs(value) < 8388608.0f;
    const vfloat whole = to_float(to_int(only(has_fraction, value)));
    return choose(has_fraction, whole - one_if(whole > value), value);
#endif
}

/* In pairs, so that a power of two of equal values sums exactly. */
INLINE float sum_lanes(vfloat value)
{
    typedef float Quad __attribute__((vector_size(16)));
    Quad quads[4] = {0};
    memcpy(quads, &value, sizeof value);
    const Quad sum = (quads[0] + quads[1]) + (quads[2] + quads[3]);
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

INLINE float least_of_lanes(vfloat value)
{
#if LANES == 16
    return _mm512_reduce_min_ps(value);
#else
    float least = value[0];
    for (int i = 1; i < LANES; i++)
        least = value[i] < least ? value[i] : least;
    return least;
#endif
}

INLINE vfloat mix(vfloat from, vfloat to, vfloat share)
{
    return from + (to - from) * share;
}

INLINE vfloat smooth(vfloat share)
{
    share = saturate(share);
    return share * share * (3 - 2 * share);
}

/* Rises from 0 to 1 over `softness`, centred on where `excess` passes 0. */
INLINE vfloat soft_step(vfloat excess, float softness)
{
    return softness > 0 ? smooth(excess / softness + 0.5f) : one_if(excess > 0);
}

/* Within 1e-6. The series is 4.4.49 of Abramowitz and Stegun. */
INLINE vfloat vatan2(vfloat y, vfloat x)
{
    static const float terms[] = {0.0028662257f,  -0.0161657367f, 0.0429096138f,
                                  -0.0752896400f, 0.1065626393f,  -0.1420889944f,
                                  0.1999355085f,  -0.3333314528f, 1};
    const vfloat across = vabs(x), up = vabs(y);
    const vfloat ratio = vmin(across, up) / at_least(vmax(across, up), 1e-37f);
    vfloat angle = {0};
    for (size_t i = 0; i < sizeof terms / sizeof *terms; i++)
        angle = angle * ratio * ratio + terms[i];
    angle *= ratio;
    angle = choose(up > across, GLM_PI_2f - angle, angle);
    angle = choose(x < 0, GLM_PIf - angle, angle);
    return choose(y < 0, -angle, angle);
}

/* For bases from 0 to 1 and positive exponents, within 1e-4 of the result. */
INLINE vfloat vpow(vfloat base, float exponent)
{
    const vint bits = (vint)at_least(base, 1e-30f);
    const vfloat mantissa = (vfloat)((bits & 0x7fffff) | 127 << 23);
    /* The series of ln m = 2 artanh((m - 1) / (m + 1)), then that of exp. */
    const vfloat z = (mantissa - 1) / (mantissa + 1), z2 = z * z;
    const vfloat log2_mantissa =
        z * (1 + z2 * (1 / 3.0f + z2 * (1 / 5.0f + z2 / 7))) * 2 / GLM_LN2f;
    const vfloat power = at_least((to_float((bits >> 23) - 127) + log2_mantissa) * exponent, -126);
    const vfloat whole = vfloor(power + 0.5f), x = (power - whole) * GLM_LN2f;
    const vfloat rest = 1 + x * (1 + x * (1 / 2.0f + x * (1 / 6.0f + x / 24)));
    return only(base > 0, rest * (vfloat)((to_int(whole) + 127) << 23));
}

/* Reads the 4-byte word at each index. Sanitizers do not see into the gather instructions. */
INLINE vfloat gather(const void *words, vint index)
{
#if LANES == 16 && !defined(SANITIZED)
    return _mm512_i32gather_ps((__m512i)index, words, 4);
#elif LANES == 8 && !defined(SANITIZED)
    /* Keeps the index out of register 4, which emulators such as qemu 7.2 take for no index. */
    __asm__("" : "+x"(index) : : "xmm4");
    return _mm256_i32gather_ps(words, (__m256i)index, 4);
#else
    float values[LANES];
    for (int i = 0; i < LANES; i++)
        memcpy(&values[i], (const char *)words + (ptrdiff_t)4 * index[i], 4);
    return load(values);
#endif
}

/* Reads the word at each index and the one after it, in about the time of one gather. */
INLINE void gather_pairs(const void *words, vint index, vint pair[2])
{
#if LANES == 16 && !defined(SANITIZED)
    const __m512i low = _mm512_i32gather_epi64(_mm512_castsi512_si256((__m512i)index), words, 4);
    const __m512i high =
        _mm512_i32gather_epi64(_mm512_extracti64x4_epi64((__m512i)index, 1), words, 4);
    for (int k = 0; k < 2; k++)
        pair[k] = (vint)_mm512_permutex2var_epi32(low, (__m512i)(2 * lane_numbers() + k), high);
#elif LANES == 8 && !defined(SANITIZED)
    /* The shuffles below work within each half of a vector. */
    const __m256i order = _mm256_permute4x64_epi64((__m256i)index, 0xd8);
    __m128i halves[2] = {_mm256_castsi256_si128(order), _mm256_extracti128_si256(order, 1)};
    __asm__("" : "+x"(halves[0]), "+x"(halves[1]) : : "xmm4");
    const __m256 low = (__m256)_mm256_i32gather_epi64(words, halves[0], 4);
    const __m256 high = (__m256)_mm256_i32gather_epi64(words, halves[1], 4);
    pair[0] = (vint)_mm256_shuffle_ps(low, high, 0x88);
    pair[1] = (vint)_mm256_shuffle_ps(low, high, 0xdd);
#else
    int32_t both[LANES][2], apart[2][LANES];
    for (int i = 0; i < LANES; i++)
        memcpy(both[i], (const char *)words + (ptrdiff_t)4 * index[i], sizeof *both);
    for (int i = 0; i < LANES; i++)
        apart[0][i] = both[i][0], apart[1][i] = both[i][1];
    memcpy(pair, apart, sizeof apart);
#endif
}

#endif
