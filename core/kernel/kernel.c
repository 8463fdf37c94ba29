/* The kernel: all that runs for every sample. Its parts are headers, compiled here as one unit for
 * each instruction set, so that they inline into each other at that set's vector width. */
#include "core/kernel/lines/hidden.h"
#include "core/kernel/lines/ink.h"
#include "core/kernel/path/probe.h"
#include "core/kernel/path/spots.h"
#include "core/kernel/sampling/sampler.h"

#ifndef KERNEL_NAME
#define KERNEL_NAME kernel_baseline
#endif

const Kernel KERNEL_NAME = {trace_tile, ink_tile, trace_hidden, trace_probe, find_spots};
