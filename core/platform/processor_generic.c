/* Any processor but x86. ARM takes denormal numbers at full speed. */
#include "core/platform/processor.h"

Simd processor_simd(Simd allowed)
{
    (void)allowed;
    return SIMD_BASELINE;
}

void processor_flush_denormals(void)
{
}
