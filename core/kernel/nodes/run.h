/* Runs programs. The machine is compiled apart from the rest of each kernel, which keeps both quick
 * to build. */
#ifndef CORE_KERNEL_NODES_RUN_H
#define CORE_KERNEL_NODES_RUN_H

#include "core/kernel/simd/call.h"
#include "core/kernel/surface/surface.h"

#if LANES == 16
#define run_program run_program_16
#elif LANES == 8
#define run_program run_program_8
#else
#define run_program run_program_4
#endif

/* Fills in the program's results, none of which is NaN or infinite. */
void run_program(const Program *program, Call *call, vvec *results);

/* Rays that meet no mesh: they leave for the world, or reach a light. */
INLINE Surface surface_at_end(vvec position, vvec direction, vfloat distance, vint lanes)
{
    const vvec view = scale(direction, splat(-1));
    return (Surface){.position = position,
                     .view = view,
                     .geometric = view,
                     .smooth = view,
                     .distance = distance,
                     .lanes = lanes,
                     .spacing = 1};
}

#endif
