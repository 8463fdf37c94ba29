/* What depends on the processor. */
#ifndef CORE_PLATFORM_PROCESSOR_H
#define CORE_PLATFORM_PROCESSOR_H

/* The choices of system.simd. Each takes in those before it. */
typedef enum Simd { SIMD_AUTO, SIMD_BASELINE, SIMD_AVX2, SIMD_AVX512 } Simd;

/* The widest set up to `allowed` that the processor, its system and this build all have. */
Simd processor_simd(Simd allowed);
/* For the calling thread. Denormal numbers slow Embree and shading badly. */
void processor_flush_denormals(void);

#endif
