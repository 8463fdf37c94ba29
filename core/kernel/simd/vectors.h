/* A point, direction or colour in each lane. */
#ifndef CORE_KERNEL_SIMD_VECTORS_H
#define CORE_KERNEL_SIMD_VECTORS_H

#include "core/kernel/simd/lanes.h"

typedef struct vvec {
    vfloat x, y, z;
} vvec;

INLINE vvec splat3(vec3s v)
{
    return (vvec){splat(v.x), splat(v.y), splat(v.z)};
}

INLINE vvec grey(vfloat value)
{
    return (vvec){value, value, value};
}

INLINE vec3s lane3(vvec v, int lane)
{
    return (vec3s){{v.x[lane], v.y[lane], v.z[lane]}};
}

INLINE void set_lane3(vvec *v, int lane, vec3s value)
{
    v->x[lane] = value.x;
    v->y[lane] = value.y;
    v->z[lane] = value.z;
}

INLINE vvec add(vvec a, vvec b)
{
    return (vvec){a.x + b.x, a.y + b.y, a.z + b.z};
}

INLINE vvec sub(vvec a, vvec b)
{
    return (vvec){a.x - b.x, a.y - b.y, a.z - b.z};
}

INLINE vvec mul(vvec a, vvec b)
{
    return (vvec){a.x * b.x, a.y * b.y, a.z * b.z};
}

INLINE vvec scale(vvec v, vfloat factor)
{
    return mul(v, grey(factor));
}

INLINE vvec tinted(vvec v, vec3s color)
{
    return mul(v, splat3(color));
}

/* from + direction * distance */
INLINE vvec along(vvec from, vvec direction, vfloat distance)
{
    return add(from, scale(direction, distance));
}

INLINE vvec mix3(vvec from, vvec to, vfloat share)
{
    return along(from, sub(to, from), share);
}

INLINE vvec min3(vvec a, vvec b)
{
    return (vvec){vmin(a.x, b.x), vmin(a.y, b.y), vmin(a.z, b.z)};
}

INLINE vvec max3(vvec a, vvec b)
{
    return (vvec){vmax(a.x, b.x), vmax(a.y, b.y), vmax(a.z, b.z)};
}

/* NaN becomes `low`. */
INLINE vvec clamp3(vvec v, float low, float high)
{
    return min3(max3(v, grey(splat(low))), grey(splat(high)));
}

INLINE vvec abs3(vvec v)
{
    return (vvec){vabs(v.x), vabs(v.y), vabs(v.z)};
}

INLINE vvec choose3(vint mask, vvec yes, vvec no)
{
    return (vvec){choose(mask, yes.x, no.x), choose(mask, yes.y, no.y), choose(mask, yes.z, no.z)};
}

INLINE vvec only3(vint mask, vvec v)
{
    return (vvec){only(mask, v.x), only(mask, v.y), only(mask, v.z)};
}

INLINE vfloat largest(vvec v)
{
    return vmax(v.x, vmax(v.y, v.z));
}

INLINE vfloat mean(vvec v)
{
    return (v.x + v.y + v.z) / 3;
}

INLINE vfloat dot(vvec a, vvec b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

INLINE vfloat brightness(vvec color)
{
    return dot(color, splat3(LUMINANCE_WEIGHTS));
}

INLINE vvec cross(vvec a, vvec b)
{
    return (vvec){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

INLINE vfloat length(vvec v)
{
    return vsqrt(dot(v, v));
}

/* Zero stays zero. */
INLINE vvec unit(vvec v)
{
    return scale(v, 1 / vsqrt(at_least(dot(v, v), 1e-36f)));
}

/* For a vector whose square could leave the range of floats. */
INLINE vvec rescaled(vvec v)
{
    return scale(v, 1 / at_least(largest(abs3(v)), 1e-36f));
}

INLINE vvec reflected(vvec direction, vvec normal)
{
    return along(direction, normal, -2 * dot(direction, normal));
}

INLINE vvec transformed(const mat3s *matrix, vvec v)
{
    return along(along(scale(splat3(matrix->col[0]), v.x), splat3(matrix->col[1]), v.y),
                 splat3(matrix->col[2]), v.z);
}

INLINE vvec y_up(vvec v, bool z_up)
{
    return z_up ? (vvec){v.x, v.z, -v.y} : v;
}

/* Each lane takes the value of the lane that it names. */
INLINE vfloat lanes_at(vfloat values, vint index)
{
#if LANES == 16
    return _mm512_permutexvar_ps((__m512i)index, values);
#elif LANES == 8
    return _mm256_permutevar8x32_ps(values, (__m256i)index);
#else
    return (vfloat){values[index[0]], values[index[1]], values[index[2]], values[index[3]]};
#endif
}

INLINE vvec lanes3_at(vvec v, vint index)
{
    return (vvec){lanes_at(v.x, index), lanes_at(v.y, index), lanes_at(v.z, index)};
}

#endif
