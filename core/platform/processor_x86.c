#include "core/platform/processor.h"

#include <cpuid.h>
#include <stdbool.h>
#include <xmmintrin.h>

static bool has_all(unsigned bits, unsigned wanted)
{
    return (bits & wanted) == wanted;
}

/* Asks for all that Embree asks of each set, so that the two never choose differently. */
static Simd widest_present(void)
{
    enum { SAVES_YMM = 0x06, SAVES_ZMM = 0xe6 };
    unsigned basic = 0, structured = 0, extended = 0, saved = 0, a = 0, b = 0, c = 0, d = 0;
    __get_cpuid(1, &a, &b, &basic, &d);
    __get_cpuid_count(7, 0, &a, &structured, &c, &d);
    __get_cpuid(0x80000001, &a, &b, &extended, &d);
    if (basic & bit_OSXSAVE)
        __asm__("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if (!has_all(saved, SAVES_YMM) ||
        !has_all(basic, bit_SSE4_2 | bit_POPCNT | bit_AVX | bit_F16C | bit_FMA) ||
        !has_all(structured, bit_AVX2 | bit_BMI | bit_BMI2) || !has_all(extended, bit_LZCNT))
        return SIMD_BASELINE;
    const unsigned avx512 = bit_AVX512F | bit_AVX512DQ | bit_AVX512CD | bit_AVX512BW | bit_AVX512VL;
    return has_all(saved, SAVES_ZMM) && has_all(structured, avx512) ? SIMD_AVX512 : SIMD_AVX2;
}

Simd processor_simd(Simd allowed)
{
#ifndef HAS_WIDE_KERNELS
    allowed = SIMD_BASELINE;
#endif
    const Simd present = widest_present();
    return allowed == SIMD_AUTO || allowed > present ? present : allowed;
}

void processor_flush_denormals(void)
{
    enum { FLUSH_TO_ZERO = 0x8000, DENORMALS_ARE_ZERO = 0x40 };
    _mm_setcsr(_mm_getcsr() | FLUSH_TO_ZERO | DENORMALS_ARE_ZERO);
}
