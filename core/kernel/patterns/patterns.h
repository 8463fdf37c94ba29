/* Every op_ function of pattern_operations.def. */
#ifndef CORE_KERNEL_PATTERNS_PATTERNS_H
#define CORE_KERNEL_PATTERNS_PATTERNS_H

#include "core/kernel/patterns/gabor.h"
#include "core/kernel/patterns/noise.h"
#include "core/kernel/patterns/radial_tiling.h"
#include "core/kernel/patterns/spectrum.h"
#include "core/kernel/patterns/tilings.h"
#include "core/kernel/patterns/voronoi.h"
#include "core/kernel/patterns/waves.h"

#endif
