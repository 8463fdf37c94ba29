/* A point of one to four dimensions in each lane. */
#ifndef CORE_KERNEL_PATTERNS_POINTS_H
#define CORE_KERNEL_PATTERNS_POINTS_H

#include "core/kernel/simd/call.h"

typedef struct vpoint {
    vfloat at[4];
} vpoint;

/* Unrolled, so that a point stays in registers where `dimensions` is a constant. */
#define FOR_EACH_AXIS(axis, dimensions)                                                            \
    _Pragma("GCC unroll 4") for (int axis = 0; (axis) < 4; (axis)++) /* NOLINT */                  \
        if ((axis) < (dimensions))

/* From the inputs "vector:3 w". */
INLINE vpoint take_point(const vfloat *in, int dimensions)
{
    return (vpoint){{in[dimensions == 1 ? 3 : 0], in[1], in[2], in[3]}};
}

INLINE vpoint scaled_point(vpoint point, vfloat factor)
{
    FOR_EACH_AXIS (axis, 4)
        point.at[axis] *= factor;
    return point;
}

INLINE vpoint point_sum(vpoint a, vpoint b)
{
    FOR_EACH_AXIS (axis, 4)
        a.at[axis] += b.at[axis];
    return a;
}

INLINE vpoint point_difference(vpoint a, vpoint b)
{
    FOR_EACH_AXIS (axis, 4)
        a.at[axis] -= b.at[axis];
    return a;
}

INLINE vpoint choose_point(vint mask, vpoint yes, vpoint no)
{
    FOR_EACH_AXIS (axis, 4)
        no.at[axis] = choose(mask, yes.at[axis], no.at[axis]);
    return no;
}

INLINE vfloat point_dot(vpoint a, vpoint b, int dimensions)
{
    vfloat sum = a.at[0] * b.at[0];
    FOR_EACH_AXIS (axis, dimensions - 1)
        sum += a.at[(axis + 1) % 4] * b.at[(axis + 1) % 4];
    return sum;
}

/* Whether these lanes have the same point, as the rays of a packet mostly have the same cell. */
INLINE bool is_shared(vpoint point, int dimensions, vint lanes, vpoint *shared)
{
    const int lane = __builtin_ctz(lane_bits(lanes) | 1u << (LANES - 1));
    vint differs = {0};
    *shared = (vpoint){0};
    FOR_EACH_AXIS (axis, dimensions) {
        shared->at[axis] = splat(point.at[axis][lane]);
        differs |= point.at[axis] != shared->at[axis];
    }
    return !any(lanes & differs);
}

#endif
